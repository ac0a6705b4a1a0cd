"""From a log of sales to the next price: the estimate, the plan, the reader and the market."""
import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy import special, stats

import contractlab

CARSON = {"price": [10, 30, 60, 120], "sold": [178, 138, 129, 88], "shown": [264, 267, 255, 257]}
ALBEMARLE = {"price": [100, 200, 300, 400], "sold": [88, 64, 56, 39], "shown": [221, 158, 172, 170]}


@pytest.fixture(autouse=True)
def in_own_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def column(advice, key):
    return np.array([each[key] for each in advice["prices"]])


def random_demand(random):
    """One of four shapes, of which 3 to 80% would take the product for nothing."""
    scale, top = random.uniform(20, 80), np.exp(random.uniform(np.log(0.03), np.log(0.8)))
    shapes = [lambda x: special.expit(4 * (1 - x)), lambda x: np.exp(-x),
              lambda x: np.clip(1 - x / 2, 0, 1), stats.lognorm(0.4).sf]
    shape = shapes[random.integers(4)]
    return lambda prices: top * shape(np.asarray(prices, float) / scale), scale


@pytest.mark.parametrize("log, shares, best, at_edge", [
    (CARSON, [0.6742, 0.5169, 0.5059, 0.3424], 120, True),
    (ALBEMARLE, [0.4011, 0.4011, 0.3256, 0.2294], 300, False)])
def test_two_published_surveys(cli, log, shares, best, at_edge):
    advice = contractlab.advise(pd.DataFrame(log), visitors=1000)
    np.testing.assert_allclose(column(advice, "share"), shares, atol=5e-5)
    assert (advice["best"], advice["at_edge"]) == (best, at_edge)
    assert column(advice, "chance_best").sum() == pytest.approx(1)
    assert (max(each["price"] for each in advice["plan"]) > best) or not at_edge

    pd.DataFrame(log).to_csv("log.csv", index=False)
    assert json.loads(cli("advise", "log.csv", "--visitors", 1000, "--json").stdout) == advice
    text = cli("advise", "log.csv").stdout
    assert f"Keep the price {best}." in text and len(text.splitlines()) < 24
    assert "above the highest" in text or not at_edge


def test_pooled_shares_follow_the_formula_of_isotonic_regression():
    random = np.random.default_rng(1)
    shown = random.integers(1, 40, 15)
    sold = random.binomial(shown, np.linspace(0.6, 0.3, 15))
    expected = [min(max(sold[i:j + 1].sum() / shown[i:j + 1].sum() for j in range(k, 15))
                    for i in range(k + 1)) for k in range(15)]
    advice = contractlab.advise({"price": range(1, 16), "sold": sold, "shown": shown}, cost=4)
    np.testing.assert_allclose(column(advice, "margin"), (np.arange(1, 16) - 4) * expected)
    assert all(each["low"] <= each["margin"] <= each["high"] for each in advice["prices"])


def test_intervals_cover_and_chances_come_true():
    random = np.random.default_rng(1)
    covered, chances, is_best = [], [], []
    for _ in range(700):
        demand, scale = random_demand(random)
        prices = np.sort(random.uniform(0.3, 1.8, random.integers(3, 7))) * scale
        shown = random.integers(100, 3000, len(prices))
        sold = random.binomial(shown, demand(prices))
        advice = contractlab.advise({"price": prices, "shown": shown, "sold": sold}, cost=5)
        margins = (prices - 5) * demand(prices)
        covered += list((column(advice, "low") <= margins) & (margins <= column(advice, "high")))
        chances += [*column(advice, "chance_best")]
        is_best += list(margins == margins.max())
    near_70 = np.array(is_best)[np.abs(np.array(chances) - 0.7) < 0.1]
    assert 0.92 < np.mean(covered) < 0.99
    assert len(near_70) > 100 and 0.6 < near_70.mean() < 0.8


@pytest.mark.parametrize("market", [*range(8), 109, 125])  # the last two have long tails
def test_following_the_plan_climbs_from_prices_that_are_too_low(market):
    random = np.random.default_rng(market)
    demand, scale = random_demand(random)
    cost = scale / 20
    plan = [{"price": round(scale * part, 2), "visitors": 1667} for part in (0.1, 0.15, 0.2)]
    log = pd.DataFrame()
    for _ in range(20):
        period = pd.DataFrame(plan)
        log = pd.concat([log, period.assign(sold=random.binomial(period.visitors,
                                                                 demand(period.price)))])
        plan = contractlab.advise(log, cost=cost, visitors=5000)["plan"]
        assert sum(each["visitors"] for each in plan) == 5000
    earned = np.average((period.price - cost) * demand(period.price), weights=period.visitors)
    grid = np.linspace(0, 4 * scale, 4001)
    assert earned > 0.9 * np.max((grid - cost) * demand(grid))


@pytest.mark.parametrize("log, cost, below, above", [
    ({"price": [20], "sold": [30], "shown": [100]}, 8, True, True),
    ({"price": [20, 30], "sold": [0, 0], "shown": [100, 100]}, 8, True, False),
    ({"price": [5, 7], "sold": [50, 40], "shown": [100, 100]}, 8, False, True)])
def test_a_log_that_says_little_gets_a_plan_that_looks_further(log, cost, below, above):
    plan = [each["price"] for each in contractlab.advise(log, cost=cost, visitors=100)["plan"]]
    assert min(plan) > cost
    assert (min(plan) < log["price"][0], max(plan) > log["price"][-1]) == (below, above)


@pytest.mark.parametrize("yes, no", [(1, 0), ("Yes", "no"), (True, False)])
def test_single_visitors_in_any_order_are_the_same_log(yes, no):
    rows = pd.DataFrame([(price, yes if i < sold else no)
                         for price, sold, shown in zip(*CARSON.values()) for i in range(shown)],
                        columns=["Bid", "Answer"]).sample(frac=1, random_state=1)
    rows.to_csv("log.csv", sep=";", encoding="utf-16")
    for log in rows, "log.csv":
        assert contractlab.advise(log, price="bid", sold="answer") == contractlab.advise(CARSON)


def test_thousands_of_prices_are_gathered_into_bands():
    random = np.random.default_rng(1)
    prices = np.append(random.uniform(1, 100, 60_000).round(2), np.full(20_000, 25))
    advice = contractlab.advise({"price": prices, "sold": random.uniform(0, 100, 80_000) > prices})
    assert len(advice["prices"]) < 20 and column(advice, "shown").sum() == 80_000
    assert [25, 25] in column(advice, "band").tolist()
    np.testing.assert_allclose(column(advice, "share"), 1 - column(advice, "price") / 100,
                               atol=0.03)
    assert 35 < advice["best"] < 65 and advice["best"] in prices


def test_a_thin_tail_of_high_prices_is_not_credited_with_the_sales_of_lower_ones():
    prices = np.geomspace(10, 1000, 200)
    shown = np.round(1e11 / prices**3)
    advice = contractlab.advise(
        {"price": prices, "shown": shown, "sold": np.round(shown * np.exp(-prices / 30))})
    exact = column(advice, "price") * np.exp(-column(advice, "price") / 30)
    np.testing.assert_allclose(column(advice, "margin"), exact, atol=0.02 * exact.max())


@pytest.mark.parametrize("text, options, parts", [
    ("price,shown,sold\n10,5,1\n20,5,6\n", [], ["csv:3:", "6 sales are more than 5 visitors"]),
    ("price,shown,sold\n10,-5,1\n", [], ["csv:2:", "shown", "negative"]),
    ("price,shown,sold\n10,5,1.5\n", [], ["csv:2:", "whole number"]),
    ("price,shown,sold\n-10,5,1\n", [], ["csv:2:", "a price must be"]),
    ("price,shown,sold\n10,5,1\nTotal,5,1\n", [], ["csv:3:", "Total"]),
    ("day,price,shown,sold\na,10,5,1\nb,20,5,1\nTotal,15,10,2\nc,9,9,1\n",
     [], ["csv:4:", "totals"]),
    ("day,price,shown,sold\na,10,5,1\nb,20,5,1\nc,9,9,1\n,39,19,3\n", [], ["csv:5:", "totals"]),
    ("day,price,shown,sold\na,10,5,1\nb,20,7,1\nAverage,15,6,1\n", [], ["csv:4:", "totals"]),
    ("price,shown,sold\nyes,5,1\n", [], ["csv:2:", "not a number"]),
    ("price,shown,sold\n10,5,\n", [], ["csv:2:", "empty"]),
    ("price,views,sold\n10,5,3\n", [], ["csv:2:", "name the column of visitors"]),
    ("price,shown,units\n10,5,1\n", [], ["sold", "units"]),
    ("price,shown,sold\n10,5,1\n", ["--shown", "sold"], ["named for two"]),
    ("price,shown,sold\n10,0,0\n", [], ["no visitor"])])
def test_a_bad_log_is_refused_with_its_place(cli, text, options, parts):
    Path("log.csv").write_text(text)
    message = cli.refusal("advise", "log.csv", *options)
    assert all(part in message for part in ["log.csv", *parts]), message


def test_a_price_that_is_a_sum_by_chance_is_no_total():
    Path("log.csv").write_text("day,price,shown,sold\na,10,9,5\nb,20,9,4\nc,30,9,3\nd,60,9,1\n")
    assert len(contractlab.advise("log.csv")["prices"]) == 4


def test_rows_with_text_are_skipped_only_on_request(cli):
    Path("log.csv").write_text("price,shown,sold\n10,5,1\nTotal,5,1\n")
    done = cli("advise", "log.csv", "--skip-text", "--json")
    assert "skipped 1 row" in done.stderr and column(json.loads(done.stdout), "shown") == [5]
    frame = pd.DataFrame({"price": [10, None], "sold": [1, 0]})
    with pytest.raises(contractlab.InputError, match="price: row 2"):
        contractlab.advise(frame)
    with pytest.raises(contractlab.InputError, match="no column 'units'"):
        contractlab.advise(frame, sold="units")


def test_the_figure_is_drawn(cli):
    pd.DataFrame(CARSON).to_csv("log.csv")
    cli("advise", "log.csv", "--plot", "a.png")
    contractlab.advise("log.csv", plot="b.png")
    assert Path("a.png").read_bytes() == Path("b.png").read_bytes()
    assert ".svg" in cli.refusal("advise", "log.csv", "--plot", "log.csv")


def study_of(types, sellers=({"kind": "fixed", "menu": 250},), **market):
    return {"horizons": [1000], "trajectories": 400, "algorithm": list(sellers),
            "market": {"offers": 1, "buyer": {"kind": "posted-price"},
                       "types": {"kind": "sales", **types}, **market}}


@pytest.mark.parametrize("market", [{}, {"max_price": 500, "unit_cost": 30}])
@pytest.mark.parametrize("price", [50, 100, 250, 400])
def test_a_market_has_straight_demand_between_the_prices(market, price):
    def margin(prices):
        shares = np.interp(prices, ALBEMARLE["price"], [152 / 379, 152 / 379, 56 / 172, 39 / 170])
        return (prices - market.get("unit_cost", 0)) * shares

    series, = contractlab.run(study_of(ALBEMARLE, [{"kind": "fixed", "menu": price}], **market),
                              progress=False)
    lost = margin(np.linspace(0, 400, 400_001)).max() - margin(price)
    assert series.money * series.mean[-1, -1] == pytest.approx(1000 * lost, rel=1e-6)


def test_resampled_markets_vary_as_the_counts_do_and_need_no_file_again():
    pd.DataFrame(ALBEMARLE).to_csv("log.csv")
    study = study_of({"file": "log.csv", "resample": True})
    first, = contractlab.run(study, "out.h5", progress=False)
    Path("log.csv").unlink()
    for same in "out.h5", study_of({**ALBEMARLE, "resample": True}):
        again, = contractlab.run(same, progress=False)
        np.testing.assert_array_equal(again.instance_regret, first.instance_regret)

    study = study_of({"price": [100], "sold": [50], "shown": [200], "resample": True},
                     [{"kind": "fixed", "menu": 50}])
    shares = contractlab.run(study, progress=False)["fixed"].instance_regret[0] / 500
    assert stats.kstest(shares, stats.beta(50.25, 150.75).cdf).pvalue > 1e-3


def test_a_market_refuses_prices_above_its_highest():
    with pytest.raises(contractlab.InputError, match="price 400, above the market's max_price"):
        contractlab.solve(study_of(ALBEMARLE, max_price=300))
