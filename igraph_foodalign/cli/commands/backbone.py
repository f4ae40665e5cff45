"""`foodalign backbone`."""

from __future__ import annotations

import json
import os
from collections.abc import Mapping
from dataclasses import asdict, dataclass
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from ...errors import FoodAlignError
from .. import interrupts, terminal
from ..aligning import Aligning
from ..choosing import Choosing
from ..declaring import option
from ..findings import FAILED, PER_WEB, TABLES, Findings
from ..folder import Folder
from ..output import FigureFormats, Figures, Output, graphml_names, publish, write_summary, write_webs
from ..picking import pick
from ..reading import Paths, Reading
from ..workers import Workers

if TYPE_CHECKING:
    import igraph

_PLOTS = ("test", "dissimilarity", "ordination")
_FEW_WEBS, _DRAWN_OF_MANY = 10, 3


def backbone(
    paths: Paths,
    *,
    output: Output,
    draw: Annotated[
        list[str] | None,
        option(
            "Draw this web's backbone. * is a wildcard. Repeatable.  [default: all of up to 10, else 3]",
            "WEB",
        ),
    ] = None,
    figure_format: FigureFormats = None,
    choosing: Choosing,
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
      foodalign backbone webs/
      foodalign backbone webs/ -k 6 --out results
      foodalign backbone webs/ --null rewired --seed 1 --out rewired
      foodalign backbone links.csv.gz --store study.foodalign --jobs 4
      foodalign backbone webs/ --solver proximal --solver-option gamma=0.5
    """
    figures = output.figures(figure_format)
    if draw and (output.out is None or not figures.formats):
        raise FoodAlignError("--draw needs --out, and a --figure-format other than none.")
    choosing.check()
    workers.check()
    job = Job(output, figures, draw, choosing, workers, aligning.keywords())
    inputs, resuming = [*paths, *reading.files(), *aligning.files()], {}
    if workers.store is not None:
        # A store refuses other settings and changed webs, so a run with the same one continues the last.
        store = os.path.realpath(workers.store.expanduser())
        inputs.append(workers.store)
        resuming = {"recipe": json.dumps([store, asdict(choosing)]), "resuming": os.path.exists(store)}
    with output.folder("backbone", inputs, **resuming) as folder:
        if folder:
            folder.reserve(job.shared_files())
        webs = reading.webs(paths)
        if len(webs) < 2:
            raise FoodAlignError(
                f"A backbone needs at least two webs, and only {next(iter(webs))!r} was given."
            )
        job.run(webs, folder)


@dataclass(frozen=True)
class Job:
    """All that `backbone` does once it has the webs. `demo` does it too."""

    output: Output
    figures: Figures
    draw: list[str] | None
    choosing: Choosing
    workers: Workers
    options: dict[str, Any]

    def shared_files(self) -> list[str]:
        """The files whose names do not depend on the webs."""
        per_web = [PER_WEB] * self.choosing.per_web
        return ["report.html", *TABLES, *per_web, FAILED, "summary.json", *self.figures.names(_PLOTS)]

    def run(self, webs: Mapping[str, igraph.Graph], folder: Folder | None) -> None:
        names = self.choosing.large_enough(webs)
        files = graphml_names(webs, "backbones/")
        drawn = pick(self.draw, names, "web with a backbone") if self.draw else names
        if not self.draw and len(names) > _FEW_WEBS:
            drawn = names[:_DRAWN_OF_MANY]
        stems = {name: f"backbone-{Path(files[name]).stem}" for name in drawn}
        if folder:
            folder.reserve(
                [*self.shared_files(), *map(files.__getitem__, names), *self.figures.names(stems.values())]
            )
        found = self._find(webs, names)
        if folder:
            terminal.tell("Writing the results")
            self._write(folder, found, files, stems)
            if self.figures.formats and not self.draw and len(names) > len(drawn):
                terminal.tell(
                    f"Drew the backbones of the first {len(drawn)} webs. The report shows all, and --draw picks others."
                )
            publish(folder)
        self.output.show(found.result(), found.lines)
        if not folder and not self.output.json:
            terminal.flush()
            terminal.tell("No files were written: --out DIR adds a report, figures, GraphML and tables.")
        if failed := found.study.failed:
            (a, b), why = next(iter(failed.items()))
            raise FoodAlignError(
                f"{terminal.counted(len(failed), 'pair')} could not be aligned, and the results leave "
                f"{'it' if len(failed) == 1 else 'them'} out. The first, {a!r} with {b!r}: {why}"
            )
        self.figures.check()

    def _find(self, webs: Mapping[str, igraph.Graph], names: list[str]) -> Findings:
        from ...api.align_all import align_all

        choosing, store = self.choosing, self.workers.store
        with self.workers.started() as workers:
            if store is None:
                interrupts.advise("With --store FILE, a run keeps its finished pairs and can be resumed.")
            else:
                interrupts.advise(f"The finished pairs are in {store}; run the same command to go on.")
            pairs = terminal.counted(len(webs) * (len(webs) - 1) // 2, "pair")
            terminal.tell(f"Aligning {len(webs):,} webs ({pairs})")
            study = align_all(webs, store=store, **workers, **self.options)
            backbones = choosing.backbones(study, names)
            terminal.tell(f"Testing against the {choosing.null} null")
            test = choosing.test(study, **workers)
            per_web = choosing.test(study, per_web=True, **workers) if choosing.per_web else None
        return Findings(study, choosing, backbones, test, per_web)

    def _write(self, folder: Folder, found: Findings, files: dict[str, str], stems: dict[str, str]) -> None:
        study, choice = found.study, self.choosing.keywords()
        for name, table in found.tables().items():
            folder.write_table(name, table)
        write_webs(folder, found.backbones, files)
        self.figures.draw(folder, "test", partial(study.plot, "test", test=found.test))
        for kind in _PLOTS[1:]:
            self.figures.draw(folder, kind, partial(study.plot, kind))
        for name, stem in stems.items():
            if name in found.backbones:
                self.figures.draw(folder, stem, partial(study.plot, "backbone", web=name, **choice))
        self.figures.report(folder, partial(study.report, test=found.test, **choice))
        write_summary(folder, found.result())
