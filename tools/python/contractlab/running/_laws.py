"""An object with a `cdf`, such as a frozen SciPy distribution, as a `tabulated` distribution."""
import hashlib
import numbers
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from .._arrays import Reals
from .._compiled import core
from .._errors import InputError

_DECIMALS = 12  # far more than regret needs, and few enough that most versions of SciPy agree


def is_law(value: object) -> bool:
    return callable(getattr(value, "cdf", None))


def _numbers_under(name: str, value: Any, key: str = "") -> Iterator[float]:
    if isinstance(value, Mapping):
        for inner, item in value.items():
            yield from _numbers_under(name, item, str(inner))
    elif key.rpartition(".")[2] == name:
        for item in np.asarray(value, object).flat:
            if isinstance(item, numbers.Real) and 1e-12 <= float(item) <= 1e15:
                yield float(item)


def highest_price(study: Mapping[str, Any]) -> float | None:
    """Of all its markets. One that is out of range is left for the study's reader to refuse."""
    market, sweep = study.get("market"), study.get("sweep")
    own = {"max_price": market.get("max_price")} if isinstance(market, Mapping) else {}
    return max([*_numbers_under("max_price", own), *_numbers_under("max_price", sweep)],
               default=None)


def _first_step(law: Any) -> float | None:
    """Of a SciPy law on whole numbers, which its `loc` may have shifted."""
    kinds = {kind.__name__ for kind in type(getattr(law, "dist", law)).__mro__}
    if "rv_sample" in kinds or not kinds & {"rv_discrete", "DiscreteDistribution"}:
        return None
    low = float(law.support()[0])
    return (low if np.isfinite(low) else float(law.median())) % 1


def _shares(law: Any, prices: Reals) -> Reals:
    # Between two whole numbers, some of SciPy's laws interpolate and some give NaN.
    if (first := _first_step(law)) is not None:
        steps, places = np.unique(np.floor(prices - first), return_inverse=True)
        return np.asarray(law.cdf(steps + first), float)[places]
    try:
        shares = np.asarray(law.cdf(prices), float)
        if shares.shape == prices.shape:
            return shares
    except (TypeError, ValueError):
        pass  # it may take only one number at a time
    return np.array([float(law.cdf(price)) for price in prices.tolist()])


def _name(law: Any, shares: list[float]) -> str:
    """For a legend. It differs between laws that differ."""
    family = getattr(getattr(law, "dist", None), "name", None)
    given = [("", value) for value in getattr(law, "args", ())] if family else []
    given += [(f"{key}=", value) for key, value in getattr(law, "kwds", {}).items()]
    is_scipys = type(getattr(law, "dist", None)).__name__ == f"{family}_gen"
    if is_scipys and all(isinstance(value, numbers.Real) for _, value in given):
        return f"{family}({', '.join(f'{key}{float(value):.15g}' for key, value in given)})"
    return f"{type(law).__name__} {hashlib.sha256(repr(shares).encode()).hexdigest()[:6]}"


def tabulated(law: Any, top: float | None, place: str, start: float = 0) -> dict[str, Any]:
    """It holds the law from `start` to `top` beyond that, so nothing calls the law again."""
    def shares(prices: Reals) -> Reals:
        try:
            with np.errstate(all="ignore"):
                return _shares(law, start + prices)
        except Exception as error:
            raise InputError(f"study: {place}: its cdf failed between {prices.min():g} and "
                             f"{prices.max():g} with {error!r}") from error

    subject = "its cdf "
    try:
        edges, values = core().tabulate(lambda prices: shares(np.frombuffer(prices)).tobytes(),
                                        top or 1)
        if top is None:
            subject = ""
            core().refuse_capped_prices(lambda price: 1 - shares(np.array([price]))[0])
    except InputError:
        raise
    except ValueError as fault:
        raise InputError(f"study: {place}: {subject}{fault}") from None
    cdf = np.maximum.accumulate(np.round(values, _DECIMALS).ravel()).tolist()
    return {"kind": "tabulated", "name": _name(law, edges + cdf), "edges": edges, "cdf": cdf}


def tabulated_noise(law: Any, top: float | None, place: str) -> dict[str, Any]:
    """A noise lies on the whole line, so it is held from `low` for as far as it has any weight."""
    reach = (top or 1) * 2.0 ** np.arange(-20, 7)
    with np.errstate(all="ignore"):
        below, above = _shares(law, -reach), 1 - _shares(law, reach)
    # Each end lies a step beyond the last that has any weight outside it.
    low, high = (float(reach[min(np.count_nonzero(tail > 1e-13) + 1, reach.size - 1)])
                 for tail in (below, above))
    return {**tabulated(law, low + high, place, -low), "low": -low}
