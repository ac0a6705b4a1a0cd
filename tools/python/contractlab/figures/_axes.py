"""The scales that the figures share."""
import math
from collections.abc import Iterable
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.ticker import FixedLocator, FuncFormatter, LogLocator, NullFormatter, NullLocator
from numpy.typing import ArrayLike

from .._arrays import Reals
from ._appearance import Appearance
from ._style import GREY
from ._words import literal, scientific

LINEAR_DECADES = 1.5  # past this span, a linear axis would flatten the smallest values
_MINOR_TICK_DECADES = 4  # past this span, minor ticks run together
LABELS = 43  # points beside a lone plot, for its ticks and their label
EMPTY = "empty"  # marks a plot that has nothing to show


def finite(arrays: Iterable[ArrayLike]) -> Reals:
    values: Reals = np.concatenate([[], *(np.ravel(array) for array in arrays)]).astype(float)
    kept: Reals = values[np.isfinite(values)]
    return kept


def decades(values: Reals) -> float:
    """How many powers of ten the values that are not zero span."""
    sizes = np.abs(values[values != 0])
    return math.log10(sizes.max() / sizes.min()) if sizes.size else 0


def cell_of(ax: Axes) -> Any:
    """Its place in the figure's grid, or None. Before matplotlib 3.7, only subplots can say."""
    return ax.get_subplotspec() if hasattr(ax, "get_subplotspec") else None


def room_of(ax: Axes) -> tuple[float, float]:
    """About how wide and high the plot will be, in points, once the figure is laid out."""
    width, height = ax.bbox.size * 72 / ax.figure.dpi
    cell = cell_of(ax)
    if cell and cell.get_topmost_subplotspec() == cell and ax.figure.get_constrained_layout():
        share = len(cell.colspan) / cell.get_gridspec().ncols
        whole = ax.figure.bbox.width * 72 / ax.figure.dpi
        shared = len(ax.get_shared_y_axes().get_siblings(ax)) > 1
        width = (whole - LABELS) * share - 6 if shared and share < 1 else whole * share - LABELS
    return max(float(width), 40), float(height)


def include(ax: Axes, values: Reals, axis: str = "y") -> None:
    ax.update_datalim(np.column_stack([values, values]), updatex=axis == "x", updatey=axis == "y")
    ax.autoscale(axis=axis)


def _has_two_powers(values: Reals) -> bool:
    return bool(np.floor(np.log10(values.max())) > np.ceil(np.log10(values.min())))


def label_between_powers(axis: Axis, values: Reals) -> None:
    """A logarithmic axis cannot be read from one label. Matplotlib sees to those under a decade."""
    if decades(values) > 0.8:
        axis.set_minor_formatter(NullFormatter())
        if not _has_two_powers(values):
            axis.set_major_locator(LogLocator(subs=[1, 3] if decades(values) > 1 else [1, 2, 5]))
            axis.set_major_formatter(FuncFormatter(lambda tick, _: f"${scientific(tick)}$"))


def scale_regret(ax: Axes, arrays: Iterable[ArrayLike], axis: str = "y",
                 linear_decades: float = LINEAR_DECADES) -> None:
    """Logarithmic where the values spread widely, and on both sides of zero if they reach it."""
    values = finite(arrays)
    set_scale, ticks = (ax.set_yscale, ax.yaxis) if axis == "y" else (ax.set_xscale, ax.xaxis)
    if decades(values) > linear_decades and values.min() > 0:
        set_scale("log")
        ticks.set_major_locator(LogLocator(numticks=8 if min(room_of(ax)) > 110 else 5))
        ticks.set_minor_locator(NullLocator() if decades(values) > _MINOR_TICK_DECADES
                                else LogLocator(subs=range(2, 10), numticks=99))
        label_between_powers(ticks, values)
    elif decades(values) > LINEAR_DECADES:
        # Linear out to the smallest tenth of the values, over as much room as a step between ticks.
        first = math.floor(math.log10(np.quantile(np.abs(values[values != 0]), 0.1)))
        reach = [math.log10(max(end, 10.0 ** first)) for end in (-values.min(), values.max())]
        stride = math.ceil((sum(reach) - 2 * first + 1) / (7 if axis == "y" else 4))
        set_scale("symlog", linthresh=10.0 ** first, linscale=stride)
        powers = 10.0 ** np.arange(first, max(reach) + stride, stride)
        ticks.set_major_locator(FixedLocator([*-powers[::-1], 0, *powers]))
        ticks.set_minor_locator(NullLocator())
        (ax.axhline if axis == "y" else ax.axvline)(0, color="0.8", linewidth=0.5, zorder=0)
    elif values.size and not values.any():
        ticks.set_major_locator(FixedLocator([0]))
    include(ax, values, axis)


def _round_ticks(low: float, high: float) -> list[float]:
    """Two or three, for a range that is too narrow for powers of ten alone."""
    for digits in ([1, 3], [1, 2, 5], range(1, 10)):
        ticks = [tick for power in range(int(math.log10(low)) - 1, int(math.log10(high)) + 1)
                 for digit in digits if low < (tick := digit * 10.0 ** power) < high]
        if len(ticks) > 1:
            return ticks[::math.ceil(len(ticks) / 3)]
    return []


def time_axis(ax: Axes, times: Iterable[ArrayLike], label: str = "Horizon $T$") -> None:
    """Logarithmic, with ticks that can be read however narrow the range."""
    values = np.unique(finite(times))
    ax.set_xscale("log")
    ax.set_xlabel(label)
    ax.xaxis.set_minor_formatter(NullFormatter())
    if not values.size:
        return
    include(ax, values, "x")
    if not _has_two_powers(values):
        margin = (values[-1] / values[0]) ** 0.15 if values.size > 1 else 2
        include(ax, np.array([values[0] / margin, values[-1] * margin]), "x")
        ticks = _round_ticks(values[0] / margin, values[-1] * margin) if values.size > 1 else []
        ticks = ticks or list(np.unique(values[[0, -1]]))
        ax.set_xticks(ticks, [f"${scientific(tick)}$" for tick in ticks])
    else:
        stride = math.ceil((decades(values) + 1) / (8 if room_of(ax)[0] > 130 else 4))
        first = math.floor(math.log10(values[-1])) % stride  # so that the last power has a tick
        ax.xaxis.set_major_locator(FixedLocator(10.0 ** np.arange(first, 17, stride)))
    fine = 1 <= decades(values) <= _MINOR_TICK_DECADES
    ax.xaxis.set_minor_locator(LogLocator(subs=range(2, 10) if fine else [1], numticks=99)
                               if decades(values) >= 1 else NullLocator())


def keep_linear(ax: Axes, appearance: Appearance) -> None:
    """Undoes the logarithmic scales that the user does not want."""
    for name, axis, set_scale in ("x", ax.xaxis, ax.set_xscale), ("y", ax.yaxis, ax.set_yscale):
        if appearance.is_linear(name) and axis.get_scale() != "linear":
            set_scale("linear")


def power_of(axis: Axis) -> str:
    """The power of ten that stands beside its ticks, if any."""
    formatter = axis.get_major_formatter()
    formatter.set_locs(axis.get_majorticklocs())
    return str(formatter.get_offset())


def label_with_power(axis: Axis) -> str:
    """The label, with the power of ten that each panel would otherwise repeat."""
    return str(axis.get_label_text()) + ((power := power_of(axis)) and f" ({power})")


def show_message(ax: Axes, message: str) -> None:
    """Stands in for a figure that has nothing to show."""
    ax.text(0.5, 0.5, literal(message, room_of(ax)[0] - 10, "medium"), color=GREY, ha="center",
            va="center", transform=ax.transAxes)
    ax.set_yticks([])
    ax.set_gid(EMPTY)
