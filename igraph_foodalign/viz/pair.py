"""What pictures need of an alignment. No other module of `viz` reads private attributes."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from ..aligning.species import link_support, unaligned_shares
from ..core.arrays import Floats, Ints
from .trophic import Shape

if TYPE_CHECKING:
    from ..api.alignment import Alignment
    from ..api.study import Study


@dataclass(frozen=True, eq=False)
class Side:
    """One web of an alignment."""

    shape: Shape
    classes: Ints
    """The class of equivalent species that each species is in."""
    weights: Floats
    unaligned: Floats
    """The share of each species' weight that has no partner."""
    support: Floats
    """For each link, how much its counterparts are linked too."""
    reading_warnings: list[str]


@dataclass(frozen=True, eq=False)
class Pair:
    sides: tuple[Side, Side]
    mass: Floats
    one_to_one: bool

    def visible(self) -> np.ndarray:
        """Where the mass is more than a trace. The proximal solver leaves traces between all species."""
        sizes = (np.bincount(side.classes)[side.classes] for side in self.sides)
        return self.mass * np.outer(*sizes) > 1e-3 * self.mass.max()

    @classmethod
    def of(cls, alignment: Alignment) -> Pair:
        sides = []
        for at, result in enumerate((alignment._result, alignment._result.transposed())):
            web = alignment._webs[at]
            own, other = alignment._prepared[at].classes, alignment._prepared[1 - at].classes
            sides.append(
                Side(
                    shape=Shape.of(web, alignment.names[at]),
                    classes=own.member,
                    weights=own.species_weight[own.member],
                    unaligned=unaligned_shares(result, own)[own.member],
                    support=np.clip(link_support(result, own, other), 0, 1),
                    reading_warnings=str(web.attribute("reading_warnings") or "").splitlines(),
                )
            )
        return cls((sides[0], sides[1]), alignment.matrix.to_numpy(), alignment._method.one_to_one)


def solved_with(study: Study) -> list[dict[str, str]]:
    """The versions of the software that solved a study's pairs: several if it was resumed after an upgrade."""
    return study._made_by
