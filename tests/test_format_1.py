"""A study and its results as format 1 stored them. Every later version must open both, whole.

The files in format_1/ are never written again. Only the report and the workbook are left out, for their size.
"""

import shutil
from pathlib import Path

import pandas as pd
import pytest
from pytest import approx

import tbplan

KEPT = Path(__file__).with_name("format_1")


@pytest.fixture
def folder(tmp_path):
    return shutil.copytree(KEPT / "results", tmp_path / "results")


def test_the_results_give_the_tables_that_were_stored(folder):
    results = tbplan.open_results(folder)
    for name in ("outputs", "parameters", "targets", "economics", "impact", "goals"):
        stored = pd.read_csv(folder / f"{name}.csv").select_dtypes("number").dropna(axis=1, how="all")
        ours = results.table(name)[stored.columns].to_numpy(float)
        assert ours == approx(stored.to_numpy(), rel=1e-6, nan_ok=True)
    assert "A study of format 1" in tbplan.write_report(folder).read_text(encoding="utf-8")


@pytest.mark.parametrize("study", [KEPT / "study.yaml", KEPT / "results" / "study" / "study.yaml"])
def test_the_study_still_means_the_same(folder, study):
    tree = tbplan.open_results(folder).tree
    again = tbplan.simulate(study, parameters=tree["parameters"]["value"].to_pandas().reset_index(drop=True))
    assert again.totals["cost"].to_numpy() == approx(tree["economics"]["cost"].to_numpy(), rel=1e-3)
    assert again.arrays["cases"].to_numpy() == approx(tree["outputs/cases"]["value"].to_numpy(), rel=1e-3)


def test_the_stored_draws_can_still_be_optimised(folder):
    assert tbplan.optimise(folder, 1e9).table("allocation")["value"].max() == 1
