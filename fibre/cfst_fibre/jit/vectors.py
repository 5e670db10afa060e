"""The vector instructions that stand for `cfst_common.lanes` in a kernel. Importing this installs them.

Left to itself, the compiler vectorises neither a loop that looks a law up nor one that takes a power.
"""

import math
import operator
from collections.abc import Callable
from functools import partial
from itertools import product
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.core.cgutils import get_or_insert_function
from numba.extending import lower_builtin, models, overload, register_model, type_callable

from cfst_common import lanes
from cfst_common.lanes import WIDEST_EXPONENT, WIDTH, Lanes, larger, smaller
from cfst_fibre.jit.options import inlining_options

_DOUBLES, _INTEGERS, _FLAGS = (
    ir.VectorType(item, WIDTH) for item in (ir.DoubleType(), ir.IntType(64), ir.IntType(1))
)
_FRACTION_BITS, _EXPONENT_BIAS = 52, 1023


class _VectorType(types.Type):
    pass


_LANES, _MASK = _VectorType("Lanes"), _VectorType("Mask")


@register_model(_VectorType)
class _VectorModel(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: _VectorType) -> None:
        super().__init__(manager, kind, _DOUBLES if kind == _LANES else _FLAGS)


def _shuffled(builder: Any, vector: Any, order: list[int]) -> Any:
    return builder.shuffle_vector(vector, vector, ir.VectorType(ir.IntType(32), len(order))(order))


def _operand(context: Any, builder: Any, wanted: Any, kind: Any, value: Any) -> Any:
    """A row of a record becomes its address, and a plain number fills every lane."""
    if wanted is types.Array:
        return builder.bitcast(context.make_array(kind)(context, builder, value).data, _DOUBLES.as_pointer())
    if wanted is types.Number:
        number = context.cast(builder, value, kind, types.float64)
        return _shuffled(
            builder, builder.insert_element(_DOUBLES(None), number, ir.IntType(32)(0)), [0] * WIDTH
        )
    return value


def _fits(kind: Any, wanted: Any) -> bool:
    return isinstance(kind, wanted) if isinstance(wanted, type) else kind == wanted


def _compiles_to(result: Any, emit: Callable[..., Any], *signatures: tuple[Any, ...]) -> Callable[[Any], Any]:
    """Have kernels run `emit(builder, *operands)` in place of the function, for these kinds of argument."""

    def typed(*given: Any) -> Any:
        return result if any(all(map(_fits, given, wanted)) for wanted in signatures) else None

    def lowered(wanted: tuple[Any, ...], context: Any, builder: Any, given: Any, values: Any) -> Any:
        value = emit(builder, *map(partial(_operand, context, builder), wanted, given.args, values))
        return context.get_dummy_value() if result == types.none else value

    def register(function: Any) -> Any:
        # Numba counts a typer's arguments.
        typers = (lambda a: typed(a), lambda a, b: typed(a, b), lambda a, b, c: typed(a, b, c))
        type_callable(function)(lambda context: typers[len(signatures[0]) - 1])
        for wanted in signatures:
            lower_builtin(function, *wanted)(partial(lowered, wanted))
        return function

    return register


def _arithmetic(instruction: str) -> Callable[..., Any]:
    return lambda builder, a, b: getattr(builder, instruction)(a, b, flags=("contract", "nsz"))


def _comparison(sign: str) -> Callable[..., Any]:
    return lambda builder, a, b: builder.fcmp_ordered(sign, a, b)


def _choice(sign: str) -> Callable[..., Any]:
    return lambda builder, a, b: builder.select(builder.fcmp_ordered(sign, a, b), a, b)


def _intrinsic(name: str) -> Callable[..., Any]:
    signature = ir.FunctionType(_DOUBLES, [_DOUBLES])
    return lambda builder, a: builder.call(
        get_or_insert_function(builder.module, signature, f"llvm.{name}.v{WIDTH}f64"), [a]
    )


def _load(builder: Any, row: Any) -> Any:
    return builder.load(row, align=8)


def _store(builder: Any, row: Any, values: Any) -> Any:
    return builder.store(values, row, align=8)


def _to_bits(builder: Any, mask: Any) -> Any:
    return builder.zext(builder.bitcast(mask, ir.IntType(WIDTH)), ir.IntType(64))


def _from_bits(builder: Any, flags: Any) -> Any:
    return builder.bitcast(builder.trunc(flags, ir.IntType(WIDTH)), _FLAGS)


def _sum(builder: Any, values: Any) -> Any:
    while values.type.count > 1:
        half = values.type.count // 2
        halves = (_shuffled(builder, values, [*range(first, first + half)]) for first in (0, half))
        values = builder.fadd(*halves)
    return builder.extract_element(values, ir.IntType(32)(0))


_ONE = (_LANES,)
_PAIRS = ((_LANES, _LANES), (_LANES, types.Number), (types.Number, _LANES))
for _name, _instruction in (("add", "fadd"), ("sub", "fsub"), ("mul", "fmul"), ("truediv", "fdiv")):
    _compiles_to(_LANES, _arithmetic(_instruction), *_PAIRS)(getattr(operator, _name))
for _name, _sign in (("lt", "<"), ("le", "<="), ("gt", ">"), ("ge", ">=")):
    _compiles_to(_MASK, _comparison(_sign), *_PAIRS)(getattr(operator, _name))
_compiles_to(_MASK, ir.IRBuilder.and_, (_MASK, _MASK))(operator.and_)
_compiles_to(_MASK, ir.IRBuilder.or_, (_MASK, _MASK))(operator.or_)
_compiles_to(_LANES, _intrinsic("fabs"), _ONE)(abs)
_compiles_to(_LANES, ir.IRBuilder.fneg, _ONE)(operator.neg)

_EITHER = (_LANES, types.Number)
_compiles_to(_LANES, _load, (types.Array,))(lanes.read)
_compiles_to(types.none, _store, *product([types.Array], _EITHER))(lanes.write)
_compiles_to(_LANES, lambda builder, values: values, (types.Number,))(lanes.spread)
_compiles_to(_LANES, ir.IRBuilder.select, *product([_MASK], _EITHER, _EITHER))(lanes.where)
_compiles_to(_LANES, _choice(">"), *_PAIRS)(lanes.larger)
_compiles_to(_LANES, _choice("<"), *_PAIRS)(lanes.smaller)
_compiles_to(types.int64, _to_bits, (_MASK,))(lanes.bits)
_compiles_to(_MASK, _from_bits, (types.int64,))(lanes.mask_of)
_compiles_to(types.float64, ir.IRBuilder.extract_element, (_LANES, types.int64))(lanes.pick)
_compiles_to(types.float64, _sum, _ONE)(lanes.total)


@_compiles_to(_LANES, _intrinsic("floor"), _ONE)
def _floor(values: Lanes) -> Lanes:
    return np.floor(values)


def _emit_exponent(builder: Any, values: Any) -> Any:
    biased = builder.lshr(builder.bitcast(values, _INTEGERS), _INTEGERS([_FRACTION_BITS] * WIDTH))
    return builder.sitofp(builder.sub(biased, _INTEGERS([_EXPONENT_BIAS] * WIDTH)), _DOUBLES)


@_compiles_to(_LANES, _emit_exponent, _ONE)
def _exponent(positive: Lanes) -> Lanes:
    return np.frexp(positive)[1] - 1.0


def _emit_two_to(builder: Any, whole: Any) -> Any:
    # Adding 2⁵² leaves a whole number in the lowest bits.
    biased = builder.fadd(whole, _DOUBLES([2.0**_FRACTION_BITS + _EXPONENT_BIAS] * WIDTH))
    shifted = builder.shl(builder.bitcast(biased, _INTEGERS), _INTEGERS([_FRACTION_BITS] * WIDTH))
    return builder.bitcast(shifted, _DOUBLES)


@_compiles_to(_LANES, _emit_two_to, _ONE)
def _two_to(whole: Lanes) -> Lanes:
    return np.exp2(whole)


def _power_by_series(base: Lanes, exponent: Lanes) -> Lanes:
    """To about 1e-10."""
    twos = _exponent(base * math.sqrt(2))
    near_one = base * _two_to(-twos)
    t = (near_one - 1) / (near_one + 1)
    t2 = t * t
    t4 = t2 * t2
    atanh = t * (
        1 + t2 * (1 / 3) + t4 * (1 / 5 + t2 * (1 / 7) + t4 * (1 / 9 + t2 * (1 / 11) + t4 * (1 / 13)))
    )
    log2 = smaller(larger(exponent * (twos + atanh * (2 / math.log(2))), -WIDEST_EXPONENT), WIDEST_EXPONENT)
    whole = _floor(log2 + 0.5)
    r = (log2 - whole) * math.log(2)
    r2 = r * r
    tail = 1 / 24 + r * (1 / 120) + r2 * (1 / 720 + r * (1 / 5040) + r2 * (1 / 40320 + r * (1 / 362880)))
    return _two_to(whole) * (1 + r + r2 * (1 / 2 + r * (1 / 6)) + r2 * r2 * tail)


overload(lanes.power, jit_options=inlining_options(), strict=False)(lambda base, exponent: _power_by_series)
