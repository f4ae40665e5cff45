"""The time and memory of studies of many webs.

Each run is a fresh process, so it pays for loading the solver's library and for starting workers. Memory is
the peak of that process and its workers together.
"""

from __future__ import annotations

import json
import tempfile
import time
from functools import cache
from pathlib import Path
from typing import Any

import igraph_foodalign as fa
from igraph_foodalign.running.budget import solving_bytes

from .common import Table, africa, gateway, in_fresh_process, print_tables, verdict

REAL = {"africa": africa, "gateway": gateway}


def run(webs: str | int, n_jobs: int, store: bool, score: bool) -> dict[str, Any]:
    """Align real webs by name, or this many synthetic ones, and time each stage."""
    graphs = fa.synthetic_webs(webs, species=50) if isinstance(webs, int) else REAL[webs]()
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "study.foodalign")
        start = time.perf_counter()
        study = fa.align_all(graphs, n_jobs=n_jobs, store=path if store else None, progress=False)
        found: dict[str, Any] = {"align": time.perf_counter() - start, "failed": len(study.failed)}
        found |= {"pairs": len(graphs) * (len(graphs) - 1) // 2, "file": path.stat().st_size if store else 0}
        found["held"] = solving_bytes(study._cohort)
        if score:
            start = time.perf_counter()
            study.links()
            found["links"] = time.perf_counter() - start
            found["sampled"] = "sampling" in study.species().attrs
            study.backbone_test(range(2, 21))
            found["score"] = time.perf_counter() - start
    return found


def measured(webs: str | int, n_jobs: int = -1, store: bool = False, score: bool = False) -> dict[str, Any]:
    _, peak, output = in_fresh_process(
        "import json, warnings; from benchmarks.study import run; warnings.simplefilter('ignore'); "
        f"print(json.dumps(run({webs!r}, {n_jobs}, {store}, {score})))"
    )
    return json.loads(output) | {"peak": peak}


def two_cores() -> Table:
    one, two = (min(measured("africa", jobs)["align"] for _ in range(3)) for jobs in (1, 2))
    return Table(
        "The African study on two cores",
        ["one core", "two cores", "ratio", "target"],
        [[f"{one:.1f} s", f"{two:.1f} s", f"{one / two:.2f}×", f"≥ 1.6×: {verdict(one / two >= 1.6)}"]],
        "The best of three runs, each with the start of its worker.",
    )


def scores() -> Table:
    found = measured("africa", 1, score=True)
    ratio = found["score"] / found["align"]
    return Table(
        "Scores and the random-species test for k = 2 to 20, on the African webs",
        ["aligning", "scores and test", "ratio", "target"],
        [
            [
                f"{found['align']:.1f} s",
                f"{found['score']:.1f} s",
                f"{ratio:.2f}",
                f"≤ 1: {verdict(ratio <= 1)}",
            ]
        ],
        "One core.",
    )


def all_gateway_pairs() -> Table:
    found = measured("gateway", score=True)
    met = verdict(found["peak"] < 2 and not found["failed"])
    row = [f"{found['pairs']:,}", found["failed"], f"{found['align']:.0f} s", f"{found['score']:.0f} s"]
    return Table(
        "Every pair of the GATEWAy webs",
        ["pairs", "failed", "aligning", "scores and test", "peak memory", "target"],
        [[*row, f"{found['peak']:.2f} GB", f"< 2 GB, none failing: {met}"]],
        "All cores, with no store.",
    )


@cache
def _synthetic(webs: int) -> dict[str, Any]:
    return measured(webs, store=True, score=True)


def ten_times_the_webs() -> Table:
    rows = []
    for webs in (100, 1000):
        found = _synthetic(webs)
        rows.append(
            [
                f"{webs:,}",
                f"{found['pairs']:,}",
                f"{found['align']:.1f} s",
                f"{1e3 * found['align'] / found['pairs']:.2f} ms",
                f"{found['score']:.1f} s",
                "sampled" if found["sampled"] else "exact",
                f"{found['file'] / 1e6:,.0f} MB",
                f"{found['peak']:.2f} GB",
                f"< 2 GB: {verdict(found['peak'] < 2)}",
            ]
        )
    columns = [
        "webs",
        "pairs",
        "aligning",
        "a pair",
        "scores and test",
        "transitivity",
        "store",
        "peak memory",
    ]
    return Table(
        "Ten times the webs", [*columns, "target"], rows, "Synthetic webs of 50 species, all cores, a store."
    )


def ten_thousand_webs() -> Table:
    """Scale the measured costs: by pairs for aligning and scores, and by webs for sampled transitivity."""
    small, large, pairs = measured(200, 1), _synthetic(1000), 10_000 * 9_999 // 2
    core_hours = small["align"] / small["pairs"] * pairs / 3600
    scoring = large["links"] / large["pairs"] * pairs + (large["score"] - large["links"]) * 10
    return Table(
        "An estimate for 10,000 webs of 50 species on a Dask cluster",
        [
            "pairs",
            "aligning",
            "on 100 workers",
            "webs, in each process",
            "store",
            "scores and test, on the client",
        ],
        [
            [
                f"{pairs:,}",
                f"{core_hours:.0f} core-hours",
                f"{core_hours * 60 / 100:.0f} min or more",
                f"{large['held'] * 10 / 1e9:.1f} GB",
                f"{large['file'] / large['pairs'] * pairs / 1e9:.0f} GB",
                f"{scoring / 3600:.1f} h or more",
            ]
        ],
        "An estimate, not a measurement: the costs of 200 and 1,000 webs, scaled up. It assumes that the client's "
        "disk keeps up, as one process writes and reads the store. The client also holds 12 bytes for each "
        "cell of the web × web table.",
    )


TABLES = [two_cores, scores, all_gateway_pairs, ten_times_the_webs, ten_thousand_webs]

if __name__ == "__main__":
    print_tables(TABLES)
