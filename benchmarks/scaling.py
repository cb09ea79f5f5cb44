"""The cost of ten times the compartments, draws or years, from the study file to the outputs; and memory."""

import json
import tempfile
from pathlib import Path

import numpy as np

from benchmarks import harness
from benchmarks.peers import timing
from tbplan.engine.program import lower
from tbplan.engine.workers import Workers
from tbplan.study.load import load_study

AGES = [f"age_{k}" for k in range(16)]
COMPARTMENTS_A_PLACE = 192  # 16 ages, each with 4 compartments and 2 more for each of 4 strains


def write_study(folder, places, years):
    """Lay the sizes over studies/strains.yaml. JSON is YAML."""
    contacts = {a: {b: 1 / (1 + abs(i - j)) for j, b in enumerate(AGES)} for i, a in enumerate(AGES)}
    labels = [f"place_{k}" for k in range(places)]
    study = {
        "format": 1,
        "extends": str(harness.HERE / "studies" / "strains.yaml"),
        "time": {"start": 2000, "end": 2000 + years},
        "strata": {"age": AGES, "place": labels},
        "parameters": {
            "contacts": {"by": ["age", "age"], "value": contacts},
            "access": {"by": "place", "value": {label: 0.5 + k / places for k, label in enumerate(labels)}},
        },
    }
    file = Path(folder) / "study.yaml"
    file.write_text(json.dumps(study, indent=1), encoding="utf-8")
    return file


def seconds(places=2, draws=128, years=100):
    inputs = np.random.default_rng(1).uniform([2, 0.5], [4, 1], (draws, 2))
    with tempfile.TemporaryDirectory() as folder, Workers(1) as workers:
        file = write_study(folder, places, years)

        def job():
            times = 2000 + np.arange(years)
            query = harness.query(
                load_study(file), ["beta", "detection_rate"], ["prevalence", "incidence"], times
            )
            query.values(workers.solve(lower(query.system), inputs))
            return len(query.system.initial)

        took, states = timing.fastest(job, 2)
        if workers.failed or states != places * COMPARTMENTS_A_PLACE:
            raise RuntimeError(f"{workers.failed} solves failed, with {states} compartments.")
    return took


def memory(study):
    """Too many draws for all of their curves to be kept, from the start of Python to the report."""
    took, held = harness.whole_run(study, "--draws", "100000")
    what = f"`tbplan run {study} --draws 100000`"
    return harness.Row(what, f"{held:,.0f} MB ({took:.0f} s)", "under 2,000 MB", held < 2000)


def run():
    usual = seconds()
    for what, change in (
        ("384 to 3,840 compartments", {"places": 20}),
        ("128 to 1,280 draws", {"draws": 1280}),
        ("100 to 1,000 years", {"years": 1000}),
    ):
        took = seconds(**change)
        yield harness.at_most(what, took / usual, 13, f"{took:.2f} s against {usual:.2f}")
    yield from map(memory, ("nunavik", "marshall-islands"))
