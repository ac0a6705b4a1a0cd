"""Prices with zeros, price points and outliers, against sums over their rows in NumPy."""
import json
import re
import shutil

import h5py
import numpy as np
import pytest

from harness import DATA, series_bytes

RELEASED = sorted(DATA.glob("format-1-samples-shard-*.h5"))
SAMPLES = {"kind": "samples", "file": "f.csv", "column": "price"}
DATA_PLAN = {"kind": "data-plan", "a": 3, "b": 1}
POSTED = {"kind": "formula", "boundary": "y", "holder_constant": 1, "holder_exponent": 1}
NEAREST = {"kind": "recommendation", "epsilon": 0.002}
APPS = np.repeat([0.99, 1.99, 300], [666, 333, 1])


def files():
    random = np.random.default_rng(1)
    points = random.geometric(0.3, 2000) - 0.01
    return {
        "apps": APPS,
        "mostly free": np.where(random.random(2000) < 0.93, 0, points),
        "heavy tail": random.lognormal(3, 1.6, 3000).round(2),
        "one huge outlier": np.append(points, 1e7),
        "round numbers": 500.0 * random.integers(0, 30, 400),
        "tiny units": np.append(random.gamma(2, 1e-7, 500), 1e-4),
        "one value": np.array([5.0]),
    }


def save(cli, values, name="f.csv"):
    (cli.folder / name).write_text("price\n" + "".join(f"{x!r}\n" for x in values.tolist()))


def market(buyer=DATA_PLAN, offers=3, **keys):
    return {"offers": offers, "buyer": buyer, "types": {**SAMPLES, **keys}}


def solve(cli, study, *options, **keys):
    done = cli("solve", cli.study(market=study, **keys), "--json", *options)
    return json.loads(done.stdout), done.stderr


def payments(values, menu, buyer=DATA_PLAN):
    menu = np.array(menu)
    if buyer is NEAREST:
        return np.abs(values[:, None] - menu).min(axis=1) <= buyer["epsilon"] * values.max()
    paid = np.insert(menu, 0, 0)
    boundaries = paid[:-1] + (1 if buyer is POSTED else 0.75) * np.diff(paid)
    return paid[np.searchsorted(boundaries * (1 - 1e-12), values)]  # a tie buys


@pytest.mark.parametrize("buyer", [DATA_PLAN, POSTED, NEAREST], ids=lambda buyer: buyer["kind"])
@pytest.mark.parametrize("name", files())
def test_the_market_of_a_run_is_the_rows(cli, name, buyer):
    values = files()[name]
    save(cli, values)
    solved, _ = solve(cli, market(buyer))
    raw = solved["raw"]
    assert payments(values, raw["menu"], buyer).mean() == pytest.approx(raw["revenue"], rel=1e-12)
    stated = solved["optimum"] if buyer is NEAREST else solved["units"]["optimum"]
    assert stated == pytest.approx(raw["revenue"], rel=1e-3)  # whose menu is rounded


@pytest.mark.parametrize("name", files())
def test_one_posted_price_is_the_best_of_the_values(cli, name):
    values = np.sort(files()[name])
    save(cli, values)
    best = (values * np.arange(values.size, 0, -1)).max() / values.size
    assert solve(cli, market(POSTED, 1))[0]["raw"]["revenue"] == pytest.approx(best, rel=1e-12)


def test_a_region_never_takes_the_rows_at_both_of_its_ends(cli):
    save(cli, np.repeat([12, 58, 2300], [60, 39, 1]))
    raw = solve(cli, market({**NEAREST, "epsilon": 23 / 2300}, 1))[0]["raw"]
    assert raw["revenue"] == pytest.approx(0.6)


def test_printed_prices_earn_what_is_printed(cli):
    save(cli, APPS)
    text = cli("solve", cli.study(market=market())).stdout
    assert "file's units" in text.splitlines()[0]
    table = re.findall(r"^ +(\d) +([\d.]+) +\+([\d.]+) +([\d.,]+)$", text, re.MULTILINE)
    assert [row[0] for row in table] == ["1", "2", "3", "4"]
    before = 0
    for _, revenue, gain, menu in table:
        earned = payments(APPS, list(map(float, menu.split(",")))).mean()
        assert float(revenue) == pytest.approx(earned, rel=1e-5)
        assert float(gain) == pytest.approx(earned - before, rel=1e-3)
        before = earned
    # Boundaries just below 0.99 and 1.99, and the top of the range.
    assert before == pytest.approx(0.666 * 1.32 + 0.333 * (1.32 + 0.67 / 0.75) + 0.3, rel=5e-4)


def test_a_result_is_solved_on_the_rows_that_it_stores(cli):
    save(cli, APPS)
    from_file = solve(cli, market())[0]
    result = cli.run(market=market())
    (cli.folder / "f.csv").unlink()
    solved = json.loads(cli("solve", result, "--json").stdout)
    assert (solved["raw"], solved["by_offers"]) == (from_file["raw"], from_file["by_offers"])


def test_an_answer_that_rests_on_a_row_or_two_says_so(cli):
    usual = np.repeat([10, 20, 30], [10, 40, 10])
    for outliers, words in [([99999], "1 row of 61"), ([9000, 9999], "2 rows of 62")]:
        save(cli, np.append(usual, outliers))
        said = solve(cli, market(POSTED, 1))[1]
        assert f"rests on {words}" in said and "the best price is 20, which earns 16.6667" in said
    save(cli, usual)
    assert solve(cli, market(POSTED, 1))[1] == ""


def test_resampling_does_not_change_what_solve_says_of_the_rows(cli):
    save(cli, files()["round numbers"])
    assert solve(cli, market(resample=True))[0]["raw"] == solve(cli, market())[0]["raw"]


def test_one_posted_price_gets_no_advice_of_a_second(cli):
    save(cli, APPS)
    assert solve(cli, market({"kind": "posted-price"}, 1))[0]["by_offers"][1:] == []


def test_ones_own_menu_is_valued_on_the_rows(cli):
    save(cli, APPS)
    solved, _ = solve(cli, market(), "--menu", "5, 1.25,2")
    assert solved["value"] == pytest.approx(payments(APPS, [1.25, 2, 5]).mean())
    assert solve(cli, market(POSTED), "--menu", "0.99")[0]["value"] == pytest.approx(0.99)
    solved, said = solve(cli, market(POSTED, ties="cheaper"), "--menu", "0.99")
    assert solved["value"] == pytest.approx(0.334 * 0.99)
    assert "666 rows exactly on a boundary" in said
    for menu in ["0", "301", "1,,2", "1,", "nan", "cheap"]:
        assert "--menu" in cli.refusal("solve", "study.toml", "--menu", menu)


def test_a_menu_with_no_units_is_on_the_unit_interval(cli):
    solved, _ = solve(cli, {**market(), "types": {"kind": "uniform"}}, "--menu", "0.4,0.8")
    assert solved["value"] == pytest.approx(0.4 * 0.4 + 0.8 * 0.3)
    assert solved["raw"] is None


def test_given_bins_are_played_and_solve_still_answers_for_the_rows(cli):
    save(cli, APPS)
    solved, _ = solve(cli, market(bins=32))
    assert solved["units"]["optimum"] == pytest.approx(4.05, abs=0.005)
    assert solved["raw"]["revenue"] == pytest.approx(1.916, abs=0.001)


def test_a_mixture_of_files_is_judged_as_a_whole(cli):
    one, other = files()["heavy tail"].clip(0, 300), APPS
    save(cli, one)
    save(cli, other, "g.csv")
    parts = [{**SAMPLES, "range": [0, 300], "weight": 1},
             {**SAMPLES, "range": [0, 300], "file": "g.csv", "weight": 20}]
    mixed = {**market(), "types": {"kind": "mixture", "parts": parts}}
    solved, _ = solve(cli, mixed)
    menu = solved["raw"]["menu"]
    earned = (payments(one, menu).mean() + 20 * payments(other, menu).mean()) / 21
    assert solved["raw"]["revenue"] == pytest.approx(earned)
    assert solved["units"]["optimum"] == pytest.approx(earned, rel=1e-3)
    parts[1]["range"] = [0, 400]
    assert "max_price" in cli.refusal("solve", cli.study(market=mixed))


def test_each_market_of_a_sweep_has_the_rows_and_keeps_them(cli):
    save(cli, files()["heavy tail"])
    sweep = {"market.offers": [1, 2], "market.buyer.a": [2, 3]}
    swept = solve(cli, market(), sweep=sweep)[0]["markets"]
    assert swept[-1]["optimum"] == solve(cli, market(offers=2))[0]["optimum"]
    first = cli.run(market=market(), sweep=sweep, algorithm=[{"kind": "tlvo"}], horizons=[1000])
    for shard in range(2):
        cli("run", "study.toml", "--shard", f"{shard}/2", "-o", f"{shard}.h5")
    (cli.folder / "f.csv").unlink()
    cli("run", first, "-o", "again.h5")
    cli("merge", "0.h5", "1.h5", "-o", "merged.h5")
    assert series_bytes(cli.folder / "again.h5") == series_bytes(first)
    assert series_bytes(cli.folder / "merged.h5") == series_bytes(first)


def test_shards_of_the_first_release_keep_their_32_bins(cli):
    """They hold APPS, from a study with no `bins`."""
    save(cli, APPS)
    cli("merge", *(shutil.copy(shard, cli.folder) for shard in RELEASED), "-o", "out.h5")
    cli("run", "out.h5", "-o", "again.h5")
    for name in ("out.h5", "again.h5"):
        assert 300 * cli.report(name)["series"][0]["optimum"] == pytest.approx(4.05, abs=0.005)
        with h5py.File(cli.folder / name) as file:
            assert file["samples/0/counts"][:].tolist() == [999, *30 * [0], 1]


def test_a_histogram_may_have_edges_and_units(cli):
    types = {"kind": "histogram", "weights": [0, 1, 0], "edges": [0, 0.3, 0.55, 1]}
    solved, _ = solve(cli, {**market(), "types": {**types, "units": [0, 80]}})
    same, _ = solve(cli, {**market(), "types": {"kind": "uniform", "low": 0.3, "high": 0.55}})
    assert solved["units"]["optimum"] == pytest.approx(80 * same["optimum"], rel=1e-12)
    for edges in ([0, 0.3, 1], [0, 0.3, 0.3, 1], [0.1, 0.3, 0.5, 1], [0, 0.3, 0.5, 0.9]):
        study = cli.study(market={**market(), "types": {**types, "edges": edges}})
        assert "edges: must rise from 0 to 1" in cli.refusal("solve", study)
