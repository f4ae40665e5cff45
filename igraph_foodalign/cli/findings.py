"""What `backbone` found, as tables, as JSON and as lines for a reader."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from . import terminal
from .aligning import describe
from .choosing import Choosing

if TYPE_CHECKING:
    import igraph
    import pandas as pd

    from ..api.study import Study

TABLES = ("backbones.csv", "species.csv", "links.csv", "dissimilarity.csv", "tests.csv")
PER_WEB, FAILED = "tests-per-web.csv", "failed-pairs.csv"

_NULL_NOTES = {
    "random-species": (
        "Random species are a weak null: well-connected species beat it even in random webs.",
        "Only --null rewired shows structure beyond the species' numbers of links.",
    ),
    "rewired": (
        "Rewired webs keep each species' numbers of links, so a small p shows structure beyond those.",
    ),
}


@dataclass(frozen=True)
class Findings:
    study: Study
    choosing: Choosing
    backbones: dict[str, igraph.Graph]
    test: pd.DataFrame
    per_web: pd.DataFrame | None

    def tables(self) -> dict[str, pd.DataFrame]:
        """Each CSV file's table."""
        import pandas as pd

        study = self.study
        members = pd.DataFrame(
            [
                (web, species["rank"], species["name"], graph["tie_at_cut"])
                for web, graph in self.backbones.items()
                for species in graph.vs
            ],
            columns=["web", "rank", "species", "tie_at_cut"],
        )
        links, inside = study.links(), {web: set(_links(graph)) for web, graph in self.backbones.items()}
        ends = zip(links["web"], links["resource"], links["consumer"], strict=True)
        links["in_backbone"] = [
            (resource, consumer) in inside.get(web, ()) for web, resource, consumer in ends
        ]
        dissimilarity = study.dissimilarity().reset_index(allow_duplicates=True)
        tables = dict(zip(TABLES, (members, study.species(), links, dissimilarity, self.test), strict=True))
        if self.per_web is not None:
            tables[PER_WEB] = self.per_web
        if failed := self._failed():
            tables[FAILED] = pd.DataFrame(failed)
        return tables

    def _failed(self) -> list[dict[str, str]]:
        return [{"web_a": a, "web_b": b, "reason": why} for (a, b), why in self.study.failed.items()]

    def result(self) -> dict[str, Any]:
        """What --json prints."""
        backbones = {
            web: {
                "species": graph.vs["name"],
                "links": [
                    {"resource": resource, "consumer": consumer, "support": support}
                    for (resource, consumer), support in zip(_links(graph), graph.es["support"], strict=True)
                ],
                "tie_at_cut": graph["tie_at_cut"],
            }
            for web, graph in self.backbones.items()
        }
        return {
            "webs": self.study.names,
            "settings": self.study.settings | self.choosing.keywords() | self.test.attrs,
            "backbones": backbones,
            "dissimilarity": self.study.dissimilarity().to_numpy(),
            "tests": self.test,
            **({} if self.per_web is None else {"tests_per_web": self.per_web}),
            "failed": self._failed(),
        }

    def lines(self) -> Iterator[str]:
        choosing, count = self.choosing, len(self.study.names)
        pairs, failed = count * (count - 1) // 2, len(self.study.failed)
        aligned = f"only {pairs - failed:,} of " * (failed > 0) + terminal.counted(pairs, "pair")
        yield f"{count:,} webs, {aligned} aligned: {describe(self.study.settings)}"
        yield ""
        if choosing.min_support is None:
            yield f"Backbones of {choosing.size} species, ranked by {choosing.ranking}:"
        else:
            yield f"Backbones of the links with a support of at least {choosing.min_support:g}:"
        rows = [
            (
                web,
                graph.ecount() - sum(graph.is_loop()),
                ", ".join(graph.vs["name"]) + " (tie)" * graph["tie_at_cut"],
            )
            for web, graph in self.backbones.items()
        ]
        yield from terminal.table(("web", "links", "species, best first"), rows)
        yield ""
        k = min(self.test["k"], key=lambda size: abs(size - choosing.size))
        yield f"The top {k} species of each web against the {choosing.null} null (seed {choosing.seed}):"
        columns = [
            "statistic",
            "observed",
            "null_mean",
            "null_low",
            "null_high",
            "p_value",
            "samples",
            "webs_used",
        ]
        yield from terminal.table(
            columns, self.test.loc[self.test["k"] == k, columns].itertuples(index=False)
        )
        yield from _NULL_NOTES.get(choosing.null, ())
        if self.per_web is not None:
            yield from ("", "The same, web by web:")
            columns = ["web", *columns[:-1]]
            by_web = self.per_web.loc[self.per_web["k"] == k, columns]
            yield from terminal.table(columns, by_web.itertuples(index=False))


def _links(graph: igraph.Graph) -> list[tuple[str, str]]:
    names = graph.vs["name"]
    return [(names[resource], names[consumer]) for resource, consumer in graph.get_edgelist()]
