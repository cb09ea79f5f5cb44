"""Refuse a flow's size where matching its strata by name would lose or repeat people."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from tbplan.engine.graph import STATE, Graph, Node
from tbplan.errors import InputError
from tbplan.model.arrays import CLOCK, Array, Dims
from tbplan.study.structure import Flow

if TYPE_CHECKING:
    from tbplan.model.names import Names


def _apart(graph: Graph, nodes: Sequence[Node], others: Sequence[Node]) -> set[int]:
    """The states that `nodes` use by themselves, and not through a total that the `others` use too."""
    own = set(graph.below(nodes)) - set(graph.below(others))
    used = {*nodes, *(arg for node in own for arg in graph.args[node])}
    return {graph.data[node] for node in used if graph.op[node] == "state"}


def _at(array: Array, dim: str, position: int) -> list[Node]:
    return np.ravel(array.nodes.take(position, array.dims.index(dim))).tolist()


def check_clock(names: Names, name: str, sources: Sequence[str | None], size: Array) -> None:
    """The time in state by which a size varies has to be that of the people who move."""
    if CLOCK not in size.dims:
        return
    layout = names.layout
    clocked = {each: set(layout.index[each].flat) for each, dims in layout.dims.items() if CLOCK in dims}
    own = set().union(*(clocked[each] for each in sources if each in clocked))
    early, late = _at(size, CLOCK, 0), _at(size, CLOCK, 1)
    first, second = _apart(names.graph, early, late), _apart(names.graph, late, early)
    # A flow out of the same people may, in a later step, hold newcomers from anywhere.
    of_own = size.of_flows and own & (first | second)
    others = [
        each
        for each, states in clocked.items()
        if each not in sources and states & (second - first) and states & (first - second)
    ]
    if others and not of_own:
        raise InputError(
            f"The size of `{name}` is by the time that people have spent in `{others[0]}`.",
            f"Add them up, as in sum({others[0]}, over={CLOCK}); likewise a flow out of them.",
        )
    if not own and (size.nodes != size.nodes[..., :1]).any():
        found = f"The size of `{name}` is by {CLOCK}, which nothing in its `from` counts."
        raise InputError(found, f"Add it up with sum(..., over={CLOCK}), or give the source `{CLOCK}`.")


def _takes_another_part(flow: Flow, other: Flow) -> bool:
    """Whether the same count, or the same people, also go to another label: as each strain infects."""
    ends = {str(each.to).partition("[")[0] for each in (flow, other)}
    alike = bool(flow.sources) and other.sources == flow.sources and len(ends) == 1
    return other.to != flow.to and (other.count == flow.count or alike)


def check_whole(names: Names, name: str, flow: Flow, count: Array, labels: dict[str, int]) -> None:
    """Births of `rate * everyone` into one age would be those of that age alone."""
    others = (entry.flow for entry in names.flows.entries.values())
    if count.unit.people < 1 or any(_takes_another_part(flow, other) for other in others):
        return
    for dim, position in labels.items():
        if dim not in count.dims:
            continue
        chosen = _at(count, dim, position)
        rest = list(set(count.flat()) - set(chosen))
        if _apart(names.graph, rest, chosen) - _apart(names.graph, chosen, rest):
            label = names.algebra.strata.labels[dim][position]
            raise InputError(
                f"The count of `{name}` is by {dim}, so only the part for '{label}' would arrive.",
                f"Add it up with sum(..., over={dim}), or choose that part with (...)[{label}].",
            )


def _as_written(names: Names, name: Any) -> Dims:
    """The strata of the study's own count, before any intervention divides it."""
    flow = names.file.flows.get(name)
    return names.bare.scope.evaluate(flow.count).dims if flow and flow.count else ()


def check_shared(names: Names, name: str, count: Array, written: Array, own: bool) -> None:
    """One count for everyone must not become that count for each label that `where` tells apart.

    `written` is the count before it is scaled or changed. An intervention's flow is its `own`.
    """
    divided, graph = names.changes.divided, names.graph
    if not divided or sum(node != graph.zero for node in count.flat()) < 2:
        return
    idle = names.algebra.substitute(count, {each.timing.node: graph.zero for each in names.programmes})
    for dim in dict.fromkeys(divided[node] for node in graph.below(count.flat()) if node in divided):
        if dim not in count.dims or dim in _as_written(names, name):
            continue
        first, second = _at(idle, dim, 0), _at(idle, dim, -1)
        alike = (
            len(count.flat()) > len(first) and first == second and any(graph.needs[n] & STATE for n in first)
        )
        if count.unit.people < 1 or alike or (own and dim not in written.dims):
            raise InputError(
                f"An intervention's `where` would repeat the count of `{name}` for each {dim}.",
                f"Give the count by {dim}, or use a `rate`.",
            )
