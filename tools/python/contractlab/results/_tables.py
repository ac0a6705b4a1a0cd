"""A result as a table: for pandas, for a notebook to show, and to print."""
import html
import math
import textwrap
from collections import Counter
from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING, Any

from ._series import NO_MEASURES, Series

if TYPE_CHECKING:
    import pandas

MOST_ROWS_SHOWN = 60
EXCEEDS_KEY = "! marks exceeds_offers: it offered more contracts than the market allows."
_REGRET = "regret ± standard error"


def _columns(series: Series) -> dict[str, Any]:
    mean, low, high = series.mean[:, -1], *series.interval[:, -1].T
    money, measures = series.money or math.nan, series.measures
    columns = {
        "series": series.name, "horizon": series.horizon, "algorithm": series.algorithm,
        "market": series.market.index, "market_label": series.market.label,
        **{swept.key: swept.text if math.isnan(swept.number) else swept.number
           for swept in series.swept},
        "exceeds_offers": series.exceeds_offers, "money": money,
        "doubtful": series.is_doubtful[:, -1], "stderr": series.stderr[:, -1],
        "low": low, "high": high, "mean": mean,
        "low_money": money * low, "high_money": money * high, "mean_money": money * mean}
    if series.worst is not None:
        columns["worst"] = series.worst
    if "simple_regret" in measures:
        columns["simple_regret_money"] = money * measures["simple_regret"].mean
    return columns | {f"{name} (measure)" if name in columns else name: measure.mean
                      for name, measure in measures.items()}


def data_frame(result: Iterable[Series]) -> "pandas.DataFrame":
    import pandas  # nothing else needs it, and it is slow to import

    frame = pandas.concat([pandas.DataFrame(_columns(each)) for each in result], ignore_index=True)
    # On a narrow screen, pandas prints only the first and the last columns.
    last = ["stderr", "low", "high", "mean"]
    if frame["money"].notna().any():
        last += ["low_money", "high_money", "mean_money"]
    return frame[[*frame.columns.drop(last), *last]]


def _number(value: float, form: str) -> str:
    return "" if math.isnan(value) else format(value, form)


def _regret_columns(shown: list[Series], horizons: list[int | None]) -> list[list[str]]:
    """The horizons and the regrets, each column in one format, and in money where the market is."""
    rows = [(each, each.row(horizon), each.money or 1) for each, horizon in zip(shown, horizons)]
    sizes = [size for each, row, unit in rows if (size := abs(unit * each.mean[row, -1]))] or [1]
    decimals = max(0, 2 - math.floor(math.log10(min(sizes))))
    form = f",.{decimals}f" if max(*sizes, 1) < 10.0 ** (9 - decimals) else ".2e"
    lengths = [each.horizon[row] for each, row, _ in rows]
    return [[format(length, ",d" if max(lengths) < 1e7 else ".2e") for length in lengths],
            [" ± ".join(filter(None, (_number(unit * array[row, -1], form)
                                      for array in (each.mean, each.stderr))))
             + "?" * bool(each.is_doubtful[row, -1]) for each, row, unit in rows]]


def _notes(series: Series) -> Iterator[str]:
    if series.exponent.note:
        yield series.exponent.note
    if series.market.theory_note:
        yield "no bound, since " + series.market.theory_note
    if series.exponent.doubtful:
        yield "the exponent's interval is doubtful"
    if series.is_doubtful[-1, -1]:
        yield "the last regret's interval is doubtful"
    if not series.measure:
        yield NO_MEASURES
    elif series.exceeds_offers is None:
        yield "some of " + NO_MEASURES


def html_table(caption: str, head: list[str], rows: Iterable[list[str]]) -> str:
    def row(tag: str, cells: list[str]) -> str:
        return "<tr>" + "".join(f"<{tag}>{html.escape(cell)}</{tag}>" for cell in cells) + "</tr>"

    body = "\n".join(row("td", cells) for cells in rows)
    return (f"<table>\n<caption>{html.escape(caption)}</caption>\n"
            f"<thead>{row('th', head)}</thead>\n<tbody>\n{body}\n</tbody>\n</table>")


def _summary(caption: str, result: list[Series]) -> tuple[str, dict[str, list[str]]]:
    """The whole caption, and the columns by their headings."""
    if len(labels := {each.market.label for each in result}) == 1 and any(labels):
        caption = f"{labels.pop()}: {caption}"
    if len(result) > MOST_ROWS_SHOWN:
        caption += f"; the first {MOST_ROWS_SHOWN} of {len(result)} series"
    shown = result[:MOST_ROWS_SHOWN]
    if any(each.money for each in shown):
        caption += ". Regret is in money" + " where the market is" * (
            not all(each.money for each in shown))
    fits = [each.exponent for each in shown]
    columns = {"series": [each.name for each in shown],
               "exponent": [_number(fit.value, ".3f") for fit in fits],
               "95% interval": ["" if math.isnan(fit.low) else f"{fit.low:.3f} to {fit.high:.3f}"
                                + "?" * fit.doubtful for fit in fits],
               "theory": [_number(fit.theory, ".3f") for fit in fits]}
    columns["last horizon"], columns[_REGRET] = _regret_columns(shown, [None] * len(shown))
    # With max_horizon a rank is of an earlier horizon, and then the regret there stands beside it.
    if any(each.rank_horizon not in (None, each.horizon[-1]) for each in shown):
        columns["ranked at"], columns["regret there"] = _regret_columns(
            shown, [each.rank_horizon for each in shown])
    leaders = Counter(each.market for each in result if each.tied_with_best)
    columns["rank"] = [f"{each.rank or ''}" + "=" * bool(each.tied_with_best
                                                         and leaders[each.market] > 1)
                       + "!" * bool(each.exceeds_offers) for each in shown]
    marks = "".join(cell for column in list(columns.values())[1:] for cell in column)
    keys = {"?": "? marks a doubtful interval.", "=": "= cannot be told from the best.",
            "!": EXCEEDS_KEY}
    columns["notes"] = ["; ".join(_notes(each)) for each in shown]
    return " ".join([f"{caption}.", *(key for mark, key in keys.items() if mark in marks)]), columns


def summary_html(caption: str, result: list[Series]) -> str:
    caption, columns = _summary(caption, result)
    return html_table(caption, list(columns), map(list, zip(*columns.values())))


def summary_text(caption: str, result: list[Series]) -> str:
    """At most 80 columns wide."""
    caption, columns = _summary(caption, result)
    headings = {"series": "series", "last horizon": "horizon", _REGRET: "mean regret ± s.e.",
                "exponent": "exponent", "ranked at": "ranked at", "rank": "rank"}
    names, *others = ([short, *columns[heading]] for heading, short in headings.items()
                      if any(columns.get(heading, ())))
    rests = ["".join(cell.rjust(2 + max(map(len, column))) for cell, column in zip(cells, others))
             for cells in zip(*others)]
    room = min(80 - len(rests[0]), max(map(len, names)))
    return "\n".join([textwrap.fill(caption, 80), *(
        textwrap.fill(name, 80) + "\n" + " " * room + rest if len(name) > room
        else name.ljust(room) + rest for name, rest in zip(names, rests))])
