"""Users' policies against their worst case, in markets that change, and with restarts."""
import numpy as np
import pytest

import contractlab

UNIFORM = {"offers": 1, "buyer": {"kind": "posted-price"}, "types": {"kind": "uniform"}}
HALVED = UNIFORM | {"changes": [{"at": 0.25, "types": {"kind": "uniform", "high": 0.5}}]}
FAMILY = UNIFORM | {"types": {"kind": "uniform", "high": {"between": [0.2, 1]}}}


def study(market, horizon=1000, trajectories=4, **keys):
    return {"horizons": [horizon], "trajectories": trajectories, "market": market,
            "algorithm": [{"kind": "mine", **keys}]}


def run(policy, *arguments, **keys):
    return contractlab.run(study(*arguments, **keys), policies={"mine": policy},
                           progress=False)["mine"]


def counting(shop, random, buyers=1):
    sold = 0
    shop.record("told", shop.horizon)
    shop.record("served_at_start", shop.served)
    shop.record("luck", random.random())
    while shop.served < shop.horizon:
        sold += shop.post(0.4, buyers)
        shop.record("sold", sold)


def in_batches(shop, random, buyers=1):
    sold = 0
    while True:
        sold += (yield contractlab.Batch([0.4], buyers)).counts[0]
        shop.record("sold", sold)


@pytest.mark.parametrize("buyers", [1, 400])
@pytest.mark.parametrize("policy", [counting, contractlab.compiled(counting), in_batches],
                         ids=["plain", "compiled", "generator"])
def test_a_policy_sells_to_each_period_s_buyers(policy, buyers):
    series = run(policy, HALVED, trajectories=100, buyers=buyers)
    assert series.mean[0, -1] == pytest.approx(250 * (0.25 - 0.24) + 750 * (0.125 - 0.08))
    assert series.measures["sold"].mean[0] == pytest.approx(250 * 0.6 + 750 * 0.2, abs=6)
    assert series.measures["menu_changes"].mean[0] == 0


@pytest.mark.parametrize("policy", [counting, contractlab.compiled(counting)],
                         ids=["plain", "compiled"])
def test_a_policy_starts_afresh_with_the_shorter_horizon(policy):
    series = run(policy, HALVED, trajectories=100, restart=300)
    measures = series.measures
    assert (measures["told"].mean[0], measures["served_at_start"].mean[0]) == (300, 0)
    assert measures["sold"].mean[0] == pytest.approx(100 * 0.2, abs=2)
    assert series.mean[0, -1] == pytest.approx(250 * (0.25 - 0.24) + 750 * (0.125 - 0.08))
    first_luck = run(policy, HALVED, trajectories=100).measures["luck"].values
    assert not np.any(measures["luck"].values == first_luck)


def test_restart_always_restarts():
    def any_keys(shop, random, **keys):
        shop.post(0.9, buyers=10)
        shop.post(0.5, buyers=shop.horizon)

    assert run(any_keys, UNIFORM, restart=100).mean[-1, -1] == pytest.approx(10 * 10 * 0.16)
    with pytest.raises(contractlab.InputError, match="keeps the key restart for itself; rename"):
        run(lambda shop, random, restart=0: None, UNIFORM, restart=7)


def fixed(shop, random):
    shop.post(0.15 + 0.01 * random.random(), shop.horizon)


def test_worst_takes_policies_on_any_workers():
    alone, spread = (contractlab.worst(study(FAMILY), policies={"mine": fixed}, candidates=16,
                                       progress=False, **where)["mine"]
                     for where in ({}, {"processes": 2}))
    assert alone.found[0]["types"]["high"] > 0.95
    assert alone.found == spread.found and np.array_equal(alone.final_regret, spread.final_regret)
    assert np.array_equal(run(fixed, alone.found[0]).final_regret, alone.final_regret)
    assert alone.found_market.optimum == pytest.approx(alone.found[0]["types"]["high"] / 4)


def test_worst_searches_again_for_a_policy_that_now_plays_otherwise(tmp_path):
    (tmp_path / "price").write_text("0.15")

    def reading(shop, random, path):
        with open(path) as text:
            shop.post(float(text.read()), shop.horizon)

    def found(**options):
        return contractlab.worst(study(FAMILY, path=str(tmp_path / "price")), tmp_path / "out.h5",
                                 policies={"mine": reading}, candidates=16, progress=False,
                                 **options)["mine"].found[0]["types"]["high"]

    assert found() > 0.95
    (tmp_path / "price").write_text("0.55")
    with pytest.warns(UserWarning, match="another worst market"):
        assert found(reuse=tmp_path / "out.h5", force=True) == pytest.approx(0.55, abs=0.05)
