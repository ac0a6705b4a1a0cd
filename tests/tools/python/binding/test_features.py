"""Markets whose buyers have features, against NumPy and SciPy."""
import json

import numpy as np
import pandas as pd
import pytest
from scipy import optimize, stats

import contractlab
from contractlab import InputError
from harness import series_bytes

ROWS = np.random.default_rng(1).random((40, 2))
SLOPES = np.array([0.3, 0.1])
MEANS = 0.25 + ROWS @ SLOPES
LOGISTIC = {"kind": "logistic", "scale": 0.08}
TABLE = {"kind": "table", "values": ROWS}
HUMPS = [{"kind": "normal", "mean": -0.2, "sd": 0.01, "weight": 1},
         {"kind": "normal", "mean": 0.25, "sd": 0.03, "weight": 1}]
NOISES = {
    "none": (None, lambda z: 1.0 * (z <= 1e-14), [0]),
    "normal": ({"kind": "normal", "sd": 0.1, "mean": 0.02}, stats.norm(0.02, 0.1).sf, []),
    "narrow": ({"kind": "normal", "sd": 0.002}, stats.norm(0, 0.002).sf, []),
    "logistic": (LOGISTIC, stats.logistic(0, 0.08).sf, []),
    "wide": ({"kind": "logistic", "scale": 2}, stats.logistic(0, 2).sf, []),
    "uniform": ({"kind": "uniform", "low": -0.1, "high": 0.3}, stats.uniform(-0.1, 0.4).sf, [-0.1]),
    "atoms": ({"kind": "discrete", "values": [-0.1, 0.3], "weights": [1, 1]},
              lambda z: 0.5 * (z <= -0.1 + 1e-14) + 0.5 * (z <= 0.3 + 1e-14), [-0.1, 0.3]),
    "humps": ({"kind": "mixture", "parts": HUMPS},
              lambda z: (stats.norm.sf(z, -0.2, 0.01) + stats.norm.sf(z, 0.25, 0.03)) / 2, []),
    "scipy": (stats.t(3, scale=0.05), stats.t(3, scale=0.05).sf, [])}


def market(features=TABLE, noise=LOGISTIC, slopes=SLOPES, **more):
    types = {"kind": "linear", "intercept": 0.25, "slopes": slopes}
    return {"offers": 1, "buyer": {"kind": "posted-price"}, "features": features,
            "types": types | ({"noise": noise} if noise else {}), **more}


def study(*sellers, horizons=(1000,), trajectories=4, **keys):
    return {"market": market(**keys), "horizons": list(horizons), "trajectories": trajectories,
            "algorithm": list(sellers) or [{"kind": "mine"}]}


def play(policy, **keys):
    return contractlab.run(study(**keys), policies={"mine": policy}, progress=False)["mine"]


def best_value(margin, corners=()):
    grid = np.linspace(0, 1, 4001)
    peak = grid[np.argmax(margin(grid))]
    found = optimize.minimize_scalar(lambda p: -margin(p), method="bounded",
                                     options={"xatol": 1e-11},
                                     bounds=(max(peak - 3e-4, 0), min(peak + 3e-4, 1)))
    return max(-found.fun, margin(1.0), *(margin(p) for p in corners if 0 < p <= 1))


def row_optima(means=MEANS, share=NOISES["logistic"][1], cost=0, corners=()):
    return np.array([best_value(lambda p: (p - cost) * share(p - u), [u + z for z in corners])
                     for u in means])


def losses(prices, means=MEANS):
    return row_optima(means) - prices * NOISES["logistic"][1](prices - means)


@pytest.mark.filterwarnings("ignore:.*is the highest price")
@pytest.mark.parametrize("name", NOISES)
def test_solve_finds_each_rows_optimum_and_the_best_single_price(name):
    noise, share, corners = NOISES[name]
    solved = contractlab.solve({"market": market(noise=noise, unit_cost=0.1, max_price=1)})
    assert solved["optimum"] == pytest.approx(
        row_optima(share=share, cost=0.1, corners=corners).mean(), abs=1e-9)
    blind = best_value(lambda p: (p - 0.1) * share(np.subtract.outer(p, MEANS)).mean(axis=-1),
                       np.add.outer(MEANS, corners).ravel())
    assert solved["blind_optimum"] == pytest.approx(blind, abs=1e-9)


def test_a_shallow_peak_just_below_an_atom_is_found():
    noise = {"kind": "mixture", "parts": [
        {"kind": "discrete", "values": [0.03212], "weights": [1], "weight": 0.405},
        {"kind": "logistic", "mean": 0.02353, "scale": 0.01469, "weight": 0.1268},
        {"kind": "normal", "mean": -0.1794, "sd": 0.1798, "weight": 0.1659}]}
    means = np.linspace(0.31, 0.33, 41)

    def share(z):
        return (0.405 * (z <= 0.03212 + 1e-14) + 0.1268 * stats.logistic.sf(z, 0.02353, 0.01469)
                + 0.1659 * stats.norm.sf(z, -0.1794, 0.1798)) / (0.405 + 0.1268 + 0.1659)

    rows = {"kind": "table", "values": (means - 0.25)[:, None]}
    solved = contractlab.solve({"market": market(rows, noise, [1], unit_cost=0.1363)})
    assert solved["optimum"] == pytest.approx(
        row_optima(means, share, 0.1363, [0.03212]).mean(), abs=1e-10)


def test_many_rows_have_the_blind_optimum_of_their_mean():
    rows = np.random.default_rng(2).random((3000, 2))
    means = 0.25 + rows @ SLOPES
    solved = contractlab.solve({"market": market({"kind": "table", "values": rows})})
    price, = solved["bundle"]
    assert solved["blind_optimum"] == pytest.approx(
        price * stats.logistic.sf(price, means, 0.08).mean(), abs=1e-12)


def test_money_only_scales_the_market(cli):
    plain = contractlab.solve({"market": market(unit_cost=0.1)})
    money = market({"kind": "table", "values": ROWS.tolist()}, {"kind": "logistic", "scale": 8},
                   [30, 10], max_price=100, unit_cost=10)
    money["types"]["intercept"] = 25
    solved = json.loads(cli("solve", cli.study(market=money), "--json").stdout)
    for key in "optimum", "blind_optimum":
        assert solved["units"][key] == pytest.approx(100 * plain[key], abs=1e-7)
    worth = 100 * (plain["optimum"] - plain["blind_optimum"])
    assert f"features are worth {worth:.4g} a buyer" in cli("solve", "study.toml").stdout


def each_buyer(shop, random):
    for _ in range(shop.horizon):
        shop.post(0.2 + 0.3 * shop.features()[0])


def in_epochs(shop, random):
    length = 1
    while True:
        features, buyers = shop.arrive(length)
        shop.post_each(0.2 + 0.3 * features[:, 0])
        length *= 3


RULE = 0.2 + 0.3 * ROWS[:, 0]
POLICIES = [each_buyer, contractlab.compiled(each_buyer),
            in_epochs, contractlab.compiled(in_epochs)]


@pytest.mark.parametrize("policy", POLICIES)
def test_in_given_order_regret_is_that_of_each_buyers_row(policy):
    series = play(policy, features=TABLE | {"order": "given"}, horizons=[1010])
    expected = np.cumsum(np.resize(losses(RULE), 1010))[series.time[0] - 1]
    np.testing.assert_allclose(series.mean[0], expected, atol=1e-8)


@pytest.mark.parametrize("engine", ["batch", "step"])
def test_a_blind_seller_in_given_order_is_charged_by_row_too(engine):
    def blind(shop, random):
        shop.record("sold", shop.post(0.3, 7) + shop.serve([0.3], shop.horizon)[0])

    keys = study(features=TABLE | {"order": "given"}, horizons=[20_010]) | {"engine": engine}
    series = contractlab.run(keys, policies={"mine": blind}, progress=False)["mine"]
    assert series.mean[0, -1] == pytest.approx(np.resize(losses(0.3), 20_010).sum(), abs=1e-6)
    assert series.measures["sold"].mean[0] / 20_010 == pytest.approx(
        stats.logistic.sf(0.3, MEANS, 0.08).mean(), abs=0.008)


def test_an_epoch_of_any_length_has_the_weights_sales_and_changes_of_its_rows():
    weights = np.arange(40.0)

    def policy(shop, random):
        features, buyers = shop.arrive(shop.horizon)
        sold = shop.post_each(0.2 + 0.3 * features[:, 0])
        assert np.array_equal(features, ROWS[1:]) and buyers.sum() == shop.horizon
        np.testing.assert_allclose(buyers / shop.horizon, weights[1:] / weights.sum(), atol=1e-6)
        shares = [stats.logistic.sf(RULE, means, 0.08) for means in (MEANS, 0.25 - ROWS @ SLOPES)]
        np.testing.assert_allclose(sold / buyers, np.average(shares, 0, [1, 3])[1:], atol=1e-4)

    later = market(slopes=-SLOPES)["types"]
    series = play(policy, features=TABLE | {"weights": weights}, horizons=[1e14],
                  changes=[{"at": 0.25, "types": later}])
    loss = losses(RULE) / 4 + 3 * losses(RULE, 0.25 - ROWS @ SLOPES) / 4
    assert series.mean[0, -1] / 1e14 == pytest.approx(np.average(loss, weights=weights), rel=1e-5)


def test_a_learners_regret_agrees_with_numpy_on_fresh_features():
    def learner(shop, random):
        level = 0.3
        for t in range(shop.horizon):
            price = min(max(level + 0.2 * shop.features()[0], 0.01), 1.0)
            level += (shop.post(price) - 0.7) / (t + 5)

    series = play(contractlab.compiled(learner), trajectories=2000, horizons=[200],
                  features={"kind": "uniform", "dimension": 2, "rows": 100_000})
    random, level, regret = np.random.default_rng(3), np.full(4000, 0.3), np.zeros(4000)
    grid = np.linspace(0.25, 0.65, 101)
    optima = row_optima(grid)
    for t in range(200):
        features = random.random((4000, 2))
        means, price = 0.25 + features @ SLOPES, np.clip(level + 0.2 * features[:, 0], 0.01, 1)
        share = stats.logistic.sf(price, means, 0.08)
        regret += np.interp(means, grid, optima) - price * share
        level += ((random.random(4000) < share) - 0.7) / (t + 5)
    assert series.mean[0, -1] == pytest.approx(
        regret.mean(), abs=4 * np.hypot(series.stderr[0, -1], stats.sem(regret)))


def test_sellers_who_serve_one_buyer_at_a_time_meet_the_same_buyers():
    def counting(shop, random, way="post"):
        sold = 0
        for t in range(shop.horizon):
            if way == "arrive":
                shop.arrive(1)
                sold += t * shop.post_each([0.4])[0]
                continue
            if way == "look":
                shop.features()
            sold += t * (shop.offer([0.4]) + 1 if way == "offer" else shop.post(0.4))
        shop.record("sold", sold)

    sellers = [{"kind": "mine", "name": way, "way": way}
               for way in ("post", "look", "offer", "arrive")]
    for keys in study(*sellers), study(*sellers) | {"engine": "step"}:
        result = contractlab.run(keys, policies={"mine": counting}, progress=False)
        assert len({series.measures["sold"].mean[0] for series in result}) == 1


def test_older_sellers_lose_what_features_are_worth_and_the_clairvoyant_nothing():
    kinds = ["clairvoyant", "tlvo", "thompson", "narrowing", "ucb2", "commit"]
    result = contractlab.run(study(*({"kind": kind} for kind in kinds), horizons=[1e12]))
    solved = contractlab.solve({"market": market()})
    assert abs(result["clairvoyant"].mean[0, -1]) < 1e-3
    for kind in kinds[1:]:
        assert result[kind].mean[0, -1] / 1e12 == pytest.approx(
            solved["optimum"] - solved["blind_optimum"], abs=3e-3)


def test_a_result_reruns_and_plots_without_the_users_table(cli):
    frame = pd.DataFrame({"size": ROWS[:, 0], "age": ROWS[:, 1], "n": np.arange(1, 41)})
    frame.to_csv(cli.folder / "f.csv", sep=";", decimal=",", index=False)
    keys = {"kind": "table", "columns": ["size", "age"], "weights": "n"}
    sellers = [{"kind": "rmlp", "noise": LOGISTIC}, {"kind": "kernel-commit", "restart": 400}]
    slopes = {"between": [0, 0.3]}
    saved = study(*sellers, features=keys | {"file": "f.csv"}, slopes=slopes, horizons=[1e3, 1e4])
    expected = series_bytes(cli.run(**saved))
    for index in 0, 1:
        cli.run("--shard", f"{index}/2", output=f"{index}.h5", **saved)
    (cli.folder / "f.csv").unlink()
    cli("merge", "0.h5", "1.h5", "-o", "merged.h5")
    given = study(*sellers, features=keys | {"values": frame}, slopes=slopes, horizons=[1e3, 1e4])
    contractlab.run(given, cli.folder / "frame.h5", processes=2)
    for name in "out", "frame", "merged":
        cli("run", f"{name}.h5", "-o", "again.h5", "--force", "--threads", 1)
        assert series_bytes(cli.folder / "again.h5") == expected
    assert "nothing is left" in cli("run", "out.h5", "--reuse", "frame.h5", "-o", "r.h5").stderr
    assert len(contractlab.load(cli.folder / "out.h5").markets[0].drawn) == 2
    last = cli("trace", "out.h5", "--algorithm", "rmlp").stdout.splitlines()[-1]
    assert float(last.split(",")[-1]) == contractlab.load(
        cli.folder / "out.h5")["rmlp"].final_regret[0, 0]
    cli("plot", "out.h5", "--format", "png")


@pytest.mark.parametrize("keys, cause", [
    ({"slopes": [1, 2, 3]}, "slopes: has 3 slopes for 2 features"),
    ({"features": {"kind": "table", "values": [[1, 2], [3, "x"]]}}, "row 2, column 2"),
    ({"features": {"kind": "table", "values": [[1, 2], [3]]}}, "row 2 has 1 numbers"),
    ({"features": {"kind": "table", "values": np.array([[1, np.nan]])}}, "row 1, column 2"),
    ({"features": {"kind": "table", "values": pd.DataFrame({"a": [1], "b": ["x"]})}}, "'b'"),
    ({"features": TABLE | {"weights": [1, 2]}}, "one number for each row"),
    ({"features": {"kind": "normal", "dimension": 100, "rows": 1e6}}, "limit"),
    ({"offers": 2}, "one posted price"),
    ({"buyer": {"kind": "data-plan", "a": 1, "b": 1}}, "posted-price"),
    ({"types": {"kind": "uniform"}}, "must be 'linear'"),
    ({"slopes": [30, 10]}, "max_price")])
def test_bad_markets_are_refused(keys, cause):
    with pytest.raises(InputError, match=cause):
        contractlab.solve({"market": market(**keys)})


@pytest.mark.parametrize("row, cause", [("1,", "f.csv:3: column 'b': the cell is empty"),
                                        ("red,1", "f.csv:3: column 'a': 'red' is not")])
def test_a_file_with_a_gap_or_text_is_refused_with_its_place(cli, row, cause):
    (cli.folder / "f.csv").write_text(f"a,b\n1,2\n{row}\n")
    features = {"kind": "table", "file": "f.csv", "columns": ["a", "b"]}
    assert cause in cli.refusal("solve", cli.study(market=market(features, slopes=[0.1, 0.1])))


def no_arrivals(shop, random):
    shop.post_each([0.5])


def too_few_prices(shop, random):
    shop.arrive(900)
    shop.post_each([0.5])


def posts_to_arrivals(shop, random):
    shop.arrive(5)
    shop.post(0.5)


@pytest.mark.parametrize("compile", [lambda policy: policy, contractlab.compiled])
@pytest.mark.parametrize("policy, cause", [(no_arrivals, "call arrive first"),
                                           (too_few_prices, "each of the 40 rows"),
                                           (posts_to_arrivals, "only post_each")])
def test_a_policys_mistakes_are_named(compile, policy, cause):
    with pytest.raises(ValueError, match=cause):
        play(compile(policy))
