"""A scorecard, and its table."""
import math
import os
import pathlib
import textwrap
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from ..results._result import Result
from ..results._series import Series
from ..results._tables import EXCEEDS_KEY, html_table
from ._ranks import Standing, standings_without_excess

if TYPE_CHECKING:
    import pandas
    from matplotlib.figure import Figure

HORIZONS = {"1e6": 1e6, "1e9": 1e9, "1e12": 1e12}
_HEAD = ["family", "rank", "seller", "exponent", *(f"regret at {each}" for each in HORIZONS),
         "worst (instance)"]
_KEY = ("± is a 95% interval, and ? a doubtful one. The rank and the worst instance are at 1e12;\n"
        "= cannot be told from the best.")


def _score(family: str, series: Series, standing: Standing | None) -> dict[str, Any]:
    standing = standing or Standing(series.rank, series.tied_with_best)
    fit = series.exponent
    score = {"family": family, "seller": series.name, **standing._asdict(), "exponent": fit.value,
             "exponent_low": fit.low, "exponent_high": fit.high, "exponent_doubtful": fit.doubtful}
    for label, horizon in HORIZONS.items():
        row = series.row(horizon)
        low, high = series.interval[row, -1].tolist()
        score |= {f"regret_{label}": float(series.mean[row, -1]), f"regret_{label}_low": low,
                  f"regret_{label}_high": high,
                  f"regret_{label}_doubtful": bool(series.is_doubtful[row, -1])}
    assert series.worst is not None and series.worst_instance is not None
    return score | {"worst": float(series.worst[-1]),
                    "worst_instance": int(series.worst_instance[-1]),
                    "exceeds_offers": series.exceeds_offers}


def _short(number: float) -> str:
    digits, power = f"{number:.2e}".split("e")
    return f"{digits}e{int(power)}"


def _estimate(score: dict[str, Any], key: str) -> str:
    value, radius = score[key], (score[f"{key}_high"] - score[f"{key}_low"]) / 2
    if math.isnan(value):
        return "none"
    text = f"{value:.3f}" if key == "exponent" else _short(value)
    if not math.isnan(radius) and value:
        text += f" ±{radius:.3f}" if key == "exponent" else f" ±{radius / abs(value):.0%}"
    return f"{text}?" if score[f"{key}_doubtful"] else text


def _cells(score: dict[str, Any]) -> list[str]:
    is_tied = score["tied_with_best"] and score["rank"] > 1
    rank = f"{score['rank'] or '-'}{'=' * bool(is_tied)}{'!' * bool(score['exceeds_offers'])}"
    return [score["family"], rank, score["seller"], _estimate(score, "exponent"),
            *(_estimate(score, f"regret_{each}") for each in HORIZONS),
            f"{_short(score['worst'])} ({score['worst_instance']})"]


@dataclass(frozen=True, eq=False, repr=False)
class Scorecard:
    """Print it for the table. `results` go by family, and `entrants` are the user's sellers."""
    suite_version: int
    results: dict[str, Result]
    entrants: tuple[str, ...]

    def __post_init__(self) -> None:
        # Now, since a later call may replace the results' files.
        vars(self)["_standings"] = {family: standings_without_excess(result, self.entrants)
                                    for family, result in self.results.items()}

    def scores(self) -> list[dict[str, Any]]:
        """One for each family and seller: the best first, and those with no rank last."""
        return [score for family in self.results for score in self._scores_in(family)]

    def _scores_in(self, family: str) -> list[dict[str, Any]]:
        standings = vars(self).get("_standings", {}).get(family, {})  # a pickle of 0.2.0 has none
        scores = [_score(family, series, standings.get(series.name))
                  for series in self.results[family]]
        return sorted(scores, key=lambda score: score["rank"] or math.inf)

    def to_pandas(self) -> "pandas.DataFrame":
        import pandas

        frame = pandas.DataFrame(self.scores())
        return frame.astype({"rank": "Int64"}) if frame["rank"].hasnans else frame

    def figure(self) -> "Figure":
        """Exponents and last regrets, two columns wide."""
        from ._figure import draw

        return draw(self.scores(), self.entrants, self._caption())

    def save(self, folder: str | os.PathLike[str]) -> None:
        """Writes scorecard.txt, scorecard.pdf and scorecard.png."""
        from ._figure import save

        stem = pathlib.Path(folder) / "scorecard"
        stem.parent.mkdir(parents=True, exist_ok=True)
        stem.with_suffix(".txt").write_text(f"{self}\n", encoding="utf-8")
        save(self.figure(), stem)

    def _caption(self) -> str:
        instances = next(iter(self.results.values())).trajectories
        return f"contractlab suite {self.suite_version}, {instances} instances a family"

    def _key(self) -> str:
        scores, lines = self.scores(), [_KEY]
        if any(score["exceeds_offers"] for score in scores):
            lines.append(EXCEEDS_KEY)
        if any(score["rank"] is None for score in scores):
            lines.append("An entrant who does so has no rank.")
        if unknown := {score["seller"] for score in scores if score["exceeds_offers"] is None}:
            lines += textwrap.wrap("Work from an earlier release does not say whether these kept "
                                   f"to the market's offers: {', '.join(sorted(unknown))}.", 100)
        return "\n".join(lines)

    def __repr__(self) -> str:
        rows = [_cells(score) for score in self.scores()]
        widths = [max(map(len, column)) for column in zip(_HEAD, *rows)][1:]

        def line(row: list[str]) -> str:
            return "  " + "  ".join(map(str.ljust, row[1:], widths)).rstrip()

        lines = [self._caption(), "", line(_HEAD)]
        for family in self.results:
            lines += [family, *(line(row) for row in rows if row[0] == family)]
        return "\n".join([*lines, "", self._key()])

    def _repr_html_(self) -> str:
        return html_table(f"{self._caption()}. {self._key()}", _HEAD, map(_cells, self.scores()))
