"""Fuzz with atheris: `python -m fuzz study|formula|table [-max_total_time=SECONDS ...]`."""

import sys
import tempfile

import atheris

READERS = ["tbplan.study", "tbplan.model", "tbplan.tables"]

with atheris.instrument_imports(include=READERS, exclude=["tbplan.engine", "numpy", "numba"]):
    from fuzz import targets

name = sys.argv[1]
with tempfile.TemporaryDirectory() as corpus:
    words = f"-dict={targets.SEEDS / 'words.dict'}"
    atheris.Setup(
        [sys.argv[0], corpus, str(targets.SEEDS / name), words, *sys.argv[2:]], getattr(targets, name)
    )
    atheris.Fuzz()
