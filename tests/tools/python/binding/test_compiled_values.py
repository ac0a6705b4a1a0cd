"""Compiled code gives Python's value, or raises."""
import math
import sys
import types

import numba
import numpy as np
import pytest
from numba.experimental import jitclass
from numba.extending import overload

import contractlab
from contractlab import compiled
from harness import series_bytes
from sellers import finish, run, start_script

ONE = {"horizons": [1e12], "trajectories": 1}


def recorded(policy):
    return run(policy, keys=ONE)["mine"].measures["value"].mean[0]


def recording(function):
    def policy(shop, random):
        shop.record("value", function(shop.horizon, shop.offers + 2))
        shop.post(0.5, shop.horizon)

    return compiled(policy)


def halving(shop, random):
    price = 0.5
    for k in range(2, 12):
        price += 2**-k if shop.post(price) else -2**-k
    shop.post(price - 2**-10, buyers=shop.horizon)


def test_halving_finds_the_price():
    market = {"offers": 1, "buyer": {"kind": "posted-price"},
              "types": {"kind": "discrete", "values": [0.8]}}
    plain, fast = (run(policy, keys={"horizons": [1000], "market": market})["mine"].mean[-1, -1]
                   for policy in (halving, compiled(halving)))
    assert fast == plain == pytest.approx(4.25, abs=0.005)


@pytest.mark.parametrize("function", [
    lambda t, k: 2**-k + pow(2, -k - 1) + 10**-3 + (k + 1)**-k,
    lambda t, k: t * 9_000_000 - 3**k + (1 << 60 + k - 1) // t + (t >> 64 * k) + 1.1**(40 * k)])
def test_arithmetic_has_pythons_value(function):
    assert recorded(recording(numba.njit(function))) == function(10**12, 3)


@pytest.mark.parametrize("function, error, words", [
    (lambda t, k: t**2, OverflowError, r"float\(shop.horizon\) \*\* 2"),
    (lambda t, k: t * t, OverflowError, "use a float"),
    (lambda t, k: 1 << 30 * k, OverflowError, "use a float"),
    (lambda t, k: int(float(t)**2), OverflowError, "cap it first"),
    (lambda t, k: 2**(1 - k), ValueError, "make the base a float"),
    (lambda t, k: (2**np.arange(-k, k))[0], ValueError, "make the base a float"),
    (lambda t, k: math.log(k - 3.0), ValueError, "math.log"),
    (lambda t, k: np.zeros((3, 10))[0, 4 * k], IndexError, "out of bounds")])
@pytest.mark.parametrize("decorator", [numba.njit, compiled])
def test_a_helper_raises_where_it_would_give_another_value(function, error, words, decorator):
    with pytest.raises(error, match=words):
        recorded(recording(decorator(function)))


def test_a_helper_in_a_module_is_checked_and_sees_edited_globals(monkeypatch):
    module = types.ModuleType("own_helpers")
    monkeypatch.setitem(sys.modules, "own_helpers", module)
    exec("import numba\nPOWER = 1\nraised = numba.njit(lambda t: t**POWER)", vars(module))

    @compiled
    def policy(shop, random):
        shop.record("value", module.raised(shop.horizon))
        shop.post(0.5, shop.horizon)

    assert recorded(policy) == 1e12
    module.POWER = 0
    assert recorded(policy) == 1
    module.POWER = 2
    with pytest.raises(OverflowError):
        recorded(policy)


def test_an_edited_overload_plays():
    def price(t, k):
        raise NotImplementedError

    for value in 1.0, 2.0:
        scope = {}
        exec(f"def choose(t, k):\n    return lambda t, k: {value}", scope)
        overload(price)(scope["choose"])
        assert recorded(recording(price)) == value


@jitclass([("sold", numba.int64)])
class Tally:
    def __init__(self):
        self.sold = 0

    def add(self, sales):
        self.sold += sales


@compiled
def tallying(shop, random):
    tally = Tally()
    tally.add(shop.post(0.4, 100))
    shop.post((1 + tally.sold) / 200, shop.horizon)


def test_a_jitclass_goes_across_shards_and_processes(tmp_path):
    run(tallying, tmp_path / "whole.h5")
    run(tallying, tmp_path / "0.h5", shard=(0, 2))
    run(tallying, tmp_path / "1.h5", shard=(1, 2), processes=2)
    contractlab.merge([tmp_path / "0.h5", tmp_path / "1.h5"], tmp_path / "merged.h5",
                      policies={"mine": tallying})
    assert series_bytes(tmp_path / "merged.h5") == series_bytes(tmp_path / "whole.h5")


def test_with_numbas_jit_disabled_it_plays_as_a_plain_function(tmp_path):
    out, _ = finish(start_script(tmp_path, """
        os.environ["NUMBA_DISABLE_JIT"] = "1"

        def policy(shop, random):
            shop.post(0.5, int((shop.horizon**2) ** (1 / 3)))

        print(*(run(each)["mine"].mean[-1, -1] for each in (policy, contractlab.compiled(policy))))
        """))
    plain, fast = out.split()
    assert fast == plain


def test_a_binomial_draw_returns():
    def policy(shop, random):
        shop.record("value", random.binomial(1000, 0.4))
        shop.post(0.5, shop.horizon)

    assert recorded(compiled(policy)) == recorded(policy)
