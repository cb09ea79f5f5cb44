format: 1
time: {start: 0, end: 6, cycle: 1, counting: half}
compartments: {well: {initial: 1}, sick: {time_in_state: 3}}
tests: {quick: {sensitivity: 0.8, specificity: 0.9, cost: 3}}
pathways:
  care: {with_disease: 0.5, tree: {test: quick, positive: {branches: {a: {probability: rest, gives: {x: 1}}}}}}
parameters: {life: {table: {0: 0.1, 5: 0.2}, interpolation: step}}
flows:
  onset: {from: well, to: sick, probability: 0.2 * care.x}
  die: {from: everyone, rate: life(cycle), step: 2}
  back: {from: sick, to: well, count: onset / 2, step: 3}
outputs: {years: person_years(sick)}
costs: {care: {state: sick, amount: 10 + time_in_state}, start: {at: 0, amount: 5}}
dalys: {death: {flow: die, amount: 1, lasting: 9}}
economics: {currency: GBP, effect: dalys, discount: {0: 0.03, 3: 0.02}}
goals: {few: {output: years, below: 0.1}}
