"""What all of a web's alignments say about its species and links. docs/backbones.md has the definitions."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..core.arrays import Floats, Ints, one_thread, ratio
from ..store.results import Results
from .expected_links import expected_links
from .plans import Plans
from .transitivity import reference_webs, transitivities

_KEPT = 1_500_000  # entries of all plans, up to which they are read only once


@dataclass(frozen=True, eq=False)
class Scores:
    """One web's scores: by species in vertex order, and the last two in the order of the web's links."""

    role_similarity: Floats
    link_support: Floats
    entropy: Floats
    unaligned: Floats
    support: Floats
    excess_support: Floats


class StudyScores:
    """The scores of every web, each worked out when it is first needed. A failed pair counts in none."""

    def __init__(self, results: Results, references: list[int] | None = None) -> None:
        self.results, self.cohort, self._references = results, results.cohort, references
        self._plans: dict[int, Plans] = {}
        self._scores: dict[int, Scores] = {}

    @property
    def references(self) -> list[int]:
        """The webs that transitivity looks into."""
        return self._references or reference_webs(self.cohort)

    def plans(self, at: int) -> Plans:
        plans = self._plans.get(at) or Plans.read(self.results, at)
        if self.results.entries <= _KEPT:
            self._plans[at] = plans
        return plans

    def of(self, at: int) -> Scores:
        if at not in self._scores:
            self._scores[at] = self._score(at)
        return self._scores[at]

    @cached_property
    def transitivity(self) -> list[Floats]:
        """For each web, literal and scaled. All are done at once: they share most of the work."""
        return transitivities(self.results, self.plans, self.references)

    def columns(self, at: int) -> dict[str, Floats]:
        """Every score of a web's species, by its public name."""
        scores, (literal, scaled) = self.of(at), self.transitivity[at]
        return {
            "role_similarity": scores.role_similarity,
            "link_support": scores.link_support,
            "transitivity": literal,
            "transitivity_scaled": scaled,
            "entropy": scores.entropy,
            "unaligned": scores.unaligned,
        }

    @cached_property
    def _links_and_excess(self) -> list[Floats]:
        """For each web, D and D − E stacked."""
        return [np.stack([web.links, web.links - expected_links(web)]) for web in self.cohort.classes]

    @cached_property
    def _class_sizes(self) -> Floats:
        return np.concatenate([web.sizes for web in self.cohort.classes])

    def _score(self, at: int) -> Scores:
        own, plans, counts = self.cohort.classes[at], self.plans(at), self.cohort.class_counts
        webs, cells = len(plans.partners), plans.place * len(own) + plans.rows

        def by_partner(values: Floats) -> Floats:
            return np.bincount(cells, values, webs * len(own)).reshape(webs, len(own))

        aligned = by_partner(plans.mass)
        unaligned = 1.0 - ratio(aligned, own.weights)
        spread = plans.mass / aligned.take(cells)
        sizes = self._class_sizes[plans.end_to_end(counts.cumsum() - counts)]
        entropy = by_partner(spread * (np.log(sizes) - np.log(spread))).sum(axis=0)
        similarity = by_partner((1.0 - plans.cost) * plans.mass).sum(axis=0)
        resource, consumer = own.member[own.species_links].T
        support, excess = ratio(self._summed_support(at, plans)[:, resource, consumer], webs, np.nan)
        return Scores(
            role_similarity=ratio(similarity, own.sizes * (webs > 0), np.nan)[own.member],
            link_support=by_species(support, own.species_links, len(own.member)),
            entropy=ratio(entropy, (aligned > 0).sum(axis=0), np.nan)[own.member],
            unaligned=ratio((unaligned * (unaligned > 1e-12)).sum(axis=0), webs, np.nan)[own.member],
            support=support,
            excess_support=np.round(excess, 9) + 0.0,  # beyond that is the error of the fit
        )

    def _summed_support(self, at: int, plans: Plans) -> Floats:
        """Σ P D Pᵀ and Σ P (D − E) Pᵀ over the partners, class × class."""
        own, targets = self.cohort.classes[at], self._links_and_excess
        shares = ratio(plans.mass, own.weights[plans.rows])
        bounds = np.searchsorted(plans.place, np.arange(len(plans.partners) + 1)).tolist()
        total = np.zeros((2, len(own), len(own)))
        with one_thread():
            for other, start, stop in zip(plans.partners.tolist(), bounds, bounds[1:], strict=False):
                plan = np.zeros((targets[other].shape[1], len(own)))
                plan[plans.columns[start:stop], plans.rows[start:stop]] = shares[start:stop]
                total += plan.T @ (targets[other] @ plan)
        return total


def by_species(values: Floats, links: Ints, species: int) -> Floats:
    """Sum the values of each species' links, in an order that does not depend on that of the vertices."""
    order = np.argsort(values)
    return np.add(*(np.bincount(end[order], values[order], species) for end in links.T), dtype=float)
