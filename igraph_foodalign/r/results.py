"""Alignments, studies and their tables as plain R lists, and back."""

from __future__ import annotations

from typing import Any

import pandas as pd

from ..api.alignment import Alignment
from ..api.study import Study
from ..errors import FoodAlignError
from .keeping import keep
from .values import data_frame, labelled_matrix, named_list, texts, to_vector
from .wire import Vector

_FIGURES = ("dissimilarity", "conserved_links", "objective", "converged", "iterations", "gap", "violation")
_LABELS = ("species", "species_a", "species_b", "best_match", "resource", "consumer", "counterpart")


def from_result(result: Any, folder: str, *, scores: bool = False) -> Vector:
    """An alignment or a study, with the bytes of its saved file. `folder` is R's temporary folder."""
    if isinstance(result, Alignment):
        return named_list(_alignment(result) | keep(result, folder), "foodalign_alignment")
    if isinstance(result, Study):
        tables = (
            {"species": from_table(result.species()), "links": from_table(result.links())} if scores else {}
        )
        return named_list(_study(result) | tables | keep(result, folder), "foodalign_study")
    raise FoodAlignError(
        f"A {type(result).__name__} has no form in R. Give a graph, a dict of graphs, an Alignment, a Study "
        "or a DataFrame."
    )


def _alignment(alignment: Alignment) -> dict[str, Any]:
    return {
        "names": alignment.names,
        "matrix": labelled_matrix(alignment.matrix),
        "cost": labelled_matrix(alignment.cost),
        "pairs": from_table(alignment.pairs()),
        "species": from_table(alignment.species()),
        **{name: getattr(alignment, name) for name in (*_FIGURES, "details", "settings")},
        "warnings": texts(alignment.warnings),
    }


def _study(study: Study) -> dict[str, Any]:
    webs, failed = study._cohort.webs, study.failed
    sizes = {"web": study.names, "species": list(map(len, webs)), "links": [len(web.links) for web in webs]}
    reasons = {"web_a": [a for a, _ in failed], "web_b": [b for _, b in failed], "reason": failed.values()}
    return {
        "names": study.names,
        "webs": pd.DataFrame(sizes),
        "dissimilarity": labelled_matrix(study.dissimilarity()),
        "failed": data_frame({key: texts(values) for key, values in reasons.items()}),
        "settings": study.settings,
        "warnings": texts(study.warnings),
    }


def from_table(table: pd.DataFrame) -> Vector:
    """A labelled table of numbers as a matrix, and any other as a data frame with the table's `attrs`."""
    labelled = table.index.name is not None or not isinstance(table.index, pd.RangeIndex)
    if table.index.name is not None and all(dtype.kind in "fiu" for dtype in table.dtypes):
        return labelled_matrix(table)
    frame = to_vector(table)
    assert frame is not None
    # Species are text in R, as dimnames are: a number would index by position.
    frame.values = [
        texts(None if pd.isna(name) else name for name in table[key]) if key in _LABELS else values
        for key, values in frame.items()
    ]
    if labelled and table.index.is_unique and table.index.dtype.kind not in "iu":
        frame.attributes["row.names"] = texts(table.index)
    for key, value in table.attrs.items():
        if isinstance(value, str | int | float):
            frame.attributes.setdefault(str(key), to_vector(value))  # type: ignore[arg-type]
    if {"statistic", "p_value"} <= set(table.columns):
        frame.attributes["class"] = texts(["foodalign_test", "data.frame"])
    return frame
