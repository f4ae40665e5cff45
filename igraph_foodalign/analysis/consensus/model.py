"""A block model for a collection of webs (Chabert-Liddell et al. 2024, the model "pi" of colSBM).

Each species has one role. A link from role q to role r has one probability in all webs, and each web has its
own shares of the roles. The model sees classes of equivalent species, in webs sorted by their structure, so
neither names nor any order can change a result.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.special import betaln, gammaln, softmax

from ...core.arrays import Floats, Ints
from ...core.classes import Classes, find_classes
from ...core.compiling import kernel
from ...core.web import Web

_PRIOR = 0.5  # Jeffreys', for link probabilities and for each web's shares


def classes_of(web: Web, sides: Ints | None) -> Classes:
    """Species are equivalent if links alone cannot tell them apart. The one feature is their side."""
    side = np.zeros(len(web)) if sides is None else sides.astype(float)
    return find_classes(web, side[:, None], ("side",), np.ones(len(web)))


@dataclass(frozen=True, eq=False)
class Stack:
    """The classes of many webs, end to end."""

    starts: Ints
    """Where each web's classes start, and the last one's end."""
    sizes: Ints
    sides: Ints
    """0, or 1 for the columns of a two-sided web."""
    resource: Ints
    consumer: Ints
    count: Floats
    """The number of links from each `resource` class to its `consumer` class."""
    two_sided: bool

    @classmethod
    def of(cls, webs: Sequence[Classes], two_sided: bool) -> Stack:
        starts = np.cumsum([0, *map(len, webs)])
        ends = np.concatenate([w.member[w.species_links] + at for w, at in zip(webs, starts, strict=False)])
        codes, count = np.unique(ends @ [starts[-1], 1], return_counts=True)
        sizes = np.concatenate([web.sizes for web in webs]).astype(np.int64)
        sides = np.concatenate([web.features[:, 0] for web in webs]).astype(np.int64)
        return cls(starts, sizes, sides, *np.divmod(codes, starts[-1]), count.astype(float), two_sided)

    def __len__(self) -> int:
        return len(self.sizes)

    def grouped(self, roles: Ints) -> tuple[Stack, Ints, Ints]:
        """The stack whose classes are each web's roles; a class of each of those groups; each class's group."""
        _, first, group = np.unique(
            self.web * (roles.max() + 1) + roles, return_index=True, return_inverse=True
        )
        codes, at = np.unique(group[self.resource] * len(first) + group[self.consumer], return_inverse=True)
        starts = np.searchsorted(self.web[first], np.arange(len(self.starts)))
        sizes = np.bincount(group, self.sizes).astype(np.int64)
        ends, count = np.divmod(codes, len(first)), np.bincount(at, self.count).astype(float)
        return Stack(starts, sizes, self.sides[first], *ends, count, self.two_sided), first, group

    @cached_property
    def web(self) -> Ints:
        """The web of each class."""
        return np.repeat(np.arange(len(self.starts) - 1), np.diff(self.starts))

    @cached_property
    def largest(self) -> int:
        """The most species in a web."""
        return int(np.bincount(self.web, self.sizes).max())

    @cached_property
    def place(self) -> Ints:
        """The number of each class within its web."""
        return np.arange(len(self)) - self.starts[self.web]

    @cached_property
    def neighbours(self) -> tuple[Ints, Ints, Ints, Floats, Floats]:
        """For the kernel: the start of each class's entries; their other class, way and links; its own links."""
        inner = self.resource == self.consumer
        own = np.bincount(self.resource[inner], self.count[inner], len(self)).astype(float)
        ends = np.stack([self.resource[~inner], self.consumer[~inner]])
        order = np.argsort(ends.ravel(), kind="stable")
        first = np.searchsorted(ends.ravel()[order], np.arange(len(self) + 1))
        way = np.repeat([0, 1], ends.shape[1])[order]
        return first, ends[::-1].ravel()[order], way, np.tile(self.count[~inner], 2)[order], own


@dataclass(frozen=True, eq=False)
class Blocks:
    """A role for each class, and all that follows from it."""

    stack: Stack
    roles: Ints
    sides: Ints
    """The side of each role."""

    def __len__(self) -> int:
        return len(self.sides)

    @cached_property
    def members(self) -> Floats:
        """Webs × roles: the number of species."""
        stack, k = self.stack, len(self)
        counts = np.bincount(stack.web * k + self.roles, stack.sizes, (stack.web[-1] + 1) * k)
        return counts.reshape(-1, k).astype(float, copy=False)

    @cached_property
    def links(self) -> Floats:
        """Resource role × consumer role: the number of links in all webs."""
        stack, k = self.stack, len(self)
        cells = (self.roles * k)[stack.resource] + self.roles[stack.consumer]
        return np.bincount(cells, stack.count, k * k).reshape(k, k).astype(float)

    @cached_property
    def possible(self) -> np.ndarray:
        """Which roles can be linked: in two-sided webs, only rows to columns."""
        return (self.sides[:, None] < self.sides) | (not self.stack.two_sided)

    @cached_property
    def pairs(self) -> Floats:
        """The number of links that there could be."""
        return (self.members.T @ self.members - np.diag(self.members.sum(axis=0))) * self.possible

    @cached_property
    def icl(self) -> float:
        """The integrated classification likelihood, exactly: log P(links, roles), with all else summed out."""
        total = (betaln(self.links + _PRIOR, self.pairs - self.links + _PRIOR) - betaln(_PRIOR, _PRIOR)).sum()
        for side in np.unique(self.sides):
            members = self.members[:, self.sides == side]
            prior = _PRIOR * members.shape[1]
            total += (gammaln(members + _PRIOR) - gammaln(_PRIOR)).sum()
            total -= (gammaln(members.sum(axis=1) + prior) - gammaln(prior)).sum()
        return float(total)

    @cached_property
    def deviance_explained(self) -> float:
        """1 − LL / LL₀, where LL₀ has one probability for all possible links; 0 if there is nothing to explain."""
        null = _log_likelihood(self.links.sum(keepdims=True), self.pairs.sum(keepdims=True))
        return max(1 - _log_likelihood(self.links, self.pairs) / null, 0.0) if null < 0 else 0.0

    @cached_property
    def chance(self) -> Floats:
        """The link probabilities, kept off 0 and 1 by the prior so that any web can be placed."""
        return (self.links + _PRIOR) / (self.pairs + 2 * _PRIOR)

    @cached_property
    def _logs(self) -> tuple[Floats, Floats]:
        """The kernel's `odds` and `miss`."""
        miss = np.log1p(-self.chance) * self.possible
        odds = np.log(self.chance) - miss
        return np.ascontiguousarray([odds.T, odds]), np.ascontiguousarray(miss + miss.T)

    def partners(self) -> tuple[Floats, Floats]:
        """For one species of each class: its consumers and then its resources in each role; the others in each."""
        stack, k = self.stack, len(self)
        first, other, way, count, own = stack.neighbours
        cells = np.repeat(np.arange(len(stack)) * 2 * k, np.diff(first)) + way * k + self.roles[other]
        links = np.bincount(cells, count, len(stack) * 2 * k).reshape(-1, 2, k).astype(float)
        links[np.arange(len(stack)), :, self.roles] += own[:, None]
        others = self.members[stack.web] - np.eye(k)[self.roles]
        return links / stack.sizes[:, None, None], others

    def certainty(self, placed: Blocks) -> Floats:
        """The probability of each class's role in `placed`, given the roles of the other species of its web."""
        (odds, miss), (links, others) = self._logs, placed.partners()
        score = np.einsum("cwr,wrq->cq", links, odds) + np.einsum("cr,rq->cq", others, miss)
        score = np.where(self.sides == placed.stack.sides[:, None], score + np.log(others + _PRIOR), -np.inf)
        return softmax(score, axis=1)[np.arange(len(score)), placed.roles]

    def assign(self, stack: Stack, start: Ints, sweeps: int = 100) -> tuple[Ints, Floats]:
        """Improve the roles of any webs, under these link probabilities.

        Also gives the log-likelihood of each web that came to rest within `sweeps`.
        """
        roles, fit = start.copy(), np.zeros(len(stack.starts) - 1)
        crowd = gammaln(np.arange(stack.largest + 1) + _PRIOR)
        webs = stack.starts, stack.sizes, stack.sides, *stack.neighbours
        _assign(*webs, self.sides, *self._logs, crowd, sweeps, roles, fit)
        return roles, fit


def _log_likelihood(links: Floats, pairs: Floats) -> float:
    return sum(float(n[n > 0] @ np.log(n[n > 0] / pairs[n > 0])) for n in (links, pairs - links))


@kernel
def _assign(
    starts: Ints,
    sizes: Ints,
    sides: Ints,
    first: Ints,
    other: Ints,
    way: Ints,
    count: Floats,
    own: Floats,
    role_sides: Ints,
    odds: Floats,
    miss: Floats,
    crowd: Floats,
    sweeps: int,
    roles: Ints,
    fit: Floats,
) -> None:
    """Move each class in turn to its likeliest role, until its web rests.

    `odds[way, r, q]` is the log-odds of a link from role q to r (way 0) or from r to q (way 1), `miss` the
    log-probability that two species have no link either way, and `crowd[n]` the log-prior of a role of n.
    """
    k = len(role_sides)
    members, unlinked, score = np.empty(k, np.int64), np.empty(k), np.empty(k)
    for web in range(len(starts) - 1):
        members[:], unlinked[:] = 0, 0.0  # unlinked[q]: the log-probability that a newcomer to q has no link
        for c in range(starts[web], starts[web + 1]):
            members[roles[c]] += sizes[c]
        for r in range(k):
            for q in range(k):
                unlinked[q] += members[r] * miss[r, q]
        for _ in range(sweeps):
            moved, fit[web] = False, 0.0
            for c in range(starts[web], starts[web + 1]):
                size, was, best = sizes[c], roles[c], roles[c]
                members[was] -= size
                for q in range(k):
                    score[q] = size * (unlinked[q] - size * miss[was, q])
                for at in range(first[c], first[c + 1]):
                    w, r, links = way[at], roles[other[at]], count[at]
                    for q in range(k):
                        score[q] += links * odds[w, r, q]
                shared = score[was] / 2  # the other half is counted at the other end
                for q in range(k):
                    within = own[c] * odds[0, q, q] + size * (size - 1) / 2 * miss[q, q]
                    score[q] += within + crowd[members[q] + size] - crowd[members[q]]
                    if q == was:
                        fit[web] += shared + within
                for q in range(k):
                    if role_sides[q] == sides[c] and score[q] > score[best] + 1e-9:
                        best = q
                members[best] += size
                if best != was:
                    roles[c], moved = best, True
                    for q in range(k):
                        unlinked[q] += size * (miss[best, q] - miss[was, q])
            if not moved:
                break
        for q in range(k):
            fit[web] += crowd[members[q]]
