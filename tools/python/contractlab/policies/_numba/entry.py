"""The function by which the binding enters a compiled policy with its keys."""
import random
from typing import Any

import numba
import numpy as np
from numba.core import types

from ..._errors import InputError
from .._compiling import CompiledPolicy
from .._overloads import Overload
from .._parameters import parameters_of
from .copies import Copies
from .failures import check_finally, explaining
from .random import global_generators_have_drawn, make_random
from .shop import FIELDS, make_shop, propose_favourite

# Numba has global generators of its own, for each thread.
_SOURCE = """
def entry({fields}, bits, global_seed, numbers):
    np.random.seed(global_seed & 0xFFFFFFFF)
    random.seed(global_seed >> 32)
    shop = make_shop(({fields}))
    propose_favourite(shop, policy(shop, make_random(bits), {keys}))
    return int(global_generators_have_drawn())
"""
_SIGNATURE = (*FIELDS.values(), types.intp, types.int64, types.CPointer(types.float64))

# By the policy's digest, since Numba freezes the globals that it reads. Machine code is never
# unloaded, so there is nothing to gain by forgetting one.
_policies: dict[tuple[str, bool], tuple[Any, Copies]] = {}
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


def _compile(name: str, policy: Any, copies: Copies, arguments: _Arguments) -> Any:
    scope = {"policy": policy, "make_shop": make_shop, "make_random": make_random, "np": np,
             "random": random, "global_generators_have_drawn": global_generators_have_drawn,
             "propose_favourite": propose_favourite,
             **{key: copies.of(value) for key, value in arguments.constants.items()}}
    exec(_SOURCE.format(fields=", ".join(FIELDS), keys=arguments.source), scope)
    entry = numba.njit(scope["entry"], no_cpython_wrapper=True, no_cfunc_wrapper=True)
    with explaining(name, policy.py_func):
        entry.compile(_SIGNATURE)
    return entry.overloads[_SIGNATURE]


def machine_code(name: str, digest: str, policy: CompiledPolicy, overloads: list[Overload],
                 keys: dict[str, Any]) -> tuple[int, list[float]]:
    """The entry's address, and the numbers to call it with."""
    arguments = _Arguments(name, policy, keys)
    version = digest, policy.check_bounds
    if version not in _policies:
        check_finally(name, policy.function)
        copies = Copies(overloads, policy.check_bounds)
        _policies[version] = copies.of_policy(policy.function), copies
    call = version, arguments.source
    if call not in _entries:
        _entries[call] = _compile(name, *_policies[version], arguments)
    entry = _entries[call]
    return entry.library.get_pointer_to_function(entry.fndesc.llvm_func_name), arguments.numbers
