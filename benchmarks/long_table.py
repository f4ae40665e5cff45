"""How the time and memory of reading one long table grow with its rows."""

from __future__ import annotations

import tempfile
from pathlib import Path

import numpy as np
import pandas as pd

from .common import Table, in_fresh_process, print_tables

_READ = """
import time, psutil, igraph_foodalign as fa
before, start = psutil.Process().memory_info().rss, time.process_time()
webs = fa.read_webs({path!r}, web_column=["plot", "year"])
print(time.process_time() - start, before / 1e9, len(webs), sum(web.ecount() for web in webs.values()))
"""


def _synthetic(webs: int, links: int) -> pd.DataFrame:
    """Plots in two years, each with its own links among 200 plants and 800 visitors."""
    random = np.random.default_rng(0)
    pairs = np.concatenate([random.choice(200 * 800, links, replace=False) for _ in range(webs)])
    web = np.repeat(np.arange(webs), links)
    columns = {
        "plot": [f"plot {at}" for at in web // 2],
        "year": 2001 + web % 2,
        "pH": 4 + web % 40 / 10,
        "plant": [f"Plant number {at}" for at in pairs % 200],
        "visitor": [f"Visitor number {at}" for at in pairs // 200],
        "weight": random.geometric(0.3, len(web)),
    }
    return pd.DataFrame(columns)


def long_table() -> Table:
    rows = []
    with tempfile.TemporaryDirectory() as folder:
        for webs, links in ((125, 1000), (1000, 125), (1000, 1000)):
            path, count = Path(folder) / "links.csv", webs * links
            _synthetic(webs, links).to_csv(path, index=False)
            _, peak, output = in_fresh_process(_READ.format(path=str(path)))
            seconds, before, *found = map(float, output.split())
            if found != [webs, count]:
                raise AssertionError(f"{webs} webs with {count} links were read as {found}")
            memory = peak - before
            each = (f"{1e6 * seconds / count:.0f}", f"{1e9 * memory / count:.0f}")
            rows.append((f"{count:,}", f"{webs:,}", f"{seconds:.1f}", f"{memory:.2f}", *each))
    columns = ("rows", "webs", "CPU seconds", "GB", "µs a row", "bytes a row")
    return Table("Reading one long table", columns, rows, "Memory is the peak above that after the imports.")


TABLES = [long_table]

if __name__ == "__main__":
    print_tables(TABLES)
