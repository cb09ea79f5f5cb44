title: Preventive treatment of household contacts
description: >-
  Tests the households of people with TB for infection, and offers preventive treatment to those who test positive.
  Someone recently infected at home is reached when the source case is detected, so the effect follows the
  model's mean detection rate. Curing old infections and finding further cases in the household are not credited.
campaign: false

one_of: [coverage, rate]
arguments:
  coverage: {title: Share of detected cases whose household is tested, value: 0, min: 0, max: 1}
  rate: {title: Visits to each household with an untreated case, value: 0, min: 0, unit: per year}
  acts_on: {title: The rate or flow by which recent infection is cured, value: contact_treatment}
  index_cases: {title: The flow of people detected with TB, value: detection}
  disease: {title: People with untreated TB, value: active}
  household_share:
    title: Share of transmission that happens at home
    value: 0.3
    min: 0
    max: 1
    status: assumed
    source: as in Ragonnet et al. 2021
  contacts_per_case: {title: Household contacts of each case, value: 4, min: 0, status: assumed}
  share_infected:
    title: Share of contacts who are infected, recently or not
    value: 0.5
    min: 0
    max: 1
    status: recalled
    source: Fox et al. 2013, low- and middle-income countries
  sensitivity: {title: Sensitivity of the test for infection, value: 0.75, min: 0, max: 1, status: assumed}
  specificity: {title: Specificity of the test for infection, value: 0.97, min: 0, max: 1, status: assumed}
  uptake: {title: Share of positives who start treatment, value: 0.85, min: 0, max: 1, status: assumed}
  efficacy: {title: Share of courses started that cure infection, value: 0.8, min: 0, max: 1, status: assumed}
  cost_per_screen: {title: Cost per contact traced and tested, value: 15, min: 0, status: illustrative}
  cost_per_treatment: {title: Cost of a course of preventive treatment, value: 40, min: 0, status: illustrative}

formulas:
  # Flows are people per `cycle_length`, which in continuous time is a year.
  visit_rate: rate + coverage * ratio(sum(index_cases), sum(disease)) / cycle_length
  # Contacts are spread over the strata as the population is, so `where` chooses the contacts, not the cases.
  contacts_tested: cycle_length * visit_rate * contacts_per_case * everyone * ratio(sum(disease), sum(everyone))
  treated_infected: contacts_tested * share_infected * sensitivity * uptake
  treated_uninfected: contacts_tested * (1 - share_infected) * (1 - specificity) * uptake

changes:
  acts_on: {add: household_share * visit_rate * sensitivity * uptake * efficacy}

costs:
  screening:
    title: Tracing and testing contacts
    flow: contacts_tested
    amount: cost_per_screen
    category: screening
  infected_treated:
    title: Preventive treatment
    flow: treated_infected
    amount: cost_per_treatment
    category: preventive_treatment
  false_positives:
    title: Preventive treatment of contacts who are not infected
    flow: treated_uninfected
    amount: cost_per_treatment
    category: false_positives
