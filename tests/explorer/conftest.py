import re
import subprocess
import sys

import pytest

import tbplan

STUDY = """
format: 1
title: <script>window.injected = 1</script>
time: {start: 2000, end: 2040}
strata: {age: [child, adult]}
compartments: {susceptible: {by: age, initial: 9900}, active: {by: age, initial: 100}}
parameters:
  spread: {value: 1.1, prior: "uniform(1, 1.3)"}
  treatment_cost: {value: 300, unit: USD}
flows:
  infection: {from: susceptible, to: active, rate: spread * sum(active) / sum(everyone)}
  detection: {from: active, to: susceptible, rate: 1}
outputs:
  prevalence: {value: sum(active), by: age}
  cases: {value: sum(infection), measure: cumulative, since: 2025}
targets: {prevalence: {2020: {value: 600, sd: 100}}}
calibration: {ess: 200, r_hat: 1.05}
draws: 64
report: {benefits: cases}
costs: {treatment: {flow: detection, amount: treatment_cost}}
dalys: {illness: {state: active, amount: 0.333}}
economics: {currency: USD, effect: dalys, discount: 0.03, thresholds: 500}
scenarios:
  baseline: {title: =1+1}
  screening:
    title: <img src=x onerror="window.injected = 1">
    interventions:
      - active_case_finding: {coverage: 0.3, start: 2027, every: 2, cost_per_case: 0}
"""


@pytest.fixture(scope="session")
def folder(tmp_path_factory):
    place = tmp_path_factory.mktemp("explorer")
    (place / "town.yaml").write_text(STUDY, encoding="utf-8")
    return tbplan.run(place / "town.yaml", place / "results", seed=7).folder


@pytest.fixture(scope="session")
def address(folder):
    command = [sys.executable, "-m", "tbplan", "explore", folder, "--no-browser"]
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as server:
        try:
            yield re.search(r"http://127\.0\.0\.1:\d+/", server.stderr.readline())[0]
        finally:
            server.terminate()
