"""NumPy's own `log`, `exp` and the like, in compiled code.

On some processors NumPy has loops that round otherwise than the C library, which Numba calls. That
would be enough to break a tie between two prices the other way.
"""
import ctypes
import functools
import math
from collections.abc import Callable
from types import ModuleType
from typing import Any

import numpy as np
from llvmlite import ir
from numba.core import cgutils, types
from numba.extending import intrinsic, overload

from ..._compiled import core
from .shop import Implementation, keep_until_here

_C_LIBRARYS: dict[str, Callable[[float], float]] = {
    "arctan": math.atan, "cos": math.cos, "exp": math.exp, "expm1": math.expm1, "log": math.log,
    "log10": math.log10, "log1p": math.log1p, "log2": math.log2, "sin": math.sin, "tanh": math.tanh}


class _Ufunc(ctypes.Structure):
    """The beginning of a PyUFuncObject, in NumPy's C API."""
    _fields_ = [("head", ctypes.c_char * object.__basicsize__), ("counts", ctypes.c_int * 4),
                ("functions", ctypes.POINTER(ctypes.c_size_t)),
                ("data", ctypes.POINTER(ctypes.c_size_t))]


_apply_to_many = ctypes.CFUNCTYPE(None, *[ctypes.c_int64] * 5)(
    core().NATIVE_FUNCTIONS["apply_to_many"])


def _loop_of(ufunc: np.ufunc) -> tuple[int, int]:
    """The addresses of its loop for doubles, and of that loop's data."""
    fields, position = _Ufunc.from_address(id(ufunc)), ufunc.types.index("d->d")
    return fields.functions[position], fields.data[position] if fields.data else 0


def _with_own_loop(ufunc: np.ufunc) -> Callable[..., Any]:
    loop, data = _loop_of(ufunc)

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        whole, real = cgutils.intp_t, ir.DoubleType()
        apply_to_one = builder.inttoptr(whole(core().NATIVE_FUNCTIONS["apply_to_one"]),
                                        ir.FunctionType(real, [whole, whole, real]).as_pointer())
        call = builder.call(apply_to_one, [whole(loop), whole(data), *arguments])
        # It is pure, so a call with the same number may be moved out of a loop.
        set.update(call.attributes, ["nounwind", "readnone", "willreturn"])
        return call

    @intrinsic
    def of_one(_: object, x: Any) -> Any:
        return types.float64(types.float64), generate

    def of_array(x: Any, out: Any = None) -> Any:
        source, target = np.ascontiguousarray(np.asarray(x, np.float64)), np.empty(x.shape)
        _apply_to_many(loop, data, source.ctypes.data, target.ctypes.data, target.size)
        keep_until_here(source)
        return target

    def stand_in(x: Any, out: Any = None) -> Any:
        """Only for Numba."""

    @overload(stand_in, strict=False)
    def stand_in_for(x: Any, out: Any = None) -> Implementation:
        if isinstance(out, types.Array):
            return lambda x, out=None: ufunc(x, out)
        if getattr(x, "dtype", x) not in (types.float64, types.int64):
            return lambda x, out=None: ufunc(x)
        return of_array if isinstance(x, types.Array) else lambda x, out=None: of_one(x)
    return stand_in


@functools.cache
def _stand_ins() -> dict[str, Callable[..., Any]]:
    numbers = np.geomspace(1e-3, 50, 20_000)
    return {name: _with_own_loop(getattr(np, name)) for name, function in _C_LIBRARYS.items()
            if getattr(np, name)(numbers).tolist() != list(map(function, numbers.tolist()))}


@functools.cache
def _numpy_with_stand_ins() -> ModuleType:
    module = ModuleType("numpy")
    vars(module).update(vars(np), **_stand_ins())
    return module


def with_numpys_rounding(value: object) -> object:
    """What a compiled policy is to see in place of this global."""
    if value is np:
        return _numpy_with_stand_ins() if _stand_ins() else np
    if isinstance(value, np.ufunc) and value is getattr(np, value.__name__, None):
        return _stand_ins().get(value.__name__, value)
    return value
