"""One trial Runge-Kutta step, in which each lane has its own step and its own pair."""

from __future__ import annotations

from tbplan.engine.kernel.interpreter import run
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
    smaller,
    some,
    spread,
    sqrt,
    store,
    where,
)
from tbplan.engine.kernel.state import TINY, update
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
def _weigh(r: Registers, weights: int, count: int, at: int, row: int, total: Lanes) -> Lanes:
    """`total` plus the weighted slopes of one state, the first of which is in register `at`."""
    end = weights + count * LANES
    while weights < end:
        total = fma(load(r, weights), load(r, at), total)
        weights += LANES
        at += row
    return total


@compiled
def _combine(r: Registers, weights: int, count: int, rows: int, row: int) -> None:
    for at in range(TRIAL, TRIAL + rows * LANES, LANES):
        store(r, at, _weigh(r, weights, count, at + 2 * row, row, load(r, at + row)))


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
        _combine(r, weights, j, states, row)
        store(r, TIME_NOW, load(r, CLOCK) + load(r, weights + LAST_COLUMN))
        run(r, program.code, program.curves, shape.slopes.begin, end, first + j * row)
    _combine(r, NEW_STATE, stages, states + integrals, row)
    population, overshot = raise_to_zero(r, states)
    store(r, TIME_NOW, arrival)
    run(r, program.code, program.curves, shape.slopes.begin, end, first + stages * row)

    small = larger(population, load(r, PEAK)) * SMALL
    worst, squares = spread(r, 0.0), population * 0.0
    for i in range(states + integrals):
        at = TRIAL + i * LANES
        old, new, slope = load(r, at + row), load(r, at), load(r, at + (2 + stages) * row)
        size = larger(absolute(old), absolute(new)) + small
        error = _weigh(r, WEIGHTS, stages, at + 2 * row, row, slope * load(r, WEIGHTS + LAST_COLUMN)) / size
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
