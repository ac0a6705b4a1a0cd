"""The mathematics in a seller's label, which passes through a legend's text between two marks."""
import functools
import re

import matplotlib
from matplotlib.mathtext import MathTextParser

_OPENS, _CLOSES = "\ue000", "\ue001"
MARKED = re.compile(f"{_OPENS}([^{_OPENS}{_CLOSES}$]+){_CLOSES}")
# As in the LaTeX tables, a sign with a digit after it closes none: "$5 to $10" is text.
_BETWEEN_SIGNS = re.compile(r"\$([^$]+)\$(?![0-9])")
_LATEXS_OWN = re.compile(r"(?<!\\)[%#&]|\^\^|[^ -~]")  # harmless only to mathtext


@functools.lru_cache
def _is_drawable(math: str) -> bool:
    try:
        MathTextParser("path").parse(f"${math}$")
    except (ValueError, RecursionError):
        return False
    return bool(math.strip()) and not math.endswith("\\")


def is_safe(math: str) -> bool:
    """Mathtext knows no command that reads a file or defines another."""
    return _is_drawable(math) and not (matplotlib.rcParams["text.usetex"]
                                       and _LATEXS_OWN.search(math))


def marked(label: str) -> str:
    """For `literal`, which keeps the rest as text."""
    return _BETWEEN_SIGNS.sub(
        lambda found: _OPENS + found[1] + _CLOSES if is_safe(found[1]) else found[0], label)
