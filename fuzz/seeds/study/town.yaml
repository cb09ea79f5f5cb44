format: 1
time: {start: 2020, end: 2030, scenarios_from: 2024}
strata: {age: [child, adult]}
compartments: {well: {by: age, initial: 90}, ill: {by: age, initial: {child: 1, adult: 9}}}
parameters:
  beta: {value: 2, prior: "uniform(1, 3)"}
  cure: {over_time: {2020: 0.5, 2025: 1}}
  contacts: {by: [age, age], value: {child: 1, adult: {child: 2, adult: 1}}}
formulas:
  extra: 0
flows:
  infect: {from: well, to: ill, rate: "beta * mix(contacts, ill / everyone) + extra"}
  heal: {from: ill, to: well, rate: cure}
  grow: {from: everyone, along: age, rate: 0.1}
  sweep: {from: ill, to: well, probability: 0.5, at: 2022}
outputs: {cases: {value: sum(infect), by: age}, total: {value: sum(sweep), measure: cumulative}}
targets: {cases: {2021: {value: 20, low: 10, high: 30}}}
intervention_types: {push: {campaign: true, arguments: {x: 1}, changes: {heal: {add: x}}}}
scenarios: {baseline: {}, more: {set: {cure: 2}, interventions: [{push: {start: 2025, every: 2}}]}}
variants: {slow: {parameters: {beta: 1}}}
