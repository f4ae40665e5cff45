"""A species table: one row a species, one column an attribute."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass
from typing import Any

from ...errors import FoodAlignError, listing, option
from ..options import BOTH_COLUMNS
from ..raw_web import NotAWebError, RawWeb, free_key
from .cells import clean_name, fold, typed
from .grid import Table
from .vocabulary import species_column


@dataclass(frozen=True)
class SpeciesTable:
    """A table to attach, and whether its species that have no links belong to the web."""

    table: Table
    complete: bool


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
    rows, wanted = slice(header_row(table) + 1, None), set(species)
    likeliest = species_column(table.row(header_row(table)))
    scores = []
    for column in range(table.width):
        cells = list(filter(None, table.column(column, rows)))
        names = set(map(clean_name, set(cells)))
        scores.append((len(wanted & names), len(names) == len(cells), column == likeliest, -column))
    return -max(scores)[-1], max(scores)[0]


def attach_species(raw: RawWeb, species_table: SpeciesTable) -> None:
    """Give a raw web's species the attributes in a table."""
    table = species_table.table
    key, matches = key_column(table, raw.species)
    if not matches and raw.species:
        raise FoodAlignError(
            f"No column of {table.place} holds the species of {raw.place}, such as "
            f"{listing(raw.species, 3)}. Check that the two belong together and spell the names alike."
        )
    header = header_row(table)
    rows = [row for row in range(header + 1, table.height) if table.codes[row, key]]
    names = [clean_name(name) for name in table.column(key, rows)]
    if repeated := [name for name, count in Counter(names).items() if count > 1]:
        raise FoodAlignError(
            f"{table.place} has several rows for {listing(repeated)}. Keep one for each species."
        )
    position = {name: at for at, name in enumerate(names)}
    absent = [name for name in raw.species if name not in position]
    if absent:
        raw.warnings.append(
            f"The species table has no row for {listing(absent)}; their attributes are missing."
        )
    # A row that is a species' other spelling, or one of a wider pool, must not become a species of its own.
    known = set(map(fold, raw.species))
    if unlinked := [name for name in names if fold(name) not in known]:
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
    for label, values in attribute_columns(table, header, rows, {key}).items():
        column = [values[position[name]] if name in position else None for name in raw.species]
        for old in [old for old in raw.species_data if old.casefold() == label.casefold()]:
            del raw.species_data[old]
            raw.notes.append(f"The species table's {label!r} replaced the file's.")
        raw.species_data[label] = column
    raw.warnings += [warning for warning in table.warnings if warning not in raw.warnings]
