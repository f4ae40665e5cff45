"""A consensus in a file: its webs, whose classes have a side and a role as their features, and no pairs."""

from __future__ import annotations

from contextlib import closing
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from ..core.arrays import Floats, Ints
from ..core.classes import Classes
from ..core.web import Web
from ..files import locked
from . import file as store
from .pairs import reading
from .records import versions, web_from, web_records

Rewired = tuple[int, Floats, bool]
"""The seed of the rewirings, the deviance explained and the fidelity of each, and whether they are a test."""


def save(
    path: object,
    overwrite: bool,
    webs: list[Web],
    classes: list[Classes],
    roles: list[Ints],
    two_sided: bool,
    seed: int,
    was_chosen: bool,
    rewired: Rewired | None,
) -> None:
    target = store.as_path(path, "path")
    with_roles = [
        replace(own, features=np.column_stack([own.features, role + 1]), feature_names=("side", "role"))
        for own, role in zip(classes, roles, strict=True)
    ]
    about: dict[str, Any] = {"two_sided": two_sided, "seed": seed, "was_chosen": was_chosen}
    if rewired is not None:
        draws = [[None if np.isnan(value) else value for value in row] for row in rewired[1].tolist()]
        about["rewired"] = {"seed": rewired[0], "draws": draws, "tested": rewired[2]}
    meta = {"kind": "consensus", "consensus": about, "versions": [versions()]}
    with locked(target):
        store.require_room(target, overwrite)
        store.write(target, meta, web_records(webs, with_roles))


def read(path: Path) -> tuple[list[Web], list[Classes], list[Ints], bool, int, bool, Rewired | None] | None:
    """What `save` was given, or None if the file holds something else."""
    with store.opened(path) as connection, closing(connection), reading(str(path)):
        meta = store.read_meta(connection, path)
        if meta["kind"] != "consensus":
            return None
        records = store.read_records(connection)
        webs, stored = zip(*(web_from(record, False) for record in records.values()), strict=True)
        roles = [own.features[:, 1].astype(np.int64) - 1 for own in stored]
        if not np.bincount(np.concatenate(roles)).all():
            raise ValueError("a role has no species")
        classes = [replace(own, features=own.features[:, :1], feature_names=("side",)) for own in stored]
        about, rewired = meta["consensus"], None
        if kept := about.get("rewired"):
            draws = np.array([(deviance, fidelity) for deviance, fidelity in kept["draws"]], dtype=float)
            rewired = int(kept["seed"]), draws, bool(kept["tested"])
        return (
            list(webs),
            classes,
            roles,
            bool(about["two_sided"]),
            int(about["seed"]),
            bool(about["was_chosen"]),
            rewired,
        )
