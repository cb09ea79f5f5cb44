"""The operators and the cell-by-cell functions of formulas."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial, reduce

from tbplan.engine.graph import Node
from tbplan.model.switches import Switches

Function = Callable[..., Node]
TESTS = ("<", ">", "<=", ">=", "==", "!=", "and", "or")  # these give 0 or 1


def operators(switches: Switches) -> dict[str, Function]:
    g, less = switches.graph, switches.less

    def negation(a: Node) -> Node:
        return g.sub(g.one, a)

    def truth(a: Node) -> Node:
        return g.select(a, g.one, g.zero)

    return {
        "+": g.add,
        "-": g.sub,
        "*": g.mul,
        "/": g.div,
        "^": partial(g.apply, "pow"),
        "%": lambda a, b: g.sub(a, g.mul(b, switches.floor(g.div(a, b)))),
        "<": less,
        ">": lambda a, b: less(b, a),
        "<=": lambda a, b: negation(less(b, a)),
        ">=": lambda a, b: negation(less(a, b)),
        "==": switches.equal,
        "!=": lambda a, b: negation(switches.equal(a, b)),
        "and": lambda a, b: g.select(a, truth(b), g.zero),
        "or": lambda a, b: g.select(a, g.one, truth(b)),
        "if": g.select,
    }


def functions(switches: Switches, period: float) -> dict[str, tuple[Function, int, int]]:
    """Each with its fewest and most arguments. `period` is the years that a probability covers."""
    g = switches.graph
    default = g.constant(period)

    def to_probability(rate: Node, years: Node = default) -> Node:
        return g.sub(g.one, g.apply("exp", g.mul(g.minus_one, g.mul(rate, years))))

    def to_rate(probability: Node, years: Node = default) -> Node:
        return g.div(g.mul(g.minus_one, g.apply("log", g.sub(g.one, probability))), years)

    plain = ("exp", "log", "sqrt", "tanh", "sin", "cos", "abs")
    table: dict[str, tuple[Function, int, int]] = {op: (partial(g.apply, op), 1, 1) for op in plain}
    return table | {
        "floor": (switches.floor, 1, 1),
        "min": (lambda *nodes: reduce(partial(g.apply, "min"), nodes), 2, 99),
        "max": (lambda *nodes: reduce(partial(g.apply, "max"), nodes), 2, 99),
        "clip": (lambda x, low, high: g.apply("min", g.apply("max", x, low), high), 3, 3),
        "ratio": (lambda a, b: a if a == g.zero else g.select(b, g.div(a, b), g.zero), 2, 2),
        "to_probability": (to_probability, 1, 2),
        "to_rate": (to_rate, 1, 2),
        "slope": (switches.slope, 1, 1),
    }
