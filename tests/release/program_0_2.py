"""A program written against version 0.2.0 (commit 1f5ae0c). It stands for those of users: never adapt it.

Run by that version as `python -m tests.release.program_0_2 FOLDER`, with its R package installed, it wrote
`files_0_2/`.
"""

import gzip
import inspect
import json
import sqlite3
import subprocess
import sys
import warnings
from contextlib import closing
from pathlib import Path

import numpy as np
import pandas as pd

import igraph_foodalign as fa
from tests.release import program
from tests.release.program import flags, foodalign, parameters, plain, plain_graph

COMMANDS = (*program.COMMANDS, "consensus", "motifs")
FOLDERS = {
    "backbone": "backbone webs --preset links -k 4 --samples 9 --test-k 3-4 --link-test --link-samples 4 "
    "--sites sites.csv --by pH --figure-format none --out backbone",
    "consensus": "consensus webs --roles 3 --figure-format none --out consensus",
    "align": "align webs --web synthetic_1 --web synthetic_2 --preset links --figure-format none --out align",
}
SUMMARIES = program.SUMMARIES | {
    "backbone": "backbone webs --preset links --fdr 0.9 --link-samples 4 --sites sites.csv --by pH --json",
    "consensus": "consensus webs --roles 3 --json",
    "motifs": "motifs webs --web synthetic_1 --samples 9 --json",
}
STUDIES = {
    "links": {"preset": "links"},
    "two-sided": {"preset": "links", "profile": "bipartite-motifs", "profile_options": {"size": 4}},
    "biomass": {"weights": "biomass"},
    "proximal": {"solver": "proximal"},
}


def food_webs(count=5):
    return dict(list(fa.synthetic_webs(6, species=14, connectance=0.2, planted=6, seed=4).items())[:count])


def meadows(count=5):
    random, webs = np.random.RandomState(2), {}
    for at in range(count):
        visits = (random.rand(5, 8) < 0.35) | (np.arange(8) % 5 == np.arange(5)[:, None])
        table = pd.DataFrame(
            visits.astype(int), [f"plant {i}" for i in range(5)], [f"visitor {i}" for i in range(8)]
        )
        webs[f"meadow_{at + 1}"] = fa.web_from_matrix(table)
    return webs


def webs_of(study, count=5):
    return meadows(count) if study == "two-sided" else food_webs(count)


def sites(names):
    return pd.DataFrame({"web": names, "pH": [5.0, 7.2, 6.4, 6.1, 8.0, 4.4][: len(names)]})


def of_study(study):
    first = study.names[0]
    return program.of_study(study) | {
        "excess": plain_graph(study.backbone(first, 4, rank_by="excess")),
        "explained": plain(study.explain(sites(study.names), "pH", size=False, samples=99)),
    }


def of_link_test(study):
    """Only its form is a promise, since its p-values were wrong."""
    backbone = study.backbone(study.names[0], fdr=1, samples=4, seed=1)
    table = study.link_test(4, 1, n_jobs=1, progress=False)
    return {
        "columns": list(table),
        "about": {key: table.attrs[key] for key in ("samples", "seed")},
        "links": plain(table[["web", "resource", "consumer", "support"]]),
        "attributes": [backbone.attributes(), backbone.vertex_attributes(), backbone.edge_attributes()],
    }


def of_consensus(found, new):
    return {
        "links": plain(found.links),
        "deviance_explained": found.deviance_explained,
        "graph": plain_graph(found.graph()),
        "roles": plain(found.roles()),
        "species": plain(found.species()),
        "fidelity": plain(found.fidelity()),
        "placed": plain(found.place(new)),
    }


def of_web(web):
    return {
        "link_roles": plain(fa.link_roles(web)),
        "census": plain(fa.motif_census(web, samples=9, seed=1)),
        "roles": plain(fa.motif_roles(web, profile="motifs-2-3")),
    }


def python_names():
    members = {name: getattr(fa.Consensus, name) for name in vars(fa.Consensus) if name[0] != "_"}
    return program.python_names() | {
        f"Consensus.{name}": parameters(value) if inspect.isroutine(value) else None
        for name, value in members.items()
    }


def main(folder):
    assert fa.__version__ == "0.2.0"
    warnings.simplefilter("ignore", fa.FoodAlignWarning)
    for kind, webs in {"webs": food_webs(), "meadows": meadows()}.items():
        (folder / kind).mkdir(parents=True)
        for name, web in webs.items():
            fa.write_web(web, folder / kind / f"{name}.graphml")
    sites(list(food_webs())).to_csv(folder / "sites.csv", index=False)
    studies, link_tests, consensuses = {}, {}, {}
    for name, options in STUDIES.items():
        study = fa.align_all(webs_of(name), n_jobs=1, store=folder / f"{name}.foodalign", **options)
        studies[name] = of_study(study)
        if name in ("links", "two-sided"):
            link_tests[name] = of_link_test(study)
            found = fa.consensus(webs_of(name), roles=3)
            found.save(folder / f"consensus-{name}.foodalign")
            consensuses[name] = of_consensus(found, list(webs_of(name, 6).values())[5])
    fa.align_all(food_webs(), n_jobs=1, store=folder / "unfinished.foodalign", preset="links")
    with closing(sqlite3.connect(folder / "unfinished.foodalign")) as file, file:
        file.execute("DELETE FROM pairs WHERE a = 2")  # as if the run had been stopped
    a, b = food_webs(2).values()
    a.align(b, preset="links").save(folder / "alignment.foodalign")
    for line in FOLDERS.values():
        foodalign(line, folder)
    answers = {
        "studies": studies,
        "link_tests": link_tests,
        "consensuses": consensuses,
        "alignment": program.of_alignment(a.align(b, preset="links")),
        "web": of_web(a),
        "plugins": fa.available(),
        "python": python_names(),
        "flags": {name: flags(foodalign(f"{name} --help", folder)) for name in COMMANDS},
        "summaries": {name: json.loads(foodalign(line, folder)) for name, line in SUMMARIES.items()},
    }
    (folder / "answers.json.gz").write_bytes(gzip.compress(json.dumps(answers).encode(), mtime=0))
    subprocess.run(["Rscript", Path(__file__).with_suffix(".R").resolve(), "write"], cwd=folder, check=True)


if __name__ == "__main__":
    main(Path(sys.argv[1]))
