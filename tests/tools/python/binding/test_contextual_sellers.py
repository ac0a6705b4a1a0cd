"""The sellers for features, against versions in NumPy that draw their own buyers."""
import numpy as np
import pytest
from scipy import optimize, special, stats

import contractlab

SCALE = 0.08
NOISE = {"kind": "logistic", "scale": SCALE}
ROWS = np.random.default_rng(1).random((64, 2))
DESIGN = np.column_stack([np.ones(64), ROWS])
MEANS = DESIGN @ [0.25, 0.3, 0.1]
GUESS = np.array([0.5, 0, 0])


def best_price(means):
    return np.minimum(1, SCALE * (1 + special.lambertw(np.exp(means / SCALE - 1)).real))


def share(prices, means):
    return special.expit((means - prices) / SCALE)


BEST = best_price(MEANS) * share(best_price(MEANS), MEANS)


def run(sellers, horizons, trajectories, features=None, slopes=(0.3, 0.1), noise=NOISE,
        intercept=0.25):
    types = {"kind": "linear", "intercept": intercept, "slopes": slopes}
    market = {"offers": 1, "buyer": {"kind": "posted-price"},
              "features": features or {"kind": "table", "values": ROWS},
              "types": types | ({"noise": noise} if noise else {})}
    return contractlab.run({"market": market, "horizons": horizons, "algorithm": sellers,
                            "trajectories": trajectories}, progress=False)


class Buyers:
    def __init__(self, horizon, random):
        self.left, self.random, self.regret = horizon, random, 0

    def serve(self, buyers, prices):
        came = self.random.multinomial(min(buyers, self.left), np.full(64, 1 / 64))
        self.left -= came.sum()
        self.regret += came @ (BEST - prices * share(prices, MEANS))
        return came, self.random.binomial(came, share(prices, MEANS))

    def explore(self, buyers):
        strata = min(buyers, 8)
        for stratum in range(strata):
            prices = (stratum + self.random.random(64)) / strata
            yield prices, *self.serve(buyers // strata, prices)

    def least_squares(self, buyers):
        matrix, totals = 1e-3 * np.eye(3), 1e-3 * GUESS
        for _, came, sold in self.explore(buyers):
            matrix, totals = matrix + DESIGN.T * came @ DESIGN, totals + sold @ DESIGN
        return DESIGN @ np.linalg.solve(matrix, totals)


def rmlp(buyers, penalty=0):
    fit, length = GUESS, 1
    while buyers.left:
        prices = best_price(DESIGN @ fit)
        came, sold = buyers.serve(length, prices)
        weight = penalty * np.sqrt(length * np.log(3))

        def cost(halves):
            own = halves[:3] - halves[3:]
            z = (DESIGN @ own - prices) / SCALE
            slope = (came * special.expit(z) - sold) @ DESIGN / SCALE + own - GUESS
            each = weight * np.array([0, 1, 1, 0, 1, 1])
            return (came @ np.logaddexp(0, z) - sold @ z + np.sum((own - GUESS)**2) / 2
                    + each @ halves, np.append(slope, -slope) + each)

        halves = optimize.minimize(cost, np.append(GUESS, [0, 0, 0]), jac=True,
                                   bounds=[(0, None)] * 6).x
        fit, length = halves[:3] - halves[3:], 2 * length


def onsp(buyers):
    fit, matrix = GUESS, np.eye(3)
    for row in buyers.random.integers(64, size=buyers.left):
        price = best_price(DESIGN[row] @ fit)
        chance = share(price, MEANS[row])
        buyers.regret += BEST[row] - price * chance
        slope = ((buyers.random.random() < chance) - share(price, DESIGN[row] @ fit)) / SCALE
        matrix = matrix + slope**2 * np.outer(DESIGN[row], DESIGN[row])
        fit = fit + np.linalg.solve(matrix, slope * DESIGN[row]) / 0.5


def greedy(means, offsets, shares):
    prices = np.add.outer(means, offsets)
    return np.argmax(np.where(prices <= 1, prices * shares, -1), axis=-1)


def kernel_commit(buyers):
    length = 256
    while buyers.left:
        end, half = buyers.left - length, int(np.ceil((3 * length)**(5 / 7))) // 2
        means = buyers.least_squares(half)
        cells = int(np.ceil(16 * half**0.2))
        came, sold = np.sum([[np.histogram(prices - means, cells, (-1, 1), weights=each)[0]
                              for each in counts] for prices, *counts in buyers.explore(half)], 0)
        came, sold = (np.convolve(each, 1 - (np.arange(-4, 5) / 4)**2, "same")
                      for each in (came, sold))
        offsets = (2 * np.arange(cells) + 1) / cells - 1
        prices = means + offsets[greedy(means, offsets, sold / np.maximum(came, 1e-9))]
        buyers.serve(buyers.left - end, np.where(prices > 0, np.minimum(prices, 1), 1))
        length *= 2


def exucb(buyers):
    length = 256
    while buyers.left:
        end = max(0, buyers.left - length)
        means = buyers.least_squares(int(np.ceil(length**(2 / 3))))
        cells = int(np.ceil(20 * length**(1 / 6)))
        offsets = (2 * np.arange(cells) + 1) / cells - 1
        came, sold, bounds = np.zeros(cells), np.zeros(cells), np.ones(cells)
        for row in buyers.random.integers(64, size=buyers.left - end):
            cell = greedy(means[row], offsets, bounds)
            price = means[row] + offsets[cell]
            chance = share(price, MEANS[row])
            buyers.regret += BEST[row] - price * chance
            came[cell] += 1
            sold[cell] += buyers.random.random() < chance
            bounds[cell] = min(1, sold[cell] / came[cell] + (np.log(length) / 2 / came[cell])**0.5)
        buyers.left, length = end, 2 * length


@pytest.mark.parametrize("seller, twin, horizon, twins", [
    ({"kind": "rmlp", "noise": NOISE}, rmlp, 10**4, 100),
    ({"kind": "rmlp", "noise": NOISE, "penalty": 3}, lambda buyers: rmlp(buyers, 3), 10**4, 60),
    ({"kind": "onsp", "noise": NOISE}, onsp, 300, 80),
    ({"kind": "kernel-commit"}, kernel_commit, 10**4, 80),
    ({"kind": "exucb"}, exucb, 1500, 25)], ids=["rmlp", "penalty", "onsp", "kernel", "exucb"])
def test_a_seller_loses_what_its_twin_does(seller, twin, horizon, twins):
    random = np.random.default_rng(2)
    played = [Buyers(horizon, random) for _ in range(twins)]
    for buyers in played:
        twin(buyers)
    regrets = [buyers.regret for buyers in played]
    series, = run([seller], [horizon], 1000)
    assert series.mean[0, -1] == pytest.approx(
        np.mean(regrets), abs=4 * np.hypot(stats.sem(regrets), series.stderr[0, -1]))


def test_the_ellipsoid_makes_the_cuts_of_its_paper():
    centre, matrix, regret = np.zeros(3), 100 * np.eye(3), 0
    for t in range(2000):
        row, value = DESIGN[t % 64], MEANS[t % 64]
        middle, reach = row @ centre, np.sqrt(row @ matrix @ row)
        explores = 2 * reach > 9 / 2000
        price = np.clip(middle if explores else middle - reach, 1e-15, 1)
        regret += value - price * (price <= value)
        if explores and (price >= middle if price <= value else price <= middle):
            tip = matrix @ row / reach
            centre = centre + (1 if price <= value else -1) * tip / 4
            matrix = 9 / 8 * (matrix - np.outer(tip, tip) / 2)
    series, = run([{"kind": "ellipsoid", "growth": 0}], [2000], 1, noise=None,
                  features={"kind": "table", "values": ROWS, "order": "given"})
    assert series.mean[0, -1] == pytest.approx(regret, rel=1e-6)


@pytest.mark.parametrize("dimension", [2, 10])
def test_rmlp_is_logarithmic_unless_it_is_told_the_wrong_noise(dimension):
    right, wrong = run([{"kind": "rmlp", "noise": NOISE},
                        {"kind": "rmlp", "name": "wrong", "noise": NOISE | {"scale": 0.2}}],
                       [1e4, 1e8, 1e12], 40,
                       {"kind": "uniform", "dimension": dimension, "rows": 256},
                       {"between": [0, 0.5 / dimension]})
    assert right.mean[2, -1] < 4 * right.mean[0, -1]
    assert wrong.mean[2, -1] == pytest.approx(1e4 * wrong.mean[1, -1], rel=0.01)


def test_kernel_commit_needs_no_knowledge_of_the_noise():
    series, = run([{"kind": "kernel-commit"}], [1e6, 1e8, 1e10, 1e12], 10,
                  {"kind": "uniform", "dimension": 3, "rows": 256}, {"between": [0, 0.15]})
    assert 0.6 < series.exponent.value < 0.8


@pytest.mark.parametrize("features", [{"kind": "uniform", "dimension": 5, "rows": 256},
                                      {"kind": "table", "values": np.eye(5)}])
def test_the_ellipsoid_is_logarithmic_without_noise(features):
    series, = run([{"kind": "ellipsoid"}], [1e4, 1e12], 4, features, {"between": [0, 0.1]}, None)
    assert series.mean[1, -1] < 4 * series.mean[0, -1]


def test_onsp_survives_the_alternating_features_that_defeat_emlp():
    """The contrast of Xu and Wang (2021)."""
    epochs = np.log2(np.arange(1, 2**16 + 1)).astype(int)
    noise = {"kind": "normal", "sd": 0.25}
    emlp, online = run([{"kind": "rmlp", "noise": noise}, {"kind": "onsp", "noise": noise}],
                       [2**k for k in (10, 12, 14, 16)], 10, slopes=[0.8, 0.3], noise=noise,
                       features={"kind": "table", "values": np.eye(2)[epochs % 2],
                                 "order": "given"},
                       intercept=0)
    assert emlp.exponent.value > 0.85 and online.exponent.value < 0.3
