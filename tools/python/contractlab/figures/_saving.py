"""Which figures results get, and the files that they go to."""
import difflib
import itertools
import os
import re
import unicodedata
import warnings
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

import matplotlib.style
import numpy as np

from .._errors import ResultError
from ..results._result import Result
from ..results._series import Market, longest_shared
from ._demand import demand, has_demand
from ._forks import saved_by_forks
from ._market import market
from ._offers import has_offers, offers_time, prices_by_features
from ._page import Page, on_page
from ._parts import regret_parts
from ._runs import instance_values, regret_distribution, regret_drawn
from ._scaling import measure_horizon, measure_names, regret_horizon, regret_scaled
from ._selection import Report, between, check_horizon, matching, refitted
from ._slope import local_slope
from ._style import STYLE
from ._sweep import other_values, regret_map, regret_sweep
from ._time import measure_time, regret_time, share_time
from ._view import View, grouped, views_of_results
from ._words import BUILT_IN_MEASURES

_MOST_SERIES = 48  # of a file; a sweep may have 10,000, whose figures would take hours
_MOST_DRAWN_KEYS = 12  # each weight of a histogram may have a range
_NO_DATES = {"pdf": {"CreationDate": None}, "svg": {"Date": None}}  # so that equal runs draw alike

# Each figure's function, and what it needs.
FIGURES: dict[str, tuple[Callable[..., None], str]] = {
    "regret-horizon": (regret_horizon, "a series"),
    "regret-scaled": (regret_scaled, "several horizons, and a theory exponent or a fitted one"),
    "local-slope": (local_slope, "slopes fitted over three or more horizons with positive regret"),
    "regret-time": (regret_time, "several checkpoints"),
    "share-time": (share_time, "several checkpoints, a positive optimum that the result has for "
                               "each of them, and no stock"),
    "regret-distribution": (regret_distribution,
                            f"one of the first {_MOST_SERIES} series at that horizon"),
    "regret-parts": (regret_parts, "a series with regret"),
    "market": (market, "a horizon at which the result has the market"),
    "demand": (demand, "one posted price, and a horizon at which the result has the market"),
    "offers-time": (offers_time, "a trajectory 0 from format version 3, among the first series"),
    "measure": (measure_horizon, "trajectories from format version 3"),
    "measure-time": (measure_time, "a policy that calls shop.record before the horizon"),
    "drawn": (regret_drawn, "a family of markets"),
    "sweep": (regret_sweep, "a sweep"),
    "map": (regret_map, "two swept keys")}
_OVER_ALL_HORIZONS = "regret-horizon", "regret-scaled", "local-slope", "regret-parts", "measure"


class _Plan(NamedTuple):
    """Of one page."""
    figure: str
    subject: str
    shown: Sequence[View]
    options: dict[str, Any] = {}
    warning: str = ""

    def draw(self) -> Page | None:
        if self.warning:
            warnings.warn(self.warning)
        return on_page(lambda ax: FIGURES[self.figure][0](ax, self.shown, **self.options))

    def at(self, horizon: int | None) -> "_Plan":
        """Series with no horizon in common leave the figure to those that ran longest."""
        if self.figure in _OVER_ALL_HORIZONS:
            return self
        shared = horizon or longest_shared(view.horizon for view in self.shown)
        end = shared or max(int(view.horizon[-1]) for view in self.shown)
        return self._replace(
            shown=[view for view in self.shown if end in view.horizon],
            options=self.options | {"horizon": end},
            warning="" if shared else "the series have no horizon in common, so a figure of one "
                                      f"horizon shows those that ran at {end}")


def _slug(text: str) -> str:
    """A file name that is safe in any shell, file system or LaTeX document."""
    plain = unicodedata.normalize("NFKD", text).encode("ascii", "ignore").decode()
    return re.sub(r"[^a-z0-9]+", "-", plain.lower())[:120].strip("-")


def _by_origin(shown: Iterable[View]) -> list[list[View]]:
    return list(grouped(shown, lambda view: view.origin).values())


def _by_market(shown: Iterable[View]) -> list[list[View]]:
    """Files share the figures of a market, but two points of one sweep never do."""
    alike: dict[object, dict[Market, int]] = {}

    def place(view: View) -> tuple[str, int]:
        own = view.series.market
        equal = alike.setdefault((view.origin, own.description), {})
        return own.description, equal.setdefault(own, len(equal))

    return list(grouped(shown, place).values())


def _by_study(shown: Iterable[View]) -> list[list[View]]:
    """Files that have a market in common share the figures of their sweeps."""
    studies: list[list[View]] = []
    for file in _by_origin(shown):
        markets = {view.series.market.description for view in file}
        for study in studies:
            if any(view.series.market.description in markets for view in study):
                study += file
                break
        else:
            studies.append(file)
    return studies


def _market_plans(shown: Sequence[View], named: Sequence[str]) -> Iterator[_Plan]:
    label = next(filter(None, (view.series.market.label for view in shown)), "")
    for figure in "regret-horizon", "regret-scaled", "local-slope", "regret-time", "share-time":
        yield _Plan(figure, label, shown)
    if "regret-distribution" in named or any(
            np.ptp(view.series.final_regret[view.rows], axis=1).any() for view in shown):
        yield _Plan("regret-distribution", label, shown)
    # After a search, each series has a market of its own.
    markets = [(view.series.name, [view]) for view in shown if view.series.found_market]
    for subject, sellers in markets or [(label, list(shown))]:
        if has_demand(sellers[0]):
            yield _Plan("demand", subject, sellers)
    for name in measure_names(shown):
        if "measure" in named or name not in BUILT_IN_MEASURES:
            yield _Plan("measure", f"{name} {label}", shown, {"name": name})
        if name not in BUILT_IN_MEASURES:
            yield _Plan("measure-time", f"{name} {label}", shown, {"name": name})
    for key in list(instance_values(shown[0].series.market))[:_MOST_DRAWN_KEYS]:
        yield _Plan("drawn", f"{key} {label}", shown, {"key": key})


def _series_plans(shown: Sequence[View], named: Sequence[str]) -> Iterator[_Plan]:
    names = Counter(view.series.name for view in shown)
    shown = [replace(view, names_file=names[view.series.name] > 1) for view in shown]
    yield from (_Plan("regret-parts", view.series.name, [view]) for view in shown)
    for view in shown:
        if "market" in named or not has_demand(view):
            yield _Plan("market", view.series.name, [view])
        if has_offers(view) and ("offers-time" in named or not prices_by_features(view)):
            yield _Plan("offers-time", view.series.name, [view])


def _plans(chosen: Sequence[View], named: Sequence[str]) -> Iterator[_Plan]:
    files = _by_origin(chosen)
    shown = [view for file in files for view in file[:_MOST_SERIES]]
    for sellers in _by_market(shown):
        yield from _market_plans(sellers, named)
    yield from _series_plans(shown, named)
    for study in _by_study(chosen):
        for key in dict.fromkeys(key for view in study for key in view.swept):
            yield _Plan("sweep", key, [view for view in study if key in view.swept], {"key": key})
    for file in files:
        cells = [replace(view, names_file=len(files) > 1) for view in file if len(view.swept) > 1]
        maps = grouped(cells, lambda view:
                       f"{view.series.algorithm}\n{other_values(view, list(view.swept)[-2:])}")
        yield from (_Plan("map", subject, maps[subject]) for subject in list(maps)[:_MOST_SERIES])


def _by_stem(plans: Sequence[_Plan]) -> dict[str, _Plan]:
    """A name that several results want takes theirs too, and one that is still taken a number."""
    wanted = [(_slug(f"{plan.figure} {plan.subject}"), plan.shown[0].origin) for plan in plans]
    claims = Counter(name for name, _ in set(wanted))
    named: dict[str, _Plan] = {}
    for (name, origin), plan in zip(wanted, plans):
        if claims[name] > 1:
            name = f"{name}-{_slug(origin.label)[:60]}".rstrip("-")
        stems = itertools.chain([name], (f"{name}-{copy}" for copy in itertools.count(2)))
        named[next(stem for stem in stems if stem not in named)] = plan
    return named


def _listed(words: str | Iterable[str]) -> list[str]:
    return [words] if isinstance(words, str) else list(dict.fromkeys(words))


def _check_spelling(figures: Iterable[str]) -> None:
    for name in figures:
        if name not in FIGURES:
            nearest, = difflib.get_close_matches(name.lower(), FIGURES, n=1, cutoff=0)
            raise ResultError(f"there is no figure {name!r}; did you mean {nearest!r}? "
                              f"The figures are {', '.join(FIGURES)}")


def _warn_of_omissions(chosen: Sequence[View], figures: Iterable[str]) -> None:
    for file in _by_origin(chosen):
        if len(file) > _MOST_SERIES and set(figures) - {"sweep", "map"}:
            warnings.warn(f"only the first {_MOST_SERIES} of {len(file)} series get figures of "
                          "their own; select the others with --series")
    if any(not view.fits and view.horizon.size > 2 for view in chosen):
        warnings.warn("fits over other horizons than those drawn are left out; "
                      "`contractlab plot` fits the range afresh")


def save_figures(result: Result | Iterable[Result], folder: str | os.PathLike[str],
                 formats: Iterable[str] = ("png", "pdf"), horizon: int | None = None, *,
                 series: str | Iterable[str] = (), start: float | None = None,
                 stop: float | None = None, figures: str | Iterable[str] = (),
                 fits: Report | None = None, processes: int = 1, **appearance: Any) -> list[Path]:
    """Writes the figures of one result or several, as `contractlab plot` does, and lists the files.

    `series` holds shell patterns of the names of series or algorithms, `start` and `stop` bound the
    horizons, and `figures` holds the stems of the files. `fits` is what `report` gives for the same
    horizons, or a file of that JSON. A selection that cannot be met is a `ResultError`.
    Python computes no statistics, so without `fits`, a range that drops horizons has no slopes.
    Several `processes` draw side by side, as forks of this one.

    Every figure's own function takes the rest too. `labels` and `colours` go by the sellers' names.
    `legend` is "above", "none", or one of matplotlib's places, such as "upper left". `title`
    replaces the market's label, and `notes=True` adds what the bands and marks are. `fit=True` adds
    the fitted lines and slopes. `linear` is "x", "y" or True, for axes that are not logarithmic.
    """
    results = [result] if isinstance(result, Result) else list(result)
    if not results:
        raise ValueError("there is no result to draw")
    figures, formats = _listed(figures), _listed(formats)
    _check_spelling(figures)
    chosen = matching(views_of_results([list(each) for each in results], appearance),
                      _listed(series))
    chosen = between(chosen, start, stop)
    check_horizon(chosen, horizon)
    if fits is not None:
        chosen = refitted(chosen, fits)
    wanted = [plan.at(horizon) for plan in _plans(chosen, figures)
              if plan.figure in (figures or FIGURES)]
    plans = _by_stem([plan for plan in wanted if plan.shown])

    first: dict[str, Page] = {}  # of each that was named, so that a refusal leaves no file

    def save(stem: str) -> list[Path]:
        if not (page := first.pop(stem, None) or plans[stem].draw()):
            return []
        for extension in formats:
            page.savefig(Path(folder, f"{stem}.{extension}"), metadata=_NO_DATES.get(extension))
        return [Path(folder, f"{stem}.{extension}") for extension in formats]

    with matplotlib.style.context(STYLE, after_reset=True):
        for name in figures:
            for stem, plan in plans.items():
                if plan.figure == name and (page := plan.draw()):
                    first[stem] = page
                    break
            else:
                raise ResultError(f"the figure {name!r} does not apply to these series: "
                                  f"it needs {FIGURES[name][1]}")
        Path(folder).mkdir(parents=True, exist_ok=True)
        _warn_of_omissions(chosen, figures or FIGURES)
        processes = min(processes, len(plans))
        saved = saved_by_forks(save, list(plans), processes) if processes > 1 else map(save, plans)
        return [path for paths in saved for path in paths]
