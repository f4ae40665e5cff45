"""Soft counterparts: unbalanced Sinkhorn scaling, rewarding like diets and like predators.

A plan that must fill both webs' weights sends algae to crabs wherever one web resolves more algae than the
other, and a vertex reports near-ties as certain. So here the weights give, and the plan stays soft.
docs/method.md has the formulas. Such a plan breaks no ties, so this is plain NumPy and compiles nothing.
"""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from ...core.arrays import Floats, ratio
from ...core.classes import Classes
from ...core.mismatch import USELESS, mismatch, quality
from ...core.problem import Stack
from ...core.solved import Solved
from ...core.traits import StackTraits
from ...errors import option

TEMPERATURES = np.geomspace(0.15, 0.06, 6)
SCALINGS = 4
FIRMNESS = 0.5
"""ρ: how firmly the plan keeps to the weights."""
BOTH_EMPTY = 0.5
"""How alike two empty diets are, or two empty sets of predators."""
TRACE = 0.05
"""An entry is dropped if it is below this part of the largest in its row, and of that in its column."""

_TINY = 1e-100  # keeps the scaling of a species with no possible counterpart finite
_PAD = 4  # webs are padded to a multiple of this many classes, so that those of like size share their arrays
_ELSEWHERE = "Leave it out, or use " + option("solver", "frank-wolfe", reads='solver="frank-wolfe"') + "."


@StackTraits(leaves_weights=True, refuses=dict.fromkeys(("alpha", "epsilon", "link_reward"), _ELSEWHERE))
def soft(stack: Stack) -> Solved:
    """Graded counterparts of like role, trophic level, diet and predators, however each web was resolved."""
    count, b = len(stack.webs), stack.b
    mismatches = mismatch(stack.cost, np.concatenate([a.levels for a in stack.webs])[:, None], b.levels)
    np.minimum(mismatches, USELESS, out=mismatches)
    if stack.barred is not None:
        mismatches[stack.barred] = USELESS
    plans, objective, dropped = np.zeros(mismatches.shape), np.zeros(count), np.zeros(count)
    rows = [slice(*stack.bounds[at : at + 2]) for at in range(count)]
    by_size = defaultdict(list)
    for at, a in enumerate(stack.webs):
        if stack.symmetric[at] and mismatches[rows[at]].diagonal().max() < 1e-6:
            np.fill_diagonal(plans[rows[at]], a.weights)  # each species of a copy is its own counterpart
        else:
            by_size[-(-len(a) // _PAD) * _PAD].append(at)
    for size, group in by_size.items():
        padded = _padded([mismatches[rows[at]] for at in group], (size, len(b)), USELESS)
        found = _anneal([stack.webs[at] for at in group], b, padded)
        for place, at in enumerate(group):
            if stack.symmetric[at]:
                square = found[place, : len(b)]
                square[:] = (square + square.T) / 2
        dropped[group] = _drop_traces(found)
        objective[group] = np.einsum("kij,kij->k", found, padded)
        for plan, at in zip(found, group, strict=True):
            plans[rows[at]] = plan[: stack.counts[at]]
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


def _anneal(webs: Sequence[Classes], b: Classes, mismatches: Floats) -> Floats:
    """The plans, pairs × classes of a × classes of b. Vectors over a are columns, and those over b rows."""
    size = mismatches.shape[1]
    mu, nu = _padded([a.weights for a in webs], (size,))[..., None], b.weights[None, None]
    links = _padded([a.links for a in webs], (size, size))
    sets = [(links.mT, b.links), (links, b.links.T)]  # diets, and predators
    allowed, fixed = quality(mismatches), -mismatches
    for of_a, of_b in sets:
        fixed += BOTH_EMPTY * ~of_a.any(axis=2, keepdims=True) * ~of_b.any(axis=0)
    plan, columns = mu * nu, nu
    for temperature in TEMPERATURES:
        r, c = plan.sum(axis=2, keepdims=True), plan.sum(axis=1, keepdims=True)
        gain = fixed.copy()
        for of_a, of_b in sets:
            shared = of_a @ plan @ of_b
            shared *= ratio(1.0, np.sqrt(of_a @ r))
            shared *= ratio(1.0, np.sqrt(c @ of_b))
            gain += shared
        gain /= temperature
        plan = np.exp(gain, out=gain)
        plan *= allowed
        power = -FIRMNESS / (FIRMNESS + temperature)
        for _ in range(SCALINGS):
            rows = mu * (plan @ columns.mT + _TINY) ** power
            columns = nu * (rows.mT @ plan + _TINY) ** power
        plan *= rows
        plan *= columns
        plan *= ratio(1.0, plan.sum(axis=(1, 2), keepdims=True))
    return plan


def _drop_traces(plans: Floats) -> Floats:
    """Clear the traces, and scale each plan to add up to 1 again. Returns the mass that each lost."""
    least = np.minimum(plans.max(axis=2, keepdims=True), plans.max(axis=1, keepdims=True))
    before = plans.sum(axis=(1, 2))
    plans *= plans >= TRACE * least
    after = plans.sum(axis=(1, 2))
    plans *= ratio(1.0, after)[:, None, None]
    return before - after
