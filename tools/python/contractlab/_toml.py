"""TOML's reader. It is imported late, so that the package reads most results without it."""
import sys
from typing import Any


def from_toml(text: str) -> dict[str, Any]:
    if sys.version_info >= (3, 11):
        import tomllib
    else:
        import tomli as tomllib

    return dict(tomllib.loads(text))
