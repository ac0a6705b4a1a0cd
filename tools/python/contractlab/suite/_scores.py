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
from ..running._report import report
from ._tracks import TRACKS, Track, offers_text

if TYPE_CHECKING:
    import pandas
    from matplotlib.figure import Figure

_MARKS = "± is a 95% interval, and ? a doubtful one. = cannot be told from the best."
_STANDING = "rank", "tied_with_best"


def _standings(result: Result, measure: str | None) -> dict[str, dict[str, Any]]:
    """By series, and by `measure` or else regret."""
    if measure is None:
        return {each.name: {key: getattr(each, key) for key in _STANDING} for each in result}
    return {entry["name"]: {key: entry[key] for key in _STANDING}
            for entry in report(result, measure=measure)["series"]}


def _estimate_keys(name: str, value: float, low: float, high: float, doubtful: bool
                   ) -> dict[str, Any]:
    return {name: float(value), f"{name}_low": float(low), f"{name}_high": float(high),
            f"{name}_doubtful": bool(doubtful)}


def _score(track: Track, family: str, series: Series, standing: dict[str, Any]) -> dict[str, Any]:
    fit = series.exponent
    score: dict[str, Any] = {
        "family": family, "offers": series.market.offers, "seller": series.name, **standing,
        **_estimate_keys("exponent", fit.value, fit.low, fit.high, fit.doubtful)}
    for label in track.shown_horizons:
        row = series.row(float(label))
        low, high = series.interval[row, -1]
        score |= _estimate_keys(f"regret_{label}", series.mean[row, -1], low, high,
                                series.is_doubtful[row, -1])
        if track.measure:
            measure = series.measures[track.measure]
            estimate = (measure.mean[row], measure.low[row], measure.high[row],
                        measure.doubtful[row])
            score |= _estimate_keys(f"{track.measure}_{label}", *estimate)
            score |= _estimate_keys(track.measure, *estimate)  # the last stands
    if series.worst is not None and series.worst_instance is not None:
        score |= {"worst": float(series.worst[-1]),
                  "worst_instance": int(series.worst_instance[-1])}
    elif series.found:
        score |= {"worst": float(series.mean[-1, -1]), "worst_instance": None,
                  "found": series.found[-1]}
    return score | {"exceeds_offers": series.exceeds_offers, "grid": int(series.grid[-1]) or None,
                    "label": series.seller_label or None}


def _short(number: float) -> str:
    digits, power = f"{number:.2e}".split("e")
    return f"{digits}e{int(power)}"


def _estimate(score: dict[str, Any], key: str) -> str:
    value, radius = score[key], (score[f"{key}_high"] - score[f"{key}_low"]) / 2
    if math.isnan(value):
        return "none"
    is_regret = key.startswith("regret")
    text = _short(value) if is_regret else f"{value:.3f}"
    if not math.isnan(radius) and value:
        text += f" ±{radius / abs(value):.0%}" if is_regret else f" ±{radius:.3f}"
    return f"{text}?" if score[f"{key}_doubtful"] else text


def _head(track: Track) -> list[str]:
    ranked_by = "share" if track.measure else "regret"
    return ["family", "offers", "rank", "seller", "exponent",
            *(f"{ranked_by} at {each}" for each in track.shown_horizons),
            *["worst (no.)"] * (track.candidates is None)]


def _cells(track: Track, score: dict[str, Any]) -> list[str]:
    is_tied = score["tied_with_best"] and score["rank"] > 1
    rank = f"{score['rank'] or '-'}{'=' * bool(is_tied)}{'!' * bool(score['exceeds_offers'])}"
    return [score["family"], str(score["offers"]), rank, score["label"] or score["seller"],
            _estimate(score, "exponent"),
            *(_estimate(score, f"{track.measure or 'regret'}_{each}")
              for each in track.shown_horizons),
            *[f"{_short(score['worst'])} ({score['worst_instance']})"] * (track.candidates is None)]


@dataclass(frozen=True, eq=False, repr=False)
class Scorecard:
    """The scores on one track of the standard suite. Print it for the table.

    `results` has each family's whole `Result`, with every seller. `entrants` are the user's.
    """
    suite_version: int
    results: dict[str, Result]
    entrants: tuple[str, ...]
    track: str = "long"

    def __post_init__(self) -> None:
        # Now, since a later call may replace the results' files.
        vars(self)["_standings"] = {family: _standings(result, self._rules.measure)
                                    for family, result in self.results.items()}

    @property
    def _rules(self) -> Track:
        return TRACKS[self.track]

    def scores(self) -> list[dict[str, Any]]:
        """One for each family and seller: the best first, and those with no rank last."""
        return [score for family in self.results for score in self._scores_in(family)]

    def _scores_in(self, family: str) -> list[dict[str, Any]]:
        known = vars(self)["_standings"][family]
        scores = [_score(self._rules, family, series, known[series.name])
                  for series in self.results[family]]
        return sorted(scores, key=lambda score: score["rank"] or math.inf)

    def to_pandas(self) -> "pandas.DataFrame":
        """A row for each of the `scores`."""
        import pandas

        frame = pandas.DataFrame(self.scores())
        return frame.astype({"rank": "Int64"}) if frame["rank"].hasnans else frame

    def figure(self) -> "Figure":
        """The exponents, and what decided the ranks, two columns wide."""
        from ._figure import draw

        return draw(self._rules, self.scores(), self.entrants, self._caption())

    def save(self, folder: str | os.PathLike[str]) -> None:
        """Writes scorecard.txt, scorecard.pdf and scorecard.png."""
        from ._figure import save

        stem = pathlib.Path(folder) / "scorecard"
        stem.parent.mkdir(parents=True, exist_ok=True)
        stem.with_suffix(".txt").write_text(f"{self}\n", encoding="utf-8")
        save(self.figure(), stem)

    def _caption(self) -> str:
        instances = next(iter(self.results.values())).trajectories
        effort = (f"{instances} trajectories in each worst market" if self._rules.candidates else
                  f"{instances} instances a family")
        return f"contractlab suite {self.suite_version}, {self.track} track, {effort}"

    def _key(self) -> str:
        scores, last = self.scores(), self._rules.shown_horizons[-1]
        lines = [_MARKS, f"Ranks are by {self._rules.measure or 'regret'} at {last}. " + (
            "A regret is a lower bound on the worst case in its family." if self._rules.candidates
            else "`worst` is the regret of the worst instance there.")]
        if any(score["exceeds_offers"] for score in scores):
            lines.append(EXCEEDS_KEY)
        if any(score["rank"] is None for score in scores):
            lines.append("An entrant who does so has no rank.")
        if unknown := {score["seller"] for score in scores if score["exceeds_offers"] is None}:
            lines += textwrap.wrap("Work from an earlier release does not say whether these kept "
                                   f"to the market's offers: {', '.join(sorted(unknown))}.", 100)
        return "\n".join(lines)

    def _grids(self, family: str) -> list[str]:
        grids = [f"{score['seller']}\N{NO-BREAK SPACE}{score['grid']}"
                 for score in self._scores_in(family) if score["grid"]]
        lines = textwrap.wrap(f"grids at {self._rules.shown_horizons[-1]}: {', '.join(grids)}", 100,
                              initial_indent="  ", subsequent_indent="    ", break_on_hyphens=False)
        return [line.replace("\N{NO-BREAK SPACE}", " ") for line in lines]

    def __repr__(self) -> str:
        head, rows = _head(self._rules), [_cells(self._rules, score) for score in self.scores()]
        widths = [max(map(len, column)) for column in zip(head, *rows)][2:]

        def line(row: list[str]) -> str:
            return "  " + "  ".join(map(str.ljust, row[2:], widths)).rstrip()

        lines = [self._caption(), "", line(head)]
        for family in self.results:
            own = [row for row in rows if row[0] == family]
            lines += [f"{family}, {offers_text(int(own[0][1]))}", *map(line, own),
                      *self._grids(family)]
        return "\n".join([*lines, "", self._key()])

    def _repr_html_(self) -> str:
        return html_table(f"{self._caption()}. {self._key()}", _head(self._rules),
                          (_cells(self._rules, score) for score in self.scores()))
