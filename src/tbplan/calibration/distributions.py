"""Standard distributions on scipy.special, which imports far faster than scipy.stats.

Each gives the mass below a point, or above it when `upper` is set, so that both tails keep their precision.
"""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Protocol

import numpy as np


class Distribution(Protocol):
    def mass(self, x: np.ndarray, upper: bool) -> np.ndarray: ...
    def quantile(self, u: np.ndarray, upper: bool) -> np.ndarray: ...
    def density(self, x: np.ndarray) -> np.ndarray: ...


@dataclass(frozen=True)
class Uniform:
    low: float
    high: float

    def mass(self, x: np.ndarray, upper: bool) -> np.ndarray:
        return (self.high - x if upper else x - self.low) / (self.high - self.low)

    def quantile(self, u: np.ndarray, upper: bool) -> np.ndarray:
        step = u * (self.high - self.low)
        return self.high - step if upper else self.low + step

    def density(self, x: np.ndarray) -> np.ndarray:
        return np.full_like(x, 1 / (self.high - self.low))


@dataclass(frozen=True)
class Normal:
    mean: float
    sd: float

    def mass(self, x: np.ndarray, upper: bool) -> np.ndarray:
        from scipy.special import ndtr

        return ndtr((self.mean - x if upper else x - self.mean) / self.sd)

    def quantile(self, u: np.ndarray, upper: bool) -> np.ndarray:
        from scipy.special import ndtri

        return self.mean + (-self.sd if upper else self.sd) * ndtri(u)

    def density(self, x: np.ndarray) -> np.ndarray:
        return np.exp(-0.5 * ((x - self.mean) / self.sd) ** 2) / (self.sd * math.sqrt(2 * math.pi))


@dataclass(frozen=True)
class Log:
    """The distribution of a quantity whose logarithm follows `of`."""

    of: Distribution

    def mass(self, x: np.ndarray, upper: bool) -> np.ndarray:
        return self.of.mass(np.log(x), upper)

    def quantile(self, u: np.ndarray, upper: bool) -> np.ndarray:
        return np.exp(self.of.quantile(u, upper))

    def density(self, x: np.ndarray) -> np.ndarray:
        return np.where(x > 0, self.of.density(np.log(x)) / x, 0.0)


@dataclass(frozen=True)
class Gamma:
    shape: float
    scale: float

    def mass(self, x: np.ndarray, upper: bool) -> np.ndarray:
        from scipy.special import gammainc, gammaincc

        return (gammaincc if upper else gammainc)(self.shape, x / self.scale)

    def quantile(self, u: np.ndarray, upper: bool) -> np.ndarray:
        from scipy.special import gammainccinv, gammaincinv

        return self.scale * (gammainccinv if upper else gammaincinv)(self.shape, u)

    def density(self, x: np.ndarray) -> np.ndarray:
        from scipy.special import xlogy

        t = x / self.scale
        return np.exp(xlogy(self.shape - 1, t) - t - math.lgamma(self.shape)) / self.scale


@dataclass(frozen=True)
class Beta:
    a: float
    b: float
    low: float
    high: float

    def mass(self, x: np.ndarray, upper: bool) -> np.ndarray:
        from scipy.special import betainc

        return betainc(*self._shapes(upper), Uniform(self.low, self.high).mass(x, upper))

    def quantile(self, u: np.ndarray, upper: bool) -> np.ndarray:
        from scipy.special import betaincinv

        return Uniform(self.low, self.high).quantile(betaincinv(*self._shapes(upper), u), upper)

    def density(self, x: np.ndarray) -> np.ndarray:
        from scipy.special import betaln, xlog1py, xlogy

        width = self.high - self.low
        t = (x - self.low) / width
        return np.exp(xlogy(self.a - 1, t) + xlog1py(self.b - 1, -t) - betaln(self.a, self.b)) / width

    def _shapes(self, upper: bool) -> tuple[float, float]:
        return (self.b, self.a) if upper else (self.a, self.b)


@dataclass(frozen=True)
class Triangular:
    low: float
    mode: float
    high: float

    def mass(self, x: np.ndarray, upper: bool) -> np.ndarray:
        base = Uniform(self.low, self.high)
        t, peak = base.mass(x, upper), base.mass(np.asarray(self.mode), upper)
        return np.where((t < peak) | (peak == 1), t**2 / peak, 1 - (1 - t) ** 2 / (1 - peak))

    def quantile(self, u: np.ndarray, upper: bool) -> np.ndarray:
        base = Uniform(self.low, self.high)
        peak = base.mass(np.asarray(self.mode), upper)
        return base.quantile(np.where(u < peak, np.sqrt(u * peak), 1 - np.sqrt((1 - u) * (1 - peak))), upper)

    def density(self, x: np.ndarray) -> np.ndarray:
        rising, falling = (x - self.low) / (self.mode - self.low), (self.high - x) / (self.high - self.mode)
        return 2 * np.fmin(rising, falling) / (self.high - self.low)
