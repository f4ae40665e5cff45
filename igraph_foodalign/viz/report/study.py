"""The report on a study."""

from __future__ import annotations

from collections import defaultdict
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from ...errors import phrase
from ..plots import backbone_test, dissimilarity, ordination
from ..subjects import NO_BASE, Backbone, Shape
from ..words import NULLS, STATISTICS
from . import findings, methods, page, script_data
from .aligning import aligning
from .contents import StudyContents


def write(study: StudyContents, target: page.Target) -> None:
    table, test, roles = study.dissimilarity, study.test, study.roles
    shapes = [backbone.shape for backbone in study.backbones]
    webs, two_sided = _searchable(study.counterparts, shapes), shapes[0].two_sided
    with page.own_style():
        for web, backbone in zip(webs, study.backbones, strict=True):
            notes = [target.spell(note) for note in backbone.notes] + [NO_BASE] * backbone.shape.lacks_base
            summary = " ".join(map(target.spell, _summary(backbone)))
            web |= {"drawing": script_data.drawing(backbone), "summary": summary, "notes": notes}
    pictures = {
        "dissimilarity": page.picture(partial(dissimilarity.draw, table)),
        "ordinations": [
            page.picture(partial(ordination.draw, table, variable=each)) for each in study.variables or [None]
        ],
        "test": None if test is None else page.picture(partial(backbone_test.draw, test)),
        "consensus": roles and {kind: page.picture(plot) for kind, plot in roles.plots.items()},
    }
    sentences = f"{aligning(study.settings, study.constant_reward)} {methods.of_study(study)}"
    settings = study.settings | study.choice
    for prefix, more in (("test", {} if test is None else test.attrs), ("link test", study.link_test or {})):
        settings |= {f"{prefix}: {key}": value for key, value in more.items()}
    others = table.mask(np.eye(len(table), dtype=bool))
    page.write(
        "study.html",
        target,
        title=f"Backbones of {len(shapes):,} {'two-sided' if two_sided else 'food'} webs",
        findings=findings.of_study(study),
        pictures=pictures,
        roles=roles,
        webs=[
            _row(backbone, row) for backbone, (_, row) in zip(study.backbones, others.iterrows(), strict=True)
        ],
        link_test=study.link_test,
        by_test="fdr" in study.choice,
        test=[] if test is None else test.to_dict("records"),
        statistics=STATISTICS,
        null=None if test is None else NULLS.get(test.attrs.get("null", ""), "a null model"),
        terms=[] if study.explained is None else study.explained.to_dict("records"),
        most=study.most_counterparts,
        every=phrase("Study.counterparts", cli="Study.counterparts, in Python,", r="counterparts()"),
        two_sided=two_sided,
        warnings=page.all_warnings(shapes, study.warnings),
        methods=methods.section(sentences, settings, study.solved_with),
        data={
            "webs": webs,
            "size": [script_data.WIDTH, script_data.HEIGHT],
            "ends": ["Row", "Column"] if two_sided else ["Resource", "Consumer"],
        },
    )


def _summary(backbone: Backbone) -> list[str]:
    """An empty backbone is said to be so once: a note that does so also gives the reason."""
    about = backbone.about if len(backbone.species) else ["The backbone is empty."] * (not backbone.notes)
    return about + ([backbone.test.verdict()] if backbone.test else [])


def _searchable(counterparts: pd.DataFrame, shapes: list[Shape]) -> list[dict[str, Any]]:
    where = {
        (shape.name, species): (at, vertex)
        for at, shape in enumerate(shapes)
        for vertex, species in enumerate(shape.species)
    }
    names = (counterparts[column].tolist() for column in ("web", "species", "other_web", "counterpart"))
    numbers = (script_data.brief(counterparts[column]) for column in ("share", "cost"))
    found = defaultdict(list)
    for web, species, other, counterpart, share, cost in zip(*names, *numbers, strict=True):
        found[web, str(species)].append((*where[other, str(counterpart)], share, cost))
    return [
        script_data.web(shape, [found[shape.name, species] for species in shape.species]) for shape in shapes
    ]


def _row(backbone: Backbone, others: pd.Series) -> dict[str, Any]:
    return {
        "name": backbone.shape.name,
        "species": backbone.shape.counted().removesuffix(" species"),
        "links": len(backbone.shape.links),
        "best_connected": backbone.best_connected,
        "passing": len(backbone.test.passing()) if backbone.test else 0,
        "mean": others.mean(),
        "nearest": others.idxmin() if others.notna().any() else "none",
    }
