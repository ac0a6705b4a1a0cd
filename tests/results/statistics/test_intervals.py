"""The intervals of families and of single markets, against NumPy."""
import numpy as np
import pytest
from scipy import stats

import contractlab
from families import FAMILY
from harness import DATA, MARKET, Program

INSTANCES, REPEATS = 60, 3


@pytest.fixture(scope="module")
def family(binary, tmp_path_factory):
    cli = Program(binary, tmp_path_factory.mktemp("family"))
    cli.run(market=FAMILY, trajectories=INSTANCES * REPEATS, repeats=REPEATS, checkpoints=4,
            horizons={"from": 1e4, "to": 1e8, "per_decade": 2})
    return cli


def instance_means(cli, name):
    regrets = contractlab.load(cli.folder / "out.h5")[name].final_regret
    return regrets.reshape(-1, INSTANCES, REPEATS).mean(axis=2)


def jackknife_interval(horizons, regrets):
    def slope(kept):
        return np.polyfit(np.log(horizons), np.log(kept.mean(axis=1)), 1)[0]

    slopes = [slope(np.delete(regrets, i, axis=1)) for i in range(INSTANCES)]
    radius = stats.t.ppf(0.975, INSTANCES - 1) * np.sqrt((INSTANCES - 1) * np.var(slopes))
    return slope(regrets) - radius, slope(regrets) + radius


def test_the_instance_is_the_unit_of_a_mean(family):
    regrets, report = instance_means(family, "tlfo"), family.report()
    series, stored = report["series"][1], contractlab.load(family.folder / "out.h5")["tlfo"]
    assert report["instances"] == INSTANCES
    low, high = stats.t.interval(0.95, INSTANCES - 1, regrets.mean(axis=1), stats.sem(regrets, 1))
    assert (series["low"], series["high"]) == (pytest.approx(low), pytest.approx(high))
    assert stored.quantiles[:, -1, 4] == pytest.approx(np.quantile(regrets, 0.95, axis=1))
    assert series["optimum"] == pytest.approx(stored.market.instance_optimum.mean())
    assert series["worst"] == pytest.approx(regrets.max(axis=1))
    assert series["worst_instance"] == regrets.argmax(axis=1).tolist()
    assert series["worst_exponent"]["value"] == pytest.approx(
        np.polyfit(np.log(series["horizons"]), np.log(series["worst"]), 1)[0])


def test_slopes_have_the_jackknifes_intervals(family):
    regrets, whole = instance_means(family, "tlvo"), family.report()["series"][0]
    horizons = whole["horizons"]
    part = family.report("out.h5", "--from", "1e5", "--to", "1e7")["series"][0]
    for found, rows in [((whole["exponent"]["low"], whole["exponent"]["high"]), slice(0, 9)),
                        ((part["exponent"]["low"], part["exponent"]["high"]), slice(2, 7)),
                        ((whole["local_slope_low"][4], whole["local_slope_high"][4]), slice(1, 8))]:
        assert found == pytest.approx(jackknife_interval(horizons[rows], regrets[rows]), abs=1e-9)


def test_a_ratio_pairs_the_instances(family):
    above, below = instance_means(family, "tlfo")[-1], instance_means(family, "tlvo")[-1]
    ratio, = family.report()["ratios"]
    for end in (ratio["low"][-1], ratio["high"][-1]):  # Fieller's ends are where the test turns
        assert stats.ttest_1samp(above - end * below, 0).pvalue == pytest.approx(0.05)


def test_one_instance_has_an_exponent_but_no_interval(cli):
    cli.run(market=FAMILY, trajectories=4, repeats=4)
    fit = cli.report()["series"][0]["exponent"]
    assert fit["value"] > 0 and fit["low"] is None and fit["doubtful"]
    for options in [(), ("--latex",), ("--csv",)]:
        assert "nan" not in cli("report", "out.h5", *options).stdout


def expected_marks(regrets):
    deviations = regrets - regrets.mean(axis=1, keepdims=True)
    few = (deviations ** 2).sum(axis=1) ** 2 < 4 * (deviations ** 4).sum(axis=1)
    return (few | (np.ptp(regrets, axis=1) == 0)).tolist()


def test_intervals_that_rest_on_few_trajectories_are_marked_everywhere(cli):
    result = contractlab.load(cli.run(
        trajectories=300, horizons={"from": 1e4, "to": 1e9, "per_decade": 3},
        algorithm=[{"kind": "tlvo"}, {"kind": "clairvoyant"},
                   {"kind": "tlvo", "name": "explorer", "exploration": {"scale": 1e12}}]))
    report = cli.report()
    tlvo, clairvoyant, explorer = report["series"]
    marks, regrets = tlvo["doubtful"], result["tlvo"].final_regret
    differ = np.ptp(regrets, axis=1) > 0
    assert np.compress(differ, marks).tolist() == expected_marks(regrets[differ])
    assert marks == report["ratios"][0]["doubtful"]
    assert 0 < sum(marks) < len(marks)
    assert not any(clairvoyant["doubtful"] + explorer["doubtful"])
    assert not result["tlvo"].doubtful[:, 0].any()  # the first step explores, for certain
    assert cli("report", "out.h5", "--csv").stdout.count(",false,true,") == sum(marks)
    assert cli("report", "out.h5", "--latex").stdout.count(r"\rlap{\,?}") == sum(marks)
    text = cli("report", "out.h5", "--details").stdout
    assert "? The interval is doubtful" in text and "run more trajectories" in text


def test_trajectories_that_agree_are_trusted_only_if_no_loss_is_left_to_meet(cli):
    keys = {"horizons": {"from": 1e7, "to": 1e10, "per_decade": 6}, "checkpoints": 1,
            "algorithm": [{"kind": "tlvo"}]}
    few = contractlab.load(cli.run(trajectories=3, **keys))["tlvo"]
    many = contractlab.load(cli.run(trajectories=500, **keys))["tlvo"]
    agree, trusted = np.ptp(few.final_regret, axis=1) == 0, few.doubtful[:, -1] == 0
    meets_loss = np.ptp(many.final_regret, axis=1) > 0
    assert (agree & meets_loss).any() and (agree & trusted).any()
    assert not (trusted & meets_loss).any()


def test_format_version_1_gets_marks_too(cli):
    kept = contractlab.load(DATA / "format-1-journal.h5")
    for series in cli.report(DATA / "format-1-journal.h5")["series"]:
        assert series["doubtful"] == expected_marks(kept[series["name"]].final_regret)


@pytest.mark.parametrize("buyer", [MARKET["buyer"], {"kind": "recommendation", "epsilon": 0.07}],
                         ids=lambda buyer: buyer["kind"])
def test_more_horizons_on_the_same_teeth_leave_the_interval_as_wide(cli, buyer):
    widths = []
    for density in (8, 200):
        cli.run(market={**MARKET, "buyer": buyer}, trajectories=8, checkpoints=1, engine="probe",
                probes=4, algorithm=[{"kind": "tlvo"}],
                horizons={"from": 1e4, "to": 1e9, "per_decade": density})
        report = cli.report()
        widths.append(report["series"][0]["exponent"]["high"]
                      - report["series"][0]["exponent"]["low"])
        assert sum("sawtooth" in line and "family" in line for line in report["advice"]) == 1
    assert widths[1] == pytest.approx(widths[0], rel=0.25)


def test_a_family_is_not_told_of_the_sawtooth(family):
    assert "sawtooth" not in family("report", "out.h5").stdout
