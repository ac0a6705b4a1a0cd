"""Compiled code answers single prices ahead of the shop, and plain Python never does."""
import pytest

from contractlab import compiled
from harness import series_bytes
from sellers import run

POSTED = {"offers": 1, "buyer": {"kind": "posted-price"}}
BETA = {"kind": "beta", "alpha": 2, "beta": 3}
ATOMS = {"kind": "discrete", "values": [0, 0.3, 0.5, 1], "weights": [1, 3, 3, 1]}
ROWS = [[0.1, 0.9], [0.6, 0.2], [0.8, 0.7]]


def linear(order="random", **noise):
    return POSTED | {"features": {"kind": "table", "values": ROWS, "order": order},
                     "types": {"kind": "linear", "slopes": [0.5, 0.25], **noise}}


MARKETS = {
    "smooth": POSTED | {"types": BETA, "unit_cost": 0.1},
    "atoms": POSTED | {"types": ATOMS},
    "ties go down": POSTED | {"types": ATOMS | {"ties": "cheaper"}},
    "plans": {"offers": 2, "buyer": {"kind": "data-plan", "a": 3, "b": 1}, "types": BETA},
    "stock": POSTED | {"types": BETA, "stock": 2500},
    "changes": POSTED | {"types": BETA, "changes": [{"at": 0.4, "types": ATOMS}]},
    "noise": linear(noise={"kind": "logistic", "scale": 0.08}) | {"unit_cost": 0.05},
    "no noise": linear(),
    "in order": linear("given", noise={"kind": "uniform", "low": -0.2, "high": 0.2})}


def restless(shop, random, interruptions=0.0):
    """Each price depends on every sale so far, so one wrong answer changes all that follows."""
    state, seen = 1, 0.0
    while True:
        if shop.dimension > 0 and random.random() >= interruptions:
            seen += shop.features()[0]
        if random.random() < interruptions:
            shop.record("known", seen + shop.served + shop.stock)
        if random.random() < interruptions / 4:
            state += shop.post(0.45, 3)
            shop.skip(2)
        price = (state % 10 + 1) / 10 if random.random() < 0.98 else 1 - random.random()
        state = (7 * state + shop.post(price) + shop.served) % 1009


FAST = compiled(restless)


@pytest.mark.parametrize("name", MARKETS)
def test_the_bits_are_those_of_the_plain_policy(name, tmp_path):
    keys = {"market": MARKETS[name], "horizons": [8000], "trajectories": 3, "checkpoints": 9,
            "algorithm": [{"kind": "mine"}, {"kind": "mine", "name": "again", "restart": 3000}],
            "sweep": {"algorithm.mine.interruptions": [0.0, 0.02]}}
    for engine in "auto", "step":
        for policy, file in (restless, "plain.h5"), (FAST, "compiled.h5"):
            run(policy, tmp_path / file, keys=keys | {"engine": engine}, force=True)
        assert series_bytes(tmp_path / "compiled.h5") == series_bytes(tmp_path / "plain.h5")
