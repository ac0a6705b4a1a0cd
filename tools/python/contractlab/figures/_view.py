"""A series as a figure sees it: from some file, over some of its horizons."""
import itertools
import math
import os
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import PurePath
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from .._arrays import Counts, Reals
from ..results._series import Fits, Market, Series, Swept, longest_shared
from ._appearance import Appearance
from ._mathematics import marked
from ._words import shortened

OneOrMore = Series | Iterable[Series]
_Key = TypeVar("_Key")


@dataclass(frozen=True)
class Origin:
    """One loaded result among those of a figure."""
    index: int
    label: str


@dataclass(frozen=True, eq=False)
class View:
    series: Series
    origin: Origin
    hue: int
    colour: str
    appearance: Appearance
    rows: slice = field(default_factory=lambda: slice(None))
    refitted: Fits | None = None
    in_money: bool = False
    names_file: bool = False  # whether a figure of its own must say which file it is from

    @property
    def seller(self) -> str:
        """Its label or its name, for `literal`."""
        one = self.series
        label = self.appearance.labels.get(one.algorithm, one.seller_label)
        return marked(label) if label else shortened(one.algorithm)

    @property
    def unit(self) -> float:
        """What the file's regrets are multiplied by."""
        return (self.in_money and self.series.money) or 1.0

    @property
    def truth(self) -> Market:
        """The market that it played in."""
        return self.series.found_market or self.series.market

    def in_units(self, types: Reals) -> Reals:
        low, high = self.truth.units or (0, 1)
        return low + (high - low) * types

    @property
    def is_posted(self) -> bool:
        """Whether its contracts are prices, and its types valuations."""
        return self.truth.demand is not None

    @property
    def horizon(self) -> Counts:
        return self.series.horizon[self.rows]

    @property
    def mean(self) -> Reals:
        return self.unit * self.series.mean[self.rows, -1]

    @property
    def interval(self) -> Reals:
        return self.unit * self.series.interval[self.rows, -1]

    @property
    def spread(self) -> Reals:
        """The lowest and the highest quantile of the final regret."""
        return self.unit * self.series.quantiles[self.rows, -1][:, [0, -1]]

    @property
    def doubtful(self) -> NDArray[np.bool_]:
        if self.refitted and self.refitted.doubtful is not None:
            return self.refitted.doubtful
        return self.series.is_doubtful[self.rows, -1]

    @property
    def fits(self) -> Fits | None:
        """The file's own hold only for all the horizons."""
        one = self.series
        if self.refitted or self.horizon.size < one.horizon.size:
            return self.refitted
        return Fits(one.exponent, one.part_slope, one.local_slope, one.local_slope_interval)

    @property
    def swept(self) -> dict[str, Swept]:
        """By their keys as the series' name has them, such as "offers" and "grid.times"."""
        return {self.short_key(value.key): value for value in self.series.swept}

    def short_key(self, key: str) -> str:
        return key.removeprefix("market.").removeprefix(f"algorithm.{self.series.algorithm}.")

    def row(self, horizon: float) -> int:
        """Where a horizon stands among this view's own."""
        return self.series.row(horizon) - (self.rows.start or 0)


def _by_result(series: Sequence[Series]) -> list[list[Series]]:
    """Two results may share a path, but one never has two series or markets of the same name."""
    results: list[tuple[list[Series], dict[str | int, object]]] = []
    for one in series:
        own: dict[str | int, object] = {one.name: one, one.market.index: one.market}
        for members, held in results:
            if members[0].source == one.source and all(
                    held.get(name, item) is item for name, item in own.items()):
                members.append(one)
                held.update(own)
                break
        else:
            results.append(([one], own))
    return [members for members, _ in results]


def _file_labels(sources: Sequence[str]) -> list[str]:
    """As little of each path as tells it from the others."""
    paths = [PurePath(source) for source in sources]
    if len({os.path.splitext(path)[0] for path in paths}) == len(set(paths)):
        paths = [PurePath(os.path.splitext(path)[0]) for path in paths]
    for depth in itertools.count(1):
        labels = [str(PurePath(*path.parts[-depth:])) if path.parts else "result" for path in paths]
        if len(set(labels)) == len(set(paths)) or depth > max(len(path.parts) for path in paths):
            break
    return [f"{label} #{i + 1}" if labels.count(label) > 1 or not source else label
            for i, (label, source) in enumerate(zip(labels, sources))]


def _hues(series: Iterable[Series]) -> dict[str, int]:
    """An algorithm keeps its place in its study, unless one from another study has that place."""
    hues: dict[str, int] = {}
    for one in series:
        if one.algorithm not in hues:
            hues[one.algorithm] = next(hue for hue in itertools.count(one.algorithm_index)
                                       if hue not in hues.values())
    return hues


def views_of_results(results: Sequence[Sequence[Series]], options: Mapping[str, Any]) -> list[View]:
    appearance = Appearance(**{name: given for name, given in options.items() if given is not None})
    hues = _hues(itertools.chain(*results))
    appearance.check(hues)
    colours = appearance.colours_of(hues)
    labels = _file_labels([members[0].source for members in results])
    # Regrets in money and on the scale [0, 1] cannot share an axis.
    in_money = all(one.money for one in itertools.chain(*results))
    return [View(one, Origin(index, label), hues[one.algorithm], colours[one.algorithm], appearance,
                 in_money=in_money)
            for index, (members, label) in enumerate(zip(results, labels)) for one in members]


def views(series: OneOrMore, **appearance: Any) -> list[View]:
    """What each figure begins with. `save_figures` hands it views that are ready."""
    chosen: list[Any] = [series] if isinstance(series, Series) else list(dict.fromkeys(series))
    if not chosen:
        raise ValueError("there is no series to draw")
    if isinstance(chosen[0], View):
        return chosen
    found = {view.series: view for view in views_of_results(_by_result(chosen), appearance)}
    return [found[one] for one in chosen]


def grouped(shown: Iterable[View], key: Callable[[View], _Key]) -> dict[_Key, list[View]]:
    groups: dict[_Key, list[View]] = {}
    for view in shown:
        groups.setdefault(key(view), []).append(view)
    return groups


def regret_label(words: str, shown: Sequence[View]) -> str:
    return words + ", in money" * any(view.in_money for view in shown)


def title_of(shown: Sequence[View]) -> str:
    """The user's, or else the labels that all their markets have."""
    given, markets = shown[0].appearance.title, [view.series.market for view in shown]
    shared = [label for label in markets[0].labels if all(label in each.labels for each in markets)]
    return marked(", ".join(shared) if given is None else given)


def theories(shown: Sequence[View]) -> dict[float, list[View]]:
    return grouped((view for view in shown if math.isfinite(view.series.exponent.theory)),
                   lambda view: view.series.exponent.theory)


def shared_horizon(shown: Iterable[View], horizon: float | None) -> int:
    """The given horizon, or else the longest that all the series ran."""
    chosen = longest_shared(view.horizon for view in shown) if horizon is None else round(horizon)
    if chosen is None:
        raise ValueError("these series have no horizon in common")
    return chosen
