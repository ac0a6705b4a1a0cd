"""Markers that do not hide each other, shaded ranges, and marks of a slope."""
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import matplotlib
import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.transforms import ScaledTranslation
from numpy.typing import ArrayLike, NDArray

from .._arrays import Counts, Reals
from ._axes import finite, include, room_of
from ._style import GREY, Look
from ._view import View

MOST_SHADED = 3  # series in one plot whose shaded ranges can still be told apart
_MOST_ABREAST = 5
_LABEL = 19  # points that the number beside a triangle takes
_TRIANGLE = [(-1, -0.7), (1, -0.7), (1, 0.7), (-1, -0.7)]


@dataclass(frozen=True, eq=False)
class Means:
    look: Look
    x: Reals | Counts
    y: Reals
    interval: Reals | None = None
    doubtful: NDArray[np.bool_] | None = None


def _on_page(ax: Axes, means: Means) -> Reals:
    """In points from the plot's corner."""
    ax.autoscale_view()
    places = (ax.transScale + ax.transLimits).transform(np.column_stack([means.x, means.y]))
    return np.asarray(places * room_of(ax))


def _offsets(places: Sequence[Reals], size: float, always: bool, width: float) -> list[Reals]:
    """How far each marker moves sideways, in points, or NaN where it gives way.

    Markers that would overlap stand abreast. Where there is no room for that, they take turns.
    """
    columns: dict[float, list[tuple[float, int, int]]] = {}
    for series, points in enumerate(places):
        for i, (x, y) in enumerate(points):
            if np.isfinite(y):
                columns.setdefault(round(x, 1), []).append((y, series, i))
    if len(columns) > 1:
        spacing = float(np.median(np.diff(sorted(columns))))
    else:  # a lone column has the room up to the nearer edge, or some that is then made for it
        spacing = max([width / 3, *(2 * min(x, width - x) for x in columns)])
    abreast = int(np.clip(0.6 * spacing / size, 1, _MOST_ABREAST if len(columns) > 1 else 48))
    steps = [np.full(len(points), np.nan) for points in places]
    last_shown = [-1] * len(places)
    for turn, x in enumerate(sorted(columns)):
        clusters: list[list[tuple[float, int, int]]] = []
        for marker in sorted(columns[x]):
            if not clusters or not always and marker[0] - clusters[-1][0][0] > 0.7 * size:
                clusters.append([])
            clusters[-1].append(marker)
        for cluster in clusters:
            waiting = sorted((last_shown[series], series, i) for _, series, i in cluster)
            chosen = sorted(each[1:] for each in (waiting if always else waiting[:abreast]))
            pitch = min(size * (3 if len(columns) == 1 else 1), 0.6 * spacing / len(chosen))
            for place, (series, i) in enumerate(chosen):
                steps[series][i] = (place - (len(chosen) - 1) / 2) * pitch
                last_shown[series] = turn
    return steps


def _widen_for(ax: Axes, places: Sequence[Reals], offsets: Sequence[Reals], size: float) -> None:
    """Markers that were moved aside must stay within the plot."""
    width = room_of(ax)[0]
    moved = finite(points[:, 0] + offset for points, offset in zip(places, offsets))
    if moved.size and not size <= moved.min() <= moved.max() <= width - size:
        reach = min(np.abs(finite(offsets)).max() + size, width / 4)
        ax.set_xmargin(max(ax.margins()[0], reach / (width - 2 * reach)))


def draw_means(ax: Axes, series: Sequence[Means], *, apart: bool = False) -> list[Artist]:
    """Markers and intervals, once the scales are set, and the note that hollow markers need.

    With `apart`, all the series stand abreast, for intervals so long that they would overlap.
    """
    size = 2.8 if room_of(ax)[0] > 130 else 2.2
    ends = finite(means.interval for means in series if means.interval is not None)
    if ax.get_yscale() == "log":  # an end near zero runs off the plot, as a negative one does
        ends = ends[ends > finite(means.y for means in series).min(initial=np.inf) / 10]
    include(ax, ends)
    if apart:
        ax.set_xmargin(0.1)
    places = [_on_page(ax, means) for means in series]
    if any(means.interval is not None for means in series):
        apart = apart or len(np.unique(finite(means.x for means in series))) == 1
    offsets = _offsets(places, size, apart, room_of(ax)[0])
    _widen_for(ax, places, offsets, size)
    hollowed = False
    for means, steps in zip(series, offsets):
        doubtful = np.zeros(steps.size, bool) if means.doubtful is None else means.doubtful
        for step in np.unique(np.nan_to_num(steps)):
            moved = ax.transData + ScaledTranslation(step / 72, 0, ax.figure.dpi_scale_trans)
            if means.interval is not None:
                here = (np.nan_to_num(steps) == step) & np.isfinite(means.interval).all(axis=1)
                bars = [[(x, low), (x, high)]
                        for x, (low, high) in zip(means.x[here], means.interval[here])]
                ax.add_collection(LineCollection(bars, colors=means.look.colour, linewidths=0.6,
                                                 transform=moved), autolim=False)
            for hollow in np.unique(doubtful[steps == step]):
                here = (steps == step) & (doubtful == hollow)
                ax.plot(means.x[here], means.y[here], linestyle="", color=means.look.colour,
                        marker=means.look.marker, markersize=size, zorder=3, transform=moved,
                        markerfacecolor="white" if hollow else means.look.colour)
                hollowed |= hollow
    return [Line2D([], [], linestyle="", color=GREY, marker="o", markersize=2.8,
                   markerfacecolor="white", label="doubtful interval")] if hollowed else []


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
