"""What a function's code says, and which names it looks up."""
import ast
import dis
import functools
import linecache
import sys
import warnings
from collections.abc import Iterator
from types import CodeType, FunctionType

DEFINITIONS = ast.FunctionDef, ast.AsyncFunctionDef, ast.Lambda


def _nested(code: CodeType) -> Iterator[CodeType]:
    yield code
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _nested(constant)


def _arguments(code: CodeType, *operations: str) -> list[str]:
    return sorted({step.argval for each in _nested(code) for step in dis.get_instructions(each)
                   if step.opname in operations})


def global_names(code: CodeType) -> list[str]:
    return _arguments(code, "LOAD_GLOBAL", "LOAD_NAME")


def imported_names(code: CodeType) -> list[str]:
    return _arguments(code, "IMPORT_NAME")


def attribute_names(code: CodeType) -> list[str]:
    return _arguments(code, "LOAD_ATTR", "LOAD_METHOD", "IMPORT_FROM")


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


def code_text(function: FunctionType) -> str:
    """Its syntax tree, or failing that its bytecode, which holds for one version of Python."""
    code = function.__code__
    text = "".join(linecache.getlines(code.co_filename, function.__globals__))
    try:
        with warnings.catch_warnings():  # the user has seen them once
            warnings.simplefilter("ignore")
            source = _source(code, text)
    except (SyntaxError, ValueError):
        source = None
    return ascii(source or (sys.implementation.cache_tag, _instructions(code)))
