"""Describe the species and links of one web by their motifs."""

from __future__ import annotations

import igraph
import pandas as pd

from ..aligning.foreign import convert
from ..builtin.profiles.tables import motifs
from ..core.web import check_graph


def motif_roles(graph: igraph.Graph) -> pd.DataFrame:
    """Count how often each species has each of the 30 roles in induced three-species motifs.

    Columns are named `<motif>_<predators within it>_<prey within it>`, so `S1_0_1` tops a chain.
    Cannibal links and repeats do not count.
    """
    graph = convert(graph, "web")
    check_graph(graph)
    return motifs(graph)
