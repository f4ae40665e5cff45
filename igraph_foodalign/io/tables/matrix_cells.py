"""Read the body of a matrix."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ...errors import FoodAlignError, listing
from ..options import Options
from .cells import MISSING, strength, unclear_cell
from .table import Table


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
            f"{columns.names[column]!r}) {unclear_cell(text, table.decimal)}"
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
        word = table.texts[missing[0]]
        warnings.append(
            f"{np.isin(codes, missing).sum()} cells hold {word!r} and were read as 0. "
            f"Pass no_link_cells=[{word!r}] to confirm, or link_cells=[{word!r}] if they count."
        )
    if bounds := [
        table.texts[code] for code in used if table.texts[code].startswith(("<", "≤")) and found[code]
    ]:
        notes.append(f"Read as links, with the bound as their weight: {listing(bounds)}.")
    lookup = np.zeros(len(table.texts))
    lookup[used] = list(found.values())
    return lookup[codes]
