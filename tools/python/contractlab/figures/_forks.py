"""Draws pages side by side. matplotlib holds Python's lock, so that takes processes."""
import multiprocessing
import os
import warnings
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

from .._workers import follow_parent

Save = Callable[[str], list[Path]]

_save: Save | None = None  # in a worker


def _begin(parent: int, save: Save) -> None:
    global _save
    _save = save
    follow_parent(parent)


def _work(stem: str) -> tuple[list[Path], list[Warning | str]]:
    assert _save is not None
    with warnings.catch_warnings(record=True) as caught:
        return _save(stem), [each.message for each in caught]


def saved_by_forks(save: Save, stems: Sequence[str], processes: int) -> Iterator[list[Path]]:
    """As `map(save, stems)`. The workers are forks, so `save` need not be picklable."""
    with ProcessPoolExecutor(processes, multiprocessing.get_context("fork"), _begin,
                             (os.getpid(), save)) as workers:
        for paths, messages in workers.map(_work, stems):
            for message in messages:
                warnings.warn(message)
            yield paths
