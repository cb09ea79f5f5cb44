"""Made-up runs whose summaries are known: incidence falls at a steady rate that each scenario adds to."""

import json

import numpy as np
import xarray as xr
from scipy import stats

from tbplan.results.results import Results

EXTRA_DECLINE = {"baseline": 0.0, "screening": 0.05, "treatment": 0.02, "both": 0.2}
YEARLY_PRICE = {"baseline": 0.0, "screening": 6e5, "treatment": 7e5, "both": 3e6}
TIMES = np.arange(2010.0, 2051.0)
YEARS = np.arange(2025, 2035)


def about(**changes):
    scenarios = {
        name: {"title": name.title(), "description": "", "group": "", "interventions": [], "rests_on": {}}
        for name in EXTRA_DECLINE
    }
    outputs = {
        name: {"title": name.title(), "unit": unit, "convention": "", "cumulative": not show, "show": show}
        for name, unit, show in [
            ("incidence", "per 100,000 a year", True),
            ("cases", "people", False),
            ("adverse_events", "people", False),
        ]
    }
    goal = {"output": "incidence", "stratum": "", "year": None, "fall": None, "since": None, "below": None}
    return {
        "name": "town",
        "title": "Screening a town",
        "time": {"start": 2010, "end": 2050, "cycle": None, "scenarios_from": 2025, "calendar": True},
        "comparator": "baseline",
        "scenarios": scenarios,
        "outputs": outputs,
        "benefits": ["cases"],
        "harms": ["adverse_events"],
        "goals": {
            "halved": goal | {"title": "Halved by 2035", "year": 2035, "fall": 0.5, "since": 2015},
            "rare": goal | {"title": "Below 10 per 100,000", "below": 10},
        },
        "economics": {
            "currency": "USD",
            "effect": "cases",
            "thresholds": [20000, 5000],
            "categories": {"programme": "The programme"},
            "groups": {"Epidemic": ["level", "decline"]},
        },
        "calibration": {"method": "surrogate", "converged": True, "at_bound": {"level": "upper"}},
        "warnings": [],
        "parameter_titles": {"level": "Incidence in 2010"},
        "published": [],
    } | changes


def output(values, scenarios=tuple(EXTRA_DECLINE), times=TIMES, strata=("",)):
    """An output group from (scenario, draw, stratum, time) values."""
    coords = {"scenario": list(scenarios), "stratum": list(strata), "time": np.asarray(times, float)}
    return xr.Dataset({"value": (("scenario", "draw", "stratum", "time"), np.asarray(values, float))}, coords)


def groups(draws=200, seed=0, level=300.0):
    rng = np.random.default_rng(seed)
    posterior = {"level": rng.normal(level, 10, (4, 250)), "decline": rng.normal(0.02, 0.003, (4, 250))}
    start, decline = (np.resize(chains.ravel(), draws) for chains in posterior.values())
    price, unused = rng.gamma(25, 1 / 25, draws), rng.uniform(size=draws)
    extra = np.array(list(EXTRA_DECLINE.values()))[:, None, None]
    running = np.maximum(TIMES - 2025, 0)
    incidence = start[:, None] * np.exp(-decline[:, None] * (TIMES - 2010) - extra * running)
    cases = np.cumsum(incidence * (running > 0), axis=-1)
    harms = np.broadcast_to(100 * extra * running * price[:, None], cases.shape)

    yearly = incidence[:, :, np.searchsorted(TIMES, YEARS)].transpose(1, 0, 2)
    programme = price[:, None, None] * np.array(list(YEARLY_PRICE.values()))[:, None] + 0 * yearly
    spent = np.stack([programme, 2000 * yearly, 300 * yearly], axis=2)
    cost, averted, discount = spent[:, :, :2].sum(axis=2), yearly[:, :1] - yearly, 1.03 ** -(YEARS - 2025.0)
    by_year, total = ("draw", "scenario", "year"), ("draw", "scenario")
    economics = xr.Dataset(
        {
            "cost": (total, cost @ discount),
            "effect": (total, averted @ discount),
            "cost_by_category": ((*total, "category"), spent @ discount),
            "yearly_cost": (by_year, cost),
            "yearly_effect": (by_year, averted),
            "discounted_yearly_cost": (by_year, cost * discount),
            "discounted_yearly_effect": (by_year, averted * discount),
            "mean_yearly_cost": (("scenario", "category", "year"), spent.mean(axis=0)),
        },
        {
            "scenario": list(EXTRA_DECLINE),
            "year": YEARS,
            "category": ["programme", "care", "lost_income"],
            "perspective": ("category", ["health_system", "health_system", "patient"]),
            "counted": ("category", [True, True, False]),
        },
    )
    levels = np.linspace(0.005, 0.995, 199)
    priors = [stats.uniform(200, 200), stats.norm(0.02, 0.01), stats.gamma(25, scale=1 / 25), stats.uniform()]
    parameters = xr.Dataset(
        {
            "value": (("draw", "parameter"), np.column_stack([start, decline, price, unused])),
            "r_hat": ("parameter", [1.001, 1.002, np.nan, np.nan]),
            "ess_bulk": ("parameter", [980, 1010, np.nan, np.nan]),
            "prior_quantile": (("parameter", "level"), [prior.ppf(levels) for prior in priors]),
        },
        {
            "parameter": ["level", "decline", "price", "unused"],
            "role": ("parameter", ["calibrated", "calibrated", "sampled", "sampled"]),
            "level": levels,
        },
    )
    observations = {
        "target": ["incidence"] * 3,
        "output": ["incidence"] * 3,
        "stratum": [""] * 3,
        "time": [2010.0, 2015.0, 2020.0],
        "observed": [300.0, 200.0, 250.0],
        "low": [270, 190, np.nan],
        "high": [330, 210, np.nan],
        "role": ["required", "optional", ""],
    }
    targets = xr.Dataset(
        {"modelled": (("draw", "observation"), incidence[0][:, [0, 5, 10]])},
        {name: ("observation", values) for name, values in observations.items()},
    )
    strata = ("", "age=0-4", "age=adult")
    return {
        "posterior": xr.Dataset({name: (("chain", "draw"), chains) for name, chains in posterior.items()}),
        "parameters": parameters,
        "outputs/incidence": output(incidence[:, :, None] * [[1], [0.4], [1.2]], strata=strata),
        "outputs/cases": output(cases[:, :, None]),
        "outputs/adverse_events": output(harms[:, :, None]),
        "targets": targets,
        "economics": economics,
    }


def nest(path, parts, **changes):
    """The groups of a variant or member, under `path`."""
    root = xr.Dataset(attrs={"format": 1, "about": json.dumps(about(**changes))})
    return {path or "/": root} | {f"{path}/{name}": part for name, part in parts.items()}


def results(parts=None, **changes):
    tree = xr.DataTree.from_dict(nest("", groups() if parts is None else parts, **changes))
    return Results(tree, {"format": 1, "seed": 0}, {"study.yaml": b"title: A town\n", "data/a.csv": b"x\n"})
