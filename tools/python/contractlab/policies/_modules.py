"""Which modules are the user's own, and which of their members a policy may reach."""
import contextlib
import functools
import importlib.util
import os
import site
import sys
import sysconfig
from collections.abc import Iterable, Iterator
from types import FrameType, FunctionType, MethodType, ModuleType
from typing import Any

from ._code import imports


@functools.cache
def _library_folders() -> tuple[str, ...]:
    folders = [sysconfig.get_path("stdlib"), *site.getsitepackages(), site.getusersitepackages(),
               *(each for each in sys.path if each.endswith("-packages")),
               os.path.dirname(os.path.dirname(__file__))]
    return tuple(os.path.join(folder, "") for folder in folders)


@functools.cache
def _is_linked_to_packages(file: str) -> bool:
    real = os.path.realpath(file)
    return real != file and f"-packages{os.sep}" in real


def is_installed(file: str | None) -> bool:
    return (file in ("built-in", "frozen") or str(file).startswith(_library_folders())
            or _is_linked_to_packages(str(file)))


def package_of(module: object) -> str:
    return str(module).partition(".")[0]


def is_ours(frame: FrameType) -> bool:
    return package_of(frame.f_globals.get("__package__")) == "contractlab"


def is_jitclass(value: object) -> bool:
    return isinstance(value, type) and type(value).__name__ == "JitClassType"


def module_of(kind: type) -> str:
    """A class that cloudpickle has rebuilt may claim the standard module that made it."""
    name = kind.__module__
    is_rebuilt = name in ("abc", "types") and vars(sys.modules[name]).get(kind.__name__) is not kind
    return "__main__" if is_rebuilt else name


def _own_package(policy: Any) -> str:
    """It is read even if it is installed."""
    while isinstance(policy, (functools.partial, MethodType)):
        policy = policy.func if isinstance(policy, functools.partial) else policy.__func__
    module = getattr(policy, "__module__", None)
    return package_of(module_of(type(policy)) if module == type(policy).__module__ else module)


class UsersCode:
    """The modules that are not installed, and the policy's own package."""

    def __init__(self, policy: object) -> None:
        self._own_packages = {"__main__", _own_package(policy)} - {"builtins"}

    def is_library(self, name: object) -> bool:
        module = sys.modules.get(str(name))
        if module is None or package_of(name) in self._own_packages:
            return False
        file = vars(module).get("__file__")
        if file:
            return is_installed(file)
        is_made_by_hand = module.__spec__ is None and "." not in str(name)
        return not (is_made_by_hand or hasattr(module, "__path__"))

    def imported_by(self, function: FunctionType) -> Iterator[ModuleType]:
        """Those that a function imports in its body, and may not have yet."""
        for name, members in imports(function.__code__):
            with contextlib.suppress(ImportError, ValueError):  # it may be only for some systems
                name = importlib.util.resolve_name(name, function.__globals__.get("__package__"))
                found = importlib.util.find_spec(package_of(name))
                if found and (found.name in self._own_packages or not is_installed(found.origin)):
                    yield importlib.import_module(found.name)
                    yield __import__(name, fromlist=members or ["__name__"])
                    yield from (module for member in members
                                if (module := sys.modules.get(f"{name}.{member}")))


class PassedModules:
    """The user's modules that a policy holds or hands on as values.

    Any of its functions may get one. So a member counts if any of them has its name.
    """

    def __init__(self) -> None:
        self._modules: dict[str, ModuleType] = {}
        self._names: set[str] = set()
        self._seen: set[tuple[str, str]] = set()

    def add(self, module: ModuleType) -> None:
        self._modules[module.__name__] = module

    def look_for(self, names: Iterable[str]) -> None:
        self._names.update(name for name in names if not name.startswith("__"))

    def mark_seen(self, module: str, names: Iterable[str]) -> None:
        self._seen.update((module, name) for name in names)

    def take_unseen_members(self) -> list[tuple[str, object]]:
        unseen = sorted({(key, name) for key, module in self._modules.items()
                         for name in self._names & vars(module).keys()} - self._seen)
        self._seen.update(unseen)
        return [(name, vars(self._modules[key])[name]) for key, name in unseen]
