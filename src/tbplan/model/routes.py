"""Expand one flow into moves between single states."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from itertools import product
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from tbplan.engine.graph import Node
from tbplan.engine.system import OUTSIDE
from tbplan.errors import InputError
from tbplan.model.arrays import CLOCK, Array, Choice, Dims
from tbplan.model.compartments import EMPTY
from tbplan.model.scope import located
from tbplan.model.sizes import check_clock, check_whole
from tbplan.model.syntax import split_labels
from tbplan.study.located import Text
from tbplan.study.structure import Flow

if TYPE_CHECKING:
    from tbplan.model.names import Names


class Move(NamedTuple):
    source: int
    target: int
    size: Node  # the rate, probability or count, times the split
    cell: tuple[int, ...]  # where it is counted in the flow's own array
    pool: tuple[int, ...]  # moves with the same pool share one count among their sources
    enters: bool  # whether it starts time in state afresh


@dataclass
class Route:
    dims: Dims
    moves: list[Move]


@dataclass
class _Destination:
    name: str | None
    fixed: dict[str, int]
    free: Choice  # strata where the flow, and not the source, decides the label
    groups: list[str] = field(default_factory=list)  # those of them in which `to` names a group


def expand(
    names: Names, name: str, flow: Flow, ends: tuple[list[Text], Text | None], size: Array, split: Array
) -> Route:
    layout, strata = names.layout, names.algebra.strata
    sources: list[tuple[str | None, Choice]] = []
    for text in ends[0]:
        with located(text.place):
            sources += layout.find(text)
    to = _destination(names, ends[1])
    others = {dim for each, _ in sources if each != to.name for dim in layout.dims[str(each)]}
    of_everyone = any(split_labels(text)[0] == "everyone" for text in ends[0])
    if of_everyone and sources[1:] and to.name != "everyone" and others.isdisjoint([*to.fixed, *to.free]):
        # From everyone to the dead, the dead must not die again, even of another cause.
        sources = [(each, choice) for each, choice in sources if each != to.name]
    if flow.along is not None:
        strata.named([flow.along])
        sources = [(each, choice) for each, choice in sources if flow.along in layout.dims[str(each)]]
        if not sources:
            raise InputError(
                f"Nothing in `from` is by {flow.along}.", "Name another stratum.", flow.along.place
            )
    if to.name == "everyone" and not sources:
        raise InputError("Arrivals need one compartment to enter.", "Name it in `to`.")
    have = [set(layout.dims[str(source)]) for source, _ in sources] or [set()]
    shared = set.intersection(*have)
    gained = set(layout.dims[to.name]) - {CLOCK} - shared if to.name in layout.dims else set()
    dims = strata.ordered(shared | gained)
    sizes = names.algebra.mul(size, split)
    check_clock(names, name, [each for each, _ in sources], sizes)
    if flow.count is not None:
        unseen = {dim: label for dim, label in to.fixed.items() if not any(dim in own for own in have)}
        check_whole(names, name, flow, size, unseen)
    moves = []
    for origin in sources or [(None, {})]:
        moves += _moves(
            names, name, flow, origin, _keeping(names, origin, to, split), dims, sizes, size.dims, split
        )
    if of_everyone and to.name and not to.free:
        moves = [move for move in moves if move.source != move.target]
    if len({(move.source, move.target, move.cell) for move in moves}) < len(moves):
        raise InputError(f"`from` of `{name}` names some people twice.", "Remove the overlap.")
    return Route(dims, moves)


def _destination(names: Names, text: Text | None) -> _Destination:
    if text is None:
        return _Destination(None, {}, {})
    layout, strata = names.layout, names.algebra.strata
    with located(text.place):
        name, words = split_labels(text)
        if name == "everyone":
            return _relabelled(names, words)
        layout.require(name)
        freed = [word.partition("=")[0].strip() for word in words if word.replace(" ", "").endswith("=any")]
        labels = [word for word in words if not word.replace(" ", "").endswith("=any")]
        choice = strata.choose(labels, layout.dims[name], name)
        for dim in strata.named(freed):
            if dim not in layout.dims[name]:
                raise InputError(f"`{name}` is not by {dim}.", f"Remove {dim}=any.")
            choice[dim] = list(range(len(strata.labels[dim])))
    fixed = {
        dim: positions[0] for dim, positions in choice.items() if len(positions) == 1 and dim not in freed
    }
    free = {dim: positions for dim, positions in choice.items() if dim not in fixed}
    return _Destination(name, fixed, free, [dim for dim in free if dim not in freed])


def _keeping(names: Names, origin: tuple[str | None, Choice], to: _Destination, split: Array) -> _Destination:
    """From `latent[adult]` to `active[adult]` people keep their age, unless a split shares them out."""
    source, choice = origin
    if source is None:
        return to
    held = dict(zip(names.layout.dims[source], names.layout.positions(source, choice), strict=True))
    kept = [
        dim
        for dim in to.groups
        if dim in held and dim not in split.dims and set(held[dim]) <= set(to.free[dim])
    ]
    if source == to.name and not to.fixed and len(kept) == len(to.free):
        # From `well[port]` to `well[mainland]`, keeping the label would move nobody.
        kept = [dim for dim in kept if set(held[dim]) == set(to.free[dim])]
    return replace(to, free={dim: positions for dim, positions in to.free.items() if dim not in kept})


def _relabelled(names: Names, words: list[str]) -> _Destination:
    """`everyone[on_art]`: people stay in their compartment and change label."""
    choice = names.algebra.strata.choose(words, names.layout.shared, "everyone")
    if not choice or any(len(positions) > 1 for positions in choice.values()):
        raise InputError("`to: everyone` needs one label to move to.", 'Write "everyone[label]".')
    return _Destination("everyone", {dim: positions[0] for dim, positions in choice.items()}, {})


def _moves(
    names: Names,
    name: str,
    flow: Flow,
    origin: tuple[str | None, Choice],
    to: _Destination,
    dims: Dims,
    sizes: Array,
    size_dims: Dims,
    split: Array,
) -> list[Move]:
    layout, strata, graph = names.layout, names.algebra.strata, names.graph
    source, choice = origin
    target = source if flow.along or to.name == "everyone" else to.name
    source_dims = layout.dims[source] if source else ()
    target_dims = layout.dims[target] if target else ()
    fixed = dict(to.fixed)
    enters = source != target or CLOCK in fixed
    if CLOCK in target_dims and enters:
        fixed.setdefault(CLOCK, 0)
    free = {
        dim: to.free.get(dim) or list(range(len(strata.labels[dim])))
        for dim in target_dims
        if dim in to.free or dim not in (*source_dims, *fixed)
    }
    for dim in sizes.dims:
        if dim not in source_dims and dim not in target_dims:
            raise InputError(
                f"The size of `{name}` is by {dim}, but `{source or target}` is not.",
                f"Choose one label with [...], add it up with sum(...), or make the compartment by {dim}.",
            )
    for dim, positions in free.items():
        if len(positions) > 1 and dim not in sizes.dims:
            raise InputError(
                f"`{name}` does not say which {dim} people enter in `{target}`.",
                f'Add a `split` by {dim}, or name a label: "{target}[{strata.labels[dim][0]}]".',
            )
    if flow.split:
        # Where the size is itself by a new stratum, the shares sum to 1 within each of its labels.
        _check_split(names, name, flow, split, {dim: free[dim] for dim in free if dim not in size_dims})
    pool_dims = [dim for dim in size_dims if dim in source_dims and dim not in free]
    moves = []
    for cell in product(*layout.positions(source, choice)) if source else [()]:
        start = int(layout.index[source][cell]) if source else OUTSIDE
        if start == EMPTY:
            continue
        here = dict(zip(source_dims, cell, strict=True))
        for chosen in product(*free.values()):
            at = fixed | here | dict(zip(free, chosen, strict=True))
            there = at | fixed
            if flow.along is not None:
                there[flow.along] += 1
                if there[flow.along] == len(strata.labels[flow.along]):
                    continue
            size = int(sizes.nodes[tuple(at[dim] for dim in sizes.dims)])
            if size == graph.zero:
                continue
            arrival = tuple(there[dim] for dim in target_dims)
            end = int(layout.index[target][arrival]) if target else OUTSIDE
            if end == EMPTY:
                cell_name = strata.cell_name(str(target), target_dims, arrival)
                found = f"`{name}` leads into {cell_name}, which is `empty`."
                raise InputError(found, "Make its size 0 there, or narrow `from`.")
            pool = (*(at[dim] for dim in pool_dims), *(there[dim] for dim in free))
            moves.append(Move(start, end, size, tuple(at[dim] for dim in dims), pool, enters))
    return moves


def _check_split(names: Names, name: str, flow: Flow, split: Array, free: Choice) -> None:
    algebra, place = names.algebra, flow.split[0].place
    over = {dim: positions for dim, positions in free.items() if dim in split.dims}
    names.checks.require_each(split, f"A share in the split of `{name}`", "It cannot be negative.", place)
    totals = algebra.pick(split, over)
    mend = "Make the shares sum to 1, over a stratum that the destination adds."
    for cell in np.ndindex(totals.nodes.shape):
        what = f"The sum of the split of `{algebra.strata.cell_name(name, totals.dims, cell)}`"
        names.checks.require(int(totals.nodes[cell]), what, mend, place, 1, 1, slack=1e-6)
