"""A report says no more than is known."""
import csv
import json
import shlex

import numpy as np
import pytest
from scipy import stats

import contractlab

POSTED = {"offers": 1, "buyer": {"kind": "posted-price"}}
BETA = {**POSTED, "types": {"kind": "beta", "alpha": 2, "beta": 9}}


def test_listed_prices_have_their_discretisation(cli):
    prices = np.arange(1, 10) / 10
    result = contractlab.load(cli.run(market=BETA, horizons=[1e4], algorithm=[
        {"kind": "kl-ucb", "name": "grid", "grid": 10},
        {"kind": "kl-ucb", "name": "list", "prices": prices.tolist()}]))
    fine = np.linspace(0, 1, 1_000_001)
    gap = (fine * stats.beta.sf(fine, 2, 9)).max() - (prices * stats.beta.sf(prices, 2, 9)).max()
    for series in result:
        part = list(series.part).index("discretisation")
        assert series.parts[-1, -1, part] == pytest.approx((1e4 - 9) * gap)  # nine explore


def test_an_optimum_below_its_accuracy_has_no_share(cli):
    types = {"kind": "normal", "mean": {"between": [10, 60]}, "sd": 3}
    cli.run(market={**POSTED, "max_price": 100, "unit_cost": 45, "types": types},
            horizons=[1000], algorithm=[{"kind": "commit", "grid": 8}])
    result = contractlab.load(cli.folder / "out.h5")
    covered = (result.markets[0].instance_optimum > 1e-9).sum()
    assert 0 < covered < 50 and abs(result["commit"].measures["share_of_best"].mean[-1]) < 1e9
    table = cli("report", "out.h5", "--latex", "--wide", "--measure", "share_of_best").stdout
    assert f"covers {covered} of the 50 instances" in table


def test_a_negative_optimum_is_called_so(cli):
    study = cli.study(market={**POSTED, "types": {"kind": "discrete", "values": [1]},
                              "max_price": 1, "unit_cost": 1.5})
    done = cli("solve", study, "--json")
    assert json.loads(done.stdout)["optimum"] < 0
    assert "negative" in done.stderr and "earns nothing" not in done.stderr


@pytest.mark.parametrize("seller", [{"kind": "commit"}, {"kind": "commit", "restart": 3000},
                                    {"kind": "thompson", "restart": 700}, {"kind": "tlvo"}])
def test_a_trace_ends_at_the_scored_regret_with_no_alarm(cli, seller):
    result = contractlab.load(cli.run(market=BETA, horizons=[1e4], trajectories=8,
                                      algorithm=[seller]))
    for trajectory, regret in enumerate(result[seller["kind"]].final_regret[0]):
        done = cli("trace", "out.h5", "--trajectory", trajectory)
        *_, last = csv.DictReader(done.stdout.splitlines())
        assert float(last["regret"]) == pytest.approx(regret, rel=1e-12) and done.stderr == ""


@pytest.mark.parametrize("name", ["my result.h5", "it's $HOME.h5", "a;b.h5"])
def test_a_printed_command_can_be_pasted(cli, name):
    cli.run(output=name)
    said = cli.refusal("run", cli.study(trajectories=30), "-o", name)
    option = said[said.index("--reuse"):]
    assert shlex.split(option[:option.rindex("'") + 1])[:2] == ["--reuse", name]


def test_worst_says_when_its_market_is_at_the_edge_of_a_range(cli):
    def said(high):
        types = {"kind": "uniform", "high": {"between": [0.2, high]}}
        study = cli.study(market={**POSTED, "types": types}, horizons=[1000], trajectories=4,
                          algorithm=[{"kind": "kl-ucb", "prices": [1]}])
        return cli("worst", study, "-o", "out.h5", "--force").stderr

    assert "edge" in said(0.9) and "market.types.high" in said(0.9)
