"""Which figures results get, and the files that they go to."""
import difflib
import itertools
import os
import re
import unicodedata
import warnings
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import matplotlib.style
import numpy as np
from matplotlib.figure import Figure

from .._errors import ResultError
from ..results._result import Result
from ..results._series import Market
from ._demand import draw_demand, has_demand
from ._family import drawn_comparison, instance_values
from ._horizon import (distribution_comparison, recorded_comparison, share_comparison,
                       time_comparison)
from ._market import draw_market
from ._measure import measure_comparison, measure_names
from ._offers import draw_offers, has_offers, prices_by_features
from ._page import Drawing, on_page
from ._parts import draw_parts
from ._scaling import horizon_comparison, scaled_comparison
from ._selection import Report, between, check_horizon, matching, refitted
from ._slope import slope_comparison
from ._style import STYLE
from ._sweep import draw_map, other_values, sweep_comparison
from ._view import Origin, View, common_horizon, views_of_results
from ._words import BUILT_IN_MEASURES

FIGURES = ("regret-horizon", "regret-scaled", "local-slope", "regret-time", "share-time",
           "regret-distribution", "regret-parts", "market", "demand", "offers-time", "measure",
           "measure-time", "drawn", "sweep", "map")
_NEEDS = {"regret-scaled": "several horizons, and a theory exponent or a fitted one",
          "local-slope": "slopes fitted over three or more horizons with positive regret",
          "regret-time": "several checkpoints",
          "share-time": "several checkpoints, a positive optimum that the result has for each of "
                        "them, and no stock",
          "regret-parts": "a series with regret",
          "market": "a horizon at which the result has the market",
          "demand": "one posted price, and a horizon at which the result has the market",
          "offers-time": "a trajectory 0 from format version 3, among the first series",
          "measure": "trajectories from format version 3",
          "measure-time": "a policy that calls shop.record before the horizon",
          "drawn": "a family of markets", "sweep": "a sweep", "map": "two swept keys"}

_MOST_SERIES = 48  # of a file; a sweep may have 10,000, whose figures would take hours
_MOST_DRAWN_KEYS = 12  # each weight of a histogram may have a range
_NO_DATES = {"pdf": {"CreationDate": None}, "svg": {"Date": None}}  # so that equal runs draw alike


class _Page(NamedTuple):
    figure: str
    subject: str
    shown: Sequence[View]
    make: Callable[[], Drawing]


def _slug(text: str) -> str:
    """A file name that is safe in any shell, file system or LaTeX document."""
    plain = unicodedata.normalize("NFKD", text).encode("ascii", "ignore").decode()
    return re.sub(r"[^a-z0-9]+", "-", plain.lower())[:120].strip("-")


def _by_origin(shown: Iterable[View]) -> list[list[View]]:
    files: dict[Origin, list[View]] = {}
    for view in shown:
        files.setdefault(view.origin, []).append(view)
    return list(files.values())


def _by_market(shown: Iterable[View]) -> list[list[View]]:
    """Files share the figures of a market, but two points of one sweep never do."""
    markets: dict[tuple[str, int], list[View]] = {}
    for file in _by_origin(shown):
        alike: dict[str, list[Market]] = {}
        for view in file:
            market = view.series.market
            if market not in (equal := alike.setdefault(market.description, [])):
                equal.append(market)
            markets.setdefault((market.description, equal.index(market)), []).append(view)
    return list(markets.values())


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


def _at_one_horizon(figure: str, subject: str, shown: Sequence[View], horizon: int | None,
                    make: Callable[..., Drawing]) -> Iterator[_Page]:
    """Series with no horizon in common leave the figure to those that ran longest."""
    end = horizon or common_horizon(shown) or max(int(view.horizon[-1]) for view in shown)
    if ran := [view for view in shown if end in view.horizon]:
        def drawing() -> Drawing:
            if horizon is None and len(ran) < len(shown):
                warnings.warn("the series have no horizon in common, so a figure of one horizon "
                              f"shows those that ran at {end}")
            return make(shown=ran, horizon=end)
        yield _Page(figure, subject, ran, drawing)


def _deferred(draw: Callable[..., None], **options: object) -> Drawing:
    return partial(draw, **options)


def _market_pages(shown: Sequence[View], horizon: int | None, named: Sequence[str]
                  ) -> Iterator[_Page]:
    label = next(filter(None, (view.series.market.label for view in shown)), "")
    yield _Page("regret-horizon", label, shown, partial(horizon_comparison, shown))
    yield _Page("regret-scaled", label, shown, partial(scaled_comparison, shown))
    yield _Page("local-slope", label, shown, partial(slope_comparison, shown))
    yield from _at_one_horizon("regret-time", label, shown, horizon, time_comparison)
    yield from _at_one_horizon("share-time", label, shown, horizon, share_comparison)
    if "regret-distribution" in named or any(
            np.ptp(view.series.final_regret[view.rows], axis=1).any() for view in shown):
        yield from _at_one_horizon("regret-distribution", label, shown, horizon,
                                   distribution_comparison)
    # After a search, each series has a market of its own.
    markets = [(view.series.name, [view]) for view in shown if view.series.found_market]
    for subject, sellers in markets or [(label, list(shown))]:
        if has_demand(sellers[0]):
            yield from _at_one_horizon("demand", subject, sellers, horizon,
                                       partial(_deferred, draw_demand))
    for name in measure_names(shown):
        if "measure" in named or name not in BUILT_IN_MEASURES:
            yield _Page("measure", f"{name} {label}", shown,
                        partial(measure_comparison, shown, name))
        if name not in BUILT_IN_MEASURES:
            yield from _at_one_horizon("measure-time", f"{name} {label}", shown, horizon,
                                       partial(recorded_comparison, name=name))
    for key in list(instance_values(shown[0].series.market))[:_MOST_DRAWN_KEYS]:
        yield from _at_one_horizon("drawn", f"{key} {label}", shown, horizon,
                                   partial(drawn_comparison, key=key))


def _sweep_pages(shown: Sequence[View], horizon: int | None) -> Iterator[_Page]:
    for key in dict.fromkeys(key for view in shown for key in view.swept):
        yield from _at_one_horizon("sweep", key, [view for view in shown if key in view.swept],
                                   horizon, partial(sweep_comparison, key=key))


def _map_pages(shown: Sequence[View], horizon: int | None, file: bool) -> Iterator[_Page]:
    maps: dict[str, list[View]] = {}
    for view in shown:
        if len(keys := list(view.swept)) >= 2:
            subject = f"{view.series.algorithm}\n{other_values(view, keys[-2:])}"
            maps.setdefault(subject, []).append(view)
    for subject, cells in list(maps.items())[:_MOST_SERIES]:
        yield from _at_one_horizon("map", subject, cells, horizon,
                                   partial(_deferred, draw_map, file=file))


def _pages(chosen: Sequence[View], horizon: int | None, named: Sequence[str]) -> Iterator[_Page]:
    files = _by_origin(chosen)
    shown = [view for file in files for view in file[:_MOST_SERIES]]
    names = Counter(view.series.name for view in shown)
    for market in _by_market(shown):
        yield from _market_pages(market, horizon, named)
    for view in shown:
        yield _Page("regret-parts", view.series.name, [view],
                    partial(_deferred, draw_parts, view=view, file=names[view.series.name] > 1))
    for view in shown:
        if horizon is not None and horizon not in view.horizon:
            continue
        page = partial(_deferred, view=view, horizon=horizon, file=names[view.series.name] > 1)
        if "market" in named or not has_demand(view):
            yield _Page("market", view.series.name, [view], partial(page, draw_market))
        if has_offers(view) and ("offers-time" in named or not prices_by_features(view)):
            yield _Page("offers-time", view.series.name, [view], partial(page, draw_offers))
    for study in _by_study(chosen):
        yield from _sweep_pages(study, horizon)
    for file in files:
        yield from _map_pages(file, horizon, len(files) > 1)


def _named(pages: Sequence[_Page]) -> dict[str, _Page]:
    """A name that several results want takes theirs too, and one that is still taken a number."""
    wanted = [_slug(f"{page.figure} {page.subject}") for page in pages]
    claims: dict[str, set[Origin]] = {}
    for name, page in zip(wanted, pages):
        claims.setdefault(name, set()).add(page.shown[0].origin)
    named: dict[str, _Page] = {}
    for name, page in zip(wanted, pages):
        if len(claims[name]) > 1:
            name = f"{name}-{_slug(page.shown[0].origin.label)[:60]}".rstrip("-")
        stem, copy = name, 1
        while stem in named:
            copy += 1
            stem = f"{name}-{copy}"
        named[stem] = page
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
                 fits: Report | None = None, **appearance: Any) -> list[Path]:
    """Writes the figures of one result or several, as `contractlab plot` does, and lists the files.

    `series` holds shell patterns of the names of series or algorithms, `start` and `stop` bound the
    horizons, and `figures` holds the stems of the files. `fits` is what `report` gives for the same
    horizons, or a file of that JSON. A selection that cannot be met is a `ResultError`.
    Python computes no statistics, so without `fits`, a range that drops horizons has no slopes.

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
    pages = _named([page for page in _pages(chosen, horizon, figures)
                    if page.figure in (figures or FIGURES)])

    written = []
    with matplotlib.style.context(STYLE, after_reset=True):
        first: dict[str, Figure] = {}  # of each that was named, so that a refusal leaves no file
        for name in figures:
            drawn = ((stem, figure) for stem, page in pages.items()
                     if page.figure == name and (figure := on_page(page.make())))
            if not (found := dict(itertools.islice(drawn, 1))):
                needs = _NEEDS.get(name, f"one of the first {_MOST_SERIES} series at that horizon")
                raise ResultError(f"the figure {name!r} does not apply to these series: "
                                  f"it needs {needs}")
            first |= found
        Path(folder).mkdir(parents=True, exist_ok=True)
        _warn_of_omissions(chosen, figures or FIGURES)
        for stem, page in pages.items():
            if not (figure := first.pop(stem, None) or on_page(page.make())):
                continue
            for extension in formats:
                written.append(Path(folder, f"{stem}.{extension}"))
                figure.savefig(written[-1], metadata=_NO_DATES.get(extension))
    return written
