"""The label of a market, and of a swept table."""
import csv

import pytest

import contractlab
from figures import drawn, heading_of, legend_of
from harness import series_bytes

LOGIT = {"kind": "demand", "share": "1 / (1 + exp((p - 0.4) * 10))"}
BETAS = {"kind": "beta", "alpha": {"between": [1.5, 4]}, "beta": 5}
PRICE = {"offers": 1, "buyer": {"kind": "posted-price"}, "types": LOGIT}
KEYS = {"algorithm": [{"kind": "commit"}], "trajectories": 4, "horizons": [1e3, 1e4]}


@pytest.mark.parametrize("market", [
    PRICE, PRICE | {"types": BETAS}, PRICE | {"stock": {"scale": 0.2, "exponent": 1}},
    PRICE | {"features": {"kind": "uniform", "dimension": 2, "rows": 8},
             "types": {"kind": "linear", "slopes": {"between": [0.1, 0.5]}}}],
    ids=["plain", "family", "stock", "features"])
def test_a_label_changes_nothing_that_is_drawn(cli, market):
    plain = cli.run(**KEYS, market=market, output="plain.h5")
    assert series_bytes(cli.run(**KEYS, market=market | {"label": "Shoes"})) == series_bytes(plain)
    done = cli("run", "study.toml", "-o", "again.h5", "--reuse", "plain.h5")
    assert "nothing is left to run" in done.stderr

    swept, = contractlab.load(cli.run(**KEYS, market=market, output="swept.h5", sweep={
        f"market.{key}": [market[key] | {"label": key.title()}] for key in ("types", "buyer")}))
    assert (swept.final_regret == contractlab.load(plain)["commit"].final_regret).all()
    assert sorted(swept.market.labels) == ["Buyer", "Types"]


def test_tables_figures_and_python_show_labels_and_no_formula(cli):
    result = contractlab.load(cli.run(**KEYS, market=PRICE | {"label": "Shoes & boots"}, sweep={
        "market.types": [LOGIT | {"label": "Logit, $a/b$"}, BETAS | {"label": "Betas"}]}))
    titles = ["Shoes & boots, Logit, $a/b$", "Shoes & boots, Betas"]
    assert [market.label for market in result.markets] == titles
    assert list(result.series)[1] == "commit (types=Betas)"
    assert list(result.to_pandas()["market_label"].unique()) == titles
    assert [series["market_label"] for series in cli.report()["series"]] == titles
    rows = csv.DictReader(cli("report", "out.h5", "--csv").stdout.splitlines())
    assert [row["market_label"] for row in rows][::2] == titles
    for command in ["report", "out.h5"], ["report", "out.h5", "--details"], ["solve", "study.toml"]:
        text = cli(*command).stdout
        assert all(title in text for title in titles) and "exp(" not in text
    for options in [], ["--wide"]:
        latex = cli("report", "out.h5", "--latex", *options).stdout
        assert r"{Shoes \& boots}, {Logit, }{$a/b$}" in latex and "exp(" not in latex

    assert heading_of(drawn(contractlab.regret_time, list(result)[0])) == titles[0]
    both = drawn(contractlab.regret_time, result)
    assert heading_of(both) == "Shoes & boots" and legend_of(both)[:2] == ["Logit, $a/b$", "Betas"]
    ticks = drawn(contractlab.regret_sweep, result).get_xticklabels()
    assert [tick.get_text() for tick in ticks] == ["Logit, $a/b$", "Betas"]
    written = contractlab.save_figures(result, cli.folder, ["svg"], figures="regret-time")
    assert [path.stem for path in written] == ["regret-time-shoes-boots-logit-a-b",
                                               "regret-time-shoes-boots-betas"]


@pytest.mark.parametrize("market, sweep, words", [
    ({"label": 3}, {}, "market.label: must be"),
    ({"label": " "}, {}, "market.label: ' ' must be 1 to 200 bytes"),
    ({"lable": "x"}, {}, "'label'"),
    ({}, {"market.types": [LOGIT | {"label": "a\tb"}]}, "market.types.label"),
    ({}, {"market.types": [LOGIT | {"label": "A"}, BETAS | {"label": "A"}]}, "repeats 'A'"),
    ({}, {"market.label": ["A", "B"]}, "cannot be swept")])
def test_bad_labels_are_refused(cli, market, sweep, words):
    study = cli.study(**KEYS, market=PRICE | market, **({"sweep": sweep} if sweep else {}))
    assert words in cli.refusal("run", study, "-o", "out.h5")
