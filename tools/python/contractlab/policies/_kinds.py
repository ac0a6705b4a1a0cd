"""Policies as kinds of seller, whose study keys are their parameters."""
import inspect
import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any, NoReturn

from .._errors import InputError
from ._compiling import CompiledPolicy, as_compiled, is_jit_disabled
from ._digest import Digest
from ._opened_files import OpenedFiles
from ._overloads import Overload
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
    compiled: CompiledPolicy | None
    source_code: str
    users_modules: list[str]  # that it reaches
    overloads: list[Overload]
    opened_files: OpenedFiles
    reserved = set(STUDYS_OWN_KEYS)  # the keys of its table that it is not given

    def typed(self, keys: dict[str, Any]) -> dict[str, Any]:
        for key in self.reals:
            if type(keys.get(key)) is int:
                keys[key] = float(keys[key])
        return keys

    def served_nobody(self, returned: str) -> TypeError:
        return TypeError("a policy must be a generator function, or call shop.post, shop.offer or "
                         f"shop.serve, but {self.name!r} returned {returned} and served no buyer")

    # The binding calls these two for a compiled policy.

    def machine_code(self, keys: dict[str, Any]) -> tuple[int, list[float]]:
        from ._numba.entry import machine_code

        assert self.compiled is not None
        return machine_code(self.name, self.digest, self.compiled, self.overloads,
                            self.typed(keys))

    def raise_compiled_failure(self, status: int, exception: int, refusal: str) -> NoReturn:
        from ._numba.failures import raise_failure

        if status == 0:
            raise self.served_nobody("early")
        raise_failure(status, exception, refusal)


def _is_spellable(value: object) -> bool:
    if type(value) is int:
        return abs(value) <= 2**53
    return type(value) in (bool, float) or (type(value) is str and value.isprintable())


def _check(name: object, function: object) -> None:
    if not (isinstance(name, str) and re.fullmatch("[a-z0-9_-]+", name)):
        raise ValueError("a name has only lower-case letters, digits, '-' and '_'")
    if not callable(function):
        raise TypeError(f"must be a generator function, not {function!r}, or else a plain function")


def _kind(name: str, function: Policy, parameters: list[inspect.Parameter],
          compiled: CompiledPolicy | None, digest: Digest) -> Kind:
    docstring = inspect.getdoc(function) if inspect.isroutine(function) else None
    named = [each for each in parameters if each.kind is not each.VAR_KEYWORD]
    return Kind(
        name, function, (docstring or "a policy in Python").splitlines()[0], digest.text,
        keys=[each.name for each in named],
        required=[each.name for each in named if each.default is each.empty],
        defaults={each.name: each.default for each in named if _is_spellable(each.default)},
        reals=[each.name for each in named
               if isinstance(each.default, float) or each.annotation in (float, "float")],
        takes_any_key=len(named) < len(parameters), compiled=compiled,
        source_code=digest.source_code(), users_modules=digest.users_modules,
        overloads=digest.overloads, opened_files=OpenedFiles(digest.text))


@contextmanager
def kinds_of(policies: Policies | None) -> Iterator[list[Kind]]:
    """To be held for as long as the policies run."""
    if policies is not None and not isinstance(policies, Mapping):
        raise InputError(f'policies: must be a dict such as {{"mine": function}}, not {policies!r}')
    kinds, digests = [], []
    for name, function in (policies or {}).items():
        try:
            _check(name, function)
            if compiled := as_compiled(function):  # it has the digest of the plain function
                function = compiled.as_plain()
                compiled = None if is_jit_disabled() else compiled
            parameters = parameters_of(function)
            digests.append(Digest(function))
        except (TypeError, ValueError) as error:
            raise InputError(f"policies[{name!r}]: {error}") from None
        kinds.append(_kind(name, function, parameters, compiled, digests[-1]))
    try:
        yield kinds
    finally:
        for digest in digests:
            digest.ignore_own_changes()
