"""What explains how webs differ: a marginal PERMANOVA (McArdle and Anderson 2001).

With G the Gower-centred matrix of −d² / 2, a model whose columns have the orthonormal basis Q explains
tr(Qᵀ G Q) of the total tr(G). A term is what the model loses without it. Its p-value permutes the residuals of
the model without it (Freedman and Lane 1983), so that it holds beside strong terms such as size.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from difflib import get_close_matches
from typing import Any

import numpy as np
import pandas as pd

from ..aligning.cohort import Cohort
from ..core import checks
from ..core.arrays import Floats, Ints, one_thread
from ..core.web import Web
from ..errors import FoodAlignError, listing, option, warn
from ..io.sites import read_sites
from ..io.tables.cells import as_text, number

_ALIKE = 0.9  # the share of a term that others may predict: a variance inflation factor of 10
_ZERO = 1e-8


def site_variables(webs: Sequence[Web], sites: Any, by: Sequence[str]) -> pd.DataFrame:
    """Web × variable, from a table or else the webs' own attributes. Its attribute "notes" holds warnings."""
    names = [web.name for web in webs]
    notes: list[str] = []
    if sites is None:
        keys = {key for web in webs for key in web.graph().attributes()} - {
            "name",
            "reading_warnings",
            "r_origin",
        }
        columns = {key: [web.attribute(key) for web in webs] for key in sorted(keys)}
    else:
        columns, notes = read_sites(sites, names)
        if not by:
            raise FoodAlignError(
                "Say which variables to test, with " + option("by") + f": {listing(columns, 30)}."
            )
    table = pd.DataFrame(index=pd.Index(names, name="web"))
    for name in by:
        if name not in columns:
            near = [key for key in columns if key.casefold() == name.casefold()] or get_close_matches(
                name, columns
            )
            hint = (
                f"Did you mean {listing(near)}?" if near else f"There are {listing(columns, 30) or 'none'}."
            )
            if sites is None:
                hint += " Or give a table with a row for each web, as " + option("sites") + "."
            raise FoodAlignError(
                f"The {'webs' if sites is None else 'sites'} have no variable {name!r}. " + hint
            )
        values = pd.Series(columns[name], table.index, dtype=object)
        if pd.api.types.infer_dtype(values) in ("integer", "floating", "mixed-integer-float"):
            table[name] = pd.to_numeric(values).astype(float).replace([np.inf, -np.inf], np.nan)
            continue
        texts = [as_text(value) or None for value in values.where(values.notna(), None)]
        table[name] = pd.Series(texts, table.index, dtype=object)
        levels = set(filter(None, texts))
        if 0 < len(words := sorted(text for text in levels if number(text) is None)) < len(levels) / 2:
            notes.append(
                f"{name!r} counts as groups and not as a number, because of {listing(words, 3)}. "
                "If it is a number, correct or empty those cells."
            )
    table.attrs["notes"] = notes
    return table


def explain(
    cohort: Cohort,
    dissimilarity: Floats,
    sites: Any,
    by: Any,
    size: bool,
    strata: Any,
    samples: int,
    seed: int,
) -> pd.DataFrame:
    """See `Study.explain`."""
    if isinstance(by, str) or not isinstance(by, Iterable):
        by = [] if by is None else [by]
    by = list(dict.fromkeys(map(str, by)))
    samples, seed = checks.whole_number("samples", samples, 1), checks.whole_number("seed", seed)
    if strata is not None and not isinstance(strata, str):
        raise FoodAlignError(option("strata") + f" must be the name of a variable, not {strata!r:.80}.")
    table = site_variables(cohort.webs, sites, by + [strata] * (strata is not None))
    notes = table.attrs.pop("notes")
    if checks.flag("size", size):
        by.append("web size" if "size" in table else "size")
        table[by[-1]] = [float(len(web)) for web in cohort.webs]
    if not by:
        raise FoodAlignError("There is nothing to test. Name variables with " + option("by") + ".")
    used = _complete(table, dissimilarity, cohort.order, notes)
    table = table.iloc[used]
    groups = pd.factorize(table[strata])[0] if strata is not None else np.zeros(len(table), np.int64)
    terms = {name: _columns(table[name]) for name in by}
    with one_thread():
        if len(used) - 1 - _basis(terms.values(), len(used)).shape[1] < 1:
            sizes = ", ".join(f"{name!r} takes {columns.shape[1]}" for name, columns in terms.items())
            raise FoodAlignError(
                f"{len(used)} webs are too few for these terms, which leave no degree of freedom: {sizes}. "
                "Test fewer variables, or ones with fewer groups." + "".join(f" {note}" for note in notes)
            )
        result = permanova(dissimilarity[np.ix_(used, used)], terms, _shuffles(groups, samples, seed))
        notes += _notes_on_terms(terms)
    for at, name in enumerate(by):
        if strata is not None and result["df"][at] and (table[name].groupby(groups).nunique() == 1).all():
            result.loc[at, "p_value"] = np.nan
            notes.append(
                f"{name!r} has no p-value: it never varies within a group of {strata!r}, so permuting cannot test it."
            )
    for note in notes:
        warn(note)
    result.attrs.update(webs=len(used), samples=samples, seed=seed, strata=strata, notes=notes)
    return result


def permanova(dissimilarity: Floats, terms: dict[str, Floats], shuffles: Ints) -> pd.DataFrame:
    """Test each term's centred columns after all the others'. `shuffles` holds one permutation a row."""
    n = len(dissimilarity)
    gower = _without(-0.5 * dissimilarity**2, np.full((n, 1), n**-0.5))
    if (total := np.trace(gower)) < _ZERO**2:
        raise FoodAlignError("The webs do not differ, so there is nothing to explain. Give webs that do.")
    full, rows = _basis(terms.values(), n), []
    spare = n - 1 - full.shape[1]
    for name in terms:
        rest = _basis((columns for other, columns in terms.items() if other != name), n)
        if not (df := full.shape[1] - rest.shape[1]):
            rows.append((name, 0, 0.0, np.nan, np.nan, spare))
            continue
        own = np.linalg.svd(full - rest @ (rest.T @ full), full_matrices=False)[0][:, :df]
        residual, basis = _without(gower, rest), np.hstack([own, rest])
        sums = np.array(
            [((residual @ q) * q).sum(axis=0) for q in (basis[at] for at in [np.arange(n), *shuffles])]
        )
        with np.errstate(divide="ignore", invalid="ignore"):
            f = sums[:, :df].sum(axis=1) / df / ((np.trace(residual) - sums.sum(axis=1)) / spare)
        rows.append((name, df, sums[0, :df].sum() / total, f[0], np.mean(~(f < f[0] - _ZERO)), spare))
    table = pd.DataFrame(rows, columns=["term", "df", "r_squared", "f", "p_value", "residual_df"])
    table.attrs["r_squared"] = float(((gower @ full) * full).sum() / total)
    return table


def _without(matrix: Floats, basis: Floats) -> Floats:
    """(I − QQᵀ) G (I − QQᵀ)."""
    matrix = matrix - basis @ (basis.T @ matrix)
    return matrix - (matrix @ basis) @ basis.T


def _basis(terms: Iterable[Floats], n: int) -> Floats:
    vectors, lengths, _ = np.linalg.svd(np.hstack([np.zeros((n, 1)), *terms]), full_matrices=False)
    return vectors[:, lengths > _ZERO]


def _columns(values: pd.Series) -> Floats:
    """An orthonormal basis of a centred variable: one column for a number, and one less than its groups."""
    codes, levels = pd.factorize(values)
    if len(levels) < 2:
        return np.zeros((len(values), 0))
    columns = values.to_numpy()[:, None] if values.dtype == float else np.eye(len(levels))[codes]
    columns = columns - columns.mean(axis=0)
    return _basis([columns / np.abs(columns).max()], len(values))


def _shuffles(groups: Ints, samples: int, seed: int) -> Ints:
    """Permutations that keep each web within its group."""
    draws = np.random.RandomState(seed % 2**32).uniform(size=(samples, len(groups)))
    return np.argsort(groups + draws, axis=1)[:, np.argsort(np.argsort(groups, kind="stable"))]


def _complete(
    table: pd.DataFrame, dissimilarity: Floats, order: Sequence[int], notes: list[str]
) -> list[int]:
    """The webs with every value and every alignment, in `order`. The others are named in `notes`."""
    for name, missing in table.isna().items():
        if missing.any():
            notes.append(
                f"Left out {missing.sum()} web(s) with no value of {name!r}: {listing(table.index[missing])}."
            )
    whole = table.notna().all(axis=1).to_numpy()
    used, failed = [at for at in order if whole[at]], []
    while (gaps := np.isnan(dissimilarity[np.ix_(used, used)]).sum(axis=0)).any():
        failed.append(table.index[used.pop(gaps.argmax())])
    if failed:
        notes.append(f"Left out {len(failed)} web(s) whose alignments failed: {listing(failed)}.")
    if len(used) < 3:
        raise FoodAlignError(" ".join([f"A test needs at least three webs, and has {len(used)}.", *notes]))
    return used


def _notes_on_terms(terms: dict[str, Floats]) -> list[str]:
    """Name the terms that are constant, or that the others predict."""
    notes = []
    for name, own in terms.items():
        if not own.size:
            notes.append(f"{name!r} is the same in every web, so it cannot be tested.")
            continue
        others = [other for other in terms if other != name]

        def shared(names: Iterable[str], own: Floats = own) -> float:
            """The largest squared canonical correlation with these terms."""
            overlap = _basis((terms[each] for each in names), len(own)).T @ own
            return float(np.linalg.eigvalsh(overlap.T @ overlap)[-1])

        if (share := shared(others)) > _ALIKE:
            for other in list(others):  # keep only those that it takes
                if shared(rest := [each for each in others if each != other]) > _ALIKE:
                    others = rest
            notes.append(
                f"{name!r} is collinear with {listing(others)} (R² = {share:.2f}), and what they share is "
                "credited to none of them. Leave one out."
            )
    return notes
