"""Put the nodes of a routine in the order, and the form, in which the kernel works them out."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Container, Iterable
from typing import NamedTuple

from tbplan.engine.graph import Graph, Node
from tbplan.engine.layout import OPCODES


class Kind(NamedTuple):
    """What the operations of a block have in common."""

    opcode: int
    operands: int
    leading: int  # as in a block's header


Operations = dict[Node, tuple[Kind, tuple[Node, ...]]]


def operations(graph: Graph, nodes: Iterable[Node], kept: Container[Node] | None, varying: int) -> Operations:
    """Each node's kind of operation and its operands. `kept` and `varying` are as for an Assembler."""
    op, args = graph.op, graph.args
    nodes = [node for node in nodes if args[node]]
    # A sum of rates that belongs to one state is added up where it is used, which saves storing it.
    melted: set[Node] = set()
    if kept is not None:
        readers = Counter(arg for node in nodes for arg in args[node])
        rates = {args[node][0] for node in nodes if op[node] == "balance"}.intersection(nodes)
        melted = {node for node in rates if op[node] == "sum" and readers[node] == 1 and node not in kept}
    found = {}
    for node in nodes:
        if node in melted:
            continue
        leading, operands = 0, args[node]
        if op[node] == "balance":
            parts = args[operands[0]] if operands[0] in melted else operands[:1]
            leading, operands = len(parts), (*parts, *operands[1:])
        elif op[node] in ("dot", "store"):
            leading, operands = _scalars_first(graph, operands, varying)
        found[node] = Kind(OPCODES[op[node]], len(operands), leading), operands
    return found


def _scalars_first(graph: Graph, args: tuple[Node, ...], varying: int) -> tuple[int, tuple[Node, ...]]:
    scaled: list[Node] = []
    others: list[Node] = []
    for a, b in zip(args[::2], args[1::2], strict=True):
        if not graph.needs[a] & varying:
            scaled += a, b
        elif not graph.needs[b] & varying:
            scaled += b, a
        else:
            others += a, b
    return len(scaled) // 2, (*scaled, *others)


def blocks(found: Operations) -> list[tuple[Kind, list[Node]]]:
    """The operations, given operands first, in few blocks.

    An operation waits as long as it can, in case a block of its kind has to run anyway.
    """
    users: dict[Node, list[Node]] = {node: [] for node in found}
    awaited = dict.fromkeys(found, 0)
    height = dict.fromkeys(found, 0)  # the longest chain of operations that waits for each
    for node in reversed(found):
        for operand in found[node][1]:
            if operand in found:
                users[operand].append(node)
                awaited[node] += 1
                height[operand] = max(height[operand], height[node] + 1)
    ready: dict[Kind, list[Node]] = defaultdict(list)
    for node, count in awaited.items():
        if not count:
            ready[found[node][0]].append(node)
    ordered, done = [], set()
    for urgent in sorted(found, key=height.__getitem__, reverse=True):
        if urgent in done:
            continue
        kind = found[urgent][0]
        block = sorted(ready.pop(kind))
        done.update(block)
        ordered.append((kind, block))
        for node in block:
            for user in users[node]:
                awaited[user] -= 1
                if not awaited[user]:
                    ready[found[user][0]].append(user)
    return ordered
