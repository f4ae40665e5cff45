"""A study's findings in plain words. Each sentence claims only what its numbers show."""

from __future__ import annotations

from collections import Counter
from typing import Any

import numpy as np
import pandas as pd

from ...analysis.wording import MORE_POWER
from ...errors import Message, option
from ..subjects import Backbone
from ..words import NULLS, RANKINGS, STATISTICS, chosen_by, count, number, percent, series
from .contents import Finding, StudyContents

_LEVEL = 0.05
_NULL_LIMITS = {
    "random-species": Finding(
        "Random species are a weak null.",
        "This test can show that backbones differ from arbitrary species of the same webs. It cannot show that the "
        "webs share any structure beyond their species' numbers of links, because well-connected species beat random "
        "ones even in randomly rewired webs. For that, test against rewired webs ("
        + option("null", "rewired", reads='null="rewired"')
        + ").",
        caution=True,
    ),
    "rewired": Finding(
        "Rewired webs keep each species' numbers of resources and consumers.",
        "So a statistic above this null shows structure beyond those numbers, and one within it is not shown to need "
        "more than them. The test cannot say what causes the structure: webs that share species, or come from one "
        "metaweb, can be alike for that reason alone.",
        caution=True,
    ),
}
_UNKNOWN_NULL = Finding(
    "The table of tests does not record its null model.",
    "Random species are a weak null, which well-connected species beat even in random webs. Only rewired webs can "
    "show structure beyond the species' numbers of links.",
    caution=True,
)


def of_study(study: StudyContents) -> list[Finding]:
    backbones, choice, test = study.backbones, study.choice, study.test
    found = [_pairs(study.dissimilarity, backbones)]
    if study.roles:
        found.append(Finding(study.roles.summary[0], " ".join(study.roles.summary[1:2])))
    if study.explained is not None:
        found.append(of_terms(study.explained))
    found += [*_backbones(study), *_links(study), *_regulars(backbones)]
    if test is None:
        found.append(Finding("No test was run.", "No web has two species.", caution=True))
    else:
        found += [of_test(test, choice), _NULL_LIMITS.get(test.attrs.get("null", ""), _UNKNOWN_NULL)]
    if len(backbones) == 2:
        why = "Every score rests on one alignment, and transitivity needs a third web."
        found.append(Finding("Two webs say little about what webs share in general.", why, caution=True))
    return found + _raw_iterates(study.settings)


def _pairs(table: pd.DataFrame, backbones: list[Backbone]) -> Finding:
    sizes = [len(backbone.shape) for backbone in backbones]
    species = f"{min(sizes):,}" + f" to {max(sizes):,}" * (max(sizes) > min(sizes))
    rows, columns = np.triu_indices(len(table), 1)
    values = table.to_numpy()[rows, columns]
    solved = int(np.isfinite(values).sum())
    lead = f"{len(table):,} webs of {species} species were aligned in {count(solved, 'pair')}."
    failed = f"Another {count(len(values) - solved, 'pair')} failed, and no score includes them. "
    scale = "where 0 means the same roles and an empty alignment scores 1"

    def extreme(value: float) -> str:
        tied = np.flatnonzero(np.abs(values - value) < 1e-9)
        others = f", tied with {count(len(tied) - 1, 'other pair')}" * (len(tied) > 1)
        return f"{table.index[rows[tied[0]]]} and {table.index[columns[tied[0]]]} ({number(value)}{others})"

    low, high = np.nanmin(values), np.nanmax(values)
    if high - low < 1e-9:
        detail = f"Their dissimilarity is {number(low)}, {scale}."
    else:
        detail = (
            f"The median dissimilarity is {number(float(np.nanmedian(values)))}, {scale}. "
            f"Most alike are {extreme(low)}; least alike are {extreme(high)}."
        )
    return Finding(lead, failed * (solved < len(values)) + detail, caution=solved < len(values))


def _backbones(study: StudyContents) -> list[Finding]:
    """What they are. A sentence of their summary that has a remedy stands apart, as a caution."""
    backbones, choice = study.backbones, study.choice
    cautions = [Finding.of(each, True) for each in study.about_backbones if isinstance(each, Message)]
    lead = f"Each web's backbone is {chosen_by(choice)}."
    linked = [backbone for backbone in backbones if len(backbone.links)]
    parts = [each for each in study.about_backbones if not isinstance(each, Message)]
    if linked:
        support = float(np.mean([backbone.support.mean() for backbone in linked]))
        parts.append(
            f"Backbone links have a mean support of {number(support)}: that is how often the counterparts of their "
            "two species are linked in the other webs."
        )
    of_all = f"of the {len(backbones):,} webs"
    if len(linked) < len(backbones) and "fdr" not in choice:
        parts.append(f"In {len(backbones) - len(linked):,} {of_all} the backbone has no link.")
    if _by_k(choice) and (small := sum(len(each.shape) < choice["k"] for each in backbones)):
        parts.append(
            f"In {small:,} {of_all} there are fewer than {choice['k']} species, so the whole web is shown."
        )
    if tied := sum(backbone.tied for backbone in backbones):
        parts.append(
            f"In {tied:,} {of_all} the cut falls within a tie, so other species have as good a claim."
        )
    return [Finding(lead, " ".join(parts)), *cautions]


def _by_k(choice: dict[str, Any]) -> bool:
    return not {"min_support", "fdr"} & set(choice)


def _links(study: StudyContents) -> list[Finding]:
    """What the link test found, and what that means."""
    if not study.link_test:
        remedy = "To see which links the webs share more than their species' numbers of links imply, use "
        offer = Finding("No link was tested.", remedy + option("fdr", 0.05) + ".")
        return [offer] * (study.choice["rank_by"] == "excess")
    tests = [backbone.test for backbone in study.backbones if backbone.test]
    passing, links = [len(test.passing()) for test in tests], sum(len(test.q_values) for test in tests)
    detail = f"The false discovery rate is {study.link_test['fdr']:g} within each web."
    if any(passing):
        lead = f"{sum(passing):,} of the {links:,} links pass{'es' * (sum(passing) == 1)} the link test."
        detail += f" They are in {np.count_nonzero(passing):,} of the {len(study.backbones):,} webs."
        fails = np.concatenate([backbone.failing() for backbone in study.backbones])
        if "fdr" not in study.choice and len(fails):
            detail += f" Of the backbones' links, {percent(1 - fails.mean())} pass."
    else:
        lead, detail = "No link passes the link test.", f"{detail} {MORE_POWER}"
    limits = Finding("What the link test can and cannot show.", study.link_test_limits, caution=True)
    return [Finding(lead, detail), limits]


def _regulars(backbones: list[Backbone]) -> list[Finding]:
    """The species that are in most backbones. A backbone that is its whole web chose nothing."""
    chosen = [each for each in backbones if each.shape.named and 0 < len(each.species) < len(each.shape)]
    inside = Counter(each.shape.species[at] for each in chosen for at in each.species)
    present = Counter(species for each in chosen for species in each.shape.species)
    ranked = sorted(inside, key=lambda name: (-inside[name], present[name], name))
    if not (best := [name for name in ranked[:5] if inside[name] > 1]):
        return []
    shown = [f"{name} ({inside[name]:,} of the {present[name]:,} webs that have it)" for name in best[:1]]
    shown += [f"{name} ({inside[name]:,} of {present[name]:,})" for name in best[1:]]
    return [Finding("Some species recur in backbones.", f"Among the most frequent: {series(shown)}.")]


def of_test(test: pd.DataFrame, choice: dict[str, Any]) -> Finding:
    """The test at the backbones' k, or else at the nearest k that it has."""
    k = min(test["k"].tolist(), key=lambda size: (abs(size - choice["k"]), size))
    null = NULLS.get(test.attrs.get("null", ""), "the null model")
    above: list[str] = []
    below: list[str] = []
    within: list[str] = []
    parts = []
    rows = test[test["k"] == k].to_dict("records")
    for row in rows:
        name = STATISTICS.get(row["statistic"], str(row["statistic"]))
        if not np.isfinite(row["p_value"]):
            parts.append(f"{name} could not be tested.")
            continue
        parts.append(
            f"{name} is {number(row['observed'])} against {number(row['null_mean'])} (p = {row['p_value']:.2g})."
        )
        if 1 / (1 + row["samples"]) > _LEVEL:
            parts.append(f"With {count(row['samples'], 'draw')}, its p cannot reach {_LEVEL}.")
        elif row["p_value"] <= _LEVEL:
            above.append(name.lower())
        else:
            (below if row["observed"] < row["null_low"] - 1e-12 else within).append(name.lower())
    clauses = [f"score above {null} in {series(above)}"] * bool(above)
    clauses += [f"score below {'that null' if clauses else null} in {series(below)}"] * bool(below)
    if within:
        clauses.append(f"are not shown to exceed {'that null' if clauses else null} in {series(within)}")
    if clauses:
        tested = f"Backbones of {k} species" if _by_k(choice) else f"The top {k} species of each web"
        lead = f"{tested} {'; they '.join(clauses)}."
    else:
        lead = f"The test of backbones of {k} species against {null} is inconclusive."
    rank_by = test.attrs.get("rank_by")
    if any(row["p_value"] <= min(_LEVEL, 1 / (1 + row["samples"]) + 1e-12) for row in rows):
        parts.append("No p can be below 1 / (1 + the number of draws).")
    if above:
        parts.append("The p-values are one-sided, and not corrected for testing several statistics.")
    if above and test.attrs.get("null") != "rewired" and rank_by in ("link_support", "forward", "excess"):
        parts.append(
            "The species were chosen for having many well-supported links, so some of this is expected."
        )
    if "link support" in below and rank_by == "excess":
        parts.append("Low support is no fault here: this ranking passes over links that degrees explain.")
    if left_out := max((row["webs_left_out"] for row in rows if np.isfinite(row["p_value"])), default=0):
        parts.append(
            f"A statistic leaves out up to {count(left_out, 'web')}, too small or with no value for it."
        )
    if not _by_k(choice) or k != choice["k"] or rank_by not in (None, choice["rank_by"]):
        ranked = f" by {RANKINGS[rank_by]}" if rank_by in RANKINGS else ""
        parts.append(
            f"The test is of each web's top {k} species{ranked}, which are not the backbones drawn below."
        )
    return Finding(lead, " ".join(parts))


def of_terms(table: pd.DataFrame) -> Finding:
    """The table of `Study.explain`."""
    rows = table.to_dict("records")
    shown = [row["term"] for row in rows if row["p_value"] <= _LEVEL]
    lead = (
        f"The webs' roles differ with {series(shown)}."
        if shown
        else "No variable is shown to go with how the webs differ."
    )
    shares = (
        f"{row['term']} {percent(row['r_squared'])} "
        + (f"(p = {row['p_value']:.2g})" if np.isfinite(row["p_value"]) else "(not tested)")
        for row in rows
    )
    detail = (
        f"The share of the variation that each explains beyond the others: {series(shares, len(rows))}. "
        "That shows association and not cause, and takes the webs as independent"
    )
    strata = table.attrs.get("strata")
    return Finding(lead, detail + (f" within each {strata}." if strata else "."))


def _raw_iterates(settings: dict[str, Any]) -> list[Finding]:
    if settings["solver"] != "proximal" or settings["solver_options"].get("repair", True):
        return []
    why = "Rows are not scaled back to their weights, so scores can reward species for mass that they do not have."
    return [Finding("These alignments are the proximal solver's raw iterates.", why, caution=True)]
