"""A digest of a policy's code, and of all the code and values that it reaches by name."""
import contextlib
import copyreg
import functools
import hashlib
import importlib.util
import math
import os
import site
import sys
import sysconfig
from collections.abc import Iterable, Iterator
from types import FunctionType, MappingProxyType, MethodType, ModuleType
from typing import Any

import numpy as np

from ._code import attribute_names, code_text, global_names, imported_names

ATOMS = (type(None), bool, int, float, complex, str, bytes)
# What Python and its tools put in a class, which differs between versions, files and moments.
IMPLICIT_MEMBERS = frozenset("""
    __abstractmethods__ __annotate__ __annotate_func__ __annotations__ __annotations_cache__
    __dataclass_fields__ __dataclass_params__ __dict__ __doc__ __firstlineno__ __module__
    __orig_bases__ __parameters__ __slotnames__ __static_attributes__ __weakref__ _abc_impl
    """.split())
BUDGET_AFTER_A_RUN = 200_000  # in the time of one number, so that Ctrl-C is not kept waiting

# From the digest that a run left a policy with, to the one that it began with.
_before_its_runs: dict[str, str] = {}


class _OverBudget(Exception):
    pass


@functools.cache
def _library_folders() -> tuple[str, ...]:
    folders = [sysconfig.get_path("stdlib"), *site.getsitepackages(), site.getusersitepackages(),
               *(each for each in sys.path if each.endswith("-packages")),
               os.path.dirname(os.path.dirname(__file__))]
    return tuple(os.path.join(folder, "") for folder in folders)


def _is_installed(file: str | None) -> bool:
    return file in ("built-in", "frozen") or str(file).startswith(_library_folders())


def _package(module: object) -> str:
    return str(module).partition(".")[0]


def _own_package(policy: Any) -> str:
    """It is read even if it is installed."""
    while isinstance(policy, (functools.partial, MethodType)):
        policy = policy.func if isinstance(policy, functools.partial) else policy.__func__
    return _package(getattr(policy, "__module__", None))


class _Hasher:
    def __init__(self, policy: object, budget: float = math.inf) -> None:
        self._own_packages = {"__main__", _own_package(policy)} - {"builtins"}
        self._budget = budget
        self._seen: dict[int, tuple[object, str]] = {}  # holding a value keeps its id from reuse
        self._depth = 0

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

    def _is_library(self, name: object) -> bool:
        module = sys.modules.get(str(name))
        if module is None or _package(name) in self._own_packages:
            return False
        file = vars(module).get("__file__")
        return _is_installed(file) if file else not hasattr(module, "__path__")

    def _parts(self, value: Any) -> Iterator[str]:
        kind = type(value)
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
        elif isinstance(value, (MethodType, classmethod, staticmethod)):
            yield from self._each([value.__func__, getattr(value, "__self__", None)])
        elif isinstance(value, property):
            yield from self._each([value.fget, value.fset])
        elif isinstance(value, functools.cached_property):
            yield self.digest(value.func)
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
        cells = {}
        for name, cell in zip(code.co_freevars, function.__closure__ or ()):
            with contextlib.suppress(ValueError):  # it has no value yet
                cells[name] = cell.cell_contents
        if self._is_library(scope.get("__name__")):
            # A library's decorator holds the user's function, and its own arguments.
            yield f"{_package(scope['__name__'])} {function.__qualname__}"
            yield from self._each(each for each in cells.values()
                                  if callable(each) or type(each) in ATOMS)
            return
        self._spend(500)
        yield code_text(function)
        used = {name: scope[name] for name in global_names(code) if name in scope} | cells
        yield from self._each([function.__defaults__, function.__kwdefaults__, vars(function),
                               sorted(used.items())])
        reached = [*(value for _, value in sorted(used.items())), *(function.__defaults__ or ()),
                   *self._imports(imported_names(code))]
        yield from self._members(reached, attribute_names(code), set())

    def _imports(self, names: list[str]) -> Iterator[ModuleType]:
        """The user's modules that a function imports in its body, and may not have yet."""
        for name in names:
            with contextlib.suppress(ImportError, ValueError):  # relative, or only for some systems
                found = importlib.util.find_spec(_package(name))
                if found and (found.name in self._own_packages or not _is_installed(found.origin)):
                    yield from map(importlib.import_module, (found.name, name))

    def _members(self, values: list[object], names: list[str], seen: set[str]) -> Iterator[str]:
        """Of the user's modules among the values, as in `helpers.step`."""
        for module in values:
            if not isinstance(module, ModuleType) or module.__name__ in seen:
                continue
            seen.add(module.__name__)
            if not self._is_library(module.__name__):
                members = {name: vars(module)[name] for name in names if name in vars(module)}
                yield self.digest(members)
                yield from self._members(list(members.values()), names, seen)

    def _class(self, kind: type) -> Iterator[str]:
        yield kind.__name__
        if self._is_library(kind.__module__):
            yield _package(kind.__module__)
        else:
            members = sorted(item for item in vars(kind).items() if item[0] not in IMPLICIT_MEMBERS)
            yield from self._each([kind.__bases__, members])

    def _object(self, value: Any) -> Iterator[str]:
        """By what pickle would keep, or by its attributes if it cannot be pickled."""
        yield self.digest(type(value))
        attributes = getattr(value, "__dict__", {})
        is_library = self._is_library(type(value).__module__)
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
        # The last parts of a reduction are iterators over a container's items.
        yield from self._each(list(each) if i in (3, 4) and each else each
                              for i, each in enumerate(kept))


class Digest:
    def __init__(self, policy: object) -> None:
        self._policy = policy
        try:
            found = _Hasher(policy).digest(policy)
        except RecursionError:
            raise ValueError("it uses a value that is nested too deeply to compare") from None
        self.text = _before_its_runs.get(found, found)

    def ignore_own_changes(self) -> None:
        """After a run. A policy that has filled its own log or cache has not been edited."""
        with contextlib.suppress(_OverBudget, RecursionError):
            found = _Hasher(self._policy, BUDGET_AFTER_A_RUN).digest(self._policy)
            _before_its_runs.setdefault(found, self.text)
