"""The community model, the screening interventions and the first tutorial."""

import math
import re
from pathlib import Path

import numpy as np
import pytest

import tbplan

DOCS = Path(__file__).resolve().parents[2] / "docs"

# Nobody moves except by screening, so that each result has a closed form.
STILL = """
format: 1
time: {start: 2020, end: 2025}
strata: {age: [child, adult], form: [positive, negative]}
compartments:
  susceptible: {by: age, initial: {child: 3000, adult: 5000}}
  early_latent: {by: age, initial: {child: 100, adult: 200}}
  late_latent: {by: age, initial: {child: 100, adult: 1400}}
  active: {by: [age, form], initial: {child: 40, adult: 160}}
  recovered: {by: age}
flows:
  detection: {from: active, to: recovered, rate: 0}
  preventive_treatment: {from: [early_latent, late_latent], to: recovered, rate: 0}
  contact_treatment: {from: early_latent, to: recovered, rate: 0}
outputs:
  helped: {value: sum(detection) + sum(preventive_treatment) + sum(contact_treatment), measure: cumulative}
economics: {currency: USD, effect: helped, better: more, discount: 0}
"""


def simulate(folder, text):
    (folder / "study.yaml").write_text(text, encoding="utf-8")
    return tbplan.simulate(folder)


def screen(folder, intervention):
    """The people helped, and the costs by category."""
    scenarios = f"scenarios: {{baseline: {{}}, screening: {{interventions: [{intervention}]}}}}"
    totals = simulate(folder, STILL + scenarios).totals.sel(scenario="screening", draw=0)
    return float(totals["effect"]), totals["cost_by_category"].to_series().to_dict()


def test_a_round_of_case_finding_screens_each_person_once(tmp_path):
    found, costs = screen(
        tmp_path, "active_case_finding: {start: 2021, duration: 0.5, coverage: 0.8, where: adult}"
    )
    assert found == pytest.approx(160 * 0.8 * 0.75, rel=1e-4)
    assert costs["screening"] == pytest.approx(5 * 0.8 * 6760)
    assert costs["treatment"] == pytest.approx(300 * found, rel=1e-4)
    still_ill = found / -math.log(1 - 0.8 * 0.75)  # on average over the round
    assert costs["false_positives"] == pytest.approx(300 * 0.8 * (6760 - still_ill) * 0.002, rel=1e-4)


def test_case_finding_by_rate_screens_at_random(tmp_path):
    found, costs = screen(tmp_path, "active_case_finding: {start: 2021, every: 2, rate: 1.2}")
    assert found == pytest.approx(200 * (1 - math.exp(-2 * 1.2 * 0.75)), rel=1e-4)
    assert costs["screening"] == pytest.approx(5 * 2 * 1.2 * 10_000)


def test_perfect_case_finding_finds_everyone(tmp_path):
    found, _ = screen(tmp_path, "active_case_finding: {start: 2021, coverage: 1, sensitivity: 1}")
    assert found == pytest.approx(200, rel=1e-4)


def test_latent_screening_pays_for_courses_that_fail_and_for_false_positives(tmp_path):
    cured, costs = screen(tmp_path, "latent_screening: {start: 2021, coverage: 0.6}")
    courses = 1800 * 0.6 * 0.75 * 0.85
    assert cured == pytest.approx(courses * 0.8, rel=1e-4)
    still_infected = cured / -math.log(1 - cured / 1800)
    needless = 0.6 * (10_000 - still_infected) * 0.03 * 0.85
    expected = {"screening": 5 * 6000, "preventive_treatment": 40 * courses, "false_positives": 40 * needless}
    assert costs == pytest.approx(expected, rel=1e-4)


def test_household_visits(tmp_path):
    cured, costs = screen(tmp_path, "household_contacts: {start: 2021, end: 2023, rate: 0.5}")
    assert cured == pytest.approx(300 * (1 - math.exp(-2 * 0.5 * 0.3 * 0.75 * 0.85 * 0.8)), rel=1e-4)
    contacts = 2 * 0.5 * 200 * 4
    assert costs["screening"] == pytest.approx(15 * contacts)
    assert costs["false_positives"] == pytest.approx(40 * contacts * 0.5 * 0.03 * 0.85)


def test_household_coverage_follows_detection(tmp_path):
    finding = "active_case_finding: {start: 2021, coverage: 0.8, cost_per_screen: 0}"
    _, costs = screen(tmp_path, f"{finding}, household_contacts: {{start: 2021, coverage: 0.5}}")
    assert costs["screening"] == pytest.approx(15 * 4 * 0.5 * 200 * 0.8 * 0.75, rel=1e-4)


def test_splitting_a_community_into_like_locations_changes_nothing(tmp_path):
    whole = simulate(tmp_path, "format: 1\nextends: community").arrays
    split = simulate(
        tmp_path,
        "format: 1\nextends: community\nstrata: {location: {labels: [a, b, c]}}\n"
        "parameters: {location_size: {value: {a: 5, b: 2, c: 1}}, local_mixing: 0.6}",
    ).arrays
    assert np.allclose(whole["population"], 100_000)
    assert whole["incidence"].sel(time=2020).min() > 50
    assert np.allclose(
        split["incidence"], whole["incidence"].sel(stratum="", drop=True).values[:, :, None], rtol=1e-3
    )


def test_the_community_model_takes_other_age_bands_and_counts_courses_and_dalys(tmp_path):
    simulation = simulate(
        tmp_path,
        """
        format: 1
        extends: community
        strata:
          age:
            labels: [infant, pupil, grown]
            groups: {youngest: [infant], young_child: [infant], older_child: [pupil],
                     child: [infant, pupil], adult: [grown]}
        parameters:
          age_size: 1
          ageing_rate: {value: {infant: 0.2, pupil: 0.1, grown: 0}}
          death_rate: {value: {child: 0.003, adult: 0.02}}
          life_expectancy: {value: {child: 60, adult: 30}}
          contacts: 2
        scenarios:
          baseline: {}
          screening: {interventions: [latent_screening: {start: 2027, coverage: 0.7}]}
        economics: {currency: USD, effect: dalys, discount: 0}
        """,
    )
    costs = simulation.totals["cost_by_category"].sel(scenario="screening", draw=0)
    courses = simulation.arrays["cumulative_treated"].sel(scenario="screening", time=2050).item()
    assert 40 * courses == pytest.approx(
        float(costs.sel(category=["preventive_treatment", "false_positives"]).sum()), rel=1e-4
    )
    assert simulation.economics.set_index("scenario").loc["screening", "incremental_effect"] > 0


def test_the_manuals_own_intervention_works(tmp_path):
    block = re.findall(r"```yaml\n(.*?)```", (DOCS / "interventions.md").read_text(encoding="utf-8"), re.S)[
        -1
    ]
    text = f"format: 1\nextends: community\n{block}  baseline: {{}}\n"
    deaths = simulate(tmp_path, text).arrays["cumulative_deaths"].sel(time=2050)
    assert deaths.sel(scenario="food").item() < deaths.sel(scenario="baseline").item()


def test_the_first_tutorial_gives_what_it_says(tmp_path):
    page = (DOCS / "tutorials" / "first-study.md").read_text(encoding="utf-8")
    (tmp_path / "town.yaml").write_text(
        "".join(re.findall(r"```yaml\n(.*?)```", page, re.S)), encoding="utf-8"
    )
    results = tbplan.run(tmp_path / "town.yaml", draws=200)
    assert results.targets["hit"].all()
    assert 45 < results.table("impact")["percent_q50"].item() < 60
    assert results.table("goals")["chance"].max() < 0.1
    assert results.economics.set_index("scenario").loc["screening", "cost_per_effect"] > 0
