"""Studies on other processes, and on executors."""
import concurrent.futures
import itertools
import linecache
import multiprocessing
import os
import signal
import sys
import threading
import traceback

import distributed
import numpy as np
import pytest

import contractlab
from contractlab import Batch, InputError
from harness import MARKET, series_bytes
from sellers import finish, run, start_script, study, ucb, wanderer

FAMILY = {**MARKET, "types": {"kind": "beta", "alpha": {"between": [1.5, 4]}, "beta": 5}}
POLICIES = {"mine": wanderer, "loop": ucb}
MIXED = study({"kind": "mine"}, {"kind": "loop", "max_horizon": 1e3}, {"kind": "tlfo"},
              trajectories=12, horizons=[100, 1e3, 1e9], market=FAMILY, repeats=2)


def bits_of(folder, given=MIXED, policies=POLICIES, **options):
    contractlab.run(given, folder / "out.h5", policies=policies, force=True, **options)
    return series_bytes(folder / "out.h5")


def process_pool(**options):
    spawning = multiprocessing.get_context("spawn")
    return concurrent.futures.ProcessPoolExecutor(2, spawning, **options)


def dying_once(marker):
    def policy(shop, random):
        sys.trajectories_begun = getattr(sys, "trajectories_begun", 0) + (os.getpid() != parent)
        if sys.trajectories_begun > 12 and not marker.exists():  # so some work has come back
            marker.touch()
            os.kill(os.getpid(), signal.SIGKILL)
        yield from wanderer(shop, random)

    parent = os.getpid()
    return policy


def test_processes_and_threads_give_the_same_bits(tmp_path):
    alone = bits_of(tmp_path)
    assert bits_of(tmp_path, processes=2) == alone
    with concurrent.futures.ThreadPoolExecutor(3) as threads:
        assert bits_of(tmp_path, executor=threads) == alone


def test_a_worker_that_dies_costs_nothing(tmp_path):
    policies = {**POLICIES, "mine": dying_once(tmp_path / "died")}
    assert bits_of(tmp_path, policies=policies, processes=2) == bits_of(tmp_path, policies=policies)
    assert (tmp_path / "died").exists()


def test_a_pool_that_breaks_keeps_what_is_finished(tmp_path):
    policies = {**POLICIES, "mine": dying_once(tmp_path / "died")}
    with process_pool() as pool, pytest.raises(RuntimeError, match="takes no more work.*is kept"):
        bits_of(tmp_path, policies=policies, executor=pool)
    with process_pool() as pool:
        resumed = contractlab.run(MIXED, tmp_path / "resumed.h5", policies=policies, executor=pool,
                                  reuse=tmp_path / "out.h5")
    assert len(resumed) == 3
    assert series_bytes(tmp_path / "resumed.h5") == bits_of(tmp_path, policies=policies)


def test_a_policy_that_always_crashes_ends_the_run():
    with pytest.raises(RuntimeError, match="lost the same trajectories 4 times"):
        run(lambda shop, random: os._exit(1), processes=1)


@pytest.mark.filterwarnings("ignore")
def test_a_dask_cluster_needs_no_shared_disk_and_outlives_a_worker(tmp_path, monkeypatch):
    (tmp_path / "prices.csv").write_text("price\n" + "".join(f"{i % 97}\n" for i in range(999)))
    (tmp_path / "only_here.py").write_text(
        "def step(): return 0.125\n"
        "def policy(shop, random): shop.post(step() * (1 + shop.post(0.5)))\n")
    sampled = study(market={**MARKET, "types": {"kind": "samples", "file": "prices.csv",
                                                "column": "price"}})
    with distributed.LocalCluster(n_workers=2, threads_per_worker=1, host="127.0.0.1",
                                  dashboard_address=None, local_directory=tmp_path / "dask",
                                  silence_logs=50) as cluster, cluster.get_client() as client:
        monkeypatch.chdir(tmp_path)
        monkeypatch.syspath_prepend(tmp_path)
        from only_here import policy

        assert client.submit(os.path.exists, "prices.csv").result() is False
        assert (bits_of(tmp_path, sampled, {"mine": policy}, executor=client)
                == bits_of(tmp_path, sampled, {"mine": policy}))
        policies = {**POLICIES, "mine": dying_once(tmp_path / "died")}
        assert (bits_of(tmp_path, policies=policies, executor=client.get_executor())
                == bits_of(tmp_path, policies=policies))
    assert (tmp_path / "died").exists()


def test_a_worker_of_another_build_is_refused():
    with process_pool(initializer=exec, initargs=["import contractlab as c; c.__version__ = '9'"]
                      ) as pool, pytest.raises(InputError, match="version is 9 there and"):
        run(wanderer, executor=pool)


def test_workers_that_play_a_policy_differently_are_not_pooled():
    class InTurn(concurrent.futures.Executor):
        def submit(self, *call):
            return next(turns).submit(*call)

    def policy(shop, random):
        yield Batch([float(threading.current_thread().name[:3])], shop.horizon)

    Threads = concurrent.futures.ThreadPoolExecutor
    with Threads(1, "0.3") as one, Threads(1, "0.4") as other:
        turns = itertools.cycle([one, other])
        with pytest.raises(InputError, match="play series 'mine' differently"):
            run(policy, executor=InTurn())


class Lost(Exception):
    pass


def test_an_exception_keeps_its_type_and_shows_its_traceback():
    def policy(shop, random):
        shop.post(0.5)
        if shop.horizon == 1000:
            raise Lost("my own words")

    with pytest.raises(Lost, match="my own words") as caught:
        run(policy, processes=1)
    shown = "".join(traceback.format_exception(caught.value))
    assert 'raise Lost("my own words")' in shown and "series 'mine', horizon 1000" in shown


def test_a_traceback_shows_the_lines_of_a_notebooks_cell(monkeypatch):
    cell, scope = "def policy(shop, random):\n    shop.post(7)  # in no file\n", {}
    monkeypatch.setitem(linecache.cache, "cell-1", (0, None, cell.splitlines(True), "cell-1"))
    exec(compile(cell, "cell-1", "exec"), scope)
    with pytest.raises(ValueError) as caught:
        run(scope["policy"], processes=1)
    assert "shop.post(7)  # in no file" in str(caught.value.__cause__)


def test_warnings_come_back_once():
    def policy(shop, random):
        yield Batch([0.1, 0.2], shop.horizon)

    with pytest.warns(UserWarning, match="exceeds_offers") as caught:
        run(policy, processes=2)
    assert len(caught) == 1


def test_a_policy_that_cannot_be_repeated_is_an_error_in_any_process():
    def policy(shop, random):
        yield Batch([np.random.default_rng().uniform(0.3, 1)], shop.horizon)

    with pytest.raises(contractlab.InputError, match="played again"):
        run(policy, processes=2)


def test_ctrl_c_ends_the_workers_and_the_script_resumes_with_a_compiled_policy(tmp_path):
    out, err = finish(start_script(tmp_path, """
        import multiprocessing

        def stalling(shop, random):
            if shop.horizon == 10**6 and not os.path.exists("go"):
                open("stalled", "w").close()
                time.sleep(1000)
            shop.post(random.uniform(0.1, 1))

        def interrupt():
            while not os.path.exists("stalled"):
                time.sleep(0.01)
            time.sleep(0.5)
            os.killpg(0, signal.SIGINT)

        os.setpgid(0, 0)
        threading.Thread(target=interrupt).start()
        both = study({"kind": "mine"}, {"kind": "fast", "max_horizon": 1000},
                     horizons=[1e3, 1e6, 1e12])
        policies = {"mine": stalling, "fast": contractlab.compiled(ucb)}
        try:
            contractlab.run(both, "out.h5", policies=policies, processes=1)
        except KeyboardInterrupt:
            print(multiprocessing.active_children())
        open("go", "w").close()
        contractlab.run(both, "out.h5", policies=policies, processes=1)
        contractlab.run(both, "alone.h5", policies={**policies, "fast": ucb})
        """))
    assert out == "[]\n" and "resum" in err and "Traceback" not in err
    assert series_bytes(tmp_path / "out.h5") == series_bytes(tmp_path / "alone.h5")


@pytest.mark.parametrize("options, message", [
    ({"processes": 0}, "processes: must be a whole number from 1"),
    ({"executor": 4}, "executor: must be a concurrent.futures.Executor"),
    ({"executor": 4, "processes": 2}, "not both")])
def test_bad_arguments(options, message):
    with pytest.raises(InputError, match=message):
        run(wanderer, **options)


def test_a_policy_that_cannot_be_pickled():
    lock = multiprocessing.Lock()
    with pytest.raises(InputError, match="cannot be sent to other processes"):
        run(lambda shop, random: lock, processes=1)
