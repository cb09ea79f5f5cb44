title: Access to care
description: >-
  Removes barriers, so that fewer of those who fall ill never reach care. For the national model.
campaign: false

arguments:
  coverage: {title: Share of the country reached, value: 1, min: 0, max: 1}
  left_without: {title: Share still without access where it is in place, value: 0, min: 0, max: 1}
  cost_per_diagnosis: {title: Subsidy and outreach for each diagnosis, value: 40, min: 0, status: illustrative}

changes:
  no_access: {towards: "min(no_access, left_without)", share: coverage}

costs:
  subsidy: {title: Wider access, state: diagnoses, amount: coverage * cost_per_diagnosis, category: access}
