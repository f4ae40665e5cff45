"""The statistics of backbones, and how they compare with draws from a null model."""

from __future__ import annotations

import numpy as np

from ..core.arrays import Floats, Ints, ratio
from .analysis import Analysis
from .ties import at_least

STATISTICS = ("relative_connectance", "path_likelihood", "transitivity", "link_support")


def measure(analysis: Analysis, at: int, orders: Ints, ks: list[int]) -> Floats:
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
