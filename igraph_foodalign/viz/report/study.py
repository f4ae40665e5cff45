"""The report on a study."""

from __future__ import annotations

import os
import warnings
from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from ...core import checks
from ...errors import FoodAlignError, FoodAlignWarning
from ..pair import solved_with
from ..plots import dissimilarity, ordination, statistics
from ..scene import Backbone
from ..studies import NULLS, RANKINGS, STATISTICS, backbone_of, checked_test, shape_of, usual_sizes
from ..trophic import NO_BASE, Shape
from . import findings, methods, page, payload

if TYPE_CHECKING:
    from ...api.study import Study

_COUNTERPARTS = 150_000  # in all: about 3 MB
_MOST_FAILURES = 200


@contextmanager
def _collecting() -> Iterator[list[str]]:
    """Gather our own warnings, for the page to show. Others pass on."""
    ours: list[str] = []
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", FoodAlignWarning)
        yield ours
    for each in caught:
        if issubclass(each.category, FoodAlignWarning):
            ours.append(str(each.message))
        else:
            warnings.warn_explicit(each.message, each.category, each.filename, each.lineno)


def write(
    study: Study,
    path: str | os.PathLike[str],
    overwrite: bool,
    choice: dict[str, Any],
    testing: dict[str, Any],
    test: pd.DataFrame | None,
) -> None:
    """`choice` holds k, rank_by and min_support, and `testing` holds null, samples and seed."""
    page.check_target(path, overwrite)
    choice = _checked(**choice)
    shapes = [shape_of(study, name) for name in study.names]
    top = int(np.clip(_COUNTERPARTS / sum(map(len, shapes)), 1, 10))
    with _collecting() as general:
        table = study.dissimilarity()
        webs = _searchable(study, shapes, top)
        largest = max(map(len, shapes))
        if test is not None:
            test = checked_test(test)
            general += [test.attrs["sampling"]] if "sampling" in test.attrs else []
        elif largest > 1:
            sizes = [*usual_sizes(study), min(choice["k"], largest)]
            test = study.backbone_test(sizes, rank_by=choice["rank_by"], **testing)
    others = table.mask(np.eye(len(table), dtype=bool))
    backbones = []
    for shape, web, aligned in zip(shapes, webs, others.notna().any(axis=1), strict=True):
        backbone, notes = _backbone(study, shape, aligned, choice)
        web["notes"] = [note for note in notes if note not in general]
        backbones.append(backbone)
    with page.own_style():
        for web, backbone in zip(webs, backbones, strict=True):
            web["drawing"] = payload.drawing(backbone)
    pictures = {
        "dissimilarity": page.picture(partial(dissimilarity.draw, table)),
        "ordination": page.picture(partial(ordination.draw, table)),
        "test": None if test is None else page.picture(partial(statistics.draw, test)),
    }
    sentences = f"{methods.aligning(study.settings)} {methods.backbones(choice, test)}"
    about_test = {} if test is None else {f"test: {key}": value for key, value in test.attrs.items()}
    page.write(
        "study.html",
        path,
        overwrite,
        title=f"Backbones of {len(shapes):,} food webs",
        findings=findings.of_study(study, table, backbones, choice, test),
        pictures=pictures,
        webs=[_row(shape, row) for shape, (_, row) in zip(shapes, others.iterrows(), strict=True)],
        test=[] if test is None else test.to_dict("records"),
        statistics=STATISTICS,
        null=None if test is None else NULLS.get(test.attrs.get("null", ""), "a null model"),
        most=top,
        warnings=_warnings(study, general),
        methods=methods.section(sentences, study.settings | choice | about_test, solved_with(study)),
        data={"webs": webs, "size": [payload.WIDTH, payload.HEIGHT]},
    )


def _checked(k: Any, rank_by: Any, min_support: Any) -> dict[str, Any]:
    choice = {
        "k": checks.whole_number("k", 6 if k is None else k, 2),
        "rank_by": checks.choice("rank_by", rank_by, tuple(RANKINGS)),
    }
    if min_support is None:
        return choice
    if rank_by != "link_support":
        raise FoodAlignError("min_support chooses links by itself. Leave out rank_by or min_support.")
    return choice | {"min_support": checks.number("min_support", min_support, 0, 1)}


def _backbone(
    study: Study, shape: Shape, aligned: bool, choice: dict[str, Any]
) -> tuple[Backbone, list[str]]:
    """A web's backbone, and what the reader should know of it."""
    notes = [NO_BASE] * shape.lacks_base
    if not aligned or len(shape) < 2:
        why = "It has one species" if aligned else "It is aligned with no other web"
        nothing = np.zeros((0, 2), dtype=np.int64)
        return Backbone(shape, nothing[:, 0], nothing, np.zeros(0), {}, False), [
            f"{why}, so it has no backbone."
        ]
    if "min_support" in choice:
        choice = {"min_support": choice["min_support"]}
    elif len(shape) < choice["k"]:
        notes.append(f"This web has fewer than {choice['k']} species, so all of it is shown.")
        choice = choice | {"k": len(shape)}
    with _collecting() as raised:
        backbone = backbone_of(study, shape.name, shape, **choice)
    return backbone, raised + notes


def _searchable(study: Study, shapes: list[Shape], top: int) -> list[dict[str, Any]]:
    where = {
        (shape.name, species): (at, vertex)
        for at, shape in enumerate(shapes)
        for vertex, species in enumerate(shape.species)
    }
    found = defaultdict(list)
    columns = ["web", "species", "other_web", "counterpart", "share", "cost"]
    for web, species, other, counterpart, share, cost in study.counterparts(top=top)[columns].itertuples(
        False
    ):
        found[web, str(species)].append((*where[other, str(counterpart)], share, cost))
    return [payload.web(shape, (found[shape.name, species] for species in shape.species)) for shape in shapes]


def _row(shape: Shape, others: pd.Series) -> dict[str, Any]:
    return {
        "name": shape.name,
        "species": len(shape),
        "links": len(shape.links),
        "mean": others.mean(),
        "nearest": others.idxmin() if others.notna().any() else "none",
    }


def _warnings(study: Study, raised: list[str]) -> list[str]:
    reading = []
    for name in study.names:
        graph = study.web(name)
        if "reading_warnings" in graph.attributes():
            reading += [
                f"Reading {name}: {line}" for line in str(graph["reading_warnings"] or "").splitlines()
            ]
    failures = [f"{a} and {b} have no alignment. {why}" for (a, b), why in study.failed.items()]
    if len(failures) > _MOST_FAILURES:
        failures[_MOST_FAILURES:] = [
            f"Study.failed has the other {len(failures) - _MOST_FAILURES:,} failed pairs."
        ]
    return list(dict.fromkeys([*reading, *study.warnings, *raised, *failures]))
