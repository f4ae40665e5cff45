"""Read webs from files and folders, and show what was understood of them."""

from __future__ import annotations

import os
import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path
from typing import Any, Unpack

import igraph

from ..errors import FoodAlignError, listing, option, phrase, warn
from .direction import check_directions
from .formats import SUFFIXES, read_file
from .formats.cheddar import cheddar_files, read_community
from .formats.spreadsheets import load_table
from .inspection import Inspection, inspected
from .options import NO_WEB_COLUMN, NOT_SPECIES, Options, PathLike, ReadOptions
from .raw_web import NotAWebError, RawWeb
from .source import as_path, plain_name
from .tables.cells import clean_name
from .tables.species import SpeciesTable
from .tidying import tidy, to_graph

_NOT_DATA = re.compile(r"\.|~\$|__MACOSX$|(thumbs\.db|desktop\.ini)$|readme|licen[cs]e", re.IGNORECASE)


def read_web(path: PathLike, **options: Unpack[ReadOptions]) -> igraph.Graph:
    """Read one food web from a file or a cheddar folder.

    The graph's links run from resource to consumer, `vs["name"]` holds the species and `g["name"]` the
    web's name. The format is recognised from the contents. Pass `direction="consumer-resource"` if rows,
    first columns or arrow tails are consumers, and `web=` to pick from a file that holds several.
    docs/files.md lists every format and option.

    >>> links = pd.DataFrame({"prey": ["algae", "snail"], "predator": ["snail", "perch"]})
    >>> links.to_csv("pond.csv", index=False)
    >>> fa.read_web("pond.csv").vs["name"]
    ['algae', 'snail', 'perch']
    """
    checked = Options.parse(options)
    raws = gather([as_path(path)], checked)
    pool = (
        ", or pool them with " + NO_WEB_COLUMN if raws[0].format == "edge list" and raws[0].own_name else ""
    )
    (graph,) = build([only(raws, str(path), "or read them all with read_webs" + pool)], checked)
    announce(raws)
    return graph


def read_webs(
    paths: PathLike | Iterable[PathLike], **options: Unpack[ReadOptions]
) -> dict[str, igraph.Graph]:
    """Read every web in some files and folders, with the options of :func:`read_web`.

    Webs come in the order of the paths; within a folder by file name, and within a file as it has them.

    >>> links = pd.DataFrame({"prey": ["algae", "snail"], "predator": ["snail", "perch"]})
    >>> links.assign(site=["north", "south"]).to_csv("ponds.csv", index=False)
    >>> list(fa.read_webs("ponds.csv"))
    ['north', 'south']
    """
    return {graph["name"]: graph for graph, _ in read_inspected(paths, **options)}


def read_inspected(
    paths: PathLike | Iterable[PathLike], *, same_names: bool = False, **options: Unpack[ReadOptions]
) -> list[tuple[igraph.Graph, Inspection]]:
    """The webs of `read_webs`, each with how it was read. With `same_names`, two may have one name."""
    checked = Options.parse(options)
    many = isinstance(paths, Iterable) and not isinstance(paths, str | bytes | Mapping)
    given: list[Any] = list(paths) if many else [paths]  # type: ignore[arg-type]
    if not given:
        raise FoodAlignError(
            "No paths were given. If they came from a pattern, check that it matches some files."
        )
    raws = gather([as_path(path) for path in given], checked)
    places: dict[str | None, str] = {}
    for raw in raws:
        if raw.name in places and not same_names:
            raise FoodAlignError(
                f"Two webs are called {raw.name!r}: {places[raw.name]} and {raw.place}. Leave one out or rename it"
                + phrase(", or read them separately and name them yourself.", cli=".")
            )
        places[raw.name] = raw.place
    graphs = build(raws, checked)
    announce(raws)
    return [(graph, inspected(raw, graph)) for raw, graph in zip(raws, graphs, strict=True)]


def inspect_file(path: PathLike, **options: Unpack[ReadOptions]) -> list[Inspection]:
    """Read a file or folder as `read_webs` does. Each web's warnings are reported and not issued.

    >>> links = pd.DataFrame({"prey": ["algae", "snail"], "predator": ["snail", "perch"]})
    >>> links.to_csv("pond.csv", index=False)
    >>> (pond,) = fa.io.inspect_file("pond.csv")
    >>> pond.basal, pond.top_predators
    (('algae',), ('perch',))
    """
    checked = Options.parse(options)
    raws = gather([as_path(path)], checked)
    return list(map(inspected, raws, build(raws, checked)))


def gather(paths: list[Path], options: Options, also: Iterable[str] = ()) -> list[RawWeb]:
    """Give all the raw webs at some paths, or of the one that the options pick."""
    raws = []
    for path in paths:
        skipped: list[str] = []
        found = list(_found_in(path, options, skipped, set()))
        if not found:
            others = f" Passed over: {listing(skipped, 5)}." if skipped else ""
            raise FoodAlignError(f"The folder {path} holds no webs.{others} " + _ask_why("a file"))
        if skipped and options.web is None:
            warn(f"{path}: Skipped files that hold no web: {listing(skipped)}. " + _ask_why("one"))
        raws += found
    for raw in raws:  # macOS writes an accent in a file's name as two characters, and a keyboard as one
        raw.name = unicodedata.normalize("NFC", raw.name or "")
    return select(raws, options, listing(paths, 3), also)


def _ask_why(what: str) -> str:
    return phrase(f"Read {what} alone", cli="Give one to 'foodalign inspect'") + " to learn why."


def select(raws: list[RawWeb], options: Options, what: str, also: Iterable[str] = ()) -> list[RawWeb]:
    """Keep the web that the options pick, and check that the others apply to it or are in `also`."""
    if options.web is not None:
        wanted = clean_name(options.web)
        names = [raw.name for raw in raws]
        raws = [raw for raw in raws if clean_name(raw.name or "") == wanted] or [
            raw for raw in raws if clean_name(raw.name_in_file or "") == wanted
        ]
        if not raws:
            raise FoodAlignError(
                f"There is no web {options.web!r} in {what}. Choose from {listing(filter(None, names))}."
            )
    also = {*also, "link_types"} if options.link_types and any(raw.link_kinds() for raw in raws) else also
    formats = ", ".join(sorted({raw.format for raw in raws}))
    options.check_applied(set(also).union(*(raw.applied for raw in raws)), f"{what} ({formats})")
    return raws


def only(raws: list[RawWeb], what: str, alternative: str) -> RawWeb:
    """The one raw web of a caller who wants one web."""
    if len(raws) > 1:
        names = listing((raw.name for raw in raws), 5)
        remedy = "Pick one with the option " + option("web") + ", " + alternative + "."
        raise FoodAlignError(f"{what} holds {len(raws)} webs: {names}. " + remedy)
    return raws[0]


def build(raws: list[RawWeb], options: Options) -> list[igraph.Graph]:
    """Make graphs of raw webs, with the species table if one was given."""
    species = None
    if options.species_table is not None:
        table = load_table(options.species_table, "The species table", options.encoding)
        species = SpeciesTable(table, complete=len(raws) == 1)
    labels = {label for raw in raws for label in (*map(clean_name, raw.species), *raw.set_aside)}
    if unknown := [name for name in options.not_species if clean_name(name) not in labels]:
        raise FoodAlignError(
            NOT_SPECIES + f" names {listing(unknown)}, which no web has. Check the spelling."
        )
    for raw in raws:
        tidy(raw, options, species)
    check_directions(raws)
    return list(map(to_graph, raws))


def announce(raws: Iterable[RawWeb]) -> None:
    """Issue the raw webs' warnings, once for all the webs that share one."""
    places = defaultdict(list)
    for raw in raws:
        for message in raw.warnings:
            places[message].append(raw.place)
    for message, where in places.items():
        warn(f"{where[0]}{f' and {len(where) - 1} more' if where[1:] else ''}: " + message)


def _found_in(path: Path, options: Options, skipped: list[str], seen: set[str]) -> Iterator[RawWeb]:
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
    table = options.species_table
    species = os.path.realpath(table) if isinstance(table, str | os.PathLike) else None
    for entry in entries:
        if _NOT_DATA.match(entry.name) or os.path.realpath(entry) == species:
            continue
        if os.path.isdir(entry):
            yield from _found_in(entry, options, skipped, seen)
        elif plain_name(entry).suffix.lower() in SUFFIXES:
            try:
                yield from read_file(entry, options)
            except NotAWebError:
                skipped.append(entry.name)
        else:
            skipped.append(entry.name)
