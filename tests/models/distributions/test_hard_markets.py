"""equal-revenue and needle: their optimum against closed forms and SciPy, and a known rate."""
import json

import numpy as np
import pytest
from scipy import optimize, stats

UNIFORM = {"kind": "uniform"}
EQUAL_REVENUE = {"kind": "equal-revenue", "low": 0.3, "high": 0.7}
POSTED = {"kind": "posted-price"}


def needle(base, at, width):
    return {"kind": "needle", "base": base, "at": at, "width": width}


def solve(cli, offers, buyer, types, **market):
    study = cli.study(market={"offers": offers, "buyer": buyer, "types": types, **market},
                      algorithm=[{"kind": "clairvoyant"}])
    return json.loads(cli("solve", study, "--json").stdout)


# A boundary at `at` has as many buyers above it as one at `at - width` had.
def halves(at, width):
    return 0.5 + 2 * min(at, 1 - at) * width


HALVES = {"kind": "formula", "boundary": "(x + y) / 2", "holder_constant": 1, "holder_exponent": 1}
CLOSED_FORMS = {
    "price": (1, POSTED, EQUAL_REVENUE, lambda at, width: 0.3 * at / (at - width)),
    "data-plan": (3, {"kind": "data-plan", "a": 1, "b": 1}, UNIFORM, halves),
    "spectrum": (2, {"kind": "spectrum", "a": 2}, UNIFORM, halves),
    "formula": (2, HALVES, UNIFORM, halves),
    "items": (3, {"kind": "recommendation", "epsilon": 0.05}, UNIFORM,
              lambda _, width: 0.3 + width),
}


@pytest.mark.parametrize("width", [1e-2, 1e-4, 1e-6])
@pytest.mark.parametrize("name", CLOSED_FORMS)
def test_the_optimum_finds_a_needle_among_ties(cli, name, width):
    offers, buyer, base, best = CLOSED_FORMS[name]
    for at in (0.3719, 0.6283):
        solved = solve(cli, offers, buyer, needle(base, at, width))
        assert solved["optimum"] == pytest.approx(best(at, width), abs=1e-11)


@pytest.mark.parametrize("seed", range(6))
def test_no_search_beats_the_optimum_with_a_needle_near_a_smooth_peak(cli, seed):
    random = np.random.default_rng(seed)
    offers, a, width = 1 + seed % 3, random.uniform(1.1, 2), 10 ** random.uniform(-6, -3)
    shape = random.uniform([1.5, 5], [2.5, 8])  # so that no best contract is 1
    buyer = {"kind": "spectrum", "a": a}
    base = {"kind": "beta", "alpha": shape[0], "beta": shape[1]}
    plain = solve(cli, offers, buyer, base)
    contracts = np.array([0, *plain["bundle"]])
    boundaries = contracts[:-1] + np.diff(contracts) / a
    position = random.integers(offers)
    at = boundaries[position] + 0.1 * np.sqrt(width) * random.choice([-1, 1])

    def loss(free):
        total, x = 0, 0
        for i, boundary in enumerate(free):
            rise = min(a * ((at if i == position else boundary) - x), 1 - x)
            place = x + rise / a
            total += rise * stats.beta.sf(at - width if abs(place - at) < 1e-14 else place, *shape)
            x += rise
        return -total

    pinned = -optimize.minimize(loss, boundaries, method="BFGS", options={"gtol": 1e-7}).fun
    assert pinned > plain["optimum"] + width / 100
    assert solve(cli, offers, buyer, needle(base, at, width))["optimum"] >= pinned - 1e-10


def test_a_needle_is_found_inside_a_mixture_or_another_needle(cli):
    inner = needle(EQUAL_REVENUE, 0.6, 2e-6)
    nested = solve(cli, 1, POSTED, needle(inner, 0.4, 1e-6))
    mixed = solve(cli, 1, POSTED, {"kind": "mixture", "parts": [{**inner, "weight": 1},
                                                                {**EQUAL_REVENUE, "weight": 1}]})
    best = 0.3 * 0.6 / (0.6 - 2e-6)
    assert nested["optimum"] == pytest.approx(best, abs=1e-12)
    assert mixed["optimum"] == pytest.approx((best + 0.3) / 2, abs=1e-12)


def test_every_price_earns_what_the_moved_types_would_pay(cli):
    quantiles = (np.arange(200_000) + 0.5) / 200_000  # of the share above
    types = np.where(quantiles > 3 / 7, 0.3 / quantiles, 1 - 0.3 * quantiles * 7 / 3)
    types += 0.15 * ((types > 0.6) & (types <= 0.75))
    prices = [20, 45, 62, 74, 80, 88, 95]
    base = {"kind": "equal-revenue", "low": 30, "high": 70}
    cli.run(trajectories=1, horizons=[10], checkpoints=1,
            market={"offers": 1, "buyer": POSTED, "max_price": 100, "types": needle(base, 75, 15)},
            algorithm=[{"kind": "exp3", "prices": [p], "name": f"at-{p}"} for p in prices])
    regrets = {series["name"]: series["mean"][0] / 10 for series in cli.report()["series"]}
    for price in prices:
        earned = price / 100 * np.mean(types > price / 100)
        assert 0.75 * 0.5 - regrets[f"at-{price}"] == pytest.approx(earned, abs=1e-5)


def test_an_atom_at_the_needle_moves_and_one_at_its_start_stays(cli):
    for weights, price, best in [([1, 9], 0.4, 0.36), ([9, 1], 0.2, 0.2)]:
        base = {"kind": "discrete", "values": [0.2, 0.3], "weights": weights}
        solved = solve(cli, 1, POSTED, needle(base, 0.3, 0.1))
        assert (solved["bundle"][0], solved["optimum"]) == pytest.approx((price, best), abs=1e-12)


def test_ucb2_shows_two_thirds_against_needles(cli):
    """The rate of Kleinberg and Leighton, with a market for each horizon."""
    horizons, regrets = [1e6, 1e8, 1e10], []
    for horizon in horizons:
        types = needle(EQUAL_REVENUE, {"between": [0.35, 0.65]}, 4 * horizon ** (-1 / 3))
        cli.run(trajectories=24, horizons=[horizon], checkpoints=1,
                market={"offers": 1, "buyer": POSTED, "types": types},
                algorithm=[{"kind": "ucb2", "grid": {"scale": 1, "exponent": 1 / 3}}])
        regrets.append(cli.report()["series"][0]["mean"][0])
    assert np.polyfit(np.log(horizons), np.log(regrets), 1)[0] == pytest.approx(2 / 3, abs=0.04)


@pytest.mark.parametrize("types, cause", [
    ({**EQUAL_REVENUE, "high": 0.3}, "types.high: must be above 'low'"),
    ({**EQUAL_REVENUE, "high": 1}, "types.high"),
    ({**EQUAL_REVENUE, "low": 0}, "types.low"),
    (needle(UNIFORM, 0.95, 0.1), "width: is 0.1, but a needle at 0.95 has room for only 0.05"),
    (needle(UNIFORM, 0.5, 0), "types.width"),
    ({"kind": "needle", "at": 0.5, "width": 0.1}, "base"),
])
def test_bad_keys_are_refused(cli, types, cause):
    assert cause in cli.refusal("solve", cli.study(market={"offers": 3, "buyer": POSTED,
                                                           "types": types}))
