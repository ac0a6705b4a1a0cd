"""What a release stored opens in every later one. tests/data/README.md says how it was made."""
import shutil

import h5py
import pytest

from harness import DATA, origin, pooled

SHARDS = sorted(DATA.glob("format-1-shard-*.h5"))
RESUME = ["run", DATA / "format-1-journal.toml", "-o", "out.h5"]


def assert_same_means(report, expected):
    for series, kept in zip(report["series"], expected["series"], strict=True):
        assert series["mean"] == kept["mean"]


def test_a_result_of_format_version_1_opens_whole(cli):
    kept = shutil.copy(DATA / "format-1.h5", cli.folder)
    reported = cli.report(kept)["series"]
    assert [series["name"] for series in reported][:2] == ["tlvo (offers=3)", "ucb (offers=3)"]
    assert reported[0]["exponent"]["value"] is not None
    cli("plot", kept, "--format", "png")
    cli("run", kept, "-o", "again.h5")
    with h5py.File(kept) as old, h5py.File(cli.folder / "again.h5") as new:
        for series in reported:
            assert series["mean"] == old["series"][series["name"]]["mean"][:, -1].tolist()
            assert series["optimum"] == pytest.approx(
                new["series"][series["name"]].attrs["optimum"], abs=1e-12)


def test_shards_of_format_version_1_merge_with_no_flag(cli):
    cli("merge", *SHARDS, "-o", "merged.h5")
    assert_same_means(cli.report("merged.h5"), cli.report(DATA / "format-1.h5"))
    assert origin(cli.folder / "merged.h5") == origin(SHARDS[0])


@pytest.mark.parametrize("stem", ["format-2", "format-3", "format-4", "format-4-features"])
def test_the_shards_and_the_journal_of_a_later_format_give_its_result(cli, stem):
    expected = cli.report(DATA / f"{stem}.h5")
    cli("merge", *DATA.glob(f"{stem}-shard-*.h5"), "-o", "merged.h5")
    assert_same_means(cli.report("merged.h5"), expected)
    shutil.copy(DATA / f"{stem}-journal.bin", cli.folder / "out.h5.journal")
    assert "resuming with 36 " in cli("run", DATA / f"{stem}.h5", "-o", "out.h5").stderr
    assert_same_means(cli.report(), expected)


def test_a_search_with_changes_and_restarts_of_format_version_3_opens_whole(cli):
    kept = shutil.copy(DATA / "format-3-worst.h5", cli.folder)
    reported = cli.report(kept)["series"]
    assert [len(series["found"]) for series in reported] == [2, 2, 2]
    assert "{$L = T^{0.8}$}" in cli("report", kept, "--latex", "--wide").stdout
    cli("run", kept, "-o", "again.h5")
    again = cli.report("again.h5")["series"]
    assert [series["found"] for series in again] == [series["found"] for series in reported]


def test_shards_of_any_other_streams_merge_and_the_result_says_which(cli):
    copies = [shutil.copy(shard, cli.folder) for shard in SHARDS]
    for copy in copies:
        with h5py.File(copy, "r+") as file:
            file.attrs.update(stream_version=77, maths_fingerprint="0123456789abcdef")
    cli("merge", *copies, "-o", "merged.h5")
    assert origin(cli.folder / "merged.h5") == (77, "0123456789abcdef")
    assert "other random streams" in cli("run", "merged.h5", "--dry-run").stderr
    assert not pooled(cli.folder / "merged.h5")


def test_shards_pooled_by_the_flag_are_recorded(cli):
    other = shutil.copy(SHARDS[1], cli.folder)
    with h5py.File(other, "r+") as file:
        file.attrs["stream_version"] = 77
    assert "pools" in cli("merge", SHARDS[0], other, "-o", "m.h5", "--ignore-fingerprint").stderr
    assert pooled(cli.folder / "m.h5") == {origin(SHARDS[0]), origin(other)}
    assert "not bit for bit" in cli("run", "m.h5", "--dry-run").stderr


def test_a_finished_journal_of_the_first_release_needs_no_flag(cli):
    shutil.copy(DATA / "format-1-journal.bin", cli.folder / "out.h5.journal")
    assert "resuming with 120 " in cli(*RESUME).stderr
    assert_same_means(cli.report(), cli.report(DATA / "format-1-journal.h5"))
    assert origin(cli.folder / "out.h5") == origin(DATA / "format-1-journal.h5")


@pytest.mark.parametrize("place", [0, 9, 33, 44, 50, 67, 100, 115, 300])
def test_a_flipped_bit_in_its_only_identity_gives_a_refusal_and_leaves_the_file(cli, place):
    saved = bytearray((DATA / "format-1-journal.bin").read_bytes())
    saved[place] ^= 2
    (cli.folder / "out.h5.journal").write_bytes(saved)
    assert "is damaged" in cli.refusal(*RESUME, "--seed", 3)
    assert "is damaged" in cli.refusal(*RESUME)
    assert (cli.folder / "out.h5.journal").read_bytes() == saved


def test_an_unfinished_one_needs_the_flag_only_to_mix_streams(cli):
    saved = (DATA / "format-1-journal.bin").read_bytes()
    (cli.folder / "out.h5.journal").write_bytes(saved[:saved.rindex(b"CLABJRN1")])
    mixes = origin(cli.run(output="own.h5")) != origin(DATA / "format-1-journal.h5")
    if mixes:
        assert "--ignore-fingerprint" in cli.refusal(*RESUME)
    assert "resuming" in cli(*RESUME, *mixes * ["--ignore-fingerprint"]).stderr
    assert len(pooled(cli.folder / "out.h5")) == 2 * mixes
    with h5py.File(cli.folder / "out.h5") as new, h5py.File(DATA / "format-1-journal.h5") as old:
        # The longest horizon was saved first.
        for name in old["series"]:
            assert (new[f"series/{name}/final_regret"][-1, 0]
                    == old[f"series/{name}/final_regret"][-1, 0])


def test_a_journal_of_the_first_release_is_not_offered_for_reuse(cli):
    shutil.copy(DATA / "format-1-journal.bin", cli.folder / "out.h5.journal")
    said = cli.refusal(*RESUME, "--trajectories", 30)
    assert "is 20 there and 30 here" in said and "restore that study" in said
    assert "--reuse" not in said
