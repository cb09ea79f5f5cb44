"""Counts, jumps and campaigns in continuous time, against closed forms."""

from math import exp, log

import numpy as np
import pandas as pd
import pytest
from pytest import approx

TWO = """
compartments: {a: {initial: 1000}, b: {}}
outputs:
  a: a
  b: b
  moved: sum(move)
  in_all: {value: sum(move), measure: cumulative}
"""
LONG = "time: {start: 1900, end: 2050}"


def test_a_flow_is_counted_over_the_calendar_year(solve):
    run = solve("time: {start: 0, end: 3}", TWO, "flows: {move: {from: a, to: b, rate: 2}}")
    assert run("moved", 0) == approx(864.66, abs=0.03)
    assert run("moved").sum() == approx(run("in_all", 3)) == approx(1000 - run("a", 3))


def test_each_measure(solve):
    run = solve("""
        time: {start: 0, end: 4, tolerance: 1e-8}
        compartments: {a: {initial: 1000}}
        flows: {leave: {from: a, rate: 0.5}}
        outputs:
          per_person: sum(leave) / sum(a)
          now: {value: sum(leave), measure: instant}
          middle: {value: sum(leave), measure: mid_year}
          lately: {value: sum(leave), measure: trailing, window: 0.5}
          since: {value: sum(leave), measure: cumulative, since: 1.5}
          lived: person_years(a)
          decline: log(middle(time - 1) / middle(time + 1)) / 2
          relative: {value: middle / middle(0), measure: mid_year}
    """)
    assert run("per_person", 1) == approx((exp(-0.5) - exp(-1)) / exp(-0.75))
    assert run("now", 1) == approx(500 * exp(-0.5))
    assert run("middle", 1.5) == approx(500 * exp(-0.75))
    assert run("lately", 1) == approx(2000 * (exp(-0.25) - exp(-0.5)))
    assert run("since", 3) == approx(1000 * (exp(-0.75) - exp(-1.5)))
    assert run("lived", 0) == approx(2000 * (1 - exp(-0.5)))
    assert run("decline", 1) == approx(0.5)
    assert run("relative", 2.5) == approx(exp(-1))


@pytest.mark.parametrize(
    "rate",
    [
        "10 * (2026.3 <= time < 2026.4)",
        "10 if time > 2026.3 and not time > 2026.4 else 0",
        "window",
        "window(time - 7)",
        "10 * (abs(time - 2026.35) < 0.05)",
        "100 * (time % 50 < 0.01) * (1990 < time < 2010)",
    ],
)
def test_a_short_window_in_a_long_run_is_not_missed(solve, rate):
    window = "parameters: {window: {over_time: {1900: 0, 2026.3: 10, 2026.4: 0}, interpolation: step}}"
    run = solve(LONG, TWO, window, f'flows: {{move: {{from: a, to: b, rate: "{rate}"}}}}')
    assert run("b", 2050) == approx(632.12, abs=0.05)


def test_a_window_may_move_with_the_draw(solve):
    flow = 'flows: {move: {from: a, to: b, rate: "10 * (begins < time < begins + 0.1)"}}'
    table = pd.DataFrame({"begins": [1950.21, 2026.3, 2049.95]})
    run = solve(LONG, TWO, "parameters: {begins: 2000}", flow, parameters=table)
    reached = run.simulation.arrays["b"].sel(time=2050).to_numpy().ravel()
    assert reached == approx([632.12, 632.12, 1000 * (1 - exp(-0.5))], abs=0.05)


@pytest.mark.parametrize("at", [1900, 1975.25, 2050])
def test_an_instant_transfer_moves_exactly_its_share(solve, at):
    run = solve(LONG, TWO, f"flows: {{move: {{from: a, to: b, probability: 0.8, at: {at}}}}}")
    assert run("b", 2050) == run("in_all", 2050) == 800
    assert run("moved").sum() == (800 if at < 2050 else 0)


@pytest.mark.parametrize("rate", [50, 1000])
def test_fast_drains_stay_finite_and_positive(solve, rate):
    run = solve("time: {start: 0, end: 100}", TWO, f"flows: {{move: {{from: a, to: b, rate: {rate}}}}}")
    assert (run("a") >= 0).all() and (run("moved") >= 0).all()
    assert run("b", 100) == approx(1000)


def test_rates_of_a_thousand_a_year(solve):
    flows = "flows: {move: {from: a, to: b, rate: 1000}, back: {from: b, to: a, rate: 250}}"
    run = solve("time: {start: 0, end: 2, report_every: 0.001}", TWO, flows)
    assert run("a", 0.001) == approx(200 + 800 * exp(-1.25), rel=1e-4)
    assert run("moved", 1) == approx(200_000, rel=1e-4)


def test_a_count_is_capped_at_its_source(solve):
    run = solve("time: {start: 0, end: 5}", TWO, "flows: {move: {from: a, to: b, count: 400}}")
    assert run("moved") == approx([400, 400, 200, 0, 0], abs=0.01)


def test_slope_keeps_a_population_on_its_path(solve):
    run = solve("""
        time: {start: 0, end: 20}
        compartments: {a: {initial: 100}}
        parameters: {path: {over_time: {0: 100, 5: 200, 15: 150}}}
        flows: {net: {from: a, rate: -slope(path) / path, signed: true}}
        outputs: {a: a}
    """)
    assert run("a") == approx(np.interp(range(21), [0, 5, 15], [100, 200, 150]), rel=1e-4)


def test_start_from_equilibrium(solve):
    run = solve("""
        time: {start: 2000, end: 2005, from_equilibrium: true}
        compartments: {a: {initial: 1}}
        parameters: {arrivals: 50}
        flows: {come: {to: a, count: arrivals}, go: {from: a, rate: 0.1}}
        outputs: {a: a, growth: a / at_start(a)}
        scenarios: {baseline: {}, more: {set: {arrivals: 2 * arrivals}}}
    """)
    assert run("a") == approx(500, rel=1e-6)
    assert run("growth", 2005, scenario="more") == approx(2 - exp(-0.5), rel=1e-4)


SCREENING = """
flows: {move: {from: a, to: b, rate: push}}
parameters: {push: 0}
intervention_types:
  campaign: {campaign: true, arguments: {rate: {min: 0}}, changes: {move: {add: rate}}}
  double: {changes: {push: {multiply: 2}}}
  raise: {arguments: {to: {}, share: 1}, changes: {push: {towards: to, share: share}}}
  plus: {changes: {push: {add: 0.01}}}
"""


@pytest.mark.parametrize(
    ("uses", "exposure"),
    [
        ("{campaign: {start: 2026, rate: 0.1}}", 0.1),
        ("{campaign: {start: 2026.5, duration: 0.25, rate: 0.1}}", 0.025),
        ("{campaign: {start: 2026, every: 5, rate: 0.1}}", 0.5),
        ("{campaign: {start: 2026, every: 5, end: 2036, rate: 0.1}}", 0.2),
        ("{campaign: {start: 2026, end: 2030, rate: 0.1}}", 0.4),
        ("{raise: {start: 2040, scale_up: 4, to: 0.1}}", 0.8),
        ("{plus: {start: 2040}}, {double: {start: 2040}}, {raise: {start: 2040, to: 0.1, share: 0.5}}", 1.1),
    ],
)
def test_timing_and_combining_of_interventions(solve, uses, exposure):
    run = solve(LONG, TWO, SCREENING, f"scenarios: {{baseline: {{}}, act: {{interventions: [{uses}]}}}}")
    assert -log(run("a", 2050, scenario="act") / 1000) == approx(exposure, rel=1e-4)
    assert run("a", 2026, scenario="act") == run("a", 2050, scenario="baseline") == 1000


def test_moving_the_end_or_adding_a_scenario_leaves_the_past_alone(solve):
    model = """
        parameters: {push: 0.02}
        flows: {move: {from: a, to: b, rate: push * (1 + b / 100)}}
        scenarios: {baseline: {}, faster: {set: {push: 0.1}}}
    """
    short, long = (
        solve(f"time: {{start: 2000, end: {end}, scenarios_from: 2026}}", TWO, model) for end in (2035, 2050)
    )
    assert long("a", scenario="faster")[:36] == approx(short("a", scenario="faster"), rel=1e-12)
    assert long("moved", scenario="faster")[:26] == approx(long("moved", scenario="baseline")[:26], rel=1e-9)
    assert long("moved", 2026, scenario="faster") > 3 * long("moved", 2026, scenario="baseline")
