"""Checks on the values of options."""

from __future__ import annotations

import math
from numbers import Real

import numpy as np

from ..errors import FoodAlignError, listing, option, phrase

_KEYWORDS = "alpha epsilon link_reward preset rank_by min_support null samples seed fdr k roles"


def _subject(name: str) -> str:
    """The options of plugins have no flags of their own, and keep their names everywhere."""
    return option(name) if name in _KEYWORDS.split() else name


def number(
    name: str, value: object, low: float = 0.0, high: float = math.inf, *, positive: bool = False
) -> float:
    """Return a finite number within [low, high], or raise."""
    if isinstance(value, Real) and not isinstance(value, bool):
        result = float(value) if abs(value) < 1e308 else math.nan  # type: ignore[operator]
        if low <= result <= high and (result > 0 or not positive):
            return result
    wanted = "above 0" if positive else f"of at least {low:g}"
    if high < math.inf:
        wanted = f"between {low:g} and {high:g}"
    raise FoodAlignError(_subject(name) + f" must be a finite number {wanted}, not {value!r}.")


def whole_number(name: str, value: object, low: int = 0) -> int:
    """Return a whole number of at least `low`, or raise. 3.0 counts, as R and JSON give it."""
    if isinstance(value, Real) and not isinstance(value, bool) and value % 1 == 0 and not value < low:
        return int(value)  # type: ignore[call-overload]
    raise FoodAlignError(_subject(name) + f" must be a whole number of at least {low}, not {value!r}.")


def flag(name: str, value: object) -> bool:
    """Return True or False, or raise: the text "false" must not count as true."""
    if isinstance(value, bool | np.bool_):
        return bool(value)
    raise FoodAlignError(
        _subject(name) + " must be " + phrase("True or False", r="TRUE or FALSE") + f", not {value!r}."
    )


def choice(name: str, value: object, choices: tuple[str, ...]) -> str:
    """Return one of the choices, or raise."""
    if isinstance(value, str) and value in choices:
        return value
    raise FoodAlignError(_subject(name) + f" must be one of {listing(choices)}, not {value!r}.")
