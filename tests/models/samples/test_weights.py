"""Samples with weights, with listed values, and with no bins."""
import json

import numpy as np
import pytest

from harness import series_bytes

COUNTS = "price,count\n10,90\n20,8\n50,2\n"
IN_FILE = {"file": "prices.csv", "column": "price", "weights": "count"}
LISTED = {"values": [10, 20, 50], "weights": [90, 8, 2]}


def keys_of(cli, types, text=COUNTS, **market):
    (cli.folder / "prices.csv").write_text(text, encoding="utf-8")
    return {"algorithm": [{"kind": "commit"}], "trajectories": 6, "market": {
        "offers": 1, "buyer": {"kind": "posted-price"}, "types": {"kind": "samples", **types},
        **market}}


def solved(cli, types, *options, **keys):
    return json.loads(cli("solve", cli.study(**keys_of(cli, types, **keys)), "--json",
                          *options).stdout)


@pytest.mark.parametrize("types", [IN_FILE, LISTED, {**LISTED, "weights": [0.9, 0.08, 0.02]}])
def test_a_price_list_is_weighed_by_its_counts(cli, types):
    assert solved(cli, types)["raw"]["revenue"] == pytest.approx(10, abs=0.005)
    cheaper = solved(cli, {**types, "ties": "cheaper"}, "--menu", "10")
    assert cheaper["units"]["optimum"] == pytest.approx(10, abs=1e-9)
    assert cheaper["value"] == pytest.approx(1)
    dearer = solved(cli, types, "--menu", "50")
    assert (dearer["raw"]["menu"], dearer["raw"]["revenue"], dearer["value"]) == (
        [10], 10, pytest.approx(1))
    assert solved(cli, {**types, "ties": "dearer", "bins": 5}, "--menu", "50")["value"] == (
        pytest.approx(1))


def test_a_column_of_counts_must_be_taken_or_declined(cli):
    unweighted = {"file": "prices.csv", "column": "price"}
    assert "set weights = 'count'" in cli.refusal("solve", cli.study(**keys_of(cli, unweighted)))
    assert solved(cli, IN_FILE)["raw"]["menu"] == [10]
    assert solved(cli, {**unweighted, "weights": 1})["raw"]["menu"] == [50]


@pytest.mark.parametrize("keys", [{}, {"bins": 7}, {"ties": "cheaper"}, {"resample": True},
                                  {"bins": 7, "resample": True}])
def test_counts_are_repeated_rows_in_a_file_or_a_list(cli, keys):
    random = np.random.default_rng(1)
    prices, counts = random.lognormal(3, 0.5, 60).round(1), random.integers(0, 9, 60)
    table = "price,count\n" + "".join(f"{p},{n}\n" for p, n in zip(prices, counts))
    rows = "price\n" + "".join(f"{p}\n" for p in prices.repeat(counts))
    forms = [(IN_FILE, table), ({"file": "prices.csv", "column": "price"}, rows),
             ({"values": prices.tolist(), "weights": counts.tolist()}, ""),
             ({"values": prices.repeat(counts).tolist()}, "")]
    found = [(series_bytes(cli.run(**keys_of(cli, types | keys, text))),
              solved(cli, types | keys, text=text)["raw"]) for types, text in forms]
    assert all(each == found[0] for each in found)


@pytest.mark.parametrize("keys", [{}, {"bins": 8}, {"ties": "cheaper"}])
def test_shards_merge_and_rerun_without_the_file(cli, keys):
    expected = series_bytes(cli.run(**keys_of(cli, IN_FILE | keys, max_price=40, unit_cost=3)))
    for i in range(2):
        cli("run", "study.toml", "-o", f"{i}.h5", "--shard", f"{i}/2")
    (cli.folder / "prices.csv").unlink()
    cli("merge", "0.h5", "1.h5", "-o", "merged.h5")
    cli("run", "merged.h5", "-o", "again.h5")
    assert series_bytes(cli.folder / "merged.h5") == expected
    assert series_bytes(cli.folder / "again.h5") == expected


def test_ties_make_another_market(cli):
    cli.run(**keys_of(cli, {**LISTED, "ties": "cheaper"}), output="cheaper.h5")
    cli.run(**keys_of(cli, {**LISTED, "ties": "dearer"}))
    assert cli.report("out.h5", "cheaper.h5")["ratios"] == []


@pytest.mark.parametrize("text", [
    'Sales\n\nprice;count\n"10,00 €";9.000\n20,00 €;800\n50,00 €;200\n',
    'price,count\n$10.00,"9,000"\n$20.00,800\n$50.00,200\nNA,7\n30,\n900,0\n',
    "count\tprice\r\n9000\t10\r\n800\t20\r\n200\t50\r\n10000\t\r\n"])
def test_weights_are_read_as_spreadsheets_save_them(cli, text):
    best = solved(cli, {**IN_FILE, "ties": "dearer"}, "--menu", "20", text=text)
    assert (best["raw"]["rows"], best["value"], best["money"]) == (10_000, pytest.approx(2), 50)


def test_missing_values_in_a_list_are_skipped_and_counted(cli):
    types = {"values": [10, "NA", 20, -999, "", 50, 30], "weights": [90, 1, 8, 1, 1, 2, "n/a"],
             "missing": [-999]}
    assert solved(cli, types)["raw"] == solved(cli, LISTED)["raw"]
    assert "values: skipped 4 empty cells" in cli("solve", cli.study(**keys_of(cli, types))).stderr


def test_shares_have_no_interval(cli):
    assert solved(cli, LISTED, offers=2)["raw"]["low"] < 10.9
    raw = solved(cli, {**LISTED, "weights": [0.9, 0.08, 0.02]}, offers=2)["raw"]
    assert (raw["low"], raw["high"], raw["rows"]) == (None, None, 3)


@pytest.mark.parametrize("types, text, complaint", [
    (IN_FILE, "price,count\n10,1\n20,-8\n", "prices.csv:3: column 'count': a weight must be"),
    (IN_FILE, "price,count\n10,1\n20,few\n", "prices.csv:3: column 'count': 'few' is not a finite"),
    (IN_FILE, "price,count\n10,0\n20,0\n", "the weights of its values must not all be 0"),
    (IN_FILE, "price,count\n10,\n", "there are no values with weights"),
    (IN_FILE, "price,counts\n10,1\n", "did you mean 'counts'"),
    (IN_FILE, "count\nprice,n\n10,1\n", "column 'count': is not in the same header"),
    ({**IN_FILE, "weights": "Price"}, COUNTS, "cannot be their weights too"),
    ({**IN_FILE, "weights": [1, 2, 3]}, COUNTS, "weights: must be the name of a column"),
    ({**LISTED, "weights": "count"}, "", "weights: must be a list"),
    ({**LISTED, "weights": [1, 2]}, "", "weights: has 2 weights for 3 values"),
    ({**LISTED, "weights": [1, -2, 3]}, "", "weights: item 2: must be from 0"),
    ({**LISTED, "weights": [0, 0, 0]}, "", "must not all be 0"),
    ({**LISTED, "weights": [0.5, 1, 1], "resample": True}, "", "resample: needs weights that are"),
    ({**LISTED, "file": "prices.csv"}, "", "file: is for a file, so it does not go with 'values'"),
    ({**LISTED, "range": [0, 30]}, "", "values: item 3: '50' is outside the range [0, 30]"),
    ({**LISTED, "bins": "all"}, "", "bins: unknown bins 'all'"),
    ({**LISTED, "ties": "up"}, "", "ties: unknown ties 'up'"),
    ({"values": [1, "free"]}, "", 'values: item 2: "free" is not a finite number'),
    ({"values": ["NA"]}, "", "values: all of them are missing"),
    ({"values": []}, "", "values: must be a list of one or more numbers"),
    ({"values": [1, {"between": [1, 2]}]}, "", "values: cannot be drawn")])
def test_bad_samples_are_refused(cli, types, text, complaint):
    assert complaint in cli.refusal("solve", cli.study(**keys_of(cli, types, text)))
