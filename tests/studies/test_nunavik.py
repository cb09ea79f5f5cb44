"""The Nunavik study against Appendix 1 of Uppal et al., CMAJ 2021."""

import itertools

import pandas as pd
import pytest

import tbplan
from tbplan.study.load import load_study

STRATEGIES = {"A": "no_screening", "B": "once", "C": "biennial", "F": "annual"}
A, B, C, F = STRATEGIES.values()
V1, V2, V1_SINGLE, V2_SINGLE = SETTINGS = ("", "village_2", "single_outbreak", "village_2+single_outbreak")
ANALYSES = {
    "Base Case": "",
    "Strengthened LTBI": "strengthened_ltbi",
    "Outbreak Intensity x0.5": "intensity_50",
    "Outbreak Intensity x0.75": "intensity_75",
    "Outbreak Intensity Decreasing": "intensity_decreasing",
    "Local Staff": "local_staff",
    "Reduced Adherence": "reduced_adherence",
    "Lower LTBI Diagnosis": "lower_ltbi_diagnosis",
}

# Tables S4 and S6.
OUTCOMES = [
    "cost",
    "active_tb",
    "secondary_active_tb",
    "incident_infections",
    "secondary_infections",
    "longstanding_infections",
    "tb_deaths",
]
PUBLISHED = {
    (V1_SINGLE, A): (7_493_340, 103, 60, 42, 21, 70, 0.9),
    (V1_SINGLE, B): (6_996_027, 90, 50, 38, 19, 61, 0.6),
    (V2_SINGLE, A): (5_034_527, 83, 35, 42, 20, 63, 2.0),
    (V2_SINGLE, B): (5_139_231, 79, 34, 41, 19, 55, 1.6),
    (V1, A): (16_359_259, 276, 156, 94, 55, 94, 1.9),
    (V1, B): (14_745_984, 249, 136, 87, 51, 83, 1.5),
    (V1, C): (15_691_149, 102, 57, 30, 21, 55, 0.3),
    (V1, F): (22_511_235, 89, 50, 26, 19, 51, 0),
    (V2, A): (12_028_207, 239, 98, 91, 55, 89, 4.8),
    (V2, B): (12_203_936, 232, 97, 88, 54, 81, 4.5),
    (V2, C): (15_008_450, 99, 43, 38, 24, 50, 0.6),
    (V2, F): (22_097_123, 83, 36, 32, 20, 46, 0),
}

# Figures S7 to S10, in percent.
CORNERS = ["costlier_worse", "costlier_better", "cheaper_better", "cheaper_worse"]
QUADRANTS = {
    V1_SINGLE: {(B, A): (5, 8, 86, 0)},
    V2_SINGLE: {(B, A): (26, 36, 38, 0)},
    V1: {(B, A): (1, 0, 98, 1), (C, A): (0, 38, 62, 0), (C, B): (0, 75, 25, 0)},
    V2: {(B, A): (25, 37, 37, 0), (C, A): (0, 100, 0, 0), (C, B): (0, 100, 0, 0)},
}


def joined(*variants):
    return "+".join(filter(None, variants))


def totals(results):
    """Counts and costs by variant and scenario."""
    keys = ["variant", "scenario"]
    counts = results.table("totals").pivot(index=keys, columns="output", values="mean")
    return counts.join(results.table("variants").set_index(keys)["cost"]).sort_index()


@pytest.fixture(scope="module")
def ours():
    strengthened = [joined(setting, "strengthened_ltbi") for setting in (V2, V2_SINGLE)]
    beside = [V2, V1_SINGLE, V2_SINGLE, *strengthened, "local_staff", "literal"]
    return totals(tbplan.run("nunavik", draws=1, beside=beside))


@pytest.fixture(scope="module")
def side_by_side():
    return totals(tbplan.run("nunavik", draws=1))


@pytest.fixture(scope="module")
def table_s8(shared):
    rows = pd.read_csv(shared / "reference" / "nunavik" / "table_s8_scenarios.csv")
    rows["setting"] = [
        joined(V2 * (village == 2), V1_SINGLE * (outbreaks == "single"))
        for village, outbreaks in zip(rows["village"], rows["outbreaks"], strict=True)
    ]
    rows["variant"] = list(map(joined, rows["setting"], rows["scenario"].map(ANALYSES)))
    rows["scenario"] = rows["strategy"].map(STRATEGIES)
    return rows.pivot(
        index=["variant", "scenario", "setting"], columns="outcome", values="value"
    ).reset_index("setting")


def increments(ours, variant, scenario, against):
    """Extra cost and cases averted."""
    difference = ours.loc[variant, scenario] - ours.loc[variant, against]
    return difference["cost"], -difference["active_tb"]


@pytest.mark.parametrize(("setting", "scenario"), PUBLISHED)
def test_outcomes(ours, setting, scenario):
    row = ours.loc[setting, scenario]
    tolerances = {
        "cost": {"rel": 0.2 if V2 in setting else 0.03},
        "active_tb": {"rel": 0.2 if scenario == C else 0.1},
        "tb_deaths": {"abs": 1},
    }
    for outcome, published in zip(OUTCOMES, PUBLISHED[setting, scenario], strict=True):
        assert row[outcome] == pytest.approx(published, **tolerances.get(outcome, {"rel": 0.25})), outcome


@pytest.mark.parametrize(
    ("setting", "scenario", "against", "published", "tolerance"),
    [
        (V1, C, B, 6_430, 0.25),
        (V1, F, A, 32_797, 0.25),
        (V2_SINGLE, B, A, 22_134, 0.25),
        (V2, B, A, 24_282, 0.4),
        (V2, C, A, 21_292, 0.25),
        (V2, C, B, 21_129, 0.25),
        (V2, F, A, 64_702, 0.25),
    ],
)
def test_cost_per_case_averted(ours, setting, scenario, against, published, tolerance):
    cost, averted = increments(ours, setting, scenario, against)
    assert cost / averted == pytest.approx(published, rel=tolerance)


@pytest.mark.parametrize(
    ("variant", "scenarios", "saves_money"),
    [
        (V1, [B, C], True),
        (V1_SINGLE, [B], True),
        (V2, [B, C, F], False),
        (V2_SINGLE, [B, "twice_new_infections", "twice"], False),
        (joined(V2, "strengthened_ltbi"), [B], True),
        (joined(V2_SINGLE, "strengthened_ltbi"), [B], True),
    ],
)
def test_where_screening_saves_money(ours, variant, scenarios, saves_money):
    for scenario in scenarios:
        cost, averted = increments(ours, variant, scenario, A)
        assert averted > 0
        assert (cost < 0) == saves_money


def test_shares_of_cases_averted_match_the_abstract(ours):
    cases = ours["active_tb"]
    assert 1 - cases[V1_SINGLE, B] / cases[V1_SINGLE, A] == pytest.approx(0.13, abs=0.015)
    assert 1 - cases[V1, C] / cases[V1, B] == pytest.approx(0.59, abs=0.06)


@pytest.mark.parametrize("setting", [V1, V2])
def test_yearly_screening_costs_most_and_leaves_no_deaths(ours, setting):
    assert ours.loc[setting]["cost"].idxmax() == F
    assert ours.loc[(setting, F), "tb_deaths"] == 0


def test_the_literal_reading_gives_about_twice_the_published_cases(ours):
    for scenario in STRATEGIES.values():
        assert 1.5 < ours.loc[("literal", scenario), "active_tb"] / PUBLISHED[V1, scenario][1] < 2.5


def test_local_staff_save_what_the_paper_reports(ours):
    saving = ours.loc[V1]["cost"] - ours.loc["local_staff"]["cost"]
    assert list(saving[[A, B, C]]) == pytest.approx([0, 476, 13_861], abs=0.5)


@pytest.mark.slow
def test_table_s8_values_and_ratios_to_the_base_case(side_by_side, table_s8):
    assert len(table_s8) == 64
    for (variant, scenario), row in table_s8.iterrows():
        base = row["setting"], scenario
        for outcome, on_value, on_ratio in [("active_tb", 0.3, 0.1), ("cost", 0.25, 0.05)]:
            value = side_by_side.loc[(variant, scenario), outcome]
            assert value == pytest.approx(row[outcome], rel=on_value), (variant, scenario)
            ratio = row[outcome] / table_s8.loc[base, outcome]
            assert value / side_by_side.loc[base, outcome] == pytest.approx(ratio, abs=on_ratio), (
                variant,
                scenario,
            )


@pytest.mark.slow
def test_table_s8_order_of_strategies(side_by_side, table_s8):
    for _, block in table_s8.groupby("variant"):
        for outcome, least_gap in [("active_tb", 1), ("cost", 1.02)]:
            for lower, higher in itertools.permutations(block.index, 2):
                if block.loc[higher, outcome] > least_gap * block.loc[lower, outcome]:
                    assert side_by_side.loc[higher, outcome] > side_by_side.loc[lower, outcome], (
                        lower,
                        higher,
                        outcome,
                    )


@pytest.mark.parametrize("other", [V1_SINGLE, "literal", "unpaired", *filter(None, ANALYSES.values())])
def test_variants_combine_with_village_2_in_either_order(other):
    assert load_study("nunavik", [V2, other]).raw == load_study("nunavik", [other, V2]).raw


def test_a_combination_of_variants_is_set_beside_its_own_published_figures():
    results = tbplan.run("nunavik", draws=1, variants=[V1_SINGLE, V2, "unpaired"], scenarios=B, alone=True)
    costs = results.table("published").query("measure == 'cost'").set_index("scenario")["value"]
    assert list(costs.items()) == [(scenario, PUBLISHED[V2_SINGLE, scenario][0]) for scenario in (A, B)]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("setting", "sampling"), [(V1, ""), (V2, ""), *((setting, "unpaired") for setting in SETTINGS)]
)
def test_quadrants_of_10000_draws(setting, sampling):
    variants = list(filter(None, [setting, sampling]))
    results = tbplan.run("nunavik", variants=variants, scenarios=[B, C], alone=True)
    assert results.tree["economics"].sizes["draw"] == 10_000
    shares = 100 * results.table("quadrants").set_index(["scenario", "against"])[CORNERS]
    for pair, published in QUADRANTS[setting].items():
        if pair[0] == C:
            assert list(shares.loc[pair]) == pytest.approx(published, abs=10), pair
        elif sampling:
            assert list(shares.loc[pair]) == pytest.approx(published, abs=20), pair
        else:
            assert shares.loc[pair, "costlier_worse"] == shares.loc[pair, "cheaper_worse"] == 0
