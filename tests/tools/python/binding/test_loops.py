"""Plain functions as sellers."""
import sys
import traceback

import h5py
import numpy as np
import pytest
from scipy import stats

import contractlab
from contractlab import Batch
from harness import MARKET, series_bytes
from sellers import PRICES, finish, run, start_script, study, ucb

SHORT = {"horizons": [300], "trajectories": 6}
BETA = stats.beta(2, 5)


def loss(price):
    return contractlab.solve({"market": PRICES})["optimum"] - price * BETA.sf(price)


def test_ucb_agrees_with_a_simulation_in_numpy():
    runs, horizon, grid = 3000, 200, np.arange(1, 6) / 5
    random, rows = np.random.default_rng(1), np.arange(runs)
    sold, shown = np.zeros((runs, 5)), np.zeros((runs, 5))
    for t in range(horizon):
        k = t if t < 5 else np.argmax(grid * (sold / shown + np.sqrt(np.log(t) / shown)), axis=1)
        sold[rows, k] += BETA.rvs(runs, random_state=random) > grid[k]
        shown[rows, k] += 1
    series = run(ucb, keys={"horizons": [horizon], "trajectories": 400,
                            "algorithm": [{"kind": "mine", "prices": 5}]})["mine"]
    for ours, theirs in [(series.final_regret[0], shown @ loss(grid)),
                         (series.measures["sales"].values[0], sold.sum(axis=1))]:
        assert stats.ttest_ind(ours, theirs, equal_var=False).pvalue > 1e-3
        assert ours.std() == pytest.approx(theirs.std(), rel=0.2)


@pytest.mark.parametrize("engine", ["auto", "step"])
def test_each_call_has_the_bits_of_the_batch_that_a_generator_would_yield(engine):
    def calling(shop, random):
        for _ in range(40):
            price = random.uniform(0.1, 0.4)
            for _ in range(shop.post(price) + shop.post(price / 2, 7)):
                taken = shop.offer([0.5, price])
                shop.serve([price, 0.6], 5 + taken, explore=taken < 0)

    def yielding(shop, random):
        for _ in range(40):
            price = random.uniform(0.1, 0.4)
            sold = (yield Batch([price], 1)).counts[0] + (yield Batch([price / 2], 7)).counts[0]
            for _ in range(sold):
                low, high = (yield Batch([0.5, price], 1)).counts
                taken = 1 if low else 0 if high else -1
                yield Batch([price, 0.6], 5 + taken, explore=taken < 0)

    keys = {"horizons": [100, 5000], "market": MARKET, "engine": engine}
    called, yielded = (run(each, keys=keys)["mine"] for each in (calling, yielding))
    assert np.ptp(called.final_regret[1]) > 0
    for name in "final_regret", "parts", "final_measures", "offered":
        assert np.array_equal(getattr(called, name), getattr(yielded, name), equal_nan=True)


def test_answers_follow_the_order_given_and_the_horizon_cuts_the_last():
    seen = []

    def policy(shop, random):
        seen.extend([shop.serve([0.6, 0.2, 0.6], 4e8), shop.served, shop.regions([0.2, 0.6])])
        seen.extend([shop.post(1e-9, np.inf), shop.served, shop.max_price, shop.unit_cost, shop])

    run(policy, keys={"horizons": [1e9], "trajectories": 1, "market": {**PRICES, "offers": 2}})
    counts, served, regions, sold, *rest, shop = seen[:8]
    low, high = np.diff(BETA.cdf(regions)).ravel()
    assert counts / 4e8 == pytest.approx([high, low, 0], abs=2e-4)
    assert (served, sold, *rest, shop.served) == (4e8, 6e8, 1e9, 1, 0, 1e9)


def endless(shop, random):
    while True:
        shop.post(0.5)


def catching(shop, random):
    while True:
        try:
            shop.post(0.5, 7)
        except Exception:
            shop.record("caught", 1)


def catching_all(shop, random):
    while True:
        try:
            shop.offer([0.5])
        except BaseException:
            continue


def through_a_generator(shop, random):
    yield Batch([0.5], 10)
    endless(shop, random)


def early(shop, random):
    shop.serve([0.5], 3)


@pytest.mark.parametrize("engine", ["auto", "step"])
@pytest.mark.parametrize("policy", [endless, catching, catching_all, through_a_generator, early])
def test_the_horizon_ends_it_wherever_it_is(policy, engine):
    tracer = sys.gettrace()
    series = run(policy, keys={**SHORT, "engine": engine})["mine"]
    assert series.final_regret == pytest.approx(300 * loss(0.5))
    assert "caught" not in series.measures and sys.gettrace() is tracer


def recording(shop, random):
    shop.record("draw", -1)
    try:
        yield Batch([0.5], shop.horizon)
        yield Batch([0.1], 1)
    finally:
        shop.record("draw", random.random())
        shop.record("sometimes", True if random.random() < 0.5 else np.nan)


def test_a_recorded_measure_reaches_the_report_and_the_table():
    result = run(recording, keys={"trajectories": 200})
    draw, sometimes = (result["mine"].measures[name] for name in ("draw", "sometimes"))
    assert stats.kstest(draw.values.ravel(), "uniform").pvalue > 1e-3
    assert sometimes.mean.tolist() == [1, 1] and 60 < sometimes.count[0] < 140
    means = pytest.approx(draw.values.mean(axis=1))
    assert contractlab.report(result)["series"][0]["measures"]["draw"]["mean"] == means
    assert result.to_pandas()["draw"].to_numpy() == means


def returning(returned):
    def plain(shop, random):
        shop.post(0.5, shop.horizon)
        return returned

    def generator(shop, random):
        yield Batch([0.5], 10)
        return returned

    return plain, generator


@pytest.mark.parametrize("returned, favourite", [
    ([0.25], 0.25), (np.array([0.25, 0.25]), 0.25), ((1,), 1), (0.25, 0.25), (1, 1),
    *((other, 0.5) for other in [None, "done", True, [True], [], {0.2: 1}, [0.1, 0.2], ["0.1"],
                                 np.ones((1, 1)), iter(int, 1)])])
def test_what_it_returns_is_its_favourite_only_if_that_is_a_menu(returned, favourite):
    for policy in returning(returned):
        series = run(policy, keys={**SHORT, "trajectories": 1})["mine"]
        assert series.final_regret == pytest.approx(300 * loss(0.5))
        assert series.measures["simple_regret"].mean == pytest.approx(loss(favourite))


@pytest.mark.parametrize("returned", [50.0, 7, 0, -0.5, np.nan, [2.0], [np.nan]])
def test_a_favourite_that_is_no_price_is_an_error(returned):
    for policy in returning(returned):
        with pytest.raises(ValueError, match=r"its favourite price or menu.*in \(0, 1\]"):
            run(policy, keys={**SHORT, "trajectories": 1})


@pytest.mark.parametrize("mistake, error, message", [
    (lambda shop: shop.post(1.5), ValueError, r"in \(0, 1\], but buyer 4 was offered \[1.5\]"),
    (lambda shop: shop.post(np.nan), ValueError, r"offered \[nan\]"),
    (lambda shop: shop.post([0.5]), TypeError, "price must be a number"),
    (lambda shop: shop.post(0.5, 0), ValueError, "at least 1, not 0"),
    (lambda shop: shop.offer(0.5), TypeError, "contracts must be a list of numbers"),
    (lambda shop: shop.offer([]), ValueError, "one or more contracts"),
    (lambda shop: shop.serve([0.5], 2.5), ValueError, "not 2.5"),
    (lambda shop: shop.serve([0.5], 2, "no"), TypeError, "explore must be True or False"),
    (lambda shop: shop.record("a b", 1), ValueError, "needs a name of a letter"),
    (lambda shop: shop.record("_acted_on_sales", 0), ValueError, "needs a name of a letter"),
    (lambda shop: shop.record("simple_regret", 1), ValueError, "taken already"),
    (lambda shop: shop.record("a", np.inf), ValueError, "is infinite"),
    (lambda shop: shop.record("a", "1"), TypeError, "a must be a number")])
def test_a_mistake_is_raised_at_its_call(mistake, error, message):
    def policy(shop, random):
        shop.post(0.5, 3)
        mistake(shop)

    with pytest.raises(error, match=message) as caught:
        run(policy, keys=SHORT)
    assert "<lambda>" in [each.name for each in traceback.extract_tb(caught.tb)]


def test_threads_and_shards_change_no_bit(tmp_path):
    run(ucb, tmp_path / "whole.h5", keys=SHORT, threads=1)
    for i in range(2):
        run(ucb, tmp_path / f"{i}.shard", keys=SHORT, threads=3, shard=(i, 2))
    contractlab.merge(tmp_path.glob("*.shard"), tmp_path / "merged.h5", policies={"mine": ucb})
    assert series_bytes(tmp_path / "merged.h5") == series_bytes(tmp_path / "whole.h5")


def test_a_result_has_the_source_of_the_policy_and_its_helpers(tmp_path):
    run(through_a_generator, tmp_path / "out.h5", keys=SHORT)
    with h5py.File(tmp_path / "out.h5") as file:
        source = file["policies"].attrs["mine"]
    assert source.startswith("def through_a_generator(shop, random):\n    yield Batch([0.5], 10)")
    assert source.endswith("def endless(shop, random):\n    while True:\n        shop.post(0.5)\n")
    with pytest.raises(contractlab.InputError, match="unknown kind 'mine'"):
        contractlab.run(tmp_path / "out.h5")

    scope = {}
    exec("def hidden(shop, random): shop.post(0.5)", scope)
    run(scope["hidden"], tmp_path / "hidden.h5", keys=SHORT)
    with h5py.File(tmp_path / "hidden.h5") as file:
        assert "policies" not in file


@pytest.mark.filterwarnings("error::UserWarning")
@pytest.mark.parametrize("options", [{}, {"processes": 1}])
def test_a_loop_to_1e12_gets_an_estimate_while_it_runs(options):
    estimate = r"1 buyer at a time, so one trajectory to 1e12 needs 1e\+12 more .* about .*compiled"
    with pytest.raises(UserWarning, match=estimate):
        run(ucb, **options)


def test_a_dry_run_goes_by_the_buyers(tmp_path, cli):
    cli.study(**study(horizons=[1e3, 1e10, 1e12]))
    out, _ = finish(start_script(tmp_path, "contractlab.main({'mine': ucb})", "run", "study.toml",
                                 "--dry-run"))
    assert "years" in out  # 20 trajectories of 1e12 calls, even at 10 µs


@pytest.mark.parametrize("engine", ["auto", "step"])
def test_ctrl_c_ends_one_long_call_and_a_loop_that_catches_exceptions(tmp_path, engine):
    out, _ = finish(start_script(tmp_path, f"""
        def policy(shop, random):
            threading.Timer(0.2, os.kill, [os.getpid(), signal.SIGINT]).start()
            while True:
                try:
                    shop.post(0.5, {1e14 if engine == "step" else 1})
                except Exception:
                    pass
        try:
            run(policy, keys=dict(horizons=[1e15], engine={engine!r}), threads=1)
        except KeyboardInterrupt:
            print("interrupted")
        """))
    assert out == "interrupted\n"


def test_parts_of_regret_that_it_does_not_declare_are_unknown():
    def silent(shop, random):
        shop.post(0.9, 100)
        shop.post(0.5, shop.horizon)

    series = run(silent, keys=SHORT)["mine"]
    parts = dict(zip(series.part, series.parts[-1, -1]))
    assert np.isnan(parts["exploration"]) and np.isnan(parts["discretisation"])
    assert np.nansum(list(parts.values())) == pytest.approx(series.mean[-1, -1])
