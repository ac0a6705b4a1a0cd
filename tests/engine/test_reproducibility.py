"""One study and one seed give the same bits, however they are run."""
import re
import subprocess

import h5py
import numpy as np
import pytest

from harness import LEARNERS, MARKET, series_bytes

MIXED = {
    "trajectories": 24,
    "horizons": [2000, 1e7, 1e10],
    "algorithm": [*LEARNERS, {"kind": "tlfo", "name": "sliced", "estimator": "interpolated"},
                  {"kind": "ucb", "max_horizon": 2000}, {"kind": "hoo", "max_horizon": 2000}],
    "sweep": {"market.buyer": [
        MARKET["buyer"],
        {"kind": "recommendation", "epsilon": 0.12},
        {"kind": "spectrum", "a": 1.5, "penalty": 2, "bandwidth": {"kind": "uniform"}},
        {"kind": "formula", "boundary": "((x + 3 * y) / 4) ^ 0.5", "holder_constant": 1,
         "holder_exponent": 0.5}]},
}


def final_regret(path, name):
    with h5py.File(path) as file:
        return file[f"series/{name}/final_regret"][:]


def test_threads_and_simd_targets(cli):
    expected = series_bytes(cli.run("--threads", 1, output="first.h5", **MIXED))
    targets = re.search(r"SIMD available +(.*)", cli("info").stdout)[1].split()
    assert "scalar" in targets
    for options in [("--threads", 2), ("--threads", 8), *(("--simd", name) for name in targets)]:
        assert series_bytes(cli.run(*options, **MIXED)) == expected, options
    assert series_bytes(cli.run("--profile", **MIXED)) == expected


def test_simd_targets_of_the_bandits(cli):
    keys = {"market": MARKET | {"offers": 1, "unit_cost": 0.1}, "horizons": [3e4],
            "trajectories": 4,
            "algorithm": [{"kind": "commit", "grid": 300, "pulls": 90},
                          *({"kind": "ucb", "name": f"ucb{n}", "grid": n} for n in (2, 11, 17))]}
    targets = re.search(r"SIMD available +(.*)", cli("info").stdout)[1].split()
    first, *others = [series_bytes(cli.run("--simd", name, **keys)) for name in targets]
    assert all(other == first for other in others)


def test_h5diff_finds_differences_only_in_provenance(cli):
    first, second = cli.run("--threads", 1, output="a.h5"), cli.run("--threads", 2, output="b.h5")
    for options, group in [((), ["/series"]), (("--exclude-path", "/provenance"), [])]:
        done = subprocess.run(["h5diff", *options, first, second, *group], capture_output=True)
        assert (done.returncode, done.stdout, done.stderr) == (0, b"", b"")
    other = cli.run("--seed", 2, output="c.h5")
    assert subprocess.run(["h5diff", "-q", first, other, "/series"]).returncode == 1


@pytest.mark.parametrize("engine", ["leap", "step"])
def test_a_trajectory_does_not_depend_on_the_rest_of_the_study(cli, engine):
    alone = cli.run(output="alone.h5", engine=engine, algorithm=[{"kind": "tlfo"}],
                    horizons=[1e4], trajectories=20, checkpoints=1)
    crowd = cli.run(engine=engine, trajectories=45, sweep={"market.offers": [4, 3]})
    expected = final_regret(alone, "tlfo")[0]
    assert len(set(expected)) > 1
    assert np.array_equal(final_regret(crowd, "tlfo (offers=3)")[1, :20], expected)


def test_neighbouring_seeds_share_no_trajectory(cli):
    keys = {"horizons": [300], "trajectories": 200, "algorithm": [{"kind": "hoo"}]}
    first = final_regret(cli.run("--seed", 1, **keys), "hoo")
    second = final_regret(cli.run("--seed", 2, **keys), "hoo")
    assert len(np.unique([first, second])) == 400


def test_a_result_reproduces_itself_without_its_data_file(cli):
    fares = cli.folder / "fares.csv"
    fares.write_text("fare\n" + "\n".join(str(i * i % 47) for i in range(300)))
    types = {"kind": "samples", "file": "fares.csv", "column": "fare"}
    first = cli.run("--seed", 7, "--trajectories", 30, market={**MARKET, "types": types})
    fares.unlink()
    (cli.folder / "study.toml").unlink()
    cli("run", first, "-o", "again.h5")
    assert series_bytes(cli.folder / "again.h5") == series_bytes(first)
    assert "file's units" in cli("solve", first).stdout
