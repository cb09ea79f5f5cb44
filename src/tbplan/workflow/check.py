"""`tbplan check`."""

from __future__ import annotations

from tbplan.errors import Problem
from tbplan.model.check import check_study
from tbplan.model.model import Model
from tbplan.workflow.options import FilePath, Names, Settings, chosen_scenarios, open_study
from tbplan.workflow.outside import read_outside


def check(
    study: FilePath, *, scenarios: Names = (), variants: Names = (), settings: Settings = None
) -> list[Problem]:
    """Check a study and its variants without running them.

    Returns the warnings. If there are errors, raises an InputError that lists them all.
    """
    loaded = open_study(study, variants, settings)
    warnings = check_study(loaded, chosen_scenarios(loaded, scenarios), variants=True)
    if loaded.file.ensemble and loaded.file.ensemble.outside:
        read_outside(Model(loaded, None), loaded.file.ensemble.outside)
    return warnings
