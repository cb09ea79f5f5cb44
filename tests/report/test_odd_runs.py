"""Runs at the edges still get a report, with no undefined value printed."""

import re

import numpy as np
import pytest
from report import runs
from results import synthetic

from tbplan.report.page import write_report


def only(*names):
    parts = {
        path: part.sel(scenario=list(names)) if "scenario" in part.dims else part
        for path, part in synthetic.groups(50).items()
    }
    return parts, {"scenarios": {name: synthetic.about()["scenarios"][name] for name in names}}


def filled(value):
    parts = synthetic.groups(50)
    for path in parts:
        if path.startswith("outputs"):
            parts[path] = parts[path] * 0 + value
    parts["targets"]["modelled"] = parts["targets"]["modelled"] * 0 + value
    return parts, {"cascade": ["incidence", "cases"]}


def no_totals():
    parts = synthetic.groups(50)
    parts["outputs/incidence"] = parts["outputs/incidence"].drop_sel(stratum="")
    return parts, {}


def one_time():
    parts = synthetic.groups(50)
    return {
        path: part.isel(time=[-1]) if path.startswith("outputs") else part for path, part in parts.items()
    }, {}


def identical():
    parts = synthetic.groups(50)
    for path, part in parts.items():
        if "scenario" in part.dims:
            parts[path] = part.isel(scenario=[0] * 4).assign_coords(scenario=part["scenario"])
    return parts, {}


def every_member_misses():
    parts = synthetic.groups(50, level=500) | synthetic.nest("members/b", synthetic.groups(50, level=600))
    return parts, {"ensemble": {"main": "a", "members": {"a": "A", "b": "B"}}}


def variant_with_fewer_scenarios(costed):
    fewer, about = only("baseline", "both")
    parts = synthetic.groups(50)
    if not costed:
        del parts["economics"], fewer["economics"]
    changes = {} if costed else {"economics": None}
    return parts | synthetic.nest("variants/v", fewer, **about, **changes), changes


def open_ended_targets():
    parts = synthetic.groups(50)
    parts["targets"]["observed"][:] = np.nan
    parts["targets"]["low"][:] = [-np.inf, 290, np.nan]
    parts["targets"]["high"][:] = [330, np.inf, 100]
    return parts, {}


ODD = {
    "comparator alone": lambda: only("baseline"),
    "one alternative": lambda: only("baseline", "both"),
    "all zero": lambda: filled(0),
    "all undefined": lambda: filled(np.nan),
    "strata with no total": no_totals,
    "one time": one_time,
    "identical scenarios": identical,
    "every member misses": every_member_misses,
    "costed variant": lambda: variant_with_fewer_scenarios(True),
    "uncosted variant": lambda: variant_with_fewer_scenarios(False),
    "open-ended targets": open_ended_targets,
}


@pytest.mark.slow
@pytest.mark.parametrize("name", ODD)
def test_an_odd_run_is_reported(name, tmp_path):
    parts, about = ODD[name]()
    results = synthetic.results(parts, **{"economics": runs.costing()} | about)
    write_report(results, tmp_path / "report.html")
    body = (
        (tmp_path / "report.html").read_text(encoding="utf-8").partition("<main")[2].partition("</main>")[0]
    )
    assert "<h2>Findings</h2>" in body
    assert re.findall(r".{0,40}(?:\bnan\b|\bNone\b|\binf\b|&lt;NA|\w –[ .%]\w?).{0,20}", body) == []
