import json
import os
import socket
import subprocess
import sys
import threading
import time

import numpy as np
import pytest
from engine_models import random_inputs, random_system

from tbplan.engine import cluster
from tbplan.engine.program import lower
from tbplan.engine.workers import Workers
from tbplan.errors import InputError, TbplanError

distributed = pytest.importorskip("distributed")


class Loopback:
    """A real scheduler and workers, each in a process of its own."""

    def __init__(self, folder):
        self.folder, self.processes = folder, []

    def dask(self, *arguments, **settings):
        command = [sys.executable, "-m", "dask", *arguments, "--host", "127.0.0.1", "--no-dashboard"]
        command += ["--dashboard-address", "127.0.0.1:0"]
        self.processes.append(
            subprocess.Popen(command, cwd=self.folder, env=os.environ | settings, stderr=subprocess.DEVNULL)
        )
        return self.processes[-1]

    def start(self):
        file = self.folder / "scheduler.json"
        self.scheduler = self.dask("scheduler", "--port", "0", "--scheduler-file", str(file))
        until(lambda: file.exists() and file.read_text(encoding="utf-8").rstrip().endswith("}"))
        self.address = json.loads(file.read_text(encoding="utf-8"))["address"]
        self.client = distributed.Client(self.address, set_as_default=False)

    def add_workers(self, count, **settings):
        wanted = len(self.client.nthreads()) + count
        added = [
            self.dask("worker", self.address, "--no-nanny", "--nthreads", "1", **settings)
            for _ in range(count)
        ]
        self.client.wait_for_workers(wanted, timeout=60)
        return added


def until(condition):
    deadline = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)


@pytest.fixture
def loopback(tmp_path):
    made = Loopback(tmp_path)
    try:
        made.start()
        with made.client:
            yield made
    finally:
        for process in made.processes:
            process.kill()
            process.wait()


@pytest.mark.slow
def test_a_cluster_gives_the_local_bits_even_if_a_worker_is_killed(loopback):
    victim, _ = loopback.add_workers(2)
    program, inputs = lower(random_system(1, tolerance=1e-10)), random_inputs(8000)
    inputs[3] = np.nan
    local = Workers().solve(program, inputs)

    def kill_half_way():
        until(
            lambda: (
                len(loopback.client.who_has()) > 4 and sum(map(len, loopback.client.has_what().values())) > 1
            )
        )
        victim.kill()

    with Workers(scheduler=loopback.address) as workers:
        parts = workers.map(lambda part: workers.solve(program, part).values, np.split(inputs[:120], 3))
        assert np.concatenate(parts).tobytes() == local.values[:120].tobytes()
        killer = threading.Thread(target=kill_half_way)
        killer.start()
        remote = workers.solve(program, inputs)
        assert victim.poll() is not None
        killer.join()
        assert remote.values.tobytes() == local.values.tobytes() and (remote.status == local.status).all()
        assert (workers.solves, workers.failed) == (8120, 2)


@pytest.mark.slow
def test_a_failed_job_stops_the_others_and_a_lost_scheduler_is_reported(loopback):
    loopback.add_workers(1)
    program, state = lower(system := random_system(1)), np.ones((40, len(system.initial)))
    inputs = random_inputs(40)

    def job(broken):
        while not broken:
            workers.solve(program, inputs)
        raise InputError("Broken.")

    with Workers(scheduler=loopback.client) as workers:
        with pytest.raises(InputError, match="Broken"):
            workers.map(job, [False, True])
        assert (
            workers.solve(program, inputs, state).values == Workers().solve(program, inputs, state).values
        ).all()
    assert loopback.client.status == "running"
    with Workers(scheduler=loopback.address) as workers, pytest.raises(TbplanError, match="lost"):
        loopback.scheduler.kill()
        job(False)


@pytest.mark.slow
def test_no_workers_and_workers_with_another_version_are_refused(loopback, tmp_path, monkeypatch):
    monkeypatch.setattr(cluster, "FIRST_WORKER_SECONDS", 0.2)
    with pytest.raises(TbplanError, match="has no workers"):
        Workers(scheduler=loopback.address)
    (good,) = loopback.add_workers(1)
    older = tmp_path / "older"
    older.mkdir()
    pretence = "import tbplan.version; tbplan.version.__version__ = '0.0.1'"
    (older / "sitecustomize.py").write_text(pretence, encoding="utf-8")
    with Workers(scheduler=loopback.address) as early:
        loopback.add_workers(1, PYTHONPATH=str(older))
        with pytest.raises(TbplanError, match="The worker at .* has tbplan 0.0.1"):
            Workers(scheduler=loopback.address)
        good.kill()
        with pytest.raises(TbplanError, match="A worker has tbplan 0.0.1"):
            early.solve(lower(random_system(0)), random_inputs(1))


def test_an_unreachable_or_malformed_address(monkeypatch):
    monkeypatch.setattr(cluster, "CONNECT_SECONDS", 0.3)
    with socket.socket() as deaf:  # our own port, on which nothing listens
        deaf.bind(("127.0.0.1", 0))
        with pytest.raises(InputError, match="No Dask scheduler answered"):
            Workers(scheduler=f"tcp://127.0.0.1:{deaf.getsockname()[1]}")
    for address in ("pigeon://127.0.0.1:1", "127.0.0.1:port", " "):
        with pytest.raises(InputError, match="Write it like"):
            Workers(scheduler=address)


def test_without_dask_the_extra_is_named(monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(InputError, match=r"extra \[cluster\]"):
        Workers(scheduler="tcp://127.0.0.1:1")
