"""Scores that would mislead are marked."""
import re

import numpy as np
import pytest

import contractlab
from contractlab import Batch
from sellers import run

UNIFORM = {"offers": 1, "buyer": {"kind": "posted-price"}, "types": {"kind": "uniform"}}


def too_many_offers(shop, random):
    yield Batch(np.linspace(0.02, 1, 50), shop.horizon)


def test_too_many_offers_are_warned_of_and_marked_in_every_table(cli):
    keys = {"algorithm": [{"kind": "mine"}, {"kind": "commit"}, {"kind": "tlvo"}]}
    for reuse in [None, cli.folder / "out.h5"]:
        with pytest.warns(UserWarning, match="'mine': its menus exceed the market's 1 ") as caught:
            run(too_many_offers, cli.folder / "out.h5", keys=keys, reuse=reuse)
        assert len(caught) == 1
    assert [series["exceeds_offers"] for series in cli.report()["series"]] == [True, False, True]
    for form in [[], ["--details"], ["--latex"]]:
        text = cli("report", "out.h5", *form).stdout
        marked = [name for name in ["mine", "commit", "tlvo"]
                  if re.search(rf"^ *{name}\b[^/\n]*!|{{{name}}}\$\^!", text, re.M)]
        assert marked == ["mine", "tlvo"] and "exceeds_offers" in text


def rare_by_its_own_draw(shop, random):
    yield Batch([1.0 if random.random() < 1e-6 else 0.4], shop.horizon, explore=True)


def rare_by_a_spawned_draw(shop, random):
    child = np.random.default_rng(random.bit_generator._seed_seq.spawn(1)[0])
    yield Batch([1.0 if child.random() < 1e-6 else 0.4], shop.horizon, explore=True)


def rare_by_the_buyers_luck(shop, random):
    sales = yield Batch([1 - 1e-6], 1, explore=True)
    yield Batch([1.0 if sales.counts[0] else 0.4], shop.horizon, explore=True)


def certain(shop, random):
    yield Batch([0.4], shop.horizon, explore=True)


def certain_in_turns(shop, random):
    for price in [0.2, 0.3, 0.4]:
        yield Batch([price], shop.horizon // 2, explore=True)


@pytest.mark.parametrize("engine", ["auto", "step"])
@pytest.mark.parametrize("policy, doubtful", [
    (rare_by_its_own_draw, True), (rare_by_a_spawned_draw, True), (rare_by_the_buyers_luck, True),
    (certain, False), (certain_in_turns, False)])
def test_an_interval_with_no_width_is_trusted_only_without_chance(policy, doubtful, engine):
    result = run(policy, keys={"market": UNIFORM, "horizons": [1e3], "engine": engine})
    series, = contractlab.report(result)["series"]
    assert series["low"] == series["high"]
    assert series["doubtful"] == [doubtful]
