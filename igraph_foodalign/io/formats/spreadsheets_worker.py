"""A program that reads a workbook from standard input and writes its sheets as JSON.

It runs in a process of its own, and imports nothing from the package: see `spreadsheets.py`.
Its arguments are the limit on cells and the module search path.
"""

import contextlib
import io
import json
import sys

_MEMORY = 3 << 30


def main() -> None:
    max_cells, sys.path[:] = int(sys.argv[1]), json.loads(sys.argv[2])
    from python_calamine import CalamineWorkbook, SheetVisibleEnum

    with contextlib.suppress(ImportError, ValueError, OSError):
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        resource.setrlimit(resource.RLIMIT_AS, (_MEMORY, _MEMORY))
    workbook = CalamineWorkbook.from_filelike(io.BytesIO(sys.stdin.buffer.read()))
    sheets, cells = [], 0
    for about in workbook.sheets_metadata:
        sheet = workbook.get_sheet_by_name(about.name)
        if sheet.end is not None:
            cells += (sheet.end[0] + 1) * (sheet.end[1] + 1)
            if cells > max_cells:
                break
            sheets.append(
                (
                    about.name,
                    about.visible == SheetVisibleEnum.Visible,
                    sheet.to_python(skip_empty_area=False),
                )
            )
    sys.stdout.write(json.dumps({"cells": cells, "sheets": sheets}, default=str))


if __name__ == "__main__":
    main()
