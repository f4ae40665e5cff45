"""How poor a match is, where no weights say what stays unaligned. docs/method.md has the definitions."""

from __future__ import annotations

import numpy as np

from .arrays import Floats

GOOD, USELESS = 0.75, 1.0
"""A match counts in full up to the first mismatch, and not at all from the second, the cost of unrelated roles."""


def mismatch(cost: Floats, levels_a: Floats, levels_b: Floats) -> Floats:
    """The role cost, plus ½ for each doubling between the trophic levels."""
    gap = np.log2(levels_a) / 2 - np.log2(levels_b) / 2
    return np.add(np.abs(gap, out=gap), cost, out=gap)


def quality(mismatches: Floats) -> Floats:
    """The part of a match that counts, from 1 down to 0."""
    left = (USELESS - mismatches) / (USELESS - GOOD)
    return np.clip(left, 0.0, 1.0, out=left)
