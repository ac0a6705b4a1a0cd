"""`restart`, against runs of the shorter horizon and against a known rate."""
import csv

import h5py
import numpy as np
import pytest

from harness import MARKET, series_bytes

BETAS = {"kind": "beta", "alpha": {"between": [1.5, 4]}, "beta": {"between": [3, 8]}}
PRICE = {"offers": 1, "buyer": {"kind": "posted-price"}, "types": BETAS}


def test_restarts_cure_commit_as_predicted(cli):
    cli.run(trajectories=100, horizons={"from": 1e6, "to": 1e11}, checkpoints=1,
            market=PRICE | {"changes": {"count": 3}},
            algorithm=[{"kind": "commit"}, {"kind": "commit", "name": "restarted",
                                            "restart": {"scale": 1, "exponent": 0.8}}])
    plain, restarted = cli.report()["series"]
    assert plain["exponent"]["value"] == pytest.approx(1, abs=0.035)
    assert restarted["exponent"]["value"] == pytest.approx(0.8, abs=0.035)
    assert restarted["restart"][-2] == 10 ** 8


@pytest.mark.parametrize("engine, kind", [("leap", "tlfo"), ("probe", "tlvo"), ("step", "tlfo"),
                                          ("batch", "commit"), ("step", "commit")])
def test_each_epoch_loses_what_a_run_of_its_length_does(cli, engine, kind):
    """The last epoch is told the same horizon, and is cut short at a checkpoint of that run."""
    keys = dict(trajectories=500, engine=engine)
    with h5py.File(cli.run(horizons=[900], checkpoints=3, algorithm=[{"kind": kind}], **keys)) as f:
        assert list(f["series"][kind]["time"][0]) == [1, 30, 900]
        mean, error = (f["series"][kind][name][0] for name in ("mean", "stderr"))
    cli.run(horizons=[3630], algorithm=[{"kind": kind, "restart": 900}], **keys)
    series, = cli.report()["series"]
    spread = np.hypot(series["stderr"][0], 4 * error[2] + error[1])
    assert series["mean"][0] == pytest.approx(4 * mean[2] + mean[1], abs=4 * spread)
    assert series["stderr"][0] == pytest.approx(2 * error[2], rel=0.3)  # so they are independent
    assert series["exponent"]["theory"] is None and series["bound"] == [None]


def trace_of(cli, *options):
    return list(csv.DictReader(cli("trace", "study.toml", *options).stdout.splitlines()))


def test_the_record_is_that_of_the_traced_buyers(cli):
    changes = [{"at": 0.25, "types": {"kind": "uniform"}}, {"at": 0.6, "types": BETAS}]
    path = cli.run(trajectories=1, horizons=[1000], checkpoints=25, engine="step",
                   market=MARKET | {"changes": changes},
                   algorithm=[{"kind": "ucb", "grid": 4, "restart": 120}])
    steps = trace_of(cli)
    regrets = np.array([float(step["regret"]) for step in steps])
    menus = [step["offered"] for step in steps]
    assert [int(step["t"]) for step in steps] == list(range(1, 1001))
    assert menus[:7] == menus[120:127] == menus[960:967]
    with h5py.File(path) as file:
        time, mean = (file["series/ucb"][name][0] for name in ("time", "mean"))
    assert mean == pytest.approx(regrets[time - 1], rel=1e-9)
    assert float(trace_of(cli, "--scored")[-1]["regret"]) == pytest.approx(regrets[-1], rel=1e-9)
    changed = sum(one != other for one, other in zip(menus, menus[1:]))
    assert cli.report()["series"][0]["measures"]["menu_changes"]["mean"] == [changed]


def test_a_buyer_keeps_her_type_whoever_restarts(cli):
    sales = []
    for keys in {}, {"restart": 30}:
        cli.study(horizons=[100], market=PRICE,
                  algorithm=[{"kind": "exp3", "prices": [0.3], **keys}])
        sales.append([step["accepted"] for step in trace_of(cli)])
    assert sales[0] == sales[1] and len(set(sales[0])) == 2


def test_the_clairvoyant_loses_nothing_and_a_long_epoch_is_no_restart(cli):
    market = MARKET | {"types": BETAS, "changes": {"count": 5}}
    cli.run(trajectories=2, horizons=[1e15], market=market,
            algorithm=[{"kind": "clairvoyant", "restart": 3e13}])
    series, = cli.report()["series"]
    assert series["mean"] == [0] and series["measures"]["menu_changes"]["mean"] == [5]
    long = series_bytes(cli.run(algorithm=[{"kind": "tlfo", "restart": 1e5}]))
    assert series_bytes(cli.run(algorithm=[{"kind": "tlfo"}])).items() <= long.items()


def test_it_can_be_swept(cli):
    cli.run(trajectories=2, horizons=[1e4],
            algorithm=[{"kind": "commit", "restart": {"scale": 2}}],
            sweep={"algorithm.commit.restart.exponent": [0.5, 0.75]})
    assert [series["restart"] for series in cli.report()["series"]] == [[200], [2000]]


@pytest.mark.parametrize("restart, cause", [
    (0, "algorithm[1].restart"), (2.5, "algorithm[1].restart"), ("often", "algorithm[1].restart"),
    ({"scale": 1, "exponent": 0.25}, "restart: is 6 at the horizon 1000"),
    ({"exponent": 0.5}, "restart.scale")])
def test_a_bad_restart_is_refused(cli, restart, cause):
    study = cli.study(algorithm=[{"kind": "tlvo", "restart": restart}])
    assert cause in cli.refusal("run", study, "-o", "out.h5")
