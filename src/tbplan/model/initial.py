"""The people in each compartment at the start."""

from __future__ import annotations

from math import prod
from typing import TYPE_CHECKING, Any

import numpy as np

from tbplan.engine.graph import STATE, Node
from tbplan.errors import InputError
from tbplan.model import quantities
from tbplan.model.arrays import CLOCK, Array
from tbplan.model.compartments import EMPTY
from tbplan.model.scope import located
from tbplan.study.located import place_of

if TYPE_CHECKING:
    from tbplan.model.names import Names


def initial_people(names: Names, name: Any) -> list[Node]:
    algebra, compartment = names.algebra, names.file.compartments[name]
    dims, held = names.layout.dims[name], names.layout.index[name] != EMPTY
    if compartment.initial is None:
        return [names.graph.zero] * int(held.sum())
    place = place_of(compartment.initial)
    with located(place):
        given = _people(names, name, compartment.initial, algebra.strata.named(compartment.by))
    if extra := [dim for dim in given.dims if dim not in dims]:
        found = f"The initial number is by {extra[0]}, and `{name}` is not."
        raise InputError(found, f"Add it up with sum(...), or add {extra[0]} to `by`.", place)
    if any(names.graph.needs[node] & STATE for node in given.flat()):
        raise InputError("An initial number depends on compartments.", "Use parameters only.", place)
    room = held.copy()
    if CLOCK in dims and CLOCK not in given.dims:
        room[..., 1:] = False
    cells = Array(dims, np.where(room, names.graph.one, names.graph.zero))
    given, count = algebra.substitute(given, names.start_times), algebra.total(cells, given.dims)
    for node, number in zip(given.flat(), count.flat(), strict=True):
        mend = "Give a number of people that is not negative, and none for `empty` cells."
        high = 0 if number == names.graph.zero else None
        names.checks.require(node, f"The initial number in `{name}`", mend, place, 0, high, fatal=False)
    shares = algebra.each(names.scope.functions["ratio"][0], cells, count)
    return algebra.mul(given, shares).nodes[held].tolist()


def _people(names: Names, name: str, value: Any, dims: tuple[str, ...]) -> Array:
    """Like a parameter by strata, except that a number for several cells is shared among them."""
    if not isinstance(value, dict) or not dims:
        return quantities.nested(names.scope, name, value, dims)
    algebra, strata = names.algebra, names.algebra.strata
    quantities.by_label(strata, name, dims[0], value)
    parts = {word: _people(names, name, item, dims[1:]) for word, item in value.items()}
    inner = strata.ordered(dim for part in parts.values() for dim in part.dims if dim != dims[0])
    for word, part in parts.items():
        cells = prod(strata.shape(dim for dim in inner if dim not in part.dims))
        cells *= 1 if dims[0] in part.dims else len(strata.positions(dims[0], word))
        parts[word] = algebra.mul(part, algebra.constant(1 / cells))
    return algebra.stack(dims[0], quantities.by_label(strata, name, dims[0], parts))
