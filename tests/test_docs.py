"""The manual's links lead somewhere, and its examples work. The tutorials are run in tests/studies."""

import re
import shlex
from pathlib import Path

import pandas as pd
import pytest
from typer.main import get_command

import tbplan
from tbplan.cli.main import app
from tbplan.study.load import load_study

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
SMALL = """
format: 1
time: {start: 2020, end: 2035}
compartments: {susceptible: {initial: 990}, active: {initial: 10}}
parameters: {coverage: 0.5, mixing: 1.2}
flows:
  infection: {from: susceptible, to: active, rate: mixing * active / everyone}
  detection: {from: active, to: susceptible, rate: 2 * coverage}
outputs: {incidence: infection}
dalys: {illness: {state: active, amount: 0.333}}
economics: {currency: USD, effect: dalys, discount: 0.03}
scenarios: {baseline: {}}
variants: {low_mixing: {parameters: {mixing: 1.1}}}
"""


def blocks(page, language):
    text = (ROOT / "docs" / page).read_text(encoding="utf-8")
    return re.findall(rf"^```{language}\n(.*?)^```$", text, re.DOTALL | re.MULTILINE)


@pytest.fixture
def small(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("my").mkdir()
    Path("my/study.yaml").write_text(SMALL, encoding="utf-8")


def extended(block):
    Path("example.yaml").write_text(f"format: 1\nextends: my/study.yaml\n{block}", encoding="utf-8")
    return "example.yaml"


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for file, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text(encoding="utf-8")):
        target = page.parent / file if file else page
        assert target.exists(), file
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text(encoding="utf-8"), re.MULTILINE)
            assert anchor in [
                re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings
            ]


def test_every_command_line_has_real_commands_and_options():
    lines = [line for page in PAGES for block in blocks(page, "(?:sh|bat)") for line in block.splitlines()]
    commands = [shlex.split(line, comments=True)[1:] for line in lines if line.startswith("tbplan ")]
    assert len(commands) > 10
    for name, *arguments in commands:
        get_command(app).commands[name].make_context(name, arguments)


@pytest.mark.parametrize("block", blocks("format.md", "yaml") + blocks("interventions.md", "yaml"))
def test_fragments_of_the_reference_have_the_right_keys(small, block):
    assert load_study(extended(block)).problems == []


@pytest.mark.slow
def test_the_budget_example(small):
    found = tbplan.optimise(tbplan.run(extended(blocks("budgets.md", "yaml")[0])), 20_000)
    current, best = found.table("budgets").itertuples()
    assert current.spending <= 20_000 and best.spending <= 20_000 and best.gain >= current.gain


@pytest.mark.slow
def test_the_python_example(small):
    code = blocks("commands.md", "python")[0]
    draws = pd.DataFrame({"draw": [1, 1], "scenario": ["a", "b"], "cost": [0, 5], "effect": [0, 1]})
    names = {"frame": pd.DataFrame({"mixing": [1.1, 1.3]}), "table": draws}
    exec(code, names)
    assert Path("my-report/report.html").exists() and set(names["simulation"].outputs["draw"]) == {0, 1}
