"""Read the sheets of an xls, xlsx or ods workbook, and load one table from a file of any kind.

calamine allocates whatever size a file claims, and panics or aborts when a damaged one claims too
much. Python cannot catch an abort, so calamine runs in a child process.
"""

from __future__ import annotations

import io
import json
import subprocess
import sys
import zipfile
from pathlib import Path
from typing import Any

from ...errors import FoodAlignError, listing
from ..options import Options
from ..raw_web import NotAWebError, RawWeb
from ..source import LIMITS, as_path, check_size, decode, read_bytes
from ..tables.cells import as_text, clean_name
from ..tables.grid import TEXT, Table, has_labels, table_from_frame, table_from_rows
from ..tables.recognition import read_table
from ..tables.species import SpeciesTable, attach_species, header_row, key_column
from .delimited import table_from_text

_SECONDS = 300


def is_workbook(data: bytes) -> bool:
    """Whether the bytes start as a zip archive or an Office compound file does."""
    return data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0"))


def read_sheets(data: bytes, place: str) -> dict[str, Table]:
    """Give a table for each sheet that is not empty."""
    faulty = _error_cells(data, place)
    worker = str(Path(__file__).with_name("spreadsheets_worker.py"))
    command = [sys.executable, "-P", worker, str(LIMITS["cells"]), json.dumps(list(map(str, sys.path)))]
    try:
        done = subprocess.run(command, input=data, capture_output=True, timeout=_SECONDS, check=False)
    except (OSError, subprocess.TimeoutExpired) as error:
        cause = error.strerror if isinstance(error, OSError) else "it took too long"
        raise FoodAlignError(f"Cannot read the workbook {place}: {cause}. Save its sheets as CSV.") from error
    if done.returncode:
        lines = [line for line in done.stderr.decode(errors="replace").splitlines() if line[:5] != "note:"]
        raise FoodAlignError(
            f"{place} is not a workbook, or is damaged, locked or too large ({''.join(lines[-1:])[:200]}). "
            "Expand it if it is a zip archive; otherwise save it again, as xlsx or CSV."
        )
    result = json.loads(done.stdout.splitlines()[-1])
    check_size(result["cells"], "cells", place)
    tables = {
        name.strip(): table_from_rows(
            ((at, [as_text(cell) for cell in row]) for at, row in enumerate(rows, 1)),
            f"{place}, sheet {name!r}",
        )
        for name, rows in result["sheets"]
    }
    for table in tables.values() if faulty else []:
        table.warnings.append(
            f"{faulty} cells of the workbook hold an error, such as #DIV/0!, and were read as blank. Correct them."
        )
    return {name: table for name, table in tables.items() if table.height}


def _error_cells(data: bytes, place: str) -> int:
    """Check the expanded size of an xlsx file, and count the error cells that calamine gives as blanks."""
    try:
        archive = zipfile.ZipFile(io.BytesIO(data))
        check_size(sum(member.file_size for member in archive.infolist()), "bytes", place)
        sheets = [name for name in archive.namelist() if name.startswith("xl/worksheets/")]
        return sum(archive.read(name).count(b' t="e"') for name in sheets)
    except FoodAlignError:
        raise
    except Exception:  # an xls file is no archive, and a damaged archive is left for calamine to judge
        return 0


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


def _is_key_and_value(raw: RawWeb) -> bool:
    """Whether two columns without a known header, and with no name twice, are notes such as "Author, Smith"."""
    return raw.format == "edge list" and not raw.stated and len(raw.species) >= 2 * len(raw.links)


def read_workbook(data: bytes, place: str, options: Options) -> list[RawWeb]:
    """Give the webs on a workbook's sheets, with the attributes that its other sheets hold."""
    sheets = read_sheets(data, place)
    raws: list[RawWeb] = []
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
        for raw in found:
            raw.name = raw.name or name
            raw.applied |= {"format"} if options.format in ("matrix", "edge-list", "muritz") else set()
        raws += found
    if not raws:
        raise NotAWebError(
            f"No sheet of {place} holds a matrix or an edge list. Its sheets: {listing(sheets)}."
        )
    for name, table in others.items():
        for raw in raws:
            raw.species = list(map(clean_name, raw.species))
            column, matches = key_column(table, raw.species)
            names = list(filter(None, table.column(column, slice(header_row(table) + 1, None))))
            if matches > len(raw.species) / 2 and len(set(names)) == len(names) and options.web not in others:
                attach_species(raw, SpeciesTable(table, complete=len(raws) == 1))
                raw.notes.append(f"Took the attributes of the species from the sheet {name!r}.")
            elif options.web is None:
                small = table.width < 2 or table.height < 3
                (raw.notes if small else raw.warnings).append(
                    f"Skipped the sheet {name!r}, which holds no web."
                )
    return raws
