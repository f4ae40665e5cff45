"""What the benchmarks share.

A benchmark module has a list `TABLES` of functions that each return a `Table`, and ends with
`if __name__ == "__main__": print_tables(TABLES)`. Run one as `python -m benchmarks.NAME [FUNCTION...]`.
"""

from __future__ import annotations

import os
import subprocess
import sys
import tempfile
import time
import warnings
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cache
from pathlib import Path

import igraph
import psutil

import igraph_foodalign as fa

ROOT = Path(__file__).resolve().parent.parent


@dataclass
class Table:
    title: str
    columns: Sequence[str]
    rows: Sequence[Sequence[object]]
    note: str = ""

    def __str__(self) -> str:
        lines = [self.columns, ["---"] * len(self.columns), *self.rows]
        body = "\n".join("| " + " | ".join(map(str, line)) + " |" for line in lines)
        return f"### {self.title}\n\n{body}\n" + (f"\n{self.note}\n" if self.note else "")


def print_tables(tables: Sequence[Callable[[], Table]]) -> None:
    """Print the tables named on the command line, or all of them."""
    warnings.simplefilter("ignore", fa.FoodAlignWarning)
    for table in tables:
        if table.__name__ in sys.argv[1:] or not sys.argv[1:]:
            print(table(), flush=True)


def data() -> Path:
    folder = Path(os.environ.get("FOODALIGN_DATA", ROOT.parent / "shared" / "data"))
    if not folder.is_dir():
        sys.exit(f"No real data in {folder}. Set FOODALIGN_DATA; docs/benchmarks.md lists the sources.")
    return folder


@cache
def africa() -> dict[str, igraph.Graph]:
    return fa.read_webs(data() / "africa" / "webs")


@cache
def gateway() -> dict[str, igraph.Graph]:
    return fa.read_webs(data() / "large" / "gateway_links.csv.gz")


def seconds(work: Callable[[], object], repeats: int = 1) -> float:
    """The least wall-clock time of some runs."""
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return min(times)


def in_fresh_process(code: str, folder: Path = ROOT) -> tuple[float, float, str]:
    """Run Python code. Return its seconds, the peak GB of it and its workers together, and its output."""
    with tempfile.TemporaryFile("w+") as output:
        start, peak = time.perf_counter(), 0
        process = psutil.Popen([sys.executable, "-c", code], stdout=output, cwd=folder)
        while process.poll() is None:
            try:
                peak = max(
                    peak, sum(p.memory_info().rss for p in [process, *process.children(recursive=True)])
                )
            except psutil.Error:
                continue
            with suppress(psutil.TimeoutExpired):
                process.wait(0.1)
        elapsed = time.perf_counter() - start
        if process.returncode:
            raise subprocess.CalledProcessError(process.returncode, code)
        output.seek(0)
        return elapsed, peak / 1e9, output.read().strip()
