# A made-up cohort model for the Markov benchmark. peers/five_states.py holds the same one.
format: 1
title: Five states
time: {start: 0, end: 60, cycle: 1, counting: start}
compartments:
  well: {initial: 1}
  mild: {initial: 0}
  severe: {initial: 0}
  cured: {initial: 0}
  dead: {initial: 0}
parameters:
  onset: {value: 0.1, prior: "uniform(0.05, 0.15)"}
  worsening: {value: 0.1, prior: "uniform(0.05, 0.15)"}
  cure: {value: 0.3, prior: "uniform(0.2, 0.4)"}
  excess: {value: 0.1, prior: "uniform(0.05, 0.15)"}
  price: {value: 2000, prior: "uniform(1000, 3000)"}
  utility: {value: 0.7, prior: "uniform(0.6, 0.8)"}
formulas:
  background: 0.002 + 0.001 * time
flows:
  falling_ill: {from: well, to: mild, probability: onset}
  worse: {from: mild, to: severe, probability: worsening}
  better: {from: mild, to: cured, probability: cure}
  relapse: {from: cured, to: mild, probability: 0.05}
  death: {from: [well, mild, cured], to: dead, probability: background}
  severe_death: {from: severe, to: dead, probability: background + excess}
outputs:
  cost: {value: price * person_years(mild + 4 * severe), measure: cumulative, since: 0, discounted: true}
  life:
    value: person_years(well + 0.95 * cured + utility * mild + 0.4 * severe)
    measure: cumulative
    since: 0
    discounted: true
economics: {currency: USD, effect: life, better: more, discount: 0.03, thresholds: [50000]}
