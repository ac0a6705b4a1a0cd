"""Generator functions as sellers."""
import functools
import gc
import sys
import traceback

import numpy as np
import pytest
from scipy import stats

import contractlab
from contractlab import Batch, InputError
from harness import MARKET, series_bytes
from sellers import PRICES, run, study, two_stage, wanderer

ONE = {"trajectories": 1, "horizons": [1000]}


def earned(price):
    return price * stats.beta(2, 5).sf(price)


def place_of(error):
    if sys.version_info < (3, 11):
        return str(error.__cause__)
    (note,) = error.__notes__
    return note


def test_the_example_reaches_1e12():
    # By then it keeps the best of its prices.
    values = earned(np.arange(1, 20) / 20)
    best = contractlab.solve({"market": PRICES})["optimum"]
    regret = 1e12 * (best - values.max()) + 1e6 * np.sum(values.max() - values)
    series = run(two_stage)["mine"]
    assert series.engine == "batch"
    assert series.mean[1, -1] == pytest.approx(regret, rel=1e-6)
    assert series.parts[1, -1, 0] == pytest.approx(1e6 * np.sum(best - values), rel=1e-6)


def commit(shop, random, grid, pulls):
    revenues = {}
    for price in np.arange(1, grid) / grid:
        revenues[price] = (yield Batch([price], pulls, explore=True)).revenue
    yield Batch([max(revenues, key=revenues.get)], shop.horizon)


@pytest.mark.parametrize("engine", ["auto", "step"])
def test_a_policy_agrees_in_distribution_with_its_built_in_twin(engine):
    def regrets(kind, seed, pulls=30):
        given = study({"kind": kind, "grid": 7, "pulls": pulls}, horizons=[2000], engine=engine)
        result = contractlab.run(given, policies={"mine": commit}, seed=seed, trajectories=1500)
        return result[kind].final_regret[0].round(6)

    built_in = regrets("commit", seed=1)
    assert stats.ks_2samp(regrets("mine", seed=2), built_in).pvalue > 1e-3
    assert stats.ks_2samp(regrets("mine", seed=2, pulls=33), built_in).pvalue < 1e-6


FAMILY = {**MARKET, "types": {"kind": "beta", "alpha": {"between": [1.5, 4]}, "beta": 5}}


@pytest.mark.parametrize("keys", [{}, {"market": FAMILY, "repeats": 2},
                                  {"engine": "step", "horizons": [500]}])
def test_threads_change_no_bit(tmp_path, keys):
    for threads in 1, 5:
        run(wanderer, tmp_path / f"{threads}.h5", keys=keys, threads=threads)
    assert series_bytes(tmp_path / "1.h5") == series_bytes(tmp_path / "5.h5")


def first_draws(draw=lambda random: random.random(), **options):
    """By trajectory."""
    def policy(shop, random):
        yield Batch([draw(random)], shop.horizon)

    return run(policy, **options)["mine"].final_bundle[..., 0]


def test_each_trajectory_has_a_stream_of_its_own():
    draws = first_draws(trajectories=1000)
    assert len(np.unique(draws)) == draws.size
    assert stats.kstest(draws.ravel(), "uniform").pvalue > 1e-3
    assert np.array_equal(first_draws(trajectories=7), draws[:, :7])
    assert not np.isin(first_draws(seed=2), draws).any()


def test_a_policy_draws_what_its_stream_version_drew():
    assert first_draws(trajectories=2).tolist() == [
        [0.2312298406569664, 0.5709107226336875],
        [0.27015328276522566, 0.5140649330313647]], "raise kStreamVersion"


def test_a_stream_can_spawn_others():
    def draw(random):
        child, = random.bit_generator._seed_seq.spawn(1)  # Generator.spawn, before NumPy 1.25
        return np.random.default_rng(child).random()

    draws = first_draws(draw)
    assert np.array_equal(first_draws(draw), draws)
    assert len(np.unique([draws, first_draws()])) == 2 * draws.size


def test_a_stream_can_seed_any_generator():
    def draw(random):
        seed = random.bit_generator._seed_seq
        words = seed.generate_state(624)
        assert len(set(words)) > 620 and np.array_equal(words[:8], seed.generate_state(8))
        assert np.array_equal(seed.generate_state(5, np.uint64).view(np.uint32), words[:10])
        return np.random.Generator(np.random.MT19937(seed)).random()

    draws = first_draws(draw, trajectories=200)
    assert np.array_equal(first_draws(draw, trajectories=200), draws)
    assert stats.kstest(draws.ravel(), "uniform").pvalue > 1e-3


def test_the_answers_and_the_shop_outlast_the_run():
    kept = []

    def policy(shop, random):
        kept.append(shop)
        try:
            while True:
                kept.append((yield Batch([0.6, 0.2, 0.6], 4e8)))
        finally:
            kept.append("closed")

    run(policy, keys={**ONE, "horizons": [1e9], "market": MARKET})
    gc.collect()
    shop, *answers, end = kept[:5]
    assert (shop.horizon, shop.offers, end) == (10**9, 3, "closed")
    assert [each.buyers for each in answers] == [4e8, 4e8, 2e8]
    shares = np.diff(stats.beta(2, 5).cdf(shop.regions([0.6, 0.2]))).ravel()
    for sales in answers:
        assert sales.counts / sales.buyers == pytest.approx(shares, abs=2e-4)  # 5 sigma or more
        assert sales.revenue == pytest.approx(sales.counts @ shop.revenue([0.2, 0.6]))


def test_the_shop_knows_the_best_menu_for_any_cdf():
    shops = []

    def policy(shop, random):
        shops.append(shop)
        yield Batch(shop.best_menu([0.5], np.array([0.75])), shop.horizon)

    market = {**MARKET, "types": {"kind": "histogram", "weights": [3, 1]}}
    assert run(policy, keys={**ONE, "market": market})["mine"].mean[0, -1] == pytest.approx(
        0, abs=1e-6)
    with pytest.raises(ValueError, match="without falling"):
        shops[0].best_menu([0.2, 0.4], [0.5, 0.1])
    with pytest.raises(ValueError, match=r"in \(0, 1\]"):
        shops[0].regions([0.5, np.nan])
    with pytest.raises(ValueError, match="from 0 to 1"):
        shops[0].revenue(2)


@pytest.mark.parametrize("batch", [
    Batch([1], 10), Batch((1.0,), np.int32(10)), Batch(np.float32([1]), 10.0),
    Batch(np.ones(4)[::2], np.inf), Batch({1}, 10**30, np.False_), Batch(range(1, 2), 1e300, 0)])
def test_the_last_menu_stands_however_it_is_written(batch):
    def policy(shop, random):
        yield Batch([0.25], 100)
        yield batch

    best = contractlab.solve({"market": PRICES})["optimum"]
    series = run(policy, keys=ONE)["mine"]
    assert series.mean[0, -1] == pytest.approx(1000 * best - 100 * earned(0.25))
    assert series.final_bundle.item() == 1


@pytest.mark.parametrize("nonsense, error, message", [
    (None, TypeError, "must yield a contractlab.Batch, not None"),
    (([0.5], 10, False), TypeError, "must yield a contractlab.Batch"),
    (Batch(0.5, 10), TypeError, "contracts must be a list of numbers, not 0.5"),
    (Batch("0.5", 10), TypeError, "contracts must be a list of numbers"),
    (Batch([None], 10), TypeError, "contracts must be a list of numbers"),
    (Batch(np.ones((1, 1)), 10), TypeError, "contracts must be a list of numbers"),
    (Batch([], 10), ValueError, "one or more contracts"),
    (Batch([0.0], 10), ValueError, r"in \(0, 1\], not \[0.0\]"),
    (Batch(np.array([np.nan]), 10), ValueError, r"not \[nan\]"),
    (Batch([0.5], 0), ValueError, "buyers must be a whole number of at least 1, not 0"),
    (Batch([0.5], 2.5), ValueError, "not 2.5"),
    (Batch([0.5], np.nan), ValueError, "not nan"),
    (Batch([0.5], "9"), TypeError, "buyers must be a number"),
    (Batch([0.5], True), TypeError, "buyers must be a number"),
    (Batch([0.5], 9, "no"), TypeError, "explore must be True or False")])
def test_nonsense_is_refused_at_its_yield(nonsense, error, message):
    def policy(shop, random):
        yield nonsense

    with pytest.raises(error, match=message) as caught:
        run(policy, keys=ONE)
    assert traceback.extract_tb(caught.tb)[-1].line == "yield nonsense"
    assert "series 'mine', horizon 1000, trajectory 0" in place_of(caught.value)


def test_a_policy_must_yield():
    with pytest.raises(TypeError, match="must be a generator function.*'mine' returned Batch"):
        run(lambda shop, random: Batch([0.5], 1))
    with pytest.raises(ValueError, match="returned before it yielded any Batch"):
        run(lambda shop, random: (each for each in []))


@pytest.mark.parametrize("engine", ["auto", "step"])
def test_an_exception_keeps_its_type_and_traceback_and_gains_its_place(engine):
    keys = {"horizons": [1000], "engine": engine}
    draws = first_draws(keys=keys)[0]

    def helper(draw):
        return 1 / int(draw != draws[13])

    def policy(shop, random):
        yield Batch([0.5], 10)
        helper(random.random())

    with pytest.raises(ZeroDivisionError) as caught:
        run(policy, keys=keys, threads=4)
    assert [each.name for each in traceback.extract_tb(caught.tb)[-2:]] == ["policy", "helper"]
    assert place_of(caught.value) == (
        "series 'mine', horizon 1000, trajectory 13: its policy raised ZeroDivisionError")


def test_a_policys_parameters_are_its_study_keys():
    seen = []

    def policy(shop, random, count, rate=0.5, *, rule=None, sizes=(1,), word="a", on=False):
        seen.append((count, rate, rule, list(sizes), word, on))
        if rule:
            sizes.clear()  # which must not reach the next trajectory
        yield Batch([0.5], 1)

    given = {"kind": "mine", "count": 1e6, "rate": 2, "rule": {"a": 0.5}, "sizes": np.arange(2),
             "word": "é", "on": True}
    run(policy, keys={**ONE, "algorithm": [given]}, trajectories=2)
    run(policy, keys={**ONE, "algorithm": [{"kind": "mine", "count": 3}]})
    assert repr(seen) == repr(3 * [(1000000, 2.0, {"a": 0.5}, [0, 1], "é", True)]
                              + 2 * [(3, 0.5, None, [1], "a", False)])  # each first is repeated
    for keys, message in [({}, r"algorithm\[1\].count: is required"),
                          ({"count": 1, "rat": 1}, "rat: unknown key.*'rate'"),
                          ({"count": [2**53 + 1]}, r"count: .* up to 2\^53")]:
        with pytest.raises(InputError, match=message):
            run(policy, keys={"algorithm": [{"kind": "mine", **keys}]})


def test_its_keys_can_be_swept():
    swept = run(two_stage, keys={"sweep": {"algorithm.mine.prices": np.array([5, 8])}})
    for prices in 5, 8:
        alone = run(functools.partial(two_stage, prices=prices))["mine"]
        assert np.array_equal(swept[f"mine (prices={prices})"].final_regret, alone.final_regret)
    assert swept.to_pandas()["algorithm.mine.prices"].tolist() == [5, 5, 8, 8]


@pytest.mark.parametrize("policies, message", [
    ({"Two Stage": two_stage}, "only lower-case letters"),
    ({"mine": 3}, "must be a generator function, not 3"),
    ({"mine": lambda shop: 0}, r"must take shop and random first, but takes \(shop\)"),
    ({"mine": lambda shop, random, name: 0}, "keeps the key name for itself"),
    ({"mine": lambda shop, random, n, /: 0}, "n is a study key"),
    ([two_stage], "policies: must be a dict"),
    ({"mint": two_stage}, "unknown kind 'mine'.*'mint'")])
def test_a_policy_that_cannot_be_a_kind(policies, message):
    with pytest.raises(InputError, match=message):
        contractlab.run(study(), policies=policies)
