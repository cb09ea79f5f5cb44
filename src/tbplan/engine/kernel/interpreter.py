"""Run a range of code on the registers."""

from __future__ import annotations

import math

import numpy as np

from tbplan.engine import layout as op
from tbplan.engine.kernel import maths
from tbplan.engine.kernel.lanes import (
    Lanes,
    Registers,
    absolute,
    compiled,
    each,
    floor,
    fma,
    inlined,
    lane_count,
    larger,
    load,
    no,
    smaller,
    some,
    sqrt,
    store,
    where,
    word,
)
from tbplan.engine.layout import FAR, LANES, PIECE


@compiled
def run(r: Registers, code: np.ndarray, curves: np.ndarray, at: int, end: int, slopes: int) -> None:
    """Run code[at:end]. STORE and BALANCE write to the row of registers that begins at `slopes`."""
    while at < end:
        opcode, width = word(code, at), word(code, at + 2)
        stop, scalars = at + 4 + word(code, at + 1) * width, word(code, at + 3)
        at += 4
        shift, sign = 0 if opcode == op.DOT else slopes, -1.0 if opcode == op.BALANCE else 1.0
        if opcode > op.SUM:
            _apply_all(r, code, curves, opcode, at, stop, width)
        elif scalars:
            _scaled_dots(r, code, at, stop, width, shift, 1 + 2 * scalars)
        elif opcode == op.SUM and width == 3:  # a constant width lets LLVM write the inner loop out
            _sums(r, code, at, stop, 3)
        elif opcode == op.SUM:
            _sums(r, code, at, stop, width)
        elif width == 3:
            _dots(r, code, at, stop, 3, shift, sign)
        elif width == 5:
            _dots(r, code, at, stop, 5, shift, sign)
        elif width == 7:
            _dots(r, code, at, stop, 7, shift, sign)
        else:
            _dots(r, code, at, stop, width, shift, sign)
        at = stop


@inlined
def _add_products(r: Registers, code: np.ndarray, at: int, words: int, total: Lanes) -> Lanes:
    k = 0
    while k < words:
        total = fma(load(r, word(code, at + k)), load(r, word(code, at + k + 1)), total)
        k += 2
    return total


@inlined
def _dots(r: Registers, code: np.ndarray, at: int, stop: int, width: int, shift: int, sign: float) -> None:
    while at < stop:
        total = load(r, word(code, at + 1)) * load(r, word(code, at + 2)) * sign
        store(r, word(code, at) + shift, _add_products(r, code, at + 3, width - 3, total))
        at += width


@inlined
def _scaled_dots(
    r: Registers, code: np.ndarray, at: int, stop: int, width: int, shift: int, scaled: int
) -> None:
    while at < stop:
        total, k = each(r, word(code, at + 1))[0] * load(r, word(code, at + 2)), 3
        while k < scaled:
            total = fma(each(r, word(code, at + k))[0], load(r, word(code, at + k + 1)), total)
            k += 2
        store(r, word(code, at) + shift, _add_products(r, code, at + k, width - k, total))
        at += width


@inlined
def _sums(r: Registers, code: np.ndarray, at: int, stop: int, width: int) -> None:
    while at < stop:
        total, k = load(r, word(code, at + 1)), 2
        while k < width:
            total += load(r, word(code, at + k))
            k += 1
        store(r, word(code, at), total)
        at += width


@compiled
def _apply_all(
    r: Registers, code: np.ndarray, curves: np.ndarray, opcode: int, at: int, stop: int, width: int
) -> None:
    while at < stop:
        _apply(r, code, curves, opcode, at)
        at += width


@inlined
def _apply(r: Registers, code: np.ndarray, curves: np.ndarray, opcode: int, at: int) -> None:
    result, first = word(code, at), word(code, at + 1)
    x = load(r, first)
    if opcode <= op.SELECT:
        y = load(r, word(code, at + 2))
        if opcode == op.DIV:
            value = x / y
        elif opcode == op.MIN:
            value = where(x != x, x, smaller(x, y))
        elif opcode == op.MAX:
            value = where(x != x, x, larger(x, y))
        elif opcode == op.LESS:
            value = where(x < y, 1.0, 0.0)
        elif opcode == op.EQUAL:
            value = where(x == y, 1.0, 0.0)
        else:
            value = where(x != 0.0, y, load(r, word(code, at + 3)))
    elif opcode == op.LOOKUP:
        x = smaller(FAR, larger(-FAR, x))
        piece = word(code, at + 2)
        if some((x < load(r, piece)) | (x >= load(r, piece + LANES))):
            store(r, result, x)
            _find_pieces(r, result, piece, curves, word(code, at + 3), word(code, at + 4))
        value = fma(load(r, piece + 3 * LANES), x - load(r, piece), load(r, piece + 2 * LANES))
    elif opcode == op.ABS:
        value = absolute(x)
    elif opcode == op.FLOOR:
        value = floor(x)
    elif opcode == op.SQRT:
        value = sqrt(x)
    elif opcode == op.EXP:
        value = maths.exp(x)
    elif opcode == op.TANH:
        value = maths.tanh(x)
    else:
        _rare(r, opcode, result, first, word(code, at + 2) if opcode == op.POW else first)
        return
    store(r, result, value)


@compiled
def _rare(r: Registers, opcode: int, result: int, first: int, second: int) -> None:
    """The C library does sines, and the lanes of logarithms and powers that are out of the ordinary."""
    x, y = load(r, first), load(r, second)
    if opcode <= op.POW:
        ordinary = maths.ordinary(x, y)
        if opcode == op.POW:
            # Whole powers of whole numbers must be exact.
            ordinary = ordinary & ((x != floor(x)) | (y != floor(y)))
        store(r, result, where(ordinary, maths.log(x) if opcode == op.LOG else maths.power(x, y), math.nan))
        if not some(no(ordinary)):
            return
    for lane in range(lane_count(r)):
        a = each(r, first)[lane]
        if opcode == op.SIN:
            each(r, result)[lane] = math.sin(a)
        elif opcode == op.COS:
            each(r, result)[lane] = math.cos(a)
        elif math.isnan(each(r, result)[lane]):
            each(r, result)[lane] = math.log(a) if opcode == op.LOG else math.pow(a, each(r, second)[lane])


@compiled
def _find_pieces(r: Registers, argument: int, piece: int, curves: np.ndarray, first: int, count: int) -> None:
    """Search for one lane's piece at a time, and give it to every lane that lies in it."""
    x = load(r, argument)
    for lane in range(lane_count(r)):
        at = each(r, argument)[lane]
        if at < each(r, piece)[lane] or at >= each(r, piece + LANES)[lane]:
            low, high = first, first + count - 1
            while low < high:
                middle = (low + high) >> 1
                if at < curves[middle, 1]:
                    high = middle
                else:
                    low = middle + 1
            inside = (x >= curves[low, 0]) & (x < curves[low, 1])
            for k in range(PIECE):
                store(r, piece + k * LANES, where(inside, curves[low, k], load(r, piece + k * LANES)))
