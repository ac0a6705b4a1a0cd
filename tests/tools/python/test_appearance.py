"""Labels, colours and the legend's place, and the marks of a market's changes."""
import numpy as np
import pytest
from matplotlib.colors import to_hex

import contractlab
from figures import drawn

PRICE = {"offers": 1, "buyer": {"kind": "posted-price"}, "types": {"kind": "uniform"}}
HALF = {"kind": "uniform", "high": 0.5}


def load(cli, **keys):
    return contractlab.load(cli.run(**{"trajectories": 4, "market": PRICE} | keys))


def sellers(*labels):
    return [{"kind": "commit", "name": f"n{i}", "grid": 3 + i} | ({"label": label} if label else {})
            for i, label in enumerate(labels)]


def entries(ax):
    return [text.get_text() for text in ax.get_legend().get_texts() if text.get_text().strip()]


def colours(ax):
    return [to_hex(line.get_color()) for line in ax.get_legend().get_lines()
            if line.get_linestyle() != "None"]


@pytest.mark.parametrize("label, shown", [
    (r"TS, $K = 3$", r"TS, $K = 3$"), (r"$\varepsilon$ for $2", r"$\varepsilon$ for \$2"),
    ("$5 to $10", r"\$5 to \$10"), (r"$\input{x}$", r"\$\input{x}\$"), ("$x^$", r"\$x^\$"),
    (r"a\$x$", r"a\ $x$"), ("\ue000x^\ue001", "x^")])
def test_a_label_has_only_the_mathematics_that_can_be_drawn(cli, label, shown):
    result = load(cli, algorithm=sellers(label, None))
    assert entries(drawn(contractlab.measure_horizon, result, "share_of_best"))[:2] == [shown, "n1"]


def test_a_long_label_is_folded_around_its_mathematics(cli):
    result = load(cli, algorithm=sellers(r"words and $a + b + c$ " * 7, None))
    lines = entries(drawn(contractlab.regret_distribution, result))[0].splitlines()
    assert len(lines) > 1 and all(line.count("$") % 2 == 0 for line in lines)


def test_every_figure_shows_a_label_with_no_warning(cli):
    cli.run(trajectories=4, market=PRICE, algorithm=sellers("$x^2$ and words"))
    assert cli("plot", "out.h5", "--format", "svg").stderr == ""


def test_figures_take_labels_colours_and_a_place(cli):
    result = load(cli, algorithm=sellers("old", None, None))
    first_default = colours(drawn(contractlab.regret_distribution, result))[0]
    ax = drawn(contractlab.regret_distribution, result, labels={"n0": "$x$"},
               colours={"n2": first_default}, legend="lower right")
    assert entries(ax)[0].startswith("$x$")
    assert colours(ax)[2] == first_default and len(set(colours(ax))) == 3
    corners = ax.get_legend().get_window_extent().corners()
    assert all(ax.bbox.contains(*corner) for corner in corners)
    assert drawn(contractlab.market, result["n0"], legend="none").get_legend() is None

    cli("plot", "out.h5", "--format", "svg", "--figures", "regret-horizon", "--legend", "best",
        "--label", "n1=a=b", "--colour", "n1=#123456")
    picture = (cli.folder / "figures/regret-horizon.svg").read_text()
    assert "a=b" in picture and "#123456" in picture


def test_no_two_sellers_share_a_colour(cli):
    result = load(cli, algorithm=sellers(*[None] * 30))
    assert len(set(colours(drawn(contractlab.regret_distribution, result)))) == 30


@pytest.mark.parametrize("options, cause", [
    (["--label", "n9=x"], "no seller 'n9'"), (["--label", "x"], "'=' and a value"),
    (["--colour", "n0=reddish"], "no colour"), (["--legend", "aside"], "upper left"),
    (["--colour", "n0=red", "--colour", "n1=#ff0000"], "would share")])
def test_mistakes_are_refused(cli, options, cause):
    cli.run(trajectories=2, market=PRICE, algorithm=sellers(None, None))
    assert cause in cli.refusal("plot", "out.h5", *options)


def upright_lines(ax):
    return [line.get_xdata()[0] for line in ax.lines
            if len(line.get_xdata()) == 2 and not np.ptp(line.get_xdata())]


def test_figures_over_time_mark_the_changes(cli):
    changes = [{"at": 0.25, "types": HALF}, {"at": 0.5, "types": PRICE["types"]}]
    result = load(cli, horizons=[1e3, 1e4], market=PRICE | {"changes": changes},
                  algorithm=sellers(None))
    over_time = drawn(contractlab.regret_time, result, horizon=1e3)
    assert upright_lines(over_time) == [250, 500] and over_time.get_xscale() == "linear"
    offers = drawn(contractlab.offers_time, result["n0"])
    assert upright_lines(offers) == [2500, 5000]
    best = [each.get_segments()[0].ravel() for each in offers.collections]
    assert np.allclose(best, [[1, 0.5, 2500, 0.5], [2500, 0.25, 5000, 0.25], [5000, 0.5, 1e4, 0.5]],
                       atol=1e-4)


def test_a_mean_over_instances_has_no_marks_where_their_times_differ(cli):
    market = PRICE | {"types": HALF | {"high": {"between": [0.3, 1]}}, "changes": {"count": 2}}
    result = load(cli, market=market, algorithm=sellers(None))
    over_time = drawn(contractlab.regret_time, result)
    assert not upright_lines(over_time) and "changes come at various times" in entries(over_time)
    assert len(upright_lines(drawn(contractlab.offers_time, result["n0"]))) == 2
