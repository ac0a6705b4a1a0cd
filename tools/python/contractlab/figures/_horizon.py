"""Figures of the trajectories of one horizon."""
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import Patch

from ..results._series import Series
from ._axes import scale_regret, time_axis
from ._changes import change_times, mark_shared_changes
from ._comparison import Comparison, Legend, without_regret
from ._marks import MOST_SHADED, Means, draw_means, shade_range, spread_note
from ._mathematics import without_tex
from ._style import GREY, Styles
from ._view import View, regret_label, shared_horizon, views
from ._words import at_horizon

_MOST_STEPS = 2000  # of a distribution function; more would only swell the PDF
_MARKERS = 8  # along a curve


def _with_equal_runs(shown: Sequence[View], horizon: int) -> list[View]:
    regrets = {view: view.series.final_regret[view.series.row(horizon)] for view in shown}
    return [view for view, runs in regrets.items() if runs.size > 1 and not np.ptp(runs)]


def _note_equal_runs(words: Legend, shown: Sequence[View], horizon: int) -> None:
    """Where there is no spread to draw, it would otherwise seem to be missing."""
    agreeing = _with_equal_runs(shown, horizon)
    if len(agreeing) == len(shown):
        words.remarks.append("all runs agree")
    else:
        words.details = dict.fromkeys(agreeing, "runs agree")


def time_comparison(shown: Sequence[View], horizon: float | None = None, log: bool | None = None
                    ) -> Comparison:
    styles, omitted, end = Styles(shown), without_regret(shown), shared_horizon(shown, horizon)
    rows = {view: view.series.row(end) for view in shown if view not in omitted}
    is_log = not any(change_times(view, end).size for view in shown) if log is None else log

    def plot(ax: Axes, here: Sequence[View]) -> Legend:
        label = f"Time $t$, with {at_horizon(end)}"
        ax.set(xlabel=label, ylabel=regret_label("Mean regret $R(t)$", shown))
        if is_log:
            time_axis(ax, [view.series.time[row] for view, row in rows.items()], label)
            scale_regret(ax, [view.unit * view.series.mean[row] for view, row in rows.items()])
        spread = len(here) <= MOST_SHADED
        marked, banded = [], []
        for place, view in enumerate(here):
            one, row, look = view.series, rows[view], styles.looks[view]
            time, mean, band, quantiles = (
                np.insert(values, 0, 0, axis=0)[int(is_log):]  # all regret starts at zero
                for values in (one.time[row], view.unit * one.mean[row], view.unit * one.band[row],
                               view.unit * one.quantiles[row]))
            if np.any(band[:, 1] > band[:, 0]):
                banded.append(view)
                if spread:
                    shade_range(ax, time, quantiles[:, [0, -1]], look, 0.15)
                shade_range(ax, time, band, look, 0.4)
            ax.plot(time, mean, linewidth=0.9, **look.line)
            # Each series marks other checkpoints, and all mark the last.
            last = one.time.shape[1] - 1
            stride = max(last // (_MARKERS // (1 + styles.crowded)), 1)
            at = np.unique([*range(last - place * stride // len(here), -1, -stride)[1:], last]
                           if is_log else [last])
            doubtful = np.append(one.is_doubtful[row, :-1], view.doubtful[view.row(end)])
            marked.append(Means(look, one.time[row, at], view.unit * one.mean[row, at],
                                doubtful=doubtful[at]))
        words = Legend(draw_means(ax, marked))
        words.notes += mark_shared_changes(ax, here, end)
        if banded:
            words.notes.append(Patch(facecolor=GREY, alpha=0.55, linewidth=0,
                                     label="mean's 95% band"))
            words.notes += [spread_note(banded)] if spread else []
        _note_equal_runs(words, list(rows), end)
        return words

    return Comparison(styles, plot, omitted)


@without_tex
def regret_time(ax: Axes, series: Series | Iterable[Series], horizon: float | None = None, *,
                log: bool | None = None, **appearance: Any) -> None:
    """Mean regret along a run, its simultaneous band, and the spread of the trajectories.

    `log` makes both axes logarithmic, which they are by default unless the market changes.
    """
    time_comparison(views(series, **appearance), horizon, log).draw(ax)


def distribution_comparison(shown: Sequence[View], horizon: float | None = None) -> Comparison:
    styles, omitted, end = Styles(shown), without_regret(shown), shared_horizon(shown, horizon)
    drawn = [view for view in shown if view not in omitted]

    def plot(ax: Axes, here: Sequence[View]) -> Legend:
        steps = {}
        for view in drawn:
            regrets = view.unit * np.sort(view.series.final_regret[view.series.row(end)])
            ranks = np.unique(np.linspace(0, regrets.size - 1, _MOST_STEPS).round().astype(int))
            mean = view.mean[view.row(end)]
            steps[view] = regrets[ranks], (ranks + 1) / regrets.size, mean, np.mean(regrets <= mean)
        scale_regret(ax, [regrets for regrets, *_ in steps.values()], axis="x")
        for place, view in enumerate(here):
            regrets, shares, mean, share = steps[view]
            ax.step(np.append(regrets[0], regrets), np.append(0, shares), where="post",
                    linewidth=0.9, **styles.looks[view].line)
            # A sure regret is one upright line, along which the markers of several can spread.
            height = share if np.ptp(regrets) else (1 + place) / (1 + len(here))
            ax.plot(mean, height, markersize=4, markeredgecolor="white", zorder=3,
                    **styles.looks[view].marked_line)
        ax.set(xlabel=regret_label(f"Final regret at {at_horizon(end)}", shown),
               ylabel="Share of runs at or below")
        words = Legend(remarks=["markers are means"])
        if not all(view.series.exact for view in drawn):
            words.remarks.append("widened by probing")
        _note_equal_runs(words, drawn, end)
        return words

    return Comparison(styles, plot, omitted)


@without_tex
def regret_distribution(ax: Axes, series: Series | Iterable[Series],
                        horizon: float | None = None, **appearance: Any) -> None:
    """The distribution function of final regret, with a marker at its mean."""
    distribution_comparison(views(series, **appearance), horizon).draw(ax)
