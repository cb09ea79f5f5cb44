import numpy as np
import pytest
from engine_models import random_inputs, random_system, scipy_values
from numpy.testing import assert_allclose
from scipy.linalg import expm

from tbplan.engine.graph import FUNCTIONS, Curve
from tbplan.engine.methods import methods
from tbplan.engine.system import Flow, Reading, System


@pytest.mark.parametrize("seed", [0, 1, 2, *(pytest.param(s, marks=pytest.mark.slow) for s in range(3, 20))])
def test_random_models_match_scipy(solve, seed):
    inputs = random_inputs(1, seed)
    expected = scipy_values(random_system(seed), inputs[0])
    assert_allclose(solve(random_system(seed), inputs).values[0], expected, rtol=3e-4, atol=1e-6)
    assert_allclose(
        solve(random_system(seed, tolerance=1e-9), inputs).values[0], expected, rtol=3e-6, atol=1e-8
    )


def seir(g, **options):
    s, e, i, r = states = [g.state(k) for k in range(4)]
    flows = [
        Flow(0, 1, g.div(i, g.sum([s, e, i, r]))),
        Flow(1, 2, g.constant(0.5)),
        Flow(2, 3, g.constant(0.5)),
    ]
    readings = [Reading(np.array([10.0, 50, 100]), node) for node in states]
    return System(g, 0, 0.0, [g.constant(99_999), g.zero, g.one, g.zero], flows, readings=readings, **options)


def test_influenza_of_vynnycky_and_white(g, solve):
    expected = [
        [99_981.8507, 5.6080, 3.9658, 8.5755],
        [61_210.0831, 7_580.9750, 6_666.5292, 24_542.4126],
        [20_326.0570, 4.3285, 6.7883, 79_662.8262],
    ]
    assert_allclose(solve(seir(g)).values.reshape(4, 3).T, expected, rtol=1.5e-4)
    assert_allclose(solve(seir(g, tolerance=1e-10)).values.reshape(4, 3).T, expected, rtol=0, atol=1e-4)


def test_two_risk_groups_from_a_tiny_seed(g, solve):
    c, sizes = g.constant, (0.02, 0.98)
    high, low = (g.div(g.state(2 + k), c(size)) for k, size in enumerate(sizes))
    risk = g.add(g.mul(c(0.314), high), g.mul(c(0.686), low))
    flows = [Flow(k, 2 + k, g.mul(c(0.75 * partners), risk)) for k, partners in enumerate((31.4, 1.4))]
    flows += [Flow(2 + k, k, c(6)) for k in range(2)]
    initial = [c(size * share) for share in (1 - 1e-6, 1e-6) for size in sizes]
    readings = [Reading(np.array([5.0, 10, 100]), node) for node in (high, low)]
    values = solve(System(g, 0, 0.0, initial, flows, readings=readings)).values[0]
    assert_allclose(100 * values, [8.078701, 28.429081, 28.432033, 0.384816, 1.740173, 1.740453], rtol=1e-4)


@pytest.mark.parametrize("fast", [15, 1000])
@pytest.mark.parametrize("ring", [2, 3])
def test_fast_rings_match_the_matrix_exponential(g, solve, fast, ring):
    """A ring of two doubles the largest rate. A ring of three has complex eigenvalues."""
    rates = {(k, (k + 1) % ring): fast for k in range(ring)} | {(0, 3): 0.3, (3, 4): 0.05, (4, 1): 0.01}
    matrix = np.zeros((5, 5))
    for (source, target), rate in rates.items():
        matrix[[target, source], source] += rate, -rate
    times, flows = np.array([0.001, 1, 30]), [Flow(*ends, g.constant(rate)) for ends, rate in rates.items()]
    readings = [Reading(times, g.state(k)) for k in range(5)]
    values = solve(System(g, 0, 0.0, [g.one, *[g.zero] * 4], flows, readings=readings)).values.reshape(5, 3)
    assert_allclose(values.T, [expm(matrix * time)[:, 0] for time in times], rtol=3e-4, atol=1e-11)
    assert_allclose(values.sum(0), 1, rtol=1e-12)


def take_steps(pair, slope, y, step, count):
    tableau, stages = methods().tableaus[pair], methods().stages[pair]
    for n in range(count):
        slopes = [slope(n * step, y)]
        for j in range(1, stages):
            slopes.append(slope((n + tableau[j, -1]) * step, y + step * tableau[j, :j] @ slopes))
        y = y + step * tableau[-1, :stages] @ slopes
    error = step * (tableau[0, :stages] @ slopes + tableau[0, -1] * slope(count * step, y))
    return y, error


@pytest.mark.parametrize("pair", range(len(methods().stages)))
def test_each_pair_has_order_four_and_the_stated_reach(pair):
    def run(step, count):  # the solution is 1 / (2 - sin t)
        return take_steps(pair, lambda t, y: np.cos(t) * y**2, 0.5, step, count)

    coarse, fine = (run(1 / n, n)[0] - 1 / (2 - np.sin(1)) for n in (64, 128))
    assert np.log2(coarse / fine) == pytest.approx(4, abs=0.2)
    assert np.log2(run(0.004, 1)[1] / run(0.002, 1)[1]) == pytest.approx(4, abs=0.2)
    z = -np.linspace(0.5, methods().reach[pair], 500)
    left, estimate = take_steps(pair, lambda t, y: z * y, np.ones(500), 1.0, 1)
    assert np.abs(left).max() < 0.8
    assert (np.abs(estimate) > 0.7 * np.abs(left - np.exp(z))).all()
    times = methods().tableaus[pair, 1:, -1]
    assert ((times >= 0) & (times <= 1)).all()


AWKWARD = [
    0,
    1,
    -1,
    2,
    3,
    -2,
    0.5,
    -0.5,
    1e-9,
    1e-310,
    1e305,
    709.5,
    800,
    -745,
    -800,
    np.inf,
    -np.inf,
    np.nan,
]


@pytest.mark.parametrize("name", FUNCTIONS)
def test_functions_match_numpy(g, solve, name):
    count = (
        3 if name == "select" else 1 + (name in ("sum", "mul", "div", "pow", "min", "max", "less", "equal"))
    )
    random = np.random.default_rng(0)
    grid = np.stack(np.meshgrid(*[AWKWARD] * count), -1).reshape(-1, count)
    inputs = np.concatenate(
        [grid, random.normal(size=(2000, count)) * 10 ** random.uniform(-3, 1.3, (2000, count))]
    )
    node = g.apply(name, *map(g.input, range(count)))
    values = solve(System(g, count, 0.0, [], readings=[Reading(np.zeros(1), node)]), inputs).values[:, 0]
    with np.errstate(all="ignore"):
        assert_allclose(
            values, FUNCTIONS[name](*inputs.T), rtol=2e-13 if name == "pow" else 2e-15, atol=1e-320
        )


@pytest.mark.parametrize("steps", [False, True])
def test_lookups_on_an_input(g, solve, steps):
    curve = Curve((0.0, 1.0, 1.5, 4.0), (3.0, -1.0, 2.0, 7.0), steps)
    at = np.random.default_rng(0).permutation([*np.linspace(-1, 5, 49), np.inf, -np.inf])
    system = System(g, 1, 0.0, [], readings=[Reading(np.zeros(1), g.lookup(curve, g.input(0)))])
    assert_allclose(solve(system, at[:, None]).values[:, 0], curve(at), atol=1e-14)


@pytest.mark.parametrize("seed", range(20))
def test_fusing_keeps_the_value_of_random_formulas(g, solve, seed):
    random = np.random.default_rng(seed)
    given = {
        g.time: 2.0,
        g.phase: 2.0 + 1e-9,
        g.input(0): 0.7,
        g.input(1): 1.3,
        g.state(0): 0.9,
        g.state(1): 1.1,
    }
    nodes = [*given, g.constant(0.5), g.constant(3), g.one]
    for name in random.choice(["mul", "mul", "mul", "sum", "sum", "div", "min", "pow"], 60):
        args = [
            nodes[k] for k in random.integers(len(nodes), size=random.integers(2, 5) if name == "sum" else 2)
        ]
        nodes.append(g.apply(name, args[0], g.constant(2)) if name == "pow" else g.apply(name, *args))
    roots = nodes[-12:]
    readings = [Reading(np.array([2.0]), node) for node in roots]
    system = System(g, 2, 2.0, [g.constant(0.9), g.constant(1.1)], readings=readings)
    assert_allclose(solve(system, [[0.7, 1.3]]).values[0], g.evaluate(roots, given), rtol=1e-12)


@pytest.mark.parametrize("seed", range(10))
def test_fusing_keeps_ratios_of_empty_groups_and_scaled_sums(g, solve, seed):
    random = np.random.default_rng(seed)
    people = [0.0, 0.0, 0.0, 0.9, 1.1, 2.3]
    given = {g.input(0): 0.7} | {g.state(i): count for i, count in enumerate(people)}

    def formula(depth):
        if not depth:
            return int(random.choice(list(given)))
        a, b, c = formula(depth - 1), formula(depth - 1), g.constant(random.uniform(0.1, 3))
        kind = random.integers(5)
        if kind < 2:
            return g.select(b, g.div(g.mul(c, a) if kind else a, b), g.zero)
        return g.mul(c, g.add(a, b)) if kind == 2 else g.add(a, b) if kind == 3 else g.mul(a, b)

    roots = [formula(depth) for depth in (1, 2, 3, 4) for _ in range(5)]
    readings = [Reading(np.array([2.0]), node) for node in roots]
    system = System(g, 1, 2.0, list(map(g.constant, people)), readings=readings)
    assert_allclose(solve(system, [[0.7]]).values[0], g.evaluate(roots, given), rtol=1e-12)
