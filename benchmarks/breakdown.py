"""Where the time of the two many-to-many solvers goes, on the sample of African pairs."""

from __future__ import annotations

import time
import warnings
from collections import Counter
from collections.abc import Callable
from functools import partial
from typing import Any
from unittest.mock import patch

import numpy as np
from ot.lp import emd_wrap
from threadpoolctl import threadpool_limits

import igraph_foodalign as fa
from igraph_foodalign.api import align_all as api
from igraph_foodalign.builtin.solvers.proximal import _Iterate

from .common import Table, print_tables, seconds
from .speed import sampled_webs


def _bare_steps(iterate: _Iterate, steps: int) -> None:
    """The four matrix products and two exponentials of each step, and nothing else."""
    (a1, a2), masses = iterate.neighbours, iterate.state.masses
    for _ in range(2 * steps):
        np.exp(a1.dot(masses).dot(a2))


def breakdown() -> Table:
    spent: Counter[str] = Counter()

    def timed(part: str, function: Callable[..., Any]) -> Callable[..., Any]:
        def run(*arguments: Any) -> Any:
            start = time.perf_counter()
            result = function(*arguments)
            spent[part] += time.perf_counter() - start
            spent[f"{part} calls"] += 1
            return result

        return run

    advance, bare = _Iterate.advance, timed("bare", _bare_steps)
    study = partial(fa.align_all, sampled_webs(), n_jobs=1, progress=False)
    with threadpool_limits(1), warnings.catch_warnings(action="ignore"):
        pairs = np.triu(np.ones_like(study().dissimilarity()), 1).sum()
        with (
            patch.object(emd_wrap, "emd_c", timed("simplex", emd_wrap.emd_c)),
            patch.object(api, "prepare", timed("prepare", api.prepare)),
        ):
            default = seconds(study)
        with patch.object(_Iterate, "advance", lambda *given: (advance(*given), bare(*given))):
            proximal = seconds(partial(study, solver="proximal")) - spent["bare"]
    rest = default - spent["simplex"] - spent["prepare"]
    parts = [
        (
            "`frank-wolfe`",
            f"POT's simplex, {spent['simplex calls'] / pairs:.1f} calls a pair",
            spent["simplex"],
            default,
        ),
        ("", "roles and classes, once a web", spent["prepare"], default),
        ("", "costs, gradients, line search, checks and storing", rest, default),
        ("`proximal`", "four matrix products and two exponentials a step", spent["bare"], proximal),
        ("", "the other array operations of a step, and all else", proximal - spent["bare"], proximal),
    ]
    rows = [
        [*labels, f"{1e3 * part / pairs:.2f} ms", f"{part / whole:.0%}"] for *labels, part, whole in parts
    ]
    return Table("Where the time goes", ["solver", "part", "a pair", "share"], rows)


TABLES = [breakdown]

if __name__ == "__main__":
    print_tables(TABLES)
