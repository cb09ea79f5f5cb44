"""Decision trees, and the expected amounts that they give."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

from tbplan.errors import InputError, suggest
from tbplan.model.arrays import Array
from tbplan.model.scope import Scope, located
from tbplan.study.located import place_of
from tbplan.study.structure import Branch, Regimen, Test

if TYPE_CHECKING:
    from tbplan.model.names import Names

Amounts = dict[str, Array]
_FIELDS = {Test: ("sensitivity", "specificity", "delay", "cost"), Regimen: ("success", "duration", "cost")}


def field(names: Names, owner: Any, name: str) -> Array:
    """An amount of a pathway, a test or a regimen, or of a parameter that names a test or regimen."""
    if owner in names.file.pathways:
        given = amounts(names, owner)
        if name not in given:
            raise InputError(f"The pathway `{owner}` gives no '{name}'.", suggest(name, given))
        return given[name]
    return names.once(f"{owner}.{name}", lambda: _of_record(names, owner, name))


def amounts(names: Names, pathway: str) -> Amounts:
    return names.once(pathway, lambda: _expected(names, pathway))


def stands_for(names: Names, name: Any) -> str | None:
    """The test or regimen that a name means before any scenario, if it means one."""
    for _ in range(len(names.quantities) + 1):
        if name in names.file.tests or name in names.file.regimens:
            return name
        name = names.quantities[name].value if name in names.quantities else None
        if not isinstance(name, str):
            break
    return None


def _of_record(names: Names, owner: Any, name: str) -> Array:
    file = names.file
    record = file.tests.get(owner) or file.regimens.get(owner)
    if record is None:
        known = [*file.tests, *file.regimens, *file.pathways]
        value = names.quantities[owner].value if owner in names.quantities else None
        if not isinstance(value, str):
            raise InputError(f"There is no test, regimen or pathway called '{owner}'.", suggest(owner, known))
        with located(place_of(value)):
            array = field(names, value, name)

        def swap(labels: list[str], other: Any) -> Array:
            with located(place_of(other)):
                new = field(names, other if isinstance(other, str) else "{...}", name)
                where = names.algebra.within(names.algebra.strata.choose(labels))
            return names.algebra.select(where, new, array)

        for key, other in names.quantities[owner].exceptions.items():
            array = swap(key.split(","), other)
        for labels, other in names.changes.settings.get(owner, ()):
            array = names.from_branch(swap(labels, other), array)
        return array
    if name not in _FIELDS[type(record)]:
        raise InputError(f"`{owner}` has no '{name}'.", suggest(name, _FIELDS[type(record)]))
    text = getattr(record, name)
    if text is None and name in ("success", "duration"):
        raise InputError(f"The regimen `{owner}` has no `{name}`.", "Add it.", record.place)
    array = names.scope.evaluate(text or "0")
    high = 1 if name in ("sensitivity", "specificity", "success") else None
    mend = "It must lie between 0 and 1." if high else "It cannot be negative."
    names.checks.require_each(array, f"The {name} of `{owner}`", mend, place_of(text), 0, high)
    return array


def _expected(names: Names, name: Any) -> Amounts:
    """The tree is walked for those with and without the disease apart, so that tests in a row are right."""
    algebra, pathway = names.algebra, names.file.pathways[name]
    if pathway.tree.probability is not None:
        found = f"Everyone enters the top of `{name}`, so it takes no `probability`."
        raise InputError(found, "Fork by `branches` first.", pathway.tree.probability.place)
    ill = names.scope.evaluate(pathway.with_disease or "1")
    _require_probability(names, ill, "`with_disease`", pathway.with_disease)
    totals: Amounts = {}
    for has_disease, share in ((1, ill), (0, algebra.sub(algebra.constant(1), ill))):
        if any(node != names.graph.zero for node in share.flat()):
            scope = names.scope.plus({"has_disease": algebra.constant(has_disease)})
            _walk(scope, name, pathway.tree, share, {}, totals)
    for key in pathway.amounts:
        if key not in totals:
            raise InputError(f"The pathway `{name}` gives no '{key}'.", suggest(key, totals), key.place)
    return totals


def _require_probability(names: Names, array: Array, what: str, text: str | None) -> None:
    names.checks.require_each(array, what, "It must lie between 0 and 1.", place_of(text), 0, 1)


def _walk(scope: Scope, name: str, branch: Branch, chance: Array, above: Amounts, totals: Amounts) -> None:
    algebra, zero = scope.algebra, scope.algebra.constant(0)
    known = dict.fromkeys(("cost", "delay", *totals), zero) | above
    here = scope.plus({f"so_far.{key}": value for key, value in known.items()})
    above = dict(above)
    with located(branch.place):
        for key, amount in _amounts(here, branch):
            above[key] = algebra.add(above.get(key, zero), amount)
            totals[key] = algebra.add(totals.get(key, zero), algebra.mul(chance, amount))
        forks = _by_test(here, branch) if branch.test else _by_chance(here, name, branch)
    for label, child, share in forks:
        if child is not None:
            _walk(scope, label, child, algebra.mul(chance, share), above, totals)


def _amounts(scope: Scope, branch: Branch) -> Iterator[tuple[str, Array]]:
    names = scope.names
    for owner, records in ((branch.test, names.file.tests), (branch.regimen, names.file.regimens)):
        if owner is None:
            continue
        meant: Any = stands_for(names, owner)
        if meant not in records:
            kind = "test" if owner is branch.test else "regimen"
            raise InputError(f"'{owner}' does not name a {kind}.", suggest(owner, records), owner.place)
        record = records[meant]
        keys = ["delay"] if isinstance(record, Test) else record.given("success", "duration")
        yield from ((key, field(names, owner, key)) for key in ("cost", *keys))
    yield from ((key, scope.evaluate(text)) for key, text in branch.gives.items())


def _by_test(scope: Scope, branch: Branch) -> list[tuple[str, Branch | None, Array]]:
    algebra, names, one = scope.algebra, scope.names, scope.algebra.constant(1)
    condition = scope.evaluate(branch.condition or "has_disease")
    if not set(condition.flat()) <= {names.graph.zero, names.graph.one}:
        mend = "Use `within[...]` or `has_disease`, or fork by `branches` first."
        raise InputError("A test's `condition` must be 0 or 1.", mend, place_of(branch.condition))
    for child in (branch.positive, branch.negative):
        if child is not None and child.probability is not None:
            raise InputError("A test's result takes no `probability`.", "Remove it.", child.probability.place)
    false_alarm = algebra.sub(one, field(names, branch.test, "specificity"))
    positive = algebra.select(condition, field(names, branch.test, "sensitivity"), false_alarm)
    if names.graph.one not in condition.flat():
        positive = false_alarm  # people without the condition do not take on the strata of the sensitivity
    return [
        ("positive", branch.positive, positive),
        ("negative", branch.negative, algebra.sub(one, positive)),
    ]


def _by_chance(scope: Scope, name: str, branch: Branch) -> list[tuple[str, Branch | None, Array]]:
    if not branch.branches:
        return []
    algebra, names = scope.algebra, scope.names
    shares, total, rest = {}, algebra.constant(0), []
    for label, child in branch.branches.items():
        if child.probability is None:
            raise InputError(
                f"The branch `{label}` has no `probability`.", "Give one, or `rest`.", label.place
            )
        if child.probability == "rest":
            rest.append(label)
            continue
        shares[label] = scope.evaluate(child.probability)
        _require_probability(names, shares[label], f"The probability of `{label}`", child.probability)
        total = algebra.add(total, shares[label])
    if len(rest) > 1:
        raise InputError(
            f"Two branches of `{name}` take the `rest`.", "Give one a probability.", rest[1].place
        )
    what, mend = f"The sum of the branches of `{name}`", "They must sum to 1; one may be `probability: rest`."
    names.checks.require_each(
        total, what, mend, next(iter(branch.branches)).place, None if rest else 1, 1, slack=1e-6
    )
    left = algebra.sub(algebra.constant(1), total)
    return [(label, child, shares.get(label, left)) for label, child in branch.branches.items()]
