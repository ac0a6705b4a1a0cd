"""A study and a command's options, from Python's values."""
import decimal
import math
import numbers
import os
import reprlib
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np

from .._compiled import core
from .._errors import InputError
from ._laws import highest_price, is_law, tabulated, tabulated_noise

Path = str | os.PathLike[str]
Study = Path | Mapping[str, Any]
Top = float | None  # the study's highest max_price

_LONGEST_LIST = 1_000_000

_masked: Any = np.ma  # which has types only in later releases of NumPy


def _text(given: str, place: str) -> str:
    try:
        return given.encode().decode()
    except UnicodeError:
        raise InputError(f"study: {place}: {given!r} is not valid Unicode") from None


def _is_missing(item: object) -> bool:
    return item is None or type(item).__name__ in ("NAType", "NaTType", "MaskedConstant")


def _as_written(value: Any) -> Any:
    """A float32 of 19.99 is 19.9899998, and would not pay the price 19.99."""
    kind = getattr(value, "dtype", None)
    name = str(getattr(getattr(kind, "categories", None), "dtype", kind)).lower()
    if not name.startswith(("float16", "float32", "float[pyarrow]")):
        return value
    if hasattr(value, "to_numpy"):
        value = value.astype("float32").to_numpy()
    narrow = _masked.filled(value, np.nan)
    distinct, places = np.unique(narrow, return_inverse=True)
    return distinct.astype(str).astype(float)[places].reshape(narrow.shape)


def _paired_by_index(table: Mapping[Any, Any], place: str) -> Mapping[Any, Any]:
    """As pandas pairs two Series."""
    for first, second in ("values", "weights"), ("price", "sold"), ("price", "shown"):
        leader: Any = table.get(first)
        other: Any = table.get(second)
        are_series = hasattr(leader, "reindex") and hasattr(other, "reindex")
        if not are_series or leader.index.equals(other.index):
            continue
        if not (other.index.is_unique and leader.index.isin(other.index).all()):
            raise InputError(f"study: {place}.{second}: its index does not have each label of the "
                             f"index of '{first}' once; to pair them by position, give .to_numpy() "
                             "of both")
        table = {**table, second: other.reindex(leader.index)}
    return table


def _matrix(given: Any, place: str) -> memoryview:
    """An array or a DataFrame goes to the engine whole. What is no number in it becomes NaN."""
    if hasattr(given, "columns"):
        for name, column in given.items():
            if getattr(column.dtype, "kind", "O") not in "biuf":
                raise InputError(f"study: {place}: the column {name!r} does not hold numbers; "
                                 "pandas.get_dummies gives each category a column of 0 and 1")
        given = given.to_numpy(float, na_value=np.nan)
    try:
        matrix = _masked.filled(_masked.asarray(given).astype(float), np.nan)
    except (TypeError, ValueError) as error:
        raise InputError(f"study: {place}: must hold only numbers ({error})") from None
    if matrix.ndim not in (1, 2) or matrix.size == 0:
        raise InputError(f"study: {place}: must have one or more rows and columns, not the shape "
                         f"{matrix.shape}")
    return np.ascontiguousarray(matrix.reshape(len(matrix), -1)).data


def _feature_table(table: Mapping[Any, Any], place: str) -> Mapping[Any, Any]:
    """Of a DataFrame, `columns` and `weights` may name columns, as they do in a file."""
    own = dict(table)
    frame: Any = own.get("values")
    if hasattr(frame, "columns"):
        weights = [own["weights"]] if isinstance(own.get("weights"), str) else []
        names = listed(own.pop("columns", None)) or [name for name in frame if name not in weights]
        for name in names + weights:
            if name not in frame:
                raise InputError(f"study: {place}: its table has no column {name!r}")
        own |= {"values": frame[names]} | {"weights": frame[name] for name in weights}
    return {key: _matrix(item, f"{place}.{key}")
            if key in ("values", "weights") and hasattr(item, "__array__") else item
            for key, item in own.items()}


def _plain_table(table: Mapping[Any, Any], place: str, depth: int, top: Top) -> dict[str, Any]:
    plain = {}
    table = _paired_by_index(table, place)
    if "market.features" in place:
        table = _feature_table(table, place)
    for key, item in table.items():
        if not isinstance(key, str):
            raise InputError(f"study: {place or 'its top level'}: the key {key!r} is not text")
        plain[_text(key, place)] = _plain(item, f"{place}.{key}" if place else key, depth + 1, top)
    if is_law(table.get("kind")):  # as in a part of a mixture, which has a weight beside it
        return plain | dict(plain["kind"])
    return plain


def _plain_list(items: Sequence[Any], place: str, depth: int, top: Top) -> list[Any]:
    if len(items) > _LONGEST_LIST:
        raise InputError(f"study: {place}: has {len(items)} items, and the limit is "
                         f"{_LONGEST_LIST}; a longer sample can go in a file, or have weights")
    if all(type(item) is float for item in items):  # a long sample, which needs no more care
        return list(items)
    holds_data = place.endswith((".values", ".weights", ".price", ".sold", ".shown"))
    return [math.nan if holds_data and _is_missing(item)
            else _plain(item, f"{place}[{i}]", depth + 1, top) for i, item in enumerate(items, 1)]


def _plain(value: Any, place: str, depth: int, top: Top) -> Any:
    """As TOML would give it. A law is tabulated up to the price `top`."""
    if isinstance(value, memoryview):
        return value
    if is_law(value) and not hasattr(value, "__array__"):
        if ".noise" in place:
            return tabulated_noise(value, top, place)
        return tabulated(value, top, place)
    value = _as_written(value)
    if isinstance(value, np.ma.MaskedArray):
        value = np.where(value.mask, np.array(None), value.data)
    if hasattr(value, "__array__"):  # NumPy's numbers too, and pandas' columns
        value = np.asarray(value).tolist()
    if isinstance(value, os.PathLike):
        value = os.fsdecode(value)
    if isinstance(value, bool):
        return value
    if isinstance(value, str):
        return _text(value, place)
    if isinstance(value, numbers.Integral):
        if not -2**63 <= int(value) < 2**63:
            raise InputError(f"study: {place}: does not fit in 64 bits")
        return int(value)
    if isinstance(value, (numbers.Real, decimal.Decimal)):
        return float(value)
    if depth > core().DEEPEST_NESTING:
        raise InputError(f"study: {place}: nested more than {depth - 1} deep, which is the limit")
    if isinstance(value, Mapping):
        return _plain_table(value, place, depth, top)
    if isinstance(value, Sequence) and not isinstance(value, (bytes, bytearray)):
        return _plain_list(value, place, depth, top)
    hint = "; name a policy here, and give it in `policies`" if callable(value) else ""
    raise InputError(f"study: {place}: must be a number, text, True, False, a list or a dict, "
                     f"not {reprlib.repr(value)}{hint}")


def plain_column(column: Any, place: str) -> memoryview | list[Any]:
    """Of a table. A long one is quickest as a whole, or else as words."""
    column = _as_written(column if hasattr(column, "dtype") else np.array(column, object))
    if getattr(column.dtype, "kind", "O") in "biuf":
        is_pandas = hasattr(column, "to_numpy")
        return _matrix(column.to_numpy(float, na_value=np.nan) if is_pandas else column, place)
    return [item if type(item) in (str, float) else math.nan if _is_missing(item)
            else _plain(item, place, 1, None) for item in column.tolist()]


def listed(given: object) -> list[Any]:
    """Of an argument that takes none, one or several."""
    if isinstance(given, Iterable) and not isinstance(given, (str, bytes)):
        return list(given)
    return [] if given is None else [given]


def file_name(option: str, given: object) -> bytes:
    if not isinstance(given, (str, bytes, os.PathLike)) or b"\0" in os.fsencode(given):
        raise InputError(f"{option}: must be a path, not {reprlib.repr(given)}")
    return os.fsencode(given)


def file_names(option: str, given: object) -> list[bytes]:
    return [file_name(option, each) for each in listed(given)]


def plain_study(study: Study) -> bytes | dict[str, Any]:
    if isinstance(study, Mapping):
        return _plain_table(study, "", 0, highest_price(study))
    if not isinstance(study, (str, bytes, os.PathLike)):
        raise InputError(f"study: must be a path or a dict, not {reprlib.repr(study)}")
    return file_name("study", study)


def whole_number(option: str, given: Any, low: int, high: int) -> int:
    is_number = isinstance(given, numbers.Real) and not isinstance(given, bool)
    if not (is_number and low <= given <= high and given % 1 == 0):
        raise InputError(f"{option}: must be a whole number from {low} to {high}, not {given!r}")
    return int(given)


def optional_count(option: str, given: float | None, low: int, high: int) -> int | None:
    return None if given is None else whole_number(option, given, low, high)


def plain_shard(shard: Any) -> tuple[int, int]:
    try:
        index, count = map(int, shard.split("/")) if isinstance(shard, str) else shard
    except (TypeError, ValueError):
        raise InputError(f'shard: must be (I, N) or "I/N", such as "0/4", not {shard!r}') from None
    count = whole_number("shard I/N, N", count, 1, core().MOST_TRAJECTORIES)
    return whole_number("shard I/N, I", index, 0, count - 1), count


def plain_menu(menu: Any) -> list[float]:
    contracts = np.atleast_1d(np.asarray(_as_written(menu), object)).tolist()
    if not contracts or not all(isinstance(each, numbers.Real) for each in contracts):
        raise InputError(f"menu: must be one or more numbers, not {reprlib.repr(menu)}")
    return [float(_as_written(each)) for each in contracts]
