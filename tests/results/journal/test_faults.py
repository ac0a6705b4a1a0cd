"""Failing disks, missing locks and closed pipes lose no work, and spoil no result."""
import itertools
import os
import signal
import time

import pytest

from harness import series_bytes, wait_for

# A task's first block has one trajectory, so two make the same calls whatever the clock says.
SMALL = {"trajectories": 2, "checkpoints": 2, "horizons": [1e3], "algorithm": [{"kind": "tlfo"}]}
ENDLESS = {"engine": "step", "horizons": [1e15]}
RUN = ["run", "study.toml", "-o", "out.h5", "--force", "--threads", 1]


def strike_each_call(cli, command, kind, **faults):
    """Yields each failed run, and the call that was struck, until a run has no call left."""
    for place in itertools.count(1):
        disk = cli.faulty_disk(at=place, kind=kind, **faults)
        process = cli.start(*command, "--quiet", env=disk)
        fault, *message = process.communicate()[1].splitlines() or [None]
        if fault is None:
            assert process.returncode == 0
            return
        yield process.returncode, message, *fault.split(maxsplit=2)[1:]


@pytest.mark.parametrize("kind", ["once", "full"])
@pytest.mark.parametrize("command", [
    RUN, [*RUN, "--shard", "0/2"], ["merge", "0.h5", "1.h5", "-o", "out.h5", "--force"],
], ids=["run", "shard", "merge"])
def test_each_call_fails_in_turn(cli, command, kind):
    result, journal = cli.folder / "out.h5", cli.folder / "out.h5.journal"
    for index in range(2):
        cli.run("--shard", f"{index}/2", output=f"{index}.h5", **SMALL)
    old = cli.run("--seed", 2, **SMALL).read_bytes()
    before = cli.files()
    struck = set()
    for status, message, call, path in strike_each_call(cli, command, kind):
        struck.add(call)
        assert status == 1 and len(message) == 1, (call, path, message)
        if kind == "full" and call == "sync" and os.path.isdir(path):
            # The rename back fails too, which leaves the new result.
            assert result.read_bytes() != old
            result.write_bytes(old)
        assert result.read_bytes() == old
        if command[0] == "run" and not path.endswith(".journal"):
            journal.unlink()  # which must be there
        journal.unlink(missing_ok=True)
        assert cli.files() == before
    assert struck >= {"write", "sync", "rename", "close"}
    assert result.read_bytes() != old and cli.files() == before


@pytest.mark.parametrize("kind", ["once", "full"])
def test_fits_and_ranks_are_not_made_from_what_failed_to_be_written(cli, kind):
    family = {"offers": 3, "buyer": {"kind": "data-plan", "a": {"between": [2, 3]}, "b": 1},
              "types": {"kind": "uniform"}}
    old = cli.run(**SMALL | {"market": family, "horizons": [1e2, 1e3, 1e4], "algorithm": [
        {"kind": "tlfo"}, {"kind": "tlvo", "max_horizon": 1e3},
        {"kind": "clairvoyant"}], "sweep": {"market.offers": [*range(3, 6)]}}).read_bytes()
    struck = 0
    for status, message, call, path in strike_each_call(cli, RUN, kind, file="out.h5.partial"):
        struck += 1
        assert status == 1 and "cannot" in message[0], (call, path, message)
        assert (cli.folder / "out.h5").read_bytes() == old
    assert struck > 50


def test_a_kill_inside_each_call_in_turn(cli):
    expected = series_bytes(cli.run(**SMALL))
    result = cli.run("--seed", 2, **SMALL)
    old = result.read_bytes()
    notes = ""
    for status, _, call, path in strike_each_call(cli, RUN, "kill"):
        assert status == -signal.SIGKILL
        assert result.read_bytes() == old or series_bytes(result) == expected
        notes += (resumed := cli(*RUN).stderr)
        assert path.endswith(".journal") or "resuming with 2 " in resumed
        assert series_bytes(result) == expected
        assert cli.files() == ["out.h5", "study.toml"]
        result.write_bytes(old)
    assert "cut off" in notes


@pytest.fixture
def start(cli):
    """Starts runs that do not outlive the test."""
    started = []

    def start_run(*arguments, **faults):
        started.append(cli.start(*RUN, *arguments, env=cli.faulty_disk(**faults)))
        return started[-1]
    yield start_run
    for process in started:
        process.kill()
        process.communicate()


def has_paused(process):
    return os.WIFSTOPPED(os.waitpid(process.pid, os.WUNTRACED)[1])


@pytest.mark.parametrize("locks", ["", "none", "local"])
def test_a_second_run_is_refused_only_while_the_first_lives(cli, start, locks):
    expected = series_bytes(cli.run(**SMALL))
    first = start(locks=locks, file=".partial", at=1, kind="stop")
    assert has_paused(first)
    assert "another run" in cli.refusal(*RUN, env=cli.faulty_disk(locks=locks))
    first.kill()
    os.waitid(os.P_PID, first.pid, os.WEXITED | os.WNOWAIT)  # dead, but not yet buried
    assert "resuming with 2 " in cli(*RUN, env=cli.faulty_disk(locks=locks)).stderr
    assert series_bytes(cli.folder / "out.h5") == expected
    assert cli.files() == ["out.h5", "study.toml"]


@pytest.mark.parametrize("hosts", ["aaaa", "abcd"])
def test_of_runs_that_start_together_one_goes_on(cli, start, hosts):
    cli.study(**ENDLESS)
    runs = [start(locks="none", host=host) for host in hosts]
    wait_for(lambda: sum(run.poll() is None for run in runs) <= 1)
    winner, = [run for run in runs if run.poll() is None]
    assert "series" in winner.stderr.readline()
    assert [run.returncode for run in runs].count(2) == 3


def test_a_silent_run_on_another_machine_is_replaced_and_then_gives_way(cli, start):
    expected = series_bytes(cli.run(**SMALL))
    first = start(locks="none", host="a", file=".partial", at=1, kind="stop")
    assert has_paused(first)
    claim, = cli.folder.glob("out.h5.lock-*")
    os.utime(claim, (0, 0))
    assert "resuming" in cli(*RUN, env=cli.faulty_disk(locks="none", host="b")).stderr
    first.send_signal(signal.SIGCONT)
    assert first.wait() == 1
    assert series_bytes(cli.folder / "out.h5") == expected


def test_a_signal_is_heard_after_the_time_limit(cli, start):
    cli.study(**SMALL)
    run = start("--time-limit", "1", file=".journal", at=3, kind="hang")
    assert any(line.startswith("FAULT") for line in run.stderr)
    time.sleep(1.2)
    run.terminate()
    assert run.wait(timeout=60) == 128 + signal.SIGTERM


@pytest.mark.parametrize("closed", [[2], [1], [0, 1, 2]], ids=str)
def test_closed_standard_streams(cli, closed):
    expected = series_bytes(cli.run(**SMALL))
    options = {"preexec_fn": lambda: list(map(os.close, closed))}
    cli(*RUN, status=1, env=cli.faulty_disk(file=".partial", at=1), **options)
    notes = cli(*RUN).stderr
    assert "resuming with 2 " in notes and "damaged" not in notes
    cli(*RUN, **options)
    assert series_bytes(cli.folder / "out.h5") == expected


def test_a_closed_pipe_stops_neither_a_run_nor_a_merge(cli):
    expected = series_bytes(cli.run(output="whole.h5", **SMALL))
    reader, writer = os.pipe()
    os.close(reader)
    for command in [[*RUN, "--shard", "0/1"], ["merge", "out.h5", "-o", "merged.h5"], RUN]:
        cli(*command, stdout=writer, stderr=writer)
    os.close(writer)
    assert series_bytes(cli.folder / "out.h5") == series_bytes(cli.folder / "merged.h5") == expected


def test_a_report_that_cannot_be_written_is_a_failure(cli):
    cli.study(**SMALL)
    with open("/dev/full", "w") as full:
        for command in [RUN, ["report", "out.h5"]]:
            assert "standard output" in cli(*command, stdout=full, status=1).stderr
