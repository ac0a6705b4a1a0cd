"""How the horizon ends a policy that Python runs."""
import sys
from types import FrameType
from typing import Any, NoReturn

from ._modules import is_ours

_CALLS_BEFORE_FORCE = 100


class HorizonReached(BaseException):
    """Raised by a call for buyers after the last. `except Exception` lets it pass."""


def _raise_at_next_line(frame: FrameType, event: str, argument: object) -> Any:
    if event == "line":
        raise HorizonReached
    return _raise_at_next_line


class Ending:
    """Of one trajectory. A loop around a bare `except` is left from inside that handler."""
    __slots__ = ("_calls", "_tracer")

    def __init__(self) -> None:
        self._calls = 0

    def end_policy(self) -> NoReturn:
        self._calls += 1
        if self._calls == _CALLS_BEFORE_FORCE:
            self._tracer = sys.gettrace()
        if self._calls >= _CALLS_BEFORE_FORCE:
            frame: FrameType | None = sys._getframe()
            while frame and is_ours(frame):
                frame = frame.f_back
            while frame and not is_ours(frame):
                frame.f_trace, frame = _raise_at_next_line, frame.f_back
            sys.settrace(lambda *_: None)
        raise HorizonReached

    def restore_debugger(self) -> None:
        if self._calls >= _CALLS_BEFORE_FORCE:
            sys.settrace(self._tracer)
