"""Sixteen floats as one value, which LLVM keeps in vector registers on any processor.

LLVM will not vectorise a minimum, or a test across lanes, without fast-math flags that break
infinity. So these few operations are emitted directly. Each is also a plain NumPy function,
which states its meaning and runs when the JIT is off.

A *table* is a C array, taken as rows of LANES floats. Rows are not bounds-checked. Lanes have the
precision of the table or the float that they come from.
"""

import operator
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils, config
from numba.core.codegen import get_host_cpu_features
from numba.extending import lower_builtin, models, register_model, type_callable
from numpy.typing import NDArray

from ._jit import F, Floats, Index, Singles

LANES = 16
WINDOW = 32
_FEATURES = config.CPU_FEATURES or ("" if config.CPU_NAME else get_host_cpu_features())
WIDE = "+avx512f" in _FEATURES
"""Whether kernels are compiled for 32 registers of 512 bits, and may keep more sums in them."""

_VECTOR = ir.VectorType(ir.DoubleType(), LANES)
_INDEX = ir.IntType(32)


def new_table(rows: int) -> Floats:
    """Allocate a table whose rows do not straddle cache lines."""
    buffer = np.empty(rows * LANES + 8)
    skip = -buffer.__array_interface__["data"][0] // 8 % 8
    return buffer[skip : skip + rows * LANES].reshape(rows, LANES)


class _LanesType(types.Type):  # type: ignore[misc]
    pass


class _Table(NamedTuple):
    data: Any
    element: Any


_lanes, _singles = _LanesType("Lanes"), _LanesType("SingleLanes")
_VECTORS = {_lanes: _VECTOR, _singles: ir.VectorType(ir.FloatType(), LANES)}
register_model(_LanesType)(lambda owner, kind: models.PrimitiveModel(owner, kind, _VECTORS[kind]))


def _alike(first: Any) -> Any:
    """Return the lanes that have the precision of a table, a float or other lanes."""
    return _singles if getattr(first, "dtype", first) in (types.float32, _singles) else _lanes


def _emitted(result: Any, emit: Callable[..., Any]) -> Callable[[F], F]:
    """Make kernels replace calls to a function by the instructions that ``emit`` builds."""

    def register(function: F) -> F:
        def lower(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
            values = [
                _Table(
                    context.make_array(kind)(context, builder, value).data,
                    context.get_data_type(kind.dtype),
                )
                if isinstance(kind, types.Array)
                else value
                for kind, value in zip(signature.args, arguments, strict=True)
            ]
            value = emit(builder, *values)
            return context.get_dummy_value() if result is types.none else value

        def typer(a: Any, b: Any = None, c: Any = None) -> Any:
            return _alike(a) if result is _alike else result

        type_callable(function)(lambda context: typer)
        lower_builtin(function, types.VarArg(types.Any))(lower)
        return function

    return register


def _arithmetic(operation: Callable[[Any, Any], Any], instruction: str) -> None:
    type_callable(operation)(lambda context: lambda a, b: a if a == b in _VECTORS else None)
    lower_builtin(operation, _LanesType, _LanesType)(
        lambda context, builder, signature, arguments: getattr(builder, instruction)(*arguments)
    )


_arithmetic(operator.add, "fadd")
_arithmetic(operator.sub, "fsub")
_arithmetic(operator.mul, "fmul")


def _intrinsic(builder: Any, name: str, result: Any, *operands: Any) -> Any:
    kind = ir.FunctionType(result, [operand.type for operand in operands])
    return builder.call(cgutils.get_or_insert_function(builder.module, kind, name), operands)


def _row(builder: Any, table: _Table, row: Any) -> Any:
    first = builder.gep(table.data, [builder.mul(row, row.type(LANES))])
    return builder.bitcast(first, ir.VectorType(table.element, LANES).as_pointer())


def _shuffle(builder: Any, a: Any, lanes: list[int]) -> Any:
    return builder.shuffle_vector(a, a, ir.Constant(ir.VectorType(_INDEX, len(lanes)), lanes))


def _splat(builder: Any, x: Any) -> Any:
    first = builder.insert_element(ir.VectorType(x.type, LANES)(None), x, _INDEX(0))
    return _shuffle(builder, first, [0] * LANES)


def _pick(builder: Any, relation: str, a: Any, b: Any) -> Any:
    return builder.select(builder.fcmp_ordered(relation, a, b), a, b)


def _mask(builder: Any, relation: str, a: Any, b: Any) -> Any:
    bits = builder.bitcast(builder.fcmp_ordered(relation, a, b), ir.IntType(LANES))
    return builder.zext(bits, ir.IntType(64))


def _fold(builder: Any, a: Any, join: Callable[[Any, Any], Any]) -> Any:
    while (half := a.type.count // 2) > 0:
        low, high = list(range(half)), list(range(half, 2 * half))
        a = join(_shuffle(builder, a, low), _shuffle(builder, a, high))
    return builder.extract_element(a, _INDEX(0))


def _least(builder: Any, a: Any) -> Any:
    return _fold(builder, a, lambda low, high: _pick(builder, "<", low, high))


def _least_below(builder: Any, a: Any, b: Any) -> Any:
    below = builder.select(builder.fcmp_ordered("<", a, b), a, _VECTOR([np.inf] * LANES))
    return _least(builder, below)


def _multiply_add(builder: Any, *operands: Any) -> Any:
    kind = operands[0].type
    return _intrinsic(
        builder, f"llvm.fmuladd.v{LANES}{kind.element.intrinsic_name}", kind, *operands
    )


def _load_some(builder: Any, array: _Table, first: Any, count: Any) -> Any:
    limit = _splat(builder, builder.sitofp(count, ir.DoubleType()))
    mask = builder.fcmp_ordered("<", _VECTOR([float(lane) for lane in range(LANES)]), limit)
    pointer = builder.bitcast(builder.gep(array.data, [first]), _VECTOR.as_pointer())
    name = f"llvm.masked.load.v{LANES}f64.p0"
    return _intrinsic(builder, name, _VECTOR, pointer, _INDEX(8), mask, _VECTOR(None))


def _place_of(builder: Any, array: _Table, first: Any, value: Any) -> Any:
    kind, number = ir.VectorType(ir.IntType(16), WINDOW), ir.IntType(64)
    pointer = builder.bitcast(builder.gep(array.data, [first]), kind.as_pointer())
    window = builder.load(pointer, align=2)
    wanted = builder.insert_element(kind(None), builder.trunc(value, kind.element), _INDEX(0))
    equal = builder.icmp_unsigned("==", window, _shuffle(builder, wanted, [0] * WINDOW))
    bits = builder.zext(builder.bitcast(equal, ir.IntType(WINDOW)), number)
    return builder.cttz(builder.or_(bits, number(1 << WINDOW)), cgutils.true_bit)


def _prefetch(builder: Any, array: _Table, position: Any) -> None:
    pointer = builder.bitcast(builder.gep(array.data, [position]), cgutils.voidptr_t)
    _intrinsic(builder, "llvm.prefetch.p0", ir.VoidType(), pointer, _INDEX(0), _INDEX(3), _INDEX(1))


@_emitted(_alike, lambda builder, table, row: builder.load(_row(builder, table, row), align=4))
def load(table: Floats | Singles, row: Index) -> Floats:
    """Read a row of a table."""
    return np.array(table.reshape(-1, LANES)[row])


@_emitted(
    types.none, lambda builder, table, row, a: builder.store(a, _row(builder, table, row), align=4)
)
def store(table: Floats | Singles, row: Index, a: Floats) -> None:
    """Write a row of a table."""
    table.reshape(-1, LANES)[row] = a


@_emitted(_lanes, _load_some)
def load_some(array: Floats, first: int, count: int) -> Floats:
    """Read up to ``count`` floats from a flat position of a C array. Other lanes are zero."""
    some = array.ravel()[first : first + np.clip(count, 0, LANES)]
    return np.pad(some, (0, LANES - len(some)))


@_emitted(types.int64, _place_of)
def place_of(array: NDArray[np.uint16], first: Index, value: np.uint32) -> int:
    """Return the first place of a value in the WINDOW entries from ``first``, or else WINDOW."""
    return int(np.append(array[first : first + WINDOW] == value, True).argmax())


@_emitted(types.none, _prefetch)
def prefetch(array: NDArray[Any], position: Index) -> None:
    """Start to fetch the cache line at a flat position of a C array. Any position is safe."""


@_emitted(_alike, _splat)
def splat(x: float | np.float32) -> Floats:
    """Put one float in every lane."""
    return np.full(LANES, x)


@_emitted(_lanes, lambda builder, a: builder.fpext(a, _VECTOR))
def widened(a: Floats) -> Floats:
    """Turn single precision into double."""
    return a.astype(np.float64)


@_emitted(_alike, _multiply_add)
def multiply_add(a: Floats, b: Floats, c: Floats) -> Floats:
    """Return a * b + c, in one instruction where the processor has it."""
    return a * b + c


@_emitted(_alike, lambda builder, a, b: _pick(builder, "<", a, b))
def minimum(a: Floats, b: Floats) -> Floats:
    """Take the smaller of each lane; b if either is NaN."""
    return np.where(a < b, a, b)


@_emitted(_alike, lambda builder, a, b: _pick(builder, ">", a, b))
def maximum(a: Floats, b: Floats) -> Floats:
    """Take the larger of each lane; b if either is NaN."""
    return np.where(a > b, a, b)


@_emitted(types.int64, lambda builder, a, b: _mask(builder, "<", a, b))
def lanes_below(a: Floats, b: Floats) -> int:
    """Return a bit for each lane in which a < b."""
    return int((a < b) @ (1 << np.arange(LANES)))


@_emitted(_alike, lambda builder, a, b: builder.uitofp(builder.fcmp_ordered("<", a, b), a.type))
def one_if_below(a: Floats, b: Floats) -> Floats:
    """Return 1 in each lane in which a < b, and 0 in the others."""
    return (a < b).astype(a.dtype)


@_emitted(types.float64, lambda builder, a: _fold(builder, a, builder.fadd))
def total(a: Floats) -> float:
    """Return the sum of the lanes."""
    return float(a.sum())


@_emitted(types.float64, _least)
def least(a: Floats) -> float:
    """Return the least lane."""
    return float(a.min())


@_emitted(types.float64, _least_below)
def least_below(a: Floats, b: Floats) -> float:
    """Return the least of a's lanes that are below b's; infinity if none is."""
    return float(np.where(a < b, a, np.inf).min())


@_emitted(types.int64, lambda builder, bits: builder.ctpop(bits))
def bit_count(bits: np.int64) -> int:
    """Return how many bits are set."""
    return int(bits).bit_count()


@_emitted(
    types.int64,
    lambda builder, bits: builder.sub(bits.type(64), builder.ctlz(bits, cgutils.false_bit)),
)
def bit_length(bits: np.int64) -> int:
    """Return the place, from 1, of the highest bit that is set."""
    return int(bits).bit_length()
