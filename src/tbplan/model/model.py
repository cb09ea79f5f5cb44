"""A study's equations for one scenario, ready to be asked for results."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from tbplan.engine.graph import Node
from tbplan.model.names import Names
from tbplan.model.query import Query
from tbplan.model.series import Leaf, Period, Series
from tbplan.study.load import Study


class Model(Names):
    """`scenario` None is the history that scenarios share. `inputs` vary by draw; all else is constant."""

    def __init__(
        self, study: Study, scenario: str | None, inputs: Sequence[str] = (), settling: bool = False
    ) -> None:
        super().__init__(study, scenario, inputs, settling)
        self.states = self.layout.states

    def query(self, series: Sequence[Series], start: float | None = None) -> Query:
        return Query(self, series, start)

    def state_at(self, time: float) -> list[Series]:
        """Each state just before any jumps at this time, from which a scenario can go on."""

        def reading(node: Node) -> Series:
            return Series.of(Leaf(node, lambda times: Period(times, times, False)), np.array([time], float))

        return [reading(self.graph.state(state)) for state in range(self.states)]

    def settled(self, name: str) -> float | None:
        """A parameter's value once scenarios have begun, if that is one fixed number."""
        array = self.value(name) if name in self else None
        if array is None or array.dims:
            return None
        later = {self.graph.phase: self.graph.constant(self.file.time.end)}
        if self.file.time.cycle:
            later[self.graph.time] = later[self.graph.phase]
        return self.graph.value(self.algebra.substitute(array, later).node)

    def equilibrium(self) -> Query:
        model = Model(self.study, None, list(self.inputs), settling=True)
        return model.query(model.state_at(self.file.time.start))
