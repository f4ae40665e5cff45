"""Let an R object stand for an alignment or a study, in this process and in any later one.

The object holds the bytes of the saved file and a key. Results that were used lately are found by their
key, and the others are loaded from the bytes.
"""

from __future__ import annotations

import hashlib
import secrets
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

from ..api.align_all import load
from ..api.alignment import Alignment
from ..api.study import Study
from ..errors import FoodAlignError, warn
from ..store.resuming import with_method
from .arguments import RFunction
from .wire import Vector

_REMEMBERED = 4
_MOST_BYTES = 2**30

_recent: dict[str, Alignment | Study] = {}


def keep(result: Alignment | Study, folder: str) -> dict[str, Any]:
    """The elements `saved` and `key` of a result's R object."""
    path = _new_path(folder)
    result.save(path)
    with path.open("rb") as file:
        key = hashlib.file_digest(file, "sha256").hexdigest()
    _remember(key, result)
    if path.stat().st_size > _MOST_BYTES:
        warn(
            "The study is too large to hold in an R object, so it refers to a file that lasts until R ends. "
            "Keep it with save_study(), not saveRDS()."
        )
        return {"saved": str(path), "key": key}
    saved = path.read_bytes()
    path.unlink()
    return {"saved": saved, "key": key}


def revive(key: str, fetch: Callable[[], Vector | None], folder: str) -> Alignment | Study:
    """The result that an R object stands for. `fetch` asks R for its element `saved`."""
    return _remember(key, _recent[key] if key in _recent else _load(fetch(), folder))


def with_functions(study: Study, functions: dict[str, RFunction]) -> Study:
    """Give a study the R functions that made it, which its file does not hold."""
    method = study._cohort.method
    plugins = {role: replace(getattr(method, role), function=functions[role]) for role in functions}
    cohort = with_method(study._cohort, replace(method, **plugins))  # type: ignore[arg-type]
    return Study(replace(study._results, cohort=cohort), study._made_by, None)


def _load(saved: Vector | None, folder: str) -> Alignment | Study:
    if saved is not None and saved.type == "character":
        return load(saved.values[0])
    if saved is None or saved.type != "raw":
        raise FoodAlignError("This object has lost its element 'saved'. Use the result as it was returned.")
    path = _new_path(folder)
    try:
        path.write_bytes(saved.values)
        return load(path)
    finally:
        with suppress(OSError):  # Windows keeps a large study's file while it is open
            path.unlink()


def _new_path(folder: str) -> Path:
    return Path(folder) / f"foodalign-{secrets.token_hex(8)}"


def _remember(key: str, result: Alignment | Study) -> Alignment | Study:
    """Alignments and studies are counted apart, so that a loop over pairs does not push out its study."""
    _recent.pop(key, None)
    _recent[key] = result
    for old in [key for key, kept in _recent.items() if type(kept) is type(result)][:-_REMEMBERED]:
        del _recent[old]
    return result
