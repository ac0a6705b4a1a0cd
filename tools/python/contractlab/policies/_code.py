"""What a function's code says, and which names it looks up."""
import ast
import contextlib
import dis
import functools
import inspect
import itertools
import linecache
import sys
import tokenize
import warnings
from collections.abc import Iterator
from types import CodeType, FunctionType
from typing import NamedTuple

DEFINITIONS = ast.FunctionDef, ast.AsyncFunctionDef, ast.Lambda
_ATTRIBUTE_LOADS = "LOAD_ATTR", "LOAD_METHOD"


class Import(NamedTuple):
    module: str  # with its leading dots, if it is relative
    members: tuple[str, ...]


def _nested(code: CodeType) -> Iterator[CodeType]:
    yield code
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _nested(constant)


def _steps(code: CodeType) -> list[dis.Instruction]:
    return [step for each in _nested(code) for step in dis.get_instructions(each)
            if step.opname != "EXTENDED_ARG"]


def _arguments(code: CodeType, *operations: str) -> list[str]:
    return sorted({step.argval for step in _steps(code) if step.opname in operations})


def global_names(code: CodeType) -> list[str]:
    return _arguments(code, "LOAD_GLOBAL", "LOAD_NAME")


def attribute_names(code: CodeType) -> list[str]:
    return _arguments(code, *_ATTRIBUTE_LOADS, "IMPORT_FROM")


def imports(code: CodeType) -> list[Import]:
    steps = _steps(code)
    return sorted({Import("." * level.argval + step.argval, members.argval or ())
                   for level, members, step in zip(steps, steps[1:], steps[2:])
                   if step.opname == "IMPORT_NAME"})


def _texts(constants: object) -> Iterator[str]:
    if isinstance(constants, str):
        yield constants
    elif isinstance(constants, (tuple, frozenset)):
        yield from itertools.chain(*map(_texts, constants))


def quoted_names(code: CodeType) -> set[str]:
    """As `getattr` might be given them."""
    return {text for each in _nested(code) for text in _texts(each.co_consts)
            if text.isidentifier()}


def passed_names(code: CodeType) -> set[str]:
    """Variables, attributes and imports whose value it uses for more than a dot and a name."""
    passed: set[str] = set()
    imported_as: dict[str, str] = {}
    for step, following in itertools.pairwise(_steps(code)):
        if step.opname in ("IMPORT_NAME", "IMPORT_FROM") and "STORE" in following.opname:
            imported_as[next(_texts(following.argval))] = step.argval.partition(".")[0]
        elif "LOAD" in step.opname and step.opname not in ("LOAD_CONST", "LOAD_CLOSURE"):
            # From Python 3.13 one step may load two variables, or store one and load the next.
            names = list(_texts(step.argval))["STORE" in step.opname:]
            passed.update(names[:-1] if following.opname in _ATTRIBUTE_LOADS else names)
    return passed | {name for alias, name in imported_as.items() if alias in passed}


def _instructions(value: object) -> object:
    """Of code or one of its constants, without lines, file or the order of sets."""
    if isinstance(value, CodeType):
        return (value.co_code, _instructions(value.co_consts), value.co_names, value.co_varnames,
                value.co_freevars, value.co_cellvars, value.co_argcount, value.co_posonlyargcount,
                value.co_kwonlyargcount, getattr(value, "co_exceptiontable", b""))
    if isinstance(value, frozenset):
        return sorted(ascii(_instructions(each)) for each in value)
    return tuple(map(_instructions, value)) if isinstance(value, tuple) else ascii(value)


def _tree(node: object) -> object:
    """Like ast.dump, but the same in every Python, since new fields are empty in old code."""
    if isinstance(node, ast.AST):
        return type(node).__name__, [(name, _tree(value)) for name, value in ast.iter_fields(node)
                                     if value is not None and value != []]
    return list(map(_tree, node)) if isinstance(node, list) else node


def _first_line(node: ast.stmt | ast.expr) -> int:
    return min(int(each.lineno) for each in [node, *getattr(node, "decorator_list", [])])


def _compiled(statements: list[ast.stmt]) -> list[CodeType]:
    module = ast.Module(statements, [])
    return list(_nested(compile(module, "", "exec", ast.PyCF_ALLOW_TOP_LEVEL_AWAIT, True)))


@functools.lru_cache(maxsize=16)
def _parsed(text: str) -> tuple[list[ast.stmt], list[CodeType]]:
    statements = ast.parse(text).body
    return statements, _compiled(statements)


def _source(code: CodeType, text: str) -> object:
    """None unless the text compiles to this very code: a file may have changed since its import."""
    line = code.co_firstlineno
    statements, whole = _parsed(text)
    around = [each for each in statements if _first_line(each) <= line <= (each.end_lineno or 0)]
    # A notebook compiles each statement alone, which can give other instructions.
    for compiled in whole, _compiled(around):
        on_line = [_instructions(each) for each in compiled
                   if (each.co_firstlineno, each.co_name) == (line, code.co_name)]
        if _instructions(code) in on_line:
            trees = [_tree(node) for each in around for node in ast.walk(each)
                     if isinstance(node, DEFINITIONS) and _first_line(node) == line
                     and getattr(node, "name", "<lambda>") == code.co_name]
            return (trees, on_line.index(_instructions(code))) if trees else None
    return None


def _found_source(function: FunctionType) -> tuple[list[str], object]:
    """The lines of its file, and its syntax tree if they are still those that it was made from."""
    file = function.__code__.co_filename
    if file == "<dynamic-code>":  # as cloudpickle renames it
        file = function.__globals__.get("__file__", file)
    lines = linecache.getlines(file, function.__globals__)
    try:
        with warnings.catch_warnings():  # the user has seen them once
            warnings.simplefilter("ignore")
            return lines, _source(function.__code__, "".join(lines))
    except (SyntaxError, ValueError):
        return lines, None


def code_text(function: FunctionType) -> str:
    """Its syntax tree, or failing that its bytecode, which holds for one version of Python."""
    _, tree = _found_source(function)
    return ascii(tree or (sys.implementation.cache_tag, _instructions(function.__code__)))


def source_text(function: FunctionType) -> str:
    """As it was written, or nothing."""
    lines, tree = _found_source(function)
    with contextlib.suppress(SyntaxError, tokenize.TokenError):  # a lambda in a longer statement
        if tree:
            return "".join(inspect.getblock(lines[function.__code__.co_firstlineno - 1:]))
    return ""
