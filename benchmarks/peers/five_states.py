"""The model of studies/five_states.yaml, vectorised by hand in NumPy. It does not import tbplan."""

import numpy as np

CYCLES = 60
PRIORS = {
    "onset": (0.05, 0.15),
    "worsening": (0.05, 0.15),
    "cure": (0.2, 0.4),
    "excess": (0.05, 0.15),
    "price": (1000, 3000),
    "utility": (0.6, 0.8),
}
DRAWS = np.random.default_rng(1).uniform(*np.array(list(PRIORS.values())).T, (10_000, len(PRIORS)))
BACKGROUND = 0.002 + 0.001 * np.arange(CYCLES)


def solve(draws):
    """Discounted cost and quality-adjusted life. It checks nothing, and leaves out the dead."""
    onset, worsening, cure, excess, price, utility = np.ascontiguousarray(draws.T)
    well, (mild, severe, cured) = np.ones(len(draws)), np.zeros((3, len(draws)))
    years = np.zeros((4, len(draws)))
    stays_well, stays_mild, stays_severe = 1 - onset, 1 - worsening - cure, 1 - excess
    for cycle, death in enumerate(BACKGROUND):
        for total, state in zip(years, (well, mild, severe, cured), strict=True):
            total += 1.03**-cycle * state
        well, mild, severe, cured = (
            well * (stays_well - death),
            mild * (stays_mild - death) + well * onset + 0.05 * cured,
            severe * (stays_severe - death) + mild * worsening,
            cured * (0.95 - death) + mild * cure,
        )
    life = years[0] + 0.95 * years[3] + utility * years[1] + 0.4 * years[2]
    return np.column_stack([price * (years[1] + 4 * years[2]), life])
