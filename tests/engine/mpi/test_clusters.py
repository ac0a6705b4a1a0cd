"""Shards, and real MPI ranks on this machine."""
import shutil
import signal
import subprocess

import h5py
import pytest

from harness import LEARNERS, MARKET, MPIRUN, SANITIZED, pooled, series_bytes

STUDY = {"trajectories": 101, "algorithm": [*LEARNERS, {"kind": "ucb", "max_horizon": 1e3}]}
LONG = {"engine": "step", "horizons": [3e7], "trajectories": 40 if SANITIZED else 400}


def shards(cli, count, *options, prefix="s"):
    return [cli.run("--shard", f"{i}/{count}", *options, output=f"{prefix}{i}.h5", **STUDY).name
            for i in range(count)]


def test_merging_in_any_order_gives_the_same_bits(cli):
    expected = series_bytes(cli.run(**STUDY))
    a, b, c = shards(cli, 3)
    for order in [(a, b, c), (c, a, b)]:
        cli("merge", *order, "-o", "merged.h5", "--force")
        assert series_bytes(cli.folder / "merged.h5") == expected
    assert "--force" in cli.refusal("merge", a, b, c, "-o", "merged.h5")


def test_more_shards_than_trajectories(cli):
    expected = series_bytes(cli.run("--trajectories", 2, **STUDY))
    cli("merge", *shards(cli, 3, "--trajectories", 2), "-o", "merged.h5")
    assert series_bytes(cli.folder / "merged.h5") == expected


def test_wrong_shards_are_refused_by_name(cli):
    a, b, c = shards(cli, 3)
    foreign = shards(cli, 3, "--seed", 2, prefix="f")[1]
    halves = shards(cli, 2, prefix="h")
    newer = shutil.copy(cli.folder / b, cli.folder / "newer.h5")
    with h5py.File(newer, "r+") as file:
        file.attrs["stream_version"] += 1
    for given, words in [((a, c), ["missing shard 1/3"]),
                         ((a, b, c, b), [b, "repeated"]),
                         ((a, foreign, c), [foreign, "seed"]),
                         ((a, halves[1], c), [halves[1], "1/2"]),
                         ((a, newer, c), ["newer.h5", "stream version"]),
                         ((a, b, cli.run(**STUDY)), ["out.h5", "not a shard"])]:
        message = cli.refusal("merge", *given, "-o", "merged.h5")
        assert all(word in message for word in words), message
    assert not any(name.startswith("merged") for name in cli.files())
    assert "merge" in cli.refusal("report", a)


def test_a_pooled_shard_passes_that_on(cli, other_maths):
    keys = {"engine": "step", "horizons": [1e4], "trajectories": 20}
    shard = ["run", cli.study(**keys), "-o", "s1.h5", "--shard", "1/2"]
    cli(*shard, status=-signal.SIGKILL,
        env={**other_maths, **cli.faulty_disk(file=".journal", at=9, kind="kill")})
    cli(*shard, "--ignore-fingerprint")
    cli("merge", cli.run("--shard", "0/2", output="s0.h5", **keys), "s1.h5", "-o", "out.h5")
    assert len(pooled(cli.folder / "out.h5")) == 2


def test_a_lone_process_in_a_job_step_needs_no_mpi(cli):
    step = {"SLURM_STEP_NUM_TASKS": "4", "SLURM_STEP_TASKS_PER_NODE": "4",
            "ASAN_OPTIONS": "detect_leaks=0"}
    run = ["run", cli.study(), "-o", "x.h5", "--force"]
    assert "--no-mpi" in cli.refusal(*run, env=step)
    step.update(SLURM_STEP_ID="0", SLURM_PROCID="0")
    assert "--no-mpi" in cli.refusal(*run, env={**step, "SLURM_PTY_PORT": "1"})
    assert cli(*run, "--no-mpi", env=step).stderr == cli(*run).stderr  # so with all its threads


@pytest.mark.parametrize("ranks", [1, 2, 3])
def test_ranks_give_the_same_bits_and_one_report(cli, mpirun, ranks):
    (cli.folder / "f.csv").write_text("x\n1\n2\n2\n4\n")
    types = {"kind": "samples", "file": "f.csv", "column": "x", "bins": 3}
    expected = series_bytes(cli.run(**STUDY, market={**MARKET, "types": types}))
    done = mpirun(ranks, "run", "study.toml", "-o", "ranks.h5", "--threads", 2)
    assert series_bytes(cli.folder / "ranks.h5") == expected
    assert done.stdout == cli("report", "out.h5").stdout
    with h5py.File(cli.folder / "ranks.h5") as file:
        assert file["provenance"].attrs["ranks"] == str(ranks)


def test_ranks_resume_what_a_lone_process_began(cli, mpirun):
    expected = series_bytes(cli.run(**LONG))
    run = ["run", "study.toml", "-o", "ranks.h5"]
    cli(*run, "--time-limit", "0.2", "--threads", 1, status=75)
    mpirun(2, *run)
    assert series_bytes(cli.folder / "ranks.h5") == expected


def test_every_rank_does_work(cli, mpirun):
    mpirun(3, "run", cli.study(**LONG), "-o", "x.h5", "--threads", 1)
    with h5py.File(cli.folder / "x.h5") as file:
        shares = list(map(int, file["provenance"].attrs["trajectories_by_rank"].split()))
    assert len(shares) == 3 and min(shares) > 0 and sum(shares) == 2 * LONG["trajectories"]


@pytest.mark.parametrize("victim", [0, 1])
def test_a_rank_that_dies_ends_the_job_and_loses_nothing(cli, mpirun, victim):
    expected = series_bytes(cli.run(**LONG))
    run = ["run", "study.toml", "-o", "x.h5", "--threads", 1]
    # The shell becomes the rank, and leaves behind a killer that waits for some saved work.
    mortal = ["sh", "-c", f"""
        if [ "$OMPI_COMM_WORLD_RANK" = {victim} ]; then
          (until [ -n "$(find . -name x.h5.journal -size +12k)" ]; do sleep 0.01; done
           kill -9 $$) &
        fi
        exec "$0" "$@" """]
    cli(*run, launcher=[*MPIRUN, "-n", "2", *mortal], status=128 + signal.SIGKILL)
    assert "x.h5" not in cli.files()
    assert "resuming" in mpirun(2, *run).stderr
    assert series_bytes(cli.folder / "x.h5") == expected


@pytest.mark.parametrize("masks, threads", [(["0-7", "0-7"], 4), (["0-7", "8-15"], 8)])
def test_ranks_share_out_the_cores_that_they_may_use(cli, mpirun, masks, threads):
    def rank(mask):
        faults = [f"{name}={value}" for name, value in cli.faulty_disk(cores=mask).items()]
        return ["env", *faults, cli.binary, "run", cli.study(), "-o", "x.h5"]

    alone = cli("info", env=cli.faulty_disk(cores="0-7")).stdout.split()
    if alone[alone.index("threads") + 1] != "8":
        pytest.skip("a container's quota decides")
    done = subprocess.run([*MPIRUN, "-n", "1", *rank(masks[0]), ":", "-n", "1", *rank(masks[1])],
                          cwd=cli.folder, capture_output=True, text=True, check=True)
    assert f"2 ranks of {threads} threads" in done.stderr


def test_a_time_limit_stops_every_rank(cli, mpirun):
    study = cli.study(engine="step", horizons=[1e15])
    done = mpirun(3, "run", study, "-o", "x.h5", "--time-limit", 1, status=75)
    assert "time limit" in done.stderr


def test_a_mistake_is_reported_once(cli, mpirun):
    done = mpirun(3, "run", cli.study(sed=1), "-o", "x.h5", status=2)
    assert done.stderr.count("did you mean 'seed'") == 1


def test_a_rank_with_other_maths_is_refused_or_recorded(cli, mpirun, other_maths):
    other = [":", "-n", 1, "env", f"GLIBC_TUNABLES={other_maths['GLIBC_TUNABLES']}", cli.binary]
    run = ["run", cli.study(), "-o", "x.h5"]
    done = mpirun(1, *run, *other, *run, status=2)
    assert "rank 1" in done.stderr and "fingerprint" in done.stderr
    mpirun(1, *run, "--ignore-fingerprint", *other, *run)
    assert len(pooled(cli.folder / "x.h5")) == 2
