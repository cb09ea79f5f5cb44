from itertools import permutations

import numpy as np
import pytest
import xarray as xr
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import linprog

from tbplan.economics.frontier import frontier, verdicts

ON, OUT, EXTENDED = "frontier", "dominated", "extended dominance"


def means(points):
    names = {"scenario": list(points)}
    return (xr.DataArray(column, names, "scenario") for column in np.array(list(points.values()), float).T)


def judged(points):
    return frontier(*means(points)).set_index("scenario")


def numbered(costs, effects):
    return {str(n): point for n, point in enumerate(zip(costs, effects, strict=True), start=1)}


def test_dampack_example():
    costs, effects = [5000, 12000, 10000, 25000, 35000, 55000], [1, 1.5, 2, 3, 4, 5]
    table = judged(numbered(costs, effects)).sort_index()
    assert list(table.status) == [ON, OUT, ON, EXTENDED, ON, ON]
    assert table.icer.dropna().to_dict() == {"3": 5000, "5": 12500, "6": 20000}
    assert table.icer_against["5"] == "3"


def test_dampack_dominance_on_cost_alone():
    table = judged({"none": (163771.0, 6.48273), "all": (164848.7, 6.52861), "test": (163765.1, 6.52861)})
    assert table.index[0] == "test"
    assert list(table.status) == [ON, OUT, OUT]
    assert table.icer.isna().all()


def test_heemod_example():
    costs = [14807, 26041, 49706, 64266, 40022, 57392, 91744, 54651]
    effects = [9.635, 10.2497, 11.1654, 11.5152, 11.582, 11.6248, 11.6296, 11.6588]
    table = judged(numbered(costs, effects)).sort_index()
    assert list(table.status) == [ON, EXTENDED, OUT, OUT, ON, OUT, OUT, ON]
    assert list(table.icer.dropna()) == pytest.approx([12950.69, 190481.77], abs=0.005)


def test_heemod_example_keeps_both_of_an_identical_pair():
    costs = [25000, 25000, 50000, 58500, 58500, 64266, 91744]
    effects = [10.2497, 10.25, 11.3, 11.6588, 11.6588, 11.7, 12.1]
    table = judged(numbered(costs, effects)).sort_index()
    assert list(table.status) == [OUT, ON, EXTENDED, ON, ON, EXTENDED, ON]
    assert list(table.icer.dropna()) == pytest.approx([23779.10, 23779.10, 75349.05], abs=0.005)


def test_extended_dominance_repeats_in_any_order():
    points = numbered([0, 30, 70, 120, 130], [0, 1, 2, 3, 10])
    for order in permutations(points):
        table = judged({name: points[name] for name in order})
        assert table.status.to_dict() == {"1": ON, "2": EXTENDED, "3": EXTENDED, "4": EXTENDED, "5": ON}
        assert table.icer["5"] == 13


def test_one_survivor_has_no_icer():
    table = judged(numbered([10, 15, 5], [1, 2, 3]))
    assert table.status.to_dict() == {"3": ON, "1": OUT, "2": OUT}
    assert table.icer.isna().all()


def test_rounding_decides_nothing_but_a_small_real_gain_does():
    assert list(judged({"a": (0.1 + 0.2, 1), "b": (0.3, 1)}).status) == [ON, ON]
    assert list(judged(numbered([0.1, 0.2, 0.1 + 0.2], [0.7, 1.4, 2.1])).status) == [ON, ON, ON]
    assert judged({"a": (1e8, 27_149_285), "b": (1e8 + 100, 27_149_285.01)}).icer["b"] == pytest.approx(1e4)


@given(st.lists(st.tuples(st.integers(-5, 9), st.integers(-5, 9)), min_size=1, max_size=8))
def test_status_agrees_with_linear_programming(points):
    costs, effects = np.array(points).T
    table = judged(numbered(costs, effects)).sort_index()
    for (cost, effect), status in zip(points, table.status, strict=True):
        beaten = any(c <= cost and e >= effect and (c, e) != (cost, effect) for c, e in points)
        cheapest_mix = linprog(costs, [-effects], [-effect], [np.ones(len(points))], [1]).fun
        assert status == (OUT if beaten else EXTENDED if cheapest_mix < cost - 1e-6 else ON)


def test_words_stand_in_for_misleading_ratios():
    points = numbered([10, 5, 20, 30, 4, 10, 10], [5, 6, 4, 9, 3, 5, 6])
    table = verdicts(*means(points), "1")
    assert list(table.verdict) == [
        *("comparator", "dominant", "dominated", "costlier and better"),
        *("cheaper and worse", "same", "dominant"),
    ]
    assert table.cost_per_effect.dropna().to_dict() == {3: 5, 4: 3}
