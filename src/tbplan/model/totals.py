"""Move a factor inside a running total, so that a later price or share does not rewrite the past."""

from __future__ import annotations

from typing import TYPE_CHECKING

from tbplan.engine.graph import Node
from tbplan.model.series import Accrual, Leaf

if TYPE_CHECKING:
    from tbplan.model.outputs import Reader


def weighted(reader: Reader, root: Node, weight: Node, otherwise: Node) -> Node:
    """`root`, of the reader's graph, with each event in its totals multiplied by `weight`, of the model's.

    Where `root` is not in proportion to its totals, as a ratio of two is not, it gives `otherwise`.
    """
    graph = reader.algebra.graph
    totals = reader.totals.intersection(graph.below([root]))

    def holds(node: Node) -> bool:
        return not totals.isdisjoint(graph.below([node]))

    def in_proportion(node: Node) -> bool:
        args = graph.args[node]
        held = [arg for arg in args if holds(arg)]
        match graph.op[node]:
            case "sum":
                return all(map(in_proportion, args))
            case "mul":
                return len(held) == 1 and in_proportion(held[0])
            case "div":
                return held == [args[0]] and in_proportion(args[0])
            case "select":  # as ratio(total, people) is
                return held == [args[1]] and args[2] == graph.zero and in_proportion(args[1])
        return node in totals

    if not in_proportion(root):
        return otherwise
    swaps = {}
    for total in sorted(totals):
        accrual, period = reader.leaves[total]
        assert isinstance(accrual, Accrual)
        swaps[total] = made = graph.input(len(reader.leaves))
        reader.leaves[made] = Leaf(Accrual(reader.names.graph.mul(accrual.amount, weight)), period)
        reader.totals.add(made)
    return graph.substitute([root], swaps)[0]
