"""10,000 draws of a 5-state, 60-cycle Markov model on one core, and the memory of time in state."""

from concurrent.futures import ThreadPoolExecutor

import numpy as np

from benchmarks import harness
from benchmarks.peers import five_states, timing
from tbplan.engine.program import lower
from tbplan.engine.workers import Workers
from tbplan.study.load import load_study

STUDIES = harness.HERE / "studies"


def against_numpy():
    """Both times and both answers. The solvers share a core, as a shared machine's cores differ in speed."""
    timing.one_core()
    draws, study = five_states.DRAWS, load_study(STUDIES / "five_states.yaml")
    query = harness.query(study, list(five_states.PRIORS), ["cost", "life"], [five_states.CYCLES])
    program, workers = lower(query.system), Workers(1)
    solvers = (lambda: query.values(workers.solve(program, draws)), lambda: five_states.solve(draws))
    values, expected = (solve() for solve in solvers)
    ours, seconds = np.min([[timing.fastest(solve)[0] for solve in solvers] for _ in range(20)], 0)
    return ours, seconds, values, expected


def run():
    with ThreadPoolExecutor(1) as pool:  # so that only this thread, and those it starts, are held to one core
        ours, seconds, values, expected = pool.submit(against_numpy).result()
    draws = five_states.DRAWS
    for peer in (
        harness.Timed("hand-vectorised NumPy", seconds / len(draws), expected),
        harness.peer("heormodel"),
    ):
        np.testing.assert_allclose(np.hstack(values), peer.values, rtol=1e-10)
        theirs = peer.seconds * len(draws)
        detail = f"{1e3 * ours:,.1f} ms against {1e3 * theirs:,.1f}; equal to 10 digits"
        yield harness.at_least(f"Against {peer.name}", theirs / ours, 1, detail)

    seconds, memory = harness.whole_run(STUDIES / "time_in_state.yaml")
    what = "`tbplan run`: 5 states with time in state, 174 cycles, 1,000 draws"
    yield harness.Row(what, f"{memory:,.0f} MB ({seconds:.1f} s)", "under 500 MB", memory < 500)
