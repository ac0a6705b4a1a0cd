"""The figures of the findings. Each function draws one into a row of two plots."""
from collections.abc import Callable, Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from tables import FIXED_EXPONENTS, OURS, Studies, by_market, card, restarts_of, strongest_rival

import contractlab

BLUE, RED, GREEN, PINK = "#0072B2", "#D55E00", "#009E73", "#CC79A7"
SETTINGS = {"price": "One price", "plans": "Three data plans"}
COLOURS = {"thompson": BLUE, "narrowing": RED, "tlfo": GREEN, "adaptive": PINK}


def name_rows(ax: Axes, names: Sequence[str]) -> None:
    ax.set_yticks(range(len(names)), names)
    ax.set_ylim(len(names) - 0.5, -0.5)
    ax.tick_params(axis="y", length=0)


def typical_and_worst(_: Studies, axes: Sequence[Axes]) -> None:
    for ax, (setting, title) in zip(axes, SETTINGS.items()):
        typical = card("long").results[f"{setting}-smooth"]
        worst = sorted((series for series in card("hard").results[f"{setting}-needle"]
                        if series.name in typical.series), key=lambda series: series.exponent.value)
        for row, series in enumerate(worst):
            ends = typical[series.name].exponent.value, series.exponent.value
            ax.plot(ends, [row, row], color="0.75", linewidth=0.8)
            ax.plot(ends[0], row, "o", color=BLUE, markersize=4.5)
            ax.plot(ends[1], row, "D", color=RED, markersize=4)
        name_rows(ax, [series.name for series in worst])
        ax.set_xticks([1 / 2, 2 / 3, 5 / 6, 1], ["1/2", "2/3", "5/6", "1"])
        ax.grid(axis="x", color="0.85", linewidth=0.5)
        ax.set(xlim=(0.39, 1.03), xlabel="Exponent, from $10^6$ to $10^{12}$ buyers", title=title)
    axes[0].legend(handles=[Line2D([], [], linestyle="", marker=marker, color=colour, label=label)
                            for marker, colour, label in [("o", BLUE, "smooth markets"),
                                                          ("D", RED, "worst needle")]],
                   loc="upper right", frameon=False, handletextpad=0)


def five_sixths(studies: Studies, axes: Sequence[Axes]) -> None:
    needles = card("hard").results["plans-needle"]
    contractlab.regret_horizon(axes[0], [needles["tlvo"], needles["tlfo"]], fit=True)
    axes[0].set_ylabel("Regret against the worst needle")
    contractlab.local_slope(axes[1], by_market(studies.load("exponents"))[0])
    axes[1].set_ylabel("Local slope in smooth markets")


def two_thirds(_: Studies, axes: Sequence[Axes]) -> None:
    for ax, (setting, title) in zip(axes, SETTINGS.items()):
        needles = card("hard").results[f"{setting}-needle"]
        for series in [*(needles[name] for name in OURS), strongest_rival(needles)]:
            unit = series.horizon ** (2 / 3)
            ax.errorbar(series.horizon, series.mean[:, -1] / unit,
                        (series.interval[:, -1, 1] - series.mean[:, -1]) / unit, marker="o",
                        color=COLOURS.get(series.name, "black"), label=series.name)
        ax.set(xscale="log", yscale="log", xlabel="Horizon $T$", title=title, ylim=(0.25, 150),
               ylabel="Worst regret found, over $T^{2/3}$")
        ax.legend(frameon=False, loc="upper left")


def few_buyers(_: Studies, axes: Sequence[Axes]) -> None:
    results = card("short").results
    for ax, power in zip(axes, [3, 5]):
        shares = {name: [result[name].measures["share_of_best"].mean[result[name].row(10**power)]
                         for result in results.values()]
                  for name in results["logit"].series if name != "tlvo"}  # it exceeds the offers
        names = sorted(shares, key=lambda name: -float(np.mean(shares[name])))
        for column, (family, marker, colour) in enumerate(zip(results, "os^D", COLOURS.values())):
            ax.plot([shares[name][column] for name in names], range(len(names)), marker,
                    color=colour, label=family, alpha=0.85)
        name_rows(ax, names)
        ax.grid(axis="y", color="0.9", linewidth=0.5)
        ax.set(xlabel="Share of the best revenue", title=f"{10**power:,} buyers")
    axes[1].legend(frameon=False, loc="upper left", handletextpad=0)


def change(studies: Studies, axes: Sequence[Axes]) -> None:
    jumps = card("changing").results["plans-jumps"]
    colours = {"thompson": "black", "thompson-restart": BLUE, "adaptive": PINK}
    contractlab.regret_horizon(axes[0], [jumps[name] for name in colours], colours=colours,
                               fit=True)
    for seller in FIXED_EXPONENTS:
        found = restarts_of(studies.load("restarts"), seller)
        row = list(found.horizons).index(10**10)
        axes[1].plot(found.lengths[row], found.regrets[row], "o-", color=COLOURS[seller],
                     label=seller)
    axes[1].set(xscale="log", yscale="log", xlabel="Buyers between restarts",
                ylabel="Mean regret at $T = 10^{10}$")
    axes[1].legend(frameon=False)


FIGURES: dict[str, Callable[[Studies, Sequence[Axes]], None]] = {
    draw.__name__.replace("_", "-"): draw
    for draw in (typical_and_worst, five_sixths, two_thirds, few_buyers, change)}
