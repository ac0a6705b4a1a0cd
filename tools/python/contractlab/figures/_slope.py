"""The figure of how the slope of regret changes with the horizon."""
from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import cycle
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from .._arrays import Reals
from ._axes import finite, include, show_message, time_axis
from ._comparison import Comparison, Legend
from ._marks import MOST_SHADED, Means, draw_means, draw_rows, shade_range
from ._mathematics import without_tex
from ._style import GREY, Styles
from ._view import OneOrMore, View, theories, views

_THEORY_DASHES = ((0.1, 2), (3, 3), (0.1, 2, 0.1, 2, 4, 2), (7, 3))


def _windows(view: View, styles: Styles) -> Means | None:
    """Each window once. Near each end of the range it stops sliding, and its slope only repeats."""
    fits = view.fits
    if not fits or not np.isfinite(fits.local_slope).any():
        return None
    slopes, x = fits.local_slope, view.horizon.astype(float)
    moves = np.flatnonzero(slopes[1:] != slopes[:-1])
    rows = slice(moves[0], moves[-1] + 2) if moves.size else slice(0, 1)
    intervals = fits.local_slope_interval
    return Means(styles.looks[view], x[rows] if moves.size else np.sqrt(x[:1] * x[-1:]),
                 slopes[rows], None if intervals is None else intervals[rows])


def _draw_levels(draw_line: Callable[..., Artist], here: Sequence[View], styles: Styles,
                 drawn: Sequence[View]) -> list[Artist]:
    """A line for each theory exponent, which says whose it is unless all have it."""
    keys = []
    for (exponent, alike), dashes in zip(theories(drawn).items(), cycle(_THEORY_DASHES)):
        whose = f" ({styles.naming(alike)})" * (len(alike) < len(drawn))
        is_wanted = not whose or len(drawn) <= MOST_SHADED or drawn[0].appearance.fit
        if is_wanted and any(view in here for view in alike):
            keys.append(draw_line(exponent, color="black", linestyle=(0, dashes), linewidth=0.8,
                                  dash_capstyle="round", label=f"theory {exponent:.3f}{whose}"))
    return keys


def _near(limits: tuple[float, float], slopes: Reals) -> tuple[float, float]:
    """An interval from three horizons can be so wide that it would flatten all the slopes."""
    return (max(limits[0], min(slopes.min() - 0.4, 0.4)),
            min(limits[1], max(slopes.max() + 0.4, 1.1)))


@without_tex
def local_slope(ax: Axes, series: OneOrMore, **appearance: Any) -> None:
    """The slope of log regret on log horizon over a sliding window, its interval, and theory."""
    styles = Styles(shown := views(series, **appearance))
    windows = {view: means for view in shown if (means := _windows(view, styles))}
    left_out = {view: "no slope" for view in shown if view not in windows}
    slopes = finite(means.y for means in windows.values())

    def plot_rows(ax: Axes, here: Sequence[View]) -> Legend:
        draw_rows(ax, styles, windows, "Slope of regret over all horizons")
        words = Legend(_draw_levels(ax.axvline, here, styles, here))
        ax.set_xlim(_near(ax.get_xlim(), slopes))
        return words

    if len(set(finite(means.x for means in windows.values()))) == 1:
        return Comparison(styles, plot_rows, left_out, has_rows=True).draw(ax)

    def plot(ax: Axes, here: Sequence[View]) -> Legend:
        time_axis(ax, [means.x for means in windows.values()] or [view.horizon for view in shown],
                  "Horizon $T$ at the window's middle")
        ax.set_ylabel("Local slope of regret")
        if not here:
            show_message(ax, "A local slope needs three nearby horizons with positive regret"
                         if all(view.fits for view in shown) else
                         "The file's slopes were fitted over other horizons")
            return Legend()
        include(ax, slopes)
        # The intervals of many would cover each other.
        chosen = [windows[view] if len(here) <= MOST_SHADED
                  else replace(windows[view], interval=None) for view in here]
        banded = all(means.y.size > 1 for means in chosen)
        for means in chosen:
            ax.plot(means.x, means.y, **means.look.line)
            if banded and means.interval is not None:
                shade_range(ax, means.x, means.interval, means.look, 0.15)
        words = Legend(_draw_levels(ax.axhline, here, styles, list(windows)))
        draw_means(ax, [Means(means.look, means.x, means.y) for means in chosen] if banded
                   else chosen)
        ax.set_ylim(_near(ax.get_ylim(), slopes))
        if not finite(means.interval for means in chosen if means.interval is not None).size:
            words.remarks.append("no intervals")
        elif banded:
            words.notes.append(Patch(facecolor=GREY, alpha=0.25, label="95% interval"))
        else:
            words.notes.append(Line2D([], [], linestyle="", color=GREY, marker="|", markersize=7,
                                      markeredgewidth=0.6, label="95% interval"))
        return words

    Comparison(styles, plot, left_out).draw(ax)
