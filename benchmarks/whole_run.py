"""`tbplan run marshall-islands` on one core and on two, from the start of Python to the report."""

from benchmarks import harness
from tbplan.engine.kernel.entry import kernel


def one_and_two(*options):
    """Seconds and memory for one worker, then for two: the faster of two tries each, taken in turn."""
    tries = [
        [harness.whole_run("marshall-islands", "--workers", workers, *options) for workers in "12"]
        for _ in range(2)
    ]
    return [min(each) for each in zip(*tries, strict=True)]


def speed_up(what, one, two):
    return harness.at_least(what, one[0] / two[0], 1.7, f"{two[0]:.1f} s against {one[0]:.1f}")


def run():
    kernel()  # compiled once for each installation, not for each run
    allowed = 600 * harness.peer("summer").seconds
    one, two = one_and_two()
    seconds, memory = two
    what = "`tbplan run marshall-islands`"
    yield harness.Row(what, f"{seconds:.1f} s", f"600 summerepi2 solves, {allowed:.1f} s", seconds < allowed)
    yield harness.Row("Its memory", f"{memory:,.0f} MB", "under 2,000 MB", memory < 2000)
    yield speed_up("Two workers against one, for the whole run", one, two)
    yield speed_up("The same with `--draws 10000`", *one_and_two("--draws", "10000"))
