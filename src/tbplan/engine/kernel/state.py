"""What every way of moving a batch on shares: its states, its checks, and the record of failed lanes."""

from __future__ import annotations

import math

import numpy as np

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
from tbplan.engine.layout import CULPRIT, EXCESS, FAILED_AT, LANES, PEAK, STATUS, TIME_NOW, TRIAL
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
    update(r, STATUS, lanes, spread(status))
    update(r, CULPRIT, lanes, spread(culprit))
    update(r, FAILED_AT, lanes, load(r, TIME_NOW))


@compiled
def check(r: Registers, items: np.ndarray, first: int, last: int, lanes: Mask) -> None:
    """Fail those of the lanes in which an item is above zero."""
    for item in range(first, last):
        value = load(r, items[item, 0])
        if some(lanes & (value > 0.0)):
            failed = lanes & (value > 0.0) & alive(r)
            update(r, EXCESS, failed, value)
            fail(r, failed, CHECK_FAILED, float(items[item, 1]))


@compiled
def adopt(r: Registers, source: int, states: int, row: int) -> None:
    """Make the values from `source` on the states, failing lanes where one is negative or not finite."""
    total, lowest = spread(0.0), spread(0.0)
    for i in range(states):
        value = load(r, source + i * LANES)
        total += value
        lowest = smaller(value, lowest)
    peak = larger(total, load(r, PEAK))
    store(r, PEAK, peak)
    if some((no(finite(total)) | (lowest < peak * -ROUNDING)) & alive(r)):
        for i in range(states):
            value = load(r, source + i * LANES)
            fail(r, no(finite(value)), NOT_FINITE, float(i))
            fail(r, value < peak * -ROUNDING, NEGATIVE, float(i))
    for i in range(states):
        value = load(r, source + i * LANES)
        value = where(value < TINY, 0.0, value)
        store(r, TRIAL + i * LANES, value)
        store(r, TRIAL + row + i * LANES, value)


@compiled
def restore(r: Registers, states: int, row: int) -> None:
    """Let formulas see the accepted states."""
    for i in range(states):
        store(r, TRIAL + i * LANES, load(r, TRIAL + row + i * LANES))
