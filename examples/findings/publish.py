"""Puts the tables and figures of the findings into the manual."""
import argparse
import re
from pathlib import Path

import matplotlib
from figures import FIGURES
from matplotlib.figure import Figure
from tables import TABLES, Rows, Studies

import contractlab


def draw_figures(studies: Studies, folder: Path) -> None:
    folder.mkdir(exist_ok=True)
    with matplotlib.rc_context(contractlab.STYLE):
        for name, draw in FIGURES.items():
            figure = Figure(figsize=(6.8, 2.8))
            draw(studies, figure.subplots(1, 2))
            figure.draw_without_rendering()
            figure.savefig(folder / f"{name}.png", dpi=150)


def markdown(rows: Rows) -> str:
    header, *body = rows
    return "".join(f"| {' | '.join(row)} |\n" for row in [header, ["---"] * len(header), *body])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    for name in ("results", "manual"):
        parser.add_argument(name, type=Path)
    given = parser.parse_args()
    studies = Studies(given.results)

    page = given.manual / "findings.md"
    # Each table follows a comment that names it.
    text = re.sub(r"(<!-- table: (\w+) -->\n\n)(?:\|.*\n)*\n?",
                  lambda found: f"{found[1]}{markdown(TABLES[found[2]](studies))}\n",
                  page.read_text(encoding="utf-8"))
    page.write_text(text.rstrip() + "\n", encoding="utf-8")
    draw_figures(studies, given.manual / "findings")
    print(f"Remade the tables and figures in {given.manual}")


if __name__ == "__main__":
    main()
