"""Rewrite a graph as sums of products, grouped so that each part is worked out as seldom as it can be."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable
from itertools import chain

from tbplan.engine.graph import INPUT, PHASE, STATE, TIME, Graph, Node

# A constant times some nodes of the fused graph.
Product = tuple[float, tuple[Node, ...]]
Pair = tuple[Node, Node]

FAST = TIME | STATE
MOST_FACTORS = 8  # keeps long chains of products linear in cost


class Fused(Graph):
    """A graph with "dot" (a sum of products of pairs) in place of "mul", holding the roots of `source`.

    Sums and products stay open until something needs their value, so that those used once melt into
    their user.
    """

    def __init__(self, source: Graph, roots: Iterable[Node], timeless: bool) -> None:
        super().__init__()
        if timeless:  # then what depends on time is worked out once for each draw
            self.needs[self.time] = self.needs[self.phase] = INPUT
        roots = list(roots)
        live = source.below(roots)
        self.source = source
        self._uses = Counter(chain(roots, *(source.args[node] for node in live)))
        self._values: dict[Node, Node] = {}
        self._products: dict[Node, Product] = {}
        self._sums: dict[Node, list[Pair]] = {}
        self._unsigned: set[Node] = set()  # nodes that cannot be negative unless a state is
        self._ratios = self._find_ratios(live)
        guarded = {source.args[node][1] for node in self._ratios}
        for node in live:
            op, args = source.op[node], source.args[node]
            unsigned = source.data[node] >= 0 if op == "constant" else self._unsigned.issuperset(args)
            if unsigned and op in ("constant", "state", "sum", "mul", "div"):
                self._unsigned.add(node)
            if node not in guarded:
                self._translate(node, op, args)

    def _find_ratios(self, live: list[Node]) -> set[Node]:
        """The nodes `a / b if b else 0` that are best done at once, as nothing else divides by their `b`."""
        op, args, zero = self.source.op, self.source.args, self.source.zero
        divisions = Counter(args[node][1] for node in live if op[node] == "div")
        found = set()
        for node in live:
            if op[node] == "select" and args[node][2] == zero:
                divisor, quotient, _ = args[node]
                alone = divisions[divisor] == self._uses[quotient] == 1 and self.source.needs[divisor] & STATE
                if alone and op[quotient] == "div" and args[quotient][1] == divisor:
                    found.add(node)
        return found

    def _translate(self, node: Node, op: str, args: tuple[Node, ...]) -> None:
        source, needs = self.source, self.source.needs[node]
        if node in self._ratios:
            c, factors = self._factors(*source.args[args[1]])
            dividend = self.total([self._pair((1.0, factors))])
            self._products[node] = c, (self._node("ratio", (dividend, self.node(args[0]))),)
        elif op == "mul" and (scaled := self._scaled_sum(*args) or self._scaled_sum(*args[::-1])):
            self._sums[node] = scaled
        elif op == "mul":
            (c, left), (d, right) = self._factors(args[0], args[1]), self._factors(args[1], args[0])
            self._products[node] = c * d, left + right
        elif op == "sum":
            parts = sorted((self.terms(arg) for arg in args), key=len)
            terms = self._sums[node] = parts.pop()
            terms.extend(chain(*parts))
        elif op == "div" and needs & STATE and (self._uses[args[1]] > 1 or not source.needs[args[1]] & FAST):
            c, factors = self._factors(args[0], args[1])
            self._products[node] = c, (*factors, self._node("div", (self.one, self.node(args[1]))))
        elif op == "pow" and source.value(args[1]) in (2, 3, 4):
            self._products[node] = 1.0, (self.node(args[0]),) * int(source.data[args[1]])
        else:
            operands = [self.node(arg) for arg in args]
            if op in ("pow", "sqrt") and needs & STATE and args[0] in self._unsigned:
                # Inside a step, an empty state may dip below zero.
                operands[0] = self._node("max", (operands[0], self.zero))
            self._values[node] = self._node(op, tuple(operands), source.data[node], 0 if args else needs)

    def _scaled_sum(self, constant: Node, node: Node) -> list[Pair]:
        """A constant times a sum, multiplied out if that costs nothing and no terms can cancel."""
        c = self.source.value(constant)
        if c is None or node not in self._unsigned or node not in self._sums or self._uses[node] > 1:
            return []
        if any(self.needs[a] for a, _ in self._sums[node]):
            return []
        return [(self.constant(c * self.data[a]), b) for a, b in self._sums.pop(node)]

    def _factors(self, node: Node, partner: Node) -> Product:
        """The node as factors of a product with `partner`, opened up unless that would repeat work."""
        if not self.source.needs[node]:
            return self.source.data[node], ()
        product = self._products.get(node)
        if product and len(product[1]) < MOST_FACTORS:
            if self._uses[node] == 1:
                return product
            fast = sum(1 for factor in product[1] if self.needs[factor] & FAST)
            if fast == 1 and not self.source.needs[partner] & FAST:
                return product
        return 1.0, (self.node(node),)

    def _multiply(self, constant: float, factors: list[Node]) -> Node:
        result = self.constant(constant)
        for factor in factors:
            result = factor if result == self.one else self._node("dot", (result, factor))
        return result

    def _pair(self, product: Product) -> Pair:
        """Two nodes whose product this is: a slow coefficient, and the rest."""
        constant, factors = product[0], sorted(product[1], key=lambda node: (self.needs[node], node))
        if not factors:
            return self.one, self.constant(constant)
        cut = min(sum(1 for factor in factors if self.needs[factor] < STATE), len(factors) - 1)
        if cut == 0 and constant == 1:
            cut = len(factors) - 1
        return self._multiply(constant, factors[:cut]), self._multiply(1.0, factors[cut:])

    def terms(self, node: Node) -> list[Pair]:
        """The source's node as terms of a sum. The list is the caller's to change."""
        if node in self._sums and self._uses[node] == 1 and node not in self._values:
            return self._sums.pop(node)
        product = self._products.get(node)
        if product and product[0] == -1 and len(product[1]) == 1 and self.op[product[1][0]] == "sum":
            parts = self.args[product[1][0]]
            if sum(1 for part in parts if self.needs[part] & FAST) == 1:  # the others join the slow terms
                return [(self.minus_one, part) for part in parts]
        if product and (self._uses[node] == 1 or len(product[1]) == 1):
            return [self._pair(product)]
        return [(self.one, self.node(node))]

    def node(self, node: Node) -> Node:
        """The fused node with the value of the source's."""
        value = self._values.get(node)
        if value is None:
            terms = [self._pair(self._products[node])] if node in self._products else self._sums[node]
            value = self._values[node] = self.total(terms)
        return value

    def gather(self, terms: list[Pair]) -> list[Pair]:
        """The same sum in fewer terms: one for each fast node, and one for all that are slower."""
        if len(terms) < 2:
            return terms
        needs = self.needs
        coefficients: dict[Node, list[Node]] = {}
        for a, b in terms:
            coefficients.setdefault(b, []).append(a)
        if len(coefficients) < len(terms):
            terms = [(self.plus(found), b) for b, found in coefficients.items()]
        for level in (PHASE, TIME, STATE):
            slow = [pair for pair in terms if needs[pair[0]] | needs[pair[1]] < level]
            if len(slow) == len(terms):
                break
            if len(slow) > 1:
                terms = [pair for pair in terms if needs[pair[0]] | needs[pair[1]] >= level]
                terms.append((self.one, self._dot(slow)))
        return terms

    def plus(self, nodes: list[Node]) -> Node:
        return nodes[0] if len(nodes) == 1 else self._dot([(self.one, node) for node in nodes])

    def total(self, terms: list[Pair]) -> Node:
        return self._dot(self.gather(terms))

    def _dot(self, terms: list[Pair]) -> Node:
        if all(a == self.one for a, _ in terms):
            return self.sum(b for _, b in terms)
        if not any(self.needs[a] | self.needs[b] for a, b in terms):
            return self.constant(sum(self.data[a] * self.data[b] for a, b in terms))
        return self._node("dot", tuple(chain(*sorted(terms))))

    def store(self, row: int, terms: list[Pair], loss: Pair | None = None) -> Node:
        """An operation that puts a sum, less any `loss`, into a row of slopes."""
        terms = self.gather(terms)
        if loss:
            return self._node("balance", tuple(chain(loss, *terms)), row, STATE)
        return self._node("store", tuple(chain(*terms)) or (self.zero, self.zero), row, STATE)
