"""The bundled Sick-Sicker study and the Markov tutorial, as a user would run them."""

import re
from pathlib import Path

import pytest

import tbplan

TUTORIAL = Path(__file__).resolve().parents[2] / "docs" / "tutorials" / "markov.md"


def test_sick_sicker_with_the_half_cycle_correction():
    """Expected values are from the transition matrix of Alarid-Escudero et al., multiplied out in NumPy."""
    table = tbplan.run("sick-sicker", draws=1).economics
    assert list(table["scenario"]) == ["standard_care", "treatment_b", "treatment_a", "treatment_ab"]
    assert list(table["cost"]) == pytest.approx([152_262.29, 259_991.52, 285_676.92, 379_955.45], abs=0.005)
    assert list(table["effect"]) == pytest.approx([21.03815, 22.51120, 21.82884, 23.46685], abs=5e-6)
    assert list(table["status"]) == ["frontier", "frontier", "dominated", "frontier"]


def test_the_tutorial_gives_the_results_of_briggs_claxton_and_sculpher(tmp_path):
    [study] = re.findall(r"```yaml\n(.*?)```", TUTORIAL.read_text(encoding="utf-8"), re.DOTALL)
    (tmp_path / "hiv.yaml").write_text(study, encoding="utf-8")
    table = tbplan.run(tmp_path / "hiv.yaml", draws=1).economics
    assert list(table["cost"]) == pytest.approx([44_663.45, 50_601.65], abs=0.005)
    assert list(table["effect"]) == pytest.approx([7.9912066, 8.9373889], abs=5e-8)
    assert table["icer"].iloc[1] == pytest.approx(6_275.96, abs=0.005)
