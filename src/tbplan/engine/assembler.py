"""Give the nodes of a fused graph registers, and write the code that works them out."""

from __future__ import annotations

from collections.abc import Iterable
from itertools import groupby

import numpy as np

from tbplan.engine.graph import Curve, Graph, Node
from tbplan.engine.layout import FAR, LANES, OPCODES, PHASE_NOW, PIECE, TIME_NOW, TRIAL, Routine

SCALED = ("dot", "store")


class Assembler:
    """Collects code, items and curves. Inputs and constants take the registers from `first_input` on.

    `varying` holds the bits of a node's needs that make it differ between lanes.
    """

    def __init__(self, graph: Graph, live: list[Node], first_input: int, inputs: int, varying: int) -> None:
        self._varying = varying
        self.graph = graph
        self.code: list[int] = []
        self.items: list[tuple[int, int]] = []
        self.curves: list[np.ndarray] = [np.empty((0, PIECE))]
        self.constants: list[float] = []
        self.register = {graph.time: TIME_NOW, graph.phase: PHASE_NOW}
        self._curve_at: dict[Curve, int] = {}
        self._pieces = 0
        self._free = first_input + inputs * LANES
        for node in live:
            op, data = graph.op[node], graph.data[node]
            if op == "state":
                self.register[node] = TRIAL + data * LANES
            elif op == "input":
                self.register[node] = first_input + data * LANES
            elif op == "constant":
                self.register[node] = self.reserve()
                self.constants.append(data)
            elif op in ("store", "balance"):
                self.register[node] = data * LANES

    def reserve(self, count: int = 1) -> int:
        """The first of `count` new registers."""
        self._free += count * LANES
        return self._free - count * LANES

    def write(self, nodes: Iterable[Node]) -> None:
        """Code for nodes given arguments first. Like operations that can run together share a block."""
        op, args, register = self.graph.op, self.graph.args, self.register
        depth: dict[Node, int] = {}
        order = []
        for node in nodes:
            if args[node]:
                depth[node] = 1 + max([depth.get(arg, 0) for arg in args[node]])
                # Nothing reads a slope, so those can all wait for the end.
                level = len(op) if op[node] in ("store", "balance") else depth[node]
                scalars, operands = self._scalars_first(args[node]) if op[node] in SCALED else (0, args[node])
                order.append((level, OPCODES[op[node]], len(operands), scalars, node, operands))
        order.sort()
        for (_, opcode, _, scalars), group in groupby(order, key=lambda entry: entry[:4]):
            block, count = [], 0
            for *_, node, operands in group:
                if node not in register:
                    register[node] = self.reserve()
                block.append(register[node])
                block += [register[operand] for operand in operands]
                if op[node] == "lookup":
                    block += self._lookup(self.graph.data[node])
                count += 1
            self.code += (opcode, count, len(block) // count, scalars, *block)

    def _scalars_first(self, args: tuple[Node, ...]) -> tuple[int, tuple[Node, ...]]:
        needs = self.graph.needs
        scaled: list[Node] = []
        others: list[Node] = []
        for a, b in zip(args[::2], args[1::2], strict=True):
            if not needs[a] & self._varying:
                scaled += a, b
            elif not needs[b] & self._varying:
                scaled += b, a
            else:
                others += a, b
        return len(scaled) // 2, (*scaled, *others)

    def routine(self, nodes: Iterable[Node], items: Iterable[tuple[Node, int]] = ()) -> Routine:
        """Code for the nodes, and items that pair nodes with slots."""
        begin = len(self.code)
        self.write(nodes)
        return self.listing(((self.register[node], slot) for node, slot in items), begin)

    def listing(self, items: Iterable[tuple[int, int]], begin: int) -> Routine:
        """A routine of the code from `begin` on, with items that pair registers with slots."""
        first = len(self.items)
        self.items += items
        return Routine(begin, len(self.code), first, len(self.items))

    def _lookup(self, curve: Curve) -> tuple[int, int, int]:
        if curve not in self._curve_at:
            x, y = np.array([-FAR, *curve.x, np.inf]), np.array([curve.y[0], *curve.y, curve.y[-1]])
            width = np.diff(x)
            slope = np.divide(
                np.diff(y), width, out=np.zeros(len(width)), where=(width > 0) & (not curve.steps)
            )
            self._curve_at[curve] = self._pieces
            self.curves.append(np.column_stack([x[:-1], x[1:], y[:-1], slope]))
            self._pieces += len(width)
        return self.reserve(PIECE), self._curve_at[curve], len(curve.x) + 1
