"""Demand, the share along a run, the options of every figure, and what is left out."""
import numpy as np
import pytest
from scipy import stats

import contractlab
from figures import drawn, heading_of, legend_of, markers_of, shows
from harness import MARKET

PRICE = {"offers": 1, "buyer": {"kind": "posted-price"}, "types": {"kind": "uniform"}}
HALF = {"kind": "uniform", "high": 0.5}
STOCK = PRICE | {"max_price": 100, "stock": {"scale": 0.3, "exponent": 1}}
FEATURES = PRICE | {"features": {"kind": "table", "values": [[0], [1]]},
                    "types": {"kind": "linear", "intercept": 0.3, "slopes": [0.5]}}


def load(cli, market=PRICE, sellers=({"kind": "commit"},), **keys):
    return contractlab.load(cli.run(**{"trajectories": 6, "horizons": [1e3, 1e4], "market": market,
                                       "algorithm": list(sellers)} | keys))


def fixed(price):
    return [{"kind": "fixed", "menu": [price]}]


def line_of(ax, label):
    line, = (line for line in ax.lines if line.get_label() == label)
    return line.get_xydata().T


def stems(result, folder, **options):
    return {path.stem for path in contractlab.save_figures(result, folder, ["svg"], **options)}


def test_demand_shows_who_buys_and_the_margin_in_money(cli):
    law = stats.norm(50, 20)
    ax = drawn(contractlab.demand, load(cli, PRICE | {
        "types": {"kind": "normal", "mean": 50, "sd": 20}, "max_price": 90, "unit_cost": 12},
        fixed(70)))
    prices, margins = line_of(ax, "margin")
    np.testing.assert_allclose(margins[1:], ((prices - 12) * law.sf(prices))[1:], atol=1e-6)
    right, = ax.child_axes
    shares = right.transData.inverted().transform(ax.transData.transform(line_of(ax, "demand").T))
    np.testing.assert_allclose(shares[1:, 1], law.sf(prices[1:]), atol=1e-6)
    assert line_of(ax, "best price")[0, 0] == pytest.approx(prices[margins.argmax()], abs=0.2)
    assert ax.lines[-1].get_xydata()[0] == pytest.approx([70, 58 * law.sf(70)], rel=1e-4)
    assert ax.get_xlabel() == "Price, in money" and ax.get_xlim() == (0, 90)


def test_a_price_at_an_atom_earns_from_those_who_value_it_exactly(cli):
    few = {"kind": "discrete", "values": [10, 20, 50], "weights": [6, 3, 1]}
    ax = drawn(contractlab.demand, load(cli, PRICE | {"types": few, "max_price": 60}, fixed(20)))
    assert ax.lines[-1].get_xydata()[0] == pytest.approx([20, 8])


def test_demand_shows_a_stock_and_what_features_are_worth(cli):
    ax = drawn(contractlab.demand, load(cli, STOCK))
    assert line_of(ax, "best price")[0, 0] == pytest.approx(70, abs=1e-3)
    assert line_of(ax, "stock per buyer")[1, 0] == pytest.approx(
        np.interp(70, *line_of(ax, "demand")))
    ax = drawn(contractlab.demand, load(cli, FEATURES, output="features.h5"))
    assert line_of(ax, "best with features")[1, 0] == pytest.approx((0.3 + 0.8) / 2)
    assert line_of(ax, "best single price")[0, 0] == pytest.approx(0.8)


def test_with_a_posted_price_the_words_are_prices_and_demand_replaces_the_density(cli):
    result = load(cli, sweep={"market.types.high": [0.5, 1]})
    series, _ = result
    assert drawn(contractlab.offers_time, series).get_ylabel() == "Price"
    assert drawn(contractlab.market, series).get_xlabel() == "Valuation"
    assert drawn(contractlab.regret_sweep, result).get_xlabel() == "Highest valuation"
    with pytest.raises(contractlab.ResultError, match="one market"):
        drawn(contractlab.demand, result)
    plans = load(cli, MARKET, output="plans.h5")
    assert drawn(contractlab.market, plans["commit"]).get_xlabel() == "Type"
    assert "one posted price" in cli.refusal("plot", "plans.h5", "--figures", "demand")


def test_the_share_along_a_run_follows_the_changes(cli):
    """A price of 0.4 earns 0.24 of 0.25, and after the change 0.08 of 0.125."""
    series, = load(cli, PRICE | {"changes": [{"at": 0.25, "types": HALF}]}, fixed(0.4))
    early = np.minimum(series.time[-1], 2500)
    late = series.time[-1] - early
    assert shows(drawn(contractlab.share_time, series), series.time[-1],
                 (0.24 * early + 0.08 * late) / (0.25 * early + 0.125 * late))


@pytest.mark.parametrize("market, kind", [(MARKET, "tlvo"), (FEATURES, "commit"),
                                          (PRICE | {"max_price": 9, "unit_cost": 2}, "ucb2")])
def test_the_share_along_a_run_ends_at_the_measure(cli, market, kind):
    series, = load(cli, market, [{"kind": kind}])
    assert drawn(contractlab.share_time, series).lines[0].get_ydata()[-1] == pytest.approx(
        series.measures["share_of_best"].mean[-1])


@pytest.mark.parametrize("market, sellers, keys, absent", [
    (PRICE, [{"kind": "commit"}], {"horizons": [1e3]}, ["regret-scaled", "local-slope", "market"]),
    (PRICE, fixed(0.4), {"checkpoints": 1}, ["regret-time", "share-time", "regret-distribution"]),
    (STOCK, [{"kind": "commit"}], {}, ["share-time"]),
    (FEATURES, [{"kind": "ellipsoid"}], {"horizons": [100]}, ["offers-time"]),
    (PRICE, [{"kind": "clairvoyant"}], {}, ["regret-parts", "regret-scaled", "measure-time"])],
    ids=["one horizon", "one checkpoint", "stock", "features", "no regret"])
def test_a_figure_with_nothing_to_show_is_left_out(cli, market, sellers, keys, absent):
    written = stems(load(cli, market, sellers, **keys), cli.folder)
    assert {"demand", "regret-horizon"} <= written
    assert not [stem for stem in written if stem.startswith(tuple(absent))]


def test_figures_take_a_title_notes_and_linear_axes(cli):
    result = load(cli, PRICE | {"label": "Shoes"})
    for options, heading in [({}, "Shoes"), ({"title": ""}, ""), ({"title": "$x$"}, "$x$"),
                             ({"title": "Boots", "legend": "none"}, "Boots")]:
        assert heading_of(drawn(contractlab.regret_time, result, **options)) == heading
    assert "mean's 95% band" not in legend_of(drawn(contractlab.regret_time, result))
    assert "mean's 95% band" in legend_of(drawn(contractlab.regret_time, result, notes=True))
    for linear, scales in [(False, "log log"), ("x", "linear log"), ("y", "log linear"),
                           (True, "linear linear")]:
        for draw in contractlab.regret_horizon, contractlab.regret_time:
            ax = drawn(draw, result, linear=linear)
            assert f"{ax.get_xscale()} {ax.get_yscale()}" == scales
            assert all(ax.viewLim.contains(*point) for line in markers_of(ax)
                       for point in line.get_xydata())
    with pytest.raises(contractlab.ResultError, match="linear: must be"):
        drawn(contractlab.regret_time, result, linear="both")


def test_the_command_line_has_the_same_options(cli):
    result = load(cli, horizons=[1e3, 1e4, 1e5])
    chosen = {"figures": "regret-horizon", "title": "Boots", "notes": True, "fit": True,
              "linear": "y"}
    cli("plot", "out.h5", "--format", "svg", "--figures", "regret-horizon", "--title", "Boots",
        "--notes", "--fit", "--linear", "y")
    path, = contractlab.save_figures(result, cli.folder, ["svg"], **chosen)
    picture = (cli.folder / "figures" / path.name).read_text()
    assert picture == path.read_text() and "Boots; fitted slopes" in picture
    load(cli, PRICE | {"label": "Shoes"}, output="named.h5")
    cli("plot", "named.h5", "--format", "svg", "--figures", "demand", "--title", "")
    assert "Shoes" not in (cli.folder / "figures/demand-shoes.svg").read_text()
