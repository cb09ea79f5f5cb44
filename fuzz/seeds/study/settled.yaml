format: 1
time: {start: 2020, end: 2030, scenarios_from: 2024, from_equilibrium: true}
strata: {form: [mild, severe], place: [town, farm]}
compartments:
  well: {by: place, initial: 900}
  ill: {by: [place, form], initial: 10}
parameters:
  beta: {value: 2, prior: "uniform(1.5, 3)"}
  launch: {value: 2025, prior: "uniform(2024.5, 2027)"}
  share: {by: form, value: {mild: 0.75, severe: 0.25}}
  homes: {by: place, value: {town: 0.5, farm: 0.5}}
  price: {over_time: {2020: 5, 2026: 7}, interpolation: step}
flows:
  infect: {from: well, to: ill, rate: beta * sum(ill) / sum(everyone), split: share}
  heal: {from: ill, to: well, rate: 1}
  die: {from: everyone, rate: 0.02}
  birth: {to: well, count: 20, split: homes}
  admit: {from: ill, to: well, count: 3 * (time > launch)}
outputs:
  cases: {value: sum(infect), by: form, measure: trailing, window: 0.5}
  total: {value: price * sum(infect), measure: cumulative, since: 2024}
  fall: {value: 1 - cases(time) / cases(2022)}
costs:
  care: {flow: heal, amount: price}
  beds: {state: ill, amount: 2, perspective: patient}
qalys:
  life: {state: well, amount: 1}
economics: {currency: USD, effect: qalys, discount: 0.03}
intervention_types: {push: {arguments: {x: 2}, changes: {heal: {multiply: x}}}}
scenarios:
  baseline: {}
  more: {interventions: [{push: {start: launch, where: town}}], costs: {van: {at: 2025, amount: 50}}}
