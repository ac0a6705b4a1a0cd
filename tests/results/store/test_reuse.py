"""A grown study has the bits of a fresh one, and costs only what is new."""
import re

import h5py
import pytest

from harness import DATA, LEARNERS, MARKET, pooled

FAMILY = {**MARKET, "types": {"kind": "beta", "alpha": {"between": [1.5, 4]}, "beta": 5}}
MARKETS = pytest.mark.parametrize("market", [MARKET, FAMILY], ids=["market", "family"])
GROWN = {"trajectories": 70, "horizons": [500, 1e3, 1e5, 1e7],
         "algorithm": [{"kind": "commit"}, {"kind": "TLFO", "name": "renamed"}, {"kind": "tlvo"}]}


def contents(path, groups=("series", "markets", "trajectories")):
    """Every dataset and attribute under these groups, to the bit."""
    found = {}

    def plain(values):
        return values.tobytes() if getattr(values, "dtype", object) != object else str(values)

    def keep(_, item):
        if isinstance(item, h5py.Dataset):
            found[item.name] = plain(item[()])
        else:
            found[item.name] = {key: plain(value) for key, value in item.attrs.items()}

    with h5py.File(path) as file:
        for group in groups:
            file[group].visititems(keep)
    return found


def grow(cli, *options, output="grown.h5", **keys):
    """The notes of the run, and how many trajectories it simulated."""
    done = cli("run", cli.study(**keys), "-o", output, "--profile", *options)
    return done.stderr, int(re.search(r"The run played (\d+) ", done.stdout)[1])


def leave_journal(cli, output, **keys):
    """A run whose result cannot be written."""
    cli("run", cli.study(**keys), "-o", output, "--force", status=1,
        env=cli.faulty_disk(at=1, file=".h5.partial"))
    return cli.folder / f"{output}.journal"


@MARKETS
def test_more_algorithms_horizons_and_trajectories(cli, market):
    cli.run(market=market)
    notes, simulated = grow(cli, "--reuse", "out.h5", market=market, **GROWN)
    assert simulated == 3 * 4 * 70 - 2 * 2 * 50
    assert "reusing 200 trajectories of 'tlvo' and 'tlfo'" in notes
    assert "not reusing 100 trajectories of 'tlvo' and 'tlfo': their horizons" in notes
    fresh = cli.run("--threads", 1, output="fresh.h5", market=market, **GROWN)
    assert contents(cli.folder / "grown.h5") == contents(fresh)


@pytest.mark.parametrize("trajectories", [1, 17, 2500])
def test_blocks_are_cut_anew(cli, trajectories):
    cli.run(trajectories=2100)
    _, simulated = grow(cli, "--reuse", "out.h5", trajectories=trajectories)
    assert simulated == 6 * max(0, trajectories - 2100)
    assert contents(cli.folder / "grown.h5") == contents(cli.run(trajectories=trajectories))


def test_shards_and_journals_give_their_parts_and_a_shard_takes_its_own(cli):
    cli.run("--shard", "1/5", output="a.h5")
    cli.run("--shard", "0/2", output="b.h5")
    leave_journal(cli, "c.h5", algorithm=LEARNERS[1:])
    sources = ["--reuse", "a.h5", "--reuse", "b.h5", "--reuse", "c.h5"]
    notes, simulated = grow(cli, *sources)
    assert simulated == 3 * 25 and "another file gives them" in notes
    assert contents(cli.folder / "grown.h5") == contents(cli.run())
    assert grow(cli, *sources, "--shard", "1/3", output="d.h5")[1] == 3 * (33 - 25)
    fresh = cli.run("--shard", "1/3")
    assert contents(cli.folder / "d.h5", ["shard"]) == contents(fresh, ["shard"])


def test_series_match_by_what_they_are(cli):
    cli.run(market=FAMILY, sweep={"market.offers": [4, 3], "algorithm.tlfo.grid.times": [1, 2]})
    spelled_out = {**FAMILY, "cost": {"scale": 0.01}, "types": {
        "beta": 5.0, "kind": "Beta", "alpha": {"between": [1.5, 4], "log": False}}}
    keys = {"market": spelled_out, "engine": "leap", "algorithm": [
        {"kind": "tlfo", "name": "tlvo", "grid": {"times": 2}, "max_horizon": 1e4},
        {"kind": "tlvo", "name": "tlfo", "estimator": "paper"}, {"kind": "tlvo", "name": "twin"}]}
    assert grow(cli, "--reuse", "out.h5", **keys)[1] == 0
    assert contents(cli.folder / "grown.h5") == contents(cli.run(**keys))


@pytest.mark.parametrize("before, after, reason", [
    ({}, {"seed": 2}, "the seed is 1 there and 2 here"),
    ({}, {"checkpoints": 8}, "checkpoints is 64 there and 8 here"),
    ({}, {"market": {**MARKET, "cost": {"scale": 0.02}}}, "no market here"),
    ({}, {"engine": "step"}, "the engine is leap there and step here"),
    ({}, {"algorithm": [{"kind": "tlvo", "grid": 9}]}, "no algorithm here"),
    ({"engine": "probe"}, {"engine": "probe", "probes": 4}, "probes is 32 there and 4 here"),
    ({"market": FAMILY}, {"market": FAMILY, "repeats": 2}, "repeats is 1 there and 2 here"),
    ({"market": FAMILY}, {"market": {**FAMILY, "types": {
        **FAMILY["types"], "alpha": {"between": [1.5, 4], "log": True}}}}, "no market here"),
])
def test_nothing_is_reused_across_a_difference(cli, before, after, reason):
    cli.run(horizons=[1e3], **before)
    notes, simulated = grow(cli, "--reuse", "out.h5", "--quiet", horizons=[1e3], **after)
    assert reason in notes and simulated == 50 * len(after.get("algorithm", LEARNERS))


@pytest.mark.parametrize("resample", [False, True])
def test_a_data_file_counts_by_its_content(cli, resample):
    def study(name, rows):
        (cli.folder / name).write_text("price\n" + "".join(f"{row}\n" for row in rows))
        return {"market": {**MARKET, "types": {"kind": "samples", "file": name, "column": "price",
                                               "range": [0, 9], "bins": 3, "resample": resample}}}

    cli.run(**study("a.csv", 200 * [1, 4, 8]))
    assert grow(cli, "--reuse", "out.h5", **study("b.csv", 200 * [8, 4, 1]))[1] == 0
    assert "nothing is left" in cli("run", "out.h5", "--dry-run", "--reuse", "grown.h5").stderr
    changed = study("a.csv", 199 * [1, 4, 8] + [1, 4, 4])
    assert grow(cli, "--reuse", "out.h5", "--force", **changed)[1] == 300


def test_other_streams_are_never_reused(cli):
    with h5py.File(cli.run(), "r+") as file:
        file.attrs["stream_version"] = 77
    notes, simulated = grow(cli, "--reuse", "out.h5", "--ignore-fingerprint")
    assert simulated == 300 and "the stream version is 77 there" in notes


def test_other_maths_are_reused_only_on_request(cli, other_maths):
    cli("run", cli.study(), "-o", "out.h5", env=other_maths)
    notes, simulated = grow(cli, "--reuse", "out.h5")
    assert simulated == 300 and "--ignore-fingerprint" in notes
    assert grow(cli, "--reuse", "out.h5", "--force", "--ignore-fingerprint")[1] == 0
    assert len(pooled(cli.folder / "grown.h5")) == 2


@pytest.mark.parametrize("name", ["format-1.h5", "format-1-shard-0.h5", "format-1-journal.bin"])
def test_the_first_releases_files_say_why_they_give_nothing(cli, name):
    notes, simulated = grow(cli, "--reuse", DATA / name)
    assert simulated == 300 and "format version 1, and the stream version is 1 there" in notes


@pytest.mark.parametrize("name, held", [
    ("format-2.h5", 36), ("format-2-shard-1.h5", 18), ("format-2-journal.bin", 36)])
def test_files_of_format_version_2_give_their_trajectories_on_request(cli, name, held):
    command = ["run", DATA / "format-2.h5", "-o", "again.h5", "--force", "--reuse", DATA / name]
    assert "nothing is reused: the stream version is 2 there" in cli(*command).stderr
    notes = cli(*command, "--ignore-fingerprint").stderr
    assert f"reusing {held} trajectories" in notes and "the stream version is 2 there" in notes
    with h5py.File(DATA / "format-2.h5") as old, h5py.File(cli.folder / "again.h5") as new:
        for series in old["series"]:
            assert (new["series"][series]["final_regret"][:, 3:]
                    == old["series"][series]["final_regret"][:, 3:]).all()


@MARKETS
def test_a_lean_result_gives_whole_rows(cli, market):
    with h5py.File(cli.run("--lean", market=market)) as file:
        assert "trajectories" not in file
    statistics = ["series", "markets"]
    for horizons, new in [([1e3, 1e5, 1e8], 5), ([1e3], 1)]:
        keys = {**GROWN, "market": market, "trajectories": 50, "horizons": horizons}
        notes, simulated = grow(cli, "--reuse", "out.h5", "--force", **keys)
        assert simulated == 50 * new and "lean" in notes
        fresh = cli.run(output="fresh.h5", **keys)
        assert contents(cli.folder / "grown.h5", statistics) == contents(fresh, statistics)
    notes, simulated = grow(cli, "--reuse", "grown.h5", **{**keys, "trajectories": 60})
    assert simulated == 3 * 60 - 50 and "only the same number of trajectories" in notes


def test_a_shard_cannot_be_lean_but_its_merge_can(cli):
    assert "merge" in cli.refusal("run", cli.study(), "-o", "a.h5", "--shard", "0/1", "--lean")
    cli("merge", cli.run("--shard", "0/1"), "-o", "lean.h5", "--lean")
    cli("merge", "out.h5", "-o", "whole.h5")
    assert contents(cli.folder / "whole.h5") == contents(cli.run())
    with h5py.File(cli.folder / "lean.h5") as file:
        assert "trajectories" not in file


def test_a_dry_run_counts_only_the_new_work(cli):
    cli.run()
    before = cli.files()
    plan = cli("run", cli.study(trajectories=55, horizons=[1e3, 1e6]), "--dry-run", "--reuse",
               "out.h5").stdout
    assert "the 120 of 220 trajectories" in plan and cli.files() == before
    assert [line.split()[5] for line in plan.splitlines() if " leap " in line] == 2 * ["5", "55"]


def test_a_result_grows_in_place(cli):
    old = cli.run().read_bytes()
    run = ["run", cli.study(trajectories=60), "-o", "out.h5"]
    assert "--reuse out.h5" in cli.refusal(*run)
    cli(*run, "--reuse", "out.h5", status=1, env=cli.faulty_disk(at=1, file=".h5.partial"))
    assert (cli.folder / "out.h5").read_bytes() == old
    assert grow(cli, "--reuse", "./out.h5", output="out.h5", trajectories=60)[1] == 0
    assert cli.files() == ["out.h5", "study.toml"]
    assert contents(cli.folder / "out.h5") == contents(cli.run(output="fresh.h5", trajectories=60))


@pytest.mark.parametrize("lean", [[], ["--lean"]], ids=["whole", "lean"])
@pytest.mark.parametrize("keys, options", [
    ({"trajectories": 49}, []), ({"horizons": [1e3, 1e4]}, []), ({"algorithm": LEARNERS[:1]}, []),
    ({"seed": 2}, []), ({}, ["--shard", "0/2"])])
def test_dropping_work_needs_force(cli, lean, keys, options):
    old = cli.run(*lean).read_bytes()
    run = ["run", cli.study(**keys), "-o", "out.h5", "--reuse", "out.h5", *options]
    assert re.search("would drop .* --force", cli.refusal(*run))
    assert (cli.folder / "out.h5").read_bytes() == old and cli.files() == ["out.h5", "study.toml"]
    cli(*run, "--force")


def test_making_a_result_lean_needs_force(cli):
    run = ["run", cli.run(), "-o", "out.h5", "--reuse", "out.h5", "--lean"]
    assert "--force" in cli.refusal(*run)
    assert "nothing is left to run" in cli(*run, "--force").stderr


def test_the_journal_of_a_changed_study_is_taken_over_without_loss(cli):
    journal = leave_journal(cli, "grown.h5")
    saved = journal.read_bytes()
    run = ["run", "study.toml", "-o", "grown.h5", "--reuse", journal.name, "--threads", 1]
    cli.study(horizons=[1e3])
    assert "--force" in cli.refusal(*run)
    cli.study(trajectories=51)
    assert f"--reuse {journal.name}" in cli.refusal(*run[:4])
    for place in [2, 9]:
        cli(*run, status=-9, env=cli.faulty_disk(at=place, kind="kill", file=".journal.partial"))
        cli(*run, status=1, env=cli.faulty_disk(at=place, file=".journal.partial"))
        assert journal.read_bytes() == saved
    assert grow(cli, "--reuse", journal.name, trajectories=51)[1] == 6
    assert cli.files() == ["grown.h5", "study.toml"]
    assert contents(cli.folder / "grown.h5") == contents(cli.run(trajectories=51))


def test_a_damaged_block_is_run_again(cli):
    expected = contents(cli.run(market=FAMILY, trajectories=150))
    with h5py.File(cli.folder / "out.h5") as file:
        place = file["trajectories/bytes"].id.get_chunk_info(0).byte_offset + 100
    damaged = bytearray((cli.folder / "out.h5").read_bytes())
    damaged[place] ^= 1
    (cli.folder / "out.h5").write_bytes(damaged)
    notes, simulated = grow(cli, "--reuse", "out.h5", market=FAMILY, trajectories=150)
    assert "is damaged" in notes and 0 < simulated < 900
    assert contents(cli.folder / "grown.h5") == expected


def test_a_bad_file_is_refused_by_name(cli):
    good = cli.run().read_bytes()
    (cli.folder / "cut.h5").write_bytes(good[:len(good) // 2])
    for name, cause in [("none.h5", "no such file"), ("study.toml", "is no result"),
                        ("cut.h5", "truncated"), (".", "no such file")]:
        message = cli.refusal("run", "study.toml", "-o", "new.h5", "--reuse", name)
        assert f" {name}: " in message and cause in message


def test_a_refusal_names_all_that_force_would_drop(cli):
    cli.run()
    refusal = cli.refusal("run", cli.study(algorithm=[{"kind": "tlvo"}], horizons=[1e3, 1e4]),
                          "-o", "out.h5", "--reuse", "out.h5", "--lean", "--trajectories", 40)
    for loss in ["150 trajectories of 'tlfo' (no algorithm", "50 trajectories of 'tlvo' (their",
                 "20 trajectories of 'tlvo' (this run has", "its trajectories, of which --lean"]:
        assert loss in refusal
