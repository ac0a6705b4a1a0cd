"""What a policy is given, and what a generator yields."""
import contextlib
import numbers
import reprlib
from collections.abc import Callable, Generator, Mapping, Sequence
from typing import TYPE_CHECKING, NamedTuple, overload

import numpy as np
from numpy.typing import ArrayLike

from .._arrays import Counts, Reals
from ._horizon import Ending

if TYPE_CHECKING:
    from .. import _core

_ALL_BUYERS = 2**62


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
    """What a policy may know of the market, and its way to the buyers.

    `horizon` is the number of buyers in all, and `offers` how many contracts a menu may have.
    Contracts and `unit_cost` are on the scale [0, 1], where 1 stands for `max_price`. `f_max` is
    the bound on the density that TLVO and TLFO are told, and `has_atoms` says whether some buyers
    share one type. `dimension` is the number of features, or 0. The horizon cuts the last call for
    buyers short, and the next such call ends the policy, even inside `except Exception`.
    """
    __slots__ = ("horizon", "offers", "max_price", "unit_cost", "f_max", "has_atoms", "dimension",
                 "_shop", "_ending")

    def __init__(self, shop: "_core.Shop") -> None:
        (self.horizon, self.offers, self.max_price, self.unit_cost, self.f_max,
         self.has_atoms, self.dimension) = shop.facts()
        self._shop = shop
        self._ending = Ending()

    @property
    def served(self) -> int:
        """How many buyers have come so far."""
        return self._shop.served()

    def post(self, price: float, buyers: int | float = 1) -> int:
        """Offers one contract to the next buyers, and returns how many bought."""
        if not isinstance(price, float):
            price = _number("price", price)
        if type(buyers) is not int or buyers != 1:
            buyers = checked_buyers(buyers)
        if (sold := self._shop.post(price, buyers)) < 0:
            self._ending.end_policy()
        return sold

    def offer(self, contracts: ArrayLike) -> int:
        """Offers a menu to the next buyer, and returns the position of her choice in it, or -1."""
        if (position := self._shop.offer(_numbers("contracts", contracts))) < -1:
            self._ending.end_policy()
        return position

    def serve(self, contracts: ArrayLike, buyers: int | float, explore: bool = False) -> Counts:
        """Offers a menu to the next buyers, and returns how many took each, in the order given.

        `explore` counts their regret as exploration.
        """
        counts = self._shop.serve(_numbers("contracts", contracts), checked_buyers(buyers),
                                  checked_explore(explore))
        if not counts:
            self._ending.end_policy()
        return np.array(counts, np.int64)

    @property
    def stock(self) -> int:
        """The units left, or the buyers left where there is no limit. Its end ends the policy."""
        return self._shop.stock()

    def skip(self, buyers: int | float = 1) -> None:
        """Lets the next buyers pass with no offer."""
        if self._shop.skip(checked_buyers(buyers)) < 0:
            self._ending.end_policy()

    def features(self) -> Reals:
        """Those of the next buyer, whom the next `post` or `offer` serves. They are read-only."""
        return np.frombuffer(self._shop.features())

    def arrive(self, buyers: int | float) -> tuple[Reals, Counts]:
        """Lets the next buyers come, and returns a row of features and a count for each kind.

        Only the kinds that came are listed, in the order of the market's rows.
        """
        features, came = self._shop.arrive(checked_buyers(buyers))
        if not came:
            self._ending.end_policy()
        counts = np.frombuffer(came, np.int64).copy()
        return np.frombuffer(features).reshape(counts.size, self.dimension).copy(), counts

    def post_each(self, prices: ArrayLike, explore: bool = False) -> Counts:
        """Serves those who have arrived, at a price for each row, and returns each row's sales."""
        is_plain = isinstance(prices, np.ndarray) and prices.ndim == 1 and prices.dtype == float
        row = np.ascontiguousarray(prices if is_plain else _numbers("prices", prices), float)
        if not (sold := self._shop.post_each(row, checked_explore(explore))):
            self._ending.end_policy()
        return np.frombuffer(sold, np.int64).copy()

    def favour(self, contracts: ArrayLike) -> None:
        """Sets the favourite price or menu so far, which counts if the horizon ends the policy."""
        self._shop.favour(as_menu(contracts) or _numbers("contracts", contracts))

    def record(self, name: str, value: float) -> None:
        """Sets a measure of this trajectory. Reports give its mean and interval at each horizon.

        `measure_time` draws the first eight along a run, from the first 1,000 trajectories.
        """
        if not isinstance(name, str):
            raise TypeError(f"a measure's name must be text, not {reprlib.repr(name)}")
        is_flag = isinstance(value, (bool, np.bool_))
        self._shop.record(name, float(value) if is_flag else _number(name, value))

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
Policy = Callable[..., object]
Policies = Mapping[str, Policy]


def _number(name: str, given: object) -> float:
    if isinstance(given, np.ndarray) and given.ndim == 0:
        given = given.item()
    if not isinstance(given, numbers.Real) or isinstance(given, bool):
        raise TypeError(f"{name} must be a number, not {reprlib.repr(given)}")
    return float(given)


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


def checked_buyers(given: object) -> int:
    buyers = given if type(given) is int else _number("buyers", given)
    if not buyers >= 1 or min(buyers, _ALL_BUYERS) % 1:
        raise ValueError(f"buyers must be a whole number of at least 1, not {given}")
    return int(min(buyers, _ALL_BUYERS))


def checked_explore(given: object) -> bool:
    if not isinstance(given, (int, np.bool_)):
        raise TypeError(f"explore must be True or False, not {reprlib.repr(given)}")
    return bool(given)


def as_menu(returned: object) -> list[float]:
    """What a policy has returned, if that is numbers, and else nothing."""
    with contextlib.suppress(TypeError):
        return [_number("", returned)]
    is_list = isinstance(returned, (list, tuple, set, frozenset)) or hasattr(returned, "__array__")
    with contextlib.suppress(Exception):
        if is_list and all(isinstance(each, numbers.Real) for each in returned):  # type: ignore
            return _numbers("", returned)
    return []
