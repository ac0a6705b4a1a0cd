"""The tables of the findings, from the results of the studies in this folder."""
import functools
import re
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

import contractlab
from contractlab import Result, Scorecard, Series

Rows = list[list[str]]
BUYERS = ["`data-plan`, a = 3", "`data-plan`", "`spectrum`", "`recommendation`"]
TYPES = {"beta": "smooth", "mixture": "two humps", "dirichlet": "jagged"}
RESAMPLES = 4000
# The exponent of each seller in a fixed market of the restarts' family, in theory.
FIXED_EXPONENTS = {"thompson": 1 / 2, "narrowing": 1 / 2, "tlfo": 5 / 6}
OURS = ("adaptive", "thompson", "narrowing")
PUBLISHED_RATES = [
    ("features", "rmlp", "`rmlp`", "log T"),
    ("features", "misled", "`rmlp`, told a wrong noise", "none"),
    ("no-noise", "ellipsoid", "`ellipsoid`, without noise", "log T"),
    ("features", "kernel-commit", "`kernel-commit`", "T^(5/7)"),
    ("stock", "clairvoyant", "`clairvoyant`", "log T"),
    ("stock", "learn-then-earn", "`learn-then-earn`", "T^(3/4)"),
    ("stock", "capped-ucb", "`capped-ucb`", "T^(2/3)"),
    ("stock", "adaptive", "`adaptive`", "none")]


@dataclass(frozen=True)
class Studies:
    folder: Path

    def load(self, study: str) -> Result:
        return contractlab.load(self.folder / f"{study}.h5")


@functools.cache
def card(track: str) -> Scorecard:
    """Of the scores that the package ships."""
    return contractlab.scorecard(track=track, progress=False)


def with_radius(value: float, high: float, doubtful: bool, **_: object) -> str:
    return f"{value:.3f} ±{max(high - value, 0.001):.3f}" + "?" * doubtful


def exponent_of(series: Series) -> str:
    return with_radius(**vars(series.exponent))


def short(number: float, decimals: int = 1) -> str:
    return re.sub(r"e\+0?", "e", f"{number:.{decimals}e}")


def swept(series: Series, key: str) -> str:
    return next(each.text for each in series.swept if each.key.endswith(key))


def types_of(series: Series) -> str:
    return TYPES[swept(series, "types").partition("(")[0]]


def by_market(result: Result) -> list[list[Series]]:
    return [[series for series in result if series.market is market] for market in result.markets]


def regrets(series: Series) -> NDArray[np.float64]:
    assert series.instance_regret is not None
    return series.instance_regret


def level(series: Series, instances: NDArray[np.int64]) -> Any:
    """The geometric mean over the horizons, of the mean regret of these instances."""
    return np.exp(np.log(regrets(series)[:, instances].mean(axis=-1)).mean(axis=0))


def ratio(above: Series, below: Series, instances: NDArray[np.int64]) -> str:
    """Of their levels, with a bootstrap interval over the instances, which both met."""
    resamples = np.random.default_rng(1).choice(instances, (RESAMPLES, instances.size))
    low, high = np.quantile(level(above, resamples) / level(below, resamples), [0.025, 0.975])
    return f"{level(above, instances) / level(below, instances):.2f} ±{(high - low) / 2:.2f}"


def exponents(studies: Studies) -> Rows:
    result = studies.load("exponents")
    early, late = ({series["name"]: series["exponent"]["value"]
                    for series in contractlab.report(result, start=first, stop=last)["series"]}
                   for first, last in [(1e4, 1e9), (1e12, 1e15)])
    return [["Buyer", "Types", "TLVO, early", "TLVO, late", "TLFO, early", "TLFO, late"],
            *([BUYERS[index // len(TYPES)], types_of(pair[0]),
               *(f"{fits[series.name]:.2f}" for series in pair for fits in (early, late))]
              for index, pair in enumerate(by_market(result)))]


def offers(studies: Studies) -> Rows:
    result = studies.load("offers")
    sweeps: dict[tuple[str, str], list[Series]] = {}
    for series in result:
        sweeps.setdefault((types_of(series), f"`{series.algorithm}`"), []).append(series)
    everyone = np.arange(result.trajectories)
    more = [f"m = {series.market.offers}" for series in next(iter(sweeps.values()))[1:]]
    return [["Types", "Seller", *more],
            *([*key, *(ratio(series, fewest, everyone) for series in others)]
              for key, (fewest, *others) in sweeps.items())]


def against_theory(result: Result, symbol: str, value_of: Callable[[Series], str]) -> Rows:
    rows = [[symbol, "TLVO", "Its theory", "TLFO", "Its theory"]]
    for pair in by_market(result):
        rows.append([value_of(pair[0])])
        for series in pair:
            rows[-1] += [exponent_of(series), f"{series.exponent.theory:.3f}"]
    return rows


def cost(studies: Studies) -> Rows:
    return against_theory(studies.load("cost"), "γ", lambda series: swept(series, "exponent"))


def holder(studies: Studies) -> Rows:
    def alpha(series: Series) -> str:
        return str(re.findall(r"holder_exponent = ([\d.]+)", series.market.description)[0])

    return against_theory(studies.load("holder"), "α", alpha)


def tuning(studies: Studies) -> Rows:
    result = studies.load("tuning")
    choosing, judging = np.array_split(np.arange(result.trajectories), 2)
    markets = by_market(result)
    names = [types_of(market[0]) for market in markets]

    def best(among: list[list[Series]], estimator: str) -> int:
        """The place in each market of the scaled tuning that does best on these."""
        places = [place for place, series in enumerate(markets[0])
                  if series.algorithm == "scaled" and swept(series, "estimator") == estimator]
        return min(places, key=lambda place: float(
            np.prod([level(market[place], choosing) for market in among])))

    def scaled(place: int) -> str:
        estimator, grid, exploration = (swept(markets[0][place], key) for key in (
            "estimator", "grid.times", "exploration.times"))
        return f"`{estimator}`, grid × {grid}, exploration × {exploration}"

    chosen = [("Both", best(markets, "paper")), ("Both", best(markets, "interpolated")),
              *((name.capitalize(), best([market], "interpolated"))
                for name, market in zip(names, markets))]
    entries = [("`proof`", "", 1), *((scaled(place), on, place) for on, place in chosen),
               ("`interpolated`, grid 1.5·T^(1/6), exploration 0.03·√T", "", 2)]
    return [["Tuning", "Best on", *map(str.capitalize, names)],
            *([label, on, *(ratio(market[place], market[0], judging) for market in markets)]
              for label, on, place in entries)]


class Restarts(NamedTuple):
    """One seller's mean regret, by horizon and by the length of its epochs."""
    horizons: NDArray[np.int64]
    lengths: NDArray[np.float64]
    regrets: NDArray[np.float64]

    def best_lengths(self) -> NDArray[np.float64]:
        places = self.regrets.argmin(axis=1)
        if not all(0 < place < self.lengths.shape[1] - 1 for place in places):
            raise ValueError("the best restart is at an end of the sweep, so widen it")
        return np.take_along_axis(self.lengths, places[:, None], axis=1)[:, 0]

    def exponent(self, values: NDArray[np.float64]) -> float:
        return float(np.polyfit(np.log(self.horizons), np.log(values), 1)[0])


def restarts_of(result: Result, seller: str, instances: Any = slice(None)) -> Restarts:
    """At the seller's last three horizons."""
    sweep = [series for series in result if series.algorithm == seller]
    return Restarts(sweep[0].horizon[-3:],
                    np.array([series.restart for series in sweep], float).T[-3:],
                    np.array([regrets(series)[-3:, instances].mean(axis=1) for series in sweep]).T)


def restarts(studies: Studies) -> Rows:
    result = studies.load("restarts")
    resamples = np.random.default_rng(1).choice(result.trajectories,
                                                (RESAMPLES, result.trajectories))

    def regret_exponent(found: Restarts) -> float:
        return found.exponent(found.regrets.min(axis=1))

    rows = [["Seller", "Horizons", "Predicted exponent", "Exponent of the best L",
             "Exponent of its regret"]]
    for seller, fixed in FIXED_EXPONENTS.items():
        found = restarts_of(result, seller)
        low, high = np.quantile([regret_exponent(restarts_of(result, seller, instances))
                                 for instances in resamples], [0.025, 0.975])
        rows.append([f"`{seller}`", " to ".join(short(end, 0) for end in found.horizons[[0, -1]]),
                     f"{1 / (2 - fixed):.2f}", f"{found.exponent(found.best_lengths()):.2f}",
                     f"{regret_exponent(found):.2f} ±{(high - low) / 2:.2f}"])
    return rows


def calibration(studies: Studies) -> Rows:
    return [["Seller", "Known rate", "Measured"],
            *([f"`{series.name}`", f"{series.exponent.theory:g}", exponent_of(series)]
              for series in studies.load("calibration"))]


def published_rates(studies: Studies) -> Rows:
    rows = [["Seller", "Published rate", "Regret at 1e6", "At 1e9", "At 1e12", "Exponent"]]
    for study, name, label, rate in PUBLISHED_RATES:
        series = studies.load(study)[name]
        regrets = [series.mean[series.row(horizon), -1] for horizon in (1e6, 1e9, 1e12)]
        rows.append([label, rate, *(f"{each:.1f}" if each < 1e3 else short(each)
                                    for each in regrets), exponent_of(series)])
    return rows


def strongest_rival(result: Result) -> Series:
    """TLVO is left out, since it exceeds the market's offers."""
    return min((series for series in result if series.kind not in {*OURS, "tlvo"}),
               key=lambda series: float(series.mean[-1, -1]))


def rivals(_: Studies) -> Rows:
    rows = [["Family", "Strongest rival", "Its regret", *(f"`{name}`" for name in OURS)]]
    for track in ("long", "hard", "changing", "short", "stock"):
        for family, result in card(track).results.items():
            rival = strongest_rival(result)
            ratios = [result[name].mean[-1, -1] / rival.mean[-1, -1] if name in result.series
                      else None for name in OURS]
            rows.append([family, f"`{rival.name}`", short(rival.mean[-1, -1]),
                         *("" if each is None else f"{float(f'{each:.2g}'):g}" for each in ratios)])
    return rows


TABLES = {table.__name__: table
          for table in (rivals, published_rates, exponents, offers, cost, holder, tuning, restarts,
                        calibration)}
