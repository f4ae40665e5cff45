"""Read SCOR flow models.

A model is a title; the numbers of compartments and of living ones; their names; and five lists that
each end with -1: biomass, imports, exports, respiration, and the flows from donor to recipient.
"""

from __future__ import annotations

import math
import re
from collections.abc import Iterator

from ...errors import FoodAlignError
from ..options import Options
from ..raw_web import RawWeb
from ..source import check_size
from ..tables.cells import number

Lines = Iterator[tuple[int, str]]

_COUNTS = re.compile(r"\s*(\d{1,9})\.?\s+(\d{1,9})\.?\s*|([1-9]\d\d)(\d\d\d)\s*")
_END = re.compile(r"\s*-1(?![\d.])")


def is_scor(text: str) -> bool:
    """Whether a text has SCOR's counts under its title, and the end of a list."""
    top = text.lstrip("\n").split("\n", 3)
    counted = any(_COUNTS.fullmatch(line) for line in top[:2])
    return counted and bool(re.search(r"(?m)^ *-1( +(-1|0?\.?0*))* *$", text))


def read_scor(text: str, place: str, options: Options) -> list[RawWeb]:
    """Give a raw web for each model in a text."""
    lines = ((at, line.rstrip()) for at, line in enumerate(text.split("\n"), 1) if line.strip())
    raws: list[RawWeb] = []
    title = None
    for at, line in lines:
        if counts := _COUNTS.fullmatch(line):
            size, living = (int(count) for count in counts.groups() if count)
            raws.append(_model(lines, size, living, title, place))
            title = None
        elif title is None:
            title = line.strip()
        elif not raws:
            raise _damaged(place, f"line {at} does not give the numbers of compartments and of living ones")
        else:
            raws[-1].warnings.append(f"Skipped what follows the flows, from line {at - 1}.")
            break
    return raws


def _model(lines: Lines, size: int, living: int, title: str | None, place: str) -> RawWeb:
    check_size(size, "species", place)
    names = [line.strip() for _, (_, line) in zip(range(size), lines, strict=False)]
    raw = RawWeb("SCOR", place, names, [], name=title, properties={"title": title} if title else {})
    raw.reason, raw.stated = "SCOR flows run from donor to recipient", True
    raw.species_data["living"] = [at < living for at in range(size)]
    for label in ("biomass", "import", "export", "respiration"):
        values = [math.nan if label == "biomass" else 0.0] * size
        for (compartment,), value in _entries(lines, 1, size, label, place):
            values[compartment] = value
        raw.species_data[label] = values
    flows = list(_entries(lines, 2, size, "flows", place))
    raw.links = [(ends[0], ends[1]) for ends, flow in flows if flow]
    raw.link_data["weight"] = [flow for _, flow in flows if flow]
    if zeros := len(flows) - len(raw.links):
        raw.notes.append(f"{zeros} flows of 0 are not links.")
    return raw


def _entries(
    lines: Lines, count: int, size: int, label: str, place: str
) -> Iterator[tuple[list[int], float]]:
    for at, line in lines:
        if _END.match(line):
            return
        # Fortran's columns are three wide, so numbers from 100 up touch their neighbours.
        fixed = [*(line[3 * k : 3 * k + 3].strip() for k in range(count)), line[3 * count :].replace(" ", "")]
        for *ends, last in (line.split(), fixed):
            value = number(re.sub("[dD]", "E", last))
            numbered = len(ends) == count and all(end.isdecimal() and len(end) < 10 for end in ends)
            if value is not None and numbered and all(1 <= int(end) <= size for end in ends):
                yield [int(end) - 1 for end in ends], value
                break
        else:
            raise _damaged(place, f"line {at}, {line.strip()[:40]!r}, is not an entry of its {label}")
    raise _damaged(place, f"it ends before the -1 that closes its {label}")


def _damaged(place: str, fault: str) -> FoodAlignError:
    return FoodAlignError(
        f"{place} is not sound SCOR: {fault}. Check that it is complete and counts its names right."
    )
