"""One study or variant, from its fit to its tree of draws."""

from __future__ import annotations

import json
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import xarray as xr

from tbplan.engine.workers import Workers
from tbplan.model.inputs import inputs
from tbplan.progress import Progress
from tbplan.results.record import FORMAT
from tbplan.study.load import Study
from tbplan.workflow.about import describe
from tbplan.workflow.calibrations import Calibrations
from tbplan.workflow.one_way import one_way
from tbplan.workflow.projections import Projections, dropped, project_all, refuse_if_too_large
from tbplan.workflow.projector import Projector
from tbplan.workflow.record import Timings
from tbplan.workflow.uncertainty import Uncertainty

LEVELS = np.arange(0.5, 100) / 100  # of the prior quantiles that are stored


@dataclass
class Outcome:
    """`groups` are the parts of results.nc by path."""

    about: dict[str, Any]
    groups: dict[str, xr.Dataset]
    draws: int

    def under(self, path: str) -> dict[str, xr.Dataset]:
        root = xr.Dataset(attrs={"format": FORMAT, "about": json.dumps(self.about)})
        return {path or "/": root} | {f"{path}/{name}": group for name, group in self.groups.items()}


class Analysis:
    """A checked study, ready to be fitted and projected for `scenarios`."""

    def __init__(
        self, study: Study, scenarios: Sequence[str], draws: int, workers: Workers, with_one_way: bool
    ) -> None:
        self.study, self.scenarios, self.draws = study, list(scenarios), draws
        self.inputs = inputs(study)
        self.with_one_way = with_one_way and study.file.economics is not None and len(scenarios) > 1
        # Inputs with a range are columns even with no one-way analysis, whose absence must change no number.
        costed = study.file.economics is not None
        columns = [name for name, one in self.inputs.items() if one.uncertain or (one.range and costed)]
        since = study.file.time.report_from
        self.projector = Projector(study, columns, workers, since=since, with_targets=True)
        if any(one.prior for one in self.inputs.values()):
            refuse_if_too_large(self.projector, scenarios, draws)

    def run(self, seed: int, calibrations: Calibrations, progress: Progress, timings: Timings) -> Outcome:
        with timings.of("fitting"):
            uncertainty = Uncertainty(self.projector, self.inputs, seed, calibrations, progress)
            values = uncertainty.draws(self.draws)
        with timings.of("projection"):
            projections = project_all(
                self.projector, self.scenarios, lambda name: uncertainty.for_scenario(values, name), progress
            )
        warnings = [
            *uncertainty.warnings,
            *uncertainty.misses(projections.targets),
            *dropped(projections, "are left out"),
        ]
        groups = {
            "posterior": _posterior(uncertainty, values[projections.rows]),
            "parameters": _parameters(uncertainty, values, projections.rows),
            **{
                f"outputs/{name}": array.to_dataset(name="value")
                for name, array in projections.outputs.items()
            },
            "targets": self._targets(projections),
            "economics": projections.economics,
        }
        calibration = uncertainty.summary()
        if self.with_one_way:
            with timings.of("one_way"):
                groups["one_way"], unsolved = one_way(uncertainty, self.scenarios)
            warnings += unsolved
        about = describe(self.projector, self.scenarios, self.inputs) | {
            "calibration": calibration,
            "paired": not uncertainty.unpaired,
            "warnings": warnings,
        }
        present = {name: group for name, group in groups.items() if group is not None}
        return Outcome(about, present, len(projections.rows))

    def _targets(self, projections: Projections) -> xr.Dataset | None:
        bound = self.projector.targets
        if not bound:
            return None
        sizes = [len(one.target.times) for one in bound]
        labels = [(one.target.name, one.output, one.stratum, one.role or "") for one in bound]
        columns = dict(
            zip(("target", "output", "stratum", "role"), np.repeat(labels, sizes, axis=0).T, strict=True)
        )
        columns["time"] = np.concatenate([one.target.times for one in bound])
        limits = np.hstack([one.target.limits() for one in bound])
        columns |= zip(("observed", "low", "high"), limits, strict=True)
        variables: dict[str, tuple] = {name: ("observation", column) for name, column in columns.items()}
        variables["modelled"] = (("draw", "observation"), projections.targets)
        return xr.Dataset(variables, {"draw": projections.rows})


def _posterior(uncertainty: Uncertainty, values: np.ndarray) -> xr.Dataset | None:
    """The chains; with none, the draws projected as one chain."""
    if uncertainty.posterior:
        names, chains = uncertainty.posterior.names, uncertainty.posterior.values
    else:
        names = list(uncertainty.roles)
        chains = values[None, :, uncertainty.positions(names)]
    if not names:
        return None
    # netCDF takes a slash to separate groups.
    variables = {name.replace("/", "|"): (("chain", "draw"), chains[..., i]) for i, name in enumerate(names)}
    return xr.Dataset(variables, {"chain": range(len(chains)), "draw": range(chains.shape[1])})


def _parameters(uncertainty: Uncertainty, values: np.ndarray, rows: np.ndarray) -> xr.Dataset:
    names, posterior = list(uncertainty.roles), uncertainty.posterior
    r_hat, ess = np.full((2, len(names)), np.nan)
    if posterior:
        calibrated = [names.index(name) for name in posterior.names]
        r_hat[calibrated], ess[calibrated] = posterior.r_hat, posterior.ess_bulk
    quantiles = np.full((len(names), len(LEVELS)), np.nan)
    for name, prior in uncertainty.priors.items():
        quantiles[names.index(name)] = prior.ppf(LEVELS)
    variables = {
        "value": (("draw", "parameter"), values[rows][:, uncertainty.positions(names)]),
        "r_hat": ("parameter", r_hat),
        "ess_bulk": ("parameter", ess),
        "prior_quantile": (("parameter", "level"), quantiles),
    }
    roles = ("parameter", np.array(list(uncertainty.roles.values()), str))
    return xr.Dataset(
        variables, {"draw": rows, "parameter": np.array(names, str), "role": roles, "level": LEVELS}
    )
