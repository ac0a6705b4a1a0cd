"""The Python package, and what `plot` draws."""
import fcntl
import shutil

import h5py
import matplotlib
import numpy as np
import pytest
from matplotlib.figure import Figure

import contractlab
from families import FAMILY
from figures import covers, drawn, heading_of, legend_of, looks_of, markers_of, rows_of, shows
from harness import LEARNERS, MARKET, Program

AWKWARD_NAME = r"_$a^$ 50% & é\x{"
NEGATIVE = {"kind": "tlvo", "name": AWKWARD_NAME, "grid": 30, "exploration": {"scale": 1e6}}
FREE = {key: value for key, value in MARKET.items() if key != "cost"}
COMPARISONS = [contractlab.regret_time, contractlab.regret_horizon, contractlab.regret_scaled,
               contractlab.local_slope, contractlab.regret_distribution]


@pytest.fixture(scope="module")
def path(binary, tmp_path_factory):
    cli = Program(binary, tmp_path_factory.mktemp("result"))
    return cli.run(horizons={"from": 1e3, "to": 1e6, "per_decade": 2})


@pytest.fixture(scope="module")
def result(path):
    return contractlab.load(path)


def test_load_gives_the_files_arrays_in_the_studys_order(path, result):
    assert [series.name for series in result] == ["tlvo", "tlfo"]
    with h5py.File(path) as file:
        for name in ["horizon", "mean", "band", "quantiles", "parts", "final_regret", "histogram"]:
            np.testing.assert_array_equal(getattr(result["tlfo"], name), file["series/tlfo"][name])
        assert result["tlfo"].exponent.high == file["series/tlfo"].attrs["exponent_high"]
    assert result["tlvo"].market.optimum == pytest.approx(0.2379, abs=1e-4)


def test_load_refuses_what_is_no_result(cli, path):
    cli("run", cli.study(), "-o", "shard.h5", "--shard", "0/2")
    (cli.folder / "cut.h5").write_bytes(path.read_bytes()[:3000])
    (cli.folder / "newer.h5").write_bytes(path.read_bytes())
    with h5py.File(cli.folder / "newer.h5", "r+") as file:
        file.attrs["format_version"] += 1
    for name, cause in [("shard.h5", "merge"), ("cut.h5", "damaged"), ("newer.h5", "newer")]:
        with pytest.raises(contractlab.ResultError, match=f"{name}: .*{cause}"):
            contractlab.load(cli.folder / name)


def test_a_result_that_another_program_has_open_is_not_called_damaged(cli, path):
    with open(path, "rb") as theirs:
        fcntl.flock(theirs, fcntl.LOCK_EX)
        assert len(contractlab.load(path)) == 2
    with h5py.File(path) as notebooks:
        assert contractlab.load(path).seed == notebooks.attrs["seed"]


def test_regret_horizon_shows_the_means_the_fit_and_a_small_mark_of_the_theory(result):
    tlvo = result["tlvo"]
    ax = drawn(contractlab.regret_horizon, result, fit=True)
    assert (ax.get_xscale(), ax.get_yscale()) == ("log", "log")
    assert shows(ax, tlvo.horizon, tlvo.mean[:, -1])
    fit = np.polyfit(np.log(tlvo.horizon), np.log(tlvo.mean[:, -1]), 1)
    assert shows(ax, [1e3, 1e6], np.exp(np.polyval(fit, np.log([1e3, 1e6]))))
    assert legend_of(ax)[0].startswith(f"tlvo: {fit[0]:.2f} ±")
    triangle, = (np.log10(line.get_xydata()) for line in ax.lines if line.get_gid() == "theory")
    run, rise = np.ptp(triangle, axis=0)
    assert rise / run == pytest.approx(5 / 6) and run < 1
    sides = {np.sign(y - np.interp(x, np.log10(one.horizon), np.log10(one.mean[:, -1])))
             for x, y in triangle for one in result}
    assert len(sides) == 1


def test_a_bound_is_drawn_only_where_it_is_under_the_horizon_unless_asked_for(cli, result):
    tlvo = result["tlvo"]
    assert (tlvo.bound > tlvo.horizon).all()
    ax = drawn(contractlab.regret_horizon, tlvo, notes=True)
    assert ax.get_ylim()[1] < 10 * tlvo.mean.max() and "bound > T" in heading_of(ax)
    assert shows(drawn(contractlab.regret_horizon, tlvo, bound=True), tlvo.horizon, tlvo.bound)
    assert "bound" not in heading_of(drawn(contractlab.regret_horizon, tlvo, bound=False,
                                           notes=True))

    long, = contractlab.load(cli.run(horizons=[1e4, 1e14, 1e15], trajectories=2, engine="probe",
                                     algorithm=[{"kind": "tlfo", "tuning": "proof"}]))
    assert (long.bound < long.horizon).tolist() == [False, True, True]
    assert any(np.array_equal(line.get_ydata(), [np.nan, *long.bound[1:]], equal_nan=True)
               for line in drawn(contractlab.regret_horizon, long).lines)


def test_by_default_there_are_only_the_data_and_the_sellers_names(result):
    ax = drawn(contractlab.regret_horizon, result)
    assert heading_of(ax) == "" and legend_of(ax) == ["tlvo", "tlfo", "doubtful interval"]
    curves = [line for line in ax.lines if line not in markers_of(ax)]
    assert [line.get_ydata().tolist() for line in curves] == [one.mean[:, -1].tolist()
                                                              for one in result]
    fitted = drawn(contractlab.regret_horizon, result["tlvo"], fit=True)
    data, fit = fitted.lines[:2]
    assert fit.get_ydata().size == 2 and fit.get_linewidth() < data.get_linewidth()


def test_the_markers_of_equal_series_stand_at_their_horizons(cli):
    result = contractlab.load(cli.run(algorithm=[{"kind": "tlfo", "name": name} for name in "abc"]))
    ax = drawn(contractlab.regret_horizon, result)
    places = ax.transData.transform(np.column_stack([result["a"].horizon, result["a"].mean[:, -1]]))
    points = np.vstack([line.get_transform().transform(line.get_xydata())
                        for line in markers_of(ax)])
    np.testing.assert_allclose(np.sort(points, axis=0), np.sort([*places] * 3, axis=0))


def test_an_interval_that_nearly_reaches_zero_does_not_squeeze_the_means(cli, path):
    with h5py.File(shutil.copy(path, cli.folder / "wide.h5"), "r+") as file:
        file["series/tlvo/interval"][0, -1, 0] = 1e-6
    tlvo = contractlab.load(cli.folder / "wide.h5")["tlvo"]
    assert drawn(contractlab.regret_horizon, tlvo).get_ylim()[0] > tlvo.mean[:, -1].min() / 100


def test_regret_time_is_logarithmic_and_tells_the_band_from_the_spread(result):
    tlvo = result["tlvo"]
    ax = drawn(contractlab.regret_time, tlvo, horizon=1e4)
    row = tlvo.row(1e4)
    assert ax.get_xscale() == "log" and shows(ax, tlvo.time[row], tlvo.mean[row])
    spread, band = ax.collections[:2]
    assert spread.get_alpha() < band.get_alpha()
    assert spread.get_paths()[0].vertices[:, 1].max() == pytest.approx(
        np.quantile(tlvo.final_regret[row], 0.95))
    assert band.get_paths()[0].vertices[:, 1].max() == tlvo.band[row, -1, 1]
    ax = drawn(contractlab.regret_time, tlvo, horizon=1e4, log=False)
    assert ax.get_xscale() == "linear" and shows(ax, [0, *tlvo.time[row]], [0, *tlvo.mean[row]])


def test_parts_are_stacked_shares_with_gains_below_zero(cli):
    tlvo, = contractlab.load(cli.run(algorithm=LEARNERS[:1], horizons=[1e4, 1e5, 1e6]))
    parts = tlvo.parts[:, -1]
    assert parts.min() < 0 and parts.any(axis=0).all()
    steps = [patch.get_data() for patch in drawn(contractlab.regret_parts, tlvo).patches]
    tops, bases = (np.array([getattr(step, end) for step in steps]).T
                   for end in ("values", "baseline"))
    np.testing.assert_allclose((tops - bases) * np.abs(parts).sum(axis=1)[:, None], parts,
                               atol=1e-6)
    assert (tops[parts < 0] < 0).all() and (bases[parts > 0] >= 0).all()
    np.testing.assert_allclose(tops.max(axis=1) - np.minimum(tops.min(axis=1), 0), 1)


def test_local_slope_shows_each_window_once(cli, result):
    tlfo = contractlab.load(cli.run(horizons={"from": 1e3, "to": 1e7, "per_decade": 2}))["tlfo"]
    logs = np.log([tlfo.horizon, tlfo.mean[:, -1]])
    ax = drawn(contractlab.local_slope, tlfo)
    assert shows(ax, tlfo.horizon[3:6], [np.polyfit(*logs[:, i:i + 7], 1)[0] for i in range(3)])
    assert covers(ax, tlfo.local_slope_interval[3:6])
    assert 1e4 < ax.get_xlim()[0] and ax.get_xlim()[1] < 1e6

    whole = result["tlfo"].exponent  # three decades are one window
    ax = drawn(contractlab.local_slope, result["tlfo"])
    assert rows_of(ax) == {"tlfo": pytest.approx(whole.value)}
    assert ax.collections[0].get_segments()[0][:, 0] == pytest.approx([whole.low, whole.high])


def test_the_other_figures_show_their_data(result):
    tlfo = result["tlfo"]
    assert shows(drawn(contractlab.regret_scaled, result), tlfo.horizon,
                 tlfo.mean[:, -1] / tlfo.horizon ** (5 / 6))
    regrets = np.sort(tlfo.final_regret[-1])
    assert shows(drawn(contractlab.regret_distribution, result), [regrets[0], *regrets],
                 np.arange(51) / 50)
    ax = drawn(contractlab.market, tlfo)
    assert sum(bar.get_width() * bar.get_height() for bar in ax.patches) == pytest.approx(
        np.nansum(tlfo.histogram[-1]))


def test_a_series_keeps_its_look_alone_and_in_company(result):
    looks = {look for draw in COMPARISONS for series in (result, result["tlfo"])
             for look in looks_of(drawn(draw, series), "tlfo")}
    assert len(looks) == 1


@pytest.mark.parametrize("study", [
    {"market": FREE, "algorithm": [NEGATIVE, {"kind": "tlfo"}, {"kind": "clairvoyant"}]},
    {"algorithm": [{"kind": "clairvoyant"}]},
    {"horizons": [1e4], "trajectories": 1, "checkpoints": 1},
    {"algorithm": [{"kind": "tlfo", "name": f"grid {n}", "grid": n} for n in range(4, 16)]},
    {"algorithm": [{"kind": "tlvo", "f_max": 3}, {"kind": "ucb", "max_horizon": 1e3}],
     "market": {**MARKET, "types": {"kind": "beta", "alpha": 0.5, "beta": 0.5}}},
], ids=["negative", "zero", "single", "dozen", "unbounded"])
def test_awkward_results_keep_every_mean_in_view(cli, study):
    result = contractlab.load(cli.run(**study))
    for draw in COMPARISONS:
        drawn(draw, result)
    for series in list(result)[:1]:
        drawn(contractlab.regret_parts, series)
        assert np.isfinite(drawn(contractlab.market, series).get_ylim()).all()
    ax = drawn(contractlab.regret_horizon, result, notes=True)
    low, high = ax.get_xlim() if study.get("horizons") else ax.get_ylim()
    for series in result:
        if series.kind == "clairvoyant" and len(result) > 1:
            assert "clairvoyant: no regret" in heading_of(ax)
        else:
            assert low < series.mean[:, -1].min() and series.mean[:, -1].max() < high


def test_names_stay_text_and_stay_in_the_folder(cli):
    names = [AWKWARD_NAME, r"..\..\x", "A b", "a_B"]
    cli.run(horizons=[1e3], algorithm=[{"kind": "tlvo", "name": name} for name in names])
    result = contractlab.load(cli.folder / "out.h5")
    written = contractlab.save_figures(result, cli.folder / "figures", ["svg"], figures="market")
    assert len(written) == len(names) and sorted(written) == sorted(cli.folder.glob("figures/*"))
    assert cli.files() == ["figures", "out.h5", "study.toml"]
    ax = drawn(contractlab.regret_horizon, result)
    assert list(rows_of(ax)) == names
    assert set(legend_of(drawn(contractlab.regret_time, result))) >= set(names)


def test_a_sweep_is_drawn_against_its_value(cli):
    result = contractlab.load(cli.run(horizons=[1e4], algorithm=LEARNERS[:1],
                                      sweep={"market.offers": [6, 3]}))
    assert shows(drawn(contractlab.regret_sweep, result), [3, 6],
                 [result[f"tlvo (offers={m})"].mean[-1, -1] for m in (3, 6)])
    written = contractlab.save_figures(result, cli.folder, ["svg"],
                                       figures=["sweep", "regret-horizon"])
    assert [path.stem for path in written] == ["regret-horizon-offers-6", "regret-horizon-offers-3",
                                               "sweep-offers"]


def test_known_keys_are_words_and_other_text_is_left_alone(cli):
    result = contractlab.load(cli.run(
        horizons=[1e3], algorithm=[{"kind": "tlfo", "name": "types.alpha=$x$"}],
        sweep={"market.types.alpha": [2, 3], "market.cost.exponent": [1]}))
    ax = drawn(contractlab.regret_time, result, notes=True)
    assert heading_of(ax).startswith("types.alpha=$x$, γ = 1")
    assert legend_of(ax)[:2] == ["α = 2", "α = 3"]
    assert r"=\$x\$" in ax.get_legend().get_title().get_text()
    ax = drawn(contractlab.regret_sweep, result, key="market.types.alpha")
    assert ax.get_xlabel() == "Shape $α$ of the types"


def test_a_swept_range_reads_as_an_interval(cli):
    wide = {"between": [1.5, 4]}
    result = contractlab.load(cli.run(horizons=[1e3], algorithm=LEARNERS[:1], sweep={
        "market.types": [{"kind": "beta", "alpha": wide, "beta": 5}],
        "market.buyer.a": [2, wide, {**wide, "log": True}]}))
    ax = drawn(contractlab.regret_time, result, notes=True)
    assert "beta(α ∈ [1.5, 4], β = 5) types" in heading_of(ax)
    assert legend_of(ax)[:3] == ["a = 2", "a ∈ [1.5, 4]", "a ∈ [1.5, 4] (log)"]


def test_plot_writes_png_and_pdf_with_embedded_fonts(cli):
    path = cli.run(algorithm=LEARNERS[:1])
    cli("plot", path, "-o", "figures", "--horizon", "1e4")
    assert sorted(png.stem for png in cli.folder.glob("figures/*.png")) == [
        "local-slope", "market-tlvo", "offers-time-tlvo", "regret-distribution", "regret-horizon",
        "regret-parts-tlvo", "regret-scaled", "regret-time", "share-time"]
    pdfs = [pdf.read_bytes() for pdf in cli.folder.glob("figures/*.pdf")]
    assert len(pdfs) == 9
    assert all(b"/FontFile2" in pdf and b"/Type3" not in pdf for pdf in pdfs)
    assert "1234" in cli.refusal("plot", path, "--horizon", 1234)
    assert "figures/regret-time.png" in cli.refusal("plot", path, "-o", "figures/regret-time.png")


def test_a_family_shows_its_instances(cli):
    result = contractlab.load(cli.run(market=FAMILY, engine="probe", checkpoints=4,
                                      horizons={"from": 1e4, "to": 1e9}))
    tlfo = result["tlfo"]
    ax = drawn(contractlab.regret_horizon, result, notes=True)
    assert covers(ax, tlfo.quantiles[:, -1, [0, -1]])
    assert "5–95% of instances (widened)" in legend_of(ax)
    assert shows(drawn(contractlab.regret_drawn, result, key="types.beta", horizon=1e5),
                 tlfo.market.drawn["market.types.beta"], tlfo.final_regret[1])
    assert "learned in its one run" in legend_of(drawn(contractlab.market, tlfo))
    written = contractlab.save_figures(result, cli.folder, ["svg"], figures="drawn")
    assert [path.name for path in written] == ["drawn-types-alpha.svg", "drawn-types-beta.svg"]


def hollow(ax):
    return {x for line in markers_of(ax) if line.get_markerfacecolor() == "white"
            for x in line.get_xdata()}


def test_doubtful_means_are_hollow(result):
    tlvo = result["tlvo"]
    marked = tlvo.doubtful[:, -1] == 1
    assert marked.any() and not marked.all()
    for draw in (contractlab.regret_horizon, contractlab.regret_scaled):
        ax = drawn(draw, tlvo)
        assert hollow(ax) == set(tlvo.horizon[marked]) and "doubtful interval" in legend_of(ax)
    row = marked.argmax()
    along = hollow(drawn(contractlab.regret_time, tlvo, horizon=tlvo.horizon[row]))
    assert tlvo.horizon[row] in along and along <= set(tlvo.time[row, tlvo.doubtful[row] == 1])


def test_two_swept_keys_get_a_heat_map(cli):
    grids, explorations = [2, 1, 3], [0.1, 1]
    result = contractlab.load(cli.run(horizons=[1e5], sweep={
        "algorithm.tlfo.grid.times": grids, "algorithm.tlfo.exploration.times": explorations}))
    means = [[result[f"tlfo (exploration.times={z}, grid.times={n})"].mean[0, -1]
              for z in explorations] for n in sorted(grids)]
    assert drawn(contractlab.regret_map, result).images[0].get_array().tolist() == means
    assert len(legend_of(drawn(contractlab.regret_sweep, result, key="grid.times"))) >= 2
    assert len(set(looks_of(drawn(contractlab.regret_time, result), "tlfo"))) == 6
    assert contractlab.save_figures(result, cli.folder, ["svg"], figures="map") == [
        cli.folder / "map-tlfo.svg"]


@pytest.mark.parametrize("count", [2, 12, 20])
def test_with_one_horizon_each_series_has_a_row(cli, count):
    sellers = [{"kind": "commit", "name": f"grid {n}", "grid": n} for n in range(4, 4 + count)]
    result = contractlab.load(cli.run(algorithm=sellers, horizons=[1e4], trajectories=5))
    assert rows_of(drawn(contractlab.regret_horizon, result)) == {
        one.name: one.mean[0, -1] for one in result}
    assert rows_of(drawn(contractlab.measure_horizon, result, "share_of_best")) == {
        one.name: one.measures["share_of_best"].mean[0] for one in result}


@pytest.mark.filterwarnings("ignore:Glyph")
def test_under_usetex_no_name_reaches_tex(cli):
    names = ["ε-greedy Δ", r"_a \input{x} 5% $#"]
    result = contractlab.load(cli.run(
        algorithm=[{"kind": "tlfo", "name": name} for name in names], trajectories=5,
        sweep={"market.types.alpha": [2, 3]}))
    with matplotlib.rc_context({"text.usetex": True}):
        figure = Figure()
        left, right = figure.subplots(1, 2)
        contractlab.regret_horizon(left, result)
        contractlab.regret_sweep(right, result)
        assert matplotlib.rcParams["text.usetex"]
    assert legend_of(right)[0] == names[0] and r"\input" in legend_of(right)[1]
    ours = [*right.get_legend().get_texts(), right.xaxis.label, right.yaxis.label, left.title]
    assert not any(text.get_usetex() for text in ours)
