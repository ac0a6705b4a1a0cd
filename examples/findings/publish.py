"""Turns the results of the studies in this folder into the findings page's tables and figures."""
import argparse
import json
import math
import re
import subprocess
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import matplotlib
import numpy as np
from matplotlib.figure import Figure

import contractlab
from contractlab import Result, Series

Rows = list[list[str]]
MARKETS = ["data-plan", "spectrum", "recommendation"]
PARTS = ["exploration", "offer cost", "discretisation", "estimation"]


@dataclass(frozen=True)
class Studies:
    program: Path
    folder: Path

    def load(self, study: str) -> Result:
        return contractlab.load(self.folder / f"{study}.h5")

    def report(self, study: str, *options: str) -> Any:
        return json.loads(subprocess.check_output(
            [str(self.program), "report", str(self.folder / f"{study}.h5"), "--json", *options]))

    def exponents(self, study: str, *options: str) -> dict[str, str]:
        return {series["name"]: with_interval(**series["exponent"])
                for series in self.report(study, *options)["series"]}

    def ratios(self, study: str) -> dict[tuple[str, str], Any]:
        return {(pair["numerator"], pair["denominator"]): pair
                for pair in self.report(study)["ratios"]}


def with_interval(value: float, low: float | None, high: float | None, **_: object) -> str:
    digits = 3 if value < 0.2 else 2 if value < 10 else 1
    ends = "no interval" if low is None else f"{low:.{digits}f}, {high:.{digits}f}"
    return f"{value:.{digits}f} [{ends}]"


def ratio_at(pair: Any, horizon: float) -> str:
    row = pair["horizons"].index(horizon)
    return with_interval(pair["value"][row], pair["low"][row], pair["high"][row])


def short(number: float) -> str:
    return re.sub(r"e\+0?", "e", f"{number:.0e}")


def in_market(result: Result, index: int) -> dict[str, Series]:
    return {series.algorithm: series for series in result if series.market.index == index}


def of_algorithm(result: Result, algorithm: str) -> list[Series]:
    return [series for series in result if series.algorithm == algorithm]


def exponents_table(studies: Studies) -> Rows:
    result = studies.load("markets")
    fits = [studies.exponents("markets", *options)
            for options in (["--to", "1e9"], ["--from", "1e9"], ["--from", "1e4"])]
    rows = [["Market", "Seller", "1e4 to 1e9", "1e9 to 1e14", "1e4 to 1e14", "Bound ÷ regret",
             "Least bound ÷ T"]]
    for index, market in enumerate(MARKETS):
        for series in list(in_market(result, index).values())[:2]:
            slack = series.bound / series.mean[:, -1]
            rows.append([market, series.algorithm, *(fit[series.name] for fit in fits),
                         f"{short(slack.min())} to {short(slack.max())}",
                         f"{(series.bound / series.horizon).min():.1f}"])
    return rows


def offers_table(studies: Studies) -> Rows:
    """Averages ln regret over the horizons, which smooths the sawtooth."""
    result = studies.load("offers")
    rows = [["Regret relative to m = 3", *(f"m = {one.offers}" for one in result.markets[1:])]]
    for algorithm in ("tlvo", "tlfo"):
        sweep = of_algorithm(result, algorithm)
        levels = [np.log(series.mean[:, -1]).mean() for series in sweep]
        errors = [np.linalg.norm(series.stderr[:, -1] / series.mean[:, -1]) / series.horizon.size
                  for series in sweep]
        rows.append([algorithm])
        for level, error in zip(levels[1:], errors[1:]):
            radius = 1.96 * math.hypot(error, errors[0])
            low, value, high = np.exp(level - levels[0] + np.array([-radius, 0, radius]))
            rows[-1].append(f"{value:.3f} [{low:.3f}, {high:.3f}]")
    return rows


def swept_exponents(result: Result, title: str, values: Iterable[str]) -> Rows:
    rows = [[title, "tlvo", "Theory", "Stated", "tlfo", "Theory", "Stated"]]
    for index, value in enumerate(values):
        rows.append([value])
        for series in in_market(result, index).values():
            fit = series.exponent
            rows[-1] += [with_interval(fit.value, fit.low, fit.high), f"{fit.theory:.2f}",
                         f"{fit.stated:.2f}"]
    return rows


def cost_table(studies: Studies) -> Rows:
    result = studies.load("cost")
    return swept_exponents(result, "γ", (market.swept[0].text for market in result.markets))


def holder_table(studies: Studies) -> Rows:
    result = studies.load("holder")
    return swept_exponents(result, "α", (re.findall(r"holder_exponent=([\d.]+)", market.label)[0]
                                         for market in result.markets))


def variants_table(studies: Studies) -> Rows:
    result, ratios = studies.load("markets"), studies.ratios("markets")
    exponents = studies.exponents("markets", "--to", "1e12")
    rows = [["Market", "Seller", "Exponent to 1e12", "÷ tlfo at 1e9", "÷ tlfo at 1e12",
             "Largest part"]]
    for index, market in enumerate(MARKETS):
        sellers = in_market(result, index)
        for series in list(sellers.values())[1:]:
            pair = ratios.get((series.name, sellers["tlfo"].name))
            chosen = slice(series.row(1e9), series.row(1e12) + 1)
            shares = (series.parts[chosen, -1] / series.mean[chosen, -1:]).mean(axis=0)
            rows.append([market, series.algorithm, exponents[series.name],
                         *(ratio_at(pair, horizon) if pair else "1" for horizon in (1e9, 1e12)),
                         f"{PARTS[shares.argmax()]}, {shares.max():.0%}"])
    return rows


def ahead_from(pair: Any) -> str:
    """The horizon from which the ratio's whole interval stays above 1."""
    behind = [row for row, low in enumerate(pair["low"]) if low is None or low <= 1]
    first = max(behind, default=-1) + 1
    return short(pair["horizons"][first]) if first < len(pair["horizons"]) else "not yet"


def rivals_table(studies: Studies) -> Rows:
    result, ratios = studies.load("rivals"), studies.ratios("rivals")
    rows = [["m", "Rival", "Exponent", "At T", "÷ tlfo", "tlfo ahead from", "÷ tlfo-tuned",
             "tlfo-tuned ahead from"]]
    for market in result.markets:
        tlfo, tuned, *rivals = in_market(result, market.index).values()
        for rival in rivals:
            fit, longest = rival.exponent, rival.horizon[-1]
            rows.append([str(market.offers), rival.algorithm,
                         with_interval(fit.value, fit.low, fit.high), short(longest)])
            for pair in (ratios[rival.name, tlfo.name], ratios[rival.name, tuned.name]):
                rows[-1] += [ratio_at(pair, longest), ahead_from(pair)]
    return rows


TABLES: dict[str, Callable[[Studies], Rows]] = {
    "exponents": exponents_table, "offers": offers_table, "cost": cost_table,
    "holder": holder_table, "variants": variants_table, "rivals": rivals_table}


def save(path: Path, height: float, panels: Sequence[Callable[[Any], None]]) -> None:
    with matplotlib.rc_context(contractlab.STYLE):
        figure = Figure(figsize=(3.4 * len(panels), height))
        for ax, draw in zip(figure.subplots(1, len(panels)), panels):
            draw(ax)
        figure.draw_without_rendering()
        figure.savefig(path, dpi=170)


def draw_figures(studies: Studies, folder: Path) -> None:
    tlvo, tlfo, *variants = in_market(studies.load("markets"), 0).values()
    rivals = studies.load("rivals")
    folder.mkdir(exist_ok=True)
    save(folder / "exponents.png", 3.2, [lambda ax: contractlab.regret_horizon(ax, [tlvo, tlfo]),
                                         lambda ax: contractlab.market(ax, tlfo, horizon=1e9)])
    save(folder / "parts.png", 3.3, [lambda ax: contractlab.regret_parts(ax, tlfo),
                                     lambda ax: contractlab.regret_parts(ax, variants[-1])])
    save(folder / "rivals.png", 3.7, [
        lambda ax: contractlab.regret_horizon(ax, in_market(rivals, 0).values(), bound=False),
        lambda ax: contractlab.regret_horizon(ax, in_market(rivals, 2).values(), bound=False)])


def markdown(rows: Rows) -> str:
    header, *body = rows
    return "".join(f"| {' | '.join(row)} |\n" for row in [header, ["---"] * len(header), *body])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    for name in ("program", "results", "page"):
        parser.add_argument(name, type=Path)
    given = parser.parse_args()
    studies = Studies(given.program, given.results)

    # Each table follows a comment that names it.
    text = re.sub(r"(<!-- table: (\w+) -->\n\n)(?:\|.*\n)*",
                  lambda found: found[1] + markdown(TABLES[found[2]](studies)),
                  given.page.read_text(encoding="utf-8"))
    given.page.write_text(text, encoding="utf-8")
    draw_figures(studies, given.page.with_suffix(""))
    print(f"Remade the tables and figures of {given.page}")


if __name__ == "__main__":
    main()
