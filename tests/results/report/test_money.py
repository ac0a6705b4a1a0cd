"""max_price and unit_cost, from the study to the reports and the figures."""
import csv
import json
import re

import numpy as np
import pytest
from scipy import stats

import contractlab
from figures import drawn, legend_of, shows
from harness import BINARY, Program, series_bytes

POSTED = {"kind": "posted-price"}
LOGIT = {"kind": "demand", "share": "1 / (1 + exp((p - 40) / 10))"}
FEW = {"kind": "discrete", "values": [10, 20, 50], "weights": [6, 3, 1]}
SELLERS = [{"kind": "tlvo"}, {"kind": "commit"}]


def keys_of(types=LOGIT, buyer=POSTED, **market):
    return {"algorithm": SELLERS, "trajectories": 8,
            "market": {"offers": 1, "buyer": buyer, "types": types, **market}}


@pytest.fixture(scope="module")
def priced(tmp_path_factory):
    cli = Program(BINARY, tmp_path_factory.mktemp("priced"))
    cli.run(**keys_of(max_price=100, unit_cost=12))
    return cli


def test_regret_is_the_margin_that_was_lost(cli):
    """On a grid of 2, the one price is 50."""
    cli.run(**keys_of(FEW, max_price=100, unit_cost=12) | {
        "algorithm": [{"kind": "commit", "grid": 2}], "horizons": [1000]})
    assert cli.report()["series"][0]["mean"] == [0]
    cli.run(**keys_of(FEW, max_price=100, unit_cost=4) | {
        "algorithm": [{"kind": "commit", "grid": 2}], "horizons": [1000]})
    series, = cli.report()["series"]
    assert series["money"] * series["mean"][0] == pytest.approx(1000 * (16 * 0.4 - 46 * 0.1))
    assert series["measures"]["share_of_best"]["mean"] == pytest.approx([4.6 / 6.4])


def test_every_format_has_the_money(priced):
    series = priced.report()["series"][-1]
    assert series["money"] == 100 and series["optimum"] < 1
    lost = 100 * series["mean"][-1]
    for command in [("report", "out.h5"), ("report", "out.h5", "--details"),
                    ("run", "study.toml", "-o", "again.h5")]:
        text = priced(*command).stdout
        assert "in money" in text and f" {lost:,.0f} " in text
    for options in [], ["--wide"]:
        latex = priced("report", "out.h5", "--latex", *options).stdout
        assert "in money" in latex and f"${lost:,.0f} \\pm".replace(",", "{,}") in latex
    result = contractlab.load(priced.folder / "out.h5")
    assert f"<td>{lost:,.0f} ±" in result._repr_html_() and f" {lost:,.0f} ±" in str(result)
    assert (result["commit"].money, result.markets[0].unit_cost) == (100, 0.12)

    simple = series["measures"]["simple_regret"]["mean"][-1]
    row = list(csv.DictReader(priced("report", "out.h5", "--csv").stdout.splitlines()))[-1]
    for table in row, result.to_pandas().iloc[-1]:
        assert (float(table["money"]), float(table["mean"])) == (100, series["mean"][-1])
        for column in "mean", "low", "high":
            assert float(table[f"{column}_money"]) == 100 * series[column][-1]
        assert float(table["simple_regret_money"]) == 100 * simple > 0


def test_simple_regret_is_in_money(cli):
    """A price of 50 earns 25 from a buyer, and one of 80 earns 16."""
    cli.run(**keys_of({"kind": "uniform"}, max_price=100) | {
        "algorithm": [{"kind": "fixed", "menu": [80]}], "horizons": [1000]})
    table = cli("report", "out.h5", "--latex", "--measure", "simple_regret").stdout
    assert "Mean simple regret, in money" in table and re.search(r"\$9(\.0+)?\$", table)
    details = cli("report", "out.h5", "--details").stdout
    heads, cells = details.split("menu changes")[1].split("\n")[:2]
    assert "simple regret in money" in heads and "_" not in heads
    assert float(cells.split()[-2]) == pytest.approx(9)


def test_figures_are_in_money_only_if_all_their_series_are(priced, cli):
    series = contractlab.load(priced.folder / "out.h5")["commit"]
    ax = drawn(contractlab.regret_horizon, series, fit=True)
    assert ax.get_ylabel().endswith("in money")
    assert shows(ax, series.horizon, 100 * series.mean[:, -1])
    ends = series.horizon[[0, -1]]
    assert shows(ax, ends, 100 * np.exp(series.exponent.intercept) * ends**series.exponent.value)
    assert shows(drawn(contractlab.regret_time, series), series.time[-1], 100 * series.mean[-1])
    assert drawn(contractlab.regret_distribution, series).lines[0].get_xdata()[-1] == (
        100 * series.final_regret[-1].max())
    plain = contractlab.load(cli.run(**keys_of({"kind": "uniform"})))["tlvo"]
    ax = drawn(contractlab.regret_horizon, [series, plain])
    assert "money" not in ax.get_ylabel() and shows(ax, series.horizon, series.mean[:, -1])


def test_the_figure_of_a_market_shows_its_atoms(priced, cli):
    ax = drawn(contractlab.market, contractlab.load(cli.run(**keys_of(FEW, max_price=60)))["tlvo"])
    assert ax.get_ylabel() == "Share of buyers" and shows(ax, [10, 20, 50], [0.6, 0.3, 0.1])
    ax = drawn(contractlab.market, contractlab.load(priced.folder / "out.h5")["tlvo"])
    assert ax.get_xlim() == (0, 100) and "atoms, with 2% of buyers" in legend_of(ax)


@pytest.mark.parametrize("keys, money", [
    (keys_of({"kind": "beta", "alpha": 2, "beta": 5}), None),
    (keys_of({"kind": "beta", "alpha": 2, "beta": 5}, max_price=7), 7),
    (keys_of({"kind": "samples", "values": [3, 8, 64], "bins": 4}), 64),
    (keys_of(buyer={"kind": "recommendation", "epsilon": 5}, max_price=100), None),
    (keys_of({"kind": "histogram", "weights": [1], "units": [0, {"between": [1, 9]}]}), None)])
def test_money_is_what_a_regret_of_1_stands_for(cli, keys, money):
    cli.run(**keys)
    assert [series["money"] for series in cli.report()["series"]] == [money, money]
    assert ("in money" in cli("report", "out.h5").stdout) == bool(money)


def test_no_cost_is_the_market_without_the_key(cli):
    uniform = {"kind": "uniform"}
    assert series_bytes(cli.run(**keys_of(uniform, unit_cost=0))) == series_bytes(
        cli.run(**keys_of(uniform)))


def test_the_cost_can_be_drawn_and_the_highest_price_swept(cli):
    result = contractlab.load(cli.run(**keys_of({"kind": "uniform"}, unit_cost={"between": [0, 9]}),
                                      sweep={"market.max_price": [10, 40]}))
    for top, market in zip([10, 40], result.markets, strict=True):
        costs = market.drawn["market.unit_cost"]
        assert market.money * market.instance_optimum == pytest.approx((top - costs)**2 / (4 * top))


@pytest.mark.parametrize("keys, has_exponent, note", [
    (keys_of(max_price=100), True, None),
    (keys_of(max_price=100, unit_cost=12), True, "one below unit_cost does"),
    (keys_of(FEW, max_price=100), False, "these types have atoms"),
    (keys_of(buyer={"kind": "recommendation", "epsilon": 5}, max_price=100), False, "have atoms")])
def test_a_missing_bound_is_explained(cli, keys, has_exponent, note):
    printed = " ".join(cli("run", cli.study(**keys), "-o", "out.h5").stdout.split())
    tlvo = cli.report()["series"][0]
    assert (tlvo["bound"][0] is None) == bool(note) == ("No bound is shown" in printed)
    assert (tlvo["exponent"]["theory"] is not None) == has_exponent
    assert not note or note in printed and note in tlvo["theory_note"]


@pytest.mark.parametrize("keys, warning", [
    (keys_of(max_price=100, unit_cost=12), None),
    (keys_of({"kind": "uniform"}, {"kind": "spectrum", "a": 3}), None),
    (keys_of({"kind": "discrete", "values": [0.1, 1]}), None),
    (keys_of(max_price=25), "market.max_price: the best menu presses against this limit of 25"),
    (keys_of(max_price=100, unit_cost={"between": [90, 95]}), "in instance 0, the best menu press"),
    (keys_of({"kind": "samples", "values": 5 * [3, 8, 64]}, max_price=50), "presses"),
    (keys_of(max_price=100, unit_cost=100), "no contract that a buyer would take covers"),
    (keys_of(FEW, max_price=100, unit_cost=60), "unit_cost: no contract"),
    (keys_of({"kind": "normal", "mean": 140, "sd": 30}, max_price=100), "presses")])
def test_limits_that_bind_get_a_warning(cli, keys, warning):
    for command in [("solve",), ("run", "-o", "out.h5")]:
        said = cli(*command, cli.study(**keys)).stderr
        assert warning in said if warning else "warning" not in said


@pytest.mark.parametrize("keys, complaint", [
    (keys_of(max_price=0), "market.max_price: must be at least"),
    (keys_of(max_price={"between": [1, 2]}), "max_price: must be one number"),
    (keys_of(max_price=100, unit_cost=-1), "market.unit_cost: must be at least 0"),
    (keys_of({"kind": "uniform", "high": 120}, max_price=100), "at most 100, not 120"),
    (keys_of({"kind": "histogram", "weights": [1], "edges": [0, 1]}, max_price=100), "0 to 100"),
    (keys_of({"kind": "histogram", "weights": [1], "units": [0, 9]}, max_price=100), "be [0, 100]"),
    (keys_of({"kind": "samples", "values": [3], "range": [0, 9]}, max_price=100), "is [0, 100]"),
    (keys_of({"kind": "samples", "values": [3, -1]}, max_price=100), "'-1' is outside the range"),
    (keys_of({"kind": "samples", "values": [3, 8]}, unit_cost=0.5), "unit_cost: needs max_price")])
def test_amounts_that_disagree_are_refused(cli, keys, complaint):
    assert complaint in cli.refusal("solve", cli.study(**keys))


def test_solve_answers_in_money(priced):
    best = json.loads(priced("solve", "study.toml", "--json", "--menu", "40").stdout)
    assert (best["money"], best["value"]) == (100, pytest.approx(14))
    assert best["units"]["optimum"] == 100 * best["optimum"]
    assert "revenue 14 a buyer, net of the unit cost" in priced(
        "solve", "study.toml", "--menu", "40").stdout


@pytest.mark.parametrize("keys, place", [
    (keys_of(), "types.share"),
    (keys_of({"kind": "uniform"}, unit_cost=12), "unit_cost"),
    (keys_of({"kind": "uniform", "high": 80}), "types.high"),
    (keys_of({"kind": "normal", "mean": 30, "sd": 10}), "types.mean"),
    (keys_of({"kind": "demand", "share": "exp(-p / 2)"}), "types.share"),
    (keys_of({"kind": "discrete", "values": [0.49, 0.99, 4.99], "weights": [6, 2, 2]}),
     "types.values")])
def test_amounts_above_one_need_a_max_price(cli, keys, place):
    said = cli.refusal("solve", cli.study(**keys))
    assert f"market.{place}: " in said and "set the market's max_price" in said


def test_a_normal_in_money_keeps_the_buyers_above_the_highest_price(cli):
    def best(**keys):
        types = {"kind": "normal", "mean": 70, "sd": 30, **keys}
        study = cli.study(**keys_of(types, max_price=100))
        units = json.loads(cli("solve", study, "--json").stdout)["units"]
        return *units["bundle"], units["optimum"]

    prices = np.linspace(0, 100, 100_001)
    for keys, law in [({}, stats.norm(70, 30)),
                      ({"truncated": True}, stats.truncnorm(-7 / 3, 1, 70, 30))]:
        earned = prices * law.sf(prices)
        assert best(**keys) == pytest.approx((prices[earned.argmax()], earned.max()), abs=2e-3)
