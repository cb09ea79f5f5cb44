"""Find every problem in a study without running it."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import Any

import numpy as np

from tbplan.engine.graph import INPUT, STATE
from tbplan.errors import InputError, Place, Problem, suggest
from tbplan.model import pathways, references, rewards
from tbplan.model.accruals import Discounting
from tbplan.model.checks import SLACK
from tbplan.model.inputs import check_followers, inputs_of
from tbplan.model.likeness import Likeness
from tbplan.model.model import Model
from tbplan.model.outputs import output_series
from tbplan.model.query import describe_time
from tbplan.model.scenario import added, dates, undated
from tbplan.model.scope import located
from tbplan.model.switches import HAIR
from tbplan.model.syntax import parse
from tbplan.model.targets import bind_target
from tbplan.study.load import Study
from tbplan.study.located import place_of

Task = Callable[[], Any]


def check_study(
    study: Study, scenarios: Sequence[str] | None = None, variants: bool = False
) -> list[Problem]:
    """Raise one error that lists every problem; else return the warnings."""
    for name in scenarios or ():
        if name not in study.scenarios:
            found = f"There is no scenario called '{name}'."
            raise InputError(found, suggest(name, study.scenarios), Place(f"--scenario {name}"))
    problems = list(study.problems)
    doubts: list[Problem] = []
    likeness = Likeness()
    chosen = dict.fromkeys([study.file.comparator or study.comparator, *(scenarios or study.scenarios)])
    for number, name in enumerate(chosen):
        models: list[Model] = []
        problems += _attempt([partial(lambda found, name: found.append(Model(study, name)), models, name)])
        for model in models:
            found_here = _attempt(_parts(model, whole=number == 0)) or _attempt(
                [partial(_bounds, model), partial(check_followers, model, name)]
            )
            if number == 0:
                found_here += _attempt(references.tasks(model))
            problems += found_here
            if not problems:
                doubts += [doubt for doubt in references.doubts(model) if doubt not in doubts]
                doubts += likeness.doubts(model, name)
    misspelt, warnings = references.unused(study)
    problems += misspelt
    if variants and not problems:
        for name in study.file.variants:
            task = partial(lambda name: check_study(study.with_variants([name]), scenarios), name)
            problems += [
                Problem(f"With the variant `{name}`: {p.found}", p.mend, p.place) for p in _attempt([task])
            ]
    if problems:
        fallback = place_of(study.raw)
        placed = InputError(problems).at(fallback).problems
        raise InputError(
            sorted(placed, key=lambda p: (p.place.file, p.place.line or 0) if p.place else ("", 0))
        )
    return warnings + doubts


def check_scenario(model: Model) -> None:
    """For a scenario added to a study that has been checked."""
    if problems := _attempt(_parts(model, whole=False)):
        raise InputError(problems)


def _attempt(tasks: Iterator[Task] | list[Task]) -> list[Problem]:
    problems = []
    for task in tasks:
        try:
            task()
        except InputError as error:
            problems += error.problems
    return problems


def _parts(model: Model, whole: bool) -> Iterator[Task]:
    """One task for each thing that can be wrong by itself. What no scenario alters is checked once."""
    file = model.file
    for name in model.quantities if whole else model.changes.settings:
        yield partial(_quantity, model, name)
    for programme in model.programmes:
        for name in programme.use.arguments:
            if not programme.names_a_target(name):
                yield partial(programme.scope.value, name)
        yield partial(_timing, model, programme)
    yield partial(_history, model)
    yield from (partial(model.initial_of, name) for name in file.compartments)
    yield from (partial(model.flows.route, name) for name in model.flows.entries)
    yield from (partial(output_series, model, name) for name in file.outputs)
    if whole:
        yield from (partial(inputs_of, model, name) for name in file.parameters)
        yield from (partial(bind_target, model, key) for key in file.targets)
        yield from (partial(pathways.amounts, model, name) for name in file.pathways)
        for name in file.tests:
            yield from (
                partial(model.field, name, key) for key in ("sensitivity", "specificity", "delay", "cost")
            )
    if file.economics:
        for section in ("costs", "qalys", "dalys") if whole else ():
            for item in rewards.items(model, section):
                yield partial(rewards.accrual, model, item, Discounting(model))
        yield partial(rewards.ledger, model)
    yield lambda: model.flows.cycle.result if file.time.cycle else None
    yield lambda: [group.result for group in model.flows.instants.values()]


def _quantity(model: Model, name: str) -> None:
    with located(model.quantities[name].place):
        if model.is_table(name):
            model.look_up(name, model.algebra.constant(0))
        elif pathways.stands_for(model, name):
            model.field(name, "cost")
        else:
            model.value(name)


def _timing(model: Model, programme: Any) -> None:
    with located(programme.use.place):
        programme.strength  # noqa: B018
    if programme.use in added(model.study, model.scenario) and model.file.time.scenarios_from is not None:
        mend = (
            f"Scenarios share their history up to {model.branch:g}: start later, or lower `scenarios_from`."
        )
        model.checks.require(programme.start, "The start", mend, programme.use.start.place, model.branch)


def _history(model: Model) -> None:
    """A scenario must not rewrite the past that the others share, or that the model was fitted to."""
    time, scenario = model.file.time, model.scenario
    if time.scenarios_from is None:
        _needs_no_branch(model)
    for use in scenario.removed:
        if model.branch > time.start and model.scope.number(use.start, "`start`") < model.branch:
            found = f"A scenario is `without` this, but it starts before scenarios part, in {model.branch:g}."
            raise InputError(found, "Lower `scenarios_from`.", use.start.place)


def _needs_no_branch(model: Model) -> None:
    """Without `scenarios_from`, what has no date applies from the start of the run, which may be long ago."""
    file, time, scenario = model.file, model.file.time, model.scenario
    mend = "Say from when scenarios apply: add `scenarios_from` to `time`."
    starts = [model.graph.value(p.start) for p in model.programmes if p.use in added(model.study, scenario)]
    late = not time.cycle and starts and time.start not in starts
    for name in undated(scenario):
        if file.targets and not time.from_equilibrium and not (time.cycle and name in dict(scenario.costs)):
            found = f"`{name}` would apply from {time.start:g}, in the years that are fitted to data."
            raise InputError(found, mend, name.place)
        if late:
            found = f"`{name}` would apply from {time.start:g}, before the scenario's interventions."
            raise InputError(found, mend, name.place)
    if file.economics and file.economics.start is None and not time.cycle:
        for date in dates(model.study):
            if isinstance(date, str) and parse(str(date)).kind != "number":
                found = f"With a `start` that is a formula, costs would be discounted to {time.start:g}."
                raise InputError(found, mend, date.place)


def _bounds(model: Model) -> None:
    """Bounds on what depends on time alone, at the study's own values. The rest are watched while solving."""
    graph, time = model.graph, model.file.time
    checks = [
        check for check in model.checks.watched.values() if not graph.needs[check.value] & (STATE | INPUT)
    ]
    roots = [check.value for check in checks]
    if time.cycle:
        times = np.round(np.arange(round((time.end - time.start) / time.cycle)) * time.cycle + time.start, 9)
    else:
        with located(time.place):
            stops, _ = model.switches.stops(roots, time.start, time.end)
        times = np.union1d(np.linspace(time.start, time.end, 200, endpoint=False), stops)
    given = {graph.time: times, graph.phase: times + (0 if time.cycle else HAIR)}
    problems: dict[Place | None, Problem] = {}
    for check, values in zip(checks, graph.evaluate(roots, given), strict=True):
        bad = np.flatnonzero(~(check.sign * (values - check.limit) <= SLACK) | ~np.isfinite(values))
        if len(bad):
            problems.setdefault(
                check.place, check.problem(values[bad[0]], describe_time(model, times[bad[0]]))
            )
    if problems:
        raise InputError(problems.values())
