"""Takes a run's blocks to the workers of an executor, and brings them back."""
import contextlib
import pickle
import time
import uuid
from collections import deque
from concurrent.futures import FIRST_COMPLETED, Executor, Future, wait
from typing import TYPE_CHECKING, NamedTuple

from .._errors import InputError
from ..policies._kinds import Kind
from ..policies._playing import poll
from . import _worker
from ._job import POLL_SECONDS, with_place
from ._pickling import pickle_kinds
from ._progress import warn_caller

if TYPE_CHECKING:
    from .._core import Work

_MOST_ATTEMPTS = 4
_MOST_UNDER_WAY = 4096
_SECONDS_TO_WIDEN = 1.0


class WorkerTraceback(Exception):
    """The cause of an exception that was raised in a worker. Its text is the traceback there."""


class _Assignment(NamedTuple):
    ranges: bytes
    attempt: int = 1


def _raised_again(failure: _worker.Failure) -> BaseException:
    error: BaseException = RuntimeError(failure.traceback.strip().rpartition("\n")[2])
    with contextlib.suppress(Exception):
        error = pickle.loads(failure.pickled or b"")
    error.__cause__ = WorkerTraceback(f"\n{failure.traceback.rstrip()}")
    return with_place(error, failure.place)


class Distribution:
    """Of one run. The binding calls it with the work, and in a search with that of each round."""

    def __init__(self, executor: Executor, kinds: list[Kind]) -> None:
        self._executor = executor
        self._policies = pickle_kinds(kinds)
        self._build = _worker.build()
        self._run = uuid.uuid4().hex
        self._under_way: dict[Future[_worker.Answer], _Assignment] = {}
        self._to_repeat: deque[_Assignment] = deque()
        self._workers: set[str] = set()
        self._warned: set[str] = set()
        self._plays: dict[str, tuple[str, str]] = {}  # by series: a digest, and its worker

    def __call__(self, work: "Work") -> None:
        # An executor does not tell its size. So each worker that has answered gets two
        # assignments, and more go out for as long as none comes back.
        self._plays.clear()
        width, widened = 4, time.monotonic()
        try:
            while not work.is_stopped():
                self._submit(work, max(width, 2 * len(self._workers) + 2))
                if not self._under_way:
                    return
                done, _ = wait(self._under_way, POLL_SECONDS, FIRST_COMPLETED)
                self._collect(work, list(done))
                if done:
                    widened = time.monotonic()
                elif time.monotonic() > widened + _SECONDS_TO_WIDEN:
                    width, widened = min(2 * width, _MOST_UNDER_WAY), time.monotonic()
                poll()
        finally:
            self._withdraw()

    def _submit(self, work: "Work", width: int) -> None:
        while len(self._under_way) < width:
            assignment = self._to_repeat.popleft() if self._to_repeat else _Assignment(work.take())
            if not assignment.ranges:
                return
            # Dask remembers the outcome of equal arguments, so each message differs.
            message = pickle.dumps((self._build, self._run, work.job(), self._policies,
                                    assignment.ranges, uuid.uuid4().hex))
            try:
                self._under_way[self._executor.submit(_worker.play, message)] = assignment
            except Exception as error:
                raise RuntimeError(
                    f"the executor takes no more work ({error!r}). Finished work is kept, so with "
                    "an output, the same call on a new executor goes on from here.") from error

    def _collect(self, work: "Work", done: list[Future[_worker.Answer]]) -> None:
        """A failure is raised only when the others' blocks have been saved."""
        failures = []
        for future in done:
            assignment = self._under_way.pop(future)
            try:
                answer = future.result()
            except Exception as loss:
                failures += self._repeat(assignment, loss)
                continue
            self._compare_plays(answer)
            for block in answer.blocks:
                work.give(block)
            if answer.failure:
                failures.append(_raised_again(answer.failure))
            elif answer.unfinished:
                self._to_repeat.append(_Assignment(answer.unfinished))
            for key in answer.warnings.keys() - self._warned:
                self._warned.add(key)
                warn_caller(answer.warnings[key])
        if failures:
            raise failures[0]

    def _repeat(self, assignment: _Assignment, loss: BaseException) -> list[BaseException]:
        if isinstance(loss, InputError):
            return [loss]
        if assignment.attempt == _MOST_ATTEMPTS:
            error = RuntimeError(
                f"the workers lost the same trajectories {_MOST_ATTEMPTS} times ({loss!r}). They "
                "may lack contractlab or run out of memory, or a policy may crash them. Finished "
                "work is kept.")
            error.__cause__ = loss
            return [error]
        self._to_repeat.append(assignment._replace(attempt=assignment.attempt + 1))
        return []

    def _compare_plays(self, answer: _worker.Answer) -> None:
        self._workers.add(answer.worker)
        for series, digest in answer.plays.items():
            first, worker = self._plays.setdefault(series, (digest, answer.worker))
            if digest != first:
                raise InputError(
                    f"executor: the workers {worker} and {answer.worker} play series {series!r} "
                    "differently, so something that its policy reads differs between them")

    def _withdraw(self) -> None:
        for future in self._under_way:
            future.cancel()
        _worker.stop_threads(self._run)
