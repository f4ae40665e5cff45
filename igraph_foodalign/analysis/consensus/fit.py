"""A fitted consensus: the model, joined again to the webs and their species."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ...core import sides
from ...core.arrays import Floats, Ints, one_thread, ratio
from ...core.classes import Classes
from ...core.levels import trophic_levels
from ...core.web import Web
from ...errors import FoodAlignError, listing, option
from .model import Blocks, Stack, classes_of
from .search import chosen, place, scatter, search

_STARTS = 200  # for one new web


@dataclass(frozen=True, eq=False)
class Fit:
    """Lists follow the webs as they were given. Roles count from 0."""

    webs: list[Web]
    classes: list[Classes]
    roles: list[Ints]
    """The role of each class."""
    two_sided: bool
    seed: int
    was_chosen: bool
    """Whether the criterion set the number of roles."""

    @cached_property
    def order(self) -> list[int]:
        return _by_structure(self.classes)

    @cached_property
    def blocks(self) -> Blocks:
        stack = Stack.of([self.classes[at] for at in self.order], self.two_sided)
        roles = np.concatenate([self.roles[at] for at in self.order])
        return Blocks(stack, roles, stack.sides[np.unique(roles, return_index=True)[1]])

    @cached_property
    def members(self) -> Floats:
        """Webs × roles: the number of species."""
        return self.blocks.members[np.argsort(self.order)]

    @cached_property
    def levels(self) -> Floats:
        """The mean trophic level of each role's species."""
        return _levels(self.blocks, [self.classes[at] for at in self.order])

    @cached_property
    def certainty(self) -> list[Floats]:
        """The probability of each class's role."""
        return _by_web(self.blocks.certainty(self.blocks), self.blocks.stack, self.order)

    def place(self, web: Web) -> tuple[Ints, Floats]:
        """The role of each species of a web, and its probability. The twin of a fitted web gets that one's."""
        if self.two_sided and len(web.links) and not web.two_sided:
            both = (web.species[at] for at in np.intersect1d(*web.links.T))
            raise FoodAlignError(
                f"The consensus is of two-sided webs, and web {web.name!r} has {listing(sorted(map(str, both)), 3)} "
                "on both sides. Make every link go from a row to a column, or fit a consensus that includes this web."
            )
        classes, model = _classes(web, self.two_sided), self.blocks
        stack, random = Stack.of([classes], self.two_sided), np.random.RandomState(self.seed % 2**32)
        twins = (roles for own, roles in zip(self.classes, self.roles, strict=True) if own.key == classes.key)
        if (roles := next(twins, None)) is None:
            # In a random start a common role is as rare as any, so each role also starts with all that it can.
            starts = [scatter(model.sides, stack, random) for _ in range(_STARTS)]
            starts += [np.where(stack.sides == side, q, starts[0]) for q, side in enumerate(model.sides)]
            roles = place(model, stack, starts)
        return roles[classes.member], model.certainty(Blocks(stack, roles, model.sides))[classes.member]


def fit(webs: list[Web], roles: int | None, seed: int, *, or_fewer: bool = False) -> Fit:
    """Fit a consensus. Its roles go up by trophic level, and within one from the best connected.

    More roles than links tell apart are refused, unless `or_fewer`.
    """
    linked = [web for web in webs if len(web.links)]
    if not linked:
        raise FoodAlignError("A consensus needs links, and there are none. Give at least one web with links.")
    two_sided = all(web.two_sided for web in linked)
    classes = [_classes(web, two_sided) for web in webs]
    order = _by_structure(classes)
    ordered = [classes[at] for at in order]
    with one_thread():
        best = search(ordered, two_sided, roles, seed)
    if roles is not None and or_fewer:
        roles = min(roles, max(best))
    if roles is not None and roles not in best:
        nearest = option("roles", int(np.clip(roles, min(best), max(best))))
        cause = f"Links tell only {max(best)} role(s) apart in these webs"
        if roles < min(best):
            cause = "Two-sided webs need a role for each side"
        raise FoodAlignError(f"{cause}, so {roles} cannot be fitted. Give " + nearest + ", or leave it out.")
    blocks = best[roles or chosen(best)]
    degrees = (blocks.links + blocks.links.T).sum(axis=0) / blocks.members.sum(axis=0)
    number = np.argsort(np.lexsort((-degrees, _levels(blocks, ordered))))
    numbered = _by_web(number[blocks.roles], blocks.stack, order)
    return Fit(webs, classes, numbered, two_sided, seed, roles is None)


def _classes(web: Web, two_sided: bool) -> Classes:
    return classes_of(web, sides.sides(web.graph(), web.name) if two_sided else None)


def _by_structure(classes: Sequence[Classes]) -> list[int]:
    return sorted(range(len(classes)), key=lambda at: classes[at].key)


def _by_web(values: np.ndarray, stack: Stack, order: list[int]) -> list[np.ndarray]:
    """Cut the values of a stack's classes into those of each web, as the webs were given."""
    parts = np.split(values, stack.starts[1:-1])
    return [parts[at] for at in np.argsort(order)]


def _levels(blocks: Blocks, webs: Sequence[Classes]) -> Floats:
    if blocks.stack.two_sided:
        return blocks.sides.astype(float) + 1
    levels = np.concatenate([trophic_levels(web.links * web.sizes[:, None])[0] for web in webs])
    return ratio(np.bincount(blocks.roles, levels * blocks.stack.sizes), blocks.members.sum(axis=0))
