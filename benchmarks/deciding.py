"""The what-if page's update, one budget for India, and the England run, each against its yardstick."""

import time
from statistics import median

import tbplan
from benchmarks import harness
from tbplan.engine.workers import Workers
from tbplan.explorer import views
from tbplan.explorer.requests import Question
from tbplan.explorer.what_if import WhatIf
from tbplan.workflow.stored import reopened


def seconds(function, *arguments):
    began = time.perf_counter()
    function(*arguments)
    return time.perf_counter() - began


def slider():
    """From a slider's value to the page's whole answer. Each value is new, so nothing is remembered."""
    base = "acf_ltbi_2y"
    results = tbplan.run("marshall-islands", draws=200, scenarios=base)
    with reopened(results) as stored, Workers() as workers:
        what_if = WhatIf(results, stored, workers)
        programmes = [one for one in what_if.controls_of(base)["interventions"] if one["on"]]
        moved = programmes[0]["sliders"][0]

        def update(share):
            plan = {one["key"]: {} for one in programmes}
            plan[programmes[0]["key"]] = {moved["name"]: share * moved["value"]}
            charts = [("incidence", ""), ("mortality", "")]
            views.view(what_if, Question(plans=[{"base": base, "interventions": plan}], charts=charts))

        taken = median(seconds(update, 1 - step / 20) for step in range(11))
    peer = harness.peer("summer").seconds
    detail = f"{1000 * taken:.0f} ms against {1000 * peer:.0f} ms"
    return harness.at_most(
        "A slider's update on 200 draws, against a summerepi2 solve", taken / peer, 5, detail
    )


def budget():
    results = tbplan.run("india", scenarios="ntp_combined", alone=True)
    fitting, taken = results.run["timings"]["fitting"], seconds(tbplan.optimise, results, 4e9)
    detail = f"{taken:.1f} s against {fitting:.1f} s"
    return harness.at_most("One budget for India, against its calibration", taken / fitting, 1, detail)


def england():
    own, other = (harness.whole_run(name)[0] for name in ("england-wales", "marshall-islands"))
    detail = f"{own:.1f} s against {other:.1f} s"
    return harness.at_most("The whole England run, against the Marshall Islands run", own / other, 1, detail)


def run():
    yield slider()
    yield budget()
    yield england()
