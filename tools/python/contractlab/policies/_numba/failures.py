"""What goes wrong with a compiled policy, in words for its author."""
import ast
import contextlib
import itertools
import linecache
import os
import re
import textwrap
from collections.abc import Iterator
from types import FunctionType
from typing import Any, NoReturn

import numba
from numba.core import callconv, cgutils, types
from numba.extending import intrinsic

from ..._errors import InputError
from .._code import source_text
from .._modules import is_installed
from .shop import Refused

_HINTS = {
    "Untyped global name": "Put @contractlab.compiled or @numba.njit on a function that it calls. "
                           "Other globals must be numbers, tuples or arrays.",
    "function _reals": "shop.offer and shop.serve take a row of numbers, and shop.post one.",
    "of type Generator": f"Numba {numba.__version__} lacks this way to draw. Build it from "
                         "random.random(), or try a newer Numba.",
    "of type Shop": "The shop has post, offer, serve, skip, features, arrive, post_each, favour, "
                    "record, revenue, regions, best_menu, horizon, offers, dimension, served, "
                    "stock, max_price, unit_cost, f_max and has_atoms.",
    "nify": "A variable, and what the policy returns, must keep one type throughout.",
    "": "Numba compiles loops over numbers and NumPy's arrays, and not SciPy, pandas or classes."}


def _refusal(name: str, file: str, line: int, cause: str, hint: str) -> InputError:
    source = linecache.getline(file, line).strip()
    shown = f"\n    {source}" if source else ""
    return InputError(f"{file}, line {line}: Numba cannot compile the policy {name!r}: {cause}"
                      f"{shown}\n{hint} Without `compiled` it runs as it is, slowly.")


def _users_line(text: str, function: FunctionType) -> tuple[str, int]:
    """Numba names the innermost place first, which may be in a helper or in Numba itself."""
    own = function.__code__.co_filename
    for match in re.finditer(r'File "([^"]+)", line (\d+)|(?:at|from) (\S+) \((\d+)\)', text):
        file, line = match[1] or match[3], int(match[2] or match[4])
        if own.endswith(file.lstrip("./")):  # it may have been shortened
            return own, line
        if linecache.getline(file, line) and not is_installed(os.path.abspath(file)):
            return file, line
    return own, function.__code__.co_firstlineno


@contextlib.contextmanager
def explaining(name: str, function: FunctionType) -> Iterator[None]:
    try:
        yield
    except Exception as error:
        text = re.sub(r"\x1b\[[0-9;]*m", "", str(error))
        lines = [line.strip() for line in text.splitlines()
                 if line.strip() and not line.strip().startswith(("Failed in ", "- Resolution"))]
        cause, *more = lines or [repr(error)]
        cause = " ".join([cause, *more[:1]]) if cause.endswith(":") else cause
        hint = next(hint for words, hint in _HINTS.items() if words in text)
        raise _refusal(name, *_users_line(text, function), cause, hint) from error


def check_finally(name: str, function: FunctionType) -> None:
    """The plain function would keep such a measure, and the compiled one would lose it."""
    try:
        tree = ast.parse(textwrap.dedent(source_text(function)))
    except SyntaxError:  # the line of a lambda
        return
    cleanups = [each for node in ast.walk(tree) for each in getattr(node, "finalbody", ())]
    for node in itertools.chain(*map(ast.walk, cleanups)):
        if isinstance(node, ast.Attribute) and node.attr == "record":
            code = function.__code__
            raise _refusal(name, code.co_filename, code.co_firstlineno + node.lineno - 1,
                           "the horizon ends compiled code without its `finally`",
                           "Record the measure inside the loop; the last value stands.")


@intrinsic
def _propagate(_: object, status: Any, exception: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        failed = context.call_conv._get_return_status(
            builder, arguments[0], builder.inttoptr(arguments[1], callconv.excinfo_ptr_t))
        with cgutils.if_unlikely(builder, failed.is_error):
            context.call_conv.return_status_propagate(builder, failed)
        return context.get_dummy_value()
    return types.none(types.int32, types.intp), generate


@numba.njit
def _raise_in_python(status: int, exception: int) -> None:
    _propagate(status, exception)


def raise_failure(status: int, exception: int, refusal: str) -> NoReturn:
    """Raises what the compiled code did, on another thread."""
    if status > 0:
        try:
            _raise_in_python(status, exception)
        except Refused:
            raise ValueError(refusal) from None
    raise RuntimeError("the compiled policy failed in a call of Python; "
                       "run it without `compiled` to see how")
