"""A cohort with its solved pairs: what scores, backbones and null models are worked out from."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from ..aligning.cohort import Cohort
from ..aligning.notes import notes_on
from ..aligning.solve import PairResult
from ..aligning.species import seen_from_rows
from ..core.arrays import Floats
from ..errors import phrase
from .pairs import PairTable, reading

_ONE = np.ones(1)
_UNTROUBLED = PairResult(_ONE, _ONE, _ONE, _ONE, 0.0, True, 0, 0.0, 0.0, 0.0, {}, None)


@dataclass(frozen=True, eq=False)
class Results:
    cohort: Cohort
    table: PairTable
    solved: NDArray[np.bool_]
    """Web × web: whether the pair has a result. It is symmetric, with a false diagonal."""
    dissimilarity: Floats
    entries: int
    """The number of entries in all plans."""
    notes: list[str]
    """The warnings that the solved pairs deserve."""

    @classmethod
    def gather(cls, cohort: Cohort, table: PairTable) -> Results:
        """Read the summary of every pair, once."""
        solved = np.zeros((len(cohort), len(cohort)), dtype=bool)
        dissimilarity = np.full(solved.shape, np.nan)
        np.fill_diagonal(dissimilarity, 0.0)
        troubled, names, entries, count = [], [], 0, 0
        with reading(table.source):
            for pair in table.summaries():
                solved[pair.a, pair.b] = solved[pair.b, pair.a] = True
                dissimilarity[pair.a, pair.b] = dissimilarity[pair.b, pair.a] = pair.dissimilarity
                entries, count = entries + pair.entries, count + 1
                if not pair.converged or not pair.entries or pair.violation > 1e-9:
                    trouble = {
                        "converged": pair.converged,
                        "gap": pair.gap or 0.0,
                        "violation": pair.violation,
                    }
                    troubled.append(replace(_UNTROUBLED, mass=_ONE[: pair.entries], **trouble))  # type: ignore[arg-type]
                    names.append((cohort.names[pair.a], cohort.names[pair.b]))
        notes = []
        if troubled:
            notes = notes_on(troubled + [_UNTROUBLED] * (count - len(troubled)), cohort.method, names)
        return cls(cohort, table, solved, dissimilarity, entries, notes)

    @property
    def pairs(self) -> int:
        return len(self.cohort) * (len(self.cohort) - 1) // 2

    @property
    def missing(self) -> int:
        """The number of pairs without a result."""
        return self.pairs - int(np.count_nonzero(self.solved)) // 2

    def failed(self) -> dict[tuple[str, str], str]:
        """Why each pair without a result has none."""
        if not self.missing:
            return {}
        names = self.cohort.names
        reasons = {(min(a, b), max(a, b)): message for a, b, message in self.table.failures()}
        unfinished = (
            "It has not been aligned yet. "
            + phrase("Call align_all with the same store", cli="Run again with the same --store")
            + " to finish."
        )
        missing = np.argwhere(np.triu(~self.solved, 1)).tolist()
        return {(names[a], names[b]): reasons.get((a, b), unfinished) for a, b in missing}

    def around(self, at: int, partners: list[int] | None = None) -> list[tuple[int, PairResult]]:
        """A web's results, as rows, with all other webs in the cohort's fixed order, or with `partners`."""
        solved = self.solved[at].tolist()  # a store can gain pairs later, which are not this study's
        cohort = self.cohort
        found = self.table.around(
            at, [p for p in (cohort.order if partners is None else partners) if solved[p]]
        )
        return [
            (other, seen_from_rows(result, cohort.classes[at], cohort.classes[other], cohort.method))
            for other, result in found
        ]
