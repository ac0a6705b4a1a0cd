"""What the benchmarks in Python share."""
import resource
import subprocess
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np

import contractlab

POSTED_PRICE = {"offers": 1, "buyer": {"kind": "posted-price"}}
QUICKSTART = Path(__file__).resolve().parent.parent / "examples/quickstart.toml"

Work = Callable[[], object]
Clock = Callable[[], float]


def cpu_time() -> float:
    """Of this process, and of its children that have ended."""
    return time.process_time() + sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])


def seconds_by_round(works: list[Work], rounds: int, clock: Clock = time.perf_counter) -> Any:
    """They take turns, so that a busy moment of the machine is no one's alone."""
    seconds = np.empty((rounds + 1, len(works)))
    for turn, column in np.ndindex(seconds.shape):
        start = clock()
        works[column]()
        seconds[turn, column] = clock() - start
    return seconds[1:].T  # the first round compiles


def median_seconds(*works: Work, clock: Clock = time.perf_counter) -> Any:
    return np.median(seconds_by_round(list(works), 3, clock), axis=1)


def launcher(*command: object) -> Callable[[], str]:
    """Its call runs the command, and returns what that prints."""
    return lambda: subprocess.check_output(list(map(str, command)), text=True)


def runner(market: dict[str, Any], seller: dict[str, Any], horizon: float, trajectories: int,
           engine: str = "auto", **options: Any) -> Work:
    study = {"market": market, "horizons": [horizon], "trajectories": trajectories,
             "algorithm": [seller], "engine": engine}
    options.setdefault("threads", 1)
    return lambda: contractlab.run(study, progress=False, **options)
