"""Sweeps over an algorithm's keys, `times`, and ranks."""
import csv
import io
import math

import numpy as np
import pytest
from scipy import stats

import contractlab
from families import FAMILY
from harness import LEARNERS, MARKET

TIMES = "algorithm.tlfo.exploration.times"


def test_a_point_of_a_sweep_is_its_own_table_written_out(cli):
    sweep = {"market.offers": [3, 4], TIMES: [0.1, 1], "algorithm.tlfo.grid": [5, {"times": 2}]}
    swept = contractlab.load(cli.run(market=FAMILY, trajectories=6, sweep=sweep))
    assert len(swept) == 2 * (1 + 4)
    name = "tlfo (offers=4, exploration.times=0.1, grid=(times=2))"
    assert cli.report()["series"][7]["sweep"] == {
        "market.offers": 4, TIMES: 0.1, "algorithm.tlfo.grid": "(times=2)"}
    rows = list(csv.DictReader(io.StringIO(cli("report", "out.h5", "--csv").stdout)))
    assert [row[TIMES] for row in rows[:6:3]] == ["", "0.1"]
    written = contractlab.load(cli.run(market={**FAMILY, "offers": 4}, trajectories=6, algorithm=[
        {"kind": "tlfo", "exploration": {"times": 0.1}, "grid": {"times": 2}}]))
    assert np.array_equal(swept[name].final_regret, written["tlfo"].final_regret)


@pytest.mark.parametrize("tuning", ["corollary", "proof"])
def test_times_multiplies_the_tunings_own_rule(cli, tuning):
    horizon, k = 1e8, 2.4576 * math.sqrt(2)
    cli.run(horizons=[horizon], trajectories=1, algorithm=[
        {"kind": "tlvo", "tuning": tuning, "grid": {"times": 1.5}, "exploration": {"times": 0.1}}])
    series, = cli.report()["series"]
    base = horizon / math.log(horizon)
    n = math.floor(1.5 * k ** (1 / 3) * base ** (1 / 6))
    z = (k ** (-8 / 3) * base ** (2 / 3) * math.log(horizon) if tuning == "corollary"
         else n ** 4 / k ** 2 * math.log(horizon) + 1)
    assert (series["grid"], series["phases"]) == ([n], [math.ceil(0.1 * z)])
    assert series["exponent"]["theory"] is None


def test_a_grid_with_no_exponent_still_runs_but_is_warned_about(cli):
    study = cli.study(algorithm=[{"kind": "tlvo", "grid": {"scale": 2}},
                                 {"kind": "tlfo", "grid": {"scale": 4, "exponent": 0}}],
                      sweep={"algorithm.tlvo.estimator": ["paper", "interpolated"]})
    warning, = cli("run", study, "-o", "out.h5", "--quiet").stderr.splitlines()
    assert "algorithm[1].grid" in warning and "grid = 2 at every horizon" in warning
    assert cli.report()["series"][0]["grid"] == [2, 2, 2]


@pytest.mark.parametrize("keys, words", [
    ({"sweep": {"algorithm.tflo.grid": [4]}}, "did you mean 'tlfo'"),
    ({"sweep": {"algorithm.tlfo.gird": [4]}}, "did you mean 'grid'"),
    ({"sweep": {"algorithm.tlfo.name": ["a"]}}, "cannot be swept"),
    ({"sweep": {"algorithm.tlfo": [1]}}, "algorithm.NAME.grid"),
    ({"sweep": {TIMES: [1, -1]}}, "above 0"),
    ({"algorithm": [{"kind": "tlfo", "grid": 5}], "sweep": {"algorithm.tlfo.grid.times": [1]}},
     "names no key"),
    ({"algorithm": [{"kind": "tlfo", "grid": {"times": 2, "scale": 1}}]}, "no other key"),
], ids=range(7))
def test_a_bad_sweep_is_refused(cli, keys, words):
    assert words in cli.refusal("run", cli.study(**keys), "-o", "out.h5")


def test_a_name_may_have_dots(cli):
    cli.run(algorithm=[{"kind": "tlvo", "name": "v1"}, {"kind": "tlvo", "name": "v1.5"}],
            sweep={"algorithm.v1.5.grid": [4]})
    assert [series["name"] for series in cli.report()["series"]] == ["v1", "v1.5 (grid=4)"]


@pytest.mark.parametrize("market", [MARKET, FAMILY], ids=["market", "family"])
def test_ranks_and_ties_follow_paired_tests_at_the_shared_horizon(cli, market):
    result = contractlab.load(cli.run(
        market=market, trajectories=60, repeats=2, horizons=[1e4, 1e5, 1e6],
        algorithm=[LEARNERS[1], {"kind": "tlvo", "max_horizon": 1e5, "grid": 2}],
        sweep={TIMES: [0.3, 0.31, 0.32, 0.33, 30]}))
    units = np.array([(one.instance_regret if one.is_family else one.final_regret)[1]
                      for one in result])
    ranks = stats.rankdata(units.mean(axis=1), method="min")
    tied = [rank == 1 or stats.ttest_rel(each, units[ranks.argmin()]).pvalue > 0.05 / 5
            for each, rank in zip(units, ranks)]
    assert 1 < sum(tied) < len(tied)
    # Nobody is tied with the best while one above it is not.
    tied = [all(tied[other] for other in np.flatnonzero(ranks <= rank)) for rank in ranks]

    for stored, reported, rank, tie in zip(result, cli.report()["series"], ranks, tied):
        assert (stored.rank, stored.tied_with_best) == (rank, tie)
        assert (reported["rank"], reported["tied_with_best"]) == (rank, tie)
    details = cli("report", "out.h5", "--details").stdout
    assert details.count("cannot be told from the best") == sum(tied) - 1
