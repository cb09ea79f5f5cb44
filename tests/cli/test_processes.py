import os
import signal
import subprocess
import sys
import time

import pytest
from small_studies import numbers, write

import tbplan

pytestmark = pytest.mark.slow
TBPLAN = [sys.executable, "-m", "tbplan"]

# The same command with a pause before each batch, so that a calibration can be caught half-way.
SLOWED = """
import time
from tbplan.cli.main import main
from tbplan.engine.workers import Workers
solve = Workers.solve
Workers.solve = lambda *arguments: time.sleep(1) or solve(*arguments)
main()
"""


@pytest.fixture(scope="module")
def unbroken(tmp_path_factory):
    return tbplan.run(write(tmp_path_factory.mktemp("unbroken")))


@pytest.mark.parametrize("kill", [True, False], ids=["killed", "ctrl_c"])
def test_a_stopped_run_resumes_and_ends_with_the_numbers_of_an_unbroken_one(tmp_path, unbroken, kill):
    if os.name == "nt" and not kill:
        pytest.skip("Windows cannot send Ctrl-C to one process")
    out = tmp_path / "out"
    line = ["run", str(write(tmp_path)), "--out", str(out), "--workers", "1"]
    # A job started in the background inherits an ignored Ctrl-C.
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    with subprocess.Popen(
        [sys.executable, "-c", SLOWED, *line], stderr=subprocess.PIPE, text=True
    ) as process:
        signal.signal(signal.SIGINT, before)
        while not list(out.glob(".tbplan/checkpoints/*.npz")) and process.poll() is None:
            time.sleep(0.02)
        if kill:
            process.kill()
        else:
            process.send_signal(signal.SIGINT)
        said = process.communicate(timeout=60)[1]
    assert "Traceback" not in said
    assert kill or (process.returncode == 130 and "Repeat the command" in said)
    assert not (out / "run.json").exists()

    subprocess.run([*TBPLAN, *line], check=True, capture_output=True, timeout=300)
    resumed = tbplan.open_results(out)
    assert not resumed.about["calibration"]["reused"]
    assert resumed.run["solves"] < unbroken.run["solves"]
    assert numbers(resumed) == numbers(unbroken)


def test_a_terminal_with_an_old_code_page_gets_the_whole_table(tmp_path):
    study = write(tmp_path / "結核", targets=None, scenarios={"prevention": {"title": "予防"}})
    environment = os.environ | {"PYTHONIOENCODING": "cp437"}
    done = subprocess.run([*TBPLAN, "run", str(study)], cwd=tmp_path, env=environment, capture_output=True)
    assert done.returncode == 0
    assert b"Faster cure" in done.stdout and b"report.html" in done.stdout
