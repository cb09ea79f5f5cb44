"""The kernel that the fuzzer uses, which checks every index."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
SCRIPT = """
from fuzz import mutations, targets  # first, as it turns the checks on

import pytest
from engine_models import random_inputs, random_system
from tbplan.engine.program import lower
from tbplan.engine.workers import Workers
from tbplan.study.load import load_study

for seed in range(20):
    Workers(1).solve(lower(random_system(seed)), random_inputs(17))
for path in (targets.SEEDS / "study").iterdir():
    targets.check_and_solve(load_study(path))
    text = path.read_text(encoding="utf-8")
    for seed in range(100):
        targets.study(mutations.mutate(text, text, seed).encode())

# The checks must be able to fail: here are a store, a load and a word of code that lie outside their arrays.
program = lower(random_system(0))
shape, first = program.shape, program.shape.slopes.begin
for at, word in ((first + 4, shape.registers), (first + 5, shape.registers - 1)):
    code = program.code.copy()
    code[at] = word
    with pytest.raises(IndexError):
        Workers(1).solve(program._replace(code=code), random_inputs(1))
with pytest.raises(IndexError):
    Workers(1).solve(program._replace(code=program.code[: first + 5]), random_inputs(1))
"""


@pytest.mark.slow
def test_checked_studies_stay_inside_the_kernels_arrays_and_damaged_programs_do_not(tmp_path):
    paths = os.pathsep.join([str(ROOT), str(ROOT / "tests")])
    settings = os.environ | {"PYTHONPATH": paths, "NUMBA_CACHE_DIR": str(tmp_path)}
    done = subprocess.run([sys.executable, "-c", SCRIPT], env=settings, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
