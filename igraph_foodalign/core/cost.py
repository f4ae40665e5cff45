"""A cost in two stages, so that a study does the per-web stage once."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .arrays import Floats


class StagedCost(ABC):
    """A symmetric cost. It is called like any other, and the core may also call its stages."""

    fewest_features = 2
    """With fewer features than this, the cost cannot tell species apart by degree."""

    @abstractmethod
    def prepare(self, features: Floats) -> Any:
        """Work out what depends on one web alone."""

    @abstractmethod
    def between(self, webs: Sequence[Any], b: Any) -> Floats:
        """The costs between several prepared webs, one under another, and web b."""

    def __call__(self, a: ArrayLike, b: ArrayLike) -> Floats:
        return self.between(
            [self.prepare(np.asarray(a, dtype=float))], self.prepare(np.asarray(b, dtype=float))
        )
