"""How a peer is timed, and how it answers."""

import os
import sys
import time

import numpy as np


def one_core():
    """Call before importing JAX, which sizes its thread pool from the cores that it may use."""
    if hasattr(os, "sched_setaffinity"):
        os.sched_setaffinity(0, {max(os.sched_getaffinity(0))})


def fastest(function, repeats=3):
    """The least processor time of several calls, in seconds, and what the last one returned."""
    times = []
    for _ in range(repeats):
        began = time.process_time()
        result = function()
        times.append(time.process_time() - began)
    return min(times), result


def serve(name, solve):
    """Save what `solve` gives, a row for each draw, in the NumPy file that the last argument names.

    Then, for each line that comes in, solve again and print the time for one draw.
    """
    values = solve()
    np.savez(sys.argv[-1], name=name, values=values)
    for _ in sys.stdin:
        print(fastest(solve, 1)[0] / len(values), flush=True)
