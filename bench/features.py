"""Times markets with features against NumPy and Numba, on one thread."""
import math
from typing import Any

import numba
import numpy as np

import contractlab
from contractlab import Shop
from timing import POSTED_PRICE, median_seconds, runner

SCALE = 0.08
NOISE = {"kind": "logistic", "scale": SCALE}
ROWS = np.random.default_rng(1).random((4096, 10))
SLOPES = np.linspace(0.01, 0.06, 10)
MEANS = 0.25 + ROWS @ SLOPES


def market(features: dict[str, Any]) -> dict[str, Any]:
    return POSTED_PRICE | {"features": features, "types": {
        "kind": "linear", "intercept": 0.25, "slopes": SLOPES, "noise": NOISE}}


def share(prices: Any, means: Any) -> Any:
    return 1 / (1 + np.exp((prices - means) / SCALE))


def best_prices(means: Any) -> Any:
    prices = np.maximum(means, SCALE)
    for _ in range(5):
        odds = np.exp((means - prices) / SCALE)
        prices = prices - (prices - SCALE * (1 + odds)) / (1 + odds)
    return prices


BEST = best_prices(MEANS) * share(best_prices(MEANS), MEANS)


def rmlp_in_numpy(horizon: int, random: np.random.Generator) -> float:
    design, guess = np.column_stack([np.ones(len(ROWS)), ROWS]), np.eye(11)[0] / 2
    fit, regret, length = guess, 0.0, 1
    while length <= horizon:
        came = random.multinomial(min(length, horizon + 1 - length), np.full(4096, 1 / 4096))
        rows = np.flatnonzero(came)
        own, came = design[rows], came[rows]
        prices = best_prices(own @ fit)
        sold = random.binomial(came, chances := share(prices, MEANS[rows]))
        regret += came @ (BEST[rows] - prices * chances)
        for _ in range(50):
            chances = share(prices, own @ fit)
            slope = (sold - came * chances) @ own / SCALE + guess - fit
            bend = own.T * (came * chances * (1 - chances)) @ own / SCALE**2 + np.eye(11)
            step = np.linalg.solve(bend, slope)
            fit = fit + step / max(1, np.abs(own @ step).max() / (2 * SCALE))
            if step @ slope < 0.03 * length**0.5:
                break
        length *= 2
    return regret


def gradient(shop: Shop, random: np.random.Generator) -> None:
    fit = np.full(10, 0.05)
    for t in range(shop.horizon):
        features, mean = shop.features(), 0.0
        for i in range(10):
            mean += fit[i] * features[i]
        step = (shop.post(min(max(mean, 0.01), 1.0)) - 0.7) / (t + 50)
        for i in range(10):
            fit[i] += step * features[i]


def gradient_by_hand(horizon: int, random: np.random.Generator) -> float:
    fit, regret = np.full(10, 0.05), 0.0
    for t in range(horizon):
        row = int(random.random() * len(ROWS))
        features, mean = ROWS[row], 0.0
        for i in range(10):
            mean += fit[i] * features[i]
        price = min(max(mean, 0.01), 1.0)
        chance = 1 / (1 + math.exp((price - MEANS[row]) / SCALE))
        regret += BEST[row] - price * chance
        step = ((random.random() < chance) - 0.7) / (t + 50)
        for i in range(10):
            fit[i] += step * features[i]
    return regret


def main() -> None:
    random, table = np.random.default_rng(1), market({"kind": "table", "values": ROWS})
    rmlp = {"kind": "rmlp", "noise": NOISE}
    theirs, ours = median_seconds(lambda: [rmlp_in_numpy(10**12, random) for _ in range(20)],
                                  runner(table, rmlp, 1e12, 20))
    print(f"rmlp to 1e12: {50 * ours:.1f} ms, and {theirs / ours:.2f} times as fast as NumPy "
          "(target: at least 2)")

    loop = numba.njit(gradient_by_hand)
    theirs, ours = median_seconds(lambda: [loop(10**5, random) for _ in range(100)],
                                  runner(table, {"kind": "mine"}, 1e5, 100,
                                         policies={"mine": contractlab.compiled(gradient)}))
    print(f"A compiled policy: {100 * ours:.1f} ns a buyer, and {ours / theirs:.2f} times a loop "
          "in Numba (target: at most 1.5)")

    few, many = median_seconds(*(
        runner(market({"kind": "uniform", "dimension": 10, "rows": rows}), rmlp, 1e12, 1)
        for rows in (10**4, 10**5)))
    print(f"Ten times the rows take {many / few:.1f} times as long (target: about 10)")


if __name__ == "__main__":
    main()
