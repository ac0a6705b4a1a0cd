"""`trace` in Python, and the figures of offers and of measures."""
import matplotlib.pyplot as plt
import numpy as np
import pytest

import contractlab
from sellers import PRICES, run, study, ucb

FAMILY = {**PRICES, "types": {"kind": "beta", "alpha": {"between": [1.5, 4]}, "beta": 5}}
KEYS = {"horizons": [100, 2000], "trajectories": 8, "market": FAMILY}


@pytest.fixture(scope="module")
def result():
    return run(ucb, keys=KEYS)


@pytest.fixture
def ax():
    yield plt.figure().subplots()
    plt.close()


def test_the_worst_trajectory_can_be_opened_and_drawn(result, ax):
    worst = np.argmax(result["mine"].final_regret[1, 1:]) + 1
    for source in result, study(**KEYS):
        trace = contractlab.trace(source, algorithm="mine", horizon=2000, trajectory=worst,
                                  policies={"mine": ucb})
        assert trace["regret"].iloc[-1] == result["mine"].final_regret[1, worst]
    assert trace["t"].tolist() == list(range(1, 2001)) and set(trace["buyers"]) == {1}
    assert trace["contracts"][:10].tolist() == [(k / 10,) for k in range(1, 11)]

    contractlab.offers_time(ax, result["mine"], trace=trace)
    best, dots = ax.lines
    solved = contractlab.solve({"market": FAMILY}, instance=worst)
    assert best.get_ydata()[0] == pytest.approx(solved["bundle"][0])
    assert dots.get_ydata().tolist() == [price for price, in trace["contracts"]]


def test_a_policy_that_has_changed_since_the_result_gets_a_warning(result):
    with pytest.warns(UserWarning, match="the stored one lost .* has changed"):
        contractlab.trace(result, policies={"mine": lambda shop, random, prices=1: [0.9] * (
            shop.post(0.9) >= 0)})


def test_the_figures_show_what_the_result_has(result, ax, tmp_path):
    series = result["mine"]
    contractlab.offers_time(ax, series, 100)
    assert ax.lines[0].get_ydata()[0] == series.market.best_menu[0]
    assert ax.lines[1].get_xydata()[0].tolist() == [1, 0.1]

    ax.clear()
    contractlab.measure_horizon(ax, series, "sales")
    assert ax.lines[0].get_ydata() == pytest.approx(series.measures["sales"].values.mean(axis=1))
    with pytest.raises(contractlab.ResultError, match="no series has the measure 'sale'"):
        contractlab.measure_horizon(ax, series, "sale")

    names = {path.stem for path in contractlab.save_figures(result, tmp_path, "png")}
    assert {"measure-sales", "offers-time-mine"} <= names and "measure-most-offers" not in names
