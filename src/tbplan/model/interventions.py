"""One use of an intervention: its timing, its arguments, and what it changes."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from copy import copy
from functools import cached_property, partial
from pathlib import Path
from typing import TYPE_CHECKING

from tbplan.engine.graph import Curve, Node
from tbplan.errors import InputError, Problem, suggest
from tbplan.model.arrays import Array
from tbplan.model.quantities import quantity_value, terms
from tbplan.model.scope import Scope, located
from tbplan.study import library, limits
from tbplan.study.located import Text
from tbplan.study.schema import Change, Intervention, InterventionType

if TYPE_CHECKING:
    from tbplan.model.names import Names

TIMING_TITLES = {
    "start": "First year",
    "end": "Year it ends",
    "every": "Years between rounds",
    "duration": "Years that a round lasts",
    "scale_up": "Years to full scale",
}
TIMING = tuple(TIMING_TITLES)


def title_of(use: Intervention, kind: InterventionType) -> str:
    return use.title or ("" if use.name else kind.title) or use.label.replace("_", " ").capitalize()


class Programme:
    def __init__(self, names: Names, use: Intervention, number: int) -> None:
        self.names, self.use, self.key = names, use, f"{use.label} ({number})"
        types = names.file.intervention_types
        if use.type not in types:
            found = f"There is no intervention called '{use.type}'."
            raise InputError(
                found, suggest(use.type, [*types, *library.bundled("interventions")]), use.type.place
            )
        self.type = types[use.type]
        self._check_arguments()
        self.scope = self._scope(lambda flow: names.flows.value(f"{flow} of {self.key}"))

    def _scope(self, flows: Callable[[str], Array]) -> Scope:
        names = self.names
        local: dict[str, Callable[[], Array]] = {
            "strength": lambda: self.strength,
            "duration": lambda: names.algebra.constant(self._span()),
        }
        for name in (*self.type.arguments, *self.type.formulas):
            local[name] = partial(names.once, f"{name} of {self.key}", partial(self._own, name))
        for name in self.type.flows:
            local[name] = partial(flows, name)
        return Scope(names, local)

    @cached_property
    def _without_flows(self) -> Scope:
        """Its formulas as they would be if its own flows moved nobody."""
        algebra, idle = self.names.algebra, copy(self)
        idle.key = f"{self.key}, idle"
        idle.scope = idle._scope(lambda flow: algebra.mul(self.scope.value(flow), algebra.constant(0)))
        return idle.scope

    def _check_arguments(self) -> None:
        use, arguments = self.use, self.type.arguments
        for name in use.arguments:
            if name not in arguments:
                found = f"`{use.type}` has no argument '{name}'."
                raise InputError(found, suggest(name, [*arguments, *TIMING, "where", "name"]), name.place)
        if self.type.one_of and sum(name in use.arguments for name in self.type.one_of) != 1:
            options = " or ".join(f"`{name}`" for name in self.type.one_of)
            raise InputError(f"`{use.type}` needs either {options}.", "Give exactly one.", use.place)
        for name, argument in arguments.items():
            if name not in use.arguments and not argument.given("value", "over_time", "file"):
                raise InputError(f"`{use.type}` lacks `{name}`.", "Add it.", use.place)

    def _own(self, name: Text) -> Array:
        given = self.use.arguments.get(name)
        quantity = self.type.arguments.get(name) or self.type.formulas[name]
        if given is not None:
            # It may use the other arguments, as a unit cost that rises with coverage does.
            others = (key for key in self.type.arguments if key != name and key not in self.names)
            array = Scope(self.names, {key: self.scope.local[key] for key in others}).evaluate(given)
        else:
            # A default may be the study's own value of the same name.
            outer = Scope(self.names, {key: value for key, value in self.scope.local.items() if key != name})
            with self.blame():
                array = quantity_value(outer, name, quantity)
        self.names.bound(
            f"`{name}` of {self.use.type}", array, quantity, given.place if given else self.use.place
        )
        return array

    @contextmanager
    def blame(self) -> Iterator[None]:
        """An error inside a bundled intervention is the user's to mend, so it points to where it is used."""
        try:
            yield
        except InputError as error:
            raise InputError(
                Problem(f"In `{self.use.type}`: {problem.found}", problem.mend, self.use.place)
                if not problem.place or Path(problem.place.file).parent == library.FOLDER / "interventions"
                else problem
                for problem in error.problems
            ) from None

    def named(self, text: Text) -> Text:
        """What a target or a compartment means here: itself, or the name that an argument holds."""
        if text not in self.type.arguments:
            return text
        name = self.use.arguments.get(text) or self.type.arguments[text].value
        return name if isinstance(name, Text) else text

    def names_a_target(self, argument: str) -> bool:
        """Whether an argument holds the name of what is changed, or of a flow's end, and not a value."""
        ends = (end for flow in self.type.flows.values() for end in (*flow.sources, flow.to))
        return argument in (*self.type.changes, *ends)

    def fixed(self, name: str) -> float | None:
        """An argument or a part of the timing, if it is given and is one number in every draw and year."""
        if name in TIMING and getattr(self.use, name) is None:
            return None
        array = (
            self.names.scope.evaluate(getattr(self.use, name)) if name in TIMING else self.scope.value(name)
        )
        return None if array.dims else self.names.graph.value(array.node)

    def owns(self, formula: str) -> bool:
        """Whether a formula rests on this intervention's own flows, which its strength has already scaled."""
        return not terms(formula, self.type.formulas).isdisjoint(self.type.flows)

    def scaled(
        self, value: Array, formula: str, strength: Array | None = None, local: dict[str, Array] | None = None
    ) -> Array:
        """A formula's value times the strength. The part that its own flows bring is not scaled twice."""
        algebra, strength = self.names.algebra, strength or self.strength
        if not (value.of_flows and self.owns(formula)):
            return algebra.mul(value, strength)
        zero, rest = algebra.constant(0), self._without_flows.plus(local or {}).evaluate(formula)
        on = algebra.select(strength, algebra.constant(1), zero)
        short = algebra.sub(on, strength)
        return algebra.sub(algebra.mul(value, on), algebra.select(short, algebra.mul(short, rest), zero))

    def _number(self, key: str, default: float) -> float:
        text = getattr(self.use, key)
        if text is None:
            return default
        value = self.names.scope.number(text, f"`{key}`")
        if key != "end" and (value < 0 or (value < 1e-6 and key != "scale_up")):
            raise InputError(f"`{key}` is {value:g}.", "Give a number of years above 0.", text.place)
        return value

    @cached_property
    def start(self) -> Node:
        start = self.names.scope.evaluate(self.use.start)
        if start.dims or self.names.switches.line(start.node) != (0.0, start.node):
            raise InputError("`start` is not one year.", "Give a year, such as 2027.", self.use.start.place)
        return start.node

    def _span(self) -> float:
        """The years that one round lasts."""
        return self._number("duration", min(1.0, self._number("every", 1)))

    @cached_property
    def timing(self) -> Array:
        """How far it is switched on, from 0 to 1."""
        use, graph, switches = self.use, self.names.graph, self.names.switches
        time, start = self.names.file.time, graph.value(self.start)
        end = self._number("end", math.inf)
        if start is not None and not start < min(end, time.end):
            found = (
                f"`{use.type}` starts in {start:g}, but the {'run' if end > time.end else 'intervention'} "
            )
            raise InputError(f"{found}ends in {min(end, time.end):g}.", "Start it earlier.", use.start.place)
        if start is not None:
            self._check_fit(start, end)
        elapsed = graph.sub(graph.time, self.start)
        if use.every is not None:
            on = self._rounds(elapsed, start, end)
        else:
            if use.end is not None and use.duration is not None and not self.type.campaign:
                raise InputError("Both `end` and `duration` are given.", "Keep one.", use.place)
            once = use.end is None and (self.type.campaign or use.duration is not None)
            x, y = ((-1.0, 0.0, self._span()), (0.0, 1.0, 0.0)) if once else ((-1.0, 0.0), (0.0, 1.0))
            on = switches.lookup(Curve(x, y, steps=True), elapsed)
            if use.end is not None:
                on = graph.mul(on, switches.less(graph.time, graph.constant(end)))
        if years := self._number("scale_up", 0):
            on = graph.mul(on, switches.lookup(Curve((0.0, years), (0.0, 1.0)), elapsed))
        return self.names.algebra.scalar(on)

    def _check_fit(self, start: float, end: float) -> None:
        """Timing that the run would miss, or that its cycles would stretch."""
        use, time = self.use, self.names.file.time
        rounds = use.every is not None or (
            use.end is None and (self.type.campaign or use.duration is not None)
        )
        edges = [start, *([end] if end < time.end else []), *([start + self._span()] if rounds else [])]
        if use.every is not None:
            edges.append(start + self._number("every", 1))
        elif edges[1:] and max(edges) <= time.start:
            found = f"`{use.type}` is over by {max(edges):g}, before the run starts in {time.start:g}."
            raise InputError(found, "Correct the year.", use.start.place)
        for edge in edges:
            if time.start < edge < time.end and not self.names.on_boundary(edge):
                found = f"`{use.type}` would switch at {edge:g}, inside a cycle."
                raise InputError(
                    found, "Give `start`, `duration`, `every` and `end` in whole cycles.", use.place
                )

    def _rounds(self, elapsed: Node, start: float | None, end: float) -> Node:
        graph, switches, time = self.names.graph, self.names.switches, self.names.file.time
        every, span = self._number("every", 1), self._span()
        if span > every:
            found = f"Rounds of {span:g} years overlap when they come every {every:g}."
            raise InputError(found, "Shorten `duration`.", self.use.place)
        rounds = math.ceil((min(end, time.end + 1) - (time.start if start is None else start)) / every - 1e-9)
        if rounds > limits.TIMES:
            raise InputError(f"There are over {limits.TIMES:,} rounds.", "Lengthen `every`.", self.use.place)
        points = {-1.0: 0.0}
        for k in range(rounds):
            points |= {round(k * every, 10): 1.0, round(k * every + span, 10): 0.0}
        on = switches.lookup(Curve(tuple(points), tuple(points.values()), steps=True), elapsed)
        if start is None and end < math.inf:
            began = tuple(k * every for k in range(max(rounds, 0) + 1))
            this_round = graph.add(self.start, switches.lookup(Curve(began, began, steps=True), elapsed))
            on = graph.mul(on, graph.apply("less", this_round, graph.constant(end - 1e-9)))
        return on

    @cached_property
    def strength(self) -> Array:
        algebra = self.names.algebra
        return algebra.mul(self.timing, algebra.within(algebra.strata.choose(self.use.where)))

    def change(self, key: Text, change: Change, unchanged: Array, current: Array) -> Array:
        algebra = self.names.algebra
        local: dict[str, Array] = {key: unchanged, self.named(key): unchanged}
        scope = self.scope.plus(local)
        with self.blame(), located(change.place):
            if change.add is not None:
                return algebra.add(current, self.scaled(scope.evaluate(change.add), change.add, local=local))
            if change.multiply is not None:
                rise = algebra.mul(
                    self.strength, algebra.sub(scope.evaluate(change.multiply), algebra.constant(1))
                )
                return algebra.mul(current, algebra.add(algebra.constant(1), rise))
            assert change.towards is not None
            share = algebra.mul(self.strength, scope.evaluate(change.share or "1"))
            return algebra.add(
                current, algebra.mul(share, algebra.sub(scope.evaluate(change.towards), current))
            )
