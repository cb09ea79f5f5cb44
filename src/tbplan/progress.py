"""How long work tells its caller where it is."""

from collections.abc import Callable

# Called with what is being done and the share of it that is done, from 0 to 1.
Progress = Callable[[str, float], None]


def silent(task: str, done: float) -> None:
    """Report nothing."""
