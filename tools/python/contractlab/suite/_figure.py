"""The figure of a scorecard: a band for each family, and in it a line for each seller."""
import io
import itertools
import math
from collections.abc import Collection, Sequence
from operator import itemgetter
from pathlib import Path
from typing import Any

import matplotlib
from matplotlib.figure import Figure

from ..figures._mathematics import marked
from ..figures._style import GREY, STYLE
from ..figures._words import literal, scientific, shortened
from ._tracks import Track, offers_text

_ENTRANT = "#D55E00"
_WIDTH, _LINE, _MARGINS = 7.0, 0.125, 0.75  # inches


class _NotebookFigure(Figure):  # type: ignore[misc]
    """A notebook knows how to show a plain Figure only once pyplot has been used."""

    def _repr_png_(self) -> bytes:
        picture = io.BytesIO()
        self.savefig(picture, format="png", dpi=120)
        return picture.getvalue()


def _name(score: dict[str, Any]) -> str:
    return literal(marked(score["label"]) if score["label"] else shortened(score["seller"]))


def draw(track: Track, scores: Sequence[dict[str, Any]], entrants: Collection[str], caption: str
         ) -> Figure:
    last = track.shown_horizons[-1]
    ranked_by = f"{track.measure or 'regret'}_{last}"
    marks_worst = not (track.measure or track.candidates)
    with matplotlib.rc_context(STYLE):
        figure = _NotebookFigure(figsize=(_WIDTH, _MARGINS + _LINE * len(scores)))
        exponents, regrets = figure.subplots(1, 2, sharey=True)
        colours = [_ENTRANT if score["seller"] in entrants else GREY for score in scores]
        for line, (score, colour) in enumerate(zip(scores, colours)):
            for ax, key in ((exponents, "exponent"), (regrets, ranked_by)):
                if not math.isnan(score[f"{key}_low"]):
                    ax.hlines(line, score[f"{key}_low"], score[f"{key}_high"], color=colour)
                ax.plot(score[key], line, "o", color=colour,
                        markerfacecolor="white" if score[f"{key}_doubtful"] else colour)
            if marks_worst:
                regrets.plot(score["worst"], line, "x", color=colour)
            if score["exceeds_offers"]:
                exponents.text(0.015, line, "!" if score["rank"] else "! no rank", color=colour,
                               fontsize=7, fontweight="bold", verticalalignment="center",
                               transform=exponents.get_yaxis_transform())

        top = -0.5
        families = itertools.groupby(scores, itemgetter("family", "offers"))
        for index, ((family, offers), members) in enumerate(families):
            bottom = top + len(list(members))
            for ax in (exponents, regrets) if index % 2 == 0 else ():
                ax.axhspan(top, bottom, color="0.94", linewidth=0, zorder=0)
            regrets.text(1.02, (top + bottom) / 2, f"{family}\n{offers_text(offers)}",
                         verticalalignment="center", transform=regrets.get_yaxis_transform())
            top = bottom

        exponents.set_yticks(range(len(scores)), list(map(_name, scores)))
        for label, colour in zip(exponents.get_yticklabels(), colours):
            label.set_color(colour if colour == _ENTRANT else "black")
        exponents.set(ylim=(top, -0.5), xlabel="Exponent of regret")
        if any(score["exceeds_offers"] for score in scores):
            caption += "\n! exceeds the market's offers"
        exponents.set_title(caption.replace("track, ", "track,\n"), loc="left", fontsize=7)
        regrets.set_xlabel(("Share of the best revenue" if track.measure else "Regret")
                           + f" at $T = {scientific(float(last))}$")
        regrets.set_title("● mean, with its 95% interval   ○ doubtful"
                          + "   × worst instance" * marks_worst, loc="left", fontsize=7)
        if not track.measure:  # a clairvoyant has no regret, and no place on this axis
            regrets.set_xscale("log")
            regrets.set_xlim(min(score[ranked_by] for score in scores if score[ranked_by] >= 1) / 3,
                             max(score["worst"] for score in scores) * 2)
        for ax in (exponents, regrets):
            ax.tick_params(axis="y", length=0)
            ax.grid(axis="x", color="0.85", linewidth=0.4)
            ax.set_axisbelow(True)
        figure.draw_without_rendering()  # ticks take the style when they are first drawn
    return figure


def save(figure: Figure, stem: Path) -> None:
    with matplotlib.rc_context(STYLE):
        figure.savefig(stem.with_suffix(".pdf"), metadata={"CreationDate": None})
        figure.savefig(stem.with_suffix(".png"), dpi=200)
