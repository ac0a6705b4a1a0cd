"""The field's baselines, against NumPy simulations of their rules as the sources print them."""
import csv
import itertools

import h5py
import numpy as np
import pytest
from scipy import special, stats

from harness import series_bytes

KINDS = ["ucb", "beta-thompson", "kl-ucb", "exp3"]
PRICES = np.array([0.15, 0.3, 0.45, 0.8])
POSTED = {"offers": 1, "buyer": {"kind": "posted-price"},
          "types": {"kind": "beta", "alpha": 2, "beta": 3}}


def kl_bound(mean, divergence):
    low, high = mean.copy(), np.ones_like(mean)
    for _ in range(45):
        middle = (low + high) / 2
        within = special.rel_entr(mean, middle) + special.rel_entr(1 - mean, 1 - middle)
        low, high = np.where(within <= divergence, [middle, high], [low, middle])
    return low


def simulate(kind, shares, horizon, batch, runs):
    """The buyers who meet each price, in each run."""
    random = np.random.default_rng(1)
    rows, arms = np.arange(runs), len(PRICES)
    shown, sold, gains = np.zeros((3, runs, arms))
    while (left := horizon - shown.sum(axis=1)).any():
        if kind == "beta-thompson":
            arm = np.argmax(PRICES * random.beta(1 + sold, 1 + shown - sold), axis=1)
        else:
            gamma = min(1, np.sqrt(arms * np.log(arms) / ((np.e - 1) * horizon / batch)))
            chances = (1 - gamma) * special.softmax(gamma / arms * gains, axis=1) + gamma / arms
            arm = (chances.cumsum(axis=1)[:, :-1] < random.random((runs, 1))).sum(axis=1)
        buyers = np.minimum(batch, left).astype(int)
        sales = random.binomial(buyers, shares[arm])
        shown[rows, arm] += buyers
        sold[rows, arm] += sales
        if kind == "exp3":
            gains[rows, arm] += PRICES[arm] * sales / batch / chances[rows, arm]
    return shown


def final_regrets(result):
    with h5py.File(result) as file:
        return {name: group["final_regret"][:] for name, group in file["series"].items()}


@pytest.mark.parametrize("kind, batch, horizon", [
    ("beta-thompson", 1, 400), ("beta-thompson", 5, 2000), ("beta-thompson", 1, 5000),
    ("exp3", 1, 400), ("exp3", 5, 2000)])
def test_a_random_rule_has_the_regrets_of_a_simulation(cli, kind, batch, horizon):
    runs = 2000
    ours = final_regrets(cli.run(
        trajectories=runs, horizons=[horizon], checkpoints=1, market=POSTED,
        algorithm=[{"kind": kind, "prices": PRICES.tolist(), "batch": batch}]))[kind][0]
    shares = stats.beta(2, 3).sf(PRICES)
    fine = np.linspace(0, 1, 100001)
    gaps = np.max(fine * stats.beta(2, 3).sf(fine)) - PRICES * shares
    theirs = simulate(kind, shares, horizon, batch, runs) @ gaps
    assert stats.ttest_ind(ours, theirs).pvalue > 1e-3
    # Regrets that are equal but for rounding must count as ties.
    both = np.sort(np.concatenate([ours, theirs]))
    cuts = both[:-1][np.diff(both) > 1e-3] + 5e-4
    assert stats.ks_2samp(*(np.searchsorted(cuts, side) for side in (ours, theirs))).pvalue > 1e-3


def test_beta_thompson_earns_the_share_that_others_found(cli):
    """The setting of the vignette of the R package PricingBandits."""
    cli.run(trajectories=8000, horizons=[1000], checkpoints=1,
            market={**POSTED, "types": {"kind": "beta", "alpha": 2, "beta": 9}},
            algorithm=[{"kind": "beta-thompson", "prices": [k / 10 for k in range(1, 11)],
                        "batch": 10}])
    assert 1 - cli.report()["series"][0]["mean"][0] / 81.650 == pytest.approx(0.629, abs=0.003)


def traced(cli, market, seller, horizon):
    """Each buyer's menu, and the contract that she took or 0."""
    cli.study(horizons=[horizon], market=market, algorithm=[seller], engine="step")
    grid = seller.get("grid", 1)  # a trace shows a grid's indices
    for row in csv.DictReader(cli("trace", "study.toml").stdout.splitlines()):
        yield tuple(float(x) / grid for x in row["offered"].split()), float(row["accepted"]) / grid


@pytest.mark.parametrize("market, keys, menus", [
    (POSTED, {"prices": PRICES.tolist()}, [(p,) for p in PRICES]),
    (POSTED, {"grid": 20, "batch": 3}, [(k / 20,) for k in range(1, 20)]),
    (POSTED, {"grid": 8, "batch": {"growth": 0.125}}, [(k / 8,) for k in range(1, 8)]),
    ({**POSTED, "offers": 2}, {"grid": 4},
     sorted(menu for size in (1, 2) for menu in itertools.combinations((0.25, 0.5, 0.75), size))),
    ({**POSTED, "max_price": 50, "unit_cost": 20}, {"prices": [45, 10, 20, 25, 30]},
     [(0.2,), (0.4,), (0.5,), (0.6,), (0.9,)]),
], ids=["prices", "batch", "growth", "bundles", "money"])
@pytest.mark.parametrize("kind", ["ucb", "kl-ucb"])
def test_an_index_rule_always_offers_the_largest_index(cli, kind, market, keys, menus):
    cost = market.get("unit_cost", 0) / market.get("max_price", 1)
    low = np.array([min(0, menu[0] - cost) for menu in menus])
    span = np.array([max(0, menu[-1] - cost) for menu in menus]) - low
    pulls, revenue = np.zeros((2, len(menus)))
    batch, left, choices = keys.get("batch", 1), 0, []
    for menu, taken in traced(cli, market, {"kind": kind, **keys}, 4000):
        if left == 0:
            arm = menus.index(menu)
            choices.append((arm, pulls.copy(), revenue.copy()))
            left = batch if isinstance(batch, int) else max(1, pulls[arm] // 8)
        assert menu == menus[arm]
        left -= 1
        pulls[arm] += 1
        revenue[arm] += taken and taken - cost

    assert [choice[0] for choice in choices[:len(menus)]] == list(range(len(menus)))
    chosen, pulls, revenue = map(np.array, zip(*choices[len(menus):]))

    def indices(log_times):
        if kind == "ucb":  # revenues span 1 in each of these markets
            return revenue / pulls + np.sqrt(2 * log_times / pulls)
        means = np.clip((revenue / pulls - low) / np.where(span > 0, span, 1), 0, 1)
        return low + span * kl_bound(means, log_times / pulls)

    log_times = np.log(pulls.sum(axis=1, keepdims=True))
    lag = 0 if isinstance(batch, int) else 1 / 16  # growing batches may keep an older ln t
    assert len(set(chosen)) > 2
    assert np.all(indices(log_times)[np.arange(len(chosen)), chosen] >=
                  indices(log_times - lag).max(axis=1) - 1e-11)


def test_ucb_stays_under_the_bound_of_its_paper(cli):
    shares = stats.beta(2, 3).sf(PRICES)
    values = PRICES * shares
    gaps = (values.max() - values)[values < values.max()]
    regrets = final_regrets(cli.run(
        trajectories=4, horizons=[1e7], checkpoints=1, market=POSTED,
        algorithm=[{"kind": "ucb", "prices": PRICES.tolist()},
                   {"kind": "fixed", "menu": PRICES[values.argmax()]}]))
    bound = np.sum(8 * np.log(1e7) / gaps + (1 + np.pi**2 / 3) * gaps)
    assert 0 < np.mean(regrets["ucb"] - regrets["fixed"]) < bound


@pytest.mark.parametrize("kind", KINDS)
def test_growing_batches_stay_near_the_plain_rule(cli, kind):
    seller = {"kind": kind, "grid": 12}
    regrets = final_regrets(cli.run(
        trajectories=400, horizons=[3e4], checkpoints=1, market=POSTED,
        algorithm=[{**seller, "name": "plain"},
                   {**seller, "name": "growing", "batch": {"growth": 0.02}}]))
    assert regrets["growing"].mean() == pytest.approx(regrets["plain"].mean(), rel=0.05)


def test_beta_thompson_in_growing_batches_stays_logarithmic(cli):
    """Lai and Robbins' limit is 35.7 ln T here, and a wrong price would lose 1e10."""
    regrets = final_regrets(cli.run(
        trajectories=60, horizons=[1e12], checkpoints=1,
        market={**POSTED, "types": {"kind": "uniform"}},
        algorithm=[{"kind": "beta-thompson", "grid": 10, "batch": {"growth": 0.05}}]))
    limit = 35.7 * np.log(1e12)
    assert limit / 3 < regrets["beta-thompson"].mean() < limit
    assert regrets["beta-thompson"].max() < 10 * limit


@pytest.mark.parametrize("kind", [*KINDS, "ucb2", "commit", "elimination"])
def test_every_bandit_takes_prices_in_money(cli, kind):
    market = {**POSTED, "types": {"kind": "uniform"}, "max_price": 40}
    menus = {menu for menu, _ in traced(cli, market, {"kind": kind, "prices": [26, 14, 19]}, 2000)}
    assert menus == {(14 / 40,), (19 / 40,), (26 / 40,)}


def test_growing_batches_reach_the_longest_horizon_with_the_same_bits_on_any_threads(cli):
    study = {"trajectories": 5, "horizons": [1e15], "checkpoints": 1,
             "market": {**POSTED, "types": {"kind": "uniform"}},
             "algorithm": [{"kind": kind, "grid": 6, "batch": {"growth": 0.1}} for kind in KINDS]}
    result = cli.run("--threads", 1, **study)
    for regrets in final_regrets(result).values():
        assert np.median(regrets) < 1e9  # a wrong price would lose 3e13
    assert series_bytes(cli.run("--threads", 3, output="other.h5", **study)) == series_bytes(result)


@pytest.mark.parametrize("kind", KINDS)
def test_prices_below_the_cost_are_given_up(cli, kind):
    market = {**POSTED, "types": {"kind": "uniform"}, "max_price": 200, "unit_cost": 100}
    cli.run(trajectories=4, horizons=[5e4], checkpoints=1, market=market,
            algorithm=[{"kind": kind, "prices": [20, 100, 150]}])
    assert cli.report()["series"][0]["mean"][0] < 0.2 * 5e4 / 16  # the best earns 1/16


@pytest.mark.parametrize("keys, market, cause", [
    ({"prices": [0.5], "grid": 4}, {}, "together with 'grid'"),
    ({"prices": [0.5, 0.2, 0.5]}, {}, "0.5 twice"),
    ({"prices": []}, {}, "prices"),
    ({"prices": [0, 0.5]}, {}, "prices"),
    ({"prices": list(range(1, 50002))}, {}, "limit of 50000"),
    ({"prices": [20, 30]}, {}, "30, above 1; for prices in money"),
    ({"prices": [20, 30]}, {"max_price": 25}, "30, above the market's max_price of 25"),
    ({"prices": [0.5]}, {"offers": 2}, "is for one offer"),
    ({"grid": 1000}, {"offers": 3}, "takes at most 200000"),
    ({"batch": 0}, {}, "batch"),
    ({"batch": {"growth": 0}}, {}, "batch.growth"),
    ({"batch": {"grow": 1}}, {}, "growth"),
])
def test_bad_keys_are_refused(cli, keys, market, cause):
    study = cli.study(market={**POSTED, **market}, algorithm=[{"kind": "exp3", **keys}])
    message = cli.refusal("run", study, "-o", "out.h5")
    assert "study.toml" in message and cause in message


def test_one_price_may_have_a_finer_grid_than_a_menu(cli):
    market = {"offers": 1, "buyer": {"kind": "posted-price"}, "types": {"kind": "uniform"}}
    keys = {"trajectories": 2, "horizons": [1e15],
            "algorithm": [{"kind": "commit", "grid": 20_001, "pulls": 10}]}
    cli.run(market=market, **keys)
    # The nearest price to 1/2 is half a step away, and loses the square of that.
    assert cli.report()["series"][0]["parts"]["discretisation"] == pytest.approx(
        [1e15 / 40_002 ** 2], rel=1e-5)
    assert "4096" in cli.refusal("run", cli.study(market=market | {"offers": 2}, **keys), "-o", "x")
