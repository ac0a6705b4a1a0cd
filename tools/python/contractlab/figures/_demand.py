"""The figure of a market with one posted price."""
import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import PercentFormatter

from .._errors import ResultError
from ._axes import finite, show_message
from ._comparison import Comparison, Legend
from ._market import market_axis
from ._mathematics import without_tex
from ._style import GREY, Styles
from ._view import OneOrMore, View, shared_horizon, views
from ._words import at_horizon

_MOST_MARKED = 5  # sellers; more would hide each other near the best price


def has_demand(view: View) -> bool:
    return view.is_posted and view.truth.offers == 1


@without_tex
def demand(ax: Axes, series: OneOrMore, horizon: float | None = None, **appearance: Any) -> None:
    """Demand and margin against one posted price, with the favourites of up to five sellers."""
    shown = views(series, **appearance)
    styles, truth, end = Styles(shown), shown[0].truth, shared_horizon(shown, horizon)
    if not has_demand(shown[0]) or any(view.truth.description != truth.description
                                       for view in shown):
        raise ResultError("demand: needs series of one market with one posted price, from format "
                          "version 4")
    shares, unit = np.asarray(truth.demand), truth.money or 1
    favourites = {view: view.series.learned_menu[view.series.row(end), 0] for view in shown}

    def margin(price: Any) -> Any:
        # From just below, where those who value it exactly still buy.
        return unit * (price - truth.unit_cost) * np.interp(price - 2e-9, truth.type, shares)

    def plot(ax: Axes, here: Sequence[View]) -> Legend:
        if truth.horizon not in (None, end):
            show_message(ax, f"The result has this market only at {at_horizon(truth.horizon or 0)}")
            return Legend()
        prices = shown[0].in_units(truth.type)
        margins = unit * (truth.type - truth.unit_cost) * shares
        informed = unit * truth.optimum if truth.period_optimum is None else (
            unit * truth.period_optimum[-1])
        top = 1.08 * max(margins.max(), informed * bool(truth.dimension), 0) or unit
        earned = "margin" if truth.unit_cost else "revenue"
        keys = [*ax.plot(prices, margins, color="black", label=earned),
                *ax.plot(prices, top * shares, color=GREY, linestyle="--", label="demand"),
                *(ax.axvline(price, color="black", linewidth=0.6, linestyle=":",
                             label="best single price" if truth.dimension else "best price")
                  for price in shown[0].in_units(finite([truth.best_menu])))]
        if truth.dimension:
            keys.append(ax.axhline(informed, color="black", linewidth=0.6, linestyle="-.",
                                   label="best with features"))
        if truth.stock and truth.stock < end:
            keys.append(ax.axhline(top * truth.stock / end, color=GREY, linewidth=0.6,
                                   label="stock per buyer"))
        for view in here:
            ax.plot(view.in_units(favourites[view]), margin(favourites[view]), markersize=4.5,
                    zorder=3, clip_on=False, **styles.looks[view].marked_line)
        lowest = min([0, *(1.1 * margin(favourites[view]) for view in here)])
        ax.set(xlim=prices[[0, -1]], ylim=(lowest, 1.02 * top),
               xlabel=market_axis(shown[0], "Price"),
               ylabel=f"{earned.title()} per buyer" + ", in money" * bool(truth.money))
        right = ax.secondary_yaxis("right", functions=(lambda y: y / top, lambda y: y * top))
        right.set_ylabel("Demand: share who buy")
        right.set_ticks(np.linspace(0, 1, 5))
        right.yaxis.set_major_formatter(PercentFormatter(1))
        return Legend(keys, joined=False, remarks=[
            f"markers are the commonest favourites after {end:,} buyers" * bool(here)])

    left_out = {view: "no favourite" for view, price in favourites.items() if math.isnan(price)}
    if len(shown) - len(left_out) > _MOST_MARKED:
        left_out = dict.fromkeys(shown, "no marker")
    Comparison(styles, plot, left_out, panel_series=_MOST_MARKED).draw(ax)
