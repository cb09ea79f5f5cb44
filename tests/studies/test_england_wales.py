"""The England and Wales study against Mugwagwa et al., Thorax 2021. Money is in millions of pounds."""

import pytest

import tbplan

# Table 6, as (mean, low, high), in order of net benefit.
NET_BENEFIT = {
    "ultra_wgs": (16.6, 8.9, 24.3),
    "xpert_wgs": (14.4, 7.2, 21.5),
    "ultra": (11.2, 3.4, 19.0),
    "xpert": (8.7, 1.8, 15.6),
    "wgs": (7.2, 3.3, 11.1),
}
EXTRA_COST = {
    "ultra_wgs": (-5.4, -11.9, 1.2),
    "xpert_wgs": (-5.7, -12.1, 0.6),
    "ultra": (0.05, -6.3, 6.4),
    "xpert": (-0.1, -6.0, 5.8),
    "wgs": (-7.1, -11.0, -3.3),
}
QALYS_GAINED = {
    "ultra_wgs": (563, 359, 768),
    "xpert_wgs": (432, 269, 595),
    "ultra": (562, 358, 767),
    "xpert": (431, 268, 593),
    "wgs": (2, 1, 3),
}
COST = {
    "baseline": 113.9,
    "wgs": 106.8,
    "xpert": 113.9,
    "ultra": 114.0,
    "xpert_wgs": 108.2,
    "ultra_wgs": 108.6,
}
BASELINE_QALYS = 27_149_285

# Supplementary Tables 3 and 4.
CATEGORIES = ["ds_treatment", "mdr_treatment", "latent_treatment", "false_positive_treatment", "diagnostics"]
BREAKDOWN = {
    "baseline": [62.5, 18.3, 6.2, 1.5, 25.5],
    "wgs": [62.2, 13.0, 6.2, 1.5, 23.9],
    "xpert": [61.2, 18.7, 6.1, 0.8, 27.1],
    "ultra": [60.9, 18.9, 6.0, 1.01, 27.0],
    "xpert_wgs": [61.2, 14.5, 6.1, 0.8, 25.7],
    "ultra_wgs": [60.9, 15.0, 6.0, 1.01, 25.7],
}
USUAL_RANK_SHARE = {"ultra_wgs": 1.0, "xpert_wgs": 1.0, "ultra": 0.917, "xpert": 0.716, "wgs": 0.716}

ORDER = list(NET_BENEFIT)
MOLECULAR = ORDER[:4]
MIGRATION = ["immigration_halved", "immigration_doubled", "less_mdr_on_arrival", "more_mdr_on_arrival"]


@pytest.fixture(scope="module")
def base_case():
    return tbplan.run("england-wales", draws=1, alone=True)


@pytest.fixture(scope="module")
def whole_run():
    return tbplan.run("england-wales")


@pytest.fixture(params=["base_case", pytest.param("whole_run", marks=pytest.mark.slow)])
def results(request):
    return request.getfixturevalue(request.param)


def economics(results):
    return results.economics.set_index("scenario")


def net_benefit(results):
    return economics(results).loc[ORDER, "net_benefit"] / 1e6


def cost_by_category(results):
    return results.table("costs").pivot(index="scenario", columns="category", values="cost") / 1e6


def test_every_draw_is_fitted_to_the_notified_cases(results):
    fit = results.targets
    assert sorted(fit["observed"]) == [64, 185, 411, 808]
    modelled = results.tree["targets"]["modelled"].transpose("draw", ...).to_numpy()
    assert abs(modelled / fit["observed"].to_numpy() - 1).max() < 0.005


def test_total_costs_and_qalys(results):
    table = economics(results)
    assert (table["cost"] / 1e6).to_dict() == pytest.approx(COST, rel=0.02)
    assert table.loc["baseline", "effect"] == pytest.approx(BASELINE_QALYS, rel=0.0005)


@pytest.mark.parametrize("scenario", ORDER)
def test_increments_match_table_6_and_lie_in_its_ranges(results, scenario):
    row = economics(results).loc[scenario]
    for ours, (mean, low, high), tolerance in [
        (row["net_benefit"] / 1e6, NET_BENEFIT[scenario], {"rel": 0.2}),
        (row["incremental_cost"] / 1e6, EXTRA_COST[scenario], {"abs": 1}),
        (
            row["incremental_effect"],
            QALYS_GAINED[scenario],
            {"abs": 1} if scenario == "wgs" else {"rel": 0.15},
        ),
    ]:
        assert ours == pytest.approx(mean, **tolerance)
        assert low <= ours <= high


def test_net_benefit_is_in_the_published_order(results):
    assert net_benefit(results).is_monotonic_decreasing


@pytest.mark.parametrize("scenario", BREAKDOWN)
def test_cost_breakdown(results, scenario):
    ours = cost_by_category(results).loc[scenario, CATEGORIES]
    assert list(ours) == pytest.approx(BREAKDOWN[scenario], rel=0.1)


def test_molecular_testing_slightly_raises_the_cost_of_mdr_treatment(results):
    cost = cost_by_category(results)["mdr_treatment"]
    assert (cost[["xpert", "ultra"]] / cost["baseline"]).between(1.001, 1.1).all()


@pytest.mark.slow
@pytest.mark.parametrize("variant", MIGRATION)
def test_migration_changes_the_future_but_not_the_fit_or_the_order(base_case, whole_run, variant):
    changed = whole_run.variants[variant]
    assert list(changed.parameters["mean"]) == pytest.approx(list(base_case.parameters["mean"]), rel=1e-6)
    ratio = economics(changed).loc["baseline", "cost"] / economics(base_case).loc["baseline", "cost"]
    assert ratio > 1.01 if variant in ("immigration_doubled", "more_mdr_on_arrival") else ratio < 0.99
    assert net_benefit(changed).is_monotonic_decreasing
    assert (net_benefit(changed) > 0).all()


@pytest.mark.slow
def test_the_verdict_on_molecular_testing_depends_on_the_readings(base_case, whole_run):
    variants = whole_run.variants
    for reading in ("without_r1", "without_r2", "without_r3", "without_r4"):
        assert net_benefit(variants[reading])["ultra_wgs"] < net_benefit(base_case)["ultra_wgs"] - 1
    gain = (
        economics(variants["without_r1"])["incremental_effect"] / economics(base_case)["incremental_effect"]
    )
    assert (gain[MOLECULAR] < 0.5).all()
    without_any = net_benefit(variants["without_readings"])
    assert max(without_any[["xpert", "ultra"]]) < 0 < without_any["wgs"]


def test_the_published_transmission_parameters_miss_the_notified_cases():
    outputs = tbplan.simulate(
        "england-wales", variants="published_transmission", scenarios="baseline"
    ).outputs
    cases = outputs.query("time == 2016 and stratum == 'group=south_asian'").set_index("output")["value"]
    assert cases["uk_born_cases"] < 0.5 * 185
    assert cases["foreign_born_cases"] < 0.75 * 808


@pytest.mark.slow
def test_every_strategy_is_worth_its_cost_in_all_1000_draws(whole_run):
    assert whole_run.tree["economics"].sizes["draw"] == 1000
    table = whole_run.table("net_benefit").query("scenario != 'baseline'")
    assert set(table["threshold"]) == {20_000, 30_000}
    assert (table["chance_positive"] == 1).all()


@pytest.mark.slow
def test_rank_shares(whole_run):
    shares = (
        whole_run.table("ranks").query("among == 'alternatives'").set_index(["scenario", "rank"])["share"]
    )
    ours = {scenario: shares[scenario, rank] for rank, scenario in enumerate(ORDER, start=1)}
    assert ours == pytest.approx(USUAL_RANK_SHARE, abs=0.1)


@pytest.mark.slow
def test_one_way_analysis(whole_run):
    tornado = whole_run.table("tornado")
    assert tornado["parameter"].nunique() == 14
    assert (tornado[["net_benefit_low", "net_benefit_high"]] > 0).all(axis=None)
    widest = tornado.loc[tornado.groupby("scenario")["swing"].idxmax()].set_index("scenario")
    assert set(widest.loc[MOLECULAR, "parameter"]) == {"culture_days"}
