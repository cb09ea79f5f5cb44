"""Seeded random epidemic models for the engine's tests, and SciPy's answer to them."""

import numpy as np
from scipy.integrate import solve_ivp

from tbplan.engine.graph import Curve, Graph
from tbplan.engine.system import OUTSIDE, Flow, Reading, System

TIMES = np.array([2000.0, 2003.3, 2011.0, 2030.0])
INPUTS = 4  # three rates, and the year of a switch


def random_inputs(count, seed=0):
    return np.random.default_rng(seed).uniform([0.2, 0.2, 0.2, 2001], [3, 3, 3, 2020], (count, INPUTS))


def random_system(seed, **options):
    """Rates mix inputs, curves, switches (one at a time that differs by draw) and the state."""
    random, g = np.random.default_rng(seed), Graph()
    count, c = int(random.integers(3, 10)), g.constant
    states = [g.state(i) for i in range(count)]
    everyone, knots = g.sum(states), tuple(np.sort(random.uniform(1998, 2025, 4)))

    def share():
        return g.div(g.sum(states[i] for i in random.integers(count, size=2)), everyone)

    kinds = [
        lambda: g.input(int(random.integers(3))),
        lambda: g.lookup(Curve(knots, tuple(random.uniform(0, 2, 4))), g.time),
        lambda: g.lookup(Curve(knots, tuple(random.uniform(0, 2, 4)), steps=True), g.phase),
        lambda: g.add(c(0.2), g.apply("less", g.input(3), g.phase)),
        lambda: g.add(g.one, g.apply("tanh", g.mul(c(0.3), g.sub(g.time, c(2010))))),
        lambda: g.lookup(Curve((0.0, 0.3, 2.0), (1.0, 0.5, 0.2)), share()),
        lambda: g.apply("exp", g.mul(g.minus_one, share())),
        share,
    ]

    def rate():
        size = c(10 ** random.uniform(-1.5, 0.7))
        for kind in random.integers(len(kinds), size=random.integers(3)):
            size = g.mul(size, kinds[kind]())
        return size if random.random() < 0.7 else g.add(size, kinds[random.integers(len(kinds))]())

    flows = [Flow(*map(int, random.integers(count, size=2)), rate()) for _ in range(3 * count)]
    flows += [Flow(i, OUTSIDE, c(0.02)) for i in range(count)] + [Flow(OUTSIDE, 0, g.mul(c(0.03), everyone))]
    integrands = [g.mul(flow.size, states[flow.source]) for flow in flows[:2]]
    readings = [Reading(TIMES, node) for node in states] + [Reading(TIMES, integral=i) for i in range(2)]
    initial = [c(value) for value in random.uniform(10, 1000, count)]
    options |= {"stops": list(knots), "moving_stops": [g.input(3)], "readings": readings}
    return System(g, INPUTS, 2000.0, initial, flows, integrands=integrands, **options)


def scipy_values(system, inputs):
    """The states and integrals at TIMES, from the unfused graph and SciPy's eighth-order solver."""
    g, count = system.graph, len(system.initial)
    roots = [flow.size for flow in system.flows] + system.integrands

    def slopes(time, y, phase):
        given = {g.time: time, g.phase: phase}
        given |= {g.input(i): value for i, value in enumerate(inputs)}
        given |= {g.state(i): y[i] for i in range(count)}
        sizes, change = g.evaluate(roots, given), np.zeros(count + 1)
        for (source, target, _), size in zip(system.flows, sizes, strict=False):
            moved = size if source == OUTSIDE else size * y[source]
            change[source] -= moved
            change[target] += moved
        return [*change[:count], *sizes[len(system.flows) :]]

    stops = [time for time in sorted({*TIMES, *system.stops, inputs[3]}) if time >= system.start]
    path = {stops[0]: [*map(g.value, system.initial), 0, 0]}
    for a, b in zip(stops, stops[1:], strict=False):
        path[b] = solve_ivp(slopes, (a, b), path[a], "DOP853", rtol=1e-9, atol=1e-9, args=((a + b) / 2,)).y[
            :, -1
        ]
    return np.array([path[time] for time in TIMES]).T.ravel()
