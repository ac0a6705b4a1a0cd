"""What a policy records and favours as it goes."""
import h5py
import numpy as np
import pytest
import xarray
from scipy import stats

import contractlab
from figures import drawn

PRICE = {"offers": 1, "buyer": {"kind": "posted-price"}, "types": {"kind": "uniform"}}
FAMILY = PRICE | {"types": {"kind": "uniform", "high": {"between": [0.7, 1]}}}
FORMS = pytest.mark.parametrize("form", [lambda policy: policy, contractlab.compiled],
                                ids=["plain", "compiled"])


def counting(shop, random):
    luck = random.random()
    served = 0
    while True:
        shop.post(0.5, 70)
        served += 70
        shop.record("served", served)
        shop.record("lucky", luck * served)


def run(policy, market=PRICE, seller=(), keys=(), **options):
    study = {"market": market, "horizons": [500, 10_000], "trajectories": 12,
             "algorithm": [{"kind": "mine", **dict(seller)}], **dict(keys)}
    return contractlab.run(study, policies={"mine": policy}, **options)["mine"]


def served_by(times):
    return np.where(times >= 70, times // 70 * 70, np.nan)


@FORMS
def test_a_curve_has_the_latest_value_at_each_checkpoint(form):
    series = run(form(counting))
    assert {"served", "lucky"} <= set(series.measure) and "@" not in "".join(series.measure)
    for row, horizon in enumerate(series.horizon):
        served, curves = served_by(series.time[row]), series.along[horizon]
        np.testing.assert_array_equal(curves["served"][:-1, 0], served[:-1])
        lucks = series.measures["lucky"].values[row] / series.measures["served"].values[row]
        ends = stats.t.interval(0.95, 11, lucks.mean(), stats.sem(lucks))
        np.testing.assert_allclose(curves["lucky"][:-1],
                                   np.outer(served[:-1], [lucks.mean(), *ends]))
        assert curves["lucky"][-1, 0] == series.measures["lucky"].mean[row]
    ax = drawn(contractlab.measure_time, series, "served", horizon=500)
    np.testing.assert_array_equal(ax.lines[0].get_xydata().T,
                                  [series.time[0], series.along[500]["served"][:, 0]])
    assert ax.get_ylabel() == "Served"


def test_after_a_restart_the_last_value_holds_until_the_next():
    def steps(shop, random):
        for step in range(1, 4):
            shop.post(0.5, 300)
            shop.record("step", step)

    series = run(steps, seller={"restart": 1000})
    within = series.time[-1] % 1000
    expected = np.where(series.time[-1] < 300, np.nan, np.where(within < 300, 3, within // 300))
    np.testing.assert_array_equal(series.along[10_000]["step"][:, 0], expected)


@pytest.mark.parametrize("market", [PRICE, FAMILY], ids=["market", "family"])
def test_threads_shards_and_reuse_give_the_same_curves(tmp_path, market):
    def lucky(name, **options):
        keys = {"trajectories": 1100, "horizons": [500], "checkpoints": 6} | (
            {"repeats": 11} if market is FAMILY else {})
        study = {"market": market, "algorithm": [{"kind": "mine"}], **keys}
        return contractlab.run(study, tmp_path / name, policies={"mine": counting}, **options)

    lucky("0.h5", shard=(0, 2)), lucky("1.h5", shard=(1, 2))
    results = [lucky("lean.h5", threads=1, lean=True), lucky("two.h5", threads=2),
               lucky("again.h5", reuse=tmp_path / "lean.h5"),
               contractlab.merge([tmp_path / "0.h5", tmp_path / "1.h5"], tmp_path / "merged.h5",
                                 policies={"mine": counting})]
    first, *others = (result["mine"].along[500]["lucky"] for result in results)
    followed = results[0]["mine"].measures["lucky"].values[0, :1000]
    if market is PRICE:
        assert first[-1, 0] == pytest.approx(followed.mean())
    else:  # the last instance has only ten of its eleven among them
        means = [followed[start:start + 11].mean() for start in range(0, 1000, 11)]
        assert first[-1, 0] == pytest.approx(np.mean(means))
    for other in others:
        np.testing.assert_array_equal(other, first)
    stored = xarray.open_dataset(tmp_path / "two.h5", engine="h5netcdf",
                                 group="series/mine/along/500")
    np.testing.assert_array_equal(stored["curves"].values[0], first)


def test_only_the_first_measures_that_come_before_the_horizon_are_followed(tmp_path):
    def many(shop, random):
        for number in range(10):
            shop.record(f"m{number}", number)
        shop.post(0.5, shop.horizon)

    def late(shop, random):
        shop.post(0.5, shop.horizon)
        shop.record("end", 1)

    series = run(many)
    assert list(series.along[500]) == [f"m{number}" for number in range(8)]
    assert (series.along[500]["m7"] == 7).all() and series.measures["m9"].mean[0] == 9
    written = contractlab.save_figures(
        contractlab.run({"market": PRICE, "horizons": [500], "trajectories": 3,
                         "algorithm": [{"kind": "late"}, {"kind": "counting"}]},
                        tmp_path / "out.h5", policies={"late": late, "counting": counting}),
        tmp_path, ["svg"], figures="measure-time")
    assert [path.stem for path in written] == ["measure-time-lucky", "measure-time-served"]
    with h5py.File(tmp_path / "out.h5") as file:
        assert "along" not in file["series/late"]


@FORMS
@pytest.mark.parametrize("returns, favourite", [(False, 0.4), (True, 0.7)])
def test_the_favourite_so_far_counts_if_the_horizon_ends_the_policy(form, returns, favourite):
    def exploring(shop, random, rounds=1):
        shop.favour(0.2)
        shop.post(0.9, 100)
        shop.favour(0.4)
        for _ in range(rounds):
            shop.post(0.1, 100)
        return 0.7

    series = run(form(exploring), seller={"rounds": 1 if returns else 1000})
    assert (series.final_bundle == favourite).all()
    assert series.measures["simple_regret"].mean == pytest.approx(
        0.25 - favourite * (1 - favourite))


@FORMS
def test_a_favourite_outside_the_prices_is_an_error(form):
    def in_money(shop, random):
        shop.favour(40.0)
        shop.post(0.5, shop.horizon)

    with pytest.raises(Exception, match=r"\(0, 1\]"):
        run(form(in_money))
