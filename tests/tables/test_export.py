import csv

import numpy as np
import openpyxl
import pandas as pd

from tbplan.tables.export import write_csv, write_workbook

FORMULAS = ["=1+1", "@x", "-a", "+b", " =1", "\t=1", "-1+1"]
HARMLESS = [
    "<script>",
    "0-4",
    "-5",
    "NA",
    "a,b",
    'say "x"',
    "two\nlines",
    "a\r=1",
    "Мир 結核",
    "{=1}",
    "mailto:a",
]


def read(path):
    with path.open(encoding="utf-8", newline="") as file:
        return list(csv.reader(file))


def test_csv_disarms_formulas_and_changes_nothing_else(tmp_path):
    write_csv(pd.DataFrame({"=title": FORMULAS + HARMLESS, "n": -1}), tmp_path / "t.csv")
    texts, numbers = zip(*read(tmp_path / "t.csv"), strict=True)
    assert list(texts) == ["'" + text for text in ["=title", *FORMULAS]] + HARMLESS
    assert set(numbers[1:]) == {"-1"}


def test_csv_numbers_read_back_exactly(tmp_path):
    table = pd.DataFrame({"x": [-1 / 3, 1e-300, np.nan, -0.0], "hit": pd.array([True, None, False, True])})
    write_csv(table, tmp_path / "t.csv")
    assert read(tmp_path / "t.csv")[1:] == [
        [repr(-1 / 3), "True"],
        ["1e-300", ""],
        ["", "False"],
        ["0.0", "True"],
    ]


def test_a_workbook_holds_text_as_text_and_numbers_as_numbers(tmp_path):
    texts = [text for text in FORMULAS + HARMLESS if "\r" not in text] + ["<r><t>markup</t></r>"]
    numbers = pd.DataFrame(
        {"x": [-1.5, np.nan, np.inf], "n": [1, 2, 3], "hit": pd.array([True, None, False])}
    )
    write_workbook({"texts": pd.DataFrame({"=title": texts}), "numbers": numbers}, tmp_path / "t.xlsx")
    book = openpyxl.load_workbook(tmp_path / "t.xlsx")
    cells = book["texts"]["A"]
    assert [cell.value.rstrip() for cell in cells] == ["=title", *texts]
    assert all(cell.data_type == "s" and cell.hyperlink is None for cell in cells)
    assert list(book["numbers"].values)[1:] == [(-1.5, 1, True), (None, 2, None), ("inf", 3, False)]
