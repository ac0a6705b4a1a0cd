"""`contractlab worst`: what it finds, what it reports, and how it resumes."""
import json

import h5py
import numpy as np
import pytest

from harness import SANITIZED, from_toml, series_bytes, wait_for

POSTED = {"kind": "posted-price"}
WIDTHS = {"between": [1e-5, 0.2], "log": True}
unless_sanitized = pytest.mark.skipif(SANITIZED, reason="takes minutes, in code that others run")


def needles(width=WIDTHS, offers=3):
    buyer, base = ((POSTED, {"kind": "equal-revenue", "low": 0.3, "high": 0.7}) if offers == 1 else
                   ({"kind": "data-plan", "a": 1, "b": 1}, {"kind": "uniform"}))
    return {"offers": offers, "buyer": buyer,
            "types": {"kind": "needle", "base": base, "at": {"between": [0.3, 0.7]},
                      "width": width}}


SMALL = dict(trajectories=6, horizons=[1e4, 1e6], checkpoints=4, market=needles(),
             algorithm=[{"kind": "tlfo"}, {"kind": "thompson"}])


def worst(cli, *options, output="out.h5", candidates=8, **keys):
    done = cli("worst", cli.study(**SMALL | keys), "-o", output, "--force",
               *["--candidates", candidates] * bool(candidates), *options)
    return done, cli.folder / output


def test_it_finds_the_corner_where_a_fixed_price_loses_most(cli):
    """With types uniform on [0, h], the price 0.1 loses h/4 - 0.1 (1 - 0.1/h) a buyer."""
    types = {"kind": "uniform", "high": {"between": [0.12, 0.9]}}
    worst(cli, candidates=None, horizons=[100], algorithm=[{"kind": "exp3", "prices": [0.1]}],
          market={"offers": 1, "buyer": POSTED, "types": types})
    series, = cli.report()["series"]
    assert series["found"][0]["types"]["high"] == pytest.approx(0.9, abs=1e-3)
    assert series["mean"][0] == pytest.approx(100 * (0.9 / 4 - 0.1 * (1 - 0.1 / 0.9)), rel=2e-3)


@unless_sanitized
def test_tlfo_has_five_sixths_against_needles(cli):
    worst(cli, candidates=16, horizons=[1e6, 1e8, 1e10, 1e12], algorithm=[{"kind": "tlfo"}])
    assert cli.report()["series"][0]["exponent"]["value"] == pytest.approx(5 / 6, abs=0.05)
    assert "lower bound on the worst case in that family" in " ".join(
        cli("report", "out.h5").stdout.split())


@unless_sanitized
@pytest.mark.parametrize("seller", [{"kind": "thompson"},
                                    {"kind": "ucb2", "grid": {"scale": 1, "exponent": 1 / 3}}],
                         ids=lambda seller: seller["kind"])
def test_it_finds_most_of_what_a_ladder_of_widths_does(cli, seller):
    keys = dict(trajectories=48, horizons=[1e6], market=needles(offers=1), algorithm=[seller])
    worst(cli, candidates=None, **keys)
    found = cli.report()["series"][0]["mean"][0]
    cli.run(**keys, sweep={"market.types.width": np.geomspace(1e-3, 0.2, 9).tolist()})
    assert found >= 0.8 * max(series["mean"][0] for series in cli.report()["series"])


@pytest.mark.parametrize("market", [
    needles({"between": [{"scale": 0.1, "exponent": -1 / 3}, 0.2], "log": True}),
    {"offers": 3, "buyer": POSTED, "max_price": 50, "types": {"kind": "dirichlet", "bins": 5}},
    {"offers": 3, "buyer": POSTED, "changes": {"count": 2},
     "types": {"kind": "beta", "alpha": {"between": [1, 4]}, "beta": 3}},
], ids=["horizon", "dirichlet", "redraws"])
def test_a_found_market_can_be_pasted_into_a_study(cli, market):
    worst(cli, market=market)
    printed = cli("report", "out.h5", "--details").stdout.split("[market]")[1:]
    for series in cli.report()["series"]:
        for row, horizon in enumerate(series["horizons"]):
            table = series["found"][row]
            assert from_toml(printed.pop(0).split("\n\n")[0]) == table
            cli.run(output="again.h5", **SMALL | dict(market=table, horizons=[horizon],
                                                      algorithm=[{"kind": series["kind"]}]))
            again = cli.report("again.h5")
            assert again["instances"] is None
            assert again["series"][0]["mean"] == [series["mean"][row]]


def test_the_reported_trajectories_had_no_say_in_the_search(cli):
    """All these markets are alike, so the one that looked worst did so by luck."""
    types = {"kind": "beta", "alpha": {"between": [2, 2.000001]}, "beta": 3}
    keys = dict(market={"offers": 1, "buyer": POSTED, "types": types}, horizons=[200],
                algorithm=[{"kind": "beta-thompson", "grid": 6}])
    cli.run(trajectories=2000, **keys)
    plain = cli.report()["series"][0]
    found = []
    for seed in range(16):
        worst(cli, trajectories=2, seed=seed, candidates=32, **keys)
        found.append(cli.report()["series"][0]["mean"][0])
    error = plain["stderr"][0] * np.sqrt(2000 / 32)
    assert np.mean(found) == pytest.approx(plain["mean"][0], abs=3.5 * error)


def test_threads_shards_and_its_own_result_give_the_same_bits(cli):
    expected = series_bytes(worst(cli, "--threads", 1, output="one.h5")[1])
    assert series_bytes(worst(cli, "--threads", 3)[1]) == expected
    for index in range(2):
        worst(cli, "--shard", f"{index}/2", output=f"shard{index}.h5")
    cli("merge", "shard0.h5", "shard1.h5", "-o", "merged.h5")
    assert series_bytes(cli.folder / "merged.h5") == expected
    cli("run", "one.h5", "-o", "again.h5")
    assert series_bytes(cli.folder / "again.h5") == expected
    rows = cli("trace", "one.h5", "--scored", "--algorithm", "thompson", "--horizon", "1e6")
    with h5py.File(cli.folder / "one.h5") as file:
        stored = file["series/thompson/final_regret"][1, 0]
    assert repr(stored) in rows.stdout.splitlines()[-1] and not rows.stderr


def test_ranks_give_the_same_bits(cli, mpirun):
    expected = series_bytes(worst(cli)[1])
    mpirun(2, "worst", "study.toml", "-o", "ranks.h5", "--candidates", 8)
    assert series_bytes(cli.folder / "ranks.h5") == expected


def test_it_resumes_after_a_kill_and_refuses_another_search(cli):
    keys = dict(candidates=24, horizons=[1e5])
    expected = series_bytes(worst(cli, output="whole.h5", **keys)[1])
    command = ["worst", "study.toml", "-o", "out.h5", "--candidates", 24]
    journal = cli.folder / "out.h5.search.journal"
    process = cli.start(*command, "--threads", 1)
    wait_for(lambda: journal.exists() and journal.stat().st_size > 6000)
    process.kill()
    process.communicate()
    assert "number of candidates is 24 there and 9 here" in cli(*command[:-1], 9, status=2).stderr
    assert "resuming the search" in cli(*command).stderr
    assert series_bytes(cli.folder / "out.h5") == expected
    assert cli.files() == ["out.h5", "study.toml", "whole.h5"]
    assert "already exists" in cli.refusal(*command)


def test_reuse_searches_only_what_is_new(cli):
    expected = series_bytes(worst(cli, output="whole.h5")[1])
    worst(cli, output="part.h5", trajectories=3, horizons=[1e6], algorithm=[{"kind": "thompson"}])
    done, grown = worst(cli, "--reuse", "part.h5")
    assert "searching for 3 worst markets" in done.stderr
    assert series_bytes(grown) == expected
    assert "searching for 4" in worst(cli, "--reuse", "part.h5", candidates=9)[0].stderr
    cli("run", "study.toml", "-o", "family.h5", "--reuse", "whole.h5")
    assert cli.report("family.h5")["instances"] == 6
    assert "found" not in cli.report("family.h5")["series"][0]


def test_the_result_is_an_ordinary_one(cli):
    worst(cli, horizons=[1e4, 1e5, 1e6], sweep={"market.offers": [3, 4]})
    report = cli.report()
    assert [series["rank"] for series in report["series"]] == [2, 1, 2, 1]
    assert [series["found"][0]["offers"] for series in report["series"]] == [3, 3, 4, 4]
    assert "lower bound" in cli("report", "out.h5", "--latex").stdout
    assert json.loads(cli("solve", "out.h5", "--json").stdout)["optimum"] > 0.5


def test_bad_requests_are_refused(cli):
    fixed = cli.study("fixed.toml")
    assert "market: has nothing to search" in cli.refusal("worst", fixed, "-o", "out.h5")
    assert "--candidates" in cli.refusal("worst", fixed, "-o", "out.h5", "--candidates", 1)
    worst(cli)
    assert "not searched for at the horizon 500" in cli.refusal(
        "trace", "out.h5", "--algorithm", "tlfo", "--horizon", 500)
