"""This version against 0.1.0, which is taken from the repository's history. Each run is a fresh process."""

from __future__ import annotations

import subprocess
import tempfile
from pathlib import Path

import numpy as np

from .common import ROOT, Table, data, in_fresh_process, print_tables

RELEASE = "cf4bc8c"
START = "import time, warnings, igraph_foodalign as fa; warnings.simplefilter('ignore')\n"
ONE_CORE = "import os; os.sched_setaffinity(0, [min(os.sched_getaffinity(0))])\n"
TIMED = """
fa.align(*fa.synthetic_webs(2).values())
times = []
for _ in range({repeats}):
    start = time.perf_counter(); alignment = g.align(h); times.append(time.perf_counter() - start)
assert alignment.converged
print(min(times))
"""


def _both(code: str, rounds: int = 1) -> list[list[tuple[float, float, str]]]:
    """The runs of this version and those of the release, in turns."""
    with tempfile.TemporaryDirectory() as folder:
        archive = subprocess.check_output(["git", "archive", RELEASE, "igraph_foodalign"], cwd=ROOT)
        subprocess.run(["tar", "-x", "-C", folder], input=archive, check=True)
        runs = [[in_fresh_process(START + code, cwd) for cwd in (ROOT, Path(folder))] for _ in range(rounds)]
    return [list(own) for own in zip(*runs, strict=True)]


def _row(work: str, code: str, rounds: int = 1, *, whole: bool = False) -> list[str]:
    (ours, our_peak), (theirs, their_peak) = (
        np.min([(seconds if whole else float(output), peak) for seconds, peak, output in runs], axis=0)
        for runs in _both(code, rounds)
    )
    times = f"{ours:.3g} s", f"{theirs:.3g} s", f"{theirs / ours:.1f}×"
    return [work, *times, f"{our_peak:.2f} GB", f"{their_peak:.2f} GB"]


COLUMNS = ["work", "now", "0.1.0", "ratio", "memory now", "in 0.1.0"]


def large_pairs() -> Table:
    large = data() / "large"
    pairs = {
        "Weddell Sea × Chesapeake Bay": (
            f"webs = fa.read_webs({str(large / 'gateway_links.csv.gz')!r})\n"
            "g, h = webs['Weddell Sea'], webs['Chesapeake Bay']",
            5,
        ),
        "Tetra-EU × every second species of it": (
            f"g = fa.read_web({str(large / 'tetra_eu.graphml.gz')!r})\n"
            "h = g.induced_subgraph(range(0, g.vcount(), 2))",
            5,
        ),
        "two synthetic webs of 5,000 species": ("g, h = fa.synthetic_webs(2, species=5000).values()", 1),
    }
    rows = [_row(work, code + TIMED.format(repeats=repeats)) for work, (code, repeats) in pairs.items()]
    return Table("Large pairs against version 0.1.0", COLUMNS, rows)


def whole_processes() -> Table:
    webs = data() / "africa" / "webs"
    paths = [str(webs / f"{name}.graphml") for name in ("ABER", "AKA")]
    first = f"import igraph; g, h = map(igraph.Graph.Read_GraphML, {paths}); g.align(h)"
    command = (
        "import sys, tempfile; from igraph_foodalign.cli import main\n"
        "with tempfile.TemporaryDirectory() as out:\n"
        f"    sys.argv[1:] = 'backbone', {str(webs)!r}, '--out', out\n"
        "    assert main() == 0"
    )
    rows = [
        _row("`import` and a first `g.align(h)`", first, 5, whole=True),
        _row("`foodalign backbone --out`, African webs", ONE_CORE + command, 2, whole=True),
        _row("the same, on all cores", command, 2, whole=True),
    ]
    return Table("Whole processes against version 0.1.0", COLUMNS, rows)


def objectives() -> Table:
    code = (
        f"import itertools; study = fa.align_all(fa.read_webs({str(data() / 'africa' / 'webs')!r}))\n"
        "found = [study[pair] for pair in itertools.combinations(study.names, 2)]\n"
        "print(*(f'{each.objective!r} {int(each.converged)}' for each in found))"
    )
    ours, theirs = (np.array(run[2].split(), dtype=float).reshape(-1, 2) for [run] in _both(code))
    rise = ours[:, 0] - theirs[:, 0]
    row = [len(rise), int(ours[:, 1].sum()), *(f"{x:+.1e}" for x in (rise.mean(), rise.min(), rise.max()))]
    return Table(
        "The African objectives, less those of 0.1.0", ["pairs", "converged", "mean", "least", "most"], [row]
    )


def compiling() -> Table:
    rows = []
    for options in ("", "preset='links'", "solver='proximal'", "solver='one-to-one'"):
        with tempfile.TemporaryDirectory() as cache:
            code = f"import os; os.environ['NUMBA_CACHE_DIR'] = {cache!r}\n{START}"
            code += f"fa.align(*fa.synthetic_webs(2).values(), {options})"
            rows.append(
                [f"`{options or 'the defaults'}`", *(f"{in_fresh_process(code)[0]:.1f} s" for _ in range(2))]
            )
    return Table(
        "The first use on a machine", ["a process that aligns with", "the first time", "later"], rows
    )


TABLES = [large_pairs, whole_processes, objectives, compiling]

if __name__ == "__main__":
    print_tables(TABLES)
