"""A result as a table: for pandas, and for a notebook to show."""
import html
import math
from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

from ._series import Series

if TYPE_CHECKING:
    import pandas

MOST_ROWS_SHOWN = 60


def _columns(series: Series) -> dict[str, Any]:
    columns = {
        "series": series.name, "algorithm": series.algorithm, "market": series.market.index,
        "horizon": series.horizon, "mean": series.mean[:, -1], "stderr": series.stderr[:, -1],
        "low": series.interval[:, -1, 0], "high": series.interval[:, -1, 1],
        "doubtful": series.is_doubtful[:, -1]}
    if series.worst is not None:
        columns["worst"] = series.worst
    return columns | {swept.key: swept.text if math.isnan(swept.number) else swept.number
                      for swept in series.swept}


def data_frame(result: Iterable[Series]) -> "pandas.DataFrame":
    import pandas  # nothing else needs it, and it is slow to import

    return pandas.concat([pandas.DataFrame(_columns(each)) for each in result], ignore_index=True)


def _number(value: float, form: str) -> str:
    return "" if math.isnan(value) else format(value, form)


def _cells(series: Series) -> list[str]:
    fit = series.exponent
    error = _number(series.stderr[-1, -1], ".2g")
    notes = [fit.note] if fit.note else []
    if series.is_doubtful[-1, -1]:
        notes.append("the last regret's interval is doubtful")
    return [series.name, _number(fit.value, ".3f"),
            "" if math.isnan(fit.low) else f"{fit.low:.3f} to {fit.high:.3f}",
            _number(fit.theory, ".3f"), f"{series.horizon[-1]:.3g}",
            f"{series.mean[-1, -1]:.4g}" + (error and f" ± {error}"),
            "" if series.rank is None else str(series.rank), "; ".join(notes)]


def html_table(caption: str, head: list[str], rows: Iterable[list[str]]) -> str:
    def row(tag: str, cells: list[str]) -> str:
        return "<tr>" + "".join(f"<{tag}>{html.escape(cell)}</{tag}>" for cell in cells) + "</tr>"

    body = "\n".join(row("td", cells) for cells in rows)
    return (f"<table>\n<caption>{html.escape(caption)}</caption>\n"
            f"<thead>{row('th', head)}</thead>\n<tbody>\n{body}\n</tbody>\n</table>")


def summary_html(caption: str, result: list[Series]) -> str:
    if len(result) > MOST_ROWS_SHOWN:
        caption += f"; the first {MOST_ROWS_SHOWN} of {len(result)} series"
    head = ["series", "exponent", "95% interval", "theory", "last horizon",
            "regret ± standard error", "rank", "notes"]
    return html_table(caption, head, map(_cells, result[:MOST_ROWS_SHOWN]))
