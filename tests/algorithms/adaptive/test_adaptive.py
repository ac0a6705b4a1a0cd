"""adaptive, in the markets where a seller with one setting usually fails."""
import numpy as np
import pytest

ONE_PRICE = {"offers": 1, "buyer": {"kind": "posted-price"}}
PLANS = {"offers": 3, "buyer": {"kind": "data-plan", "a": 2, "b": 1}}


def beta(alpha, beta):
    return {"kind": "beta", "alpha": alpha, "beta": beta}


def atoms(values, weights):
    return {"kind": "discrete", "values": values, "weights": weights}


def items(epsilon, types):
    return {"offers": 3, "buyer": {"kind": "recommendation", "epsilon": epsilon}, "types": types}


def play(cli, market, horizons, trajectories, kind="adaptive", **keys):
    cli.run(trajectories=trajectories, horizons=horizons, checkpoints=1, market=market,
            algorithm=[{"kind": kind}], **keys)
    return cli.report()["series"][0]


def fresh_starts(series):
    return series["measures"]["fresh_starts"]["mean"][-1]


@pytest.mark.parametrize("buyers", [ONE_PRICE, PLANS], ids=["price", "plans"])
@pytest.mark.parametrize("horizon", [1e6, 1e10])
def test_jumps_cost_little_more_than_restarts_at_the_true_times(cli, buyers, horizon):
    times, types = [0, 0.13, 0.52, 0.8], [beta(2, 6), beta(4, 3), beta(2, 4), beta(3, 8)]
    told = sum(play(cli, buyers | {"types": each}, [round(length * horizon)], 8, "thompson")
               ["mean"][0] for each, length in zip(types, np.diff([*times, 1])))
    changes = [{"at": at, "types": each} for at, each in zip(times[1:], types[1:])]
    found = play(cli, buyers | {"types": types[0], "changes": changes}, [horizon], 8)
    assert found["mean"][0] < 2.5 * told
    assert fresh_starts(found) == pytest.approx(3, abs=0.4)


def test_a_fixed_market_seldom_raises_an_alarm(cli):
    assert fresh_starts(play(cli, PLANS | {"types": beta(2, 5)}, [1e7], 40)) < 0.15


def test_a_change_that_leaves_the_best_prices_sales_as_they_were_is_seen(cli):
    """Everyone buys at 0.4, before and after. Keeping that price would lose 0.275 a buyer."""
    later = {"at": 0.3, "types": atoms([0.4, 0.9], [1, 3])}
    market = ONE_PRICE | {"types": atoms([0.4, 0.9], [4, 1]), "changes": [later]}
    assert play(cli, market, [1e10], 4)["mean"][0] < 0.02 * 0.275 * 0.7e10


def test_one_window_comes_to_span_two_crowds(cli):
    crowds = [{"kind": "uniform", "low": low, "high": low + 3e-4, "weight": 0.2}
              for low in (0.7003, 0.8)]
    market = items(0.05, {"kind": "mixture", "parts": [beta(2, 5) | {"weight": 1}, *crowds]})
    assert play(cli, market, [1e12], 6)["mean"][0] < 3 * 1e12 ** (2 / 3)


def test_narrow_windows_suit_both_smooth_types_and_atoms(cli):
    smooth = play(cli, items(0.002, beta(2, 6)), [1e10], 4)
    assert smooth["mean"][0] < 2 * play(cli, items(0.002, beta(2, 6)), [1e10], 4,
                                        "thompson")["mean"][0]
    # Missing one of the atoms would lose a sixth of the buyers at least.
    crowded = play(cli, items(0.002, atoms([0.33, 0.5, 1], [1, 2, 3])), [1e12], 4)
    assert crowded["mean"][0] < 0.01 * 1e12 / 6


def test_a_needle_costs_at_most_twice_what_it_costs_narrowing(cli):
    needle = {"kind": "needle", "base": {"kind": "equal-revenue", "low": 0.25, "high": 0.6},
              "at": {"between": [0.3, 0.55]}, "width": 4e-4}
    own, narrowing = (play(cli, ONE_PRICE | {"types": needle}, [1e12], 24, kind)["mean"][0]
                      for kind in ("adaptive", "narrowing"))
    assert own < 2 * narrowing


@pytest.mark.parametrize("market", [
    ONE_PRICE | {"types": beta(3, 4)},
    ONE_PRICE | {"types": atoms([0.3, 0.55, 0.8], [3, 3, 1])},  # the bound mixes two prices
    PLANS | {"types": beta(2, 5)}], ids=["price", "mix", "plans"])
def test_a_stock_that_binds_costs_about_the_root(cli, market):
    found = play(cli, market | {"stock": {"scale": 0.25, "exponent": 1}}, [1e6, 1e9, 1e12], 4)
    assert found["exponent"]["value"] < 0.65


def test_buyers_drawn_one_by_one_give_the_same_regret(cli):
    market = PLANS | {"types": beta(2, 5), "changes": [{"at": 0.5, "types": beta(5, 2)}]}
    batches, steps = (play(cli, market, [2e4], 100, engine=engine) for engine in ("auto", "step"))
    assert (batches["engine"], steps["engine"]) == ("batch", "step")
    assert abs(batches["mean"][0] - steps["mean"][0]) < 4 * np.hypot(*batches["stderr"],
                                                                     *steps["stderr"])
