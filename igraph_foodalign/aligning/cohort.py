"""The webs of a study, and the orders and seeds that do not depend on how they were listed."""

from __future__ import annotations

import hashlib
import json
from collections import Counter
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..core.arrays import Ints
from ..core.classes import Classes
from ..core.web import Web
from .method import Method
from .notes import notes_on_webs
from .prepare import Prepared


@dataclass(frozen=True, eq=False)
class Cohort:
    """Prepared webs and the method that aligns them. A web is known by its position here."""

    webs: list[Web]
    prepared: list[Prepared]
    method: Method

    def __len__(self) -> int:
        return len(self.webs)

    @cached_property
    def names(self) -> list[str]:
        return [web.name for web in self.webs]

    @cached_property
    def classes(self) -> list[Classes]:
        return [prepared.classes for prepared in self.prepared]

    @cached_property
    def class_counts(self) -> Ints:
        return np.array([len(classes) for classes in self.classes], dtype=np.int64)

    @cached_property
    def notes(self) -> list[str]:
        """The warnings that the webs deserve under this method."""
        return notes_on_webs(self.names, self.webs, self.classes, self.method)

    @cached_property
    def species_ranks(self) -> list[Ints]:
        """Each species' place in the order that breaks ties: by name, or by class if there are no names."""
        return [
            web.name_ranks() if web.named else np.argsort(np.argsort(classes.member, kind="stable"))
            for web, classes in zip(self.webs, self.classes, strict=True)
        ]

    @cached_property
    def order(self) -> list[int]:
        """The webs in an order set by what they are. Sums over webs follow it, to give the same bits."""
        return sorted(
            range(len(self)), key=lambda at: (self._contents[at], self.classes[at].key, self.names[at])
        )

    def seed_for(self, at: int, *purpose: object) -> bytes:
        """Bytes that seed one web's own random stream, whatever other webs the study has."""
        return hashlib.sha256(self._identities[at] + json.dumps(purpose).encode()).digest()

    @cached_property
    def _contents(self) -> list[bytes]:
        digests = []
        for web, classes, ranks in zip(self.webs, self.classes, self.species_ranks, strict=True):
            labels = ranks if web.named else classes.member
            species = sorted(map(str, web.species)) if web.named else classes.sizes.tolist()
            links = np.sort(labels[web.links] @ [len(web), 1]).astype("<i8")
            digests.append(hashlib.sha256(json.dumps(species).encode() + links.tobytes()).digest())
        return digests

    @cached_property
    def _identities(self) -> dict[int, bytes]:
        """Copies of one web are numbered, so that they get independent random streams."""
        seen: Counter[bytes] = Counter()
        identities = {}
        for at in self.order:
            seen[self._contents[at]] += 1
            identities[at] = self._contents[at] + b"%d" % seen[self._contents[at]]
        return identities
