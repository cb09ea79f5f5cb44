"""Outputs as series: flows counted over a period, and everything else read at an instant."""

from __future__ import annotations

import math
from collections.abc import Callable
from functools import partial
from itertools import combinations
from typing import Any

import numpy as np

from tbplan.engine.graph import Graph, Node
from tbplan.errors import InputError, suggest
from tbplan.model.accruals import Discounting
from tbplan.model.arrays import Algebra, Array, Dims
from tbplan.model.names import Names
from tbplan.model.scope import Calculator, Scope, count_arguments, located
from tbplan.model.series import Accrual, Leaf, Period, Series
from tbplan.model.switches import Switches
from tbplan.model.syntax import Expression, split_labels
from tbplan.study.located import Text

Periods = Callable[[np.ndarray], Period]

_CONVENTIONS = {
    "calendar_year": "Events are counted over the calendar year; people are counted {people}.",
    "instant": "The value at the moment shown; events are rates per year at that moment.",
    "mid_year": "The value at mid-year; events are rates per year at that moment.",
    "trailing": "Events are the mean yearly rate over the {window:g} years up to the moment shown.",
    "cumulative": "The {discounted}total from {since:g} up to the moment shown.",
    "cycle": "Events are counted over the cycle that begins at the moment shown; people at its start.",
}


class Reader(Calculator):
    """Works an output's formula out on a graph of its own, in which each sum or name is a leaf."""

    def __init__(self, names: Names, keep: Dims, algebra: Algebra | None = None) -> None:
        algebra = algebra or Algebra(Graph(), names.algebra.strata)
        super().__init__(algebra, Switches(algebra.graph, continuous=False), names.file.time.cycle or 1)
        del self.functions["slope"]
        self.names, self.keep, self.inner = names, keep, Scope(names, keep=keep)
        self.leaves: dict[Node, Leaf] = {}
        self.accrues = False
        # Set for each output that is read, as one may read another.
        self.chain: tuple[str, ...] = ()
        self.when: Callable[[np.ndarray], np.ndarray] = lambda times: times
        self.measure, self.discounting = "instant", Discounting(names)
        self.counted: Periods | None = None

    def read(self, name: Any, measure: str) -> Array:
        output = self.names.file.outputs[name]
        if name in self.chain:
            found = f"These outputs depend on each other: {' -> '.join((*self.chain, name))}."
            raise InputError(found, "Change one.", output.place)
        self.chain, self.measure = (*self.chain, name), measure
        if self.counted is None:
            with located(output.place):
                self.discounting = Discounting(self.names, "effects" if output.discounted else None)
        return self.evaluate(output.value)

    def refer(self, expression: Expression) -> Array:
        kind, head, args, _ = expression
        names = self.names
        if kind in ("name", "call") and head in names.file.outputs:
            shadowed = head in names if kind == "name" else head in names.quantities
            if not shadowed:
                return self._other(head, expression)
        if kind == "call" and head == "person_years":
            count_arguments(expression, 1, 1)
            people = self.inner.visit(args[0])
            self.accrues = True
            if self.measure in ("instant", "mid_year"):
                raise InputError(
                    "`person_years` counts people over a period.", "Give compartments, and a period."
                )
            return self._leaves(self.discounting.of_time(people, names.algebra.constant(1), self.keep), True)
        array = self.inner.visit(expression)
        named = args[0].head if kind == "labels" else head
        if named == "everyone" or named in names.layout.dims or named in names.flows.entries:
            array = names.algebra.total(array, self.keep)
        self.accrues |= array.of_flows
        if array.of_flows and self.measure not in ("instant", "mid_year"):
            return self._leaves(names.algebra.each(self.discounting.of_events, array), True)
        if array.of_flows and names.file.time.cycle:
            raise InputError("In a Markov model a flow has no rate at an instant.", "Use `measure: cycle`.")
        return self._leaves(array, False)

    def _other(self, name: str, call: Expression) -> Array:
        slope, offset, outer = 1.0, 0.0, self.when
        if call.kind == "call":
            count_arguments(call, 1, 1)
            at = self.inner.visit(call.args[0])
            line = None if at.dims else self.names.switches.line(at.node)
            shift = line and self.names.graph.value(line[1])
            if line is None or shift is None:
                raise InputError(
                    f"`{name}` can be read at a year, or at `time - 1` and the like.", "Give one."
                )
            slope, offset = line[0], shift if line[0] else time_of(self.names, name, shift)
        other_measure = self.measure if name in self.chain or self.counted else measure(self.names, name)
        reader = Reader(self.names, self.keep, self.algebra)
        reader.leaves, reader.chain = self.leaves, self.chain
        reader.counted, reader.discounting = self.counted, self.discounting
        reader.when = lambda times: slope * outer(times) + offset
        array = reader.read(name, other_measure)
        self.accrues |= reader.accrues
        return array

    def _leaves(self, array: Array, accrued: bool) -> Array:
        graph, output = self.algebra.graph, self.names.file.outputs[self.chain[-1]]  # type: ignore[index]
        period = self.counted or partial(_period, self.names, output, self.measure, self.when, accrued)

        def leaf(node: Node) -> Node:
            known = self.names.graph.value(node)
            if known is not None and not accrued:
                return graph.constant(known)
            made = graph.input(len(self.leaves))
            self.leaves[made] = Leaf(Accrual(node) if accrued else node, period)
            return (
                graph.div(made, graph.constant(output.window))
                if accrued and output.window and not self.counted
                else made
            )

        return self.algebra.array(array.dims, map(leaf, array.flat()))

    def series(self, root: Node, times: np.ndarray) -> Series:
        used = {node: self.leaves[node] for node in self.algebra.graph.below([root]) if node in self.leaves}
        return Series(self.algebra.graph, root, used, times)


def _period(names: Names, output: Any, kind: str, when: Any, accrued: bool, times: np.ndarray) -> Period:
    times, time = when(times), names.file.time
    if not accrued:
        times = times + 0.5 * (kind == "calendar_year" and not time.cycle)
        return Period(times, times, True)
    if kind == "trailing":
        return Period(times - output.window, times, False)
    if kind == "cumulative":
        return Period(np.full_like(times, time.start if output.since is None else output.since), times, True)
    return Period(times, times + (time.cycle or 1 if kind == "cycle" else 1), False)


def measure(names: Names, name: Any) -> str:
    output, cycle = names.file.outputs[name], names.file.time.cycle
    if output.measure == "cycle" and not cycle:
        raise InputError(
            f"`{name}` is by cycle, but time is continuous.", "Use `calendar_year`.", output.place
        )

    def default() -> str:
        reader = Reader(names, ())
        reader.read(name, "calendar_year")
        if not reader.accrues:
            return "instant"
        years = np.arange(math.ceil(names.file.time.start), names.file.time.end + 1e-9)
        return (
            "calendar_year" if not cycle or (len(years) > 1 and names.on_boundary(years).all()) else "cycle"
        )

    return output.measure or names.once(f"the output {name}", default)


def convention(names: Names, name: Any) -> str:
    output, time = names.file.outputs[name], names.file.time
    return _CONVENTIONS[measure(names, name)].format(
        people="at its start" if time.cycle else "at mid-year",
        window=output.window or 0,
        since=time.start if output.since is None else output.since,
        discounted="discounted " * output.discounted,
    )


def time_of(names: Names, name: Any, year: float) -> float:
    """The reported time that a year means."""
    return year + 0.5 if names.file.outputs[name].measure == "mid_year" and year % 1 == 0 else year


def readable(names: Names, series: Series) -> np.ndarray:
    """Which of the series' times the run covers."""
    time, good = names.file.time, np.ones(len(series.times), bool)
    for begin, end, _ in series.periods():
        good &= (time.start - 1e-9 <= begin) & (begin <= end + 1e-9) & (end <= time.end + 1e-9)
        good &= names.on_boundary(begin) & names.on_boundary(end)
    return good & (time.start - 1 < series.times) & (series.times <= time.end + 1e-9)


def _report_times(names: Names, kind: str) -> np.ndarray:
    time = names.file.time
    if kind in ("calendar_year", "mid_year"):
        return np.arange(math.floor(time.start), time.end) + 0.5 * (kind == "mid_year")
    step = (time.cycle if kind == "cycle" else time.report_every) or time.cycle or 1
    origin = time.start if time.cycle else 0
    counts = np.arange(math.ceil((time.start - origin) / step - 1e-9), (time.end - origin) / step + 1e-9)
    return np.unique(np.round([time.start, *(origin + step * counts), time.end], 9))


def output_series(names: Names, name: Any) -> dict[str, Series]:
    """The output in total, under "", and for each label or combination of labels that it is reported by."""
    return names.once(f"the series of {name}", lambda: _all_series(names, name))


def _all_series(names: Names, name: Any) -> dict[str, Series]:
    output, strata = names.file.outputs[name], names.algebra.strata
    kind, by = measure(names, name), strata.ordered(strata.named(output.by))
    times, found = _report_times(names, kind), {}
    for keep in (keep for size in range(len(by) + 1) for keep in combinations(by, size)):
        reader = Reader(names, keep)
        array = reader.read(name, kind)
        if extra := [dim for dim in array.dims if dim not in keep]:
            raise InputError(
                f"`{name}` is still by {extra[0]}.", "Add it up with sum(...).", output.value.place
            )
        if missing := [dim for dim in keep if dim not in array.dims]:
            mend = "Remove it from `by`, or write the sum(...) here and not in a formula."
            raise InputError(f"Nothing summed in `{name}` is by {missing[0]}.", mend, output.value.place)
        if kind in ("cumulative", "trailing") and not reader.accrues:
            mend = "Use person_years(...) for time in a state, or remove `measure`."
            raise InputError(f"`{name}` is {kind}, but sums no flow.", mend, output.value.place)
        for cell in np.ndindex(array.nodes.shape):
            stratum = ";".join(f"{dim}={strata.labels[dim][i]}" for dim, i in zip(keep, cell, strict=True))
            found[stratum] = reader.series(int(array.nodes[cell]), times)
    times = times[readable(names, found[""])]
    if not len(times):
        mend = "Lengthen the run, or choose another `measure`, `since` or `window`."
        raise InputError(f"The run covers no whole period of `{name}`.", mend, output.place)
    return {stratum: series.at(times) for stratum, series in found.items()}


def find_series(names: Names, text: Text) -> tuple[str, str, Series]:
    """The output, stratum and series that `incidence[adult]` means."""
    outputs: dict[Any, Any] = names.file.outputs
    strata = names.algebra.strata
    with located(text.place):
        name, words = split_labels(text)
        if name not in outputs:
            raise InputError(f"There is no output called '{name}'.", suggest(name, outputs))
        choice = strata.choose(words, outputs[name].by, name)
        if any(len(positions) > 1 for positions in choice.values()):
            raise InputError(f"'{text}' names several labels.", "Name one, or add an output for the group.")
    stratum = ";".join(f"{dim}={strata.labels[dim][choice[dim][0]]}" for dim in strata.ordered(choice))
    return name, stratum, output_series(names, name)[stratum]
