"""Recognise a file's format by its contents, and hand it to that format's reader."""

from __future__ import annotations

import re
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

from ...errors import FoodAlignError
from ..draft import Draft, NotAWebError
from ..options import CONSUMER_FIRST, Options
from ..source import decode, plain_name, read_bytes
from .delimited import table_from_text
from .gml import is_gml, read_gml
from .graphml import read_graphml
from .pajek import is_pajek, read_pajek
from .r_data import read_r_data
from .r_objects import is_r_data
from .scor import is_scor, read_scor
from .spreadsheets import read_table, read_workbook
from .workbook import is_workbook

_TEXT_READERS: dict[str | None, Callable[[str, str], list[Draft]]] = {
    "graphml": read_graphml,
    "gml": read_gml,
    "pajek": read_pajek,
    "scor": read_scor,
}
# A file with such a suffix is never read as a table, so that a damaged one is refused.
_STRICT_SUFFIXES = {".graphml": "graphml", ".gml": "gml", ".paj": "pajek", ".scor": "scor"}
_FOREIGN = re.compile(
    r'\s*(\{\s*"|\[\s*[{\[]|<html|<!doctype html)|%PDF|version https://git-lfs', re.IGNORECASE
)
_R_SUFFIXES = (".rdata", ".rda", ".rds")
SUFFIXES = (
    *(".csv", ".tsv", ".tab", ".txt", ".dat", ".net", ".edges", ".edgelist", ".ncol", ".web", ".xml"),
    *(".xls", ".xlsx", ".xlsm", ".xlsb", ".ods"),
    *_STRICT_SUFFIXES,
    *_R_SUFFIXES,
)


def read_file(path: Path, options: Options) -> list[Draft]:
    """Give the named drafts of the webs in a file."""
    data, place, name = read_bytes(path), str(path), plain_name(path)
    suffix = name.suffix.lower()
    if suffix == ".roles" and options.format is None:
        raise NotAWebError(f"{path} is a table of role profiles, not a web. Read it with read_profiles.")
    if is_r_data(data):
        drafts = read_r_data(data, place, options)
    elif suffix in _R_SUFFIXES:
        raise FoodAlignError(
            f"{path} is not an R data file, or is damaged. Save it again with save or saveRDS."
        )
    elif is_workbook(data):
        drafts = read_workbook(data, place, options)
        for draft in drafts if options.format not in _TEXT_READERS else []:
            draft.applied.add("format")
    else:
        text, warnings = decode(data, options.encoding, place)
        drafts = _read_text(text, suffix, place, options)
        for draft in drafts:
            draft.applied |= {"format", "encoding"}
            draft.warnings[:0] = warnings
    if not drafts:
        raise FoodAlignError(f"{path} holds no web. Check that it was saved or copied in full.")
    for at, draft in enumerate(drafts, 1):
        draft.name_in_file = draft.name
        if len(drafts) == 1 and not (draft.own_name and draft.name):
            draft.name = name.stem
        draft.name = draft.name or f"{name.stem} {at}"
        if len(drafts) > 1 and draft.place == place:
            draft.place = f"{place}, web {draft.name!r}"
    return drafts


def _read_text(text: str, suffix: str, place: str, options: Options) -> list[Draft]:
    format = options.format or _recognise(text) or _STRICT_SUFFIXES.get(suffix)
    if format in _TEXT_READERS:
        return _TEXT_READERS[format](text, place)
    if options.format is None and re.match(_FOREIGN, text):
        raise NotAWebError(
            f"{place} is HTML, JSON, PDF or a Git LFS pointer, and cannot be read. Get the web as CSV or GraphML."
        )
    table = table_from_text(text, place)
    muritz = format == "muritz" or (
        format is None and suffix == ".net" and table.delimiter in " \t" and table.width <= 3
    )
    drafts = read_table(table, replace(options, format="muritz") if muritz else options)
    for draft in drafts:
        if muritz and not draft.stated:
            draft.format, draft.direction = "muritz", CONSUMER_FIRST
            draft.reason = "muritz's .net lines give the consumer first"
    return drafts


def _recognise(text: str) -> str | None:
    if re.match(r"\s*<(\?xml|!--|!doctype graphml|(\w+:)?graphml)", text, re.IGNORECASE):
        return "graphml"
    return "pajek" if is_pajek(text) else "gml" if is_gml(text) else "scor" if is_scor(text) else None
