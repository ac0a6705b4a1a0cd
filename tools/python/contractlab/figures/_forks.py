"""Draws pages side by side. matplotlib holds Python's lock, so that takes processes.

They talk through plain pipes. Python's pools need /dev/shm, which some containers lack.
"""
import contextlib
import errno
import multiprocessing
import os
import warnings
from collections.abc import Callable, Iterator, Sequence
from multiprocessing.connection import Connection, wait
from pathlib import Path

from .._workers import follow_parent

Save = Callable[[str], list[Path]]


def _work(parent: int, save: Save, pipe: Connection) -> None:
    follow_parent(parent)
    while True:
        stem = pipe.recv()
        with warnings.catch_warnings(record=True) as caught:
            try:
                outcome: list[Path] | Exception = save(stem)
            except Exception as error:
                outcome = error
        pipe.send((outcome, [each.message for each in caught]))


@contextlib.contextmanager
def _fork(save: Save) -> Iterator[Connection]:
    ours, theirs = multiprocessing.Pipe()
    worker = multiprocessing.get_context("fork").Process(
        target=_work, args=(os.getpid(), save, theirs))
    with ours:
        with theirs:
            worker.start()
        try:
            yield ours
        finally:
            worker.kill()
            worker.join()


def _receive(pipe: Connection, stem: str) -> list[Path]:
    try:
        outcome, messages = pipe.recv()
    except (EOFError, ConnectionError):
        cause = f"the process that was drawing {stem} died"
        raise ChildProcessError(errno.ECHILD, cause) from None
    for message in messages:
        warnings.warn(message)
    if isinstance(outcome, Exception):
        raise outcome
    return list(outcome)


def saved_by_forks(save: Save, stems: Sequence[str], processes: int) -> list[list[Path]]:
    """As `map(save, stems)`. The workers are forks, so `save` need not be picklable."""
    saved: dict[str, list[Path]] = {}
    waiting = iter(stems)
    busy: dict[Connection, str] = {}
    with contextlib.ExitStack() as workers:
        idle = [workers.enter_context(_fork(save)) for _ in range(processes)]
        while len(saved) < len(stems):
            for pipe, stem in zip(idle, waiting):
                pipe.send(stem)
                busy[pipe] = stem
            ready = wait(list(busy))
            idle = [pipe for pipe in busy if pipe in ready]
            for pipe in idle:
                stem = busy.pop(pipe)
                saved[stem] = _receive(pipe, stem)
    return [saved[stem] for stem in stems]
