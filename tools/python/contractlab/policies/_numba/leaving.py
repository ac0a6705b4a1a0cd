"""A compiler pass by which the horizon, or Ctrl-C, ends a compiled policy.

An exception would not do: in Numba, `except Exception` catches every one, and arrays leak as it
passes. So each loop asks whether it must leave, and then the policy returns. Only an innermost
`for` that makes no use of the shop is spared, since it ends by itself and may be vectorised.
"""
from collections.abc import Iterator
from typing import Any

from numba.core import ir, ir_utils, postproc
from numba.core.analysis import compute_cfg_from_blocks
from numba.core.compiler_machinery import FunctionPass, register_pass

from .shop import must_leave


def _loops_to_check(blocks: dict[int, Any], shop: str) -> Iterator[Any]:
    loops = compute_cfg_from_blocks(blocks).loops()
    for loop in loops.values():
        is_innermost = not any(header in loop.body for header in loops if header != loop.header)
        is_for = any(blocks[loop.header].find_exprs("iternext"))
        uses_shop = any(variable.name == shop for label in loop.body
                        for statement in blocks[label].body for variable in statement.list_vars())
        if uses_shop or not (is_innermost and is_for):
            yield loop


def _assign(block: Any, value: Any) -> Any:
    variable = block.scope.make_temp(block.loc)
    block.append(ir.Assign(value, variable, block.loc))
    return variable


def _returning_block(scope: Any, place: Any) -> Any:
    block = ir.Block(scope, place)
    nothing = _assign(block, ir.Const(None, place))
    block.append(ir.Return(_assign(block, ir.Expr.cast(nothing, place)), place))
    return block


def add_call(block: Any, function: Any, *arguments: Any) -> Any:
    """At the block's end. Returns the variable that takes the answer."""
    called = _assign(block, ir.Global(function.__name__, function, block.loc))
    return _assign(block, ir.Expr.call(called, list(arguments), (), block.loc))


def _checking_block(scope: Any, place: Any, shop: Any, leave: int, go_on: int) -> Any:
    block = ir.Block(scope, place)
    condition = add_call(block, bool, add_call(block, must_leave, shop))
    block.append(ir.Branch(condition, leave, go_on, place))
    return block


def _redirect(jump: Any, old: int, new: int) -> None:
    for way in "target", "truebr", "falsebr":
        if getattr(jump, way, None) == old:
            setattr(jump, way, new)


@register_pass(mutates_CFG=True, analysis_only=False)
class LeaveLoops(FunctionPass):
    _name = "contractlab_leave_loops"

    def __init__(self) -> None:
        FunctionPass.__init__(self)

    def run_pass(self, state: Any) -> bool:
        function = state.func_ir
        blocks = function.blocks
        first = blocks[min(blocks)]
        given = next(each for each in first.find_insts(ir.Assign)
                     if isinstance(each.value, ir.Arg) and each.value.index == 0)
        shop = first.scope.make_temp(given.loc)  # the policy may give its name to something else
        first.insert_after(ir.Assign(given.target, shop, given.loc), given)

        for loop in list(_loops_to_check(blocks, given.target.name)):
            leave, check, place = max(blocks) + 1, max(blocks) + 2, blocks[loop.header].loc
            for label in loop.body:
                _redirect(blocks[label].terminator, loop.header, check)
            blocks[leave] = _returning_block(first.scope, place)
            blocks[check] = _checking_block(first.scope, place, shop, leave, loop.header)

        ir_utils._the_max_label.update(max(blocks))
        function._definitions = ir_utils.build_definitions(blocks)
        postproc.PostProcessor(function).run()
        return True
