"""What a policy is given and what it yields."""
import contextlib
import numbers
import reprlib
from collections.abc import Callable, Generator, Mapping, Sequence
from typing import TYPE_CHECKING, NamedTuple, overload

import numpy as np
from numpy.typing import ArrayLike

from .._arrays import Counts, Reals

if TYPE_CHECKING:
    from .. import _core


class Batch(NamedTuple):
    """Offers these contracts, each in (0, 1], to the next `buyers` buyers.

    The horizon cuts the last batch short. `explore` counts its regret as exploration.
    """
    contracts: Sequence[float] | Reals
    buyers: int | float
    explore: bool = False


class Sales:
    """What a batch's buyers did. `buyers` is how many came, whether or not they bought."""
    __slots__ = ("buyers", "revenue", "_counts")  # the binding fills these without __init__

    def __init__(self, buyers: int, revenue: float, counts: Sequence[int] | Counts) -> None:
        self.buyers = buyers
        self.revenue = revenue
        self._counts = counts

    @property
    def counts(self) -> Counts:
        """How many took each contract, in increasing order of the contracts."""
        # An array costs as much as all the rest of a batch, so it is made only if it is wanted.
        self._counts = counts = np.asarray(self._counts, np.int64)
        return counts

    def __repr__(self) -> str:
        return f"Sales(buyers={self.buyers}, revenue={self.revenue}, counts={self.counts.tolist()})"


class Shop:
    """What a policy may know of the market: everything but the distribution of types."""
    __slots__ = ("horizon", "offers", "_shop")

    def __init__(self, shop: "_core.Shop") -> None:
        self.horizon = shop.horizon
        self.offers = shop.offers
        self._shop = shop

    def regions(self, contracts: ArrayLike) -> Reals:
        """The types (low, high] that accept each contract: a row for each, in increasing order."""
        return np.array(self._shop.regions(sorted(set(checked_contracts(contracts)))))

    @overload
    def revenue(self, x: float) -> float: ...
    @overload
    def revenue(self, x: Sequence[float] | Reals) -> Reals: ...

    def revenue(self, x: float | Sequence[float] | Reals) -> float | Reals:
        """What a sale of contract x earns on average, or of each of several."""
        if not isinstance(x, numbers.Real):
            return np.reshape([self.revenue(float(each)) for each in np.ravel(x)], np.shape(x))
        if not 0 <= float(x) <= 1:
            raise ValueError(f"revenue needs a contract from 0 to 1, not {x}")
        return self._shop.revenue(float(x))

    def best_menu(self, types: ArrayLike, cdf: ArrayLike) -> Reals:
        """The contracts that would earn most under a CDF that is linear between these points.

        The types increase within [0, 1]. F(0) = 0 and F(1) = 1 may be left out.
        """
        return np.array(self._shop.best_menu(_numbers("types", types), _numbers("cdf", cdf)))

    def __repr__(self) -> str:
        return f"<Shop of {self.offers} offers to the horizon {self.horizon:g}>"


Batches = Generator[Batch, Sales, object]
Policy = Callable[..., Batches]
Policies = Mapping[str, Policy]


def _numbers(name: str, given: object) -> list[float]:
    with contextlib.suppress(TypeError, ValueError):
        array = np.asarray(given if isinstance(given, np.ndarray) else [*given])  # type: ignore
        if array.ndim == 1 and array.dtype.kind in "fiuO":
            return [float(each) for each in array.tolist()]
    raise TypeError(f"{name} must be a list of numbers, not {reprlib.repr(given)}")


def checked_contracts(given: object) -> list[float]:
    contracts = _numbers("contracts", given)
    if not contracts or not all(0 < x <= 1 for x in contracts):
        raise ValueError(f"a menu needs one or more contracts in (0, 1], not {contracts}")
    return contracts
