"""Marshall Islands solves on one core, against summerepi2 and JAX at equal accuracy."""

import platform
import sys
import tempfile
from contextlib import ExitStack
from dataclasses import replace
from functools import cache

import numpy as np

from benchmarks import harness
from benchmarks.peers import marshall, timing
from tbplan.engine.program import lower
from tbplan.engine.workers import Workers
from tbplan.study.load import load_study

DRAWS = marshall.draws(256)
TOLERANCES = (2e-3, 1.5e-3, 1e-3, 5e-4, 2e-4, 1e-4, 5e-5, 2e-5, 1e-5, 1e-6)
BARS = {"summer": 80, "jax": 4}
ROUNDS = 41


@cache
def baseline():
    study = load_study("marshall-islands")
    return harness.query(study, list(marshall.PRIORS), ["prevalence", "population"], marshall.YEARS)


def program_at(tolerance):
    return lower(replace(baseline().system, tolerance=tolerance))


def measure(tolerance, draws=DRAWS, repeats=5):
    program = program_at(tolerance)
    with Workers(1) as workers:
        workers.solve(program, draws[:1])
        seconds, solution = timing.fastest(lambda: workers.solve(program, draws), repeats)
    return harness.Timed("tbplan", seconds / len(draws), np.stack(baseline().values(solution), 1))


def errors(values, exact):
    """The median and the largest, over draws, of a draw's largest relative error.

    Some draws lose TB altogether, so a prevalence is judged against at least 1 per 100,000.
    """
    exact = exact[: len(values)]
    worst = (np.abs(values - exact) / np.maximum(exact, 1)).max((1, 2))
    return np.array([np.median(worst), worst.max()])


def describe(seconds, values, exact):
    median, largest = errors(values[: len(exact)], exact)
    return f"{1e3 * seconds:.3g} ms with errors of {median:.0e} to {largest:.0e}"


def tolerance_to_match(peer, exact):
    theirs = errors(peer.values, exact)
    if theirs[0] > 1e-3:
        raise RuntimeError(f"{peer.name} and tbplan differ by {theirs[0]:.0e}: they solve different models.")
    draws = DRAWS[: len(peer.values)]
    return next(t for t in TOLERANCES if all(errors(measure(t, draws, 1).values, exact) <= theirs))


def against(name, exact):
    """The solvers take turns on one core, as a shared machine's speed drifts from second to second."""
    with ExitStack() as stack:
        peer = stack.enter_context(harness.started_peer(name))
        exact, tolerance = exact[: len(peer.values)], tolerance_to_match(peer, exact)
        command = [sys.executable, "-m", "benchmarks.solves", str(tolerance)]
        ours = [stack.enter_context(harness.started(command))]
        if platform.machine().lower() in ("x86_64", "amd64"):
            ours.append(stack.enter_context(harness.started(command, **_without_avx512())))
        theirs, *times = np.array([[each.again() for each in (peer, *ours)] for _ in range(ROUNDS)]).T
    for solver, mine, label in zip(ours, times, ("", ", tbplan without AVX-512"), strict=False):
        low, ratio, high = np.percentile(theirs / mine, [25, 50, 75])
        detail = f"quartiles {low:.3g} to {high:.3g}; {describe(np.median(mine), solver.values, exact)}"
        detail += f" at tolerance {tolerance:g}; peer {describe(np.median(theirs), peer.values, exact)}"
        yield harness.at_least(f"Against {peer.name}{label}", ratio, BARS[name], detail)


def run():
    exact = measure(1e-9, DRAWS[:64], 1).values
    for name in BARS:
        yield from against(name, exact)

    tolerance = baseline().system.tolerance
    batched = measure(tolerance)
    single = np.mean([measure(tolerance, DRAWS[k : k + 1]).seconds for k in range(8)])
    detail = describe(batched.seconds, batched.values, exact)
    detail += f" at the study's tolerance; alone {1e3 * single:.3g} ms"
    yield harness.at_least("Batched against one draw at a time", single / batched.seconds, 5, detail)


@cache
def _other_cache():
    return tempfile.TemporaryDirectory()


def _without_avx512():
    """Settings that compile the kernel for a processor with AVX2 and no more."""
    return {"NUMBA_CPU_NAME": "x86-64-v3", "NUMBA_CPU_FEATURES": "", "NUMBA_CACHE_DIR": _other_cache().name}


if __name__ == "__main__":
    timing.one_core()
    program = program_at(float(sys.argv[1]))
    with Workers(1) as workers:
        timing.serve("tbplan", lambda: np.stack(baseline().values(workers.solve(program, DRAWS)), 1))
