"""What every way of moving a batch on shares: its states, its checks, and the record of failed lanes."""

from __future__ import annotations

import math

import numpy as np

from tbplan.engine.kernel.interpreter import run
from tbplan.engine.kernel.lanes import (
    Lanes,
    Mask,
    Registers,
    absolute,
    add_atomically,
    compiled,
    inlined,
    larger,
    load,
    no,
    smaller,
    some,
    spread,
    store,
    where,
)
from tbplan.engine.layout import (
    CULPRIT,
    EXCESS,
    FAILED_AT,
    LANES,
    OUTFLOW,
    PEAK,
    STATUS,
    TIME_NOW,
    TRIAL,
    Program,
    Routine,
)
from tbplan.engine.system import Status

CHECK_FAILED, NOT_FINITE, NEGATIVE, TOO_MANY_STEPS, NO_EQUILIBRIUM = map(float, list(Status)[1:])
NEXT_BATCH, CANCELLED = 0, 1  # the counters that a job's threads share

TINY = 1e-280  # smaller states become zero: subnormal numbers are slow
ROUNDING = 1e-9  # of the population: how far below zero a cycle or a jump may leave a state


@inlined
def alive(r: Registers) -> Mask:
    return load(r, STATUS) == 0.0


@inlined
def finite(x: Lanes) -> Mask:
    return absolute(x) < math.inf


@inlined
def cancelled(counters: np.ndarray) -> bool:
    return add_atomically(counters, CANCELLED, 0) != 0


@inlined
def update(r: Registers, register: int, lanes: Mask, value: Lanes) -> None:
    store(r, register, where(lanes, value, load(r, register)))


@inlined
def fail(r: Registers, lanes: Mask, status: float, culprit: float) -> None:
    """Record a failure in those of the lanes that have none yet."""
    lanes = lanes & alive(r)
    update(r, STATUS, lanes, spread(r, status))
    update(r, CULPRIT, lanes, spread(r, culprit))
    update(r, FAILED_AT, lanes, load(r, TIME_NOW))


@inlined
def work_out_slopes(r: Registers, program: Program, end: int, row: int) -> None:
    """Put the slopes of the states on trial in the row that begins at this register."""
    store(r, OUTFLOW, 0.0)
    run(r, program.code, program.curves, program.shape.slopes.begin, end, row)


@inlined
def check(r: Registers, items: np.ndarray, first: int, last: int, lanes: Mask) -> None:
    """Fail those of the lanes in which an item is above zero."""
    worst = spread(r, 0.0)
    for item in range(first, last):
        worst = larger(load(r, items[item, 0]), worst)
    if some(lanes & (worst > 0.0)):
        _blame_checks(r, items, first, last, lanes)


@inlined
def run_checks(r: Registers, program: Program, checks: Routine, lanes: Mask) -> None:
    run(r, program.code, program.curves, checks.begin, checks.end, 0)
    check(r, program.items, checks.first, checks.last, lanes)


@compiled
def _blame_checks(r: Registers, items: np.ndarray, first: int, last: int, lanes: Mask) -> None:
    for item in range(first, last):
        value = load(r, items[item, 0])
        if some(lanes & (value > 0.0)):
            failed = lanes & (value > 0.0) & alive(r)
            update(r, EXCESS, failed, value)
            fail(r, failed, CHECK_FAILED, float(items[item, 1]))


@inlined
def adopt(r: Registers, states: int, row: int) -> None:
    """Let formulas see the first row of slopes as states. Lanes fail where one is negative or not finite."""
    total, lowest = spread(r, 0.0), spread(r, 0.0)
    for at in range(TRIAL, TRIAL + states * LANES, LANES):
        value = load(r, at + 2 * row)
        total += value
        lowest = smaller(value, lowest)
        store(r, at, where(value < TINY, 0.0, value))
    peak = larger(total, load(r, PEAK))
    store(r, PEAK, peak)
    if some((no(finite(total)) | (lowest < peak * -ROUNDING)) & alive(r)):
        _blame_states(r, states, row)


@compiled
def _blame_states(r: Registers, states: int, row: int) -> None:
    for i in range(states):
        value = load(r, TRIAL + 2 * row + i * LANES)
        fail(r, no(finite(value)), NOT_FINITE, float(i))
        fail(r, value < load(r, PEAK) * -ROUNDING, NEGATIVE, float(i))


@compiled
def restore(r: Registers, states: int, row: int) -> None:
    """Let formulas see the accepted states."""
    for i in range(states):
        store(r, TRIAL + i * LANES, load(r, TRIAL + row + i * LANES))
