"""A drawing on a page one column wide."""
from collections.abc import Callable

import matplotlib
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure

from ._axes import EMPTY, cell_of

_HEADER_GAP = 0.06  # inches


class Page(Figure):  # type: ignore[misc]
    """Unlike a user's figure, it may grow, and its plot may give way to panels."""


def on_page(draw: Callable[[Axes], None]) -> Page | None:
    """As tall as its legends need, so that they take no room from the plots; or None if empty."""
    figure = Page(dpi=matplotlib.rcParams["savefig.dpi"])
    draw(figure.subplots())
    if figure.axes[0].get_gid() == EMPTY:
        return None
    renderer = FigureCanvasAgg(figure).get_renderer()
    rows: dict[int, float] = {}
    for ax in figure.axes:
        for words in [ax.get_legend(), *ax.texts]:
            if words and (cell := cell_of(ax)):
                above = (words.get_window_extent(renderer).y1 - ax.bbox.y1) / figure.dpi
                rows[cell.rowspan.start] = max(rows.get(cell.rowspan.start, 0), above)
    header = sum(legend.get_window_extent(renderer).height / figure.dpi + _HEADER_GAP
                 for legend in figure.legends)
    figure.set_figheight(figure.get_figheight() + sum(rows.values()) + header)
    figure.set_layout_engine("constrained", rect=(0, 0, 1, 1 - header / figure.get_figheight()))
    for _ in range(2):  # ticks depend on the layout, which takes two passes to settle
        figure.get_layout_engine().execute(figure)
    figure.set_layout_engine("none")  # so that each format need not work it out again
    return figure
