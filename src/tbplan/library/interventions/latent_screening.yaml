title: Screening and treatment for latent infection
description: >-
  Tests people for TB infection and offers preventive treatment to those who test positive.
  By coverage, each person reached is tested once a round; by rate, people are tested at random, some twice.
campaign: true

one_of: [coverage, rate]
arguments:
  coverage: {title: Share of people tested in a round, value: 0, min: 0, max: 1}
  rate: {title: Tests per person, value: 0, min: 0, unit: per year}
  acts_on: {title: The rate or flow by which infection is cured, value: preventive_treatment}
  infected: {title: People with latent infection, value: early_latent + late_latent}
  sensitivity: {title: Sensitivity of the test for infection, value: 0.75, min: 0, max: 1, status: assumed}
  specificity: {title: Specificity of the test for infection, value: 0.97, min: 0, max: 1, status: assumed}
  uptake: {title: Share of positives who start treatment, value: 0.85, min: 0, max: 1, status: assumed}
  efficacy: {title: Share of courses started that cure infection, value: 0.8, min: 0.001, max: 1, status: assumed}
  cost_per_screen: {title: Cost per person tested, value: 5, min: 0, status: illustrative}
  cost_per_treatment: {title: Cost of a course of preventive treatment, value: 40, min: 0, status: illustrative}

formulas:
  screening_rate: rate + coverage / duration
  cured_if_tested: sensitivity * uptake * efficacy
  # The rate that cures coverage x cured_if_tested of the infected in one round. No finite rate cures them all.
  cure_rate: rate * cured_if_tested - log(max(1 - coverage * cured_if_tested, 1e-6)) / duration
  share_infected: ratio(sum(strength * screening_rate * infected), sum(strength * screening_rate * everyone))
  treated_infected: cure_rate / efficacy * infected
  treated_uninfected: screening_rate * everyone * (1 - share_infected) * (1 - specificity) * uptake

changes:
  acts_on: {add: cure_rate}

costs:
  screening:
    title: Testing for infection
    flow: screening_rate * everyone
    amount: cost_per_screen
    category: screening
  infected_treated:
    title: Preventive treatment
    flow: treated_infected
    amount: cost_per_treatment
    category: preventive_treatment
  false_positives:
    title: Preventive treatment of people who are not infected
    flow: treated_uninfected
    amount: cost_per_treatment
    category: false_positives
