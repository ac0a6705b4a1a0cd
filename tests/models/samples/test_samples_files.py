"""Samples files as programs and spreadsheets save them."""
import gzip
import json

import numpy as np
import pytest

from harness import MARKET, series_bytes


def samples_market(**keys):
    return {**MARKET, "types": {"kind": "samples", "file": "f.csv", "column": "fare", **keys}}


def test_samples_are_binned_as_numpy_does_and_shown_in_their_units(cli):
    fares = np.random.default_rng(1).gamma(3, 6, 500).round(2)
    (cli.folder / "f.csv").write_text("id,fare\n0,\n" + "".join(f"1,{x}\n" for x in fares))
    market = samples_market(range=[0, 40], clip=True, bins=32)
    done = cli("solve", cli.study(market=market), "--json")
    assert "skipped 1 empty cell" in done.stderr
    weights = np.histogram(fares.clip(0, 40), 32, (0, 40))[0].tolist()
    same = {**MARKET, "types": {"kind": "histogram", "weights": weights}}
    expected = json.loads(cli("solve", cli.study(market=same), "--json").stdout)
    solved = json.loads(done.stdout)
    assert solved["optimum"] == expected["optimum"]
    assert solved["units"]["bundle"] == pytest.approx(40 * np.array(expected["bundle"]))


def test_a_spreadsheets_export_gives_the_same_result(cli):
    fares = [1234.5, 20.25, 310.0, 7.75, 640.5]
    (cli.folder / "f.csv").write_text("fare\n" + "".join(f"{x}\n" for x in fares))
    expected = series_bytes(cli.run(market=samples_market()))
    rows = [f"{x:,.2f} €".translate(str.maketrans(",.", ".,")) + ";ja" for x in fares]
    text = "\r\n".join(["März", "", " FARE ;ok", *rows])
    (cli.folder / "f.csv").write_bytes(text.encode("cp1252"))
    assert series_bytes(cli.run(market=samples_market())) == expected


def test_prices_need_a_range_from_zero(cli):
    (cli.folder / "f.csv").write_text("fare\n6\n7\n")
    market = samples_market(range=[5, 10])
    assert "must start at 0" in cli.refusal("solve", cli.study(market=market))
    cli("solve", cli.study(market={**market, "buyer": {"kind": "recommendation", "epsilon": 0.1}}))


def test_gzip_and_missing_values_give_the_same_result(cli):
    rows = [f"{i},{i * i % 997}" for i in range(30000)]
    (cli.folder / "f.csv").write_text("\n".join(["id,fare", *rows]))
    expected = series_bytes(cli.run(market=samples_market()))
    text = "\n".join(["id,fare", "a,NA", "b,?", *rows, "c,-999.0", "d,#N/A"])
    (cli.folder / "f.csv.gz").write_bytes(gzip.compress(text.encode("utf-16")))
    study = cli.study(market=samples_market(file="f.csv.gz", missing=["?", -999]))
    assert "skipped 4 empty cells" in cli("run", study, "-o", "packed.h5").stderr
    assert series_bytes(cli.folder / "packed.h5") == expected
    assert "missing: must be" in cli.refusal(
        "solve", cli.study(market=samples_market(missing=[True])))
