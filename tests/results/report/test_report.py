"""The result file and the reports, against NumPy."""
import csv
import io
import re
import subprocess
import sys

import h5py
import numpy as np
import pytest
import xarray

from harness import MARKET, ROOT

LADDER = {"from": 1e4, "to": 1e8, "per_decade": 2}
AWKWARD = ["=1+1", "50% of $x_1$ & é", '[a] "b", \\c{d}~^#']


def test_statistics_match_numpy(cli):
    with h5py.File(cli.run(trajectories=333)) as file:
        assert file.attrs["format_version"] == 4
        assert file.attrs["study"] == (cli.folder / "study.toml").read_text()
        series = {name: item[()] for name, item in file["series/tlfo"].items()}
    final = series["final_regret"]
    assert series["mean"][:, -1] == pytest.approx(final.mean(axis=1), rel=1e-12)
    assert series["stderr"][:, -1] == pytest.approx(final.std(axis=1, ddof=1) / 333 ** 0.5)
    expected = np.quantile(final, [0.05, 0.25, 0.5, 0.75, 0.95], axis=1).T
    assert np.array_equal(series["quantiles"][:, -1], expected)
    assert series["parts"].sum(axis=2) == pytest.approx(series["mean"], rel=1e-12)
    assert np.array_equal(series["time"][:, -1], series["horizon"])
    assert np.all(series["band"][..., 1] >= series["interval"][..., 1])
    bundles, counts = np.unique(np.nan_to_num(series["final_bundle"][1]), axis=0,
                                return_counts=True)
    assert np.array_equal(np.nan_to_num(series["learned_menu"][1]), bundles[counts.argmax()])
    assert series["learned_share"][1] == counts.max() / 333


def test_an_axis_lists_few_users_in_a_long_sweep(cli):
    """h5diff walks each list once for every series that links to it."""
    result = cli.run(trajectories=2, sweep={"market.types.alpha": [*range(2, 22)]})
    with h5py.File(result) as file:
        for series in file["series"].values():
            assert h5py.h5ds.is_attached(series["quantiles"].id, series["quantile"].id, 2)
            assert len(series["quantile"].attrs["REFERENCE_LIST"]) <= 8


def test_xarray_names_every_axis(cli):
    result = cli.run(sweep={"market.offers": [3, 4]})  # whose series share some axes
    with h5py.File(result) as file:
        groups = [group.name for name in ("series", "markets") for group in file[name].values()]
    for group in groups:
        with xarray.open_dataset(result, engine="h5netcdf", group=group) as data:
            assert set(data.dims) == set(data.coords)
    with xarray.open_dataset(result, engine="h5netcdf", group=groups[3]) as data:
        assert data["quantiles"].dims == ("horizon", "checkpoint", "quantile")
        assert data["final_regret"].dims == ("horizon", "trajectory")
        assert data.sizes["offer"] == 4
    subprocess.run(["h5dump", result], check=True, stdout=subprocess.DEVNULL)


@pytest.mark.parametrize("page", ["reference/results.md", "guides/figures.md"])
def test_the_manuals_examples_run_without_the_engine(cli, page):
    cli.run(horizons=LADDER)
    examples = re.findall(r"```python\n(.*?)```", (ROOT / "docs" / page).read_text(), re.DOTALL)
    assert examples
    for example in examples:
        subprocess.run([sys.executable, "-c", example], cwd=cli.folder, check=True,
                       env={"PYTHONPATH": ROOT / "tools/python", "MPLBACKEND": "agg",
                            "HOME": cli.folder})


def test_exponent_matches_polyfit_over_the_chosen_range(cli):
    cli.run(horizons=LADDER)
    series = cli.report("out.h5", "--from", "1e5", "--to", "1e7")["series"][1]
    x, y = np.log(series["horizons"][2:7]), np.log(series["mean"][2:7])
    (slope, _), covariance = np.polyfit(x, y, 1, cov=True)
    fit = series["exponent"]
    assert fit["value"] == pytest.approx(slope)
    assert fit["least_squares_error"] == pytest.approx(covariance[0, 0] ** 0.5)
    assert fit["high"] - slope >= 3.182 * fit["least_squares_error"]  # Student's t with 3
    assert fit["without_log_factor"] == pytest.approx(np.polyfit(x, y - np.log(x) / 3, 1)[0])
    assert (fit["theory"], fit["stated"]) == pytest.approx((5 / 6, 5 / 6))


def test_what_does_not_apply_is_null_and_explained(cli):
    uniform = {"offers": 1, "buyer": MARKET["buyer"], "types": {"kind": "uniform"}}
    cli.run(market=uniform, horizons=[100, 200, 400], trajectories=1, algorithm=[
        {"kind": "tlvo", "grid": 8, "exploration": {"scale": 100}},
        {"kind": "clairvoyant"}, {"kind": "tlvo", "name": "short", "max_horizon": 200}])
    greedy, clairvoyant, short = cli.report()["series"]
    assert max(greedy["mean"]) < 0
    assert "not positive" in greedy["exponent"]["note"]
    assert greedy["exponent"]["value"] is greedy["exponent"]["theory"] is None
    assert clairvoyant["mean"] == [0, 0, 0]
    assert clairvoyant["grid"] == clairvoyant["bound"] == clairvoyant["stderr"] == [None] * 3
    assert "three horizons" in short["exponent"]["note"]
    assert short["exponent"]["stated"] == pytest.approx(4 / 6)
    assert "not positive" in cli("report", "out.h5").stdout
    text = cli("report", "out.h5", "--details").stdout
    assert "not positive" in text and "says nothing" in text and "nan" not in text


def test_ratio_respects_shared_random_numbers(cli):
    cli.run(algorithm=[{"kind": "tlvo"}, {"kind": "tlvo", "name": "twin"}, {"kind": "tlfo"}])
    report = cli.report()
    twins, learners, _ = report["ratios"]
    assert twins["low"] == twins["value"] == twins["high"] == [1, 1, 1]
    means = [series["mean"][0] for series in report["series"]]
    assert (learners["numerator"], learners["denominator"]) == ("tlfo", "tlvo")
    assert learners["low"][0] < learners["value"][0] == means[2] / means[0] < learners["high"][0]


def test_names_stay_text(cli):
    cli.run(algorithm=[{"kind": "tlfo", "name": name} for name in AWKWARD])
    series = cli.report()["series"]
    assert [entry["name"] for entry in series] == AWKWARD
    rows = list(csv.DictReader(io.StringIO(cli("report", "out.h5", "--csv").stdout)))
    assert [row["series"] for row in rows[::3]] == ["'=1+1", *AWKWARD[1:]]
    assert [float(row["mean"]) for row in rows[:3]] == series[0]["mean"]
    latex = cli("report", "out.h5", "--latex").stdout
    assert r"{50\% of \$x\_1\$ \& é} &" in latex
    assert r'{[a] "b", \textbackslash{}c\{d\}\textasciitilde{}\textasciicircum{}\#} &' in latex
    assert latex.count(r"\toprule") == latex.count(r"\bottomrule") > 0


@pytest.mark.parametrize("command", [["report"], ["plot"], ["run", "-o", "new.h5"],
                                     ["merge", "-o", "new.h5"]], ids=lambda words: words[0])
def test_a_bad_result_gets_one_line(cli, command):
    good = cli.run().read_bytes()
    (cli.folder / "cut.h5").write_bytes(good[:len(good) // 2])
    with h5py.File(cli.folder / "foreign.h5", "w") as file:
        file["x"] = [1]
    with h5py.File(cli.folder / "out.h5", "r+") as file:
        file.attrs["format_version"] += 1
    for name, cause in [("cut.h5", "truncated"), ("foreign.h5", "not a contractlab result"),
                        ("out.h5", "newer format"), ("none.h5", "no such file")]:
        message = cli.refusal(*command, name)
        assert name in message and cause in message.lower()
