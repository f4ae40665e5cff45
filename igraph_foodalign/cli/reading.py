"""The options for reading webs, which every command that reads one shares."""

from __future__ import annotations

from dataclasses import asdict, dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from ..errors import FoodAlignError, listing
from .declaring import option

if TYPE_CHECKING:
    import igraph

Paths = Annotated[
    list[Path],
    typer.Argument(
        metavar="WEBS...", help="Files, cheddar folders, or folders of these.", show_default=False
    ),
]


def _option(help: str, metavar: str | None = None, *names: str) -> Any:
    return option(help, metavar, *names, section="Reading")


@dataclass(frozen=True)
class Reading:
    web: Annotated[list[str] | None, _option("Read only the web of this name. Repeatable.", "NAME")] = None
    direction: Annotated[
        str | None,
        _option(
            "resource-consumer or consumer-resource: which of the two a matrix's rows, an edge list's "
            "first column or an arrow's tail are.",
            "ORDER",
        ),
    ] = None
    format: Annotated[
        str | None,
        _option(
            "Where the contents mislead: matrix, edge-list, muritz, graphml, gml, pajek or scor.", "NAME"
        ),
    ] = None
    encoding: Annotated[str | None, _option("The encoding of text files, such as cp1252.", "NAME")] = None
    species_table: Annotated[
        Path | None, _option("A table with one row a species, whose columns become attributes.", "FILE")
    ] = None
    resource_column: Annotated[
        str | None, _option("An edge list's column of resources, by header or number.", "COLUMN")
    ] = None
    consumer_column: Annotated[str | None, _option("Its column of consumers.", "COLUMN")] = None
    weight_column: Annotated[str | None, _option("Its column of link strengths; '' for none.", "COLUMN")] = (
        None
    )
    web_column: Annotated[
        str | None, _option("Its column that names each link's web; '' for none.", "COLUMN")
    ] = None
    match_labels: Annotated[
        str | None, _option("Pair a matrix's columns with its rows by name or by position.", "HOW")
    ] = None
    repeated_labels: Annotated[
        str | None, _option("merge species that share a name, or number them.", "HOW")
    ] = None
    link_cells: Annotated[
        list[str] | None,
        _option(
            "A cell that means a link, such as +; negative is every negative number. Repeatable.", "TEXT"
        ),
    ] = None
    no_link_cells: Annotated[list[str] | None, _option("A cell that means no link. Repeatable.", "TEXT")] = (
        None
    )
    not_species: Annotated[
        list[str] | None, _option("A row, column or node that is not a species. Repeatable.", "NAME")
    ] = None
    keep_boundary: Annotated[
        bool, _option("Keep a flow model's Input, Output and Respiration nodes.", None, "--keep-boundary")
    ] = False

    def passes(self) -> list[dict[str, Any]]:
        """The library's keywords, once for each --web: it picks one web at a time."""
        given = {name: value for name, value in asdict(self).items() if value not in (None, False, [])}
        return [given | {"web": name} for name in dict.fromkeys(self.web)] if self.web else [given]

    def files(self) -> list[Path]:
        """The files that the options themselves name."""
        return [] if self.species_table is None else [self.species_table]

    def webs(self, paths: list[Path]) -> dict[str, igraph.Graph]:
        """Any number of webs, each with a name of its own."""
        from ..io import read_webs

        return {name: web for options in self.passes() for name, web in read_webs(paths, **options).items()}

    def exactly(self, count: int, paths: list[Path]) -> list[igraph.Graph]:
        """One web or two. Two may have the same name, as a web has when it is aligned with itself."""
        from ..io.options import Options
        from ..io.read import announce, build, gather
        from ..io.source import as_path

        passes = [Options.parse(options) for options in self.passes()]
        found = [gather([as_path(path) for path in paths], options) for options in passes]
        drafts = [draft for some in found for draft in some]
        if len(drafts) != count:
            needed, each = ("one web", "--web") if count == 1 else ("two webs", "--web, once for each")
            remedy = f"Pick with {each}." if len(drafts) > count else "Give a second file, or a second --web."
            names = listing((draft.name for draft in drafts), 5)
            raise FoodAlignError(
                f"This command takes {needed}, and was given {len(drafts)}: {names}. {remedy}"
            )
        graphs = build(drafts, passes[0])
        announce(drafts)
        return graphs
