"""The largest input that is read. Anything larger is refused before it fills the memory."""

from __future__ import annotations

from ...errors import FoodAlignError

LIMITS = {
    "bytes": 256_000_000,  # in a file, once expanded
    "cells": 40_000_000,  # in a table
    "lines": 6_000_000,
    "links": 5_000_000,  # in a web
    "species": 20_000,  # in a web
    "webs": 100_000,  # in a file
}


def check_size(count: int, unit: str, place: str) -> None:
    """Refuse a count above the limit for its unit."""
    if count > LIMITS[unit]:
        raise FoodAlignError(
            f"{place} is too large: it holds more than {LIMITS[unit]:,} {unit}, which is the limit. "
            "Check that it is the right file, or split it into smaller ones."
        )
