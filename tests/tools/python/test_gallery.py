"""Several results, selections, and the layout of the pages that `plot` writes."""
import itertools
import multiprocessing
import os
import shutil
import sys
import warnings

import numpy as np
import pytest
from matplotlib.colors import rgb_to_hsv, to_rgb
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle

import contractlab
from contractlab.__main__ import main as plot_main
from figures import as_read, drawn, heading_of, legend_of, looks_of, rows_of, shows
from harness import DATA, LEARNERS, MARKET, Program

HORIZONS = {"from": 1e3, "to": 1e7, "per_decade": 2}
GRIDS = [2, 0.5, 1, 1.5, 0.7]


@pytest.fixture(scope="module")
def studies(binary, tmp_path_factory):
    cli = Program(binary, tmp_path_factory.mktemp("results"))
    for name, keys in {
        "today": {},
        "last": {"seed": 2, "horizons": [1e3, 1e4, 1e5],
                 "algorithm": [{"kind": "tlfo"}, {"kind": "tlfo", "name": "fine [a]", "grid": 9}]},
        "swept": {"horizons": [1e4], "sweep": {"market.offers": [3, 4]}},
        "other": {"horizons": [1e8], "market": {**MARKET, "offers": 4}},
        "tuning": {"algorithm": LEARNERS[1:], "horizons": [1e4, 1e5, 1e6], "sweep": {
            "algorithm.tlfo.grid.times": GRIDS,
            "algorithm.tlfo.exploration.times": [0.03, 0.1, 0.3, 1]}},
        "named": {"horizons": [1e3, 1e4], "algorithm": [
            {"kind": "tlfo", "name": f"{'W' * 90} ${n}", "grid": n} for n in range(4, 14)]},
    }.items():
        cli.run("--threads", 1, output=f"{name}.h5",
                **{"trajectories": 8, "checkpoints": 8, "horizons": HORIZONS, **keys})
    return cli


@pytest.fixture
def plot(studies, tmp_path, monkeypatch, capsys):
    """Runs the package's command line. Gives its figures by their stems, and what it said."""
    def run(*arguments, status=0):
        figures = {}

        def keep(figure, path, **_):
            assert path.stem not in figures
            figures[path.stem] = figure

        monkeypatch.setattr(Figure, "savefig", keep)
        monkeypatch.chdir(studies.folder)
        monkeypatch.setattr(sys, "argv", ["plot", f"--output={tmp_path / 'out'}", "--format=png",
                                          "--processes=1", *map(str, arguments)])
        with warnings.catch_warnings(), pytest.raises(SystemExit) as ending:
            sys.exit(plot_main())
        said = capsys.readouterr().err
        assert ending.value.code == status, said
        return figures, said
    return run


def load(studies, name):
    return contractlab.load(studies.folder / f"{name}.h5")


def refit(cli, folder, file, *options):
    """The report as `plot` hands it over."""
    (folder / "fits.json").write_text(cli("report", file, "--json", *options).stdout)
    return f"--fits={folder / 'fits.json'}"


def test_files_of_one_market_share_a_figure_and_keep_their_own(studies, plot):
    figures, _ = plot("--figures=regret-horizon,regret-parts", "--", "today.h5", "last.h5")
    assert list(figures) == ["regret-horizon", "regret-parts-tlvo", "regret-parts-tlfo-today",
                             "regret-parts-tlfo-last", "regret-parts-fine-a"]
    ax = figures["regret-horizon"].axes[0]
    assert {entry.split(":")[0] for entry in legend_of(ax)} >= {
        "tlvo", "tlfo, today", "tlfo, last", "fine [a]"}
    for name in ("today", "last"):
        tlfo = load(studies, name)["tlfo"]
        assert shows(ax, tlfo.horizon, tlfo.mean[:, -1])
    tlvo, today, last, fine = (
        rgb_to_hsv(to_rgb(looks_of(ax, name)[0][0]))[0]
        for name in ("tlvo", "tlfo, today", "tlfo, last", "fine"))
    assert abs(today - last) < 0.01 and min(abs(fine - tlvo), abs(fine - today)) > 0.1


def test_several_processes_write_the_same_files_and_say_the_same(studies):
    def drawn_by(processes):
        ran = studies("plot", "today.h5", "other.h5", "swept.h5", "--series=tlvo", "-o", processes,
                      "--figures=regret-time,regret-parts", "--format=svg,png",
                      f"--processes={processes}")
        files = [studies.folder / name for name in ran.stdout.splitlines()]
        return [(file.name, file.read_bytes()) for file in files], ran.stderr

    files, said = drawn_by(1)
    assert len(files) == 12 and said.count("no horizon in common") == 1
    assert drawn_by(3) == (files, said)


def test_a_failure_in_a_drawing_process_is_told_and_leaves_none_behind(
        studies, tmp_path, monkeypatch):
    def draw():
        contractlab.save_figures(contractlab.load(studies.folder / "today.h5"), tmp_path,
                                 figures="regret-parts", formats=["png"], processes=2)

    (tmp_path / "regret-parts-tlvo.png").mkdir()
    with pytest.raises(IsADirectoryError, match="regret-parts-tlvo.png"):
        draw()
    monkeypatch.setattr(Figure, "savefig", lambda *_, **__: os._exit(1))
    with pytest.raises(ChildProcessError, match="that was drawing regret-parts-.* died"):
        draw()
    assert not multiprocessing.active_children()


def test_a_file_that_is_named_twice_is_drawn_once(plot):
    figures, _ = plot("--figures=regret-parts", "--series=tlvo", "today.h5", "today.h5")
    assert list(figures) == ["regret-parts-tlvo"]


def test_a_market_is_known_by_what_it_is_and_not_by_its_label(plot):
    figures, _ = plot("--figures=regret-horizon", "today.h5", "other.h5")
    assert list(figures) == ["regret-horizon-today", "regret-horizon-other"]
    figures, said = plot("--figures=regret-time", "--series=tlvo", "--notes",
                         "today.h5", "swept.h5", "other.h5")
    assert list(figures) == ["regret-time-offers-3", "regret-time-offers-4"]
    ax = figures["regret-time-offers-3"].axes[0]
    assert {"tlvo, today", "tlvo, swept"} <= {entry.split(":")[0] for entry in legend_of(ax)}
    assert heading_of(ax).startswith("m = 3") and "10^{4}" in ax.get_xlabel()
    assert "no horizon in common" in said
    assert "10^{8}" in figures["regret-time-offers-4"].axes[0].get_xlabel()


@pytest.mark.parametrize("paths, labels", [
    (["a/out.h5", "b/out.h5"], ["a/out", "b/out"]), (["out.h5", "out.h5"], ["out #1", "out #2"]),
    (["$x$.h5", "$x$.old"], ["$x$.h5", "$x$.old"])])
def test_results_are_told_apart_whatever_their_paths(studies, tmp_path, paths, labels):
    for path in paths:
        (tmp_path / path).parent.mkdir(exist_ok=True)
        shutil.copy(studies.folder / "other.h5", tmp_path / path)
    ax = drawn(contractlab.regret_time,
               [contractlab.load(tmp_path / path)["tlfo"] for path in paths])
    assert legend_of(ax)[:2] == [f"tlfo, {label}" for label in labels]
    assert all(first != second for first, second in zip(*looks_of(ax, "tlfo")))


@pytest.mark.parametrize("patterns, stems", [
    (["tlvo"], ["tlvo-offers-3", "tlvo-offers-4"]), (["fine [a]"], ["fine-a"]),
    (["tl[v]o*=4)", "f*"], ["tlvo-offers-4", "fine-a"])])
def test_patterns_select_by_series_or_algorithm(plot, patterns, stems):
    figures, _ = plot("--figures=regret-parts", *(f"--series={each}" for each in patterns),
                      "swept.h5", "last.h5")
    assert list(figures) == [f"regret-parts-{stem}" for stem in stems]


@pytest.mark.parametrize("options, words", [
    (["--series=tlvo", "--series=TLFO"], ["'TLFO'", "'tlvo', 'tlfo'"]),
    (["--figures=regret-horizn"], ["did you mean 'regret-horizon'"]),
    (["--figures=market,sweep"], ["'sweep' does not apply"]),
    (["--figures=drawn"], ["family"]),
    (["--figures=local-slope", "--to=1e3"], ["three or more horizons"]),
    (["--from=2e7"], ["from 2e+07", "10000000"]),
    (["--from=1e5", "--to=1e4"], ["from 100000 up to 10000"]),
    (["--to=1e5", "--horizon=1e6"], ["1000000", "nearest is 100000"]),
    (["--horizon=1.5"], ["whole number"]),
    (["--format=jpg"], ["jpg"]),
    ([f"--fits={DATA / 'README.md'}"], ["README.md", "JSON"])])
def test_a_selection_that_cannot_be_met_is_one_line_and_writes_nothing(plot, tmp_path, options,
                                                                       words):
    _, said = plot(*options, "today.h5", status=2)
    assert said.count("\n") == 1 and all(word in said for word in words), said
    assert not (tmp_path / "out").exists()


def test_a_range_is_drawn_with_the_fit_over_that_range(studies, plot, tmp_path):
    tlfo = load(studies, "today")["tlfo"]
    horizons, means = tlfo.horizon[2:7], tlfo.mean[2:7, -1]
    fit = np.polyfit(np.log(horizons), np.log(means), 1)
    assert abs(fit[0] - tlfo.exponent.value) > 0.02
    figures, said = plot("--from=1e4", "--to=1e6", "--series=tlfo", "--fit",
                         refit(studies, tmp_path, "today.h5", "--from=1e4", "--to=1e6"), "today.h5")
    ax = figures["regret-horizon"].axes[0]
    assert shows(ax, horizons, means)
    assert shows(ax, [1e4, 1e6], np.exp(np.polyval(fit, np.log([1e4, 1e6]))))
    assert rows_of(figures["local-slope"].axes[0]) == {"tlfo": pytest.approx(fit[0])}
    assert len(figures["regret-parts-tlfo"].axes[0].patches[0].get_data().values) == 5
    for name in ("regret-time", "regret-distribution", "offers-time-tlfo"):
        assert "10^{6}" in figures[name].axes[0].get_xlabel()
    assert said == ""


@pytest.mark.parametrize("stale", [False, True])
def test_a_fit_over_other_horizons_is_never_shown(studies, plot, tmp_path, stale):
    fits = [refit(studies, tmp_path, "today.h5", "--from=1e5")] if stale else []
    figures, said = plot("--from=1e4", "--series=tlfo", "--fit", *fits, "today.h5",
                         "--figures=regret-horizon,regret-parts")
    assert legend_of(figures["regret-horizon"].axes[0])[0] == "tlfo"
    assert not any(letter.isdigit() for entry in legend_of(figures["regret-parts-tlfo"].axes[0])
                   for letter in entry)
    assert "left out" in said
    plot("--from=1e4", *fits, "today.h5", "--figures=local-slope", status=2)


def test_format_version_1_gets_its_intervals_from_the_report(studies, plot, tmp_path):
    old = DATA / "format-1.h5"
    fit = contractlab.load(old)["tlvo (offers=3)"].exponent
    figures, _ = plot("--figures=local-slope", refit(studies, tmp_path, old), old)
    assert any(np.allclose(path.vertices[:, 0], [fit.low, fit.high], atol=0.05)
               for bars in figures["local-slope-offers-3"].axes[0].collections
               for path in bars.get_paths())
    figures, _ = plot("--figures=local-slope", old)
    ax = figures["local-slope-offers-3"].axes[0]
    assert len(rows_of(ax)) > 0 and not ax.collections


def colour_of(ax, series):
    line, = (line for line in ax.lines if line.get_linestyle() != "None"
             and np.array_equal(line.get_ydata(), series.mean[:, -1]))
    return to_rgb(line.get_color())


def test_a_swept_value_gets_a_scale_and_a_second_one_panels(studies, plot):
    result = load(studies, "tuning")
    *panels, scale = plot("--figures=regret-horizon", "tuning.h5")[0]["regret-horizon"].axes
    assert [float(label.get_text()) for label in scale.get_xticklabels()] == sorted(GRIDS)
    shades = [each.get_facecolor()[:3] for each in scale.patches if isinstance(each, Rectangle)]
    assert sorted(shades, key=sum, reverse=True) == shades and len(set(shades)) == 5
    for ax, times in zip(panels, [0.03, 0.1, 0.3, 1], strict=True):
        assert legend_of(ax) == [f"exploration × {times}"]
        assert [colour_of(ax, result[f"tlfo (exploration.times={times}, grid.times={grid})"])
                for grid in sorted(GRIDS)] == shades
    ax = drawn(contractlab.regret_horizon, result)
    assert len(looks_of(ax, "exploration")) == 4 and len(legend_of(ax)) <= 6


@pytest.mark.parametrize("name", ["today", "tuning", "named"])
def test_legends_stay_on_the_page_and_off_the_plots(plot, name):
    figures, _ = plot("--figures=regret-horizon", f"{name}.h5")
    for figure in figures.values():
        assert figure.get_figwidth() == 3.4
        figure.draw_without_rendering()
        legends = [*figure.legends, *filter(None, (ax.get_legend() for ax in figure.axes))]
        boxes = [each.get_window_extent() for each in (*legends, *figure.axes)]
        assert all(figure.bbox.contains(*corner) for box in boxes for corner in box.get_points())
        assert not any(first.overlaps(second) for first, second in itertools.combinations(boxes, 2))
        assert all(ax.bbox.width > figure.dpi for ax in figure.axes)
        entries = [as_read(text.get_text()) for each in legends for text in each.get_texts()]
        assert name != "named" or len({text for text in entries if "$" in text}) == 10


@pytest.mark.parametrize("count, share", [(2, 0.1), (12, 0.25)])
def test_the_data_get_the_room(cli, plot, count, share):
    path = cli.run(trajectories=4, algorithm=[{"kind": "commit", "name": f"seller {n}", "grid": n}
                                              for n in range(4, 4 + count)])
    ax, = plot("--figures=regret-horizon", path)[0]["regret-horizon"].axes
    assert 1 - ax.get_position().y1 < share and ax.get_position().width > 0.8
