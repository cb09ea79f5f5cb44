"""The Marshall Islands baseline, vectorised by hand in JAX: classic Runge-Kutta under `vmap`."""

import marshall as m
import numpy as np
import timing

timing.one_core()

import jax  # noqa: E402
import jax.numpy as jnp  # noqa: E402

jax.config.update("jax_enable_x64", True)
DRAWS = 64  # more are slower
STEPS_A_YEAR = 4  # three are unstable
# For each stage: its time, how far ahead the next one is, and its own weight in the new state.
STAGES = np.array([[0, 1 / 2, -4 / 3], [1 / 2, 1 / 2, 1 / 3], [1 / 2, 1, 2 / 3], [1, 1 / 6, 1 / 3]])


def slopes(y, t, middle, p):
    """Axes are (form,) age, location. Switches read the middle of the step."""
    s, e, late, recovered, ill, treated = y
    age, form = (slice(None), None), (slice(None), None, None)
    death = jnp.stack([jnp.interp(t, m.VITAL_YEARS, rates) for rates in m.DEATHS])[age]
    everyone = s + e + late + recovered + (ill + treated).sum(0)
    sources = m.INFECTIOUSNESS[age] * (m.FORM_INFECTIOUSNESS[form] * (ill + 0.08 * treated)).sum(0) / everyone
    force = p["beta"] * 365.25 * m.CONTACTS @ sources @ m.TRAVEL.T
    unprotected = (1 - m.BCG_EFFICACY * jnp.interp(t - m.BCG_LAG, m.BCG_YEARS, m.BCG))[age]
    progression = p["progression_multiplier"] * (
        1 + m.DIABETES * m.ramp(jnp, t, 0.05, 1980) * (p["rr_diabetes"] - 1)
    )
    early, slow = (m.EARLY * progression)[age] * e, (m.LATE * progression)[age] * late
    ebeye, majuro = (jnp.floor(middle) == year for year in (2017, 2018))
    screening = 0.75 * (1.9 * ebeye * np.outer(m.ADULT, [0, 1, 0]) + 1.66 * majuro * np.array([1, 0, 0]))
    prevention = 0.75 * p["pt_efficacy"] * 0.9 * majuro * np.array([1, 0, 0])
    passive = p["screening_final"] * m.ramp(jnp, t, p["screening_shape"], p["screening_inflection"])
    passive *= 1 + (p["awareness"] - 1) * jnp.clip(t - 2018, 0, 1)
    places = jnp.stack([1.0, p["detection_ebeye"], p["detection_other"]])
    detected = (passive * m.SENSITIVITY[form] * places + screening) * ill
    cure, treated_death, relapse = m.treatment(jnp, t, death, middle)
    tb_death, self_cure = (
        jnp.stack([p[f"{name}_smear_{kind}"] for kind in ("pos", "neg", "neg")])[form]
        for name in ("death", "self_cure")
    )
    infected = force * unprotected * s, force * p["rr_latent"] * late, force * p["rr_recovered"] * recovered
    births = np.outer(np.arange(5) == 0, m.SHARE) * jnp.interp(t, m.VITAL_YEARS, m.BIRTHS) * everyone.sum()
    stabilised = m.STABILISATION[age] * e
    changes = (
        births - infected[0],
        sum(infected) - stabilised - early - prevention * e,
        stabilised - slow - infected[1] - prevention * late,
        (self_cure * ill + cure * treated).sum(0) + prevention * (e + late) - infected[2],
        m.FORM_SHARE[form] * (early + slow) + relapse * treated - (self_cure + tb_death) * ill - detected,
        detected - (cure + relapse + treated_death) * treated,
    )
    leaving = death + m.AGEING[age]
    return tuple(
        c - leaving * x + jnp.roll(m.AGEING[age] * x, 1, -2) for c, x in zip(changes, y, strict=True)
    )


def solve(draws):
    """Draws are the last axis and the stages are a loop: together five times as fast as the plain way."""
    p, h = dict(zip(m.PRIORS, draws.T, strict=True)), 1 / STEPS_A_YEAR
    mapped = jax.vmap(slopes, (-1, None, None, 0), -1)

    def step(y, t):
        def stage(carried, shares):
            (trial, total), (when, ahead, weight) = carried, shares
            k = mapped(trial, t + when * h, t + h / 2, p)
            total = jax.tree.map(lambda total, trial: total + weight * trial, total, trial)
            return (jax.tree.map(lambda y, k: y + ahead * h * k, y, k), total), None

        (last, total), _ = jax.lax.scan(stage, (y, jax.tree.map(jnp.zeros_like, y)), STAGES)
        return jax.tree.map(jnp.add, last, total)

    def year(y, start):
        y = jax.lax.fori_loop(0, STEPS_A_YEAR, lambda i, y: step(y, start + i * h), y)
        totals = [x.reshape(-1, len(draws)).sum(0) for x in y]
        return y, jnp.stack([1e5 * (totals[4] + totals[5]) / sum(totals), sum(totals)])

    cell = jnp.ones((5, 3, len(draws))) * m.SHARE[:, None] / 5
    cases = jnp.stack([cell / 3] * 3)
    y = ((p["initial_population"] - 1) * cell, 0 * cell, 0 * cell, 0 * cell, cases, 0 * cases)
    return jax.lax.scan(year, y, jnp.arange(m.START, m.END))[1][-len(m.YEARS) :].T


if __name__ == "__main__":
    draws, batch = jnp.array(m.draws(DRAWS)), jax.jit(solve)
    timing.serve(f"JAX {jax.__version__}, vmap over {DRAWS}", lambda: np.asarray(batch(draws)))
