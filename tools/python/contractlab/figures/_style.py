"""How series look: a colour for the algorithm, a shade for a swept value, dashes for the rest."""
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from matplotlib.colors import to_hex, to_rgb

from ..results._series import Swept
from ._view import View, grouped
from ._words import listing, phrase, shortened

#: Settings for `matplotlib.rc_context`: one column wide, with TrueType fonts embedded.
STYLE: dict[str, Any] = {
    "figure.figsize": (3.4, 2.3),
    "figure.constrained_layout.use": True,
    "savefig.dpi": 300,
    "font.family": "DejaVu Sans",
    "font.size": 8,
    "legend.fontsize": 7,
    "legend.title_fontsize": 8,
    "xtick.labelsize": 7,
    "ytick.labelsize": 7,
    "axes.formatter.use_mathtext": True,
    "axes.formatter.limits": (-3, 5),
    "axes.formatter.useoffset": False,
    "axes.linewidth": 0.6,
    "axes.spines.right": False,
    "axes.spines.top": False,
    "xtick.major.width": 0.6,
    "ytick.major.width": 0.6,
    "xtick.minor.width": 0.4,
    "ytick.minor.width": 0.4,
    "lines.linewidth": 1.1,
    "lines.markersize": 3,
    "lines.markeredgewidth": 0.5,
    "pdf.fonttype": 42,
    "ps.fonttype": 42,
    "svg.hashsalt": "contractlab",
    "text.usetex": False,
}

GREY = "#666666"

_DASHES = ((), (4, 1.5), (1, 1), (5, 1.2, 1, 1.2), (8, 2), (3, 1, 1, 1, 1, 1), (2, 2))
_MARKERS = "os^Dv<>PXph*d"
_MOST_LISTED, _MOST_SWEPT = 16, 8  # series that each get an entry in the legend
_PALEST, _DARKEST = 0.58, 0.6  # how much white, and how much black, the ends of a scale mix in


@dataclass(frozen=True)
class Look:
    label: str
    colour: str
    dashes: tuple[float, ...]
    marker: str

    @property
    def line(self) -> dict[str, Any]:
        return {"color": self.colour, "linestyle": (0, self.dashes) if self.dashes else "-"}

    @property
    def marked_line(self) -> dict[str, Any]:
        return {**self.line, "marker": self.marker}


def shade(colour: str, level: int, levels: int) -> str:
    """From pale to dark. A few levels need not go to the extremes."""
    if levels == 1:
        return colour
    depth = (2 * level - (levels - 1)) / max(levels - 1, 2)
    rgb = np.array(to_rgb(colour)) if colour != "#000000" else np.full(3, 0.35)
    return str(to_hex(rgb - depth * (_PALEST * (1 - rgb) if depth < 0 else _DARKEST * rgb)))


def in_order(values: Iterable[Swept]) -> list[Swept]:
    """The distinct values: numbers from the least, and others as the study lists them."""
    distinct = list({value.text: value for value in values}.values())
    numeric = np.isfinite([value.number for value in distinct]).all()
    return sorted(distinct, key=lambda value: value.number) if numeric else distinct


def place_among(values: Sequence[Swept], value: Swept) -> int:
    return [each.text for each in values].index(value.text)


def phrases(values: dict[str, Swept], without: Collection[str | None] = ()) -> str:
    return listing(*(phrase(key, value) for key, value in values.items() if key not in without))


def full_name(view: View, without: Collection[str] = ()) -> str:
    return listing(view.seller, phrases(view.swept, without),
                   shortened(view.origin.label) if view.names_file else "")


def _own_values(shown: Sequence[View], without: Collection[str]
                ) -> tuple[dict[str, Swept], dict[View, dict[str, Swept]]]:
    """The swept values that all the series share, and those that are left to each."""
    values = {view: {key: value for key, value in view.swept.items() if key not in without}
              for view in shown}
    shared = {key: value for key, value in values[shown[0]].items()
              if all(key in own and own[key].text == value.text for own in values.values())}
    markets = {(view.origin, view.series.market.index): view.series.market for view in shown}
    if (len({market.description for market in markets.values()}) == 1
            and len(markets) == len({view.origin for view in shown})):
        # One file may have swept its way to the market that another states outright.
        shared |= {key: value for own in values.values() for key, value in own.items()
                   if value.key.startswith("market.")}
    return shared, {view: {key: value for key, value in own.items() if key not in shared}
                    for view, own in values.items()}


class Styles:
    """The series of one figure, each with a look of its own.

    Where they are too many to list, they are `crowded`. Then those that differ only in the
    `shaded` key share an entry in the legend, and a scale shows its `levels`.
    """

    def __init__(self, shown: Sequence[View], without: Collection[str] = ()) -> None:
        self.views = list(shown)
        shared, self._values = _own_values(shown, without)
        levels = {key: in_order(own[key] for own in self._values.values() if key in own)
                  for key in dict.fromkeys(key for own in self._values.values() for key in own)}
        self.shaded = max((key for key in levels if len(levels[key]) > 1),
                          key=lambda key: len(levels[key]), default=None)
        self.levels = levels[self.shaded] if self.shaded else []
        self.crowded = len(shown) > (_MOST_SWEPT if self.shaded else _MOST_LISTED)

        self._rest = {view: phrases(own, [self.shaded] if self.crowded else [])
                      for view, own in self._values.items()}
        self._probed = all(not view.series.exact for view in shown)
        # What all the series share is said once, where something else tells them apart.
        self._one_algorithm = (len({view.series.algorithm for view in shown}) == 1
                               and all(self._rest[view] for view in shown))
        self.shared = listing(shown[0].seller if self._one_algorithm else "",
                              phrases({key: value for key, value in shared.items()
                                       if not value.is_label}),
                              f"{shown[0].series.engine} engine" if self._probed else "")
        self.entries: dict[View, Look] = {}
        self.looks: dict[View, Look] = {}
        for alike in grouped(shown, lambda view: view.series.algorithm).values():
            self._assign(alike)

    def is_on_scale(self, view: View) -> bool:
        return self.crowded and self.shaded in self._values[view]

    def group(self, view: View) -> tuple[str, str]:
        """Series that belong in one panel."""
        return view.series.algorithm, self._rest[view]

    def naming(self, some: Collection[View]) -> str:
        """A few words for some of the series: an algorithm's name stands for all of its own."""
        algorithms = {view.series.algorithm for view in self.views if view not in some}
        names = dict.fromkeys(
            view.seller if view.series.algorithm not in algorithms
            else self.name(view) for view in some)
        return listing(*names, between="; " if any("," in name for name in names) else ", ")

    def name(self, view: View) -> str:
        if self.shaded is None or not self.is_on_scale(view):
            return self.looks[view].label
        return listing(self.looks[view].label,
                       phrase(self.shaded, self._values[view][self.shaded]))

    def _assign(self, shown: Sequence[View]) -> None:
        """The series of one algorithm."""
        files = list(dict.fromkeys(view.origin for view in shown))
        # Past every algorithm's own marker, by a stride that comes round to no marker twice.
        stride = max(view.hue for view in self.views) + 1
        stride += stride % len(_MARKERS) == 0
        variants: dict[object, int] = {}
        for view in shown:
            one, rest = view.series, self._rest[view]
            variant = view.hue + stride * variants.setdefault((rest, view.origin), len(variants))
            label = listing("" if self._one_algorithm else view.seller, rest,
                            shortened(view.origin.label) if len(files) > 1 else "")
            label += "" if one.exact or self._probed else f" ({one.engine})"
            # Dashes would only blur a run of shades.
            on_scale = self.is_on_scale(view)
            pattern = view.origin.index if len(files) > 1 else 0 if on_scale else variant
            plain = Look(label, view.colour, _DASHES[pattern % len(_DASHES)],
                         _MARKERS[variant % len(_MARKERS)])
            if self.shaded in self._values[view]:
                level = place_among(self.levels, self._values[view][self.shaded]), len(self.levels)
            else:
                level = len(files) - 1 - files.index(view.origin), len(files)
            self.looks[view] = replace(plain, colour=shade(plain.colour, *level))
            self.entries[view] = plain if on_scale else self.looks[view]
