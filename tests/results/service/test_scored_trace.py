"""`trace --scored`, and the offers that a result keeps of trajectory 0."""
import csv

import h5py
import numpy as np
import pytest
from scipy import stats

from harness import MARKET

FAMILY = {**MARKET, "types": {"kind": "beta", "alpha": {"between": [1.5, 4]}, "beta": 5}}
PRICES = {"offers": 1, "buyer": {"kind": "posted-price"},
          "types": {"kind": "beta", "alpha": 2, "beta": 5}}


def scored(cli, study, *options):
    done = cli("trace", study, "--scored", *options)
    assert done.stderr == ""
    rows = list(csv.DictReader(done.stdout.splitlines()))
    table = {name: np.array([row[name] for row in rows], kind) for name, kind in
             [("t", np.int64), ("buyers", np.int64), ("batches", int), ("regret", float)]}
    return table | {"contracts": [list(map(float, row["contracts"].split())) for row in rows]}


@pytest.mark.parametrize("kind, engine, horizon", [
    ("tlvo", "leap", 1e12), ("tlfo", "leap", 1e9), ("tlfo", "leap", 20), ("tlfo", "probe", 1e9),
    ("tlvo", "step", 1e4), ("thompson", "batch", 1e9), ("commit", "step", 1e4),
    ("ucb", "step", 1e4), ("clairvoyant", "auto", 1e15)])
def test_it_is_the_trajectory_that_was_scored(cli, kind, engine, horizon):
    result = cli.run(trajectories=4, repeats=2, horizons=[10, horizon], engine=engine,
                     market=FAMILY, algorithm=[{"kind": kind}])
    with h5py.File(result) as file:
        regrets, times, offered = (file["series"][kind][name][1]
                                   for name in ("final_regret", "time", "offered"))
    for trajectory in 3, 0:
        trace = scored(cli, result, "--horizon", horizon, "--trajectory", trajectory)
        assert trace["regret"][-1] == regrets[trajectory]
        assert trace["t"].tolist() == np.cumsum(trace["buyers"]).tolist()
        assert trace["t"][-1] == horizon and trace["buyers"].min() > 0
    for row, stored in zip(np.searchsorted(trace["t"], times), offered):
        menu = trace["contracts"][row]
        assert stored[~np.isnan(stored)].tolist() == (menu if len(menu) <= 3 else [])


@pytest.mark.parametrize("seller, engine", [("commit", "batch"), ("tlvo", "leap")])
def test_each_row_loses_what_its_price_does(cli, seller, engine):
    keys = dict(horizons=[1e9], engine=engine, market=PRICES, algorithm=[{"kind": seller}])
    trace = scored(cli, cli.study(**keys))
    prices = np.linspace(0, 1, 2_000_001)
    best = np.max(prices * stats.beta(2, 5).sf(prices))
    lost = np.diff(trace["regret"], prepend=0)
    rows = [i for i, menu in enumerate(trace["contracts"]) if menu]
    price = np.array([trace["contracts"][i][0] for i in rows])
    least = trace["buyers"][rows] * (best - price * stats.beta(2, 5).sf(price))
    if seller == "commit":
        assert lost == pytest.approx(least, rel=1e-6, abs=1e-2)
    else:  # its rows also have the exploration phases, each of one buyer
        with h5py.File(cli.run(trajectories=1, **keys)) as file:
            phases = file["series/tlvo/phases"][0]
        assert np.abs(lost[rows] - least).sum() < phases * best < least.sum()


def test_a_long_trace_is_bounded_and_keeps_the_first_buyers_apart(cli):
    study = cli.study(horizons=[2e5], market=PRICES, algorithm=[{"kind": "ucb", "grid": 50}])
    trace = scored(cli, study)
    assert 2000 < trace["t"].size <= 10_000 and trace["t"][-1] == 2e5
    assert trace["t"][:40].tolist() == list(range(1, 41))
    assert trace["batches"].sum() > 20_000


def test_scored_buyers_cannot_be_given(cli):
    assert "--types" in cli.refusal("trace", cli.study(), "--scored", "--types", "types.txt")
