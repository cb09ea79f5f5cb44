"""Check the parts of a study that only point at other parts: goals, the report, published figures."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from difflib import get_close_matches
from functools import partial
from typing import Any

import numpy as np

from tbplan.errors import InputError, Place, Problem, suggest
from tbplan.model.choices import choices
from tbplan.model.names import Names
from tbplan.model.outputs import find_series, measure, time_of
from tbplan.model.syntax import NAME
from tbplan.study.load import Study, split_variants, table_path
from tbplan.study.located import Text, place_of
from tbplan.study.schema import Published

_PROSE = ("title", "description", "source", "unit", "notes", "published", "reference")
_QUANTITIES = ("parameters", "formulas")
_NEEDS = {"parameter": "parameter", "goal_year": "goal", "category_cost": "category", "fall": "since"}


def tasks(names: Names) -> Iterator[Callable[[], Any]]:
    file = names.file
    for goal in file.goals.values():
        yield partial(_reported, names, goal.output, (goal.year, goal.since), goal.place)
    for name in (*file.report.benefits, *file.report.harms):
        yield partial(_cumulative, names, name)
    yield from (partial(_known, "output", name, file.outputs) for name in file.report.cascade)
    yield from (partial(_published, names, row) for row in file.published)
    beside = file.side_by_side.variants if file.side_by_side else []
    for variant in split_variants([*beside, *(file.ensemble.members if file.ensemble else [])]):
        yield partial(_known, "variant", variant, file.variants)
    if file.ensemble and file.ensemble.outside:
        yield partial(table_path, file.ensemble.outside)
    for group in file.economics.groups.values() if file.economics else ():
        yield from (partial(_known, "parameter", name, file.parameters) for name in group)
    yield partial(_whole, names)
    if file.budget:
        yield partial(choices, names.study)


def _known(kind: str, name: str | None, known: Iterable[Any]) -> None:
    if name is not None and name not in known:
        raise InputError(f"There is no {kind} called '{name}'.", suggest(name, known), place_of(name))


def _reported(names: Names, text: Text, years: Iterable[float | None], place: Place | None) -> None:
    output, _, series = find_series(names, text)
    times = series.times[series.times >= (names.file.time.report_from or -np.inf)]
    for year in years:
        if year is not None and not np.isclose(times, time_of(names, output, year), rtol=0, atol=1e-6).any():
            mend = "Choose a reported year, or widen `time`; a year's count needs the run to reach its end."
            raise InputError(f"`{output}` is not reported in {year:g}.", mend, place)


def _cumulative(names: Names, name: Text) -> None:
    _known("output", name, names.file.outputs)
    if measure(names, name) != "cumulative":
        raise InputError(
            f"`{name}` is not a total.", "Name an output with `measure: cumulative`.", name.place
        )


def _published(names: Names, row: Published) -> None:
    file = names.file
    of_output = row.measure in ("value", "averted", "added", "fall", "percent_averted")
    for key in ("output" if of_output else None, _NEEDS.get(row.measure)):
        if key and getattr(row, key) is None:
            raise InputError(f"A published `{row.measure}` needs `{key}`.", "Add it.", row.place)
    for name in split_variants([row.variant] if row.variant else []):
        _known("variant", name, file.variants)
    # Under a variant, rows may speak of what that variant has removed, and are then left out.
    if row.variant or names.study.variants:
        return
    _known("scenario", row.scenario, names.study.scenarios)
    _known("scenario", row.against, names.study.scenarios)
    _known("goal", row.goal, file.goals)
    if row.parameter and row.parameter.partition("[")[0] not in file.parameters:
        _known("parameter", row.parameter, file.parameters)
    if row.output:
        _reported(names, row.output, (row.time, row.since), row.place)


def _whole(names: Names) -> None:
    file, time = names.file, names.file.time
    if time.scenarios_from is not None and not names.on_boundary(time.scenarios_from):
        raise InputError(
            "`scenarios_from` falls inside a cycle.", "Give a time at which one begins.", time.place
        )
    if not any(compartment.initial for compartment in file.compartments.values()) and all(
        flow.sources for flow in file.flows.values()
    ):
        found = "Nobody is in the model, and nobody arrives."
        raise InputError(
            found, "Give a compartment an `initial` number.", place_of(names.study.raw["compartments"])
        )
    if not file.outputs and not file.economics:
        raise InputError("The study asks for nothing.", "Add `outputs`.", place_of(names.study.raw))
    if file.economics and any(threshold < 0 for threshold in file.economics.thresholds):
        raise InputError(
            "A threshold is negative.", "Give what a unit of effect is worth.", file.economics.place
        )
    for name, parameter in file.parameters.items():
        if parameter.fit and not file.targets:
            raise InputError(
                f"`{name}` has `fit`, but there are no targets.", "Add `targets`.", parameter.place
            )


def unused(study: Study) -> tuple[list[Problem], list[Problem]]:
    """Errors and warnings for what no formula names. One that is nearly an inherited name is a slip."""
    used = set(_words(study.raw))
    errors, warnings = [], []
    for name in (*study.file.parameters, *study.file.formulas):
        if name in used or name in study.inherited:
            continue
        known = (
            study.inherited if not study.variants else used & {*study.file.parameters, *study.file.formulas}
        )
        if close := get_close_matches(name, sorted(known), n=1, cutoff=0.85):
            errors.append(Problem(f"Nothing uses `{name}`.", f"Did you mean '{close[0]}'?", name.place))
        else:
            warnings.append(Problem(f"Nothing uses `{name}`.", "Use it or remove it.", name.place))
    return errors, warnings


def doubts(names: Names) -> Iterator[Problem]:
    """Warnings, once the formulas have been worked out: most are where `everyone` may not be meant."""
    yield from dict.fromkeys(names.doubts)
    yield from _only_initial(names)
    if not names.was_used("everyone"):
        return
    compartments, dims = names.file.compartments, names.layout.dims
    for name in compartments:
        if {"dead", "died", "death", "deaths"} & set(name.lower().split("_")):
            found = f"`everyone` includes `{name}`, in formulas and in the people that interventions screen."
            yield Problem(found, "To leave the dead out, give the flows into it no `to`.", name.place)
    for key, output in names.file.outputs.items():
        for dim in output.by if "everyone" in NAME.findall(output.value) else ():
            # Those who start without a stratum, as the uninfected lack a strain, belong in each total.
            lacking = [name for name in compartments if dim not in dims[name]]
            if lacking and not any(compartments[name].initial for name in lacking):
                found = (
                    f"`{lacking[0]}` is not by {dim}, so in `{key}` each {dim} has the whole of `everyone`."
                )
                yield Problem(found, f"Make it by {dim}, or name the compartments meant.", output.value.place)


def _only_initial(names: Names) -> Iterator[Problem]:
    """A scenario that sets out from the shared history is too late to change the initial numbers."""
    time, raw = names.file.time, names.study.raw
    if not names.scenario.settings or (names.branch <= time.start and not time.from_equilibrium):
        return

    settings = [(key, key.partition("[")[0].strip(), value) for key, value in names.scenario.settings]

    def reached(part: Any) -> set[str]:
        seen, waiting = set(), list(_words(part))
        while waiting:
            if (word := waiting.pop()) not in seen:
                seen.add(word)
                waiting += _words([(raw.get(section) or {}).get(word) for section in _QUANTITIES])
                waiting += _words([value for _, name, value in settings if name == word])
        return seen

    idle = reached(raw["compartments"]) & {name for _, name, _ in settings}
    if idle:
        skipped = (*_QUANTITIES, "compartments", "variants", "scenarios")
        parts = [{key: item for key, item in raw.items() if key not in skipped}]
        parts += [{**scenario, "set": None} for scenario in (raw.get("scenarios") or {}).values() if scenario]
        idle -= reached(parts)
    for key, name, _ in settings:
        if name in idle:
            found = f"`{key}` only sets initial numbers, which all scenarios share, so this does nothing."
            yield Problem(found, "Change it in a variant, or move people with a flow `at` a time.", key.place)


def _words(raw: Any) -> Iterator[str]:
    if isinstance(raw, str):
        yield from NAME.findall(raw)
    elif isinstance(raw, list):
        for item in raw:
            yield from _words(item)
    elif isinstance(raw, dict):
        for key, item in raw.items():
            if key not in _PROSE or isinstance(item, dict):
                yield from _words(item)
