title: Continuous isoniazid on ART
description: >-
  Gives isoniazid for as long as people take ART, after a screen for TB. Give it a `scale_up`, since the first screens
  follow the rise in coverage. For the national model with HIV.
campaign: false

arguments:
  coverage: {title: Share of people on ART who then take isoniazid, min: 0, max: 1}
  cost_per_year: {title: "Cost of a year of isoniazid, with its screens", value: 25, min: 0, status: illustrative}

changes:
  ipt_coverage: {towards: "max(ipt_coverage, coverage)"}

costs:
  isoniazid:
    title: Isoniazid on ART
    state: everyone[on_art]
    amount: max(0, coverage - usual_ipt_coverage) * cost_per_year
    category: preventive_treatment
