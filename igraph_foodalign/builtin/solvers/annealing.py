"""A starting point for problems that reward links, by graduated assignment (Gold and Rangarajan 1996).

With a link reward the objective has many local minima. Soft plans that harden as a temperature falls
put off the choice between similar species until the links have had their say.
"""

from __future__ import annotations

import numpy as np

from ...core.arrays import Floats
from ...core.compiling import kernel, loop, part
from ...core.gradient import Stacked, Terms, gradient_at, terms_of
from ...core.problem import Stack
from ...core.products import exp

TEMPERATURES = np.geomspace(1.0, 0.03, 30).round(6)  # in standard deviations of the gradient
SCALINGS = 3


def annealed_gradients(stack: Stack) -> Floats:
    """For each problem, the gradient at a smooth plan that aligns all mass, with marginals near the weights."""
    allowed = np.ones(stack.cost.shape, dtype=bool) if stack.barred is None else ~stack.barred
    out = np.empty(stack.cost.shape)
    _anneal_stack(stack.arrays, allowed, TEMPERATURES, out)
    return out


@kernel
def _anneal_stack(stack: Stacked, allowed: np.ndarray, temperatures: Floats, out: Floats) -> None:
    for pair in range(len(stack.bounds) - 1):
        terms, rows = terms_of(stack, pair), slice(stack.bounds[pair], stack.bounds[pair + 1])
        gradient, (m, n), smooth = out[rows], terms.cost.shape, np.bool_(True)
        plan, by_row, by_column = np.zeros((m, n)), np.zeros(m), np.zeros(n)
        for i in range(m):
            for j in range(n):
                plan[i, j] = terms.weights_a[i] * terms.weights_b[j] * allowed[rows.start + i, j]
        gradient_at(terms, plan, smooth, gradient)
        spread = _deviation(gradient, allowed[rows])
        for temperature in temperatures:
            _soften(terms, gradient, temperature * spread, by_row, by_column, plan)
            _balance(terms, temperature * spread, by_row, by_column, plan)
            gradient_at(terms, plan, smooth, gradient)


@loop
def _deviation(values: Floats, counted: np.ndarray) -> float:
    count, mean, squares = 1e-300, 0.0, 0.0
    for i in range(values.shape[0]):
        for j in range(values.shape[1]):
            count, mean = count + counted[i, j], mean + counted[i, j] * values[i, j]
    for i in range(values.shape[0]):
        for j in range(values.shape[1]):
            squares += counted[i, j] * (values[i, j] - mean / count) ** 2
    return max(np.sqrt(squares / count), 1e-12)


@part
def _soften(
    terms: Terms, gradient: Floats, temperature: float, by_row: Floats, by_column: Floats, plan: Floats
) -> None:
    """Gibbs's weights of the gradient less its potentials, which leave a zero in every line to keep `exp` in range."""
    (m, n), lowest = plan.shape, np.zeros(len(by_column))
    for i in range(m):
        least = np.inf
        for j in range(n):
            least = min(least, gradient[i, j] - by_column[j])
        by_row[i] = least
        for j in range(n):
            lowest[j] = min(lowest[j], gradient[i, j] - least) if i else gradient[i, j] - least
    for j in range(n):
        by_column[j] = lowest[j]
    for i in range(m):
        weight, cooling, least = max(terms.weights_a[i], 1e-30), 1 / temperature, by_row[i]
        for j in range(n):
            reduced = min((gradient[i, j] - least - lowest[j]) * cooling, 100.0)
            plan[i, j] = weight * max(terms.weights_b[j], 1e-30) * exp(-reduced)


@part
def _balance(terms: Terms, temperature: float, by_row: Floats, by_column: Floats, plan: Floats) -> None:
    """Sinkhorn's iteration, which scales the rows and columns of the plan towards the weights."""
    (m, n), v, totals = plan.shape, np.ones(len(by_column)), np.zeros(len(by_column))
    for _ in range(SCALINGS):
        for i in range(m):
            total = 0.0
            for j in range(n):
                total += plan[i, j] * v[j]
            by_row[i] = max(terms.weights_a[i], 1e-30) / total
        for i in range(m):
            for j in range(n):
                totals[j] += by_row[i] * plan[i, j]
        for j in range(n):
            v[j], totals[j] = max(terms.weights_b[j], 1e-30) / totals[j], 0.0
    for i in range(m):
        for j in range(n):
            plan[i, j] *= by_row[i] * v[j]
    for j in range(n):
        by_column[j] += temperature * np.log(v[j])
