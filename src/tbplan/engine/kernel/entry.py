"""Compile the kernel once, keep it on disk, and call it from any thread."""

from __future__ import annotations

import threading
from functools import cache
from typing import Any

import numpy as np
from numba import njit, typeof

from tbplan.engine.fingerprint import fingerprint
from tbplan.engine.graph import Graph
from tbplan.engine.kernel.batch import solve_batches
from tbplan.engine.kernel.lanes import OPTIONS
from tbplan.engine.kernel.state import CANCELLED
from tbplan.engine.layout import LANES, Program
from tbplan.engine.methods import methods
from tbplan.engine.program import lower
from tbplan.engine.system import System

ALIGNMENT = 64  # bytes
OUTCOMES = 5  # the registers from STATUS to STEPS
_compiling = threading.Lock()


@cache
def _kernel() -> Any:
    # Numba watches only the file of the function that it caches, but names the cache after the function.
    solve_batches.__qualname__ = f"solve_batches_{fingerprint()}"
    row, table = np.empty(0), np.empty((0, 0))
    examples = (row, lower(System(Graph(), 0, 0.0, [])), methods(), row.astype(np.int64), *[table] * 4)
    signature = tuple(map(typeof, examples))
    try:
        return njit(signature, cache=True, nogil=True, **OPTIONS)(solve_batches)
    except Exception:  # nowhere to write, a full disk or a damaged cache: each raises its own kind
        return njit(signature, nogil=True, **OPTIONS)(solve_batches)


def kernel() -> Any:
    with _compiling:
        return _kernel()


class Job:
    """Draws to solve. Each thread that calls `work` takes batches until none is left."""

    def __init__(self, program: Program, inputs: np.ndarray, state: np.ndarray) -> None:
        self.batches = -(-len(inputs) // LANES)
        self.values = np.empty((len(inputs), program.shape.columns))
        self.outcomes = np.empty((len(inputs), OUTCOMES))
        self._kernel = kernel()
        self._counters = np.zeros(2, dtype=np.int64)
        self._size = program.shape.registers
        inputs, state = (np.array(table, dtype=float, order="C") for table in (inputs, state))
        self._arguments = (program, methods(), self._counters, inputs, state, self.values, self.outcomes)

    def work(self) -> None:
        memory = np.zeros(self._size + ALIGNMENT // 8)
        self._kernel(memory[-memory.ctypes.data % ALIGNMENT // 8 :], *self._arguments)

    def cancel(self) -> None:
        """Make every thread return within a step."""
        self._counters[CANCELLED] = 1
