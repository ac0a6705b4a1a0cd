"""No run is lost, and none is mistaken for another."""
import random
import resource
import signal

import h5py
import pytest

from harness import MARKET, SANITIZED, Program, origin, pooled, series_bytes, wait_for

# A few hundred blocks, so that there is always work left to interrupt.
LONG = {"engine": "step", "horizons": [4e6, 8e6], "trajectories": 60 if SANITIZED else 600}
RUN = ["run", "study.toml", "-o", "out.h5"]


@pytest.fixture(scope="module")
def straight(binary, tmp_path_factory):
    return series_bytes(Program(binary, tmp_path_factory.mktemp("straight")).run(**LONG))


def journal(cli):
    return cli.folder / "out.h5.journal"


def journal_size(cli):
    try:
        return journal(cli).stat().st_size
    except FileNotFoundError:
        return 0


def stop_after(cli, growth, *options, how=signal.SIGKILL, env=None):
    """Signals a run once its journal has grown by this many bytes."""
    wanted = journal_size(cli) + growth
    process = cli.start(*RUN, *options, env=env)
    wait_for(lambda: journal_size(cli) >= wanted or process.poll() is not None)
    process.send_signal(how)
    process.message = process.communicate()[1]
    return process


def finish(cli, straight):
    done = cli(*RUN)
    assert series_bytes(cli.folder / "out.h5") == straight
    assert cli.files() == ["out.h5", "study.toml"]
    return done.stderr


def test_kills_at_random_moments(cli, straight):
    cli.study(**LONG)
    moments = random.Random(1)
    for _ in range(6):
        assert stop_after(cli, moments.randrange(15000)).returncode == -signal.SIGKILL
        assert not (cli.folder / "out.h5").exists()
    assert "resuming" in finish(cli, straight)


@pytest.mark.parametrize("damage", [
    "cut", "flipped", "first sector zeroed", "cut in its identity", "garbage after"])
def test_a_damaged_journal(cli, straight, damage):
    cli.study(**LONG)
    stop_after(cli, 40000)
    saved = bytearray(journal(cli).read_bytes())
    if damage == "flipped":
        saved[len(saved) // 3] ^= 1
    journal(cli).write_bytes({"cut": saved[:-777], "flipped": saved,
                              "first sector zeroed": bytes(4096) + saved[4096:],
                              "cut in its identity": saved[:60],
                              "garbage after": saved + b"CLABJRN1" + b"\xff" * 99}[damage])
    notes = finish(cli, straight)
    assert "damaged" in notes
    assert ("resuming" in notes) == (damage != "cut in its identity")


@pytest.mark.parametrize("how", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_stops_and_says_how_to_go_on(cli, straight, how):
    cli.study(**LONG)
    stopped = stop_after(cli, 10000, how=how)
    assert stopped.returncode == 128 + how
    assert "same command" in stopped.message
    finish(cli, straight)


@pytest.mark.parametrize("engine", ["step", "leap"])
def test_a_stop_reaches_inside_an_endless_trajectory(cli, engine):
    # With a falling boundary, the leap goes through all of its billions of phases.
    buyer = {"kind": "formula", "boundary": "x+0.75*(y-x)*(1-y+x)^4", "holder_constant": 2,
             "holder_exponent": 1}
    cli.study(horizons=[1e15], market={**MARKET, "buyer": buyer}, engine=engine,
              algorithm=[{"kind": "tlvo", "estimator": "interpolated"}])
    stopped = stop_after(cli, 1, how=signal.SIGTERM)
    assert stopped.returncode == 128 + signal.SIGTERM
    message = cli(*RUN, "--time-limit", "0.3s", status=75).stderr
    assert "time limit" in message and "no progress" in message


def file_limit(size):
    return lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (size, size))


def test_a_full_disk_under_the_journal(cli, straight):
    cli.study(**LONG)
    assert "same command" in cli(*RUN, status=1, preexec_fn=file_limit(30000)).stderr
    assert "resuming" in finish(cli, straight)


def test_a_full_disk_under_the_result_spares_the_old_one(cli):
    keys = {"trajectories": 3, "checkpoints": 2}  # the journal is then much the smaller file
    old = cli.run(seed=2, **keys).read_bytes()
    cli.study(**keys)
    done = cli(*RUN, "--force", "--quiet", status=1, preexec_fn=file_limit(len(old) // 2))
    assert len(done.stderr.splitlines()) == 1
    assert (cli.folder / "out.h5").read_bytes() == old
    assert "resuming with 18 " in cli(*RUN, "--force").stderr


@pytest.mark.parametrize("change, named", [
    ({"seed": 2}, "the seed is 1 there and 2 here"),
    ({"trajectories": 7}, "trajectories"),
    ({"horizons": [2e5]}, "horizons"),
    ({"market": {**MARKET, "offers": 4}}, "market"),
    ({"algorithm": [{"kind": "tlvo", "grid": 5}, {"kind": "tlfo"}]}, "algorithm of series 'tlvo'"),
])
def test_another_studys_journal_is_refused_and_kept(cli, change, named):
    cli.study(**LONG)
    stop_after(cli, 5000)
    saved = journal(cli).read_bytes()
    cli.study(**{**LONG, **change})
    assert named in cli.refusal(*RUN, "--force")
    assert journal(cli).read_bytes() == saved


def test_changed_data_is_refused(cli):
    (cli.folder / "f.csv").write_text("x\n1\n2\n4\n")
    types = {"kind": "samples", "file": "f.csv", "column": "x", "bins": 4}
    cli.study(**LONG, market={**MARKET, "types": types})
    stop_after(cli, 5000)
    (cli.folder / "f.csv").write_text("x\n1\n3\n4\n")
    assert "data file 1 ('f.csv')" in cli.refusal(*RUN)


def test_other_maths_is_pooled_only_if_the_user_says_so_and_is_remembered(cli, other_maths):
    cli.study(**LONG)
    stop_after(cli, 5000)
    assert "fingerprint" in cli.refusal(*RUN, env=other_maths)
    stop_after(cli, 15000, "--ignore-fingerprint", env=other_maths)
    assert "pools" in cli(*RUN).stderr
    cli("run", cli.study(), "-o", "other.h5", env=other_maths)
    assert pooled(cli.folder / "out.h5") == {origin(cli.folder / name)
                                             for name in ["out.h5", "other.h5"]}


def test_the_flag_alone_pools_nothing(cli, straight):
    cli.study(**LONG)
    stop_after(cli, 5000)
    assert "pools" not in cli(*RUN, "--ignore-fingerprint").stderr
    assert not pooled(cli.folder / "out.h5")


def test_a_result_is_replaced_only_by_force_and_not_under_its_reader(cli):
    result = cli.run()
    assert "--force" in cli.refusal(*RUN)
    assert cli.files() == ["out.h5", "study.toml"]
    with h5py.File(result) as notebook:
        cli(*RUN, "--force", "--seed", 2)
        assert notebook.attrs["seed"] == 1 and notebook["series/tlvo/mean"][0, -1] > 0
    assert cli.report()["seed"] == 2


def test_a_strangers_file_is_not_taken_for_a_journal(cli):
    cli.study()
    journal(cli).write_text("Dear diary")
    assert "not a contractlab journal" in cli.refusal(*RUN)
    assert journal(cli).read_text() == "Dear diary"
