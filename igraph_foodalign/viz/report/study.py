"""The report on a study."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from ..plots import dissimilarity, ordination, statistics
from ..subjects import NO_BASE, Backbone, Shape
from ..words import NULLS, STATISTICS
from . import findings, methods, page, payload


@dataclass(frozen=True)
class Contents:
    """The tables are those of `Study`'s methods."""

    dissimilarity: pd.DataFrame
    backbones: list[Backbone]
    choice: dict[str, Any]
    """How the backbones were chosen: k, rank_by and perhaps min_support."""
    test: pd.DataFrame | None
    counterparts: pd.DataFrame
    most_counterparts: int
    settings: dict[str, Any]
    solved_with: list[dict[str, str]]
    """The versions of the software that solved the pairs: several if the study was resumed after an upgrade."""
    warnings: list[str]


def write(study: Contents, target: page.Target) -> None:
    table, test, choice = study.dissimilarity, study.test, study.choice
    shapes = [backbone.shape for backbone in study.backbones]
    webs = _searchable(study.counterparts, shapes)
    with page.own_style():
        for web, backbone in zip(webs, study.backbones, strict=True):
            web["drawing"] = payload.drawing(backbone)
            web["notes"] = [target.spell(note) for note in backbone.notes] + [
                NO_BASE
            ] * backbone.shape.lacks_base
    others = table.mask(np.eye(len(table), dtype=bool))
    pictures = {
        "dissimilarity": page.picture(partial(dissimilarity.draw, table)),
        "ordination": page.picture(partial(ordination.draw, table)),
        "test": None if test is None else page.picture(partial(statistics.draw, test)),
    }
    sentences = f"{methods.aligning(study.settings)} {methods.backbones(choice, test)}"
    about_test = {} if test is None else {f"test: {key}": value for key, value in test.attrs.items()}
    page.write(
        "study.html",
        target,
        title=f"Backbones of {len(shapes):,} food webs",
        findings=findings.of_study(study.settings, table, study.backbones, choice, test),
        pictures=pictures,
        webs=[_row(shape, row) for shape, (_, row) in zip(shapes, others.iterrows(), strict=True)],
        test=[] if test is None else test.to_dict("records"),
        statistics=STATISTICS,
        null=None if test is None else NULLS.get(test.attrs.get("null", ""), "a null model"),
        most=study.most_counterparts,
        warnings=page.all_warnings(shapes, study.warnings),
        methods=methods.section(sentences, study.settings | choice | about_test, study.solved_with),
        data={"webs": webs, "size": [payload.WIDTH, payload.HEIGHT]},
    )


def _searchable(counterparts: pd.DataFrame, shapes: list[Shape]) -> list[dict[str, Any]]:
    where = {
        (shape.name, species): (at, vertex)
        for at, shape in enumerate(shapes)
        for vertex, species in enumerate(shape.species)
    }
    names = (counterparts[column].tolist() for column in ("web", "species", "other_web", "counterpart"))
    numbers = (payload.brief(counterparts[column]) for column in ("share", "cost"))
    found = defaultdict(list)
    for web, species, other, counterpart, share, cost in zip(*names, *numbers, strict=True):
        found[web, str(species)].append((*where[other, str(counterpart)], share, cost))
    return [payload.web(shape, [found[shape.name, species] for species in shape.species]) for shape in shapes]


def _row(shape: Shape, others: pd.Series) -> dict[str, Any]:
    return {
        "name": shape.name,
        "species": len(shape),
        "links": len(shape.links),
        "mean": others.mean(),
        "nearest": others.idxmin() if others.notna().any() else "none",
    }
