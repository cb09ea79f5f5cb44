format: 1
title: The Sick-Sicker model
description: >-
  The textbook Markov model of an invented disease. Healthy 25-year-olds fall sick, and may recover or grow sicker.
  Treatment A improves life while sick and treatment B slows progression. The two stages cannot be told apart, so
  people in both are treated. Results are for one person, to the age of 100.
reference: >-
  Alarid-Escudero F, et al. An introductory tutorial on cohort state-transition models in R using a
  cost-effectiveness analysis example. Inputs and distributions follow its script, in the repository
  DARTH-git/cohort-modeling-tutorial-intro.

time: {start: 0, end: 75, cycle: 1, counting: half}

compartments:
  healthy: {title: Healthy, initial: 1}
  sick: {title: Sick}
  sicker: {title: Sicker}
  dead: {title: Dead}

parameters:
  onset_rate: {title: Falling sick, value: 0.15, prior: "gamma(shape=30, rate=200)",
    unit: per year, status: published, source: the tutorial}
  recovery_rate: {title: Recovery when sick, value: 0.5, prior: "gamma(shape=60, rate=120)",
    unit: per year, status: published, source: the tutorial}
  progression_rate: {title: Growing sicker, value: 0.105, prior: "gamma(shape=84, rate=800)",
    unit: per year, status: published, source: the tutorial}
  death_rate: {title: Death when healthy, value: 0.002, prior: "gamma(shape=20, rate=10000)",
    unit: per year, status: published, source: the tutorial}
  sick_hazard: {title: Death when sick, value: 3, prior: "lognormal(sigma=0.01)",
    unit: hazard ratio, status: published, source: the tutorial}
  sicker_hazard: {title: Death when sicker, value: 10, prior: "lognormal(sigma=0.02)",
    unit: hazard ratio, status: published, source: the tutorial}
  treated_hazard: {title: Growing sicker on treatment B, value: 0.6, prior: "lognormal(sigma=0.02)",
    unit: hazard ratio, status: published, source: the tutorial}

  healthy_cost: {title: Care when healthy, value: 2000, prior: "gamma(shape=100, scale=20)",
    unit: USD a year, status: published, source: the tutorial}
  sick_cost: {title: Care when sick, value: 4000, prior: "gamma(shape=177.8, scale=22.5)",
    unit: USD a year, status: published, source: the tutorial}
  sicker_cost: {title: Care when sicker, value: 15000, prior: "gamma(shape=225, scale=66.7)",
    unit: USD a year, status: published, source: the tutorial}
  a_cost: {title: Treatment A, value: 12000, prior: "gamma(shape=73.5, scale=163.3)",
    unit: USD a year, status: published, source: the tutorial}
  b_cost: {title: Treatment B, value: 13000, prior: "gamma(shape=86.2, scale=150.8)",
    unit: USD a year, status: published, source: the tutorial's script}

  healthy_utility: {title: Utility when healthy, value: 1, prior: "beta(200, 3)",
    unit: QALYs a year, status: published, source: the tutorial}
  sick_utility: {title: Utility when sick, value: 0.75, prior: "beta(130, 45)",
    unit: QALYs a year, status: published, source: the tutorial}
  sicker_utility: {title: Utility when sicker, value: 0.5, prior: "beta(230, 230)",
    unit: QALYs a year, status: published, source: the tutorial}
  treated_utility: {title: Utility when sick on treatment A, value: 0.95, prior: "beta(300, 15)",
    unit: QALYs a year, status: published, source: the tutorial}

# Death comes first. Among survivors each rate becomes a probability on its own, as in the tutorial.
flows:
  healthy_death: {title: Death when healthy, from: healthy, to: dead, rate: death_rate}
  sick_death: {title: Death when sick, from: sick, to: dead, rate: death_rate * sick_hazard}
  sicker_death: {title: Death when sicker, from: sicker, to: dead, rate: death_rate * sicker_hazard}
  onset: {title: Falling sick, step: 2, from: healthy, to: sick, probability: to_probability(onset_rate)}
  recovery: {title: Recovery, step: 2, from: sick, to: healthy, probability: to_probability(recovery_rate)}
  progression: {title: Growing sicker, step: 2, from: sick, to: sicker, probability: to_probability(progression_rate)}

outputs:
  share_healthy: {title: Healthy, value: healthy, unit: share of the cohort}
  share_sick: {title: Sick, value: sick, unit: share of the cohort}
  share_sicker: {title: Sicker, value: sicker, unit: share of the cohort}
  share_dead: {title: Dead, value: dead, unit: share of the cohort}

scenarios:
  standard_care: {title: Standard care}
  treatment_a:
    title: Treatment A
    set: {sick_utility: treated_utility}
    costs:
      drug_a: {title: Treatment A, category: treatment, state: sick + sicker, amount: a_cost}
  treatment_b:
    title: Treatment B
    set: {progression_rate: progression_rate * treated_hazard}
    costs:
      drug_b: {title: Treatment B, category: treatment, state: sick + sicker, amount: b_cost}
  treatment_ab: {title: Treatments A and B, includes: [treatment_a, treatment_b]}

costs:
  healthy_care: {title: Care when healthy, category: care, state: healthy, amount: healthy_cost}
  sick_care: {title: Care when sick, category: care, state: sick, amount: sick_cost}
  sicker_care: {title: Care when sicker, category: care, state: sicker, amount: sicker_cost}

qalys:
  healthy_life: {title: Life when healthy, state: healthy, amount: healthy_utility}
  sick_life: {title: Life when sick, state: sick, amount: sick_utility}
  sicker_life: {title: Life when sicker, state: sicker, amount: sicker_utility}

economics:
  currency: USD
  effect: qalys
  discount: 0.03
  start: 0
  thresholds: [100000, 50000, 150000]
  categories: {care: Care, treatment: Treatment}

notes:
  - kind: choice
    text: >-
      People are counted with the half-cycle correction. The published figures are for the base values, and ours are
      means over draws, in which the utility of health averages 0.985 rather than 1.
  - kind: source_error
    text: >-
      The tutorial weights its cycles by Simpson's rule with the odd and even weights swapped, so its totals lie a
      little below the half-cycle ones. Its table of inputs prices treatment B at 12,000, but its results need the
      13,000 of its script.

published:
  - {title: Cost, measure: cost, scenario: standard_care, value: 151580, source: the tutorial}
  - {title: Cost, measure: cost, scenario: treatment_a, value: 284805, source: the tutorial}
  - {title: Cost, measure: cost, scenario: treatment_b, value: 259100, source: the tutorial}
  - {title: Cost, measure: cost, scenario: treatment_ab, value: 378875, source: the tutorial}
  - {title: QALYs, measure: effect, scenario: standard_care, value: 20.711, source: the tutorial}
  - {title: QALYs, measure: effect, scenario: treatment_a, value: 21.499, source: the tutorial}
  - {title: QALYs, measure: effect, scenario: treatment_b, value: 22.184, source: the tutorial}
  - {title: QALYs, measure: effect, scenario: treatment_ab, value: 23.137, source: the tutorial}
  - {title: Cost per QALY against standard care, measure: cost_per_effect, scenario: treatment_b, value: 72988,
    source: the tutorial}
  - {title: Cost per QALY against B, measure: cost_per_effect, scenario: treatment_ab, against: treatment_b,
    value: 125764, source: the tutorial}
