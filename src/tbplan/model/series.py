"""A series of results, as arithmetic on values that the engine reads at instants or adds up over periods."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from tbplan.engine.graph import Graph, Node


class Accrual(NamedTuple):
    """Something that adds up: `amount` per year (per cycle in a Markov model), and lump sums at instants."""

    amount: Node
    lumps: tuple[tuple[float, Node], ...] = ()


class Period(NamedTuple):
    """For each reported time: when a leaf begins and ends. Where `closed`, jumps at the end count."""

    begin: np.ndarray
    end: np.ndarray
    closed: np.ndarray | bool


class Leaf(NamedTuple):
    of: Node | Accrual  # a node is read at its period's end
    period: Callable[[np.ndarray], Period]


@dataclass(frozen=True)
class Series:
    """`root` is a node of a small graph of its own, whose inputs are the leaves."""

    graph: Graph
    root: Node
    leaves: dict[Node, Leaf]
    times: np.ndarray

    @classmethod
    def of(cls, leaf: Leaf, times: np.ndarray) -> Series:
        graph = Graph()
        return cls(graph, graph.input(0), {graph.input(0): leaf}, times)

    def at(self, times: np.ndarray) -> Series:
        return replace(self, times=np.asarray(times, float))

    def periods(self) -> list[Period]:
        return [leaf.period(self.times) for leaf in self.leaves.values()]

    @property
    def earliest(self) -> np.ndarray:
        return np.min([period.begin for period in self.periods()] or [self.times], axis=0)

    @property
    def latest(self) -> np.ndarray:
        return np.max([period.end for period in self.periods()] or [self.times], axis=0)
