"""The shape of the package, read from its sources, and what it promises as a whole."""
import ast
import graphlib
import importlib.util
import os
import re
import sys

import contractlab
from harness import PACKAGE_FOLDER, PURE_FOLDER, call

PACKAGE = PURE_FOLDER / "contractlab"
ENVIRONMENT = {**os.environ, "PYTHONPATH": str(PACKAGE_FOLDER)}


def name_of(path):
    return ".".join(path.relative_to(PURE_FOLDER).with_suffix("").parts).removesuffix(".__init__")


MODULES = {name_of(path): path for path in PACKAGE.rglob("*.py*") if path.suffix != ".pyc"}


def imports_of(path):
    """Those inside functions, and those for type checkers, count too."""
    package = name_of(path.with_name("__init__.py"))
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            base = importlib.util.resolve_name("." * node.level + (node.module or ""), package)
            for alias in node.names:
                yield member if (member := f"{base}.{alias.name}") in MODULES else base


def test_no_import_comes_back_to_its_module_or_its_subpackage():
    modules = {name: set(imports_of(path)) & set(MODULES) for name, path in MODULES.items()}
    assert "contractlab._core" in modules["contractlab.running._job"]
    graphlib.TopologicalSorter(modules).prepare()

    def top(name):
        return ".".join(name.split(".")[:2])

    subpackages = graphlib.TopologicalSorter()
    for name, imported in modules.items():
        subpackages.add(top(name), *set(map(top, imported)) - {top(name)})
    subpackages.prepare()


def test_at_most_ten_modules_stand_on_top():
    assert len([path for path in MODULES.values() if path.parent == PACKAGE]) <= 10


def test_only_a_figure_imports_matplotlib():
    script = ("import sys, contractlab; print('matplotlib' in sys.modules);"
              "contractlab.market; print('matplotlib' in sys.modules)")
    assert call(sys.executable, "-Bc", script, env=ENVIRONMENT).split() == ["False", "True"]


def test_it_has_the_programs_version(cli):
    assert cli("--version").stdout.split() == ["contractlab", contractlab.__version__]


def test_it_has_the_options_of_plot(cli):
    ours = call(sys.executable, "-Bm", "contractlab", "--help", env=ENVIRONMENT)
    theirs = cli("plot", "--help", env={"CONTRACTLAB_PYTHON": "false"}).stdout
    assert set(re.findall(r"--\w+", ours)) == set(re.findall(r"--\w+", theirs)) >= {
        "--output", "--format", "--figures", "--horizon", "--series", "--from", "--to"}
