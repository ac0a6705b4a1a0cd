"""Waits for the library, and meanwhile plays its policies on the caller's thread."""
import atexit
import os
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any

from .._compiled import core
from .._errors import PolicyFailed
from ..policies._kinds import kinds_of
from ..policies._policy import Policies
from ._progress import display, warn_caller

if TYPE_CHECKING:
    from .._core import Job

POLL_SECONDS = 0.05  # Python sees a signal only between two polls, or inside a policy
STOP_SECONDS = 0.5  # for a job to stop; some work cannot, such as building a huge grid's tables
_SECONDS_BEFORE_WARNING = 20

# The library does one job at a time. A policy may start another, since its own is then paused.
_job_lock = threading.RLock()
_running: list["Job"] = []
_stopping: list["Job"] = []
_is_exiting = False


def _wait_for(jobs: list["Job"], seconds: float) -> bool:
    deadline = time.monotonic() + seconds
    while not all(job.has_ended() for job in jobs):
        if time.monotonic() > deadline:
            return False
        time.sleep(0.002)
    return True


def _end_thread_at_exit() -> None:
    if _is_exiting and threading.current_thread() is not threading.main_thread():
        raise SystemExit


@contextmanager
def new_job(policies: Policies | None = None) -> Iterator["Job"]:
    """Waits for any other job to end. However the block is left, the job is stopped."""
    with kinds_of(policies) as kinds, _job_lock:
        job = core().Job(kinds)
        if not _wait_for(_stopping, _SECONDS_BEFORE_WARNING):
            warn_caller("an interrupted run is still busy, and this call waits for it. If it is in "
                        "an endless loop of a compiled policy's helper, restart Python")
            _wait_for(_stopping, float("inf"))
        _stopping.clear()
        _running.append(job)
        try:
            _end_thread_at_exit()
            yield job
        finally:
            job.stop()
            _stopping.append(job)
            _running.remove(job)
            if _wait_for([job], STOP_SECONDS):
                _stopping.remove(job)


def with_place(error: BaseException, place: str) -> BaseException:
    if not place:
        return error
    if sys.version_info >= (3, 11):
        error.add_note(place)
    else:  # which shows no notes
        where = RuntimeError(place)
        where.__cause__, where.__context__ = error.__cause__, error.__context__
        error.__cause__ = where
    return error


def result_of(job: "Job", shows_notes: bool = True, shows_bar: bool = False,
              unmentioned: str | None = None) -> Any:
    """Waits for it. No note names the file `unmentioned`."""
    with display(job, shows_notes, shows_bar, unmentioned) as show_news:
        has_ended = False
        while not has_ended:
            has_ended = job.run_tasks(POLL_SECONDS)
            _end_thread_at_exit()
            for error in job.failures:
                if not isinstance(error, Exception):  # such as KeyboardInterrupt
                    raise error
            show_news()
        try:
            return job.result()
        except PolicyFailed as failed:
            place, position = failed.args
        raise with_place(job.failures[position], place)


@atexit.register
def _stop_jobs() -> None:
    global _is_exiting
    _is_exiting = True
    if jobs := _running + _stopping:
        for job in jobs:
            job.stop()
        core().guard_exit()
        _wait_for(jobs, STOP_SECONDS)


def _forget_parents_jobs() -> None:
    global _job_lock
    _job_lock = threading.RLock()
    _running.clear()
    _stopping.clear()


os.register_at_fork(after_in_child=_forget_parents_jobs)
