"""Reads a result from its file, and the fits that `contractlab report --json` made of it."""
import itertools
import math
import os
from collections.abc import Callable, Iterable, Mapping
from dataclasses import fields, replace
from functools import partial
from pathlib import Path
from typing import Any

import h5py
import numpy as np

from .._arrays import Counts, Reals
from .._errors import ResultError
from .._toml import from_toml
from ._lazy import Dataset, OpenFile
from ._result import Result
from ._series import Exponent, Fits, Market, Series, Swept, longest_shared

NEWEST_FORMAT = 4

# An Exponent's fields have these names in a series' attributes, or else "exponent_" in front.
_EXPONENT_ATTRIBUTES = {each.name: f"exponent_{each.name}" for each in fields(Exponent)} | {
    "value": "exponent", "theory": "theory_exponent", "stated": "stated_exponent",
    "of_worst": "worst_exponent"}
# By a field's type. Where JSON has null, a file has NaN or no text.
_SCALARS: dict[object, Callable[[Any], object]] = {
    float: lambda value: math.nan if value is None else float(value), float | None: float,
    str: lambda value: value or "", int: int, int | None: int, bool: bool, bool | None: bool}


def _reals(values: Any) -> Reals:
    """JSON's null becomes NaN."""
    return np.array(values, dtype=float)


def _scalars(holder: type, values: Mapping[str, Any], renamed: Mapping[str, str] = {}
             ) -> dict[str, Any]:
    """The numbers, flags and texts among a dataclass's fields, as far as the values have them."""
    return {each.name: _SCALARS[each.type](values[name]) for each in fields(holder)
            if each.type in _SCALARS and (name := renamed.get(each.name, each.name)) in values}


def fits_in_report(entry: Mapping[str, Any], series: Series, rows: slice) -> Fits | None:
    """From a report's entry for the series, if it was fitted over just these horizons."""
    fit = entry["exponent"]
    if (entry["horizons"] != series.horizon.tolist()
            or fit["horizons"] != series.horizon[rows].tolist()):
        return None
    slopes, low, high = (_reals(entry[f"local_slope{end}"])[rows] for end in ("", "_low", "_high"))
    return Fits(Exponent(**_scalars(Exponent, fit)),
                _reals([fit["parts"][part] for part in series.part]), slopes,
                np.column_stack([low, high]), np.array(entry["doubtful"], dtype=bool)[rows])


def _read_dataset(path: str, name: str, file: h5py.File) -> Any:
    if name == "along":
        along = file[f"{path}/along"]
        return {int(horizon): dict(zip(along[horizon]["measure"].asstr()[()],
                                       along[horizon]["curves"][()]))
                for horizon in _names_in(along)}
    values = file[f"{path}/{name}"][()]
    if name in ("part", "measure"):
        return tuple(each.decode() for each in values)
    if name == "found":
        return tuple(from_toml(each.decode()) for each in values)
    if name in ("drawn", "drawn_weight"):
        return dict(zip(file[f"{path}/{name}_key"].asstr()[()], values.T))
    return values


def _names_in(group: h5py.Group) -> list[str]:
    # For any other order HDF5 fills a table, and crashes if a read fails before that is full.
    names: list[bytes] = []
    group.id.links.iterate(names.append, order=h5py.h5.ITER_NATIVE)
    return [name.decode(errors="surrogateescape") for name in names]


def _stored(holder: type, group: h5py.Group, opened: OpenFile) -> dict[str, Any]:
    """A dataclass's fields that are attributes or datasets of the same names."""
    path, names = group.name, set(_names_in(group)) & {each.name for each in fields(holder)}
    return _scalars(holder, group.attrs) | {
        name: Dataset(opened, partial(_read_dataset, path, name))
        for name in names - {"found_market"}}


def _read_swept(attrs: h5py.AttributeManager) -> tuple[Swept, ...]:
    swept = zip(*(attrs.get(f"swept_{name}", ()) for name in ("keys", "texts", "numbers")),
                attrs.get("swept_labels", itertools.repeat(False)))
    return tuple(Swept(key, text, float(number), bool(is_label))
                 for key, text, number, is_label in swept)


def _read_market(group: h5py.Group, index: int, opened: OpenFile) -> Market:
    units = group.attrs.get("units")
    return Market(index=index, swept=_read_swept(group.attrs),
                  units=None if units is None else (float(units[0]), float(units[1])),
                  **_stored(Market, group, opened))


def _rank_horizons(series: Iterable[h5py.Group]) -> dict[int, int | None]:
    """By market, for format version 2, which has ranks and does not say where they hold."""
    markets: dict[int, list[Counts]] = {}
    for group in series:
        if "rank" in group.attrs and "rank_horizon" not in group.attrs:
            markets.setdefault(group.attrs["market"], []).append(group["horizon"][()])
    return {market: longest_shared(horizons) for market, horizons in markets.items()}


def _read_result(file: h5py.File, source: str, opened: OpenFile) -> Result:
    groups = [file[f"markets/{i}"] for i in range(len(file["markets"]))]
    markets = [_read_market(group, i, opened) for i, group in enumerate(groups)]
    algorithms: dict[str, int] = {}
    series = {}
    stored = sorted(((name, file["series"][name]) for name in _names_in(file["series"])),
                    key=lambda item: int(item[1].attrs["index"]))
    rank_horizons = _rank_horizons(group for _, group in stored)
    for name, group in stored:
        attrs, market = group.attrs, markets[group.attrs["market"]]
        own = _stored(Series, group, opened)
        own.setdefault("rank_horizon", rank_horizons.get(market.index))
        if "found_market" in group:
            own["found_market"] = _read_market(group["found_market"], market.index, opened)
        series[name] = Series(**own | dict(
            name=name, source=source, market=market, swept=market.swept + _read_swept(attrs),
            algorithm_index=algorithms.setdefault(own["algorithm"], len(algorithms)),
            exponent=Exponent(**_scalars(Exponent, attrs, _EXPONENT_ATTRIBUTES))))
    optima = (group.get("instance_optimum") for group in groups)
    instances = next((len(each) for each in optima if each is not None), None)
    return Result(series, markets, file.attrs["study"], int(file.attrs["seed"]),
                  int(file.attrs["trajectories"]), instances, opened.as_loaded,
                  dict(file["policies"].attrs) if "policies" in file else {})


def _open(path: str | os.PathLike[str], source: str) -> tuple[Result, OpenFile]:
    opened = OpenFile(path)
    try:
        with opened.contents() as file:
            version = int(file.attrs["format_version"])
            if version > NEWEST_FORMAT:
                raise ResultError(f"{path}: format version {version} needs a newer contractlab")
            if "shard" in file:
                raise ResultError(f"{path}: this is a shard; join them with contractlab merge")
            return _read_result(file, source, opened), opened
    except BaseException:
        opened.close()  # or a traceback that is kept would keep it open
        raise


def load(path: str | os.PathLike[str]) -> Result:
    """Opens a result. Each array is read when first used, even if the file is gone by then.

    If the file is written over in place, or deleted from another machine on NFS, an unread array
    raises `ResultError`. In a file of over 16 MiB, a small edit by hand can be missed. Beyond 16
    open results, the oldest is read whole and closed.
    """
    result, opened = _open(path, os.fspath(path))
    opened.keep_open()
    return result


def load_into_memory(path: str | os.PathLike[str]) -> Result:
    """Of a temporary file."""
    result, opened = _open(path, source="")
    opened.read_all()
    return replace(result, _file=Path(path).read_bytes())
