"""Which series and horizons are drawn, and the fits that the program made over them."""
import json
import math
import os
import warnings
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from fnmatch import fnmatchcase
from typing import Any

import numpy as np

from .._errors import ResultError
from ..results._reader import fits_in_report
from ._view import View

Report = Mapping[str, Any] | str | os.PathLike[str]  # or its file

_MOST_NAMED = 12  # in a message


def _some(items: Iterable[str]) -> str:
    named = list(dict.fromkeys(items))
    more = f" and {len(named) - _MOST_NAMED} more" if len(named) > _MOST_NAMED else ""
    return ", ".join(named[:_MOST_NAMED]) + more


def _horizons_of(shown: Iterable[View]) -> str:
    known = sorted({int(each) for view in shown for each in view.horizon})
    return (_some(map(str, known)) if len(known) <= _MOST_NAMED
            else f"{len(known)} from {known[0]} to {known[-1]}")


def _matches(view: View, pattern: str) -> bool:
    return any(name == pattern or fnmatchcase(name, pattern)
               for name in (view.series.name, view.series.algorithm))


def matching(shown: Sequence[View], patterns: Sequence[str]) -> list[View]:
    for pattern in patterns:
        if not any(_matches(view, pattern) for view in shown):
            raise ResultError(f"no series matches {pattern!r}; the series are "
                              + _some(repr(view.series.name) for view in shown))
    return [view for view in shown
            if not patterns or any(_matches(view, pattern) for pattern in patterns)]


def between(shown: Sequence[View], start: float | None, stop: float | None) -> list[View]:
    """Those that ran in the range, each cut down to it."""
    low, high = -math.inf if start is None else start, math.inf if stop is None else stop
    kept, dropped = [], []
    for view in shown:
        rows = np.flatnonzero((view.horizon >= low) & (view.horizon <= high))
        if rows.size:
            kept.append(replace(view, rows=slice(int(rows[0]), int(rows[-1]) + 1)))
        else:
            dropped.append(repr(view.series.name))
    span = " ".join(f"{word} {end:g}" for word, end in (("from", start), ("up to", stop))
                    if end is not None)
    if not kept:
        raise ResultError(f"no series ran at a horizon {span}; the horizons are "
                          + _horizons_of(shown))
    if dropped:
        warnings.warn(f"left out, with no horizon {span}: {_some(dropped)}")
    return kept


def check_horizon(shown: Sequence[View], horizon: float | None) -> None:
    if horizon is not None and not any(horizon in view.horizon for view in shown):
        cut = any(view.horizon.size < view.series.horizon.size for view in shown)
        known = np.concatenate([view.horizon for view in shown])
        raise ResultError(f"no series is drawn at the horizon {horizon:.15g}; the "
                          f"{'selected ' * cut}horizons are {_horizons_of(shown)}, and the nearest "
                          f"is {known[np.abs(known - float(horizon)).argmin()]}")


def _with_fits(shown: Sequence[View], report: Mapping[str, Any]) -> list[View]:
    entries = {(entry["file"], entry["name_in_file"]): entry for entry in report["series"]}
    found = [entries.get((view.series.source, view.series.name)) for view in shown]
    return [replace(view, refitted=fits_in_report(entry, view.series, view.rows)) if entry else view
            for view, entry in zip(shown, found)]


def refitted(shown: Sequence[View], report: Report) -> list[View]:
    """With a report's fits, where they are over just the horizons drawn."""
    try:
        if isinstance(report, Mapping):
            return _with_fits(shown, report)
        with open(report, encoding="utf-8", errors="surrogateescape") as text:
            return _with_fits(shown, json.load(text))
    except (ValueError, KeyError, TypeError, IndexError) as error:
        name = "fits" if isinstance(report, Mapping) else report
        raise ResultError(f"{name}: not the JSON of contractlab report") from error
