"""Test backbones against a null model."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

import numpy as np
import pandas as pd

from ..core import checks
from ..core.arrays import Floats, ratio
from ..core.memory import require_memory
from ..errors import FoodAlignError
from ..running.runner import Runner
from .analysis import Analysis
from .rewired import rewired_studies
from .statistics import STATISTICS, compare, measure

NULLS = ("random-species", "rewired")
DEFAULT_SAMPLES = {"random-species": 50, "rewired": 99}
_PAPERS_TRANSITIVITY_SAMPLES = 25


def checked_sizes(k: object, analysis: Analysis) -> list[int]:
    k = k.tolist() if isinstance(k, np.ndarray) else k
    given = list(k) if isinstance(k, Iterable) and not isinstance(k, str) else [k]
    ks = sorted({checks.whole_number("k", size, 2) for size in given})
    if not ks:
        raise FoodAlignError("k is empty. Give one size of backbone or several, such as k=range(2, 21).")
    if ks[0] > (largest := max(map(len, analysis.cohort.webs))):
        raise FoodAlignError(f"No web has k = {ks[0]} species; the largest has {largest}. Lower k.")
    return ks


def null_table(
    analysis: Analysis,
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


def _observed(analysis: Analysis, at: int, ks: list[int], rank_by: str) -> Floats:
    return measure(analysis, at, analysis.ranking(at, rank_by, ks[-1]).order[None], ks)


def _random_species(
    analysis: Analysis, ks: list[int], rank_by: str, draws: int, seed: int, as_paper: bool
) -> Iterator[tuple[int, Floats]]:
    """For each web, (1 + draws) × k × statistic: its backbones, and then sets of random species."""
    cohort = analysis.cohort
    for at in cohort.order:
        # RandomState's stream, unlike Generator's, is the same in every version of NumPy.
        random = np.random.RandomState(np.frombuffer(cohort.seed_for(at, "species", seed), "<u4"))
        lots = random.random_sample((draws, len(cohort.webs[at])))[:, cohort.species_ranks[at]]
        best = analysis.ranking(at, rank_by, ks[-1]).order
        values = measure(analysis, at, np.vstack([best, lots.argsort(axis=1)[:, : ks[-1]]]), ks)
        if as_paper:
            values[1 + _PAPERS_TRANSITIVITY_SAMPLES :, :, STATISTICS.index("transitivity")] = np.nan
        yield at, values


def _rewired(
    analysis: Analysis, ks: list[int], rank_by: str, draws: int, seed: int, runner: Runner
) -> Iterator[tuple[int, Floats]]:
    """The same for the backbones of whole rewired studies, which are ranked as the real ones are."""
    webs = range(len(analysis.cohort))
    values = np.empty((len(webs), 1 + draws, len(ks), len(STATISTICS)))
    for draw, study in enumerate(rewired_studies(analysis, draws, seed, runner), 1):
        values[:, draw] = [_observed(study, at, ks, rank_by)[0] for at in webs]
    values[:, 0] = [_observed(analysis, at, ks, rank_by)[0] for at in webs]
    return ((at, values[at]) for at in analysis.cohort.order)
