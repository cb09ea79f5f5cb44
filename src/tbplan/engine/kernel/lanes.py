"""A Numba type for one number per draw, held in an LLVM vector, and its arithmetic.

LLVM splits the vector to suit the processor, so the same source serves AVX-512, AVX2 and NEON. Nothing here
mixes lanes except `some`, and nothing lets LLVM reorder arithmetic.
"""

from __future__ import annotations

import operator
from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import extending, njit, types
from numba.core import cgutils
from numba.extending import lower_builtin, models, register_model, type_callable

from tbplan.engine.layout import LANES

# Loose annotations for the kernel's functions: a vector, a vector of truths, and the flat array of registers.
Lanes = Any
Mask = Any
Registers = Any
intrinsic: Callable[[Any], Any] = extending.intrinsic  # callers leave out the first argument

# Without reference counts or wrappers, calls are cheap and compile quickly. The kernel allocates nothing.
OPTIONS: dict[str, Any] = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}


def compiled(function: Callable[..., Any], forceinline: bool = False) -> Any:
    """Compile a part of the kernel once, not again for every constant that it is called with."""
    dispatcher: Any = njit(no_cpython_wrapper=True, forceinline=forceinline, **OPTIONS)(function)
    template = dispatcher.get_call_template
    dispatcher.get_call_template = lambda kinds, named: template(tuple(map(types.unliteral, kinds)), named)
    return dispatcher


def inlined(function: Callable[..., Any]) -> Any:
    return compiled(function, forceinline=True)


DOUBLES = ir.VectorType(ir.DoubleType(), LANES)
INTEGERS = ir.VectorType(ir.IntType(64), LANES)


class LanesType(types.Type):
    pass


class MaskType(types.Type):
    pass


LANES_TYPE, MASK_TYPE = LanesType("TbplanLanes"), MaskType("TbplanMask")
register_model(LanesType)(lambda manager, kind: models.PrimitiveModel(manager, kind, DOUBLES))
register_model(MaskType)(
    lambda manager, kind: models.PrimitiveModel(manager, kind, ir.VectorType(ir.IntType(1), LANES))
)


def _spread(context: Any, builder: Any, value: Any, kind: Any) -> Any:
    """Numbers become vectors wherever they meet one."""
    if kind in (LANES_TYPE, MASK_TYPE):
        return value
    index = ir.IntType(32)
    one = builder.insert_element(DOUBLES(None), context.cast(builder, value, kind, types.float64), index(0))
    return builder.shuffle_vector(one, one, ir.VectorType(index, LANES)(None))


def _generator(build: Callable[..., Any]) -> Callable[..., Any]:
    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return build(
            builder, *(_spread(context, builder, *arg) for arg in zip(args, signature.args, strict=True))
        )

    return generate


def _operator(function: Any, operand: Any, result: Any, build: Callable[..., Any]) -> None:
    type_callable(function)(lambda context: lambda a, b: result if operand in (a, b) else None)
    kind = type(operand)
    for kinds in ((kind, kind), (kind, types.Number), (types.Number, kind)):
        lower_builtin(function, *kinds)(_generator(build))


for _name, _method in {"add": "fadd", "sub": "fsub", "mul": "fmul", "truediv": "fdiv"}.items():
    for _prefix in ("", "i"):
        _operator(getattr(operator, _prefix + _name), LANES_TYPE, LANES_TYPE, getattr(ir.IRBuilder, _method))
for _name, _sign in {"lt": "<", "le": "<=", "gt": ">", "ge": ">=", "eq": "=="}.items():
    _operator(
        getattr(operator, _name), LANES_TYPE, MASK_TYPE, lambda b, x, y, s=_sign: b.fcmp_ordered(s, x, y)
    )
_operator(operator.ne, LANES_TYPE, MASK_TYPE, lambda b, x, y: b.fcmp_unordered("!=", x, y))
_operator(operator.and_, MASK_TYPE, MASK_TYPE, ir.IRBuilder.and_)
_operator(operator.or_, MASK_TYPE, MASK_TYPE, ir.IRBuilder.or_)


def _function(count: int, build: Callable[..., Any], result: Any = LANES_TYPE) -> Any:
    """A function of `count` vectors, from the LLVM instructions that `build` writes."""
    generate = _generator(build)
    return intrinsic(
        (
            lambda context, a: (result(a), generate),
            lambda context, a, b: (result(a, b), generate),
            lambda context, a, b, c: (result(a, b, c), generate),
        )[count - 1]
    )


def _llvm(name: str) -> Callable[..., Any]:
    def build(builder: Any, *args: Any) -> Any:
        kind = ir.FunctionType(DOUBLES, [DOUBLES] * len(args))
        return builder.call(
            cgutils.get_or_insert_function(builder.module, kind, f"llvm.{name}.v{LANES}f64"), args
        )

    return build


def _some(builder: Any, mask: Any) -> Any:
    bits = builder.bitcast(mask, ir.IntType(LANES))
    return builder.icmp_unsigned("!=", bits, bits.type(0))


def _into_exponent(builder: Any, x: Any) -> Any:
    """The number whose exponent field is the lowest bits of x."""
    return builder.bitcast(builder.shl(builder.bitcast(x, INTEGERS), INTEGERS([52] * LANES)), DOUBLES)


def _from_exponent(builder: Any, x: Any) -> Any:
    """2**52 plus the exponent field of a positive x."""
    field = builder.lshr(builder.bitcast(x, INTEGERS), INTEGERS([52] * LANES))
    return builder.bitcast(builder.or_(field, INTEGERS([(1023 + 52) << 52] * LANES)), DOUBLES)


spread = _function(1, lambda builder, x: x)
absolute = _function(1, _llvm("fabs"))
floor = _function(1, _llvm("floor"))
sqrt = _function(1, _llvm("sqrt"))
fma = _function(3, _llvm("fmuladd"))
where = _function(3, ir.IRBuilder.select)
# These two give their second argument if either is NaN.
larger = _function(2, lambda b, x, y: b.select(b.fcmp_ordered(">", x, y), x, y))
smaller = _function(2, lambda b, x, y: b.select(b.fcmp_ordered("<", x, y), x, y))
no = _function(1, ir.IRBuilder.not_, MASK_TYPE)
some = _function(1, _some, types.boolean)
into_exponent = _function(1, _into_exponent)
from_exponent = _function(1, _from_exponent)


def _address(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    data = context.make_array(signature.args[0])(context, builder, args[0]).data
    return builder.gep(data, [context.cast(builder, args[1], signature.args[1], types.intp)])


@intrinsic
def load(context: Any, registers: Any, offset: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        address = builder.bitcast(_address(context, builder, signature, args), DOUBLES.as_pointer())
        return builder.load(address, align=64)

    return LANES_TYPE(registers, offset), generate


@intrinsic
def store(context: Any, registers: Any, offset: Any, value: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        address = builder.bitcast(_address(context, builder, signature, args), DOUBLES.as_pointer())
        builder.store(_spread(context, builder, args[2], signature.args[2]), address, align=64)

    return types.none(registers, offset, value), generate


@intrinsic
def word(context: Any, code: Any, offset: Any) -> Any:
    """`code[offset]`, without the test for a negative index."""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return builder.zext(builder.load(_address(context, builder, signature, args)), ir.IntType(64))

    return types.int64(code, offset), generate


@intrinsic
def add_atomically(context: Any, counters: Any, offset: Any, amount: Any) -> Any:
    """Add to a counter that threads share, and give what it held before."""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return builder.atomic_rmw("add", _address(context, builder, signature, args), args[2], "monotonic")

    return types.int64(counters, offset, types.int64), generate
