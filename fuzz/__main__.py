"""Fuzz with atheris: `python -m fuzz study|formula|table [-max_total_time=SECONDS ...]`."""

import sys
import tempfile

import atheris

from fuzz import mutations

READERS = ["tbplan.study", "tbplan.model", "tbplan.tables"]

with atheris.instrument_imports(include=READERS, exclude=["tbplan.engine", "numpy", "numba"]):
    from fuzz import targets

name = sys.argv[1]
seeds = "\n".join(path.read_text(encoding="utf-8") for path in sorted((targets.SEEDS / name).iterdir()))


def mutate(data, most, seed):
    if seed % 3 == 0:
        return atheris.Mutate(data, most)
    return mutations.mutate(data.decode(errors="replace"), seeds, seed).encode()[:most]


with tempfile.TemporaryDirectory() as corpus:
    words = f"-dict={targets.SEEDS / 'words.dict'}"
    arguments = [sys.argv[0], corpus, str(targets.SEEDS / name), words, "-len_control=0", *sys.argv[2:]]
    atheris.Setup(arguments, getattr(targets, name), custom_mutator=mutate)
    atheris.Fuzz()
