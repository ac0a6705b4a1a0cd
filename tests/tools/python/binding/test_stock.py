"""Limited stock, against exact values and NumPy."""
import numpy as np
import pytest
from scipy import optimize, stats

import contractlab
from contractlab import InputError
from harness import series_bytes

POSTED = {"offers": 1, "buyer": {"kind": "posted-price"}}
UNIFORM = POSTED | {"types": {"kind": "uniform"}, "stock": {"scale": 0.3, "exponent": 1}}
WANG = POSTED | {"types": {"kind": "demand", "share": "0.75 - p / 2"}, "max_price": 1,
                 "stock": {"scale": 5 / 16, "exponent": 1}}
PRICES, CHANCES = np.array([29.9, 34.9, 39.9, 44.9]), np.array([0.8, 0.6, 0.3, 0.1])
FERREIRA = POSTED | {"max_price": 50, "types": {
    "kind": "discrete", "values": [0, *PRICES], "weights": [0.2, 0.2, 0.3, 0.2, 0.1]}}

pytestmark = pytest.mark.filterwarnings("ignore:.*presses against")


def run(market, seller, horizons, trajectories, policy=None, **keys):
    series, = contractlab.run(
        {"market": market, "horizons": horizons, "trajectories": trajectories,
         "algorithm": [seller], **keys}, policies=policy and {"mine": policy}, progress=False)
    return series


def assert_means(series, expected, slack=6e-4):
    assert np.all(np.abs(series.mean[:, -1] - expected) < 4 * series.stderr[:, -1] + slack)


@contractlab.compiled
def resolving(shop, random):
    for _ in range(shop.horizon):
        shop.post(min(1.0, 1.5 - 2 * min(3 / 8, shop.stock / (shop.horizon - shop.served))))


@contractlab.compiled
def optimal(shop, random):
    """By dynamic programming over the buyers and the units left."""
    values = np.zeros((shop.horizon + 1, shop.stock + 1))
    for left in range(1, shop.horizon + 1):
        worth = values[left - 1, 1:] - values[left - 1, :-1]
        prices = np.minimum(1, 0.75 + worth / 2)
        values[left, 1:] = values[left - 1, 1:] + (0.75 - prices / 2) * (prices - worth)
    for _ in range(shop.horizon):
        later = values[shop.horizon - shop.served - 1]
        shop.post(min(1, 0.75 + (later[shop.stock] - later[shop.stock - 1]) / 2))


@pytest.mark.parametrize("engine", ["batch", "step"])
def test_a_fixed_price_has_the_exact_regret(engine):
    series = run(WANG, {"kind": "fixed", "menu": [7 / 8]}, [64, 256, 1024], 20_000, engine=engine)
    assert_means(series, [1.288, 2.586, 5.176])
    assert series.part[4:] == ("sold_out", "left_over") and np.all(series.parts[:, -1, 4:] > 0)
    np.testing.assert_allclose(series.parts.sum(axis=-1), series.mean, atol=1e-9)


@pytest.mark.parametrize("policy, trajectories, expected", [
    (resolving, 5000, [1.016, 1.550, 2.132]), (optimal, 400, [0.904, 1.369, 1.907])])
def test_policies_that_watch_the_stock_have_the_exact_regret(policy, trajectories, expected):
    assert_means(run(WANG, {"kind": "mine"}, [64, 256, 1024], trajectories, policy), expected)


@pytest.mark.parametrize("share, bound, mix", [(0.25, 10.10, {39.9: 0.75, 44.9: 0.25}),
                                               (0.5, 17.95, {34.9: 2 / 3, 39.9: 1 / 3})])
def test_solve_mixes_two_prices(share, bound, mix):
    solved = contractlab.solve({"market": FERREIRA | {"stock": 1000 * share}, "horizons": [1000]})
    program = optimize.linprog(-PRICES * CHANCES, [CHANCES, np.ones(4)], [share, 1])
    assert solved["units"]["optimum"] == pytest.approx(bound, abs=1e-9)
    assert solved["units"]["shadow_price"] == pytest.approx(-program.ineqlin.marginals[0])
    assert {round(each["menu"][0], 6): each["weight"]
            for each in solved["units"]["mix"]} == pytest.approx(mix)


@pytest.mark.parametrize("stock, earned", [(1, 2.088), (2, 3.806), (5, 6.980), (10, 8.749)])
def test_the_fluid_price_earns_what_gallego_and_van_ryzin_found(stock, earned):
    market = POSTED | {"max_price": 10, "stock": stock,
                       "types": {"kind": "demand", "share": "10 * exp(1 - p) / 10000"}}
    solved = contractlab.solve({"market": market, "horizons": [1e4]})["units"]
    assert solved["bundle"][0] == pytest.approx(1 + np.log(10 / stock), abs=1e-4)
    series = run(market, {"kind": "fixed", "menu": solved["bundle"]}, [1e4], 50_000)
    assert_means(series, (1e4 * solved["optimum"] - earned) / 10)


def earning(shop, random, buyers=1):
    revenue, first = 0, shop.stock
    while shop.stock and shop.served < shop.horizon:
        shop.skip(buyers)
        if shop.served < shop.horizon:
            menu = np.array([0.3, 0.5 + 0.3 * shop.stock / first])
            sold = shop.serve(menu, 3 * buyers)
            revenue += np.sum(sold * shop.revenue(menu))
            shop.record("revenue", revenue)


@pytest.mark.parametrize("engine, buyers", [("step", 2), ("batch", 1), ("batch", 9)])
def test_regret_is_the_bound_less_the_mean_revenue(engine, buyers):
    market = {"offers": 2, "buyer": {"kind": "data-plan", "a": 3, "b": 1}, "unit_cost": 0.05,
              "types": {"kind": "beta", "alpha": 2, "beta": 5}, "stock": 55,
              "changes": [{"at": 0.4, "types": {"kind": "uniform"}}]}
    series = run(market, {"kind": "mine", "buyers": buyers}, [100], 20_000,
                 contractlab.compiled(earning), engine=engine)
    solved = contractlab.solve({"market": market, "horizons": [100]})
    assert solved["shadow_price"] > 0
    totals = series.final_regret[0] + series.measures["revenue"].values[0]
    assert totals.mean() == pytest.approx(100 * solved["optimum"], abs=4 * stats.sem(totals))
    assert series.measures["share_of_best"].mean[0] == pytest.approx(
        1 - series.mean[0, -1] / 100 / solved["optimum"])


def test_the_last_unit_of_a_huge_batch_goes_to_a_negative_binomial_buyer():
    def policy(shop, random):
        assert shop.post(0.5, shop.horizon) == 3 * 10**14 and shop.stock == 0
        shop.record("late", (shop.served - 6e14) / 6e14**0.5)

    late = run(UNIFORM, {"kind": "mine"}, [1e15], 1000, policy).measures["late"].values[0]
    assert stats.kstest(late, "norm").pvalue > 1e-3


@pytest.mark.parametrize("seller", [{"kind": kind} for kind in (
    "clairvoyant", "thompson", "commit", "elimination", "ucb", "kl-ucb", "tlvo")], ids=str)
def test_a_stock_that_cannot_bind_changes_nothing_and_one_that_does_runs_out(seller):
    keys = {"engine": "step"} if seller["kind"] == "tlvo" else {}
    free = POSTED | {"types": {"kind": "uniform"}}
    expected = run(free, seller, [3000], 5, **keys).final_regret
    np.testing.assert_array_equal(run(free | {"stock": 3000}, seller, [3000], 5).final_regret,
                                  expected)
    assert run(free | {"stock": 100}, seller, [3000], 5).parts[0, -1, 4] > 0


@pytest.mark.parametrize("kind", ["tlvo", "tlfo"])
@pytest.mark.parametrize("changes", [{}, {"changes": [
    {"at": 0.1, "types": {"kind": "beta", "alpha": 2, "beta": 2}}]}], ids=["steady", "changing"])
def test_type_learners_sell_out_in_batches_as_they_do_buyer_by_buyer(kind, changes):
    market = UNIFORM | changes | {"offers": 3, "buyer": {"kind": "data-plan", "a": 3, "b": 1}}
    batch, step = (run(market, {"kind": kind}, [5000], 2000, engine=engine, seed=seed)
                   for seed, engine in enumerate(["auto", "step"]))
    assert (batch.engine, step.engine) == ("batch", "step")
    assert batch.parts[0, -1, 4] > 0
    assert stats.ks_2samp(batch.final_regret[0], step.final_regret[0]).pvalue > 1e-3


def test_the_stock_carries_over_a_restart(cli):
    def policy(shop, random):
        shop.record("found", shop.stock)
        shop.post(1e-9, shop.horizon)

    market = UNIFORM | {"stock": 250}
    series = run(market, {"kind": "mine", "restart": 100}, [1000], 2, policy)
    assert series.measures["found"].mean[0] == 50
    assert series.mean[0, -1] == pytest.approx(1000 * 0.25 * 0.75, abs=1e-5)
    seller = {"kind": "ucb", "restart": 100}
    path = cli.run(market=market, algorithm=[seller], horizons=[1000], trajectories=2)
    rows = cli("trace", path).stdout.splitlines()[1:]
    assert len(rows) == 1000 and sum(float(row.split(",")[4]) > 0 for row in rows) <= 250
    assert float(rows[-1].split(",")[-1]) == pytest.approx(
        contractlab.load(path)["ucb"].final_regret[0, 0])


@pytest.mark.parametrize("seller, low, high", [
    ({"kind": "fixed", "menu": 0.7}, 0.47, 0.53), ({"kind": "learn-then-earn"}, 0.7, 0.8),
    ({"kind": "clairvoyant"}, 0, 0.15)], ids=str)
def test_the_published_exponents(seller, low, high):
    series = run(UNIFORM, seller, [1e6, 1e8, 1e10, 1e12], 300)
    assert low < series.exponent.value < high
    assert seller["kind"] != "clairvoyant" or np.ptp(series.interval[-1, -1]) < 0.2 * 5.6


def learn_then_earn(horizon, stock, random):
    prices, each = (np.arange(6) + 0.5) / 6, int(horizon**0.75) // 6
    shares = []
    for price in prices:
        sales = []
        for _ in range(each):
            sales.append((yield price))
        shares.append(np.mean(sales))
    price = max(prices[np.argmax(prices * shares)],
                prices[np.argmin(np.abs(np.array(shares) - stock / horizon))])
    while True:
        yield price


def capped_ucb(horizon, stock, random):
    prices, shown, sold = np.arange(1, 5) / 5, np.zeros(4), np.zeros(4)
    while True:
        shares = np.where(shown > 0, sold / np.maximum(shown, 1), 1)
        doubt = np.log(horizon) / (shown + 1)
        hoped = shares + doubt + np.sqrt(doubt * shares)
        i = np.argmax(prices * np.minimum(stock, horizon * hoped))
        sold[i] += yield prices[i]
        shown[i] += 1


def stock_thompson(horizon, stock, random):
    prices, counts = np.arange(1, 5) / 5, np.ones((2, 4))
    for left in range(horizon, 0, -1):
        shares = np.append(random.beta(counts[1], counts[0]), 0)
        margins = np.append(prices, 0) * shares
        with np.errstate(all="ignore"):  # every pair, with as much of the first as the stock allows
            weights = np.clip((stock / left - shares) / np.subtract.outer(shares, shares), 0, 1)
        weights = np.nan_to_num(weights, nan=1)
        sales, value = (weights * each[:, None] + (1 - weights) * each
                        for each in (shares, margins))
        first, second = divmod(np.argmax(np.where(sales <= stock / left + 1e-12, value, -1)), 5)
        i = first if random.random() < weights[first, second] else second
        sold = yield prices[i] if i < 4 else 1
        stock -= sold
        if i < 4:
            counts[int(sold), i] += 1


@pytest.mark.parametrize("seller, twin, horizon", [
    ({"kind": "learn-then-earn"}, learn_then_earn, 1296),
    ({"kind": "capped-ucb", "grid": 5}, capped_ucb, 500),
    ({"kind": "stock-thompson", "grid": 5}, stock_thompson, 100)], ids=lambda each: str(each)[:24])
def test_a_seller_earns_what_its_twin_does(seller, twin, horizon):
    random, revenues = np.random.default_rng(1), []
    for _ in range(200):
        stock, revenue, sold = int(0.3 * horizon), 0, None
        policy = twin(horizon, stock, random)
        for value in random.random(horizon):
            price = policy.send(sold)
            sold = value >= price
            stock, revenue = stock - sold, revenue + sold * price
            if not stock:
                break
        revenues.append(revenue)
    series = run(UNIFORM, seller, [horizon], 4000)
    share = int(0.3 * horizon) / horizon
    assert horizon * share * (1 - share) - series.mean[0, -1] == pytest.approx(
        np.mean(revenues), abs=4 * np.hypot(stats.sem(revenues), series.stderr[0, -1]))


def test_families_sweeps_shards_and_searches_hold_a_stock(cli):
    market = POSTED | {"types": {"kind": "beta", "alpha": {"between": [1, 3]}, "beta": 2},
                       "stock": {"scale": {"between": [0.1, 0.3]}, "exponent": 1}}
    keys = {"market": market, "horizons": [1e3, 1e6], "trajectories": 6,
            "sweep": {"market.unit_cost": [0, 0.1]},
            "algorithm": [{"kind": "clairvoyant"}, {"kind": "capped-ucb", "batch": {"growth": 0.1}},
                          {"kind": "stock-thompson", "grid": 9, "batch": {"growth": 0.1}}]}
    expected = series_bytes(cli.run("--threads", 1, **keys))
    for index in 0, 1:
        cli.run("--shard", f"{index}/2", output=f"{index}.h5", **keys)
    cli("merge", "0.h5", "1.h5", "-o", "merged.h5")
    assert series_bytes(cli.folder / "merged.h5") == expected
    assert "fluid bound" in cli("report", "out.h5").stdout
    assert "sold_out,left_over" in cli("report", "out.h5", "--csv").stdout
    assert "shadow price" in cli("solve", "study.toml").stdout
    cli("plot", "out.h5", "--format", "png", "--series", "capped-ucb")
    cli("worst", "study.toml", "-o", "worst.h5", "--candidates", 16)
    assert all(series["mean"][-1] > 0 for series in cli.report("worst.h5")["series"])


@pytest.mark.parametrize("keys, cause", [
    ({"stock": {"scale": 0.001, "exponent": 1}}, "at least one unit.*at the horizon 100\\)"),
    ({"stock": -3}, "at least one unit"), ({"stock": {"scale": 2}}, "exponent"),
    ({"features": {"kind": "normal", "dimension": 1}, "types": {"kind": "linear", "slopes": 0.1}},
     "with features")])
def test_a_bad_stock_is_refused(keys, cause):
    with pytest.raises(InputError, match=cause):
        run(UNIFORM | keys, {"kind": "clairvoyant"}, [100, 1e4], 1)
