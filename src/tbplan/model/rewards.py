"""Costs and health effects, year by year."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterator
from contextlib import nullcontext
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from tbplan.errors import InputError, Problem, suggest
from tbplan.model.accruals import Discounting, horizon
from tbplan.model.arrays import Array
from tbplan.model.interventions import Programme
from tbplan.model.names import Names
from tbplan.model.outputs import Periods, Reader
from tbplan.model.scenario import added
from tbplan.model.scope import located
from tbplan.model.series import Accrual, Leaf, Period, Series
from tbplan.study.schema import Cost, Economics, Health, Reward

_COUNTING = {
    "start": "People are counted, and amounts discounted, at the start of each cycle.",
    "end": "People are counted, and amounts discounted, at the end of each cycle.",
    "half": "Half-cycle correction: each cycle takes the mean of the discounted counts at its start and end.",
}
_DISCOUNTING = {
    "continuous": "Discounting is continuous.",
    "start": "Each year's amounts are discounted as at its start.",
    "end": "Each year's amounts are discounted as at its end.",
}


class Stream(NamedTuple):
    discounted: Series
    undiscounted: Series


class Item(NamedTuple):
    name: str
    reward: Reward
    programme: Programme | None = None
    of_scenario: bool = False


@dataclass
class Ledger:
    edges: np.ndarray
    costs: dict[tuple[str, str], Stream]  # by category and perspective
    effect: Stream
    averted: bool  # less of the effect is better
    conventions: list[str]

    @property
    def years(self) -> np.ndarray:
        return self.edges[:-1]


def items(names: Names, section: str) -> Iterator[Item]:
    yield from (Item(name, reward) for name, reward in getattr(names.file, section).items())
    if section == "costs":
        yield from (Item(name, cost, of_scenario=True) for name, cost in names.scenario.costs)
    for programme in names.programmes:
        yield from (
            Item(name, reward, programme) for name, reward in getattr(programme.type, section).items()
        )


def ledger(names: Names, by_programme: bool = False) -> Ledger:
    """`by_programme` groups costs by the intervention that brings them, under "" if none does."""
    return names.once("the economics" + " by programme" * by_programme, lambda: _ledger(names, by_programme))


def _ledger(names: Names, by_programme: bool) -> Ledger:
    start, end = horizon(names)
    economics, graph = names.file.economics, names.graph
    assert economics is not None
    years = np.arange(math.floor(start + 1e-9) + 1, end - 1e-9)
    edges = np.array([start, *years[names.on_boundary(years)], end])

    def periods(times: np.ndarray) -> Period:
        ends = edges[np.searchsorted(edges, times + 1e-9)]
        return Period(times, ends, ends == end)

    def stream(listed: list[Item], of: str) -> Stream:
        series = []
        for discounting in (Discounting(names, of), Discounting(names)):
            parts = [accrual(names, item, discounting) for item in listed]
            total = Accrual(graph.sum(part.amount for part in parts), sum((part.lumps for part in parts), ()))
            series.append(Series.of(Leaf(total, periods), edges[:-1]))
        return Stream(*series)

    grouped: dict[tuple[str, str], list[Item]] = defaultdict(list)
    for item in items(names, "costs"):
        assert isinstance(item.reward, Cost)
        default = item.programme.use.type if item.programme else item.name
        category = str(item.reward.category or default)
        if by_programme:
            category = item.programme.use.label if item.programme else ""
        grouped[category, item.reward.perspective].append(item)
    if economics.effect in ("qalys", "dalys") and (listed := list(items(names, economics.effect))):
        _check_health(names, economics)
        effect, averted = stream(listed, "effects"), economics.effect == "dalys"
    else:
        effect, averted = _of_output(names, economics, periods, edges[:-1]), economics.better == "less"
    names.doubts += _left_out(names, economics, start)
    costs = {key: stream(listed, "costs") for key, listed in grouped.items()}
    return Ledger(edges, costs, effect, averted, _conventions(names, economics, start))


def _check_health(names: Names, economics: Economics) -> None:
    name = economics.effect
    if economics.better == ("more" if name == "dalys" else "less"):
        raise InputError(f"`better: {economics.better}` is not true of {name}.", "Remove it.", name.place)
    if name in names.file.outputs and not getattr(names.file, name):
        found = f"The effect is the output `{name}`, to which an intervention's `{name}` cannot be added."
        raise InputError(found, f"Write the study's own under `{name}` too.", name.place)


def _left_out(names: Names, economics: Economics, start: float) -> Iterator[Problem]:
    """Warnings where a scenario would get its benefits without its costs or harms."""
    brought = added(names.study, names.scenario)
    for item in items(names, "costs"):
        use = item.programme.use if item.programme else None
        if not (item.of_scenario or use in brought):
            continue
        first = names.graph.value(item.programme.start) if item.programme else None
        times = item.reward.at or ([] if first is None else [max(first, names.file.time.start)])
        if any(time < start for time in times):
            what = f"`{use.label}`" if use else f"`{item.name}`"
            found = f"What {what} costs before {start:g} is not counted, though its later effects are."
            yield Problem(found, "Give `economics` an earlier `start`.", (use or item.reward).place)
    other = {"qalys": "dalys", "dalys": "qalys"}.get(economics.effect)
    for programme in names.programmes if other else ():
        if getattr(programme.type, str(other)) and not getattr(programme.type, economics.effect):
            found = f"The `{other}` of `{programme.use.type}` are not counted in {economics.effect}."
            yield Problem(found, f"Give it `{economics.effect}` too.", programme.use.place)


def accrual(names: Names, item: Item, discounting: Discounting) -> Accrual:
    reward, programme, algebra = item.reward, item.programme, names.algebra
    scope = programme.scope if programme else names.scope
    with programme.blame() if programme else nullcontext(), located(reward.place):
        basis = scope.evaluate(reward.state or reward.flow or "1")
        if reward.state is not None and basis.of_flows:
            raise InputError(
                f"The `state` of `{item.name}` holds a flow.", "Write `flow` for an amount per event."
            )
        if reward.flow is not None and not basis.of_flows and names.file.time.cycle:
            mend = "Write `state` for people in a state."
            if programme:
                mend = "Its costs are for continuous time. In a Markov model, write your own flows and costs."
            raise InputError(f"The `flow` of `{item.name}` holds no flow.", mend)
        if reward.flow is not None and str(reward.flow).partition("[")[0] in (*names.layout.dims, "everyone"):
            raise InputError(f"`{reward.flow}` is a state, not a flow.", "Write `state`.", reward.flow.place)
        amount = _amount(names, item, scope.evaluate(reward.amount), discounting)
        if amount.of_flows and names.file.time.cycle:
            found = f"The `amount` of `{item.name}` holds a flow, which is counted by cycle and not by year."
            raise InputError(found, "Name it in `flow`, and give the amount for each event.")
        if extra := [dim for dim in amount.dims if dim not in basis.dims]:
            found = f"The amount of `{item.name}` is by {extra[0]}, but what it is paid on is not."
            raise InputError(
                found, "Choose one label with [...], or add it up with sum(...).", reward.amount.place
            )
        if reward.flow is not None:
            if programme and programme.owns(reward.flow):
                apart = set(programme.strength.dims) <= set(basis.dims)
                basis = programme.scaled(basis, reward.flow, None if apart else programme.timing)
            return Accrual(discounting.of_events(algebra.total(algebra.mul(basis, amount)).node))
        if not reward.at:
            if (
                reward.state is None
                and amount.unit.people > 0
                and names.file.time.counting in ("end", "half")
            ):
                found = f"People in the `amount` of `{item.name}` are counted at the start of each cycle."
                names.doubts.append(Problem(found, "Name them in `state`.", reward.amount.place))
            return Accrual(discounting.of_time(basis, amount).node)
        markers = {group.marker for group in names.flows.instants.values()}
        if not markers.isdisjoint(names.graph.below(amount.flat())):
            found = f"The lump sum `{item.name}` is paid before the flow in its `amount` has moved anybody."
            raise InputError(
                found, "Remove `at`, name the flow in `flow`, and give the amount for each event."
            )
        brought = programme is not None and programme.use in added(names.study, names.scenario)
        for instant in reward.at:
            names.check_instant(instant, item.of_scenario or brought)
        if programme and reward.state is not None:
            chosen = algebra.strata.choose(programme.use.where)
            basis = algebra.mul(basis, algebra.within({d: chosen[d] for d in chosen if d in basis.dims}))
        lump = names.graph.mul(
            algebra.total(algebra.mul(basis, amount)).node, discounting.factor(names.graph.time)
        )
        return Accrual(names.graph.zero, tuple((instant, lump) for instant in reward.at))


def _amount(names: Names, item: Item, amount: Array, discounting: Discounting) -> Array:
    reward, programme, algebra = item.reward, item.programme, names.algebra
    if isinstance(reward, Cost):
        mend = "A cost cannot be negative; for money saved, add `saving: true`."
        place = programme.use.place if programme else reward.amount.place
        names.checks.require_each(amount, f"The cost `{item.name}`", mend, place)
        amount = algebra.mul(amount, algebra.constant(-1 if reward.saving else 1))
    if isinstance(reward, Health) and reward.lasting is not None:
        years = (programme.scope if programme else names.scope).evaluate(reward.lasting)
        names.checks.require_each(
            years, f"`lasting` of `{item.name}`", "It cannot be negative.", reward.lasting.place
        )
        amount = algebra.mul(amount, algebra.each(discounting.lasting, years))
    if item.of_scenario:
        return names.from_branch(amount, algebra.constant(0))
    # What is paid on an intervention's own flows is scaled through them.
    if programme is None or reward.at or (reward.flow and programme.owns(reward.flow)):
        return amount
    return programme.scaled(
        amount, reward.amount, None if reward.given("state", "flow") else programme.timing
    )


def _of_output(names: Names, economics: Economics, periods: Periods, years: np.ndarray) -> Stream:
    name, outputs = economics.effect, names.file.outputs
    if name not in outputs:
        mend = f"Add `{name}`." if name in ("qalys", "dalys") else suggest(name, ["qalys", "dalys", *outputs])
        raise InputError(f"The study has no '{name}' to use as the effect.", mend, name.place)
    if economics.better is None:
        raise InputError(
            f"Is more or less of `{name}` better?", "Add `better: less` or `better: more`.", name.place
        )
    found = []
    for discounting in (Discounting(names, "effects"), Discounting(names)):
        reader = Reader(names, ())
        reader.counted, reader.discounting = periods, discounting
        array = reader.read(name, "cumulative")
        series = None if array.dims else reader.series(array.node, years)
        if series is None or not _adds_up(series):
            mend = "Use an output that is a sum(...) of flows, or person_years(...)."
            raise InputError(f"`{name}` does not add up over the years.", mend, name.place)
        found.append(series)
    return Stream(*found)


def _adds_up(series: Series) -> bool:
    trial = {node: np.array([1, 2]) * (n + 1.0) for n, node in enumerate(series.leaves)}
    single, double = np.broadcast_to(series.graph.evaluate([series.root], trial)[0], 2)
    return all(isinstance(leaf.of, Accrual) for leaf in series.leaves.values()) and math.isclose(
        2 * single, double
    )


def _conventions(names: Names, economics: Economics, start: float) -> list[str]:
    def rate(schedule: Any) -> str:
        if isinstance(schedule, dict):
            return ", then ".join(f"{rate(text)} from year {years}" for years, text in schedule.items())
        value = names.graph.value(names.scope.evaluate(schedule).node)
        return "an uncertain rate" if value is None else f"{100 * value:g}% a year"

    costs, effects = rate(economics.discount.costs), rate(economics.discount.effects)
    rates = f"Costs and effects are discounted at {costs}"
    if costs != effects:
        rates = f"Costs are discounted at {costs} and effects at {effects}"
    counting = names.file.time.counting
    rule = _COUNTING[counting] if counting else _DISCOUNTING[economics.discounting or "continuous"]
    return [f"{rates}, to {'year ' * (start < 1000)}{start:g}.", rule]
