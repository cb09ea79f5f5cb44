# A made-up model for the scaling benchmark, which adds the time, ages, places, contacts and access.
format: 1
title: Four strains in many places
strata:
  strain: [sensitive, isoniazid, rifampicin, multidrug]
compartments:
  susceptible: {by: [age, place], initial: 1000000}
  vaccinated: {by: [age, place]}
  latent: {by: [age, place, strain]}
  active: {by: [age, place, strain], initial: 1000}
  treated: {by: [age, place]}
  recovered: {by: [age, place]}
parameters:
  beta: 3
  detection_rate: 0.7
  fitness: {by: strain, value: {sensitive: 1, isoniazid: 0.98, rifampicin: 0.96, multidrug: 0.94}}
  effort: {over_time: {2000: 0.5, 2050: 1}}
formulas:
  local: mix(contacts, active / everyone)
  force: beta * fitness * (0.9 * local + 0.4 * sum(active, by=strain) / sum(everyone))
flows:
  birth: {to: "susceptible[age_0]", count: "0.02 * sum(everyone, by=place)"}
  death: {from: everyone, rate: 0.018}
  ageing: {from: everyone, along: age, rate: 0.2}
  vaccination: {from: "susceptible[age_0]", to: vaccinated, rate: 0.3}
  waning: {from: vaccinated, to: susceptible, rate: 0.1}
  infection: {from: susceptible, to: latent, rate: force}
  reinfection: {from: [vaccinated, recovered], to: latent, rate: 0.4 * force}
  clearance: {from: latent, to: recovered, rate: 4}
  activation: {from: latent, to: active, rate: 0.8}
  detection: {from: active, to: treated, rate: detection_rate * effort * access}
  tb_death: {from: active, rate: 0.1}
  cure: {from: treated, to: recovered, rate: 2}
outputs:
  prevalence: {value: 100000 * sum(active) / sum(everyone)}
  incidence: {value: 100000 * sum(activation) / sum(everyone)}
