"""What the benchmarks in Python share."""
import time
from collections.abc import Callable
from typing import Any

import numpy as np

import contractlab

POSTED_PRICE = {"offers": 1, "buyer": {"kind": "posted-price"}}


def seconds_by_round(works: list[Callable[[], object]], rounds: int) -> Any:
    """They take turns, so that a busy moment of the machine is no one's alone."""
    seconds = np.empty((rounds + 1, len(works)))
    for turn, column in np.ndindex(seconds.shape):
        start = time.perf_counter()
        works[column]()
        seconds[turn, column] = time.perf_counter() - start
    return seconds[1:].T  # the first round compiles


def runner(market: dict[str, Any], seller: dict[str, Any], horizon: float, trajectories: int,
           engine: str = "auto", **options: Any) -> Callable[[], object]:
    study = {"market": market, "horizons": [horizon], "trajectories": trajectories,
             "algorithm": [seller], "engine": engine}
    options.setdefault("threads", 1)
    return lambda: contractlab.run(study, progress=False, **options)
