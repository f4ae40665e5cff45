"""Figures and reports, from plain tables and arrays. `api.figures` and `api.reports` gather those.

plots/      a module for each kind of plot: a new one goes here
report/     the HTML pages: their findings, methods and templates
layout/     where species stand
subjects    the webs, pairs and backbones that are drawn
sheet, text, labels, words, saving      what all plots draw and write with
"""

from importlib import import_module
from typing import Any


def __getattr__(name: str) -> Any:  # until the callers have moved to api.figures and api.reports
    if name.startswith(("plot_", "report_")):
        return getattr(
            import_module("igraph_foodalign.api." + ("figures" if name[0] == "p" else "reports")), name
        )
    raise AttributeError(name)
