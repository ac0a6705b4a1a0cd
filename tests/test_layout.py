"""The rules of the design that docs/reference/developing.md draws."""
import graphlib
import json
import re
import subprocess
from collections import defaultdict
from pathlib import Path

import pytest

from harness import BINARY, ROOT

LAYERS = ["models", "algorithms", "engine", "results", "tools"]
SOURCES = [path.relative_to(ROOT) for layer in LAYERS for path in (ROOT / layer).rglob("*.[ch]pp")]


def includes(source):
    text = (ROOT / source).read_text()
    return [Path(name) for name in re.findall(r'^#include "contractlab/(.*)"', text, re.M)]


def test_no_arrow_between_folders_points_back():
    """A layer's own files are the interfaces of its folders, and list what is in them."""
    needs = defaultdict(set)
    for source in SOURCES:
        needs[source.parent] |= {header.parent for header in includes(source)
                                 if header.parent != source.parent and len(header.parts) > 2}
    assert Path("engine/study") in needs[Path("engine/parallel")]
    graphlib.TopologicalSorter(needs).prepare()


def test_only_the_fast_paths_know_of_tlvo():
    users = {source.parent.as_posix() for source in SOURCES if source.name != "kinds.cpp"
             and any("type_learning" in header.parts for header in includes(source))}
    assert users - {"engine/probe"} == {"algorithms/type_learning", "engine/leap"}


@pytest.mark.parametrize("header, complaint", [
    ("algorithms/policy.hpp", None),
    ("models/market.hpp", "A seller knows a Shop and nothing else"),
    ("models/optimum/grid_values.hpp", "A seller knows a Shop and nothing else"),
    ("engine/environment/environment.hpp", "environment.hpp")])
def test_the_build_keeps_the_truth_from_sellers(header, complaint):
    entries = json.loads((BINARY.parent.parent / "compile_commands.json").read_text())
    seller = next(entry for entry in entries if "bandits" in entry["file"])
    flags = [word for word in seller["command"].split() if word.startswith(("-I", "-D", "-std"))]
    done = subprocess.run(["c++", *flags, "-E", "-x", "c++", "-", "-o", "/dev/null"], text=True,
                          input=f'#include "contractlab/{header}"\n', capture_output=True)
    assert (done.returncode == 0) == (complaint is None), done.stderr
    assert (complaint or "") in done.stderr
