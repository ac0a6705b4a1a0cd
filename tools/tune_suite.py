"""Chooses the settings of the standard suite's sellers, on other instances than the suite's.

For each track and number of offers, a seller takes the setting with the least geometric mean of
its regret over the families and horizons. The winners are printed as lines for the suite's files.
"""
import argparse
import itertools
import json
import re
from collections import defaultdict
from collections.abc import Iterable
from typing import Any

import numpy as np

import contractlab
from contractlab.suite._tracks import TRACKS, Track

Seller = dict[str, Any]

SEED = 2  # the suite's is 1
INSTANCES = {"long": 8, "short": 32, "hard": 24, "changing": 16}
HORIZONS = {"long": [1e6, 1e9, 1e12], "short": [1e2, 1e3, 1e4, 3e4], "hard": [1e6, 1e8, 1e10],
            "changing": [1e4, 1e6, 1e7]}
CONFIDENCES = [0.06, 0.125, 0.25, 0.5, 1]


def rules(exponent: float, *scales: float) -> list[dict[str, float]]:
    return [{"scale": scale, "exponent": exponent} for scale in scales]


def tried(kind: str, **values: Iterable[Any]) -> list[Seller]:
    return [{"kind": kind, **dict(zip(values, each))}
            for each in itertools.product(*values.values())]


def per_buyer_settings() -> list[Seller]:
    grids = rules(0.25, 0.7, 1, 1.4, 2, 4) + rules(0.3333, 0.7, 1, 2)
    return [*tried("commit", grid=rules(0.25, 0.5, 1, 2), pulls=rules(0.5, 0.25, 0.5, 1, 2)),
            *(each for kind in ("ucb", "ucb2", "elimination")
              for each in tried(kind, grid=grids, confidence=CONFIDENCES)),
            *tried("hoo", nu=[0.03, 0.1, 0.3], confidence=CONFIDENCES),
            *tried("linear", lowest=[0.2, 0.3, 0.4, 0.5]),
            *(each for kind in ("beta-thompson", "kl-ucb", "exp3")
              for each in tried(kind, grid=grids))]


def batch_settings(offers: int) -> list[Seller]:
    """The finest grids are those at which a trajectory to 1e12 still takes about 0.1 s."""
    if offers == 1:
        grids = rules(0.25, 0.5, 1, 2) + rules(0.3333, 0.2, 0.4)
        few_arms = rules(0.25, 0.125, 0.25) + rules(0.2, 0.5, 1)
        commit = tried("commit", grid=rules(0.25, 0.25, 0.5, 1, 2), pulls=rules(0.5, 0.25, 1, 4))
    else:
        grids = rules(0.1429, 0.7, 1, 1.4)
        few_arms = rules(0.05, 3, 4) + rules(0.07, 2.3)
        commit = tried("commit", grid=rules(0.1429, 0.7, 1, 1.4), pulls=rules(0.35, 0.5, 2, 8))
    return [*commit, *(each for kind in ("ucb2", "elimination")
                       for each in tried(kind, grid=grids, confidence=CONFIDENCES)),
            *(each for kind in ("beta-thompson", "kl-ucb", "exp3")
              for each in tried(kind, grid=few_arms, batch=[{"growth": 0.5}]))]


def restart_settings(offers: int) -> list[Seller]:
    """Each seller of the long track, with its settings there."""
    long = TRACKS["long"].study_of("price-smooth" if offers == 1 else "plans-smooth")
    restarts = rules(0.7, 1, 3, 9) + rules(0.85, 0.3, 1)
    return [seller | {"restart": restart} for seller in long["algorithm"] for restart in restarts]


def settings(track: str, offers: int) -> list[Seller]:
    if track == "short":
        return per_buyer_settings()
    return restart_settings(offers) if track == "changing" else batch_settings(offers)


def as_toml(seller: Seller) -> str:
    return re.sub(r'"(\w+)":', r"\1 =", json.dumps(seller)).replace("{", "{ ").replace("}", " }")


def tune(track: Track) -> None:
    logs: dict[int, list[list[float]]] = defaultdict(list)  # by offers, family and setting
    for family in track.families():
        study = track.study_of(family)
        offers = study["market"]["offers"]
        study |= {"seed": SEED, "trajectories": INSTANCES[track.name],
                  "horizons": HORIZONS[track.name],
                  "algorithm": [seller | {"name": str(place)}
                                for place, seller in enumerate(settings(track.name, offers))]}
        result = contractlab.run(study, progress=False)
        # TLVO offers a whole grid, and so can gain on the best menu.
        logs[offers].append([np.log(np.maximum(series.mean[:, -1], 1)).mean() for series in result])
    for offers, by_family in logs.items():
        print(f"# {track.name}, offers = {offers}")
        best: dict[str, Seller] = {}
        for place in np.argsort(np.mean(by_family, axis=0), kind="stable"):
            seller = settings(track.name, offers)[place]
            best.setdefault(seller.get("name", seller["kind"]), seller)
        print(*(f"  {as_toml(seller)}," for seller in best.values()), sep="\n", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("tracks", nargs="+", choices=TRACKS)
    for name in parser.parse_args().tracks:
        tune(TRACKS[name])


if __name__ == "__main__":
    main()
