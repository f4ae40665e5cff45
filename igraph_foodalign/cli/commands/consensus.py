"""`foodalign consensus`."""

from __future__ import annotations

from typing import Annotated

import igraph_foodalign as fa

from .. import terminal
from ..options import Paths, Reading, option
from ..output import OutputWithFigures

_FILES = "roles.csv links.csv species.csv fidelity.csv consensus.graphml consensus.foodalign summary.json"


def consensus(
    paths: Paths,
    *,
    output: OutputWithFigures,
    roles: Annotated[int | None, option("The number of roles.  [default: chosen by the ICL]", "N")] = None,
    samples: Annotated[int, option("Rewirings to test it against, or 0 for no test.", "N")] = 19,
    seed: Annotated[int, option("The seed of the search and the rewirings.", "N")] = 0,
    jobs: Annotated[int | None, option("The most cores to use.  [default: all]", "N")] = None,
    reading: Reading,
) -> None:
    """Fit the one small web of roles that many webs share.

    Prints the roles, from the bottom of the food chain up, and how much more they explain than in rewired
    webs. With --out it also writes two figures, CSV tables of the roles, their links, each species' role
    and the test, and the consensus itself, for fa.load.

    \b
    Examples:
      foodalign consensus webs/ --out common
      foodalign consensus webs/ --roles 5 --seed 1 --json
    """
    from ...core.checks import whole_number
    from ...running.runner import cores_for

    samples, cores = whole_number("samples", samples), cores_for(-1 if jobs is None else jobs)
    with output.folder("consensus", [*paths, reading.species_table]) as folder:
        if folder:
            folder.reserve([*_FILES.split(), "tests.csv", *output.figures("roles", "webs")])
        webs = reading.webs(paths)
        found = fa.consensus(webs, roles, seed)
        graph = found.graph()
        links = graph.get_edge_dataframe().rename(columns={"source": "resource", "target": "consumer"})
        links[["resource", "consumer"]] += 1  # roles count from 1
        tables = {
            "roles": found.roles(),
            "links": links,
            "species": found.species(),
            "fidelity": found.fidelity(),
        }
        if samples:
            tables["tests"] = found.test(samples, seed, n_jobs=cores)
        findings, settings = found.summary(), {"roles": roles, "seed": seed, "samples": samples}
        result = {"webs": list(webs), "settings": settings, "deviance_explained": found.deviance_explained}
        result["findings"] = findings
        if folder:
            for name, table in tables.items():
                folder.table(f"{name}.csv", table)
            with folder.file("consensus.graphml") as drawn, folder.file("consensus.foodalign") as saved:
                fa.write_web(graph, drawn)
                found.save(saved)
            for kind in ("roles", "webs"):
                folder.figure(output.figures(kind), found.plot, kind)
            folder.summary(result)
            folder.publish()
    shown = tables["roles"].loc[:, :"commonest_species"]
    output.show(result | tables, [*terminal.table(shown), "", *findings])
