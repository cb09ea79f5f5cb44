"""Features that are each right alone, used together: each gives what was meant, or is refused."""

from math import exp, log

import pandas as pd
import pytest
from pytest import approx

import tbplan

YEARS = "time: {start: 0, end: 4}"
CYCLES = "time: {start: 0, end: 4, cycle: 1, counting: start}"
MONTHS = "time: {start: 0, end: 1, cycle: 1/12, counting: start}"
AGES = "strata: {age: {labels: [child, young, old], groups: {adult: [young, old]}}}"
COSTED = "qalys: {year: {amount: 1}}\neconomics: {currency: USD, effect: qalys, discount: 0}"
GROWING = "compartments: {people: {initial: 100}}\nflows: {cases: {to: people, count: 10 + 2 * time}}"


@pytest.mark.parametrize("rate", ["progression", "1"])
def test_people_keep_their_age_within_a_group(solve, rate):
    run = solve(
        YEARS,
        AGES,
        f"""
        compartments: {{latent: {{by: age, initial: {{child: 0, young: 100, old: 0}}}}, active: {{by: age}}}}
        parameters: {{progression: {{by: age, value: {{child: 3, young: 1, old: 2}}}}}}
        flows: {{onset: {{from: "latent[adult]", to: "active[adult]", rate: {rate}}}}}
        outputs: {{n: {{value: active, by: age}}}}
        """,
    )
    assert (run("n", 1, "age=young"), run("n", 1, "age=old")) == approx((100 * (1 - exp(-1)), 0), rel=1e-4)


@pytest.mark.parametrize("count", ["0.1 * everyone", "death", "0.1 * everyone * (1 - sum(everyone) / 1000)"])
def test_births_are_not_only_those_of_children(solve, count):
    study = """
        compartments: {well: {by: age, initial: 300}}
        flows: {death: {from: well, rate: 0.1}, birth: {to: "well[child]", count: "%s"}}
        outputs: {n: well}
    """
    with pytest.raises(tbplan.InputError, match="only the part for 'child'"):
        solve(YEARS, AGES, study % count)
    assert solve(YEARS, AGES, study % "sum(death)")("n", 4) == approx(300)


def test_those_who_have_a_label_are_not_given_it_again(solve):
    run = solve(
        YEARS,
        """
        strata: {art: [without, with]}
        compartments: {well: {by: art, initial: {without: 100, with: 100}}}
        flows: {starts: {from: everyone, to: "everyone[with]", count: 10}}
        outputs: {n: "well[with]", starts: starts}
        """,
    )
    assert (run("n", 4), run("starts", 0)) == approx((140, 10))


@pytest.mark.parametrize("clock", ["", ", time_in_state: 3"])
def test_infection_does_not_come_from_one_cycle_of_the_sick(solve, clock):
    study = f"""
        compartments: {{well: {{initial: 900{clock}}}, sick: {{initial: 100, time_in_state: 3}}}}
        flows: {{infection: {{from: well, to: sick, probability: 0.5 * %s / everyone}}}}
        outputs: {{n: infection}}
    """
    with pytest.raises(tbplan.InputError, match=r"sum\(sick, over=time_in_state\)"):
        solve(CYCLES, study % "sick")
    assert solve(CYCLES, study % "sum(sick)")("n")[:2] == approx([45, 855 * 0.5 * 0.145])


def test_time_in_state_is_that_of_the_source(solve):
    with pytest.raises(tbplan.InputError, match="nothing in its `from` counts"):
        solve(
            CYCLES,
            """
            compartments: {well: {initial: 1}, sick: {time_in_state: 3}}
            flows: {onset: {from: well, to: sick, probability: 0.1 * time_in_state}}
            outputs: {n: sick}
            """,
        )


def test_a_clock_can_be_set_back(solve):
    run = solve(
        CYCLES,
        """
        compartments: {treated: {initial: 1, time_in_state: 4}}
        flows: {restart: {from: treated, to: "treated[time_in_state=0]", probability: time_in_state == 1}}
        outputs: {years: sum(treated * time_in_state)}
        """,
    )
    assert run("years") == approx([0, 1, 0, 1, 0])


@pytest.mark.parametrize(("to", "left"), [("lost", 0), ("waiting", 70)])
def test_the_rest_are_those_whom_a_count_leaves(solve, to, left):
    run = solve(
        CYCLES,
        f"""
        compartments: {{waiting: {{initial: 100}}, treated: {{}}, lost: {{}}}}
        flows:
          death: {{from: waiting, probability: 0.2}}
          treatment: {{from: waiting, to: treated, count: 10}}
          others: {{from: waiting, to: {to}, probability: rest}}
        outputs: {{treated: treated, others: others, waiting: waiting}}
        """,
    )
    assert (run("treated", 1), run("others", 0), run("waiting", 1)) == approx((10, 70, left))


@pytest.mark.parametrize(
    ("test", "months"),
    [
        ("time % 1 < 1/12", 1),
        ("time % (2/12) == 0", 6),
        ("cycle * cycle_length < 5/12", 5),
        ("floor(12 * time) == cycle", 12),
    ],
)
def test_months_of_the_year_are_not_lost_to_rounding(solve, test, months):
    run = solve(
        MONTHS,
        f"""
        compartments: {{seen: {{}}}}
        flows: {{visit: {{to: seen, count: {test}}}}}
        outputs: {{n: seen, now: {test}}}
        """,
    )
    assert run("n", 1) == run("now")[:12].sum() == months


def test_every_fifth_year_is_not_an_instant(solve):
    with pytest.raises(tbplan.InputError, match="holds for no time at all"):
        solve(YEARS, GROWING.replace("2 * time", "(time % 5 == 0)"), "outputs: {n: people}")


def test_rounds_from_an_uncertain_year_are_not_missed(solve):
    run = solve(
        """
        time: {start: 1900, end: 2030}
        compartments: {ill: {initial: 1}}
        parameters: {first: 1950}
        flows: {found: {from: ill, rate: 10 * ((time - first) % 50 < 0.05)}}
        outputs: {n: ill}
        """,
        parameters=pd.DataFrame({"first": [1950.37]}),
    )
    assert -log(run("n", 2030)) == approx(1.5, rel=2e-3)


def test_a_total_of_a_yearly_output_adds_it_up(solve):
    run = solve(
        YEARS,
        GROWING,
        """
        outputs:
          yearly: cases
          total: {value: yearly, measure: cumulative, since: 1}
          lately: {value: yearly, measure: trailing, window: 2}
          share: total / people
        """,
    )
    assert (run("total", 4), run("lately", 4), run("share", 4)) == approx((45, 16, 45 / 156))


@pytest.mark.parametrize(
    "key", ["cumulative, since: 2", "cumulative, discounted: true", "trailing, window: 1"]
)
def test_a_total_of_a_total_cannot_have_another_period(solve, key):
    outputs = (
        f"outputs: {{total: {{value: cases, measure: cumulative}}, part: {{value: total, measure: {key}}}}}"
    )
    with pytest.raises(tbplan.InputError, match="would do nothing"):
        solve(YEARS, GROWING, COSTED, outputs)


def test_outputs_that_read_others_mean_the_same_year(solve):
    run = solve(
        YEARS,
        GROWING,
        """
        outputs:
          yearly: cases
          population: people
          middle: {value: people, measure: mid_year}
          by_population: yearly / population
          by_middle: yearly / middle
          at_middle: {value: yearly / people, measure: mid_year}
          relative: middle / middle(1)
          balance: population(time + 1) - population - yearly
        """,
    )
    assert [run("by_population", 1), run("by_middle", 1), run("at_middle", 1.5)] == approx([13 / 117.25] * 3)
    assert (run("relative", 1.5), run("balance", 1)) == approx((1, 0), abs=1e-9)


@pytest.mark.parametrize("time", [YEARS, CYCLES])
def test_a_later_share_does_not_rewrite_a_total(solve, time):
    run = solve(
        time.replace("}", ", scenarios_from: 2}"),
        """
        compartments: {people: {initial: 100}}
        parameters: {fatality: 0.5, census: {over_time: {0: 100, 4: 200}}}
        flows: {cases: {to: people, count: 10}}
        outputs:
          deaths: {value: fatality * sum(cases), measure: cumulative}
          per_head: {value: 100 * cases / people * fatality, measure: cumulative}
          by_census: {value: 100 / census * cases, measure: cumulative}
          total: {value: cases, measure: cumulative}
          of_total: fatality * total
        economics: {currency: USD, effect: deaths, better: less, discount: 0}
        scenarios: {baseline: {}, care: {set: {fatality: 0.1}}}
        """,
    )
    for name in ("deaths", "of_total"):
        assert run(name, scenario="care") == approx([0, 5, 10, 11, 12])
    assert (run("per_head", 4, scenario="care"), run("by_census", 4)) == approx((1200 / 140, 20))
    assert run.total("effect", "care") == approx(10 - 2)


def test_what_follows_an_interventions_own_flow_is_scaled_up_once(solve):
    run = solve(
        YEARS,
        COSTED,
        """
        compartments: {well: {initial: 1000}, treated: {}, harmed: {}}
        parameters: {doses: 0}
        intervention_types:
          drug:
            flows:
              starts: {from: well, to: treated, count: 100}
              harm: {from: well, to: harmed, count: 0.1 * starts}
            changes: {doses: {add: 3 * starts}}
            costs: {pills: {amount: 5 * starts}}
        interventions: [drug: {start: 0, scale_up: 4}]
        outputs: {treated: treated, harmed: harmed, doses: {value: doses, measure: cumulative}}
        """,
    )
    assert [*(run(name, 4) for name in ("treated", "harmed", "doses")), run.total("cost")] == approx(
        [200, 20, 600, 1000]
    )


@pytest.mark.parametrize(
    "effect",
    [
        "changes: {share: {multiply: 2}}",
        "changes: {treatment: {multiply: 2}}",
        "flows: {outreach: {from: sick, count: 0.1 * sum(sick)}}",
    ],
)
def test_where_does_not_repeat_a_count_made_from_a_total(solve, effect):
    study = f"""
        compartments: {{sick: {{by: age, initial: 3000}}}}
        parameters: {{share: 0.1}}
        flows: {{treatment: {{from: sick, count: share * %s}}}}
        outputs: {{n: sick}}
        intervention_types: {{clinic: {{{effect}}}}}
        interventions: [clinic: {{start: 0, where: adult}}]
    """
    with pytest.raises(tbplan.InputError, match="would repeat the count"):
        solve(YEARS, AGES, study % "sum(sick)")
    if "changes" in effect:
        assert solve(YEARS, AGES, study % "sick")("n", 1) == approx(1000 * exp(-0.1) + 2000 * exp(-0.2))


HOUSEHOLDS = """
    compartments: {active: {initial: 100}, latent: {initial: 1000}}
    parameters: {cure: 0}
    flows:
      detection: {from: active, to: active, count: 120 * %s}
      contact_treatment: {from: latent, rate: cure, step: %d}
    outputs: {latent: latent, curing: cure * latent}
    scenarios: {baseline: {}, visits: {interventions: [household_contacts: {start: 0, acts_on: cure, %s}]}}
"""


@pytest.mark.parametrize("reach", ["coverage: 0.5", "rate: 0.6"])
@pytest.mark.parametrize(("time", "years", "step"), [(MONTHS, "1/12", 2), ("time: {start: 0, end: 1}", 1, 1)])
def test_household_visits_are_the_same_in_months(solve, reach, time, years, step):
    run = solve(time, COSTED, HOUSEHOLDS % (years, step, reach))
    cure, contacts = 0.6 * 0.3 * 0.75 * 0.85 * 0.8, 60 * 4
    assert run("latent", 1, scenario="visits") == approx(1000 * exp(-cure))
    assert run("curing", 0, scenario="visits") == approx(1000 * cure)
    assert run.total("cost", "visits") == approx(contacts * (15 + 40 * 0.5 * 0.85 * (0.75 + 0.03)))


TESTS = "tests: {smear: {sensitivity: 0.5, specificity: 1}, xpert: {sensitivity: 0.9, specificity: 1}}"
USED = "scenarios: {baseline: {}, new: {interventions: [new: {start: 2}]}}"


@pytest.mark.parametrize(
    ("parts", "message"),
    [
        (
            [
                TESTS,
                USED,
                "parameters: {first: smear}\nintervention_types: {new: {changes: {first: {towards: xpert}}}}",
            ],
            "an intervention cannot change",
        ),
        (
            [
                "parameters: {risk: {table: {50: 1, 60: 2}}}\noutputs: {n: risk(50)}",
                "scenarios: {baseline: {}, older: {set: {risk: risk(60)}}}",
            ],
            "already looked up",
        ),
        (
            [
                "flows: {mass: {from: well, probability: 0.5, at: 2}}",
                "outputs: {n: {value: mass, measure: mid_year}}",
            ],
            "has no rate",
        ),
        ([TESTS, "pathways: {care: {tree: {probability: 0.5, test: smear}}}"], "takes no `probability`"),
        (
            [USED, "intervention_types: {new: {costs: {launch: {at: 1, amount: 9}}}}"],
            "before the scenarios part",
        ),
        (
            [
                "flows: {mass: {from: well, probability: 0.5, at: 2}}",
                "costs: {pills: {at: 2, amount: sum(mass)}}",
            ],
            "Remove `at`",
        ),
        (
            [
                "parameters: {contacts: {by: [age, age], value: 1}}",
                "formulas: {met: 'sum(contacts[child] * well)'}",
            ],
            r"Write mix\(",
        ),
        (
            ["parameters: {price: {prior: 'uniform(4, 6)'}, course: {value: price, range: [2, 9]}}"],
            "`course` would not follow",
        ),
        (
            [
                "parameters: {price: 5, course: {value: 6 * price, prior: 'uniform(20, 40)'}}",
                "scenarios: {baseline: {}, cheap: {set: {price: 1}}}",
            ],
            "`course` would not follow",
        ),
    ],
)
def test_what_would_be_left_out_is_refused(solve, parts, message):
    with pytest.raises(tbplan.InputError, match=message):
        solve(YEARS, AGES, COSTED, "compartments: {well: {by: age, initial: 3}}", *parts)


@pytest.mark.parametrize(
    ("other", "warnings"),
    [
        ("dead: {by: age}", ["`everyone` includes `dead`"]),
        ("cured: {}", ["each age has the whole of `everyone`"]),
        ("cured: {by: age}", []),
    ],
)
def test_a_doubtful_denominator_is_pointed_out(solve, other, warnings):
    run = solve(
        YEARS,
        AGES,
        f"compartments: {{ill: {{by: age, initial: 3}}, {other}}}",
        "outputs: {share: {value: ill / everyone, by: age}}",
    )
    said = run.simulation.run["remarks"]
    assert len(said) == len(warnings) and all(part in text for part, text in zip(warnings, said, strict=True))
