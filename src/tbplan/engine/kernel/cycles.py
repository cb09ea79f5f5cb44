"""Move a batch on by one cycle."""

from __future__ import annotations

from tbplan.engine.kernel.interpreter import run
from tbplan.engine.kernel.lanes import Registers, inlined, load, no, some, store
from tbplan.engine.kernel.state import NOT_FINITE, adopt, alive, check, fail, finite
from tbplan.engine.layout import LANES, TRIAL, Program


@inlined
def work_out_cycle(r: Registers, program: Program, end: int) -> None:
    """Put the next states and the integrands in the first row of slopes, and test the checks."""
    shape = program.shape
    run(r, program.code, program.curves, shape.phase.begin, end, TRIAL + 2 * shape.row)
    if shape.checks.last > shape.checks.first:
        run(r, program.code, program.curves, shape.checks.begin, shape.checks.end, 0)
        check(r, program.items, shape.checks.first, shape.checks.last, alive(r))


@inlined
def end_cycle(r: Registers, program: Program, integrals: int) -> None:
    shape = program.shape
    accepted, results = TRIAL + shape.row, TRIAL + 2 * shape.row
    adopt(r, results, shape.states, shape.row)
    for i in range(shape.states, shape.states + integrals):
        total = load(r, accepted + i * LANES) + load(r, results + i * LANES)
        store(r, accepted + i * LANES, total)
        if some(no(finite(total))):
            fail(r, no(finite(total)), NOT_FINITE, -1.0)
