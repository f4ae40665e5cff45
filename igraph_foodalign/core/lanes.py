"""Eight numbers that a kernel treats as one, with the processor's vector instructions.

The compiler makes vectors of long loops by itself. A web's rows are short, and there its checks and its
leftover entries take most of the time. Each lane gets the very operation that a plain loop would make, so no
bit depends on the processor. A row that is `padded` holds a whole number of them.
"""

from __future__ import annotations

import operator
from collections.abc import Callable
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import lower_builtin, models, register_model, type_callable

from .compiling import instruction, loop

WIDTH = 8
_VECTOR = ir.VectorType(ir.DoubleType(), WIDTH)


class _Lanes(types.Type):
    """Numba's type for them. It has +, −, × and `lesser`, with other lanes or with one number for all."""


_LANES = _Lanes("lanes")
register_model(_Lanes)(lambda manager, kind: models.PrimitiveModel(manager, kind, _VECTOR))


@loop
def padded(length: int) -> int:
    return (length + WIDTH - 1) // WIDTH * WIDTH


def _as_lanes(builder: Any, value: Any) -> Any:
    if value.type == _VECTOR:
        return value
    first = builder.insert_element(_VECTOR(None), value, ir.IntType(32)(0))
    return builder.shuffle_vector(first, first, ir.VectorType(ir.IntType(32), WIDTH)(None))


def _define(operation: Any, instruction: Callable[[Any, Any, Any], Any]) -> None:
    def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return instruction(builder, *(_as_lanes(builder, value) for value in values))

    pairs = [(_LANES, _LANES), (_LANES, types.float64), (types.float64, _LANES)]
    type_callable(operation)(lambda _: lambda x, y: _LANES if (x, y) in pairs else None)
    for pair in pairs:
        lower_builtin(operation, *pair)(lower)


def _lesser(builder: Any, x: Any, y: Any) -> Any:
    return builder.select(builder.fcmp_ordered("<", y, x), y, x)


def lesser(x: Any, y: Any) -> Any:
    """The lesser number in each lane."""
    raise NotImplementedError("only kernels have lanes")


_define(operator.add, ir.IRBuilder.fadd)
_define(operator.sub, ir.IRBuilder.fsub)
_define(operator.mul, ir.IRBuilder.fmul)
_define(lesser, _lesser)


def _pointer(context: Any, builder: Any, signature: Any, values: Any, down: int = 0, along: int = 0) -> Any:
    """The address of matrix[i + down, j + along], which is checked if Numba's bounds checks are on."""
    kind, matrix = signature.args[0], context.make_array(signature.args[0])(context, builder, values[0])
    i, j = (context.cast(builder, values[at], signature.args[at], types.intp) for at in (1, 2))
    place = [builder.add(i, i.type(down)), builder.add(j, j.type(along))]
    return cgutils.get_item_pointer(
        context, builder, kind, matrix, place, boundscheck=context.enable_boundscheck
    )


def _row_pointer(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    assert signature.args[0] == types.float64[:, ::1]
    _pointer(context, builder, signature, values, along=WIDTH - 1)
    return builder.bitcast(_pointer(context, builder, signature, values), _VECTOR.as_pointer())


def _load(_: Any, matrix: Any, i: Any, j: Any) -> Any:
    """matrix[i, j : j + WIDTH]"""

    def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return builder.load(_row_pointer(context, builder, signature, values), align=8)

    return _LANES(matrix, i, j), lower


def _load_column(_: Any, matrix: Any, i: Any, j: Any) -> Any:
    """matrix[i : i + WIDTH, j]"""

    def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        lanes = _VECTOR(None)
        for lane in range(WIDTH):
            value = builder.load(_pointer(context, builder, signature, values, down=lane))
            lanes = builder.insert_element(lanes, value, ir.IntType(32)(lane))
        return lanes

    return _LANES(matrix, i, j), lower


def _store(_: Any, matrix: Any, i: Any, j: Any, lanes: Any) -> Any:
    """matrix[i, j : j + WIDTH] = lanes"""

    def lower(context: Any, builder: Any, signature: Any, values: Any) -> None:
        builder.store(values[3], _row_pointer(context, builder, signature, values), align=8)

    return types.void(matrix, i, j, _LANES), lower


def _filled(_: Any, number: Any) -> Any:
    """One number in every lane."""
    return _LANES(types.float64), lambda context, builder, signature, values: _as_lanes(builder, values[0])


def _least(_: Any, lanes: Any) -> Any:
    """The least number of all lanes."""

    def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        numbers = [builder.extract_element(values[0], ir.IntType(32)(lane)) for lane in range(WIDTH)]
        while len(numbers) > 1:
            numbers = [*numbers[2:], _lesser(builder, *numbers[:2])]
        return numbers[0]

    return types.float64(_LANES), lower


load = instruction(_load, lambda matrix, i, j: matrix[i, j : j + WIDTH])
store = instruction(_store, lambda matrix, i, j, lanes: np.copyto(matrix[i, j : j + WIDTH], lanes))
load_column, filled, least = instruction(_load_column), instruction(_filled), instruction(_least)
