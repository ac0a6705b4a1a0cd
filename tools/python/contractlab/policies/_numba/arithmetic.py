"""Compiler passes by which compiled arithmetic gives Python's value, or raises.

Numba's whole numbers have 64 bits and wrap round, its `2 ** -k` is 0, and `math.log(0)` is -inf.
"""
import math
import operator
import os
from typing import Any

import numpy as np
from llvmlite import ir as llvm
from numba.core import cgutils, ir, ir_utils, lowering, types
from numba.core.compiler_machinery import FunctionPass, register_pass
from numba.core.typed_passes import NativeLowering
from numba.extending import overload

from .leaving import add_call
from .shop import Implementation

_LARGEST = 2**63 - 1
_TOO_LARGE = ("a whole number passed 2**63, the most that compiled code holds; use a float, as in "
              "`float(shop.horizon) ** 2` or `2.0 ** k`")
_NEGATIVE_POWER = ("a whole number was raised to a negative power, which compiled code can do only "
                   "as `2 ** -k`; make the base a float, as in `2.0 ** k`")
_WITH_OVERFLOW = {operator.add: "sadd_with_overflow", operator.sub: "ssub_with_overflow",
                  operator.mul: "smul_with_overflow"}
_ROUNDINGS = int, round, math.floor, math.ceil, math.trunc


def _power(base: int, exponent: int) -> tuple[int, bool]:
    """And whether it fits."""
    if abs(base) <= 1:
        return base**exponent, True
    power = 1
    for _ in range(exponent):
        if abs(power) > _LARGEST // abs(base):
            return 0, False
        power *= base
    return power, True


def _shifted_left(number: int, bits: int) -> tuple[int, bool]:
    shifted = number << min(bits, 63)
    return shifted, number == 0 or (bits < 63 and shifted >> bits == number)


def _shifted_right(number: int, bits: int) -> tuple[int, bool]:
    return number >> min(bits, 63), True


_WHOLE = {operator.pow: _power, operator.lshift: _shifted_left, operator.rshift: _shifted_right}


class _CheckedLower(lowering.Lower):
    def _raise_if(self, condition: Any, error: type[Exception], message: str) -> None:
        place = f"{os.path.basename(self.loc.filename)}, line {self.loc.line}"
        with cgutils.if_unlikely(self.builder, condition):
            self.call_conv.return_user_exc(self.builder, error, (f"{place}: {message}",))

    def _load(self, variable: Any, kind: Any) -> Any:
        return self.context.cast(self.builder, self.loadvar(variable.name),
                                 self.typeof(variable.name), kind)

    def _is_below(self, number: Any, limit: float) -> Any:
        """In size. A NaN is not."""
        absolute = self.module.declare_intrinsic("llvm.fabs", [number.type])
        size = self.builder.call(absolute, [number])
        return self.builder.fcmp_ordered("<", size, llvm.Constant(number.type, limit))

    def _whole(self, operation: Any, left: Any, right: Any) -> Any:
        builder = self.builder
        if operation in _WITH_OVERFLOW:
            answer = getattr(builder, _WITH_OVERFLOW[operation])(left, right)
            self._raise_if(builder.extract_value(answer, 1), OverflowError, _TOO_LARGE)
            return builder.extract_value(answer, 0)
        self._raise_if(cgutils.is_neg_int(builder, right), ValueError,
                       _NEGATIVE_POWER if operation is operator.pow else "negative shift count")
        signature = types.Tuple([types.int64, types.boolean])(types.int64, types.int64)
        answer = self.context.compile_internal(builder, _WHOLE[operation], signature, [left, right])
        self._raise_if(builder.not_(builder.extract_value(answer, 1)), OverflowError, _TOO_LARGE)
        return builder.extract_value(answer, 0)

    def lower_binop(self, resty: Any, expr: Any, op: Any) -> Any:
        signature = self.fndesc.calltypes[expr]
        kind = signature.return_type
        operation = expr.immutable_fn if expr.op == "inplace_binop" else op
        if kind == types.int64 and (operation in _WITH_OVERFLOW or operation in _WHOLE) and all(
                isinstance(each, (types.Integer, types.Boolean)) for each in signature.args):
            value = self._whole(operation, self._load(expr.lhs, kind), self._load(expr.rhs, kind))
        elif kind == types.float64 and operation is operator.pow and isinstance(
                signature.args[1], types.Integer):
            # Numba would multiply again and again, and round each time.
            power = self.context.get_function(operator.pow, kind(kind, kind))
            value = power(self.builder, [self._load(expr.lhs, kind), self._load(expr.rhs, kind)])
        else:
            return super().lower_binop(resty, expr, op)
        return self.context.cast(self.builder, value, kind, resty)

    def lower_call(self, resty: Any, expr: Any) -> Any:
        function: Any = getattr(self.typeof(expr.func.name), "typing_key", None)
        reals = [self._load(each, types.float64) for each in expr.args
                 if isinstance(self.typeof(each.name), types.Float)]
        if any(function is each for each in _ROUNDINGS) and reals and len(expr.args) == 1:
            self._raise_if(self.builder.not_(self._is_below(reals[0], 2.0**63)), OverflowError,
                           "a NaN, an infinity or a number beyond 2**63 cannot become an int; keep "
                           "it a float, or cap it first, as in `int(min(x, shop.horizon))`")
        value = super().lower_call(resty, expr)
        if getattr(function, "__module__", None) == "math" and resty == types.float64:
            is_fault = self.builder.not_(self._is_below(value, math.inf))
            for real in reals:
                is_fault = self.builder.and_(is_fault, self._is_below(real, math.inf))
            if function is math.sqrt and reals:  # the commonest, whose test need not wait for it
                is_fault = self.builder.fcmp_ordered("<", reals[0], reals[0].type(0))
            self._raise_if(is_fault, ValueError,
                           f"math domain or range error in math.{function.__name__}")
        return value


@register_pass(mutates_CFG=True, analysis_only=False)
class CheckedLowering(NativeLowering):
    _name = "contractlab_checked_lowering"
    lowering_class = _CheckedLower


def _is_whole(kind: Any) -> bool:
    return isinstance(getattr(kind, "dtype", kind), (types.Integer, types.Boolean))


def _as_real(base: Any) -> Any:
    """The same number or array, but of floats."""


@overload(_as_real, strict=False)
def _as_real_for(base: Any) -> Implementation:
    return (lambda base: base * 1.0) if _is_whole(base) else lambda base: base


def _checked_exponent(base: Any, exponent: Any) -> Any:
    """Raises as NumPy does. The lowering sees only the powers of single numbers."""


@overload(_checked_exponent, strict=False)
def _checked_exponent_for(base: Any, exponent: Any) -> Implementation:
    def checked(base: Any, exponent: Any) -> Any:
        if np.any(exponent < 0):
            raise ValueError(_NEGATIVE_POWER)
        return exponent

    return checked if _is_whole(base) and _is_whole(exponent) else lambda base, exponent: exponent


def _is_negated(function: Any, variable: Any) -> bool:
    """As in `-k`, `-k - 1`, `-2 * k` or `-3`."""
    value = ir_utils.guard(ir_utils.get_definition, function, variable)
    if isinstance(value, (ir.Const, ir.Global, ir.FreeVar)):
        return isinstance(value.value, int) and value.value < 0
    operation = getattr(value, "op", None)
    if operation == "binop":
        return _is_negated(function, value.lhs)
    return operation == "unary" and value.fn is operator.neg


@register_pass(mutates_CFG=False, analysis_only=False)
class RealPowers(FunctionPass):
    """A variable keeps one type, so only an exponent's form can say that a power is a fraction."""
    _name = "contractlab_real_powers"

    def __init__(self) -> None:
        FunctionPass.__init__(self)

    def run_pass(self, state: Any) -> bool:
        function = state.func_ir
        for block in function.blocks.values():
            statements, block.body = block.body, []
            for statement in statements:
                if isinstance(statement, ir.Assign) and isinstance(statement.value, ir.Expr):
                    self._mend(function, block, statement)
                block.append(statement)
        function._definitions = ir_utils.build_definitions(function.blocks)
        return True

    @staticmethod
    def _mend(function: Any, block: Any, statement: Any) -> None:
        value = statement.value
        if value.op == "call" and len(value.args) == 2:
            name = ir_utils.guard(ir_utils.find_callname, function, value)
            if name == ("power", "numpy"):
                value.args = [value.args[0], add_call(block, _checked_exponent, *value.args)]
            elif name == ("pow", "builtins"):
                value = statement.value = ir.Expr.binop(operator.pow, *value.args, value.loc)
        if value.op not in ("binop", "inplace_binop") or value.fn not in (operator.pow,
                                                                          operator.ipow):
            return
        if _is_negated(function, value.rhs):
            value.lhs = add_call(block, _as_real, value.lhs)
        elif ir_utils.guard(ir_utils.find_const, function, value.rhs) is None:
            value.rhs = add_call(block, _checked_exponent, value.lhs, value.rhs)
