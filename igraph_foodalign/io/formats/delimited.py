"""Split text into a table, at commas, semicolons, tabs, bars or spaces."""

from __future__ import annotations

import csv
import io
import re
from collections import Counter, deque
from collections.abc import Iterator
from dataclasses import replace
from itertools import islice
from pathlib import Path
from typing import Any

from ...errors import FoodAlignError
from ..options import CONSUMER_FIRST, Options
from ..raw_web import RawWeb
from ..source import check_size, decode, plain_name
from ..tables.cells import is_comment, is_mark, number
from ..tables.grid import Table, table_from_rows
from ..tables.recognition import read_table
from ..tables.vocabulary import role_columns

Rows = Iterator[tuple[int, list[str]]]

_DELIMITERS = "\t;|,"  # a tie goes to the earlier, because commas also stand inside numbers and names
_SAMPLE = 200
_LONGEST_LINE = 5_000_000


def read_delimited(text: str, place: str, options: Options) -> list[RawWeb]:
    """Give the webs in a matrix or an edge list. muritz's .net files are edge lists with the consumer first."""
    table = table_from_text(text, place)
    muritz = options.format == "muritz" or (
        options.format is None
        and plain_name(Path(place)).suffix.lower() == ".net"
        and table.delimiter in " \t"
        and table.width <= 3
    )
    raws = read_table(table, replace(options, format="muritz") if muritz else options)
    for raw in raws:
        if muritz and not raw.stated:
            raw.format, raw.direction = "muritz", CONSUMER_FIRST
            raw.reason = "muritz's .net lines give the consumer first"
    return raws


def table_from_bytes(data: bytes, place: str, encoding: str | None, *, spaces: bool = True) -> Table:
    """Decode and split a text that is known to hold a table."""
    text, warnings = decode(data, encoding, place)
    table = table_from_text(text, place, spaces=spaces)
    table.warnings += warnings
    return filled(table)


def filled(table: Table) -> Table:
    """Refuse a table without a cell."""
    if not table.height:
        raise FoodAlignError(f"{table.place} is empty. Check that it was saved or copied in full.")
    return table


def table_from_text(text: str, place: str, *, spaces: bool = True) -> Table:
    """Find the delimiter of a text and split it. Without `spaces`, a text with no delimiter is one column."""
    if max(map(len, text.split("\n"))) > _LONGEST_LINE:
        raise FoodAlignError(
            f"{place} is too large: it has a line of more than {_LONGEST_LINE:,} characters. Check its line ends."
        )
    if declared := re.match(r'"?sep=(.)"?[ ,;\t]*\n', text, re.IGNORECASE):
        delimiter, text = declared[1], text[declared.end() - 1 :]
    else:
        delimiter = _delimiter(text)
        delimiter = "," if delimiter == " " and not spaces else delimiter
    quote = "'" if '"' not in text and re.search(r"(?m)^'[^'\n]+'[,;\t ]+'[^\n]*'", text) else '"'
    if delimiter == " ":
        return table_from_rows(_with_corner(_spaced_rows(text, quote, place)), place, delimiter)
    check_size(text.count(delimiter), "cells", place)
    return table_from_rows(_with_corner(_delimited_rows(text, delimiter, quote, place)), place, delimiter)


def words(line: str, quote: str = '"') -> list[str]:
    """Split a line at spaces, keeping what is quoted together."""
    if quote not in line:
        return line.split()
    found = re.findall(rf"{quote}((?:[^{quote}\\]|\\.|{quote}{quote})*){quote}(?!\S)|(\S+)", line)
    return [bare or quoted.replace(quote * 2, quote).replace("\\" + quote, quote) for quoted, bare in found]


def _delimiter(text: str) -> str:
    sample = re.sub(r'"[^"]*"', "q", text[:2_000_000])
    lines = [line for line in sample.split("\n", 10 * _SAMPLE)[: 10 * _SAMPLE] if line.strip()]
    lines = ([line for line in lines if not is_comment(line)] or lines)[:_SAMPLE]
    best, best_score = " ", (0, 0)
    for delimiter in _DELIMITERS:
        counts = Counter(line.count(delimiter) for line in lines if delimiter in line)
        score = max(((agreeing, count) for count, agreeing in counts.items()), default=(0, 0))
        if counts.total() >= 0.4 * len(lines) and score > best_score:
            best, best_score = delimiter, score
    if best == "," and len({len(line.split()) for line in lines[1:]}) == 1:
        # Spaces between numbers with decimal commas, as in "fox 0,5 0 0,25".
        entries = [word for line in lines[1:] for word in line.split()[1:]]
        if best_score[0] < len(lines) and entries and all(number(word) is not None for word in entries):
            return " "
    return best


def _delimited_rows(text: str, delimiter: str, quote: str, place: str) -> Rows:
    def split(text: str) -> Any:
        return csv.reader(
            io.StringIO(text), delimiter=delimiter, quotechar=quote, skipinitialspace=True, strict=True
        )

    # Two common departures from the standard are mended, but only in a text that breaks it:
    # spaces after a closing quote, and quotes escaped with a backslash, as by R's write.table.
    mark = re.escape(delimiter)
    for pattern, mended in ((rf"(?<![\n{mark}]){quote}[ \xa0]+(?=[\n{mark}]|$)", quote), (r'\\"', '""')):
        if re.search(pattern, text):
            try:
                deque(split(text), maxlen=0)
            except csv.Error:
                text = re.sub(pattern, mended, text)
    reader = split(text)
    line = 1
    try:
        for cells in reader:
            if reader.line_num > line and any(_swallowed_rows(cell, delimiter, len(cells)) for cell in cells):
                raise csv.Error("a quoted cell runs over several rows")
            yield line, cells
            line = reader.line_num + 1
    except csv.Error as error:
        raise FoodAlignError(
            f"{place}, line {line} cannot be split into cells ({error}). Look there for a stray or missing quote."
        ) from error


def _swallowed_rows(cell: str, delimiter: str, width: int) -> bool:
    inner = cell.split("\n")[1:-1]
    return bool(inner) and all(line.count(delimiter) == max(width - 1, 1) for line in inner)


def _spaced_rows(text: str, quote: str, place: str) -> Rows:
    """Rows split at spaces. A blank cell cannot be written, so every row must have as many as the others."""
    check_size(text.count(" ") // 8, "cells", place)
    lines = [(at, line) for at, line in enumerate(text.split("\n"), 1) if line.strip()]
    sizes = Counter(len(words(line, quote)) for _, line in lines[:_SAMPLE][::-1] if not is_comment(line))
    width = sizes.most_common(1)[0][0] if sizes else 0
    started = False
    for at, line in lines:
        cells = words(line, quote)
        if is_comment(line):
            header = words(line.lstrip(" #%/"), quote)  # as NumPy's savetxt writes it
            if not started:
                yield at, header if len(header) == width and role_columns(header) else [line]
        elif len(cells) == width or (len(cells) == width - 1 and (started or not _is_data(cells))):
            started = started or len(cells) == width
            yield at, cells
        elif not started and not _is_data(cells):
            yield at, [line]
        elif sorted((len(cells), width)) == [2, 3] and number(cells[-1] if width == 2 else "0") is not None:
            yield at, cells  # an edge list in which only some links have a weight
        else:
            raise FoodAlignError(
                f"{place}, line {at} has {len(cells)} space-separated cells where other lines have {width}: "
                f"{line.strip()[:60]!r}. Put names that hold spaces in quotes, or save the table as CSV."
            )


def _is_data(cells: list[str]) -> bool:
    """Whether a line is a row of a matrix, which repeats values as neither a title nor a header does."""
    return len(set(cells)) < len(cells) and all(number(cell) is not None for cell in cells[1:])


def _with_corner(rows: Rows) -> Rows:
    """Put back the corner cell that R's write.table leaves out above the row names."""
    top = list(islice(rows, _SAMPLE))
    filled = [cells for _, cells in top if any(cells)]
    width = len(filled[-1]) if filled else 0
    start = len(filled)
    while start and len(filled[start - 1]) == width:
        start -= 1
    if start and width > 2 and len(header := filled[start - 1]) == width - 1 and all(header):
        body = filled[start:]
        labels = [cells[0] for cells in body]
        entries = (cell for cells in body[:20] for cell in cells[1:])
        if (
            all(len(cells) < width for cells in filled[:start])
            and len(set(labels)) == len(labels)
            and len(set(header)) > len(header) / 2
            and any(cells[-1] for cells in body)
            and (
                all(label.isdecimal() for label in labels)
                or all(not cell or number(cell) is not None or is_mark(cell) for cell in entries)
            )
        ):
            header.insert(0, "")
    yield from top
    yield from rows
