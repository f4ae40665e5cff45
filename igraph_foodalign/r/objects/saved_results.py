"""Let an R object stand for a result, in this process and in any later one.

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

from ...api.align_all import load
from ...api.alignment import Alignment
from ...api.consensus import Consensus
from ...api.study import Study
from ...errors import FoodAlignError, warn
from ...store.resuming import with_method
from .functions import Caller, RFunction
from .wire import Vector

Result = Alignment | Study | Consensus

_REMEMBERED = 4
_MOST_BYTES = 2**30

_recent: dict[str, Result] = {}


def keep(result: Result, folder: str) -> dict[str, Any]:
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


def revive(key: str, fetch: Callable[[], Vector | None], callers: dict[str, Caller], folder: str) -> Result:
    """The result that an R object stands for. `fetch` asks R for its element `saved`.

    `callers` reach the R functions that made a study, which its file does not hold.
    """
    result = _recent[key] if key in _recent else _load(fetch(), folder)
    if isinstance(result, Study):
        method = result._cohort.method
        plugins: dict[str, Any] = {
            role: replace(plugin, function=RFunction(caller, role, result.settings[role]))
            for role, caller in callers.items()
            if not isinstance((plugin := getattr(method, role)).function, RFunction)
        }
        if plugins:
            cohort = with_method(result._cohort, replace(method, **plugins))
            result = Study(replace(result._results, cohort=cohort), result._made_by, None)
    return _remember(key, result)


def _load(saved: Vector | None, folder: str) -> Result:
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


def _remember(key: str, result: Result) -> Result:
    """Each class of result is counted apart, so that a loop over pairs does not push out its study."""
    _recent.pop(key, None)
    _recent[key] = result
    for old in [key for key, kept in _recent.items() if type(kept) is type(result)][:-_REMEMBERED]:
        del _recent[old]
    return result
