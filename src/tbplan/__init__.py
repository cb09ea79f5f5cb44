"""Plan tuberculosis control: from one study file to cases averted, costs and a report."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from tbplan.errors import InputError, TbplanError
from tbplan.version import __version__

if TYPE_CHECKING:
    from tbplan.explorer.serve import explore
    from tbplan.results.results import Results
    from tbplan.results.store import open_results
    from tbplan.workflow.check import check
    from tbplan.workflow.compare import compare
    from tbplan.workflow.new import library, new
    from tbplan.workflow.optimise import optimise
    from tbplan.workflow.publish import write_report
    from tbplan.workflow.run import run
    from tbplan.workflow.simulate import Simulation, simulate

# Imported on first use, so that `tbplan --help` and `check` load neither Numba nor pandas.
_MODULES = {
    "Results": "results.results",
    "Simulation": "workflow.simulate",
    "check": "workflow.check",
    "compare": "workflow.compare",
    "explore": "explorer.serve",
    "library": "workflow.new",
    "new": "workflow.new",
    "open_results": "results.store",
    "optimise": "workflow.optimise",
    "run": "workflow.run",
    "simulate": "workflow.simulate",
    "write_report": "workflow.publish",
}

__all__ = [
    "InputError",
    "Results",
    "Simulation",
    "TbplanError",
    "__version__",
    "check",
    "compare",
    "explore",
    "library",
    "new",
    "open_results",
    "optimise",
    "run",
    "simulate",
    "write_report",
]


def __getattr__(name: str) -> Any:
    if name not in _MODULES:
        raise AttributeError(f"module 'tbplan' has no attribute {name!r}")
    return getattr(import_module(f"tbplan.{_MODULES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
