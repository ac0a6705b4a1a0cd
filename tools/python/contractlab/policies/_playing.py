"""The binding's calls on a policy."""
import array
import contextlib
import inspect
import numbers
import reprlib
from collections.abc import Generator
from typing import TYPE_CHECKING, Any

import numpy as np

from ._global_randomness import watch
from ._kinds import Kind
from ._policy import Batch, Batches, Sales, Shop, checked_contracts
from ._random import Seed

if TYPE_CHECKING:
    from .. import _core

ALL_BUYERS = 2**62

# The binding reads this count before and after each step of a policy.
looks_at_sales = array.array("Q", [0])


class WatchedSales(Sales):
    """What a policy gets until it first looks at what buyers did. Until then it is free of luck."""
    __slots__ = ()

    def __getattribute__(self, name: str) -> Any:
        looks_at_sales[0] += name != "buyers"
        return super().__getattribute__(name)


def _checked(batch: object) -> tuple[list[float], int, bool]:
    if not isinstance(batch, Batch):
        raise TypeError(f"a policy must yield a contractlab.Batch, not {reprlib.repr(batch)}")
    buyers = batch.buyers
    is_number = isinstance(buyers, numbers.Real) and not isinstance(buyers, bool)
    if not is_number:
        raise TypeError(f"buyers must be a number, not {reprlib.repr(buyers)}")
    if buyers < 1 or buyers != buyers or min(buyers, ALL_BUYERS) % 1:
        raise ValueError(f"buyers must be a whole number of at least 1, not {buyers}")
    if not isinstance(batch.explore, (int, np.bool_)):
        raise TypeError(f"explore must be True or False, not {reprlib.repr(batch.explore)}")
    return checked_contracts(batch.contracts), int(min(buyers, ALL_BUYERS)), bool(batch.explore)


enter = watch.follow  # the calls that follow are this kind's


def start(kind: Kind, shop: "_core.Shop", words: bytes,
          keys: dict[str, Any]) -> tuple[Batches, Seed, np.random.PCG64]:
    enter(kind)
    for key in kind.reals:
        if type(keys.get(key)) is int:
            keys[key] = float(keys[key])
    seed = Seed(words)
    bits = np.random.PCG64(seed)  # type: ignore[arg-type]
    batches = kind.function(Shop(shop), np.random.Generator(bits), **keys)
    if not (inspect.isgenerator(batches) or isinstance(batches, Generator)):
        raise TypeError(f"a policy must be a generator function, which yields each Batch, but "
                        f"{kind.name!r} returned {reprlib.repr(batches)}")
    return batches, seed, bits


def has_drawn(started: tuple[Batches, Seed, np.random.PCG64], first_draw: int) -> bool:
    """The generator's `state` would tell as well, but takes as long as a short trajectory."""
    _, seed, bits = started
    return seed.uses > 1 or bits.random_raw() != first_draw


def plain_batch(batches: Batches, yielded: object) -> tuple[list[float], int, bool]:
    """For what the binding cannot read by itself."""
    try:
        return _checked(yielded)
    except (TypeError, ValueError) as error:
        fault = error.with_traceback(None)
    with contextlib.suppress(StopIteration):
        batches.throw(fault)  # so that the traceback ends on the yield
    raise fault


def close(batches: Batches) -> None:
    batches.close()
