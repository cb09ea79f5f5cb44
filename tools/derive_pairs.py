"""Derive the engine's Runge-Kutta pairs, and write them to src/tbplan/engine/pairs.json.

Each pair has orders 4 and 3, and is stable a long way along the negative real axis. Its coefficients minimise
the fifth-order error together with the error on y' = z (y - g) + g', which is what a fast compartment fed by
slow ones solves. Run it from the top of the repository; it takes a few seconds.
"""

import json
from functools import partial
from pathlib import Path

import numpy as np
from scipy.optimize import brentq, least_squares, linprog

REACH = {7: 10.0, 8: 15.0}  # by number of stages
# Four stages leave no freedom worth having, so the cheapest pair is Kutta's three-eighths rule.
KUTTA = {
    "reach": 2.6,
    "rows": [[1 / 3], [-1 / 3, 1], [1, -1, 1], [1 / 8, 3 / 8, 3 / 8, 1 / 8]],
    "error": [1 / 24, -1 / 8, 1 / 8, 1 / 8, -1 / 6],
}
DAMPING = 0.7  # what a step may leave of a fast transient


def trees(a):
    """Elementary weights and densities of the rooted trees of orders 1 to 5. Leading axes are batches."""

    def then(v):
        return (a @ v[..., None])[..., 0]

    c = a.sum(-1)
    ac, acc = then(c), then(c**2)
    aac = then(ac)
    low = [(c**0, 1), (c, 2), (c**2, 3), (ac, 6), (c**3, 4), (c * ac, 8), (acc, 12), (aac, 24)]
    fifth = [(c**4, 5), (c**2 * ac, 10), (c * acc, 15), (c * aac, 30), (ac**2, 20)]
    fifth += [(then(v), 5 * density) for v, density in low[4:]]
    weights, densities = zip(*low, *fifth, strict=True)
    return np.stack(weights, -2), np.array(densities, dtype=float)


def responses(a, z):
    """Each stage's response to a transient, and its errors when following g = t**2 / 2 and t**3 / 6."""
    c = a.sum(-1)[..., None]
    sources = [c**0, a @ c - c**2 / 2, a @ c**2 / 2 - c**3 / 6]
    stages = np.concatenate([source * np.ones_like(z) for source in sources], -1)
    for j in range(1, a.shape[-1]):
        stages[..., j, :] += np.tile(z, 3) * (a[..., j : j + 1, :j] @ stages[..., :j, :])[..., 0, :]
    return np.split(stages, 3, -1)


def tableau(x, stages):
    """The square matrix whose last row is the weights."""
    a = np.zeros((*x.shape[:-1], stages + 1, stages + 1), dtype=x.dtype)
    a[(..., *np.tril_indices(stages + 1, -1))] = x
    return a


def grid(stages, reach):
    return -reach * (1 - np.cos(np.linspace(0, np.pi, 8 * stages + 1)[1:])) / 2


def defects(a):
    weights, densities = trees(a)
    return (weights @ a[..., -1, :, None])[..., 0] - 1 / densities


def excess(value, low, high):
    return np.where(value.real > high, value - high, np.where(value.real < low, value - low, 0))


def residuals(x, stages, reach, insistence):
    a, z = tableau(x, stages), grid(stages, reach)
    transient, second, third = responses(a, z)
    errors, limit = defects(a), np.maximum(DAMPING, np.exp(z / 2))
    parts = [
        insistence * errors[..., :8],
        2 * errors[..., 8:],
        3 * excess(transient[..., -1, :], -limit, limit),
        10 * excess(a.sum(-1)[..., 1:-1], 0.001, 0.999),
        0.01 * excess(transient, -1.5, 1.5).reshape(*x.shape[:-1], -1),
        20 * second[..., -1, :] / len(z) ** 0.5,
        4 * third[..., -1, :] / len(z) ** 0.5,
        0.003 * x,
    ]
    return np.concatenate(parts, -1)


def jacobian(function, x):
    return function(x + 1e-30j * np.eye(len(x))).imag.T / 1e-30


def chebyshev(stages, reach):
    """The damped Runge-Kutta-Chebyshev method of order 2 with this reach."""
    polynomials = [np.polynomial.Chebyshev.basis(j) for j in range(stages + 1)]
    slope, bend = polynomials[-1].deriv(), polynomials[-1].deriv(2)
    w0 = brentq(lambda w: (1 + w) * bend(w) / slope(w) - reach, 1, 1e3)
    w1 = slope(w0) / bend(w0)
    scale = [p.deriv(2)(w0) / p.deriv()(w0) ** 2 for p in polynomials[2:]]
    scale = scale[:1] * 2 + scale
    a = np.zeros((stages + 1, stages + 1))
    a[1, 0] = scale[1] * w1
    for j in range(2, stages + 1):
        ratio = 2 * scale[j] / scale[j - 1]
        a[j] = ratio * w0 * a[j - 1] - scale[j] / scale[j - 2] * a[j - 2]
        a[j, j - 1] += ratio * w1
        a[j, 0] -= ratio * w1 * (1 - scale[j - 1] * polynomials[j - 1](w0))
    return a


def method(stages, reach):
    """Start from a stable method of order 2, and insist on order 4 by degrees."""
    x = chebyshev(stages, reach)[np.tril_indices(stages + 1, -1)]
    for insistence in (3, 10, 30, 100, 1000):
        misfit = partial(residuals, stages=stages, reach=reach, insistence=insistence)
        x = least_squares(misfit, x, partial(jacobian, misfit), method="lm", max_nfev=500).x

    def conditions(x):
        return defects(tableau(x, stages))[..., :8]

    for _ in range(5):
        x -= np.linalg.lstsq(jacobian(conditions, x), conditions(x))[0]
    return tableau(x, stages)


def estimator(a, reach):
    """Weights of an error estimate with no blind spot, which overstates the error as little as it can.

    It vanishes to order 3, sees every fourth-order term, and is at least the true error of any transient.
    """
    count, z = len(a), grid(len(a), reach)
    weights, densities = trees(a)
    transient, second, third = responses(a, z)
    true, seen = np.abs(transient[-1] - np.exp(z)), (z * transient).T
    fourth = weights[4:8] * densities[4:8, None] / 24
    size = 1.5 * abs(defects(a)[-1])
    # Unknowns: the weights, and a bound on every overstatement.
    at_least = [seen[z < -0.3] / true[z < -0.3, None], fourth[[2, 3]] / size]
    bounded = [fourth / size, (z * second).T * 200, (z * third).T * 20, seen / 20, np.eye(count)]
    lower, upper = np.concatenate(at_least), np.concatenate(bounded)
    bound = -np.ones((len(upper), 1))
    left = np.block([[-lower, np.zeros((len(lower), 1))], [upper, bound], [-upper, bound]])
    right = np.concatenate([-np.ones(len(lower)), np.zeros(2 * len(upper))])
    vanishing = np.column_stack([weights[:4], np.zeros(4)])
    error = linprog(np.eye(count + 1)[-1], left, right, vanishing, np.zeros(4), bounds=(None, None)).x[:-1]
    return error - np.linalg.lstsq(weights[:4], weights[:4] @ error)[0]


def main():
    pairs = [KUTTA]
    for stages, reach in REACH.items():
        a = method(stages, reach)
        rows = [a[j, :j].tolist() for j in range(1, stages + 1)]
        pairs.append({"reach": reach, "rows": rows, "error": estimator(a, reach).tolist()})
    Path("src/tbplan/engine/pairs.json").write_text(json.dumps(pairs, indent=1) + "\n", encoding="utf-8")


if __name__ == "__main__":
    main()
