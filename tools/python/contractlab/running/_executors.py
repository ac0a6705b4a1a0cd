"""`processes=` and `executor=`."""
import importlib
import os
from collections.abc import Callable, Iterator
from concurrent.futures import BrokenExecutor, Executor, Future
from contextlib import contextmanager, suppress
from typing import Any

from .._errors import InputError
from .._workers import follow_parent
from ._arguments import whole_number

_MOST_PROCESSES = 1024


def _loky() -> Any:
    for name in "loky", "joblib.externals.loky":  # Debian has it only inside joblib
        with suppress(ImportError):
            return importlib.import_module(name)
    raise ImportError("processes= needs loky; install it with `pip install loky`")


def _uncancellable(future: Future[Any]) -> Future[Any]:
    """Over a cancelled one, loky would trip before it has killed its workers."""
    vars(future)["cancel"] = lambda: False
    return future


class _Processes(Executor):
    """loky's pool, which is made anew if the death of a worker has broken it."""

    def __init__(self, count: int) -> None:
        self._loky = _loky()
        self._count = count
        self._pool: Any = None

    def submit(self, function: Callable[..., Any], /, *arguments: Any, **keys: Any) -> Future[Any]:
        if self._pool is not None:
            with suppress(BrokenExecutor):
                return _uncancellable(self._pool.submit(function, *arguments, **keys))
        self.shutdown()
        self._pool = self._loky.ProcessPoolExecutor(self._count, initializer=follow_parent,
                                                    initargs=(os.getpid(),))
        return _uncancellable(self._pool.submit(function, *arguments, **keys))

    def shutdown(self, wait: bool = True, *, cancel_futures: bool = False) -> None:
        if self._pool is not None:
            self._pool.shutdown(kill_workers=True)
            self._pool = None


@contextmanager
def executor_of(processes: int | None, executor: Any) -> Iterator[Executor | None]:
    """None for this process's own threads. The user's executor is left running."""
    if executor is not None:
        if processes is not None:
            raise InputError("processes: give this or an executor, not both")
        if hasattr(executor, "get_executor"):  # a Dask client
            executor = executor.get_executor()
        if not callable(getattr(executor, "submit", None)):
            raise InputError(f"executor: must be a concurrent.futures.Executor, not {executor!r}")
        yield executor
    elif processes is None:
        yield None
    else:
        with _Processes(whole_number("processes", processes, 1, _MOST_PROCESSES)) as pool:
            yield pool
