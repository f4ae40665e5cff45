"""Show what was understood of a file."""

from __future__ import annotations

import textwrap
from dataclasses import dataclass

import igraph

from ..errors import listing
from .raw_web import RawWeb


@dataclass(frozen=True)
class Inspection:
    """One web as it was read. `str` gives the text for a terminal."""

    name: str
    place: str
    format: str
    direction: str
    reason: str
    species: int
    links: int
    cannibals: int
    isolated: tuple[str, ...]
    basal: tuple[str, ...]  # those with most consumers first
    top_predators: tuple[str, ...]  # those with most resources first
    widest_diets: tuple[str, ...]  # a few, to go by where every predator is eaten too
    species_attributes: tuple[str, ...]
    link_attributes: tuple[str, ...]
    notes: tuple[str, ...]  # what was dropped or merged without a warning
    warnings: tuple[str, ...]
    assumed: bool = False  # whether only a convention gave the direction

    def __str__(self) -> str:
        def some(names: tuple[str, ...]) -> str:
            return f"{len(names)}: {listing(names, 5)}" if names else "0"

        lines = [
            ("format", self.format),
            ("direction", f"{self.direction}, because {self.reason}"),
            ("species", str(self.species)),
            (
                "links",
                f"{self.links}, of which {self.cannibals} cannibal" if self.cannibals else str(self.links),
            ),
            ("basal", some(self.basal)),
            ("top predators", some(self.top_predators)),
            ("isolated", some(self.isolated) if self.isolated else ""),
            ("species data", ", ".join(self.species_attributes)),
            ("link data", ", ".join(self.link_attributes)),
            *(("note", note) for note in self.notes),
            *(("warning", warning) for warning in self.warnings),
        ]
        wrapped = (
            textwrap.fill(
                text, 100, initial_indent=f"  {label:<15}", subsequent_indent=" " * 17, break_on_hyphens=False
            )
            for label, text in lines
            if text
        )
        return "\n".join([f"{self.name} ({self.place})", *wrapped])


def inspected(raw: RawWeb, graph: igraph.Graph) -> Inspection:
    """Describe a graph, and the raw web that it was made of."""
    degrees = list(
        zip(graph.vs["name"], graph.indegree(loops=False), graph.outdegree(loops=False), strict=True)
    )
    degrees.sort(key=lambda species: -species[1] - species[2])
    return Inspection(
        name=graph["name"],
        place=raw.place,
        format=raw.format,
        direction=raw.direction,
        reason=raw.reason,
        species=graph.vcount(),
        links=graph.ecount(),
        cannibals=sum(graph.is_loop()),
        isolated=tuple(name for name, eats, eaten in degrees if not eats and not eaten),
        basal=tuple(name for name, eats, eaten in degrees if eaten and not eats),
        top_predators=tuple(name for name, eats, eaten in degrees if eats and not eaten),
        widest_diets=tuple(name for name, *_ in sorted(degrees, key=lambda each: -each[1])[:3]),
        species_attributes=tuple(key for key in graph.vs.attributes() if key != "name"),
        link_attributes=tuple(graph.es.attributes()),
        notes=tuple(raw.notes),
        warnings=tuple(raw.warnings),
        assumed=not raw.stated,
    )
