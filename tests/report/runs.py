"""Runs of every shape that the report must serve, built on the made-up town whose results are known."""

import numpy as np
import xarray as xr
from results import synthetic

from tbplan.results.comparison import from_draws
from tbplan.tables.draws import Draws

AWKWARD = (
    """</script><script>document.title='ran'</script><img src=x onerror="document.title='ran'">"""
    " =1+1 a.b[0] \\ {{ 7*7 }}"
)

FLOWS = """
birth - susceptible; infection susceptible early; stabilisation early late; fast_progression early
subclinical; reactivation late subclinical; reinfection late early; clearance late cleared;
reinfection cleared early; symptom_onset subclinical clinical; regression clinical subclinical;
self_cure subclinical recovered; self_cure clinical recovered; care_seeking clinical diagnosed;
screening clinical diagnosed; screening subclinical diagnosed; lost_before_treatment diagnosed
clinical; treatment_start diagnosed treated; cure treated recovered; failure treated clinical;
relapse recovered subclinical; reinfection recovered early; preventive_therapy early protected;
preventive_therapy late protected; waning protected late; reinfection protected early; tb_death
clinical -; tb_death diagnosed -; death_on_treatment treated -; acquired_resistance treated treated;
immigration - late; immigration - early; immigration - susceptible; other_death everyone -;
emigration everyone -; ageing everyone everyone
"""
STATES = "susceptible early late cleared protected subclinical clinical diagnosed treated recovered"


def diagram():
    """Ten compartments and 35 flows."""
    flows = [[None if word == "-" else word for word in flow.split()] for flow in FLOWS.split(";")]
    return {
        "compartments": {name: {"title": name.title(), "by": ["age"]} for name in STATES.split()},
        "flows": [
            {"name": n, "title": n.replace("_", " ").capitalize(), "from": a, "to": b} for n, a, b in flows
        ],
    }


def tree(label="Sputum test"):
    def node(label, probability="", detail="", children=()):
        return {"label": label, "probability": probability, "detail": detail, "children": list(children)}

    culture = [node("Culture positive", "0.9", "Treated from day 21"), node("Missed", "0.1")]
    return node(
        label,
        children=[node("Positive", "0.6", "Treated at once"), node("Negative", "0.4", "21 days", culture)],
    )


def costing(**changes):
    words = {
        "effect_title": "Cases averted",
        "effect_unit": "case averted",
        "averted": True,
        "start": 2025,
        "end": 2035,
    }
    return synthetic.about()["economics"] | words | changes


def town(draws=200, **changes):
    return synthetic.results(synthetic.groups(draws), **{"economics": costing()} | changes)


def uncosted(**changes):
    parts = synthetic.groups()
    del parts["economics"]
    return synthetic.results(parts, economics=None, **changes)


def _one_way(economics):
    cost, effect = economics["cost"].mean("draw"), economics["effect"].mean("draw")

    def ends(values):
        return xr.DataArray(values, {"parameter": ["level", "price"], "end": ["low", "high"]})

    return xr.Dataset(
        {
            "cost": ends([[0.95, 1.05], [0.6, 1.5]]) * cost,
            "effect": ends([[0.9, 1.1], [1, 1]]) * effect,
            "setting": ends([[280, 320], [0.6, 1.5]]),
            "base_cost": cost,
            "base_effect": effect,
            "base_setting": ("parameter", [300, 1]),
        }
    )


def everything(text="Text"):
    """A run with every section, and with `text` in every place where a user's words can go."""
    about = synthetic.about(
        title=text, description=text, reference=text, warnings=[text], settings={text: text}
    )
    about["scenarios"]["screening"] |= {
        "title": text,
        "description": text,
        "interventions": [text],
        "rests_on": {"assumed": [text]},
    }
    about["scenarios"]["both"]["group"] = text
    about["outputs"]["incidence"] |= {"title": f"Incidence {text}", "unit": text, "convention": text}
    about["outputs"]["cases"]["title"] = f"Cases {text}"
    about["goals"]["halved"]["title"] = text
    about["economics"] = costing(
        effect_title=text, effect_unit=text, categories={"care": text}, groups={text: ["price"]}
    )
    figure = {
        "title": text,
        "measure": "averted",
        "output": "cases",
        "scenario": "screening",
        "source": text,
        "note": text,
    }
    about |= {
        "cascade": ["cases", "adverse_events"],
        "parameter_titles": {"level": text},
        "notes": [
            {"kind": kind, "text": text}
            for kind in ("limit", "choice", "not_reproduced", "source_error", "finding")
        ],
        "assumptions": [
            {
                "name": "level",
                "title": text,
                "value": text,
                "status": "recalled",
                "source": text,
                "literature": [100, 200],
            }
        ],
        "published": [figure | {"value": 1800, "low": 1500, "high": 2300}],
        "diagram": diagram(),
        "pathways": {"../test": {"title": text, "tree": tree(text)}},
    }
    about["diagram"]["compartments"]["early"]["title"] = about["diagram"]["flows"][1]["title"] = text
    parts = synthetic.groups()
    parts["one_way"] = _one_way(parts["economics"])
    for path, level in {
        "variants/low": 80,
        "variants/high": 310,
        "members/near": 320,
        "members/far": 400,
    }.items():
        parts |= synthetic.nest(path, synthetic.groups(100, level=level), **about)
    about["side_by_side"] = {"low": f"Low {text}", "high": "High"}
    about["ensemble"] = {"main": "own", "members": {"own": text, "near": "Near", "far": "Far"}}
    return synthetic.results(parts, **about)


def comparison(costs=(0, 30, 70, 120, 130), effects=(0, 1, 2, 3, 10), thresholds=(20,), draws=1):
    """Economics alone. The default is a textbook frontier on which only the ends survive."""
    noise = np.random.default_rng(0).normal(size=(2, draws, len(costs))) * (draws > 1)
    names = list("ABCDE"[: len(costs)])
    table = Draws(
        draws=list(map(str, range(draws))),
        scenarios=names,
        cost=costs + 10 * noise[0],
        effect=effects + noise[1],
        parameters={},
    )
    return from_draws(table, thresholds)


def cohort():
    """A Markov model with one draw, no calendar and no calibration."""
    parts = {
        name: part.isel(draw=[0])
        for name, part in synthetic.groups().items()
        if name.startswith(("outputs", "economics"))
    }
    parts = {
        name: part.assign_coords({c: part[c] - 2010 for c in ("time", "year") if c in part.coords})
        for name, part in parts.items()
    }
    time = {"start": 0, "end": 40, "cycle": 1, "scenarios_from": None, "calendar": False}
    return synthetic.results(
        parts, time=time, goals={}, calibration=None, economics=costing(start=15, end=25, thresholds=[])
    )


def alone():
    """One scenario, no targets, no costs."""
    parts = {
        name: part.sel(scenario=["baseline"])
        for name, part in synthetic.groups().items()
        if name.startswith("outputs")
    }
    scenarios = {"baseline": synthetic.about()["scenarios"]["baseline"]}
    return synthetic.results(parts, scenarios=scenarios, goals={}, calibration=None, economics=None)


SHAPES = {
    "everything": lambda: everything(AWKWARD),
    "uncosted": uncosted,
    "comparison": lambda: comparison(draws=300),
    "cohort": cohort,
    "alone": alone,
}
