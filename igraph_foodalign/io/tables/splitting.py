"""Split the rows of a table into webs.

Links, stacked matrices, presences and species all pass through here, whether from a file, a DataFrame or R. So
their webs are named alike, and carry the same attributes.
"""

from __future__ import annotations

import unicodedata
from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...errors import FoodAlignError, listing
from ..options import NO_WEB_COLUMN, Options
from ..raw_web import RawWeb, free_key
from ..source import check_size
from .cells import MISSING, fold, is_missing, number, typed
from .grid import Table
from .vocabulary import is_web_name

Ids = NDArray[np.intp]


@dataclass
class Part:
    """The rows of one web."""

    name: str | None
    rows: list[int]
    keys: dict[str, str] = field(default_factory=dict)  # its cell in each column that names webs
    attributes: dict[str, Any] = field(default_factory=dict)

    def place(self, table: Table) -> str:
        return table.place if self.name is None else f"{table.place}, web {self.name!r}"

    def describe(self, raw: RawWeb) -> None:
        """Give the web that was read from these rows its name and attributes."""
        raw.name, raw.own_name, raw.keys = self.name, self.name is not None, self.keys
        raw.properties.update(self.attributes)
        raw.applied.add("web_column")


def web_columns(table: Table, header: int | None, taken: Collection[int], options: Options) -> list[int]:
    """The columns that say which web each row is in: those that were asked for, or else one that is called so."""
    if options.web_column:
        found = [table.find(header, label, "web_column") for label in options.web_column if label]
        if both := [table.label(header, at) for at in found if at in taken]:
            raise FoodAlignError(
                f"{table.place}: {listing(both)} holds species, so it cannot name the webs. Choose another column."
            )
        return list(dict.fromkeys(found))
    labels = [] if header is None else table.row(header)
    found = [at for at, label in enumerate(labels) if is_web_name(label) and at not in taken]
    return sorted(found, key=lambda at: "web" not in labels[at].casefold())[:1]


def combinations(*columns: NDArray[Any]) -> Ids:
    """Number the distinct rows of some columns of whole numbers, from 0."""
    ids = np.zeros(len(columns[0]), dtype=np.intp)
    for column in columns:
        ids = np.unique(ids * (int(column.max(initial=0)) + 1) + column, return_inverse=True)[1]
    return ids


def distinct(*columns: NDArray[Any]) -> int:
    """Count the distinct rows of some columns of whole numbers."""
    return int(combinations(*columns).max(initial=-1)) + 1


def split(
    table: Table,
    header: int | None,
    rows: Sequence[int],
    by: Sequence[int],
    skip: Collection[int | None],
    warnings: list[str],
) -> list[Part]:
    """One part for each combination of the columns `by`, in the table's order.

    Those columns become attributes, as does any other, outside `skip`, that is constant within every part.
    """
    if not len(rows):
        return [Part(None, [])]
    at_rows = np.asarray(rows)
    cells = table.codes[np.ix_(at_rows, np.array(by, dtype=np.intp))]
    if not cells.all():
        row, column = np.argwhere(cells == 0)[0]
        raise FoodAlignError(
            f"{table.at(rows[row], by[column])} names no web. Fill it in, or pass " + NO_WEB_COLUMN + "."
        )
    ids = combinations(np.zeros(len(rows), dtype=np.intp), *cells.T)
    check_size(int(ids.max()) + 1, "webs", table.place)
    groups = np.split(at_rows[np.argsort(ids, kind="stable")], np.cumsum(np.bincount(ids))[:-1])
    labels = [table.label(header, at) for at in by]
    parts = []
    for group in sorted(groups, key=lambda group: group[0]):
        values = table.row(group[0], list(by))
        parts.append(Part(" ".join(values) or None, group.tolist(), dict(zip(labels, values, strict=True))))
    _check_names(table, parts, warnings)
    others = [at for at in range(table.width) if at not in skip and at not in by]
    for column in [] if header is None else [*by, *others]:
        if table.codes[header, column] and _is_constant(table, at_rows, column, ids):
            _describe(table, parts, table.label(header, column), column)
    return parts


def _is_constant(table: Table, rows: Ids, column: int, ids: Ids) -> bool:
    """Whether a column has one value within each part. 7 and 7.0 are one value, as are a blank and NA."""
    codes, cells = np.unique(table.codes[rows, column], return_inverse=True)
    values = typed([table.texts[code] for code in codes.tolist()], table.decimal)
    if all(map(is_missing, values)):
        return False
    index: dict[Any, int] = {}
    same = np.array([index.setdefault(None if is_missing(value) else value, len(index)) for value in values])
    return distinct(ids, same[cells]) == int(ids.max()) + 1


def _describe(table: Table, parts: list[Part], label: str, column: int) -> None:
    texts = table.column(column, [part.rows[0] for part in parts])
    values = [text or None for text in texts] if label in table.factors else typed(texts, table.decimal)
    key = free_key(label, parts[0].attributes)
    for part, value in zip(parts, values, strict=True):
        part.attributes[key] = value


def _check_names(table: Table, parts: list[Part], warnings: list[str]) -> None:
    if repeated := [name for name, count in Counter(part.name for part in parts).items() if count > 1]:
        raise FoodAlignError(
            f"In {table.place}, the columns {listing(parts[0].keys)} give several webs the name "
            f"{listing(repeated)}. Replace the spaces in one of those columns."
        )
    for label in parts[0].keys:
        values = dict.fromkeys(part.keys[label] for part in parts)
        if alike := _alike(values):
            warnings.append(
                f"Some values of {label!r} differ only in how they are written, and were read "
                f"as separate webs: {listing(alike)}. Spell them alike if they are one."
            )
        if void := [value for value in values if value.casefold() in MISSING]:
            warnings.append(
                f"The rows whose {label!r} is {listing(void)} were read as a web of that name. "
                "If it means that the value is unknown, fill it in or delete those rows."
            )


def _alike(names: Iterable[str]) -> list[str]:
    spellings: dict[str | float, list[str]] = defaultdict(list)
    for name in names:
        value = number(name)
        spellings[fold(unicodedata.normalize("NFKC", name)) if value is None else value].append(name)
    return [" / ".join(found) for found in spellings.values() if found[1:]]
