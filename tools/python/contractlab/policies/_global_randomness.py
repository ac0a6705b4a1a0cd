"""Notices a policy that uses a global generator, by comparing its state before and after."""
import random
import threading
import time
from collections.abc import Callable

import numpy as np

from ._kinds import Kind

_PAUSE_SECONDS = 0.02


def _comparable(state: object) -> object:
    if isinstance(state, dict):
        return {key: _comparable(value) for key, value in state.items()}
    return state.tobytes() if isinstance(state, np.ndarray) else state


_STATE_OF: dict[str, Callable[[], object]] = {
    "NumPy": lambda: _comparable(np.random.get_state(legacy=False)),
    "the module `random`": random.getstate}


def _another_thread_draws(state_of: Callable[[], object]) -> bool:
    if threading.active_count() == 1:
        return False
    before = state_of()
    time.sleep(_PAUSE_SECONDS)
    return state_of() != before


class _Watch(threading.local):
    """It reads the states only where one policy's blocks begin and end, not at each trajectory."""

    def __init__(self) -> None:
        self._kind: Kind | None = None
        self._before: dict[str, object] = {}
        self._warnings: list[str] = []

    def follow(self, kind: Kind | None) -> None:
        """From now on, this policy is the one that plays."""
        if kind is self._kind:
            return
        if self._kind is not None:
            self._check(self._kind)
        self._kind = kind
        self._before = {owner: state_of() for owner, state_of in _STATE_OF.items()
                        if kind is not None and owner not in kind.moved_generators}

    def pause(self) -> list[str]:
        """Gives the warnings since the last pause."""
        self.follow(None)
        warnings, self._warnings = self._warnings, []
        return warnings

    def _check(self, kind: Kind) -> None:
        moved = [owner for owner, before in self._before.items() if _STATE_OF[owner]() != before]
        kind.moved_generators.update(moved)
        if used := [owner for owner in moved if not _another_thread_draws(_STATE_OF[owner])]:
            kind.moved_generators.update(_STATE_OF)  # one warning is enough
            self._warnings.append(
                f"the policy {kind.name!r} uses the global generator of {' and of '.join(used)}, "
                "so the study's seed may not fix its results. Draw from its argument `random` "
                "instead, as in `random.uniform(0, 1)`, or in SciPy `rvs(random_state=random)`")


watch = _Watch()
