"""Apply a scenario's settings and its interventions' changes to a parameter, a formula or a flow's size."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from tbplan.engine.graph import Node
from tbplan.errors import InputError, Place
from tbplan.model import quantities
from tbplan.model.arrays import PLAIN, Array
from tbplan.model.interventions import Programme
from tbplan.model.pathways import stands_for
from tbplan.model.scope import located
from tbplan.model.syntax import split_labels
from tbplan.study import library
from tbplan.study.located import Text, place_of
from tbplan.study.schema import Change

if TYPE_CHECKING:
    from tbplan.model.names import Names


class Changes:
    def __init__(self, names: Names) -> None:
        self.names = names
        self.settings: dict[str, list[tuple[list[str], Any]]] = defaultdict(list)
        self._changes: dict[str, list[tuple[Programme, Text, Change]]] = defaultdict(list)
        self.divided: dict[Node, str] = {}  # what differs by a stratum only because of an intervention
        for key, value in names.scenario.settings:
            with located(key.place):
                name, labels = split_labels(key)
            names.require_quantity(name, key.place)
            self.settings[name].append((labels, value))
        for programme in names.programmes:
            for key, change in programme.type.changes.items():
                target = programme.named(key)
                with programme.blame():
                    names.require_quantity(target, target.place, list(names.flows.entries))
                    if stands_for(names, target):
                        found = f"`{target}` names a test or regimen, which an intervention cannot change."
                        raise InputError(found, "Swap it with a scenario's `set`, or change its parameters.")
                    self._check_rate(programme, target, change)
                self._changes[target].append((programme, key, change))
        # Moves towards a value come first, in the order listed; then factors; then additions.
        for changes in self._changes.values():
            changes.sort(key=lambda item: (item[2].towards is None, item[2].add is not None))

    def _check_rate(self, programme: Programme, target: str, change: Change) -> None:
        """What the bundled types add to a flow is a rate per year."""
        entry = self.names.flows.entries.get(target)
        adds_rate = change.add is not None and programme.use.type in library.bundled("interventions")
        if adds_rate and entry and entry.flow.kind != "rate":
            found = f"`{target}` has a `{entry.flow.kind}`, to which a rate cannot be added."
            raise InputError(found, "Let it act on a flow with a `rate`, which may be 0.")

    def apply(
        self, name: str, array: Array, place: Place | None, at: Array | None = None
    ) -> tuple[Array, Place | None]:
        """The changed value, and the place that had the last word on it. A table was read `at` something."""
        for labels, value in self.settings.get(name, ()):
            place = place_of(value)
            with located(place):
                array = self.names.from_branch(self._set(name, labels, value, array, at), array)
        unchanged = array
        for programme, key, change in self._changes.get(name, ()):
            array, place = programme.change(key, change, unchanged, array), programme.use.place
        # A rate that follows a flow is still a rate: outputs must measure it alike in every scenario.
        if unchanged.unit != PLAIN or array.unit.people < 1:
            array = replace(array, unit=unchanged.unit)
        return self.compared(array, unchanged), place

    def compared(self, changed: Array, unchanged: Array) -> Array:
        """Note the strata that a change adds. One that comes to nothing adds none."""
        if added := [dim for dim in changed.dims if dim not in unchanged.dims]:
            if (self.names.algebra.spread(unchanged, changed.dims) == changed.nodes).all():
                return unchanged
            new = set(changed.flat()) - {*unchanged.flat(), self.names.graph.zero}
            self.divided |= dict.fromkeys(new, added[0])
        return changed

    def _set(self, name: str, labels: list[str], value: Any, old: Array, at: Array | None) -> Array:
        algebra, quantity = self.names.algebra, self.names.quantities[name]
        scope, axis = self.names.scope.plus({name: old}), at or algebra.scalar(algebra.graph.time)
        if at and isinstance(value, str) and value != name and self.names.is_table(value):
            scope = scope.plus({value: self.names.look_up(value, at)})
        choice = algebra.strata.choose(labels, old.dims, name)
        dims = tuple(dim for dim in algebra.strata.named(quantity.by, matrix=True) if dim not in choice)
        steps = quantity.interpolation == "step"
        new = quantities.nested(
            scope, name, value, dims, lambda points: quantities.curve(scope, points, axis, steps)
        )
        return algebra.select(algebra.within(choice), new, old)
