"""Find the roles, and their number.

The search climbs one role at a time. It tries splitting each role, cutting two linked roles into compartments,
and random starts. After each step it merges its way back down for as long as that finds better.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from operator import attrgetter

import numpy as np
from numpy.random import RandomState
from scipy.special import entr

from ...core.arrays import Floats, Ints, ratio
from ...core.classes import Classes
from .model import Blocks, Stack

MOST_ROLES = 12
"""The most that are chosen; more can be asked for."""
WORTH = 0.01
"""The share by which each further role must raise the ICL's gain over the fewest roles."""
_BEYOND = 3  # roles tried past the best so far, since some pay only in twos or threes
_STARTS = 30  # for numbering each web's groups
_ICL = attrgetter("icl")


def search(webs: Sequence[Classes], two_sided: bool, roles: int | None, seed: int) -> dict[int, Blocks]:
    """The best model found with each number of roles, up to beyond `roles` and the `chosen` number."""
    stack, random = Stack.of(webs, two_sided), RandomState(seed % 2**32)
    fewest = Blocks(stack, stack.sides, np.unique(stack.sides))
    best = {(k := len(fewest)): fewest}

    def offer(candidates: Iterable[Blocks], groups: Blocks | None = None) -> bool:
        """Finish the most promising, and keep it if it is the best of its size."""
        if (found := max((_settle(each, 2) for each in candidates), key=_ICL, default=None)) is None:
            return False
        found = _settle(_renumber(found, (groups or found).roles, random))
        starts = [found.roles, *(scatter(found.sides, stack, random) for _ in range(2))]
        found = _settle(_refit(found, place(found, stack, starts)))
        if better := len(found) not in best or found.icl > best[len(found)].icl + 1e-6:
            best[len(found)] = found
        return better

    def merge(k: int) -> bool:
        return k > len(fewest) + 1 and offer([_merged(best[k])], best[k])

    # Climb while the ICL does, even past the chosen number: the best models are found on the way back down.
    while k <= (roles or 0) or k < min(len(max(best.values(), key=_ICL)) + _BEYOND, MOST_ROLES):
        cuts = [*_splits(best[k]), *_compartments(best[k], random), *_at_random(best[k], random)]
        offer(cut for cut in cuts if len(cut) == k + 1)
        if offer(cut for cut in cuts if len(cut) == k + 2):
            merge(k + 2)
        if k + 1 not in best:
            break
        k = down = k + 1
        while merge(down):
            down -= 1
    return best


def chosen(best: dict[int, Blocks]) -> int:
    """The number of roles. The ICL alone finds dozens in a large study, so a role must also be worth its place."""
    base = best[min(best)].icl
    return max((k for k in best if k <= MOST_ROLES), key=lambda k: (best[k].icl - base) / (1 + WORTH) ** k)


def place(model: Blocks, stack: Stack, starts: Iterable[Ints]) -> Ints:
    """Roles for any webs under a model. Each web takes the start that ends best for it."""
    best, top = np.zeros(len(stack), np.int64), np.full(len(stack.starts) - 1, -np.inf)
    for start in starts:
        roles, fit = model.assign(stack, start)
        best, top = np.where((fit > top + 1e-9)[stack.web], roles, best), np.maximum(top, fit)
    return best


def scatter(sides: Ints, stack: Stack, random: RandomState) -> Ints:
    """Random roles, each on its own side. Webs share their draws, so that two alike stay alike."""
    draws = random.uniform(size=(stack.place.max() + 1, len(sides)))
    return np.array([(draws + (sides == side)).argmax(axis=1) for side in (0, 1)])[stack.sides, stack.place]


def _refit(blocks: Blocks, roles: Ints) -> Blocks:
    """The model with these roles, unless they change nothing or leave a role empty."""
    if (roles == blocks.roles).all() or not np.bincount(roles, minlength=len(blocks)).all():
        return blocks
    return Blocks(blocks.stack, roles, blocks.sides)


def _settle(blocks: Blocks, steps: int = 30) -> Blocks:
    """Alternate between the species' roles and the link probabilities."""
    for _ in range(steps):
        before, blocks = blocks, _refit(blocks, blocks.assign(blocks.stack, blocks.roles, 1)[0])
        if blocks is before:
            break
    return blocks


def _renumber(blocks: Blocks, groups: Ints, random: RandomState) -> Blocks:
    """Move whole groups of each web's species. Webs can find the same roles and yet number them otherwise."""
    coarse, first, group = blocks.stack.grouped(groups)
    starts = [blocks.roles[first], *(scatter(blocks.sides, coarse, random) for _ in range(_STARTS))]
    return _refit(blocks, place(blocks, coarse, starts)[group])


def _splits(blocks: Blocks) -> Iterator[Blocks]:
    """Cut each role in two, across the main axis of how its species depart from their expected links."""
    (links, others), chances = blocks.partners(), blocks.chance * blocks.possible
    for role in range(len(blocks)):
        at = np.flatnonzero(blocks.roles == role)
        chance = np.array([chances[role], chances[:, role]])
        expected, sizes = others[at, None] * chance, blocks.stack.sizes[at]
        residual = ((links[at] - expected) / np.sqrt(expected * (1 - chance) + 0.25)).reshape(len(at), -1)
        residual -= np.average(residual, axis=0, weights=sizes)
        along = residual @ np.linalg.eigh((residual.T * sizes) @ residual)[1][:, -1]
        half = along * np.sign(along[np.abs(along).argmax()]) > 1e-9  # an axis has no sign of its own
        if half.any() and not half.all():
            roles = blocks.roles.copy()
            roles[at[half]] = len(blocks)
            yield Blocks(blocks.stack, roles, np.append(blocks.sides, blocks.sides[role]))


def _at_random(blocks: Blocks, random: RandomState) -> Iterator[Blocks]:
    """Fresh starts with one role more. They succeed only among few species, so a large collection gets none."""
    for _ in range(min(1000 // len(blocks.stack), 30)):
        sides = np.append(blocks.sides, random.choice(blocks.sides))
        roles = scatter(sides, blocks.stack, random)
        if np.bincount(roles, minlength=len(sides)).all():
            yield Blocks(blocks.stack, roles, sides)


def _merged(blocks: Blocks) -> Blocks:
    """Join the two roles that lose least by it."""
    coarse, first, group = blocks.stack.grouped(blocks.roles)
    merges = []
    for kept, gone in np.argwhere(np.triu(blocks.sides[:, None] == blocks.sides, 1)):
        new, sides = np.arange(len(blocks)), blocks.sides[np.arange(len(blocks)) != gone]
        new = np.where(new == gone, kept, new - (new > gone))
        merges.append(Blocks(coarse, new[blocks.roles[first]], sides))
    best = max(merges, key=_ICL)
    return Blocks(blocks.stack, best.roles[group], best.sides)


def _compartments(blocks: Blocks, random: RandomState) -> Iterator[Blocks]:
    """Cut both roles of the least certain links at once, so that each half of one feeds a half of the other.

    No count of links shows such compartments, but each web's leading singular vectors do.
    """
    stack, k = blocks.stack, len(blocks)

    def centred(values: Floats, role: int) -> Floats:
        sums = np.bincount(stack.web, values * stack.sizes * (blocks.roles == role))
        return (values - ratio(sums, blocks.members[:, role])[stack.web]) * (blocks.roles == role)

    doubt = blocks.pairs * (entr(blocks.chance) + entr(1 - blocks.chance)) * (blocks.links > 0)
    for cell in np.argsort(-doubt.ravel(), kind="stable")[: min(2, np.count_nonzero(doubt))]:
        low, high = divmod(int(cell), k)
        within = (blocks.roles[stack.resource] == low) & (blocks.roles[stack.consumer] == high)
        resource, consumer, count = stack.resource[within], stack.consumer[within], stack.count[within]
        eats = centred(random.normal(size=stack.place.max() + 1)[stack.place], high)
        for _ in range(5):
            eaten = centred(np.bincount(resource, count * eats[consumer], len(stack)) / stack.sizes, low)
            eats = centred(np.bincount(consumer, count * eaten[resource], len(stack)) / stack.sizes, high)
        turn = np.sign(np.bincount(stack.web, stack.sizes * eaten**3))[stack.web]  # the smaller part goes
        roles = np.where(eats * turn > 1e-9, k, blocks.roles)
        if low != high:
            roles[eaten * turn > 1e-9] = k + 1
        sides = np.append(blocks.sides, blocks.sides[[high, low][: 1 + (low != high)]])
        if np.bincount(roles, minlength=len(sides)).all():
            yield Blocks(stack, roles, sides)
