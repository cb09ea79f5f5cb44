"""Hamiltonian trajectories on a surrogate, in coordinates where a model's ridges are nearly straight."""

from __future__ import annotations

from collections.abc import Callable, Sequence

import numpy as np

from tbplan.calibration.distributions import Log, Uniform
from tbplan.calibration.priors import Prior

MOST_BOUNCES = 40  # in one step


class Box:
    """Coordinates u in which a uniform prior lies between two walls; any other stays a standard normal.

    Mapping a uniform prior to a normal would bend every ridge near its bounds. Positive parameters are
    logged, since rates tend to act through their products.
    """

    def __init__(self, priors: Sequence[Prior]) -> None:
        size = len(priors)
        self.walled = np.zeros(size, bool)
        self._tilt = np.zeros(size)  # a walled prior's density is exp(tilt x u), for u from 0 to 1
        for i, prior in enumerate(priors):
            match prior.distribution:
                case Uniform(low=low, high=high):
                    self.walled[i], self._tilt[i] = True, np.log(high / low) if low > 0 else 0
                case Log(of=Uniform()):
                    self.walled[i] = True
        self._tilted = self._tilt > 0
        self.low, self.high = np.where(self.walled, 0, -np.inf), np.where(self.walled, 1, np.inf)

    def enter(self, z: np.ndarray) -> np.ndarray:
        from scipy.special import ndtr

        share = ndtr(z)
        u = np.where(self._tilted, np.log1p(share * np.expm1(self._tilt)) / self._tilt, share)
        return np.where(self.walled, u, z)

    def leave(self, u: np.ndarray) -> np.ndarray:
        from scipy.special import ndtri

        share = np.where(self._tilted, np.expm1(u * self._tilt) / np.expm1(self._tilt), u)
        return np.where(self.walled, ndtri(np.clip(share, 1e-16, 1 - 1e-16)), u)

    def log_prior(self, u: np.ndarray) -> np.ndarray:
        return np.where(self.walled, self._tilt * u, -0.5 * u * u).sum(axis=1)

    def prior_gradient(self, u: np.ndarray) -> np.ndarray:
        return np.where(self.walled, self._tilt, -u)


def trajectory(
    box: Box,
    gradient: Callable[[np.ndarray], np.ndarray],
    root: np.ndarray,
    u: np.ndarray,
    step: np.ndarray,
    steps: int,
    random: np.random.Generator,
) -> tuple[np.ndarray, np.ndarray]:
    """Leapfrog from each row of `u`, with velocities of covariance root x root'.

    `gradient` is of the log-likelihood. Returns the ends, and the change in log prior less kinetic energy.
    """
    covariance = root @ root.T
    mirrors = 2 * covariance / covariance.diagonal()[:, None]
    momentum = random.standard_normal(u.shape)
    before = box.log_prior(u) - 0.5 * (momentum**2).sum(axis=1)
    u, velocity, walls = u.copy(), momentum @ root.T, box.walled.any()
    for i in range(steps + 1):
        if i and walls:
            _drift(box, mirrors, u, velocity, step)
        elif i:
            u += step[:, None] * velocity
        kick = step if 0 < i < steps else step / 2
        velocity += kick[:, None] * ((gradient(u) + box.prior_gradient(u)) @ covariance)
    momentum = velocity @ np.linalg.inv(root).T
    return u, box.log_prior(u) - 0.5 * (momentum**2).sum(axis=1) - before


def _drift(box: Box, mirrors: np.ndarray, u: np.ndarray, velocity: np.ndarray, time: np.ndarray) -> None:
    """Move each row in place for its `time`, bouncing off the walls without losing energy."""
    u += time[:, None] * velocity
    rows = np.arange(len(u))
    for _ in range(MOST_BOUNCES):
        ends = u[rows]
        since = (ends - np.minimum(np.maximum(ends, box.low), box.high)) / velocity[rows]
        wall, since = since.argmax(axis=1), since.max(axis=1)
        hit = since > 0
        if not hit.any():
            return
        rows, wall = rows[hit], wall[hit]
        turn = velocity[rows, wall][:, None] * mirrors[wall]
        velocity[rows] -= turn
        u[rows] -= since[hit, None] * turn
    u[rows] = np.nan  # a runaway, which is rejected
