"""Markov models against textbooks, and the conventions of counting and discounting."""

from math import exp, log

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import tbplan

RULES = ["start", "end", "half"]
LIFE = """
qalys: {life: {state: alive, amount: 1}}
outputs: {alive: alive}
"""


def clock(end, counting="start", cycle=1):
    return f"time: {{start: 0, end: {end}, cycle: {cycle}, counting: {counting}}}"


def cohort(people, leaving):
    return f"compartments: {{alive: {{initial: {people}}}}}\nflows: {{die: {{from: alive, {leaving}}}}}"


def economics(discount=0, more=""):
    return f"economics: {{currency: GBP, effect: qalys, discount: {discount}{more}}}"


@pytest.mark.parametrize("rule", RULES)
def test_what_no_counting_rule_may_change(solve, rule):
    once = "costs: {once: {state: alive, at: 0, amount: 4}}"
    run = solve(clock(5, rule), cohort(1000, "probability: 0.1"), LIFE, once, economics(0.03))
    assert (run.total("cost"), run("alive", 1)) == approx((4000, 900))
    assert solve(clock(10, rule), cohort(1, "probability: 0"), LIFE, economics()).total("effect") == approx(
        10
    )


@pytest.mark.parametrize(("rule", "lived"), [("start", 10), ("end", 5), ("half", 7.5)])
def test_counting_rules(solve, rule, lived):
    assert solve(clock(1, rule), cohort(10, "probability: 0.5"), LIFE, economics()).total("effect") == lived


@pytest.mark.parametrize(
    ("time", "more", "worth"),
    [
        (clock(10, "start"), "", 878.61),
        (clock(10, "end"), "", 853.02),
        (clock(10, "half", "1/12"), "", 865.75),
        ("time: {start: 0, end: 10}", "", 865.75),
        ("time: {start: 2020, end: 2030}", ", discounting: start", 878.61),
        ("time: {start: 2020, end: 2030}", ", discounting: end", 853.02),
    ],
)
def test_a_hundred_a_year_for_ten_years(solve, time, more, worth):
    run = solve(time, cohort(1, "rate: 0"), LIFE, "costs: {staff: {amount: 100}}", economics(0.03, more))
    assert run.total("cost") == approx(worth, abs=0.006)


def test_a_discount_schedule(solve):
    cost = "costs: {late: {at: 40, amount: 1}}"
    run = solve(
        "time: {start: 0, end: 50}", cohort(1, "rate: 0"), LIFE, cost, economics("{0: 0.035, 30: 0.03}")
    )
    assert run.total("cost") == approx(0.2651, abs=5e-5)


def test_years_of_life_lost_are_discounted_past_the_horizon(solve):
    lost = "qalys: {death: {flow: die, amount: -1, lasting: 20}}\noutputs: {alive: alive}"
    run = solve("time: {start: 0, end: 5}", cohort(1, "probability: 1, at: 2"), lost, economics(0.03))
    assert run.total("effect") == approx(-(1.03**-2 - 1.03**-22) / log(1.03))


def test_rates_become_probabilities_and_compete(solve):
    assert solve(clock(1), cohort(1, "rate: 2"), LIFE, economics())("alive", 1) == approx(
        1 - 0.8647, abs=1e-4
    )
    run = solve(
        clock(1, cycle=0.5),
        """
        compartments: {a: {initial: 1}, b: {}}
        flows: {one: {from: a, to: b, rate: 3}, two: {from: a, rate: 1}}
        outputs: {b: b}
    """,
    )
    assert run("b", 0.5) == approx(0.75 * (1 - exp(-2)))


def exits(*probabilities):
    flows = ", ".join(f"exit_{n}: {{from: well, probability: {p}}}" for n, p in enumerate(probabilities))
    return f"compartments: {{well: {{initial: 1}}}}\nflows: {{{flows}}}\noutputs: {{well: well}}"


def test_exits_may_sum_to_one_but_not_past_it(solve):
    assert solve(clock(1), exits(*[0.1] * 10))("well", 1) == approx(0, abs=1e-12)
    with pytest.raises(tbplan.InputError, match=r"probability of `exit_0` out of `well` is 2\."):
        solve(clock(1), exits(2))
    with pytest.raises(tbplan.InputError, match=r"leaving `well` is 1.1\."):
        solve(clock(1), exits(0.7, 0.4))


def test_one_bad_draw_is_reported_with_state_cycle_and_draw(solve):
    draws = pd.DataFrame({"rise": [0.01] * 20 + [0.2, 0.01]})
    with pytest.raises(tbplan.InputError, match=r"draw 20: .*leaving `well` is 1.1 in cycle 2"):
        solve(clock(9), exits(0.7, "rise * cycle"), "parameters: {rise: 0.01}", parameters=draws)


def test_steps_rest_and_capped_counts(solve):
    run = solve(
        clock(2),
        """
        compartments: {s: {initial: 100}, e: {initial: 50}, a: {}, l: {}}
        flows:
          progress: {from: e, to: a, probability: 0.4}
          settle: {from: e, to: l, probability: rest}
          secondary: {from: s, to: e, count: 3 * progress, step: 2}
          birth: {to: s, count: 0.1 * everyone, step: 3}
        outputs: {s: s, e: e, l: l, secondary: secondary}
    """,
    )
    assert run("secondary") == approx([60, 55])
    assert (run("s", 2), run("e", 2), run("l", 2)) == approx((16.5, 55, 66))


def test_time_in_state_and_life_tables(solve):
    run = solve(
        clock(8),
        """
        compartments: {well: {initial: 1}, sick: {time_in_state: 4}}
        parameters: {life_table: {table: {60: 0.01, 65: 0.05}, interpolation: step}}
        flows:
          onset: {from: well, to: sick, probability: 0.2}
          die_sick: {from: sick, probability: 0.1 + 0.1 * time_in_state}
          die: {from: everyone, probability: life_table(62 + time), step: 2}
        outputs: {sick: sick}
    """,
    )
    well, sick = 1.0, np.zeros(9)
    for cycle in range(8):
        staying = sick * (0.9 - 0.1 * np.minimum(np.arange(9), 3))
        survive = 0.99 if cycle < 3 else 0.95
        well, sick = 0.8 * well * survive, np.r_[0.2 * well, staying[:-1]] * survive
        assert run("sick", cycle + 1) == approx(sick.sum())


def test_hiv_therapy_of_briggs_claxton_and_sculpher(solve):
    run = solve(
        clock(20, "end"),
        """
        compartments: {a: {initial: 1}, b: {}, c: {}}
        parameters: {combined: 0}
        formulas: {dosed: combined * (cycle < 2), risk: 0.509 if dosed else 1}
        flows:
          ab: {from: a, to: b, probability: risk * 350 / 1734}
          ac: {from: a, to: c, probability: risk * 116 / 1734}
          ad: {from: a, probability: risk * 17 / 1734}
          bc: {from: b, to: c, probability: risk * 512 / 1258}
          bd: {from: b, probability: risk * 15 / 1258}
          cd: {from: c, probability: risk * 437 / 1749}
        costs:
          care: {state: 2756 * a + 3052 * b + 9007 * c, amount: 1}
          drugs: {state: everyone, amount: 2278 + 2086.5 * dosed}
        outputs: {life_years: person_years(everyone)}
        economics: {currency: GBP, effect: life_years, better: more, discount: {costs: 0.06, effects: 0}}
        scenarios: {mono: {}, combination: {set: {combined: 1}}}
    """,
    )
    table = run.simulation.economics.set_index("scenario")
    assert table.loc[["mono", "combination"], "cost"].tolist() == approx(
        [44663.4535637, 50601.6513312], abs=1e-7
    )
    assert table.loc[["mono", "combination"], "effect"].tolist() == approx([7.9912066, 8.9373889], abs=1e-7)
    assert table.loc["combination", "icer"] == approx(6275.95560, abs=1e-5)


SICK_SICKER = """
compartments: {h: {initial: 1}, s1: {}, s2: {}}
parameters: {a: 0, b: 0}
flows:
  h_dies: {from: h, rate: 0.002}
  s1_dies: {from: s1, rate: 0.006}
  s2_dies: {from: s2, rate: 0.02}
  onset: {from: h, to: s1, probability: to_probability(0.15), step: 2}
  recovery: {from: s1, to: h, probability: to_probability(0.5), step: 2}
  worsening: {from: s1, to: s2, probability: to_probability(0.105 * (0.6 if b else 1)), step: 2}
formulas:
  cost: 2000 * h + 4000 * s1 + 15000 * s2 + (12000 * a + 13000 * b) * (s1 + s2)
  utility: h + (0.95 if a else 0.75) * s1 + 0.5 * s2
costs: {all: {state: cost, amount: 1}}
qalys: {all: {state: utility, amount: 1}}
outputs: {h: h, s1: s1, s2: s2, yearly_cost: cost, yearly_utility: utility}
scenarios: {standard: {}, with_a: {set: {a: 1}}, with_b: {set: {b: 1}}, both: {includes: [with_a, with_b]}}
"""
STRATEGIES = ["standard", "with_a", "with_b", "both"]


@pytest.mark.parametrize(
    ("rule", "costs", "qalys"),
    [
        ("half", [152262.29, 285676.92, 259991.52, 379955.45], [21.03815, 21.82884, 22.51120, 23.46685]),
        ("start", [152983.17, 286168.21, 260492.06, 380234.80], [21.52182, 22.31213, 22.98979, 23.94472]),
        ("end", [151541.41, 285185.64, 259490.97, 379676.10], [20.55449, 21.34554, 22.03261, 22.98897]),
    ],
)
def test_sick_sicker_under_the_usual_rules(solve, rule, costs, qalys):
    run = solve(clock(75, rule), SICK_SICKER, economics(0.03))
    assert [run.total("cost", name) for name in STRATEGIES] == approx(costs, abs=0.005)
    assert [run.total("effect", name) for name in STRATEGIES] == approx(qalys, abs=5e-6)


def test_sick_sicker_as_published_by_alarid_escudero(solve):
    run = solve(clock(75), SICK_SICKER, economics(0.03))
    assert [run(name, 5) for name in ("h", "s1", "s2")] == approx([0.707, 0.206, 0.072], abs=5e-4)
    # The tutorial's own weights, which are Simpson's swapped.
    weights = np.r_[1, np.tile([2, 4], 37), 1] / 3 / 1.03 ** np.arange(76)
    costs, qalys = (
        [weights @ run(of, scenario=name) for name in STRATEGIES] for of in ("yearly_cost", "yearly_utility")
    )
    assert costs == approx([151580, 284805, 259100, 378875], abs=0.5)
    assert qalys == approx([20.711, 21.499, 22.184, 23.137], abs=5e-4)


def test_the_dead_do_not_die_again(solve):
    model = """
        compartments: {well: {initial: 60}, ill: {initial: 40}, dead: {}}
        flows: {die: {from: everyone, to: dead, probability: 0.5}}
        outputs: {deaths: die}
    """
    assert solve(clock(3), model)("deaths") == approx([50, 25, 12.5])


def test_a_campaign_shorter_than_a_cycle_is_refused(solve):
    campaign = """
        intervention_types: {push: {campaign: true, changes: {die: {add: 1}}}}
        interventions: [{push: {start: 5}}]
    """
    with pytest.raises(tbplan.InputError, match="would switch at 6, inside a cycle"):
        solve(clock(20, cycle=5), cohort(1, "rate: 0"), LIFE, campaign)
