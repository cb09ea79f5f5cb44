"""The numbers in a study that can differ from draw to draw."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np

from tbplan.calibration.priors import Prior, parse_prior
from tbplan.errors import InputError, Place
from tbplan.model.arrays import Array, Dims
from tbplan.model.names import Names
from tbplan.model.pathways import stands_for
from tbplan.model.quantities import by_label, quantity_value
from tbplan.model.scope import located
from tbplan.model.syntax import NAME
from tbplan.study.load import Study
from tbplan.study.located import place_of
from tbplan.study.structure import Parameter


@dataclass(frozen=True)
class Input:
    name: str  # `beta`, or `beta[adult]` for one stratum
    parameter: str
    title: str
    value: float
    prior: Prior | None
    fit: tuple[float, float] | None
    range: tuple[float, float] | None
    paired: bool
    place: Place | None

    @property
    def uncertain(self) -> bool:
        return self.prior is not None or self.fit is not None


def inputs(study: Study) -> dict[str, Input]:
    """Every cell of a parameter that is a plain number."""
    names = Names(study, None, ())
    return {item.name: item for name in study.file.parameters for item in inputs_of(names, name)}


def inputs_of(names: Names, name: Any) -> list[Input]:
    parameter, strata = names.file.parameters[name], names.algebra.strata
    varies = parameter.given("prior", "fit", "range")
    array = None if names.is_table(name) or stands_for(names, name) else names.written(name)
    if array is None or any(names.graph.value(node) is None for node in array.flat()):
        if varies:
            mend = "Multiply it by another parameter that is one number, and make that uncertain."
            raise InputError(
                f"`{name}` has a `{varies[0]}`, but is not a plain number.", mend, parameter.place
            )
        return []
    by = strata.named(parameter.by, matrix=True)
    fixed = [strata.choose(labels.split(","), array.dims, name) for labels in parameter.exceptions]
    found = []
    for cell in np.ndindex(array.nodes.shape):
        at = dict(zip(array.dims, cell, strict=True))
        free = not any(all(at[dim] in choice[dim] for dim in choice) for choice in fixed)
        text = _prior_text(names, name, parameter.prior, by, at) if free else None
        found.append(_input(names, name, parameter, array, cell, text, free))
    return found


def check_followers(fixed: Names, scenario: str) -> None:
    """An input is given its own numbers, so one that is written as a formula no longer follows its terms.

    `fixed` is the scenario at the study's own values.
    """
    study, parameters = fixed.study, fixed.file.parameters
    varied = [name for name, entry in parameters.items() if entry.given("prior", "fit", "range")]
    followers = [name for name in varied if _has_names(parameters[name].value)]
    if not followers:
        return
    history = Names(study, None, ())
    cells = {
        one.name: one for name in varied for one in inputs_of(history, name) if one.uncertain or one.range
    }
    drawn = Names(study, scenario, list(cells))
    for name in followers:
        settings = fixed.changes.settings.get(name, ())
        if any(not labels and name not in NAME.findall(str(value)) for labels, value in settings):
            continue  # the scenario gives it a value outright
        values = [quantity_value(names.scope, name, parameters[name]) for names in (fixed, drawn)]
        written = history.written(name)
        for cell in np.ndindex(written.nodes.shape):
            if one := cells.get(history.algebra.strata.cell_name(name, written.dims, cell)):
                # Beside a prior or a fit, the value is only where to start.
                names, value = (fixed, values[0]) if one.uncertain else (drawn, values[1])
                if value.dims != written.dims or names.graph.value(int(value.nodes[cell])) != one.value:
                    key = parameters[name].given("prior", "fit", "range")[0]
                    raise InputError(
                        f"With its own `{key}`, `{one.name}` would not follow changes in its formula.",
                        f"Multiply the formula by a new parameter, and give that the `{key}`.",
                        one.place,
                    )


def _has_names(value: Any) -> bool:
    if isinstance(value, dict):
        return any(map(_has_names, value.values()))
    return isinstance(value, str) and bool(NAME.search(value))


def _prior_text(names: Names, name: str, prior: Any, by: Dims, at: dict[str, int]) -> str | None:
    for dim in by:
        if isinstance(prior, dict):
            prior = by_label(names.algebra.strata, name, dim, prior, whole=False)[at[dim]]
    if isinstance(prior, dict | list):
        mend = 'Write it as text, in quotes: "uniform(4, 14)".'
        raise InputError(f"The prior of `{name}` is a list or mapping.", mend, place_of(prior))
    return prior


def _input(
    names: Names,
    name: str,
    parameter: Parameter,
    array: Array,
    cell: tuple[int, ...],
    prior: str | None,
    free: bool,
) -> Input:
    value = names.graph.data[int(array.nodes[cell])]
    full = names.algebra.strata.cell_name(name, array.dims, cell)
    labels = full.partition("[")[2].removesuffix("]").replace(",", ", ").replace("_", " ")
    title = parameter.title or name.replace("_", " ").capitalize()
    with located(place_of(prior)):
        parsed = None if prior is None else parse_prior(str(prior), value)
    if parameter.fit and free and not parameter.fit[0] <= value <= parameter.fit[1]:
        raise InputError(
            f"`{full}` starts at {value:g}, outside `fit`.", "Widen the bounds.", parameter.place
        )
    return Input(
        name=full,
        parameter=str(name),
        title=f"{title} ({labels})" if labels else title,
        value=value,
        prior=parsed,
        fit=parameter.fit if free else None,
        range=parameter.range if free else None,
        paired=parameter.paired,
        place=parameter.place,
    )
