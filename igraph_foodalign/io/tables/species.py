"""A species table: one row a species, one column an attribute."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Collection
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from ...errors import FoodAlignError, listing, option
from ..options import BOTH_COLUMNS
from ..raw_web import NotAWebError, RawWeb, free_key
from .cells import clean_name, fold, typed
from .grid import TEXT, Table
from .vocabulary import species_column

_ID = re.compile(r"[^\W\d]{0,7}\W*\d+|[A-Z\d_.-]+")


@dataclass(frozen=True)
class SpeciesTable:
    """A table to attach, and whether its species that have no links belong to the web.

    What does not depend on the web is worked out once, since one table may serve a thousand webs.
    """

    table: Table
    complete: bool
    name_column: str | None = None
    _indexed: dict[int, _Index] = field(default_factory=dict)

    @cached_property
    def names(self) -> list[tuple[set[str], bool]]:
        """The distinct names in each column, and whether no name is there twice."""
        rows, found = slice(header_row(self.table) + 1, None), []
        for column in range(self.table.width):
            cells = list(filter(None, self.table.column(column, rows)))
            names = set(map(clean_name, set(cells)))
            found.append((names, len(names) == len(cells)))
        return found

    def key(self, species: list[str]) -> tuple[int, int]:
        """The column that names most of the species, and how many it names."""
        wanted, likeliest = set(species), species_column(self.table.row(header_row(self.table)))
        best = max(
            (len(wanted & names), unique, column == likeliest, -column)
            for column, (names, unique) in enumerate(self.names)
        )
        return -best[-1], best[0]

    def index(self, key: int) -> _Index:
        if key not in self._indexed:
            self._indexed[key] = self._index(key)
        return self._indexed[key]

    def _index(self, key: int) -> _Index:
        table, header = self.table, header_row(self.table)
        rows = [row for row in range(header + 1, table.height) if table.codes[row, key]]
        names = list(map(clean_name, table.column(key, rows)))
        if repeated := [name for name, count in Counter(names).items() if count > 1]:
            raise FoodAlignError(
                f"{table.place} has several rows for {listing(repeated)}. Keep one for each species, or add a "
                "column that names each row's web."
            )
        position = {name: at for at, name in enumerate(names)}
        index = _Index(position, list(map(fold, names)), attribute_columns(table, header, rows, {key}))
        if self.name_column is not None:
            column = table.find(header, self.name_column, "name_column")
        else:
            column = self._worded_column(key, rows) if are_ids(names) else key
        if column != key:
            index.label_column = table.label(header, column)
            index.labels = dict(zip(names, map(clean_name, table.column(column, rows)), strict=True))
        return index

    def _worded_column(self, key: int, rows: list[int]) -> int:
        """The column that has the names behind the ids: words, mostly distinct. Without one, the key."""
        worded = [
            at
            for at, (names, _) in enumerate(self.names)
            if at != key and len(names) > len(rows) / 2 and (self.table.kinds[rows, at] == TEXT).mean() > 0.5
        ]
        worded = [at for at in worded if not are_ids(self.names[at][0])]
        likeliest = species_column(self.table.row(header_row(self.table), worded))
        return worded[likeliest or 0] if worded else key


@dataclass
class _Index:
    """A species table by one of its columns."""

    position: dict[str, int]
    folded: list[str]
    data: dict[str, list[Any]]
    label_column: str = ""
    labels: dict[str, str] = field(default_factory=dict)


def are_ids(names: Collection[str]) -> bool:
    """Whether most names are numbers or codes, such as 7, S12 and ACRU."""
    return sum(bool(_ID.fullmatch(name)) for name in names) > len(names) / 2


def species_table_error(table: Table, labels: list[str]) -> NotAWebError:
    """The error for a table of attributes that was given as a web."""
    return NotAWebError(
        f"{table.place} holds attributes ({listing(labels, 5)}) and no links. If it describes the species of "
        "a web, pass it as "
        + option("species_table")
        + "; if it lists links, pass "
        + BOTH_COLUMNS
        + f". Its columns are {table.examples(header_row(table))}."
    )


def header_row(table: Table) -> int:
    """The first row that names at least half of the columns; rows above it are titles."""
    filled = (table.codes[:50] > 0).sum(axis=1)
    enough = min(table.width, max(2, table.width / 2)) - (table.width == 2 and table.codes[0, 0] == 0)
    return 0 if table.from_frame else next((row for row, count in enumerate(filled) if count >= enough), 0)


def attribute_columns(table: Table, header: int | None, rows: Any, skip: Any) -> dict[str, list[Any]]:
    """Read the columns that are not in `skip` as attributes, named by their header."""
    data: dict[str, list[Any]] = {}
    for column in range(table.width):
        label = "" if header is None else table.cell(header, column)
        # An unnamed first column under a header holds row numbers.
        if column not in skip and (label or column or header is None):
            key = free_key(label or f"column_{table.column_numbers[column]}", data)
            data[key] = typed(table.column(column, rows), table.decimal)
    return data


def key_column(table: Table, species: list[str]) -> tuple[int, int]:
    """The column that names most of the species, and how many it names."""
    return SpeciesTable(table, complete=False).key(species)


def attach_species(raw: RawWeb, species_table: SpeciesTable) -> None:
    """Give a raw web's species the attributes in a table."""
    table = species_table.table
    key, matches = species_table.key(raw.species)
    if not matches and raw.species:
        raise FoodAlignError(
            f"No column of {table.place} holds the species of {raw.place}, such as "
            f"{listing(raw.species, 3)}. Check that the two belong together and spell the names alike."
        )
    index = species_table.index(key)
    position = index.position
    absent = [name for name in raw.species if name not in position]
    if absent:
        raw.warnings.append(
            f"The species table has no row for {listing(absent)}; their attributes are missing."
        )
    # A row that is a species' other spelling, or one of a wider pool, must not become a species of its own.
    known = set(map(fold, raw.species))
    if unlinked := [name for name, folded in zip(position, index.folded, strict=True) if folded not in known]:
        if species_table.complete and raw.format in ("edge list", "muritz") and not absent:
            raw.species += unlinked
            for values in raw.species_data.values():
                values += [None] * len(unlinked)
            raw.warnings.append(
                f"{len(unlinked)} species of the species table have no links, and were added to the web: "
                f"{listing(unlinked, 5)}. Delete their rows if they do not live there."
            )
        else:
            raw.notes.append(f"Ignored {len(unlinked)} rows of the species table: {listing(unlinked, 5)}.")
    for label, values in index.data.items():
        column = [values[position[name]] if name in position else None for name in raw.species]
        for old in [old for old in raw.species_data if old.casefold() == label.casefold()]:
            del raw.species_data[old]
            raw.notes.append(f"The species table's {label!r} replaced the file's.")
        raw.species_data[label] = column
    raw.warnings += [warning for warning in table.warnings if warning not in raw.warnings]
    labels = {name: index.labels[name] for name in raw.species if index.labels.get(name)}
    if species_table.name_column is None:
        raw.labels, raw.label_column = labels, index.label_column
        if labels:
            raw.notes.append(
                "Pass " + option("name_column", index.label_column) + " to show names and not ids."
            )
    elif index.label_column:
        raw.species_data[free_key(table.cell(header_row(table), key) or "id", raw.species_data)] = raw.species
        if index.label_column == "name":  # it becomes the species' own name
            del raw.species_data["name"]
        raw.species = [labels.get(name, name) for name in raw.species]
