"""Means with their intervals, shaded ranges, and marks of a slope."""
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace

import matplotlib
import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.ticker import MaxNLocator
from numpy.typing import ArrayLike, NDArray

from .._arrays import Counts, Reals
from ._axes import finite, include, power_of, room_of, scale_regret
from ._style import GREY, Look, Styles
from ._view import View
from ._words import literal

MOST_SHADED = 3  # series in one plot whose shaded ranges can still be told apart
_ROW_NAME = 100  # points
_LABEL = 19  # points that the number beside a triangle takes
_TRIANGLE = [(-1, -0.7), (1, -0.7), (1, 0.7), (-1, -0.7)]


@dataclass(frozen=True, eq=False)
class Means:
    look: Look
    x: Reals | Counts
    y: Reals
    interval: Reals | None = None
    doubtful: NDArray[np.bool_] | None = None


def draw_means(ax: Axes, series: Sequence[Means], *, sideways: bool = False) -> list[Artist]:
    """Markers and intervals, once the scales are set, and the key that hollow markers need."""
    ends = finite(means.interval for means in series if means.interval is not None)
    if (ax.get_xscale() if sideways else ax.get_yscale()) == "log":
        # An end near zero runs off the plot, as a negative one does.
        ends = ends[ends > finite(means.y for means in series).min(initial=np.inf) / 10]
    include(ax, ends, "x" if sideways else "y")
    order, hollowed = -1 if sideways else 1, False
    for means in series:
        if means.interval is not None:
            bars = [[(x, end)[::order] for end in both] for x, both in zip(means.x, means.interval)
                    if np.isfinite(both).all()]
            ax.add_collection(LineCollection(bars, colors=means.look.colour, linewidths=0.8),
                              autolim=False)
        doubtful = np.zeros(means.x.size, bool) if means.doubtful is None else means.doubtful
        size = 4.5 if sideways else 3.2 if room_of(ax)[0] > max(130, 8 * means.x.size) else 2.2
        for hollow in np.unique(doubtful):
            ax.plot(*(means.x[doubtful == hollow], means.y[doubtful == hollow])[::order],
                    linestyle="", color=means.look.colour, marker=means.look.marker, zorder=3,
                    markersize=size, markerfacecolor="white" if hollow else means.look.colour)
            hollowed |= hollow
    return [Line2D([], [], linestyle="", color=GREY, marker="o", markerfacecolor="white",
                   label="doubtful interval")] if hollowed else []


def row_names(styles: Styles, shown: Iterable[View]) -> list[str]:
    return [literal(styles.name(view), _ROW_NAME) for view in shown]


def row_height(name: str) -> float:
    """In lines."""
    return name.count("\n") + 1.6


def draw_rows(ax: Axes, styles: Styles, means: Mapping[View, Means], label: str) -> list[Artist]:
    """For a single horizon: each series' mean on a row of its own."""
    scale_regret(ax, [each.y for each in means.values()], axis="x")
    if ax.get_xscale() == "linear":
        ax.xaxis.set_major_locator(MaxNLocator(4, steps=[1, 2, 5, 10]))
    names = row_names(styles, means)
    edges = np.cumsum([0, *map(row_height, names)])
    rows = (edges[:-1] + edges[1:]) / 2
    ax.set_yticks(rows, names)
    ax.set_ylim(edges[-1], 0)
    ax.tick_params(axis="y", length=0)
    ax.grid(axis="y", color="0.9", linewidth=0.5)
    keys = draw_means(ax, [replace(each, x=np.array([row]))
                           for row, each in zip(rows, means.values())], sideways=True)
    ax.set_xlabel(label, loc="right", labelpad=12 if power_of(ax.xaxis) else None)
    return keys


def shade_range(ax: Axes, x: ArrayLike, ends: Reals, look: Look, alpha: float) -> None:
    ax.fill_between(x, ends[:, 0], ends[:, 1], color=look.colour, alpha=alpha, linewidth=0)


def spread_note(shown: Iterable[View]) -> Patch:
    series = [view.series for view in shown]
    units = " or ".join(sorted({"instances" if one.is_family else "runs" for one in series}))
    widened = "" if all(one.exact for one in series) else " (widened)"
    return Patch(facecolor=GREY, alpha=0.2, linewidth=0, label=f"5–95% of {units}{widened}")


def slope_note() -> Line2D:
    return Line2D([], [], linestyle="", marker=_TRIANGLE, markersize=8, markerfacecolor="none",
                  markeredgecolor="black", markeredgewidth=0.6, label="theory slope")


def mark_slope(ax: Axes, slope: float, curves: Sequence[Reals], place: int, places: int) -> None:
    """A small triangle clear of the curves, which no reader takes for a bound or for data.

    The curves are rows of logarithms. It goes below them on the right or above them on the left,
    whichever stretches the axis less; `place` counts inwards from that edge.
    """
    xs, ys = (finite(curve[:, axis] for curve in curves) for axis in (0, 1))
    slot = np.ptp(xs) / max(places, 3)
    label = min(_LABEL / room_of(ax)[0] * np.ptp(xs), 0.6 * slot)
    run, gap = 0.5 * slot, 0.07 * max(np.ptp(ys), slope * np.ptp(xs))

    def clearances(start: float) -> Reals:
        near = np.linspace(start, start + run, 24)
        return finite([np.interp(near, x, y, left=np.nan, right=np.nan) - slope * (near - start)
                       for x, y in map(np.transpose, curves)])

    right, left = xs.max() - place * slot - run - label, xs.min() + place * slot + label
    below = clearances(right).min(initial=ys.max()) - gap
    above = clearances(left).max(initial=ys.min()) + gap
    # Near zero, an axis that runs on both sides of it is not logarithmic.
    is_below = ax.get_yscale() == "log" and (
        ys.min() - below <= max(above + slope * run - ys.max(), 0))
    x, y = (right, below) if is_below else (left, above)
    corner = (x + run, y) if is_below else (x, y + slope * run)
    ax.plot(*np.exp([(x, y), (x + run, y + slope * run), corner, (x, y)]).T, color="black",
            linewidth=0.6, gid="theory")
    ax.annotate(f"{slope:.3f}", np.exp([corner[0], y + slope * run / 2]),
                xytext=(2 if is_below else -2, 0), textcoords="offset points", va="center",
                ha="left" if is_below else "right", in_layout=False,
                fontsize=matplotlib.rcParams["legend.fontsize"])
