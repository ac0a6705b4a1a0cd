"""The figure of what regret is made of."""
import math
from itertools import cycle
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.ticker import MultipleLocator, PercentFormatter

from .._arrays import Counts, Reals
from ..results._series import Series
from ._axes import show_message, time_axis
from ._legend import legend
from ._mathematics import without_tex
from ._style import full_name
from ._view import views

_MOST_PARTED = 30  # columns that are wide enough for a gap between them
# They differ in lightness, so that a grey print tells them apart.
_COLOURS = ("#332288", "#DDCC77", "#88CCEE", "#CC6677", "#117733", "#BBBBBB")


def _edges(horizons: Counts) -> Reals:
    """Each horizon is a run of its own, and gets a column that reaches halfway to the next."""
    logs = np.log(horizons)
    steps = np.diff(logs) if logs.size > 1 else np.ones(1)
    edges: Reals = np.exp([logs[0] - steps[0] / 2, *(logs[1:] + logs[:-1]) / 2,
                           logs[-1] + steps[-1] / 2])
    return edges


@without_tex
def regret_parts(ax: Axes, series: Series, **appearance: Any) -> None:
    """Each part's share of one series' mean final regret, against the horizon.

    A share is of the sum of the parts' sizes. A negative part is a gain, and hangs below zero.
    """
    view, = views(series, **appearance)
    known = view.series.parts[view.rows, -1]
    parts = np.nan_to_num(known)
    sizes = np.abs(parts).sum(axis=1, keepdims=True)
    shares = np.divide(parts, sizes, out=np.zeros_like(parts), where=sizes > 0)
    slopes = view.fits.part_slope if view.fits and view.appearance.fit else np.full(
        parts.shape[1], np.nan)
    edges = _edges(view.horizon)
    time_axis(ax, [view.horizon])
    above, below = np.zeros((2, len(shares)))
    entries: list[Artist] = []
    absent = []
    names = [name.replace("_", " ") for name in view.series.part]
    for name, colour, share, slope, is_unknown in zip(names, cycle(_COLOURS), shares.T, slopes,
                                                      np.isnan(known).all(axis=0)):
        if not share.any():
            absent.append(f"{name}: {'unknown' if is_unknown else 'none'}")
            continue
        base = np.where(share < 0, below, above)
        entries.append(ax.stairs(base + share, edges, baseline=base, fill=True, color=colour,
                                 linewidth=0, label=name + f": {slope:.2f}" * math.isfinite(slope)))
        above, below = above + share.clip(min=0), below + share.clip(max=0)
    gains = below.min() < -0.005  # any less would not show
    ax.set(xlim=edges[[0, -1]] * ([1 / 3, 3] if len(shares) == 1 else 1),
           ylim=(below.min() - 0.02, above.max()) if gains else (0, 1),
           ylabel="Share of mean regret" + "\n(gains below zero)" * bool(gains))
    ax.yaxis.set_major_locator(MultipleLocator(0.5 if below.min() < -0.5 else 0.25))
    ax.yaxis.set_major_formatter(PercentFormatter(1))
    if gains:
        ax.axhline(0, color="black", linewidth=0.6)
    if view.horizon.size <= _MOST_PARTED:
        ax.vlines(edges[1:-1], *ax.get_ylim(), color="white", linewidth=0.5)
    if not sizes.any():
        show_message(ax, "There is no regret")
    legend(ax, [view], entries, [full_name(view), *absent,
                                 "parts and their slopes" * bool(np.isfinite(slopes).any())])
