"""Signals, threads, forks and exit: a run must be a good guest in its interpreter."""
import signal
import threading
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest

import contractlab
from contractlab import Batch
from harness import MPIRUN, series_bytes, study_text, wait_for
from sellers import PRICES, finish, run, start_script, study, wanderer

# None of these would end by itself. Each makes the file "begun".
ENDLESS = """
    import warnings
    warnings.filterwarnings("ignore", "this run would take")

    def begin():
        open("begun", "w").close()

    def spinning(shop, random):
        begin()
        while True:
            pass
        yield

    def sleeping(shop, random):
        begin()
        yield time.sleep(1e6)

    def crawling(shop, random):
        begin()
        while True:
            yield Batch([0.5], 1)

    def stepping(shop, random):
        begin()
        yield Batch([0.5], shop.horizon)

    def endless(name):
        keys = {"horizons": [1e15], "engine": "step" if name in ("stepping", "tlvo") else "auto"}
        if name != "tlvo":
            return run(globals()[name], keys=keys, threads=3)
        threading.Timer(0.3, begin).start()
        contractlab.run(study({"kind": name, "grid": 8}, **keys), progress=False)
"""
WAYS = ["spinning", "sleeping", "crawling", "stepping", "tlvo"]


@pytest.mark.parametrize("way", WAYS)
def test_ctrl_c_stops_a_run_and_leaves_python_usable(tmp_path, way):
    process = start_script(tmp_path, ENDLESS + """
    try:
        endless(sys.argv[1])
    except KeyboardInterrupt:
        print("interrupted", len(run(two_stage)))
    """, way)
    wait_for((tmp_path / "begun").exists)
    process.send_signal(signal.SIGINT)
    assert finish(process) == ("interrupted 1\n", "")


def test_only_pythons_own_threads_can_take_a_signal(tmp_path):
    process = start_script(tmp_path, """
    def blocks_ctrl_c(thread):
        with open(f"/proc/self/task/{thread}/status") as status:
            mask, = [line.split()[1] for line in status if line.startswith("SigBlk")]
        return bool(int(mask, 16) >> (signal.SIGINT - 1) & 1)

    def policy(shop, random):
        print({blocks_ctrl_c(each) for each in set(os.listdir("/proc/self/task")) - before},
              blocks_ctrl_c(os.getpid()))
        yield Batch([0.5], shop.horizon)

    before = set(os.listdir("/proc/self/task"))
    run(policy, keys={"horizons": [1000], "trajectories": 1}, threads=3)
    """)
    assert finish(process) == (2 * "{True} False\n", "")  # the one trajectory is played again


@pytest.mark.parametrize("way", WAYS)
def test_python_exits_while_a_daemon_thread_runs(tmp_path, way):
    process = start_script(tmp_path, ENDLESS + """
    import tempfile
    tempfile.tempdir = "."
    threading.Thread(target=endless, args=sys.argv[1:], daemon=True).start()
    while not os.path.exists("begun"):
        time.sleep(0.01)
    print("leaving")
    sys.exit(7)
    """, way)
    assert finish(process, status=7) == ("leaving\n", "")
    assert sorted(path.name for path in tmp_path.iterdir()) == ["begun", "script.py"]


def test_ctrl_c_does_not_wait_for_work_that_cannot_stop(tmp_path):
    process = start_script(tmp_path, """
    os.mkfifo("study.toml")  # which is read for as long as its writer stays

    def interrupt():
        global writer
        writer = open("study.toml", "w")
        os.kill(os.getpid(), signal.SIGINT)

    threading.Thread(target=interrupt).start()
    try:
        contractlab.solve("study.toml")
    except KeyboardInterrupt:
        print("interrupted")
    """)
    assert finish(process) == ("interrupted\n", "")


def test_the_same_call_resumes_to_the_same_bits(tmp_path):
    started = []

    def policy(shop, random):
        started.append(shop.horizon)
        if len(started) == 25:
            signal.raise_signal(signal.SIGINT)
        yield from wanderer(shop, random)

    with pytest.raises(KeyboardInterrupt):
        run(policy, tmp_path / "out.h5", threads=2)
    assert len(started) == 25 and not (tmp_path / "out.h5").exists()
    run(policy, tmp_path / "out.h5", threads=2)
    # The one that was cut short, three to check the journal, and each run's repeats.
    assert len(started) == 40 + 1 + 3 + (1 + 5)
    run(wanderer, tmp_path / "whole.h5")
    assert series_bytes(tmp_path / "out.h5") == series_bytes(tmp_path / "whole.h5")


def test_policies_play_on_the_callers_thread_and_callers_take_turns():
    def call(seed):
        threads = set()

        def policy(shop, random):
            threads.add(threading.get_ident())
            yield from wanderer(shop, random)

        regret = run(policy, seed=seed, threads=4)["mine"].final_regret
        assert threads == {threading.get_ident()}
        return regret

    with ThreadPoolExecutor(3) as pool:
        assert np.array_equal(list(pool.map(call, range(6))), list(map(call, range(6))))


def test_other_threads_go_on_while_built_in_algorithms_run(tmp_path):
    process = start_script(tmp_path, """
    def interrupt():
        while not os.path.exists("out.h5.journal") or len(os.listdir("/proc/self/task")) < 8:
            time.sleep(0.01)
        os.kill(os.getpid(), signal.SIGINT)

    threading.Thread(target=interrupt).start()
    contractlab.run(study({"kind": "tlvo", "grid": 8}, engine="step"), "out.h5", threads=8)
    """)
    assert "KeyboardInterrupt" in finish(process, status=-signal.SIGINT)[1]


def test_a_policy_may_run_and_solve():
    def policy(shop, random):
        inner = run(wanderer, trajectories=2, threads=2)["mine"]
        yield Batch(inner.learned_menu[-1], 1)
        yield Batch(contractlab.solve({"market": PRICES})["bundle"], shop.horizon)

    assert (run(policy, trajectories=2, threads=3)["mine"].final_regret < 1).all()


def test_a_forked_child_runs_after_its_parent_and_during_it(tmp_path):
    process = start_script(tmp_path, """
    import multiprocessing

    def regret(seed):
        return run(wanderer, seed=seed, threads=3)["mine"].mean[-1, -1]

    def in_children():
        with multiprocessing.get_context("fork").Pool(2) as pool:
            print(pool.map(regret, range(3)))

    def forking(shop, random):
        in_children()
        yield Batch([0.5], 1)

    print([regret(seed) for seed in range(3)])
    in_children()
    run(forking, keys={"horizons": [10]}, trajectories=1)
    """)
    first, *others = finish(process)[0].splitlines()
    assert others == 3 * [first]  # the one trajectory is played again


MAIN = """
    def failing(shop, random):
        yield Batch([{}["price"]], 1)

    def spinning(shop, random):
        open("begun", "w").close()
        while True:
            pass
        yield

    contractlab.main({"mine": wanderer, "failing": failing, "spinning": spinning})
"""


@pytest.fixture
def command(tmp_path):
    def start(*arguments, kind="mine", **options):
        (tmp_path / "study.toml").write_text(study_text(**study({"kind": kind})))
        return start_script(tmp_path, MAIN, *arguments, **options)

    return start


def test_shards_and_ranks_give_the_same_bits(command, cli, tmp_path):
    run(wanderer, tmp_path / "whole.h5")
    expected = series_bytes(tmp_path / "whole.h5")
    finish(command("run", "study.toml", "-o", "0.h5", "--shard", "0/3"))
    assert run(wanderer, tmp_path / "1.h5", shard="1/3") is None
    run(wanderer, tmp_path / "2.h5", shard=(2, 3))
    finish(command("merge", "0.h5", "1.h5", "2.h5", "-o", "merged.h5"))
    assert series_bytes(tmp_path / "merged.h5") == expected
    if "not in this build" not in cli("info").stdout:
        finish(command("run", "study.toml", "-o", "ranks.h5", launcher=[*MPIRUN, "-n", "3"]))
        assert series_bytes(tmp_path / "ranks.h5") == expected


def test_main_has_every_command(command, tmp_path):
    assert "Searches at random." in finish(command("info"))[0]
    assert "mine" in finish(command("run", "study.toml", "--dry-run"))[0]
    traced, _ = finish(command("trace", "study.toml", "--algorithm", "mine", "--horizon", 30))
    assert traced.splitlines()[-1].startswith("30,")
    run(wanderer, tmp_path / "out.h5")
    figures, _ = finish(command("plot", "out.h5", "--format", "pdf"))
    assert (tmp_path / Path(figures.splitlines()[0])).stat().st_size > 0
    assert "did you mean" in finish(command("run", "study.toml", "-o", "x.h5", kind="mien"), 2)[1]


def test_main_shows_a_policys_traceback_and_its_place(command):
    _, err = finish(command("run", "study.toml", "-o", "out.h5", kind="failing"), status=1)
    assert "in failing" in err and "KeyError: 'price'" in err and "series 'failing'" in err


def test_ctrl_c_ends_main_even_in_a_policys_loop(command, tmp_path):
    process = command("run", "study.toml", "-o", "out.h5", kind="spinning")
    wait_for((tmp_path / "begun").exists)
    process.send_signal(signal.SIGINT)
    assert "to resume" in finish(process, status=130)[1]


def test_main_gives_the_signals_back(tmp_path):
    process = start_script(tmp_path, """
    open("study.toml", "w").write(sys.argv[1])
    try:
        contractlab.main(argv=["run", "study.toml", "-o", "out.h5", "-q"])
    except SystemExit as exit:
        try:
            signal.raise_signal(signal.SIGINT)
        except KeyboardInterrupt:
            print("status", exit.code)
    """, study_text())
    assert finish(process)[0].endswith("status 0\n")
