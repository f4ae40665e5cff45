"""Cut the web of each site from a metaweb."""

from __future__ import annotations

import re
from collections import Counter, defaultdict
from functools import partial
from typing import Any, Unpack

import igraph
import numpy as np

from ..core import checks
from ..errors import FoodAlignError, listing, option, warn
from .formats.spreadsheets import load_table
from .options import Options, ReadOptions
from .raw_web import RawWeb, undirected
from .read import announce, build, gather, only, select
from .source import as_path
from .tables.cells import clean_name, fold
from .tables.grid import TEXT, Table, is_frame
from .tables.matrix_layout import Side, find_layout, read_cells
from .tables.species import header_row
from .tables.vocabulary import is_attribute, is_total, is_web_name

_PRESENCE_OPTIONS = ("encoding", "link_cells", "no_link_cells")
_AMOUNT = re.compile(r"presen(t|ce)|occurrence|occurs|abundance|count|value|freq|pa|n", re.IGNORECASE)


def webs_from_metaweb(
    metaweb: Any, presence: Any, *, largest_component: bool = False, **options: Unpack[ReadOptions]
) -> dict[str, igraph.Graph]:
    """Give each site the species present there, and all the metaweb's links between them.

    `metaweb` is a path, an `igraph.Graph` or a DataFrame, and the options are those of :func:`read_web`.
    `presence` is a path or a DataFrame: species by site, site by species, or one (site, species) a row.
    With `largest_component`, a site keeps only its largest connected set of species.

    >>> links = pd.DataFrame({"prey": ["algae", "snail"], "predator": ["snail", "perch"]})
    >>> presence = pd.DataFrame({"north": [1, 1, 0], "south": [1, 1, 1]}, index=["algae", "snail", "perch"])
    >>> {site: web.ecount() for site, web in fa.webs_from_metaweb(links, presence).items()}
    {'north': 1, 'south': 2}
    """
    checked = Options.parse(options)
    checks.flag(option("largest_component"), largest_component)
    raw = _raw_metaweb(metaweb, checked)
    (whole,) = build([raw], checked)
    announce([raw])
    if "weight" in whole.es.attributes():
        # A metaweb's values are regional, or codes of evidence: they are no site's flows.
        whole.es["metaweb_weight"] = whole.es["weight"]
        del whole.es["weight"]
    for key in whole.attributes():
        if key not in ("M.units", "N.units"):
            del whole[key]

    table = load_table(presence, "The presence table", checked.encoding)
    shared = list(table.warnings)
    index = {name: at for at, name in enumerate(whole.vs["name"])}
    sites = _sites(table, set(map(fold, index)), checked, shared)
    _match_species(sites, index, shared)
    webs, doubts = {}, defaultdict(list)
    for site, names in sites.items():
        members = sorted({index[name] for name in names if name in index})
        if not members:
            doubts["These sites have no species of the metaweb, and were left out"].append(site)
            continue
        web = whole.induced_subgraph(members, implementation="copy_and_delete")
        own = []
        if largest_component:
            web, tied = _largest_component(web)
            if tied:
                own = [
                    "Several components are the largest; the one with most links, then first by name, was kept"
                ]
                doubts[own[0]].append(site)
        web["name"] = site
        if messages := raw.warnings + shared + [f"{message}." for message in own]:
            web["reading_warnings"] = "\n".join(messages)
        webs[site] = web
    if not webs:
        raise FoodAlignError(
            f"{table.place} marks no species as present at any site. Check that it is the right table."
        )
    for message in shared + [f"{message}: {listing(where)}." for message, where in doubts.items()]:
        warn(f"{table.place}: " + message)
    return webs


def _raw_metaweb(metaweb: Any, options: Options) -> RawWeb:
    if isinstance(metaweb, igraph.Graph):
        if not metaweb.is_directed():
            raise undirected("The metaweb")
        species = {key: metaweb.vs[key] for key in metaweb.vs.attributes()}
        names = [str(name) for name in species.pop("name", range(metaweb.vcount()))]
        links = {key: metaweb.es[key] for key in metaweb.es.attributes()}
        raws = [RawWeb("graph", "The metaweb", names, metaweb.get_edgelist(), species, links)]
        raws[0].properties = {key: metaweb[key] for key in metaweb.attributes()}
        raws[0].reason, raws[0].stated = "a graph's links run from resource to consumer", True
        return select(raws, options, "the metaweb", _PRESENCE_OPTIONS)[0]
    source = metaweb if is_frame(metaweb) else as_path(metaweb)
    what = "The metaweb" if is_frame(metaweb) else str(metaweb)
    return only(partial(gather, [source], also=_PRESENCE_OPTIONS), options, what)


def _sites(table: Table, known: set[str], options: Options, warnings: list[str]) -> dict[str, list[str]]:
    """The species present at each site."""

    def count(labels: list[str]) -> int:
        return len({fold(clean_name(label)) for label in labels} & known)

    header = header_row(table)
    body = slice(header + 1, None)
    labels = table.row(header)
    by_column = [count(table.column(column, body)) for column in range(min(table.width, 10))]
    species = int(np.argmax(by_column))
    others = [column for column in range(table.width) if column != species and labels[column]]
    named = [column for column in others if is_web_name(labels[column])]
    if table.width == 2 and not named and (table.kinds[body, 1 - species] == TEXT).all():
        named = [1 - species]
    if by_column[species] > count(labels) and named and table.width <= 10:
        start = header + (not count([labels[species]]))
        return _listed_sites(table, start, species, named[0], options, warnings)

    layout = find_layout(table, labelled=True)
    if not layout.headers or not layout.rows or not layout.columns:
        raise FoodAlignError(
            f"{table.place} must have species down one side and sites along the other. Label both."
        )
    row_names = max(
        (table.column(column, layout.rows) for column in layout.label_columns),
        key=lambda names: (count(names), len(set(names))),
    )
    column_names = max((table.row(row, layout.columns) for row in layout.headers[::-1]), key=count)
    if count(row_names) == count(column_names):
        fault = (
            "shares no species with" if not count(row_names) else "has on both of its sides the species of"
        )
        raise FoodAlignError(
            f"{table.place} {fault} the metaweb. Its rows are {listing(row_names, 3)} and its columns "
            f"{listing(column_names, 3)}. Check that it is the right table, and spells the species as the metaweb does."
        )
    by_row = count(row_names) > count(column_names)
    sides = []
    for word, positions, names in (("row", layout.rows, row_names), ("column", layout.columns, column_names)):
        described = [
            name
            for name in names
            if fold(name) not in known and (is_total(name) or (len(name) > 3 and is_attribute(name)))
        ]
        if described:
            warnings.append(f"Read as neither species nor sites: the {word}s {listing(described)}.")
        kept = [at for at, name in enumerate(names) if name not in described]
        sides.append(Side(word, positions, names, names).only(kept))
    species_side, site_side = sides if by_row else sides[::-1]
    if not site_side.names:
        raise FoodAlignError(f"{table.place} has no sites. Give each site a {site_side.word} of 0 and 1.")
    if faulty := [name for name, times in Counter(site_side.names).items() if times > 1 or not name]:
        raise FoodAlignError(
            f"{table.place} has repeated or blank sites: {listing(faulty)}. Give each a name of its own."
        )
    present = read_cells(table, sides[0], sides[1], options, [], warnings) != 0
    return {
        site: [clean_name(species_side.names[at]) for at in np.flatnonzero(line)]
        for site, line in zip(site_side.names, present.T if by_row else present, strict=True)
    }


def _listed_sites(
    table: Table, start: int, species: int, site: int, options: Options, warnings: list[str]
) -> dict[str, list[str]]:
    """Read one (site, species) a row, where a column of presence or abundance may say 0."""
    rows = list(range(start, table.height))
    names = table.column(species, rows)
    labels = table.row(max(start - 1, 0))
    amounts = [at for at in range(table.width) if at not in (species, site) and _AMOUNT.fullmatch(labels[at])]
    present = np.ones(len(rows), dtype=bool)
    if amounts:
        amount = Side("column", amounts[:1], [], [labels[amounts[0]]])
        present = read_cells(table, Side("row", rows, [], names), amount, options, [], warnings)[:, 0] != 0
    elif ignored := [label for at, label in enumerate(labels) if label and at not in (species, site)]:
        warnings.append(f"Every row was read as a presence, whatever its {listing(ignored)}.")
    sites: dict[str, list[str]] = {}
    for row, where, name, here in zip(rows, table.column(site, rows), names, present, strict=True):
        if not where or not name:
            raise FoodAlignError(
                f"{table.at(row)} lacks its site or its species. Fill it in or delete the row."
            )
        sites.setdefault(where, []).extend([clean_name(name)] if here else [])
    return sites


def _match_species(sites: dict[str, list[str]], index: dict[str, int], warnings: list[str]) -> None:
    """Add to `index` the other spellings of the metaweb's species, and warn of those it lacks."""
    spellings = defaultdict(list)
    for name in index:
        spellings[fold(name)].append(name)
    respelt, unknown = [], []
    for name in dict.fromkeys(name for names in sites.values() for name in names if name not in index):
        if len(alike := spellings[fold(name)]) == 1:
            index[name] = index[alike[0]]
            respelt.append(f"{name} / {alike[0]}")
        else:
            unknown.append(name)
    if respelt:
        warnings.append(
            f"Matched with the metaweb despite letter case, underscores or dots: {listing(respelt)}."
        )
    if unknown:
        warnings.append(
            f"{len(unknown)} species are not in the metaweb, and were left out: {listing(unknown)}."
        )


def _largest_component(web: igraph.Graph) -> tuple[igraph.Graph, bool]:
    components = list(web.connected_components(mode="weak"))
    size = max(map(len, components))
    largest = [
        web.induced_subgraph(part, implementation="copy_and_delete")
        for part in components
        if len(part) == size
    ]
    return min(largest, key=lambda part: (-part.ecount(), min(part.vs["name"]))), len(largest) > 1
