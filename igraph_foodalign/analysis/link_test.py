"""A test for each link: do the other webs support it more than they would if only their degrees mattered?

A web stays as it is, and is aligned with each other web and with some rewirings of that web. Under the
null, a link's supports from one web and its rewirings are exchangeable. So picking one of them for each
other web and summing gives the null distribution, and fine p-values come from few rewirings.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from itertools import chain

import numpy as np

from ..aligning.cohort import Cohort
from ..aligning.rows import Failure, Row, decode
from ..aligning.solve import PairResult
from ..aligning.species import class_support
from ..core.arrays import Floats, Ints, one_thread, ratio
from ..core.classes import Classes
from ..core.compiling import kernel
from ..core.memory import require_memory
from ..errors import FoodAlignError, option
from ..running.runner import Runner
from ..store.results import Results
from .null_webs import random_stream, ready_to_realign, rewired_cohorts
from .ties import RELATIVE

PICKS = 10_000
"""The sums in a null distribution, with the observed one. Where there are no more than this, all are taken."""
_HELD = 40_000_000  # supports in memory at once; beyond that, the webs are tested in groups
_SLICE = 64  # links whose supports stay in the processor's cache through all the picks


def link_tests(
    results: Results, webs: list[int], samples: int, seed: int, runner: Runner
) -> Iterator[tuple[int, dict[str, Floats]]]:
    """For each of some webs, the null_support, p_value and q_value of its links."""
    from scipy.stats import false_discovery_control

    cohort = ready_to_realign(results)
    held = np.array([len(cohort.webs[at].links) for at in webs]) * (len(cohort) * (1.0 + samples))
    require_memory(
        8 * (held.max() + min(held.sum(), _HELD)),
        f"A test with {samples:,} samples",
        "Lower " + option("samples") + ".",
    )
    groups = np.split(webs, np.flatnonzero(np.diff(held.cumsum() // _HELD)) + 1)
    left = sum(samples * int(results.solved[at].sum()) for at in webs)
    for group in groups:
        supports = {at: _Supports(results, at, samples) for at in group.tolist()}
        # Real web i is at 2i and rewired web p at 2p + 1, so each pair keeps its order.
        wanted = np.zeros((2 * len(cohort),) * 2, dtype=bool)
        wanted[2 * group, 1::2] = results.solved[group]
        pairs = int(wanted.sum())
        for sample, drawn in enumerate(rewired_cohorts(cohort, samples, seed), 1):
            both = Cohort(
                list(chain(*zip(cohort.webs, drawn.webs, strict=True))),
                list(chain(*zip(cohort.prepared, drawn.prepared, strict=True))),
                cohort.method,
            )
            left -= pairs
            sink = _Sink(supports, drawn, sample)
            runner.solve(both, sink, wanted | wanted.T, in_memory=False, repeats=left // max(pairs, 1))
        for at in group.tolist():
            found = supports.pop(at)
            null = ratio(found.values[:, 1:].sum(axis=(0, 1)), len(found.values) * samples, np.nan)
            p = p_values(found.values, random_stream(cohort, at, "picks", seed))[found.kind]
            q = false_discovery_control(p) if len(found.values) and len(p) > 1 else p
            yield at, {"null_support": null[found.kind], "p_value": p, "q_value": q}


def p_values(values: Floats, random: np.random.RandomState) -> Floats:
    """For each link, the share of the picks whose sum reaches the observed one.

    `values` is other webs × (the real one, then its rewirings) × links.
    """
    webs, choices, links = values.shape
    if not webs:
        return np.full(links, np.nan)
    if choices**webs <= PICKS:
        picks: Ints = np.indices((choices,) * webs).reshape(webs, -1).T
    else:
        picks = (random.random_sample((PICKS, webs)) * choices).astype(np.int64)
        picks[0] = 0
    picks, reached = np.ascontiguousarray(picks), np.zeros(links)
    for start in range(0, links, _SLICE):
        part = np.ascontiguousarray(values[:, :, start : start + _SLICE])
        bound = part[:, 0].sum(axis=0) * (1 - RELATIVE)
        _count_reaching(part, picks, bound, np.empty(len(bound)), reached[start : start + _SLICE])
    return reached / len(picks)


@kernel
def _count_reaching(values: Floats, picks: Ints, bound: Floats, sums: Floats, reached: Floats) -> None:
    for pick in range(len(picks)):
        for link in range(len(sums)):
            sums[link] = 0.0
        for web in range(len(values)):
            picked = values[web, picks[pick, web]]
            for link in range(len(sums)):
                sums[link] += picked[link]
        for link in range(len(sums)):
            reached[link] += sums[link] >= bound[link]


class _Supports:
    """What each other web and its rewirings give to a web's links. Links between the same classes are one kind."""

    def __init__(self, results: Results, at: int, samples: int) -> None:
        self.own = own = results.cohort.classes[at]
        resource, consumer = own.member[own.species_links].T
        self.cells, self.kind = np.unique(resource * len(own) + consumer, return_inverse=True)
        around = results.around(at)
        self.places = {other: place for place, (other, _) in enumerate(around)}
        self.values = np.full((len(around), 1 + samples, len(self.cells)), np.nan)
        with one_thread():
            for other, result in around:
                self.record(other, 0, result, results.cohort.classes[other])

    def record(self, other: int, sample: int, result: PairResult, classes: Classes) -> None:
        self.values[self.places[other], sample] = class_support(result, self.own, classes).take(self.cells)


class _Sink:
    """Takes the place of a table of pairs, and keeps of each only the support that it gives."""

    def __init__(self, supports: dict[int, _Supports], drawn: Cohort, sample: int) -> None:
        self.supports, self.drawn, self.sample = supports, drawn, sample

    def add(self, rows: Iterable[Row], failures: Iterable[Failure] = ()) -> None:
        for _, _, message in failures:
            raise FoodAlignError(f"The link test failed in rewiring {self.sample}. " + message)
        for row in rows:
            real, rewired, result = row[0], row[1], decode(row)
            if real % 2:
                real, rewired, result = rewired, real, result.transposed()
            self.supports[real // 2].record(
                rewired // 2, self.sample, result, self.drawn.classes[rewired // 2]
            )
