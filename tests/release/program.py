"""A program written against version 0.1.0 (commit cf4bc8c). It stands for those of users: never adapt it.

Run by that version as `python program.py FOLDER`, with its R package installed, it wrote `files/`.
"""

import gzip
import inspect
import json
import re
import sqlite3
import subprocess
import sys
import warnings
from contextlib import closing
from pathlib import Path

import igraph
import numpy as np

import igraph_foodalign as fa
import igraph_foodalign.r
import igraph_foodalign.testing

COMMANDS = ("align", "backbone", "roles", "inspect", "metaweb", "plugins", "demo")
BACKBONE = "backbone webs -k 4 --samples 9 --test-k 3-4 --per-web --figure-format none --out out"
SUMMARIES = {
    "align": "align webs --web synthetic_1 --web synthetic_2 --json",
    "roles": "roles webs --web synthetic_1 --json",
    "inspect": "inspect webs --json",
    "plugins": "plugins --json",
}


def own_cost(a, b):
    return np.abs(np.log1p(a.to_numpy())[:, None] - np.log1p(b.to_numpy())[None]).mean(axis=2)


STUDIES = {
    "uniform": {},
    "biomass": {"weights": "biomass"},
    "epsilon": {"weights": "biomass", "epsilon": 300},
    "one-to-one": {"solver": "one-to-one", "solver_options": {"starts": 6}},
    "own-cost": {"cost": own_cost},
    "link-reward": {"alpha": 0, "cost": "jensen-shannon", "link_reward": 8},
}


def webs(count=4):
    return dict(list(fa.synthetic_webs(5, species=12, connectance=0.2, seed=3).items())[:count])


def plain(table):
    """A table as JSON has it, with every digit."""
    return {"index": list(map(str, table.index))} | {
        str(name): table[name].tolist() for name in table.columns
    }


def plain_graph(graph):
    species = {name: graph.vs[name] for name in graph.vertex_attributes()}
    links = {name: graph.es[name] for name in graph.edge_attributes()}
    return {"species": species, "links": links, "ends": list(map(list, graph.get_edgelist()))}


def of_alignment(alignment):
    numbers = "dissimilarity conserved_links objective converged iterations gap violation details"
    return {name: getattr(alignment, name) for name in numbers.split()} | {
        "names": list(alignment.names),
        "settings": alignment.settings,
        "matrix": plain(alignment.matrix),
        "cost": plain(alignment.cost),
        "pairs": plain(alignment.pairs()),
        "species": plain(alignment.species()),
    }


def of_study(study):
    first, second = study.names[:2]
    rankings = "link_support", "role_similarity", "entropy", "forward"
    return {
        "names": study.names,
        "settings": study.settings,
        "failed": sorted(map(list, study.failed)),
        "web": plain_graph(study.web(second)),
        "pair": of_alignment(study[second, first]),
        "dissimilarity": plain(study.dissimilarity()),
        "species": plain(study.species()),
        "links": plain(study.links()),
        "counterparts": plain(study.counterparts(first, top=2)),
        "backbones": {name: plain_graph(study.backbone(first, 4, rank_by=name)) for name in rankings},
        "supported": plain_graph(study.backbone(first, min_support=0.1)),
        "test": plain(study.backbone_test([3, 4], samples=9, seed=1)),
    }


def parameters(function):
    """Those that may be given by position, in order; all that may be named; and those that must be given."""
    found = inspect.signature(function).parameters.values()
    named = [each for each in found if each.kind not in (each.VAR_KEYWORD, each.VAR_POSITIONAL)]
    return {
        "positional": [each.name for each in named if each.kind != each.KEYWORD_ONLY],
        "named": [each.name for each in named],
        "required": [each.name for each in named if each.default is each.empty],
        "any_keyword": any(each.kind == each.VAR_KEYWORD for each in found),
    }


def python_names():
    found = {f"{m.__name__}.{name}": getattr(m, name) for m in (fa, fa.r, fa.testing) for name in m.__all__}
    for kind in (fa.Alignment, fa.Study, fa.Problem, igraph.Graph):
        names = ("align", "motif_roles") if kind is igraph.Graph else vars(kind)
        found |= {f"{kind.__name__}.{name}": getattr(kind, name) for name in names if name[0] != "_"}
    return {
        name: parameters(value)
        if inspect.isroutine(value) or hasattr(value, "__wrapped__") or value is fa.Solution
        else None
        for name, value in found.items()
    }


def flags(help_text):
    return sorted(set(re.findall(r"(?:^  |, )(--?[a-z][a-z-]*)", help_text, re.MULTILINE)))


def foodalign(line, folder):
    command = [sys.executable, "-m", "igraph_foodalign", *line.split()]
    return subprocess.run(command, cwd=folder, check=True, capture_output=True, text=True).stdout


def main(folder):
    warnings.simplefilter("ignore", fa.FoodAlignWarning)
    (folder / "webs").mkdir(parents=True)
    for name, web in webs().items():
        fa.write_web(web, folder / "webs" / f"{name}.graphml")
    given = {}
    for name, options in STUDIES.items():
        given[name] = of_study(fa.align_all(webs(), n_jobs=1, store=folder / f"{name}.foodalign", **options))
    fa.align_all(webs(), n_jobs=1, store=folder / "unfinished.foodalign")
    with closing(sqlite3.connect(folder / "unfinished.foodalign")) as file, file:
        file.execute("DELETE FROM pairs WHERE a = 2")  # as if the run had been stopped
    given["unfinished"] = of_study(fa.load(folder / "unfinished.foodalign"))
    a, b = webs(2).values()
    a.align(b, weights="biomass").save(folder / "alignment.foodalign")
    foodalign(BACKBONE, folder)
    answers = {
        "studies": given,
        "alignment": of_alignment(a.align(b, weights="biomass")),
        "fifth_web": {
            name: plain(fa.align_all(webs(5), n_jobs=1, **STUDIES[name]).dissimilarity())
            for name in ("uniform", "biomass")
        },
        "roles": plain(a.motif_roles()),
        "plugins": fa.available(),
        "python": python_names(),
        "flags": {name: flags(foodalign(f"{name} --help", folder)) for name in COMMANDS},
        "summaries": {name: json.loads(foodalign(line, folder)) for name, line in SUMMARIES.items()},
    }
    (folder / "answers.json.gz").write_bytes(gzip.compress(json.dumps(answers).encode(), mtime=0))
    subprocess.run(["Rscript", Path(__file__).with_suffix(".R").resolve(), "write"], cwd=folder, check=True)


if __name__ == "__main__":
    main(Path(sys.argv[1]))
