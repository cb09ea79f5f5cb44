"""Everything that a formula can name, in one scenario. Each is worked out once, when first asked for."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import cached_property
from typing import Any, TypeVar

import numpy as np

from tbplan.engine.graph import STATE, Graph, Node
from tbplan.errors import InputError, Place, Problem, suggest
from tbplan.model import pathways, quantities
from tbplan.model.arrays import CLOCK, PEOPLE, Algebra, Array, Strata, Unit
from tbplan.model.changes import Changes
from tbplan.model.checks import Checks
from tbplan.model.compartments import EMPTY, Layout
from tbplan.model.flows import Flows
from tbplan.model.initial import initial_people
from tbplan.model.interventions import Programme
from tbplan.model.scenario import branch_time, resolve
from tbplan.model.scope import Scope, located
from tbplan.model.switches import HAIR, Switches
from tbplan.model.syntax import WORDS
from tbplan.study.load import Study
from tbplan.study.located import place_of, placed
from tbplan.study.structure import Parameter, Quantity

T = TypeVar("T")
_OF_CYCLES = ("cycle", "cycle_length", CLOCK)
_RESERVED = ("time", "everyone", "within", "rest", "true", "false", "so_far", *_OF_CYCLES, *WORDS)
_DEEPEST = 50


class Names:
    def __init__(
        self,
        study: Study,
        scenario: str | None,
        inputs: Sequence[str],
        settling: bool = False,
        graph: Graph | None = None,
    ) -> None:
        self.study, self.file, self.settling = study, study.file, settling
        self.inputs = {name: column for column, name in enumerate(inputs)}
        self._varied = {name.partition("[")[0] for name in inputs}
        self.graph = graph or Graph()
        self.algebra = Algebra(self.graph, Strata(self.file))
        self.switches = Switches(self.graph, continuous=not self.file.time.cycle)
        self.layout = Layout(self.file, self.algebra.strata)
        self.checks = Checks(self.graph)
        self.doubts: list[Problem] = []  # warnings, met while working things out
        self.scenario, self.branch = resolve(study, scenario), branch_time(study)
        self._is_history = scenario is None
        self._done: dict[str, Any] = {}
        self._doing: list[str] = []
        self.quantities: dict[Any, Quantity] = {**self.file.parameters, **self.file.formulas}
        self._kinds = self._sort_names()
        self.scope = Scope(self)
        self.programmes = [Programme(self, use, n + 1) for n, use in enumerate(self.scenario.interventions)]
        self.flows = Flows(self)
        self.changes = Changes(self)

    @cached_property
    def bare(self) -> Names:
        """The study with no intervention, scenario or draw: what a formula is, whatever these do to it."""
        file = self.file.model_copy(update={"interventions": []})
        return Names(replace(self.study, file=file), None, ())

    @cached_property
    def origin(self) -> Names:
        """What `at_start` reads. An equilibrium comes before any scenario, even one that begins at once."""
        time = self.file.time
        if self._is_history or not time.from_equilibrium or self.branch > time.start:
            return self
        return Names(self.study, None, list(self.inputs), graph=self.graph)

    def _sort_names(self) -> dict[str, str]:
        kinds: dict[str, str] = {}
        problems = []
        sections = ("compartments", "parameters", "formulas", "tests", "regimens", "pathways", "flows")
        listed = [(name, section) for section in sections for name in getattr(self.file, section)]
        for name, section in (*listed, *((name, "flows") for name in self.scenario.flows)):
            if name in _RESERVED:
                problems.append(
                    Problem(f"'{name}' has its own meaning in formulas.", "Rename it.", name.place)
                )
            elif name in kinds:
                found = f"'{name}' is among both the {kinds[name]} and the {section}."
                problems.append(Problem(found, "Rename one.", name.place))
            kinds[name] = section
        if problems:
            raise InputError(problems)
        return kinds | dict.fromkeys(("time", "everyone", *_OF_CYCLES), "built in")

    def __contains__(self, name: str) -> bool:
        return name in self._kinds

    def __iter__(self) -> Iterator[str]:
        return iter(self._kinds)

    def once(self, key: str, work: Callable[[], T]) -> T:
        if key not in self._done:
            if key in self._doing:
                members = [*self._doing[self._doing.index(key) :], key]
                circle = " -> ".join(item for item in members if not item.startswith("the value of"))
                mend = "Break the circle; a flow sized by another belongs in a later `step`."
                raise InputError(
                    f"These depend on each other: {circle}.", mend if "step" in circle else "Change one."
                )
            if len(self._doing) > 2 * _DEEPEST:
                raise InputError(
                    f"More than {_DEEPEST} formulas depend on one another in a chain.", "Merge some."
                )
            self._doing.append(key)
            try:
                self._done[key] = work()
            except InputError as error:
                self._done[key] = error
            except RecursionError:
                self._done[key] = InputError("The formulas are nested too deeply.", "Simplify them.")
            finally:
                self._doing.pop()
        if isinstance(self._done[key], InputError):
            raise self._done[key]
        return self._done[key]

    def was_used(self, name: str) -> bool:
        return name in self._done

    def value(self, name: str) -> Array:
        kind = self._kinds[name]
        if kind == "flows":
            return self.flows.value(name)
        if kind in ("tests", "regimens", "pathways"):
            raise InputError(f"`{name}` is one of the {kind}.", f"Ask for one of its amounts: {name}.cost.")
        if kind == "built in":
            return self.once(name, lambda: self._built_in(name))
        if kind == "compartments":
            return self.once(name, lambda: self._compartment(name))
        return self.once(name, lambda: self.look_up(name, None))

    def field(self, owner: str, field: str) -> Array:
        return pathways.field(self, owner, field)

    def is_table(self, name: str) -> bool:
        return name in self.quantities and quantities.is_table(self.quantities[name])

    def look_up(self, name: str, at: Array | None) -> Array:
        """A parameter or formula in this scenario; a table is read `at` something."""
        quantity = self.quantities[name]
        if at is None:
            array = self.written(name)
        else:
            key = f"{name}({', '.join(map(str, at.flat()))}{at.dims})"
            array = self.once(key, lambda: quantities.quantity_value(self.scope, name, quantity, at))
        array, place = self.changes.apply(name, array, place_of(quantity.value) or quantity.place, at)
        self.bound(f"`{name}`", array, quantity, place)
        return array

    def written(self, name: str) -> Array:
        """The value as the study gives it, or as drawn, before any scenario or intervention."""
        return self.once(f"the value of {name}", lambda: self._drawn(name, self.quantities[name]))

    def _drawn(self, name: str, quantity: Quantity) -> Array:
        if isinstance(quantity, Parameter) and not quantity.given("value", "over_time", "table", "file"):
            quantity = self._centred(quantity)
        array = quantities.quantity_value(self.scope, name, quantity)
        if name not in self._varied:
            return array
        nodes = array.nodes.copy()
        for cell in np.ndindex(nodes.shape):
            column = self.inputs.get(self.algebra.strata.cell_name(name, array.dims, cell))
            if column is not None:
                nodes[cell] = self.graph.input(column)
        return Array(array.dims, nodes)

    def _centred(self, parameter: Parameter) -> Parameter:
        """With no value of its own, a parameter takes its prior's median or the middle of its bounds."""
        from tbplan.calibration.priors import parse_prior

        def median(prior: Any) -> Any:
            if isinstance(prior, dict):
                return {label: median(item) for label, item in prior.items()}
            with located(place_of(prior) or parameter.place):
                return float(parse_prior(str(prior)).ppf(0.5))

        value = sum(parameter.fit) / 2 if parameter.fit else parameter.prior and median(parameter.prior)
        return parameter.model_copy(update={"value": placed(value, parameter.place)})

    def bound(self, what: str, array: Array, quantity: Quantity, place: Place | None) -> None:
        low, high, economics = quantity.min, quantity.max, self.file.economics
        money = economics and quantity.unit.split()[:1] == economics.currency.split()[:1]
        if low is None and money:
            low, what = 0, f"The cost {what}"
        limits = " and ".join(
            f"{word} {x:g}" for word, x in (("at least", low), ("at most", high)) if x is not None
        )
        for node in dict.fromkeys(array.flat()):
            self.checks.require(node, what, f"It must be {limits}.", place, low, high)
            if not np.isfinite(self.graph.value(node) or 0) and isinstance(quantity, Parameter):
                raise InputError(f"{what} is not a finite number.", "Look for a division by zero.", place)

    def _compartment(self, name: str) -> Array:
        index = self.layout.index[name].ravel().tolist()
        nodes = (self.graph.zero if state == EMPTY else self.graph.state(state) for state in index)
        return self.algebra.array(self.layout.dims[name], nodes, PEOPLE)

    def _built_in(self, name: str) -> Array:
        algebra, graph, time = self.algebra, self.graph, self.file.time
        if name == "time":
            return algebra.scalar(graph.time)
        if name == "everyone":
            parts = [algebra.total(self.value(each), self.layout.shared) for each in self.layout.dims]
            return algebra.each(lambda *nodes: graph.sum(nodes), *parts)
        if name == "cycle_length":
            return algebra.constant(time.cycle or 1)
        if not time.cycle:
            raise InputError(f"`{name}` belongs to Markov models.", "Add `cycle` to `time`, or use `time`.")
        if name == "cycle":
            cycles = graph.div(graph.sub(graph.time, graph.constant(time.start)), graph.constant(time.cycle))
            return algebra.scalar(graph.apply("floor", graph.add(cycles, graph.constant(0.5))))
        if CLOCK not in algebra.strata.labels:
            raise InputError("No compartment counts time in state.", "Give one `time_in_state: CYCLES`.")
        years = (int(label) * time.cycle for label in algebra.strata.labels[CLOCK])
        return algebra.array((CLOCK,), map(graph.constant, years))

    def from_branch(self, new: Array, old: Array) -> Array:
        """`new` once the scenarios have parted from their history."""
        if self.branch <= self.file.time.start:
            return self.algebra.widen(new, old.dims)
        early = self.switches.less(self.graph.time, self.graph.constant(self.branch))
        return self.algebra.select(self.algebra.scalar(early), old, new)

    def at_start(self, array: Array) -> Array:
        if self.settling:
            return array
        swaps = self.start_times
        # Initial numbers may themselves use the starting value of what reads no compartment.
        if any(self.graph.needs[node] & STATE for node in array.flat()):
            swaps = swaps | {self.graph.state(state): node for state, node in enumerate(self.initial)}
        return Array(array.dims, self.algebra.substitute(array, swaps).nodes, Unit(array.unit.people))

    @cached_property
    def start_times(self) -> dict[Node, Node]:
        graph, start = self.graph, self.file.time.start
        return {graph.time: graph.constant(start), graph.phase: graph.constant(start + HAIR)}

    @property
    def initial(self) -> list[Node]:
        if self.file.time.from_equilibrium and not self.settling:
            return [self.graph.input(len(self.inputs) + state) for state in range(self.layout.states)]
        return [node for name in self.layout.dims for node in self.initial_of(name)]

    def initial_of(self, name: Any) -> list[Node]:
        return self.once(f"initial {name}", lambda: initial_people(self, name))

    def require_quantity(self, name: str, place: Place | None, also: Sequence[str] = ()) -> None:
        if name not in self.quantities and name not in also:
            if name in self:
                mend = "Give its number a name under `parameters`, and change that."
                raise InputError(f"`{name}` is not a parameter or formula.", mend, place)
            found = f"There is no parameter{', flow' if also else ''} or formula called '{name}'."
            raise InputError(found, suggest(name, [*self.quantities, *also]), place)

    def on_boundary(self, times: Any) -> Any:
        """Whether the model has a state at these times: always, unless it moves in cycles."""
        time = self.file.time
        cycles = (np.asarray(times) - time.start) / time.cycle if time.cycle else np.zeros_like(times)
        return np.abs(cycles - np.round(cycles)) < 1e-6

    def check_instant(self, instant: float, of_scenario: bool = False) -> None:
        time = self.file.time
        first = self.branch if of_scenario else time.start
        if time.start <= instant < first:
            found = f"{instant:g} is before the scenarios part, in {first:g}."
            raise InputError(found, "Give a later time, or an earlier `scenarios_from` in `time`.")
        if not first <= instant <= time.end:
            raise InputError(
                f"{instant:g} is outside the run.", f"Give a time from {first:g} to {time.end:g}."
            )
        if not self.on_boundary(instant):
            raise InputError(f"{instant:g} falls inside a cycle.", "Give a time at which a cycle begins.")
