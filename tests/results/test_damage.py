"""A damaged result or shard gives the right figures, or a refusal that names it."""
import contextlib
import os
import random
import subprocess
import sys
import zlib

import h5py
import numpy as np
import pytest

import contractlab
from harness import BINARY, MARKET, PURE_FOLDER, call, series_bytes

CASES = 12  # of each kind
FAMILY = {**MARKET, "types": {"kind": "beta", "alpha": {"between": [2, 3]}, "beta": 5}}
STUDY = {"trajectories": 8, "checkpoints": 8, "horizons": [1e2, 1e3, 1e4], "market": FAMILY}


def flipped(good, place, bit=0):
    return good[:place] + bytes([good[place] ^ 1 << bit]) + good[place + 1:]


def zeroed(good, start, size):
    return (good[:start] + bytes(size) + good[start + size:])[:len(good)]


def damaged_copies(good):
    """From end to end, and for certain in the superblock, a heap of text and the checksums."""
    chance = random.Random(1)
    yield from (flipped(good, place, 1) for place in (8, 11, 29, good.index(b"GCOL") + 24,
                                                      good.rindex(b"CLABCRC1"), len(good) - 1))
    yield zeroed(good, len(good) // 2, len(good))
    stretch = len(good) // CASES
    for start in range(0, stretch * CASES, stretch):
        yield flipped(good, start + chance.randrange(stretch), chance.randrange(8))
        size = chance.choice([512, 4096])
        yield zeroed(good, (start + chance.randrange(stretch)) // size * size, size)


def outcome(cli, *arguments):
    """What the command gives, or None if it refuses bad.h5."""
    (new := cli.folder / "new.h5").unlink(missing_ok=True)
    (cli.folder / "new.h5.journal").unlink(missing_ok=True)
    done = subprocess.run([BINARY, *arguments], cwd=cli.folder, capture_output=True, text=True,
                          timeout=120)  # only so that a hang cannot stall the tests
    if done.returncode == 0:
        return series_bytes(new) if new.exists() else done.stdout
    assert done.returncode == 2 and "bad.h5" in done.stderr.splitlines()[-1], done.stderr
    return None


@pytest.mark.parametrize("options, command", [
    ([], ["report", "bad.h5", "--json"]),
    ([], ["run", "bad.h5", "-o", "new.h5"]),
    ([], ["run", "study.toml", "--reuse", "bad.h5", "-o", "new.h5"]),
    (["--lean"], ["run", "study.toml", "--reuse", "bad.h5", "-o", "new.h5"]),
    (["--shard", "0/1"], ["merge", "bad.h5", "-o", "new.h5"])],
    ids=["report", "run", "reuse", "reuse-lean", "merge"])
def test_a_command_is_right_or_refuses(cli, options, command):
    good = cli.run(*options, output="bad.h5", **STUDY).read_bytes()
    expected = outcome(cli, *command)
    refused = 0
    for damaged in damaged_copies(good):
        (cli.folder / "bad.h5").write_bytes(damaged)
        found = outcome(cli, *command)
        assert found in (None, expected)
        refused += found is None
    assert expected and refused


def everything_in(path):
    result = contractlab.load(path)
    with np.printoptions(threshold=sys.maxsize, floatmode="unique"):
        return repr([result.study, result.seed, *map(vars, [*result, *result.markets])])


def test_load_is_right_or_refuses(cli):
    path = cli.run("--lean", **STUDY)
    good, expected = path.read_bytes(), everything_in(path)
    refused = 0
    for damaged in damaged_copies(good):
        path.write_bytes(damaged)
        try:
            assert everything_in(path) == expected
        except contractlab.ResultError:
            refused += 1
    assert refused


def test_no_page_of_a_long_list_of_series_crashes_a_reader(cli):
    path = cli.run("--lean", horizons=[10], checkpoints=1, trajectories=2,
                   algorithm=[{"kind": "clairvoyant", "name": f"s{i}"} for i in range(9)])
    good, expected = path.read_bytes(), outcome(cli, "report", "out.h5")
    for start in range(0, len(good), 4096):
        (cli.folder / "bad.h5").write_bytes(flipped(good, start))
        assert outcome(cli, "report", "bad.h5") in (None, expected)
        with contextlib.suppress(contractlab.ResultError):
            assert len(contractlab.load(cli.folder / "bad.h5")) == 9


def damage_dataset(path, name):
    with h5py.File(path) as file:
        place = file[name].id.get_offset() + file[name].nbytes // 2
    path.write_bytes(flipped(path.read_bytes(), place))


def test_only_what_is_used_is_read_also_without_the_compiled_module(cli):
    path = cli.run(trajectories=3000, horizons=[100])
    expected = cli.report()
    damage_dataset(path, "series/tlvo/final_bundle")
    assert cli.report() == expected
    said = call(sys.executable, "-B", "-c", """if True:
        import contractlab
        series = contractlab.load("out.h5")["tlvo"]
        print(series.mean[-1, -1])
        try:
            series.final_bundle
        except contractlab.ResultError as error:
            print(error)""", cwd=cli.folder, env={**os.environ, "PYTHONPATH": str(PURE_FOLDER)})
    assert float(said.split()[0]) == expected["series"][0]["mean"][-1]
    assert "out.h5: is damaged" in said


def test_plot_refuses_damage_that_only_a_figure_would_show(cli):
    damage_dataset(cli.run(checkpoints=1024), "series/tlvo/quantiles")
    cli.report()
    assert "out.h5: is damaged" in cli.refusal("plot", "out.h5", "--format", "png")


def test_damage_at_either_end_of_a_chunk_of_trajectories_is_run_again(cli):
    path = cli.run(**STUDY)
    good, expected, report = path.read_bytes(), series_bytes(path), cli.report()
    with h5py.File(path) as file:
        chunk = file["trajectories/bytes"].id.get_chunk_info(0)
    for damaged in (flipped(good, chunk.byte_offset),
                    flipped(good, chunk.byte_offset + chunk.size - 1),
                    zeroed(good, chunk.byte_offset, chunk.size)):
        path.write_bytes(damaged)
        assert cli.report() == report
        said = cli("run", "study.toml", "--reuse", path, "-o", "new.h5", "--force").stderr
        assert "will be run again" in said and series_bytes(cli.folder / "new.h5") == expected


def test_the_checksums_are_those_of_zlib_and_must_be_whole(cli):
    good = (path := cli.run()).read_bytes()
    data, sums = good.rsplit(b"CLABCRC1")
    pages = [data[start:start + 4096] for start in range(0, len(data), 4096)]
    assert np.frombuffer(sums, "<u4").tolist() == list(map(zlib.crc32, pages))
    path.write_bytes(good[:-1])
    assert "cut off" in cli.refusal("report", path)


@pytest.mark.parametrize("note", [None, "short", 9000 * "long"], ids=["none", "short", "long"])
def test_a_file_that_hdf5_has_written_to_still_opens(cli, note):
    path = cli.run()
    expected = cli.report()
    call("h5repack", path, cli.folder / "packed.h5")
    with h5py.File(path, "r+") as file:
        assert contractlab.load(path).seed == cli.report()["seed"]
        if note:
            file.attrs["note"] = note
    assert cli.report() == expected
    assert contractlab.load(path)["tlvo"].mean[:, -1].tolist() == expected["series"][0]["mean"]
    assert [each["mean"] for each in cli.report("packed.h5")["series"]] == [
        each["mean"] for each in expected["series"]]
