"""`contractlab.compiled`. Numba itself is in the package `_numba`, which is imported on use."""
import functools
import importlib
import inspect
from collections.abc import Callable
from types import FunctionType
from typing import Any, NamedTuple, overload

from ._policy import Policy


class CompiledPolicy(NamedTuple):
    function: Any  # a plain one; mypy would take it for a method
    keywords: dict[str, Any]  # from functools.partial
    check_bounds: bool

    def as_plain(self) -> Policy:
        plain: Policy = self.function
        if self.keywords:
            plain = functools.partial(plain, **self.keywords)
        return plain


class _Compiled:
    """A study plays it as machine code. Any other caller gets the plain function."""

    def __init__(self, policy: CompiledPolicy) -> None:
        functools.update_wrapper(self, policy.function)
        self.__wrapped__ = policy.as_plain()
        self.policy = policy

    def __call__(self, *arguments: Any, **keys: Any) -> object:
        return self.__wrapped__(*arguments, **keys)

    def __repr__(self) -> str:
        return f"<compiled policy {self.policy.function.__qualname__}>"


def _without_partials(policy: object) -> tuple[object, dict[str, Any]]:
    keywords: dict[str, Any] = {}
    while isinstance(policy, functools.partial) and not policy.args:
        keywords = policy.keywords | keywords
        policy = policy.func
    return policy, keywords


def as_compiled(policy: object) -> CompiledPolicy | None:
    policy, keywords = _without_partials(policy)
    if not isinstance(policy, _Compiled):
        return None
    return policy.policy._replace(keywords=policy.policy.keywords | keywords)


def _require_numba() -> None:
    """The binomial draws of older ones may be wrong, or never end."""
    try:
        version = importlib.import_module("numba").__version__
        if tuple(map(int, version.split(".")[:2])) < (0, 68):
            raise ImportError(f"this is Numba {version}")
    except ImportError as error:
        raise ImportError(
            f"contractlab.compiled needs Numba 0.68 or later ({error}). Install it with `pip "
            "install --upgrade numba scipy`, or leave `compiled` out: the plain function gives the "
            "same numbers, slowly.") from error


def is_jit_disabled() -> bool:
    """By NUMBA_DISABLE_JIT=1, with which people debug."""
    return bool(importlib.import_module("numba").config.DISABLE_JIT)


@overload
def compiled(policy: Policy, *, check_bounds: bool = ...) -> Policy: ...
@overload
def compiled(*, check_bounds: bool = ...) -> Callable[[Policy], Policy]: ...


def compiled(policy: Policy | None = None, *, check_bounds: bool = True) -> Any:
    """The same plain function, which studies play as Numba's machine code, on every core.

    A function that it calls is marked in the same way, or with `numba.njit`. An index out of bounds
    raises an IndexError. With `check_bounds=False` it is a little quicker, and then reads or writes
    other memory in silence. A whole number that passes 2**63 raises an OverflowError.

    Its keys may be numbers, lists of numbers, text and flags. `random` has Numba's methods, and
    also `choice` of one item, and `beta`, `gamma` and `normal` over arrays. A division by zero
    raises, also between NumPy's numbers. The horizon ends it at the top of a loop, so a `finally`
    does not run. Stored work serves the function with or without this decorator.
    """
    _require_numba()
    if policy is None:
        return functools.partial(compiled, check_bounds=check_bounds)
    if again := as_compiled(policy):
        return _Compiled(again._replace(check_bounds=check_bounds))

    function, keywords = _without_partials(policy)
    function = getattr(function, "py_func", function)  # under numba.njit
    if inspect.isgeneratorfunction(function):
        raise TypeError("compiled takes a plain function, since Numba compiles no generator that "
                        "receives values. In place of `yield Batch(contracts, buyers)`, call "
                        "`shop.serve(contracts, buyers)`.")
    if not isinstance(function, FunctionType):
        raise TypeError(f"compiled takes a plain function, not {function!r}")
    return _Compiled(CompiledPolicy(function, keywords, bool(check_bounds)))
