"""Move a batch on by one cycle."""

from __future__ import annotations

from tbplan.engine.kernel.interpreter import run
from tbplan.engine.kernel.lanes import Registers, inlined, load, no, some, store
from tbplan.engine.kernel.state import NOT_FINITE, adopt, alive, fail, finite, run_checks
from tbplan.engine.layout import LANES, TRIAL, Program


@inlined
def work_out_cycle(r: Registers, program: Program, instant: int) -> None:
    """Put the next states and the integrands in the first row of slopes, and test the checks."""
    shape, items = program.shape, program.items
    for item in range(shape.tabled.first, shape.tabled.last):
        store(r, items[item, 0], program.table[instant, item - shape.tabled.first])
    run(
        r,
        program.code,
        program.curves,
        shape.phase.begin,
        program.instants[instant, 2],
        TRIAL + 2 * shape.row,
    )
    suspect = no(load(r, items[shape.ceiling.first, 0]) <= 0.0)
    if some(suspect):
        run_checks(r, program, shape.checks, suspect)
    if shape.other_checks.last > shape.other_checks.first:
        run_checks(r, program, shape.other_checks, alive(r))


@inlined
def end_cycle(r: Registers, program: Program, integrals: int) -> None:
    shape = program.shape
    accepted, results = TRIAL + shape.row, TRIAL + 2 * shape.row
    adopt(r, shape.states, shape.row)
    for i in range(shape.states, shape.states + integrals):
        total = load(r, accepted + i * LANES) + load(r, results + i * LANES)
        store(r, accepted + i * LANES, total)
        if some(no(finite(total))):
            fail(r, no(finite(total)), NOT_FINITE, -1.0)
