"""The arithmetic of each kind of observation: log-likelihood, its slope, and residuals."""

from __future__ import annotations

import copy
import math
from collections.abc import Sequence
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

if TYPE_CHECKING:
    from tbplan.calibration.likelihoods import Target

Z95 = 1.959963984540054
RANGE_SHOULDER = 0.05  # outside a range, the likelihood falls with this share of its width as the sd


class Measurements:
    """Normal, lognormal and range observations: flat between two edges, with a half-normal on either side.

    The edges of a normal observation are both at its value.
    """

    def __init__(self, targets: Sequence[Target]) -> None:
        def joined(parts: list) -> np.ndarray:
            return np.concatenate(
                [np.broadcast_to(x, t.times.shape) for x, t in zip(parts, targets, strict=True)]
            )

        self.bottom, self.top, below, above = np.concatenate([_edges(t) for t in targets], axis=1)
        self.per_sd_below, self.per_sd_above = 1 / below, 1 / above
        self.logged = joined([t.kind == "lognormal" for t in targets])
        weight = joined([float(t.weight) for t in targets])

        # An autocorrelated residual is `carried` times the one before it, plus independent noise.
        size = len(weight)
        self.before, self.after, self.carried = np.arange(size), np.arange(size), np.zeros(size)
        self.passed_on, start = np.zeros(size), 0
        for target in targets:
            if target.correlation:
                order = start + np.argsort(target.times)
                self.before[order[1:]], self.after[order[:-1]] = order[:-1], order[1:]
                carried = target.correlation ** np.diff(np.sort(target.times))
                self.carried[order[1:]] = self.passed_on[order[:-1]] = carried
            start += len(target.times)
        self.correlated = bool(self.carried.any())
        noise = np.sqrt(1 - self.carried**2)
        self.gain = np.sqrt(weight) / noise

        width = self.top - self.bottom
        area = np.where(np.isfinite(width), width + math.sqrt(math.pi / 2) * (below + above), 1.0)
        constant = -np.log(area * noise)
        constant[self.logged] -= self.top[self.logged]
        self.constant = float((weight * constant).sum())

    def log(self, modelled: np.ndarray) -> np.ndarray:
        return self.constant - 0.5 * (self.residuals(modelled) ** 2).sum(axis=1)

    def residuals(self, modelled: np.ndarray) -> np.ndarray:
        return self._residuals(modelled)[0]

    def slope(self, modelled: np.ndarray) -> np.ndarray:
        """In the precision of `modelled`."""
        return (self._single if modelled.dtype == np.float32 else self)._slope(modelled)

    @cached_property
    def _single(self) -> Measurements:
        single = copy.copy(self)
        for name, part in vars(self).items():
            if isinstance(part, np.ndarray) and part.dtype == float:
                setattr(single, name, part.astype(np.float32))
        return single

    def _slope(self, modelled: np.ndarray) -> np.ndarray:
        slope, per_sd = self._residuals(modelled)
        slope *= -self.gain
        if self.correlated:
            slope -= self.passed_on * slope.take(self.after, axis=1)
        slope *= per_sd
        return slope / np.where(self.logged, modelled, 1) if self.logged.any() else slope

    def _residuals(self, modelled: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        if self.logged.any():
            modelled = np.where(self.logged, np.log(modelled), modelled)
        error = modelled - np.minimum(np.maximum(modelled, self.bottom), self.top)
        per_sd = np.where(error < 0, self.per_sd_below, self.per_sd_above)
        error *= per_sd
        if self.correlated:
            error -= self.carried * error.take(self.before, axis=1)
        error *= self.gain
        return error, per_sd


def _edges(target: Target) -> np.ndarray:
    """The bottom and top of the flat part, and the standard deviations below and above it."""
    value, low, high = target.value, target.low, target.high
    if target.kind == "range":
        size = np.where(np.isnan(high - low), np.abs(np.fmin(low, high)), high - low)
        below = above = RANGE_SHOULDER * size
        bottom, top = np.where(np.isnan(low), -np.inf, low), np.where(np.isnan(high), np.inf, high)
    else:
        # With no uncertainty given, which least squares allows, the residual is the relative error.
        relative = np.where(value == 0, 1.0, np.abs(value))
        if target.kind == "lognormal":
            with np.errstate(all="ignore"):
                value, low, high, relative = np.log(value), np.log(low), np.log(high), np.ones_like(value)
        bottom = top = value
        below, above = (np.where(np.isnan(gap), relative, gap / Z95) for gap in (value - low, high - value))
    below, above = (np.where(np.isnan(target.sd), sd, target.sd) for sd in (below, above))
    return np.stack([bottom, top, below, above])


class Counts:
    """One binomial, Poisson or negative binomial target."""

    def __init__(self, target: Target) -> None:
        from scipy.special import gammaln

        self.kind, self.weight = target.kind, target.weight
        self.events = self.observed = events = target.value
        self.trials, self.dispersion = target.trials, target.dispersion or math.inf
        constant = -gammaln(events + 1)
        if self.kind == "binomial":
            self.observed = events / self.trials
            constant += gammaln(self.trials + 1) - gammaln(self.trials - events + 1)
        elif self.kind == "negative_binomial":
            k = self.dispersion
            constant += gammaln(events + k) - gammaln(k) - events * math.log(k)
        self.constant = constant.sum()

    def log(self, modelled: np.ndarray) -> np.ndarray:
        return self.weight * (self.constant + self._kernel(modelled).sum(axis=1))

    def slope(self, modelled: np.ndarray) -> np.ndarray:
        if self.kind == "binomial":
            return self.weight * (self.events - self.trials * modelled) / (modelled * (1 - modelled))
        return self.weight * (self.events - modelled) / (modelled * (1 + modelled / self.dispersion))

    def residuals(self, modelled: np.ndarray) -> np.ndarray:
        """Deviance residuals."""
        deviance = 2 * self.weight * (self._kernel(self.observed) - self._kernel(modelled))
        return np.sign(modelled - self.observed) * np.sqrt(np.maximum(deviance, 0))

    def interval(self) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """The observation on the model's scale, and its exact (Clopper-Pearson) 95% interval."""
        from scipy.special import betaincinv, gammaincinv

        events = self.events
        if self.kind == "poisson":
            low, high = gammaincinv(events, 0.025), gammaincinv(events + 1, 0.975)
        elif self.kind == "binomial":
            rest = self.trials - events
            low = betaincinv(events, rest + 1, 0.025)
            high = np.where(rest == 0, 1.0, betaincinv(events + 1, rest, 0.975))
        else:
            k = self.dispersion
            low, high = (k * (1 / betaincinv(k, events + i, q) - 1) for i, q in ((0, 0.975), (1, 0.025)))
        return self.observed, np.where(events == 0, 0.0, low), high

    def _kernel(self, modelled: np.ndarray) -> np.ndarray:
        """The terms of the log-likelihood that depend on the model."""
        from scipy.special import xlog1py, xlogy

        possible = modelled >= 0
        if self.kind == "binomial":
            rest = xlog1py(self.trials - self.events, -modelled)
            possible &= modelled <= 1
        elif self.kind == "poisson":
            rest = -modelled
        else:
            rest = -(self.events + self.dispersion) * np.log1p(modelled / self.dispersion)
        return np.where(possible, xlogy(self.events, modelled) + rest, -np.inf)
