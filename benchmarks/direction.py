"""How often the reader's check notices a reversed web, and how often it doubts a right one.

The webs are GATEWAy's, the African ones and cheddar's, with their species' names hidden. The check has one
fitted number, its threshold. Each study is judged with a threshold that was fitted on all the other studies.
"""

from __future__ import annotations

import math
from collections import Counter
from functools import cache

import igraph
import numpy as np

import igraph_foodalign as fa
from benchmarks.common import Table, africa, data, gateway, print_tables
from igraph_foodalign.io.direction import DOUBT, evidence
from igraph_foodalign.io.raw_web import RawWeb

FALSE_ALARMS = 0.03  # the share of right webs that a fitted threshold may doubt


@cache
def webs() -> list[tuple[str, str, igraph.Graph]]:
    """Each web with its collection and its study."""
    folders = [path for path in sorted((data() / "cheddar").iterdir()) if path.name != "rdata"]
    cited = [(Counter(web.es["link.citation"]).most_common(1)[0][0], web) for web in gateway().values()]
    return [
        *(("GATEWAy", str(study), web) for study, web in cited),
        *(("Africa", "Africa", web) for web in africa().values()),
        *(("cheddar", "cheddar", web) for web in fa.read_webs(folders).values() if web.ecount()),
    ]


def score(web: igraph.Graph, *, masses: bool, reverse: bool) -> float:
    links = [link[::-1] if reverse else link for link in web.get_edgelist()]
    raw = RawWeb("", "", [str(at) for at in range(web.vcount())], links)
    if masses and "res.mass.mean.g." in web.es.attributes():
        known = {}
        for link in web.es:
            known |= {link.source: link["res.mass.mean.g."], link.target: link["con.mass.mean.g."]}
        raw.species_data["mass"] = [known.get(at, math.nan) for at in range(web.vcount())]
    elif masses:
        raw.species_data = {key: web.vs[key] for key in ("M", "mass_g") if key in web.vs.attributes()}
    return sum(part.score for part in evidence(raw))


def warned() -> Table:
    collections, studies = (np.array([web[at] for web in webs()]) for at in (0, 1))
    rows = []
    for masses in (False, True):
        right, wrong = (
            np.array([score(web, masses=masses, reverse=reverse) for *_, web in webs()])
            for reverse in (False, True)
        )
        fitted = {
            study: max(np.quantile(-right[studies != study], 1 - FALSE_ALARMS), 0) for study in set(studies)
        }
        held_out = np.array([fitted[study] for study in studies])
        for name in ("GATEWAy", "Africa", "cheddar", "all"):
            chosen = (collections == name) | (name == "all")
            shares = [
                (side < -limit)[chosen].mean() for limit in (held_out, DOUBT) for side in (wrong, right)
            ]
            rows.append(
                ["shape and mass" if masses else "shape", name, chosen.sum(), *(f"{s:.1%}" for s in shares)]
            )
    return Table(
        "Webs that are warned of, with names hidden",
        [
            "evidence",
            "webs",
            "number",
            "reversed, held out",
            "right, held out",
            "reversed, shipped",
            "right, shipped",
        ],
        rows,
        f"{len(set(studies))} studies. Each web is read alone. The shipped threshold is {DOUBT}.",
    )


TABLES = [warned]


def main() -> None:
    print_tables(TABLES)


if __name__ == "__main__":
    main()
