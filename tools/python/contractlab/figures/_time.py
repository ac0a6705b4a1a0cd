"""Figures of means along a run, and the times at which its market changes."""
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from numpy.typing import NDArray

from .._arrays import Counts, Reals
from ..results._series import Market
from ._axes import finite, scale_regret, show_message, time_axis
from ._comparison import Comparison, Legend, without_regret
from ._legend import remark
from ._marks import MOST_SHADED, Means, draw_means, shade_range, spread_note
from ._mathematics import without_tex
from ._runs import note_equal_runs
from ._style import GREY, Styles
from ._view import OneOrMore, View, regret_label, shared_horizon, views
from ._words import BUILT_IN_MEASURES, at_horizon, measure_label

_MOST_MARKED = 100  # changes; more would only shade the plot
_MARKERS = 8  # along a curve
_LEAST_OPTIMUM = 1e-9  # as for the measure share_of_best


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


def _mark_shared_changes(ax: Axes, shown: Sequence[View], horizon: float) -> list[Artist]:
    """For curves that are means over the instances."""
    times = [change_times(view, horizon) for view in shown]
    if not any(each.size for each in times):
        return []
    if all(view.series.changes_are_shared and np.array_equal(each, times[0])
           for view, each in zip(shown, times)):
        return mark_changes(ax, times[0])
    return [remark("changes come at various times")]


class _Curve(NamedTuple):
    """By checkpoint."""
    mean: Reals
    band: Reals
    spread: Reals | None = None
    doubtful: NDArray[np.bool_] | None = None


def _along_a_run(shown: Sequence[View], end: int, curves: dict[View, _Curve], label: str,
                 lack: str, log: bool | None = None, *, is_regret: bool = False,
                 is_share: bool = False) -> Comparison:
    """`lack` is what the series without a curve have."""
    styles = Styles(shown)
    times = {view: view.series.time[view.series.row(end)] for view in curves}
    is_log = not any(change_times(view, end).size for view in shown) if log is None else log

    def plot(ax: Axes, here: Sequence[View]) -> Legend:
        ax.set(xlabel=f"Time $t$, with {at_horizon(end)}", ylabel=label)
        if not any(np.isfinite(curves[view].mean).sum() > 1 for view in here):
            show_message(ax, f"The result has {lack if not here else 'only one checkpoint'}")
            return Legend()
        if is_log:
            time_axis(ax, [times[view][np.isfinite(curve.mean)] for view, curve in curves.items()],
                      ax.get_xlabel())
            if not is_share:
                scale_regret(ax, [curve.mean for curve in curves.values()])
        marked, banded, spread = [], [], []
        for place, view in enumerate(here):
            time, curve, look = times[view], curves[view], styles.looks[view]
            if np.any(curve.band[:, 1] > curve.band[:, 0]):
                banded.append(view)
                if curve.spread is not None and len(here) <= MOST_SHADED:
                    spread.append(view)
                    shade_range(ax, time, curve.spread, look, 0.12)
                shade_range(ax, time, curve.band, look, 0.3 if len(here) <= MOST_SHADED else 0.15)
            start = [0] * (is_regret and not is_log)  # all regret starts at zero
            ax.plot([*start, *time], [*start, *curve.mean], **look.line)
            # Each series marks other checkpoints, and all mark the last.
            last = time.size - 1
            stride = max(last // (_MARKERS // (1 + (len(here) > MOST_SHADED))), 1)
            at = np.unique([*range(last - place * stride // len(here), -1, -stride)[1:], last])
            marked.append(Means(look, time[at], curve.mean[at],
                                doubtful=None if curve.doubtful is None else curve.doubtful[at]))
        words = Legend(draw_means(ax, marked) + _mark_shared_changes(ax, here, end))
        if is_regret and ax.get_yscale() == "log" and not shown[0].appearance.is_linear("y"):
            low, high = ax.get_ylim()  # a clairvoyant begins with mere rounding errors
            ax.set_ylim(max(low, min(1e-3 * shown[0].unit, 1e-3 * high)), high)
        if banded:
            words.notes.append(Patch(facecolor=GREY, alpha=0.4, linewidth=0,
                                     label="mean's 95% band"))
        words.notes += [spread_note(spread)] if spread else []
        if is_regret:
            note_equal_runs(words, list(curves), end)
        return words

    return Comparison(styles, plot, {view: lack for view in shown if view not in curves})


def _regret_curve(view: View, end: int) -> _Curve:
    one, row = view.series, view.series.row(end)
    return _Curve(view.unit * one.mean[row], view.unit * one.band[row],
                  view.unit * one.quantiles[row][:, [0, -1]],
                  np.append(one.is_doubtful[row, :-1], view.doubtful[view.row(end)]))


@without_tex
def regret_time(ax: Axes, series: OneOrMore, horizon: float | None = None, *,
                log: bool | None = None, **appearance: Any) -> None:
    """Mean regret along a run, its simultaneous band, and the spread of the trajectories.

    `log` makes both axes logarithmic, which they are by default unless the market changes.
    """
    shown = views(series, **appearance)
    omitted, end = without_regret(shown), shared_horizon(shown, horizon)
    curves = {view: _regret_curve(view, end) for view in shown if view not in omitted}
    _along_a_run(shown, end, curves, regret_label("Mean regret $R(t)$", shown), "no regret", log,
                 is_regret=True).draw(ax)


def _best_so_far(truth: Market, time: Counts) -> Reals | None:
    """The best revenue, where the result tells it. With a stock, only the whole run has one."""
    if truth.stock or truth.horizon not in (None, time[-1]):
        return None
    if truth.period_start is None or truth.period_optimum is None:
        optima = truth.instance_optimum
        return np.asarray(time * (truth.optimum if optima is None else optima.mean()))
    ends = np.append(truth.period_start, 1) * time[-1]
    sums = np.append(0, np.cumsum(np.diff(ends) * truth.period_optimum))
    return np.interp(time, ends, sums) if truth.instance_optimum is None else None


@without_tex
def share_time(ax: Axes, series: OneOrMore, horizon: float | None = None,
               **appearance: Any) -> None:
    """The mean revenue so far as a share of the best, along a run."""
    shown = views(series, **appearance)
    end, curves = shared_horizon(shown, horizon), {}
    for view in shown:
        one, row = view.series, view.series.row(end)
        best = _best_so_far(view.truth, one.time[row])
        if best is not None and np.all(best > _LEAST_OPTIMUM * one.time[row]):
            # The cost of offers is part of regret, but no loss of revenue.
            whole = best + one.parts[row, :, one.part.index("offer_cost")]
            curves[view] = _Curve((whole - one.mean[row]) / best,
                                  (whole[:, None] - one.band[row, :, ::-1]) / best[:, None])
    _along_a_run(shown, end, curves, BUILT_IN_MEASURES["share_of_best"],
                 "no best revenue along the run", is_share=True).draw(ax)


@without_tex
def measure_time(ax: Axes, series: OneOrMore, name: str, horizon: float | None = None,
                 **appearance: Any) -> None:
    """The mean of what a policy has last given to `shop.record` under a name, along a run."""
    end = shared_horizon(shown := views(series, **appearance), horizon)
    curves = {view: _Curve(curve[:, 0], curve[:, 1:]) for view in shown
              if (curve := view.series.along.get(end, {}).get(name)) is not None}
    _along_a_run(shown, end, curves, measure_label(name), "no such measure along the run").draw(ax)
