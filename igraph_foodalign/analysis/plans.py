"""All of one web's alignments side by side, so that a score takes a few array operations a web."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ..core.arrays import Floats, Ints
from ..store.results import Results


class Plans(NamedTuple):
    """The entries of a web's plans, with its partners in the cohort's fixed order."""

    partners: Ints
    """The webs that it has an alignment with."""
    place: Ints
    """For each entry, the place of the other web in `partners`."""
    rows: Ints
    """The web's own class."""
    columns: Ints
    """The class in the other web."""
    mass: Floats
    cost: Floats

    @classmethod
    def read(cls, results: Results, at: int) -> Plans:
        around = results.around(at)
        parts = {"rows": np.int64, "columns": np.int64, "mass": float, "cost": float}
        return cls(
            np.array([other for other, _ in around], dtype=np.int64),
            np.repeat(np.arange(len(around)), [len(result.mass) for _, result in around]),
            *(
                np.concatenate([np.zeros(0, kind), *(getattr(result, part) for _, result in around)])
                for part, kind in parts.items()
            ),
        )

    def end_to_end(self, starts: Ints) -> Ints:
        """The columns, if the classes of each web are numbered from its entry in `starts`."""
        return starts[self.partners][self.place] + self.columns
