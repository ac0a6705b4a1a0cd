"""The figure of a measure against the horizon."""
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from .._errors import ResultError
from ..results._series import Series
from ._axes import scale_regret, time_axis
from ._comparison import Comparison, Legend, at_only_horizon
from ._marks import Means, draw_means
from ._mathematics import without_tex
from ._style import Styles
from ._view import View, regret_label, views
from ._words import measure_label


def measure_names(shown: Iterable[View]) -> list[str]:
    return list(dict.fromkeys(name for view in shown for name, measure in
                              view.series.measures.items() if measure.count[view.rows].any()))


def measure_comparison(shown: Sequence[View], name: str) -> Comparison:
    styles = Styles(shown)
    measures = {view: view.series.measures[name] for view in shown
                if name in measure_names([view])}
    if not measures:
        raise ResultError(f"no series has the measure {name!r}; they have "
                          f"{', '.join(measure_names(shown)) or 'none'}")

    is_regret, means = name == "simple_regret", {}
    for view, measure in measures.items():
        unit, rows = view.unit if is_regret else 1, view.rows
        means[view] = Means(styles.looks[view], view.horizon, unit * measure.mean[rows],
                            interval=unit * np.column_stack([measure.low, measure.high])[rows],
                            doubtful=measure.doubtful[rows])

    label = measure_label(name)
    left_out = {view: "no such measure" for view in shown if view not in measures}

    def plot(ax: Axes, here: Sequence[View]) -> Legend:
        ax.set_ylabel(regret_label(label, shown) if is_regret else label)
        time_axis(ax, [view.horizon for view in measures])
        scale_regret(ax, [each.y for each in means.values()])
        for view in here:
            ax.plot(view.horizon, means[view].y, **styles.looks[view].line)
        return Legend(draw_means(ax, [means[view] for view in here]),
                      remarks=["means, with 95% intervals"])

    return (at_only_horizon(styles, means, label, left_out, money=is_regret)
            or Comparison(styles, plot, left_out))


@without_tex
def measure_horizon(ax: Axes, series: Series | Iterable[Series], name: str,
                    **appearance: Any) -> None:
    """The mean of a measure, such as "share_of_best" or a policy's own, against the horizon."""
    measure_comparison(views(series, **appearance), name).draw(ax)
