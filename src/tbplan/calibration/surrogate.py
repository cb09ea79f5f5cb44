"""A cheap stand-in for the model: a regression of its outputs on the parameters, with an exact gradient."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from tbplan.calibration.likelihoods import Likelihood
from tbplan.calibration.priors import Prior

EDGE, CELLS = 8.0, 2048
MOST_CROSSED = 32  # parameters whose products are terms; with more, the least influential are left out
TINY = 1e-12


class Scales:
    """From standard normal coordinates to those in which models are smoothest: logs of positive parameters.

    A table, since it is used at every inner step.
    """

    def __init__(self, priors: Sequence[Prior]) -> None:
        grid = np.linspace(-EDGE, EDGE, CELLS + 1)
        table = np.empty((len(priors), CELLS + 1))
        for row, prior in zip(table, priors, strict=True):
            low, high = prior.support
            values = prior.from_normal(grid)
            row[:] = np.log(np.maximum(values, 1e-300)) if low > 0 or (low, high) == (0, np.inf) else values
        self._levels, self._rises = table[:, :-1].ravel(), np.diff(table).ravel()
        self._starts = CELLS * np.arange(len(priors))[:, None]

    def __call__(self, z: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The scaled `z[parameter, n]`, and its derivative."""
        position = (z + EDGE) * (CELLS / (2 * EDGE))
        cell = np.fmin(np.fmax(position, 0), CELLS - 1).astype(np.intp)
        position -= cell
        cell += self._starts
        rise = self._rises.take(cell)
        return self._levels.take(cell) + position * rise, rise * (CELLS / (2 * EDGE))


class Surrogate:
    """A quadratic for each output or for its log, whichever fits better. Positions are `z[parameter, n]`."""

    def __init__(
        self, scales: Scales, likelihood: Likelihood, z: np.ndarray, modelled: np.ndarray, weights: np.ndarray
    ) -> None:
        self.scales, self.likelihood = scales, likelihood
        weights = weights / weights.sum()
        scaled = scales(z)[0]
        self._centre = (scaled @ weights)[:, None]
        self._per_sd = 1 / np.sqrt((scaled - self._centre) ** 2 @ weights + 1e-300)[:, None]
        v = (scaled - self._centre) * self._per_sd
        self._choose_terms(v, modelled, weights)

        terms = self._terms(v)
        logs = np.log(np.maximum(modelled, TINY * np.abs(modelled).max(axis=0) + 1e-300))
        plain, logged = np.split(_regress(terms, np.hstack([modelled, logs]), weights), 2, axis=1)
        plain_error = weights @ np.abs(terms.T @ plain - modelled)
        log_error = weights @ np.abs(np.exp(terms.T @ logged) - modelled)
        self._logged = likelihood.positive | (log_error < plain_error)
        self._coefficients = np.where(self._logged, logged, plain)

    def log_likelihood(self, z: np.ndarray) -> np.ndarray:
        outputs = self._outputs((self.scales(z)[0] - self._centre) * self._per_sd)
        return self.likelihood.log(
            np.where(self.likelihood.proportion, np.minimum(outputs, 1 - TINY), outputs)
        )

    def gradient(self, z: np.ndarray) -> np.ndarray:
        """Of the log-likelihood."""
        scaled, derivative = self.scales(z)
        v = (scaled - self._centre) * self._per_sd
        outputs = self._outputs(v)
        slope = self.likelihood.slope(outputs)
        np.multiply(slope, outputs, out=slope, where=self._logged)
        by_term = self._coefficients @ slope.T
        size, crossed = len(v), self._crossed
        gradient = by_term[1 : size + 1] + 2 * v * by_term[size + 1 : 2 * size + 1]
        pairs = by_term.take(self._pair_term, axis=0)
        pairs[np.diag_indices(len(crossed))] = 0
        gradient[crossed] += np.einsum("ijn,jn->in", pairs, v[crossed])
        return gradient * derivative * self._per_sd

    def _outputs(self, v: np.ndarray) -> np.ndarray:
        outputs = self._terms(v).T @ self._coefficients
        return np.where(self._logged, np.exp(outputs), outputs)

    def _terms(self, v: np.ndarray) -> np.ndarray:
        products = v.take(self._first, axis=0) * v.take(self._second, axis=0)
        return np.concatenate([np.ones((1, v.shape[1])), v, v * v, products])

    def _choose_terms(self, v: np.ndarray, modelled: np.ndarray, weights: np.ndarray) -> None:
        size = len(v)
        self._crossed = np.arange(size)
        if size > MOST_CROSSED:
            slopes = _regress(
                np.vstack([np.ones(len(weights)), v]), self.likelihood.residuals(modelled), weights
            )
            self._crossed = np.argsort(-(slopes[1:] ** 2).sum(axis=1))[:MOST_CROSSED]
        rows, columns = np.triu_indices(len(self._crossed), 1)
        self._first, self._second = self._crossed[rows], self._crossed[columns]
        self._pair_term = np.zeros((len(self._crossed),) * 2, np.intp)
        self._pair_term[rows, columns] = self._pair_term[columns, rows] = 2 * size + 1 + np.arange(len(rows))


def _regress(terms: np.ndarray, outputs: np.ndarray, weights: np.ndarray) -> np.ndarray:
    """Weighted ridge regression on `terms[term, n]`, the first of which is constant."""
    root = np.sqrt(weights)
    weighted = terms * root
    gram = weighted @ weighted.T
    terms_per_point = len(terms) * (weights**2).sum()
    ridge = np.full(len(terms), 1e-9 + 1e-3 * terms_per_point**4)
    ridge[0] = 0
    return np.linalg.solve(gram + np.diag(ridge), weighted @ (outputs * root[:, None]))
