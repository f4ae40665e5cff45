"""Test backbones against a null model."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

import numpy as np
import pandas as pd

from ..core import checks
from ..core.arrays import Floats, Ints, ratio
from ..core.memory import require_memory
from ..errors import FoodAlignError
from ..running.runner import Runner
from .null_webs import rewired_studies
from .rankings import rank
from .scores import StudyScores
from .ties import at_least

STATISTICS = ("relative_connectance", "path_likelihood", "transitivity", "link_support")
NULLS = ("random-species", "rewired")
DEFAULT_SAMPLES = {"random-species": 50, "rewired": 99}
_PAPERS_TRANSITIVITY_SAMPLES = 25


def checked_sizes(k: object, analysis: StudyScores) -> list[int]:
    k = k.tolist() if isinstance(k, np.ndarray) else k
    given = list(k) if isinstance(k, Iterable) and not isinstance(k, str) else [k]
    ks = sorted({checks.whole_number("k", size, 2) for size in given})
    if not ks:
        raise FoodAlignError("k is empty. Give one size of backbone or several, such as k=range(2, 21).")
    if ks[0] > (largest := max(map(len, analysis.cohort.webs))):
        raise FoodAlignError(f"No web has k = {ks[0]} species; the largest has {largest}. Lower k.")
    return ks


def null_table(
    analysis: StudyScores,
    ks: list[int],
    rank_by: str,
    null: str,
    samples: int | None,
    seed: int,
    per_web: bool,
    runner: Runner,
) -> pd.DataFrame:
    """The table of `Study.backbone_test`."""
    cohort = analysis.cohort
    draws = DEFAULT_SAMPLES[null] if samples is None else samples
    held = len(cohort) * len(ks) * 4 if null == "rewired" else 20 * len(ks) + 4 * max(map(len, cohort.webs))
    require_memory(8.0 * draws * held, f"A test with {draws:,} samples", "Lower samples, or test fewer k.")
    if null == "rewired":
        by_web = _rewired(analysis, ks, rank_by, draws, seed, runner)
    else:
        by_web = _random_species(analysis, ks, rank_by, draws, seed, as_paper=samples is None)
    if per_web:
        tables = {at: _table(ks, values, ~np.isnan(values[0]), 1) for at, values in by_web}
        table = pd.concat(
            [tables[at].assign(web=name) for at, name in enumerate(cohort.names)], ignore_index=True
        )
        return table[["web", *table.columns[:-1]]]
    total, count = np.zeros((2, 1 + draws, len(ks), len(STATISTICS)))
    for _, values in by_web:
        total += np.nan_to_num(values)
        count += ~np.isnan(values)
    return _table(ks, ratio(total, count, np.nan), count[0], len(cohort))


def _table(ks: list[int], values: Floats, used: np.ndarray, webs: int) -> pd.DataFrame:
    columns = {name: column.ravel() for name, column in compare(values).items()}
    counted = used.ravel().astype(np.int64)
    counts = {"webs_used": counted, "webs_left_out": webs - counted, "samples": columns.pop("samples")}
    return pd.DataFrame(
        {"k": np.repeat(ks, len(STATISTICS)), "statistic": STATISTICS * len(ks)} | columns | counts
    )


def _observed(analysis: StudyScores, at: int, ks: list[int], rank_by: str) -> Floats:
    return measure(
        analysis,
        at,
        rank(
            analysis.scores(at),
            analysis.cohort.webs[at].links,
            analysis.cohort.species_ranks[at],
            rank_by,
            ks[-1],
        ).order[None],
        ks,
    )


def _random_species(
    analysis: StudyScores, ks: list[int], rank_by: str, draws: int, seed: int, as_paper: bool
) -> Iterator[tuple[int, Floats]]:
    """For each web, (1 + draws) × k × statistic: its backbones, and then sets of random species."""
    cohort = analysis.cohort
    for at in cohort.order:
        # RandomState's stream, unlike Generator's, is the same in every version of NumPy.
        random = np.random.RandomState(np.frombuffer(cohort.seed_for(at, "species", seed), "<u4"))
        lots = random.random_sample((draws, len(cohort.webs[at])))[:, cohort.species_ranks[at]]
        best = rank(
            analysis.scores(at),
            analysis.cohort.webs[at].links,
            analysis.cohort.species_ranks[at],
            rank_by,
            ks[-1],
        ).order
        values = measure(analysis, at, np.vstack([best, lots.argsort(axis=1)[:, : ks[-1]]]), ks)
        if as_paper:
            values[1 + _PAPERS_TRANSITIVITY_SAMPLES :, :, STATISTICS.index("transitivity")] = np.nan
        yield at, values


def _rewired(
    analysis: StudyScores, ks: list[int], rank_by: str, draws: int, seed: int, runner: Runner
) -> Iterator[tuple[int, Floats]]:
    """The same for the backbones of whole rewired studies, which are ranked as the real ones are."""
    webs = range(len(analysis.cohort))
    values = np.empty((len(webs), 1 + draws, len(ks), len(STATISTICS)))
    for draw, study in enumerate(rewired_studies(analysis, draws, seed, runner), 1):
        values[:, draw] = [_observed(study, at, ks, rank_by)[0] for at in webs]
    values[:, 0] = [_observed(analysis, at, ks, rank_by)[0] for at in webs]
    return ((at, values[at]) for at in analysis.cohort.order)


def measure(analysis: StudyScores, at: int, orders: Ints, ks: list[int]) -> Floats:
    """Orders × k × statistic, for the first k species of each order; NaN where undefined."""
    web = analysis.cohort.webs[at]
    resource, consumer = web.links.T
    links, support = np.zeros((len(web), len(web)), dtype=np.int8), np.zeros((len(web), len(web)))
    for ends in ((resource, consumer), (consumer, resource)):
        links[ends] += 1
        support[ends] += analysis.scores(at).support
    transitivity = analysis.transitivity(at)[0][orders]
    summed, defined = np.nancumsum(transitivity, axis=1), (~np.isnan(transitivity)).cumsum(axis=1)
    draws, length = orders.shape
    values = np.full((draws, len(ks), len(STATISTICS)), np.nan)
    link_count, link_support, pieces = np.zeros((3, draws))
    piece, each = np.zeros(orders.shape, dtype=np.intp), np.arange(draws)[:, None]
    for last in range(length):
        newcomer, earlier = orders[:, last : last + 1], orders[:, :last]
        joined = links[newcomer, earlier]
        link_count += joined.sum(axis=1)
        link_support += support[newcomer, earlier].sum(axis=1)
        # The newcomer and every connected piece that it touches become one piece.
        touched = np.zeros((draws, last + 1), dtype=bool)
        draw, neighbour = np.nonzero(joined)
        touched[draw, piece[draw, neighbour]] = True
        pieces += 1 - touched.sum(axis=1)
        piece[:, :last][touched[each, piece[:, :last]]] = last
        piece[:, last] = last
        if (k := last + 1) in ks:
            values[:, ks.index(k)] = np.column_stack(
                [
                    ratio(link_count * len(web) * (len(web) - 1), k * (k - 1) * len(web.links), np.nan),
                    pieces == 1,
                    ratio(summed[:, last], defined[:, last], np.nan),
                    ratio(link_support, link_count, np.nan),
                ]
            )
    return values


def compare(values: Floats) -> dict[str, np.ndarray]:
    """Set the observed values, `values[0]`, against the draws that follow. Undefined draws do not count.

    The p-value is one-sided, and counts the observation among the draws, so that it is never zero and
    never too small (Phipson and Smyth 2010).
    """
    observed, draws = values[0], values[1:]
    count = (~np.isnan(draws)).sum(axis=0)
    low, high = np.nanquantile(np.where(count > 0, draws, 0.0), [0.025, 0.975], axis=0)
    p_value = (1 + at_least(draws, observed).sum(axis=0)) / (1 + count)
    return {
        "observed": observed,
        "null_mean": ratio(np.nansum(draws, axis=0), count, np.nan),
        "null_low": np.where(count > 0, low, np.nan),
        "null_high": np.where(count > 0, high, np.nan),
        "p_value": np.where((count > 0) & ~np.isnan(observed), p_value, np.nan),
        "samples": count,
    }
