"""Spread draws over threads, or over a Dask cluster."""

from __future__ import annotations

import os
import threading
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import FIRST_EXCEPTION, Future, ThreadPoolExecutor, wait
from contextlib import contextmanager
from typing import TYPE_CHECKING, TypeVar

import numpy as np

from tbplan.engine.cluster import Cluster
from tbplan.engine.layout import Program
from tbplan.engine.system import Solution
from tbplan.errors import InputError, TbplanError

if TYPE_CHECKING:
    from distributed import Client

Item = TypeVar("Item")
Result = TypeVar("Result")

MOST_JOBS = 16
AHEAD = 3  # jobs under way in `ahead`: enough that one is nearly always solving
LONG_SOLVE = 0.002  # seconds; the wait also lets the threads start before a chore takes the interpreter
PATIENCE = 0.1  # seconds between looks for Ctrl-C, which does not end a wait on every platform


def usable_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


class Workers:
    """Solves programs on `count` threads (all usable cores by default), or through a Dask scheduler.

    A draw's result is the same to the last bit however the work is spread. `chores` holds Python work that
    would otherwise be done later on one core; the caller of `solve` does some while it waits for the threads.
    """

    def __init__(self, count: int | None = None, scheduler: str | Client | None = None) -> None:
        if count is not None and count < 1:
            raise InputError(f"There cannot be {count} workers.", "Ask for 1 or more.")
        self.count = count or usable_cores()
        self.solves = 0
        self.failed = 0
        self.chores: deque[Callable[[], object]] = deque()
        self._maps = 0
        self._lock = threading.Lock()
        self._stopped = threading.Event()
        self._cluster = None if scheduler is None else Cluster(scheduler)
        self._pool = ThreadPoolExecutor(self.count, thread_name_prefix="tbplan")

    def __enter__(self) -> Workers:
        return self

    def __exit__(self, *error: object) -> None:
        self._pool.shutdown(cancel_futures=True)
        if self._cluster:
            self._cluster.close()

    def solve(self, program: Program, inputs: np.ndarray, state: np.ndarray | None = None) -> Solution:
        """One solve for each row of `inputs`, starting from that row of `state` if it is given."""
        inputs = np.asarray(inputs, dtype=float)
        if inputs.ndim != 2 or inputs.shape[1] != program.shape.inputs:
            raise ValueError(f"Inputs of shape {inputs.shape} given for {program.shape.inputs} inputs.")
        if state is None:
            state = np.empty((0, program.shape.states))
        elif np.shape(state) != (len(inputs), program.shape.states):
            raise ValueError(f"A state of shape {np.shape(state)} given for {program.shape.states} states.")
        if self._cluster and len(inputs):
            values, outcomes = self._cluster.solve(program, inputs, np.asarray(state), self._stopped)
        else:
            values, outcomes = self._solve_here(program, inputs, state)
        status, culprit, failed_at, excess, _ = outcomes.T
        with self._lock:
            self.solves += len(inputs)
            self.failed += int(np.count_nonzero(status))
        return Solution(values, status.astype(np.int64), culprit.astype(np.int64), failed_at, excess)

    def _solve_here(
        self, program: Program, inputs: np.ndarray, state: np.ndarray
    ) -> tuple[np.ndarray, np.ndarray]:
        from tbplan.engine.kernel.entry import Job

        job = Job(program, inputs, state)
        try:
            tasks = [self._pool.submit(job.work) for _ in range(min(self.count, job.batches))]
            while self.chores and len(tasks) > 1 and wait(tasks, LONG_SOLVE).not_done:
                self.chores.popleft()()
            _results(tasks, self._stopped)
        finally:
            job.cancel()
        return job.values, job.outcomes

    def map(self, function: Callable[[Item], Result], items: Iterable[Item]) -> list[Result]:
        """Run independent jobs that solve through these workers. Results are in the order of `items`.

        One job keeps a laptop busy, so they take turns. On a cluster they run side by side, to fill it.
        """
        if not self._cluster:
            return [function(item) for item in items]
        with self._lock:
            self._maps += 1
        pool = ThreadPoolExecutor(MOST_JOBS, thread_name_prefix="tbplan-job")
        try:
            return _results([pool.submit(function, item) for item in items])
        except BaseException:
            self._stopped.set()  # the other jobs end at their next solve
            raise
        finally:
            pool.shutdown(cancel_futures=True)
            with self._lock:
                self._maps -= 1
                if not self._maps:
                    self._stopped.clear()

    @contextmanager
    def ahead(self, function: Callable[[Item], Result], items: Iterable[Item]) -> Iterator[Iterator[Result]]:
        """Like the built-in `map`, but a few jobs run ahead: one is in Python while another is solved."""
        if self.count == 1 and not self._cluster:
            yield map(function, items)
            return
        pool = ThreadPoolExecutor(AHEAD, thread_name_prefix="tbplan-ahead")
        try:
            tasks = [pool.submit(function, item) for item in items]
            yield (_results([task])[0] for task in tasks)
        except KeyboardInterrupt:
            self._stopped.set()
            raise
        finally:
            pool.shutdown(cancel_futures=True)


def _results(tasks: list[Future[Result]], stopped: threading.Event | None = None) -> list[Result]:
    """Wait for all the tasks, or raise the first failure as soon as it happens."""
    while True:
        done, running = wait(tasks, PATIENCE, FIRST_EXCEPTION)
        for task in done:
            task.result()
        if not running:
            return [task.result() for task in tasks]
        if stopped and stopped.is_set():
            raise TbplanError("The run was stopped.")
