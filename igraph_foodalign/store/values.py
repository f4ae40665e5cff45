"""Attribute values and options as strict JSON, and back. Reading them runs no code."""

from __future__ import annotations

import datetime
import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

import numpy as np
import pandas as pd


class UnstorableError(Exception):
    """A value of a type that the format does not have."""


@dataclass(frozen=True)
class Unstored:
    """Stands, in a loaded study, for an option that its file could not hold."""

    kind: str

    def __repr__(self) -> str:
        return f"<{self.kind}, not stored>"


def pack(value: Any) -> Any:
    """JSON's own types stand for themselves, and every other is an object with one key, its tag."""
    if value is None or type(value) in (bool, int, str):
        return value
    if value is pd.NA or value is pd.NaT:
        return None
    if isinstance(value, float | np.floating):
        return float(value) if math.isfinite(value) else {"float": repr(float(value))}
    if isinstance(value, np.bool_ | np.integer | np.str_):
        return value.item()
    if isinstance(value, np.ndarray):
        return pack(value.tolist())
    if isinstance(value, list):
        return [pack(item) for item in value]
    if isinstance(value, tuple):
        return {"tuple": [pack(item) for item in value]}
    if isinstance(value, set | frozenset):
        return {"set" if isinstance(value, set) else "frozenset": sorted(map(pack, value), key=repr)}
    if isinstance(value, Mapping):
        return {"dict": [[pack(key), pack(item)] for key, item in value.items()]}
    if isinstance(value, datetime.date):
        return {"datetime" if isinstance(value, datetime.datetime) else "date": value.isoformat()}
    if isinstance(value, bytes):
        return {"bytes": value.hex()}
    if isinstance(value, Decimal):
        return {"decimal": str(value)}
    if isinstance(value, Unstored):
        return {"unstored": value.kind}
    if isinstance(value, str):
        return str(value)
    raise UnstorableError(type(value).__name__)


def pack_or(value: Any, fallback: Callable[[Any], Any]) -> Any:
    """Pack a value, or else give what `fallback` makes of it."""
    try:
        return pack(value)
    except (UnstorableError, RecursionError):
        return fallback(value)


_TAGS: dict[str, Callable[[Any], Any]] = {
    "float": float,
    "tuple": lambda items: tuple(map(unpack, items)),
    "set": lambda items: set(map(unpack, items)),
    "frozenset": lambda items: frozenset(map(unpack, items)),
    "dict": lambda items: {unpack(key): unpack(item) for key, item in items},
    "date": datetime.date.fromisoformat,
    "datetime": datetime.datetime.fromisoformat,
    "bytes": bytes.fromhex,
    "decimal": Decimal,
    "unstored": Unstored,
}


def unpack(packed: Any) -> Any:
    if isinstance(packed, list):
        return [unpack(item) if isinstance(item, list | dict) else item for item in packed]
    if isinstance(packed, dict):
        ((tag, content),) = packed.items()
        return _TAGS[tag](content)
    return packed
