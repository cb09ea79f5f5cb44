"""Markov chains on the posterior, and the loop that runs them until the diagnostics are good."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import Protocol

import numpy as np

from tbplan.calibration.density import Density, Points, accepted
from tbplan.calibration.moves import GOOD_ACCEPTANCE, Move, Moves
from tbplan.calibration.posterior import Goal, diagnose

CHAINS, PROPOSALS = 8, 16
TRAINING = 6000
DRAWS_PER_EFFECTIVE = 16  # longer chains are thinned to this many draws for each effective one asked for


class Sampler(Protocol):
    name: str
    round_solves: int
    acceptance: float

    def advance(self) -> Points:
        """Spend `round_solves` solves, and return the new states as `[chain, draw]`."""

    def adapt(self, draws: Points) -> None:
        """Learn from the draws so far. Called ever more rarely."""


class SurrogateChains:
    """A few long chains that still fill a batch: each tests many proposals from one solve of the model."""

    name = "surrogate transitions"
    round_solves = CHAINS * PROPOSALS

    def __init__(self, density: Density, moves: Moves, cloud: Points) -> None:
        self.density, self.moves, self.cloud = density, moves, cloud
        self.state = cloud[moves.random.choice(len(cloud), CHAINS, replace=False)]
        self._rates: list[float] = []
        self._glides: list[float] = []
        self._rounds = 0
        self._plain = False
        moves.trajectories, moves.most_steps = 2, 100
        moves.fit(cloud, 1.0, 1024)

    @property
    def acceptance(self) -> float:
        return float(np.mean(self._rates))

    def advance(self) -> Points:
        moves = self.moves
        move = (moves.glide, moves.jump, moves.walk)[self._rounds % 3] if self._plain else moves.glide
        self._rounds += 1
        draws = self._round(move)
        if move == moves.glide:
            self._glides.append(self._rates[-1])
        return draws[:, -4:] if move == moves.walk else draws

    def adapt(self, draws: Points) -> None:
        size = draws.z.shape[-1]
        flat = Points(draws.z.reshape(-1, size), draws.log_likelihood.ravel())
        cloud = Points.joined([self.cloud, flat[:: 1 + len(flat) // 2000]])
        self.moves.tune()
        self.moves.fit(cloud, 1.0, min(TRAINING, 1024 + self._rounds * self.round_solves))
        if self._glides:
            self._plain = bool(np.mean(self._glides) < GOOD_ACCEPTANCE)
        self._glides = []

    def _round(self, move: Move) -> Points:
        """Step from each state to a hub, and from the hub to many proposals.

        As the move is reversible, the state and the proposals are then exchangeable under its density, so
        the chain may try to swap with each proposal in turn (Tjelmeland 2004).
        """
        hub, to_hub = move(self.state.z)
        z, from_hub = move(np.repeat(hub, PROPOSALS, axis=0))
        solved = self.density.solve(z)
        weights = (solved.log_density() + from_hub).reshape(CHAINS, PROPOSALS) + to_hub[:, None]
        weight, held = self.state.log_density(), np.arange(CHAINS)
        visited = np.empty((CHAINS, PROPOSALS), int)
        swaps = 0
        for i in range(PROPOSALS):
            taken = accepted(weights[:, i] - weight, self.moves.random)
            weight = np.where(taken, weights[:, i], weight)
            visited[:, i] = held = np.where(taken, CHAINS + PROPOSALS * np.arange(CHAINS) + i, held)
            swaps += int(taken.sum())
        self._rates.append(swaps / self.round_solves)
        draws = Points.joined([self.state, solved])[visited]
        self.state = draws[:, -1]
        return draws


def sample(
    sampler: Sampler, density: Density, goal: Goal, budget: int, report: Callable[[float], None]
) -> tuple[Points, np.ndarray, np.ndarray]:
    """Run until the goal is met or `budget` solves are spent. Returns the draws, R-hat and bulk ESS."""
    last = max(1, (budget - density.solves) // sampler.round_solves)
    warm_up = min(last // 4, max(4, 768 // sampler.round_solves))
    adapt_at, check_at = 2, min(last, warm_up + math.ceil(1.5 * goal.ess / sampler.round_solves) + 8)
    rounds: list[Points] = []
    expected, shown = 2.0 * check_at, 0.0
    while True:
        rounds.append(sampler.advance())
        done = len(rounds)
        shown = max(shown, done / min(expected, last))
        report(min(shown, 0.99))
        if done == check_at:
            draws, r_hat, ess = _kept(rounds, warm_up, density, goal)
            shortfall = goal.shortfall(r_hat, ess)
            if shortfall <= 1 or done == last:
                return draws, r_hat, ess
            expected = 1.1 * done * shortfall
            check_at = min(last, math.ceil(done * min(1.5, max(1.15, shortfall**0.7))))
        if done == adapt_at:
            sampler.adapt(Points.joined(rounds[done // 4 :], axis=1))
            adapt_at *= 2


def _kept(
    rounds: list[Points], warm_up: int, density: Density, goal: Goal
) -> tuple[Points, np.ndarray, np.ndarray]:
    """The draws after the warm-up, or only the later half if the earlier one spoils the diagnostics."""
    choices = []
    for first in dict.fromkeys((warm_up, max(warm_up, len(rounds) // 2))):
        draws = Points.joined(rounds[first:], axis=1)
        thin = math.ceil(draws.log_likelihood.size / (DRAWS_PER_EFFECTIVE * max(goal.ess, 1000)))
        draws = draws[:, ::thin]
        choices.append((draws, *diagnose(density.values(draws.z))))
        if goal.shortfall(*choices[-1][1:]) < 1.5:
            break
    return min(choices, key=lambda choice: goal.shortfall(*choice[1:]))
