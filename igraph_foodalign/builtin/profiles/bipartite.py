"""Positions in the motifs of two-sided webs, counted without listing the motifs.

A motif of up to six species has at most three on one side: its anchors. Given the anchors, each species of
the other side is a partner with a pattern, the bits of the anchors that it touches. A motif is a choice of
so many partners of each pattern, so its count is a product of binomials: a term.
"""

from __future__ import annotations

from collections import Counter
from functools import cache
from itertools import chain, combinations, islice, permutations
from math import comb
from numbers import Real

import numpy as np
from numpy.typing import NDArray

from ...core.arrays import Ints
from ...core.compiling import Deferred, kernel
from ...errors import FoodAlignError
from .bipartite_motifs import MOTIFS, POSITIONS, Motif

# Within these limits no count can reach 2⁶³, as no web has that many sets of species of one motif's shape.
LARGER_SIDE, SMALLER_SIDE, LINKS = 4000, 1000, 100_000
_A, _B, _C, _OWED = 8, 9, 10, 11
"""A term is credited to each partner of a pattern, 1 to 7, or to one of the three anchors."""


def checked_size(size: object) -> int:
    if not isinstance(size, Real) or size not in (3, 4, 5, 6):
        raise FoodAlignError(f"size, the most species in a motif, must be 3, 4, 5 or 6, not {size!r}.")
    return int(float(size))


def incidence(links: Ints, size: int, web: str = "it") -> tuple[NDArray[np.bool_], Ints]:
    """The matrix of the linked rows and columns, and their species in that order. Refuse one that is too large."""
    (rows, row), (columns, column) = (np.unique(ends, return_inverse=True) for ends in links.T)
    smaller, larger = sorted((len(rows), len(columns)))
    has = f"{web} has {len(rows):,} rows, {len(columns):,} columns and {len(links):,} links, and "
    if larger > LARGER_SIDE:
        raise FoodAlignError(f"{has}the limit is {LARGER_SIDE:,} species a side. Merge or drop species.")
    if size == 6 and (smaller > SMALLER_SIDE or len(links) > LINKS):
        raise FoodAlignError(
            f"{has}the limit for motifs of six species is {SMALLER_SIDE:,} on the smaller side and {LINKS:,} "
            "links. Merge or drop species, or count smaller motifs, with a size of 5."
        )
    matrix = np.zeros((len(rows), len(columns)), dtype=bool)
    matrix[row, column] = True
    return matrix, np.concatenate([rows, columns])


def count_positions(matrix: NDArray[np.bool_], size: int, once: bool = False) -> Ints:
    """(Rows and then columns) × positions. With `once`, each motif is credited to just one of its species."""
    counts = np.zeros((sum(matrix.shape), POSITIONS[size] + 1), dtype=np.int64)
    rows, columns = counts[: len(matrix)], counts[len(matrix) :]
    for turned, links, own, other in ((False, matrix, rows, columns), (True, matrix.T, columns, rows)):
        degrees = links.sum(axis=1)
        for star in _anchored(1, size, turned):
            own[:, star.rows[0]] = _binomials()[degrees, star.size - 1]
            if not once:
                other[:, star.columns[0]] = _binomials()[degrees - 1, star.size - 2] @ links
        order = np.argsort(-degrees)  # the kernel's inner loop is over the partners of the last anchor
        starts = np.cumsum([0, *degrees[order], 0])
        partners = np.flatnonzero(links[order]) % links.shape[1]
        on_smaller_side = turned == (len(rows) > len(columns))
        for anchors in (2, 3) if on_smaller_side else (2,):
            if _anchored(anchors, size, turned):
                terms, lengths, positions = _terms(anchors, size, turned, once)
                found = [np.zeros((n, len(positions)), np.int64) for n in (len(own) + 1, len(other))]
                given = starts, partners, anchors == 3, terms, lengths, _binomials(), *found
                seconds = comb(len(own), anchors) * (4e-6 + 4e-8 * len(other))
                _deferred_terms(*given, plain_seconds=seconds)
                own[np.ix_(order, positions)] += found[0][:-1]
                other[:, positions] += found[1]
    return counts[:, 1:]


def count_motifs(matrix: NDArray[np.bool_], size: int) -> Ints:
    """How often each motif of up to `size` species occurs."""
    totals = count_positions(matrix, size, once=True).sum(axis=0)
    return np.add.reduceat(totals, [min(motif.columns) - 1 for motif in MOTIFS if motif.size <= size])


@cache
def _binomials() -> Ints:
    return np.array([[comb(n, k) for k in range(6)] for n in range(LARGER_SIDE + 1)], dtype=np.int64)


@cache
def _anchored(anchors: int, size: int, turned: bool) -> list[Motif]:
    """The motifs with this many anchors on their smaller side, as rows. Those of 3 × 3 can be had either way."""
    fewest = anchors + (turned and anchors < 3)
    motifs = [motif.transposed() if turned else motif for motif in MOTIFS if motif.size <= size]
    return [motif for motif in motifs if len(motif.rows) == anchors and len(motif.columns) >= fewest]


@cache
def _terms(anchors: int, size: int, turned: bool, once: bool) -> tuple[NDArray[np.uint8], Ints, Ints]:
    """For each set of patterns, the terms that need no others, and their number; and the positions counted.

    A term is three factors, who is credited, and the place of the position. Factor 10 p + k is the number of
    ways to choose k partners of pattern p, and 10 p + 5 + k that with one of them set aside.
    """
    found = set()
    for motif in _anchored(anchors, size, turned):
        for order in permutations(range(anchors)):
            patterns = (2 ** np.arange(anchors) @ motif.matrix[list(order)]).tolist()
            chosen = sorted(Counter(patterns).items())
            credited = [(_A + at, motif.rows[row]) for at, row in enumerate(order)]
            credited += zip(patterns, motif.columns, strict=True)
            for who, position in credited[:1] if once else credited:
                factors = [10 * p + (5 + k - 1 if p == who else k) for p, k in chosen] + [0, 0]
                found.add((sum(1 << (p - 1) for p, _ in chosen), *factors[:3], who, position))
    table = np.array(sorted(found))
    positions, table[:, 5] = np.unique(table[:, 5], return_inverse=True)
    possible = table[:, 0] & ~np.arange(128)[:, None] == 0
    return table[np.argsort(~possible, stable=True), 1:].astype(np.uint8), possible.sum(axis=1), positions


@kernel
def _add_terms(
    starts: Ints,
    partners: Ints,
    triples: bool,
    terms: NDArray[np.uint8],
    lengths: Ints,
    binomials: Ints,
    own: Ints,
    other: Ints,
) -> None:
    """Go through all anchors a < b < c. For pairs, c is an extra last row that has no partners."""
    rows, width = len(own) - 1, own.shape[1]
    pattern, have = np.zeros(len(other), np.int64), np.zeros(8, np.int64)
    factor, credit = np.zeros(80, np.int64), np.zeros((_OWED + 4, width), np.int64)
    factor[0] = 1
    for a in range(rows):
        for b in range(a + 1, rows):
            both = 0
            for at in range(starts[a], starts[a + 1]):
                pattern[partners[at]] = 1
            for at in range(starts[b], starts[b + 1]):
                both += pattern[partners[at]]
                pattern[partners[at]] += 2
            for c in range(b + 1 if triples else rows, rows if triples else rows + 1):
                have[1], have[2] = starts[a + 1] - starts[a] - both, starts[b + 1] - starts[b] - both
                have[3], have[4], have[5], have[6], have[7] = both, 0, 0, 0, 0
                for at in range(starts[c], starts[c + 1]):
                    have[pattern[partners[at]]] -= 1
                    have[pattern[partners[at]] + 4] += 1
                present = 0
                for p in range(1, 8):
                    present += (have[p] > 0) << (p - 1)
                if lengths[present] == 0:
                    continue
                for p in range(1, 8):
                    for k in range(5):
                        factor[10 * p + k] = binomials[have[p], k]
                        factor[10 * p + 5 + k] = binomials[have[p] - 1, k]
                for at in range(lengths[present]):
                    term = terms[present, at]
                    credit[term[3], term[4]] += factor[term[0]] * factor[term[1]] * factor[term[2]]
                # Partners of a and b are owed as if none touched c. Those of c get the difference now.
                for at in range(starts[c], starts[c + 1]):
                    partner, p = partners[at], pattern[partners[at]]
                    for k in range(width):
                        other[partner, k] += credit[p + 4, k] - credit[p, k]
                for k in range(width):
                    own[c, k] += credit[_C, k]
                    credit[_C, k] = 0
                for p in range(1, 4):
                    for k in range(width):
                        credit[_OWED + p, k] += credit[p, k]
                credit[:_A] = 0
            for anchor, row in ((_A, a), (_B, b)):
                for k in range(width):
                    own[row, k] += credit[anchor, k]
                for at in range(starts[row], starts[row + 1]):
                    partner, p = partners[at], pattern[partners[at]]
                    pattern[partner] = 0
                    for k in range(width):
                        other[partner, k] += credit[_OWED + p, k]
            credit[_A:] = 0


def _add_terms_in_numpy(
    starts: Ints,
    partners: Ints,
    triples: bool,
    terms: NDArray[np.uint8],
    lengths: Ints,
    binomials: Ints,
    own: Ints,
    other: Ints,
) -> None:
    """The same counts, from a thousand sets of anchors at a time. So few keep sums of floats exact."""
    links = np.zeros((len(own), len(other)), np.uint8)
    links[np.repeat(np.arange(len(own)), np.diff(starts)), partners] = 1
    size, width, every = 3 if triples else 2, own.shape[1], terms[-1].astype(np.int64)
    every = every[np.argsort(places := every[:, 3] * width + every[:, 4])]
    places, firsts = np.unique(np.sort(places), return_index=True)
    sets = chain.from_iterable(combinations(range(len(own) - 1), size))
    while len(anchors := np.fromiter(islice(sets, 1000 * size), np.int64).reshape(-1, size)):
        pattern = sum(links[anchors[:, at]] << at for at in range(size))
        of_pattern = [np.equal(pattern, p) for p in range(2**size)]
        factor = np.ones((2**size, 10, len(anchors)), np.int64)
        for p in range(1, 2**size):
            have = of_pattern[p].sum(axis=1)
            factor[p, :5], factor[p, 5:] = binomials[have, :5].T, binomials[np.maximum(have - 1, 0), :5].T
        factor = factor.reshape(-1, len(anchors))
        credit = np.zeros((_OWED, width, len(anchors)), np.int64)
        products = factor[every[:, 0]] * factor[every[:, 1]] * factor[every[:, 2]]
        credit.reshape(-1, len(anchors))[places] = np.add.reduceat(products, firsts)
        for at in range(size):
            np.add.at(own, anchors[:, at], credit[_A + at].T)
        for p in range(1, 2**size):
            other += (credit[p].astype(float) @ of_pattern[p].astype(float)).T.astype(np.int64)


_deferred_terms = Deferred(_add_terms, patience=2.0, plain=_add_terms_in_numpy)
