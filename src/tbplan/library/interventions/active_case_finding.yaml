title: Active case finding
description: >-
  Screens people for TB whether or not they seek care, and adds those found to the model's own detection.
  By coverage, each person reached is screened once a round; by rate, people are screened at random, some twice.
campaign: true

one_of: [coverage, rate]
arguments:
  coverage: {title: Share of people screened in a round, value: 0, min: 0, max: 1}
  rate: {title: Screenings per person, value: 0, min: 0, unit: per year}
  acts_on: {title: The rate or flow by which people with TB are detected, value: detection}
  disease: {title: People with untreated TB, value: active}
  sensitivity:
    title: Sensitivity of screening and confirmation together
    value: 0.75
    min: 0
    max: 1
    status: assumed
  specificity:
    title: Specificity of screening and confirmation together
    value: 0.998
    min: 0
    max: 1
    status: assumed
  cost_per_screen: {title: Cost per person screened, value: 5, min: 0, status: illustrative}
  cost_per_treatment: {title: Cost of a course of TB treatment, value: 300, min: 0, status: illustrative}
  cost_per_case:
    title: Cost per true case found
    description: Set it to 0 in a model that costs treatment itself, or treatment is paid for twice.
    value: cost_per_treatment
    min: 0

formulas:
  screening_rate: rate + coverage / duration
  # The rate that finds coverage x sensitivity of the cases in one round. No finite rate finds them all.
  finding_rate: rate * sensitivity - log(max(1 - coverage * sensitivity, 1e-6)) / duration
  share_with_disease: ratio(sum(strength * screening_rate * disease), sum(strength * screening_rate * everyone))

changes:
  acts_on: {add: finding_rate}

costs:
  screening:
    title: Screening for TB
    flow: screening_rate * everyone
    amount: cost_per_screen
    category: screening
  cases_found:
    title: Treating the cases found
    flow: finding_rate * disease
    amount: cost_per_case
    category: treatment
  false_positives:
    title: Treating people who do not have TB
    flow: screening_rate * everyone * (1 - share_with_disease) * (1 - specificity)
    amount: cost_per_treatment
    category: false_positives
