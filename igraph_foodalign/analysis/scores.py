"""What all of a web's alignments say about its species and links. docs/backbones.md has the definitions."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..aligning.species import class_support, entropies, unaligned_shares
from ..core.arrays import Floats, one_thread, ratio
from ..store.results import Results
from .transitivity import reference_webs, transitivities


@dataclass(frozen=True, eq=False)
class Scores:
    """One web's scores: by species in vertex order, and `support` in the order of the web's links."""

    role_similarity: Floats
    link_support: Floats
    entropy: Floats
    unaligned: Floats
    support: Floats


def score_web(results: Results, at: int) -> Scores:
    """Average over the other webs; a pair that failed counts in no sum and no mean."""
    classes = results.cohort.classes
    own = classes[at]
    similarity, unaligned, entropy, partnered = np.zeros((4, len(own)))
    support = np.zeros((len(own), len(own)))
    around = results.around(at)
    with one_thread():
        for other, result in around:
            similarity += np.bincount(result.rows, (1.0 - result.cost) * result.mass, len(own))
            unaligned += unaligned_shares(result, own)
            found = entropies(result, own, classes[other])
            defined = found == found
            np.add(entropy, found, out=entropy, where=defined)
            partnered += defined
            support += class_support(result, own, classes[other])
    if not around:
        similarity[:] = np.nan
    resource, consumer = own.species_links.T
    by_link = ratio(support[own.member[resource], own.member[consumer]], len(around), np.nan)
    order = np.argsort(by_link)  # sums in this order do not depend on the order of the vertices
    by_species = sum(np.bincount(end[order], by_link[order], len(own.member)) for end in (resource, consumer))
    return Scores(
        role_similarity=(similarity / own.sizes)[own.member],
        link_support=np.asarray(by_species, dtype=float),
        entropy=ratio(entropy, partnered, np.nan)[own.member],
        unaligned=ratio(unaligned, len(around), np.nan)[own.member],
        support=by_link,
    )


class StudyScores:
    """The scores of every web, each worked out when it is first needed."""

    def __init__(self, results: Results, references: list[int] | None = None) -> None:
        self.results, self.cohort = results, results.cohort
        self._references = references
        self._scores: dict[int, Scores] = {}
        self._transitivity: dict[int, Floats] = {}

    @property
    def references(self) -> list[int]:
        """The webs that transitivity looks into."""
        if self._references is None:
            self._references = reference_webs(self.cohort)
        return self._references

    def scores(self, at: int) -> Scores:
        if at not in self._scores:
            self._scores[at] = score_web(self.results, at)
        return self._scores[at]

    def transitivity(self, at: int) -> Floats:
        """Literal and scaled. All webs are done at once: they share most of the work."""
        if not self._transitivity:
            self._transitivity = transitivities(self.results, self.cohort.order, self.references)
        return self._transitivity[at]

    def columns(self, at: int) -> dict[str, Floats]:
        """Every score of a web's species, by its public name."""
        scores, (literal, scaled) = self.scores(at), self.transitivity(at)
        return {
            "role_similarity": scores.role_similarity,
            "link_support": scores.link_support,
            "transitivity": literal,
            "transitivity_scaled": scaled,
            "entropy": scores.entropy,
            "unaligned": scores.unaligned,
        }
