"""The deterministic alignment of Bramon Mora et al. (2018): each species has at most one partner.

With u the cost of an unaligned species, d the undirected degrees and T a 0/1 matching, it minimises
(1−α)E₀ + αE₁, where

    E₀ = ⟨C,T⟩ + u·(number of unaligned species in both webs)
    E₁ = ⟨T, A₁((C−u)⊙T)A₂⟩ − u·Σᵢⱼ Tᵢⱼ·min(dᵢ,dⱼ) + u·(Σd₁ + Σd₂)
"""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Mapping
from typing import Any, TypeAlias

import numpy as np
import pandas as pd

from ...core import checks
from ...core.problem import FullSolution, PairProblem
from ...core.traits import SolverTraits
from ...errors import FoodAlignError, option
from .matching import Energy, exhaust, search

Pairs: TypeAlias = Iterable[tuple[Hashable, Hashable]] | Mapping[Hashable, Hashable] | pd.DataFrame


@SolverTraits(
    whole_species=True,
    refuses={
        "epsilon": "Use the solver option unaligned_cost.",
        "link_reward": "Raise " + option("alpha") + ", which rewards conserved neighbours here.",
        "weights": "It matches whole species; leave " + option("weights") + " out.",
    },
)
def one_to_one(
    problem: PairProblem,
    *,
    unaligned_cost: float = 1.0,
    fixed: Pairs | None = None,
    starts: int | None = None,
    seed: int = 0,
) -> FullSolution:
    """Each species gets at most one partner, by muritz's energy, from seeded starts and a swap search.

    `fixed` holds pairs (species of the first web, species of the second) that must match. Beyond six
    species a web the search is not exhaustive, and more `starts` (50 to 100, by size) can lower the energy.
    """
    u = checks.number("unaligned_cost", unaligned_cost, 0, 1e12)
    if starts is None:
        starts = min(max(problem.cost.size // 15, 50), 100)
    starts, seed = checks.whole_number("starts", starts, 1), checks.whole_number("seed", seed)
    alpha, cost = problem.alpha, problem.cost
    degree_a, degree_b = problem.neighbours_a.sum(axis=1), problem.neighbours_b.sum(axis=1)
    linear = (1 - alpha) * (cost - 2 * u) - alpha * u * np.minimum.outer(degree_a, degree_b)
    held = _positions(problem, fixed)
    if (barred := problem.stack.barred) is not None:
        if barred[held].any():
            raise FoodAlignError(
                "fixed pairs two species that may not align: the cost forbids it, or one is a row and the "
                "other a column of a two-sided web. Leave that pair out."
            )
        linear[barred] = 1 + 4 * (u + cost.max()) * (1 + degree_a.max() + degree_b.max())
    energy = Energy(linear, alpha * (cost - u), problem.neighbours_a, problem.neighbours_b, held)
    if cost.size <= 36:  # at most 13,327 matchings
        plan, steps = exhaust(energy)
    else:
        plan, steps = search(energy, starts, seed, try_identity=problem.symmetric)
    all_unaligned = u * ((1 - alpha) * sum(cost.shape) + alpha * (degree_a.sum() + degree_b.sum()))
    objective = energy.of(plan) + float(all_unaligned)
    return FullSolution(plan[:-1, :-1].copy(), iterations=steps, objective=objective, gap=energy.gap(plan))


def fixed_pairs(fixed: Any) -> list[tuple[Hashable, Hashable]]:
    """The option `fixed` as a list of pairs, however it was given."""
    if isinstance(fixed, pd.DataFrame):
        fixed = fixed.itertuples(index=False)
    elif isinstance(fixed, Mapping | pd.Series):
        fixed = fixed.items()
    pairs = list(fixed) if isinstance(fixed, Iterable) else [fixed]
    for pair in pairs:
        if not isinstance(pair, tuple | list | np.ndarray) or len(pair) != 2:
            raise FoodAlignError(
                f"fixed must hold pairs of species names, such as [('cod', 'hake')], not {pair!r}."
            )
    return [(first, second) for first, second in pairs]


def _positions(problem: PairProblem, fixed: Pairs | None) -> tuple[np.ndarray, np.ndarray]:
    """The rows and columns of the fixed pairs."""
    pairs = sorted(
        {(str(first), str(second)) for first, second in fixed_pairs(() if fixed is None else fixed)}
    )
    found = []
    for side, web in enumerate((problem.b, problem.a) if problem.swapped else (problem.a, problem.b)):
        places = {str(name): at for at, name in enumerate(web.names or ())}
        names, which = [pair[side] for pair in pairs], ("first", "second")[side]
        for name in names:
            if name not in places:
                raise FoodAlignError(
                    f"fixed names {name!r}, which is not in the {which} web. "
                    "Each pair is (species of the first web, species of the second)."
                )
            if names.count(name) > 1:
                raise FoodAlignError(f"fixed gives {name!r} of the {which} web two partners. Keep one.")
        found.append(np.array([places[name] for name in names], dtype=np.int64))
    return (found[1], found[0]) if problem.swapped else (found[0], found[1])
