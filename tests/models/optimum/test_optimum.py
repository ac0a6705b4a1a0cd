"""The optimum of awkward markets, against a global search with SciPy."""
import json
import os

import numpy as np
import pytest
from scipy import optimize, special

MARKETS = int(os.environ.get("CONTRACTLAB_MARKETS", 12))  # more make a wider search


def any_types(random, mixed=True):
    kind = random.choice(["beta", "normal", "uniform", "histogram"] + mixed * ["mixture"])
    if kind == "beta":
        return {"kind": kind, "alpha": 10 ** random.uniform(-0.7, 2),
                "beta": 10 ** random.uniform(-0.7, 2)}
    if kind == "normal":
        return {"kind": kind, "mean": random.random(), "sd": 10 ** random.uniform(-3, 0)}
    if kind == "uniform":
        low, high = sorted(random.random(2))
        return {"kind": kind, "low": low, "high": high}
    if kind == "histogram":
        weights = random.integers(0, 3, random.integers(2, 40)) ** 3
        return {"kind": kind, "weights": [1, *weights.tolist()]}
    parts = [{**any_types(random, mixed=False), "weight": weight} for weight in random.random(3)]
    return {"kind": kind, "parts": parts}


def cdf(types, x):
    if types["kind"] == "beta":
        return special.betainc(types["alpha"], types["beta"], x)
    if types["kind"] == "normal":
        low, at, high = (special.ndtr((point - types["mean"]) / types["sd"]) for point in (0, x, 1))
        return (at - low) / (high - low)
    if types["kind"] == "uniform":
        return np.interp(x, [types["low"], types["high"]], [0, 1])
    if types["kind"] == "histogram":
        sums = np.cumsum([0, *types["weights"]])
        return np.interp(x, np.linspace(0, 1, sums.size), sums / sums[-1])
    return np.average([cdf(part, x) for part in types["parts"]], axis=0,
                      weights=[part["weight"] for part in types["parts"]])


def value(market, contracts):
    """Of each column of contracts."""
    x, buyer = np.sort(contracts, axis=0), market["buyer"]
    before, top = np.insert(x[:-1], 0, 0, axis=0), np.ones_like(x[:1])
    if buyer["kind"] == "recommendation":
        middles = (before + x)[1:] / 2
        low = np.maximum(x - buyer["epsilon"], np.concatenate([0 * top, middles]))
        high = np.minimum(x + buyer["epsilon"], np.concatenate([middles, top]))
        return (cdf(market["types"], high) - cdf(market["types"], low)).sum(axis=0)
    rise = x - before
    return (rise * (1 - cdf(market["types"], before + rise / buyer["a"]))).sum(axis=0)


@pytest.mark.parametrize("seed", range(MARKETS))
def test_no_search_beats_the_optimum(cli, seed):
    random = np.random.default_rng(seed)
    buyer = ({"kind": "spectrum", "a": 1 + 10 ** random.uniform(-2, 0.5)} if seed % 3 else
             {"kind": "recommendation", "epsilon": 10 ** random.uniform(-2.5, -0.7)})
    market = {"offers": int(random.integers(1, 6)), "buyer": buyer, "types": any_types(random)}
    study = cli.study(market=market, algorithm=[{"kind": "clairvoyant"}])
    solved = json.loads(cli("solve", study, "--json").stdout)
    assert value(market, solved["bundle"]) == pytest.approx(solved["optimum"], abs=1e-11)

    shape = (60, market["offers"])
    nearby = np.resize(solved["bundle"], shape[1]) + random.normal(0, 1e-3, shape)
    for start in (random.random(shape), nearby.clip(0, 1)):
        found = optimize.differential_evolution(
            lambda x: -value(market, x), [(0, 1)] * market["offers"], init=start, seed=seed, tol=0,
            atol=1e-13, maxiter=500, polish=False, vectorized=True, updating="deferred")
        assert -found.fun <= solved["optimum"] + 1e-9


@pytest.mark.parametrize("offers", [3, 4, 5])
@pytest.mark.parametrize("a, c", [(0.25, 0.25), (0.3, 0.25), (0.35, 0.55)])
def test_a_corner_of_a_boundary_is_followed_to_the_peak(cli, offers, a, c):
    """With uniform types and a variable for each boundary, the problem is smooth."""
    buyer = {"kind": "formula", "holder_constant": 3, "holder_exponent": 1,
             "boundary": f"max(x + {a} * (y - x), {c} * (x + y) / 2 + (1 - {c}) * y^2)"}
    study = cli.study(market={"offers": offers, "buyer": buyer, "types": {"kind": "uniform"}},
                      algorithm=[{"kind": "clairvoyant"}])
    solved = json.loads(cli("solve", study, "--json").stdout)

    def sides(y):
        x = np.append(0, y[:-1])
        return np.array([x + a * (y - x), c * (x + y) / 2 + (1 - c) * y ** 2])

    def revenue(menu, boundaries):
        return np.diff(menu, prepend=0) @ (1 - boundaries)

    start = np.array(solved["bundle"])
    found = optimize.minimize(
        lambda v: -revenue(v[:offers], v[offers:]), np.append(start, sides(start).max(axis=0)),
        constraints={"type": "ineq", "fun": lambda v: (v[offers:] - sides(v[:offers])).ravel()},
        method="SLSQP", tol=1e-15).x[:offers]
    assert solved["optimum"] == pytest.approx(revenue(found, sides(found).max(axis=0)), abs=1e-10)
