"""A module a file format, behind one table. A new format is a module, and a row of `FORMATS`."""

from __future__ import annotations

import re
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ...errors import FoodAlignError, listing, phrase
from ..options import Options
from ..raw_web import NotAWebError, RawWeb
from ..source import as_path, decode, plain_name, read_bytes
from ..tables.grid import Table, has_labels, is_frame, table_from_frame
from . import delimited, gml, graphml, pajek, r_data, scor, spreadsheets

__all__ = ["FORMATS", "SUFFIXES", "load_table", "load_tables", "read_file"]


@dataclass(frozen=True)
class Format:
    """How to know a format and to read it: from a file's bytes if it is `binary`, and else from its text."""

    recognise: Callable[[Any], bool]
    read: Callable[[Any, str, Options], list[RawWeb]]
    suffixes: str = ""  # a file with one of these is never read as a table, so a damaged one is refused
    binary: bool = False


FORMATS = {
    "r-data": Format(r_data.is_r_data, r_data.read_r_data, ".rdata .rda .rds", binary=True),
    "workbook": Format(spreadsheets.is_workbook, spreadsheets.read_workbook, binary=True),
    "graphml": Format(graphml.is_xml, graphml.read_graphml, ".graphml"),
    "pajek": Format(pajek.is_pajek, pajek.read_pajek, ".paj"),
    "gml": Format(gml.is_gml, gml.read_gml, ".gml"),
    "scor": Format(scor.is_scor, scor.read_scor, ".scor"),
}
_BY_SUFFIX = {suffix: format for format in FORMATS.values() for suffix in format.suffixes.split()}
# The files of a folder that are tried. Text in none of the formats above is a delimited table.
SUFFIXES = (
    *(".csv", ".tsv", ".tab", ".txt", ".dat", ".net", ".edges", ".edgelist", ".ncol", ".web", ".xml"),
    *(".xls", ".xlsx", ".xlsm", ".xlsb", ".ods"),
    *_BY_SUFFIX,
)
_FOREIGN = re.compile(
    r'\s*(\{\s*"|\[\s*[{\[]|<html|<!doctype html)|%PDF|version https://git-lfs', re.IGNORECASE
)


def read_file(path: Path, options: Options) -> list[RawWeb]:
    """Give the webs in a file, named. Its contents say more of its format than its suffix does."""
    data, place, name = read_bytes(path), str(path), plain_name(path)
    suffix = name.suffix.lower()
    if suffix == ".roles" and options.format is None:
        advice = phrase("Read it with read_profiles", cli="Give it to --profile-table")
        raise NotAWebError(f"{path} is a table of role profiles, not a web. " + advice + ".")
    format = _recognised(data) or _BY_SUFFIX.get(suffix)
    if format and format.binary:
        raws = format.read(data, place, options)
    else:
        text, warnings = decode(data, options.encoding, place)
        format = FORMATS.get(options.format) if options.format else _recognised(text) or format
        if not format and not options.format and _FOREIGN.match(text):
            raise NotAWebError(
                f"{place} is HTML, JSON, PDF or a Git LFS pointer, and cannot be read. Get the web as CSV or GraphML."
            )
        raws = (format.read if format else delimited.read_delimited)(text, place, options)
        for raw in raws:
            raw.applied |= {"format", "encoding"}
            raw.warnings[:0] = warnings
    if not raws:
        raise FoodAlignError(f"{path} holds no web. Check that it was saved or copied in full.")
    for at, raw in enumerate(raws, 1):
        raw.name_in_file = raw.name
        if len(raws) == 1 and not (raw.own_name and raw.name):
            raw.name = name.stem
        elif raw.name:
            raw.within["file"] = name.stem
        raw.name = raw.name or f"{name.stem} {at}"
        if len(raws) > 1 and raw.place == place:
            raw.place = f"{place}, web {raw.name!r}"
    return raws


def load_tables(source: Any, what: str, encoding: str | None = None) -> dict[str, Table]:
    """Read the tables of a DataFrame, a text file, a workbook or R data, whatever they hold."""
    if is_frame(source):
        return {"": delimited.filled(table_from_frame(source, what, index=has_labels(source)))}
    data = read_bytes(path := as_path(source))
    if r_data.is_r_data(data):
        return r_data.read_r_tables(data, str(path), encoding)
    if spreadsheets.is_workbook(data):
        return spreadsheets.read_sheets(data, str(path))
    return {"": delimited.table_from_bytes(data, str(path), encoding)}


def load_table(source: Any, what: str, encoding: str | None = None) -> Table:
    """Read the one table of a DataFrame or a file."""
    tables = load_tables(source, what, encoding)
    if len(tables) != 1:
        raise FoodAlignError(
            f"{source} has {len(tables)} tables with data ({listing(tables) or 'none'}). "
            f"Save {what[0].lower()}{what[1:]} in a file of its own."
        )
    return next(iter(tables.values()))


def _recognised(content: bytes | str) -> Format | None:
    fitting = (format for format in FORMATS.values() if format.binary == isinstance(content, bytes))
    return next((format for format in fitting if format.recognise(content)), None)
