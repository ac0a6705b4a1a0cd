"""From a log of sales to the next price."""
import json
import numbers
import os
from collections.abc import Hashable
from typing import Any

from .._compiled import core
from .._errors import InputError
from ._arguments import Path, file_name, optional_count, plain_column
from ._job import new_job, result_of


def _columns(table: Any, names: dict[str, Hashable]) -> dict[str, Any]:
    """Letter case does not matter, as in a file."""
    if not hasattr(table, "keys"):
        raise InputError(f"log: must be a path or a DataFrame, not {type(table).__name__}")
    labels = {str(label).strip().lower(): label for label in table.keys()}
    if "shown" not in names:
        names |= {"shown": usual for usual in ("visitors", "shown") if usual in labels}
    columns = {}
    for key, name in names.items():
        label = name if name in table else labels.get(str(name).lower())
        if label is None:
            raise InputError(f"{key}: the table has no column {name!r}; it has "
                             + ", ".join(map(repr, table.keys())))
        if list(table.keys()).count(label) > 1:
            raise InputError(f"{key}: the table has several columns named {label!r}")
        columns[key] = plain_column(table[label], key)
    return columns


def advise(log: Any, *, price: Hashable = "price", sold: Hashable = "sold",
           shown: Hashable | None = None, cost: float = 0, visitors: float | None = None,
           decimal: str | None = None, skip_text: bool = False, plot: Path | None = None
           ) -> dict[str, Any]:
    """The price to keep, from a CSV file or a DataFrame: what `contractlab advise --json` prints.

    `price`, `sold` and `shown` name the columns. Without `shown`, and without a column named
    "shown" or "visitors", each row is one visitor. `cost` is that of a sale, and `visitors` asks
    for a plan of the next period. `plot` names a file for the figure.
    """
    if not isinstance(cost, numbers.Real):
        raise InputError(f"cost: must be a number, not {cost!r}")
    names = {"price": price, "sold": sold} | ({} if shown is None else {"shown": shown})
    file = file_name("log", log) if isinstance(log, (str, bytes, os.PathLike)) else None
    keys = _columns(log, names) if file is None else {key: str(names[key]) for key in names}
    keys |= {"skip_text": bool(skip_text)} | ({"decimal": decimal} if decimal else {})
    with new_job() as job:
        job.start_advise(keys, file, float(cost),
                         optional_count("visitors", visitors, 1, core().MOST_VISITORS))
        advice = dict(json.loads(result_of(job)))
    if plot is not None:
        from ..figures._sales import save_sales_figure  # matplotlib is slow to import
        save_sales_figure(advice, plot)
    return advice
