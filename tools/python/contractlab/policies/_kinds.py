"""Policies as kinds of seller, whose study keys are their parameters."""
import inspect
import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any, NoReturn

from .._errors import InputError
from ._compiling import CompiledPolicy, as_compiled, is_jit_disabled
from ._digest import Digest
from ._opened_files import OpenedFiles
from ._parameters import STUDYS_OWN_KEYS, parameters_of
from ._policy import Policies, Policy


def _is_spellable(value: object) -> bool:
    if type(value) is int:
        return abs(value) <= 2**53
    return type(value) in (bool, float) or (type(value) is str and value.isprintable())


class Kind:
    """What the binding and an executor's workers are told of a policy."""
    reserved = set(STUDYS_OWN_KEYS)  # the keys of its table that it is not given

    def __init__(self, name: str, function: Policy, compiled: CompiledPolicy | None,
                 digest: Digest) -> None:
        self.name, self.function, self.compiled = name, function, compiled
        docstring = inspect.getdoc(function) if inspect.isroutine(function) else None
        self.summary = (docstring or "a policy in Python").splitlines()[0]

        parameters = parameters_of(function)
        named = [each for each in parameters if each.kind is not each.VAR_KEYWORD]
        self.takes_any_key = len(named) < len(parameters)
        self.keys = [each.name for each in named]
        self.required = [each.name for each in named if each.default is each.empty]
        # Those that a study could spell out, and those that take even a whole number as a float.
        self.defaults = {each.name: each.default for each in named if _is_spellable(each.default)}
        self.reals = [each.name for each in named
                      if isinstance(each.default, float) or each.annotation in (float, "float")]

        self.digest, self.source_code = digest.text, digest.source_code()
        self.users_modules, self.overloads = digest.users_modules, digest.overloads
        self.opened_files = OpenedFiles(digest.text)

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


def _check(name: object, function: object) -> None:
    if not (isinstance(name, str) and re.fullmatch("[a-z0-9_-]+", name)):
        raise ValueError("a name has only lower-case letters, digits, '-' and '_'")
    if not callable(function):
        raise TypeError(f"must be a generator function, not {function!r}, or else a plain function")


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
            digests.append(Digest(function))
            kinds.append(Kind(name, function, compiled, digests[-1]))
        except (TypeError, ValueError) as error:
            raise InputError(f"policies[{name!r}]: {error}") from None
    try:
        yield kinds
    finally:
        for digest in digests:
            digest.ignore_own_changes()
