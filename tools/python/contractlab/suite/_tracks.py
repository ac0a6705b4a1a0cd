"""The standard suite's tracks, and their study files as dicts."""
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from .._toml import from_toml


def suite_folder() -> Path:
    here = Path(__file__).resolve().parent
    return here if (here / "VERSION").exists() else here.parents[3] / "examples" / "suite"


def version() -> int:
    return int((suite_folder() / "VERSION").read_text(encoding="utf-8"))


def offers_text(offers: int) -> str:
    return "1 offer" if offers == 1 else f"{offers} offers"


@dataclass(frozen=True)
class Track:
    name: str
    shown_horizons: tuple[str, ...]  # in a score; the rank is at the last
    quick_instances: int = 40
    measure: str | None = None  # that ranks the sellers in place of regret
    candidates: int | None = None  # the effort of `worst`, where each seller is searched against

    @property
    def folder(self) -> Path:
        return suite_folder() / ("" if self.name == "long" else self.name)

    def families(self) -> list[str]:
        return sorted(path.stem for path in self.folder.glob("*.toml"))

    def study_of(self, family: str) -> dict[str, Any]:
        study = from_toml((self.folder / f"{family}.toml").read_text(encoding="utf-8"))
        types = study["market"]["types"]
        if "file" in types:  # a dict's paths start from the working folder
            types["file"] = str(self.folder / types["file"])
        return study


TRACKS = {track.name: track for track in (
    Track("long", ("1e6", "1e9", "1e12")),
    Track("short", ("1e3", "1e4", "1e5"), quick_instances=10, measure="share_of_best"),
    Track("hard", ("1e8", "1e10", "1e12"), candidates=48),
    Track("changing", ("1e4", "1e6", "1e8")),
    Track("features", ("1e3", "1e4", "1e5"), quick_instances=10),
    Track("stock", ("1e3", "1e4", "1e5"), quick_instances=10))}
