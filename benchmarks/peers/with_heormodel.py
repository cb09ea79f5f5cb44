"""The model of studies/five_states.yaml in heormodel."""

from importlib.metadata import version

import five_states as m
import numpy as np
import pandas as pd
import timing
from heormodel.models.markov import CohortSpec, MarkovModel

STATES = WELL, MILD, SEVERE, CURED, DEAD = range(5)


def matrices(p, intervention):
    moves = np.zeros((m.CYCLES, 5, 5))
    moves[:, WELL, MILD], moves[:, CURED, MILD] = p["onset"], 0.05
    moves[:, MILD, SEVERE], moves[:, MILD, CURED] = p["worsening"], p["cure"]
    moves[:, :DEAD, DEAD] = m.BACKGROUND[:, None]
    moves[:, SEVERE, DEAD] += p["excess"]
    moves[:, STATES, STATES] = 1 - moves.sum(2)
    counted = np.append(np.ones(m.CYCLES), 0)[:, None]  # at the start of each cycle, so not after the last
    return CohortSpec(
        moves, counted * [0, 1, 4, 0, 0] * p["price"], counted * [1, p["utility"], 0.4, 0.95, 0]
    )


if __name__ == "__main__":
    options = {"transitions_and_rewards": matrices, "n_cycles": m.CYCLES, "cycle_correction": "none"}
    model = MarkovModel(states=list(map(str, STATES)), interventions=["care"], **options)
    draws = pd.DataFrame(m.DRAWS, columns=list(m.PRIORS)).rename_axis("iteration")
    timing.serve(
        f"heormodel {version('heormodel')}", lambda: model.evaluate(draws).data[["cost", "qaly"]].to_numpy()
    )
