"""The equations of Ragonnet et al. 2022 for SciPy, sharing only data tables with the bundled study."""

from itertools import pairwise

import numpy as np
from ruamel.yaml import YAML
from scipy.integrate import solve_ivp

from tbplan.study.library import bundled

TABLES = YAML(typ="safe").load(bundled("studies")["marshall-islands"])["parameters"]
CONTACTS = np.array([list(row.values()) for row in TABLES["contacts"]["value"].values()])
LOCATIONS = ("majuro", "ebeye", "other")
SHARES = np.array([0.523, 0.2, 0.277])


def by_age(*values):
    return np.array(values, dtype=float)[:, None]


def by_form(*values):
    return np.array(values, dtype=float)[:, None, None]


def curve(table):
    years, values = np.array(list(table.items()), dtype=float).T
    return lambda t: np.interp(t, years, values)


def ramp(t, shape, middle):
    return (1 + np.tanh(shape * (t - middle))) / 2


BIRTHS = curve(TABLES["births_per_1000"]["over_time"])
DEATHS = [curve(table) for table in TABLES["deaths_per_1000"]["over_time"].values()]
BCG = curve(TABLES["bcg_coverage"]["over_time"])


class MarshallIslands:
    """States are [S, E, L, R, 3 untreated forms, 3 treated forms], each by age and location."""

    def __init__(self, parameters, campaigns=True, every=None, local=0.95, bcg_prevents_death=False):
        self.p, self.campaigns, self.bcg_prevents_death = parameters, campaigns, bcg_prevents_death
        self.rounds = range(2021, 2050, every) if every else ()
        self.mixing = (1 - local) * SHARES / (1 - SHARES[:, None])
        np.fill_diagonal(self.mixing, local)

    def screening(self, year):
        """Rates of screening for disease and for infection in a calendar year."""
        disease, infection = np.zeros((2, 5, 3))
        if self.campaigns and year == 2017:
            disease[2:, 1] = 1.9
        if self.campaigns and year == 2018:
            disease[:, 0], infection[:, 0] = 1.66, 0.9
        if year in self.rounds:
            disease[:], infection[:] = 1.66, 0.9
        return disease, infection

    def change(self, t, y, screening):
        """The slopes of the states, then of running totals of episodes, deaths, notifications and courses."""
        p, state = self.p, y[:150].reshape(10, 5, 3)
        (s, e, late, r), ill, treated = state[:4], state[4:7], state[7:]
        mu = by_age(*(rate(t) for rate in DEATHS)) / 1000
        spread = (by_form(1, 0.25, 0) * (ill + 0.08 * treated)).sum(0) * by_age(9e-6, 0.06931, 0.96534, 1, 1)
        force = 365.25 * p["beta"] * CONTACTS @ (spread / state.sum(0)) @ self.mixing.T
        bcg = 1 - by_age(0.7, 0.7, 0.2625, 0, 0) * BCG(t - by_age(2.5, 10, 25, 0, 0))
        diabetes = 1 + by_age(0.01, 0.05, 0.2, 0.4, 0.7) * ramp(t, 0.05, 1980) * (p["rr_diabetes"] - 1)
        pace = 365.25 * p["progression_multiplier"] * diabetes
        early_onset = pace * by_age(0.0066, 0.0027, 0.00027, 0.00027, 0.00027) * e
        late_onset = pace * by_age(1.9e-11, 6.4e-6, 3.3e-6, 3.3e-6, 3.3e-6) * late
        settled = 365.25 * by_age(0.012, 0.012, 0.0054, 0.0054, 0.0054) * e

        seeking = p["screening_final"] * ramp(t, p["screening_shape"], p["screening_inflection"])
        seeking *= np.interp(t, [2018, 2019], [1, p["awareness"] if self.campaigns else 1])
        passive = seeking * by_form(1, 0.7, 0.5) * np.array([1, p["detection_ebeye"], p["detection_other"]])
        found = (passive + 0.75 * screening[0]) * ill
        success = 0.25 if t <= 1995 else 0.8 if t >= 2017 else 0.25 + 0.55 * ramp(t, 8 / 22, 2006)
        odds = (1 - success) / success
        phi = np.maximum(2, mu / (0.2 * odds))
        cured, relapsed, lost = phi * treated, 0.8 * phi * odds * treated, (0.2 * phi * odds - mu) * treated
        died = by_form(p["death_smear_pos"], *[p["death_smear_neg"]] * 2) * ill
        healed = by_form(p["self_cure_smear_pos"], *[p["self_cure_smear_neg"]] * 2) * ill
        if self.bcg_prevents_death:
            died, bcg = died * bcg, 1
        tau = 0.75 * p["pt_efficacy"] * screening[1]
        first, second, third = force * bcg * s, force * p["rr_latent"] * late, force * p["rr_recovered"] * r

        slope = -mu * state
        ageing = by_age(1 / 5, 1 / 10, 1 / 20, 1 / 15, 0) * state
        slope += np.roll(ageing, 1, axis=1) - ageing
        slope[0, 0] += BIRTHS(t) / 1000 * SHARES * state.sum()
        slope[0] -= first
        slope[1] += first + second + third - settled - early_onset - tau * e
        slope[2] += settled - second - late_onset - tau * late
        slope[3] += (healed + cured).sum(0) + tau * (e + late) - third
        slope[4:7] += (
            by_form(0.6375, 0.2125, 0.15) * (early_onset + late_onset) + relapsed - healed - died - found
        )
        slope[7:] += found - cured - relapsed - lost
        totals = (
            early_onset + late_onset,
            (died + lost).sum(0),
            found.sum(0),
            0.75 * screening[1] * (e + late),
        )
        return np.concatenate([slope.ravel(), *(total.sum(0) for total in totals)])

    def solve(self, years):
        """{(output, stratum, year): value}, for whole years."""
        y = np.zeros(162)
        y[:150].reshape(10, 5, 3)[0] = (self.p["initial_population"] - 1) * SHARES / 5
        y[:150].reshape(10, 5, 3)[4:7] = SHARES / 15
        pieces = []
        for start, end in pairwise([1800, *range(2017, max(years) + 1)]):
            piece = solve_ivp(
                self.change,
                (start, end),
                y,
                args=(self.screening(start),),
                rtol=1e-7,
                atol=1e-10,
                dense_output=True,
            )
            pieces.append(piece.sol)
            y = piece.y[:, -1]

        def at(t):
            y = next(piece for piece in pieces if t <= piece.t_max)(t)
            return y[:150].reshape(10, 5, 3).sum(1), y[150:].reshape(4, 3)

        found = {}
        for year in years:
            states, totals = at(year)
            rates = 10 * (totals - at(year - 0.1)[1])
            for stratum, chosen in [
                ("", slice(3)),
                *((f"location={name}", i) for i, name in enumerate(LOCATIONS)),
            ]:
                people = states[:, chosen].sum()
                outputs = {
                    "population": people,
                    "incidence": 1e5 * rates[0, chosen].sum() / people,
                    "mortality": 1e5 * rates[1, chosen].sum() / people,
                    "notifications": rates[2, chosen].sum(),
                    "prevalence": 1e5 * states[4:, chosen].sum() / people,
                    "ltbi_percent": 100 * states[1:3, chosen].sum() / people,
                }
                found |= {(name, stratum, year): value for name, value in outputs.items()}
            if year > 2018:
                since = (totals - at(2017.9)[1]).sum(1)
                found |= {
                    ("cumulative_episodes", "", year): since[0],
                    ("cumulative_deaths", "", year): since[1],
                }
        return found
