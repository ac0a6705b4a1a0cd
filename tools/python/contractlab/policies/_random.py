"""A policy's random numbers."""
import hashlib
from typing import Any

import numpy as np
from numpy.random.bit_generator import ISpawnableSeedSequence


class Seed(ISpawnableSeedSequence):
    """Words of the trajectory's stream. NumPy's own SeedSequence would stir them, for 10 µs."""

    def __init__(self, words: bytes) -> None:
        self._words = words
        self.uses = 0
        self._parent: np.random.SeedSequence | None = None

    def generate_state(self, n_words: int, dtype: Any = np.uint32) -> Any:
        self.uses += 1
        try:
            return np.frombuffer(self._words, dtype, n_words)
        except ValueError:  # more than it has, which PCG64 never asks for
            more = hashlib.shake_256(self._words).digest(n_words * np.dtype(dtype).itemsize)
            return np.frombuffer(self._words + more, dtype, n_words)

    def spawn(self, n_children: int) -> Any:
        self._parent = self._parent or np.random.SeedSequence(self.generate_state(8).tolist())
        return self._parent.spawn(n_children)
