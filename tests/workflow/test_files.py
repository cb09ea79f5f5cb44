import pandas as pd
import pytest
from small_studies import CLINIC, write

import tbplan

DRAWS = pd.DataFrame(
    {"draw": [1, 1, 2, 2], "scenario": ["usual", "new"] * 2, "cost": [0, 100, 0, 300], "effect": [0, 1, 0, 3]}
)


def test_new_keeps_comments_and_gathers_the_files_that_a_study_names(tmp_path):
    for name in ("trend.csv", "own/data/trend.csv"):
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(f"year,value\n2000,{len(name)}\n", encoding="utf-8")
    (tmp_path / "base.yaml").write_text(CLINIC + "formulas: {far: {file: trend.csv}}\n", encoding="utf-8")
    own = (
        "format: 1  # my note\nextends: ../base.yaml\n"
        "formulas: {near: {file: data/trend.csv}}\nflows: {onset: {count: near * far}}\n"
    )
    path = tbplan.new(tmp_path / "copies" / "mine", write(tmp_path / "own", own))
    for name in ("trend.csv", "base.yaml", "own/data/trend.csv"):
        (tmp_path / name).unlink()
    assert "# my note" in path.read_text(encoding="utf-8")
    assert tbplan.simulate(path).arrays["new_cases"].to_numpy().max() == pytest.approx(9 * 18)


def test_new_never_overwrites(tmp_path):
    mine = write(tmp_path / "mine", "my work")
    with pytest.raises(tbplan.InputError, match="there already"):
        tbplan.new(tmp_path / "mine", write(tmp_path / "other"))
    assert mine.read_text(encoding="utf-8") == "my work"


def test_the_library_lists_studies_that_new_can_copy(tmp_path):
    listed = tbplan.library()
    assert set(listed["kind"]) == {"study", "model", "intervention"}
    row = listed.query("kind == 'study'").iloc[0]
    assert row["title"] in tbplan.new(tmp_path, row["name"]).read_text(encoding="utf-8")


def test_compare_takes_a_frame_and_its_report_can_be_drawn_again_anywhere(tmp_path):
    results = tbplan.compare(DRAWS, 150, tmp_path / "out")
    row = results.economics.set_index("scenario").loc["new"]
    assert (row["icer"], row["net_benefit"]) == (100, 100)
    (tmp_path / "out" / "report.html").unlink()
    assert tbplan.write_report(tmp_path / "out").is_file()
    assert (tmp_path / "out" / "results.nc").is_file()
    for _ in range(2):
        assert tbplan.write_report(results, tmp_path / "elsewhere") == tmp_path / "elsewhere" / "report.html"
    with pytest.raises(tbplan.InputError, match="not saved"):
        tbplan.write_report(tbplan.compare(DRAWS, 150))
