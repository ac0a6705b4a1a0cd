"""A result as a table: for pandas, and for a notebook to show."""
import html
import math
from collections import Counter
from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING, Any

from ._series import NO_MEASURES, Series

if TYPE_CHECKING:
    import pandas

MOST_ROWS_SHOWN = 60
EXCEEDS_KEY = "! marks exceeds_offers: it offered more contracts than the market allows."


def _columns(series: Series) -> dict[str, Any]:
    columns = {
        "series": series.name, "algorithm": series.algorithm, "market": series.market.index,
        "horizon": series.horizon, "mean": series.mean[:, -1], "stderr": series.stderr[:, -1],
        "low": series.interval[:, -1, 0], "high": series.interval[:, -1, 1],
        "doubtful": series.is_doubtful[:, -1]}
    if series.worst is not None:
        columns["worst"] = series.worst
    columns |= {swept.key: swept.text if math.isnan(swept.number) else swept.number
                for swept in series.swept}
    columns["exceeds_offers"] = series.exceeds_offers
    columns["money"] = series.money or math.nan
    return columns | {f"{name} (measure)" if name in columns else name: measure.mean
                      for name, measure in series.measures.items()}


def data_frame(result: Iterable[Series]) -> "pandas.DataFrame":
    import pandas  # nothing else needs it, and it is slow to import

    return pandas.concat([pandas.DataFrame(_columns(each)) for each in result], ignore_index=True)


def _number(value: float, form: str) -> str:
    return "" if math.isnan(value) else format(value, form)


def _regret_cells(series: Series, horizon: int | None) -> list[str]:
    row = series.row(horizon)
    error = _number(series.stderr[row, -1], ".2g")
    return [f"{series.horizon[row]:.3g}", f"{series.mean[row, -1]:.4g}" + (error and f" ± {error}")
            + "?" * bool(series.is_doubtful[row, -1])]


def _in_money(series: Series) -> str:
    amount = float(_number(series.mean[-1, -1] * (series.money or math.nan), ".4g") or "nan")
    return _number(amount, ",.0f" if 1e3 <= abs(amount) < 1e12 else ".4g")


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


def _cells(series: Series, has_money: bool, ranks_earlier: bool, is_tied: bool) -> list[str]:
    fit = series.exponent
    interval = "" if math.isnan(fit.low) else f"{fit.low:.3f} to {fit.high:.3f}"
    return [series.name, _number(fit.value, ".3f"), interval + "?" * fit.doubtful,
            _number(fit.theory, ".3f"), *_regret_cells(series, None),
            *[_in_money(series)] * has_money,
            *(_regret_cells(series, series.rank_horizon) if ranks_earlier else []),
            f"{series.rank or ''}{'=' * is_tied}{'!' * bool(series.exceeds_offers)}",
            "; ".join(_notes(series))]


def html_table(caption: str, head: list[str], rows: Iterable[list[str]]) -> str:
    def row(tag: str, cells: list[str]) -> str:
        return "<tr>" + "".join(f"<{tag}>{html.escape(cell)}</{tag}>" for cell in cells) + "</tr>"

    body = "\n".join(row("td", cells) for cells in rows)
    return (f"<table>\n<caption>{html.escape(caption)}</caption>\n"
            f"<thead>{row('th', head)}</thead>\n<tbody>\n{body}\n</tbody>\n</table>")


def summary_html(caption: str, result: list[Series]) -> str:
    if len(result) > MOST_ROWS_SHOWN:
        caption += f"; the first {MOST_ROWS_SHOWN} of {len(result)} series"
    shown = result[:MOST_ROWS_SHOWN]
    # With max_horizon a rank is of an earlier horizon, and then the regret there stands beside it.
    ranks_earlier = any(each.rank_horizon not in (None, each.horizon[-1]) for each in shown)
    has_money = any(each.money for each in shown)
    leaders = Counter(each.market for each in result if each.tied_with_best)
    tied = {each for each in shown if each.tied_with_best and leaders[each.market] > 1}
    head = ["series", "exponent", "95% interval", "theory", "last horizon",
            "regret ± standard error", *["in money"] * has_money,
            *["ranked at", "regret there"] * ranks_earlier, "rank", "notes"]
    rows = [_cells(each, has_money, ranks_earlier, each in tied) for each in shown]
    keys = {"?": "? marks a doubtful interval.", "=": "= cannot be told from the best.",
            "!": EXCEEDS_KEY}
    used = [key for mark, key in keys.items() if any(mark in "".join(row[1:-1]) for row in rows)]
    return html_table(" ".join([f"{caption}.", *used]), head, rows)
