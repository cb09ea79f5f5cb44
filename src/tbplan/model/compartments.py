"""Number the cells of the compartments, which are the engine's states."""

from __future__ import annotations

from math import prod

import numpy as np

from tbplan.errors import InputError, suggest
from tbplan.model.arrays import CLOCK, Choice, Dims, Strata
from tbplan.model.scope import located
from tbplan.model.syntax import split_labels
from tbplan.study import limits
from tbplan.study.schema import StudyFile

EMPTY = -2  # a cell that can hold nobody


class Layout:
    def __init__(self, study: StudyFile, strata: Strata) -> None:
        self.strata = strata
        self.dims: dict[str, Dims] = {}
        for name, compartment in study.compartments.items():
            if compartment.time_in_state and not study.time.cycle:
                found = f"`{name}` has `time_in_state`, which needs cycles."
                raise InputError(
                    found, "Add `cycle` to `time`, or use stages as a stratum.", compartment.place
                )
            clock = [CLOCK] if compartment.time_in_state else []
            self.dims[name] = strata.ordered([*strata.named(compartment.by), *clock])
            if (
                sum(prod(len(strata.labels[d]) for d in dims) for dims in self.dims.values())
                > limits.COMPARTMENTS
            ):
                found = f"With their strata there are more than {limits.COMPARTMENTS:,} compartments."
                raise InputError(found, "Use fewer strata.", compartment.place)
        self.shared = tuple(dim for dim in strata.names if all(dim in dims for dims in self.dims.values()))
        self.index = {name: np.zeros(strata.shape(dims), int) for name, dims in self.dims.items()}
        for name, compartment in study.compartments.items():
            if compartment.time_in_state:
                self.index[name][..., compartment.time_in_state :] = EMPTY
        for text in study.empty:
            with located(text.place):
                for each, choice in self.find(text):
                    self.index[each][np.ix_(*self.positions(each, choice))] = EMPTY
        self.names: list[str] = []
        for each, index in self.index.items():
            for cell in np.ndindex(index.shape):
                if index[cell] != EMPTY:
                    index[cell] = len(self.names)
                    self.names.append(strata.cell_name(each, self.dims[each], cell))
        self.states = len(self.names)
        if not self.states:
            raise InputError(
                "Every compartment is `empty`.", "Remove some of that list.", study.empty[0].place
            )

    def find(self, text: str) -> list[tuple[str, Choice]]:
        """The compartments that `active[adult]` or `everyone` means, each with the labels chosen."""
        name, words = split_labels(text)
        if name == "everyone":
            choice = self.strata.choose(words)
            found = [(each, choice) for each, dims in self.dims.items() if set(choice) <= set(dims)]
            if not found:
                raise InputError(f"No compartment has the labels of '{text}'.", "Remove some.")
            return found
        self.require(name)
        return [(name, self.strata.choose(words, self.dims[name], name))]

    def require(self, name: str) -> None:
        if name not in self.dims:
            raise InputError(f"There is no compartment called '{name}'.", suggest(name, self.dims))

    def positions(self, name: str, choice: Choice) -> list[list[int]]:
        return [choice.get(dim) or list(range(len(self.strata.labels[dim]))) for dim in self.dims[name]]
