"""Races the field's baselines against hand-written Numba loops, on one thread."""
import functools
import math
from collections.abc import Callable
from typing import Any

import numba
import numpy as np

from timing import POSTED_PRICE, runner, seconds_by_round

UNIFORM = POSTED_PRICE | {"types": {"kind": "uniform"}}
HORIZON = 100_000
njit: Callable[[Any], Any] = numba.njit


@njit
def ucb(price: float, sold: float, shown: float, log_time: float) -> float:
    return price * sold / shown + math.sqrt(2 * log_time / shown)


@njit
def kl_ucb(price: float, sold: float, shown: float, log_time: float) -> float:
    """Three of Newton's steps from Pinsker's bound, which is quicker than the usual bisection."""
    p, limit = min(max(sold / shown, 1e-9), 1 - 1e-9), log_time / shown
    q = min(p + math.sqrt(limit / 2) + 1e-12, 1 - 1e-10)
    for _ in range(3):
        divergence = p * math.log(p / q) + (1 - p) * math.log((1 - p) / (1 - q))
        q = min(q - (divergence - limit) * q * (1 - q) / (q - p), 1 - 1e-10)
    return price * q


@njit
def beta_thompson(price: float, sold: float, shown: float, log_time: float) -> float:
    return price * np.random.beta(1 + sold, 1 + shown - sold)


def loop_of(index: Any) -> Any:
    def loop(arms: int, trajectories: int) -> float:
        prices, regret = np.arange(1, arms + 1) / (arms + 1), 0.0
        for _ in range(trajectories):
            sold, shown = np.zeros(arms), np.zeros(arms)
            for t in range(HORIZON):
                arm, highest, log_time = t, -1.0, math.log(t + 1)
                for each in range(arms if t >= arms else 0):
                    value = index(prices[each], sold[each], shown[each], log_time)
                    if value > highest:
                        arm, highest = each, value
                sold[arm] += np.random.random() >= prices[arm]
                shown[arm] += 1
                regret += 0.25 - prices[arm] * (1 - prices[arm])
        return regret

    return njit(loop)


def main() -> None:
    print("Nanoseconds a buyer: ours, a Numba loop's, and the ratio (target: at least 3)")
    for kind, index, trajectories in (("ucb", ucb, 200), ("kl-ucb", kl_ucb, 6),
                                      ("beta-thompson", beta_thompson, 6)):
        loop = loop_of(index)
        for arms in 10, 50:
            ours, theirs = 1e9 / HORIZON / trajectories * np.median(seconds_by_round(
                [runner(UNIFORM, {"kind": kind, "grid": arms + 1}, HORIZON, trajectories),
                 functools.partial(loop, arms, trajectories)], 3), axis=1)
            print(f"  {kind:14}{arms:3} prices{ours:8.1f}{theirs:8.1f}{theirs / ours:6.1f}")

    print("Seconds to 1e12 with 100, 1,000 and 10,000 prices (target: each at most 15 of the last)")
    for kind in "ucb", "kl-ucb", "beta-thompson", "exp3":
        seconds = np.median(seconds_by_round(
            [runner(UNIFORM, {"kind": kind, "prices": np.arange(1, arms + 1) / (arms + 1),
                              "batch": {"growth": 0.05}}, 1e12, 2)
             for arms in (100, 1000, 10_000)], 1), axis=1) / 2
        print(f"  {kind:14}", *(f"{each:8.3f}" for each in seconds))


if __name__ == "__main__":
    main()
