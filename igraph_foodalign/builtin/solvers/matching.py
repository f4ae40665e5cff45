"""Minimise a quadratic energy over partial matchings: relaxed descents from many starts, then swaps.

Plans have a last row and column that stand for no partner, where every term is 0. They weigh as much as the
other web, which makes the best matching for a gradient a transport step.
"""

from __future__ import annotations

import numpy as np

from ...core.arrays import Floats, Ints
from ...core.compiling import kernel, loop, part
from ...core.gradient import Stacked, Terms, first_gradient, gradient_at, terms_of
from ...core.simplex import STUCK, Tree, add_vertex, first_tree, optimise, transport
from ...errors import FoodAlignError

_GAIN = 1e-10  # a smaller one is rounding
_RELAXED_STEPS = 20


class Energy:
    """⟨linear, T⟩ + ⟨T, A₁(pairwise⊙T)A₂⟩ for a matching T that holds the fixed pairs."""

    def __init__(
        self, linear: Floats, pairwise: Floats, a: Floats, b: Floats, fixed: tuple[Ints, Ints]
    ) -> None:
        (m, n), self.fixed = linear.shape, fixed
        linear, pairwise, a, b = (np.pad(matrix, (0, 1)) for matrix in (linear, pairwise, a, b))
        weights = np.append(np.ones(m), n), np.append(np.ones(n), m)
        self.stack = Stacked(np.array([0, m + 1]), linear, pairwise, *weights, a.ravel(), b[None], 1.0, 0.0)
        self.held, self.free = np.zeros(linear.shape), np.pad(np.ones((m, n)), (0, 1))
        self.held[fixed], self.free[fixed[0]], self.free[:, fixed[1]] = 1.0, 0.0, 0.0

    def gradient(self, plan: Floats) -> Floats:
        first_gradient(self.stack, plan, False, out := np.empty(plan.shape))
        return out

    def of(self, plan: Floats) -> float:
        return float((plan * (self.stack.linear + self.gradient(plan))).sum()) / 2

    def assign(self, gradient: Floats) -> Floats:
        """The matching that minimises ⟨gradient, T⟩."""
        return transport(gradient * self.free, self.stack.weights_a, self.stack.weights_b) + self.held

    def gap(self, plan: Floats) -> float:
        """The duality gap of the relaxed problem."""
        gradient = self.gradient(plan)
        return max(float((gradient * (plan - self.assign(gradient))).sum()), 0.0)


def search(energy: Energy, starts: int, seed: int, *, try_identity: bool) -> tuple[Floats, int]:
    """Return the best matching found and the number of steps taken. More starts never give a worse one."""
    best = energy.assign(energy.stack.linear)
    if not energy.stack.cost.any():
        return best, 1  # a linear assignment, solved exactly
    if try_identity:
        best = energy.assign(-np.eye(len(best)))
    lowest, total = energy.of(best) if try_identity else np.inf, 0
    random = np.random.RandomState(seed % 2**32)  # unlike Generator's, its stream is fixed for good
    for start in range(starts):
        plan = _start(energy, start, best, random)
        if not (steps := _improve(energy.stack, energy.free, energy.held, plan)):
            raise FoodAlignError(STUCK)
        total += steps
        if (value := energy.of(plan)) < lowest - _GAIN:
            best, lowest = plan, value
    return best, total


def exhaust(energy: Energy) -> tuple[Floats, int]:
    """Try every matching, for tiny webs. Return the best and their number."""
    stack, (m, n) = energy.stack, np.subtract(energy.held.shape, 1)
    partners = np.zeros((1, 0), dtype=np.int64)  # a row a matching; -1 is no partner
    for row in range(m + 1):
        forced = energy.fixed[1][energy.fixed[0] == row] if row < m else [-1]
        partners = np.concatenate(
            [
                np.insert(partners[(partners != column).all(axis=1) | (column < 0)], row, column, axis=1)
                for column in (forced if len(forced) else range(-1, n))
            ]
        )
    plans = np.diag(np.append(np.ones(n), 0))[partners]
    neighbourly = stack.matrices_a.reshape(m + 1, -1) @ (stack.cost * plans) @ stack.matrices_b[0]
    energies = (plans * (stack.linear + neighbourly)).sum(axis=(1, 2))
    tied = np.flatnonzero(energies <= energies.min() + _GAIN)
    return plans[tied[np.trace(plans[tied], axis1=1, axis2=2).argmax()]], len(plans)  # twins: the identity


def _start(energy: Energy, number: int, best: Floats, random: np.random.RandomState) -> Floats:
    """The even plan first. Then, in turn: a fresh one, part of the best so far, and a noisy step from it."""
    m, n = len(best) - 1, best.shape[1] - 1
    even, noise = np.full(best.shape, 1 / max(m, n)), np.zeros(best.shape)

    def some_rows(share: float) -> np.ndarray:
        return np.append(random.random_sample(m) < share, False)[:, None]

    if number == 0:
        return even
    kept = best * some_rows(0.4) if number % 3 == 2 else 0.0
    noise[:m, :n] = random.random_sample((m, n))
    if number % 3 == 1:
        fresh = (energy.assign(-noise) + even) / 2
        return fresh if number % 2 else fresh * some_rows(0.6)
    return energy.assign(
        -noise - m * kept if number % 3 == 2 else energy.gradient(best) * (0.3 + 1.4 * noise)
    )


@kernel
def _improve(stack: Stacked, free: Floats, held: Floats, plan: Floats) -> int:
    """Turn a plan into a matching that no exchange improves. Returns the steps, or 0 if one was stuck."""
    terms = terms_of(stack, np.int64(0))
    steps = _descend(terms, free, held, plan)
    return steps + _swap(terms, held, plan) if steps else 0


@part
def _descend(terms: Terms, free: Floats, held: Floats, plan: Floats) -> int:
    """Frank-Wolfe with assignment steps. The plan becomes the last matching that it stepped towards."""
    gradient, there, vertex = np.zeros(plan.shape), np.zeros(plan.shape), np.zeros(plan.shape)
    gradient_at(terms, plan, np.bool_(False), gradient)
    tree = first_tree(gradient, terms.weights_a, terms.weights_b)
    for step in range(1, _RELAXED_STEPS + 1):
        if not _assign(terms, tree, gradient, free, held, there, vertex):
            return 0
        gap = _slope(gradient, vertex, plan)
        if (gap <= _GAIN and step > 1) or step == _RELAXED_STEPS:
            break
        gradient_at(terms, vertex, np.bool_(False), there)
        bend = gap - _slope(there, vertex, plan)
        length = gap / bend if bend > gap > 0 else 1.0
        _move(plan, vertex, length)
        _move(gradient, there, length)
    _move(plan, vertex, 1.0)
    return step


@loop
def _assign(
    terms: Terms, tree: Tree, gradient: Floats, free: Floats, held: Floats, gain: Floats, vertex: Floats
) -> bool:
    depth = 0.0
    for at in range(gain.size):
        gain.flat[at], vertex.flat[at] = gradient.flat[at] * free.flat[at], held.flat[at]
        depth = max(depth, -gain.flat[at])
    optimal = optimise(tree, gain, depth)
    add_vertex(tree, gain, terms.weights_a, terms.weights_b, vertex)
    return optimal


@loop
def _slope(gradient: Floats, start: Floats, end: Floats) -> float:
    total = 0.0
    for at in range(gradient.size):
        total += gradient.flat[at] * (end.flat[at] - start.flat[at])
    return total


@loop
def _move(point: Floats, towards: Floats, share: float) -> None:
    for at in range(point.size):
        point.flat[at] = (1 - share) * point.flat[at] + share * towards.flat[at]


@part
def _swap(terms: Terms, held: Floats, plan: Floats) -> int:
    """Exchange the partners of two species, the best exchange first, until none helps.

    Species sit in slots of (row, column). As the last of each means no partner, the same exchange also
    matches two unaligned species, or parts a pair.
    """
    gradient, slots, swaps = np.zeros(plan.shape), np.zeros((2, sum(plan.shape)), np.uint32), 0
    rows, columns, cost = slots[0], slots[1], terms.cost
    while True:
        gradient_at(terms, plan, np.bool_(False), gradient)
        lowest, first, second, depth = 0.0, 0, 0, 1.0
        for s in range(_fill_slots(plan, held, rows, columns)):
            for t in range(s):
                i, j, k, q = rows[s], columns[s], rows[t], columns[t]
                both = terms.a[0, i, k] * terms.b[0, j, q]
                change = gradient[i, q] + gradient[k, j] - gradient[i, j] - gradient[k, q]
                change += both * (cost[i, q] + cost[k, j] + cost[i, j] + cost[k, q])
                depth = max(depth, -gradient[i, q], -gradient[i, j])
                if change < lowest:
                    lowest, first, second = change, s, t
        if lowest > -_GAIN * depth:
            return swaps
        for s, t in ((first, second), (second, first)):
            plan[rows[s], columns[s]] = 0.0
            plan[rows[s], columns[t]] = rows[s] < len(plan) - 1 and columns[t] < plan.shape[1] - 1
        swaps += 1


@loop
def _fill_slots(plan: Floats, held: Floats, rows: np.ndarray, columns: np.ndarray) -> int:
    """A slot for each pair that is not fixed, one for each species with no partner, and an empty one."""
    m, n, count = plan.shape[0] - 1, plan.shape[1] - 1, 0
    for i in range(m + 1):
        rows[count], columns[count] = i, n
        for j in range(n):
            columns[count] = j if plan[i, j] else columns[count]
        count += held[i, columns[count]] == 0
    for j in range(n):
        rows[count], columns[count], total = m, j, 0.0
        for i in range(m):
            total += plan[i, j]
        count += total == 0
    return count
