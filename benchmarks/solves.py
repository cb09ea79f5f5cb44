"""Marshall Islands solves on one core, against summerepi2 and JAX at equal accuracy."""

import platform
import sys
import tempfile
from dataclasses import replace
from functools import cache

import numpy as np

from benchmarks import harness
from benchmarks.peers import marshall, timing
from tbplan.engine.program import lower
from tbplan.engine.workers import Workers
from tbplan.study.load import load_study

DRAWS = marshall.draws(256)
TOLERANCES = (2e-3, 1e-3, 5e-4, 2e-4, 1e-4, 5e-5, 2e-5, 1e-5, 1e-6)
BARS = {"summer": 80, "jax": 4}


@cache
def baseline():
    study = load_study("marshall-islands")
    return harness.query(study, list(marshall.PRIORS), ["prevalence", "population"], marshall.YEARS)


def measure(tolerance, draws=DRAWS, repeats=5):
    program = lower(replace(baseline().system, tolerance=tolerance))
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


def describe(timed, count, exact):
    median, largest = errors(timed.values[:count], exact)
    return f"{1e3 * timed.seconds:.3g} ms with errors of {median:.0e} to {largest:.0e}"


def run():
    exact = measure(1e-9, DRAWS[:64], 1).values
    for name, bar in BARS.items():
        peer = harness.peer(name)
        count, theirs = len(peer.values), errors(peer.values, exact)
        if theirs[0] > 1e-3:
            raise RuntimeError(
                f"{peer.name} and tbplan differ by {theirs[0]:.0e}: they solve different models."
            )
        tolerance = next(
            t for t in TOLERANCES if all(errors(measure(t, DRAWS[:count], 1).values, exact) <= theirs)
        )
        trials = {"": measure(tolerance)}
        if platform.machine().lower() in ("x86_64", "amd64"):
            trials[", tbplan without AVX-512"] = without_avx512(tolerance)
        for label, ours in trials.items():
            mine, other = (describe(timed, count, exact) for timed in (ours, peer))
            detail = f"{mine} at tolerance {tolerance:g}; peer {other}"
            yield harness.at_least(f"Against {peer.name}{label}", peer.seconds / ours.seconds, bar, detail)

    tolerance = baseline().system.tolerance
    batched = measure(tolerance)
    single = np.mean([measure(tolerance, DRAWS[k : k + 1]).seconds for k in range(8)])
    detail = f"{describe(batched, len(exact), exact)} at the study's tolerance; alone {1e3 * single:.3g} ms"
    yield harness.at_least("Batched against one draw at a time", single / batched.seconds, 5, detail)


@cache
def _other_cache():
    return tempfile.TemporaryDirectory()


def without_avx512(tolerance):
    """The kernel as compiled for a processor with AVX2 and no more."""
    settings = {
        "NUMBA_CPU_NAME": "x86-64-v3",
        "NUMBA_CPU_FEATURES": "",
        "NUMBA_CACHE_DIR": _other_cache().name,
    }
    return harness.answer_of([sys.executable, "-m", "benchmarks.solves", str(tolerance)], **settings)


if __name__ == "__main__":
    timing.answer(*measure(float(sys.argv[1])))
