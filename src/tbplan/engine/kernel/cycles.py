"""Move a batch on by one cycle."""

from __future__ import annotations

from tbplan.engine.kernel.interpreter import run
from tbplan.engine.kernel.lanes import Registers, inlined, load, no, some, spread, store
from tbplan.engine.kernel.state import NOT_FINITE, adopt, check, fail, finite
from tbplan.engine.layout import LANES, TRIAL, Program


@inlined
def cycle(r: Registers, program: Program, end: int, integrals: int) -> None:
    """The time and phase are already set. The slopes' code runs to `end`."""
    shape = program.shape
    accepted, results = TRIAL + shape.row, TRIAL + 2 * shape.row
    run(r, program.code, program.curves, shape.phase.begin, end, results)
    if shape.checks.last > shape.checks.first:
        run(r, program.code, program.curves, shape.checks.begin, shape.checks.end, results)
        check(r, program.items, shape.checks.first, shape.checks.last, spread(0.0))
    adopt(r, results, shape.states, shape.row)
    for i in range(shape.states, shape.states + integrals):
        total = load(r, accepted + i * LANES) + load(r, results + i * LANES)
        store(r, accepted + i * LANES, total)
        if some(no(finite(total))):
            fail(r, no(finite(total)), NOT_FINITE, -1.0)
