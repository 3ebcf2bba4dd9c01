"""512 truth values as one value of a kernel, with the operators &, |, ^ and ~. There is no mathematics here.

It is LLVM's vector of eight 64-bit words. The operators << and >> shift each word alone.
"""

import operator
from typing import Any, TypeAlias

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, lower_builtin, models, register_model, type_callable

Lanes: TypeAlias = Any

WORDS = 8
LANES = 64 * WORDS

_IR = ir.VectorType(ir.IntType(64), WORDS)


class _LanesType(types.Type):  # type: ignore[misc]
    pass


_TYPE = _LanesType("Lanes")
register_model(_LanesType)(lambda manager, kind: models.PrimitiveModel(manager, kind, _IR))


def _splat(builder: Any, word: Any) -> Any:
    first = builder.insert_element(_IR(ir.Undefined), word, ir.IntType(32)(0))
    return builder.shuffle_vector(first, first, ir.VectorType(ir.IntType(32), WORDS)(None))


def _address(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    array, index = context.make_array(signature.args[0])(context, builder, values[0]), values[1]
    if getattr(context, "enable_boundscheck", False):
        cgutils.do_boundscheck(context, builder, index, builder.udiv(array.nitems, index.type(WORDS)))
    return builder.gep(builder.bitcast(array.data, _IR.as_pointer()), [index])


@intrinsic  # type: ignore[untyped-decorator]
def repeated(typing: Any, word: Any) -> Any:
    """The word eight times over: 0 is false in all lanes."""
    return _TYPE(types.int64), lambda context, builder, signature, values: _splat(builder, values[0])


@intrinsic  # type: ignore[untyped-decorator]
def get(typing: Any, words: Any, index: Any) -> Any:
    """Words 8 * index to 8 * index + 7 of an array."""
    return _TYPE(words, types.int64), lambda *call: call[1].load(_address(*call), align=8)


@intrinsic  # type: ignore[untyped-decorator]
def put(typing: Any, words: Any, index: Any, lanes: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        builder.store(values[2], _address(context, builder, signature, values), align=8)
        return context.get_dummy_value()

    return types.void(words, types.int64, _TYPE), emit


def _define(symbol: Any, operands: tuple[Any, ...], emit: Any) -> None:
    def typer(left: Any, right: Any = None) -> Any:
        return _TYPE if tuple(types.unliteral(kind) for kind in (left, right) if kind) == operands else None

    type_callable(symbol)(lambda context: typer)
    lower_builtin(symbol, *operands)(lambda context, builder, signature, values: emit(builder, *values))


_define(operator.and_, (_TYPE, _TYPE), ir.IRBuilder.and_)
_define(operator.or_, (_TYPE, _TYPE), ir.IRBuilder.or_)
_define(operator.xor, (_TYPE, _TYPE), ir.IRBuilder.xor)
_define(operator.invert, (_TYPE,), lambda builder, lanes: builder.xor(lanes, _IR([-1] * WORDS)))
_define(operator.lshift, (_TYPE, types.int64), lambda b, lanes, bits: b.shl(lanes, _splat(b, bits)))
_define(operator.rshift, (_TYPE, types.int64), lambda b, lanes, bits: b.lshr(lanes, _splat(b, bits)))
