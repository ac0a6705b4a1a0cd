"""Figures of the final regrets of single runs and instances."""
from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from .._arrays import Reals
from ..results._series import Market
from ._axes import scale_regret, show_message
from ._comparison import Comparison, Legend, without_regret
from ._marks import MOST_SHADED
from ._mathematics import without_tex
from ._style import Styles
from ._view import OneOrMore, View, regret_label, shared_horizon, views
from ._words import at_horizon, axis_label

_MOST_POINTS = 2000  # more would only swell the PDF


def note_equal_runs(words: Legend, shown: Sequence[View], horizon: int) -> None:
    """Where there is no spread to draw, it would otherwise seem to be missing."""
    regrets = {view: view.series.final_regret[view.series.row(horizon)] for view in shown}
    agreeing = [view for view, runs in regrets.items() if runs.size > 1 and not np.ptp(runs)]
    if len(agreeing) == len(shown):
        words.remarks.append("all runs agree")
    elif shown[0].appearance.notes:
        words.details = dict.fromkeys(agreeing, "runs agree")


@without_tex
def regret_distribution(ax: Axes, series: OneOrMore, horizon: float | None = None,
                        **appearance: Any) -> None:
    """The distribution function of final regret, with a marker at its mean."""
    shown = views(series, **appearance)
    styles, omitted, end = Styles(shown), without_regret(shown), shared_horizon(shown, horizon)
    drawn = [view for view in shown if view not in omitted]

    def plot(ax: Axes, here: Sequence[View]) -> Legend:
        steps = {}
        for view in drawn:
            regrets = view.unit * np.sort(view.series.final_regret[view.series.row(end)])
            ranks = np.unique(np.linspace(0, regrets.size - 1, _MOST_POINTS).round().astype(int))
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
        note_equal_runs(words, drawn, end)
        return words

    Comparison(styles, plot, omitted).draw(ax)


def instance_values(market: Market) -> dict[str, Reals]:
    """What tells its instances apart. Where only weights are drawn, their sharpness stands in."""
    values = {key.removeprefix("market."): drawn for key, drawn in market.drawn.items()}
    if market.drawn_weight and market.instance_f_max is not None:
        values["f_max"] = market.instance_f_max
    return values


@without_tex
def regret_drawn(ax: Axes, series: OneOrMore, key: str | None = None,
                 horizon: float | None = None, **appearance: Any) -> None:
    """Each instance's final regret against a value that it drew, by default the first."""
    shown = views(series, **appearance)
    styles, omitted, end = Styles(shown), without_regret(shown), shared_horizon(shown, horizon)
    first = next(iter(instance_values(shown[0].series.market)), "")
    name = key.removeprefix("market.") if key else first
    points = {}
    for view in shown:
        one, values = view.series, instance_values(view.series.market)
        if one.instance_regret is None or name not in values:
            raise ValueError(f"{one.name} draws {list(values) or 'nothing'}, not {name!r}")
        if one.market.horizon not in (None, end):
            omitted[view] = "no stored draws at this horizon"
        if view not in omitted:
            points[view] = values[name], view.unit * one.instance_regret[one.row(end)]

    def plot(ax: Axes, here: Sequence[View]) -> Legend:
        if not points:
            show_message(ax, f"The result has no draws at {at_horizon(end)}")
            return Legend()
        scale_regret(ax, [x for x, _ in points.values()], axis="x")
        scale_regret(ax, [y for _, y in points.values()])
        count = sum(points[view][0].size for view in here)
        for view in here:
            ax.plot(*points[view], **styles.looks[view].marked_line | {"linestyle": ""},
                    markersize=2.6 if count < 140 else 1.8, markeredgewidth=0,
                    alpha=0.85 if count < 500 else 0.5, rasterized=count > _MOST_POINTS)
        ax.set(xlabel=axis_label(name, shown[0].is_posted),
               ylabel=regret_label(f"Regret at {at_horizon(end)}", shown))
        return Legend(remarks=["a point is an instance"], joined=False)

    Comparison(styles, plot, omitted, panel_series=MOST_SHADED).draw(ax)
