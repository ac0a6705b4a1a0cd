"""`random` in compiled code: Numba's Generator over the binding's PCG64.

It adds the calls that pricing algorithms make and that Numba lacks, with NumPy's bits.
"""
from typing import Any

import numpy as np
from numba.core import cgutils, types
from numba.cpython import randomimpl
from numba.extending import intrinsic, overload, overload_method, register_jitable, register_model
from numba.np.random.generator_core import NumPyRandomGeneratorTypeModel

from ..._compiled import core
from .shop import Implementation

_NUMBAS = types.NumPyRandomGeneratorType("generator")


class RandomType(types.NumPyRandomGeneratorType):
    """A type of our own, so that the additions reach no other code."""

    def __init__(self) -> None:
        super().__init__("generator")
        self.name = "Generator"


register_model(RandomType)(NumPyRandomGeneratorTypeModel)


@intrinsic
def make_random(_: object, address: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        bits_type = types.NumPyRandomBitGeneratorType("bit_generator")
        bits = cgutils.create_struct_proxy(bits_type)(context, builder)
        bits.state = bits.state_address = arguments[0]
        for name in "next_uint64", "next_uint32", "next_double":
            setattr(bits, f"fnptr_{name}", cgutils.intp_t(core().NATIVE_FUNCTIONS[name]))
        random = cgutils.create_struct_proxy(RandomType())(context, builder)
        random.bit_generator = bits._getvalue()
        return random._getvalue()
    return RandomType()(types.intp), generate


@intrinsic
def global_generators_have_drawn(_: object) -> Any:
    """Since they were seeded."""
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        states = [randomimpl.get_state_ptr(context, builder, name) for name in ("np", "py")]
        positions = [builder.load(randomimpl.get_index_ptr(builder, state)) for state in states]
        return builder.or_(*(builder.icmp_signed("!=", each, each.type(randomimpl.N))
                             for each in positions))

    return types.boolean(), generate


@intrinsic
def _numbas(_: object, random: Any) -> Any:
    """The same generator, with Numba's own methods."""
    return _NUMBAS(random), lambda context, builder, signature, arguments: arguments[0]


def _is_absent(argument: Any, default: object = None) -> bool:
    return argument is default or isinstance(argument, (types.NoneType, types.Omitted))


@register_jitable
def _side_by_side(first: Any, second: Any) -> Any:
    return np.broadcast_arrays(np.asarray(first), np.asarray(second))


def _over_arrays(draw: Any, first: Any, second: Any, size: Any) -> Any:
    """Numba draws only with single numbers as parameters."""
    if not (isinstance(first, types.Array) or isinstance(second, types.Array)):
        return draw
    if not _is_absent(size):
        return None

    def draw_each(random: Any, first: Any, second: Any, size: Any) -> Any:
        firsts, seconds = _side_by_side(first, second)
        drawn = np.empty(firsts.shape)
        for at in np.ndindex(drawn.shape):
            drawn[at] = draw(random, firsts[at], seconds[at], None)
        return drawn
    return register_jitable(draw_each)


@overload_method(RandomType, "beta", strict=False)
def _beta_for(random: Any, a: Any, b: Any, size: Any = None) -> Implementation:
    draw = _over_arrays(_beta, a, b, size)
    return draw and (lambda random, a, b, size=None: draw(random, a, b, size))


@overload_method(RandomType, "normal", strict=False)
def _normal_for(random: Any, loc: Any = 0.0, scale: Any = 1.0, size: Any = None) -> Implementation:
    draw = _over_arrays(_normal, loc, scale, size)
    return draw and (lambda random, loc=0.0, scale=1.0, size=None: draw(random, loc, scale, size))


@overload_method(RandomType, "gamma", strict=False)
def _gamma_for(random: Any, shape: Any, scale: Any = 1.0, size: Any = None) -> Implementation:
    draw = _over_arrays(_gamma, shape, scale, size)
    return draw and (lambda random, shape, scale=1.0, size=None: draw(random, shape, scale, size))


# Numba does not check the parameters, and would draw nonsense or never return.

@register_jitable
def _beta(random: Any, a: float, b: float, size: Any) -> Any:
    if a <= 0 or b <= 0:
        raise ValueError("beta needs a > 0 and b > 0")
    return _numbas(random).beta(a, b, size)


@register_jitable
def _normal(random: Any, loc: float, scale: float, size: Any) -> Any:
    if scale < 0:
        raise ValueError("normal needs scale >= 0")
    return _numbas(random).normal(loc, scale, size)


@register_jitable
def _gamma(random: Any, shape: float, scale: float, size: Any) -> Any:
    if shape < 0 or scale < 0:
        raise ValueError("gamma needs shape >= 0 and scale >= 0")
    return _numbas(random).gamma(shape, scale, size)


@overload_method(RandomType, "integers", strict=False)
def _integers_for(random: Any, low: Any, high: Any = None, size: Any = None, dtype: Any = np.int64,
                  endpoint: Any = False) -> Implementation:
    if _is_absent(high):
        return lambda random, low, high=None, size=None, dtype=np.int64, endpoint=False: (
            _numbas(random).integers(0, low, size, dtype, endpoint))
    return lambda random, low, high=None, size=None, dtype=np.int64, endpoint=False: (
        _numbas(random).integers(low, high, size, dtype, endpoint))


def _position(random: Any, count: int, p: Any) -> Any:
    """Of one choice among so many."""


@overload(_position, strict=False)
def _position_for(random: Any, count: Any, p: Any) -> Implementation:
    def weighted(random: Any, count: int, p: Any) -> Any:
        chances = np.asarray(p)
        below = np.cumsum(chances)
        if chances.size != count or not (chances.min() >= 0 and abs(below[-1] - 1) <= 2**-26):
            raise ValueError("choice needs a p for each item, none negative, with the sum 1")
        return np.searchsorted(below / below[-1], random.random(), side="right")

    if _is_absent(p):
        return lambda random, count, p: random.integers(0, count)
    return weighted


@overload_method(RandomType, "choice", strict=False)
def _choice_for(random: Any, a: Any, size: Any = None, replace: Any = True,
                p: Any = None) -> Implementation:
    if not (_is_absent(size) and _is_absent(replace, True)):
        return None
    if isinstance(a, types.Integer):
        return lambda random, a, size=None, replace=True, p=None: _position(random, a, p)
    return lambda random, a, size=None, replace=True, p=None: a[_position(random, len(a), p)]
