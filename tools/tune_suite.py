"""Tunes the rivals of the standard suite, and writes each family's sellers into its file.

Every rival is tuned alike, for each family, on other instances than the suite's. At each horizon
that a card shows, one key at a time moves up or down for as long as the regret falls.
"""
import argparse
import itertools
import json
import math
import re
import warnings
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

import contractlab
from contractlab.suite._tracks import TRACKS, Track

Table = dict[str, Any]
Values = dict[str, float]

SEED = 2  # the suite's is 1
INSTANCES = {"long": 8, "hard": 16, "changing": 12, "short": 32, "features": 12, "stock": 32}
RULES = ("restart", "grid", "pulls")  # these keys become powers of the horizon
LEAST_GAIN = 0.02
FINEST_GRID = 50_000  # that a study allows


@dataclass(frozen=True)
class Rival:
    kind: str
    start: Values = field(default_factory=dict)  # of the keys to tune, at 1,000 buyers
    fixed: Table = field(default_factory=dict)
    most_arms: float = 2e5  # with more, a trajectory is refused or takes over a second or so
    models: tuple[str, ...] = ()


GRID = {"grid": 7.0}
NARROW = GRID | {"confidence": 0.25}
GROWING = {"batch": {"growth": 0.05}}
MODELS = ("linear", "logit", "exponential")
OURS = [Rival("thompson"), Rival("narrowing")]
TLFOS = [Rival("tlfo"), Rival("tlfo", GRID | {"exploration": 0.03},
                              {"name": "tlfo-tuned", "estimator": "interpolated"}, most_arms=2e9)]
IN_BATCHES = [Rival("commit", GRID | {"pulls": 10}, most_arms=5e6), Rival("ucb2", NARROW),
              Rival("elimination", NARROW)]
BASELINES = [Rival("ucb", NARROW, most_arms=2e4), Rival("beta-thompson", GRID, most_arms=3e3),
             Rival("kl-ucb", GRID, most_arms=1e4), Rival("exp3", GRID, most_arms=1e4)]
ONE_BY_ONE = [Rival("hoo", {"nu": 0.2, "confidence": 0.125}), Rival("linear", {"lowest": 0.4}),
              Rival("cils", {"kappa": 0.3}, models=MODELS), Rival("mle-cycle", models=MODELS)]
FOR_STOCK = [Rival("learn-then-earn", GRID | {"exploration": 1}), Rival("capped-ucb", NARROW),
             Rival("stock-thompson", GRID), Rival("thompson")]


def rivals_for_features(noise: Table | None) -> Iterator[Rival]:
    if noise is None:
        yield Rival("ellipsoid", {"radius": 2})
    else:
        yield Rival("rmlp", {"ridge": 1}, {"noise": noise})
        yield Rival("onsp", {"gamma": 0.5, "epsilon": 1}, {"noise": noise})
    yield Rival("kernel-commit", {"exploration": 1, "bandwidth": 0.5})
    yield Rival("exucb", {"exploration": 1, "cells": 20, "confidence": 0.5})


def with_restart(rival: Rival) -> Rival:
    name = f"{rival.fixed.get('name', rival.kind)}-restart"
    return replace(rival, start=rival.start | {"restart": 400}, fixed=rival.fixed | {"name": name})


def rivals_in(track: str, market: Table) -> list[Rival]:
    if track == "features":
        return list(rivals_for_features(market["types"].get("noise")))
    if track == "stock":
        return FOR_STOCK
    rivals = [Rival("tlvo"), *TLFOS * (market["offers"] > 2), *IN_BATCHES]
    if track == "short":
        return rivals + BASELINES + ONE_BY_ONE + OURS
    rivals += [replace(rival, fixed=GROWING) for rival in BASELINES] + OURS
    return OURS + list(map(with_restart, rivals)) if track == "changing" else rivals


def rounded(key: str, value: float) -> float:
    """A grid is odd, or by luck it might hold every corner of a histogram."""
    if key in RULES:
        return round(value) | (key == "grid")
    return float(f"{value:.2g}")


def climb(values: Values, loss: Callable[[Values], float], steps: Values) -> Values:
    moves = [[key] for key in values] + [["grid", "pulls"]] * ("pulls" in values)
    for keys, direction in itertools.product(moves * 2, (1, -1)):
        while True:
            moved = values | {key: rounded(key, values[key] * steps.get(key, 2) ** direction)
                              for key in keys}
            if not loss(moved) < (1 - LEAST_GAIN) * loss(values):
                break
            values = moved
    return values


def rule_through(places: list[float], values: list[float]) -> Values:
    exponent = np.clip(math.log(values[1] / values[0]) / math.log(places[1] / places[0]), 0, 1)
    exponent = round(float(exponent), 3)
    return {"scale": float(f"{values[1] / places[1] ** exponent:.4g}"), "exponent": exponent}


@dataclass
class Tuner:
    track: Track
    study: Table
    rival: Rival
    losses: dict[str, float] = field(default_factory=dict)

    def is_too_fine(self, grid: float) -> bool:
        arms = math.comb(max(0, round(grid) - 1), self.study["market"]["offers"])
        return grid > FINEST_GRID or arms > self.rival.most_arms

    def loss(self, horizon: float, values: Values) -> float:
        if self.is_too_fine(values.get("grid", 1)):
            return math.inf
        study = self.study | {"seed": SEED, "trajectories": INSTANCES[self.track.name],
                              "horizons": [horizon], "algorithm": [self.table(values)]}
        if (text := json.dumps(study)) not in self.losses:
            try:
                series, = contractlab.run(study, progress=False)
            except contractlab.InputError:  # a key has left its range
                return math.inf
            regrets = np.sort(series.final_regret[0])
            # Where the worst case counts, so does only the worst quarter of the instances.
            counted = regrets[-len(regrets) // 4:] if self.track.candidates else regrets
            self.losses[text] = max(1.0, counted.mean())
        return self.losses[text]

    def table(self, values: Table) -> Table:
        table = {"kind": self.rival.kind} | self.rival.fixed | values
        if self.rival.kind == "tlfo" and "exploration" in values:
            table["exploration"] = {"scale": values["exploration"], "exponent": 0.5}
        return table

    def tuned(self) -> tuple[float, Table] | None:
        """Its last loss and its table, or None if its best grid would take too long."""
        horizons = list(map(float, self.track.shown_horizons))
        offers = self.study["market"]["offers"]
        step = 1.7 if offers == 1 else 1.4
        guesses = {"grid": 1 / (offers + 3), "pulls": 2 / (offers + 3), "restart": 0.75}
        steps = {"grid": step, "pulls": 3, "lowest": 1.2}
        found: list[Values] = []
        values = dict(self.rival.start)
        for earlier, horizon in zip([1e3, *horizons], horizons):
            for key in set(RULES) & set(values):
                values[key] = rounded(key, values[key] * (horizon / earlier) ** guesses[key])
            if self.is_too_fine(values.get("grid", 1) / step ** 2):
                return None
            while self.is_too_fine(values.get("grid", 1)):
                values["grid"] = rounded("grid", values["grid"] / 1.05 - 1)
            values = climb(values, lambda tried: self.loss(horizon, tried), steps)
            found.append(dict(values))

        loss = self.loss(horizons[-1], values)
        if math.isinf(loss):
            raise ValueError(f"every setting near {self.table(values)} is refused")
        if self.is_too_fine(values.get("grid", 1) * step):
            coarser = values | {"grid": rounded("grid", values["grid"] / step)}
            if self.loss(horizons[-1], coarser) > 1.2 * loss:  # it was still gaining
                return None
        return loss, self.table(values | self.rules(horizons, found))

    @staticmethod
    def rules(horizons: list[float], found: list[Values]) -> Table:
        """Through the first horizon and the last. After a restart, the epoch is the horizon."""
        ends, times = [found[0], found[-1]], [horizons[0], horizons[-1]]
        epochs = [values.get("restart", time) for values, time in zip(ends, times)]
        return {key: rule_through(times if key == "restart" else epochs,
                                  [values[key] + 0.5 for values in ends])
                for key in RULES if key in found[0]}


def best_table(track: Track, study: Table, rival: Rival) -> Table | None:
    if not rival.start and not rival.models:
        return {"kind": rival.kind} | rival.fixed
    variants = [replace(rival, fixed={"model": model}) for model in rival.models] or [rival]
    tuned = [each for variant in variants if (each := Tuner(track, study, variant).tuned())]
    return min(tuned, key=lambda each: each[0])[1] if tuned else None


def as_toml(seller: Table) -> str:
    return re.sub(r'"(\w+)":', r"\1 =", json.dumps(seller)).replace("{", "{ ").replace("}", " }")


def tune(track: Track, family: str) -> None:
    study = track.study_of(family)
    lines = []
    for rival in [*rivals_in(track.name, study["market"]), Rival("adaptive")]:
        table = best_table(track, study, rival)
        name = rival.fixed.get("name", rival.kind)
        lines.append(f"  {as_toml(table)}," if table else f"  # {name} would take too long.")
        print(family, lines[-1], flush=True)
    path = track.folder / f"{family}.toml"
    sellers = "\n".join(["algorithm = [", *lines, "]"])
    path.write_text(re.sub(r"(?ms)^algorithm = \[$.*?^\]", sellers, path.read_text("utf-8")),
                    "utf-8")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="+", help="of tracks or families")
    names = parser.parse_args().names
    warnings.simplefilter("ignore")  # of settings that are only being tried
    for track in TRACKS.values():
        for family in track.families():
            if track.name in names or family in names:
                tune(track, family)


if __name__ == "__main__":
    main()
