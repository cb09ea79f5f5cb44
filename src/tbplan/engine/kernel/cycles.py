"""Move a batch on by one cycle."""

from __future__ import annotations

from tbplan.engine.kernel.interpreter import run
from tbplan.engine.kernel.lanes import Mask, Registers, inlined, load, no, some, spread, store
from tbplan.engine.kernel.state import NOT_FINITE, adopt, alive, fail, finite, run_checks
from tbplan.engine.layout import LANES, TRIAL, Program


@inlined
def suspects(r: Registers, program: Program) -> Mask:
    """The lanes in which a check could fail although it has a ceiling."""
    return no(load(r, program.items[program.shape.ceiling.first, 0]) <= 0.0)


@inlined
def work_out_cycle(r: Registers, program: Program, instant: int, suspect: bool) -> None:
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
    if suspect:
        run_checks(r, program, shape.checks, suspects(r, program))
    if shape.other_checks.last > shape.other_checks.first:
        run_checks(r, program, shape.other_checks, alive(r))


@inlined
def end_cycle(r: Registers, program: Program, integrals: int) -> None:
    shape = program.shape
    accepted, results = TRIAL + shape.row, TRIAL + 2 * shape.row
    adopt(r, shape.states, shape.row)
    everything = spread(r, 0.0)
    for i in range(shape.states, shape.states + integrals):
        total = load(r, accepted + i * LANES) + load(r, results + i * LANES)
        store(r, accepted + i * LANES, total)
        everything += total
    if some(no(finite(everything))):
        fail(r, no(finite(everything)), NOT_FINITE, -1.0)
