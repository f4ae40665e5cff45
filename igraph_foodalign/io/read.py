"""Read webs from files and folders."""

from __future__ import annotations

import os
import re
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path
from typing import Any, Unpack

import igraph

from ..errors import FoodAlignError, listing, warn
from .draft import Draft, NotAWebError
from .finish import announce, finish
from .formats.cheddar import cheddar_files, read_community
from .formats.detection import SUFFIXES, read_file
from .formats.spreadsheets import load_table
from .options import Options, PathLike, ReadOptions
from .source import as_path, plain_name
from .tables.cells import clean_name
from .tables.species import SpeciesTable

_NOT_DATA = re.compile(r"\.|~\$|__MACOSX$|(thumbs\.db|desktop\.ini)$|readme|licen[cs]e", re.IGNORECASE)


def read_web(path: PathLike, **options: Unpack[ReadOptions]) -> igraph.Graph:
    """Read one food web from a file or a cheddar folder.

    The graph's links run from resource to consumer, `vs["name"]` holds the species and `g["name"]` the
    web's name. The format is recognised from the contents. Pass `direction="consumer-resource"` if rows,
    first columns or arrow tails are consumers, and `web=` to pick from a file that holds several.
    docs/files.md lists every format and option.
    """
    checked = Options.parse(options)
    drafts = gather([as_path(path)], checked)
    pool = (
        ", or pool them with web_column=''" if drafts[0].format == "edge list" and drafts[0].own_name else ""
    )
    (graph,) = build([only(drafts, str(path), f"or read them all with read_webs{pool}")], checked)
    announce(drafts)
    return graph


def read_webs(
    paths: PathLike | Iterable[PathLike], **options: Unpack[ReadOptions]
) -> dict[str, igraph.Graph]:
    """Read every web in some files and folders, with the options of :func:`read_web`.

    Webs come in the order of the paths; within a folder by file name, and within a file as it has them.
    """
    checked = Options.parse(options)
    many = isinstance(paths, Iterable) and not isinstance(paths, str | bytes | Mapping)
    given: list[Any] = list(paths) if many else [paths]  # type: ignore[arg-type]
    if not given:
        raise FoodAlignError(
            "No paths were given. If they came from a pattern, check that it matches some files."
        )
    drafts = gather([as_path(path) for path in given], checked)
    places: dict[str | None, str] = {}
    for draft in drafts:
        if draft.name in places:
            raise FoodAlignError(
                f"Two webs are called {draft.name!r}: {places[draft.name]} and {draft.place}. "
                "Leave one out or rename it, or read them separately and name them yourself."
            )
        places[draft.name] = draft.place
    graphs = build(drafts, checked)
    announce(drafts)
    return {graph["name"]: graph for graph in graphs}


def gather(paths: list[Path], options: Options, also: Iterable[str] = ()) -> list[Draft]:
    """Give the drafts of all the webs at some paths, or of the one that the options pick."""
    drafts = []
    for path in paths:
        skipped: list[str] = []
        found = list(_drafts(path, options, skipped, set()))
        if not found:
            others = f" Passed over: {listing(skipped, 5)}." if skipped else ""
            raise FoodAlignError(f"The folder {path} holds no webs.{others} Read a file alone to learn why.")
        if skipped and options.web is None:
            warn(f"{path}: Skipped files that hold no web: {listing(skipped)}. Read one alone to learn why.")
        drafts += found
    return select(drafts, options, listing(paths, 3), also)


def select(drafts: list[Draft], options: Options, what: str, also: Iterable[str] = ()) -> list[Draft]:
    """Keep the web that the options pick, and check that the others apply to it or are in `also`."""
    if options.web is not None:
        wanted = clean_name(options.web)
        names = [draft.name for draft in drafts]
        drafts = [draft for draft in drafts if clean_name(draft.name or "") == wanted] or [
            draft for draft in drafts if clean_name(draft.name_in_file or "") == wanted
        ]
        if not drafts:
            raise FoodAlignError(
                f"There is no web {options.web!r} in {what}. Choose from {listing(filter(None, names))}."
            )
    formats = ", ".join(sorted({draft.format for draft in drafts}))
    options.check_applied(set(also).union(*(draft.applied for draft in drafts)), f"{what} ({formats})")
    return drafts


def only(drafts: list[Draft], what: str, alternative: str) -> Draft:
    """The one draft of a caller who wants one web."""
    if len(drafts) > 1:
        names = listing((draft.name for draft in drafts), 5)
        raise FoodAlignError(
            f"{what} holds {len(drafts)} webs: {names}. Pick one with the option web, {alternative}."
        )
    return drafts[0]


def build(drafts: list[Draft], options: Options) -> list[igraph.Graph]:
    """Finish drafts, with the species table if one was given."""
    species = None
    if options.species_table is not None:
        table = load_table(options.species_table, "The species table", options.encoding)
        species = SpeciesTable(table, complete=len(drafts) == 1)
    labels = {label for draft in drafts for label in (*map(clean_name, draft.species), *draft.set_aside)}
    if unknown := [name for name in options.not_species if clean_name(name) not in labels]:
        raise FoodAlignError(f"not_species names {listing(unknown)}, which no web has. Check the spelling.")
    return [finish(draft, options, species) for draft in drafts]


def _drafts(path: Path, options: Options, skipped: list[str], seen: set[str]) -> Iterator[Draft]:
    if not os.path.isdir(path):
        yield from read_file(path, options)
        return
    if os.path.realpath(path) in seen:
        return
    seen.add(os.path.realpath(path))
    try:
        entries = sorted(path.iterdir(), key=lambda entry: (plain_name(entry).stem, entry.name))
    except OSError as error:
        raise FoodAlignError(
            f"Cannot list the folder {path}: {error.strerror}. Check its permissions."
        ) from error
    if files := cheddar_files(entries):
        yield read_community(path, files, options)
        return
    species = (
        os.path.realpath(options.species_table)
        if isinstance(options.species_table, str | os.PathLike)
        else None
    )
    for entry in entries:
        if _NOT_DATA.match(entry.name) or os.path.realpath(entry) == species:
            continue
        if os.path.isdir(entry):
            yield from _drafts(entry, options, skipped, seen)
        elif plain_name(entry).suffix.lower() in SUFFIXES:
            try:
                yield from read_file(entry, options)
            except NotAWebError:
                skipped.append(entry.name)
        else:
            skipped.append(entry.name)
