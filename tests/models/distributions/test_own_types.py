"""Demand curves, lognormal and discrete types, as a user types them."""
import json
import math

import numpy as np
import pytest
from scipy import optimize, special, stats

import contractlab
from harness import series_bytes

POSTED = {"kind": "posted-price"}
LOGIT = {"kind": "demand", "share": "1 / (1 + exp(k * (p - 40)))", "with": {"k": 0.1}}
FEW = {"kind": "discrete", "values": [10, 20, 50], "weights": [0.6, 0.35, 0.05]}


def market(types, buyer=POSTED, offers=1, max_price=100, **keys):
    return {"offers": offers, "buyer": buyer, "types": types, "max_price": max_price, **keys}


def solved(cli, *options, **keys):
    study = cli.study(market=market(**keys), algorithm=[{"kind": "commit"}])
    return json.loads(cli("solve", study, "--json", *options).stdout)


def demand(share, **numbers):
    return {"kind": "demand", "share": share} | ({"with": numbers} if numbers else {})


LOGIT_GAIN = special.lambertw(math.exp(0.1 * (40 - 12) - 1)).real / 0.1


@pytest.mark.parametrize("types, price, margin", [
    (LOGIT, 12 + 10 + LOGIT_GAIN, LOGIT_GAIN),
    (demand("exp(-p / mean)", mean=25), 37, 25 * math.exp(-37 / 25)),
    (demand("max(0, 1 - p / 70)"), 41, 29**2 / 70),
    (demand("min(1, (p / 15)^-3)"), 18, 6 * (15 / 18)**3),
    (demand("min(1, (p / 30)^-3)"), 30, 18),
    (demand("p <= 33.3 ? 0.8 : 0.1"), 33.3, 0.8 * 21.3),
    (demand("0.25"), 100, 22),
    (FEW, 20, 3.2)])
def test_one_price_has_its_closed_form(cli, types, price, margin):
    best = solved(cli, types=types, unit_cost=12)
    assert best["units"]["bundle"] == pytest.approx([price], abs=1e-5)
    assert best["units"]["optimum"] == pytest.approx(margin, abs=1e-8)
    assert best["optimum"] == pytest.approx(margin / 100, abs=1e-10)


@pytest.mark.parametrize("mu, sigma", [(3, 0.6), (4.5, 1), (0, 0.3), (3.5, 0.001)])
def test_lognormal_types_agree_with_scipy(cli, mu, sigma):
    law = stats.lognorm(sigma, scale=math.exp(mu))

    def loss(plans):
        x, y = np.sort(np.clip(plans, 0, 100), axis=0)
        return -(x * law.sf(0.75 * x) + (y - x) * law.sf(0.25 * x + 0.75 * y))

    points = np.minimum(100, law.ppf(np.linspace(0.001, 0.999, 120)) / 0.75)
    pairs = np.array(np.meshgrid(points, np.append(points, 1.1 * points))).reshape(2, -1)
    expected = optimize.minimize(loss, pairs[:, loss(pairs).argmin()], method="Nelder-Mead",
                                 options={"xatol": 1e-9, "fatol": 1e-12})
    best = solved(cli, types={"kind": "lognormal", "mu": mu, "sigma": sigma}, offers=2,
                  buyer={"kind": "data-plan", "a": 3, "b": 1})
    assert best["units"]["optimum"] == pytest.approx(-expected.fun, abs=1e-7)


def test_a_price_equal_to_a_valuation_sells(cli):
    best = solved(cli, "--menu", "20,50", types=FEW, offers=2)
    assert best["bundle"] == [0.1, 0.2] and best["by_offers"][1]["menu"] == [10, 20]
    assert best["own"]["shares"] == pytest.approx([0.35, 0.05], abs=1e-14)
    assert solved(cli, "--menu", "20.000001", types=FEW)["value"] == pytest.approx(1, abs=1e-6)
    assert "[10, 20)" in cli("solve", cli.study(market=market(FEW, offers=2),
                                                algorithm=[{"kind": "commit"}])).stdout


@pytest.mark.parametrize("types, share", [
    ({"kind": "discrete", "values": [5, 100, 300], "weights": [5, 2, 3]}, 0.5),
    ({"kind": "lognormal", "mu": math.log(100), "sigma": 2}, 0.5),
    ({"kind": "samples", "values": [5, 300], "ties": "dearer"}, 0.5),
    ({"kind": "mixture", "parts": [{**demand("0.75"), "weight": 2},
                                   {"kind": "uniform", "weight": 1}]}, 0.5)])
@pytest.mark.parametrize("buyer", [
    POSTED, {"kind": "utility", "payoff": "x > 0 ? theta - x : 0"},
    {"kind": "formula", "boundary": "y", "holder_constant": 1, "holder_exponent": 1}])
def test_buyers_above_the_top_buy_there(cli, types, share, buyer):
    own = solved(cli, "--menu", "100", types=types, buyer=buyer)["own"]
    assert own["revenue"] == pytest.approx(100 * share) and own["shares"] == pytest.approx([share])


@pytest.mark.parametrize("types, complaint", [
    (demand("p < 50 ? 0.4 : 0.5"), "share: must not rise, but rises by 0.1 from 0.4 at p = 49.9"),
    (demand("0.5 + 0.1 * exp(-((p - 61) / 0.2)^2)"), "must not rise, but rises by"),
    (demand("1 - p / 50"), "must be in [0, 1], but is -0.00118"),
    (demand("2 - p / 100"), "must be in [0, 1], but is 2 at p = 0; min(1, ...)"),
    (demand("10 / p"), "must be in [0, 1], but is inf at p = 0"),
    (demand("sqrt(1 - p / 50)"), "share: is not a number (NaN) at p = 50.0"),
    (demand("1 - floor(p * 1e4) / 1e6"), "needs more than 20000 pieces, which is the limit"),
    (demand("exp(-k * p)"), "write with = { k = ... }"),
    (demand("p ** 2"), "write a power with ^"),
    (demand("1, 0"), "must be one expression"),
    (demand("p = 1"), "is an assignment"),
    (demand("0+" * 2500 + "0"), "share: has 5001 characters, and the limit is 4999"),
    (demand("exp(-k * p)", k=1, kk=2), "with.kk: is used by no formula"),
    (demand("exp(-p)", p=1), "with.p: is a variable or a function of 'share'"),
    (demand("exp(-p)", exp=1), "with.exp: is a variable or a function"),
    (demand("exp(-p)", **{"a b": 1}), "a name is a letter and then"),
    (demand("exp(-k * p)", k="1"), "with.k: must be a number, not text"),
    (demand("1", **{f"k{i}": 1 for i in range(65)}), "with: names more than 64 numbers"),
    (demand("exp(-k * p)", k={"between": [-1e-9, 1]}), "at an end of the range of market.types"),
    ({**FEW, "weights": [1, 2]}, "weights: has 2 weights for 3 values"),
    ({**FEW, "weights": [0, 0, 0]}, "weights: must not all be 0"),
    ({**FEW, "weights": [1, -1, 1]}, "weights[2]: must be at least 0"),
    ({**FEW, "values": [1, -2, 3]}, "values[2]: must be at least 0"),
    ({"kind": "discrete", "values": [1] * 100_001}, "has 100001 items, and the limit is 100000"),
    ({"kind": "lognormal", "mu": 1, "sigma": 0}, "sigma: must be at least 1e-06"),
    ({"kind": "tabulated", "edges": [0, 50], "cdf": [0] * 9}, "to at least the highest price, 100"),
    ({"kind": "tabulated", "edges": [0, 100], "cdf": [0] * 8}, "cdf: must have 9 values")])
def test_bad_types_are_refused_with_their_place(cli, types, complaint):
    message = cli.refusal("solve", cli.study(market=market(types), algorithm=[{"kind": "commit"}]))
    assert "study.toml:3: market.types." in message and complaint in message


def test_a_formulas_numbers_can_be_drawn_and_swept(cli):
    types = demand("exp(-p / (a + b))", a={"between": [10, 20]}, b=0)
    result = cli.run(market=market(types), algorithm=[{"kind": "commit"}], trajectories=20,
                     sweep={"market.types.with.b": [5, 15]})
    for b, found in zip([5, 15], contractlab.load(result).markets, strict=True):
        drawn = found.drawn["market.types.with.a"]
        assert np.ptp(drawn) > 5
        assert found.instance_optimum == pytest.approx((drawn + b) / math.e / 100, abs=1e-11)


@pytest.mark.parametrize("types", [
    {**LOGIT, "with": {"k": {"between": [0.05, 0.2]}}}, FEW,
    {"kind": "lognormal", "mu": 3.5, "sigma": 0.6},
    {"kind": "samples", "values": [10, 20, 50], "weights": [9, 8, 2], "bins": "none",
     "resample": True}], ids=lambda types: types["kind"])
@pytest.mark.parametrize("offers", [1, 3])
def test_every_seller_runs_with_the_same_bits_on_any_threads(cli, types, offers):
    noise = {"noise": {"kind": "normal", "sd": 20}}
    needs = {"fixed": {"menu": 30}, "rmlp": noise, "onsp": noise}
    for_one_price = {"rmlp", "onsp", "ellipsoid", "kernel-commit", "exucb", "cils", "mle-cycle",
                     "learn-then-earn", "capped-ucb", "stock-thompson"}
    listing = cli("info").stdout.partition("Algorithms")[2].split("\n\n")[0]
    kinds = [line.split()[0] for line in listing.splitlines()[1:]]
    assert {"tlvo", "hoo", "thompson"} < set(kinds)
    keys = {"market": market(types, offers=offers, unit_cost=8), "horizons": [600],
            "trajectories": 4,
            "algorithm": [{"kind": kind, **needs.get(kind, {})} for kind in kinds
                          if kind not in (for_one_price if offers > 1 else {"tlfo"})]}
    first = series_bytes(cli.run("--threads", 1, **keys))
    cli("run", "out.h5", "-o", "again.h5", "--threads", 3)
    assert series_bytes(cli.folder / "again.h5") == first
    for series in cli.report()["series"]:
        assert (series["mean"][0] == 0) == (series["kind"] == "clairvoyant")


def solve_share(cli, share, **options):
    return cli("solve", cli.study(market={
        "offers": 1, "max_price": 100, "buyer": {"kind": "posted-price"},
        "types": {"kind": "demand", "share": share}}), "--json", **options)


@pytest.mark.parametrize("test", ["0 <= p <= 40", "40 >= p > 0", "0 < 2 * (p + 1) < 82 == 1"])
def test_a_chained_comparison_is_refused_with_its_right_form(cli, test):
    assert "&&" in solve_share(cli, f"{test} ? 1 - p / 100 : 0.2", status=2).stderr
    solved = json.loads(solve_share(cli, "0 <= p && p <= 40 ? 1 - p / 100 : 0.2").stdout)
    assert solved["units"]["optimum"] == pytest.approx(24)


def test_a_removable_zero_over_zero_is_accepted(cli):
    solved = json.loads(solve_share(cli, "(1 - exp(-p / 20)) / (p / 20)").stdout)
    assert solved["units"]["optimum"] == pytest.approx(20 * (1 - np.exp(-5)))


@pytest.mark.parametrize("share", ["min(1, sqrt(50 - p) / 7)", "max(0, sqrt(50 - p) / 8)"])
def test_min_and_max_do_not_swallow_a_nan(cli, share):
    assert "NaN" in solve_share(cli, share, status=2).stderr
