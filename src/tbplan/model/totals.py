"""Move a factor inside a running total, so that a later price or share does not rewrite the past."""

from __future__ import annotations

from functools import partial
from typing import TYPE_CHECKING

from tbplan.engine.graph import INPUT, Node
from tbplan.errors import InputError
from tbplan.model.arrays import PLAIN, Array
from tbplan.model.scope import Scope
from tbplan.model.series import Accrual, Leaf
from tbplan.model.syntax import Expression

if TYPE_CHECKING:
    from tbplan.model.outputs import Reader

_PRODUCTS = (("operator", "*"), ("operator", "/"), ("call", "ratio"))


def of_model(scope: Scope, expression: Expression) -> Array | None:
    try:
        return scope.visit(expression)
    except InputError:  # it reads outputs
        return None


def multiplied(reader: Reader, expression: Expression) -> Array:
    """A product in an output."""
    algebra, terms = reader.algebra, expression.args
    factors = [reader.visit(term) for term in terms]
    first, second = (not reader.totals.isdisjoint(algebra.graph.below(each.flat())) for each in factors)
    if first == second:
        return algebra.mul(*factors)
    return _times(reader, terms[1], factors[0]) if first else _times(reader, terms[0], factors[1])


def _times(reader: Reader, term: Expression, total: Array) -> Array:
    """A price or share that changes as a total runs is applied event by event, but a divisor is not."""
    algebra, factor = reader.algebra, reader.visit(term)
    weight = _weight(reader, term)
    if weight and weight.dims == factor.dims and not _divides(reader, term):
        return algebra.each(partial(_weighted, reader), total, weight, algebra.mul(factor, total))
    if term[:2] not in _PRODUCTS:
        return algebra.mul(factor, total)
    left, right = term.args
    if term.head == "*":
        return _times(reader, left, _times(reader, right, total))
    divide = reader.operators["/"] if term.head == "/" else reader.functions["ratio"][0]
    return algebra.product(divide, _times(reader, left, total), reader.visit(right), -1)


def _weight(reader: Reader, term: Expression) -> Array | None:
    weight, graph = of_model(reader.inner, term), reader.names.graph
    if weight is None or weight.unit != PLAIN:
        return None
    changes = any(graph.needs[node] & ~(0 if reader.counted else INPUT) for node in weight.flat())
    return weight if changes else None


def _divides(reader: Reader, term: Expression) -> bool:
    """Whether it holds a factor like `100000 / population`, whatever a draw or a scenario does to that."""
    if term[:2] in _PRODUCTS and any(_divides(reader, arg) for arg in term.args[: 1 + (term.head == "*")]):
        return True
    bare = reader.names.bare
    written, graph = of_model(Scope(bare, keep=reader.keep), term), bare.graph
    nodes = written.flat() if written else []
    # A `ratio` is a division behind a test for zero.
    nodes = [graph.args[node][1] if graph.op[node] == "select" else node for node in nodes]
    return any(graph.op[node] == "div" and not graph.needs[graph.args[node][0]] for node in nodes)


def _weighted(reader: Reader, root: Node, weight: Node, otherwise: Node) -> Node:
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
