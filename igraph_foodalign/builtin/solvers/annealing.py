"""A starting point for problems that reward links, by graduated assignment (Gold and Rangarajan 1996).

With a link reward the objective has many local minima. Soft plans that harden as a temperature falls
put off the choice between similar species until the links have had their say.

This is most of the time of such an alignment, so it works on `lanes`. Every matrix is padded with zeros both
ways, and a vector is a matrix of one row.
"""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from ...core.arrays import Floats
from ...core.compiling import kernel, loop, part
from ...core.gradient import Stacked, Terms, terms_of
from ...core.lanes import WIDTH, filled, least, lesser, load, padded, store
from ...core.problem import Stack
from ...core.products import clear, exps
from ...core.smooth import Fours, add_fours, fours_of, turn, weigh_rows

TEMPERATURES = np.geomspace(1.0, 0.03, 30).round(6)  # in standard deviations of the gradient
SCALINGS = 3
_NO_WEIGHT = 1e-30


def annealed_gradients(stack: Stack) -> Floats:
    """For each problem, the gradient at a smooth plan that aligns all mass, with marginals near the weights."""
    allowed = np.ones(stack.cost.shape, dtype=bool) if stack.barred is None else ~stack.barred
    out = np.empty(stack.cost.shape)
    _anneal_stack(stack.arrays, allowed, TEMPERATURES, out)
    return out


class _Room(NamedTuple):
    linear: Floats
    gradient: Floats
    spare: Floats
    turned: Floats
    """The transpose of the plan. The next two have its shape."""
    scaled: Floats
    product: Floats
    u: Floats
    """A factor for each row of the plan, as `v` has for each column."""
    v: Floats
    potential: Floats
    """That of each column."""


@kernel
def _anneal_stack(stack: Stacked, allowed: np.ndarray, temperatures: Floats, out: Floats) -> None:
    b = fours_of(stack.matrices_b)
    for pair in range(len(stack.bounds) - 1):
        terms, top = terms_of(stack, pair), stack.bounds[pair]
        (m, n), a, spread = terms.cost.shape, fours_of(terms.a), 0.0
        room = _room_for(padded(m), padded(n))
        for i in range(m):
            for j in range(n):
                room.linear[i, j] = terms.linear[i, j]
                room.turned[j, i] = terms.weights_a[i] * terms.weights_b[j] * allowed[top + i, j]
        for step in range(len(temperatures) + 1):
            if step:
                _soften(terms, room, temperatures[step - 1] * spread)
                _balance(terms, room, temperatures[step - 1] * spread)
            _find_gradient(terms, a, b, room)
            if not step:
                spread = _deviation(room.gradient, allowed[top : top + m])
        for i in range(m):
            for j in range(n):
                out[top + i, j] = room.gradient[i, j]


@part
def _room_for(m: int, n: int) -> _Room:
    upright, turned, one = (m, n), (n, m), np.int64(1)
    return _Room(
        np.zeros(upright),
        np.zeros(upright),
        np.zeros(upright),
        np.zeros(turned),
        np.zeros(turned),
        np.zeros(turned),
        np.zeros((one, m)),
        np.zeros((one, n)),
        np.zeros((one, n)),
    )


@loop
def _find_gradient(terms: Terms, a: Fours, b: Fours, room: _Room) -> None:
    """What `gradient_at` gives for a smooth plan, to the last bit."""
    (m, n), last, gradient, scaled = terms.cost.shape, len(terms.a) - 1, room.gradient, room.scaled
    clear(gradient)
    for term in range(4):
        outside, links = term < 2, term % 2 == 1
        factor, layer = (-terms.beta, last - 1 + outside) if links else (terms.alpha, 0)
        if factor == 0:
            continue
        if outside or terms.alpha != 0:  # otherwise it is there from the other direction of the links
            for j in range(n):
                for i in range(0, m, WIDTH):
                    store(scaled, j, i, factor * load(room.turned, j, i))
        if not (links or outside):
            for j in range(n):
                for i in range(m):
                    scaled[j, i] *= terms.cost[i, j]
        clear(room.product)
        add_fours(b, layer, scaled, room.product)
        turn(room.product, room.spare)
        add_fours(a, layer, room.spare, gradient)
        if outside and not links:
            for i in range(m):
                for j in range(n):
                    gradient[i, j] *= terms.cost[i, j]
    for at in range(gradient.size):
        gradient.flat[at] += room.linear.flat[at]


@loop
def _deviation(values: Floats, counted: np.ndarray) -> float:
    count, mean, squares = 1e-300, 0.0, 0.0
    for i in range(counted.shape[0]):
        for j in range(counted.shape[1]):
            count, mean = count + counted[i, j], mean + counted[i, j] * values[i, j]
    for i in range(counted.shape[0]):
        for j in range(counted.shape[1]):
            squares += counted[i, j] * (values[i, j] - mean / count) ** 2
    return max(np.sqrt(squares / count), 1e-12)


@loop
def _soften(terms: Terms, room: _Room, temperature: float) -> None:
    """Put in `spare` Gibbs's weights of the gradient less its potentials.

    Those leave a zero in every line, which keeps `exp` in range.
    """
    (m, n), gradient, potential, by_row, weights = (
        terms.cost.shape,
        room.gradient,
        room.potential,
        room.u,
        room.v,
    )
    for j in range(potential.shape[1]):
        weights[0, j] = max(terms.weights_b[j], _NO_WEIGHT) if j < n else 0.0
        if j >= n:
            potential[0, j] = -np.inf
    for i in range(m):
        lowest: Any = filled(np.inf)
        for j in range(0, n, WIDTH):
            lowest = lesser(lowest, load(gradient, i, j) - load(potential, 0, j))
        by_row[0, i] = least(lowest)
    for j in range(0, n, WIDTH):
        lowest = filled(np.inf)
        for i in range(m):
            lowest = lesser(lowest, load(gradient, i, j) - by_row[0, i])
        store(potential, 0, j, lowest)
    for i in range(0, m, 2):
        k, cooling = min(i + 1, m - 1), 1 / temperature
        weight_i, weight_k = max(terms.weights_a[i], _NO_WEIGHT), max(terms.weights_a[k], _NO_WEIGHT)
        for j in range(0, n, WIDTH):
            x = lesser((load(gradient, i, j) - by_row[0, i] - load(potential, 0, j)) * cooling, 100.0)
            y = lesser((load(gradient, k, j) - by_row[0, k] - load(potential, 0, j)) * cooling, 100.0)
            x, y = exps(-1.0 * x, -1.0 * y)
            store(room.spare, i, j, weight_i * load(weights, 0, j) * x)
            store(room.spare, k, j, weight_k * load(weights, 0, j) * y)


@loop
def _balance(terms: Terms, room: _Room, temperature: float) -> None:
    """Sinkhorn's iteration, which scales the rows and columns of `spare` towards the weights to give the plan."""
    (m, n), u, v = terms.cost.shape, room.u, room.v
    turn(room.spare, room.turned)
    for j in range(n):
        v[0, j] = 1.0
    for _ in range(SCALINGS):
        weigh_rows(v, room.turned, u)
        for i in range(m):
            u[0, i] = max(terms.weights_a[i], _NO_WEIGHT) / u[0, i]
        weigh_rows(u, room.spare, v)
        for j in range(n):
            v[0, j] = max(terms.weights_b[j], _NO_WEIGHT) / v[0, j]
    for j in range(n):
        for i in range(0, m, WIDTH):
            store(room.turned, j, i, load(room.turned, j, i) * (load(u, 0, i) * v[0, j]))
        room.potential[0, j] += temperature * np.log(v[0, j])
