"""Names that pdflatex cannot take as they are."""
import pytest


@pytest.mark.parametrize("name, expected", [
    ("ε-greedy, Δ ≤ β₂", r"{$\varepsilon$-greedy, $\Delta$ $\leq$ $\beta$$_2$}"),
    ("Αβ façade", r"{A$\beta$ façade}"),
    ("Wałęsa", r"{Wał{\fontencoding{T1}\selectfont ę}sa}"),
    ("ж🙂", r"{\unicodeletter{ж}{0436}\unicodeletter{🙂}{1F642}}")])
def test_letters_beyond_latin_get_commands(cli, name, expected):
    cli.run(algorithm=[{"kind": "tlfo", "name": name}])
    latex = cli("report", "out.h5", "--latex").stdout
    assert f"{expected} & " in latex
    assert (r"\providecommand{\unicodeletter}" in latex) == ("unicodeletter" in expected)
