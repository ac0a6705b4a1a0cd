"""What a user may choose: the sellers' labels and colours, the words, the fits and the scales."""
import colorsys
import itertools
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, field

from matplotlib.colors import is_color_like, to_hex
from matplotlib.legend import Legend

from .._errors import ResultError

LEGEND_PLACES = ("above", "none", *Legend.codes)

# Okabe and Ito's palette without its yellow, then five of Paul Tol's colours.
_PALETTE = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000",
            "#882255", "#999933", "#332288", "#44AA99", "#AA4499")
_GOLDEN_TURN = 0.381966


def _default_colours() -> Iterator[str]:
    yield from _PALETTE
    for step in itertools.count():
        yield to_hex(colorsys.hls_to_rgb(step * _GOLDEN_TURN % 1, 0.3 + 0.3 * (step * 0.29 % 1),
                                         0.45 + 0.4 * (step * 0.17 % 1))).upper()


@dataclass(frozen=True)
class Appearance:
    """The labels and the colours go by the sellers' names."""
    labels: Mapping[str, str] = field(default_factory=dict)
    colours: Mapping[str, object] = field(default_factory=dict)
    legend: str = "above"
    title: str | None = None
    notes: bool = False
    fit: bool = False
    linear: bool | Collection[str] = False

    def is_linear(self, axis: str) -> bool:
        return self.linear if isinstance(self.linear, bool) else axis in self.linear

    def check(self, sellers: Collection[str]) -> None:
        if self.legend not in LEGEND_PLACES:
            raise ResultError(f"legend: {self.legend!r} is not among {', '.join(LEGEND_PLACES)}")
        if not isinstance(self.title, (str, type(None))):
            raise ResultError(f"title: must be text, not {self.title!r}")
        if not isinstance(self.linear, bool) and not set(self.linear) <= {"x", "y"}:
            raise ResultError(f'linear: must be True, "x", "y" or "xy", not {self.linear!r}')
        for option, given in ("labels", self.labels), ("colours", self.colours):
            if unknown := [name for name in given if name not in sellers]:
                raise ResultError(f"{option}: there is no seller {unknown[0]!r}, only "
                                  + ", ".join(map(repr, sellers)))
        owners: dict[str, str] = {}
        for name, colour in self.colours.items():
            if not is_color_like(colour):
                raise ResultError(f"colours: {colour!r} is no colour that matplotlib knows")
            if (owner := owners.setdefault(to_hex(colour), name)) != name:
                raise ResultError(f"colours: {owner!r} and {name!r} would share {colour!r}")

    def colours_of(self, hues: Mapping[str, int]) -> dict[str, str]:
        """Each seller has the colour of its hue, unless it or another was given one. All differ."""
        chosen = {name: to_hex(colour).upper() for name, colour in self.colours.items()}
        defaults = _default_colours()
        by_hue = list(itertools.islice(defaults, max(hues.values()) + 1))
        for name, hue in hues.items():
            if name not in chosen:
                chosen[name] = next(colour for colour in itertools.chain([by_hue[hue]], defaults)
                                    if colour not in chosen.values())
        return chosen
