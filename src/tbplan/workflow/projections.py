"""Every scenario on the same draws, a chunk at a time, as labelled arrays."""

from __future__ import annotations

import os
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np
import xarray as xr

from tbplan.engine.layout import LANES
from tbplan.errors import InputError, Problem, TbplanError
from tbplan.progress import Progress
from tbplan.workflow.projector import Category, Projection, Projector

CHUNK_NUMBERS = 12_000_000  # of results and states, at a time
MOST_ROWS = 4096
MOST_OF_MEMORY = 0.8

Values = Callable[[str], np.ndarray]  # a scenario's inputs, by draw and column


@dataclass(frozen=True)
class Projections:
    """Only the draws that every scenario solved; `rows` are their numbers."""

    rows: np.ndarray
    outputs: dict[str, xr.DataArray]
    targets: np.ndarray
    economics: xr.Dataset | None
    failed: dict[int, Problem]


def project_all(
    projector: Projector, scenarios: Sequence[str], values: Values, progress: Progress, strict: bool = True
) -> Projections:
    """If `strict`, a draw that breaks the study's own rules is an error, and so is a run with none solved."""
    comparator = projector.study.comparator
    inputs = {name: values(name) for name in scenarios}
    draws, size = len(inputs[comparator]), _chunk(projector)
    outputs = {
        name: np.empty((len(scenarios), draws, len(axes.strata), len(axes.times)))
        for name, axes in projector.axes.items()
    }
    targets = np.empty((draws, sum(len(bound.target.times) for bound in projector.targets)))
    accounts = _Accounts(projector, scenarios, draws) if projector.study.file.economics else None
    failed: dict[int, Problem] = {}
    filled = 0
    for first in range(0, draws, size):
        rows = np.arange(first, min(first + size, draws))
        chunk = {}
        for i, name in enumerate(scenarios):
            progress("Projecting", (first + len(rows) * i / len(scenarios)) / draws)
            chunk[name] = projector.project(name, inputs[name][rows])
            for row, failure in sorted(chunk[name].failures.items()):
                where = f"Scenario '{name}'" + (f", draw {first + row}" if draws > 1 else "")
                problem = replace(failure.problem, found=f"{where}: {failure.problem.found}")
                if failure.fatal and strict:
                    raise InputError([problem])
                failed.setdefault(first + row, problem)
        good = ~np.isin(rows, list(failed))
        into = slice(filled, filled + int(good.sum()))
        filled, solved = into.stop, slice(None) if good.all() else good
        for i, name in enumerate(scenarios):
            for output, array in chunk[name].outputs.items():
                outputs[output][i, into] = array[solved]
        targets[into] = chunk[comparator].targets[solved]
        if accounts:
            accounts.add(chunk, solved, into)
    progress("Projecting", 1.0)
    if strict and not filled:
        opening = (
            f"None of the {draws:,} draws could be solved." if draws > 1 else "The model cannot be solved."
        )
        raise TbplanError(f"{opening} {failed[0]}")

    kept = np.delete(np.arange(draws), list(failed))
    labels = {"scenario": list(scenarios), "draw": kept}
    arrays = {
        name: xr.DataArray(outputs[name][:, :filled], labels | {"stratum": axes.strata, "time": axes.times})
        for name, axes in projector.axes.items()
    }
    return Projections(kept, arrays, targets[:filled], accounts.dataset(kept) if accounts else None, failed)


def refuse_if_too_large(projector: Projector, scenarios: Sequence[str], draws: int) -> None:
    """Results are held in memory; the system would end a run that outgrew it without a word."""
    try:
        memory = os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE")
    except (AttributeError, ValueError, OSError):
        return  # Windows raises MemoryError instead
    size = 8 * draws * len(scenarios) * _numbers(projector)
    if size > MOST_OF_MEMORY * memory > 0:
        raise InputError(
            f"The results of {draws:,} draws would take {size / 1e9:,.1f} GB, and this computer has "
            f"{memory / 1e9:,.1f} GB of memory.",
            "Ask for fewer draws or scenarios, drop outputs or their `by`, or raise `report_from`.",
        )


def dropped(projections: Projections, fate: str) -> list[str]:
    """A warning about the draws that failed, if any did."""
    failed = projections.failed
    if not failed:
        return []
    draws = len(failed) + len(projections.rows)
    return [
        f"{len(failed):,} of {draws:,} draws could not be solved, and {fate} in every scenario. "
        f"The first: {failed[min(failed)]}"
    ]


def _numbers(projector: Projector) -> int:
    """How many are kept for one draw of one scenario."""
    years = len(projector.ledger(None).years) if projector.study.file.economics else 0
    return sum(len(axes.strata) * len(axes.times) for axes in projector.axes.values()) + 4 * years


def _chunk(projector: Projector) -> int:
    """Fixed by the study, not by the workers or scenarios chosen, so that sums come out the same."""
    numbers = _numbers(projector) * len(projector.study.scenarios) + projector.model(None).states
    return int(np.clip(CHUNK_NUMBERS // numbers // (4 * LANES) * 4 * LANES, 4 * LANES, MOST_ROWS))


def category_names(projector: Projector, scenarios: Sequence[str]) -> dict[Category, str]:
    """A name for each category. Where both parties pay in one, the patients' part gets a name of its own."""
    found = dict.fromkeys(category for name in scenarios for category in projector.ledger(name).costs)
    return {
        (name, payer): f"{name} (patient)"
        if payer == "patient" and (name, "health_system") in found
        else str(name)
        for name, payer in found
    }


class _Accounts:
    """Costs and effects, gathered chunk by chunk."""

    def __init__(self, projector: Projector, scenarios: Sequence[str], draws: int) -> None:
        self.projector, self.scenarios = projector, list(scenarios)
        self.book = projector.ledger(projector.study.comparator)
        self.names = category_names(projector, scenarios)
        years = len(self.book.edges) - 1
        self.yearly = {
            f"{prefix}yearly_{what}": np.empty((draws, len(scenarios), years))
            for what in ("cost", "effect")
            for prefix in ("discounted_", "")
        }
        self.by_category = np.zeros((draws, len(scenarios), len(self.names)))
        self.summed = np.zeros((len(scenarios), len(self.names), years))

    def add(self, chunk: Mapping[str, Projection], solved: np.ndarray | slice, into: slice) -> None:
        columns = {category: j for j, category in enumerate(self.names)}
        for i, name in enumerate(self.scenarios):
            own = chunk[name]
            for whole, part in zip(
                self.yearly.values(), (*(own.cost or ()), *(own.effect or ())), strict=True
            ):
                whole[into, i] = part[solved]
            for category, amounts in own.categories.items():
                self.by_category[into, i, columns[category]] = amounts.discounted[solved].sum(axis=1)
                self.summed[i, columns[category]] += amounts.undiscounted[solved].sum(axis=0)
        if self.book.averted:
            comparator = self.scenarios.index(self.projector.study.comparator)
            for name in ("discounted_yearly_effect", "yearly_effect"):
                self.yearly[name][into] -= self.yearly[name][into, [comparator]]

    def dataset(self, rows: np.ndarray) -> xr.Dataset:
        kept, each = len(rows), ("draw", "scenario")
        variables: dict[str, tuple] = {
            what: (each, self.yearly[f"discounted_yearly_{what}"][:kept].sum(axis=2))
            for what in ("cost", "effect")
        }
        variables |= {name: ((*each, "year"), array[:kept]) for name, array in self.yearly.items()}
        variables["cost_by_category"] = ((*each, "category"), self.by_category[:kept])
        variables["mean_yearly_cost"] = (("scenario", "category", "year"), self.summed / max(kept, 1))
        labels = {
            "draw": rows,
            "scenario": self.scenarios,
            "year": np.asarray(self.book.edges[:-1], float),
            "category": np.array(list(self.names.values()), str),
            "perspective": ("category", np.array([payer for _, payer in self.names], str)),
            "counted": ("category", np.array([self.projector.counts(name) for name in self.names], bool)),
        }
        return xr.Dataset(variables, labels)
