"""The example scripts, with the real program under stand-ins for Slurm's commands."""
import os
import re
import subprocess
import time

import pytest

from harness import ROOT, SANITIZED, series_bytes

SCRIPTS = ROOT / "examples/slurm"
LONG = {"engine": "step", "horizons": [1e7], "trajectories": 150 if SANITIZED else 1500}
# The short horizon is soon done, and no trajectory of the other ever ends.
STUCK = {"engine": "step", "horizons": [100, 1e15], "trajectories": 1,
         "algorithm": [{"kind": "tlfo", "grid": 4}]}
STAND_INS = {
    "scontrol": 'echo "$*" >requeued',
    "mpirun": 'shift 2; exec "$@"',
    # Runs the array to its end, and then the job that depends on it if Slurm would.
    "sbatch": """
        case $1 in
        --parsable)
          for task in 0 1; do
            while
              SLURM_ARRAY_TASK_ID=$task bash "$SCRIPTS/$2" "$3" >&2
              status=$?
              [ -e requeued ]
            do cat requeued >>log; rm requeued; done
            [ $status = 0 ] || touch failed
          done
          echo 7;;
        --dependency=afterany:7) sh -c "$3";;
        --dependency=afterok:7) [ -e failed ] || sh -c "$3";;
        esac""",
}


@pytest.fixture
def slurm(cli):
    tools = cli.folder / "bin"
    tools.mkdir()
    for name, text in STAND_INS.items():
        (tools / name).write_text(f"#!/bin/sh\n{text}\n")
        (tools / name).chmod(0o755)
    env = {**os.environ, "PATH": f"{tools}:{cli.binary.parent}:{os.environ['PATH']}",
           "SCRIPTS": SCRIPTS, "TIME_LIMIT": "2" if SANITIZED else "0.4",
           "SLURM_JOB_ID": "7", "SLURM_ARRAY_JOB_ID": "7",
           "SLURM_ARRAY_TASK_COUNT": "2", "SLURM_CPUS_PER_TASK": "2"}
    return lambda *words, **more: subprocess.run(
        ["bash", *words], cwd=cli.folder, env={**env, **more}, capture_output=True, text=True,
        timeout=600)


def rounds_of_the_mpi_script(cli, slurm, **env):
    """The first round is short, and all later ones have `env`."""
    requeued = cli.folder / "requeued"
    rounds = []
    while len(rounds) < 5:
        rounds.append(slurm(SCRIPTS / "mpi.sbatch", "study.toml", "x.h5", **env if rounds else {}))
        if not requeued.exists():
            return rounds
        assert requeued.read_text() == "requeue 7\n"
        requeued.unlink()
    pytest.fail("it requeues for ever")


def submit_the_array(slurm, **environment):
    """As the script's own comment says to."""
    commands = re.findall(r"^#   (.*)", (SCRIPTS / "array.sbatch").read_text(), re.MULTILINE)
    return slurm("-c", "\n".join(commands), **environment)


def test_the_mpi_script_requeues_until_it_is_done(cli, slurm):
    expected = series_bytes(cli.run(**LONG))
    rounds = rounds_of_the_mpi_script(cli, slurm, TIME_LIMIT="1-00:00:00")
    assert len(rounds) == 2 and rounds[-1].returncode == 0
    assert series_bytes(cli.folder / "x.h5") == expected


@pytest.mark.parametrize("horizons, count", [([1e15], 1), ([100, 1e15], 2)])
def test_it_stops_after_a_round_with_no_progress(cli, slurm, horizons, count):
    cli.study(**{**STUCK, "horizons": horizons})
    rounds = rounds_of_the_mpi_script(cli, slurm)
    assert len(rounds) == count and rounds[-1].returncode == 1
    assert "none finished in this run" in rounds[-1].stderr


def test_it_does_not_requeue_a_mistake(cli, slurm):
    cli.study(sed=1)
    assert [done.returncode for done in rounds_of_the_mpi_script(cli, slurm)] == [2]


def test_the_array_is_merged_though_its_tasks_ran_out_of_time(cli, slurm):
    started = time.monotonic()
    expected = series_bytes(cli.run("--threads", 2, output="whole.h5", **LONG))
    # Each task has half of the work, so this is too short for it on any machine.
    limit = (time.monotonic() - started) / 6
    assert submit_the_array(slurm, TIME_LIMIT=f"{limit:.3f}").returncode == 0
    assert set((cli.folder / "log").read_text().splitlines()) == {"requeue 7_0", "requeue 7_1"}
    assert series_bytes(cli.folder / "out.h5") == expected


def test_the_merge_names_a_task_that_gave_up(cli, slurm):
    cli.study(**STUCK)
    assert "missing shard 1/2" in submit_the_array(slurm).stderr
