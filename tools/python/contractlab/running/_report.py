"""`contractlab report`, of files and of loaded results."""
import json
import math
import numbers
import os
import tempfile
from collections.abc import Iterable
from contextlib import ExitStack
from typing import Any

from .._errors import InputError
from ..results._result import Result
from ._arguments import Path, file_name, listed
from ._job import new_job, result_of


def _horizon(option: str, given: object, default: float) -> float:
    if given is None:
        return default
    if not isinstance(given, numbers.Real) or isinstance(given, bool) or math.isnan(given):
        raise InputError(f"{option}: must be a number, not {given!r}")
    return float(given)


def _patterns(series: object) -> list[bytes]:
    patterns = listed(series)
    if not all(isinstance(each, str) for each in patterns):
        raise InputError(f"series: must be one or more names or patterns, not {series!r}")
    return [os.fsencode(each) for each in patterns]


def path_of(result: Result, place: int, stack: ExitStack) -> str:
    """A file that holds it, for as long as the stack is open."""
    if result._file is None:
        raise InputError("results: only a Result from `run`, `merge` or `load` has a report")
    if not isinstance(result._file, bytes):
        return result._file.path_if_unchanged()
    folder = stack.enter_context(tempfile.TemporaryDirectory(prefix="contractlab-"))
    path = os.path.join(folder, f"result #{place}")  # as a figure's legend calls it
    with open(path, "wb") as copy:
        copy.write(result._file)
    return path


def report(results: Path | Result | Iterable[Path | Result], *, series: str | Iterable[str] = (),
           start: float | None = None, stop: float | None = None, measure: str | None = None,
           best: str | None = None) -> dict[str, Any]:
    """The exponents, regrets and ranks of results: what `contractlab report --json` prints.

    `series` holds shell patterns of the names of series or algorithms. The exponents are fitted
    over the horizons from `start` to `stop`, and `stop` also moves the rank. The ranks go by a
    `measure` if one is named; for a policy's own, `best` says whether "highest" or "lowest" is.
    """
    if not isinstance(measure, (str, type(None))):
        raise InputError(f"measure: must be a name, not {measure!r}")
    if best not in (None, "highest", "lowest"):
        raise InputError(f'best: must be "highest" or "lowest", not {best!r}')
    given = [results] if isinstance(results, Result) else listed(results)
    if not given:
        raise InputError("results: must be one or more paths or results")
    first, last = _horizon("start", start, 0), _horizon("stop", stop, math.inf)
    if first > last:
        raise InputError(f"start: {first:g} is above stop, {last:g}")

    with ExitStack() as stack:
        paths, sources = [], {}
        for place, each in enumerate(given, 1):
            paths.append(path_of(each, place, stack) if isinstance(each, Result) else each)
            if isinstance(each, Result):
                sources[paths[-1]] = next(iter(each)).source
        job = stack.enter_context(new_job())
        job.start_report([file_name("results", path) for path in paths], _patterns(series), first,
                         last, measure or "", None if best is None else best == "highest")
        found = dict(json.loads(result_of(job)))
    for entry in found["files"] + found["series"]:
        entry["file"] = sources.get(entry["file"], entry["file"])
    return found
