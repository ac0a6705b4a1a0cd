"""A figure of several series, in one plot or in panels."""
import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from ._axes import label_with_power
from ._legend import draw_scale, legend, legend_options
from ._style import Styles
from ._view import View
from ._words import listing, unbroken

_MOST_PANELS = 10  # a page's height
_MOST_NAMED = 2
_PANEL_SERIES = 5
_PANEL_HEIGHT = 1.25  # inches
_AXIS_HEIGHT = 0.55
_SCALE_HEIGHT = 0.45


@dataclass
class Legend:
    """What a plot has to say in its legend."""
    notes: list[Artist] = field(default_factory=list)
    details: dict[View, str] = field(default_factory=dict)
    remarks: list[str] = field(default_factory=list)
    joined: bool = True


@dataclass(frozen=True)
class Comparison:
    """`plot` draws some of the series into a plot that has room for all. `left_out` says why a
    series is not drawn."""
    styles: Styles
    plot: Callable[[Axes, Sequence[View]], Legend]
    left_out: dict[View, str] = field(default_factory=dict)
    panel_series: int | None = None  # where fewer than the legend can list are too many for a plot

    @property
    def drawn(self) -> list[View]:
        return [view for view in self.styles.views if view not in self.left_out]

    @property
    def legend_place(self) -> str:
        return self.styles.views[0].appearance.legend

    @property
    def _has_scale(self) -> bool:
        return any(map(self.styles.is_on_scale, self.drawn))

    def _entries(self, shown: Sequence[View], words: Legend) -> list[Artist]:
        entries: dict[object, Artist] = {}
        for view in shown:
            look = self.styles.entries[view]
            detail = "" if self.styles.crowded else unbroken(words.details.get(view, ""))
            entries[look] = Line2D([], [], label=listing(look.label, detail, between=": "),
                                   **look.marked_line | ({} if words.joined else {"linestyle": ""}))
        return list(entries.values())

    def _heading(self, legends: Sequence[Legend]) -> list[str]:
        reasons: dict[str, list[View]] = {}
        for view, reason in self.left_out.items():
            reasons.setdefault(reason, []).append(view)
        absences = [f"{self.styles.naming(absent)}: {reason}" if len(absent) <= _MOST_NAMED
                    else f"{len(absent)} series have {reason}"
                    for reason, absent in reasons.items() if self.drawn]
        remarks = dict.fromkeys(text for words in legends for text in words.remarks)
        return [self.styles.title, *remarks, *absences]

    def draw(self, ax: Axes) -> None:
        words = self.plot(ax, self.drawn)
        legend(ax, self._entries(self.drawn, words), words.notes, self._heading([words]),
               place=self.legend_place, colour_bar=self._has_scale)
        if self._has_scale:
            draw_scale([ax], self.styles, "right")

    def panels(self) -> list[list[View]]:
        """A panel for each run of shades, and for each few of the other series."""
        if not self.styles.crowded and len(self.drawn) <= (self.panel_series or math.inf):
            return [self.drawn]
        groups: dict[tuple[str, str], list[View]] = {}
        for view in self.drawn:
            groups.setdefault(self.styles.group(view), []).append(view)
        scaled = [group for group in groups.values() if self.styles.is_on_scale(group[0])]
        others = [group for group in groups.values() if group not in scaled]
        size = max(map(len, others), default=1)
        count = math.ceil(len(others) / max(1, (self.panel_series or _PANEL_SERIES) // size))
        if not scaled and count % 2 and 1 < count < len(others):
            count += 1  # rather than leave a corner empty
        return _joined(scaled + _joined(others, count), _MOST_PANELS)

    def draw_panels(self, figure: Figure, panels: Sequence[Sequence[View]]) -> None:
        """In two columns with the same scales. The figure still needs room for its legends."""
        rows = math.ceil(len(panels) / 2)
        figure.set_figheight(max(rows, 1.3) * _PANEL_HEIGHT + _AXIS_HEIGHT
                             + self._has_scale * _SCALE_HEIGHT)
        axes = list(figure.subplots(rows, 2, sharex=True, sharey=True,
                                    gridspec_kw={"hspace": 0.07}).flat)
        if len(panels) % 2:
            axes.pop().remove()
            axes[-2].tick_params(labelbottom=True)
        legends = [self.plot(ax, shown) for ax, shown in zip(axes, panels)]
        size = axes[0].xaxis.label.get_fontsize()
        figure.supylabel(label_with_power(axes[0].yaxis), fontsize=size)
        figure.supxlabel(label_with_power(axes[0].xaxis), fontsize=size, x=0.56)
        for ax, shown, words in zip(axes, panels, legends):
            ax.set(xlabel="", ylabel="")
            for axis in (ax.xaxis, ax.yaxis):
                axis.get_offset_text().set_visible(False)
            legend(ax, self._entries(shown, words), place=self.legend_place, panel=True)
        by_label = {str(note.get_label()): note for words in legends for note in words.notes}
        notes = [by_label[label] for label in sorted(by_label)]  # like with like, from any panel
        if self.legend_place != "none" and (any(heading := self._heading(legends)) or notes):
            figure.legend(loc="upper left", bbox_to_anchor=(0.015, 0.993),
                          **legend_options([], notes, heading, 72 * figure.get_figwidth() - 10))
        if self._has_scale:
            draw_scale(axes, self.styles, "top")


def _joined(groups: Sequence[list[View]], count: int) -> list[list[View]]:
    """Neighbouring groups joined into at most so many."""
    shares = np.array_split(np.arange(len(groups)), max(count, 1))
    return [[view for i in share for view in groups[i]] for share in shares if share.size]


def without_regret(shown: Sequence[View]) -> dict[View, str]:
    """Those whose regret is always zero, for which a logarithmic axis has no place."""
    omitted = [view for view in shown if not view.series.mean[view.rows].any()]
    return dict.fromkeys(omitted if len(omitted) < len(shown) else [], "no regret")
