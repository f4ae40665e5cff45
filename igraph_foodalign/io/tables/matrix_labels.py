"""Decide which columns of a matrix are the same species as which rows."""

from __future__ import annotations

import re
from collections import defaultdict, deque
from collections.abc import Callable

from ...errors import FoodAlignError, listing, option
from ..options import BY_NAME, BY_POSITION, NOT_SPECIES
from ..raw_web import RawWeb
from .cells import fold, squeeze


def pair_labels(rows: list[str], columns: list[str], how: str | None, raw: RawWeb) -> list[int | None]:
    """For each column, give the row of the same species, or None. Doubts go on the raw web."""
    square = len(rows) == len(columns)
    # Many matrices leave out the columns of the basal species, which come first.
    offset = len(rows) - len(columns)
    in_order = offset >= 0 and sum(map(_alike, rows[offset:], columns)) > len(columns) / 2
    if how == "position":
        if not square and not in_order:
            raise not_square(raw.place, len(rows), len(columns))
        return list(range(offset, len(rows)))
    pairs: list[int | None] = [None] * len(columns)
    _pair_by(str, rows, columns, pairs)
    if how == "name":
        return pairs
    respelt = _pair_by(fold, rows, columns, pairs) + _pair_by(_as_r_spells, rows, columns, pairs)
    strangers = all(row is None for row in pairs)
    numbered = strangers and (is_numbering(rows) or is_numbering(columns))
    if square and numbered and not _two_guilds(rows, columns):
        raw.notes.append(
            "One side of the matrix is only numbered, so its columns follow the order of its rows."
        )
        return list(range(len(rows)))
    if square and in_order:
        _pair_by_position(rows, columns, pairs, raw)
    respelt += _pair_by(_without_sample_size, rows, columns, pairs)
    if respelt:
        raw.warnings.append(
            "Some row and column labels differ only by letter case, underscores, punctuation or a sample size, and "
            f"were read as one species: {_differences(rows, columns, pairs, respelt)}. "
            "Pass " + BY_NAME + " to keep them apart."
        )
    unpaired = [label for label, row in zip(columns, pairs, strict=True) if row is None]
    free_rows = [rows[at] for at in sorted(set(range(len(rows))) - set(pairs))]
    maybe_in_order = offset >= 0 and all(row in (None, at + offset) for at, row in enumerate(pairs))
    if unpaired and (in_order or (square and maybe_in_order)):
        raw.warnings.append(
            f"{len(unpaired)} of the {len(columns)} columns match no row, and were read as further species: "
            f"{listing(unpaired, 5)}. Pass " + BY_POSITION + f" if they are the {'last ' * bool(offset)}rows "
            "under other labels, or " + BY_NAME + " to confirm."
        )
    elif numbered:
        raw.warnings.append(
            "One side of the matrix is only numbered, so its rows and columns were read as two separate sets of "
            "species. Label them alike, or pass " + BY_NAME + " to confirm."
        )
    elif near := _near_misses(free_rows, unpaired):
        raw.warnings.append(
            f"Some row and column labels are alike but were read as separate species: {listing(near)}. "
            "Spell them the same if they are one species, or pass " + BY_NAME + " to confirm."
        )
    return pairs


def not_square(place: str, height: int, width: int) -> FoodAlignError:
    """The error for matching by position where that cannot be."""
    return FoodAlignError(
        f"{place} has {height} rows and {width} columns of species, so they cannot be matched by position. "
        "Leave " + option("match_labels") + " out, or name the extra ones in " + NOT_SPECIES + "."
    )


def _pair_by_position(rows: list[str], columns: list[str], pairs: list[int | None], raw: RawWeb) -> None:
    """Pair each free column with the row in its position, unless that row has a namesake elsewhere."""
    taken = set(pairs)
    paired = [at for at, row in enumerate(pairs) if row is None and at not in taken]
    for at in paired:
        pairs[at] = at
    if paired:
        raw.warnings.append(
            "The matrix is square and most labels agree by position, so it was read as one list of species, named "
            f"by its rows. {len(paired)} columns are labelled otherwise: {_differences(rows, columns, pairs, paired)}. "
            "Pass " + BY_NAME + " if they are other species, or " + BY_POSITION + " to confirm."
        )


def _without_sample_size(label: str) -> str:
    return fold(re.sub(r"\([nN] ?=.*\)$", "", label))


def is_numbering(labels: list[str]) -> bool:
    """Whether labels only count, as 1, 2, 3 and V1, V2, V3 do."""
    stems = {re.sub(r"\d+$", "", squeeze(label)) if label[-1:].isdecimal() else None for label in labels}
    return len(stems) == 1 and stems <= {"", "v", "x", "col", "column", "row"}


def _two_guilds(rows: list[str], columns: list[str]) -> bool:
    return all(label.isdecimal() for label in rows + columns) and {rows[0], columns[0]} != {"0", "1"}


def _as_r_spells(label: str) -> str:
    """What is left of a label after R's make.names, which read.csv applies to a header."""
    return re.sub(r"^x(?=\d)", "", " ".join(re.findall(r"[^\W_]+", label.casefold()))) or label


def _pair_by(
    key: Callable[[str], str], rows: list[str], columns: list[str], pairs: list[int | None]
) -> list[int]:
    """Pair the columns that are still free with free rows of the same key, in order."""
    taken = set(pairs)
    waiting: dict[str, deque[int]] = defaultdict(deque)
    for at, label in enumerate(rows):
        if at not in taken:
            waiting[key(label)].append(at)
    paired = []
    for at, label in enumerate(columns):
        if pairs[at] is None and waiting[key(label)]:
            pairs[at] = waiting[key(label)].popleft()
            paired.append(at)
    return paired


def _alike(first: str, second: str) -> bool:
    """Whether two labels are the same, or one is the other cut short."""
    short, long = sorted((squeeze(first) or first, squeeze(second) or second), key=len)
    # "Larsia I" and "Larsia II" are two species, as are "sp1" and "sp10".
    rest = long[len(short) :]
    return short == long or (
        len(short) > 2 and long.startswith(short) and len(rest) > 1 and not rest[0].isdigit()
    )


def _near_misses(rows: list[str], columns: list[str]) -> list[str]:
    by_start = defaultdict(list)
    for label in rows:
        by_start[squeeze(label)[:3]].append(label)
    return [
        f"{row} / {column}"
        for column in columns
        for row in by_start[squeeze(column)[:3]][:50]
        if min(len(row), len(column)) > 4 and _alike(row, column)
    ]


def _differences(rows: list[str], columns: list[str], pairs: list[int | None], shown: list[int]) -> str:
    return listing(f"{rows[pairs[at] or 0]} / {columns[at]}" for at in sorted(shown))
