"""Find the equilibrium that a batch's dynamics reach with time held still."""

from __future__ import annotations

import numpy as np

from tbplan.engine.kernel.interpreter import run
from tbplan.engine.kernel.lanes import (
    Registers,
    absolute,
    compiled,
    larger,
    load,
    smaller,
    some,
    spread,
    store,
    where,
)
from tbplan.engine.kernel.state import NO_EQUILIBRIUM, alive, cancelled, fail, restore, update
from tbplan.engine.kernel.stepping import advance, refresh
from tbplan.engine.layout import CLOCK, GOAL, HAIR, LANES, PEAK, PHASE_NOW, TIME_NOW, TRIAL, Program
from tbplan.engine.methods import Methods


@compiled
def settle(r: Registers, program: Program, methods: Methods, counters: np.ndarray) -> None:
    shape = program.shape
    row, end = shape.row, shape.slopes.end
    store(r, TIME_NOW, program.times[0])
    store(r, PHASE_NOW, program.times[0] - HAIR)
    busy = alive(r)
    if not shape.discrete:
        run(r, program.code, program.curves, shape.phase.begin, shape.phase.end, 0)
        refresh(r, program, end, 0)
    tolerance = spread(shape.tolerance)
    for _ in range(200_000 if shape.discrete else 2000):
        worst = spread(0.0)
        if shape.discrete:
            run(r, program.code, program.curves, shape.phase.begin, end, TRIAL + 2 * row)
        for at in range(TRIAL, TRIAL + shape.states * LANES, LANES):
            slope = load(r, at + 2 * row) - (load(r, at) if shape.discrete else spread(0.0))
            worst = larger(absolute(slope) / (load(r, at) + load(r, PEAK) * 1e-6), worst)
        busy = busy & alive(r) & (worst > 1e-10)
        if not some(busy) or cancelled(counters):
            break
        if shape.discrete:
            for at in range(TRIAL, TRIAL + shape.states * LANES, LANES):
                update(r, at + row, busy, load(r, at + 2 * row))
            restore(r, shape.states, row)
        else:
            store(r, CLOCK, 0.0)
            store(r, GOAL, where(busy, 50.0, 0.0))
            advance(r, program, methods, counters, end, 0, smaller(worst * 0.01, tolerance), 50.0)
    fail(r, busy, NO_EQUILIBRIUM, -1.0)
