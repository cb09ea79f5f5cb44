"""The Marshall Islands baseline in summerepi2, with its adaptive solver."""

import os

import marshall as m
import numpy as np
import timing

timing.one_core()

import computegraph.jaxify  # noqa: E402, F401

# Ten times faster for this work. It must be set here, as the import above overwrites these flags.
os.environ["XLA_FLAGS"] = "--xla_cpu_use_thunk_runtime=false"

import jax  # noqa: E402
import jax.numpy as jnp  # noqa: E402
from summer2 import AgeStratification, CompartmentalModel, Stratification  # noqa: E402
from summer2.functions.time import get_linear_interpolation_function as line  # noqa: E402
from summer2.parameters import Function, Time  # noqa: E402
from summer2.parameters import Parameter as P  # noqa: E402

jax.config.update("jax_enable_x64", True)
DRAWS = 16
TOLERANCE = 1e-6  # at 1e-4 it is only a tenth faster, being limited by stability
AGES, PLACES, FORMS = ["0", "5", "15", "35", "50"], ["majuro", "ebeye", "other"], ["pos", "neg", "extra"]
STATES = ["S", "E", "L", "R", "I", "T"]


def by(strata, values):
    return {name: float(x) if isinstance(x, float) else x for name, x in zip(strata, values, strict=True)}


def during(year):
    return Function(lambda t: jnp.where((t > year) & (t <= year + 1), 1.0, 0.0), [Time])


def ramp(shape, middle):
    return Function(lambda *values: m.ramp(jnp, *values), [Time, shape, middle])


def unstratified():
    model = CompartmentalModel((m.START, m.END), STATES, ["I", "T"])
    model.set_initial_population({"S": P("initial_population") - 1, "I": 1})
    for source, risk in (("S", 1), ("L", P("rr_latent")), ("R", P("rr_recovered"))):
        model.add_infection_frequency_flow(f"infection_{source}", P("beta") * 365.25 * risk, source, "E")
    passive = P("screening_final") * ramp(P("screening_shape"), P("screening_inflection"))
    passive = passive * (1 + (P("awareness") - 1) * line(np.array([2018.0, 2019.0]), np.array([0.0, 1.0])))
    flows = {
        "stabilisation": "EL",
        "early": "EI",
        "late": "LI",
        "self_cure": "IR",
        "cure": "TR",
        "relapse": "TI",
    }
    for name, ends in flows.items():
        model.add_transition_flow(name, 1.0, *ends)
    model.add_transition_flow("detection", passive, "I", "T")
    model.add_death_flow("tb_death", 1.0, "I")
    model.add_death_flow("treated_death", 1.0, "T")
    model.add_universal_death_flows("death", 1.0)
    model.add_crude_birth_flow("birth", line(m.VITAL_YEARS, m.BIRTHS), "S")
    return model


def ages():
    strata = AgeStratification("age", AGES, STATES)
    strata.set_mixing_matrix(m.CONTACTS)
    deaths = [line(m.VITAL_YEARS, rates) for rates in m.DEATHS]
    excess = ramp(0.05, 1980.0) * (P("rr_diabetes") - 1)
    progression = [P("progression_multiplier") * (1 + excess * share) for share in m.DIABETES.tolist()]
    outcomes = [
        Function(lambda t, death: jnp.stack(m.treatment(jnp, t, death, t)), [Time, d]) for d in deaths
    ]
    protection = zip(m.BCG_EFFICACY.tolist(), m.BCG_LAG, strict=True)
    rates = {
        "death": deaths,
        "stabilisation": m.STABILISATION,
        "early": [factor * rate for factor, rate in zip(progression, m.EARLY.tolist(), strict=True)],
        "late": [factor * rate for factor, rate in zip(progression, m.LATE.tolist(), strict=True)],
        "infection_S": [1 - line(m.BCG_YEARS + lag, m.BCG) * e if e else None for e, lag in protection],
    }
    for k, name in enumerate(("cure", "treated_death", "relapse")):
        rates[name] = [outcome[k] for outcome in outcomes]
    for name, values in rates.items():
        strata.set_flow_adjustments(name, by(AGES, values))
    strata.add_infectiousness_adjustments("I", by(AGES, m.INFECTIOUSNESS))
    strata.add_infectiousness_adjustments("T", by(AGES, 0.08 * m.INFECTIOUSNESS))
    return strata


def forms():
    strata = Stratification("form", FORMS, ["I", "T"])
    for name, stem in (("tb_death", "death"), ("self_cure", "self_cure")):
        strata.set_flow_adjustments(name, by(FORMS, [P(f"{stem}_smear_{k}") for k in ("pos", "neg", "neg")]))
    for name, values in (("early", m.FORM_SHARE), ("late", m.FORM_SHARE), ("detection", m.SENSITIVITY)):
        strata.set_flow_adjustments(name, by(FORMS, values))
    for state in "IT":
        strata.add_infectiousness_adjustments(state, by(FORMS, m.FORM_INFECTIOUSNESS))
    return strata


def places():
    strata = Stratification("location", PLACES, STATES)
    strata.set_population_split(by(PLACES, m.SHARE))
    strata.set_mixing_matrix(m.TRAVEL)
    strata.set_flow_adjustments("birth", by(PLACES, m.SHARE))
    strata.set_flow_adjustments("detection", by(PLACES, [None, P("detection_ebeye"), P("detection_other")]))
    return strata


def build():
    model = unstratified()
    for strata in (ages(), forms(), places()):
        model.stratify_with(strata)
    in_2017, in_2018, majuro = during(2017), during(2018), {"location": "majuro"}
    model.add_transition_flow("screening", in_2018 * (0.75 * 1.66), "I", "T", majuro, majuro)
    for age in AGES[2:]:
        adults = {"location": "ebeye", "age": age}
        model.add_transition_flow("screening", in_2017 * (0.75 * 1.9), "I", "T", adults, adults)
    for state in "EL":
        model.add_transition_flow(
            "prevention", in_2018 * P("pt_efficacy") * (0.75 * 0.9), state, "R", majuro, majuro
        )
    everyone = model.request_output_for_compartments("population", STATES)
    model.request_function_output(
        "prevalence", model.request_output_for_compartments("ill", ["I", "T"]) / everyone * 1e5
    )
    return model


if __name__ == "__main__":
    draws = [by(m.PRIORS, row) for row in m.draws(DRAWS)]
    options = {"include_full_outputs": False, "solver_args": {"rtol": TOLERANCE, "atol": TOLERANCE}}
    compiled = build().get_runner(draws[0], **options)._run_func  # without its conversions to pandas

    def solve(draw):
        outputs = compiled(parameters=draw)["derived_outputs"]
        return [np.asarray(outputs[name])[-len(m.YEARS) :] for name in ("prevalence", "population")]

    timing.serve(f"summerepi2 on JAX {jax.__version__}", lambda: [solve(draw) for draw in draws])
