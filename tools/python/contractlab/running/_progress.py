"""A job's notes, warnings and progress bar."""
import importlib.util
import inspect
import sys
import warnings
from typing import TYPE_CHECKING, Any

from ..policies._modules import is_ours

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


class Display:
    """Warnings always go to `warnings`. The rest goes to standard error, if it is to be shown."""

    def __init__(self, job: "Job", shows_notes: bool, shows_bar: bool,
                 unmentioned: str | None = None) -> None:
        self._job = job
        self._unmentioned = unmentioned
        self._shows_notes = shows_notes and sys.stderr is not None
        self._shows_bar = shows_bar and sys.stderr is not None
        self._bar: Any = None

    def poll(self) -> None:
        for text, is_warning in self._job.take_notes():
            if self._unmentioned and text.startswith(self._unmentioned):
                continue
            if is_warning:
                warn_caller(text)
            elif self._shows_notes:
                write = print if self._bar is None else self._bar.write
                write(f"contractlab: {text}", file=sys.stderr)
        if progress := self._job.progress():
            self._show(progress.share, f"{progress.done} of {progress.total} trajectories")

    def finish(self) -> None:
        self._show(1, "")

    def close(self) -> None:
        if self._bar is not None:
            self._bar.close()

    def _show(self, share: float, status: str) -> None:
        if not self._shows_bar:
            return
        if self._bar is None:
            self._bar = _new_bar()
        self._bar.set_postfix_str(status, refresh=False)
        self._bar.n = share  # it may fall, as the estimate improves
        self._bar.update(0)
