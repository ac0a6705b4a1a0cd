"""The figure of a family's instances."""
from collections.abc import Iterable, Sequence
from typing import Any

from matplotlib.axes import Axes

from .._arrays import Reals
from ..results._series import Market, Series
from ._axes import scale_regret, show_message
from ._comparison import Comparison, Legend, without_regret
from ._marks import MOST_SHADED
from ._mathematics import without_tex
from ._style import Styles
from ._view import View, regret_label, shared_horizon, views
from ._words import at_horizon, axis_label

_MOST_VECTOR_POINTS = 2000  # more would only swell the PDF


def instance_values(market: Market) -> dict[str, Reals]:
    """What tells its instances apart. Where only weights are drawn, their sharpness stands in."""
    values = {key.removeprefix("market."): drawn for key, drawn in market.drawn.items()}
    if market.drawn_weight and market.instance_f_max is not None:
        values["f_max"] = market.instance_f_max
    return values


def drawn_comparison(shown: Sequence[View], key: str | None = None, horizon: float | None = None
                     ) -> Comparison:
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
                    alpha=0.85 if count < 500 else 0.5, rasterized=count > _MOST_VECTOR_POINTS)
        ax.set(xlabel=axis_label(name, shown[0].is_posted),
               ylabel=regret_label(f"Regret at {at_horizon(end)}", shown))
        return Legend(remarks=["a point is an instance"], joined=False)

    return Comparison(styles, plot, omitted, panel_series=MOST_SHADED)


@without_tex
def regret_drawn(ax: Axes, series: Series | Iterable[Series], key: str | None = None,
                 horizon: float | None = None, **appearance: Any) -> None:
    """Each instance's final regret against a value that it drew, by default the first."""
    drawn_comparison(views(series, **appearance), key, horizon).draw(ax)
