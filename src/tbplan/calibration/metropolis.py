"""Adaptive Metropolis (Haario, Saksman and Tamminen 2001)."""

from __future__ import annotations

import numpy as np

from tbplan.calibration.density import Density, Points, accepted

CHAINS, STEPS = 16, 8
JITTER = 1e-12


class AdaptiveMetropolis:
    """Random walks whose covariance is 2.4^2 / d times that of all the states so far, pooled over chains."""

    name = "adaptive Metropolis"
    round_solves = CHAINS * STEPS

    def __init__(self, density: Density, random: np.random.Generator, cloud: Points) -> None:
        self.density, self.random = density, random
        self.state = cloud[random.choice(len(cloud), CHAINS, replace=False)]
        self._origin = cloud.z.mean(axis=0)
        self._count, self._sum, self._products = 0, np.zeros(()), np.zeros(())
        self._taken = self._tried = 0
        self._remember(cloud.z)

    @property
    def acceptance(self) -> float:
        return self._taken / self._tried

    def advance(self) -> Points:
        size, states = len(self._origin), []
        for _ in range(STEPS):
            mean = self._sum / self._count
            covariance = self._products / self._count - np.outer(mean, mean) + JITTER * np.eye(size)
            root = np.linalg.cholesky(2.4**2 / size * covariance)
            proposed = self.density.solve(self.state.z + self.random.standard_normal((CHAINS, size)) @ root.T)
            taken = accepted(proposed.log_density() - self.state.log_density(), self.random)
            self.state = self.state.replaced(taken, proposed)
            self._taken, self._tried = self._taken + int(taken.sum()), self._tried + CHAINS
            self._remember(self.state.z)
            states.append(self.state[:, None])
        return Points.joined(states, axis=1)

    def adapt(self, draws: Points) -> None:
        """Nothing more to learn: the covariance follows every step."""

    def _remember(self, z: np.ndarray) -> None:
        centred = z - self._origin
        self._count += len(z)
        self._sum = self._sum + centred.sum(axis=0)
        self._products = self._products + centred.T @ centred
