"""The share of buyers that a price sells to in a run, against the rows in NumPy."""
import re
import shutil

import h5py
import numpy as np
import pytest

from harness import DATA, ROOT

POSTED = {"kind": "posted-price"}
POINTS = {
    "three": np.repeat([10, 20, 40], [5, 3, 2]),
    "one": np.repeat([100], 7),
    "free and paid": np.repeat([0, 0.99, 1.99, 4.99, 9.99], [700, 150, 80, 50, 20]),
    "close together": np.repeat([19.49, 19.99, 20.49, 99], [30, 40, 20, 10]),
    "twenty": np.repeat(np.arange(1, 21) * 5, 10),
    "with a tail": np.append(np.repeat([10, 25], [500, 450]), np.linspace(30, 80, 50).round(2))}


def run(cli, values, buyer=POSTED, offers=1, **keys):
    """What was said, and the share of the simulated buyers above any price."""
    (cli.folder / "f.csv").write_text("price\n" + "".join(f"{x}\n" for x in values))
    types = {"kind": "samples", "file": "f.csv", "column": "price", **keys}
    study = cli.study(market={"offers": offers, "buyer": buyer, "types": types}, horizons=[100],
                      trajectories=2, algorithm=[{"kind": "clairvoyant"}])
    said = cli("run", study, "-o", "out.h5", "--force").stderr
    with h5py.File(cli.folder / "out.h5") as file:
        bins = file["samples/0"]
        counts = bins["counts"][:]
        edges = bins["edges"][:] if "edges" in bins else np.linspace(0, 1, counts.size + 1)
        edges = edges * bins.attrs["high"]
    below = np.insert(counts.cumsum() / counts.sum(), 0, 0)
    return said, lambda prices: 1 - np.interp(prices, edges, below)


@pytest.mark.parametrize("buyer", [POSTED, {"kind": "data-plan", "a": 3, "b": 1}],
                         ids=lambda buyer: buyer["kind"])
@pytest.mark.parametrize("name", POINTS)
def test_every_price_in_cents_sells_to_the_share_of_the_rows(cli, name, buyer):
    values = POINTS[name]
    said, share = run(cli, values, buyer)
    prices = np.arange(1, round(100 * values.max())) / 100
    np.testing.assert_allclose(share(prices), (values[:, None] > prices).mean(0), atol=0.03)
    assert "spreads" not in said


@pytest.mark.parametrize("values, keys", [
    (POINTS["three"], {"bins": 32}), (np.array([3, 10, 11, 40]), {}),
    (np.append(np.repeat(50, 300), np.linspace(1, 100, 700)), {"bins": 10})])
def test_a_run_on_bins_that_misplace_buyers_warns_with_true_figures(cli, values, keys):
    said, share = run(cli, values, **keys)
    on_bins, price, on_rows = map(float, re.search(
        r"warning: .* (\d+)% of the buyers above ([\d.]+), where the file has (\d+)%",
        said).groups())
    assert on_bins == pytest.approx(100 * share(price), abs=1)
    assert on_rows == pytest.approx(100 * (values > price).mean(), abs=1)
    assert "spreads" not in cli("solve", "study.toml").stderr  # which works on the rows


def test_the_taxi_fares_keep_their_equal_bins_and_get_no_warning(cli):
    fares = np.loadtxt(ROOT / "examples/suite/taxi-fares.csv", skiprows=1)
    keys = {"buyer": {"kind": "data-plan", "a": 3, "b": 1}, "range": [0, 64], "clip": True}
    assert "warning" not in run(cli, fares, offers=3, **keys)[0]
    with h5py.File(cli.folder / "out.h5") as file:
        expected = np.histogram(fares.clip(0, 64), 32, (0, 64))[0]
        assert file["samples/0/counts"][:].tolist() == expected.tolist()


def test_a_journal_of_the_second_release_resumes_on_its_own_bins(cli):
    shutil.copy(DATA / "format-2-points-journal.bin", cli.folder / "out.h5.journal")
    said = cli("run", DATA / "format-2-points.toml", "-o", "out.h5").stderr
    assert "resuming with 4 " in said and "spreads" in said
    assert cli.report()["series"][0]["mean"] == pytest.approx([62.287854840432416], rel=1e-12)
    cli("run", "out.h5", "-o", "again.h5")
    cli("run", DATA / "format-2-points.toml", "-o", "new.h5")
    f_max = {}
    for name in ("out", "again", "new"):
        with h5py.File(cli.folder / f"{name}.h5") as file:
            f_max[name] = file["markets/0"].attrs["f_max"]
    assert f_max["out"] == f_max["again"] < 40 < f_max["new"]
