"""Figures of the trajectories of one horizon."""
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import Patch
from numpy.typing import NDArray

from .._arrays import Counts, Reals
from ..results._series import Market, Series
from ._axes import scale_regret, show_message, time_axis
from ._changes import change_times, mark_shared_changes
from ._comparison import Comparison, Legend, without_regret
from ._marks import MOST_SHADED, Means, draw_means, shade_range, spread_note
from ._mathematics import without_tex
from ._style import GREY, Styles
from ._view import View, regret_label, shared_horizon, views
from ._words import BUILT_IN_MEASURES, at_horizon, measure_label

_MOST_STEPS = 2000  # of a distribution function; more would only swell the PDF
_MARKERS = 8  # along a curve
_LEAST_OPTIMUM = 1e-9  # as for the measure share_of_best


def _with_equal_runs(shown: Sequence[View], horizon: int) -> list[View]:
    regrets = {view: view.series.final_regret[view.series.row(horizon)] for view in shown}
    return [view for view, runs in regrets.items() if runs.size > 1 and not np.ptp(runs)]


def _note_equal_runs(words: Legend, shown: Sequence[View], horizon: int) -> None:
    """Where there is no spread to draw, it would otherwise seem to be missing."""
    agreeing = _with_equal_runs(shown, horizon)
    if len(agreeing) == len(shown):
        words.remarks.append("all runs agree")
    elif shown[0].appearance.notes:
        words.details = dict.fromkeys(agreeing, "runs agree")


class _Curve(NamedTuple):
    """By checkpoint."""
    mean: Reals
    band: Reals
    spread: Reals | None = None
    doubtful: NDArray[np.bool_] | None = None


def _along_a_run(shown: Sequence[View], end: int, curves: dict[View, _Curve], label: str,
                 lack: str, log: bool | None = None, *, is_regret: bool = False) -> Comparison:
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
            if label != BUILT_IN_MEASURES["share_of_best"]:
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
        words = Legend(draw_means(ax, marked) + mark_shared_changes(ax, here, end))
        if is_regret and ax.get_yscale() == "log" and not shown[0].appearance.is_linear("y"):
            low, high = ax.get_ylim()  # a clairvoyant begins with mere rounding errors
            ax.set_ylim(max(low, min(1e-3 * shown[0].unit, 1e-3 * high)), high)
        if banded:
            words.notes.append(Patch(facecolor=GREY, alpha=0.4, linewidth=0,
                                     label="mean's 95% band"))
        words.notes += [spread_note(spread)] if spread else []
        if is_regret:
            _note_equal_runs(words, list(curves), end)
        return words

    return Comparison(styles, plot, {view: lack for view in shown if view not in curves})


def _regret_curve(view: View, end: int) -> _Curve:
    one, row = view.series, view.series.row(end)
    return _Curve(view.unit * one.mean[row], view.unit * one.band[row],
                  view.unit * one.quantiles[row][:, [0, -1]],
                  np.append(one.is_doubtful[row, :-1], view.doubtful[view.row(end)]))


def time_comparison(shown: Sequence[View], horizon: float | None = None, log: bool | None = None
                    ) -> Comparison:
    omitted, end = without_regret(shown), shared_horizon(shown, horizon)
    curves = {view: _regret_curve(view, end) for view in shown if view not in omitted}
    return _along_a_run(shown, end, curves, regret_label("Mean regret $R(t)$", shown), "no regret",
                        log, is_regret=True)


@without_tex
def regret_time(ax: Axes, series: Series | Iterable[Series], horizon: float | None = None, *,
                log: bool | None = None, **appearance: Any) -> None:
    """Mean regret along a run, its simultaneous band, and the spread of the trajectories.

    `log` makes both axes logarithmic, which they are by default unless the market changes.
    """
    time_comparison(views(series, **appearance), horizon, log).draw(ax)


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


def share_comparison(shown: Sequence[View], horizon: float | None = None) -> Comparison:
    end, curves = shared_horizon(shown, horizon), {}
    for view in shown:
        one, row = view.series, view.series.row(end)
        best = _best_so_far(view.truth, one.time[row])
        if best is not None and np.all(best > _LEAST_OPTIMUM * one.time[row]):
            # The cost of offers is part of regret, but no loss of revenue.
            whole = best + one.parts[row, :, one.part.index("offer_cost")]
            curves[view] = _Curve((whole - one.mean[row]) / best,
                                  (whole[:, None] - one.band[row, :, ::-1]) / best[:, None])
    return _along_a_run(shown, end, curves, BUILT_IN_MEASURES["share_of_best"],
                        "no best revenue along the run")


@without_tex
def share_time(ax: Axes, series: Series | Iterable[Series], horizon: float | None = None,
               **appearance: Any) -> None:
    """The mean revenue so far as a share of the best, along a run."""
    share_comparison(views(series, **appearance), horizon).draw(ax)


def recorded_comparison(shown: Sequence[View], name: str, horizon: float | None = None
                        ) -> Comparison:
    end = shared_horizon(shown, horizon)
    curves = {view: _Curve(curve[:, 0], curve[:, 1:]) for view in shown
              if (curve := view.series.along.get(end, {}).get(name)) is not None}
    return _along_a_run(shown, end, curves, measure_label(name), "no such measure along the run")


@without_tex
def measure_time(ax: Axes, series: Series | Iterable[Series], name: str,
                 horizon: float | None = None, **appearance: Any) -> None:
    """The mean of what a policy has last given to `shop.record` under a name, along a run."""
    recorded_comparison(views(series, **appearance), name, horizon).draw(ax)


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
                    **styles.looks[view].line)
            # A sure regret is one upright line, along which the markers of several can spread.
            height = share if np.ptp(regrets) else (1 + place) / (1 + len(here))
            ax.plot(mean, height, markersize=4, zorder=3,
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
