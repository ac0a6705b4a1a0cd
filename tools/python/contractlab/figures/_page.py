"""A drawing on a page one column wide."""
from collections.abc import Callable

import matplotlib
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure

from ._axes import cell_of
from ._comparison import Comparison

Drawing = Comparison | Callable[[Axes], None]

_HEADER_GAP = 0.06  # inches


def on_page(drawing: Drawing) -> Figure:
    """As tall as its legends need, so that they take no room from the plots."""
    figure = Figure(dpi=matplotlib.rcParams["savefig.dpi"])
    if not isinstance(drawing, Comparison):
        drawing(figure.subplots())
    elif len(panels := drawing.panels()) > 1:
        drawing.draw_panels(figure, panels)
    else:
        drawing.draw(figure.subplots())
    renderer = FigureCanvasAgg(figure).get_renderer()
    rows: dict[int, float] = {}
    for ax in figure.axes:
        legend, cell = ax.get_legend(), cell_of(ax)
        if legend and cell and legend.get_window_extent(renderer).y0 >= ax.bbox.y1:
            rows[cell.rowspan.start] = max(rows.get(cell.rowspan.start, 0),
                                           legend.get_window_extent(renderer).height / figure.dpi)
    header = sum(legend.get_window_extent(renderer).height / figure.dpi + _HEADER_GAP
                 for legend in figure.legends)
    figure.set_figheight(figure.get_figheight() + sum(rows.values()) + header)
    figure.set_layout_engine("constrained", rect=(0, 0, 1, 1 - header / figure.get_figheight()))
    for _ in range(2):  # ticks depend on the layout, which takes two passes to settle
        figure.get_layout_engine().execute(figure)
    figure.set_layout_engine("none")  # so that each format need not work it out again
    return figure
