"""Studies small enough for their results to be known in closed form."""

import json
from pathlib import Path

# People fall ill at a steady `arrivals` a year and recover at rate 0.5, so 2 x arrivals are ill at balance.
# The prior N(100, 10) and one observation 120 +- 10 give the posterior N(110, 10 / sqrt 2).
CLINIC = """
format: 1
title: A clinic
time: {start: 2000, end: 2030, scenarios_from: 2020}
compartments:
  ill: {initial: 0}
parameters:
  arrivals: {value: 100, prior: "normal(100, 10)"}
  recovery_rate: 0.5
  price: {value: 20, prior: "uniform(10, 30)"}
flows:
  onset: {to: ill, count: arrivals}
  recovery: {from: ill, rate: recovery_rate}
outputs:
  new_cases: {value: sum(onset)}
  prevalent: {value: sum(ill)}
  cases: {value: sum(onset), measure: cumulative, since: 2020}
targets:
  new_cases: {2010: {value: 120, sd: 10}}
draws: 200
scenarios:
  baseline: {}
  prevention:
    set: {arrivals: 0.75 * arrivals}
    costs: {programme: {amount: 1000, category: prevention}}
  faster_cure: {set: {recovery_rate: 1}}
costs:
  care: {flow: onset, amount: price, category: care}
economics: {currency: USD, effect: cases, better: less, discount: 0, thresholds: [50]}
report: {benefits: cases}
"""


def write(folder: Path, text: str = CLINIC, **changes) -> Path:
    """`folder/study.yaml`: the text, with `changes` laid over it as `extends` does."""
    folder.mkdir(parents=True, exist_ok=True)
    path = folder / "study.yaml"
    if changes:
        (folder / "base.yaml").write_text(text, encoding="utf-8")
        text = json.dumps({"format": 1, "extends": "base.yaml", **changes}, indent=1, ensure_ascii=False)
    path.write_text(text, encoding="utf-8")
    return path


def draws_of(results, output, scenario="baseline", time=None):
    values = results.tree[f"outputs/{output}"]["value"].sel(scenario=scenario, stratum="")
    return (values if time is None else values.sel(time=time)).to_numpy()


def values_of(results, parameter):
    return results.tree["parameters"]["value"].sel(parameter=parameter).to_numpy()


def numbers(results):
    """Every stored array, to compare runs bit for bit."""
    return {
        f"{node.path}/{name}": array.to_numpy().tobytes()
        for node in results.tree.subtree
        for name, array in node.data_vars.items()
        if array.dtype.kind == "f"
    }
