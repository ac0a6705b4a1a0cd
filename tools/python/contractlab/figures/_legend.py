"""A legend that fits above its plot, and the scale of a swept value."""
import itertools
import math
from collections.abc import Iterator, Sequence
from typing import Any

import matplotlib
import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import Normalize
from matplotlib.font_manager import FontProperties
from matplotlib.lines import Line2D
from matplotlib.patches import Rectangle
from matplotlib.transforms import ScaledTranslation

from ._axes import LABELS, room_of
from ._style import Styles, shade
from ._words import axis_label, literal, value_text, width_of

COLOUR_BAR = 48  # points that one takes beside a plot
_HANDLE, _PAD, _GAP = 1.9, 0.4, 0.9  # in ems
_SPACING = {"alignment": "left", "frameon": False, "borderpad": 0, "borderaxespad": 0,
            "handlelength": _HANDLE, "handletextpad": _PAD, "columnspacing": _GAP,
            "labelspacing": 0.3}
_MOST_COLUMNS = 5
_SHARE_INSIDE = 0.75  # of the width of a plot that has its legend inside it
_MOST_LEVELS = 10  # that a scale labels


def remark(text: str) -> Line2D:
    """An entry with no symbol."""
    return Line2D([], [], linestyle="", label=text)


def _in_columns(handles: Sequence[Artist], count: int) -> list[list[Artist]]:
    rows = math.ceil(len(handles) / count)
    return [_padded(handles[i * rows:(i + 1) * rows], rows) for i in range(count)]


def _padded(handles: Sequence[Artist], rows: int) -> list[Artist]:
    return [*handles, *(remark(" ") for _ in range(rows - len(handles)))]


def _layouts(entries: Sequence[Artist], notes: Sequence[Artist]) -> Iterator[list[list[Artist]]]:
    """The notes stand below the series or beside them, and never among them."""
    for count in range(1, _MOST_COLUMNS + 1):
        yield [above + below for above, below in zip(_in_columns(entries, count),
                                                     _in_columns(notes, count))]
    for left, right in itertools.product(range(1, 4), repeat=2) if entries and notes else ():
        columns = _in_columns(entries, left) + _in_columns(notes, right)
        yield [_padded(column, max(map(len, columns))) for column in columns]


def _folded(heading: Sequence[str], room: float) -> str:
    """Lines break between the phrases where they can."""
    lines: list[str] = []
    for phrase in filter(None, heading):
        if lines and width_of(f"{lines[-1]}; {phrase}") <= room:
            lines[-1] += f"; {phrase}"
        else:
            lines.append(phrase)
    return "\n".join(literal(line, room) for line in lines)


def legend_options(entries: Sequence[Artist], notes: Sequence[Artist], heading: Sequence[str],
                   room: float) -> dict[str, Any]:
    """With as few lines as fit in so many points. The labels are taken as plain text."""
    if not entries and not notes:  # matplotlib draws no legend that has only a title
        return {**_SPACING, "handles": [remark(_folded(heading, room))], "handlelength": 0,
                "handletextpad": 0}
    em = FontProperties(size=matplotlib.rcParams["legend.fontsize"]).get_size_in_points()
    symbol = (_HANDLE + _PAD) * em
    widths = {}
    for handle in (*entries, *notes):
        handle.set_label(literal(str(handle.get_label()), room - symbol))
        widths[handle] = width_of(str(handle.get_label()))

    def fits(columns: list[list[Artist]]) -> bool:
        return len(columns) == 1 or room + _GAP * em >= sum(
            symbol + _GAP * em + max((widths.get(handle, 0) for handle in column), default=0)
            for column in columns)

    best = min(filter(fits, _layouts(entries, notes)), key=lambda each: (len(each[0]), len(each)))
    return {**_SPACING, "handles": list(itertools.chain(*best)), "ncols": len(best),
            "title": _folded(heading, room) or None}


def legend(ax: Axes, entries: Sequence[Artist], notes: Sequence[Artist] = (),
           heading: Sequence[str] = (), *, place: str, panel: bool = False,
           colour_bar: bool = False) -> None:
    """The place "above" is above the axes and their power of ten, where it hides no data.

    There it starts over the label of the y axis, unless the axes are a `panel` that shares it.
    """
    if place == "none" or not (entries or notes or any(heading)):
        return
    if place != "above":
        options = legend_options(entries, notes, heading, _SHARE_INSIDE * room_of(ax)[0])
        ax.legend(loc=place, **options | {"borderaxespad": 0.5})
        return
    labels = None if panel else ax.yaxis.get_tightbbox()
    overhang = max((ax.bbox.x0 - labels.x0) / ax.figure.dpi - 0.03, 0) if labels else 0
    room = room_of(ax)[0] + (0 if panel else LABELS - 12) - COLOUR_BAR * colour_bar
    formatter = ax.yaxis.get_major_formatter()
    formatter.set_locs(ax.get_yticks())
    lift = 0.04 if panel else 0.17 if formatter.get_offset() else 0.08
    shift = ScaledTranslation(-overhang, lift, ax.figure.dpi_scale_trans)
    ax.legend(loc="lower left", bbox_to_anchor=(0, 1), bbox_transform=ax.transAxes + shift,
              **legend_options(entries, notes, heading, room))


def draw_scale(axes: Sequence[Axes], styles: Styles, location: str) -> None:
    """The shades of the swept value, with a stripe for each algorithm that has them."""
    colours = list(dict.fromkeys(view.colour for view in styles.views
                                 if styles.is_on_scale(view)))
    count, upright = len(styles.levels), location == "right"
    bar = axes[0].figure.colorbar(ScalarMappable(Normalize(-0.5, count - 0.5)), ax=list(axes),
                                  location=location, pad=0.03,
                                  aspect=(24 if upright else 40) / math.sqrt(len(colours)))
    bar.solids.set_visible(False)
    order = 1 if upright else -1
    for (stripe, colour), level in itertools.product(enumerate(colours[::order]), range(count)):
        bar.ax.add_artist(Rectangle((stripe / len(colours), level - 0.5)[::order],
                                    *(1 / len(colours), 1)[::order],
                                    facecolor=shade(colour, level, count), linewidth=0))
    labels = [literal(value_text(text), 60) for text in styles.levels]
    most = _MOST_LEVELS if upright else 190 // (max(map(width_of, labels)) + 3)
    stride = math.ceil(count / most)
    bar.set_ticks(np.arange(0, count, stride), labels=labels[::stride])
    bar.set_label(axis_label(styles.shaded or ""))
    bar.outline.set_visible(False)
    bar.ax.tick_params(length=0)
