"""The time and memory of studies of many webs.

Each run is a fresh process on all cores, and memory is its peak.
"""

from __future__ import annotations

import json
import tempfile
import time
from pathlib import Path
from typing import Any

import igraph_foodalign as fa

from .common import Table, gateway, in_fresh_process, print_tables


def run(count: int | None) -> dict[str, Any]:
    """Align the GATEWAy webs in memory, or this many synthetic ones into a store, and time each stage."""
    webs = gateway() if count is None else fa.synthetic_webs(count, species=50)
    with tempfile.TemporaryDirectory() as folder:
        path = None if count is None else Path(folder, "study.foodalign")
        start = time.perf_counter()
        study = fa.align_all(webs, store=path, progress=False)
        aligned = time.perf_counter()
        assert not study.failed
        study.species()
        study.backbone_test(range(2, 21))
        return {
            "pairs": f"{len(webs) * (len(webs) - 1) // 2:,}",
            "aligning": f"{aligned - start:.1f} s",
            "scores and test": f"{time.perf_counter() - aligned:.1f} s",
            "store": "none" if path is None else f"{path.stat().st_size / 1e6:,.0f} MB",
        }


def many_webs() -> Table:
    rows = []
    for work, count in (
        ("GATEWAy, 290 webs", None),
        ("100 synthetic webs", 100),
        ("1,000 synthetic webs", 1000),
    ):
        _, peak, output = in_fresh_process(
            "import json, warnings; from benchmarks.study import run; warnings.simplefilter('ignore'); "
            f"print(json.dumps(run({count})))"
        )
        found = json.loads(output)
        rows.append([work, *found.values(), f"{peak:.2f} GB"])
    return Table("Many webs", ["webs", *found, "memory"], rows)


TABLES = [many_webs]

if __name__ == "__main__":
    print_tables(TABLES)
