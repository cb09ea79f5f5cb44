"""Find the equilibrium that a batch's dynamics reach with time held still.

Runge-Kutta-Chebyshev steps of order 2 (Sommeijer, Shampine and Verwer 1997) follow the path roughly. Their
stable length grows with the square of their stages, so decades cost a few dozen slopes.
"""

from __future__ import annotations

import numpy as np

from tbplan.engine.kernel.cycles import end_cycle, work_out_cycle
from tbplan.engine.kernel.lanes import (
    Lanes,
    Mask,
    Registers,
    absolute,
    compiled,
    floor,
    fma,
    inlined,
    larger,
    load,
    no,
    smaller,
    some,
    spread,
    sqrt,
    store,
    where,
)
from tbplan.engine.kernel.stages import raise_to_zero
from tbplan.engine.kernel.state import (
    NO_EQUILIBRIUM,
    alive,
    cancelled,
    fail,
    restore,
    update,
    work_out_slopes,
)
from tbplan.engine.kernel.stepping import FIRST_STEP, accept, diagnose, refresh
from tbplan.engine.layout import FASTEST, LANES, PEAK, STEPS, TRIAL, Program
from tbplan.engine.methods import Methods

PRECISION = 1e-8  # settled: at its present pace, no state would change by more than this share in HORIZON
HORIZON = 100.0  # years, or ten times as many cycles
SMALL = 1e-6  # smaller shares of the population are judged as if they were this large
PATH = 30.0  # times the system's tolerance: the error allowed to a step on the way
FIDELITY = 0.1  # and as a share of the step's own change, which is what binds near the end
MOST_SLOPES = 200_000
LARGEST_POPULATION = 1e30
DAMPING, REACH, MOST_STAGES = 4.0, 0.45, 200.0  # s stages are stable up to REACH * (s**2 - 1)


@compiled
def settle(r: Registers, program: Program, methods: Methods | None, counters: np.ndarray) -> None:
    shape = program.shape
    row, busy = shape.row, alive(r)
    step, margin = spread(r, FIRST_STEP), spread(r, 1.2)
    if methods is not None:
        refresh(r, program, shape.slopes.end, 0)
    while not cancelled(counters):
        if methods is None:
            work_out_cycle(r, program, 0, False)
        pace = spread(r, 0.0)
        for at in range(TRIAL, TRIAL + shape.states * LANES, LANES):
            slope = load(r, at + 2 * row)
            if methods is None:
                store(r, at + row, load(r, at))
                slope = (slope - load(r, at)) * 10.0
            pace = where(slope == slope, larger(absolute(slope) / _size(r, at + row), pace), np.inf)
        busy = busy & (pace * larger(step, HORIZON) > PRECISION)
        endless = (load(r, STEPS) > MOST_SLOPES) | (load(r, PEAK) > LARGEST_POPULATION)
        fail(r, busy & endless, NO_EQUILIBRIUM, -1.0)
        busy = busy & alive(r)
        if not some(busy):
            break
        if methods is None:
            for at in range(TRIAL + row, TRIAL + row + shape.states * LANES, LANES):
                update(r, at + row, no(busy), load(r, at))
            end_cycle(r, program, 0)
            update(r, STEPS, busy, load(r, STEPS) + 1.0)
        else:
            step, margin = _step(r, program, busy, step, margin)
    restore(r, shape.states, row)


@inlined
def _size(r: Registers, at: int) -> Lanes:
    return fma(load(r, PEAK), SMALL, load(r, at))


@compiled
def _step(r: Registers, program: Program, busy: Mask, step: Lanes, margin: Lanes) -> tuple[Lanes, Lanes]:
    """Try a step. Returns the next one, and the next margin over the fastest outflow rate."""
    shape = program.shape
    row, stiffness = shape.row, load(r, FASTEST) * margin
    step = smaller(REACH * (MOST_STAGES**2 - 1) / stiffness, step)
    stages = where(busy, floor(sqrt(step * stiffness / REACH + 1.0)) + 1.0, 2.0)
    _chebyshev(r, program, step, stages)
    population, overshot = raise_to_zero(r, shape.states)
    work_out_slopes(r, program, shape.slopes.end, TRIAL + 3 * row)
    errors, changes = spread(r, 0.0), spread(r, 0.0)
    for at in range(TRIAL, TRIAL + shape.states * LANES, LANES):
        scale = 1.0 / larger(_size(r, at + row), fma(population, SMALL, load(r, at)))
        change = (load(r, at) - load(r, at + row)) * scale
        error = (load(r, at + 2 * row) + load(r, at + 3 * row)) * step * scale * 0.4 - change * 0.8
        errors, changes = fma(error, error, errors), fma(change, change, changes)
    allowed = smaller(sqrt(changes) * FIDELITY + PRECISION * 0.01, PATH * shape.tolerance * shape.states**0.5)
    excess = sqrt(errors) / allowed
    accepted = busy & (excess <= 1.0) & no(overshot)
    if some(busy & overshot):
        diagnose(r, shape.states, row, busy & overshot, busy & no(busy))
    accept(r, program, shape.states, 1, accepted, population)
    update(r, STEPS, busy, load(r, STEPS) + stages)
    factor = smaller(larger(0.85 / sqrt(sqrt(excess * sqrt(excess))), 0.2), where(accepted, 3.0, 0.7))
    margin = where(accepted, larger(margin * 0.99, 1.2), smaller(margin * 1.15, 3.0))
    return where(busy, step * factor, step), margin


@inlined
def _next(w: Lanes, last: tuple, before: tuple) -> tuple[Lanes, Lanes, Lanes]:
    """A Chebyshev polynomial and its first two derivatives at w, from those of the two before it."""
    twice = w + w
    return (
        twice * last[0] - before[0],
        twice * last[1] - before[1] + last[0] * 2.0,
        twice * last[2] - before[2] + last[1] * 4.0,
    )


@compiled
def _chebyshev(r: Registers, program: Program, step: Lanes, stages: Lanes) -> None:
    """Put the step's end on trial. Slope rows 1 and 2 hold the last slopes and the stage before last."""
    shape = program.shape
    row, zero, one = shape.row, spread(r, 0.0), spread(r, 1.0)
    w = DAMPING / (stages * stages) + 1.0
    before, last, stretch, most = (one, zero, zero), (w, one, zero), one, 1
    while some(stages > most):
        most += 1
        before, last = last, _next(w, last, before)
        stretch = where(stages == most, last[1] / last[2], stretch)

    before, last = (one, zero, zero), (w, one, zero)
    last_scale = scale_before = 0.25 / (w * w)
    for at in range(TRIAL, TRIAL + shape.states * LANES, LANES):
        store(r, at + 4 * row, load(r, at + row))
        store(r, at, fma(step * stretch * last_scale, load(r, at + 2 * row), load(r, at + row)))
    for j in range(2, most + 1):
        work_out_slopes(r, program, shape.slopes.end, TRIAL + 3 * row)
        this = _next(w, last, before)
        scale = this[2] / (this[1] * this[1])
        of_last, of_before = scale / last_scale * (w + w), 0.0 - scale / scale_before
        of_slope = scale / last_scale * stretch * (step + step)
        of_first_slope = (last_scale * last[0] - 1.0) * of_slope
        for at in range(TRIAL, TRIAL + shape.states * LANES, LANES):
            start, stage = load(r, at + row), load(r, at)
            change = fma(of_slope, load(r, at + 3 * row), of_first_slope * load(r, at + 2 * row))
            change = fma(of_last, stage - start, fma(of_before, load(r, at + 4 * row) - start, change))
            store(r, at + 4 * row, stage)
            store(r, at, where(stages >= j, start + change, stage))
        before, last, scale_before, last_scale = last, this, last_scale, scale
