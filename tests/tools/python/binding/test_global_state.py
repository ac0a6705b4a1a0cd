"""What a policy, or a run, does to the state of the user's program."""
import random as standard

import numpy as np
import pytest
from scipy import stats

import contractlab
from contractlab import Batch
from sellers import finish, run, start_script


def drawing(draw):
    def policy(shop, random):
        yield Batch([0.5], 10)
        yield Batch([0.1 + 0.8 * draw()], shop.horizon)

    return policy


def regrets(policy, **options):
    return run(policy, keys={"horizons": [200]}, **options)["mine"].final_regret[0].tolist()


@pytest.mark.parametrize("draw", [lambda: np.random.uniform(), lambda: stats.uniform.rvs(),
                                  lambda: standard.random()])
def test_global_generators_are_seeded_for_each_trajectory(draw):
    first = regrets(drawing(draw), threads=1)
    assert len(set(first)) == len(first)
    assert regrets(drawing(draw), threads=3) == first
    assert regrets(drawing(draw), processes=2) == first
    assert regrets(drawing(draw), trajectories=5) == first[:5]
    assert not set(regrets(drawing(draw), seed=99)) & set(first)


def test_compiled_code_has_its_global_generators_seeded_too():
    @contractlab.compiled
    def policy(shop, random):
        shop.post(0.1 + 0.4 * np.random.random() + 0.4 * standard.random(), shop.horizon)

    first = regrets(policy, threads=1)
    assert len(set(first)) == len(first) and regrets(policy, threads=3) == first


def test_the_callers_generators_are_put_back_even_after_an_error():
    def next_draws(action):
        np.random.seed(3)
        standard.seed(3)
        action()
        return np.random.normal(), standard.random()

    def failing():
        with pytest.raises(ZeroDivisionError):
            regrets(drawing(lambda: np.random.normal() / 1 + standard.random() / 0))

    expected = next_draws(lambda: None)
    assert next_draws(lambda: regrets(drawing(lambda: np.random.rand() * standard.random()))) == (
        expected)
    assert next_draws(failing) == expected


def test_a_progress_bar_leaves_the_start_method_open(tmp_path):
    _, err = finish(start_script(tmp_path, """
        import multiprocessing
        contractlab.run(study({"kind": "commit"}))
        multiprocessing.set_start_method("spawn")"""))
    assert "100%|" in err
