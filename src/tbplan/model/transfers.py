"""Move people all at once: in one cycle of a Markov model, or at an instant."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, TypeVar

import numpy as np

from tbplan.engine.graph import Node
from tbplan.engine.system import OUTSIDE
from tbplan.errors import InputError
from tbplan.model.arrays import CLOCK
from tbplan.model.checks import Checks
from tbplan.model.compartments import EMPTY
from tbplan.model.routes import Move
from tbplan.model.scope import located
from tbplan.study.structure import Flow

if TYPE_CHECKING:
    from tbplan.model.names import Names

T = TypeVar("T")
Moved = dict[str, list[tuple[Move, Node]]]


class Transfers:
    """Flows in ordered steps. An instant has a `marker`, and checks that hold for it alone."""

    def __init__(self, names: Names, flows: Sequence[str], marker: Node | None) -> None:
        self.names, self.graph, self.marker = names, names.graph, marker
        self.flows: dict[str, Flow] = {name: names.flows.entries[name].flow for name in flows}
        self.steps = sorted({flow.step for flow in self.flows.values()})
        self.checks = names.checks if marker is None else Checks(names.graph)
        # For each cell that counts time in state: its states from the first cycle to the last.
        layout = names.layout
        self.clocks = [
            states
            for name, index in layout.index.items()
            if CLOCK in layout.dims[name]
            for row in index.reshape(-1, index.shape[-1]).tolist()
            if (states := [state for state in row if state != EMPTY])
        ]
        # Newcomers wait in a place of their own, so that the clock does not move them on in this cycle.
        self.newcomers = {states[0]: layout.states + n for n, states in enumerate(self.clocks)}

    def _once(self, what: str, step: int, work: Callable[[int], T]) -> T:
        instant = "" if self.marker is None else f" of instant {self.marker}"
        return self.names.once(f"{what} step {step}{instant}", lambda: work(step))

    def _moves(self, name: str) -> list[Move]:
        moves, waiting = self.names.flows.route(name).moves, self.newcomers
        if not waiting:
            return moves
        routed = []
        for move in moves:
            arriving = move._replace(target=waiting.get(move.target, move.target))
            routed.append(arriving if move.enters else move)
            if move.source in waiting:
                routed.append(arriving._replace(source=waiting[move.source]))
        return routed

    def _in_step(self, step: int, counts: bool) -> dict[str, list[Move]]:
        return {
            name: self._moves(name)
            for name, flow in self.flows.items()
            if flow.step == step and flow.sources and (flow.count is not None) == counts
        }

    def _left(self, name: str) -> set[int]:
        """The states that a flow's `from` names, known without working out its size."""
        layout, states = self.names.layout, set()
        for text in self.names.flows.entries[name].ends[0]:
            with located(text.place):
                for each, choice in layout.find(text):
                    states |= set(layout.index[each][np.ix_(*layout.positions(each, choice))].flat)
        return states - {EMPTY}

    @cached_property
    def _waiting(self) -> set[str]:
        """The flows that take the `rest` of people from whom a count takes first."""
        counts = {name: flow.step for name, flow in self.flows.items() if flow.count is not None}
        return {
            name
            for name, flow in self.flows.items()
            if flow.probability == "rest"
            and any(
                step == flow.step and self._left(name) & self._left(other) for other, step in counts.items()
            )
        }

    def moved(self, name: str) -> list[tuple[Move, Node]]:
        flow = self.flows[name]
        if not flow.sources:
            return [(move, move.size) for move in self._moves(name)]
        if flow.count is None and name not in self._waiting:
            return self._once("the shares moved in", flow.step, self._by_share)[0][name]
        return self._once("the counts moved in", flow.step, self._by_count)[0][name]

    def _before(self, step: int) -> list[Node]:
        earlier = [other for other in self.steps if other < step]
        if earlier:
            return self._once("the people after", earlier[-1], self._after)
        return [
            *map(self.graph.state, range(self.names.layout.states)),
            *[self.graph.zero] * len(self.clocks),
        ]

    def _after(self, step: int) -> list[Node]:
        terms = [[people] for people in self._once("the counts moved in", step, self._by_count)[1]]
        for name, flow in self.flows.items():
            if flow.step == step:
                for move, people in self.moved(name):
                    if move.target != OUTSIDE:
                        terms[move.target].append(people)
        return list(map(self.graph.sum, terms))

    def _by_share(self, step: int) -> tuple[Moved, list[Node]]:
        """Those moved by probabilities and rates, and those who stay."""
        graph, people = self.graph, list(self._before(step))
        flows = self._in_step(step, counts=False)
        moved: Moved = {name: [] for name in flows}
        exits: dict[int, list[tuple[str, Move]]] = defaultdict(list)
        for name, moves in flows.items():
            for move in moves:
                exits[move.source].append((name, move))
        for source, listed in exits.items():
            shares, staying = self._shares(source, listed)
            for (name, move), share in zip(listed, shares, strict=True):
                moved[name].append((move, graph.mul(share, people[source])))
            people[source] = graph.mul(staying, people[source])
        return moved, people

    def _shares(self, source: int, exits: list[tuple[str, Move]]) -> tuple[list[Node], Node]:
        graph, functions = self.graph, self.names.scope.functions
        first = {place: state for state, place in self.newcomers.items()}.get(source, source)
        state = f"`{self.names.layout.names[first]}`"
        rates = [move.size for name, move in exits if self.flows[name].rate is not None]
        leaving = functions["to_probability"][0](graph.sum(rates))
        per_rate = functions["ratio"][0](leaving, graph.sum(rates))
        rests = [n for n, (name, _) in enumerate(exits) if self.flows[name].probability == "rest"]
        shares = []
        for name, move in exits:
            text = self.flows[name].probability
            if text is None:
                shares.append(leaving if len(rates) == 1 else graph.mul(move.size, per_rate))
                continue
            mend = "A probability lies between 0 and 1; if this is a rate, write `rate`."
            self.checks.require(
                move.size, f"The probability of `{name}` out of {state}", mend, text.place, 0, 1
            )
            shares.append(move.size)
        place = self.flows[exits[-1][0]].place
        if len({exits[n][0] for n in rests}) > 1:
            raise InputError(
                f"Two flows take the `rest` of {state}.", "Give one of them a probability.", place
            )
        total = graph.sum(share for n, share in enumerate(shares) if n not in rests)
        listed = ", ".join(dict.fromkeys(name for name, _ in exits))
        mend = f"It cannot pass 1: lower those of {listed}, or put them in separate steps."
        self.checks.require(total, f"The sum of the probabilities of leaving {state}", mend, place, None, 1)
        # The check allows only rounding past 1, which must not leave a negative number of people.
        staying = graph.apply("max", graph.sub(graph.one, total), graph.zero)
        for n in rests:
            shares[n] = graph.zero if exits[n][0] in self._waiting else shares[n]
        taken = graph.sum(shares[n] for n in rests)
        for n in rests:
            shares[n] = graph.mul(shares[n], staying)
        return shares, graph.mul(staying, graph.apply("max", graph.sub(graph.one, taken), graph.zero))

    def _by_count(self, step: int) -> tuple[Moved, list[Node]]:
        """Those moved by counts, capped at the people who would stay, and then by `rest`; and those left."""
        graph, ratio = self.graph, self.names.scope.functions["ratio"][0]
        people = list(self._once("the shares moved in", step, self._by_share)[1])
        wanted: Moved = {}
        demand: dict[int, list[Node]] = defaultdict(list)
        for name, moves in self._in_step(step, counts=True).items():
            pools: dict[tuple[int, ...], set[int]] = defaultdict(set)
            for move in moves:
                pools[move.pool].add(move.source)
            wanted[name] = []
            for move in moves:
                pool = [people[source] for source in pools[move.pool]]
                count = (
                    graph.mul(move.size, ratio(people[move.source], graph.sum(pool)))
                    if pool[1:]
                    else move.size
                )
                wanted[name].append((move, count))
                demand[move.source].append(count)
        met = {}
        for source, counts in demand.items():
            taken = graph.apply("min", graph.sum(counts), people[source])
            met[source] = ratio(taken, graph.sum(counts))
            people[source] = graph.sub(people[source], taken)
        moved = {
            name: [(move, graph.mul(count, met[move.source])) for move, count in counts]
            for name, counts in wanted.items()
        }
        for name, moves in self._in_step(step, counts=False).items():
            if name in self._waiting:
                moved[name] = [(move, graph.mul(move.size, people[move.source])) for move in moves]
                for move, number in moved[name]:
                    people[move.source] = graph.apply(
                        "max", graph.sub(people[move.source], number), graph.zero
                    )
        return moved, people

    @cached_property
    def result(self) -> list[Node]:
        """The state after the last step; after a cycle, with time in state moved on."""
        graph, people = self.graph, list(self._before(max(self.steps, default=0) + 1))
        for states in self.clocks:
            new, old = people[self.newcomers[states[0]]], [people[state] for state in states]
            if self.marker is None:
                aged = [new, *old[:-1]]
                aged[-1] = graph.add(aged[-1], old[-1])
            else:
                aged = [graph.add(new, old[0]), *old[1:]]
            for state, node in zip(states, aged, strict=True):
                people[state] = node
        return people[: self.names.layout.states]
