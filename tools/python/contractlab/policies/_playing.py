"""The binding's calls on a policy that Python runs."""
import contextlib
import inspect
import reprlib
from collections.abc import Callable, Generator
from contextvars import ContextVar
from typing import TYPE_CHECKING, Any

import numpy as np

from . import _global_generators, _opened_files
from ._horizon import HorizonReached as HorizonReached
from ._kinds import Kind
from ._policy import (Batch, Batches, Sales, Shop, as_menu, checked_buyers, checked_contracts,
                      checked_explore)
from ._random import Seed

if TYPE_CHECKING:
    from .. import _core

# A generator or None, what a plain function returned, and what `finish` needs besides.
Started = tuple[Batches | None, object, Kind, Shop, Seed, np.random.PCG64]

# What a long trajectory on this thread calls now and then.
polled: ContextVar[Callable[[], None]] = ContextVar("polled", default=lambda: None)


class WatchedSales(Sales):
    """What a generator gets until it first looks at what buyers did. Till then it has no luck."""
    __slots__ = ("_looks",)

    def __getattribute__(self, name: str) -> Any:
        if name != "buyers":
            super().__getattribute__("_looks")[:] = [name]
        return super().__getattribute__(name)

    def __reduce__(self) -> tuple[Any, ...]:
        return Sales, (self.buyers, self.revenue, self.counts)


def poll() -> None:
    polled.get()()


def enter(kind: Kind) -> tuple[Any, Any]:
    """Comes before some trajectories in a row. Returns what `leave` puts back after them."""
    _opened_files.listen()
    return _global_generators.borrow(), _opened_files.watching.set(kind.opened_files)


def leave(saved: tuple[Any, Any]) -> None:
    _opened_files.watching.reset(saved[1])
    _global_generators.give_back(saved[0])


def start(kind: Kind, live: "_core.Shop", words: bytes, global_seed: int,
          keys: dict[str, Any]) -> Started:
    """Plays a plain function to its end."""
    _global_generators.seed(global_seed)
    shop, seed = Shop(live), Seed(words)
    bits = np.random.PCG64(seed)  # type: ignore[arg-type]
    try:
        returned = kind.function(shop, np.random.Generator(bits), **kind.typed(keys))
    except HorizonReached:
        returned = None
    if inspect.isgenerator(returned) or isinstance(returned, Generator):
        return returned, None, kind, shop, seed, bits
    return None, returned, kind, shop, seed, bits


def finish(started: Started, returned: object, first_draw: int) -> tuple[bool, list[bytes]]:
    """Returns whether it drew a random number, and the measures of the files that it opened."""
    generator, _, kind, shop, seed, bits = started
    shop._ending.restore_debugger()
    if not shop.served:
        if generator is not None:
            raise ValueError("the policy returned before it yielded any Batch")
        raise kind.served_nobody(reprlib.repr(returned))
    if returned is not None:
        shop._shop.propose_favourite(as_menu(returned))
    # The generator's `state` would tell as well, but takes as long as a short trajectory.
    drew = seed.uses > 1 or bits.random_raw() != first_draw or _global_generators.have_drawn()
    return drew, kind.opened_files.measures()


def plain_batch(batches: Batches, yielded: object) -> tuple[list[float], int, bool]:
    """For what the binding cannot read by itself."""
    try:
        if not isinstance(yielded, Batch):
            raise TypeError(f"a policy must yield a contractlab.Batch, not {reprlib.repr(yielded)}")
        buyers, explore = checked_buyers(yielded.buyers), checked_explore(yielded.explore)
        return checked_contracts(yielded.contracts), buyers, explore
    except (TypeError, ValueError) as error:
        fault = error.with_traceback(None)
    with contextlib.suppress(StopIteration):
        batches.throw(fault)  # so that the traceback ends on the yield
    raise fault


def close(batches: Batches) -> None:
    with contextlib.suppress(HorizonReached):
        batches.close()
