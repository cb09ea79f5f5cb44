"""What programs may rely on. Entries are added here, and never changed or removed."""

import inspect

import pytest
from typer.main import get_command

import tbplan
from tbplan.cli.main import app

# Arguments after the star are by keyword only, so their order is free.
FUNCTIONS = {
    "check": "study * scenarios variants settings",
    "compare": "table thresholds out * comparator title",
    "explore": "results * port draws workers browser ready",
    "library": "*",
    "new": "folder study * country data tell",
    "open_results": "folder *",
    "optimise": "results budgets out * objective yearly reach draws seed workers scheduler progress",
    "run": "study out * seed draws scenarios variants settings beside alone memory workers scheduler "
    "progress",
    "simulate": "study out * parameters scenarios variants settings workers scheduler progress",
    "write_report": "results out * figures",
}
CLASSES = {
    "Results": "table tables outputs parameters targets economics variants members",
    "Simulation": "outputs arrays totals economics run warnings folder",
    "InputError": "",
    "TbplanError": "",
}
OPTIONS = {
    "run": "out seed draws scenario variant set beside alone memory workers scheduler",
    "simulate": "parameters out scenario variant set workers scheduler",
    "check": "scenario variant set",
    "list": "",
    "new": "from country data",
    "compare": "threshold comparator out",
    "optimise": "budget objective yearly reach out draws seed workers scheduler",
    "report": "figures out",
    "explore": "port draws workers browser",
}


def test_nothing_else_is_public():
    assert set(tbplan.__all__) == {*FUNCTIONS, *CLASSES, "__version__"}
    assert set(get_command(app).commands) == set(OPTIONS)


@pytest.mark.parametrize("name", FUNCTIONS)
def test_functions_keep_their_arguments(name):
    arguments = inspect.signature(getattr(tbplan, name)).parameters.values()
    by_position, by_keyword = map(str.split, FUNCTIONS[name].split("*"))
    assert [one.name for one in arguments if one.kind == one.POSITIONAL_OR_KEYWORD] == by_position
    assert {one.name for one in arguments if one.kind == one.KEYWORD_ONLY} == set(by_keyword)


@pytest.mark.parametrize("name", ["Results", "Simulation"])
def test_classes_keep_their_members(name):
    kind = getattr(tbplan, name)
    assert set(CLASSES[name].split()) <= {*dir(kind), *inspect.get_annotations(kind)}


def test_bad_input_is_one_of_our_errors_and_lists_its_problems():
    with pytest.raises(tbplan.TbplanError) as caught:
        tbplan.check("nunavick")
    [problem] = caught.value.problems
    assert (problem.place, problem.mend) == (None, "Did you mean 'nunavik'?") and "nunavick" in problem.found


@pytest.mark.parametrize("name", OPTIONS)
def test_commands_keep_their_options(name):
    spellings = {word for option in get_command(app).commands[name].params for word in option.opts}
    assert {word[2:] for word in spellings if word.startswith("--")} == set(OPTIONS[name].split())
