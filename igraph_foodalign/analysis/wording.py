"""What backbones show and cannot show, in the same words for the terminal, the report and R."""

from __future__ import annotations

from collections.abc import Sequence
from statistics import fmean

import igraph

from ..errors import option

HIGH_SHARE = 0.75
"""From this share of best-connected species on, a backbone says little that the degrees do not."""
MORE_POWER = "That does not show that nothing is shared: the test gains power with more webs."
_CAVEAT = (
    "A link passes the link test if the other webs support it more than they do when rewired with the same "
    "degrees. That does not say why: shared species, or links taken from one metaweb, are enough. A link "
    "that fails may still be shared, as the test misses many in a few webs, or where degrees fix the links."
)


def describe_backbones(backbones: Sequence[igraph.Graph], *, tested: bool = False) -> list[str]:
    """Sentences on some backbones of one kind. With `tested`, or if they have an fdr, on the link test too."""
    by_test = bool(backbones) and "fdr" in backbones[0].attributes()
    sentences = [_on_empty(backbones)] if by_test and not all(g.vcount() for g in backbones) else []
    if found := [graph for graph in backbones if graph.vcount()]:
        share, chance = (fmean(g[f"best_connected_{key}"] for g in found) for key in ("share", "chance"))
        whose = "Of the backbone's species," if len(backbones) == 1 else "Of a backbone's species, on average"
        sentence = f"{whose} {share:.0%} are simply the best-connected species of its web"
        sentence += f" (by chance, {chance:.0%} would be)."
        if share >= HIGH_SHARE and backbones[0]["rank_by"] != "excess":
            sentence += " For what the webs share beyond their species' numbers of links, use "
            sentence += option("preset", "links") + " with its own ranking."
        sentences.append(sentence)
    return sentences + [_CAVEAT] * (tested or by_test)


def _on_empty(backbones: Sequence[igraph.Graph]) -> str:
    empty, rate = sum(not graph.vcount() for graph in backbones), backbones[0]["fdr"]
    passes = f"passes the link test at a false discovery rate of {rate:g}"
    if len(backbones) == 1:
        return f"No link {passes}, so the backbone is empty."
    if empty == len(backbones):
        return f"No link of any web {passes}, so every backbone is empty."
    whose = "its backbone is" if empty == 1 else "their backbones are"
    return f"In {empty} of {len(backbones)} webs no link {passes}, so {whose} empty."
