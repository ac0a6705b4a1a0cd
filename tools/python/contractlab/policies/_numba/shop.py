"""`shop` in compiled code. tools/python/binding/compiled_policy.cpp is the other side.

The overloads are not `strict`, which would ask that a lambda have their annotations.
"""
import ctypes
from collections.abc import Callable
from typing import Any

import numba
import numpy as np
from numba.core import cgutils, types
from numba.extending import (intrinsic, make_attribute_wrapper, models, overload,
                             overload_attribute, overload_method, register_jitable, register_model)

from ..._compiled import core

Implementation = Callable[..., Any] | None

_REFUSED: int = core().REFUSED
FIELDS = {"address": types.intp, "horizon": types.int64, "offers": types.int64,
          "max_price": types.float64, "unit_cost": types.float64, "f_max": types.float64,
          "has_atoms": types.boolean, "dimension": types.int64}
# As in post_queue.hpp and coming_buyer.hpp.
_QUEUE = np.dtype([("next", np.intp), ("end", np.intp), ("checked", np.intp)])
_BUYER = np.dtype([("pays_up_to", "f8"), ("refuses_from", "f8"), ("features", np.intp),
                   ("row", "u4"), ("is_seen", "?"), ("price", "f8")], align=True)
_BUYER_BYTES = _BUYER.itemsize


class Refused(ValueError):
    """Stands for a mistake whose words the binding has kept."""


def _native(name: str, arguments: str, result: Any = ctypes.c_int64) -> Any:
    """After the shop, each argument is a `w`hole number or an address, or a `r`eal one."""
    by_letter: dict[str, Any] = {"w": ctypes.c_int64, "r": ctypes.c_double}
    kinds = [by_letter[letter] for letter in f"w{arguments}"]
    return ctypes.CFUNCTYPE(result, *kinds)(core().NATIVE_FUNCTIONS[name])


_post = _native("post", "rr")
_offer = _native("offer", "ww")
_serve = _native("serve", "wwrww")
_stock = _native("stock", "")
_skip = _native("skip", "r")
_features = _native("features", "")
_arrive = _native("arrive", "r")
_copy_arrivals = _native("copy_arrivals", "ww")
_post_each = _native("post_each", "wwww")
_record = _native("record", "wwr")
_propose_favourite = _native("propose_favourite", "ww")
_favour = _native("favour", "ww")
_served = _native("served", "")
_must_leave = _native("must_leave", "")
_revenue = _native("revenue", "r", ctypes.c_double)
_regions = _native("regions", "www")
_best_menu = _native("best_menu", "wwwww")


class ShopType(types.Type):
    def __init__(self) -> None:
        super().__init__(name="Shop")


@register_model(ShopType)
class _ShopModel(models.StructModel):
    def __init__(self, manager: object, shop: ShopType) -> None:
        super().__init__(manager, shop, list(FIELDS.items()))


for _field in FIELDS:
    make_attribute_wrapper(ShopType, _field, _field)


@intrinsic
def make_shop(_: object, fields: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return cgutils.pack_struct(builder, cgutils.unpack_tuple(builder, arguments[0]))
    return ShopType()(fields), generate


@intrinsic
def keep_until_here(_: object, value: Any) -> Any:
    """Numba frees a value after its last use, and its address is no use of it."""
    return types.none(value), lambda context, *_: context.get_dummy_value()


@intrinsic
def _as_address(_: object, pointer: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.ptrtoint(arguments[0], cgutils.intp_t)
    return types.intp(pointer), generate


def _record_at(fields: np.dtype[Any]) -> Any:
    record = numba.from_dtype(fields)

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.inttoptr(arguments[0], context.get_value_type(record))
    return intrinsic(lambda _, address: (record(types.intp), generate))


_queue_at, _buyer_at = _record_at(_QUEUE), _record_at(_BUYER)


@register_jitable
def _checked(answer: int) -> int:
    if answer == _REFUSED:
        raise Refused
    return answer


def _is_numbers(given: Any) -> bool:
    def is_number(each: Any) -> bool:
        return isinstance(each, (types.Integer, types.Float))

    if isinstance(given, types.BaseTuple):
        return len(given) > 0 and all(map(is_number, given))
    is_row = isinstance(given, types.List) or (isinstance(given, types.Array) and given.ndim == 1)
    return is_row and is_number(given.dtype)


def _reals(given: Any) -> Any:
    """A row of numbers as a contiguous array of doubles."""


@overload(_reals, strict=False)
def _reals_for(given: Any) -> Implementation:
    if not _is_numbers(given):
        return None
    if not isinstance(given, types.Array):
        return lambda given: np.array(given, np.float64)
    if given.dtype == types.float64 and given.layout == "C":
        return lambda given: given
    return lambda given: given.astype(np.float64)


@overload_attribute(ShopType, "served", strict=False)
def _served_for(shop: Any) -> Implementation:
    return lambda shop: _served(shop.address)


@overload_attribute(ShopType, "stock", strict=False)
def _stock_for(shop: Any) -> Implementation:
    return lambda shop: _stock(shop.address)


@overload_method(ShopType, "skip", strict=False)
def _skip_for(shop: Any, buyers: Any = 1) -> Implementation:
    def skip(shop: Any, buyers: Any = 1) -> None:
        _checked(_skip(shop.address, float(buyers)))
    return skip


@overload_method(ShopType, "post", strict=False)
def _post_for(shop: Any, price: Any, buyers: Any = 1) -> Implementation:
    def post(shop: Any, price: Any, buyers: Any = 1) -> int:
        queue, amount = _queue_at(shop.address), float(price)
        if buyers == 1 and queue.next < queue.end and 0 < amount <= 1:
            buyer = _buyer_at(queue.next)
            pays = amount <= buyer.pays_up_to
            if pays != (amount >= buyer.refuses_from):  # no branch may wait for the sale itself
                buyer.price = amount
                queue.next += _BUYER_BYTES
                return int(pays)
        return _checked(_post(shop.address, amount, float(buyers)))
    return post


@overload_method(ShopType, "offer", strict=False)
def _offer_for(shop: Any, contracts: Any) -> Implementation:
    def offer(shop: Any, contracts: Any) -> int:
        menu = _reals(contracts)
        position = _offer(shop.address, menu.ctypes.data, menu.size)
        keep_until_here(menu)
        return _checked(position)
    return offer


@overload_method(ShopType, "serve", strict=False)
def _serve_for(shop: Any, contracts: Any, buyers: Any, explore: Any = False) -> Implementation:
    def serve(shop: Any, contracts: Any, buyers: Any, explore: Any = False) -> Any:
        menu = _reals(contracts)
        counts = np.empty(menu.size, np.int64)
        answer = _serve(shop.address, menu.ctypes.data, menu.size, float(buyers), int(explore),
                        counts.ctypes.data)
        keep_until_here(menu)
        _checked(answer)
        return counts
    return serve


@intrinsic
def _row_at(_: object, address: Any, size: Any) -> Any:
    """A view of the market's own memory, which outlives the policy."""
    row = types.Array(types.float64, 1, "C", readonly=True)

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        array = context.make_array(row)(context, builder)
        step = context.get_constant(types.intp, 8)
        context.populate_array(array, data=builder.inttoptr(arguments[0], array.data.type),
                               shape=[arguments[1]], strides=[step], itemsize=step, meminfo=None)
        return array._getvalue()
    return row(types.int64, types.int64), generate


@overload_method(ShopType, "features", strict=False)
def _features_for(shop: Any) -> Implementation:
    def features(shop: Any) -> Any:
        queue = _queue_at(shop.address)
        if queue.next >= queue.end:
            return _row_at(_checked(_features(shop.address)), shop.dimension)
        buyer = _buyer_at(queue.next)
        buyer.is_seen = True
        return _row_at(buyer.features, shop.dimension)
    return features


@overload_method(ShopType, "arrive", strict=False)
def _arrive_for(shop: Any, buyers: Any) -> Implementation:
    def arrive(shop: Any, buyers: Any) -> Any:
        kinds = _checked(_arrive(shop.address, float(buyers)))
        features, counts = np.empty((kinds, shop.dimension)), np.empty(kinds, np.int64)
        _copy_arrivals(shop.address, features.ctypes.data, counts.ctypes.data)
        return features, counts
    return arrive


@overload_method(ShopType, "post_each", strict=False)
def _post_each_for(shop: Any, prices: Any, explore: Any = False) -> Implementation:
    def post_each(shop: Any, prices: Any, explore: Any = False) -> Any:
        row = _reals(prices)
        sold = np.zeros(row.size, np.int64)
        answer = _post_each(shop.address, row.ctypes.data, row.size, int(explore), sold.ctypes.data)
        keep_until_here(row)
        _checked(answer)
        return sold
    return post_each


@overload_method(ShopType, "favour", strict=False)
def _favour_for(shop: Any, contracts: Any) -> Implementation:
    def favour(shop: Any, contracts: Any) -> None:
        menu = _reals(contracts)
        answer = _favour(shop.address, menu.ctypes.data, menu.size)
        keep_until_here(menu)
        _checked(answer)

    if isinstance(contracts, (types.Float, types.Integer)):
        return lambda shop, contracts: shop.favour((contracts,))
    return favour


@overload_method(ShopType, "record", strict=False)
def _record_for(shop: Any, name: Any, value: Any) -> Implementation:
    def record(shop: Any, name: Any, value: Any) -> None:
        answer = _record(shop.address, _as_address(name._data), name._length * name._kind,
                         np.float64(value))
        keep_until_here(name)
        _checked(answer)
    return record if name == types.unicode_type else None


@register_jitable
def _revenue_of(shop: Any, x: float) -> float:
    revenue: float = _revenue(shop.address, float(x))
    if np.isnan(revenue):
        raise Refused
    return revenue


@overload_method(ShopType, "revenue", strict=False)
def _revenue_for(shop: Any, x: Any) -> Implementation:
    if _is_numbers(x):
        return lambda shop, x: np.array([_revenue_of(shop, each) for each in _reals(x)])
    return lambda shop, x: _revenue_of(shop, x)


@overload_method(ShopType, "regions", strict=False)
def _regions_for(shop: Any, contracts: Any) -> Implementation:
    def regions(shop: Any, contracts: Any) -> Any:
        menu = _reals(contracts)
        ends = np.empty((menu.size, 2))
        rows = _regions(shop.address, menu.ctypes.data, menu.size, ends.ctypes.data)
        keep_until_here(menu)
        return ends[:_checked(rows)]
    return regions


@overload_method(ShopType, "best_menu", strict=False)
def _best_menu_for(shop: Any, types: Any, cdf: Any) -> Implementation:
    def best_menu(shop: Any, types: Any, cdf: Any) -> Any:
        points, shares, menu = _reals(types), _reals(cdf), np.empty(shop.offers)
        size = _best_menu(shop.address, points.ctypes.data, points.size, shares.ctypes.data,
                          shares.size, menu.ctypes.data)
        keep_until_here((points, shares))
        return menu[:_checked(size)]
    return best_menu


def must_leave(shop: Any) -> Any:
    """Whether the policy has overrun the horizon, or the run has been stopped."""


@overload(must_leave, strict=False)
def _must_leave_for(shop: Any) -> Implementation:
    def ask(shop: Any) -> bool:
        # A loop that is using the queue up will soon have to call the shop.
        queue = _queue_at(shop.address)
        is_advancing, queue.checked = queue.checked < queue.next < queue.end, queue.next
        return not is_advancing and bool(_must_leave(shop.address))
    return ask


def propose_favourite(shop: Any, returned: Any) -> None:
    """Does nothing with what is no price and no row of numbers."""


@intrinsic
def _present(_: object, optional: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        value = context.cast(builder, arguments[0], optional, optional.type)
        context.nrt.incref(builder, optional.type, value)
        return value
    return optional.type(optional), generate


@overload(propose_favourite, strict=False)
def _propose_favourite_for(shop: Any, returned: Any) -> Implementation:
    def if_any(shop: Any, returned: Any) -> None:
        if returned is not None:
            propose_favourite(shop, _present(returned))

    def propose(shop: Any, returned: Any) -> None:
        menu = _reals(returned)
        answer = _propose_favourite(shop.address, menu.ctypes.data, menu.size)
        keep_until_here(menu)
        _checked(answer)

    if isinstance(returned, types.Optional):
        return if_any
    if isinstance(returned, (types.Float, types.Integer)):
        return lambda shop, returned: propose_favourite(shop, (returned,))
    return propose if _is_numbers(returned) else lambda shop, returned: None
