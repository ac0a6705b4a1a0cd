"""Policies as kinds of seller, whose study keys are their parameters."""
import inspect
import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any

from .._compiled import core
from .._errors import InputError
from ._digest import Digest
from ._parameters import STUDYS_OWN_KEYS, parameters_of
from ._policy import Policies, Policy


@dataclass(frozen=True)
class Kind:
    name: str
    function: Policy
    summary: str
    digest: str
    keys: list[str]
    required: list[str]
    defaults: dict[str, Any]  # those that a study could spell out
    reals: list[str]  # the keys that take even a whole number as a float
    takes_any_key: bool  # but for the reserved
    reserved: set[str] = field(default_factory=lambda: set(STUDYS_OWN_KEYS))
    moved_generators: set[str] = field(default_factory=set)  # the global ones, in this call


def _is_spellable(value: object) -> bool:
    if type(value) is int:
        return abs(value) <= 2**53
    return type(value) in (bool, float) or (type(value) is str and value.isprintable())


def _check(name: object, function: object) -> None:
    if not (isinstance(name, str) and re.fullmatch("[a-z0-9_-]+", name)):
        raise ValueError("a name has only lower-case letters, digits, '-' and '_'")
    if name in core().builtin_algorithms():
        raise ValueError(f"a built-in algorithm has this name; take another, such as 'my-{name}'")
    if not callable(function):
        raise TypeError(f"must be a generator function, not {function!r}")


def _kind(name: str, function: Policy, parameters: list[inspect.Parameter], digest: str) -> Kind:
    docstring = inspect.getdoc(function) if inspect.isroutine(function) else None
    named = [each for each in parameters if each.kind is not each.VAR_KEYWORD]
    return Kind(
        name, function, (docstring or "a policy in Python").splitlines()[0], digest,
        keys=[each.name for each in named],
        required=[each.name for each in named if each.default is each.empty],
        defaults={each.name: each.default for each in named if _is_spellable(each.default)},
        reals=[each.name for each in named
               if isinstance(each.default, float) or each.annotation in (float, "float")],
        takes_any_key=len(named) < len(parameters))


@contextmanager
def kinds_of(policies: Policies | None) -> Iterator[list[Kind]]:
    """To be held for as long as the policies run."""
    if policies is not None and not isinstance(policies, Mapping):
        raise InputError(f'policies: must be a dict such as {{"mine": function}}, not {policies!r}')
    kinds, digests = [], []
    for name, function in (policies or {}).items():
        try:
            _check(name, function)
            parameters = parameters_of(function)
            digests.append(Digest(function))
        except (TypeError, ValueError) as error:
            raise InputError(f"policies[{name!r}]: {error}") from None
        kinds.append(_kind(name, function, parameters, digests[-1].text))
    try:
        yield kinds
    finally:
        for digest in digests:
            digest.ignore_own_changes()
