"""Arrays of graph nodes over named strata, matched by name and never by position."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from math import prod
from typing import NamedTuple

import numpy as np

from tbplan.engine.graph import Graph, Node
from tbplan.errors import InputError, Problem, suggest
from tbplan.study import limits
from tbplan.study.located import place_of
from tbplan.study.schema import StudyFile

CLOCK = "time_in_state"
COLUMNS = " of contacts"  # ends the name of a mixing matrix's second stratum

Dims = tuple[str, ...]
Choice = dict[str, list[int]]  # positions of the labels chosen in each stratum


class Unit(NamedTuple):
    """The powers of people, and of flows among them. A ratio of two flows has neither."""

    people: int = 0
    flows: int = 0
    shifted: bool = False  # a flow per person and a plain number, added or subtracted


PLAIN, PEOPLE, FLOW = Unit(), Unit(1), Unit(1, 1)


def _highest(arrays: Iterable[Array]) -> Unit:
    units = {array.unit for array in arrays}
    return units.pop() if len(units) == 1 else Unit._make(map(max, zip(*units, strict=True)))


@dataclass(frozen=True)
class Array:
    dims: Dims
    nodes: np.ndarray
    unit: Unit = PLAIN

    @property
    def of_flows(self) -> bool:
        """An amount per year, which outputs count over a period."""
        return self.unit.flows > 0

    @property
    def node(self) -> Node:
        return int(self.nodes.item())

    def flat(self) -> list[Node]:
        return self.nodes.ravel().tolist()


class Strata:
    def __init__(self, study: StudyFile) -> None:
        self.labels: dict[str, list[str]] = {}
        self._words: dict[str, Choice] = {}
        problems = []
        for name, stratum in study.strata.items():
            position: dict[str, int] = {}
            for label in stratum.labels:
                if label in position:
                    problems.append(Problem(f"'{label}' is twice in `{name}`.", "Remove one.", label.place))
                position.setdefault(label, len(position))
            self._add(name, list(position))
            self.labels[name + COLUMNS] = self.labels[name]
            for group, members in stratum.groups.items():
                if group in position and members != [group]:
                    problems.append(Problem(f"'{group}' is a label and a group.", "Rename one.", group.place))
                for member in members:
                    if member not in position:
                        found = f"'{member}' is not a label of `{name}`."
                        problems.append(Problem(found, suggest(member, position), member.place))
                self._words.setdefault(group, {})[name] = sorted({position.get(m, 0) for m in members})
        if problems:
            raise InputError(problems)
        if cycles := max(compartment.time_in_state or 0 for compartment in study.compartments.values()):
            self.labels[CLOCK] = [str(cycle) for cycle in range(cycles)]
        self._rank = {name: rank for rank, name in enumerate(self.labels)}
        self.names = list(map(str, study.strata))
        self._orders: dict[Dims, Dims] = {}
        self._shapes: dict[Dims, tuple[int, ...]] = {}

    def _add(self, name: str, labels: list[str]) -> None:
        self.labels[str(name)] = list(map(str, labels))
        for position, label in enumerate(labels):
            self._words.setdefault(label, {})[str(name)] = [position]

    def ordered(self, dims: Iterable[str]) -> Dims:
        if (key := tuple(dims)) not in self._orders:
            self._orders[key] = tuple(sorted(set(map(str, key)), key=self._rank.__getitem__))
        return self._orders[key]

    def shape(self, dims: Iterable[str]) -> tuple[int, ...]:
        if (key := tuple(dims)) not in self._shapes:
            shape = tuple(len(self.labels[dim]) for dim in key)
            if prod(shape) > limits.CELLS:
                raise InputError(f"This has more than {limits.CELLS:,} cells.", "Use fewer strata.")
            self._shapes[key] = shape
        return self._shapes[key]

    def named(self, names: Iterable[str], matrix: bool = False) -> Dims:
        """Checked names, in the order given. For a matrix, a name given twice means its columns."""
        dims: list[str] = []
        for name in names:
            if name not in self.names:
                raise InputError(
                    f"There is no stratum called '{name}'.", suggest(name, self.names), place_of(name)
                )
            dim = name + COLUMNS if matrix and name in dims else str(name)
            if dim in dims:
                raise InputError(f"`{name}` is listed twice.", "Remove one.", place_of(name))
            dims.append(dim)
        return tuple(dims)

    def positions(self, dim: str, word: str) -> list[int]:
        """A label's position in a stratum, or those of a group."""
        name = dim.removesuffix(COLUMNS)
        if name == CLOCK and word in self.labels[CLOCK]:
            return [int(word)]
        if name not in self._words.get(word, {}):
            known = [known for known, dims in self._words.items() if name in dims]
            raise InputError(f"'{word}' is not a label of `{name}`.", suggest(word, known), place_of(word))
        return self._words[word][name]

    def choose(self, words: Iterable[str], among: Sequence[str] | None = None, of: str = "") -> Choice:
        """Read labels such as `adult` or `age=adult`, for something that is by the strata `among`.

        Of a matrix, the first label of its stratum chooses rows and the second columns.
        """
        choice: Choice = {}
        for word in words:
            dim, equals, label = (part.strip() for part in word.rpartition("="))
            if not equals and label not in self._words:
                raise InputError(f"There is no label '{label}'.", suggest(label, self._words), place_of(word))
            having = [dim if dim == CLOCK and dim in self.labels else self.named([dim])[0]] if equals else []
            having = having or list(self._words[label])
            dims = [dim for dim in having if among is None or dim in among]
            if not dims:
                raise InputError(
                    f"`{of}` is not by {having[0]}, so '{label}' cannot be chosen.",
                    f"Remove the label, or make it `by: {having[0]}`.",
                    place_of(word),
                )
            if len(dims) > 1:
                found = f"'{label}' is a label of both {dims[0]} and {dims[1]}."
                raise InputError(found, f"Write {dims[0]}={label}.", place_of(word))
            [dim] = dims
            if dim in choice and dim + COLUMNS in (among or ()):
                dim += COLUMNS
                if dim in choice:
                    raise InputError(f"`{of}` is a matrix.", "Give one row and one column.", place_of(word))
            choice[dim] = sorted({*choice.get(dim, []), *self.positions(dim, label)})
        return choice

    def cell_name(self, name: str, dims: Sequence[str], cell: Sequence[int]) -> str:
        labels = ",".join(self.labels[dim][position] for dim, position in zip(dims, cell, strict=True))
        return f"{name}[{labels}]" if dims else str(name)


class Algebra:
    def __init__(self, graph: Graph, strata: Strata) -> None:
        self.graph, self.strata = graph, strata

    def scalar(self, node: Node) -> Array:
        return Array((), np.array(node))

    def constant(self, value: float) -> Array:
        return self.scalar(self.graph.constant(value))

    def array(self, dims: Dims, nodes: Iterable[Node], unit: Unit = PLAIN) -> Array:
        """From nodes listed in the order of `dims`, whatever that order is."""
        if len(self.graph.op) > limits.OPERATIONS:
            raise InputError(f"The model needs over {limits.OPERATIONS:,} operations.", "Use fewer strata.")
        ordered = self.strata.ordered(dims)
        cells = np.fromiter(nodes, np.int64).reshape(self.strata.shape(dims))
        return Array(ordered, cells if ordered == dims else cells.transpose(*map(dims.index, ordered)), unit)

    def spread(self, array: Array, dims: Dims) -> np.ndarray:
        """The array's nodes repeated over `dims`, which are in order and include its own."""
        if array.dims == dims:
            return array.nodes
        shape = self.strata.shape(dims)
        own = [size if dim in array.dims else 1 for dim, size in zip(dims, shape, strict=True)]
        return np.broadcast_to(array.nodes.reshape(own), shape)

    def widen(self, array: Array, dims: Iterable[str]) -> Array:
        wider = self.strata.ordered([*array.dims, *dims])
        return Array(wider, self.spread(array, wider), array.unit)

    def each(self, function: Callable[..., Node], *arrays: Array) -> Array:
        return self._each(function, arrays, _highest(arrays))

    def _each(self, function: Callable[..., Node], arrays: Sequence[Array], unit: Unit) -> Array:
        dims = self.strata.ordered([dim for array in arrays for dim in array.dims])
        cells = prod(self.strata.shape(dims))
        columns = [self.spread(x, dims).ravel().tolist() if x.dims else x.flat() * cells for x in arrays]
        return self.array(dims, map(function, *columns), unit)

    def add(self, a: Array, b: Array) -> Array:
        return self.each(self.graph.add, a, b)

    def sub(self, a: Array, b: Array) -> Array:
        return self.each(self.graph.sub, a, b)

    def mul(self, a: Array, b: Array) -> Array:
        return self.product(self.graph.mul, a, b, 1)

    def product(self, function: Callable[..., Node], a: Array, b: Array, power: int) -> Array:
        """Like `each`, for a function whose unit is that of `a` times `b` to this power."""
        people, flows = a.unit.people + power * b.unit.people, a.unit.flows + power * b.unit.flows
        shifted = (a.unit.shifted or b.unit.shifted) and flows > 0 and not people
        return self._each(function, (a, b), Unit(people, flows, shifted))

    def select(self, condition: Array, a: Array, b: Array) -> Array:
        return self.each(self.graph.select, condition, a, b)

    def total(self, array: Array, keep: Iterable[str] = ()) -> Array:
        keep = set(keep)
        kept = tuple(dim for dim in array.dims if dim in keep)
        axes = sorted(range(len(array.dims)), key=lambda axis: array.dims[axis] not in keep)
        rows = array.nodes.transpose(axes).reshape(prod(self.strata.shape(kept)), -1)
        return self.array(kept, map(self.graph.sum, rows.tolist()), array.unit)

    def pick(self, array: Array, choice: Mapping[str, Sequence[int]]) -> Array:
        """The chosen labels added up; their strata drop out."""
        nodes = array.nodes
        for axis, dim in enumerate(array.dims):
            if dim in choice:
                nodes = nodes.take(choice[dim], axis)
        return self.total(Array(array.dims, nodes, array.unit), set(array.dims) - set(choice))

    def within(self, choice: Choice) -> Array:
        dims = self.strata.ordered(choice)
        nodes = np.full(self.strata.shape(dims), self.graph.zero)
        nodes[np.ix_(*(choice[dim] for dim in dims))] = self.graph.one
        return Array(dims, nodes)

    def stack(self, dim: str, parts: Sequence[Array]) -> Array:
        """One part for each label of `dim`. A part that is itself by `dim` gives its own label's value."""
        parts = [self.pick(part, {dim: [i]}) if dim in part.dims else part for i, part in enumerate(parts)]
        inner = self.strata.ordered(other for part in parts for other in part.dims)
        nodes = np.stack([self.spread(part, inner) for part in parts])
        return self.array((dim, *inner), nodes.ravel(), _highest(parts))

    def substitute(self, array: Array, swaps: Mapping[Node, Node]) -> Array:
        return self.array(array.dims, self.graph.substitute(array.flat(), swaps), array.unit)
