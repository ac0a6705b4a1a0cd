"""The user's `numba.extending.overload`s, which a policy reaches by no name of their own."""
import sys
from collections.abc import Iterable
from types import FunctionType
from typing import Any, NamedTuple

from ._code import attribute_names, global_names
from ._modules import is_installed


class Overload(NamedTuple):
    target: Any
    choose: Any  # a function that gives the implementation for some types


def overloads_reached(functions: Iterable[FunctionType]) -> list[Overload]:
    """The latest of each name, since a notebook's cell may have been run again after an edit."""
    templates = sys.modules.get("numba.core.typing.templates")
    if templates is None:
        return []
    reached: list[object] = []
    for function in functions:
        scope, code = function.__globals__, function.__code__
        named = [scope[name] for name in global_names(code) if name in scope]
        reached += [function, *named]
        reached += [vars(module).get(name) for module in named if isinstance(module, type(sys))
                    for name in attribute_names(code)]
    wanted = set(map(id, reached))
    latest = {}
    for target, kind in templates.builtin_registry.globals:
        for template in getattr(kind, "templates", ()) if id(target) in wanted else ():
            choose = getattr(template, "_overload_func", None)
            if isinstance(choose, FunctionType):
                latest[id(target), choose.__qualname__] = Overload(target, choose)
    return [each for each in latest.values() if is_jitable(each) or
            not is_installed(each.choose.__code__.co_filename)]


def is_jitable(overload: Overload) -> bool:
    """Whether `register_jitable` made it, of a function of the user's."""
    return (overload.choose.__qualname__.startswith("register_jitable.")
            and not is_installed(overload.target.__code__.co_filename))
