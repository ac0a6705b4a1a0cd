"""Notes the files that a policy reads, so that its stored work is dropped when one changes."""
import functools
import os
import sys
from contextvars import ContextVar
from typing import Any

from .._compiled import core
from ._modules import is_installed

# These open source code, which the digest sees without its comments.
_READERS_OF_CODE = ("importlib._bootstrap_external", "_frozen_importlib_external", "tokenize")

# By a policy's digest, and then by path. They outlive a run, as a cache in the policy does.
_measures: dict[str, dict[bytes, bytes]] = {}
# Those that hear of what this thread opens.
watching: ContextVar["OpenedFiles | None"] = ContextVar("watching", default=None)


class OpenedFiles:
    """Of one policy in one run."""

    def __init__(self, digest: str) -> None:
        self._digest = digest
        self._noted: set[bytes] = set()

    def measures(self) -> list[bytes]:
        return list(_measures.get(self._digest, {}).values())

    def note(self, path: bytes, is_written: bool) -> None:
        measures = _measures.setdefault(self._digest, {})
        if is_written:  # its own log or scratch file
            measures.pop(path, None)
        elif path not in self._noted and _may_hold_data(path):
            measures[path] = core().opened_file_measure(path)
        self._noted.add(path)


def _may_hold_data(path: bytes) -> bool:
    whole = os.fsdecode(os.path.abspath(path))
    is_special = whole.startswith(("/proc/", "/sys/")) or (
        os.path.exists(whole) and not os.path.isfile(whole))
    return not is_special and not is_installed(whole)


def _on_audit(event: str, arguments: tuple[Any, ...]) -> None:
    if event != "open" and event != "sqlite3.connect":
        return
    files = watching.get()
    if files is None or not isinstance(arguments[0], (str, bytes, os.PathLike)):
        return
    if sys._getframe(1).f_globals.get("__name__") not in _READERS_OF_CODE:
        is_written = event == "open" and arguments[2] & (os.O_WRONLY | os.O_CREAT)
        files.note(os.fsencode(arguments[0]), bool(is_written))


@functools.cache
def listen() -> None:
    sys.addaudithook(_on_audit)
