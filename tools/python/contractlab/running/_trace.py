"""`contractlab trace --scored`."""
import io
from contextlib import ExitStack
from typing import TYPE_CHECKING

from .._compiled import core
from .._errors import InputError
from ..policies._policy import Policies
from ..results._result import Result
from ._arguments import Study, optional_count, plain_study, whole_number
from ._job import new_job, result_of
from ._report import path_of

if TYPE_CHECKING:
    import pandas


def _menu(text: str) -> tuple[float, ...]:
    return tuple(map(float, text.split()))


def trace(study: Study | Result, algorithm: str | None = None, horizon: float | None = None,
          trajectory: int = 0, *, policies: Policies | None = None,
          seed: int | None = None) -> "pandas.DataFrame":
    """The very trajectory that `run` scores, with a row for each batch.

    `algorithm` is the name of a series, and is needed if there are several. `horizon` is by default
    the shortest. `t` is the time of a row's last buyer, and `regret` the regret by then. Beyond
    10,000 batches a row stands for several, and has the `contracts` of the last.
    """
    import pandas

    if not isinstance(algorithm, (str, type(None))):
        raise InputError(f"algorithm: must be the name of a series, not {algorithm!r}")
    options = (algorithm or "", optional_count("horizon", horizon, 10, core().LONGEST_HORIZON),
               optional_count("seed", seed, 0, 2**63 - 1),
               whole_number("trajectory", trajectory, 0, core().MOST_TRAJECTORIES - 1))
    with ExitStack() as stack:
        source = path_of(study, 1, stack) if isinstance(study, Result) else study
        job = stack.enter_context(new_job(policies))
        job.start_trace(plain_study(source), *options)
        periods, table = result_of(job)
    frame = pandas.read_csv(io.StringIO(table), float_precision="round_trip",
                            dtype={"regret": float}, converters={"contracts": _menu})
    best = {until: tuple(menu) for until, menu in periods.items()}
    frame.attrs.update(trajectory=int(trajectory), best_menu=best[max(best)], best_menus=best)
    return frame
