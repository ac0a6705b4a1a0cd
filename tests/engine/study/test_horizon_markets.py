"""Markets whose numbers are scale * T^exponent."""
import json
import re

import numpy as np
import pytest

import contractlab
from figures import drawn
from harness import series_bytes

HORIZONS = [100, 10_000, 1_000_000]
SELLERS = [{"kind": "tlvo"}, {"kind": "commit"}]


def power(scale, exponent):
    return {"scale": scale, "exponent": exponent}


def at(horizon, value):
    """With every rule worked out. The offer cost has the keys of a rule, and is none."""
    if isinstance(value, list):
        return [at(horizon, item) for item in value]
    if not isinstance(value, dict):
        return value
    if value.keys() == {"scale", "exponent"} and value["exponent"] != 1:
        return value["scale"] * float(horizon)**value["exponent"]
    return {key: at(horizon, item) for key, item in value.items()}


def keys_of(types, **market):
    return {"horizons": HORIZONS, "trajectories": 6, "algorithm": SELLERS,
            "market": {"offers": 1, "buyer": {"kind": "posted-price"}, "types": types, **market}}


SHRINKING = {"kind": "uniform", "high": power(2, -0.25)}
FAMILY = {"kind": "uniform", "high": {"between": [power(1, -0.25), power(2, -0.25)]}}


@pytest.mark.parametrize("keys", [
    keys_of(SHRINKING), keys_of(FAMILY),
    keys_of({"kind": "needle", "base": {"kind": "equal-revenue", "low": 0.3, "high": 0.7},
             "at": {"between": [0.5, 0.7]}, "width": power(0.5, -1 / 3)}),
    keys_of({"kind": "beta", "alpha": 2, "beta": {"between": [3, 8]}}, unit_cost=power(1, -0.5),
            cost={"scale": power(0.1, -0.25), "exponent": 1}),
    keys_of({"kind": "demand", "share": "exp(-(p / scale)^exponent)",
             "with": {"scale": power(50, -0.125), "exponent": 1}}, max_price=100),
    keys_of({"kind": "mixture", "parts": [
        {"kind": "samples", "values": [0.2, 0.5, 1], "bins": 4, "weight": 1},
        {"kind": "discrete", "values": [0.3, power(1, -0.125)], "weight": power(9, -0.25)}]})])
def test_each_horizon_has_the_bits_of_its_market_typed_in(cli, keys):
    result = contractlab.load(cli.run("--threads", 3, output="all.h5", **keys))
    for row, horizon in enumerate(HORIZONS):
        typed = contractlab.load(cli.run(**keys | {"horizons": [horizon],
                                                   "market": at(horizon, keys["market"])}))
        for series in result:
            assert series.final_regret[row].tobytes() == typed[series.name].final_regret.tobytes()
            assert np.array_equal(series.bound[row:row + 1], typed[series.name].bound, True)
    assert result.markets[0].horizon == HORIZONS[-1]
    assert result.markets[0].optimum == typed.markets[0].optimum
    assert cli.report("all.h5")["series"][0]["optimum"] is None


def test_shards_merge_and_more_horizons_reuse_the_work(cli):
    keys = keys_of(FAMILY)
    whole = cli.run(output="whole.h5", **keys)
    for i in range(2):
        cli.run("--shard", f"{i}/2", output=f"{i}.h5", **keys)
    cli("merge", "0.h5", "1.h5", "-o", "merged.h5")
    assert series_bytes(cli.folder / "merged.h5") == series_bytes(whole)

    for before, after in [(HORIZONS[:2], HORIZONS), (HORIZONS, HORIZONS[:2])]:
        cli.run("--lean", output="before.h5", **keys | {"horizons": before})
        fresh = cli.run(output="fresh.h5", **keys | {"horizons": after})
        said = cli("run", "study.toml", "-o", "after.h5", "--force", "--reuse", "before.h5").stderr
        assert "24" in said and series_bytes(cli.folder / "after.h5") == series_bytes(fresh)
        market = contractlab.load(cli.folder / "after.h5").markets[0]
        assert market.instance_optimum == pytest.approx(market.drawn["market.types.high"] / 4)


def test_a_rule_can_be_swept_and_solved(cli):
    study = cli.study(**keys_of(SHRINKING), sweep={"market.types.high.exponent": [-0.25, -0.5]})
    for options, horizon in [((), 1e6), (("--horizon", "1e8"), 1e8)]:
        found = json.loads(cli("solve", study, "--json", *options).stdout)
        assert found["horizon"] == horizon
        assert [each["optimum"] for each in found["markets"]] == pytest.approx(
            [2 * horizon**exponent / 4 for exponent in [-0.25, -0.5]])


def test_theory_and_figures_claim_only_what_holds(cli):
    series = contractlab.load(cli.run(**keys_of(FAMILY)))["tlvo"]
    assert np.isnan(series.exponent.theory)
    assert "an optimum for each horizon" in cli("report", "out.h5", "--details").stdout
    for figure in [contractlab.market, contractlab.regret_drawn]:
        assert drawn(figure, series).lines and not drawn(figure, series, horizon=100).lines


@pytest.mark.parametrize("keys, complaint", [
    (keys_of({**SHRINKING, "high": power(5, -0.25)}),
     "1.58.* above the highest price.* the horizon 100"),
    (keys_of({**SHRINKING, "low": 0.1}), "types.high: must be above 0.1.* the horizon 1e6"),
    (keys_of({**FAMILY, "high": {"between": [0.01, power(3.2, -0.25)]}}), "the horizon 100"),
    (keys_of({**FAMILY, "high": {"between": [0.1, power(1, -0.25)]}}), "between: .* horizon 1e6"),
    (keys_of({"kind": "beta", "alpha": power(0.1, 0.25), "beta": 2}), "f_max: .* the horizon 100"),
    (keys_of({**SHRINKING, "high": {"scale": 1}}), "high.exponent: is required"),
    (keys_of({**SHRINKING, "high": {"scale": 1, "exponnt": 1}}), "did you mean 'exponent'"),
    (keys_of(SHRINKING, max_price=power(1, 0.5)), "max_price: must be one number"),
    (keys_of({"kind": "histogram", "weights": [1], "units": [0, power(1, 0.5)]}), "units must be")])
def test_a_value_out_of_its_limits_is_refused_with_its_horizon(cli, keys, complaint):
    assert re.search(complaint, cli.refusal("run", cli.study(**keys), "-o", "out.h5"))
    assert cli.files() == ["study.toml"]
