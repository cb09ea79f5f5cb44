"""How expressions depend on time: switches that jump cleanly, the times of their jumps, and slopes."""

from __future__ import annotations

import math
from collections.abc import Iterable

import numpy as np

from tbplan.engine.graph import INPUT, PHASE, STATE, TIME, Curve, Graph, Node
from tbplan.errors import InputError
from tbplan.study import limits

HAIR = 1e-9
_SAME_TIME = 1e-8  # the times of cycles are rounded to nine places
_OF_CLOCKS = ("time", "sum", "mul", "div", "floor", "min", "max", "abs")


class Switches:
    """In continuous time a switch reads the phase, and its jump becomes a stop. Cycles need neither."""

    def __init__(self, graph: Graph, continuous: bool) -> None:
        self.graph, self.continuous = graph, continuous
        self._lines: dict[Node, tuple[float, Node] | None] = {}

    def line(self, node: Node) -> tuple[float, Node] | None:
        """The node as `slope * time + offset`, if it is that. The offset may depend on the inputs."""
        if node not in self._lines:
            self._lines[node] = self._line(node)
        return self._lines[node]

    def _line(self, node: Node) -> tuple[float, Node] | None:
        graph = self.graph
        if not graph.needs[node] & ~INPUT:
            return 0.0, node
        if node in (graph.time, graph.phase):
            return 1.0, graph.zero
        if graph.needs[node] & STATE or graph.op[node] not in ("sum", "mul"):
            return None
        lines = [line for arg in graph.args[node] if (line := self.line(arg))]
        if len(lines) < len(graph.args[node]):
            return None
        if graph.op[node] == "sum":
            return sum(slope for slope, _ in lines), graph.sum(offset for _, offset in lines)
        for (slope, offset), other in zip(lines, reversed(graph.args[node]), strict=True):
            if (factor := graph.value(other)) is not None:
                return slope * factor, graph.mul(offset, other)
        return None

    def _in_phase(self, *nodes: Node) -> list[Node]:
        """Read the phase in place of time, wherever `stops` will be able to find the jump."""
        graph, needs = self.graph, 0
        for node in nodes:
            needs |= graph.needs[node]
        findable = not needs & (INPUT | STATE) or all(self.line(node) for node in nodes)
        if self.continuous and needs & TIME and findable:
            return graph.substitute(nodes, {graph.time: graph.phase})
        return list(nodes)

    def less(self, a: Node, b: Node) -> Node:
        graph = self.graph
        if not self.continuous and self._on_time(a, b):
            a = graph.add(a, self._margin(graph.sub(a, b), _SAME_TIME))
        return graph.zero if self._same(a, b) else graph.apply("less", *self._in_phase(a, b))

    def equal(self, a: Node, b: Node) -> Node:
        graph = self.graph
        if not self._on_time(a, b):
            return graph.one if self._same(a, b) else graph.apply("equal", a, b)
        if self.continuous:
            raise InputError(
                "In continuous time, `==` on time holds for no time at all.",
                "Give a period, as in 2020 <= time < 2021, or use `at`.",
            )
        gap = graph.sub(a, b)
        return graph.apply("less", graph.apply("abs", gap), self._margin(gap, _SAME_TIME))

    def _margin(self, node: Node, years: float) -> Node:
        """So many years in the node's own unit: counting in months multiplies the rounding of time by 12."""
        slope = None if self.graph.needs[node] & STATE else self.graph.value(self.slope(node))
        return self.graph.constant(years * max(1, abs(slope or 0)))

    def _on_time(self, a: Node, b: Node) -> bool:
        """Whether times are compared, such as `time % 1` and 1/12. In continuous time, one must run on."""
        graph, gap = self.graph, self.graph.sub(a, b)
        if line := self.line(gap):
            return bool(line[0])
        if graph.needs[gap] & STATE:
            return False
        if self.continuous:
            return bool(graph.value(self.slope(gap)))
        ops = {graph.op[node] for node in graph.below([gap]) if graph.needs[node] & TIME}
        return bool(ops) and ops <= set(_OF_CLOCKS)

    def _same(self, a: Node, b: Node) -> bool:
        """Fixed numbers that only rounding tells apart, such as five months and 5/12."""
        x, y = self.graph.value(a), self.graph.value(b)
        return x is not None and y is not None and math.isclose(x, y, rel_tol=1e-13)

    def floor(self, node: Node) -> Node:
        if not self.continuous:  # twelve twelfths must make a year
            return self.graph.apply("floor", self.graph.add(node, self._margin(node, HAIR)))
        return self.graph.apply("floor", self._in_phase(node)[0])

    def lookup(self, curve: Curve, at: Node) -> Node:
        if curve.steps and not self.continuous:
            at = self.graph.add(at, self._margin(at, HAIR))
        return self.graph.lookup(curve, self._in_phase(at)[0] if curve.steps and self.line(at) else at)

    def at_time(self, node: Node, when: Node) -> Node:
        graph = self.graph
        if graph.needs[node] & STATE or not self.line(when):
            raise InputError(
                "Only what does not depend on compartments can be read at a year or at `time - lag`.",
                "To multiply, put * before the bracket. To look up by something else, use `table`.",
            )
        phase = graph.substitute([when], {graph.time: graph.phase})[0]
        if self.continuous and not graph.needs[when] & (TIME | PHASE):
            phase = graph.add(when, graph.constant(HAIR))
        return graph.substitute([node], {graph.time: when, graph.phase: phase})[0]

    def stops(self, roots: Iterable[Node], start: float, end: float) -> tuple[list[float], list[Node]]:
        """The jumps and kinks under the roots: fixed times, and times that depend on the inputs."""
        graph = self.graph
        fixed: set[float] = set()
        moving: set[Node] = set()
        hidden = []
        for node in graph.below(roots):
            op, needs = graph.op[node], graph.needs[node]
            if op not in ("lookup", "less", "min", "max", "abs", "floor") or not needs & (TIME | PHASE):
                continue
            args = graph.args[node]
            line = self.line(args[0] if len(args) == 1 else graph.sub(*args))
            if not line:
                if op in ("less", "floor") and not needs & (INPUT | STATE):
                    hidden.append(node)
                continue
            slope, offset = line
            if op == "floor" and graph.value(offset) is None:  # only its fraction moves the jumps
                offset = graph.sub(offset, graph.apply("floor", offset))
            for level in self._levels(node, slope, offset, start, end):
                time = graph.div(graph.sub(graph.constant(level), offset), graph.constant(slope))
                if (known := graph.value(time)) is None:
                    moving.add(time)
                elif start < known < end:
                    fixed.add(known)
        for node in hidden:
            fixed.update(self._search(node, sorted(fixed), start, end))
        return sorted(fixed), sorted(moving)

    def _levels(self, node: Node, slope: float, offset: Node, start: float, end: float) -> Iterable[float]:
        op, known = self.graph.op[node], self.graph.value(offset) or 0.0
        if not slope:
            return ()
        if op == "floor":
            low, high = sorted((slope * start + known, slope * end + known))
            if not high - low < limits.TIMES:
                raise InputError(f"A formula jumps more than {limits.TIMES:,} times.", "Lengthen its period.")
            return range(math.floor(low), math.ceil(high) + 1)
        return self.graph.data[node].x if op == "lookup" else (0.0,)

    def _search(self, node: Node, known: list[float], start: float, end: float) -> list[float]:
        """Find by bisection where a switch on time alone changes, looking at least weekly."""

        def value(times: np.ndarray) -> np.ndarray:
            return self.graph.evaluate([node], {self.graph.time: times, self.graph.phase: times})[0]

        sides = np.add.outer(known, [-1e-7, 1e-7]).ravel()
        grid = np.union1d(np.arange(start, end + 1 / 64, 1 / 64), sides)
        values = value(grid)
        changes = np.flatnonzero((values[1:] != values[:-1]) & (np.diff(grid) > 3e-7))[: limits.TIMES]
        low, high = grid[changes], grid[changes + 1]
        for _ in range(32 if len(changes) else 0):
            middle = (low + high) / 2
            same = value(middle) == values[changes]
            low, high = np.where(same, middle, low), np.where(same, high, middle)
        return np.round(high, 9).tolist()

    def slope(self, root: Node) -> Node:
        """The derivative in time, between jumps."""
        graph = self.graph
        if graph.needs[root] & STATE:
            raise InputError(
                "`slope` is for what does not depend on compartments.", "Add up the flows instead."
            )
        slopes = {graph.time: graph.one}
        for node in graph.below([root]):
            if graph.needs[node] & TIME and node != graph.time:
                slopes[node] = self._chain(node, [slopes.get(arg, graph.zero) for arg in graph.args[node]])
        return slopes.get(root, graph.zero)

    def _chain(self, node: Node, d: list[Node]) -> Node:
        g = self.graph
        a, b = g.args[node][0], g.args[node][-1]
        match g.op[node]:
            case "sum":
                return g.sum(d)
            case "mul":
                return g.add(g.mul(d[0], b), g.mul(a, d[1]))
            case "div":
                return g.div(g.sub(d[0], g.mul(node, d[1])), b)
            case "pow":
                by_base = g.mul(g.mul(b, g.apply("pow", a, g.sub(b, g.one))), d[0])
                return g.add(by_base, g.mul(g.mul(node, g.apply("log", a)), d[1]))
            case "min" | "max":
                return g.select(self.less(a, b), *(d if g.op[node] == "min" else d[::-1]))
            case "select":
                return g.select(a, d[1], d[2])
            case "exp":
                outer = node
            case "log":
                outer = g.div(g.one, a)
            case "sqrt":
                outer = g.div(g.constant(0.5), node)
            case "tanh":
                outer = g.sub(g.one, g.mul(node, node))
            case "sin":
                outer = g.apply("cos", a)
            case "cos":
                outer = g.mul(g.minus_one, g.apply("sin", a))
            case "abs":
                outer = g.select(self.less(a, g.zero), g.minus_one, g.one)
            case "lookup" if not g.data[node].steps:
                x, y = g.data[node].x, g.data[node].y
                rises = (np.diff(y) / np.diff(x)).tolist()
                outer = self.lookup(Curve((x[0] - 1, *x), (0.0, *rises, 0.0), steps=True), a)
            case _:
                return g.zero
        return g.mul(outer, d[0])
