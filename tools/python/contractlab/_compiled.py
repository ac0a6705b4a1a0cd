"""The compiled module, which a package that only reads and draws results lacks."""
import importlib
import sys
from typing import Any


def core() -> Any:
    try:
        return importlib.import_module("._core", __package__)
    except ModuleNotFoundError:
        raise ImportError(
            "this contractlab can only read and draw results, as it has no compiled engine for "
            f"this Python ({sys.executable}). To run studies, `pip install .` in the root of the "
            "repository, or install its wheel; see docs/start/installing.md.") from None
