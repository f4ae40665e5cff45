"""Random webs in which every species keeps its numbers of resources, consumers and mutual partners.

A step is a Curveball trade (Strona et al. 2014): two species pool the partners that only one of them is
linked with, and deal them out again. A trade and its reverse are equally likely, so the chain is
reversible and favours no web. One-way links are traded among themselves, and so are mutual ones.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass
from random import Random

import igraph
import numpy as np

from ..core.arrays import Ints
from ..core.web import Web

TRADES = 20
"""A walk has this many trades for each species that can trade."""


@dataclass(frozen=True)
class Wiring:
    """Who is linked with whom. Species are numbered by `ranks`, so that vertex order plays no part."""

    resources: list[set[int]]
    """Each species' one-way resources."""
    mutual: list[set[int]]

    @classmethod
    def of(cls, web: Web, ranks: Ints) -> Wiring:
        links = set(map(tuple, ranks[web.links].tolist()))
        wiring = cls([set() for _ in ranks], [set() for _ in ranks])
        for resource, consumer in links:
            (wiring.mutual if (consumer, resource) in links else wiring.resources)[consumer].add(resource)
        return wiring

    def walk(self, seed: bytes) -> Wiring:
        """The wiring after a walk of random trades."""
        random = _stream(seed)
        resources, mutual = [set(s) for s in self.resources], [set(s) for s in self.mutual]
        linked = [one_way | both for one_way, both in zip(resources, mutual, strict=True)]
        for consumer, eaten in enumerate(resources):
            for resource in eaten:
                linked[resource].add(consumer)
        kinds = [(held, [at for at, partners in enumerate(held) if partners]) for held in (resources, mutual)]
        traders = [(held, able, at) for held, able in kinds if len(able) > 1 for at in able]
        for _ in range(TRADES * len(traders)):
            held, able, a = traders[int(random() * len(traders))]
            b = able[int(random() * len(able))]
            from_a, from_b = held[a] - linked[b], held[b] - linked[a]
            from_a.discard(b)
            from_b.discard(a)
            if not from_a or not from_b:
                continue
            dealt = sorted(sorted(from_a | from_b), key=lambda _: random())
            to_a = set(dealt[: len(from_a)])
            for giver, taker, moved in ((a, b, from_a - to_a), (b, a, from_b & to_a)):
                for table in (held, linked):
                    table[giver] -= moved
                    table[taker] |= moved
                for partner in moved:
                    for table in (linked, mutual) if held is mutual else (linked,):
                        table[partner].remove(giver)
                        table[partner].add(taker)
        return Wiring(resources, mutual)


def _stream(seed: bytes) -> Callable[[], float]:
    """Of Python's generator only `random` is promised to give the same numbers in every version."""
    return Random(int.from_bytes(seed, "big")).random


def rewired_graph(web: Web, ranks: Ints, wiring: Wiring, seed: bytes) -> igraph.Graph:
    """The web with this wiring and all its attributes.

    A link stays with its consumer and gets one of that consumer's new resources at random, so each diet
    keeps its weights. Repeats of a link move together, and cannibal links stay.
    """
    random, original = _stream(seed), Wiring.of(web, ranks)
    moves: dict[int, dict[int, int]] = defaultdict(dict)
    for before, after in ((original.resources, wiring.resources), (original.mutual, wiring.mutual)):
        for consumer, eaten in enumerate(before):
            dealt = sorted(sorted(after[consumer]), key=lambda _: random())
            moves[consumer].update(zip(sorted(eaten), dealt, strict=True))
    graph, rank, vertex = web.graph(), ranks.tolist(), np.argsort(ranks).tolist()
    edges = [(vertex[moves[rank[c]][rank[r]]] if r != c else r, c) for r, c in graph.get_edgelist()]
    attributes = {key: graph.es[key] for key in graph.edge_attributes()}
    graph.delete_edges(range(graph.ecount()))
    graph.add_edges(edges, attributes)
    return graph
