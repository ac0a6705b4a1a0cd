"""The share of buyers that a price sells to in a run, against the rows in NumPy."""
import shutil

import numpy as np
import pytest

import contractlab
from harness import DATA, ROOT

POSTED = {"kind": "posted-price"}
POINTS = {
    "three": np.repeat([10, 20, 40], [5, 3, 2]),
    "one": np.repeat([100], 7),
    "free and paid": np.repeat([0, 0.99, 1.99, 4.99, 9.99], [700, 150, 80, 50, 20]),
    "close together": np.repeat([19.49, 19.99, 20.49, 99], [30, 40, 20, 10]),
    "twenty": np.repeat(np.arange(1, 21) * 5, 10),
    "with a tail": np.append(np.repeat([10, 25], [500, 450]), np.linspace(30, 80, 50).round(2))}


def regrets(cli, values, prices):
    """Of each price for a buyer, in money."""
    (cli.folder / "f.csv").write_text("price\n" + "".join(f"{x}\n" for x in values))
    types = {"kind": "samples", "file": "f.csv", "column": "price"}
    result = contractlab.load(cli.run(
        market={"offers": 1, "buyer": POSTED, "types": types}, horizons=[100], trajectories=2,
        algorithm=[{"kind": "kl-ucb", "name": str(price), "prices": [price]} for price in prices]))
    return np.array([series.mean[-1, -1] for series in result]) * values.max() / 100


def earned(values, prices):
    return prices * (1 - np.searchsorted(np.sort(values), prices) / values.size)


@pytest.mark.parametrize("name", POINTS)
def test_a_price_sells_to_the_rows_at_or_above_it(cli, name):
    values = POINTS[name]
    points = np.unique(values[values > 0])[:6]
    prices = np.unique([*points, *(points - 0.01), *(points[:-1] + 0.01)]).round(2)
    assert regrets(cli, values, prices.tolist()) == pytest.approx(
        earned(values, values).max() - earned(values, prices), abs=1e-9)


def test_more_values_than_the_limit_on_atoms_stay_within_a_thousandth(cli):
    values = np.random.default_rng(1).lognormal(3, 0.8, 300_000).round(6)
    prices = np.quantile(values, [0.01, 0.3, 0.7, 0.99, 0.999]).round(2)
    best = earned(values, values).max()
    assert best - regrets(cli, values, prices.tolist()) == pytest.approx(
        earned(values, prices), abs=1e-3 * best)


def test_an_old_journal_resumes_with_the_keys_that_its_message_names(cli):
    shutil.copy(DATA / "format-3-samples-journal.bin", cli.folder / "out.h5.journal")
    shutil.copy(ROOT / "examples/suite/taxi-fares.csv", cli.folder)
    text = (DATA / "format-3-samples.toml").read_text()
    run = "run", "study.toml", "-o", "out.h5", "--ignore-fingerprint"
    (cli.folder / "study.toml").write_text(text)
    assert 'bins = 32 and ties = "cheaper"' in cli.refusal(*run)
    (cli.folder / "study.toml").write_text(
        text.replace('"samples"', '"samples", bins = 32, ties = "cheaper"'))
    assert "resuming with 4 " in cli(*run).stderr


def test_an_old_journal_on_chosen_bins_is_refused_and_kept(cli):
    journal = DATA / "format-2-points-journal.bin"
    shutil.copy(journal, cli.folder / "out.h5.journal")
    assert "if it chose unequal bins" in cli.refusal(
        "run", DATA / "format-2-points.toml", "-o", "out.h5")
    assert (cli.folder / "out.h5.journal").read_bytes() == journal.read_bytes()
