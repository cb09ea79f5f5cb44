"""`tbplan optimise`: the best use of a budget, or the least money that reaches an aim."""

from __future__ import annotations

import json
import math
from collections.abc import Iterator, Sequence
from functools import partial
from numbers import Real
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd
import xarray as xr

from tbplan.economics.allocation import Plan, Room, Score, Search, Years
from tbplan.engine.workers import Workers
from tbplan.errors import InputError, Place
from tbplan.model.choices import choices
from tbplan.model.interventions import TIMING_TITLES, title_of
from tbplan.model.scenario import branch_time
from tbplan.progress import Progress, silent
from tbplan.results.results import Results
from tbplan.results.store import open_results
from tbplan.study import limits
from tbplan.workflow.objectives import Gain, objective_of
from tbplan.workflow.options import FilePath, whole_number
from tbplan.workflow.plans import Outcome, Plans
from tbplan.workflow.publish import claimed, publish
from tbplan.workflow.stored import reopened

if TYPE_CHECKING:
    from distributed import Client

MOST_TESTED = 2000  # draws


def optimise(
    results: Results | FilePath,
    budgets: float | Sequence[float] = (),
    out: FilePath | None = None,
    *,
    objective: str | None = None,
    yearly: bool = False,
    reach: float | None = None,
    draws: int = 64,
    seed: int = 1,
    workers: int | None = None,
    scheduler: str | Client | None = None,
    progress: Progress = silent,
) -> Results:
    """Choose the values marked under the study's `budget`, and return the results with that added.

    A budget limits the expected undiscounted cost above the comparator's, in all or, if `yearly`, in each
    year. `objective` is the study's effect, a cumulative output to avert, or a goal whose chance to raise.
    `reach` asks for the least money that takes it to that level. The search uses at most `draws` of the
    stored draws and never more than half; the others test its answer. See the tables `budgets` and
    `allocation`. They are written to `out`, by default the folder of the results.
    """
    amounts = _amounts(budgets, reach)
    draws, seed = whole_number(draws, "--draws", 1, limits.DRAWS), whole_number(seed, "--seed", 0, 2**63 - 1)
    opened = results if isinstance(results, Results) else open_results(results)
    with reopened(opened) as stored, Workers(workers, scheduler) as pool:
        choices(stored.study)
        aim = objective_of(opened.about, objective, branch_time(stored.study))
        if aim.is_chance and reach is not None and not 0 < reach <= 1:
            raise InputError(f"{reach:g} is not a chance.", "Write 0.8 for 80%.", Place("--reach"))
        used = min(draws, max(1, len(stored.values) // 2))
        with claimed(opened.folder if out is None else out) as folder:
            searched = Plans(stored, slice(used), aim, pool)
            found = _search(searched, amounts, reach, yearly, seed, progress)
            progress("Testing the plans", 0)
            unseen = stored.values[used : used + MOST_TESTED]
            tested = searched.on(unseen) if len(unseen) else searched
            facts = {
                "objective": aim.title,
                "is_chance": aim.is_chance,
                "yearly": yearly,
                "plan": searched.plan,
                "search_draws": used,
                "test_draws": len(unseen),
            }
            joined = _joined(opened, facts, *_tables(tested, found, yearly))
            progress("Testing the plans", 1)
            if folder:
                publish(joined, folder, progress)
    return joined


def _amounts(budgets: float | Sequence[float], reach: float | None) -> list[float]:
    given: Any = [budgets] if isinstance(budgets, Real | str) else list(budgets)  # type: ignore[arg-type]
    for option, amount in [*(("--budget", amount) for amount in given), ("--reach", reach or 0)]:
        if not isinstance(amount, Real) or not 0 <= float(amount) < math.inf:
            raise InputError(f"{amount!r} is not possible here.", "Give a number from 0 up.", Place(option))
    if not given and reach is None:
        raise InputError("There is nothing to optimise.", "Give --budget X, or --reach X.")
    return sorted(set(map(float, given)))


def _limited(spending: np.ndarray, yearly: bool) -> np.ndarray:
    """What a budget limits, along the last axis."""
    return spending if yearly else spending.sum(axis=-1, keepdims=True)


def _search(
    plans: Plans, amounts: list[float], reach: float | None, yearly: bool, seed: int, progress: Progress
) -> list[tuple[float | None, float | None, Plan]]:
    """Each budget or aim, with its plan."""
    aim = plans.objective

    def evaluate(years: Years, levels: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        outcome = plans.solve(years, levels)
        return outcome.gain, outcome.spending.mean(axis=1)

    def left(budget: float, plan: Plan) -> np.ndarray:
        return budget - _limited(plan.spending, yearly)

    score: Score = lambda plan: aim.score(plan.gain)  # noqa: E731
    thrift: Score = lambda plan: -float(_limited(plan.spending, yearly).max())  # noqa: E731
    anything: Room = lambda plan: np.empty(0)  # noqa: E731
    search = Search(evaluate, len(plans.smooth), [choice.years for choice in plans.whole], seed)
    for done, budget in enumerate(amounts):
        progress("Searching", done / (len(amounts) + (reach is not None)))
        if -thrift(search.best(score, partial(left, budget))) > budget:
            least = -thrift(search.best(thrift, anything))
            if least > budget:
                raise InputError(
                    f"The cheapest plan costs {least:,.0f}{' in its dearest year' * yearly}.",
                    "Raise the budget, or lower the bounds under `budget`.",
                    Place(f"--budget {budget:.15g}"),
                )
            search.best(score, partial(left, budget))
    reached = []
    if reach is not None:
        most = search.best(lambda plan: aim.beyond(plan.gain, reach), anything)
        if aim.beyond(most.gain, reach) < 0:
            found = f"No plan within the bounds reaches this; the most is {aim.value(most.gain):,.6g}."
            raise InputError(found, "Lower the aim, or widen the bounds.", Place(f"--reach {reach:.15g}"))
        reached = [search.best(thrift, lambda plan: np.array([aim.beyond(plan.gain, reach)]))]
    progress("Searching", 1)
    # Among the plans tried, the chance itself decides, and its smooth stand-in only breaks ties.
    final: Score = (lambda plan: aim.value(plan.gain) + 1e-9 * score(plan)) if aim.is_chance else score
    bought = [(budget, None, search.best_known(final, partial(left, budget))) for budget in amounts]
    return [*bought, *((None, reach, plan) for plan in reached)]


def _interval(name: str, values: np.ndarray) -> dict[str, float]:
    low, high = np.quantile(values, [0.025, 0.975])
    return {name: float(values.mean()), f"{name}_q2.5": low, f"{name}_q97.5": high}


def _summary(aim: Gain, outcome: Outcome, current: Outcome, yearly: bool) -> dict[str, float]:
    [gain], [now] = outcome.gain, current.gain
    by_year = _limited(outcome.spending[0], yearly)
    spending = _interval("spending", by_year[:, by_year.mean(axis=0).argmax()])
    better = {"chance_better": float((gain - now > 1e-6 * np.abs(now)).mean())}
    if aim.is_chance:
        return spending | better | {"gain": aim.value(gain), "over_current": aim.value(gain) - aim.value(now)}
    return spending | better | _interval("gain", gain) | _interval("over_current", gain - now)


def _tables(
    plans: Plans, found: list[tuple[float | None, float | None, Plan]], yearly: bool
) -> tuple[pd.DataFrame, pd.DataFrame]:
    current = plans.as_written()
    rows: list[dict[str, Any]] = [
        {"plan": 0, "kind": "current", **_summary(plans.objective, current, current, yearly)}
    ]
    parts = list(_allocation(plans, 0, None, current))
    for number, (budget, reach, plan) in enumerate(found, 1):
        outcome = plans.solve(plan.years, plan.levels[None])
        planned = float(_limited(plan.spending, yearly).max())
        limit = planned if budget is None else budget
        rows.append(
            {
                "plan": number,
                "kind": "budget" if reach is None else "reach",
                "budget": limit,
                "aim": np.nan if reach is None else reach,
                "planned_spending": planned,
                "surplus": limit - planned,
                "chance_overspending": float(
                    (_limited(outcome.spending[0], yearly) > limit).any(axis=1).mean()
                ),
                **_summary(plans.objective, outcome, current, yearly),
            }
        )
        parts += _allocation(plans, number, plan, outcome)
    return pd.DataFrame(rows), pd.DataFrame(parts)


def _allocation(plans: Plans, number: int, plan: Plan | None, outcome: Outcome) -> Iterator[dict[str, Any]]:
    """A row for each choice, with the whole spending of its programme; then what no programme pays itself."""
    chosen = [*plan.years, *plans.settings(plan.levels)] if plan else plans.written_values()
    values = dict(zip((*plans.whole, *plans.smooth), chosen, strict=True))
    blank = {"plan": number, "argument": "", "argument_title": "", "value": np.nan}
    for use in {use.label: use for use in plans.uses}.values():
        kind = plans.study.file.intervention_types[use.type]
        title = title_of(use, kind)
        row = blank | {
            "programme": use.label,
            "title": title,
            "spending": outcome.by_programme[use.label].mean(),
        }
        own = [choice for choice in plans.choices if choice.programme == use.label]
        titles = {str(name): item.title or name for name, item in kind.arguments.items()} | TIMING_TITLES
        yield from [
            row
            | {"argument": c.argument, "argument_title": str(titles[c.argument]), "value": float(values[c])}
            for c in own
        ] or [row]
    others = outcome.spending.sum(axis=2).mean() - sum(own.mean() for own in outcome.by_programme.values())
    yield blank | {"programme": "", "title": "Other costs and savings", "spending": others}


def _joined(
    results: Results, facts: dict[str, Any], budgets: pd.DataFrame, allocation: pd.DataFrame
) -> Results:
    tree = results.tree.copy()
    for name, table in (("budgets", budgets), ("allocation", allocation)):
        columns = {str(column): ("row", np.array(table[column].tolist())) for column in table}
        tree[name] = xr.DataTree(xr.Dataset(columns))
    tree.attrs = {**tree.attrs, "about": json.dumps(results.about | {"optimisation": facts})}
    return Results(tree, results.run | {"remarks": []}, results.study_files)
