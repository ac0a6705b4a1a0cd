"""The figure of regret against a swept value."""
import math
from collections.abc import Iterable

import numpy as np
from matplotlib.axes import Axes

from ._axes import (LINEAR_DECADES, at_horizon, decades, draw_intervals, legend, scale_if_wide,
                    shared_horizon)
from ._results import Series, Swept
from ._style import listed, literal, look

_MOST_TICKS = 8


def short_key(key: str) -> str:
    return key.removeprefix("market.")


def _swept(series: Series, key: str) -> Swept:
    for value in series.market.swept:
        if short_key(value.key) == short_key(key):
            return value
    raise ValueError(f"the study does not sweep {key!r}")


def _lay_out(ax: Axes, values: list[Swept]) -> dict[str, float]:
    """Sets the x axis, and gives each value's place on it."""
    places = {value.text: value.number for value in values}
    numbers = np.array(list(places.values()))
    if not np.isfinite(numbers).all():
        places = {text: float(i) for i, text in enumerate(places)}
        upright = len(places) <= 3
        ax.set_xticks(list(places.values()), rotation=0 if upright else 90,
                      labels=[literal(text.replace("(", " ("), 16) for text in places])
        ax.set_xlim(-0.5, len(places) - 0.5)
        return places
    if numbers.min() > 0 and decades(numbers) > LINEAR_DECADES:
        ax.set_xscale("log")
    elif len(places) <= _MOST_TICKS and np.diff(np.sort(numbers), prepend=-math.inf).min() >= (
            np.ptp(numbers) / 16):
        ax.set_xticks(numbers, [f"{number:g}" for number in numbers])
    return places


def regret_sweep(ax: Axes, series: Iterable[Series], key: str | None = None,
                 horizon: float | None = None) -> None:
    """Mean final regret against a swept key, by default the first, with 95% intervals."""
    chosen = listed(series)
    if not chosen[0].market.swept:
        raise ValueError("the study has no sweep")
    name = short_key(key or chosen[0].market.swept[0].key)
    horizon = shared_horizon(chosen, horizon)
    places = _lay_out(ax, [_swept(one, name) for one in chosen])

    # A line for each algorithm and each combination of the other swept keys.
    lines: dict[tuple[str, str], list[Series]] = {}
    for one in sorted(chosen, key=lambda one: places[_swept(one, name).text]):
        others = ", ".join(f"{short_key(value.key)}={value.text}" for value in one.market.swept
                           if short_key(value.key) != name)
        lines.setdefault((one.algorithm, others), []).append(one)
    variants = list(dict.fromkeys(others for _, others in lines))

    handles = []
    for (algorithm, others), line in lines.items():
        style = look(line[0], f"{algorithm} ({others})" if others else algorithm,
                     variants.index(others))
        x = [places[_swept(one, name).text] for one in line]
        handles += ax.plot(x, [one.mean[one.row(horizon), -1] for one in line], label=style.label,
                           **style.marked_line)
        draw_intervals(ax, x, np.array([one.interval[one.row(horizon), -1] for one in line]), style)
    scale_if_wide(ax, [line.get_ydata() for line in handles])
    ax.set(xlabel=literal(name), ylabel=f"Mean regret at {at_horizon(horizon)}")
    legend(ax, handles)
