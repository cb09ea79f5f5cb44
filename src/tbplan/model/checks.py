"""Bounds that a value must keep: refused at once where it is fixed, and otherwise watched while solving."""

from __future__ import annotations

import math
from collections.abc import Iterable
from dataclasses import dataclass

from tbplan.engine.graph import INPUT, Graph, Node
from tbplan.errors import InputError, Place, Problem
from tbplan.model.arrays import Array

SLACK = 1e-9  # rounding: ten exits of 0.1 are allowed
Span = tuple[float, float]
_ANY: Span = (-math.inf, math.inf)


@dataclass(frozen=True)
class Check:
    value: Node
    limit: float
    sign: int  # 1 for an upper limit, -1 for a lower
    what: str
    mend: str
    place: Place | None
    fatal: bool  # a fault in the study, as opposed to a draw that cannot be solved

    def excess(self, graph: Graph) -> Node:
        scaled = graph.mul(graph.constant(self.sign), self.value)
        return graph.add(scaled, graph.constant(-self.sign * self.limit - SLACK))

    def problem(self, value: float, when: str = "") -> Problem:
        shown = f"{value:.4g}" if abs(value - self.limit) > 1e-3 else f"{value:.10g}"
        return Problem(
            f"{self.what} is {shown if value == value else 'not a number'}{when}.", self.mend, self.place
        )


class Checks:
    def __init__(self, graph: Graph) -> None:
        self.graph = graph
        self.watched: dict[tuple[Node, float, int], Check] = {}

    def require(
        self,
        value: Node,
        what: str,
        mend: str,
        place: Place | None,
        low: float | None = 0,
        high: float | None = None,
        fatal: bool = True,
        slack: float = 0,
    ) -> None:
        known = self.graph.value(value)
        for limit, sign in ((low, -1), (high, 1)):
            if limit is None or (value, limit, sign) in self.watched:
                continue
            check = Check(value, limit + sign * slack, sign, what, mend, place, fatal)
            if known is None:
                self.watched[value, limit, sign] = check
            elif not math.isfinite(known) or sign * (known - check.limit) > SLACK:
                raise InputError([check.problem(known)])

    def require_each(
        self,
        values: Array,
        what: str,
        mend: str,
        place: Place | None,
        low: float | None = 0,
        high: float | None = None,
        slack: float = 0,
    ) -> None:
        for node in dict.fromkeys(values.flat()):
            self.require(node, what, mend, place, low, high, slack=slack)


def unproved(graph: Graph, checks: Iterable[Check]) -> list[Check]:
    """The checks that have to run, which is worth knowing as most rates plainly cannot be negative.

    A check of several that depend on time or the state is dropped when interval arithmetic proves it,
    given the checks on inputs alone, which cost one test for each draw.
    """
    checks = list(checks)
    once = [check for check in checks if graph.needs[check.value] == INPUT]
    assumed: dict[Node, Span] = {}
    for check in once:
        low, high = assumed.get(check.value, _ANY)
        assumed[check.value] = (low, check.limit) if check.sign > 0 else (check.limit, high)
    spans: dict[Node, Span] = {}
    for node in graph.below(check.value for check in checks):
        low, high = _span(graph, node, [spans[arg] for arg in graph.args[node]])
        at_least, at_most = assumed.get(node, _ANY)
        spans[node] = max(low, at_least), min(high, at_most)
    return once + [
        check
        for check in checks
        if graph.needs[check.value] != INPUT
        and not check.sign * (spans[check.value][check.sign > 0] - check.limit) <= SLACK
    ]


def _span(graph: Graph, node: Node, args: list[Span]) -> Span:
    match graph.op[node]:
        case "constant" if math.isfinite(graph.data[node]):
            return graph.data[node], graph.data[node]
        case "sum":
            return sum(low for low, _ in args), sum(high for _, high in args)
        case "mul":
            corners = [a * b if a and b else 0.0 for a in args[0] for b in args[1]]
            return min(corners), max(corners)
        case "div" if args[0][0] >= 0 and args[1][0] >= 0:
            return 0, math.inf
        case "pow" if args[0][0] >= 0:
            return 0, math.inf
        case "exp":
            return 0, 1 if args[0][1] <= 0 else math.inf
        case "state" | "sqrt" | "abs":
            return 0, math.inf
        case "less" | "equal":
            return 0, 1
        case "tanh" | "sin" | "cos":
            return -1, 1
        case "min":
            return min(args[0][0], args[1][0]), min(args[0][1], args[1][1])
        case "max":
            return max(args[0][0], args[1][0]), max(args[0][1], args[1][1])
        case "select":
            return min(args[1][0], args[2][0]), max(args[1][1], args[2][1])
        case "lookup":
            return min(graph.data[node].y), max(graph.data[node].y)
    return _ANY
