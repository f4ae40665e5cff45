"""Find the labels and the body of a matrix among its titles, headers and footnotes, and read that body."""

from __future__ import annotations

from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from ...errors import FoodAlignError, listing
from ..options import Options, link_or_not
from .cells import MISSING, fold, squeeze, strength, unclear_cell
from .grid import BLANK, MARK, NUMBER, TEXT, Table
from .vocabulary import role

_TOP = 50  # the header is looked for in this many rows


@dataclass
class Layout:
    """Which rows and columns of a table play which part."""

    titles: list[int]
    headers: list[int]
    rows: list[int]
    footnotes: list[int]
    label_columns: list[int]
    columns: list[int]


def refuse_labels_last(table: Table) -> None:
    """Refuse a matrix whose row labels are its last column, the only one in words."""
    body = table.kinds[1:]
    if table.width < 3 or len(body) < 2 or (body[:, -1] != TEXT).any() or (body[:, :-1] == TEXT).any():
        return
    matched = np.isin(table.codes[1:, -1], table.codes[0]).mean() > 0.5
    if table.codes[0, 0] and _distinct(table, -1, 1) and (matched or not _distinct(table, 0, 1)):
        raise FoodAlignError(
            f"{table.place} has the labels of its rows in the last column, {table.cell(0, -1)!r}. Move it to the front."
        )


def find_layout(table: Table, *, labelled: bool = False) -> Layout:
    """Lay out a table. `labelled` says that its first column holds labels, whatever they look like."""
    kinds = table.kinds
    label_count = max(_text_label_columns(table), int(labelled))
    headers = [0] if table.from_frame else _headers(table, label_count)
    if headers:
        start = headers[-1] + 1
    else:
        values = kinds[:, label_count:]
        filled = (values != BLANK).sum(axis=1)
        data = (values == TEXT).sum(axis=1) < filled / 2
        start = int(np.argmax(data))
        # Where blanks stand for zeros, the first species may have nothing but its label.
        if label_count and "0" not in table.texts and table.height <= table.width - label_count:
            start = 0
    if not label_count and _has_number_labels(table, headers, start):
        label_count = 1
    rows = list(range(start, table.height))
    bare = np.count_nonzero(table.codes[:, max(label_count, 1) :], axis=1) == 0
    known = {fold(label) for header in headers for label in table.row(header, slice(label_count, None))}
    zeros = (
        (kinds[start:, label_count:] != BLANK).mean() > 0.6 if rows and table.width > label_count else False
    )

    def is_text_line(row: int) -> bool:
        return bool(bare[row]) and kinds[row, 0] != NUMBER and not known & {fold(table.line(row))}

    titles = [row for row in range(start) if row not in headers]
    while rows and is_text_line(rows[0]) and role(table.line(rows[0])):
        titles.append(rows.pop(0))
    end = len(rows)
    for at in range(len(rows) - 1, 0, -1):
        row = rows[at]
        prose = kinds[row, 0] == TEXT and table.lengths[row] < table.lengths[rows[0]]
        if not is_text_line(row) and not (
            prose and (kinds[row] == NUMBER).sum() <= 1 < (kinds[row] == TEXT).sum()
        ):
            break
        if zeros or table.row_numbers[row] > table.row_numbers[rows[at - 1]] + 1:
            end = at
    columns = [
        column
        for column in range(label_count, table.width)
        if table.codes[[*headers, *rows[:end]], column].any()
    ]
    if not label_count and not headers and not zeros:
        columns = list(range(table.width))
    return Layout(titles, headers, rows[:end], rows[end:], list(range(label_count)), columns)


def _text_label_columns(table: Table) -> int:
    """How many columns, from the left, hold names, or numbers that stand before names."""
    kinds = table.kinds
    wide = np.flatnonzero((kinds != BLANK).sum(axis=1) > 1)
    lower = kinds[min(max(table.height // 2, 1), wide[-1] if len(wide) else 0) :]
    if table.height > 2 * _TOP:
        lower = kinds[_TOP:]
    body = _data_rows(lower)
    # One name is enough in the first column; elsewhere a few words may be unclear cells.
    text = np.atleast_1d((body == TEXT).mean(axis=0) >= 0.5)
    text[0] |= (body[:, 0] == TEXT).any()
    count = 0
    while count < table.width - 1 and (text[count] or (count == 0 and text[1] and _distinct(table, 0))):
        count += 1
    return count


def _data_rows(kinds: NDArray[np.int8]) -> NDArray[np.int8]:
    """The rows that hold entries, or failing that, more than a label. In a short table, the rest are headers."""
    for chosen in (np.isin(kinds[:, 1:], (NUMBER, MARK)).any(axis=1), (kinds != BLANK).sum(axis=1) > 1):
        if chosen.any():
            return kinds[chosen]
    return kinds


def _distinct(table: Table, column: int, start: int = 0) -> bool:
    codes = table.codes[start:, column]
    return len(set(codes[codes > 0].tolist())) >= 0.9 * (codes > 0).sum()


def _ascending(cells: list[str]) -> bool:
    whole = all(cell.isdecimal() and len(cell) < 10 for cell in cells)
    return whole and all(int(before) < int(after) for before, after in pairwise(cells))


def _headers(table: Table, label_count: int) -> list[int]:
    """The rows that label the columns: all that could, above the first row of data."""
    lower = _data_rows(table.kinds[table.height // 2 :])
    columns = [
        column
        for column in range(max(label_count, 1), table.width)
        if (lower[:, column] == TEXT).mean() <= 0.5
    ]
    columns = columns or list(range(max(label_count, 1), table.width))
    headers: list[int] = []
    for row in range(min(_TOP, table.height - 1)):
        kinds = table.kinds[row, columns]
        filled = int((kinds != BLANK).sum())
        if not filled:
            continue
        if headers and table.cell(row, 0) and table.cell(row, 0) in table.row(headers[-1], columns):
            break  # the row of a species, whatever its cells hold
        text = (kinds == TEXT).sum()

        if filled >= len(columns) / 2 and (
            text >= filled / 2 or _labels_in_numbers(table, row, columns, headers)
        ):
            headers.append(row)
        elif not text and (headers or filled >= len(columns) / 2):
            break
    return headers


def _labels_in_numbers(table: Table, row: int, columns: list[int], headers: list[int]) -> bool:
    """Whether a row of numbers, or of names such as "NA" and "007", is a header."""
    cells = table.row(row, columns)
    while cells and not cells[-1]:
        cells.pop()
    if not all(cells) or len(set(cells)) < 0.9 * len(cells):
        return False
    counted = [cell for cell in cells if cell.isdecimal()]
    if headers and 2 < len(counted) < len(cells) and counted == [str(at + 1) for at in range(len(counted))]:
        return True  # the columns' numbers, after the headings of what describes the rows
    below = slice(row + 1, None)
    label_width = columns[0]
    if not table.codes[row, :label_width].any() and table.codes[below, :label_width].any(axis=1).all():
        return True

    odd = set(cells) - {"0", "1"}
    for column in range(label_width):
        labels = set(table.column(column, below))
        if odd and _distinct(table, column, row + 1) and len(labels & set(cells)) > len(cells) / 2:
            return table.kinds[row, 0] != NUMBER or (len(cells) > 2 and _ascending(cells))
    numbers = [cell for cell in table.row(row) if cell.isdecimal()]
    one_more_row = table.height - row - 1 == len(numbers)
    return not headers and one_more_row and len(numbers) > 1 and _ascending(numbers) and numbers[-1] != "1"


def _has_number_labels(table: Table, headers: list[int], start: int) -> bool:
    """Whether a first column without words holds labels."""
    if table.width < 2 or start >= table.height:
        return False
    labels = table.column(0, slice(start, None))
    one_more_column = table.width == len(labels) + 1
    if not headers:
        return one_more_column and len(labels) > 1 and _ascending(labels) and labels[-1] != "1"
    header = table.row(headers[-1])
    if not header[0]:
        return True
    if not all(labels) or not _distinct(table, 0, start):
        return False
    shared = set(map(squeeze, labels)) & set(map(squeeze, header[1:]))
    return (
        one_more_column
        or (len(shared) > 2 and table.width != len(labels))
        or (len(labels) > 2 and _ascending(labels))
    )


@dataclass
class Side:
    """The rows, or the columns, of a matrix: where they are, what they are matched by and called."""

    word: str
    positions: list[int]
    keys: list[str]
    names: list[str]

    def only(self, kept: list[int]) -> Side:
        positions = [self.positions[at] for at in kept]
        return Side(self.word, positions, [self.keys[at] for at in kept], [self.names[at] for at in kept])


def read_cells(
    table: Table, rows: Side, columns: Side, options: Options, notes: list[str], warnings: list[str]
) -> NDArray[np.float64]:
    """Read the body of a matrix as strengths: 0 for no link, NaN for a link of unknown strength."""
    codes = table.codes[np.ix_(rows.positions, columns.positions)]
    used = np.flatnonzero(np.bincount(codes.ravel(), minlength=1)).tolist()
    found = {code: strength(table.texts[code], table.decimal, options) for code in used}
    if unclear := [code for code, value in found.items() if value is None]:
        row, column = np.argwhere(np.isin(codes, unclear))[0]
        text = table.texts[codes[row, column]]
        others = [table.texts[code] for code in unclear if table.texts[code] != text]
        raise FoodAlignError(
            f"{table.at(rows.positions[row], columns.positions[column])} (row {rows.names[row]!r}, column "
            f"{columns.names[column]!r}) "
            + unclear_cell(text, table.decimal)
            + (f" Also unclear: {listing(others, 8)}." if others else "")
        )
    short = table.lengths[rows.positions] < table.column_numbers[max(columns.positions)]
    if short.any() and any(table.texts[code] and value == 0 for code, value in found.items()):
        raise FoodAlignError(
            f"{table.at(rows.positions[int(np.argmax(short))])} has fewer cells than the matrix has columns. "
            "Check that the file is complete, and that no cell was left out."
        )
    settled = {*options.link_cells, *options.no_link_cells}
    if missing := [
        code for code in used if table.texts[code].casefold() in MISSING and table.texts[code] not in settled
    ]:
        word, count = table.texts[missing[0]], np.isin(codes, missing).sum()
        warnings.append(f"{count} cells hold {word!r} and were read as 0. " + link_or_not([word]))
    if bounds := [
        table.texts[code] for code in used if table.texts[code].startswith(("<", "≤")) and found[code]
    ]:
        notes.append(f"Read as links, with the bound as their weight: {listing(bounds)}.")
    lookup = np.zeros(len(table.texts))
    lookup[used] = list(found.values())
    return lookup[codes]
