from textwrap import dedent

import pytest

import tbplan


class Solved:
    """The results of a small study, by output name."""

    def __init__(self, simulation):
        self.simulation = simulation

    def __call__(self, output, time=None, stratum="", scenario=None):
        array = self.simulation.arrays[output].isel(draw=0).sel(stratum=stratum)
        array = array.sel(scenario=scenario) if scenario else array.isel(scenario=0)
        return (
            array.to_numpy()
            if time is None
            else float(array.sel(time=time, method="nearest", tolerance=1e-6))
        )

    def total(self, what, scenario=None):
        array = self.simulation.totals[what].isel(draw=0)
        return float(array.sel(scenario=scenario) if scenario else array.isel(scenario=0))


@pytest.fixture
def write(tmp_path):
    def write(*parts):
        path = tmp_path / "study.yaml"
        path.write_text(
            "format: 1\n" + "\n".join(dedent(part).strip() for part in parts) + "\n", encoding="utf-8"
        )
        return path

    return write


@pytest.fixture
def solve(write):
    return lambda *parts, **options: Solved(tbplan.simulate(write(*parts), workers=1, **options))
