"""Align two webs."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

import igraph
import pandas as pd

from ..aligning.foreign import convert
from ..aligning.method import Choice, Method
from ..aligning.prepare import prepare
from ..aligning.solve import class_costs, solve_pair
from ..core.arrays import one_thread
from ..core.web import Web
from ..errors import warn
from .alignment import Alignment


def align(
    graph: igraph.Graph,
    other: igraph.Graph,
    *,
    alpha: float = 0.5,
    epsilon: float | None = None,
    link_reward: float = 0.0,
    profile: Choice | pd.DataFrame | Sequence[Any] | Mapping[str, Any] = "motifs",
    cost: Choice = "pearson",
    weights: Choice | pd.Series | Sequence[Any] | Mapping[str, Any] = "uniform",
    solver: Choice = "frank-wolfe",
    profile_options: Mapping[str, Any] | None = None,
    weight_options: Mapping[str, Any] | None = None,
    solver_options: Mapping[str, Any] | None = None,
) -> Alignment:
    """Say which species play the same role in two food webs, whose links run resource → consumer.

    With role costs C, weights μ and ν, and adjacencies A (undirected) and D (directed), it minimises::

        α⟨T, A₁(C⊙T)A₂⟩ + (1−α)⟨C,T⟩ − ε⟨T, μνᵀ⟩ − β⟨T, D₁ T D₂ᵀ⟩    T ≥ 0, T1 ≤ μ, Tᵀ1 ≤ ν

    At β = 0 this is problem (2) of Xu, Taveras, Beaudrot and Uribe (2026).

    Args:
        alpha: α, from 0 to 1: how much the roles of neighbours count against a species' own.
        epsilon: ε: the reward for aligning mass. By default m × n / 2 for webs of m and n species.
        link_reward: β: the reward for links whose counterparts are linked too.
        profile: A name, a function, a pair of tables (species × features), or one table for both webs.
        cost: A name or a function.
        weights: A name, a function, a pair of vectors or Series, or one Series for both webs.
        solver: A name or a function. `available()` lists the names of all four kinds.
        profile_options, weight_options, solver_options: Options for the profile, weights and solver.
    """
    graph, other = convert(graph, "web"), convert(other, "web")
    webs = Web.from_graph(graph, unnamed="A"), Web.from_graph(other, unnamed="B")
    method = Method.from_options(
        alpha=alpha,
        epsilon=epsilon,
        link_reward=link_reward,
        profile=profile,
        cost=cost,
        weights=weights,
        solver=solver,
        profile_options=profile_options,
        weight_options=weight_options,
        solver_options=solver_options,
    )
    a, b = prepare(webs, method)
    with one_thread():
        result = solve_pair(a, b, class_costs(a, b, method.cost), method)
    alignment = Alignment(webs, (a, b), result, method)
    for note in alignment.warnings:
        warn(note)
    return alignment
