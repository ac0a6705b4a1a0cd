"""Figures of regret against swept values."""
import math
from collections.abc import Collection, Iterable, Sequence
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.colors import LogNorm, Normalize
from matplotlib.ticker import NullLocator

from ..results._series import Series, Swept
from ._axes import decades, finite, include, label_between_powers, room_of, scale_regret
from ._comparison import Comparison, Legend, without_regret
from ._legend import COLOUR_BAR, legend
from ._marks import Means, draw_means
from ._mathematics import without_tex
from ._style import Styles, full_name, in_order, place_among
from ._view import View, grouped, regret_label, shared_horizon, views
from ._words import at_horizon, axis_label, listing, literal, value_text, width_of

_MOST_TICKS = 8


def _having(shown: Iterable[View], keys: Sequence[str]) -> tuple[list[View], list[str]]:
    """The series that sweep all these keys, and the keys in short."""
    chosen = [view for view in shown if all(view.short_key(key) in view.swept for key in keys)]
    if not chosen:
        raise ValueError(f"the study does not sweep {' and '.join(map(repr, keys))}")
    return chosen, [chosen[0].short_key(key) for key in keys]


def other_values(view: View, keys: Collection[str]) -> str:
    return listing(*(f"{key}={value.text}" for key, value in view.swept.items() if key not in keys))


def _tick(value: Swept, room: float) -> str:
    return literal(value_text(value).replace("(", " (").replace("  (", " ("), room)


def _name_ticks(ax: Axes, values: Sequence[Swept], room: float) -> None:
    """Upright where each has room, and else on their sides."""
    labels = [_tick(value, max(room / len(values) - 4, 44)) for value in values]
    upright = max(map(width_of, labels)) < room / len(values) - 2
    if not upright:
        labels = [_tick(value, 80) for value in values]
    stride = 1 if upright else math.ceil(
        len(values) * 9 * max(label.count("\n") + 1 for label in labels) / room)
    ax.set_xticks(range(0, len(values), stride), labels[::stride], rotation=0 if upright else 90)


def _lay_out(ax: Axes, values: list[Swept]) -> dict[str, float]:
    """Sets the x axis, and gives each value's place on it."""
    places = {value.text: value.number for value in values}
    numbers, room = np.sort(list(places.values())), room_of(ax)[0]
    if not np.isfinite(numbers).all():
        _name_ticks(ax, in_order(values), room)
        ax.set_xlim(-0.5, len(places) - 0.5)
        return {text: float(i) for i, text in enumerate(places)}
    along = numbers
    if numbers[0] > 0 and decades(numbers) > 1:
        ax.set_xscale("log")
        along = np.log(numbers)
    include(ax, numbers, "x")
    labels = [f"{number:g}" for number in numbers]
    gaps = np.diff(along) / (np.ptp(along) or 1) * 0.75 * room
    if np.all(gaps > max(map(width_of, labels))):
        ax.set_xticks(numbers, labels)
        ax.xaxis.set_minor_locator(NullLocator())
    return places


@without_tex
def regret_sweep(ax: Axes, series: Iterable[Series], key: str | None = None,
                 horizon: float | None = None, **appearance: Any) -> None:
    """Mean final regret against a swept key, by default the first, with 95% intervals."""
    shown = views(series, **appearance)
    keys = [each for view in shown for each in view.swept]
    if not keys:
        raise ValueError("the study has no sweep")
    chosen, (name,) = _having(shown, [key or keys[0]])
    end, omitted = shared_horizon(chosen, horizon), without_regret(chosen)

    # A line for each file, algorithm and combination of the other keys, under its first series.
    groups = grouped(chosen, lambda view: (view.origin, view.series.algorithm,
                                           other_values(view, [name])))
    styles = Styles([line[0] for line in groups.values()], without=[name])
    lines = {line[0]: line for line in groups.values() if not all(view in omitted for view in line)}
    has_numbers = all(math.isfinite(view.swept[name].number) for view in chosen)

    def plot(ax: Axes, here: Sequence[View]) -> Legend:
        places = _lay_out(ax, [view.swept[name] for view in chosen])
        scale_regret(ax, [view.mean[view.row(end)] for line in lines.values() for view in line])
        marked = []
        for place, first in enumerate(here):
            points = sorted((places[view.swept[name].text], view.mean[view.row(end)],
                             view.interval[view.row(end)].tolist(), view.doubtful[view.row(end)])
                            for view in lines[first])
            x, y, interval, doubtful = (np.array(column) for column in zip(*points))
            if has_numbers:
                ax.plot(x, y, **styles.looks[first].line)
            else:  # nothing lies between two names, and the series stand side by side
                x = x + 0.6 * ((place + 0.5) / len(here) - 0.5)
            marked.append(Means(styles.looks[first], x, y, interval, doubtful))
        ax.set(xlabel=axis_label(name, chosen[0].is_posted),
               ylabel=regret_label(f"Mean regret at {at_horizon(end)}", chosen))
        return Legend(draw_means(ax, marked), joined=has_numbers)

    Comparison(styles, plot,
               {view: omitted[view] for view in styles.views if view not in lines}).draw(ax)


def _mark_cells(ax: Axes, cells: dict[View, tuple[int, int]], horizon: int) -> list[Artist]:
    """A rank holds only within one market, and at the longest horizon that its series share."""
    ranked = (len({view.series.market for view in cells}) == 1
              and all(view.series.rank_horizon == horizon for view in cells))
    best = [view for view in cells if ranked and view.series.rank == 1]
    tied = [view for view in cells if ranked and view.series.tied_with_best and view not in best]
    doubtful = [view for view in cells if view.doubtful[view.row(horizon)]]
    # A doubt stands in its cell's corner, clear of a rank.
    marks = [("best", "*", 9, 0, best),
             (f"cannot be told from {'it' if best else 'the best'}", "o", 4.5, 0, tied),
             ("doubtful interval", "X", 4.5, 0.3, doubtful)]
    return [ax.plot(*np.array([cells[view] for view in marked]).T + aside, linestyle="",
                    marker=marker, markersize=size, markerfacecolor="white", markeredgewidth=0.4,
                    markeredgecolor="black", label=label)[0]
            for label, marker, size, aside, marked in marks if marked]


@without_tex
def regret_map(ax: Axes, series: Iterable[Series], keys: Iterable[str] | None = None,
               horizon: float | None = None, **appearance: Any) -> None:
    """One algorithm's mean final regret over two swept keys, by default its last two."""
    shown = views(series, **appearance)
    keys = list(keys or max((view.swept for view in shown), key=len))[-2:]
    if len(keys) < 2:
        raise ValueError("a heat map needs two swept keys")
    chosen, keys = _having(shown, keys)
    horizon = shared_horizon(chosen, horizon)
    across, up = (in_order(view.swept[key] for view in chosen) for key in keys)
    cells = {view: (place_among(across, view.swept[keys[0]]), place_among(up, view.swept[keys[1]]))
             for view in chosen}
    if len(set(cells.values())) < len(cells):
        raise ValueError("several of these series share a cell; give those of one result and one "
                         "algorithm, at one value of each other swept key")
    means = np.full((len(up), len(across)), np.nan)
    for view, (column, row) in cells.items():
        means[row, column] = view.mean[view.row(horizon)]
    wide = np.nanmin(means) > 0 and np.nanmax(means) > 10 * np.nanmin(means)
    image = ax.imshow(means, origin="lower", aspect="auto", cmap="viridis_r",
                      norm=LogNorm() if wide else Normalize())
    room = room_of(ax)[0] - COLOUR_BAR
    bar = ax.figure.colorbar(image, ax=ax,
                             label=regret_label(f"Mean regret at {at_horizon(horizon)}", chosen))
    bar.ax.yaxis.set_offset_position("left")
    if wide:
        label_between_powers(bar.ax.yaxis, finite([means]))
    stride = math.ceil(len(up) / _MOST_TICKS)
    labels = [_tick(value, 50) for value in up[::stride]]
    ax.set_yticks(range(0, len(up), stride), labels)
    room -= max(max(map(width_of, labels)) - 20, 0)
    _name_ticks(ax, across, room)
    first = chosen[0]
    ax.set(xlabel=axis_label(keys[0], first.is_posted), ylabel=axis_label(keys[1], first.is_posted))
    legend(ax, chosen, _mark_cells(ax, cells, horizon), colour_bar=True, remarks=[
        full_name(first, keys), f"{first.series.engine} engine" * (not first.series.exact)])
