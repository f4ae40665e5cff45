"""The scores of a study, each worked out when it is first needed."""

from __future__ import annotations

from ..core.arrays import Floats
from ..store.results import Results
from .rankings import Ranking, rank
from .scores import Scores, score_web
from .transitivity import reference_webs, transitivities


class Analysis:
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

    def ranking(self, at: int, rank_by: str, k: int) -> Ranking:
        return rank(self.scores(at), self.cohort.webs[at].links, self.cohort.species_ranks[at], rank_by, k)
