"""Figures of how final regret grows with the horizon."""
import math
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from .._arrays import Reals
from ..results._series import Exponent, Series
from ._axes import finite, show_message, scale_regret, time_axis
from ._comparison import Comparison, Legend, at_only_horizon, without_regret
from ._legend import remark
from ._marks import (MOST_SHADED, Means, draw_means, mark_slope, shade_range, slope_note,
                     spread_note)
from ._mathematics import without_tex
from ._parts import draw_parts
from ._slope import slope_comparison
from ._style import GREY, Styles
from ._view import View, regret_label, theories, views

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


def horizon_comparison(shown: Sequence[View], bound: bool | None = None) -> Comparison:
    styles, omitted, appearance = Styles(shown), without_regret(shown), shown[0].appearance
    drawn = [view for view in shown if view not in omitted]
    means = {view: Means(styles.looks[view], view.horizon, view.mean, view.interval, view.doubtful)
             for view in drawn}
    if not bound and (rows := at_only_horizon(styles, means, "Mean regret", omitted, money=True)):
        return rows
    bounds = finite(_bound(view, bound) for view in drawn)

    def plot(ax: Axes, here: Sequence[View]) -> Legend:
        fits = {view: fit for view in here if appearance.fit and (fit := _fit(view))}
        words = _describe_fits({} if styles.crowded else fits)
        time_axis(ax, [view.horizon for view in drawn])
        scale_regret(ax, [*(view.mean for view in drawn), bounds], linear_decades=0)
        ax.set_ylabel(regret_label("Mean regret $R(T)$", shown))
        spread = [view for view in here if view.series.is_family and len(here) <= MOST_SHADED]
        for view in here:
            look = styles.looks[view]
            ax.plot(view.horizon, view.mean, **look.line)
            if fit := fits.get(view):
                along = np.geomspace(view.horizon[0], view.horizon[-1],
                                     50 if appearance.linear else 2)
                ax.plot(along, view.unit * math.exp(fit.intercept) * along ** fit.value,
                        color=look.colour, linewidth=0.5, alpha=0.6)
            if view in spread:
                shade_range(ax, view.horizon, view.spread, look, 0.15)
            if np.isfinite(values := _bound(view, bound)).any():
                ax.plot(view.horizon, values, **look.line, **_BOUND)
        if appearance.fit and not appearance.linear:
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

    return Comparison(styles, plot, omitted)


@without_tex
def regret_horizon(ax: Axes, series: Series | Iterable[Series], *, bound: bool | None = None,
                   **appearance: Any) -> None:
    """Mean final regret against the horizon, or with one horizon, a row for each series.

    The theorem's bound is drawn where it is under T; `bound` draws all of it, or none.
    """
    horizon_comparison(views(series, **appearance), bound).draw(ax)


def _divisor(view: View) -> tuple[float, str] | None:
    if math.isfinite(view.series.exponent.theory):
        return view.series.exponent.theory, "from theory"
    return (fit.value, "fitted") if (fit := _fit(view)) else None


def scaled_comparison(shown: Sequence[View]) -> Comparison:
    styles = Styles(shown)
    divisors = {view: divisor for view in shown
                if view.horizon.size > 1 and view.mean.any() and (divisor := _divisor(view))}
    scaled = {}
    for view, (exponent, _) in divisors.items():
        power = view.horizon.astype(float) ** exponent
        scaled[view] = Means(styles.looks[view], view.horizon, view.mean / power,
                             view.interval / power[:, None], view.doubtful)

    def plot(ax: Axes, here: Sequence[View]) -> Legend:
        time_axis(ax, [view.horizon for view in scaled or shown])
        scale_regret(ax, [means.y for means in scaled.values()])
        ax.set_ylabel(regret_label(r"Scaled regret $R(T)\,/\,T^{\,p}$", shown))
        if not here:
            show_message(ax, "No series has an exponent to divide by")
            return Legend()
        for view in here:
            ax.plot(view.horizon, scaled[view].y, **styles.looks[view].line)
        words = Legend(draw_means(ax, [scaled[view] for view in here]))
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

    return Comparison(styles, plot, {view: "no exponent" for view in shown if view not in scaled})


@without_tex
def regret_scaled(ax: Axes, series: Series | Iterable[Series], **appearance: Any) -> None:
    """Mean final regret over T to the theory exponent, or to the fitted one where there is none."""
    scaled_comparison(views(series, **appearance)).draw(ax)


@without_tex
def local_slope(ax: Axes, series: Series | Iterable[Series], **appearance: Any) -> None:
    """The slope of log regret on log horizon over a sliding window, its interval, and theory."""
    slope_comparison(views(series, **appearance)).draw(ax)


@without_tex
def regret_parts(ax: Axes, series: Series, **appearance: Any) -> None:
    """Each part's share of one series' mean final regret, against the horizon.

    A share is of the sum of the parts' sizes. A negative part is a gain, and hangs below zero.
    """
    draw_parts(ax, *views(series, **appearance))
