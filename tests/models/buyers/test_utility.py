"""Buyers who are written as a payoff, and revenues that are written as a formula."""
import json
import re

import pytest

HOLDER = {"holder_constant": 1.5, "holder_exponent": 1}


def study(cli, buyer, algorithm="commit", **keys):
    market = {"offers": 1, "buyer": buyer, "types": {"kind": "uniform"}, **keys}
    return cli.study(market=market, algorithm=[{"kind": algorithm}], trajectories=4)


def utility(payoff, **keys):
    return {"kind": "utility", "payoff": payoff, **keys}


@pytest.mark.parametrize("buyer", [
    utility("theta * x - x^2", revenue="x - c * x^2", **{"with": {"c": 0.01}}),
    {"kind": "formula", "boundary": "y", "revenue": "x - c * x^2", "with": {"c": 0.01}, **HOLDER}])
def test_formulas_are_in_money_and_revenue_is_before_the_unit_cost(cli, buyer):
    """The margin is (x - x^2 / 100 - 9) (1 - x / 100), whose slope is 0 at this price."""
    best = json.loads(cli("solve", study(cli, buyer, max_price=100, unit_cost=9), "--json").stdout)
    price = 100 * (2 - (4 - 3 * 1.09)**0.5) / 3
    assert best["units"]["bundle"] == pytest.approx([price], abs=1e-5)
    assert best["units"]["optimum"] == pytest.approx(
        (price - price**2 / 100 - 9) * (1 - price / 100), abs=1e-9)


@pytest.mark.parametrize("payoff", [
    "x * (1 - theta) - x^2", "x * ((theta - 0.5)^2 - 0.1)", "theta * x - x^2 - x * (theta > 0.9)"])
def test_the_counterexample_to_single_crossing_is_one(cli, payoff):
    message = cli.refusal("solve", study(cli, utility(payoff)))
    assert "market.buyer.payoff: lacks single crossing" in message
    low, high = map(float, re.findall(r"theta = ([\d.e-]+)", message))
    larger, smaller, _ = map(float, re.findall(r"x = ([\d.e-]+)", message))

    def gain(theta):
        of = [eval(payoff.replace("^", "**"), {"x": x, "theta": theta}) for x in (larger, smaller)]
        return of[0] - of[1]

    assert low < high and smaller < larger and gain(low) >= 0 > gain(high)


@pytest.mark.parametrize("buyer, complaint", [
    (utility("theta * x^2 - x / 2"), "payoff: must have a single peak in x, but theta = "),
    (utility("theta - x"), "payoff: every type prefers x = 0, which is buying nothing"),
    (utility("theta * log(x)"), "payoff: must be finite, but is -inf at x = 0"),
    (utility("x * sqrt(theta - 0.5)"),
     "must be finite, but is not a number (NaN) at x = 0, theta = 0"),
    (utility("theta * y"), "payoff: is not an expression in x and theta"),
    (utility("theta * x - x^2", revenue="x * theta"), "revenue: is not an expression in x"),
    (utility("theta * x - x^2", revenue="1 / (x - 0.5)"), "but is inf at x = 0.5"),
    (utility("theta * x - x^2", revenue="0"), "revenue: is 0 for every contract"),
    (utility("theta * x - x^2", holder_constant=2), "holder_exponent: is required"),
    (utility("theta * sqrt(x) - x", **HOLDER), "holder_constant: the boundary moves by")])
def test_bad_buyers_are_refused(cli, buyer, complaint):
    assert complaint in cli.refusal("solve", study(cli, buyer))


def test_each_value_of_a_sweep_is_checked(cli):
    market = {"offers": 1, "types": {"kind": "uniform"},
              "buyer": utility("x * (0.5 + k * theta) - x^2", **{"with": {"k": 1}})}
    swept = cli.study(market=market, algorithm=[{"kind": "commit"}],
                      sweep={"market.buyer.with.k": [1, -1]})
    assert "lacks single crossing" in cli.refusal("solve", swept)


@pytest.mark.parametrize("keys, note", [
    ({}, "holder_constant and holder_exponent"), (HOLDER, None),
    ({**HOLDER, "revenue": "x^2"}, "a formula for revenue")])
def test_a_bound_needs_the_theorems_assumptions(cli, keys, note):
    cli("run", study(cli, utility("theta * x - x^2", **keys), "tlvo"), "-o", "out.h5")
    series, = cli.report()["series"]
    assert (series["bound"][0] is None) == (series["exponent"]["theory"] is None) == bool(note)
    assert note in series["theory_note"] if note else series["theory_note"] is None
