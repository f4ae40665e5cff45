"""Tell a matrix from an edge list, in a text file or on the sheets of a workbook."""

from __future__ import annotations

from typing import Any

import numpy as np

from ...errors import FoodAlignError, listing
from ..draft import Draft, NotAWebError
from ..options import Options
from ..source import as_path, decode, read_bytes
from ..tables.cells import clean_name
from ..tables.edge_columns import first_rows, named_columns
from ..tables.edge_list import read_edge_list
from ..tables.matrix import read_matrix
from ..tables.species import SpeciesTable, attach_species, header_row, key_column, species_table_error
from ..tables.table import BLANK, NUMBER, TEXT, Table, has_labels, table_from_frame
from ..tables.vocabulary import is_attribute, species_column
from .delimited import table_from_text
from .workbook import is_workbook, read_sheets


def load_table(source: Any, what: str, encoding: str | None = None, *, spaces: bool = True) -> Table:
    """Read one table from a path or a DataFrame."""
    if hasattr(source, "columns"):
        table = table_from_frame(source, what, index=has_labels(source))
    elif is_workbook(data := read_bytes(path := as_path(source))):
        sheets = read_sheets(data, str(path))
        if len(sheets) != 1:
            raise FoodAlignError(
                f"{path} has {len(sheets)} sheets with data. Save {what} in a file of its own."
            )
        (table,) = sheets.values()
    else:
        text, warnings = decode(data, encoding, str(path))
        table = table_from_text(text, str(path), spaces=spaces)
        table.warnings += warnings
    if not table.height:
        raise FoodAlignError(f"{table.place} is empty. Check that it was saved or copied in full.")
    return table


def read_table(table: Table, options: Options) -> list[Draft]:
    """Give the webs in a table."""
    if not table.height or (table.width < 2 and options.format is None):
        raise NotAWebError(
            f"{table.place} has fewer than two columns, so it is neither a matrix nor an edge list. "
            "Separate the cells with commas, semicolons, tabs or spaces."
        )
    listed = options.format in ("edge-list", "muritz") or options.resource_column is not None
    listed = listed or (options.format is None and is_edge_list(table))
    drafts = read_edge_list(table, options) if listed else [read_matrix(table, options)]
    if options.format is None and options.resource_column is None and _could_be_either(table):
        drafts[0].warnings.append(
            f"This small table of numbers was read as {'an edge list' if listed else 'a matrix'}, but could be "
            'either. Pass format="matrix" or format="edge-list".'
        )
    return drafts


def _could_be_either(table: Table) -> bool:
    """Whether a bare square of two or three rows begins with two columns that could number species."""
    if table.height != table.width or table.width > 3 or (table.kinds != NUMBER).any():
        return False
    ends = {*table.column(0, slice(None)), *table.column(1, slice(None))}
    return all(map(str.isdigit, ends)) and not ends <= {"0", "1"}


def is_edge_list(table: Table) -> bool:
    """Whether a table of two or more columns lists links, and is not a matrix."""
    if named_columns(table):
        return True
    start, first = first_rows(table)
    if (
        table.width == 2
        and start
        and not table.codes[start - 1, 0]
        and (table.kinds[start:, 1] != TEXT).all()
    ):
        return False  # a matrix with one consumer, under an empty corner

    pair = [first, first + 1]
    rows = np.arange(start + (table.height > start + 1), table.height)
    rows = rows[table.codes[rows][:, pair].all(axis=1)]
    top, width = table.row(start), table.width - first
    codes, kinds = table.codes[rows][:, pair], table.kinds[rows][:, pair]
    if not len(rows):
        return width == 2 and bool(top[0]) and (table.kinds[start, pair] == TEXT).all()
    if (kinds[:, 1] == TEXT).any() or (width == 2 and (kinds[:, 1] != NUMBER).any()):
        # In a list of links, some species stand in both columns. Two label columns never cross like that.
        both = table.codes[start:, pair]
        both = both[(both[:, 0] != both[:, 1]) & both.all(axis=1)]
        crossing = len(set(both[:, 0].tolist()) & set(both[:, 1].tolist())) > 0
        _refuse_species_table(table, top, crossing and width <= 3)
        few_words = (kinds[:, 1] == TEXT).mean() < 0.5
        labels_above = not top[0] and not first
        if labels_above or (few_words and width > 3):
            return False
        if width == 3 and not first and (table.kinds[start, 1:] == TEXT).all() and few_words:
            return False
        repeats = all(len(set(codes[:, side].tolist())) < 0.8 * len(codes) for side in (0, 1))
        if width <= 3 or crossing or repeats:
            return True
        if (table.kinds[rows, first + 2 :] == TEXT).mean() > 0.5:
            raise _no_columns(table, top)
        return False
    if (kinds[:, 0] == TEXT).mean() > 0.5:
        _refuse_species_table(table, top, width > 2)
        return width == 2 and bool(top[0]) and table.kinds[start, 1] != TEXT and _crosses(table)
    return _is_numbered_list(table, start, first, rows)


def _crosses(table: Table) -> bool:
    return bool(np.isin(table.codes[:, 1][table.codes[:, 1] > 0], table.codes[:, 0]).any())


def _is_numbered_list(table: Table, start: int, first: int, rows: Any) -> bool:
    """Whether two or three columns of numbers are numbered species, with weights, and not a matrix."""
    width = table.width - first
    ends = {text for column in (first, first + 1) for text in table.column(column, rows)}
    if width > 3 or any("." in text or "," in text or text[0] == "-" for text in ends):
        return False
    if table.height - start == width and not first and (table.kinds[start] != TEXT).all():
        diagonal = {table.cell(start + at, first + at) for at in range(width)}
        return not diagonal & {"", "0"}
    if not table.codes[start, 0]:
        return bool(first) and (table.kinds[start, 1:] == TEXT).all() and "0" not in ends and ends != {"1"}
    if (table.kinds[start, 1:] != BLANK).all() and set(table.row(start, slice(1, None))) == set(
        table.column(0, rows)
    ):
        return table.kinds[start, 0] != TEXT
    square = len(rows) == width and (table.kinds[start] != NUMBER).all() and "0" in ends
    return not square and (not ends <= {"0", "1"} or (width == 2 and len(rows) == 1))


def _refuse_species_table(table: Table, top: list[str], doubtful: bool) -> None:
    if not doubtful and species_column(top[:2]) is not None and any(map(is_attribute, top[1:])):
        described = [label for label in top[1:] if is_attribute(label)]
        if len(described) >= (len(top) - 1) / 2 and top[0].casefold() != top[1].casefold():
            raise species_table_error(table, described)


def _no_columns(table: Table, top: list[str]) -> NotAWebError:
    return NotAWebError(
        f"{table.place} is not a matrix, and none of its columns ({listing(top, 8)}) is plainly a resource or a "
        "consumer. If it lists links, pass resource_column and consumer_column."
    )


def _is_key_and_value(draft: Draft) -> bool:
    """Whether two columns without a known header, and with no name twice, are notes such as "Author, Smith"."""
    return draft.format == "edge list" and not draft.stated and len(draft.species) >= 2 * len(draft.links)


def read_workbook(data: bytes, place: str, options: Options) -> list[Draft]:
    """Give the webs on a workbook's sheets, with the attributes that its other sheets hold."""
    sheets = read_sheets(data, place)
    drafts: list[Draft] = []
    others: dict[str, Table] = {}
    for name, table in sheets.items():
        try:
            if max(table.height, table.width) < 3 and (table.kinds == TEXT).sum() < 2:
                raise NotAWebError(
                    f"{table.place} holds no web. Label its rows and columns if it is a matrix."
                )
            found = read_table(table, options)
            if len(sheets) > 1 and options.web != name and _is_key_and_value(found[0]):
                raise NotAWebError(f"{table.place} holds notes.")
        except FoodAlignError as error:
            passed_over = options.web in sheets and options.web != name
            if (
                len(sheets) == 1
                or options.web == name
                or not (passed_over or isinstance(error, NotAWebError))
            ):
                raise
            others[name] = table
            continue
        for draft in found:
            draft.name = draft.name or name
        drafts += found
    if not drafts:
        raise NotAWebError(
            f"No sheet of {place} holds a matrix or an edge list. Its sheets: {listing(sheets)}."
        )
    for name, table in others.items():
        for draft in drafts:
            draft.species = list(map(clean_name, draft.species))
            column, matches = key_column(table, draft.species)
            names = list(filter(None, table.column(column, slice(header_row(table) + 1, None))))
            if (
                matches > len(draft.species) / 2
                and len(set(names)) == len(names)
                and options.web not in others
            ):
                attach_species(draft, SpeciesTable(table, complete=len(drafts) == 1))
                draft.notes.append(f"Took the attributes of the species from the sheet {name!r}.")
            elif options.web is None:
                small = table.width < 2 or table.height < 3
                (draft.notes if small else draft.warnings).append(
                    f"Skipped the sheet {name!r}, which holds no web."
                )
    return drafts
