"""What a solver of stacks returns."""

from __future__ import annotations

from typing import NamedTuple

from .arrays import Floats


class Solved(NamedTuple):
    """The plans of a stack, one under another, and each one's numbers."""

    plans: Floats
    objective: list[float]
    converged: list[bool]
    iterations: list[int]
    gap: list[float]
    details: list[dict[str, float]] | None = None
