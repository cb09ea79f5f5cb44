# The five states over 174 cycles, each remembering the time since entry.
format: 1
extends: five_states.yaml
time: {end: 174}
compartments:
  well: {time_in_state: 174}
  mild: {time_in_state: 174}
  severe: {time_in_state: 174}
  cured: {time_in_state: 174}
  dead: {time_in_state: 174}
flows:
  worse: {probability: worsening * (1 - exp(-0.2 * time_in_state))}
  relapse: {probability: 0.05 * exp(-0.1 * time_in_state)}
  death: {probability: background + 0.0001 * time_in_state}
  severe_death: {probability: background + excess * (1 + time_in_state) ^ 0.2}
costs:
  care: {state: mild + 4 * severe, amount: price}
scenarios:
  baseline: {}
  better_cure: {set: {cure: 1.2 * cure}}
draws: 1000
