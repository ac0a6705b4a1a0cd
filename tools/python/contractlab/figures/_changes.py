"""The times at which a market changes, in the figures over time."""
from collections.abc import Sequence

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from .._arrays import Reals
from ._axes import finite
from ._legend import remark
from ._view import View

_MOST_MARKED = 100  # more would only shade the plot


def change_times(view: View, horizon: float) -> Reals:
    """Those of instance 0."""
    times = view.series.change_time
    return finite([] if times is None else [times[view.series.row(horizon)]])


def mark_changes(ax: Axes, times: Reals) -> list[Artist]:
    """Returns the legend's entry."""
    if times.size > _MOST_MARKED:
        return [remark(f"{times.size:,} changes, not marked")]
    look = {"color": "0.7", "linewidth": 0.5}
    for time in times:
        ax.axvline(time, zorder=0, **look)
    return [Line2D([], [], linestyle="", marker="|", markersize=7, markeredgecolor=look["color"],
                   markeredgewidth=0.8, label="market changes")] * bool(times.size)


def mark_shared_changes(ax: Axes, shown: Sequence[View], horizon: float) -> list[Artist]:
    """For curves that are means over the instances."""
    times = [change_times(view, horizon) for view in shown]
    if not any(each.size for each in times):
        return []
    if all(view.series.changes_are_shared and np.array_equal(each, times[0])
           for view, each in zip(shown, times)):
        return mark_changes(ax, times[0])
    return [remark("changes come at various times")]
