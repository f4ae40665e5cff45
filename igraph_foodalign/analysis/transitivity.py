"""Transitivity: how far the counterparts of a species in two other webs are aligned with each other.

Lay the classes of all webs end to end. With f a species' mass on each class, and M the mass between two
species of each two classes, the paper's numerator is fᵀUf, where U is the part of M above the diagonal.
U is built one strip of webs at a time, so memory stays bounded however many webs there are.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..aligning.cohort import Cohort
from ..aligning.solve import PairResult
from ..core.arrays import Floats, Ints, one_thread, ratio
from ..store.results import Results

MOST_WEBS = 300
"""The work grows as the cube of the webs, so beyond this many the two other webs come from a sample."""
_STRIP = 4_000_000  # entries
_DENSE = 0.15  # the share of filled entries from which dense products are faster


def reference_webs(cohort: Cohort) -> list[int]:
    """The webs that counterparts are looked for in: all, or a sample with a fixed seed."""
    chosen = set(sorted(cohort.order, key=lambda at: cohort.seed_for(at, "transitivity"))[:MOST_WEBS])
    return [at for at in cohort.order if at in chosen]


def sampling_note(cohort: Cohort) -> str | None:
    if len(cohort) <= MOST_WEBS:
        return None
    return (
        f"Transitivity is an estimate: it follows each species into a seeded sample of {MOST_WEBS} of the "
        f"{len(cohort):,} webs. The other scores use every web."
    )


@dataclass(frozen=True, eq=False)
class _Layout:
    """The classes of the reference webs, end to end."""

    webs: list[int]
    starts: dict[int, int]
    sizes: Floats
    weights: Floats
    web_of: Ints
    """For each class, the place of its web in `webs`."""

    @classmethod
    def of(cls, cohort: Cohort, webs: list[int]) -> _Layout:
        counts, classes = cohort.class_counts[webs], [cohort.classes[at] for at in webs]
        return cls(
            webs,
            dict(zip(webs, (counts.cumsum() - counts).tolist(), strict=True)),
            np.concatenate([web.sizes for web in classes]),
            np.concatenate([web.species_weight for web in classes]),
            np.repeat(np.arange(len(webs)), counts),
        )

    def entries(self, around: list[tuple[int, PairResult]]) -> tuple[Ints, Ints, Floats]:
        """One web's plans side by side: its classes, the classes of the layout, and the mass."""
        none = np.zeros(0, dtype=np.intp)
        return (
            np.concatenate([none, *(result.rows for _, result in around)]),
            np.concatenate([none, *(result.columns + self.starts[other] for other, result in around)]),
            np.concatenate([np.zeros(0), *(result.mass for _, result in around)]),
        )


def transitivities(results: Results, targets: list[int], references: list[int]) -> dict[int, Floats]:
    """For each target web, 2 × species: the literal and the scaled transitivity, NaN where undefined."""
    from scipy.sparse import csr_array

    cohort = results.cohort
    layout = _Layout.of(cohort, references)
    counts = cohort.class_counts.astype(float)
    dense = results.entries > _DENSE * (counts.sum() ** 2 - counts.dot(counts)) / 2
    solved = np.triu(results.solved[np.ix_(references, references)]).astype(float)
    closed = {at: np.zeros((2, len(cohort.classes[at]))) for at in targets}
    every = {at: np.zeros(len(cohort.classes[at])) for at in targets}
    with one_thread():
        for start, strip in _strips(results, layout, dense):
            first, height = int(layout.web_of[start]), strip.shape[-2]
            for at in targets:
                own = cohort.classes[at]
                rows, columns, mass = layout.entries(results.around(at, references[first:]))
                share = ratio(
                    mass, own.weights[rows]
                )  # the scale of a row cancels, and this cannot underflow
                if not start:
                    cells = rows * len(references) + layout.web_of[columns]
                    by_web = np.bincount(cells, share, len(own) * len(references)).reshape(len(own), -1)
                    every[at] = (by_web.dot(solved) * by_web).sum(axis=1)
                columns, inside = columns - start, columns < start + height
                near = csr_array((share[inside], (rows[inside], columns[inside])), shape=(len(own), height))
                if dense:
                    reached = (near.toarray() @ strip)[:, rows, columns]
                else:
                    both = (near @ strip).toarray()[rows, columns]
                    reached = both.real, both.imag
                closed[at] += [np.bincount(rows, share * values, len(own)) for values in reached]
    return {at: ratio(closed[at], every[at], np.nan)[:, cohort.classes[at].member] for at in targets}


def _strips(results: Results, layout: _Layout, dense: bool) -> Iterator[tuple[int, Any]]:
    """Yield the first class of each strip of U, and the strip from that column on, literal and scaled.

    A dense strip stacks the two. A sparse one has them as real and imaginary parts, because most of the
    time of a sparse product goes on its pattern, which they share.
    """
    from scipy.sparse import csr_array

    start, held, parts = 0, 0, []
    for place, at in enumerate(layout.webs[:-1]):
        rows, columns, mass = layout.entries(results.around(at, layout.webs[place + 1 :]))
        rows = rows + layout.starts[at]
        literal = mass / (layout.sizes[rows] * layout.sizes[columns])
        scaled = ratio(literal, np.minimum(layout.weights[rows], layout.weights[columns]))
        parts.append(
            ((rows - start).astype(np.int32), (columns - start).astype(np.int32), literal + 1j * scaled)
        )
        stop, held = layout.starts[layout.webs[place + 1]], held + len(mass)
        shape = stop - start, len(layout.sizes) - start
        if (shape[0] * shape[1] if dense else held) >= _STRIP or place == len(layout.webs) - 2:
            rows, columns, values = (np.concatenate(part) for part in zip(*parts, strict=True))
            parts = []
            if dense:
                strip = np.zeros((2, *shape))
                strip[:, rows, columns] = values.real, values.imag
            else:
                strip = csr_array((values, (rows, columns)), shape=shape)
            del rows, columns, values
            yield start, strip
            start, held = stop, 0
