"""An object with a `cdf`, such as a frozen SciPy distribution, as a `tabulated` distribution."""
import hashlib
import numbers
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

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


def highest_price(study: Mapping[str, Any]) -> float:
    """Of all its markets. One that is out of range is left for the study's reader to refuse."""
    market, sweep = study.get("market"), study.get("sweep")
    own = {"max_price": market.get("max_price", 1)} if isinstance(market, Mapping) else {}
    return max([*_numbers_under("max_price", own), *_numbers_under("max_price", sweep)], default=1)


def _shares(law: Any, prices: list[float]) -> list[float]:
    try:
        with np.errstate(all="ignore"):
            shares = np.asarray(law.cdf(np.array(prices)), float)
        if shares.shape == (len(prices),):
            return list(shares.tolist())
    except (TypeError, ValueError):
        pass  # it may take only one number at a time
    return [float(law.cdf(price)) for price in prices]


def _name(law: Any, shares: list[float]) -> str:
    """For a legend. It differs between laws that differ."""
    family = getattr(getattr(law, "dist", None), "name", None)
    given = [("", value) for value in getattr(law, "args", ())] if family else []
    given += [(f"{key}=", value) for key, value in getattr(law, "kwds", {}).items()]
    is_scipys = type(getattr(law, "dist", None)).__name__ == f"{family}_gen"
    if is_scipys and all(isinstance(value, numbers.Real) for _, value in given):
        return f"{family}({', '.join(f'{key}{float(value):.15g}' for key, value in given)})"
    return f"{type(law).__name__} {hashlib.sha256(repr(shares).encode()).hexdigest()[:6]}"


def tabulated(law: Any, top: float, place: str) -> dict[str, Any]:
    """It holds the law from 0 to `top`, so nothing calls the law again."""
    def shares(prices: list[float]) -> list[float]:
        try:
            return _shares(law, prices)
        except Exception as error:
            raise InputError(f"study: {place}: its cdf failed between {prices[0]:g} and "
                             f"{prices[-1]:g} with {error!r}") from error

    try:
        edges, values = core().tabulate(shares, top)
    except InputError:
        raise
    except ValueError as fault:
        raise InputError(f"study: {place}: its cdf {fault}") from None
    cdf = np.maximum.accumulate(np.round(values, _DECIMALS)).tolist()
    return {"kind": "tabulated", "name": _name(law, edges + cdf), "edges": edges, "cdf": cdf}
