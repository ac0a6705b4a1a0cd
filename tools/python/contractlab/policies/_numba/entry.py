"""The function by which the binding enters a compiled policy with its keys."""
import inspect
import itertools
from types import CellType, FunctionType
from typing import Any

import numba
from numba.core import types

from ..._errors import InputError
from .._code import global_names
from .._compiling import CompiledPolicy, as_compiled
from .._parameters import parameters_of
from .failures import check_finally, explaining
from .leaving import PolicyCompiler
from .random import make_random
from .shop import FIELDS, make_shop, propose_favourite
from .ufuncs import with_numpys_rounding

_SOURCE = """
def entry(address, horizon, offers, max_price, unit_cost, bits, numbers):
    shop = make_shop(address, horizon, offers, max_price, unit_cost)
    propose_favourite(shop, policy(shop, make_random(bits), {keys}))
    return 0
"""
_SIGNATURE = (*FIELDS.values(), types.intp, types.CPointer(types.float64))

# By the policy's digest, since Numba freezes the globals that it reads. Machine code is never
# unloaded, so there is nothing to gain by forgetting one.
_policies: dict[tuple[str, bool], Any] = {}
_entries: dict[tuple[object, ...], Any] = {}


class _Arguments:
    """A call's keys as source. Numbers are read at run time, so that a sweep is compiled once."""

    def __init__(self, name: str, policy: CompiledPolicy, keys: dict[str, Any]) -> None:
        self.numbers: list[float] = []
        self.constants: dict[str, Any] = {}
        defaults = {each.name: each.default for each in parameters_of(policy.as_plain())
                    if each.default is not each.empty}
        values = {}
        for key, value in (defaults | keys).items():
            text = self._text(value)
            if not key.isidentifier() or (text is None and key in keys):
                raise InputError(f"policies[{name!r}]: a compiled policy takes numbers, lists of "
                                 f"numbers, text, True and False, but its key {key} is {value!r}")
            if text is None:
                self.constants[text := f"default_{key}"] = value
            values[key] = text
        self.source = ", ".join(f"{key}={text}" for key, text in values.items())

    def _text(self, value: Any) -> str | None:
        first = len(self.numbers)
        if type(value) is str:
            return repr(value)
        if type(value) in (bool, float) or (type(value) is int and abs(value) <= 2**53):
            self.numbers.append(value)
            return f"{type(value).__name__}(numbers[{first}])"
        if not isinstance(value, list) or not {*map(type, value)} <= {int, float}:
            return None
        self.numbers += value
        kind = "int" if {*map(type, value)} == {int} else "float"
        return f"[{kind}(numbers[i]) for i in range({first}, {len(self.numbers)})]"


def _for_numba(function: FunctionType, check_bounds: bool, helpers: dict[Any, Any]) -> FunctionType:
    """A copy with other globals, and with no keyword-only parameters, which Numba misplaces."""
    def swapped(value: object) -> object:
        if not (helper := as_compiled(value)) or helper.keywords:
            return with_numpys_rounding(value)
        if helper.function not in helpers:
            helpers[helper.function] = value  # Numba then refuses a recursion, in its own words
            helpers[helper.function] = numba.njit(
                _for_numba(helper.function, check_bounds, helpers), boundscheck=check_bounds)
        return helpers[helper.function]

    code, scope = function.__code__, function.__globals__
    copy = FunctionType(
        code.replace(co_argcount=code.co_argcount + code.co_kwonlyargcount, co_kwonlyargcount=0),
        scope | {name: swapped(scope[name]) for name in global_names(code) if name in scope},
        closure=tuple(CellType(swapped(cell.cell_contents)) for cell in function.__closure__ or ()))
    defaults = [each.default for each in inspect.signature(function).parameters.values()]
    copy.__defaults__ = tuple(itertools.takewhile(lambda each: each is not inspect.Parameter.empty,
                                                  reversed(defaults)))[::-1]
    return copy


def _compile(name: str, policy: Any, arguments: _Arguments) -> Any:
    scope = {"policy": policy, "make_shop": make_shop, "make_random": make_random,
             "propose_favourite": propose_favourite, **arguments.constants}
    exec(_SOURCE.format(keys=arguments.source), scope)
    entry = numba.njit(scope["entry"], no_cpython_wrapper=True, no_cfunc_wrapper=True)
    with explaining(name, policy.py_func):
        entry.compile(_SIGNATURE)
    return entry.overloads[_SIGNATURE]


def machine_code(name: str, digest: str, policy: CompiledPolicy,
                 keys: dict[str, Any]) -> tuple[int, list[float]]:
    """The entry's address, and the numbers to call it with."""
    arguments = _Arguments(name, policy, keys)
    version = digest, policy.check_bounds
    if version not in _policies:
        check_finally(name, policy.function)
        _policies[version] = numba.njit(_for_numba(policy.function, policy.check_bounds, {}),
                                        pipeline_class=PolicyCompiler,
                                        boundscheck=policy.check_bounds)
    call = version, arguments.source
    if call not in _entries:
        _entries[call] = _compile(name, _policies[version], arguments)
    entry = _entries[call]
    return entry.library.get_pointer_to_function(entry.fndesc.llvm_func_name), arguments.numbers
