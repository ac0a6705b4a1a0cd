"""Markets that change, against closed forms and against the step engine."""
import json

import h5py
import numpy as np
import pytest
from scipy import optimize, stats

from harness import MARKET, series_bytes

POSTED = {"kind": "posted-price"}
BETAS = {"kind": "beta", "alpha": {"between": [1.5, 4]}, "beta": {"between": [3, 8]}}


def uniform(high):
    return {"kind": "uniform", "high": high}


def beta(alpha, second):
    return {"kind": "beta", "alpha": alpha, "beta": second}


def priced(types, changes, **keys):
    return {"offers": 1, "buyer": POSTED, "types": types, "changes": changes, **keys}


def fixed_price(price, **keys):
    return {"kind": "exp3", "prices": [price], "batch": {"growth": 1}, **keys}


def datasets(path, series, *names):
    with h5py.File(path) as file:
        return [file["series"][series][name][()] for name in names]


@pytest.mark.parametrize("horizon, engine", [(100, "step"), (100, "batch"), (1e15, "batch")])
def test_a_fixed_price_loses_what_the_closed_form_says(cli, horizon, engine):
    highs, ends = np.array([1, 0.4, 0.8]), np.array([0, 0.29, 0.75, 1]) * horizon
    changes = [{"at": 0.29, "types": uniform(0.4)}, {"at": 0.75, "types": uniform(0.8)}]
    path = cli.run(trajectories=2, horizons=[horizon], checkpoints=10, engine=engine,
                   market=priced(uniform(1), changes),
                   algorithm=[fixed_price(0.3), {"kind": "clairvoyant"}])
    losses = highs / 4 - 0.3 * (1 - 0.3 / highs)
    by_end = np.cumsum([0, *np.diff(ends) * losses])
    time, mean, marked = datasets(path, "exp3", "time", "mean", "change_time")
    assert time[0] == pytest.approx(np.linspace(0.1, 1, 10) * horizon)
    assert mean[0] == pytest.approx(np.interp(time[0], ends, by_end), rel=1e-12)
    assert marked[0] == pytest.approx(ends[1:3], abs=0.5)

    seller, clairvoyant = cli.report()["series"]
    best = np.diff(ends) @ highs / 4
    assert seller["measures"]["simple_regret"]["mean"] == pytest.approx([losses[-1]])
    assert seller["measures"]["share_of_best"]["mean"] == pytest.approx([1 - by_end[-1] / best])
    assert seller["optimum"] == pytest.approx(best / horizon)
    assert clairvoyant["mean"] == [0] and clairvoyant["measures"]["menu_changes"]["mean"] == [2]


def test_a_drift_is_a_mixture_in_equal_steps(cli):
    first, last, prices = stats.beta(2, 6), stats.beta(5, 2), np.linspace(0, 1, 201)

    def earned(price, weight):
        return price * ((1 - weight) * first.sf(price) + weight * last.sf(price))

    def best(weight):
        near = prices[earned(prices, weight).argmax()]
        return -optimize.minimize_scalar(lambda price: -earned(price, weight), method="bounded",
                                         bounds=(near - 0.01, near + 0.01),
                                         options={"xatol": 1e-9}).fun

    weights = np.arange(5) / 4
    cli.run(trajectories=1, horizons=[1e12], algorithm=[fixed_price(0.4)],
            market=priced(beta(2, 6), {"count": 4, "toward": beta(5, 2)}))
    expected = np.mean([best(weight) - earned(0.4, weight) for weight in weights])
    assert cli.report()["series"][0]["mean"][0] == pytest.approx(1e12 * expected, rel=1e-8)
    periods = json.loads(cli("solve", "study.toml", "--json").stdout)["periods"]
    assert [each["optimum"] for each in periods] == pytest.approx(list(map(best, weights)))
    assert [each["from"] for each in periods] == pytest.approx(np.arange(5) / 5)
    assert cli("solve", "study.toml").stdout.count("of the horizon") == 5


def test_any_kind_of_types_may_follow_any_other(cli):
    (cli.folder / "paid.csv").write_text("paid\n" + "30\n" * 9 + "80\n")
    later = [({"kind": "discrete", "values": [20, 100], "weights": [1, 1]}, 50),
             ({"kind": "demand", "share": "max(0, 1 - p / 60)"}, 15),
             ({"kind": "samples", "file": "paid.csv", "column": "paid", "bins": "none",
               "ties": "dearer"}, 30),
             ({"kind": "equal-revenue", "low": 35, "high": 70}, 35)]
    changes = [{"at": (i + 1) / 5, "types": types} for i, (types, _) in enumerate(later)]
    for first in {"kind": "uniform"}, beta({"between": [1, 1]}, 1):
        cli.run(trajectories=2, horizons=[1e6], market=priced(first, changes, max_price=100),
                algorithm=[{"kind": "clairvoyant"}, {"kind": "thompson"}, {"kind": "narrowing"}])
        clairvoyant, *learners = cli.report()["series"]
        assert clairvoyant["mean"] == [0] and min(each["mean"][0] for each in learners) > 0
        assert clairvoyant["optimum"] == pytest.approx(np.mean([25, *(x for _, x in later)]) / 100)


def test_redraws_are_shared_by_the_sellers_and_differ_by_instance(cli):
    def instance(number):
        return json.loads(cli("solve", "study.toml", "--json", "--instance", number).stdout)

    path = cli.run(trajectories=3, horizons=[1e4, 1e6],
                   market=priced(BETAS, {"count": {"scale": 2, "exponent": 1 / 3}}),
                   algorithm=[fixed_price(0.3), fixed_price(0.3, name="twin", batch=1e5)])
    one, times = datasets(path, "exp3", "final_regret", "change_time")
    assert one == pytest.approx(datasets(path, "twin", "final_regret")[0], rel=1e-12)
    assert 40 <= np.isfinite(times[0]).sum() <= 43 and np.isfinite(times[1]).sum() > 195

    changes = instance(2)["market"]["changes"]
    assert len(changes) == 200 and changes != instance(1)["market"]["changes"]
    assert stats.kstest([each["at"] for each in changes], "uniform").pvalue > 1e-3
    shapes = [each["types"]["beta"] for each in changes]
    assert stats.kstest(shapes, "uniform", (3, 5)).pvalue > 1e-3
    cli.run(trajectories=1, horizons=[1e6], market=instance(2)["market"],
            algorithm=[fixed_price(0.3)])
    assert cli.report()["series"][0]["mean"][0] == pytest.approx(one[1, 2], rel=1e-12)


def assert_agree(first, second):
    """At each checkpoint, in each part that is certain, and in the last favourite."""
    for series in "tlvo", "tlfo":
        (mean, error, parts), (other, other_error, other_parts) = (
            datasets(path, series, "mean", "stderr", "parts") for path in (first, second))
        assert parts[..., :3] == pytest.approx(other_parts[..., :3], rel=1e-9, abs=1e-9)
        assert np.all(np.abs(mean - other) <= 4.5 * np.hypot(error, other_error) + 1e-9)
        for name in "final_bundle", "final_measures":
            a, b = (np.nan_to_num(datasets(path, series, name)[0][0]) for path in (first, second))
            a, b = (a.T, b.T) if name == "final_bundle" else (a[-1:], b[-1:])
            spread = np.hypot(stats.sem(a, axis=1), stats.sem(b, axis=1))
            assert np.all(np.abs(a.mean(axis=1) - b.mean(axis=1)) <= 4.5 * spread + 1e-12)


@pytest.mark.parametrize("horizon, times, exploration", [
    (40, [0.06, 0.11, 0.13], {"scale": 0, "offset": 1}),  # three changes in TLFO's only phase
    (300, np.arange(1, 30) / 30.5, {"scale": 4}),
    (3000, [0.01, 0.4], {"scale": 30}),
], ids=["one phase", "many", "opening"])
def test_the_fast_paths_agree_with_the_step_engine(cli, horizon, times, exploration):
    changes = [{"at": at, "types": [beta(9, 2), beta(2, 9), uniform(0.6)][i % 3]}
               for i, at in enumerate(times)]
    keys = dict(trajectories=3000, horizons=[horizon], checkpoints=6,
                market=MARKET | {"changes": changes},
                algorithm=[{"kind": kind, "grid": 8, "exploration": exploration}
                           for kind in ("tlvo", "tlfo")])
    stepped = cli.run(engine="step", output="step.h5", **keys)
    for engine in "leap", "probe":
        assert_agree(stepped, cli.run(engine=engine, **keys))


def test_the_leap_and_the_probe_agree_at_the_longest_horizon(cli):
    # The probe's regret has a few values here, so a dozen trajectories may show none of its noise.
    keys = dict(trajectories=200, horizons=[1e15], checkpoints=4,
                algorithm=[{"kind": kind, "grid": 30} for kind in ("tlvo", "tlfo")],
                market=MARKET | {"changes": [{"at": 1e-5, "types": beta(6, 2)},
                                             {"at": 0.5, "types": uniform(0.7)}]})
    assert_agree(cli.run(output="leap.h5", **keys), cli.run(engine="probe", **keys))
    assert {series["engine"] for series in cli.report("leap.h5")["series"]} == {"leap"}


def test_a_batch_across_a_change_sells_as_single_buyers_do(cli):
    """`commit` tries 0.25, 0.5 and 0.75 on 20 buyers each, and the types change within each."""
    changes = [{"at": at, "types": uniform(high)}
               for at, high in [(0.1, 0.3), (0.3, 1), (0.5, 0.6)]]
    favourites = [datasets(cli.run(engine=engine, trajectories=4000, horizons=[100],
                                   market=priced(uniform(1), changes),
                                   algorithm=[{"kind": "commit", "grid": 4, "pulls": 20}]),
                           "commit", "final_bundle")[0].ravel() for engine in ("step", "batch")]
    random = np.random.default_rng(1)
    earned = [price * sum(random.binomial(10, max(0, 1 - price / high), 100_000) for high in highs)
              for price, highs in [(0.25, (1, 0.3)), (0.5, (0.3, 1)), (0.75, (1, 0.6))]]
    shares = np.bincount(np.argmax(earned, axis=0)) / 100_000
    for each in favourites:
        counts = [np.sum(each == price) for price in (0.25, 0.5, 0.75)]
        assert stats.chisquare(counts, 4000 * shares).pvalue > 1e-3


@pytest.mark.parametrize("none", [[], {"count": 0}, {"count": 0, "toward": BETAS}])
def test_no_changes_is_the_same_market(cli, none):
    market = MARKET | {"types": BETAS}
    assert series_bytes(cli.run(market=market | {"changes": none})) == series_bytes(
        cli.run(market=market, output="plain.h5"))


def test_threads_and_shards_give_the_same_bits_and_no_theory(cli):
    keys = dict(trajectories=8, market=MARKET | {"types": BETAS, "changes": {"count": 3}},
                algorithm=[{"kind": "tlfo"}, {"kind": "thompson", "restart": 3000}])
    expected = series_bytes(cli.run("--threads", 1, **keys))
    for index in range(2):
        cli.run("--shard", f"{index}/2", "--threads", 3, output=f"{index}.h5", **keys)
    cli("merge", "0.h5", "1.h5", "-o", "merged.h5")
    assert series_bytes(cli.folder / "merged.h5") == expected
    series = cli.report()["series"][0]
    assert series["exponent"]["theory"] is None and "fixed market" in series["theory_note"]


@pytest.mark.parametrize("changes, cause", [
    ([{"at": 0.5, "types": uniform(1)}, {"at": 0.5, "types": uniform(1)}],
     "market.changes[2].at: must be later than the change before it"),
    ([{"at": 1, "types": uniform(1)}], "changes[1].at: is a share of the horizon"),
    ([{"at": 0, "types": uniform(1)}], "changes[1].at: is a share of the horizon"),
    ([{"at": 0.5}], "changes[1].types"),
    ([{"at": 0.5, "types": uniform(1), "buyer": POSTED}], "buyer"),
    ({"at": 0.5, "types": uniform(1)}, "stated changes are a list"),
    (3, "changes: must be [{ at, types }"),
    ({"count": 2}, "no range to draw from"),
    ({"count": 10_001, "toward": uniform(0.5)}, "changes.count"),
    ({"count": {"scale": 1, "exponent": 0.9}, "toward": uniform(0.5)}, "at the horizon 1e5"),
    ({"count": {"between": [1, 3]}, "toward": uniform(0.5)}, "cannot be drawn"),
    ([{"at": {"between": [0.2, 0.6]}, "types": uniform(1)}, {"at": 0.599, "types": uniform(1)}],
     "must be later"),
    ([{"at": at, "types": {"kind": "histogram", "weights": [1], "units": [0, top]}}
      for at, top in [(0.3, 10), (0.6, 20)]], "changes[2].types: these types run from 0 to 20"),
])
def test_bad_changes_are_refused(cli, changes, cause):
    study = cli.study(market=MARKET | {"changes": changes}, horizons=[1e3, 1e5])
    assert cause in cli.refusal("run", study, "-o", "out.h5")
