"""Figures of means against the horizon."""
import math
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from .._arrays import Reals
from .._errors import ResultError
from ..results._series import Exponent
from ._axes import finite, show_message, scale_regret, time_axis
from ._comparison import Comparison, Legend, without_regret
from ._legend import remark
from ._marks import (MOST_SHADED, Means, draw_means, draw_rows, mark_slope, shade_range, slope_note,
                     spread_note)
from ._mathematics import without_tex
from ._style import GREY, Styles
from ._view import OneOrMore, View, regret_label, theories, views
from ._words import at_horizon, measure_label

_BOUND = {"linewidth": 0.5, "marker": "_"}
_DOUBTS = {"†": "doubtful fit", "*": "range too short"}


def _fit(view: View) -> Exponent | None:
    fits = view.fits
    return fits.exponent if fits and math.isfinite(fits.exponent.value) else None


def _slope_text(fit: Exponent, digits: int) -> str:
    margin = (fit.high - fit.low) / 2
    return (f"{fit.value:.{digits}f}" + (f" ± {margin:.{digits}f}" if math.isfinite(margin) else "")
            + "†" * fit.doubtful + "*" * bool(fit.note))


def _bound(view: View, wanted: bool | None) -> Reals:
    """No seller can lose more than T, so by default a bound is drawn only where it is less."""
    bound = view.series.bound[view.rows]
    return np.where(bound <= view.horizon if wanted is None else wanted, view.unit * bound, np.nan)


def _draw_theories(ax: Axes, shown: Sequence[View]) -> list[Artist]:
    """Clear of all that is drawn so far."""
    outlines = [line.get_xydata() for line in ax.lines if line.get_transform() == ax.transData]
    outlines += [np.column_stack([view.horizon, np.where(ends > 0, ends, view.mean)])
                 for view in shown if view.series.is_family and len(shown) <= MOST_SHADED
                 for ends in view.spread.T]
    curves = [np.log(kept) for points in outlines if (kept := points[points[:, 1] > 0]).size]
    if ax.get_yscale() == "linear" or not any(len(curve) > 1 for curve in curves):
        return []
    slopes = theories(shown)
    for place, exponent in enumerate(slopes):
        mark_slope(ax, exponent, curves, place, len(slopes))
    return [slope_note()] if slopes else []


def _describe_fits(fits: dict[View, Exponent]) -> Legend:
    sharp = any(fit.high - fit.low < 0.02 for fit in fits.values())
    words = Legend(details={view: _slope_text(fit, 3 if sharp else 2)
                            for view, fit in fits.items()})
    if fits:
        margins = any(math.isfinite(fit.low) for fit in fits.values())
        words.remarks.append("fitted slopes" + " ± 95% margin" * margins)
    words.keys += [remark(f"{sign} {doubt}") for sign, doubt in _DOUBTS.items()
                   if any(sign in text for text in words.details.values())]
    return words


def _at_only_horizon(styles: Styles, means: Mapping[View, Means], subject: str,
                     left_out: dict[View, str], *, money: bool) -> Comparison | None:
    """If there is just one, a line against the horizon would be a point, so each gets a row."""
    horizon, *others = {int(each) for view in means for each in view.horizon}
    label = f"{subject} at {at_horizon(horizon)}"
    label = regret_label(label, styles.views) if money else label
    return None if others else Comparison(
        styles, lambda ax, _: Legend(draw_rows(ax, styles, means, label)), left_out, has_rows=True)


@without_tex
def regret_horizon(ax: Axes, series: OneOrMore, *, bound: bool | None = None,
                   **appearance: Any) -> None:
    """Mean final regret against the horizon, or with one horizon, a row for each series.

    The theorem's bound is drawn where it is under T; `bound` draws all of it, or none.
    """
    shown = views(series, **appearance)
    styles, omitted, wanted = Styles(shown), without_regret(shown), shown[0].appearance
    drawn = [view for view in shown if view not in omitted]
    means = {view: Means(styles.looks[view], view.horizon, view.mean, view.interval, view.doubtful)
             for view in drawn}
    if not bound and (rows := _at_only_horizon(styles, means, "Mean regret", omitted, money=True)):
        return rows.draw(ax)
    bounds = finite(_bound(view, bound) for view in drawn)

    def plot(ax: Axes, here: Sequence[View]) -> Legend:
        fits = {view: fit for view in here if wanted.fit and (fit := _fit(view))}
        words = _describe_fits({} if styles.crowded else fits)
        time_axis(ax, [view.horizon for view in drawn])
        scale_regret(ax, [*(view.mean for view in drawn), bounds], linear_decades=0)
        ax.set_ylabel(regret_label("Mean regret $R(T)$", shown))
        spread = [view for view in here if view.series.is_family and len(here) <= MOST_SHADED]
        for view in here:
            look = styles.looks[view]
            ax.plot(view.horizon, view.mean, **look.line)
            if fit := fits.get(view):
                along = np.geomspace(view.horizon[0], view.horizon[-1], 50 if wanted.linear else 2)
                ax.plot(along, view.unit * math.exp(fit.intercept) * along ** fit.value,
                        color=look.colour, linewidth=0.5, alpha=0.6)
            if view in spread:
                shade_range(ax, view.horizon, view.spread, look, 0.15)
            if np.isfinite(values := _bound(view, bound)).any():
                ax.plot(view.horizon, values, **look.line, **_BOUND)
        if wanted.fit and not wanted.linear:
            words.keys += _draw_theories(ax, here)
            words.remarks += [f"theory {exponent:.3f} for {styles.naming(alike)}"
                              for exponent, alike in theories(drawn).items()
                              if len(alike) < len(drawn)]
        words.keys += draw_means(ax, [means[view] for view in here])
        if bounds.size:
            words.keys.append(Line2D([], [], color=GREY, **_BOUND, label="theorem's bound"))
        elif bound is None and finite(_bound(view, True) for view in drawn).size:
            words.remarks.append("bound > T, omitted")
        words.notes += [spread_note(spread)] if spread else []
        return words

    Comparison(styles, plot, omitted).draw(ax)


def _draw_curves(ax: Axes, means: Mapping[View, Means], here: Sequence[View]) -> Legend:
    """Of the series here, on a scale that suits all."""
    scale_regret(ax, [each.y for each in means.values()])
    for view in here:
        ax.plot(view.horizon, means[view].y, **means[view].look.line)
    return Legend(draw_means(ax, [means[view] for view in here]))


def _divisor(view: View) -> tuple[float, str] | None:
    if math.isfinite(view.series.exponent.theory):
        return view.series.exponent.theory, "from theory"
    return (fit.value, "fitted") if (fit := _fit(view)) else None


@without_tex
def regret_scaled(ax: Axes, series: OneOrMore, **appearance: Any) -> None:
    """Mean final regret over T to the theory exponent, or to the fitted one where there is none."""
    styles = Styles(shown := views(series, **appearance))
    divisors = {view: divisor for view in shown
                if view.horizon.size > 1 and view.mean.any() and (divisor := _divisor(view))}
    scaled = {}
    for view, (exponent, _) in divisors.items():
        power = view.horizon.astype(float) ** exponent
        scaled[view] = Means(styles.looks[view], view.horizon, view.mean / power,
                             view.interval / power[:, None], view.doubtful)

    def plot(ax: Axes, here: Sequence[View]) -> Legend:
        time_axis(ax, [view.horizon for view in scaled or shown])
        ax.set_ylabel(regret_label(r"Scaled regret $R(T)\,/\,T^{\,p}$", shown))
        if not here:
            show_message(ax, "No series has an exponent to divide by")
            return Legend()
        words = _draw_curves(ax, scaled, here)
        if len(set(divisors.values())) == 1:
            exponent, source = divisors[here[0]]
            ax.set_ylabel(ax.get_ylabel().replace(r"\,p", rf"\,{exponent:.3f}"))
            words.remarks.append(f"the exponent is {source}")
            return words
        words.details = {view: f"p = {exponent:.3f}" + "*" * (source == "fitted")
                         for view, (exponent, source) in divisors.items()}
        if styles.crowded:
            words.remarks.append("each series has its own p")
        elif any("*" in text for text in words.details.values()):
            words.keys.append(remark("* fitted"))
        return words

    Comparison(styles, plot, {view: "no exponent" for view in shown if view not in scaled}).draw(ax)


def measure_names(shown: Iterable[View]) -> list[str]:
    return list(dict.fromkeys(name for view in shown for name, measure in
                              view.series.measures.items() if measure.count[view.rows].any()))


@without_tex
def measure_horizon(ax: Axes, series: OneOrMore, name: str, **appearance: Any) -> None:
    """The mean of a measure, such as "share_of_best" or a policy's own, against the horizon."""
    styles = Styles(shown := views(series, **appearance))
    left_out = {view: "no such measure" for view in shown if name not in measure_names([view])}
    if len(left_out) == len(shown):
        raise ResultError(f"no series has the measure {name!r}; they have "
                          f"{', '.join(measure_names(shown)) or 'none'}")
    label, is_regret, means = measure_label(name), name == "simple_regret", {}
    for view in (view for view in shown if view not in left_out):
        measure, unit, rows = view.series.measures[name], view.unit if is_regret else 1, view.rows
        means[view] = Means(styles.looks[view], view.horizon, unit * measure.mean[rows],
                            interval=unit * np.column_stack([measure.low, measure.high])[rows],
                            doubtful=measure.doubtful[rows])

    def plot(ax: Axes, here: Sequence[View]) -> Legend:
        ax.set_ylabel(regret_label(label, shown) if is_regret else label)
        time_axis(ax, [view.horizon for view in means])
        return Legend(_draw_curves(ax, means, here).keys, remarks=["means, with 95% intervals"])

    (_at_only_horizon(styles, means, label, left_out, money=is_regret)
     or Comparison(styles, plot, left_out)).draw(ax)
