"""Read the sheets of an xls, xlsx or ods workbook.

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

from ...errors import FoodAlignError
from ..checks.limits import LIMITS, check_size
from ..tables.cells import as_text
from ..tables.table import Table, table_from_rows

_SECONDS = 300


def is_workbook(data: bytes) -> bool:
    """Whether the bytes start as a zip archive or an Office compound file does."""
    return data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0"))


def read_sheets(data: bytes, place: str) -> dict[str, Table]:
    """Give a table for each sheet that is not empty."""
    faulty = _error_cells(data, place)
    worker = str(Path(__file__).with_name("workbook_worker.py"))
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
