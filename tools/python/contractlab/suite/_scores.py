"""A scorecard, and its table."""
import math
import os
import pathlib
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from ..results._result import Result
from ..results._series import Series
from ..results._tables import html_table

if TYPE_CHECKING:
    import pandas
    from matplotlib.figure import Figure

HORIZONS = {"1e6": 1e6, "1e9": 1e9, "1e12": 1e12}
_HEAD = ["family", "rank", "seller", "exponent", *(f"regret at {each}" for each in HORIZONS),
         "worst (instance)"]
_KEY = ("± is a 95% interval, and ? a doubtful one. The rank and the worst instance are at 1e12;\n"
        "= cannot be told from the best.")


def _score(family: str, series: Series) -> dict[str, Any]:
    fit = series.exponent
    score = {"family": family, "seller": series.name, "rank": series.rank,
             "tied_with_best": series.tied_with_best, "exponent": fit.value,
             "exponent_low": fit.low, "exponent_high": fit.high, "exponent_doubtful": fit.doubtful}
    for label, horizon in HORIZONS.items():
        row = series.row(horizon)
        low, high = series.interval[row, -1].tolist()
        score |= {f"regret_{label}": float(series.mean[row, -1]), f"regret_{label}_low": low,
                  f"regret_{label}_high": high,
                  f"regret_{label}_doubtful": bool(series.is_doubtful[row, -1])}
    assert series.worst is not None and series.worst_instance is not None
    return score | {"worst": float(series.worst[-1]),
                    "worst_instance": int(series.worst_instance[-1])}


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
    return [score["family"], f"{score['rank']}{'=' * is_tied}", score["seller"],
            _estimate(score, "exponent"),
            *(_estimate(score, f"regret_{each}") for each in HORIZONS),
            f"{_short(score['worst'])} ({score['worst_instance']})"]


@dataclass(frozen=True, eq=False, repr=False)
class Scorecard:
    """Print it for the table. `results` go by family, and `entrants` are the user's sellers."""
    suite_version: int
    results: dict[str, Result]
    entrants: tuple[str, ...]

    def scores(self) -> list[dict[str, Any]]:
        """One for each family and seller, the best first."""
        return [_score(family, series) for family, result in self.results.items()
                for series in sorted(result, key=lambda each: each.rank or 0)]

    def to_pandas(self) -> "pandas.DataFrame":
        import pandas

        return pandas.DataFrame(self.scores())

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

    def __repr__(self) -> str:
        rows = [_cells(score) for score in self.scores()]
        widths = [max(map(len, column)) for column in zip(_HEAD, *rows)][1:]

        def line(row: list[str]) -> str:
            return "  " + "  ".join(map(str.ljust, row[1:], widths)).rstrip()

        lines = [self._caption(), "", line(_HEAD)]
        for family in self.results:
            lines += [family, *(line(row) for row in rows if row[0] == family)]
        return "\n".join([*lines, "", _KEY])

    def _repr_html_(self) -> str:
        return html_table(f"{self._caption()}. {_KEY}", _HEAD, map(_cells, self.scores()))
