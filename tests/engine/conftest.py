import numpy as np
import pytest

from tbplan.engine.graph import Graph
from tbplan.engine.program import lower
from tbplan.engine.workers import Workers


@pytest.fixture
def g():
    return Graph()


@pytest.fixture(scope="session")
def solve():
    """Solve a system for rows of inputs, or once if it has none."""
    with Workers(1) as workers:
        yield lambda system, inputs=((),), state=None: workers.solve(lower(system), np.array(inputs), state)
