"""The posterior density, in coordinates where every prior is a standard normal."""

from __future__ import annotations

from collections import deque
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from tbplan.calibration.likelihoods import Likelihood
from tbplan.calibration.priors import Prior

BATCH = 64  # models are cheapest in multiples of this many rows
FARTHEST = 35.0  # standard deviations; beyond it a prior's tail underflows
SOLVES_KEPT = 8192


@dataclass(frozen=True)
class Points:
    """Positions `z[..., parameter]` and their log-likelihoods."""

    z: np.ndarray
    log_likelihood: np.ndarray

    def __len__(self) -> int:
        return len(self.z)

    def __getitem__(self, index: np.ndarray | slice | tuple) -> Points:
        return Points(self.z[index], self.log_likelihood[index])

    def log_density(self, heat: float = 1.0) -> np.ndarray:
        """The log of prior x likelihood^heat."""
        return heat * self.log_likelihood + log_prior(self.z)

    def replaced(self, where: np.ndarray, other: Points) -> Points:
        z = np.where(where[..., None], other.z, self.z)
        return Points(z, np.where(where, other.log_likelihood, self.log_likelihood))

    @staticmethod
    def joined(parts: Sequence[Points], axis: int = 0) -> Points:
        z = np.concatenate([part.z for part in parts], axis)
        return Points(z, np.concatenate([part.log_likelihood for part in parts], axis))


def log_prior(z: np.ndarray) -> np.ndarray:
    return -0.5 * (z * z).sum(axis=-1)


def accepted(log_ratio: np.ndarray, random: np.random.Generator) -> np.ndarray:
    """The Metropolis test. A ratio that is NaN fails it."""
    return log_ratio > -random.standard_exponential(log_ratio.shape)


class Density:
    """Solves the model, counts the solves, and keeps the latest for fitting surrogates."""

    def __init__(
        self, model: Callable[[np.ndarray], np.ndarray], priors: Sequence[Prior], likelihood: Likelihood
    ) -> None:
        self.model, self.priors, self.likelihood = model, priors, likelihood
        self.solves = self.failed = 0
        self._kept: deque[tuple[Points, np.ndarray]] = deque()

    def values(self, z: np.ndarray) -> np.ndarray:
        """The parameters on their own scales."""
        z = np.clip(z, -FARTHEST, FARTHEST)
        return np.stack([prior.from_normal(z[..., i]) for i, prior in enumerate(self.priors)], axis=-1)

    def solve(self, z: np.ndarray) -> Points:
        modelled = self.model(self.values(z))
        self.solves += len(z)
        self.failed += int((~np.isfinite(modelled).all(axis=1)).sum())
        points = Points(z, self.likelihood.log(modelled))
        usable = np.isfinite(points.log_likelihood)
        self._kept.append((points[usable], modelled[usable]))
        while len(self._kept) > SOLVES_KEPT // BATCH:
            self._kept.popleft()
        return points

    def latest(self, count: int) -> tuple[Points, np.ndarray]:
        """The last `count` solves with a likelihood above zero, and their outputs."""
        points, modelled = zip(*self._kept, strict=True)
        return Points.joined(points)[-count:], np.concatenate(modelled)[-count:]
