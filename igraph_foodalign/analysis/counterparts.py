"""The best matches of species in the other webs."""

from __future__ import annotations

from typing import Any

import numpy as np
import pandas as pd

from ..core.arrays import Ints
from ..store.results import Results
from .ties import levels


def counterparts(results: Results, chosen: dict[int, Ints], top: int | None) -> pd.DataFrame:
    """For some vertices of some webs, their partners by falling strength, then rising cost, then names.

    Strength is the aligned mass over the smaller of the two weights. A species' own share would favour small
    webs: in a web of more species, no single partner weighs enough to take all of it.
    """
    cohort = results.cohort
    sizes = np.array([len(web) for web in cohort.webs])
    first_class = cohort.class_counts.cumsum() - cohort.class_counts
    member = np.concatenate([web.member + at for web, at in zip(cohort.classes, first_class, strict=True)])
    web_of = np.repeat(np.arange(len(cohort)), sizes)
    web_ranks = np.argsort(sorted(range(len(cohort)), key=cohort.names.__getitem__))
    by_name = np.argsort(np.lexsort((np.concatenate(cohort.species_ranks), web_ranks[web_of])))
    by_class, class_sizes = np.lexsort((by_name, member)), np.bincount(member)
    class_starts = class_sizes.cumsum() - class_sizes
    weights = np.concatenate([web.species_weight for web in cohort.classes])
    found: list[tuple[Any, ...]] = [(np.zeros(0, dtype=int),) * 2 + (np.zeros(0),) * 2]
    for at, vertices in chosen.items():
        own, around = cohort.classes[at], results.around(at)
        if not around:
            continue
        rows, mass, cost = (
            np.concatenate([getattr(r, part) for _, r in around]) for part in ("rows", "mass", "cost")
        )
        columns = np.concatenate([result.columns + first_class[other] for other, result in around])
        share = mass / class_sizes[columns] / own.weights[rows]
        strength = share * np.maximum(own.species_weight[rows] / weights[columns], 1.0)
        merit = levels(-strength) * (len(rows) + 1) + levels(1.0 + cost)
        order = np.lexsort((by_name[by_class[class_starts[columns]]], merit, rows))
        bounds = np.searchsorted(rows[order], np.arange(len(own) + 1))
        for vertex in vertices.tolist():
            best = order[bounds[own.member[vertex]] : bounds[own.member[vertex] + 1]][:top]
            counts = class_sizes[columns[best]]
            entry = np.repeat(best, counts)
            within = np.arange(len(entry)) - np.repeat(counts.cumsum() - counts, counts)
            partner = by_class[class_starts[columns[entry]] + within]
            kept = np.lexsort((by_name[partner], merit[entry]))[:top]
            itself = np.full(len(kept), sizes[:at].sum() + vertex)
            found.append((itself, partner[kept], share[entry[kept]], cost[entry[kept]]))
    itself, partner, share, cost = (np.concatenate(part) for part in zip(*found, strict=True))
    species = pd.Index([name for web in cohort.webs for name in web.species], tupleize_cols=False)
    names = pd.Index(cohort.names)
    return pd.DataFrame(
        {
            "web": names[web_of[itself]],
            "species": species[itself],
            "other_web": names[web_of[partner]],
            "counterpart": species[partner],
            "share": share,
            "cost": cost,
        }
    )
