"""Measures, and the marks of a result's tables, against the report."""
import pickle
import re
import shutil
from xml.etree import ElementTree

import h5py
import numpy as np
import pandas
import pytest

import contractlab
from harness import DATA, MARKET

FAMILY = {**MARKET, "types": {"kind": "beta", "alpha": {"between": [1.5, 4]}, "beta": 5}}
SELLERS = [{"kind": "tlvo"}, {"kind": "tlfo"}, {"kind": "commit"}]


def table(result):
    """The caption, and each series' cells by their headings."""
    root = ElementTree.fromstring(result._repr_html_())
    head, *rows = ([cell.text or "" for cell in row] for row in root.iter("tr"))
    return root.find("caption").text, {row[0]: dict(zip(head, row, strict=True)) for row in rows}


def test_measures_are_the_reports(cli):
    result = contractlab.load(cli.run(algorithm=SELLERS))
    frame = result.to_pandas()
    for entry in cli.report()["series"]:
        series, rows = result[entry["name"]], frame[frame["series"] == entry["name"]]
        assert list(series.measures) == list(entry["measures"]) != []
        for name, reported in entry["measures"].items():
            measure = pickle.loads(pickle.dumps(series.measures[name]))
            for field in "mean", "low", "high", "doubtful":
                assert getattr(measure, field).tolist() == reported[field]
            assert measure.count.tolist() == reported["trajectories"]
            assert measure.values.shape == (3, 50)
            assert measure.values.mean(axis=1) == pytest.approx(measure.mean)
            assert rows[name].tolist() == reported["mean"]
        assert series.exceeds_offers is entry["exceeds_offers"] is (series.kind == "tlvo")
        assert set(rows["exceeds_offers"]) == {series.exceeds_offers}
    assert pandas.isna(frame[frame["series"] == "tlfo"]["menu_changes"]).all()
    with pytest.raises(KeyError, match="'share' is not among the measures .*share_of_best"):
        result["tlvo"].measures["share"]


def test_a_measure_of_any_name_is_carried_and_replaces_no_column(cli):
    path = cli.run(algorithm=SELLERS[:1])
    with h5py.File(path, "r+") as file:
        file["series/tlvo/measure"][:2] = ["mean", "luck"]
        means = file["series/tlvo/measure_mean"][()]
    result = contractlab.load(path)
    frame = result.to_pandas()
    assert np.array_equal(frame[["mean (measure)", "luck"]], means[:, :2])
    assert np.array_equal(frame["mean"], result["tlvo"].mean[:, -1])


@pytest.mark.parametrize("name", ["format-1.h5", "format-2.h5"])
def test_an_older_file_says_what_it_lacks(name):
    result = contractlab.load(DATA / name)
    assert set(result.to_pandas()["exceeds_offers"]) == {None}
    for series in result:
        assert series.measures == {} and series.exceeds_offers is None
        assert "kept no measures" in table(result)[1][series.name]["notes"]
        with pytest.raises(KeyError, match="kept no measures; run the study again"):
            series.measures["share_of_best"]


@pytest.mark.parametrize("keys", [{}, {"market": FAMILY, "trajectories": 4}])
def test_the_html_table_has_the_marks(cli, keys):
    caption, rows = table(contractlab.load(cli.run(algorithm=SELLERS, **keys)))
    reported = cli.report()["series"]
    for entry in reported:
        row = rows[entry["name"]]
        assert row["95% interval"].endswith("?") == entry["exponent"]["doubtful"]
        assert row["regret ± standard error"].endswith("?") == entry["doubtful"][-1]
        assert row["rank"].rstrip("=!") == str(entry["rank"])
        assert row["rank"].endswith("!") == entry["exceeds_offers"]
    assert "exceeds_offers" in caption and "ranked at" not in row
    assert not keys or "? marks" in caption and any(
        entry["exponent"]["doubtful"] for entry in reported)


def test_a_rank_stands_beside_the_regret_of_its_own_horizon(cli):
    path = cli.run(algorithm=[*SELLERS[:2], {"kind": "commit", "max_horizon": 1e4}])
    older = shutil.copy(path, cli.folder / "older.h5")
    with h5py.File(older, "r+") as file:
        for series in file["series"].values():
            del series.attrs["rank_horizon"]
    for each in path, older:
        _, rows = table(contractlab.load(each))
        for entry in cli.report()["series"]:
            *_, horizon, regret, rank, _ = rows[entry["name"]].values()
            assert horizon == "10,000"
            mean = float(regret.split()[0].replace(",", ""))
            assert mean == pytest.approx(entry["mean"][1], rel=5e-3)
            assert rank.rstrip("=!") == str(entry["rank"])


@pytest.mark.parametrize("money", [{}, {"max_price": 100}], ids=["scale", "money"])
def test_a_printed_result_has_the_horizon_and_the_mean_at_80_columns(cli, monkeypatch, money):
    market = {"offers": 1, "buyer": {"kind": "posted-price"}, "types": {"kind": "uniform"}} | money
    result = contractlab.load(cli.run(market=market, horizons=[1e4, 1e6], algorithm=[
        {"kind": "commit", "name": "a rather long name"}, {"kind": "thompson"}]))
    monkeypatch.setenv("COLUMNS", "80")
    frame = str(result.to_pandas()).splitlines()
    assert frame[0].split()[:2] == ["series", "horizon"] and max(map(len, frame)) <= 80
    assert frame[0].split()[-1] == ("mean_money" if money else "mean")

    swept = contractlab.load(cli.run(market=market, horizons=[1e6], output="swept.h5", algorithm=[
        {"kind": "commit", "name": "long " * 30}], sweep={"market.types.high": [0.5, 1]}))
    for each in result, swept:
        text = str(each)
        assert max(map(len, text.splitlines())) <= 80 and "horizon  mean regret" in text
        means = re.findall(r" 1,000,000 +([\d,.]+) ±", text)
        assert [float(mean.replace(",", "")) for mean in means] == pytest.approx(
            [series.mean[-1, -1] * (series.money or 1) for series in each], rel=5e-3)
