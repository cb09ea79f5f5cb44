"""Past its stated limits a study is refused quickly, within a cap on memory and processor time."""

import subprocess
import sys

import pytest

resource = pytest.importorskip("resource", reason="needs POSIX resource limits")

BASE = {
    "format": "1",
    "time": "{start: 0, end: 10}",
    "compartments": "{a: {initial: 1}}",
    "outputs": "{a: a}",
}


def labels(count):
    return "[" + ", ".join(f"n{i}" for i in range(count)) + "]"


def rate(formula):
    return {"flows": f'{{go: {{from: a, rate: "{formula}"}}}}'}


WIDE = {"strata": f"{{x: {labels(2000)}, y: {labels(2000)}, z: {labels(2000)}}}"}
ALIASES = "[&a0 [1, 1], " + ", ".join(f"&a{n + 1} [*a{n}, *a{n}, *a{n}]" for n in range(25)) + "]"
CHAIN = "{" + ", ".join(f"f{n}: f{n + 1} + 1" for n in range(400)) + ", f400: 1}"
TOO_MUCH = {
    "file": ({"description": "x" * 2_000_000}, "MB"),
    "aliases": ({"notes": ALIASES}, "200,000 values"),
    "alias of itself": ({"notes": "&a [*a]"}, "nested more than 40"),
    "nesting": ({"notes": "[" * 50_000}, "nested more than 40"),
    "nested keys": ({"notes": "{a: " * 20_000}, "nested more than 40"),
    "formula depth": (rate("-" * 3000 + "1"), "nested more than 100"),
    "formula length": (rate("1 + " * 2000 + "1"), "5,000 characters"),
    "formula chain": ({"formulas": CHAIN}, "in a chain"),
    "huge power": (rate("9 ^ 9 ^ 9 ^ 9"), "infinite"),
    "compartments": (WIDE | {"compartments": "{a: {by: [x, y, z]}}"}, "50,000 compartments"),
    "cells": (WIDE | {"parameters": "{p: {by: [x, y, z], value: 1}}"}, "2,000,000 cells"),
    "cycles": ({"time": "{start: 0, end: 10, cycle: 1e-9}"}, "100,000 steps"),
    "years": ({"time": "{start: 0, end: 1e9}"}, "10,000 years"),
    "jumps": (rate("floor(1e9 * time)"), "jumps more than"),
    "draws": ({"draws": "1000000000"}, "1000000"),
    "extends itself": ({"extends": "study.yaml"}, "extend each other"),
    "extends chain": ({"extends": "link0.yaml"}, "More than 10 files"),
}


def cap():
    resource.setrlimit(resource.RLIMIT_DATA, (2**30, 2**30))
    resource.setrlimit(resource.RLIMIT_CPU, (15, 15))


@pytest.mark.slow
@pytest.mark.parametrize(("keys", "message"), TOO_MUCH.values(), ids=TOO_MUCH)
def test_too_much_is_refused(tmp_path, keys, message):
    for n in range(30):
        (tmp_path / f"link{n}.yaml").write_text(f"format: 1\nextends: link{n + 1}.yaml\n", encoding="utf-8")
    path = tmp_path / "study.yaml"
    path.write_text("".join(f"{key}: {value}\n" for key, value in (BASE | keys).items()), encoding="utf-8")
    command = [sys.executable, "-m", "tbplan", "check", path]
    done = subprocess.run(command, capture_output=True, text=True, preexec_fn=cap)
    assert done.returncode == 2 and message in done.stderr
