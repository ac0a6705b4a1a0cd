"""Draws figures for the tests, and reads them back."""
import warnings

import matplotlib
import numpy as np
from matplotlib.figure import Figure

import contractlab


def drawn(draw, *arguments, **options):
    """The axes, after a rendering in which any warning is an error."""
    with matplotlib.rc_context(contractlab.STYLE), warnings.catch_warnings():
        warnings.simplefilter("error")
        figure = Figure(figsize=(3.4, 4.5))
        draw(figure.subplots(), *arguments, **options)
        figure.draw_without_rendering()
    return figure.axes[0]


def shows(ax, x, y):
    return any(np.shape(line.get_xdata()) == np.shape(x) and np.allclose(line.get_xdata(), x)
               and np.allclose(line.get_ydata(), y) for line in ax.lines)


def covers(ax, ends):
    """Whether a shaded area has these lower and upper ends."""
    return any(set(np.ravel(ends)) == set(path.vertices[:, 1])
               for area in ax.collections for path in area.get_paths())


def as_read(text):
    return " ".join(text.replace(r"\$", "$").replace("\N{ZERO WIDTH SPACE}", "").split())


def legend_of(ax):
    texts = ax.get_legend().get_texts() if ax.get_legend() else []
    return [text for each in texts if (text := as_read(each.get_text()))]


def heading_of(ax):
    texts = [ax.get_legend().get_title()] if ax.get_legend() else ax.texts
    return as_read(" ".join(text.get_text() for text in texts))


def rows_of(ax):
    """In a figure of one horizon, each marker's value by the name of its row."""
    names = dict(zip(ax.get_yticks(), (as_read(text.get_text()) for text in ax.get_yticklabels())))
    return {names[y]: x for line in markers_of(ax) for x, y in line.get_xydata()}


def looks_of(ax, name):
    """The colour, dashes and marker of each entry that starts with a name."""
    return [(line.get_color(), line.get_linestyle(), line.get_marker())
            for line in ax.get_legend().get_lines() if line.get_label().startswith(name)]


def markers_of(ax):
    """The lines that are only markers."""
    return [line for line in ax.lines if line.get_linestyle() == "None"]
