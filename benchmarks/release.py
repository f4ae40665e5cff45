"""This version against 0.2.0, which is taken from the repository's history.

Each run is a fresh process, and the two versions take turns. A row also says whether their results are the same.
"""

from __future__ import annotations

import json
import subprocess
import tempfile
from dataclasses import dataclass
from functools import cache
from pathlib import Path

import numpy as np
import pandas as pd

from .common import ROOT, Table, data, in_fresh_process, print_tables

RELEASE = "1f5ae0c"
ROUNDS = 2
COLUMNS = ["work", "now", "0.2.0", "times as fast", "peak GB, now and then", "results"]
START = """
import json, os, sys, time, warnings
os.environ["NUMBA_CACHE_DIR"], out = {cache!r}, {out!r}
import igraph_foodalign as fa
warnings.simplefilter("ignore")
times = {{}}
def timed(name, work):
    start = time.perf_counter()
    result = work()
    times[name] = time.perf_counter() - start
    return result
"""
END = "\nprint('\\n' + json.dumps(times))"
ONE_CORE = "os.sched_setaffinity(0, [min(os.sched_getaffinity(0))])\n"
WARM_UP = "small = fa.align_all(fa.synthetic_webs(3), preset='links'); small.links(); small.species()\n"


@dataclass
class Run:
    times: dict[str, float]
    """The seconds of what the code `timed`, and of the whole "process"."""
    peak: float
    out: Path


@cache
def _scratch() -> tempfile.TemporaryDirectory[str]:
    """It holds the release, and is removed at exit."""
    folder = tempfile.TemporaryDirectory()
    archive = subprocess.check_output(["git", "archive", RELEASE, "igraph_foodalign"], cwd=ROOT)
    subprocess.run(["tar", "-x", "-C", folder.name], input=archive, check=True)
    return folder


def _run(code: str, *, release: bool, compiled: str = "links") -> Run:
    """Runs that name the same `compiled` share their kernels."""
    scratch = Path(_scratch().name)
    out = Path(tempfile.mkdtemp(dir=scratch), "out")
    start = START.format(cache=str(scratch / "compiled" / compiled), out=str(out))
    seconds, peak, printed = in_fresh_process(start + code + END, scratch if release else ROOT)
    return Run(json.loads(printed.splitlines()[-1]) | {"process": seconds}, peak, out)


def _in_turns(code: str, rounds: int = ROUNDS) -> tuple[list[Run], list[Run]]:
    runs = [_run(code, release=release) for _ in range(rounds) for release in (False, True)]
    return runs[::2], runs[1::2]


def _compare(ours: Path, theirs: Path, files: list[str]) -> str:
    """Whether the release's columns of some tables are unchanged."""
    verdict = "identical"
    for file in files:
        now, then = (pd.read_csv(folder / file) for folder in (ours, theirs))
        for name, column in then.items():
            if column.equals(now.get(name)):
                continue
            comparable = name in now and len(now) == len(then) and column.dtype.kind == "f"
            if not (comparable and np.allclose(now[name], column, rtol=1e-9, atol=1e-12, equal_nan=True)):
                return f"DIFFERENT: {name} in {file}"
            verdict = "the same but for rounding"
    return verdict


def _row(work: str, runs: tuple[list[Run], list[Run]], timed: str, files: list[str]) -> list[str]:
    ours, theirs = (min(run.times[timed] for run in own) for own in runs)
    peaks = ", ".join(f"{min(run.peak for run in own):.2f}" for own in runs)
    results = _compare(runs[0][0].out, runs[1][0].out, files)
    return [work, f"{ours:.3g} s", f"{theirs:.3g} s", f"{theirs / ours:.2f}", peaks, results]


def first_calls() -> Table:
    """It comes first, as the other tables use the kernels that it compiles for the preset "links"."""
    calls = {
        "counterparts": ('`preset="counterparts"`', "preset='counterparts'"),
        "python": ("a solver in Python", "solver=lambda p: p.weights_a[:, None] * p.weights_b"),
        "paper": ("the defaults", ""),
        "links": ('`preset="links"`', "preset='links'"),
    }
    rows = []
    for name, (work, options) in calls.items():
        code = "g, h = fa.synthetic_webs(2, species=50).values()\n"
        code += "timed('loading', lambda: fa.align)\n"  # the package imports its modules on first use
        code += f"for call in ('first', 'later'): timed(call, lambda: g.align(h, {options}))"
        now = _run(code, release=False, compiled=name).times
        then = "no such preset"
        if name != "counterparts":
            then = f"{_run(code, release=True, compiled=name).times['first']:.3g} s"
        rows.append(
            [work, f"{now['first']:.3g} s", then, *(f"{now[key]:.2g} s" for key in ("later", "loading"))]
        )
    columns = ["with", "now", "0.2.0", "the second, now", "imports before the first, now"]
    return Table("The first alignment on a machine", columns, rows)


def link_aware_pairs() -> Table:
    study = """
study = timed("pairs", lambda: fa.align_all(webs, preset="links", progress=False))
os.mkdir(out)
study.dissimilarity().to_csv(out + "/dissimilarity.csv")
study[study.names[0], study.names[1]].matrix.to_csv(out + "/plan.csv")
"""
    scores = """
links, species = timed("scores", lambda: (study.links(), study.species()))
links.to_csv(out + "/links.csv")
species.to_csv(out + "/species.csv")
"""
    african = f"webs = fa.read_webs({str(data() / 'africa' / 'webs')!r})"
    large = (
        f"g = fa.read_web({str(data() / 'large' / 'tetra_eu.graphml.gz')!r})\n"
        "webs = {'whole': g, 'half': g.induced_subgraph(range(0, g.vcount(), 2))}"
    )
    plans = ["dissimilarity.csv", "plan.csv"]
    rows = [
        _row(work, _in_turns(ONE_CORE + WARM_UP + webs + study), "pairs", plans)
        for work, webs in (
            ("all 8,001 African pairs, on one core", african),
            ("Tetra-EU × every second species of it", large),
        )
    ]
    runs = _in_turns(WARM_UP + "webs = fa.synthetic_webs(150, species=50)" + study + scores)
    rows += [
        _row("150 synthetic webs of 50 species, on all cores", runs, "pairs", plans),
        _row("their `links()` and `species()`", runs, "scores", ["links.csv", "species.csv"]),
    ]
    return Table('`preset="links"` against version 0.2.0', COLUMNS, rows)


def backbone_command() -> Table:
    def command(*webs: Path) -> str:
        arguments = ["backbone", *map(str, webs), "--preset", "links", "--out"]
        return (
            f"from igraph_foodalign.cli import main\nsys.argv[1:] = {arguments} + [out]\nassert main() == 0"
        )

    webs, files = (
        data() / "africa" / "webs",
        ["dissimilarity.csv", "links.csv", "species.csv", "backbones.csv"],
    )
    _in_turns(command(*sorted(webs.iterdir())[:6]), rounds=1)  # compiles what is left
    rows = [
        _row("on all cores", _in_turns(command(webs)), "process", files),
        _row("on one core", _in_turns(ONE_CORE + command(webs), rounds=1), "process", files),
    ]
    title = "`foodalign backbone --preset links --out` on the African webs, against version 0.2.0"
    return Table(title, COLUMNS, rows)


TABLES = [first_calls, link_aware_pairs, backbone_command]

if __name__ == "__main__":
    print_tables(TABLES)
