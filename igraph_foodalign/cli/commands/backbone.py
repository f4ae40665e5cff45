"""`foodalign backbone`."""

from __future__ import annotations

import json
import os
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import igraph

import igraph_foodalign as fa

from ...analysis.wording import MORE_POWER, describe_backbones
from ...errors import FoodAlignError, listing, spell, warn
from ...files import safe_file_names
from .. import terminal
from ..aligning import Aligning, describe
from ..options import Paths, Reading, option, to_draw
from ..output import OutputWithFigures, Results, graphml_names
from ..study_options import Backbones, Sites, Workers
from ..terminal import FEW

if TYPE_CHECKING:
    import pandas as pd

_FILES = "report.html backbones.csv species.csv links.csv dissimilarity.csv tests.csv failed-pairs.csv summary.json"
_OPTIONAL = {"tests_per_web": "tests-per-web.csv", "link_test": "link-test.csv", "explained": "explained.csv"}
_FEW_WEBS = 10
_NULL_NOTES = {
    "random-species": "Random species are a weak null: well-connected species beat it even in random webs. "
    "Only --null rewired shows structure beyond the species' numbers of links.",
    "rewired": "Rewired webs keep each species' numbers of links, so a small p shows structure beyond those.",
}


def backbone(
    paths: Paths,
    *,
    output: OutputWithFigures,
    draw: Annotated[
        list[str] | None,
        option(
            "Draw this web's backbone. * is a wildcard. Repeatable.  [default: all of up to 10, else 3]",
            "WEB",
        ),
    ] = None,
    wanted: Backbones,
    sites: Sites,
    workers: Workers,
    aligning: Aligning,
    reading: Reading,
) -> None:
    """Find and test the backbone that many webs share.

    Aligns every pair of webs, and prints each web's backbone and their test against a null model. With
    --out it also writes report.html, figures, the backbones as GraphML, and CSV tables of species,
    links, dissimilarity and tests.

    \b
    Examples:
      foodalign backbone webs/ --preset links -k 12 --out results
      foodalign backbone webs/ --preset links --fdr 0.05 --store study.foodalign --jobs 4
      foodalign backbone webs/ --sites sites.csv --by pH --by depth --strata region
      foodalign backbone meadows/ --preset links --profile bipartite-motifs
      foodalign backbone webs/ --preset paper --rank-by role_similarity --null rewired
    """
    if draw and (output.out is None or not output.formats):
        raise FoodAlignError("--draw needs --out, and a --figure-format other than none.")
    options, job, resuming = aligning.keywords(), Job(output, wanted, sites, workers), {}
    if workers.store is not None:
        # A store refuses other settings and changed webs, so a run with the same one continues the last.
        store = os.path.realpath(workers.store.expanduser())
        recipe = [store, wanted.recipe(), *[vars(sites)] * bool(sites.by)]
        resuming = {"recipe": json.dumps(recipe, default=str), "resuming": os.path.exists(store)}
    inputs = [*paths, reading.species_table, *(aligning.profile_table or ()), sites.sites, workers.store]
    with output.folder("backbone", inputs, **resuming) as folder:
        if folder:
            folder.reserve(job.files)
        if len(webs := reading.webs(paths)) < 2:
            raise FoodAlignError(
                f"A backbone needs at least two webs, and only {listing(webs)} was given. "
                "If a column of the table says which web each link is in, name it with --web-column."
            )
        job.run(webs, options, folder, draw)
    output.show(job.result(), job.lines())
    if not folder and not output.json:
        terminal.tell("No files were written: --out DIR adds a report, figures, GraphML and tables.")


class Job:
    """All that `backbone` does once it has the webs, and what it found. `demo` does it too."""

    def __init__(self, output: OutputWithFigures, wanted: Backbones, sites: Sites, workers: Workers) -> None:
        self.output, self.wanted, self.sites, self.workers = output, wanted, sites, workers
        self.optional: dict[str, pd.DataFrame] = {}
        by, stems = sites.by or [], safe_file_names(sites.by or [])
        self.ordinations = {"ordination": by[0] if by else None} | {
            f"ordination-{stems[n]}": n for n in by[1:]
        }
        asked = zip(_OPTIONAL.values(), (wanted.per_web, wanted.rewirings, by), strict=True)
        self.files = _FILES.split() + [name for name, is_asked in asked if is_asked]
        self.files += output.figures("test", "dissimilarity", *self.ordinations)

    def run(
        self,
        webs: Mapping[str, igraph.Graph],
        options: dict[str, Any],
        folder: Results | None,
        draw: list[str] | None = None,
    ) -> None:
        self.sites.check(webs)
        names, files = self.wanted.large_enough(webs), graphml_names(webs, "backbones/")
        drawn = to_draw(draw, names, "web with a backbone") if draw else names
        figures = {name: self.output.figures(f"backbone-{Path(files[name]).stem}") for name in drawn}
        most = FEW if not draw and len(names) > _FEW_WEBS else len(names)
        if folder:
            folder.reserve([*self.files, *(files[name] for name in names)])
            folder.reserve(
                file for name in drawn[: None if self.wanted.threshold else most] for file in figures[name]
            )
        self._find(webs, options, names)
        if folder:
            terminal.tell("Writing the results")
            drawn = [name for name in drawn if name in self.backbones]
            self._write(folder, files, {name: figures[name] for name in drawn[:most]})
            if self.output.formats and len(drawn) > most:
                terminal.tell(
                    f"Drew the first {most} backbones. The report shows all, and --draw picks others."
                )
            folder.publish()

    def _find(self, webs: Mapping[str, igraph.Graph], options: dict[str, Any], names: list[str]) -> None:
        from ...viz.subjects import usual_sizes

        wanted, sites, store = self.wanted, self.sites, self.workers.store
        terminal.run.if_interrupted = "With --store FILE, a run keeps its finished pairs and can be resumed."
        if store is not None:
            terminal.run.if_interrupted = f"The finished pairs are in {store}; run the same command to go on."
        with self.workers.started() as workers:
            pairs = terminal.counted(len(webs) * (len(webs) - 1) // 2, "pair")
            terminal.tell(f"Aligning {len(webs):,} webs ({pairs})")
            self.study = study = fa.align_all(webs, store=store, **workers, **options)
            if failed := study.failed:
                (a, b), why = next(iter(failed.items()))
                terminal.run.failures.append(
                    f"{terminal.counted(len(failed), 'pair')} could not be aligned, and the results leave "
                    f"{'it' if len(failed) == 1 else 'them'} out. The first, {a!r} with {b!r}: {spell(why, 'cli')}"
                )
            if sites.by:
                with terminal.attempt("the test of --by"):
                    self.optional["explained"] = study.explain(**vars(sites), seed=wanted.seed)
            if wanted.rewirings:
                terminal.tell(f"Testing each link against {terminal.counted(wanted.rewirings, 'rewiring')}")
                self.optional["link_test"] = study.link_test(wanted.rewirings, wanted.seed, **workers)
            terminal.tell(f"Testing against the {wanted.null} null")
            sizes = [
                *(wanted.sizes_to_test() or usual_sizes(webs.values())),
                *[wanted.size] * (not wanted.threshold),
            ]
            null: dict[str, Any] = {
                "rank_by": wanted.ranking,
                "null": wanted.null,
                "samples": wanted.samples,
                "seed": wanted.seed,
            }
            self.test = study.backbone_test(sizes, **null, **workers)
            if wanted.per_web:
                self.optional["tests_per_web"] = study.backbone_test(sizes, per_web=True, **null, **workers)
        self.choice: dict[str, Any] = wanted.threshold or {
            "k": wanted.size,
            "rank_by": self.test.attrs["rank_by"],
        }
        self.every = self._backbones(names)
        self.backbones = {name: graph for name, graph in self.every.items() if graph.vcount()}

    def _backbones(self, names: list[str]) -> dict[str, igraph.Graph]:
        """Those of the webs that can have one, also if empty. What is warned of web by web is summed up."""
        study, wanted, aligned = self.study, self.wanted, self.study.dissimilarity().count(axis=1) > 1
        if alone := [name for name in names if not aligned[name]]:
            warn(f"These webs are aligned with no other, so they get no backbone: {listing(alone)}.")
        choice: dict[str, Any] = self.choice | (
            {} if wanted.fdr is None else {"samples": wanted.rewirings, "seed": wanted.seed}
        )
        with terminal.held_warnings() as held:
            found = {name: study.backbone(name, **choice) for name in names if aligned[name]}
            held[:] = [text for text in held if MORE_POWER not in text]  # the results say which are empty
            if len(tied := [name for name, graph in found.items() if graph["tie_at_cut"]]) > FEW:
                held[:] = [text for text in held if "falls within a tie" not in text]
                held.append(
                    f"In {len(tied):,} of {len(found):,} webs the cut at k = {wanted.size} falls within a tie, "
                    f"and the first species by name were taken: {listing(tied, 5)}."
                )
        return found

    def _write(self, folder: Results, files: dict[str, str], figures: dict[str, list[str]]) -> None:
        import pandas as pd

        study, wanted, named, result = self.study, self.wanted, self.output.figures, self.result()
        members = [
            (web, v["rank"], v["name"], g["tie_at_cut"]) for web, g in self.backbones.items() for v in g.vs
        ]
        folder.table("backbones.csv", pd.DataFrame(members, columns=["web", "rank", "species", "tie_at_cut"]))
        folder.table("species.csv", study.species())
        links, inside = (
            study.links(),
            {(web, *link) for web, g in self.backbones.items() for link in _links(g)},
        )
        ends = zip(*(links[column].tolist() for column in ("web", "resource", "consumer")), strict=True)
        links.insert(4, "in_backbone", [link in inside for link in ends])  # where it has always been
        folder.table("links.csv", links)
        folder.table("dissimilarity.csv", study.dissimilarity(), index=True)
        folder.table("tests.csv", self.test)
        for key, table in self.optional.items():
            folder.table(_OPTIONAL[key], table)
        if result["failed"]:
            folder.table("failed-pairs.csv", pd.DataFrame(result["failed"]))
        folder.webs(self.backbones, files)
        folder.figure(named("test"), study.plot, "test", test=self.test)
        folder.figure(named("dissimilarity"), study.plot, "dissimilarity")
        for stem, by in self.ordinations.items():
            folder.figure(named(stem), study.plot, "ordination", sites=self.sites.sites, by=by)
        choice = self.choice | {"link_samples": wanted.rewirings, "seed": wanted.seed}
        for web, names in figures.items():
            folder.figure(names, study.plot, "backbone", web=web, **choice)
        if "explained" in self.optional:
            choice |= vars(self.sites) | {"explained": self.optional["explained"]}
        folder.report(study.report, test=self.test, **choice)
        folder.summary({key: value for key, value in result.items() if key != "link_test"})

    def result(self) -> dict[str, Any]:
        """What --json prints."""
        study, samples = self.study, {"link_samples": self.wanted.rewirings}
        backbones = {
            web: {
                "species": graph.vs["name"],
                "links": [
                    {"resource": resource, "consumer": consumer}
                    | {key: edge[key] for key in ("support", "excess_support")}
                    for (resource, consumer), edge in zip(_links(graph), graph.es, strict=True)
                ],
                "tie_at_cut": graph["tie_at_cut"],
                "best_connected_share": graph["best_connected_share"],
            }
            for web, graph in self.backbones.items()
        }
        return {
            "webs": study.names,
            "settings": study.settings | self.choice | self.test.attrs | samples,
            "backbones": backbones,
            "empty_backbones": [web for web in self.every if web not in backbones],
            "dissimilarity": study.dissimilarity().to_numpy(),
            "tests": self.test,
            **self.optional,
            "failed": [
                {"web_a": a, "web_b": b, "reason": spell(why, "cli")} for (a, b), why in study.failed.items()
            ],
        }

    def lines(self) -> Iterator[str]:
        wanted, count = self.wanted, len(self.study.names)
        pairs, failed = count * (count - 1) // 2, len(self.study.failed)
        aligned = f"only {pairs - failed:,} of " * (failed > 0) + terminal.counted(pairs, "pair")
        yield from (f"{count:,} webs, {aligned} aligned: {describe(self.study.settings)}", "")
        if wanted.fdr is not None:
            yield f"Backbones of the links that pass the link test at a false discovery rate of {wanted.fdr:g}:"
        elif wanted.min_support is not None:
            yield f"Backbones of the links with a support of at least {wanted.min_support:g}:"
        else:
            yield f"Backbones of {wanted.size} species, ranked by {self.choice['rank_by']}:"
        rows = [
            (web, g.is_loop().count(False), ", ".join(g.vs["name"]) + " (tie)" * g["tie_at_cut"])
            if g.vcount()
            else (web, 0, "(empty)")
            for web, g in self.every.items()
        ]
        yield from terminal.table(rows, ("web", "links", "species, best first"))
        if (links := self.optional.get("link_test")) is not None:
            rate = 0.05 if wanted.fdr is None else wanted.fdr
            passed = links.loc[links["q_value"] <= rate, "web"]
            yield (
                f"The link test passes {len(passed):,} of {len(links):,} links, in {passed.nunique():,} of {count:,} "
                f"webs, at a false discovery rate of {rate:g}." + f" {MORE_POWER}" * passed.empty
            )
        for sentence in describe_backbones(list(self.every.values()), tested=links is not None):
            yield spell(sentence, "cli")
        if (
            wanted.fdr is None or wanted.null == "rewired" or wanted.per_web
        ):  # else it would pass for their test
            yield from self._test_lines()
        if (terms := self.optional.get("explained")) is not None:
            within = f", permuted within {self.sites.strata}" * (self.sites.strata is not None)
            yield ""
            yield f"What each variable explains after the others (PERMANOVA of {terms.attrs['webs']:,} webs{within}):"
            yield from terminal.table(terms)

    def _test_lines(self) -> Iterator[str]:
        wanted = self.wanted
        k = min(self.test["k"], key=lambda size: abs(size - wanted.size))
        columns = ["statistic", "observed", "null_mean", "null_low", "null_high", "p_value", "samples"]
        yield from (
            "",
            f"The top {k} species of each web against the {wanted.null} null (seed {wanted.seed}):",
        )
        yield from terminal.table(self.test.loc[self.test["k"] == k, [*columns, "webs_used"]])
        yield _NULL_NOTES[wanted.null]
        if (by_web := self.optional.get("tests_per_web")) is not None:
            yield from (
                "",
                "The same, web by web:",
                *terminal.table(by_web.loc[by_web["k"] == k, ["web", *columns]]),
            )


def _links(graph: igraph.Graph) -> list[tuple[str, str]]:
    names = graph.vs["name"]
    return [(names[resource], names[consumer]) for resource, consumer in graph.get_edgelist()]
