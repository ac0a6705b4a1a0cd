"""The summary, selections, several files at once, and the digits of LaTeX tables."""
import csv
import io
import re

import h5py
import numpy as np
import pytest
import scipy.stats

from harness import DATA, LEARNERS, MARKET

FAMILY = {**MARKET, "types": {"kind": "beta", "alpha": {"between": [1.5, 4]}, "beta": 5}}
LADDER = {"from": 1e4, "to": 1e8, "per_decade": 2}


@pytest.mark.parametrize("market", [MARKET, FAMILY], ids=["market", "family"])
@pytest.mark.parametrize("options", [[], ["--lean"], ["--reuse", "first.h5"]], ids=str)
def test_a_run_prints_what_a_report_reads_back(cli, market, options):
    keys = {"market": market, "trajectories": 12, "sweep": {"market.offers": [3, 4]},
            "algorithm": [*LEARNERS, {"kind": "thompson"}]}
    cli("run", cli.study(**keys, horizons=[1e4, 1e5]), "-o", "first.h5")
    printed = cli("run", cli.study(**keys, horizons=LADDER), "-o", "out.h5", *options).stdout
    assert printed == cli("report", "out.h5").stdout and "thompson" in printed


@pytest.mark.parametrize("market", [MARKET, FAMILY], ids=["market", "family"])
def test_two_series_over_50_horizons_fit_on_one_screen(cli, market):
    study = cli.study(market=market, trajectories=8, engine="probe",
                      horizons={"from": 1e3, "to": 8e7, "per_decade": 10})
    printed = cli("run", study, "-o", "out.h5").stdout
    assert printed == cli("report", "out.h5").stdout and "probe engine" in printed
    lines = printed.splitlines()
    assert len(lines) <= 24 and max(map(len, lines)) <= 100
    for series in cli.report()["series"]:
        fit = series["exponent"]
        assert len(series["horizons"]) == 50
        (line,) = [line for line in lines if line.startswith(f"  {series['name']} ")]
        for shown in ["{value:.3f}", "{low:.3f} to {high:.3f}", "{theory:.3f}"]:
            assert shown.format(**fit) in line
        assert f" {series['mean'][-1]:,.0f} " in line
        assert line.rstrip("=").endswith(f" {series['rank']}")
    details = cli("report", "out.h5", "--details").stdout
    assert len(details.splitlines()) > 100
    assert details == cli("run", study, "-o", "again.h5", "--details").stdout


def test_the_summary_shows_what_differs_between_series(cli):
    cli.run(sweep={"market.offers": [1, 2]}, algorithm=[
        {"kind": "tlvo"}, {"kind": "tlvo", "name": "twin"}, {"kind": "commit", "max_horizon": 1e4}])
    printed = cli("report", "out.h5").stdout
    assert "\noffers=2\n  tlvo " in printed and "Ranks are at T = 1e4" in printed
    assert re.search(r"twin +leap +1000 to 1e5 ", printed)
    assert re.search(r"commit +batch +1000 to 1e4 ", printed)


def test_series_are_selected_by_pattern_or_by_name(cli):
    cli.run(algorithm=[*LEARNERS, {"kind": "commit", "name": "[x]"}],
            sweep={"market.offers": [3, 4]})
    whole = {series["name"]: series for series in cli.report()["series"]}

    def selected(*patterns):
        report = cli.report("out.h5", *(word for one in patterns for word in ["--series", one]))
        for series in report["series"]:
            assert series["exponent"] == whole[series["name"]]["exponent"]
        return [series["name"] for series in report["series"]]

    assert selected("tlfo") == ["tlfo (offers=3)", "tlfo (offers=4)"]
    assert selected("tl*=4)", "[x] (offers=3)") == [
        "[x] (offers=3)", "tlvo (offers=4)", "tlfo (offers=4)"]
    for command in ["report", "plot"]:
        assert "'ucb*' matches no series" in cli.refusal(command, "out.h5", "--series", "ucb*")


def test_a_range_moves_the_rank_and_the_last_regret_and_drops_no_row(cli):
    cli.run(horizons=LADDER, algorithm=[{"kind": "tlvo"}, {"kind": "commit"}])
    report = cli.report("out.h5", "--to", "1e5")
    means = [series["mean"][2] for series in report["series"]]
    assert [len(series["mean"]) for series in report["series"]] == [9, 9]
    assert [series["rank"] for series in report["series"]] == list(scipy.stats.rankdata(means))
    assert f"{means[0]:.4g}" in cli("report", "out.h5", "--to", "1e5").stdout


def test_files_of_one_market_are_ranked_together(cli):
    cli.run(output="today.h5", market=FAMILY, trajectories=40, horizons=[1e3, 1e5, 1e6])
    cli.run("--seed", 2, output="old.h5", market=FAMILY, algorithm=LEARNERS[:1])
    cli.run(output="other.h5", algorithm=[{"kind": "commit"}])
    report = cli.report("today.h5", "other.h5", "old.h5")
    series = report["series"]
    assert [(one["name"], one["file"]) for one in series] == [
        ("tlvo [today.h5]", "today.h5"), ("tlfo", "today.h5"), ("tlvo [old.h5]", "old.h5"),
        ("commit", "other.h5")]
    assert report["seed"] is None and [file["seed"] for file in report["files"]] == [1, 1, 2]
    means = [one["mean"][one["horizons"].index(10 ** 5)] for one in series[:3]]
    assert [one["rank"] for one in series] == [*scipy.stats.rankdata(means), 1]

    # Samples of different sizes are independent, and Fieller's ends then solve this equation.
    ratio = report["ratios"][1]
    assert (ratio["numerator"], ratio["horizons"]) == ("tlvo [old.h5]", [10 ** 3, 10 ** 5])
    with h5py.File(cli.folder / "old.h5") as old, h5py.File(cli.folder / "today.h5") as today:
        above, below = old["series/tlvo/final_regret"][2], today["series/tlvo/final_regret"][1]
    for end in [ratio["low"][1], ratio["high"][1]]:
        error = np.hypot(scipy.stats.sem(above), end * scipy.stats.sem(below))
        assert abs(above.mean() - end * below.mean()) == pytest.approx(
            scipy.stats.t.ppf(0.975, 39) * error)

    rows = csv.DictReader(io.StringIO(cli("report", "today.h5", "old.h5", "--csv").stdout))
    assert [row["file"] for row in rows] == 6 * ["today.h5"] + 3 * ["old.h5"]


def test_files_with_no_horizon_in_common_or_of_another_format_stand_side_by_side(cli):
    cli.run(output="a.h5")
    cli.run(output="b.h5", horizons=[2e3])
    report = cli.report("a.h5", "b.h5", DATA / "format-1.h5", "a.h5")
    ranks = [one["rank"] for one in report["series"]]
    assert sorted(ranks[:2]) == sorted(ranks[2:4]) == [1, 2]
    assert len(report["series"]) == 4 + len(cli.report(DATA / "format-1.h5")["series"])
    assert "none.h5" in cli.refusal("report", "a.h5", "none.h5")


def test_latex_states_the_range_and_keeps_its_digits_down_a_column(cli):
    cli.run(horizons=LADDER, algorithm=[*LEARNERS, {"kind": "commit"}, {"kind": "clairvoyant"}])
    latex = cli("report", "out.h5", "--latex", "--from", "1e5").stdout
    exponents, regrets = ([line.split(" & ") for line in table.splitlines() if " & " in line][1:]
                          for table in latex.split("bigskip")[:2])
    assert "for $T$ from $10^{5}$ to $10^{8}$" in latex
    assert len(regrets) == 4 * 7
    for column in [*zip(*exponents), *zip(*regrets)]:
        assert len({len(digits) for cell in column for digits in re.findall(r"\.(\d+)", cell)}) <= 1
    means = [mean for series in cli.report()["series"] for mean in series["mean"][2:]]
    for row, mean in zip(regrets, means, strict=True):
        found = re.match(r"\$\((\S+) .*10\^\{(-?\d+)", row[3])
        assert float(f"{found[1]}e{found[2]}" if found else row[3].strip("$")) == pytest.approx(
            mean, rel=0.005)


def test_a_rank_stands_beside_the_regret_that_decided_it(cli):
    cli.run(algorithm=[{"kind": "tlfo"}, {"kind": "commit", "max_horizon": 1e3}])
    tlfo, _ = cli.report()["series"]
    assert tlfo["rank_horizon"] == 1000
    lines = cli("report", "out.h5").stdout.splitlines()
    assert any(line.split()[-4:] == ["regret", "at", "1000", "rank"] for line in lines)
    row = next(line for line in lines if line.split()[:1] == ["tlfo"])
    assert row.index(f"{tlfo['mean'][-1]:.4g}") < row.index(f" {tlfo['mean'][0]:.4g} ")


def test_rounding_decides_no_rank(cli):
    """All offer the price 1/2 throughout, but add up their regret in different pieces."""
    market = {"offers": 1, "buyer": {"kind": "posted-price"},
              "types": {"kind": "beta", "alpha": 2, "beta": 5}}
    cli.run(market=market, horizons=[1e9 + 7], algorithm=[{"kind": "ucb2", "grid": 2}],
            sweep={"algorithm.ucb2.alpha": [0.5, 0.1, 0.03, 0.01, 0.003, 0.001]})
    series = cli.report()["series"]
    assert len({each["mean"][0] for each in series}) > 1
    assert [(each["rank"], each["tied_with_best"]) for each in series] == 6 * [(1, True)]


def test_agreement_on_the_best_price_is_doubtful_where_luck_chose_it(cli):
    market = {"offers": 1, "buyer": {"kind": "posted-price"}, "types": {"kind": "uniform"}}
    cli.run(market=market, trajectories=5, horizons=[2000, 1e6],
            algorithm=[{"kind": "commit", "grid": 4, "pulls": 1000}])
    commit, = cli.report()["series"]
    assert commit["stderr"] == [0, 0]
    assert commit["doubtful"] == [False, True]
