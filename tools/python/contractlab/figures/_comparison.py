"""A figure of several series, in one plot or in panels."""
import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from ._axes import keep_linear, label_with_power
from ._legend import draw_scale, flowing_legend, heading, legend, remark
from ._marks import row_height, row_names
from ._page import Page
from ._style import Styles
from ._view import View, grouped
from ._words import listing, unbroken

_MOST_PANELS = 10  # a page's height
_MOST_NAMED = 2
_PANEL_SERIES = 5
_PANEL_HEIGHT = 1.25  # inches
_AXIS_HEIGHT = 0.55
_LINE_HEIGHT = 0.115
_SCALE_HEIGHT = 0.45


@dataclass
class Legend:
    """What a plot has to say in its legend. The notes and remarks are shown only on request."""
    keys: list[Artist] = field(default_factory=list)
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
    panel_series: float | None = None  # the most in one plot, where that is not the legend's limit
    has_rows: bool = False  # whether the y axis names the series

    @property
    def drawn(self) -> list[View]:
        return [view for view in self.styles.views if view not in self.left_out]

    @property
    def _has_scale(self) -> bool:
        return not self.has_rows and any(map(self.styles.is_on_scale, self.drawn))

    def _entries(self, shown: Sequence[View], words: Legend) -> list[Artist]:
        entries: dict[object, Artist] = {}
        for view in () if self.has_rows else shown:
            look = self.styles.entries[view]
            detail = "" if self.styles.crowded else unbroken(words.details.get(view, ""))
            entries[look] = Line2D([], [], label=listing(look.label, detail, between=": "),
                                   **look.marked_line | ({} if words.joined else {"linestyle": ""}))
        return list(entries.values())

    def _keys(self, words: Legend) -> list[Artist]:
        return words.keys + words.notes * self.styles.views[0].appearance.notes

    def _remarks(self, legends: Sequence[Legend]) -> list[str]:
        reasons = grouped(self.left_out, self.left_out.__getitem__)
        absences = [f"{self.styles.naming(absent)}: {reason}" if len(absent) <= _MOST_NAMED
                    else f"{len(absent)} series have {reason}"
                    for reason, absent in reasons.items() if self.drawn]
        remarks = dict.fromkeys(text for words in legends for text in words.remarks)
        return [self.styles.shared, *remarks, *absences]

    def _plot(self, ax: Axes, shown: Sequence[View]) -> Legend:
        words = self.plot(ax, shown)
        keep_linear(ax, self.styles.views[0].appearance)
        return words

    def draw(self, ax: Axes) -> None:
        if isinstance(ax.figure, Page):
            most = self.panel_series or (0 if self.styles.crowded else math.inf)
            if self.has_rows:
                lines = sum(map(row_height, row_names(self.styles, self.drawn)))
                ax.figure.set_figheight(_AXIS_HEIGHT + max(lines, 6) * _LINE_HEIGHT)
            elif len(self.drawn) > most and len(panels := self._panels()) > 1:
                return self._draw_panels(ax.figure, panels)
        words = self._plot(ax, self.drawn)
        legend(ax, self.styles.views, self._entries(self.drawn, words) + self._keys(words),
               self._remarks([words]), colour_bar=self._has_scale)
        if self._has_scale:
            draw_scale([ax], self.styles, "right")

    def _panels(self) -> list[list[View]]:
        """A panel for each run of shades, and for each few of the other series."""
        groups = grouped(self.drawn, self.styles.group)
        scaled = [group for group in groups.values() if self.styles.is_on_scale(group[0])]
        others = [group for group in groups.values() if group not in scaled]
        size = max(map(len, others), default=1)
        count = math.ceil(len(others) / max(1, (self.panel_series or _PANEL_SERIES) // size))
        if not scaled and count % 2 and 1 < count < len(others):
            count += 1  # rather than leave a corner empty
        return _joined(scaled + _joined(others, count), _MOST_PANELS)

    def _draw_panels(self, figure: Page, panels: Sequence[Sequence[View]]) -> None:
        """In two columns with the same scales."""
        figure.axes[0].remove()
        rows = math.ceil(len(panels) / 2)
        figure.set_figheight(max(rows, 1.3) * _PANEL_HEIGHT + _AXIS_HEIGHT
                             + self._has_scale * _SCALE_HEIGHT)
        axes = list(figure.subplots(rows, 2, sharex=True, sharey=True,
                                    gridspec_kw={"hspace": 0.07}).flat)
        if len(panels) % 2:
            axes.pop().remove()
            axes[-2].tick_params(labelbottom=True)
        legends = [self._plot(ax, shown) for ax, shown in zip(axes, panels)]
        size = axes[0].xaxis.label.get_fontsize()
        figure.supylabel(label_with_power(axes[0].yaxis), fontsize=size)
        figure.supxlabel(label_with_power(axes[0].xaxis), fontsize=size, x=0.56)
        for ax, shown, words in zip(axes, panels, legends):
            ax.set(xlabel="", ylabel="")
            for axis in (ax.xaxis, ax.yaxis):
                axis.get_offset_text().set_visible(False)
            legend(ax, shown, self._entries(shown, words), panel=True)
        by_label = {str(key.get_label()): key for words in legends for key in self._keys(words)}
        keys = [by_label[label] for label in sorted(by_label)  # like with like, from any panel
                if self.styles.views[0].appearance.legend != "none"]
        room = 72 * figure.get_figwidth() - 10
        if (title := heading(self.styles.views, self._remarks(legends), room)) or keys:
            flowing_legend(figure, keys or [remark(" ")], room, loc="upper left",
                           bbox_to_anchor=(0.015, 0.993), title=title or None)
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
