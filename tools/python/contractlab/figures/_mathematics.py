"""The mathematics in a seller's label, which passes through a legend's text between two marks."""
import functools
import re
from collections.abc import Callable
from typing import Any, TypeVar, cast

import matplotlib
from matplotlib.axes import Axes
from matplotlib.mathtext import MathTextParser
from matplotlib.text import Text

_Draw = TypeVar("_Draw", bound=Callable[..., Any])

_OPENS, _CLOSES = "\ue000", "\ue001"
MARKED = re.compile(f"{_OPENS}([^{_OPENS}{_CLOSES}$]+){_CLOSES}")
# As in the LaTeX tables, a sign with a digit after it closes none: "$5 to $10" is text.
_BETWEEN_SIGNS = re.compile(r"\$([^$]+)\$(?![0-9])")


@functools.lru_cache
def is_safe(math: str) -> bool:
    """Mathtext knows no command that reads a file or defines another."""
    try:
        MathTextParser("path").parse(f"${math}$")
    except (ValueError, RecursionError):
        return False
    return bool(math.strip()) and not math.endswith("\\")


def without_tex(draw: _Draw) -> _Draw:
    """Has a figure set its text by mathtext, even under `text.usetex`, where TeX would run it."""
    @functools.wraps(draw)
    def plainly(ax: Axes, *arguments: Any, **options: Any) -> Any:
        for text in ax.findobj(Text):
            text.set_usetex(False)
        with matplotlib.rc_context({"text.usetex": False}):
            return draw(ax, *arguments, **options)
    return cast(_Draw, plainly)


def marked(label: str) -> str:
    """For `literal`, which keeps the rest as text."""
    return _BETWEEN_SIGNS.sub(
        lambda found: _OPENS + found[1] + _CLOSES if is_safe(found[1]) else found[0], label)
