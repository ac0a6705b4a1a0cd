"""A policy is played with its own defaults, however it is wrapped."""
import functools

import pytest

from contractlab import Batch, InputError
from sellers import run


def fixed(shop, random, price=0.9, buyers=1):
    yield Batch([price], buyers)


@functools.wraps(fixed)
def wrapped(shop, random, price=0.5):
    yield from fixed(shop, random, price)


@functools.wraps(fixed)
def wrapped_with_more(shop, random, price=0.5, **options):
    yield from fixed(shop, random, price, **options)


def forwarding(function):
    @functools.wraps(function)
    def forward(*arguments, **options):
        return function(*arguments, **options)

    return forward


class Forwarding:
    def __init__(self, function):
        functools.update_wrapper(self, function)

    def __call__(self, *arguments, **options):
        return self.__wrapped__(*arguments, **options)


class Seller:
    @forwarding
    def __call__(self, shop, random, price=0.5):
        yield Batch([price], 1)


def any_keys(shop, random, **options):
    yield Batch([options.pop("price", 0.5)], 1)
    assert not options


def played(policy, sweep={}, **keys):
    result = run(policy, keys={"algorithm": [{"kind": "mine", **keys}], "trajectories": 1,
                               "horizons": [100], "sweep": sweep})
    return [series.final_bundle.item() for series in result]


HALF = functools.update_wrapper(functools.partial(fixed, price=0.5), fixed)


@pytest.mark.parametrize("policy", [
    wrapped, wrapped_with_more, HALF, forwarding(wrapped), forwarding(HALF), Forwarding(wrapped),
    functools.partial(forwarding(fixed), price=0.5), functools.lru_cache(0)(wrapped), Seller(),
    Seller().__call__, any_keys, forwarding(any_keys)])
def test_it_plays_the_price_that_a_plain_call_would(policy):
    assert played(policy) == next(policy(None, None)).contracts == [0.5]
    assert played(policy, price=0.9) == [0.9]


def test_a_wrapper_takes_only_the_keys_that_it_can_pass_on():
    assert played(wrapped_with_more, buyers=2) == [0.5]
    for policy, key in (wrapped, "buyers"), (wrapped_with_more, "prize"):
        with pytest.raises(InputError, match=f"{key}: unknown key"):
            played(policy, **{key: 1})


def test_any_key_can_be_swept_and_the_studys_own_are_not_passed():
    sweep = {"algorithm.own.price": [0.2, 0.3], "market.types.alpha": [2, 3]}
    assert sorted(played(any_keys, sweep, name="own", max_horizon=1e3)) == [0.2, 0.2, 0.3, 0.3]
