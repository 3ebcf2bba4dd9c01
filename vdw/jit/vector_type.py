"""Teaches numba the vector of `vector.py`, its operators, and its primitives."""

import operator
from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import lower_builtin, models, register_model, type_callable

from vdw.jit.vector import VECTOR_IR, WORD_IR, Vector, emit_splat

_BYTE_IR = ir.IntType(8)


class _VectorType(types.Type):  # type: ignore[misc]
    def __init__(self) -> None:
        super().__init__(name="Vector")


VECTOR = _VectorType()


@register_model(_VectorType)
class _VectorModel(models.PrimitiveModel):  # type: ignore[misc]
    def __init__(self, manager: Any, numba_type: Any) -> None:
        super().__init__(manager, numba_type, VECTOR_IR)


class Memory:
    """A contiguous array, as a primitive gets it. Each access goes through `address`."""

    def __init__(self, context: Any, builder: Any, array: Any) -> None:
        self._context, self._builder, self._data = context, builder, array.data
        is_checked = getattr(context, "enable_boundscheck", False)
        self._bytes = builder.mul(array.nitems, array.itemsize) if is_checked else None

    def address(self, index: Any, kind: Any = VECTOR_IR, unit: Any = _BYTE_IR) -> Any:
        """That of a value of this kind, which starts `index` units into the array."""
        builder = self._builder
        if self._bytes is not None:
            self._require_within(index, *map(self._context.get_abi_sizeof, (kind, unit)))
        start = builder.gep(builder.bitcast(self._data, unit.as_pointer()), [index])
        return builder.bitcast(start, kind.as_pointer())

    def _require_within(self, index: Any, size: int, step: int) -> None:
        builder = self._builder
        start = builder.mul(index, WORD_IR(step))
        spare = builder.sub(builder.sub(self._bytes, WORD_IR(size)), start)
        # Neither may be negative. One branch for both is quicker to compile.
        with cgutils.if_unlikely(builder, builder.icmp_signed("<", builder.or_(start, spare), WORD_IR(0))):
            self._context.call_conv.return_user_exc(builder, IndexError, ("index is out of bounds",))


def _kind(result: Any) -> Any:
    if isinstance(result, tuple):
        return types.UniTuple(_kind(result[0]), len(result))
    return {Vector: VECTOR, int: types.int64, bool: types.boolean, None: types.void}[result]


def define_primitive(declared: Callable[..., Any], result: Any, emit: Callable[..., Any]) -> None:
    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        arguments = []
        for kind, value in zip(signature.args, values, strict=True):
            if isinstance(kind, types.Array):
                value = Memory(context, builder, context.make_array(kind)(context, builder, value))
            elif isinstance(kind, types.Integer):
                value = context.cast(builder, value, kind, types.int64)
            arguments.append(value)
        emitted = emit(builder, *arguments)
        return context.get_dummy_value() if result is None else emitted

    def typer(*arguments: Any) -> Any:
        return _kind(result)

    typer.__wrapped__ = declared  # type: ignore[attr-defined]
    type_callable(declared)(lambda context: typer)
    lower_builtin(declared, types.VarArg(types.Any))(generate)


def define_operator(symbol: Any, operands: tuple[Any, ...], result: Any, emit: Callable[..., Any]) -> None:
    """Give a Python operator a meaning on kernel values."""

    def typer(left: Any, right: Any = None) -> Any:
        given = tuple(types.unliteral(kind) for kind in (left, right) if kind is not None)
        return result if given == operands else None

    type_callable(symbol)(lambda context: typer)
    lower_builtin(symbol, *operands)(lambda context, builder, signature, values: emit(builder, *values))


def _shift(emit: Callable[..., Any]) -> Callable[..., Any]:
    """Shifts act on each word alone, by 0 to 63 bits, and shift zeros in."""
    return lambda builder, vector, bits: emit(builder, vector, emit_splat(builder, bits))


for _symbols, _emit in (
    ((operator.and_, operator.iand), ir.IRBuilder.and_),
    ((operator.or_, operator.ior), ir.IRBuilder.or_),
    ((operator.xor, operator.ixor), ir.IRBuilder.xor),
):
    for _symbol in _symbols:
        define_operator(_symbol, (VECTOR, VECTOR), VECTOR, _emit)
define_operator(operator.invert, (VECTOR,), VECTOR, ir.IRBuilder.not_)
define_operator(operator.lshift, (VECTOR, types.int64), VECTOR, _shift(ir.IRBuilder.shl))
define_operator(operator.rshift, (VECTOR, types.int64), VECTOR, _shift(ir.IRBuilder.lshr))
