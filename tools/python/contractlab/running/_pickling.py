"""Policies as bytes, for workers who have none of the user's files."""
import contextlib
import importlib
import io
import linecache
import marshal
import pickle
import sys
from collections.abc import Iterator
from types import CodeType, FunctionType
from typing import Any

from .._errors import InputError
from ..policies._kinds import Kind
from ..policies._modules import is_installed, is_jitclass


def _jitclass(kind: type, fields: dict[str, Any]) -> Any:
    from numba.experimental import jitclass
    return jitclass(kind, fields)


@contextlib.contextmanager
def _annotated_in_words(value: Any) -> Iterator[None]:
    """cloudpickle evaluates Python 3.14's annotations, which may name what was never imported."""
    annotate = getattr(value, "__annotate__", None) if isinstance(value, FunctionType) else None
    if annotate is not None:
        library = importlib.import_module("annotationlib")
        value.__annotations__ = library.get_annotations(value, format=library.Format.STRING)
    try:
        yield
    finally:
        if annotate is not None:
            value.__annotate__ = annotate


def _with_lines(kinds: list[Kind]) -> bytes:
    """Code keeps its file's name and lines, which cloudpickle would drop, for its tracebacks."""
    import cloudpickle

    lines: dict[str, list[str]] = {}

    def reducer_override(pickler: Any, value: Any) -> Any:
        if is_jitclass(value):
            return _jitclass, (value.__bases__[0], dict(value.class_type.struct))
        if not isinstance(value, CodeType):
            with _annotated_in_words(value):
                return cloudpickle.CloudPickler.reducer_override(pickler, value)
        lines[value.co_filename] = linecache.getlines(value.co_filename)
        return marshal.loads, (marshal.dumps(value),)

    pickled = io.BytesIO()
    methods = {"reducer_override": reducer_override}
    type("Pickler", (cloudpickle.CloudPickler,), methods)(pickled).dump(kinds)
    return pickle.dumps((pickled.getvalue(), lines))


def pickle_kinds(kinds: list[Kind]) -> bytes:
    """The user's modules go by value, since a worker may lack them or find them edited."""
    import cloudpickle

    names = {name for kind in kinds for name in kind.users_modules}
    modules = [module for name in names - cloudpickle.list_registry_pickle_by_value()
               if (module := sys.modules.get(name))
               and not is_installed(getattr(module, "__file__", None))]
    with contextlib.suppress(Exception), contextlib.ExitStack() as registered:
        for module in modules:
            cloudpickle.register_pickle_by_value(module)
            registered.callback(cloudpickle.unregister_pickle_by_value, module)
        return _with_lines(kinds)
    try:  # what cannot be pickled may be in a module that the workers can import
        return _with_lines(kinds)
    except Exception as error:
        raise InputError(f"policies: cannot be sent to other processes ({error}). Let the policy "
                         "make that object itself, or put it in a module.") from error


def unpickle_kinds(pickled: bytes) -> list[Kind]:
    kinds, lines_by_file = pickle.loads(pickled)
    for file, lines in lines_by_file.items():
        if lines and linecache.getlines(file) != lines:
            linecache.cache[file] = sum(map(len, lines)), None, lines, file
    return list(pickle.loads(kinds))
