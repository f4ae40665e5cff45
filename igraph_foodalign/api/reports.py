"""Check what a report is asked to show, gather its data, and hand that to `viz.report`."""

from __future__ import annotations

import os
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from ..core import checks
from ..errors import FoodAlignError, FoodAlignWarning, Language, message_of, option, phrase
from ..viz.plots import statistics
from ..viz.report import alignment as alignment_page
from ..viz.report import page
from ..viz.report import study as study_page
from ..viz.subjects import Backbone, Shape, usual_sizes
from ..viz.words import RANKINGS
from .figures import Alignment, Study, backbone_within, pair_of, shape_of

_COUNTERPARTS = 150_000  # in all: about 3 MB
_MOST_FAILURES = 200


def report_alignment(
    alignment: Alignment,
    path: str | os.PathLike[str],
    *,
    overwrite: bool = False,
    language: Language = "python",
) -> None:
    """Only an earlier report is replaced without `overwrite`. Remedies are spelled for `language`."""
    target = page.Target(path, overwrite, language)
    contents = alignment_page.Contents(
        pair=pair_of(alignment),
        cost=alignment.cost.to_numpy(),
        dissimilarity=alignment.dissimilarity,
        conserved_links=alignment.conserved_links,
        converged=alignment.converged,
        iterations=alignment.iterations,
        violation=alignment.violation,
        settings=alignment.settings,
        warnings=alignment.warnings,
    )
    alignment_page.write(contents, target)


def report_study(
    study: Study,
    path: str | os.PathLike[str],
    *,
    overwrite: bool = False,
    k: int = 6,
    rank_by: str = "link_support",
    min_support: float | None = None,
    null: str = "random-species",
    samples: int | None = None,
    seed: int = 0,
    test: pd.DataFrame | None = None,
    language: Language = "python",
) -> None:
    """As `report_alignment`. `test` is a table from `backbone_test`, which is then shown in place of a new one."""
    target, choice = page.Target(path, overwrite, language), _checked(k, rank_by, min_support)
    shapes = [shape_of(study, name) for name in study.names]
    top, largest = int(np.clip(_COUNTERPARTS / sum(map(len, shapes)), 1, 10)), max(map(len, shapes))
    with _collecting() as general:
        table, counterparts = study.dissimilarity(), study.counterparts(top=top)
        if test is not None:
            test = statistics.checked(test)
            general += [test.attrs["sampling"]] if "sampling" in test.attrs else []
        elif largest > 1:
            sizes = [*usual_sizes(map(study.web, study.names)), min(choice["k"], largest)]
            test = study.backbone_test(
                sizes, rank_by=choice["rank_by"], null=null, samples=samples, seed=seed
            )
    aligned = table.notna().sum(axis=1) > 1
    contents = study_page.Contents(
        dissimilarity=table,
        backbones=[_backbone(study, shape, aligned[shape.name], choice, general) for shape in shapes],
        choice=choice,
        test=test,
        counterparts=counterparts,
        most_counterparts=top,
        settings=study.settings,
        solved_with=study._made_by,
        warnings=[*study.warnings, *general, *_failures(study)],
    )
    study_page.write(contents, target)


@contextmanager
def _collecting() -> Iterator[list[str]]:
    """Gather our own warnings, for the page to show. Others pass on."""
    ours: list[str] = []
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", FoodAlignWarning)
        yield ours
    for each in caught:
        if issubclass(each.category, FoodAlignWarning):
            ours.append(message_of(each.message))
        else:
            warnings.warn_explicit(each.message, each.category, each.filename, each.lineno)


def _checked(k: Any, rank_by: Any, min_support: Any) -> dict[str, Any]:
    choice = {
        "k": checks.whole_number("k", 6 if k is None else k, 2),
        "rank_by": checks.choice("rank_by", rank_by, tuple(RANKINGS)),
    }
    if min_support is None:
        return choice
    if rank_by != "link_support":
        raise FoodAlignError(
            option("min_support")
            + " chooses links by itself. Leave out "
            + option("rank_by")
            + " or "
            + option("min_support")
            + "."
        )
    return choice | {"min_support": checks.number("min_support", min_support, 0, 1)}


def _backbone(study: Study, shape: Shape, aligned: bool, choice: dict[str, Any], said: list[str]) -> Backbone:
    """A web's backbone, with what the reader should know of it beyond what is `said` of all."""
    if not aligned or len(shape) < 2:
        why = "It has one species" if aligned else "It is aligned with no other web"
        return Backbone(shape, notes=[f"{why}, so it has no backbone."])
    notes = []
    if "min_support" in choice:
        choice = {"min_support": choice["min_support"]}
    elif len(shape) < choice["k"]:
        notes.append(f"This web has fewer than {choice['k']} species, so all of it is shown.")
        choice = choice | {"k": len(shape)}
    with _collecting() as raised:
        backbone = backbone_within(shape, study.backbone(shape.name, **choice))
    return replace(backbone, notes=[note for note in raised + notes if note not in said])


def _failures(study: Study) -> list[str]:
    failures = [f"{a} and {b} have no alignment. " + why for (a, b), why in study.failed.items()]
    if (more := len(failures) - _MOST_FAILURES) > 0:
        home = phrase("Study.failed", cli="failed-pairs.csv", r="The study's $failed")
        failures[_MOST_FAILURES:] = [home + f" has the other {more:,} failed pairs."]
    return failures
