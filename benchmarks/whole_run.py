"""`tbplan run marshall-islands` on two cores, from the start of Python to the report."""

import tempfile
from pathlib import Path

from benchmarks import harness
from tbplan.engine.kernel.entry import kernel


def run():
    kernel()  # compiled once for each installation, not for each run
    allowed = 600 * harness.peer("summer").seconds
    with tempfile.TemporaryDirectory() as folder:
        command = ["run", "marshall-islands", "--workers", "2", "--out", Path(folder) / "results"]
        seconds, memory = harness.watch([*harness.TBPLAN, *command])
    what = "`tbplan run marshall-islands`"
    yield harness.Row(what, f"{seconds:.1f} s", f"600 summerepi2 solves, {allowed:.1f} s", seconds < allowed)
    yield harness.Row("Its memory", f"{memory:,.0f} MB", "under 2,000 MB", memory < 2000)
