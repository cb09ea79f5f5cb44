import _thread
import os
import shutil
import subprocess
import sys
import threading
import time
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from engine_models import random_inputs, random_system
from numpy.testing import assert_allclose, assert_array_equal

import tbplan
from tbplan.engine.program import lower
from tbplan.engine.system import Flow, Jump, Reading, System
from tbplan.engine.workers import Workers
from tbplan.errors import InputError


@pytest.mark.parametrize("seed", range(6))
def test_a_draw_has_the_same_bits_in_any_company(seed):
    program, inputs = lower(random_system(seed)), random_inputs(70, seed)
    inputs[::3, :3] *= 20  # these need other Runge-Kutta pairs than their neighbours
    inputs[5] = np.nan
    order = np.random.default_rng(seed).permutation(70)
    with Workers(1) as one, Workers(3) as three:
        together = one.solve(program, inputs).values
        assert three.solve(program, inputs[order]).values.tobytes() == together[order].tobytes()
        for draw in (0, 1, 69):
            assert one.solve(program, inputs[draw : draw + 1]).values.tobytes() == together[draw].tobytes()


def test_counters_shapes_and_map(g):
    program, workers = (
        lower(System(g, 1, 0.0, [g.input(0)], readings=[Reading(np.ones(1), g.state(0))])),
        Workers(),
    )
    assert workers.solve(program, np.empty((0, 1))).values.shape == (0, 1)
    found = workers.map(lambda size: workers.solve(program, np.array([[size]])).values[0, 0], [2, -1, 3])
    assert_array_equal(found, [2, np.nan, 3])
    assert (workers.solves, workers.failed) == (3, 1)
    with pytest.raises(ValueError, match="Inputs of shape"):
        workers.solve(program, np.ones((2, 3)))
    with pytest.raises(ValueError, match="state of shape"):
        workers.solve(program, np.ones((2, 1)), np.ones((1, 1)))
    with pytest.raises(InputError, match="1 or more"):
        Workers(0)


@pytest.mark.parametrize("count", [1, 2])
def test_jobs_that_run_ahead_give_their_results_and_errors_in_order(count):
    def job(k):
        time.sleep(0.02 * (3 - k))
        return [3, 6][k] if k < 3 else 1 / 0

    with Workers(count) as workers, workers.ahead(job, range(4)) as results:
        assert [next(results), next(results)] == [3, 6]
        with pytest.raises(IndexError):
            next(results)


@pytest.mark.parametrize("ahead", [False, True])
def test_an_interrupt_abandons_the_work(solve, ahead):
    solve(random_system(0), random_inputs(1))  # the kernel is now compiled
    program, inputs = lower(random_system(0, tolerance=1e-14)), random_inputs(200_000)  # many minutes
    threading.Timer(0.2, _thread.interrupt_main).start()
    began = time.monotonic()
    with pytest.raises(KeyboardInterrupt), Workers(2) as workers:
        if ahead:
            with workers.ahead(lambda _: workers.solve(program, inputs), range(5)) as results:
                next(results)
        else:
            workers.solve(program, inputs)
    assert time.monotonic() - began < 20


@pytest.mark.parametrize(
    "change",
    [
        lambda g: {"flows": [Flow(0, 1, g.one)]},
        lambda g: {"flows": [Flow(-2, 0, g.one)]},
        lambda g: {"flows": [Flow(0, -1, g.state(1))]},
        lambda g: {"flows": [Flow(0, -1, -1)]},
        lambda g: {"initial": [g.input(1)]},
        lambda g: {"initial": [g.time]},
        lambda g: {"jumps": [Jump(0.0, {1: g.one})]},
        lambda g: {"jumps": [Jump(0.0, gains={0: g.one})]},
        lambda g: {"readings": [Reading(np.ones(1), integral=0)]},
        lambda g: {"readings": [Reading(np.array([np.nan]), g.one)]},
        lambda g: {"readings": [Reading(-np.ones(1), g.one)]},
        lambda g: {"checks": {0: g.apply("min", g.time)}},
        lambda g: {"cycle": 1.0},
    ],
)
def test_a_malformed_system_never_reaches_the_kernel(g, change):
    with pytest.raises(ValueError, match="Not a valid system"):
        lower(replace(System(g, 1, 0.0, [g.one]), **change(g)))


def test_too_many_cycles_are_refused(g):
    with pytest.raises(InputError, match="limit is 1,000,000"):
        lower(System(g, 0, 0.0, [], cycle=1e-9, readings=[Reading(np.array([100.0]), g.time)]))


def test_deep_formulas_need_no_recursion_and_dead_ones_no_code(g, solve):
    node = g.input(0)
    for _ in range(3000):
        node = g.add(g.mul(node, g.constant(0.5)), g.time)
    assert solve(System(g, 1, 1.0, [], readings=[Reading(np.ones(1), node)]), [[7]]).values[0, 0] == 2
    assert len(lower(System(g, 1, 1.0, [], integrands=[node])).code) == 0


def test_lowering_and_workers_do_not_import_numba():
    code = "import sys, tbplan.engine.program, tbplan.engine.workers; sys.exit('numba' in sys.modules)"
    subprocess.run([sys.executable, "-c", code], check=True)


SOLVE = """
from engine_models import *
from tbplan.engine.kernel.entry import kernel
from tbplan.engine.program import lower
from tbplan.engine.workers import Workers
print(Workers().solve(lower(random_system(0)), random_inputs(1)).values[0, 3], len(kernel().stats.cache_hits))
"""


def start(folder, **settings):
    paths = os.pathsep.join([str(folder), str(Path(__file__).parents[1])])
    settings = (
        {k: v for k, v in os.environ.items() if k != "NUMBA_CACHE_DIR"} | {"PYTHONPATH": paths} | settings
    )
    return subprocess.Popen([sys.executable, "-c", SOLVE], env=settings, stdout=subprocess.PIPE, text=True)


def finish(process):
    value, hits = process.communicate(timeout=300)[0].split()
    return float(value), bool(int(hits))


@pytest.mark.slow
def test_the_cache_serves_a_read_only_install_and_two_processes_until_a_source_changes(tmp_path):
    source = Path(tbplan.__file__).parent
    engine = (
        shutil.copytree(source, tmp_path / "tbplan", ignore=shutil.ignore_patterns("__pycache__")) / "engine"
    )
    (engine / "kernel" / "__pycache__").touch()  # unlike permissions, this also keeps an administrator out
    home = {name: str(tmp_path / "home") for name in ("HOME", "XDG_CACHE_HOME")}
    first, second = map(finish, [start(tmp_path, **home) for _ in range(2)])
    assert first[0] == second[0]
    assert finish(start(tmp_path, **home)) == (first[0], True)
    with (engine / "kernel" / "maths.py").open("a", encoding="utf-8") as file:
        file.write("# changed\n")
    assert finish(start(tmp_path, **home)) == (first[0], False)


@pytest.mark.slow
def test_a_processor_without_wide_vectors_agrees(tmp_path, solve):
    value, _ = finish(start(tmp_path, NUMBA_CPU_NAME="generic", NUMBA_CACHE_DIR=str(tmp_path)))
    assert_allclose(value, solve(random_system(0), random_inputs(1)).values[0, 3], rtol=1e-6)


HALVE = """
import sys
import numpy as np
from tbplan.engine.graph import Graph
from tbplan.engine.program import lower
from tbplan.engine.system import OUTSIDE, Flow, Reading, System
from tbplan.engine.workers import Workers
g = Graph()
kinds = {
    "continuous": {"flows": [Flow(0, OUTSIDE, g.constant(np.log(2)))]},
    "cycles": {"cycle": 1.0, "next_state": [g.mul(g.constant(0.5), g.state(0))]},
}
for kind in sys.argv[1:]:
    system = System(g, 1, 0.0, [g.input(0)], readings=[Reading(np.array([3.0]), g.state(0))], **kinds[kind])
    print(*Workers(1).solve(lower(system), 8.0 * np.arange(1, 101)[:, None]).values[:, 0])
"""


@pytest.mark.slow
def test_kernels_that_different_processes_cached_work_together(tmp_path):
    def solve(*kinds):
        settings = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path)}
        command = [sys.executable, "-c", HALVE, *kinds]
        printed = subprocess.check_output(command, env=settings, text=True, timeout=300)
        assert_allclose(
            np.loadtxt(printed.splitlines(), ndmin=2), [np.arange(1, 101)] * len(kinds), rtol=1e-4
        )

    solve("continuous")
    solve("cycles")
    solve("continuous", "cycles")
    solve("cycles", "continuous")
