"""The global generators of NumPy and of Python, which are seeded for each trajectory."""
import os
import random
import threading
from typing import Any

import numpy as np

_UNDRAWN = 624  # the position of a Mersenne Twister that has just been seeded

# A process has one of each, so policies on several threads take turns.
_turn = threading.RLock()


def borrow() -> tuple[Any, Any]:
    """Returns the caller's states, for `give_back`."""
    _turn.acquire()
    return np.random.get_state(legacy=False), random.getstate()


def give_back(states: tuple[Any, Any]) -> None:
    try:
        np.random.set_state(states[0])
        random.setstate(states[1])
    finally:
        _turn.release()


def seed(number: int) -> None:
    np.random.seed(number & 0xFFFFFFFF)
    random.seed(number >> 32)


def have_drawn() -> bool:
    """Since they were seeded."""
    numpys: Any = np.random.get_state(legacy=False)
    place: int | None = numpys["state"].get("pos")
    return place != _UNDRAWN or random.getstate()[1][-1] != _UNDRAWN


def _forget_parents_turn() -> None:
    global _turn
    _turn = threading.RLock()


os.register_at_fork(after_in_child=_forget_parents_turn)
