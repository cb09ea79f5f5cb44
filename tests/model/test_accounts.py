"""No cost or health effect is left out, or counted on the wrong people, in silence."""

import pytest
from pytest import approx

import tbplan

TOWN = """
    time: {start: 0, end: 4}
    strata: {age: [child, adult]}
    compartments: {well: {by: age, initial: {child: 3, adult: 7}}}
"""
LIVED = "qalys: {year: {state: well, amount: 1}}"
USED = "scenarios: {baseline: {}, new: {interventions: [new: {start: 1, where: adult}]}}"
HARMFUL = "intervention_types: {new: {costs: {staff: {amount: 1}}, dalys: {harm: {amount: 1}}}}"


def economics(keys="effect: qalys", discount=0):
    return f"economics: {{currency: USD, discount: {discount}, {keys}}}"


def test_a_lump_sum_for_each_person_is_paid_where_the_intervention_is(solve):
    costs = "{kit: {at: 1, state: well, amount: 10}, launch: {at: 1, amount: 500}}"
    run = solve(TOWN, LIVED, USED, economics(), f"intervention_types: {{new: {{costs: {costs}}}}}")
    assert run.total("cost", "new") == approx(570)


@pytest.mark.parametrize(
    ("parts", "message"),
    [
        ([LIVED, economics("effect: qalys, better: less")], "is not true of qalys"),
        (
            [USED, HARMFUL, "outputs: {dalys: person_years(well)}", economics("effect: dalys, better: less")],
            "cannot be added",
        ),
        (
            [
                LIVED,
                "parameters: {percent: 3}\nformulas: {yearly: percent / 100}",
                "scenarios: {baseline: {}, patient: {set: {percent: 0}}}",
                economics(discount="yearly"),
            ],
            "discounted at different rates",
        ),
    ],
)
def test_effects_that_cannot_be_compared_are_refused(solve, parts, message):
    with pytest.raises(tbplan.InputError, match=message):
        solve(TOWN, *parts)


@pytest.mark.parametrize(
    ("parts", "message"),
    [
        ([USED, HARMFUL, economics()], "`dalys` of `new` are not counted"),
        (
            [
                USED,
                "intervention_types: {new: {costs: {staff: {amount: 1}, fuel: {amount: 2}}}}",
                economics("effect: qalys, start: 2"),
            ],
            "What `new` costs before 2 is not counted",
        ),
        (
            [
                "scenarios: {baseline: {}, new: {costs: {launch: {at: [1, 3], amount: 9}}}}",
                economics("effect: qalys, start: 2"),
            ],
            "What `launch` costs before 2 is not counted",
        ),
    ],
)
def test_what_is_not_counted_is_pointed_out(write, parts, message):
    [warning] = tbplan.check(write(TOWN, LIVED, *parts))
    assert message in warning.found


@pytest.mark.parametrize(("counting", "warnings"), [("start", 0), ("half", 1)])
def test_people_in_an_amount_miss_the_counting_rule(write, counting, warnings):
    town = TOWN.replace("end: 4", f"end: 4, cycle: 1, counting: {counting}")
    said = tbplan.check(write(town, LIVED, "costs: {care: {amount: 2 * sum(well)}}", economics()))
    assert ["Name them in `state`" in warning.mend for warning in said] == [True] * warnings
