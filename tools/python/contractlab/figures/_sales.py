"""The figure of `advise`: demand and margin against the price."""
import argparse
import json
import os
import sys
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import matplotlib.style
from matplotlib.figure import Figure
from matplotlib.ticker import PercentFormatter

from .._errors import InputError
from ._style import GREY, STYLE


def save_sales_figure(advice: Mapping[str, Any], path: str | os.PathLike[str]) -> None:
    if Path(path).suffix.lower() not in (".png", ".pdf", ".svg"):
        raise InputError(f"{path}: the name of a figure must end in .png, .pdf or .svg")
    column = {key: [each[key] for each in advice["prices"]] for key in advice["prices"][0]}
    prices = column["price"]
    with matplotlib.style.context(STYLE, after_reset=True):
        figure = Figure(figsize=(6.8, 2.8), layout="constrained")
        demand, margin = figure.subplots(1, 2)
        for axes, label, keys in (
                (demand, "share of visitors who buy", ("share", "share_low", "share_high")),
                (margin, "margin for each visitor", ("margin", "low", "high"))):
            middle, low, high = (column[key] for key in keys)
            axes.fill_between(prices, low, high, color="C0", alpha=0.15, linewidth=0)
            axes.vlines(prices, low, high, color="C0", alpha=0.5, label="95% interval")
            axes.plot(prices, middle, "o-", color="C0")
            axes.axvline(advice["best"], color=GREY, linestyle="--", label="price to keep")
            axes.set(xlabel="price", ylabel=label, ylim=(min(0, *low), None))
        demand.yaxis.set_major_formatter(PercentFormatter(1))
        demand.legend(loc="lower left")
        figure.savefig(path)


def main() -> int:
    """What `contractlab advise --plot` runs."""
    parser = argparse.ArgumentParser()
    parser.add_argument("--advice", type=Path)
    parser.add_argument("figure")
    given = parser.parse_args()
    try:
        save_sales_figure(json.loads(given.advice.read_bytes()), given.figure)
    except (InputError, OSError) as error:
        print(f"contractlab: {error}", file=sys.stderr)
        return 2
    return 0
