"""The one-to-one solver against muritz.

Set MURITZ to a muritz command to run it beside ours. Without it, the recorded times are used.
"""

from __future__ import annotations

import os
import re
import subprocess
import tempfile
import time
from functools import partial
from pathlib import Path

import igraph
import pandas as pd

import igraph_foodalign as fa

from .common import Table, africa, data, print_tables, seconds


def run_muritz(command: str, g: igraph.Graph, h: igraph.Graph) -> tuple[float, float]:
    """Its energy and seconds on our 30-role profiles, at a cooling 20 times faster than its default."""
    with tempfile.TemporaryDirectory() as folder:
        for name, web in (("a", g), ("b", h)):
            links = web.copy().simplify().get_edgelist()
            Path(folder, f"{name}.net").write_text("".join(f"s{to} s{source}\n" for source, to in links))
            roles = fa.motif_roles(web).set_axis([f"s{vertex}" for vertex in range(web.vcount())])
            roles.to_csv(Path(folder, f"{name}.roles"), sep=" ", header=False)
        arguments = ["-k", "1", "-u", "1", "-c", "1.02", "-x", "a.roles", "-y", "b.roles", "a.net", "b.net"]
        start = time.perf_counter()
        output = subprocess.run([command, *arguments], cwd=folder, capture_output=True, text=True, check=True)
        return float(
            re.findall(r"^Energy = (\S+)", output.stdout, re.MULTILINE)[0]
        ), time.perf_counter() - start


def against_muritz() -> Table:
    command, rows = os.environ.get("MURITZ"), []
    for a, b, energy, theirs in pd.read_csv(data() / "expected" / "muritz.csv").itertuples(index=False):
        align = partial(fa.align, africa()[a], africa()[b], alpha=1, solver="one-to-one")
        ours, found = seconds(align, repeats=3), align().objective
        if command:
            energy, theirs = run_muritz(command, africa()[a], africa()[b])
        times = [f"{ours:.3f} s", f"{theirs:.1f} s", f"{theirs / ours:.0f}×"]
        rows.append([f"{a} × {b}", f"{found:.6g}", f"{energy:.6g}", *times])
    columns = ["pair", "our energy", "muritz's", "our time", "muritz's", "ratio"]
    note = "muritz ran beside ours." if command else "muritz's figures are recorded ones, from another run."
    return Table("One-to-one against muritz", columns, rows, note)


TABLES = [against_muritz]

if __name__ == "__main__":
    print_tables(TABLES)
