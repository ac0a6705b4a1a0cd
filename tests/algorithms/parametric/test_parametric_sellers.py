"""The sellers who fit a model of demand: against their rules in NumPy, and their papers' rates."""
import csv

import numpy as np
import pytest

SHARES = {"linear": "0.9 - 0.85 * p", "logit": "1 / (1 + exp(6 * p - 2.5))",
          "exponential": "0.8 * exp(-2.5 * p)"}


def market_of(model):
    return {"offers": 1, "buyer": {"kind": "posted-price"},
            "types": {"kind": "demand", "share": SHARES[model]}}


def traced(cli, seller, horizon):
    """Each buyer's price, and whether she bought."""
    cli.study(horizons=[horizon], market=market_of("linear"), algorithm=[seller], engine="step")
    rows = list(csv.DictReader(cli("trace", "study.toml").stdout.splitlines()))
    return (np.array([float(row["offered"]) for row in rows]),
            np.array([float(row["accepted"]) > 0 for row in rows]))


def test_cils_posts_the_best_price_of_its_line_or_keeps_its_distance(cli):
    prices, sold = traced(cli, {"kind": "cils", "kappa": 0.4, "prices": [0.3, 0.7]}, 600)
    assert prices[:2].tolist() == [0.3, 0.7]
    kept_away = 0
    for t in range(2, len(prices)):
        mean = prices[:t].mean()
        slope = min(np.polyfit(prices[:t], sold[:t], 1)[0], -0.01)
        best = np.clip((mean - sold[:t].mean() / slope) / 2, 0.01, 1)
        gap = 0.4 * (t + 1) ** -0.25
        is_near = abs(best - mean) < gap
        expected = mean + np.copysign(gap, best - mean) if is_near else best
        kept_away += is_near
        assert prices[t] == pytest.approx(expected if 0 < expected <= 1 else 2 * mean - expected)
    assert kept_away > 50


def test_mle_cycle_posts_its_tests_and_then_the_best_price_c_times(cli):
    prices, sold = traced(cli, {"kind": "mle-cycle", "prices": [0.2, 0.8]}, 30_000)
    starts = np.cumsum([0, *range(3, 240)])
    for cycle, start in enumerate(starts, 1):
        assert prices[start:start + 2].tolist() == [0.2, 0.8]
        assert len(set(prices[start + 2:start + 2 + cycle])) == 1
    # The likeliest line meets both shares, and by now the prior has little say.
    slope, intercept = np.polyfit([0.2, 0.8], [sold[starts].mean(), sold[starts + 1].mean()], 1)
    assert prices[starts[-1] + 2] == pytest.approx(-intercept / slope / 2, abs=1e-3)


@pytest.mark.parametrize("model", SHARES)
@pytest.mark.parametrize("seller, horizons", [
    ({"kind": "mle-cycle"}, [1e4, 1e7]), ({"kind": "cils"}, [3e3, 1e5]),
    ({"kind": "cils", "batch": {"growth": 0.02}}, [1e5, 1e11])], ids=["cycle", "cils", "growing"])
def test_the_right_model_loses_the_root_of_the_horizon(cli, model, seller, horizons):
    cli.run(trajectories=40, horizons=horizons, checkpoints=1, market=market_of(model),
            algorithm=[{**seller, "model": model}])
    regrets = cli.report()["series"][0]["mean"]
    assert np.diff(np.log(regrets))[0] / np.diff(np.log(horizons))[0] == pytest.approx(0.5, abs=0.1)


def test_the_wrong_model_loses_a_share_of_every_buyer(cli):
    cli.run(trajectories=10, horizons=[1e7, 1e8], checkpoints=1, market=market_of("exponential"),
            algorithm=[{"kind": "mle-cycle", "model": "linear"}])
    before, after = cli.report()["series"][0]["mean"]
    assert after > 8 * before


@pytest.mark.parametrize("keys, offers, cause", [
    ({"prices": [0.5]}, 1, "at least two"), ({"model": "probit"}, 1, "logit"),
    ({"prices": [5, 10]}, 1, "above 1"), ({}, 2, "offer")])
def test_bad_keys_are_refused(cli, keys, offers, cause):
    study = cli.study(market={**market_of("linear"), "offers": offers},
                      algorithm=[{"kind": "cils", **keys}])
    assert cause in cli.refusal("run", study, "-o", "out.h5")
