"""`report --latex --wide`, and sellers' labels in LaTeX."""
import csv
import re
import shutil

import h5py
import numpy as np
import pytest
from matplotlib.mathtext import MathTextParser
from scipy import stats

from harness import ROOT, call, series_bytes

BETAS = {"kind": "beta", "alpha": {"between": [1.5, 4]}, "beta": {"between": [3, 8]}}
PRICE = {"offers": 1, "buyer": {"kind": "posted-price"}, "types": BETAS}
SELLERS = [{"kind": "commit", "grid": 10, "pulls": 5}, {"kind": "ucb2", "grid": 10},
           {"kind": "ucb2", "name": "near", "grid": 10, "alpha": 0.49},
           {"kind": "kl-ucb", "grid": 10, "max_horizon": 1e3}]
SAFE = [r"TS, $K = 3$", r"$\varepsilon$-greedy", r"$T^{2/3}$ & $\sqrt{T}$",
        r"$\frac{1}{2}\hat{p}_t'$",
        r"$\mathbb{R}$ or $\mathcal{A}_\alpha$", r"$\left(\ln T\right)^2 \lesssim 5\%$", "$α ≤ 1$",
        r"$\operatorname{UCB}_{\rm new}$", r"$\sqrt[3]{T}$", r"$\dfrac{a}{b}\,\binom{n}{k}$"]
UNSAFE = [r"$\input{/etc/hostname}$", r"$\write18{id}$", r"$\def\a{b}$", r"$^^5cinput{x}$",
          "$5 to $10",
          r"$\csname input\endcsname$", r"$\frac{1}$", "$x^$", "$x^2^3$", "${x$", "$x}$", "$a % b$",
          "$a & b$", "$a#b$", r"$x\\y$", r"$\left(x$", r"$x\$", "$ $", "one $", r"$\text{\input}$",
          r"\input{x}", r"$\hat\frac{1}{2}$", "$x^2'$", "$ж$"]


def rows_of(table):
    body = table.split(r"\midrule")[1].split(r"\bottomrule")[0]
    return [line.removesuffix(r" \\").split(" & ") for line in body.strip().splitlines()]


def number_in(cell):
    cell = cell.replace("{,}", "")
    found = re.search(r"(-?[\d.]+)(?: \\pm ([\d.]+))?\)?(?: \\times 10\^\{(-?\d+)\})?", cell)
    unit = 10.0 ** int(found[3] or 0)
    return float(found[1]) * unit, float(found[2] or 0) * unit


@pytest.mark.parametrize("measure", [None, "share_of_best", "simple_regret"])
def test_it_has_each_mean_and_sets_the_best_and_its_ties_in_bold(cli, measure):
    path = cli.run(trajectories=60, repeats=2, horizons=[1e2, 1e3, 1e8], market=PRICE,
                   algorithm=SELLERS)
    rows = rows_of(cli("report", path, "--latex", "--wide", "--width", 900,
                       *["--measure", measure] * bool(measure)).stdout)
    assert [row[0] for row in rows] == ["{commit}", "{ucb2}", "{near}", "{kl-ucb}"]
    assert rows[3][3] == "--"
    bold = []
    with h5py.File(path) as file:
        for column in range(3):
            groups = [file["series"][row[0][1:-1]] for row in rows if row[column + 1] != "--"]
            values = np.array([group["final_measures"][column, list(group["measure"].asstr()).index(
                measure)] if measure else group["final_regret"][column] for group in groups])
            values = values.reshape(len(groups), -1, 2).mean(axis=2)
            best = values[(np.argmax if measure == "share_of_best" else np.argmin)(values.mean(1))]
            for row, own in zip(rows, values):
                mean, radius = number_in(row[column + 1])
                assert mean == pytest.approx(own.mean(), abs=0.06 * radius, rel=5e-3)
                assert radius == pytest.approx(stats.t.ppf(0.975, 29) * stats.sem(own), rel=0.06)
                is_tied = np.array_equal(own, best) or (
                    stats.ttest_rel(own, best).pvalue > 0.05 / (len(values) - 1))
                assert (r"\textbf" in row[column + 1]) == is_tied
                bold.append(is_tied)
    assert 3 < sum(bold) < len(bold)


def test_a_measure_ranks_the_json_and_the_range_picks_the_columns(cli):
    cli.run(horizons=[1e2, 1e3, 1e4], market=PRICE, algorithm=SELLERS[:3])
    report = cli.report("out.h5", "--measure", "menu_changes", "--best", "highest")
    changes = [series["measures"]["menu_changes"]["mean"][-1] for series in report["series"]]
    ranks = [series["rank"] for series in report["series"]]
    assert ranks == list(stats.rankdata(-np.array(changes)))
    assert report["ranked_by"] == "menu_changes"
    table = cli("report", "out.h5", "--latex", "--wide", "--from", 500, "--to", 5000).stdout
    assert r"Seller & $T = 10^{3}$ \\" in table


@pytest.mark.parametrize("options, cause", [
    (["--wide"], "--latex"), (["--width", "400"], "--latex"),
    (["--measure", "share_of_best"], "--latex or --json"),
    (["--latex", "--measure", "share_of_bets"], "share_of_best"),
    (["--latex", "--best", "lowest"], "--measure"),
    (["--latex", "--wide", "--from", "1e9"], "no horizon")])
def test_mistakes_are_refused(cli, options, cause):
    assert cause in cli.refusal("report", cli.run(), *options)


def labelled(cli, labels):
    cli.run(trajectories=3, horizons=[1e2, 1e3, 1e6], market=PRICE,
            algorithm=[{"kind": "commit", "name": f"n{i}", "label": label}
                       for i, label in enumerate(labels)])
    return cli("report", "out.h5", "--latex", "--wide", "--width", 9000).stdout


def listed_commands():
    source = (ROOT / "results/report/latex_text.cpp").read_text()
    symbols, unary = (re.findall(r"[A-Za-z]+", re.search(rf"{name} =(.*?\");", source, re.S)[1])
                      for name in ("kSymbols", "kOfOneArgument"))
    return [rf"\{name} x" for name in symbols] + [rf"\{name}{{x}}" for name in unary]


def test_only_safe_mathematics_is_left_as_it_is(cli):
    cells = [row[0] for row in rows_of(labelled(cli, SAFE + UNSAFE).replace(r"\&", "and"))]
    assert cells[0] == "{TS, }{$K = 3$}" and cells[6] == r"{$\alpha  \leq  1$}"
    for label, cell in zip(SAFE, cells):
        MathTextParser("path").parse(label)
        assert r"\$" not in cell and "textbackslash" not in cell
    for label, cell in zip(UNSAFE, cells[len(SAFE):], strict=True):
        assert cell.count("$") == cell.count(r"\$") == label.count("$")
        assert cell.count("textbackslash") == label.count("\\")


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs LaTeX, which .ci/run installs")
def test_latex_compiles_both_tables_with_any_label(cli):
    commands = listed_commands()
    symbols = ["$" + " ".join(commands[i:i + 8]) + "$" for i in range(0, len(commands), 8)]
    wide = labelled(cli, SAFE + UNSAFE + symbols)
    assert wide.count(r"\$") == sum(label.count("$") for label in UNSAFE)
    for packages in "booktabs", "booktabs,amsmath,amssymb":
        (cli.folder / "paper.tex").write_text(
            rf"\documentclass{{article}}\usepackage{{{packages}}}\begin{{document}}" + "\n"
            + wide + cli("report", "out.h5", "--latex").stdout + r"\end{document}")
        call("pdflatex", "-interaction=nonstopmode", "-halt-on-error", "-no-shell-escape",
             "paper.tex", cwd=cli.folder, errors="replace")


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs LaTeX, which .ci/run installs")
@pytest.mark.parametrize("width", [240, 345, 470])
def test_the_tables_of_twelve_sellers_with_long_labels_fit_the_page(cli, width):
    labels = ["Short", "MLE-CYCLE of Broder & Rusmevichientong, as in WWW 2012",
              r"Thompson sampling with a Dirichlet prior, $\varepsilon = 0.1$ (this paper)"]
    cli.run(trajectories=4, horizons={"from": 1e2, "to": 1e9},
            market=PRICE | {"max_price": 80, "label": "A long name for a market. " * 6},
            algorithm=[{"kind": "commit", "name": f"n{n}", "grid": n, "label": labels[n % 3]}
                       for n in range(4, 16)])
    wide, *others = (cli("report", "out.h5", "--latex", "--width", width, *options).stdout
                     for options in (["--wide"], [], ["--measure", "share_of_best"]))
    assert all(wide.count(f"$T = 10^{{{power}}}$") for power in range(2, 10))
    assert wide.count(r"\pm") == 12 * 8
    (cli.folder / "paper.tex").write_text(
        rf"\documentclass{{article}}\usepackage{{booktabs}}\textwidth={width}pt\begin{{document}}"
        + "\n".join(["", wide, *others, r"\end{document}"]))
    call("pdflatex", "-interaction=nonstopmode", "-halt-on-error", "-no-shell-escape", "paper.tex",
         cwd=cli.folder, errors="replace")
    assert "Overfull" not in (cli.folder / "paper.log").read_text(errors="replace")


def test_a_column_has_one_format_and_the_headings_are_words(cli):
    cli.run(trajectories=6, horizons=[1e2, 1e5, 1e12], market=PRICE,
            algorithm=[{"kind": "thompson"}, {"kind": "fixed", "menu": [0.9]}, {"kind": "commit"}],
            sweep={"algorithm.commit.pulls.scale": [1, 9], "market.unit_cost": [0.01]})
    for options in ["--wide"], ["--measure", "share_of_best"]:
        table = cli("report", "out.h5", "--latex", "--width", 900, *options).stdout
        heading, *rows = rows_of(table)
        assert "unit cost = 0.01" in heading[0] and "pulls scale = 9" in rows[-1][0]
        assert "_" not in table[table.index(r"\toprule"):]
        for column in list(zip(*rows))[1:]:
            assert len({("times" in cell, *map(len, re.findall(r"\.(\d+)", cell)))
                        for cell in column}) == 1


def test_a_label_changes_no_work_and_is_in_every_table(cli):
    plain = series_bytes(cli.run(algorithm=[{"kind": "tlfo"}], output="plain.h5"))
    study = cli.study(algorithm=[{"kind": "tlfo", "label": "=Ours, $m = 3$"}])
    done = cli("run", study, "-o", "out.h5", "--reuse", "plain.h5")
    assert "nothing is left to run" in done.stderr
    assert series_bytes(cli.folder / "out.h5") == plain
    assert cli.report()["series"][0]["label"] == "=Ours, $m = 3$"
    assert "=Ours, $m = 3$" in cli("report", "out.h5").stdout
    rows = csv.DictReader(cli("report", "out.h5", "--csv").stdout.splitlines())
    assert next(rows)["label"] == "'=Ours, $m = 3$"
    for label in "", "a\tb", 3:
        study = cli.study(algorithm=[{"kind": "tlfo", "label": label}])
        assert "algorithm[1].label" in cli.refusal("run", study, "-o", "bad.h5")
