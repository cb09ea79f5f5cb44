title: Xpert as the first test
description: >-
  Replaces smear microscopy in high-quality care. More smear-negative TB is diagnosed, and more patients are tested
  for resistance. For the national model.
campaign: false

arguments:
  coverage: {title: Share of the remaining smear tests replaced, value: 1, min: 0, max: 1}
  new_case_coverage: {title: Share of untested new cases who gain a test for resistance, value: coverage, min: 0, max: 1}
  cost_per_test: {title: Extra cost of Xpert over microscopy, value: 15, min: 0, status: illustrative}

changes:
  xpert_coverage: {towards: 1, share: coverage}
  dst_coverage: {towards: 1, share: "within[new] * new_case_coverage + within[retreatment] * coverage"}

costs:
  tests: {title: Xpert tests, state: "tested[high_quality]", amount: coverage * cost_per_test, category: diagnosis}
