"""The README's examples and the walk-throughs, run as a reader would."""
import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

import contractlab
from harness import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def follow(page, cli):
    """A block whose first line names a file is saved, and any other is run. Gives the output."""
    (cli.folder / "examples").symlink_to(ROOT / "examples")
    (cli.folder / "bin").mkdir()
    (cli.folder / "bin/python").symlink_to(sys.executable)
    environment = {**os.environ, "PYTHONPATH": str(Path(contractlab.__file__).parents[1]),
                   "PATH": f"{cli.folder}/bin:{cli.binary.parent}:{os.environ['PATH']}"}
    printed = ""
    for language, code in re.findall(r"```(\w+)\n(.*?)```", (ROOT / page).read_text(), re.DOTALL):
        if named := re.match(r"# (\w+\.(py|toml))\n", code):
            (cli.folder / named[1]).write_text(code)
        elif language != "text" and not code.startswith("tools/"):  # CI itself runs those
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
    printed = follow("docs/researcher.md", cli)
    assert "150 trajectories" in printed and "prices_tried" in printed
    table = (cli.folder / "table.tex").read_text()
    assert all(name in table for name in ["monotone-ucb", "beta-thompson", "kl-ucb", "exp3"])
    regret = {series["name"]: series["mean"][-1] for series in cli.report("monotone.h5")["series"]}
    assert regret["monotone-ucb"] > regret["kl-ucb"]
    for figure in ["worst.pdf", "figures/regret-horizon.pdf", "figures/measure-share-of-best.pdf"]:
        assert (cli.folder / figure).stat().st_size > 0


def test_the_page_on_policies(cli):
    assert "my-ucb" in follow("docs/policies.md", cli)


def test_the_analysts_walk_through(cli):
    printed = follow("docs/analyst.md", cli)
    for stated in [" 40.00 ", "revenue 6.86 a buyer", "revenue 6.836", "in money"]:
        assert stated in printed
    lost = {name: float(dollars.replace(",", "")) / 6.86e6
            for name, dollars in re.findall(r"(\w+) loses \$([\d,]+)", printed)}
    assert 0.015 < lost["thompson"] < 0.025 and 0.06 < lost["commit"] < 0.08


def test_the_first_study_of_the_manual_runs(cli):
    study = re.search(r"```toml\n(.*?)```", (ROOT / "docs/studies.md").read_text(), re.DOTALL)[1]
    (cli.folder / "first.toml").write_text(study)
    assert "exponent" in cli("run", "first.toml", "-o", "out.h5").stdout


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
