"""The flows of one scenario: their sizes, their routes, and the people that they move."""

from __future__ import annotations

from collections import defaultdict
from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass
from functools import cached_property, reduce
from typing import TYPE_CHECKING

import numpy as np

from tbplan.engine.graph import Node
from tbplan.engine.system import OUTSIDE
from tbplan.errors import InputError
from tbplan.model.arrays import FLOW, Array
from tbplan.model.interventions import Programme
from tbplan.model.routes import Move, Route, expand
from tbplan.model.scope import located
from tbplan.model.sizes import check_shared
from tbplan.model.transfers import Transfers
from tbplan.study.located import Text
from tbplan.study.structure import Flow

if TYPE_CHECKING:
    from tbplan.model.names import Names

DAYS = 365


@dataclass
class Entry:
    flow: Flow
    programme: Programme | None = None
    of_scenario: bool = False

    def blame(self) -> AbstractContextManager[None]:
        return self.programme.blame() if self.programme else nullcontext()

    @property
    def ends(self) -> tuple[list[Text], Text | None]:
        """Its `from` and `to`, which an intervention's arguments may name."""
        flow, programme = self.flow, self.programme
        if programme is None:
            return flow.sources, flow.to
        return list(map(programme.named, flow.sources)), flow.to and programme.named(flow.to)


class Flows:
    def __init__(self, names: Names) -> None:
        self.names = names
        self.entries: dict[str, Entry] = {name: Entry(flow) for name, flow in names.file.flows.items()}
        self.entries |= {name: Entry(flow, of_scenario=True) for name, flow in names.scenario.flows.items()}
        for programme in names.programmes:
            for name, flow in programme.type.flows.items():
                self.entries[f"{name} of {programme.key}"] = Entry(flow, programme)
        self.ongoing = [name for name, entry in self.entries.items() if not entry.flow.at]

    @cached_property
    def cycle(self) -> Transfers:
        return Transfers(self.names, self.ongoing, None)

    @cached_property
    def instants(self) -> dict[float, Transfers]:
        """The transfers at each instant; instants with the same flows share them."""
        due: dict[float, list[str]] = defaultdict(list)
        for name, entry in self.entries.items():
            for time in set(entry.flow.at):
                due[time].append(name)
        groups = dict.fromkeys(map(tuple, due.values()))
        # An instant has no rate. In formulas its flows are their amounts times a marker: a stand-in input
        # that is 1 at that instant and 0 otherwise.
        made = {
            group: Transfers(self.names, group, self.names.graph.input(-1 - n))
            for n, group in enumerate(groups)
        }
        return {time: made[tuple(due[time])] for time in sorted(due)}

    def route(self, name: str) -> Route:
        return self.names.once(f"the size of {name}", lambda: self._route(name))

    def _route(self, name: str) -> Route:
        names, entry = self.names, self.entries[name]
        flow, programme, algebra = entry.flow, entry.programme, names.algebra
        scope, text = programme.scope if programme else names.scope, getattr(flow, flow.kind)
        with entry.blame(), located(flow.place):
            self._check_timing(name, entry)
            is_rest = flow.probability == "rest"
            size = written = algebra.constant(1) if is_rest else scope.evaluate(text)
            if programme:
                size = names.changes.compared(programme.scaled(size, text), size)
            elif entry.of_scenario:
                size = names.from_branch(size, algebra.constant(0))
            size, place = names.changes.apply(name, size, programme.use.place if programme else text.place)
            split = reduce(algebra.mul, map(scope.evaluate, flow.split), algebra.constant(1))
            self._check_instants(name, size)
            if flow.count is not None and flow.sources:
                check_shared(names, name, size, written, programme is not None)
            route = expand(names, name, flow, entry.ends, size, split)
            if flow.probability is None and not flow.signed:
                mend = "It cannot be negative or infinite; for net migration, add `signed: true`."
                for node in dict.fromkeys(move.size for move in route.moves):
                    what = f"The {flow.kind} of `{name}`"
                    names.checks.require(node, what, mend, place, fatal=bool(names.file.time.cycle))
        return route

    def _check_timing(self, name: str, entry: Entry) -> None:
        flow, time = entry.flow, self.names.file.time
        if not time.cycle and not flow.at:
            if flow.probability is not None:
                raise InputError(
                    f"`{name}` has a `probability`, but time is continuous.",
                    "Give a `rate`, such as to_rate(0.1); or add `at` for an instant, or `cycle` to `time`.",
                )
            if flow.step != 1:
                raise InputError(
                    f"`{name}` has a `step`, but time is continuous.", "Remove it, or add `cycle`."
                )
        if flow.signed and (time.cycle or flow.at or (flow.count is not None and flow.sources)):
            raise InputError(
                f"`{name}` cannot be `signed`.", "That is for rates and arrivals in continuous time."
            )
        for instant in flow.at:
            self.names.check_instant(instant, entry.of_scenario)

    def _check_instants(self, name: str, size: Array) -> None:
        """A flow that is sized by an instant transfer would move nobody at any other time."""
        below = set(self.names.graph.below(size.flat())) if self.instants else set()
        read = [group for group in self.instants.values() if group.marker in below]
        if read and not any(name in group.flows for group in read):
            raise InputError(
                f"`{name}` is sized by a flow that happens only at an instant.",
                "Give it the same `at`, and a later `step`.",
            )

    def per_person(self, name: str) -> list[tuple[Move, Node]]:
        """In continuous time: each move with its rate per person, or for arrivals its count."""
        graph, moves = self.names.graph, self.route(name).moves
        if self.entries[name].flow.count is None:
            return [(move, move.size) for move in moves]
        pools: dict[tuple[int, ...], set[int]] = defaultdict(set)
        for move in moves:
            pools[move.pool].add(move.source)
        rates = []
        for move in moves:
            rate = move.size
            if move.source != OUTSIDE:
                people = graph.sum([*map(graph.state, pools[move.pool]), graph.constant(1e-200)])
                rate = graph.apply("min", graph.div(rate, people), graph.constant(DAYS))
            rates.append((move, rate))
        return rates

    def value(self, name: str) -> Array:
        return self.names.once(name, lambda: self._value(name))

    def _value(self, name: str) -> Array:
        names, graph = self.names, self.names.graph
        if self.entries[name].flow.at:
            groups = {id(group): group for group in self.instants.values() if name in group.flows}
            moved = [
                (move, graph.mul(people, group.marker or graph.one))
                for group in groups.values()
                for move, people in group.moved(name)
            ]
        elif names.file.time.cycle:
            moved = self.cycle.moved(name)
        else:
            moved = [
                (move, size if move.source == OUTSIDE else graph.mul(size, graph.state(move.source)))
                for move, size in self.per_person(name)
            ]
        cells: dict[tuple[int, ...], list[Node]] = defaultdict(list)
        for move, people in moved:
            cells[move.cell].append(people)
        dims = self.route(name).dims
        nodes = np.full(names.algebra.strata.shape(dims), graph.zero)
        for cell, terms in cells.items():
            nodes[cell] = graph.sum(terms)
        return Array(dims, nodes, FLOW)
