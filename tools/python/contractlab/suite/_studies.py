"""The standard suite's study files, as dicts."""
import sys
from pathlib import Path
from typing import Any


def _folder() -> Path:
    here = Path(__file__).resolve().parent
    return here if (here / "VERSION").exists() else here.parents[3] / "examples" / "suite"


def version() -> int:
    return int((_folder() / "VERSION").read_text(encoding="utf-8"))


def family_names() -> list[str]:
    return sorted(path.stem for path in _folder().glob("*.toml"))


def study_of(family: str) -> dict[str, Any]:
    # Only the suite needs it, so the package reads results without it.
    if sys.version_info >= (3, 11):
        import tomllib
    else:
        import tomli as tomllib

    study = tomllib.loads((_folder() / f"{family}.toml").read_text(encoding="utf-8"))
    types = study["market"]["types"]
    if "file" in types:  # a dict's paths start from the working folder
        types["file"] = str(_folder() / types["file"])
    return study
