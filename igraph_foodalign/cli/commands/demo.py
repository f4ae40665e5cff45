"""`foodalign demo`."""

from __future__ import annotations

from dataclasses import dataclass
from pathlib import Path
from statistics import fmean
from typing import Annotated

import igraph

import igraph_foodalign as fa

from .. import terminal
from ..options import option
from ..output import OutputWithFigures, Results, graphml_names
from ..study_options import Backbones, Sites, Workers
from .backbone import Job

_PLANTED = 12


@dataclass(frozen=True)
class DemoOutput(OutputWithFigures):
    out: Annotated[Path, option("Write files in this folder.", "DIR")] = Path("demo-output")


def demo(*, output: DemoOutput) -> None:
    """Try it all on synthetic webs.

    Makes twelve synthetic webs that share a planted module, and saves them in the folder webs within
    --out. Then it does what 'foodalign backbone' does with --preset links -k 12 --link-test, and says how
    much of the module that found.

    \b
    Examples:
      foodalign demo
      foodalign demo --out try-it --force
    """
    webs = fa.synthetic_webs(planted=_PLANTED)
    job, names = Job(output, Backbones(k=_PLANTED, link_test=True), Sites(), Workers()), graphml_names(webs)
    with (
        Results(output.out, "backbone", output.force, recipe="demo", resuming=True) as results,
        Results(output.out / "webs", "demo", output.force, recipe="demo", resuming=True) as inputs,
    ):
        inputs.reserve(names.values())
        results.reserve(job.files)
        terminal.tell(f"Making {len(webs)} synthetic webs that share a planted module of {_PLANTED} species")
        inputs.webs(webs, names)
        inputs.publish()
        job.run(webs, {"preset": "links"}, results)
    shares = {
        "backbone": fmean(fmean(graph.vs["planted"]) for graph in job.backbones.values()),
        "degree": fmean(map(_found_by_degree, webs.values())),
        "chance": fmean(fmean(web.vs["planted"]) for web in webs.values()),
    }
    found = (
        "The backbones hold {backbone:.0%} of the planted module. "
        "As many of the best-connected species hold {degree:.0%}, and random ones {chance:.0%}."
    )
    output.show(job.result() | {"planted_found": shares}, [*job.lines(), "", found.format(**shares)])


def _found_by_degree(web: igraph.Graph) -> float:
    """The planted share of the best-connected species. Those tied at the cut share the places that are left."""
    species = list(zip(web.degree(loops=False), web.vs["planted"], strict=True))
    cut = sorted(species)[-_PLANTED][0]
    above, tied = [p for degree, p in species if degree > cut], [p for degree, p in species if degree == cut]
    return (sum(above) + (_PLANTED - len(above)) * fmean(tied)) / _PLANTED
