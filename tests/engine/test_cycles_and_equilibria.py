import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from tbplan.engine import tabulate
from tbplan.engine.graph import Curve
from tbplan.engine.system import OUTSIDE, Flow, Jump, Reading, Status, System


def chain(g, matrix, times, **options):
    """A Markov chain whose matrix holds nodes, with everyone in the first state."""
    states = [g.state(i) for i in range(len(matrix))]
    after = [g.sum(map(g.mul, column, states)) for column in zip(*matrix, strict=True)]
    initial = [g.constant(1000)] + [g.zero] * (len(states) - 1)
    readings = [Reading(np.array(times, dtype=float), state) for state in states]
    return System(g, 1, 0.0, initial, next_state=after, readings=readings, **{"cycle": 1.0} | options)


def dying(g, chance, times, **options):
    return chain(g, [[g.sub(g.one, chance), chance], [g.zero, g.one]], times, **options)


def test_monthly_cycles_match_matrix_powers(g, solve):
    matrix = np.random.default_rng(0).dirichlet(np.ones(6), 6)
    system = chain(g, [list(map(g.constant, row)) for row in matrix], np.arange(25) / 12, cycle=1 / 12)
    expected = [1000 * np.linalg.matrix_power(matrix, k)[0] for k in range(25)]
    assert_allclose(solve(system, [[0]]).values.reshape(6, 25).T, expected, rtol=1e-13)


def test_rewards_count_at_the_start_of_a_cycle_and_lump_sums_once(g, solve):
    discounted = g.mul(g.constant(100), g.apply("pow", g.constant(1.03), g.mul(g.minus_one, g.time)))
    jumps = [Jump(time, gains={1: g.state(0)}) for time in (0.0, 10.0)]
    system = dying(g, g.input(0), [], integrands=[discounted, g.zero], jumps=jumps)
    ends = np.array([0.0, 10.0])
    system.readings = [
        Reading(ends, integral=0),
        Reading(ends, integral=1, before=True),
        Reading(ends, integral=1),
    ]
    assert_allclose(
        solve(system, [[0.5]]).values[0], [0, 878.6109, 0, 1000, 1000, 1000 + 1000 / 1024], rtol=1e-7
    )


def test_checks_name_the_cycle_and_skip_the_one_after_the_end(g, solve):
    chance = g.mul(g.input(0), g.time)
    found = solve(dying(g, chance, [5], checks={4: g.sub(chance, g.one)}), [[0.25], [0.4]])
    assert list(found.status) == [Status.SOLVED, Status.CHECK_FAILED]
    assert (found.culprit[1], found.failed_at[1], found.excess[1]) == (4, 3, pytest.approx(0.2))


def test_a_cycle_may_not_leave_a_state_negative_or_undefined(g, solve):
    found = solve(dying(g, g.input(0), [2]), [[1 + 1e-15], [1.1], [np.nan]])
    assert list(found.status) == [Status.SOLVED, Status.NEGATIVE, Status.NOT_FINITE]
    assert found.values[0, 0] == 0


def test_a_chain_settles(g, solve):
    leave, back = g.input(0), g.constant(0.01)
    matrix = [[g.sub(g.one, leave), leave], [back, g.sub(g.one, back)]]
    system, chances = chain(g, matrix, [0], settle=True), np.array([[0.001], [0.5]])
    values = solve(system, chances).values
    assert_allclose(values[:, :1], 10 / (0.01 + chances), rtol=1e-8)
    assert_array_equal(values[1], solve(system, chances[1:]).values[0])


def endemic(g, recovery):
    """SIR with births and deaths at 0.02. Its approach to equilibrium is a slowly damped oscillation."""
    s, i, _ = states = [g.state(k) for k in range(3)]
    now = g.mul(g.apply("less", g.phase, g.constant(2000)), g.div(g.time, g.constant(2000)))
    flows = [
        Flow(0, 1, g.mul(now, g.mul(g.input(0), g.div(i, g.sum(states))))),
        Flow(1, 2, g.constant(recovery)),
    ]
    flows += [Flow(k, 0, g.constant(0.02)) for k in (1, 2)]
    readings = [Reading(np.array([2000.0]), node) for node in (s, i)]
    return System(g, 1, 2000.0, [g.constant(1e6 - 1), g.one, g.zero], flows, settle=True, readings=readings)


@pytest.mark.parametrize("recovery", [0.1, 1.0])
def test_endemic_and_disease_free_equilibria(g, solve, recovery):
    r0 = np.array([0.5, 1.02, 2, 10])
    system, inputs = endemic(g, recovery), r0[:, None] * (recovery + 0.02)
    susceptible = np.minimum(1e6 / r0, 1e6)
    values = solve(system, inputs).values
    assert_allclose(
        values.T, [susceptible, (1e6 - susceptible) * 0.02 / (recovery + 0.02)], rtol=1e-7, atol=1e-7
    )
    assert_array_equal(values[2], solve(system, inputs[2:3]).values[0])


def test_the_equilibrium_is_the_one_that_the_start_leads_to(g, solve):
    """y' = y (y - 1) (3 - y) has stable points at 0 and 3."""
    y, c = g.state(0), g.constant
    flows = [Flow(OUTSIDE, 0, g.mul(c(4), g.mul(y, y))), Flow(0, OUTSIDE, g.add(c(3), g.mul(y, y)))]
    system = System(g, 1, 0.0, [g.input(0)], flows, settle=True, readings=[Reading(np.zeros(1), y)])
    assert_allclose(solve(system, [[0.99], [1.01], [9]]).values[:, 0], [0, 3, 3], atol=1e-8)


def test_endless_growth_has_no_equilibrium(g, solve):
    flows = [Flow(OUTSIDE, 0, g.sum([g.one, g.mul(g.input(0), g.state(0))]))]
    system = System(g, 1, 0.0, [g.one], flows, settle=True, readings=[Reading(np.zeros(1), g.state(0))])
    found = solve(system, [[0.01], [0], [-0.5]])
    assert list(found.status) == [Status.NO_EQUILIBRIUM, Status.NO_EQUILIBRIUM, Status.SOLVED]
    assert found.values[2, 0] == pytest.approx(2, rel=1e-8)


@pytest.mark.parametrize("cells", [0, tabulate.MOST_CELLS])
def test_working_ahead_changes_no_value_and_misses_no_check(g, solve, monkeypatch, cells):
    """The chance swings with time, and peaks in cycle 2 or 5 as the input is positive or negative."""
    monkeypatch.setattr(tabulate, "MOST_CELLS", cells)
    swing = g.mul(g.apply("sin", g.time), g.lookup(Curve((0, 9), (1, 1.9)), g.phase))
    chance = g.add(g.constant(0.5), g.mul(g.input(0), swing))
    checks = {1: g.sub(chance, g.one), 2: g.sub(g.mul(chance, g.state(0)), g.constant(850))}
    inputs = np.linspace(-0.42, 0.6, 150)[:, None]
    chances = 0.5 + inputs * np.sin(np.arange(6)) * (1 + 0.1 * np.arange(6))
    found, broken = solve(dying(g, chance, [6], checks=checks), inputs), (chances > 1).any(1)
    assert_array_equal(found.status == Status.CHECK_FAILED, broken)
    assert_array_equal(found.failed_at[broken], (chances > 1).argmax(1)[broken])
    assert set(found.failed_at[broken]) == {1, 2, 5}
    assert_allclose(found.values[~broken, 0], 1000 * (1 - chances[~broken]).prod(1), rtol=1e-11)
    checks[2] = g.sub(g.mul(chance, g.state(0)), g.constant(499))
    assert (solve(dying(g, chance, [6], checks=checks), inputs).culprit == 2).all()
