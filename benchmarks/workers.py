"""Two threads against one, what Dask adds to a solve, and the memory of 100,000 draws."""

import sys
import timeit

from benchmarks import harness
from benchmarks.peers import marshall
from benchmarks.solves import baseline
from tbplan.engine.program import lower
from tbplan.engine.workers import Workers


def seconds(program, draws, calls, **where):
    """Time on the clock for one call."""
    with Workers(**where) as workers:
        return min(timeit.repeat(lambda: workers.solve(program, draws), number=calls, repeat=4)) / calls


def run():
    from distributed import Client

    program = lower(baseline().system)
    for count, calls in ((1024, 1), (64, 16)):
        one, two = (seconds(program, marshall.draws(count), calls, count=n) for n in (1, 2))
        detail = f"{1e3 * two:.0f} ms against {1e3 * one:.0f}"
        yield harness.at_least(f"Two workers against one, {count:,} draws a call", one / two, 1.7, detail)
    with Client(n_workers=2, threads_per_worker=1, dashboard_address=None, set_as_default=False) as client:
        remote = seconds(program, marshall.draws(count), calls, scheduler=client)
    yield harness.Row(
        "Dask on loopback, against threads", f"{1e3 * (remote - two):.0f} ms more for each call"
    )
    elapsed, memory = harness.watch([sys.executable, "-m", "benchmarks.workers"])
    measured = f"{memory:,.0f} MB ({elapsed:.0f} s)"
    yield harness.Row(
        "100,000 Marshall Islands solves, 102 values each", measured, "under 2,000 MB", memory < 2000
    )


if __name__ == "__main__":
    Workers().solve(lower(baseline().system), marshall.draws(100_000))
