"""Work that a cycle system can do ahead, since all draws pass through the same known times."""

from __future__ import annotations

from collections.abc import Iterable
from functools import reduce
from typing import Any

import numpy as np

from tbplan.engine.fuse import Fused
from tbplan.engine.graph import FUNCTIONS, INPUT, PHASE, STATE, TIME, Node

MOST_CELLS = 5_000_000  # a larger table is left for the kernel to work out as it goes


def tabulate(fused: Fused, roots: Iterable[Node], times: np.ndarray) -> dict[Node, np.ndarray]:
    """The value in each cycle of every node under the roots that depends on time alone."""
    nodes = [node for node in fused.below(roots) if not fused.needs[node] & (INPUT | STATE)]
    if not 0 < len(nodes) * len(times) <= MOST_CELLS:
        return {}
    values: dict[Node, Any] = {}
    with np.errstate(all="ignore"):
        for node in nodes:
            op, args = fused.op[node], [values[arg] for arg in fused.args[node]]
            if op == "dot":
                values[node] = sum(a * b for a, b in zip(args[::2], args[1::2], strict=True))
            elif args:
                values[node] = (fused.data[node] if op == "lookup" else FUNCTIONS[op])(*args)
            else:
                values[node] = fused.data[node] if op == "constant" else times
    return {node: value for node, value in values.items() if fused.needs[node] & (TIME | PHASE)}


def ceilings(fused: Fused, checks: list[Node], table: dict[Node, np.ndarray]) -> dict[Node, Node]:
    """For those checks that are sums of products, a node of the inputs that no cycle's value exceeds."""
    ranges: dict[Node, tuple[Node, Node]] = {}
    for node in fused.below(checks, table):
        op, args = fused.op[node], fused.args[node]
        if fused.needs[node] <= INPUT:
            ranges[node] = node, node
        elif node in table:
            ranges[node] = fused.constant(table[node].min()), fused.constant(table[node].max())
        elif op in ("sum", "dot") and all(arg in ranges for arg in args):
            parts = [ranges[arg] for arg in args]
            if op == "dot":
                parts = [_product(fused, a, b) for a, b in zip(parts[::2], parts[1::2], strict=True)]
            ranges[node] = fused.sum(low for low, _ in parts), fused.sum(high for _, high in parts)
    return {node: ranges[node][1] for node in checks if node in ranges and fused.needs[node] > INPUT}


def _product(fused: Fused, left: tuple[Node, Node], right: tuple[Node, Node]) -> tuple[Node, Node]:
    corners = [fused.total([(a, b)]) for a in dict.fromkeys(left) for b in dict.fromkeys(right)]
    return extreme(fused, "min", corners), extreme(fused, "max", corners)


def extreme(fused: Fused, op: str, nodes: Iterable[Node]) -> Node:
    return reduce(lambda a, b: fused.apply(op, a, b), nodes)
