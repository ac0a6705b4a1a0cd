"""The measures that every trajectory has, against closed forms for one price and uniform types."""
import csv
import io

import h5py
import numpy as np
import pytest
from scipy import stats

from harness import DATA

UNIFORM = {"offers": 1, "buyer": {"kind": "posted-price"}, "types": {"kind": "uniform"}}
FAMILY = {**UNIFORM, "types": {"kind": "beta", "alpha": {"between": [1, 3]}, "beta": 2}}


def measured(cli, algorithm, **keys):
    cli.run(**{"market": UNIFORM, "horizons": [1e5], "algorithm": [algorithm], **keys})
    series, = cli.report()["series"]
    return series, {name: each["mean"][0] for name, each in series["measures"].items()}


@pytest.mark.parametrize("engine", ["auto", "step"])
def test_a_seller_who_tries_three_prices_and_keeps_the_best(cli, engine):
    series, means = measured(cli, {"kind": "commit", "grid": 4, "pulls": 10_000}, engine=engine)
    assert means == pytest.approx({
        "share_of_best": (2e4 * 3 / 16 + 8e4 / 4) / (1e5 / 4), "simple_regret": 0,
        "most_offers": 1, "menu_changes": 3}, abs=1e-12)
    assert series["exceeds_offers"] is False


@pytest.mark.parametrize("engine", ["leap", "probe", "step"])
def test_tlvo_who_never_stops_exploring(cli, engine):
    """Four prices earn 0.4 where one earns 0.25, and the best of them alone 0.24."""
    tlvo = {"kind": "tlvo", "grid": 5, "exploration": {"scale": 1e6}}
    series, means = measured(cli, tlvo, engine=engine,
                             market={**UNIFORM, "cost": {"scale": 0.3}})
    changes = {"menu_changes": 0} if engine == "step" else {}
    assert means == pytest.approx(
        {"share_of_best": 1.6, "simple_regret": 0.01, "most_offers": 4, **changes}, abs=1e-12)
    assert series["exceeds_offers"] is True


@pytest.mark.parametrize("engine", ["leap", "probe", "step"])
def test_tlfo_keeps_to_the_offers(cli, engine):
    series, means = measured(cli, {"kind": "tlfo"}, engine=engine, market={**UNIFORM, "offers": 4})
    assert means["most_offers"] == 4
    assert series["exceeds_offers"] is False


def test_simple_regret_is_what_each_favourite_loses(cli):
    measured(cli, {"kind": "ucb", "grid": 20}, horizons=[300])
    with h5py.File(cli.folder / "out.h5") as file:
        ucb = file["series/ucb"]
        values = dict(zip(ucb["measure"].asstr(), ucb["final_measures"][0]))
        price = ucb["final_bundle"][0, :, 0]
        assert len(set(price)) > 3
        np.testing.assert_allclose(values["simple_regret"], (price - 0.5)**2, atol=1e-12)
        np.testing.assert_allclose(values["share_of_best"], 1 - ucb["final_regret"][0] / 75)


def test_the_interval_is_students_over_the_instances(cli):
    series, _ = measured(cli, {"kind": "ucb2"}, market=FAMILY, trajectories=60, repeats=3)
    row, = csv.DictReader(io.StringIO(cli("report", "out.h5", "--csv").stdout))
    with h5py.File(cli.folder / "out.h5") as file:
        ucb2 = file["series/ucb2"]
        values = dict(zip(ucb2["measure"].asstr(), ucb2["final_measures"][0]))
    for name in ["share_of_best", "simple_regret", "menu_changes"]:
        units = values[name].reshape(20, 3).mean(axis=1)
        ends = stats.t.interval(0.95, 19, units.mean(), stats.sem(units))
        found = series["measures"][name]
        assert (*found["low"], *found["high"]) == pytest.approx(ends)
        assert float(row[f"{name}_low"]) == found["low"][0]
    assert "menu changes" in cli("report", "out.h5", "--details").stdout


def test_a_lean_result_passes_its_measures_on(cli):
    keys = {"market": FAMILY, "algorithm": [{"kind": "commit"}]}
    cli.run("--lean", output="lean.h5", horizons=[1e3], **keys)
    cli.run("--reuse", "lean.h5", horizons=[1e3, 1e4], **keys)
    cli.run(output="fresh.h5", horizons=[1e3, 1e4], **keys)
    grown, fresh = (cli.report(name)["series"][0] for name in ["out.h5", "fresh.h5"])
    assert grown["measures"] == fresh["measures"] != {}
    assert not any("lack" in line for line in cli.report()["advice"])


@pytest.mark.parametrize("name", ["format-1.h5", "format-2.h5"])
def test_an_older_file_says_that_it_lacks_them(cli, name):
    for series in cli.report(DATA / name)["series"]:
        assert (series["measures"], series["exceeds_offers"]) == ({}, None)
    assert "lack the measures" in cli("report", DATA / name).stdout


def test_older_trajectories_are_reused_and_left_out_of_the_measures(cli):
    old = cli.report(DATA / "format-2.h5")
    done = cli("run", DATA / "format-2.h5", "-o", "out.h5", "--reuse", DATA / "format-2.h5",
               "--trajectories", 3 * old["trajectories"], "--ignore-fingerprint")
    assert "reusing 36 " in done.stderr
    assert "lack the measures" in done.stdout
    for series in cli.report()["series"]:
        assert set(series["measures"]["share_of_best"]["trajectories"]) == {2 * old["trajectories"]}
