"""narrowing as a user meets it: its rates, its bound, and markets that break its assumptions."""
import numpy as np
import pytest

from harness import MARKET, series_bytes

NARROWING = {"kind": "narrowing"}
PROOF = {"kind": "narrowing", "tuning": "proof", "name": "proof"}
POSTED = {"kind": "posted-price"}
BETAS = {"kind": "beta", "alpha": {"between": [1.5, 4]}, "beta": {"between": [3, 8]}}
ATOMS = {"kind": "discrete", "values": [0.2137, 0.4711, 0.8093], "weights": [3, 2, 1]}


def items(epsilon):
    return {"kind": "recommendation", "epsilon": epsilon}


def series(cli, market, horizons, trajectories, seller=NARROWING):
    cli.run(trajectories=trajectories, horizons=horizons, checkpoints=1, market=market,
            algorithm=[seller])
    return cli.report()["series"][0]


def exponent(horizons, regrets):
    return np.polyfit(np.log(horizons), np.log(regrets), 1)[0]


def test_the_worst_needle_of_a_ladder_costs_about_two_thirds(cli):
    horizons, worst = [1e8, 1e12], []
    for horizon in horizons:
        ladder = [{"kind": "needle", "base": {"kind": "equal-revenue", "low": 0.25, "high": 0.6},
                   "at": {"between": [0.3, 0.55]}, "width": width * horizon ** (-1 / 3)}
                  for width in (1, 2, 4, 8)]
        cli.run(trajectories=12, horizons=[horizon], checkpoints=1, algorithm=[NARROWING],
                market={"offers": 1, "buyer": POSTED}, sweep={"market.types": ladder})
        worst.append(max(each["mean"][0] for each in cli.report()["series"]))
    assert 0.6 < exponent(horizons, worst) < 0.73


@pytest.mark.parametrize("buyer, base", [({"kind": "spectrum", "a": 2}, 0.5), (items(0.04), 1)],
                         ids=["spectrum", "items"])
def test_a_menu_finds_a_needle_among_ties(cli, buyer, base):
    types = {"kind": "needle", "base": {"kind": "uniform"}, "at": 0.7431, "width": 4e-3}
    regret = series(cli, {"offers": 3, "buyer": buyer, "types": types}, [1e10], 4)["mean"][0]
    assert regret < 0.2 * base * 4e-3 * 1e10  # of what missing it would cost


def test_a_smooth_family_costs_about_the_root(cli):
    found = series(cli, {**MARKET, "types": BETAS}, [1e8, 1e12], 12)
    assert exponent([1e8, 1e12], found["mean"]) < 0.58
    assert found["mean"][1] < 5e6


# A seller who settles 1e-4 short of the best loses 1e8.
@pytest.mark.parametrize("market", [
    {"offers": 1, "buyer": POSTED, "types": ATOMS},
    {"offers": 2, "buyer": {"kind": "spectrum", "a": 3}, "types": ATOMS},
    {"offers": 2, "buyer": items(0.05), "types": ATOMS},
    {"offers": 2, "buyer": items(0.001), "types": ATOMS},
    {"offers": 2, "buyer": items(0.07), "max_price": 1,
     "types": {"kind": "demand", "share": "0.8 - p / 2"}},
    {"offers": 2, "buyer": POSTED, "max_price": 1,
     "types": {"kind": "demand", "share": "exp(-p / 2)"}},
    {"offers": 2, "buyer": POSTED, "types": {"kind": "beta", "alpha": 0.5, "beta": 0.5}},
    {"offers": 2, "buyer": POSTED, "types": {"kind": "uniform"}, "unit_cost": 1.5, "max_price": 1},
    {**MARKET, "unit_cost": 0.3},
    {**MARKET, "types": {"kind": "uniform", "low": 0.001, "high": 0.003}},
    {**MARKET, "types": {"kind": "dirichlet", "bins": 16}},
    {**MARKET, "buyer": {"kind": "spectrum", "a": 1.5, "penalty": 3,
                         "bandwidth": {"kind": "uniform"}}},
    {**MARKET, "buyer": {"kind": "formula", "boundary": "sqrt(0.3 * x + 0.7 * y)",
                         "holder_constant": 1, "holder_exponent": 0.5}},
    {**MARKET, "buyer": items(1e-4)},
    {**MARKET, "buyer": items(0.17)},
], ids=["atoms-price", "atoms-spectrum", "atoms-items", "atoms-narrow-items", "atoms-at-ends",
        "atom-at-top", "unbounded", "no-margin", "cost", "small-types", "jagged", "bandwidth",
        "formula", "narrow-items", "covering-items"])
def test_it_keeps_learning_in_an_awkward_market(cli, market):
    assert series(cli, market, [1e12], 2)["mean"][0] < 5e7


def test_only_the_proofs_tuning_has_a_theory_and_only_with_a_bounded_density(cli):
    horizons = [1e8, 1e9, 1e10]
    proven = series(cli, MARKET, horizons, 2, PROOF)
    assert proven["exponent"]["theory"] == pytest.approx(2 / 3)
    assert all(0 < mean < bound for mean, bound in zip(proven["mean"], proven["bound"]))
    assert proven["bound"][-1] < 1e10
    for seller, types in [(NARROWING, MARKET["types"]), (PROOF, ATOMS),
                          (PROOF, {"kind": "beta", "alpha": 0.5, "beta": 2})]:
        unproven = series(cli, {**MARKET, "types": types}, horizons, 2, seller)
        assert unproven["exponent"]["theory"] is None
        assert not any(unproven["bound"] or [])


def test_every_horizon_keeps_to_the_offers_with_the_same_bits_on_any_threads(cli):
    study = {"trajectories": 3, "horizons": [10, 300, 1e5, 1e15], "checkpoints": 1,
             "market": {**MARKET, "offers": 2}, "algorithm": [NARROWING, PROOF]}
    whole = series_bytes(cli.run("--threads", 1, **study))
    assert not any(each["exceeds_offers"] for each in cli.report()["series"])
    assert series_bytes(cli.run("--threads", 3, **study)) == whole


def test_the_step_engine_agrees_with_the_batch_engine(cli):
    means = []
    for engine in ("batch", "step"):
        cli.run(trajectories=60, horizons=[2e4], checkpoints=1, engine=engine,
                algorithm=[NARROWING])
        means.append(cli.report()["series"][0]["mean"][0])
    assert means[0] == pytest.approx(means[1], rel=0.15)
