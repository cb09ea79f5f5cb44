"""One trial Runge-Kutta step, in which each lane has its own step and its own pair."""

from __future__ import annotations

from tbplan.engine.kernel.lanes import (
    Lanes,
    Mask,
    Registers,
    absolute,
    compiled,
    fma,
    inlined,
    larger,
    load,
    opaque,
    smaller,
    some,
    spread,
    sqrt,
    store,
    where,
)
from tbplan.engine.kernel.state import TINY, update, work_out_slopes
from tbplan.engine.layout import (
    CLOCK,
    LANES,
    MOST_STAGES,
    PEAK,
    TABLEAU_ROW,
    TIME_NOW,
    TRIAL,
    WEIGHTS,
    Program,
)
from tbplan.engine.methods import Methods

# The absolute tolerance is the relative one times this share of the population.
SMALL = 1e-8
# The states' errors are judged by their root mean square, but none may pass this many tolerances.
LENIENCE = 5.0
OVERSHOOT = 1e-14  # the share of the population by which a step may pass zero
NEW_STATE = WEIGHTS + MOST_STAGES * TABLEAU_ROW * LANES
LAST_COLUMN = MOST_STAGES * LANES


@compiled
def choose(r: Registers, methods: Methods, step: Lanes, stiffness: Lanes) -> int:
    """Give each lane the cheapest pair that is stable for it. Returns the most stages that any needs.

    The spare stages of the others have no weight, so they leave those lanes' results exactly as they are.
    """
    count = len(methods.stages)
    choice = spread(r, 0.0)
    for m in range(count - 1):
        choice += where(step * stiffness > methods.reach[m], 1.0, 0.0)
    stages = 0
    for m in range(count - 1, -1, -1):
        lanes = choice == m
        if not some(lanes):
            continue
        stages = max(stages, methods.stages[m])
        for stage in range(stages + 1):
            j = MOST_STAGES if stage == stages else stage
            weights = WEIGHTS + j * TABLEAU_ROW * LANES
            for k in range(stage if stage else stages):
                update(r, weights + k * LANES, lanes, step * methods.tableaus[m, j, k])
            update(r, weights + LAST_COLUMN, lanes, step * methods.tableaus[m, j, MOST_STAGES])
    return stages


@inlined
def _combine(r: Registers, weights: int, ahead: int, count: int, rows: int, row: int) -> None:
    """Put on trial the accepted values plus the first `count` rows of slopes, weighted.

    Reading the rows is what takes the time, so they are also summed with the weights that are needed next,
    those `ahead`: the next stage's or the error's. That sum waits in the row of the slopes after next.
    """
    at = TRIAL
    while at < TRIAL + rows * LANES:
        total = later = load(r, at + row)
        if ahead == WEIGHTS:
            later = spread(r, 0.0)
        for k in range(MOST_STAGES):
            if k == count:
                break
            slope = load(r, at + (2 + k) * row)
            total = fma(load(r, weights + k * LANES), slope, total)
            later = fma(load(r, ahead + k * LANES), slope, later)
        store(r, at, total)
        store(r, at + (3 + count) * row, later)
        at = opaque(at + LANES)


@inlined
def _complete(r: Registers, weights: int, count: int, rows: int, row: int) -> None:
    """Put a stage on trial, from the latest slopes and the sum that waits for it."""
    weight, at = load(r, weights + (count - 1) * LANES), TRIAL
    waiting, latest = row if count == 1 else (2 + count) * row, (1 + count) * row
    while at < TRIAL + rows * LANES:
        store(r, at, fma(weight, load(r, at + latest), load(r, at + waiting)))
        at = opaque(at + LANES)


@compiled
def raise_to_zero(r: Registers, states: int) -> tuple[Lanes, Mask]:
    """Leave no state on trial below zero. Returns their sum, and where one was too far below."""
    lowest, population = spread(r, 0.0), spread(r, 0.0)
    for at in range(TRIAL, TRIAL + states * LANES, LANES):
        value = load(r, at)
        lowest = smaller(value, lowest)
        population += value
        store(r, at, where(value < TINY, 0.0, value))
    return population, lowest < load(r, PEAK) * -OVERSHOOT


@compiled
def attempt(
    r: Registers, program: Program, end: int, integrals: int, stages: int, arrival: Lanes
) -> tuple[Lanes, Lanes, Mask]:
    """Leave the new states on trial, and their slopes in row `stages`.

    Returns the error as a share of what is allowed (NaN if anything is not finite), then as `raise_to_zero`.
    """
    shape = program.shape
    states, row, first = shape.states, shape.row, TRIAL + 2 * shape.row
    for j in range(1, stages):
        weights = WEIGHTS + j * TABLEAU_ROW * LANES
        if j % 2:
            _complete(r, weights, j, states, row)
        else:
            _combine(r, weights, weights + TABLEAU_ROW * LANES, j, states, row)
        store(r, TIME_NOW, load(r, CLOCK) + load(r, weights + LAST_COLUMN))
        work_out_slopes(r, program, end, first + j * row)
    _combine(r, NEW_STATE, WEIGHTS, stages, states + integrals, row)
    population, overshot = raise_to_zero(r, states)
    store(r, TIME_NOW, arrival)
    work_out_slopes(r, program, end, first + stages * row)

    small = larger(population, load(r, PEAK)) * SMALL
    worst, squares = spread(r, 0.0), population * 0.0
    for i in range(states + integrals):
        at = TRIAL + i * LANES
        old, new, slope = load(r, at + row), load(r, at), load(r, at + (2 + stages) * row)
        size = larger(absolute(old), absolute(new)) + small
        error = fma(slope, load(r, WEIGHTS + LAST_COLUMN), load(r, at + (3 + stages) * row)) / size
        if i < states:
            squares = fma(error, error, squares)
            worst = larger(absolute(error) * (1 / LENIENCE), worst)
        else:
            squares = fma(error, 0.0, squares)
            worst = larger(absolute(error), worst)
            # A flow that is not negative at either end cannot take from its integral by error alone.
            slight = (new < old) & (old - new < size * shape.tolerance)
            update(r, at, slight & (slope >= 0.0) & (load(r, at + 2 * row) >= 0.0), old)
    return larger(worst, sqrt(squares / max(states, 1))) / shape.tolerance, population, overshot
