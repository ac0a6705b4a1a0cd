"""A job's notes, warnings and progress bar."""
import importlib.util
import inspect
import sys
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any

from ..policies._modules import is_ours
from ..policies._playing import polled

if TYPE_CHECKING:
    from .._core import Job


def _new_bar() -> Any:
    # Without widgets, a notebook gets the plain bar all the same, but `auto` complains.
    if "ipykernel" in sys.modules and importlib.util.find_spec("ipywidgets"):
        from tqdm.auto import tqdm
    else:
        from tqdm import tqdm
    from tqdm.std import TqdmDefaultWriteLock

    # tqdm's monitor would leave a thread behind, and its lock for processes would fix the start
    # method of multiprocessing for the rest of the user's program.
    bar = type("Bar", (tqdm,), {"monitor_interval": 0, "_lock": TqdmDefaultWriteLock.th_lock})
    # It shows the share of the time, since trajectories differ so much in length.
    return bar(total=1.0, miniters=0, smoothing=0,
               bar_format="{l_bar}{bar}| {elapsed}<{remaining}{postfix}")


def warn_caller(text: str) -> None:
    frame, level = inspect.currentframe(), 1
    while frame and is_ours(frame):
        frame, level = frame.f_back, level + 1
    warnings.warn(text, stacklevel=level)


@contextmanager
def display(job: "Job", shows_notes: bool, shows_bar: bool, unmentioned: str | None
            ) -> Iterator[Callable[[], None]]:
    """Gives a function that shows the job's news on standard error, or as `warnings`."""
    bar: Any = None

    def show(share: float, status: str) -> None:
        nonlocal bar
        if shows_bar and sys.stderr is not None:
            bar = _new_bar() if bar is None else bar
            bar.set_postfix_str(status, refresh=False)
            bar.n = share  # it may fall, as the estimate improves
            bar.update(0)

    def show_news() -> None:
        notes, progress = job.news()
        for text, is_warning in notes:
            if unmentioned and text.startswith(unmentioned):
                continue
            if is_warning:
                warn_caller(text)
            elif shows_notes and sys.stderr is not None:
                (print if bar is None else bar.write)(f"contractlab: {text}", file=sys.stderr)
        if progress:
            done, total, share = progress
            show(share, f"{done} of {total} trajectories")

    outer = polled.set(show_news)
    try:
        yield show_news
        show(1, "")
    finally:
        polled.reset(outer)
        if bar is not None:
            bar.close()
