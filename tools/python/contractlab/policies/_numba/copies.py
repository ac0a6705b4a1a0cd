"""Compiles a policy and its helpers afresh, with our checks.

Numba freezes the globals of a function when it first compiles it. So the user's own `njit`
functions, overloads and jitclasses are never called: copies are.
"""
import functools
import inspect
import itertools
from types import CellType, FunctionType, ModuleType
from typing import Any

import numba
from numba.core.compiler import CompilerBase, DefaultPassBuilder
from numba.core.typed_passes import NativeLowering
from numba.core.untyped_passes import InlineClosureLikes
from numba.experimental import jitclass
from numba.extending import is_jitted, overload
from numba.np.ufunc.dufunc import DUFunc

from .._code import attribute_names, global_names
from .._compiling import as_compiled
from .._modules import is_jitclass, package_of
from .._overloads import Overload, is_jitable
from .._parameters import signature_of
from .arithmetic import CheckedLowering, RealPowers
from .leaving import LeaveLoops


class _HelperCompiler(CompilerBase):
    added_passes: tuple[Any, ...] = (RealPowers,)

    def define_pipelines(self) -> list[Any]:
        pipeline = DefaultPassBuilder.define_nopython_pipeline(self.state)
        for each in self.added_passes:
            pipeline.add_pass_after(each, InlineClosureLikes)
        pipeline.passes = [(CheckedLowering if each is NativeLowering else each, words)
                           for each, words in pipeline.passes]
        pipeline.finalize()
        return [pipeline]


class _PolicyCompiler(_HelperCompiler):
    added_passes = RealPowers, LeaveLoops


def _blank_copy(function: FunctionType) -> FunctionType:
    """It has no keyword-only parameters, which Numba misplaces, and no annotations."""
    code = function.__code__
    copy = FunctionType(
        code.replace(co_argcount=code.co_argcount + code.co_kwonlyargcount, co_kwonlyargcount=0),
        dict(function.__globals__), closure=tuple(CellType() for _ in code.co_freevars))
    defaults = [each.default for each in signature_of(function).parameters.values()]
    copy.__defaults__ = tuple(itertools.takewhile(lambda each: each is not inspect.Parameter.empty,
                                                  reversed(defaults)))[::-1]
    return copy


class Copies:
    def __init__(self, overloads: list[Overload], check_bounds: bool) -> None:
        self._overloads = overloads
        self._options: dict[str, Any] = {"boundscheck": check_bounds,
                                         "pipeline_class": _HelperCompiler}
        self._made: dict[int, Any] = {}  # by the original's id

    def of_policy(self, function: FunctionType) -> Any:
        copy = self._filled(_blank_copy(function), function)
        return numba.njit(copy, **self._options | {"pipeline_class": _PolicyCompiler})

    def of(self, value: Any, attributes: tuple[str, ...] = ()) -> Any:
        """What a function that names these attributes is to see in place of this value."""
        if isinstance(value, ModuleType):
            return self._of_module(value, attributes)
        if type(value) is tuple:
            return tuple(map(self.of, value))
        if id(value) in self._made:
            return self._made[id(value)]
        if (helper := as_compiled(value)) and not helper.keywords:
            return self._jitted(value, helper.function)
        if is_jitted(value) and package_of(value.py_func.__module__) != "numba":
            kept = {"error_model": value.targetoptions.get("error_model", "python")}
            return self._jitted(value, value.py_func, locals=value.locals, **kept)
        if isinstance(value, DUFunc):
            return self._vectorised(value)
        if is_jitclass(value):
            return self._of_jitclass(value)
        overloads = [each for each in self._overloads if each.target is value]
        if overloads and is_jitable(overloads[-1]):
            return self._jitted(value, value)
        return self._overloaded(value, overloads) if overloads else value

    def _filled(self, copy: FunctionType, function: FunctionType) -> FunctionType:
        code, scope = function.__code__, function.__globals__
        attributes = tuple(attribute_names(code))
        copy.__globals__.update({name: self.of(scope[name], attributes)
                                 for name in global_names(code) if name in scope})
        for cell, own in zip(copy.__closure__ or (), function.__closure__ or ()):
            cell.cell_contents = self.of(own.cell_contents, attributes)
        return copy

    def _jitted(self, original: object, function: FunctionType, **options: Any) -> Any:
        copy = _blank_copy(function)
        made = self._made[id(original)] = numba.njit(copy, **self._options, **options)
        self._filled(copy, function)  # only now, since it may call itself
        return made

    def _of_module(self, module: ModuleType, attributes: tuple[str, ...]) -> ModuleType:
        members = vars(module)
        copies = {name: self.of(members[name], tuple(set(attributes) - {name}))
                  for name in attributes if name in members}
        if all(copy is members[name] for name, copy in copies.items()):
            return module
        stand_in = ModuleType(module.__name__)
        vars(stand_in).update(members, **copies)
        return stand_in

    def _vectorised(self, ufunc: DUFunc) -> Any:
        function = ufunc._dispatcher.py_func
        checked = self._jitted(function, function)
        names = ", ".join(signature_of(function).parameters)
        signatures = [each.signature for each in ufunc._dispatcher.overloads.values()]
        made = self._made[id(ufunc)] = numba.vectorize(signatures if ufunc._frozen else [])(
            eval(f"lambda {names}: checked({names})", {"checked": checked}))
        return made

    def _of_jitclass(self, original: Any) -> Any:
        theirs = original.class_type
        fields = [(name, self._field_type(kind)) for name, kind in theirs.struct.items()]
        made = self._made[id(original)] = jitclass(original.__bases__[0], fields)
        ours = made.class_type
        for methods in ours.jit_methods, ours.jit_static_methods, *ours.jit_props.values():
            methods.update({name: self.of(method) for name, method in methods.items()})
        return made

    def _field_type(self, kind: Any) -> Any:
        """A field that holds another jitclass must hold its copy."""
        if not isinstance(kind, numba.types.ClassInstanceType):
            return kind
        held = next(each for each in kind.class_type.class_def.__subclasses__()
                    if vars(each).get("class_type") is kind.class_type)
        return self.of(held).class_type.instance_type

    def _overloaded(self, target: Any, overloads: list[Overload]) -> Any:
        def stand_in(*arguments: Any) -> None:
            """Only for Numba."""

        self._made[id(target)] = stand_in
        for each in overloads:
            overload(stand_in, jit_options=self._options, strict=False)(self._choosing(each.choose))
        return stand_in

    def _choosing(self, choose: FunctionType) -> Any:
        @functools.wraps(choose)
        def choose_copy(*arguments: Any, **keys: Any) -> Any:
            chosen = choose(*arguments, **keys)
            return chosen and self._filled(_blank_copy(chosen), chosen)

        return choose_copy
