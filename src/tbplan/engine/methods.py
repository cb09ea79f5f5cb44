"""The Runge-Kutta pairs that a draw chooses from, step by step. tools/derive_pairs.py makes them."""

from __future__ import annotations

import json
from functools import cache
from pathlib import Path
from typing import NamedTuple

import numpy as np

from tbplan.engine.layout import MOST_STAGES, TABLEAU_ROW


class Methods(NamedTuple):
    """Pairs of orders 4 and 3, by rising cost.

    In a tableau, row 0 weighs the slopes for the error, with the slope at the step's end in the last
    column. Row j gives stage j, with its time in the last column. The last row gives the new state.
    """

    stages: np.ndarray
    reach: np.ndarray  # the largest stable product of step and rate
    tableaus: np.ndarray


@cache
def methods() -> Methods:
    pairs = json.loads(Path(__file__).with_name("pairs.json").read_text(encoding="utf-8"))
    tableaus = np.zeros((len(pairs), MOST_STAGES + 1, TABLEAU_ROW))
    for tableau, pair in zip(tableaus, pairs, strict=True):
        *inner, weights = pair["rows"]
        for j, row in enumerate(inner, 1):
            tableau[j, :j], tableau[j, -1] = row, sum(row)
        tableau[-1, : len(weights)] = weights
        tableau[0, : len(weights)], tableau[0, -1] = pair["error"][:-1], pair["error"][-1]
    stages = np.array([len(pair["rows"]) for pair in pairs], dtype=np.int64)
    return Methods(stages, np.array([pair["reach"] for pair in pairs]), tableaus)
