"""The examples of the README and the manual, run as a reader would."""
import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

import contractlab
from harness import ROOT, from_toml

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
WALK_THROUGHS = ["README.md", "researcher.md", "analyst.md"]
REST_OF_STUDY = {"algorithm": [{"kind": "thompson"}], "market": {
    "offers": 1, "buyer": {"kind": "posted-price"}, "types": {"kind": "uniform"}}}


def follow(page, cli):
    """A block whose first line names a file is saved, and any other is run. Gives the output.

    `console` marks commands that need another machine, or that other tests run.
    """
    (cli.folder / "examples").symlink_to(ROOT / "examples")
    (cli.folder / "bin").mkdir()
    (cli.folder / "bin/python").symlink_to(sys.executable)
    environment = {**os.environ, "PYTHONPATH": str(Path(contractlab.__file__).parents[1]),
                   "PATH": f"{cli.folder}/bin:{cli.binary.parent}:{os.environ['PATH']}"}
    printed = ""
    for language, code in re.findall(r"```(\w+)\n(.*?)```", (ROOT / page).read_text(), re.DOTALL):
        if named := re.match(r"# (\w+\.(py|toml))\n", code):
            (cli.folder / named[1]).write_text(code)
        elif language == "toml":  # a study, or a part of one
            keys = REST_OF_STUDY | from_toml(code) | {"trajectories": 2, "horizons": [1e3]}
            cli("run", cli.study("part.toml", **keys), "-o", "part.h5", "--force")
        elif language in ("sh", "python") and not code.startswith("tools/"):  # CI itself runs those
            program = {"sh": ["bash", "-ec"], "python": [sys.executable, "-Bc"]}[language]
            done = subprocess.run([*program, code], cwd=cli.folder, env=environment,
                                  capture_output=True, encoding="utf-8")
            assert done.returncode == 0, done.stderr
            printed += done.stdout
    return printed


def test_the_readme(cli):
    printed = follow("README.md", cli)
    for series in cli.report()["series"]:
        fit = "{value:.3f}  {low:.3f} to {high:.3f}".format(**series["exponent"])
        assert fit in printed and series["exponent"]["high"] - series["exponent"]["low"] < 0.02
    assert "my-ucb" in printed


def test_the_researchers_walk_through(cli):
    printed = follow("docs/start/researcher.md", cli)
    assert "150 trajectories" in printed and "prices_tried" in printed
    table = (cli.folder / "table.tex").read_text()
    assert all(name in table for name in ["{$K = 10$}", "beta-thompson", "kl-ucb", "exp3"])
    regret = {series["name"]: series["mean"][-1] for series in cli.report("monotone.h5")["series"]}
    assert regret["monotone-ucb"] > regret["kl-ucb"]
    for figure in ["worst.pdf", "figures/regret-horizon.pdf", "figures/measure-share-of-best.pdf"]:
        assert (cli.folder / figure).stat().st_size > 0


def test_the_analysts_walk_through(cli):
    printed = follow("docs/start/analyst.md", cli)
    assert "Keep the price 29. It earns 1.38" in printed and "above the highest" in printed
    lost = {name: float(dollars.replace(",", ""))
            for name, dollars in re.findall(r"(\w+) loses \$([\d,]+)", printed)}
    assert lost == pytest.approx({"fixed": 130_000, "commit": 30_000, "adaptive": 35_000}, rel=0.15)


@pytest.mark.parametrize("page", [page for page in PAGES if page.name not in WALK_THROUGHS
                                  and re.search("```(sh|python|toml)", page.read_text())],
                         ids=lambda path: path.name)
def test_the_examples_of_each_other_page(cli, page):
    """They speak of a study.toml and its out.h5."""
    cli.run(trajectories=20, horizons=[1e5, 1e6, 1e7])
    follow(page, cli)


def anchors(page):
    headings = re.findall(r"^#+ (.*)", re.sub(r"```.*?```", "", page.read_text(), flags=re.DOTALL),
                          re.MULTILINE)
    return {re.sub(r"[^\w -]", "", re.sub(r"\]\(.*?\)", "", each)).lower().replace(" ", "-")
            for each in headings}


@pytest.mark.parametrize("page", PAGES, ids=lambda path: path.name)
def test_links_lead_somewhere(page):
    for path, anchor in re.findall(r"\]\(([^#):]*)#?([^):]*)\)", page.read_text()):
        target = page.parent / path if path else page
        assert target.exists(), path
        assert not anchor or anchor in anchors(target), f"{path}#{anchor}"
