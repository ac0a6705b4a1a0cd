"""Plain functions as Numba's machine code. Each takes seconds to compile, so they are few."""
import functools
import math
import sys
import traceback

import numba
import numpy as np
import pytest

import contractlab
from contractlab import InputError, compiled
from harness import MARKET, series_bytes
from sellers import finish, run, start_script, two_stage, ucb

SHORT = {"horizons": [10, 400], "trajectories": 5}
FAMILY = {**MARKET, "types": {"kind": "beta", "alpha": {"between": [1.5, 4]}, "beta": 5}}


def assert_same_bits(policy, folder, keys, **options):
    plain = run(policy, folder / "plain.h5", keys=keys, force=True)
    run(compiled(policy, **options), folder / "compiled.h5", keys=keys, threads=3, force=True)
    assert series_bytes(folder / "compiled.h5") == series_bytes(folder / "plain.h5")
    return plain


def test_ucb_has_the_plain_bits_in_a_sweep_on_both_engines(tmp_path):
    for engine in "auto", "step":
        assert_same_bits(ucb, tmp_path, {**SHORT, "engine": engine,
                                         "sweep": {"algorithm.mine.prices": [3, 8]}})


@numba.njit
def nudged(menu, by):
    return np.minimum(menu + by, 1)


def everything(shop, random, start, rate=1.0, word="a", flag=False, *, pair=(1, 2)):
    menu, sold = np.array(start), np.ones(3)
    shop.record("keys", rate / 2 + len(word) + flag + pair[1] + shop.offers + shop.max_price)
    while True:
        draws = random.beta(sold, 2.0) + random.normal(sold, 1.0) + random.gamma(2.0, sold)
        k = random.choice(3, p=sold / sold.sum()) + random.integers(4) + random.choice(2)
        shop.record("draws", draws[0] + k + random.beta(2.0, 3.0) + random.choice(menu))
        shop.record("rounded", math.exp(draws[1]) + math.log(shop.served + 2) + sold[2]**3)
        taken = shop.offer(nudged(menu, random.uniform(0, 0.1)))
        sold += shop.serve(menu[::-1], 2 + taken, explore=taken < 0)
        sold[0] += shop.post(0.3, 2) + shop.offer([0.25, 1]) + 1 + shop.offer((0.2, 0.4)) + 1
        shop.record("known", shop.revenue(0.5) + shop.revenue(menu)[1] + shop.regions(menu)[1, 0]
                    + shop.served + shop.unit_cost)
        if shop.served > 200 and random.random() < 0.1:
            return shop.best_menu([0.5], [sold[0] / sold.sum()])


def test_every_call_and_kind_of_key_has_the_plain_bits_in_a_family(tmp_path):
    given = {"kind": "mine", "start": [0.2, 1, 0.5], "rate": 3, "word": "é'\"", "flag": True}
    plain = assert_same_bits(everything, tmp_path,
                             {**SHORT, "market": FAMILY, "algorithm": [given]}, check_bounds=True)
    assert plain["mine"].measures["keys"].mean.tolist() == [11.5, 11.5]


@compiled
def serve_for_ever(shop):
    while True:
        shop.post(0.4)


def stubborn(shop, random, way=0):
    kept = np.ones(10**6)
    while True:
        if way == 1:
            serve_for_ever(shop)
        try:
            shop.record("last", shop.post(0.5) + kept[shop.served])
        except Exception:
            shop.record("caught", 1)


def test_the_horizon_ends_it_inside_try_and_inside_a_helper_and_frees_its_arrays(tmp_path):
    assert_same_bits(stubborn, tmp_path, {**SHORT, "sweep": {"algorithm.mine.way": [0, 1]}})

    def megabytes():
        with open("/proc/self/statm") as pages:
            return int(pages.read().split()[1]) / 256

    before = megabytes()
    run(compiled(stubborn), keys={"horizons": [10], "trajectories": 100})
    assert megabytes() < before + 200  # its arrays come to 800


def test_it_takes_the_plain_functions_work_and_is_compiled_again_after_an_edit(tmp_path):
    price = 0.5

    def fixed(shop, random, times=1.0):
        shop.post(price * times, shop.horizon)

    policy = compiled(fixed)
    run(fixed, tmp_path / "0.h5", shard="0/2")
    run(policy, tmp_path / "1.h5", shard="1/2")
    merged = contractlab.merge([tmp_path / "0.h5", tmp_path / "1.h5"], tmp_path / "out.h5",
                               policies={"mine": policy})
    assert merged["mine"].final_bundle.tolist() == [[[0.5]] * 20] * 2
    price = 0.25
    with pytest.warns(UserWarning, match="not reusing"):
        edited = run(policy, reuse=tmp_path / "out.h5")
    assert edited["mine"].learned_menu.tolist() == [[0.25]] * 2
    assert run(functools.partial(policy, times=3))["mine"].learned_menu.tolist() == [[0.75]] * 2


class Lost(Exception):
    pass


def faulty(shop, random, fault=0):
    counts = np.zeros(3)
    if fault == 1:
        return
    shop.post(0.5, 6)
    if fault == 2:
        shop.post(-0.5)
    if fault == 3:
        shop.post(0.5, 0.5)
    if fault == 4:
        raise Lost("my own words")
    if fault == 5:
        counts[fault] = 1
    if fault == 6:
        shop.post(1 / (6 - fault))
    if fault == 7:
        shop.record("a b", 1)


@pytest.mark.parametrize("fault, error, message", [
    (1, TypeError, "served no buyer"), (2, ValueError, r"buyer 7 was offered \[-0.5\]"),
    (3, ValueError, "at least 1, not 0.5"), (4, Lost, "my own words"),
    (5, IndexError, "out of bounds"), (6, ZeroDivisionError, "division by zero"),
    (7, ValueError, "'a b' needs a name")])
def test_a_fault_is_raised_with_its_place(fault, error, message):
    with pytest.raises(error, match=message) as caught:
        run(compiled(faulty, check_bounds=True),
            keys={"horizons": [10], "algorithm": [{"kind": "mine", "fault": fault}]})
    assert "series 'mine', horizon 10" in "".join(traceback.format_exception(caught.value))


def uses_a_plain_helper(shop, random):
    shop.post(0.5)
    shop.post(two_stage(0.5))


def misspells(shop, random):
    shop.post(0.5)
    shop.pots(0.5)


def misuses(shop, random):
    shop.post(0.5)
    shop.offer(math.pi / 4)


def imports(shop, random):
    shop.post(0.5)
    import scipy  # noqa: F401


def records_finally(shop, random):
    try:
        shop.post(0.5)
    finally:
        shop.record("a", 1)


@pytest.mark.parametrize("policy, line, hint", [
    (uses_a_plain_helper, 2, "Put @contractlab.compiled or"), (misspells, 2, "The shop has post"),
    (misuses, 2, "take a row of numbers"), (imports, 2, "not SciPy"),
    (records_finally, 4, "inside the loop")])
def test_what_numba_cannot_compile_gets_its_line_and_a_hint(policy, line, hint):
    with pytest.raises(InputError, match=hint) as caught:
        run(compiled(policy), keys=SHORT)
    line += policy.__code__.co_firstlineno
    assert str(caught.value).startswith(f"{__file__}, line {line}:")


def test_what_is_refused_at_once(monkeypatch):
    with pytest.raises(TypeError, match="no generator.*shop.serve"):
        compiled(two_stage)
    monkeypatch.setitem(sys.modules, "numba", None)
    with pytest.raises(ImportError, match="pip install --upgrade numba"):
        compiled(ucb)


def test_ctrl_c_ends_a_loop_that_serves_nobody_and_finished_work_is_kept(tmp_path):
    out, err = finish(start_script(tmp_path, """
        @contractlab.compiled
        def policy(shop, random):
            while shop.horizon == 1000 and random.random() < 2:
                pass
            shop.post(0.5)

        def interrupt():
            while not os.path.exists("out.h5.journal") or os.path.getsize("out.h5.journal") < 5000:
                time.sleep(0.01)
            time.sleep(0.5)
            os.kill(os.getpid(), signal.SIGINT)

        threading.Thread(target=interrupt).start()
        try:
            run(policy, "out.h5", threads=1)
        except KeyboardInterrupt:
            contractlab.run(study(horizons=[1e12]), policies={"mine": policy}, reuse="out.h5")
            print("ran again")
        """))
    assert out == "ran again\n" and "20 trajectories" in err and "reus" in err
