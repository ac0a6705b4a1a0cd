"""A legend that fits above its plot, and the scale of a swept value."""
import itertools
import math
from collections.abc import Sequence
from typing import Any

import matplotlib
import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import Normalize
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties
from matplotlib.lines import Line2D
from matplotlib.offsetbox import HPacker, VPacker
from matplotlib.patches import Rectangle
from matplotlib.transforms import ScaledTranslation

from ._axes import LABELS, power_of, room_of
from ._style import Styles, shade
from ._view import View, title_of
from ._words import axis_label, literal, value_text, width_of

COLOUR_BAR = 48  # points that one takes beside a plot
_HANDLE, _PAD, _GAP = 1.8, 0.4, 1.1  # in ems
_SPACING = {"alignment": "left", "frameon": False, "borderpad": 0, "borderaxespad": 0,
            "handlelength": _HANDLE, "handletextpad": _PAD, "labelspacing": 0.3}
_SHARE_INSIDE = 0.6  # of the width of a plot that has its legend inside it
_MOST_LEVELS = 10  # that a scale labels


def remark(text: str) -> Line2D:
    """An entry with no symbol."""
    return Line2D([], [], linestyle="", label=text)


def flowing_legend(owner: Axes | Figure, entries: Sequence[Artist], room: float, **options: Any
                   ) -> None:
    """Its entries fill lines of so many points, as words do. Their labels are taken as text."""
    em = FontProperties(size=matplotlib.rcParams["legend.fontsize"]).get_size_in_points()
    symbol = (_HANDLE + _PAD) * em
    for entry in entries:
        entry.set_label(literal(str(entry.get_label()), room - symbol))
    made = owner.legend(handles=list(entries), **_SPACING | options)
    # Matplotlib has only columns, in which one long label would give every entry a line.
    column = made.findobj(VPacker)[0]
    lines: list[list[Artist]] = []
    used = math.inf
    for entry, box in zip(entries, column.get_children()):
        width = symbol + width_of(str(entry.get_label()))
        if used + width > room:
            lines.append([])
            used = 0
        lines[-1].append(box)
        used += width + _GAP * em
    column.get_children()[:] = [HPacker(pad=0, sep=_GAP * em, align="top", children=line)
                                for line in lines]
    column.set_figure(made.figure)


def heading(shown: Sequence[View], remarks: Sequence[str], room: float) -> str:
    """The title, and the remarks if they are wanted. Lines break between those where they can."""
    lines: list[str] = []
    size = matplotlib.rcParams["legend.title_fontsize"]
    phrases = [title_of(shown), *(remarks if shown[0].appearance.notes else ())]
    for phrase in filter(bool, phrases):
        if lines and width_of(f"{lines[-1]}; {phrase}", size) <= room:
            lines[-1] += f"; {phrase}"
        else:
            lines.append(phrase)
    return "\n".join(literal(line, room, size) for line in lines)


def legend(ax: Axes, shown: Sequence[View], entries: Sequence[Artist], remarks: Sequence[str] = (),
           *, panel: bool = False, colour_bar: bool = False) -> None:
    """The place "above" is above the axes and their power of ten, where it hides no data.

    There it starts over the label of the y axis, unless the axes are a `panel` that shares it.
    """
    place, width = shown[0].appearance.legend, room_of(ax)[0]
    labels = None if panel else ax.yaxis.get_tightbbox()
    overhang = max((ax.bbox.x0 - labels.x0) / ax.figure.dpi - 0.03, 0) if labels else 0
    room = width + (0 if panel else LABELS - 12) - COLOUR_BAR * colour_bar
    lift = 0.04 if panel else 0.17 if power_of(ax.yaxis) else 0.08
    above = ax.transAxes + ScaledTranslation(-overhang, lift, ax.figure.dpi_scale_trans)
    title = "" if panel else heading(shown, remarks, room)
    if entries and place == "above":
        flowing_legend(ax, entries, room, loc="lower left", bbox_to_anchor=(0, 1),
                       bbox_transform=above, title=title or None)
        return
    if entries and place != "none":
        flowing_legend(ax, entries, _SHARE_INSIDE * width, loc=place, borderaxespad=0.5)
    if title:
        ax.text(0, 1, title, transform=above, va="bottom",
                fontsize=matplotlib.rcParams["legend.title_fontsize"])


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
    labels = [literal(value_text(value), 60) for value in styles.levels]
    most = _MOST_LEVELS if upright else 190 // (max(map(width_of, labels)) + 3)
    stride = math.ceil(count / most)
    bar.set_ticks(np.arange(0, count, stride), labels=labels[::stride])
    bar.set_label(axis_label(styles.shaded or "", styles.views[0].is_posted))
    bar.outline.set_visible(False)
    bar.ax.tick_params(length=0)
