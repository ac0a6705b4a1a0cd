"""A policy's stored work is taken only if the policy still plays it the same way."""
import os
import warnings

import numpy as np
import pytest

import contractlab
from contractlab import Batch, InputError
from harness import MPIRUN, series_bytes
from sellers import finish, run, start_script, study, two_stage, wanderer

UNIFORM = {"offers": 1, "buyer": {"kind": "posted-price"}, "types": {"kind": "uniform"}}
CHANGED = "plays otherwise than it was saved"


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PRICE", "0.9")
    return tmp_path


def set_price(price, stop=""):
    os.environ["PRICE"] = f"{price} {stop}"


def reads_the_environment(shop, random):
    """No digest can see this price. It counts only at the longest horizon."""
    price, *stop = os.environ["PRICE"].split()
    if stop and shop.horizon > 1e6:
        os.environ["PRICE"] += " ."
        if len(stop) > 10:
            raise KeyboardInterrupt
    yield Batch([float(price) if shop.horizon > 1e6 else 0.7], shop.horizon)


def priced(*output, **options):
    keys = {"market": UNIFORM, "algorithm": [{"kind": "mine"}, {"kind": "commit", "grid": 5}]}
    return run(reads_the_environment, *output, keys=keys, threads=1, **options)


@pytest.mark.parametrize("lean", [False, True])
def test_reuse_runs_a_changed_policy_again(lean):
    assert priced("old.h5", lean=lean)["mine"].mean[-1, -1] == pytest.approx(0.16e12)
    set_price(0.5)
    with pytest.warns(UserWarning) as caught:
        result = priced("new.h5", reuse="old.h5")
    assert result["mine"].mean[-1, -1] == pytest.approx(0, abs=1e-3)
    said = "\n".join(str(each.message) for each in caught)
    assert "40 trajectories of 'commit'" in said
    assert "not reusing 40 trajectories of 'mine': trajectory" in said and CHANGED in said


def test_replacing_the_stale_work_needs_force():
    priced("out.h5")
    set_price(0.5)
    with pytest.raises(InputError, match=f"would drop 40 trajectories of 'mine' .*{CHANGED}"):
        priced("out.h5", reuse="out.h5")


def test_resumption_runs_a_changed_policy_again():
    set_price(0.9, "stop")
    with pytest.raises(KeyboardInterrupt):
        priced("out.h5")
    set_price(0.5)
    with pytest.warns(UserWarning, match=f"series 'mine' is run afresh: .*{CHANGED}"):
        priced("out.h5")
    priced("fresh.h5")
    assert series_bytes("out.h5") == series_bytes("fresh.h5")


def test_merge_refuses_shards_of_two_versions_and_warns_of_an_old_one():
    def merge(**options):
        return contractlab.merge(["0.h5", "1.h5"], "out.h5", force=True,
                                 policies={"mine": reads_the_environment}, **options)

    priced("0.h5", shard=(0, 2))
    set_price(0.5)
    priced("1.h5", shard=(1, 2))
    with pytest.raises(InputError, match="0.h5: was made by another version of the policy"):
        merge()
    assert merge(ignore_fingerprint=True)["mine"].mean[-1, -1] == pytest.approx(0.08e12)
    set_price(0.6)
    with pytest.warns(UserWarning, match="now plays otherwise than in every shard"):
        merge()


@pytest.mark.parametrize("price, cause", [
    ("0.5 + rank / 10", "plays series 'mine' otherwise than rank 0"),
    ("0.5 + PER_RANK", "holds another study than rank 0: the algorithm of series 'mine'")])
def test_ranks_that_hold_different_policies_are_refused(cli, folder, price, cause):
    cli.study(**study())
    _, err = finish(start_script(folder, f"""
        PER_RANK = int(os.environ["OMPI_COMM_WORLD_RANK"]) / 10

        def mine(shop, random):
            rank = int(os.environ["OMPI_COMM_WORLD_RANK"])
            yield Batch([{price}], shop.horizon)

        contractlab.main({{"mine": mine}})
        """, "run", "study.toml", "-o", "out.h5", launcher=[*MPIRUN, "-n", "2"]), status=1)
    assert f"rank 1: {cause}" in err
    assert not (folder / "out.h5").exists()


class KeepsWhatItLearned:
    def __init__(self):
        self.earned = {}

    def __call__(self, shop, random):
        for price in np.arange(1, 10) / 10:
            if price not in self.earned:
                self.earned[price] = (yield Batch([price], 50)).revenue
        yield Batch([max(self.earned, key=self.earned.get)], shop.horizon)


class LearnsLate:
    """Its first trajectories all explore alike."""

    def __init__(self):
        self.sales = []

    def __call__(self, shop, random):
        self.sales.append((yield Batch([0.9 if len(self.sales) < 10 else 0.5], shop.horizon // 2)))


def unseeded(shop, random):
    yield Batch([np.random.default_rng().uniform(0.2, 0.8)], shop.horizon)


@pytest.mark.parametrize("policy", [KeepsWhatItLearned, LearnsLate, lambda: unseeded])
def test_a_policy_that_cannot_be_repeated_has_no_result(policy, folder):
    with pytest.raises(InputError, match="keeps state between trajectories.*`random`"):
        run(policy(), "out.h5")
    assert not (folder / "out.h5").exists()


def test_a_drift_is_caught_in_a_run_of_one_trajectory():
    def remembering(shop, random, seen=[]):
        seen.append(1)
        shop.post(0.5 + 0.4 / len(seen), buyers=shop.horizon)

    with pytest.raises(InputError, match="played again"):
        run(remembering, keys={"horizons": [1000]}, trajectories=1)


def rarely_capped(shop, random):
    """Three trajectories played again would hardly show that its file has changed."""
    with open("cap.txt") as file:
        cap = float(file.read())
    shop.post(cap if random.random() < 0.02 else 0.5, shop.horizon)


@pytest.mark.parametrize("options", [{}, {"lean": True}, {"shard": (0, 2)}, {"processes": 2}])
def test_work_is_not_taken_after_a_file_that_the_policy_opened_has_changed(folder, options):
    keys = {"market": UNIFORM, "horizons": [1000], "trajectories": 300}
    (folder / "cap.txt").write_text("0.9")
    run(rarely_capped, "old.h5", keys=keys, **options)
    (folder / "cap.txt").write_text("0.6")
    with pytest.warns(UserWarning, match="the policy opened '.*cap.txt', which has changed"):
        run(rarely_capped, "new.h5", keys=keys, reuse="old.h5")
    run(rarely_capped, "fresh.h5", keys=keys)
    assert series_bytes("new.h5") == series_bytes("fresh.h5")


def test_sound_policies_get_no_warning():
    log, cache = [], {}

    def logs_and_caches(shop, random):
        log.append(shop.horizon)
        yield Batch([cache.setdefault(shop.horizon, 0.4)], shop.horizon)

    with warnings.catch_warnings():
        warnings.simplefilter("error")
        for index, policy in enumerate([two_stage, wanderer, logs_and_caches]):
            run(policy, f"{index}.h5")
            run(policy, reuse=f"{index}.h5", trajectories=30)
