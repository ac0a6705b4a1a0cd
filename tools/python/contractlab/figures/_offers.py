"""The figure of what a seller offered in one trajectory."""
from typing import TYPE_CHECKING, Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from .._arrays import Reals
from .._errors import ResultError
from ..results._series import Market, Series
from ._axes import finite, keep_linear, time_axis
from ._legend import legend
from ._mathematics import without_tex
from ._style import full_name
from ._time import change_times, mark_changes
from ._view import View, shared_horizon, views
from ._words import at_horizon

if TYPE_CHECKING:
    import pandas

_MOST_LARGE_MARKS = 400


def has_offers(view: View) -> bool:
    """Results from before format version 3 have none."""
    return view.series.offered is not None and bool(np.isfinite(view.series.offered).any())


def prices_by_features(view: View) -> bool:
    """Then a stored price is that of just one buyer."""
    return bool(view.truth.dimension and np.isnan(view.series.learned_menu).all())


def _stored_offers(view: View, row: int) -> tuple[Reals, Reals]:
    if not has_offers(view):
        raise ResultError(f"{view.series.name}: the result has none of its offers; give a `trace`")
    offered = np.asarray(view.series.offered)[row]
    return np.repeat(view.series.time[row], offered.shape[1]).astype(float), offered.ravel()


def _traced_offers(trace: "pandas.DataFrame", is_log: bool) -> tuple[Reals, Reals]:
    """A long batch has marks all along it."""
    ends = np.asarray(trace["t"])
    marks = np.geomspace(1, ends[-1], 200) if is_log else np.linspace(1, ends[-1], 200)
    times = np.union1d(ends, marks.round())
    menus = [trace["contracts"].iloc[row] for row in np.searchsorted(ends, times)]
    return np.repeat(times, list(map(len, menus))), np.concatenate([[], *menus])


def _stored_best_menus(truth: Market, horizon: int) -> dict[float, Reals]:
    """By the time until which each is best."""
    if truth.horizon not in (None, horizon):
        return {}
    if truth.period_start is None or truth.period_menu is None:
        return {horizon: truth.best_menu}
    return dict(zip(horizon * np.append(truth.period_start[1:], 1), truth.period_menu))


@without_tex
def offers_time(ax: Axes, series: Series, horizon: float | None = None, *,
                trace: "pandas.DataFrame | None" = None, **appearance: Any) -> None:
    """The contracts on offer against time, beside the best menu.

    It shows trajectory 0 at the checkpoints, or every row of a table from `contractlab.trace`.
    """
    view = views(series, **appearance)[0]
    truth = view.truth
    if trace is None:
        end, number = shared_horizon([view], horizon), 0
        best, changes = _stored_best_menus(truth, end), change_times(view, end)
        times, contracts = _stored_offers(view, view.series.row(end))
    else:
        end, number = int(trace["t"].iloc[-1]), trace.attrs.get("trajectory", 0)
        best = trace.attrs.get("best_menus") or _stored_best_menus(truth, end)
        changes = np.array(list(best)[:-1], float)
        times, contracts = _traced_offers(trace, not changes.size)

    dashes = {"color": "black", "linewidth": 0.7, "linestyle": (0, (4, 2))}
    for start, (until, menu) in zip([1, *best], best.items()):
        for contract in view.in_units(finite([menu])):
            if changes.size:
                ax.hlines(contract, start, until, **dashes)
            else:
                ax.axhline(contract, **dashes)
    dots = {"color": view.colour, "linestyle": "", "marker": "o", "markeredgewidth": 0}
    is_dense = contracts.size > _MOST_LARGE_MARKS
    ax.plot(times, view.in_units(contracts), markersize=1.2 if is_dense else 2.6,
            alpha=0.5 if is_dense else 0.9, rasterized=is_dense, **dots)

    low, high = truth.units or (0, 1)
    ax.set(ylim=(low - 0.02 * (high - low), high + 0.02 * (high - low)),
           ylabel=("Price" if view.is_posted else "Contract") + ", in money" * bool(truth.money))
    ax.set_xlabel(f"Time $t$, with {at_horizon(end)}")
    if not changes.size:
        time_axis(ax, [[1, end]], ax.get_xlabel())
    has_gaps = trace is None and not np.isfinite(contracts[::truth.offers]).all()
    keep_linear(ax, view.appearance)
    aim = ("best single price" if truth.dimension else
           "best price" if view.is_posted and truth.offers == 1 else "best menu")
    offer = "one buyer's price" if prices_by_features(view) else "on offer"
    entries = [Line2D([], [], label=offer, **dots),
               *[Line2D([], [], label=aim, **dashes)] * bool(best), *mark_changes(ax, changes)]
    legend(ax, [view], entries, [full_name(view), f"trajectory {number}",
                                 "blank where no one menu stood" * has_gaps])
