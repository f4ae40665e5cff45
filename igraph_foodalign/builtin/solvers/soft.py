"""Soft counterparts: unbalanced Sinkhorn scaling, rewarding like diets and like predators.

A plan that must fill both webs' weights sends algae to crabs wherever one web resolves more algae than the
other, and a vertex reports near-ties as certain. So here the weights give, and the plan stays soft.
docs/method.md has the formulas. Such a plan breaks no ties, so this is plain NumPy and compiles nothing.
"""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Sequence
from typing import Any

import numpy as np

from ...core.arrays import Floats, ratio
from ...core.classes import Classes
from ...core.mismatch import USELESS, mismatch, quality
from ...core.problem import Stack
from ...core.solved import Solved
from ...core.traits import StackTraits
from ...errors import option
from .increments import LARGE, for_products

TEMPERATURES = np.geomspace(0.15, 0.06, 6)
SCALINGS = 4
FIRMNESS = 0.5
"""ρ: how firmly the plan keeps to the weights."""
BOTH_EMPTY = 0.5
"""How alike two empty diets are, or two empty sets of predators."""
TRACE = 0.05
"""An entry is dropped if it is below this part of the largest in its row, and of that in its column."""

_TINY = 1e-100  # keeps the scaling of a species with no possible counterpart finite
_PAD = 8  # webs are padded to a multiple of this many classes, so that those of like size share their arrays
_ELSEWHERE = "Leave it out, or use " + option("solver", "frank-wolfe", reads='solver="frank-wolfe"') + "."


@StackTraits(leaves_weights=True, refuses=dict.fromkeys(("alpha", "epsilon", "link_reward"), _ELSEWHERE))
def soft(stack: Stack) -> Solved:
    """Graded counterparts of like role, trophic level, diet and predators, however each web was resolved."""
    count, b = len(stack.webs), stack.b
    levels = np.concatenate([a.levels for a in stack.webs])[:, None]
    mismatches = mismatch(stack.cost, levels, b.levels)
    np.minimum(mismatches, USELESS, out=mismatches)
    if stack.barred is not None:
        mismatches[stack.barred] = USELESS
    plans, dropped = np.zeros(mismatches.shape), np.zeros(count)
    rows = [slice(*stack.bounds[at : at + 2]) for at in range(count)]
    by_size = defaultdict(list)
    for at, a in enumerate(stack.webs):
        if stack.symmetric[at] and mismatches[rows[at]].diagonal().max() < 1e-6:
            np.fill_diagonal(plans[rows[at]], a.weights)  # each species of a copy is its own counterpart
        else:
            by_size[(len(a), at) if len(a) >= LARGE - _PAD else (-(-len(a) // _PAD) * _PAD, 0)].append(at)
    for (size, _), group in by_size.items():
        padded = _padded([mismatches[rows[at]] for at in group], (size, len(b)), USELESS)
        found = _anneal([stack.webs[at] for at in group], b, padded)
        for place, at in enumerate(group):
            if stack.symmetric[at]:
                square = found[place, : len(b)]
                square[:] = (square + square.T) / 2
        dropped[group] = _drop_traces(found)
        for plan, at in zip(found, group, strict=True):
            plans[rows[at]] = plan[: stack.counts[at]]
    paid = np.einsum("ij,ij->i", plans, mismatch(stack.cost, levels, b.levels))
    objective = np.add.reduceat(paid, stack.bounds[:-1])
    details = [{"dropped": round(share, 6)} for share in dropped.tolist()]
    steps = [len(TEMPERATURES)] * count
    return Solved(plans, objective.tolist(), [True] * count, steps, [math.nan] * count, details)


def _padded(arrays: Sequence[Floats], shape: tuple[int, ...], fill: float = 0.0) -> Floats:
    if len(arrays) == 1 and arrays[0].shape == shape:
        return arrays[0][None]
    out = np.full((len(arrays), *shape), fill)
    for layer, array in zip(out, arrays, strict=True):
        layer[tuple(map(slice, array.shape))] = array
    return out


class _Likeness:
    """How alike the diets of two classes are under a plan, plus how alike their predators are. Empty sets give 0.

    Only the consumers of b have diets or are predators, so each product leaves its other classes out.
    """

    def __init__(self, links_a: Floats, links_b: Floats) -> None:
        eats = links_b.any(axis=0)
        self.consumers: Any = np.flatnonzero(eats) if eats.mean() < 0.9 else slice(None)
        self.a, self.b = links_a, links_b[:, self.consumers]
        alone = len(links_a) == 1
        self.diets = for_products(links_a[0].T) if alone else links_a.mT, for_products(self.b.T).T
        self.predators = for_products(links_a[0]) if alone else links_a, for_products(self.b).T

    def under(self, plan: Floats) -> Floats:
        r, c = plan.sum(axis=2, keepdims=True), plan.sum(axis=1, keepdims=True)
        shared = self.predators[0] @ plan[..., self.consumers] @ self.predators[1]
        likeness = _cosines(np.ascontiguousarray(shared), self.a @ r, c[..., self.consumers] @ self.b.T)
        del shared
        shared = self.diets[0] @ (plan @ self.diets[1])
        likeness[..., self.consumers] += _cosines(shared, self.a.mT @ r, c @ self.b)
        return likeness


def _cosines(shared: Floats, of_rows: Floats, of_columns: Floats) -> Floats:
    """The mass that two sets share, over the geometric mean of their own. `shared` is written over."""
    shared *= (of_rows > 0) / np.sqrt(of_rows + _TINY)
    shared *= (of_columns > 0) / np.sqrt(of_columns + _TINY)
    return np.minimum(shared, 1.0, out=shared)


def _anneal(webs: Sequence[Classes], b: Classes, mismatches: Floats) -> Floats:
    """The plans, pairs × classes of a × classes of b. Vectors over a are columns, and those over b rows.

    `mismatches` is written over, which spares large webs a matrix.
    """
    size = mismatches.shape[1]
    mu, nu = _padded([a.weights for a in webs], (size,))[..., None], b.weights[None, None]
    links = _padded([a.links for a in webs], (size, size))
    likeness, counted = _Likeness(links, b.links), quality(mismatches)
    fixed = np.negative(mismatches, out=mismatches)
    for axis in (-2, -1):  # both are basal, or both are top predators
        fixed[~np.expand_dims(links.any(axis=axis), -1) & ~b.links.any(axis=axis)] += BOTH_EMPTY
    plan, columns = mu * nu, nu
    for temperature in TEMPERATURES:
        plan = likeness.under(plan)
        plan += fixed
        plan *= 1 / temperature
        np.exp(plan, out=plan)
        plan *= counted
        power = -FIRMNESS / (FIRMNESS + temperature)
        for _ in range(SCALINGS):
            rows = mu * (plan @ columns.mT + _TINY) ** power
            arriving = rows.mT @ plan
            columns = nu * (arriving + _TINY) ** power
        plan *= rows
        plan *= ratio(columns, arriving @ columns.mT)
    return plan


def _drop_traces(plans: Floats) -> Floats:
    """Clear the traces, and scale each plan to add up to 1 again. Returns the mass that each lost."""
    least = np.minimum(plans.max(axis=2, keepdims=True), plans.max(axis=1, keepdims=True))
    before = plans.sum(axis=(1, 2))
    plans *= plans >= TRACE * least
    after = plans.sum(axis=(1, 2))
    plans *= ratio(1.0, after)[:, None, None]
    return before - after
