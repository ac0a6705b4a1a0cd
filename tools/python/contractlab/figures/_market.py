"""The figure of a market, and of what a seller learned about it."""
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.ticker import MaxNLocator

from .._arrays import Reals
from ..results._series import Market, Series
from ._axes import finite, show_message
from ._legend import legend
from ._mathematics import without_tex
from ._style import full_name
from ._view import View, shared_horizon, views
from ._words import at_horizon, listing

_MENU_ROW = 0.11  # of the density's height
_LEAST_ATOM = 0.005
_MOST_MARKED = 40
_MOST_VECTOR_ATOMS = 2000  # more would only swell the PDF


def market_axis(view: View, subject: str) -> str:
    """Its label, which says which of a family's or a changing market's types are drawn."""
    truth = view.truth
    units = ", in money" if truth.money else ", in the data's units" if truth.units else ""
    which = listing("instance 0" * view.series.is_family,
                    "last period" * (truth.period_start is not None))
    return subject + units + (which and f" ({which})")


def _density_height(truth: Market) -> float:
    """An unbounded density is cut off near the ends, where it soars."""
    inside = (truth.type >= 0.02) & (truth.type <= 0.98)
    return float(finite([truth.density if np.isfinite(truth.f_max) else truth.density[inside],
                         1]).max())


def _percent(share: float) -> str:
    """Never rounded to none or to all."""
    return "under 1%" if share < 0.01 else "over 99%" if 0.99 < share < 1 else f"{share:.0%}"


def _how_often(series: Series, row: int) -> str:
    """In a family the runs are those of instance 0, which often has just one."""
    instances = 1 if series.instance_regret is None else series.instance_regret.shape[1]
    if series.final_regret.shape[1] == instances:
        return "learned in its one run"
    return f"learned in {_percent(series.learned_share[row])} of runs"


def _atoms(truth: Market) -> tuple[Reals, Reals]:
    """Their types and shares. Beside a density, those too small to see are left out."""
    if truth.atom is None or truth.atom_share is None:
        return np.empty(0), np.empty(0)
    seen = truth.atom_share >= _LEAST_ATOM * truth.density.any()
    return truth.atom[seen], truth.atom_share[seen]


def _draw_atoms(ax: Axes, types: Reals, heights: Reals, label: str) -> Line2D:
    is_few = types.size <= _MOST_MARKED
    ax.vlines(types, 0, heights, color="black", linewidth=0.9 if is_few else 0.4, clip_on=False,
              rasterized=types.size > _MOST_VECTOR_ATOMS)
    marks = {"color": "black", "marker": "D", "markersize": 2.5, "linestyle": ""}
    if is_few:
        ax.plot(types, heights, clip_on=False, **marks)
    return Line2D([], [], label=label, **marks | ({} if is_few else {"marker": "|",
                                                                     "markersize": 6}))


def _draw_menu(ax: Axes, view: View, menu: Reals, regions: Reals, level: float,
               colour: str) -> None:
    """Each contract is a marker, over a bracket of the types that accept it."""
    for low, high in view.in_units(regions[regions[:, 1] > regions[:, 0]]):
        ax.plot([low, high], [level, level], color=colour, linewidth=0.7, marker="|", markersize=6,
                markeredgewidth=0.7, clip_on=False)
    ax.plot(view.in_units(menu), np.full(menu.size, level), color=colour, linestyle="",
            marker="o", markersize=3.5, markeredgecolor="white", clip_on=False, zorder=3)


@without_tex
def market(ax: Axes, series: Series, horizon: float | None = None, **appearance: Any) -> None:
    """The true density, one run's histogram, and the best and the most often learned menus."""
    view = views(series, **appearance)[0]
    series = view.series
    truth, row, colour = view.truth, series.row(shared_horizon([view], horizon)), view.colour
    if truth.horizon and truth.horizon != series.horizon[row]:
        show_message(ax, f"The result has this market only at {at_horizon(truth.horizon)}")
        return
    low, high = truth.units or (0, 1)
    per_unit = 1 / (high - low)
    atoms, atom_shares = _atoms(truth)
    # With nothing but atoms, heights are shares of the buyers, and not densities.
    has_density = truth.density.any() or not atoms.size
    top = _density_height(truth) * per_unit if has_density else atom_shares.max()
    handles = ax.plot(view.in_units(truth.type), truth.density * per_unit, color="black",
                      linewidth=0.9, label="density") if has_density else []

    if series.cells is not None and series.histogram is not None:
        cells, shares = view.in_units(series.cells[row]), series.histogram[row]
        kept = (cells[:, 1] > cells[:, 0]) & np.isfinite(shares)
        widths = cells[kept, 1] - cells[kept, 0]
        bars = {"facecolor": colour, "alpha": 0.4, "edgecolor": "white",
                "linewidth": 0.4 if widths.size < 64 else 0}
        heights = shares[kept] / (widths if has_density else 1)
        ax.bar(cells[kept, 0], heights, widths, align="edge", **bars)
        handles.append(Patch(label="one run's estimate", **bars))
        top = float(finite([top, heights]).max())
    if atoms.size and has_density:
        handles.append(_draw_atoms(ax, view.in_units(atoms), top * atom_shares,
                                   f"atoms, with {_percent(min(1, atom_shares.sum()))} of buyers"))
    elif atoms.size:
        handles.append(_draw_atoms(ax, view.in_units(atoms), atom_shares, "buyers"))

    levels = [-_MENU_ROW * top, -2 * _MENU_ROW * top]
    _draw_menu(ax, view, truth.best_menu, truth.best_regions, levels[0], "black")
    _draw_menu(ax, view, series.learned_menu[row], series.learned_regions[row], levels[1], colour)
    handles.append(Line2D([], [], color="black", linewidth=0.7, marker="o",
                          label="best " + ("prices" if view.is_posted else "menu")))
    if np.isfinite(series.learned_menu[row]).any():
        handles.append(Line2D([], [], color=colour, linewidth=0.7, marker="o",
                              label=_how_often(series, row)))

    ticks = [tick for tick in MaxNLocator(5, steps=[1, 2, 5, 10]).tick_values(0, top)
             if 0 <= tick <= 1.05 * top]
    ax.set_yticks(levels + ticks, ["best", "learned"] + [f"{tick:g}" for tick in ticks])
    ax.axhline(0, color="black", linewidth=0.4)
    ax.set(xlim=(low, high), ylim=(-2.8 * _MENU_ROW * top, 1.05 * top),
           ylabel="Density" if has_density else "Share of buyers",
           xlabel=market_axis(view, "Valuation" if view.is_posted else "Type"))
    legend(ax, [view], handles, [full_name(view), f"learned from {series.horizon[row]:,} buyers"])
