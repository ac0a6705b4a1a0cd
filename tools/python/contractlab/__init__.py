"""Runs, reads and draws studies of online contract selection."""
# flake8: noqa: F405
import importlib
from typing import TYPE_CHECKING

from ._errors import InputError, ResultError
from ._version import __version__ as __version__
from .policies._compiling import compiled
from .policies._policy import Batch, Sales, Shop
from .results._reader import load
from .results._result import Result
from .results._series import Exponent, Market, Measure, Series, Swept
from .running._advise import advise
from .running._commands import main, merge, run, solve, worst
from .running._report import report
from .running._trace import trace
from .suite._scorecard import scorecard
from .suite._scores import Scorecard

__all__ = [
    "STYLE", "Batch", "Exponent", "InputError", "Market", "Measure", "Result", "ResultError",
    "Sales", "Scorecard", "Series", "Shop", "Swept", "advise", "compiled", "demand", "load",
    "local_slope", "main", "market", "measure_horizon", "measure_time", "merge", "offers_time",
    "regret_distribution", "regret_drawn", "regret_horizon", "regret_map", "regret_parts",
    "regret_scaled", "regret_sweep", "regret_time", "report", "run", "save_figures", "scorecard",
    "share_time", "solve", "trace", "worst",
]

# matplotlib takes longer to import than many studies take to run, so it waits for the first figure.
if TYPE_CHECKING:
    from .figures import *  # noqa: F403
else:
    def __getattr__(name):
        if name not in __all__:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return getattr(importlib.import_module(".figures", __name__), name)

    def __dir__():
        return sorted({*globals(), *__all__})
