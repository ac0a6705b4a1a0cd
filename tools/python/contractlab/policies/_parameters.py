"""The parameters of a policy that a study can set."""
import functools
import inspect
import sys
from inspect import Parameter
from typing import Any

STUDYS_OWN_KEYS = ("kind", "name", "max_horizon", "restart", "label")

_SIGNATURE_OPTIONS: dict[str, Any] = {"follow_wrapped": False}
if sys.version_info >= (3, 14):  # an annotation may name what only a type checker imports
    import annotationlib
    _SIGNATURE_OPTIONS["annotation_format"] = annotationlib.Format.FORWARDREF


def signature_of(function: Any) -> inspect.Signature:
    return inspect.signature(function, **_SIGNATURE_OPTIONS)


def _own_parameters(function: Any, given: int) -> list[Parameter]:
    signature = signature_of(function)
    try:
        taken = signature.bind_partial(*[None] * given).arguments
    except TypeError:
        raise TypeError(f"must take shop and random first, but takes {signature}") from None
    return [each for each in signature.parameters.values() if each.name not in taken]


def _parameters_after(function: Any, given: int) -> list[Parameter]:
    """Those that are left once so many arguments are given by position.

    `inspect.signature` would give a wrapper the defaults of what it wraps, even if it has its own.
    """
    if isinstance(function, functools.partial):
        return [each.replace(default=function.keywords[each.name])
                if each.name in function.keywords and each.kind is not each.VAR_KEYWORD else each
                for each in _parameters_after(function.func, given + len(function.args))]
    if inspect.ismethod(function):
        return _parameters_after(function.__func__, given + 1)
    if hasattr(function, "__signature__"):
        return _own_parameters(function, given)
    wrapped = getattr(function, "__wrapped__", None)
    if inspect.isfunction(call := type(function).__call__):
        own = _parameters_after(call, given + 1)
    elif wrapped is None or inspect.isfunction(function):
        own = _own_parameters(function, given)
    else:  # a compiled wrapper, such as a cache
        return _parameters_after(wrapped, given)
    if wrapped is None or all(each.kind is not each.VAR_KEYWORD for each in own):
        return own
    named = {each.name: each for each in own if each.kind is not each.VAR_KEYWORD}
    return list(({each.name: each for each in _parameters_after(wrapped, given)} | named).values())


def parameters_of(policy: object) -> list[Parameter]:
    """Those after `shop` and `random` that can be given by name, with `**options` if it has it."""
    rest = _parameters_after(policy, 2)
    for each in rest:
        if each.kind is each.POSITIONAL_ONLY and each.default is each.empty:
            raise TypeError(f"its parameter {each.name} is a study key, so it must take a name")
        if each.name in STUDYS_OWN_KEYS:
            raise TypeError(f"a study keeps the key {each.name} for itself; rename that parameter")
    return [each for each in rest if each.kind not in (each.POSITIONAL_ONLY, each.VAR_POSITIONAL)]
