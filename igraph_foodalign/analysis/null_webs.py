"""Studies of rewired webs: the draws of the rewired null model."""

from __future__ import annotations

import warnings
from collections.abc import Iterator
from contextlib import closing
from dataclasses import replace
from typing import Any

import pandas as pd

from ..aligning.cohort import Cohort
from ..aligning.method import TABLE, Method, Tables
from ..aligning.prepare import Prepared, prepare
from ..core.web import Web
from ..errors import FoodAlignError, FoodAlignWarning, warn
from ..registry import Plugin, resolve
from ..registry.plugin import BUILT_IN, GIVEN
from ..running.runner import Runner
from ..store.pairs import PairTable
from ..store.records import OPTIONS, PLUGINS, Absent
from ..store.results import Results
from ..store.resuming import differing_function, same_web
from ..store.values import Unstored
from .rewiring import Wiring, rewired_graph
from .scores import StudyScores


def rewired_studies(analysis: StudyScores, samples: int, seed: int, runner: Runner) -> Iterator[StudyScores]:
    """Rewire every web and align them all again, `samples` times.

    Each web first walks to a hub, and every draw is a walk from there (Besag and Clifford 1989). As the
    chain is reversible, a random web is then one more such walk, so p-values are valid however slowly it mixes.
    """
    cohort, solved = analysis.cohort, analysis.results.solved
    method = _method_at_hand(analysis.results)
    sides = list(enumerate(zip(cohort.webs, cohort.species_ranks, strict=True)))
    hubs = [Wiring.of(web, ranks).walk(cohort.seed_for(at, "hub", seed)) for at, (web, ranks) in sides]
    notes: list[str] = []
    for sample in range(samples):
        webs = []
        for at, (web, ranks) in sides:
            wiring = hubs[at].walk(cohort.seed_for(at, "walk", seed, sample))
            graph = rewired_graph(web, ranks, wiring, cohort.seed_for(at, "diets", seed, sample))
            webs.append(Web.from_graph(graph, web.name))
        drawn = Cohort(webs, _prepared_quietly(webs, method), method)
        with closing(PairTable.empty(len(webs), spill=True)) as table:
            runner.solve(drawn, table, solved, in_memory=False, repeats=samples - sample - 1)
            if failures := table.failures():
                raise FoodAlignError(f"The rewired null failed in draw {sample + 1}. {failures[0][2]}")
            results = Results.gather(drawn, table)
            notes += results.notes[:1]
            yield StudyScores(results, analysis.references)
    if notes:
        warn(f"{len(notes)} of {samples} rewired studies had warnings. The first: {notes[0]}")


def _prepared_quietly(webs: list[Web], method: Method) -> list[Prepared]:
    with warnings.catch_warnings():  # the real webs have already had these
        warnings.simplefilter("ignore", FoodAlignWarning)
        return prepare(webs, method)


def _method_at_hand(results: Results) -> Method:
    """The study's method, with what a file could not hold found again and checked against the results."""
    cohort = results.cohort
    method = _with_tables(cohort)
    absent = [getattr(method, kind) for kind in PLUGINS if isinstance(getattr(method, kind).function, Absent)]
    for name in OPTIONS:
        for key, value in getattr(method, name).items():
            if isinstance(value, Unstored):
                raise _needs(f"the option {key!r} of {name}, which a file cannot hold")
    found: dict[str, Any] = {plugin.kind: _found_again(plugin) for plugin in absent}
    method = replace(method, **found)
    if any(getattr(method, kind).origin != BUILT_IN for kind in PLUGINS):
        again = Cohort(cohort.webs, _prepared_quietly(cohort.webs, method), method)
        if not all(same_web(cohort, at, again, at) for at in range(len(cohort))):
            raise _needs(
                f"the {method.profile} and the {method.weights} as they were: they now give other values"
            )
        cohort = again
    # A draw is comparable only if the real webs would be aligned today as they were then.
    if culprit := differing_function(replace(results, cohort=cohort), upgraded=True):
        raise _needs(f"the {culprit} as it was: it now gives other results", "a new store")
    return method


def _with_tables(cohort: Cohort) -> Method:
    """Profiles and weights that were given as numbers stay with their species."""
    method, sides = cohort.method, list(zip(cohort.webs, cohort.classes, strict=True))
    if (method.weights.name, method.weights.origin) == (TABLE, GIVEN):
        weights = [classes.species_weight[classes.member] for _, classes in sides]
        method = replace(method, weights=replace(method.weights, function=Tables(weights)))
    if (method.profile.name, method.profile.origin) == (TABLE, GIVEN):
        warn(
            "The profiles were given as tables, so rewired species keep theirs. That suits traits. If they "
            "describe links, as motif counts do, give profile= a function, which is run on each rewired web."
        )
        tables = [
            pd.DataFrame(c.features[c.member], web.index(), pd.Index(c.feature_names, tupleize_cols=False))
            for web, c in sides
        ]
        method = replace(method, profile=replace(method.profile, function=Tables(tables)))
    return method


def _found_again(plugin: Plugin) -> Plugin:
    try:
        return resolve(plugin.kind, plugin.name)
    except FoodAlignError:
        raise _needs(
            f"the {plugin}, and files hold no code. Install or register it under that name"
        ) from None


def _needs(what: str, store: str = "store= this study's file, which solves nothing twice") -> FoodAlignError:
    return FoodAlignError(
        f"The rewired null aligns webs again, so it needs {what}. "
        f"Otherwise, call align_all with the study's webs and options and {store}, and test the study that it gives."
    )
