"""What a policy, or a run, does to the state of the user's program."""
import random as standard
import threading
import time
import warnings

import numpy as np
import pytest
from scipy import stats

import contractlab
from contractlab import Batch
from sellers import finish, start_script, study, wanderer


def complaints(engine="auto", **policies):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        contractlab.run(study(*({"kind": name} for name in policies), horizons=[100, 200],
                              engine=engine), policies=policies, progress=False, threads=3)
    return [each for each in caught if "global generator" in str(each.message)]


def drawing(draw):
    def policy(shop, random):
        yield Batch([0.5], 10)
        yield Batch([draw() or 1], shop.horizon)

    return policy


@pytest.mark.parametrize("engine", ["auto", "step"])
@pytest.mark.parametrize("draw, owner", [
    (lambda: np.random.uniform(), "NumPy"), (lambda: stats.uniform.rvs(), "NumPy"),
    (lambda: standard.random(), "the module `random`")])
def test_the_policy_that_uses_a_global_generator_gets_one_warning(draw, owner, engine):
    warning, = complaints(engine, before=wanderer, mine=drawing(draw), after=wanderer)
    assert f"'mine' uses the global generator of {owner}," in str(warning.message)
    assert "random.uniform(0, 1)" in str(warning.message) and warning.filename == __file__


def test_one_draw_in_one_trajectory_is_enough():
    calls = iter(range(100))
    assert len(complaints(mine=drawing(lambda: next(calls) == 39 and np.random.uniform()))) == 1


def test_generators_of_its_own_get_none():
    def policy(shop, random):
        own = standard.Random(int(random.integers(2**32)))
        yield Batch([own.uniform(0.1, 1), stats.uniform.rvs(random_state=random)], shop.horizon)

    assert complaints(mine=policy) == []


def test_another_threads_draws_are_not_the_policys(monkeypatch):
    def draw_on_another_thread(*_):
        thread = threading.Thread(target=np.random.uniform)
        thread.start()
        thread.join()

    # A thread that draws all the time does so while the policy plays, and during any pause.
    monkeypatch.setattr(time, "sleep", draw_on_another_thread)
    monkeypatch.setattr(threading, "active_count", lambda: 2)
    assert complaints(mine=drawing(draw_on_another_thread)) == []


def test_main_prints_the_warning(cli):
    name = cli.study(**study())
    _, err = finish(start_script(cli.folder, """
        def mine(shop, random):
            yield Batch([np.random.uniform(0.2, 0.8)], shop.horizon)

        contractlab.main({"mine": mine})""", "run", name, "-o", "out.h5"))
    assert err.count("contractlab: warning: the policy 'mine' uses the global generator") == 1


def test_a_progress_bar_leaves_the_start_method_open(tmp_path):
    _, err = finish(start_script(tmp_path, """
        import multiprocessing
        contractlab.run(study({"kind": "commit"}))
        multiprocessing.set_start_method("spawn")"""))
    assert "100%|" in err
