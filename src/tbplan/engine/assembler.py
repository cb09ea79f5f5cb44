"""Give the nodes of a fused graph registers, and write the code that works them out."""

from __future__ import annotations

from collections import Counter
from collections.abc import Container, Iterable

import numpy as np

from tbplan.engine.graph import Curve, Graph, Node
from tbplan.engine.layout import FAR, LANES, PHASE_NOW, PIECE, TIME_NOW, TRIAL, Routine
from tbplan.engine.schedule import blocks, operations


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
        self._spare: list[int] = []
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

    def write(self, nodes: Iterable[Node], kept: Container[Node] | None = None) -> None:
        """Code for nodes given arguments first. Like operations that can run together share a block.

        If only some are `kept` for later code, the others pass their registers on once they are done with,
        so that the work stays in the processor's nearest cache.
        """
        op, register = self.graph.op, self.register
        found = operations(self.graph, nodes, kept, self._varying)
        readers = Counter(operand for _, operands in found.values() for operand in operands)
        passing: dict[Node, int] = {}
        for kind, group in blocks(found):
            block = []
            for node in group:
                operands = found[node][1]
                if node not in register and (kept is None or node in kept):
                    register[node] = self.reserve()
                elif node not in register:
                    passing[node] = self._spare.pop() if self._spare else self.reserve()
                block += [passing.get(each) or register[each] for each in (node, *operands)]
                if op[node] == "lookup":
                    block += self._lookup(self.graph.data[node])
                for operand in operands:
                    readers[operand] -= 1
                    if not readers[operand] and operand in passing:
                        self._spare.append(passing[operand])
            self.code += (kind.opcode, len(group), len(block) // len(group), kind.leading, *block)

    def routine(
        self,
        nodes: Iterable[Node],
        items: Iterable[tuple[Node, int]] = (),
        kept: Container[Node] | None = None,
    ) -> Routine:
        """Code for the nodes, and items that pair nodes with slots."""
        begin = len(self.code)
        self.write(nodes, kept)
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
