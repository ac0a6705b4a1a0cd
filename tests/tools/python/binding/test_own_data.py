"""SciPy's distributions, NumPy's arrays and pandas' columns as the types of a study."""
import math
import threading
from decimal import Decimal

import numpy as np
import pandas as pd
import pytest
from scipy import optimize, stats

import contractlab
from contractlab import InputError
from harness import series_bytes

pytestmark = pytest.mark.filterwarnings("ignore:.*(presses against|sharp price points)")


def study(types, offers=1, max_price=100, **keys):
    return {"horizons": [1e3], "trajectories": 6, "algorithm": [{"kind": "commit"}], **keys,
            "market": {"offers": offers, "buyer": {"kind": "posted-price"}, "types": types,
                       "max_price": max_price}}


class Law:
    """It takes only one number at a time."""

    def __init__(self, cdf):
        self.cdf = lambda price: cdf(float(price))


@pytest.mark.parametrize("law", [
    stats.gamma(2.5, scale=12), stats.gamma(0.3, scale=40), stats.norm(20, 30),
    stats.pareto(1.5, scale=17), stats.triang(0.3, 10, 70), stats.beta(0.5, 0.5, scale=90),
    stats.norm(40, 1e-4), stats.cauchy(30, 5), stats.expon(scale=1e-3),
    stats.rv_histogram(([1, 5, 2], [0, 13, 47, 130]), density=False)])
def test_a_continuous_law_is_right_to_1e_9_a_buyer(law):
    prices = np.unique(law.ppf(np.random.default_rng(1).uniform(size=60)).clip(1e-6, 100))
    found = contractlab.solve(study(law), menu=prices)
    assert np.cumsum(found["own"]["shares"][::-1])[::-1] == pytest.approx(law.sf(prices), abs=1e-9)

    grid = law.ppf(np.linspace(1e-9, 1 - 1e-9, 2001)).clip(0, 100)
    peak = np.argmax(grid * law.sf(grid))
    low, high = grid[max(peak - 1, 0)], grid[peak + 1]
    best = optimize.minimize_scalar(lambda t: -(p := low + t * (high - low)) * law.sf(p),
                                    bounds=(0, 1), method="bounded", options={"xatol": 1e-12})
    assert found["optimum"] == pytest.approx(-best.fun / 100, abs=1e-9)


@pytest.mark.parametrize("law", [
    stats.poisson(30), stats.binom(100, 0.99), stats.randint(-5, 200), stats.zipf(1.5),
    stats.rv_discrete(values=([10, 20, 50], [0.6, 0.35, 0.05]))])
def test_a_discrete_law_has_real_atoms(law):
    prices = np.arange(1, 101)
    revenues = prices * law.sf(prices - 1)
    found = contractlab.solve(study(law), menu=[20])
    assert found["bundle"] == [prices[revenues.argmax()] / 100]
    assert found["optimum"] == pytest.approx(revenues.max() / 100, abs=1e-10)
    assert found["value"] == pytest.approx(revenues[19], abs=1e-8)


def test_the_result_needs_the_law_no_more(cli):
    callers = set()

    def cdf(price):
        callers.add(threading.get_ident())
        return 1 - math.exp(-price / 30)

    for i in range(2):
        contractlab.run(study(Law(cdf)), cli.folder / f"{i}.h5", shard=(i, 2))
    contractlab.run(study(Law(cdf)), cli.folder / "whole.h5", threads=3)
    assert callers == {threading.get_ident()}
    cli("merge", "0.h5", "1.h5", "-o", "merged.h5")
    cli("run", "whole.h5", "-o", "again.h5")
    whole, merged, again = (series_bytes(cli.folder / f"{name}.h5")
                            for name in ["whole", "merged", "again"])
    assert whole == merged == again
    assert cli.report("again.h5")["series"][0]["optimum"] == pytest.approx(0.3 / math.e, abs=1e-11)


def test_laws_can_be_swept_and_mixed():
    mixture = {"kind": "mixture", "parts": [{"kind": stats.uniform(0, 200), "weight": 1},
                                            {"kind": "uniform", "weight": 1}]}
    result = contractlab.run(study(stats.expon(), max_price=1, sweep={
        "market.max_price": [200], "market.types": [
            stats.expon(scale=150), Law(lambda p: p / 400), Law(lambda p: p / 300), mixture]}))
    assert [200 * market.optimum for market in result.markets] == pytest.approx(
        [150 / math.e, 100, 75, 50])
    assert result.markets[0].label == "max_price=200, types=expon(scale=150)"


@pytest.mark.parametrize("law, complaint", [
    (Law(lambda p: math.exp(-p)), "its cdf must not fall, but falls by"),
    (Law(lambda p: p / 50), r"its cdf must be in \[0, 1\], but is 1.001.* at p = 50.0"),
    (stats.norm(0, -1), "its cdf is not a number .NaN. at p = 0"),
    (stats.gamma, "its cdf failed between 0 and .* with TypeError"),
    (Law(lambda p: "much"), "its cdf failed between 0 and .* with ValueError")])
def test_what_is_no_cdf_is_refused(law, complaint):
    with pytest.raises(InputError, match="study: market.types: " + complaint):
        contractlab.solve(study(law))


@pytest.mark.parametrize("values", [
    np.array([10, np.nan, 20, 50]), [10, None, Decimal(20), 50.0],
    pd.Series([10, None, 20, 50], dtype="Int64", index=[7, 5, 3, 1]),
    pd.Series([10, pd.NA, 20, 50], dtype=object), pd.Series([10, None, 20, 50], dtype="category"),
    np.ma.masked_equal([10, 99, 20, 50], 99), np.float32([10, np.nan, 20, 50])])
def test_missing_values_are_skipped_as_in_a_file(values):
    def solved(**keys):
        return contractlab.solve(study({"kind": "samples", **keys}, offers=2))["raw"]

    assert solved(values=values, weights=np.array([90, 5, 8, 2])) == solved(
        values=[10, 20, 50], weights=[90, 8, 2])


def test_a_result_keeps_listed_values_with_their_gaps(cli):
    types = {"kind": "samples", "values": pd.Series([10, None, 20, 50]), "ties": "dearer"}
    contractlab.run(study(types), cli.folder / "first.h5")
    cli("run", "first.h5", "-o", "again.h5")
    assert series_bytes(cli.folder / "first.h5") == series_bytes(cli.folder / "again.h5")


def test_too_long_a_list_is_refused():
    with pytest.raises(InputError, match="values: has 1000001 items, and the limit is 1000000"):
        contractlab.solve(study({"kind": "samples", "values": np.ones(1_000_001)}))


def test_float32_prices_keep_their_ties():
    values = np.float32([9.99] * 2 + [19.99] * 7 + [49.99])
    solved = contractlab.solve(study({"kind": "samples", "values": values}), menu=[19.99])
    assert solved["own"]["revenue"] == pytest.approx(0.8 * 19.99)


def test_series_are_paired_by_their_index():
    table = pd.DataFrame({"price": [30, 10, 20], "buyers": [1, 8, 1]})
    paired = {"kind": "samples", "values": table.price.sort_values(), "weights": table.buyers}
    assert contractlab.solve(study(paired))["raw"]["menu"] == [10]
    with pytest.raises(InputError, match="types.weights: its index does not have each label"):
        contractlab.solve(study(paired | {"weights": table.buyers.set_axis([5, 6, 7])}))


@pytest.mark.parametrize("law", [stats.binom(10, 0.5), stats.poisson(30), *(
    [stats.Binomial(n=10, p=0.5)] if hasattr(stats, "Binomial") else [])])
def test_a_law_of_whole_numbers_is_steps(law):
    prices = np.arange(1, 101)
    earned = prices * (1 - law.cdf(prices - 1.0))
    units = contractlab.solve(study(law))["units"]
    assert units["bundle"] == pytest.approx([prices[earned.argmax()]])
    assert units["optimum"] == pytest.approx(earned.max())


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("law", [stats.uniform(0, 100), stats.beta(5, 2, scale=100)])
def test_the_interval_of_solve_covers_the_revenue_of_the_price_that_it_chose(law):
    random, covered = np.random.default_rng(1), []
    for _ in range(600):
        values = law.rvs(50, random_state=random)
        raw = contractlab.solve(study({"kind": "samples", "values": values}))["raw"]
        covered.append(raw["low"] <= raw["menu"][0] * law.sf(raw["menu"][0]) <= raw["high"])
    assert 0.93 <= np.mean(covered) < 0.995
