"""Times compiled policies against the same algorithms as one Numba loop, written by hand.

Usage: per_buyer.py [ROUNDS], with the package and Numba on PYTHONPATH.
"""
import math
import sys
from collections.abc import Callable
from typing import Any

import numba
import numpy as np

import contractlab
from contractlab import Shop
from timing import POSTED_PRICE, runner, seconds_by_round

PRICES = 10
MARKET = POSTED_PRICE | {"types": {"kind": "beta", "alpha": 2, "beta": 5}}
GRID = np.arange(1, PRICES + 1) / PRICES
SHARES = (1 - GRID)**5 * (1 + 5 * GRID)  # who pay each price
LOSSES = np.max(GRID * SHARES) - GRID * SHARES
TRAJECTORIES = 300

Random = np.random.Generator


def ucb(shop: Shop, random: Random) -> None:
    sold, shown = np.zeros(PRICES), np.zeros(PRICES)
    for t in range(shop.horizon):
        k = t if t < PRICES else int(np.argmax(
            GRID * (sold / shown + np.sqrt(np.log(t) / shown))))
        sold[k] += shop.post(GRID[k])
        shown[k] += 1


def ucb_by_hand(horizon: int, random: Random) -> float:
    sold, shown, regret = np.zeros(PRICES), np.zeros(PRICES), 0.0
    for t in range(horizon):
        k = t if t < PRICES else int(np.argmax(
            GRID * (sold / shown + np.sqrt(np.log(t) / shown))))
        sold[k] += random.random() < SHARES[k]
        shown[k] += 1
        regret += LOSSES[k]
    return regret


def scalar_ucb(shop: Shop, random: Random) -> None:
    sold, shown = np.zeros(PRICES), np.full(PRICES, 1e-9)
    for t in range(shop.horizon):
        k, highest, doubt = 0, -1.0, math.log(t + 2)
        for i in range(PRICES):
            index = GRID[i] * (sold[i] / shown[i] + math.sqrt(doubt / shown[i]))
            if index > highest:
                k, highest = i, index
        sold[k] += shop.post(GRID[k])
        shown[k] += 1


def scalar_ucb_by_hand(horizon: int, random: Random) -> float:
    sold, shown, regret = np.zeros(PRICES), np.full(PRICES, 1e-9), 0.0
    for t in range(horizon):
        k, highest, doubt = 0, -1.0, math.log(t + 2)
        for i in range(PRICES):
            index = GRID[i] * (sold[i] / shown[i] + math.sqrt(doubt / shown[i]))
            if index > highest:
                k, highest = i, index
        sold[k] += random.random() < SHARES[k]
        shown[k] += 1
        regret += LOSSES[k]
    return regret


def thompson(shop: Shop, random: Random) -> None:
    counts = np.ones((PRICES, 2))
    for _ in range(shop.horizon):
        k, highest = 0, -1.0
        for i in range(PRICES):
            draw = GRID[i] * random.beta(counts[i, 1], counts[i, 0])
            if draw > highest:
                k, highest = i, draw
        counts[k, shop.post(GRID[k])] += 1


def thompson_by_hand(horizon: int, random: Random) -> float:
    counts, regret = np.ones((PRICES, 2)), 0.0
    for _ in range(horizon):
        k, highest = 0, -1.0
        for i in range(PRICES):
            draw = GRID[i] * random.beta(counts[i, 1], counts[i, 0])
            if draw > highest:
                k, highest = i, draw
        counts[k, int(random.random() < SHARES[k])] += 1
        regret += LOSSES[k]
    return regret


def run(policy: Callable[..., object], horizon: int, **options: Any) -> Callable[[], object]:
    return runner(MARKET, {"kind": "mine"}, horizon, TRAJECTORIES, policies={"mine": policy},
                  **options)


def compare(policy: Callable[..., object], by_hand: Callable[[int, Random], float], horizon: int,
            rounds: int) -> str:
    loop, random, fast = numba.njit(by_hand), np.random.default_rng(1), contractlab.compiled(policy)
    hand, one, two = seconds_by_round(
        [lambda: [loop(horizon, random) for _ in range(TRAJECTORIES)],
         run(fast, horizon, threads=1), run(fast, horizon, threads=2)], rounds)
    plain, = seconds_by_round([run(policy, horizon // 100)], 1)
    each = 1e9 / (TRAJECTORIES * horizon)
    cells = [hand * each, one * each, one / hand, one / two, 100 * plain * each]
    return f"{policy.__name__:<11}" + "".join(f"{np.median(cell):>13.2f}" for cell in cells)


def main() -> None:
    rounds = int(sys.argv[1]) if len(sys.argv) > 1 else 5
    print("ns a buyer " + "".join(f"{title:>13}" for title in (
        "by hand", "compiled", "ratio", "two threads", "plain")), " (target: a ratio of 1.3)")
    print(compare(ucb, ucb_by_hand, 10**5, rounds))
    print(compare(scalar_ucb, scalar_ucb_by_hand, 10**5, rounds))
    print(compare(thompson, thompson_by_hand, 2 * 10**4, rounds))
    alone, shared = seconds_by_round([run(ucb, 2 * 10**4), run(ucb, 2 * 10**4, processes=2)], 1)
    print(f"Plain ucb is {np.median(alone / shared):.2f} times as fast on two processes.")


if __name__ == "__main__":
    main()
