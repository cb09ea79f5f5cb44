"""Work a formula out as an array of graph nodes."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from copy import copy
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING

from tbplan.errors import InputError, Place, suggest
from tbplan.model import arithmetic
from tbplan.model.arrays import CLOCK, COLUMNS, PLAIN, Algebra, Array, Dims
from tbplan.model.switches import Switches
from tbplan.model.syntax import Expression, parse
from tbplan.study.located import place_of

if TYPE_CHECKING:
    from tbplan.model.names import Names

WHOLE_ARRAY_FUNCTIONS = ("sum", "mix", "at_start", "person_years")
_POWERS = {"*": 1, "/": -1, "ratio": -1}


@contextmanager
def located(place: Place | None) -> Iterator[None]:
    """Errors raised inside that have no place of their own get this one."""
    try:
        yield
    except InputError as error:
        raise error.at(place) from None


class Calculator:
    """Numbers, operators and cell-by-cell functions. Subclasses say what names mean."""

    def __init__(self, algebra: Algebra, switches: Switches, period: float) -> None:
        self.algebra = algebra
        self.operators = arithmetic.operators(switches)
        self.functions = arithmetic.functions(switches, period)

    def evaluate(self, text: str) -> Array:
        with located(place_of(text)):
            return self.visit(parse(str(text)))

    def visit(self, expression: Expression) -> Array:
        kind, head, args, options = expression
        if kind == "number":
            return self.algebra.constant(head)
        if kind == "operator":
            function = self.operators[head]
        elif kind == "call" and head in self.functions:
            function, fewest, most = self.functions[head]
            count_arguments(expression, fewest, most)
        else:
            return self.refer(expression)
        values = list(map(self.visit, args))
        if head in _POWERS:
            _check_row(values)
            return self.algebra.product(function, values[0], values[1], _POWERS[head])
        if head in ("+", "-") and all(value.unit.people == 1 for value in values):
            values = self._counted_once(expression, values)
        result = self.algebra.each(function, *values)
        if result.of_flows and not result.unit.people and head in ("+", "-", "log"):
            fixed = any(not x.of_flows and set(x.flat()) != {self.algebra.graph.zero} for x in values)
            shifted = head != "log" and (fixed or result.unit.shifted)
            return replace(result, unit=result.unit._replace(shifted=shifted))
        return replace(result, unit=PLAIN) if head in arithmetic.TESTS else result

    def _counted_once(self, expression: Expression, terms: list[Array]) -> list[Array]:
        """People to be added or subtracted. A term that lacks a stratum would repeat in each label."""
        if sum(CLOCK in term.dims for term in terms) == 1:
            terms = [self.algebra.total(term, set(term.dims) - {CLOCK}) for term in terms]
        left, right = expression.args
        the_others = expression.head == "-" and left[:3] == ("call", "sum", (right,))
        if (odd := set(terms[0].dims) ^ set(terms[1].dims)) and not the_others:
            dim = min(odd)
            part = right if dim in terms[1].dims else left
            name = part.head if part.kind == "name" else "..."
            raise InputError(
                f"People on one side of `{expression.head}` are by {dim}, and those on the other are not, "
                f"so they would be counted once for each {dim}.",
                f"Add the former up, as in sum({name}, over={dim}). "
                "To repeat the latter on purpose, multiply them by within[...].",
            )
        return terms

    def refer(self, expression: Expression) -> Array:
        raise NotImplementedError


def _check_row(factors: list[Array]) -> None:
    """A matrix's row is by contacts, so it would multiply every label of something by the stratum itself."""
    for row, other in (factors, factors[::-1]):
        for dim in other.dims:
            if dim + COLUMNS in row.dims and dim not in row.dims and dim + COLUMNS not in other.dims:
                found = f"A row of a matrix is by the contacts' {dim}, which is not matched with {dim}."
                raise InputError(found, "Write mix(matrix, x)[label].")


def count_arguments(call: Expression, fewest: int, most: int, options: tuple[str, ...] = ()) -> None:
    if not fewest <= len(call.args) <= most:
        mend = "Write sum(x, by=age) or sum(x, over=age)." if call.head == "sum" else "Add or remove some."
        wanted = f"{fewest}{' or more' if most > fewest + 1 else f' or {most}' if most > fewest else ''}"
        raise InputError(f"`{call.head}` takes {wanted} value(s), and has {len(call.args)}.", mend)
    for option, _ in call.options:
        if option not in options:
            mend = suggest(option, options) if options else "Give its values in order, without names."
            raise InputError(f"`{call.head}` has no option '{option}'.", mend)


class Scope(Calculator):
    """The study's names, under any local ones. A plain `sum` keeps the strata in `keep`."""

    def __init__(
        self, names: Names, local: Mapping[str, Callable[[], Array]] | None = None, keep: Dims = ()
    ) -> None:
        super().__init__(names.algebra, names.switches, names.file.time.cycle or 1)
        self.names, self.local, self.keep = names, local or {}, keep

    def plus(self, values: Mapping[str, Array]) -> Scope:
        def giving(value: Array) -> Callable[[], Array]:
            return lambda: value

        inner = copy(self)
        inner.local, inner.keep = (
            {**self.local, **{name: giving(value) for name, value in values.items()}},
            (),
        )
        return inner

    def number(self, text: str, what: str) -> float:
        """A formula that has to come to one fixed number."""
        array = self.evaluate(text)
        value = None if array.dims else self.algebra.graph.value(array.node)
        if value is None or not abs(value) < 1e15:
            found = f"{what} is '{text}', which is not one fixed number."
            raise InputError(found, "Give a number that is not uncertain.", place_of(text))
        return value

    def value(self, name: str) -> Array:
        if name in self.local:
            return self.local[name]()
        if name not in self.names:
            raise InputError(f"There is nothing called '{name}'.", suggest(name, [*self.local, *self.names]))
        return self.names.value(name)

    def refer(self, expression: Expression) -> Array:
        kind, head, args, _ = expression
        if kind == "name":
            return self.value(head)
        if kind == "labels":
            return self._labels(head, args[0])
        if kind == "field":
            owner, field = head
            if owner != "so_far":
                return self.names.field(owner, field)
            return self.value(f"so_far.{field}")
        if head in WHOLE_ARRAY_FUNCTIONS:
            return getattr(self, f"_{head}")(expression)
        if head not in self.local and head not in self.names:
            known = [*self.functions, *WHOLE_ARRAY_FUNCTIONS, *self.names]
            raise InputError(f"There is no function called '{head}'.", suggest(head, known))
        count_arguments(expression, 1, 1)
        at = self.visit(args[0])
        if self.names.is_table(head) and head in self.local:
            found = f"Inside a change to it, `{head}` is the value already looked up."
            raise InputError(found, f"Write `{head}` with no brackets, or give new points.")
        if self.names.is_table(head):
            return self.names.look_up(head, at)
        # As on paper, rate(1 - efficacy) may mean a product. It would be read as the rate in year 0.4.
        years = map(self.algebra.graph.value, at.flat())
        if args[0].kind == "operator" and any(year is not None and year < 1000 for year in years):
            raise InputError(
                f"`{head}(...)` reads `{head}` at another time, but this does not look like one.",
                "To multiply, put * before the bracket. If it is a time, name it as a formula.",
            )
        return self.algebra.each(self.names.switches.at_time, self.value(head), at)

    def _labels(self, words: tuple[str, ...], of: Expression) -> Array:
        strata = self.algebra.strata
        if of == Expression("name", "within"):
            return self.algebra.within(strata.choose(words))
        array, name = self.visit(of), of.head if of.kind == "name" else "the formula"
        choice = strata.choose(words, array.dims, name)
        several = any(len(positions) > 1 for positions in choice.values())
        if several and name in self.names.file.parameters and name not in self.local:
            raise InputError(
                f"`{name}[{', '.join(words)}]` would add up several values of a parameter.",
                f"Choose one label, or write sum(within[{', '.join(words)}] * {name}) to add them.",
            )
        return self.algebra.pick(array, choice)

    def _sum(self, call: Expression) -> Array:
        count_arguments(call, 1, 1, ("by", "over"))
        array = self.visit(call.args[0])
        if not call.options:
            return self.algebra.total(array, self.keep)
        if len(call.options) > 1:
            raise InputError("`sum` has both `by` and `over`.", "Keep one.")
        [(option, names)] = call.options
        for name in names:
            if name not in array.dims:
                stratum = name if name == CLOCK else self.algebra.strata.named([name])[0]
                found = f"What is summed is not by {stratum}."
                raise InputError(found, f"It is by: {', '.join(array.dims) or 'nothing'}.")
        return self.algebra.total(array, names if option == "by" else set(array.dims) - set(names))

    def _mix(self, call: Expression) -> Array:
        count_arguments(call, 2, 2)
        matrix, values = map(self.visit, call.args)
        mixed = [dim.removesuffix(COLUMNS) for dim in matrix.dims if dim.endswith(COLUMNS)]
        two_matrices = any(dim.endswith(COLUMNS) for dim in values.dims)
        if not mixed or two_matrices or not set(mixed) <= set(values.dims):
            raise InputError(
                "`mix` needs a matrix, and then something by the matrix's stratum.",
                "Declare the matrix `by: [age, age]`, and write mix(matrix, something_by_age).",
            )
        dims = tuple(dim + COLUMNS if dim in mixed else dim for dim in values.dims)
        product = self.algebra.mul(matrix, self.algebra.array(dims, values.flat(), values.unit))
        return self.algebra.total(product, (dim for dim in product.dims if not dim.endswith(COLUMNS)))

    def _at_start(self, call: Expression) -> Array:
        count_arguments(call, 1, 1)
        names, scope = self.names, self
        if names.origin is not names:
            own = {str(name): partial(names.value, name) for name in names.scenario.flows}
            scope = Scope(names.origin, {**own, **self.local}, self.keep)
        return names.at_start(scope.visit(call.args[0]))

    def _person_years(self, call: Expression) -> Array:
        raise InputError("`person_years` belongs in an output, outside any `sum`.", "Use `sum` here.")
