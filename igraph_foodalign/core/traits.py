"""What a solver declares about itself. The rest of the package asks this, and never which solver it has."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, fields
from typing import Any, ClassVar, TypeVar

from ..errors import FoodAlignError, listing

_Solver = TypeVar("_Solver", bound=Callable[..., Any])
_OPTIONS = ("alpha", "epsilon", "link_reward", "weights")


@dataclass(frozen=True, kw_only=True)
class SolverTraits:
    """A decorator by which a solver says what it is. A solver without it has the defaults.

    >>> @fa.SolverTraits(dense=True, refuses={"epsilon": "It aligns all the mass."})
    ... def independent(problem):
    ...     return problem.weights_a[:, None] * problem.weights_b
    >>> g, h = fa.synthetic_webs(2, species=10).values()
    >>> len(g.align(h, solver=independent).pairs())
    100
    """

    whole_species: bool = False
    """It matches whole species: each is a class of its own, with a weight of 1."""
    leaves_weights: bool = False
    """Its plan need not keep to the weights. Each row is read as proportions, and poor matches as unaligned."""
    dense: bool = False
    """Its plans fill most entries, so a study needs more memory."""
    refuses: Mapping[str, str] = field(default_factory=dict)
    """Those of alpha, epsilon, link_reward and weights that mean nothing to it, each with advice."""
    stacks: ClassVar[bool] = False

    def __post_init__(self) -> None:
        if not isinstance(self.refuses, Mapping) or not set(self.refuses) <= set(_OPTIONS):
            raise FoodAlignError(
                f"refuses must be a dict from some of {listing(_OPTIONS)} to advice, not {self.refuses!r:.80}."
            )
        if self.whole_species and self.leaves_weights:
            raise FoodAlignError("A solver that matches whole species cannot leave the weights. Declare one.")
        if self.whole_species:
            object.__setattr__(self, "refuses", {"weights": "It matches whole species.", **self.refuses})

    def __call__(self, solver: _Solver) -> _Solver:
        solver.solver_traits = self  # type: ignore[attr-defined]
        return solver

    def declared(self) -> dict[str, Any]:
        """The traits that say how to read a plan, for a file to keep."""
        kept: dict[str, Any] = {each.name: True for each in fields(self) if getattr(self, each.name) is True}
        return kept | {"refuses": dict.fromkeys(sorted(self.refuses), "")} if self.refuses else kept


class StackTraits(SolverTraits):
    """Those of a built-in solver that takes a `Stack` of problems in one call, and returns them `Solved`."""

    stacks = True


_USUAL = SolverTraits()


def traits_of(solver: Callable[..., Any]) -> SolverTraits:
    inner = getattr(solver, "func", solver)  # look through functools.partial
    return getattr(solver, "solver_traits", None) or getattr(inner, "solver_traits", _USUAL)
