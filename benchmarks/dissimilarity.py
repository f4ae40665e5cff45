"""What a dissimilarity sees: the study that recorded a web, or its habitat? Beside it, classic descriptors."""

from __future__ import annotations

from statistics import mode

import numpy as np
import pandas as pd
from scipy.spatial.distance import cdist
from scipy.stats import spearmanr

import igraph_foodalign as fa

from .common import Table, gateway, print_tables

LARGEST, OF_A_STUDY = 170, 8
CLASSIC = (
    "species link_density connectance basal intermediate top omnivores mean_trophic_level generality_sd "
    "vulnerability_sd"
)


def _sample() -> pd.DataFrame:
    """A row a web: the source that most of its links cite, and whether GATEWAy calls most terrestrial."""
    rows = [
        (name, mode(web.es["link.citation"]), mode(web.es["ecosystem.type"]))
        for name, web in sorted(gateway().items())
        if web.vcount() <= LARGEST
    ]
    webs = pd.DataFrame(rows, columns=["web", "study", "ecosystem"]).set_index("web")
    webs["land"] = webs["ecosystem"].str.startswith("terrestrial")
    return webs.sample(frac=1, random_state=0).groupby("study").head(OF_A_STUDY)


def _balanced_accuracy(land: np.ndarray, nearest: np.ndarray) -> float:
    right = land[nearest] == land
    return (right[land].mean() + right[~land].mean()) / 2


def _row(distance: np.ndarray, webs: pd.DataFrame, size: np.ndarray) -> list[str]:
    study, land = pd.factorize(webs["study"])[0], webs["land"].to_numpy()
    same, random = study[:, None] == study, np.random.default_rng(0)
    ties = 1e-9 * random.random(distance.shape)
    nearest = np.where(np.eye(len(webs), dtype=bool), np.inf, distance + ties).argmin(axis=1)
    elsewhere = np.where(same, np.inf, distance + ties).argmin(axis=1)
    of_study = land[np.unique(study, return_index=True)[1]]
    chance = [_balanced_accuracy(random.permutation(of_study)[study], elsewhere) for _ in range(999)]
    pairs = np.triu_indices(len(webs), 1)
    return [
        f"{(study[nearest] == study)[same.sum(axis=1) > 1].mean():.0%}",
        f"{_balanced_accuracy(land, elsewhere):.2f}",
        f"{np.quantile(chance, 0.95):.2f}",
        f"{spearmanr(distance[pairs], size[pairs]).statistic:.2f}",
    ]


def what_it_sees() -> Table:
    webs = _sample()
    graphs = {name: gateway()[name] for name in webs.index}
    classic = fa.describe(graphs).set_index("web").loc[webs.index, CLASSIC.split()]
    classic["species"] = np.log(classic["species"])
    scaled = (classic - classic.mean()) / classic.std()
    distances = {
        label: fa.align_all(graphs, **options).dissimilarity().loc[webs.index, webs.index].to_numpy()
        for label, options in {
            "the default": {},
            '`preset="links"`': {"preset": "links"},
            '`preset="counterparts"`': {"preset": "counterparts"},
        }.items()
    }
    size = cdist(scaled[["species"]], scaled[["species"]])
    distances |= {"ten descriptors": cdist(scaled, scaled), "the number of species": size}
    counts = webs["study"].value_counts()
    by_chance = np.average(counts[counts > 1] - 1, weights=counts[counts > 1]) / (len(webs) - 1)
    return Table(
        "What a dissimilarity sees",
        [
            "webs compared by",
            "nearest web is of the same study",
            "land or water, from the nearest web of another study",
            "what chance reaches 1 time in 20",
            "rank correlation with the ratio of sizes",
        ],
        [[label, *_row(distance, webs, size)] for label, distance in distances.items()],
        f"{len(webs)} GATEWAy webs of up to {LARGEST} species, at most {OF_A_STUDY} from each of {len(counts)} "
        f"studies, {webs['study'][webs['land']].nunique()} of them on land. By chance the nearest web is of the same "
        f"study for {by_chance:.0%}. Land or water is a balanced accuracy, and its chance shuffles whole studies.",
    )


TABLES = [what_it_sees]

if __name__ == "__main__":
    print_tables(TABLES)
