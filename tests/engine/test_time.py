import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from tbplan.engine.graph import Curve
from tbplan.engine.system import OUTSIDE, Flow, Jump, Reading, Status, System


def draining(g, rate, times, start=0.0, inputs=0, **options):
    """1,000 people leave one state for another. Reads both states and the count of the flow."""
    times = np.array(times, dtype=float)
    readings = [Reading(times, g.state(0)), Reading(times, g.state(1)), Reading(times, integral=0)]
    options |= {"integrands": [g.mul(rate, g.state(0))], "readings": readings}
    return System(g, inputs, start, [g.constant(1000), g.zero], [Flow(0, 1, rate)], **options)


def between(g, first, last):
    return g.mul(g.apply("less", first, g.phase), g.apply("less", g.phase, last))


def test_a_count_is_exact_and_equals_the_fall_in_its_source(g, solve):
    left, arrived, counted = solve(draining(g, g.constant(2), [0, 1, 2])).values.reshape(3, 3)
    assert counted[1] == pytest.approx(864.66, abs=0.01)
    assert_allclose([counted, arrived], [1000 - left] * 2, rtol=1e-14)


def test_a_short_campaign_in_a_long_flat_run(g, solve):
    rate = g.mul(g.constant(10), between(g, g.constant(2026.3), g.constant(2026.4)))
    stops = [1800, 2026.3, 2026.3 + 1e-11, 2026.4, 2100]
    assert solve(draining(g, rate, [2050], 1900, stops=stops)).values[0, 1] == pytest.approx(632.12, abs=0.01)


def test_each_draw_stops_at_its_own_times(g, solve):
    first, last = g.input(0), g.add(g.input(0), g.constant(0.1))
    rate = g.mul(g.constant(10), between(g, first, last))
    system = draining(g, rate, [50], inputs=1, moving_stops=[last, first], stops=[20])
    values = solve(system, [[3.3], [19.95], [20], [49.95], [-0.05], [60], [np.nan]]).values[:, 1]
    assert_allclose(values, 1000 * (1 - np.exp([-1, -1, -1, -0.5, -0.5, 0, 0])), rtol=5e-5)


def test_an_undeclared_jump_is_still_crossed(g, solve):
    rate = g.lookup(Curve((0, 2026.3), (0, 1), steps=True), g.time)
    values = solve(draining(g, rate, [2027.3], 2000)).values
    assert values[0, 0] == pytest.approx(1000 / np.e, rel=1e-3)


@pytest.mark.parametrize("time", [0.0, 4.0, 10.0])
def test_jumps_happen_between_the_readings_before_and_after(g, solve, time):
    moved = g.mul(g.constant(0.8), g.state(0))
    change = {0: g.sub(g.state(0), moved), 1: g.add(g.state(1), moved)}
    jumps = [Jump(at, change, {0: moved}) for at in (-1.0, time, 11.0)]
    system = draining(g, g.zero, [0, 10], jumps=jumps)
    at = np.array([time])
    system.readings = [
        Reading(at, **what, before=before)
        for what in ({"node": g.state(1)}, {"integral": 0})
        for before in (1, 0)
    ] + [Reading(np.array([10.0]), g.state(1))]
    assert_array_equal(solve(system).values[0], [0, 800, 0, 800, 800])


def test_jumps_at_one_time_follow_each_other_and_a_swap_is_simultaneous(g, solve):
    jumps = [Jump(1.0, {0: g.state(1), 1: g.state(0)}), Jump(1.0, {0: g.mul(g.constant(0.5), g.state(1))})]
    assert_array_equal(solve(draining(g, g.zero, [2], jumps=jumps)).values[0, :2], [500, 1000])


def test_switches_are_read_on_their_later_side(g, solve):
    switch = g.apply("less", g.constant(1), g.phase)
    readings = [Reading(np.array([0.5, 1.0]), switch, before=before) for before in (True, False)]
    assert_array_equal(solve(System(g, 0, 0.0, [], stops=[1.0], readings=readings)).values[0], [0, 1, 0, 1])


@pytest.mark.parametrize("rate", [50, 1000])
def test_a_drained_state_never_goes_negative_nor_its_count_down(g, solve, rate):
    left, arrived, counted = solve(draining(g, g.constant(rate), np.arange(0, 100, 0.37))).values.reshape(
        3, -1
    )
    assert left.min() >= 0 and np.diff(counted).min() >= 0
    assert_allclose(left + arrived, 1000, rtol=1e-12)


def test_elimination_is_followed_far_below_one_person(g, solve):
    assert solve(draining(g, g.one, [21])).values[0, 0] == pytest.approx(1000 * np.exp(-21), rel=0.005)


def test_a_later_end_leaves_earlier_results_as_they_are(g, solve):
    rate = g.lookup(Curve((0, 40), (0.01, 0.3)), g.time)
    short, long = (solve(draining(g, rate, times, stops=[40])).values for times in ([0, 35], [0, 35, 50]))
    assert_array_equal(short.reshape(3, 2), long.reshape(3, 3)[:, :2])


def test_a_run_can_restart_from_a_given_state(g, solve):
    values = solve(draining(g, g.one, [0, 1]), [(), ()], np.array([[10.0, 5], [20, 0]])).values
    assert_allclose(values[:, :2], [[10, 10 / np.e], [20, 20 / np.e]], rtol=1e-4)


def test_integrals_have_their_own_error_control_and_start(g, solve):
    integrands = [
        g.apply("cos", g.mul(g.constant(3), g.time)),
        g.apply("exp", g.mul(g.constant(-0.03), g.time)),
    ]
    readings = [Reading(np.array([7.0, 9.0]), integral=0), Reading(np.array([0.0, 10.0]), integral=1)]
    a, b, c, d = solve(System(g, 0, 0.0, [g.one], integrands=integrands, readings=readings)).values[0]
    assert b - a == pytest.approx((np.sin(27) - np.sin(21)) / 3, abs=1e-5)
    assert 100 * (d - c) == pytest.approx(863.94, abs=0.005)


def test_a_population_can_start_empty_and_a_root_of_an_empty_state_is_taken(g, solve):
    flows = [Flow(OUTSIDE, 0, g.constant(100)), Flow(0, 1, g.one), Flow(1, 2, g.one)]
    readings = [Reading(np.array([3.0]), g.state(0)), Reading(np.array([0.0, 3.0]), integral=0)]
    system = System(
        g, 0, 0.0, [g.zero] * 3, flows, integrands=[g.apply("sqrt", g.state(2))], readings=readings
    )
    assert solve(system).values[0, 0] == pytest.approx(100 * (1 - np.exp(-3)), rel=1e-4)


def test_failures_are_named_and_leave_other_draws_alone(g, solve):
    rate, leak, limit, last = map(g.input, range(4))
    size = g.mul(rate, g.apply("min", g.one, g.apply("sqrt", g.sub(last, g.time))))
    system = draining(
        g, size, [100], inputs=4, checks={7: g.sub(g.time, limit), 8: g.sub(rate, g.constant(1e20))}
    )
    system.flows += [Flow(OUTSIDE, 0, leak), Flow(1, 0, rate)]
    good = [0.01, 0, 200, 200]
    rows = [good, [np.nan, 0, 200, 200], [0, -20, 200, 200], [0.01, 0, 60, 200], [1e9, 0, 200, 200]]
    found = solve(system, [*rows, [0.01, 0, 200, 30], [1e21, 0, 200, 200]])
    names = [
        "SOLVED",
        "NOT_FINITE",
        "NEGATIVE",
        "CHECK_FAILED",
        "TOO_MANY_STEPS",
        "NOT_FINITE",
        "CHECK_FAILED",
    ]
    assert [Status(status).name for status in found.status] == names
    assert list(found.culprit[[1, 2, 3, 6]]) == [0, 0, 7, 8]
    assert_allclose(found.failed_at[[1, 2, 5]], [0, 50, 30], atol=1e-6)
    assert found.excess[3] == pytest.approx(found.failed_at[3] - 60) and 60 < found.failed_at[3] <= 65
    assert np.isnan(found.values[1:]).all()
    assert_array_equal(found.values[0], solve(system, [good]).values[0])


def test_a_jump_is_checked_and_may_not_overdraw(g, solve):
    jump = Jump(1.0, {0: g.sub(g.state(0), g.input(0))}, checks={3: g.sub(g.input(0), g.constant(5000))})
    found = solve(draining(g, g.zero, [2], inputs=1, jumps=[jump]), [[1000 + 1e-10], [2000], [6000]])
    assert list(found.status) == [Status.SOLVED, Status.NEGATIVE, Status.CHECK_FAILED]
    assert found.values[0, 0] == 0 and found.excess[2] == 1000 and found.failed_at[2] == 1
