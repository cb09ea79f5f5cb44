"""Whole runs of the three countries: the fit, the published findings and what the report owns up to."""

import html
import shutil

import pytest
from studies.national_readings import COUNTRIES, study_of

import tbplan

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def runs(tmp_path_factory):
    return {
        country: tbplan.run(
            country,
            tmp_path_factory.mktemp(country),
            draws=160,
            scenarios=[name for name in study_of(country).scenarios if name.startswith("ntp_")],
            alone=True,
        )
        for country in COUNTRIES
    }


def falls(results):
    return results.table("goals").pivot(index="scenario", columns="output", values="fall_q50")


@pytest.mark.parametrize("country", COUNTRIES)
def test_converges_and_hits_every_required_target(runs, country):
    results = runs[country]
    required = results.targets.query("role == 'required'")
    assert len(required) == {"china": 8, "india": 6, "south-africa": 7}[country]
    assert required["q50"].between(required["low"], required["high"]).all()
    assert results.parameters["r_hat"].max() <= 1.05
    assert results.parameters["ess_bulk"].min() >= 400


@pytest.mark.parametrize("country", COUNTRIES)
def test_no_single_programme_intervention_reaches_a_milestone(runs, country):
    single = falls(runs[country]).drop(["baseline", "ntp_combined"])
    assert len(single) >= 6
    assert single["incidence"].max() < 50
    assert single["mortality"].max() < 75
    listed = runs[country].table("published").query("title.str.startswith('Strongest single')")
    assert set(listed["scenario"]) == set(single.idxmax())


def test_south_africa_s_package_comes_nearest(runs):
    china, india, south_africa = (falls(runs[country]).loc["ntp_combined"] for country in COUNTRIES)
    assert (south_africa > china).all()
    assert (south_africa > india).all()


@pytest.mark.parametrize("country", COUNTRIES)
def test_the_report_gives_the_findings_and_the_limits(runs, country):
    results = runs[country]
    assert results.parameters.set_index("parameter").loc["mortality_multiplier", "q50"] < 0.20 / 0.30
    page = html.unescape((results.folder / "report.html").read_text(encoding="utf-8"))
    for words in (
        "no single NTP intervention reaches",
        "package comes nearest",
        "mortality is far below the literature",
        "Outside the range in the literature",
        "at or near a bound",
        "recalled and not verified",
        "The care cascade",
        "Milestones",
    ):
        assert words in page


def test_a_member_that_misses_a_required_target_is_shown_and_left_out(runs, tmp_path):
    """No parameters give China's prevalence and mortality together at textbook death rates."""
    file = tmp_path / "study.yaml"
    file.write_text(
        "format: 1\nextends: china\nensemble: {members: [self_clearance, textbook_mortality]}\n", "utf-8"
    )
    out = shutil.copytree(runs["china"].folder, tmp_path / "results")  # reuses the main calibration
    results = tbplan.run(file, out, draws=160, scenarios=["ntp_combined"])
    members = results.table("members").set_index("member")
    assert members["included"].to_dict() == {
        "main": True,
        "self_clearance": True,
        "textbook_mortality": False,
    }
    chosen = "measure == 'fall' and scenario == 'ntp_combined' and output == 'incidence'"
    each = results.table("member_results").query(chosen).set_index("member")["q50"]
    [together] = results.table("ensemble").query(chosen).itertuples()
    assert [together.low, together.high] == pytest.approx(sorted(each.drop("textbook_mortality")))
    assert together.structural_share > 0.1
