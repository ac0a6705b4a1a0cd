"""A digest of a policy's code, and of all the code and values that it reaches by name.

Stored work names its policy by this digest. So what a later version learns to see must add to it
only for the policies that have such a thing, and leave the digests of all others as they were.

Without source, as under `python -c`, it takes the bytecode, which holds for one version of Python.
It cannot see compiled code, objects that cannot be pickled, or a policy's changes to its own
globals. Under joblib it differs for a policy from a notebook, for a class with `__slots__`, and for
a class that repeats an attribute of its base.
"""
import contextlib
import copyreg
import functools
import hashlib
import math
import numbers
import re
import textwrap
import weakref
from collections.abc import Collection, Iterable, Iterator
from types import FunctionType, MappingProxyType, MethodType, ModuleType
from typing import Any, NamedTuple

import numpy as np

from ._code import (attribute_names, code_text, global_names, passed_names, quoted_names,
                    source_text)
from ._modules import PassedModules, UsersCode, is_jitclass, module_of, package_of
from ._overloads import Overload, is_jitable, overloads_reached

ATOMS = (type(None), bool, int, float, complex, str, bytes)
# What Python and its tools put in a class, which differs between versions, files and moments.
IMPLICIT_MEMBERS = frozenset("""
    __abstractmethods__ __annotate__ __annotate_func__ __annotations__ __annotations_cache__
    __dataclass_fields__ __dataclass_params__ __dict__ __doc__ __firstlineno__ __module__
    __orig_bases__ __parameters__ __slotnames__ __static_attributes__ __weakref__ _abc_impl
    """.split())
MOST_COPIES = 16
BUDGET_AFTER_A_RUN = 200_000  # in the time of one number, so that Ctrl-C is not kept waiting

# From the digest that a run left a policy with, to the one that it began with.
_before_its_runs: dict[str, str] = {}


class _OverBudget(Exception):
    pass


class _Named(NamedTuple):
    """A module whose members are found where it is named, as in `helpers.step`."""
    module: ModuleType


def _by_name(values: dict[str, Any], passed: Collection[str]) -> dict[str, Any]:
    return {name: _Named(value) if isinstance(value, ModuleType) and name not in passed else value
            for name, value in values.items()}


def _is_number(value: object) -> bool:
    """Or a tuple of them. These have the same hash in every process."""
    if type(value) is tuple:
        return all(map(_is_number, value))
    return isinstance(value, numbers.Number)


def _lists_members(reduction: Any, members: Iterable[object]) -> bool:
    """As a set's own reduction does; a subclass may have another."""
    if len(reduction) < 2 or [type(each) for each in reduction[1]] != [list]:
        return False
    return list(map(id, reduction[1][0])) == list(map(id, members))


class _Hasher:
    def __init__(self, policy: object, budget: float = math.inf) -> None:
        self._policy = policy
        self._users_code = UsersCode(policy)
        self._passed = PassedModules()
        self._budget = budget
        self._seen: dict[int, tuple[object, str]] = {}  # holding a value keeps its id from reuse
        self._depth = 0
        self.functions: list[FunctionType] = []  # these two are the user's own
        self.modules: set[str] = set()
        self.overloads: list[Overload] = []

    def of_policy(self) -> str:
        text = self.digest(self._policy)
        while members := self._passed.take_unseen_members():
            text = self.digest([text, members])
        return text

    def digest(self, value: object) -> str:
        self._spend(1)
        if type(value) in ATOMS:
            return hex(value) if type(value) is int else ascii(value)
        if id(value) not in self._seen:
            self._spend(10)
            self._seen[id(value)] = value, f"cycle {self._depth}"
            self._depth += 1
            whole = hashlib.sha256()
            for part in self._parts(value):
                whole.update(f"{len(part)}:{part}".encode())
            self._depth -= 1
            self._seen[id(value)] = value, whole.hexdigest()[:32]
        return self._seen[id(value)][1]

    def _spend(self, cost: float) -> None:
        self._budget -= cost
        if self._budget < 0:
            raise _OverBudget

    def _each(self, values: Iterable[object]) -> Iterator[str]:
        return map(self.digest, list(values))

    def _parts(self, value: Any) -> Iterator[str]:
        kind = type(value)
        if kind is _Named:
            yield from (type(value.module).__name__, value.module.__name__)
            return
        yield kind.__name__
        if kind in (list, tuple):
            yield from self._each(value)
        elif kind in (dict, MappingProxyType):
            yield from self._each(each for item in list(value.items()) for each in item)
        elif kind in (set, frozenset):
            yield from sorted(self._each(value))
        elif isinstance(value, (np.ndarray, np.generic)) and kind.__module__ == "numpy":
            yield from self._array(np.asarray(value))
        elif isinstance(value, FunctionType):
            yield from self._function(value)
        elif isinstance(value, type):
            yield from self._class(value)
        elif isinstance(value, ModuleType):
            yield value.__name__
            if not self._users_code.is_library(value.__name__):
                self._passed.add(value)
                self.modules.add(value.__name__)
        elif isinstance(value, (MethodType, classmethod, staticmethod)):
            yield from self._each([value.__func__, getattr(value, "__self__", None)])
        elif isinstance(value, property):
            yield from self._each([value.fget, value.fset])
        elif isinstance(value, functools.cached_property):
            yield self.digest(value.func)
        elif isinstance(value, functools.singledispatchmethod):
            yield self.digest(value.dispatcher)
        elif isinstance(value, functools.partial):
            yield from self._each([value.func, value.args, sorted(value.keywords.items())])
        elif value is not np.random.mtrand._rand:  # which SciPy's distributions all point to
            yield from self._object(value)

    def _array(self, array: Any) -> Iterator[str]:
        self._spend(array.nbytes / 1000)
        yield f"{array.dtype.descr} {array.shape}"
        if array.dtype.hasobject:
            yield self.digest(array.tolist())
        else:
            yield hashlib.sha256(array.tobytes()).hexdigest()

    def _function(self, function: FunctionType) -> Iterator[str]:
        code, scope = function.__code__, function.__globals__
        if scope is vars(functools) and "registry" in vars(function):  # from singledispatch
            yield self.digest(vars(function)["registry"])
            return
        cells = {}
        for name, cell in zip(code.co_freevars, function.__closure__ or ()):
            with contextlib.suppress(ValueError):  # it has no value yet
                cells[name] = cell.cell_contents
        if self._users_code.is_library(scope.get("__name__")):
            # A library's decorator holds the user's function, and its own arguments.
            yield f"{package_of(scope['__name__'])} {function.__qualname__}"
            yield from self._each(each for each in cells.values()
                                  if callable(each) or type(each) in ATOMS)
            return
        self._spend(500)
        self.functions.append(function)
        self.modules.add(str(scope.get("__name__")))
        yield code_text(function)
        used = {name: scope[name] for name in global_names(code) if name in scope} | cells
        passed = passed_names(code)
        self._passed.look_for({*attribute_names(code), *quoted_names(code)})
        self._passed.mark_seen(str(scope.get("__name__")), global_names(code))
        yield from self._each([function.__defaults__, function.__kwdefaults__, vars(function),
                               sorted(_by_name(used, passed).items())])
        imported = list(self._users_code.imported_by(function))
        for module in imported:
            if module.__name__.rpartition(".")[2] in passed:
                self._passed.add(module)
        reached = [*(value for _, value in sorted(used.items())), *(function.__defaults__ or ()),
                   *imported]
        yield from self._members(reached, attribute_names(code), passed, set())

    def _members(self, values: list[object], names: list[str], passed: Collection[str],
                 seen: set[str]) -> Iterator[str]:
        """Of the user's modules among the values, as in `helpers.step`."""
        for module in values:
            if not isinstance(module, ModuleType) or module.__name__ in seen:
                continue
            seen.add(module.__name__)
            if not self._users_code.is_library(module.__name__):
                members = {name: vars(module)[name] for name in names if name in vars(module)}
                self._passed.mark_seen(module.__name__, members)
                self.modules.add(module.__name__)
                yield self.digest(_by_name(members, passed))
                yield from self._members(list(members.values()), names, passed, seen)

    def _class(self, kind: type) -> Iterator[str]:
        yield kind.__name__
        if is_jitclass(kind):  # Numba's wrapper holds the address of the class
            yield re.sub("#[0-9a-f]+", "", str(vars(kind)["class_type"].struct))
            yield self.digest(kind.__bases__)
        elif self._users_code.is_library(module_of(kind)):
            yield package_of(kind.__module__)
        else:
            self.modules.add(module_of(kind))
            members = sorted(item for item in vars(kind).items() if item[0] not in IMPLICIT_MEMBERS)
            yield from self._each([kind.__bases__, members])
            if not self._users_code.is_library(module_of(type(kind))):
                yield self.digest(type(kind))

    def _object(self, value: Any) -> Iterator[str]:
        """By what pickle would keep, or by its attributes if it cannot be pickled."""
        yield self.digest(type(value))
        attributes = getattr(value, "__dict__", {})
        is_library = self._users_code.is_library(module_of(type(value)))
        if is_library and "__wrapped__" in attributes:  # a cached or compiled function
            yield self.digest(attributes["__wrapped__"])
            return
        try:
            reduce: Any = copyreg.dispatch_table.get(type(value))
            kept = reduce(value) if reduce else value.__reduce_ex__(4)
        except Exception:
            kept = [] if is_library else [attributes]
        if isinstance(kept, str):  # a name, as of a ufunc
            kept = [kept]
        elif isinstance(value, (set, frozenset, weakref.WeakSet)) and _lists_members(kept, value):
            kept = [kept[0], (self._in_fixed_order(value),), *kept[2:]]
        # The last parts of a reduction are iterators over a container's items.
        yield from self._each(list(each) if i in (3, 4) and each else each
                              for i, each in enumerate(kept))

    def _in_fixed_order(self, members: Iterable[object]) -> list[object]:
        """A set's own order depends on its history, and for most values on the process."""
        order = list(members)
        # Numbers keep the order that copying the set again and again settles on, if it does.
        for _ in range(MOST_COPIES if all(map(_is_number, order)) else 0):
            if (copied := list(set(order))) == order:
                return order
            order = copied
        return sorted(order, key=self.digest)


class Digest:
    def __init__(self, policy: object) -> None:
        self._policy = policy
        self.overloads: list[Overload] = []
        try:
            found, hasher = self._find(math.inf)
        except RecursionError:
            raise ValueError("it uses a value that is nested too deeply to compare") from None
        self.text = _before_its_runs.get(found, found)
        self._functions = hasher.functions
        self.users_modules = sorted(hasher.modules)

    def _find(self, budget: float) -> tuple[str, _Hasher]:
        hasher = _Hasher(self._policy, budget)
        text = hasher.of_policy()
        while more := [each for each in overloads_reached(hasher.functions)
                       if each not in hasher.overloads]:
            hasher.overloads += more
            if written := [each.choose for each in more if not is_jitable(each)]:
                text = hasher.digest([text, written])
        self.overloads = hasher.overloads
        return text, hasher

    def source_code(self) -> str:
        """Of the policy and the user's functions that it reaches, as far as Python has it."""
        texts = dict.fromkeys(filter(None, map(source_text, self._functions)))
        outermost = [text for text in texts if sum(text in other for other in texts) == 1]
        joined = "\n\n".join(map(textwrap.dedent, outermost))
        return joined.encode(errors="backslashreplace").decode()

    def ignore_own_changes(self) -> None:
        """After a run. A policy that has filled its own log or cache has not been edited."""
        with contextlib.suppress(_OverBudget, RecursionError):
            found, _ = self._find(BUDGET_AFTER_A_RUN)
            _before_its_runs.setdefault(found, self.text)
