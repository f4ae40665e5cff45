"""A synthetic study of streams along a gradient of pH, in which the answer to every question is known.

Every stream has the same core, and a random part of the other species. The names are invented.
"""

from __future__ import annotations

import igraph
import numpy as np

_ACID, _ALKALINE = 4.5, 8.1
_GROUPS = ("producer", "grazer", "predator", "top predator")
_CORE = {  # each species' group and diet, staple first; * is "peat" in the more acid streams, and "chalk" in the others
    "amber diatom": (0, ""),
    "silk alga": (0, ""),
    "velvet alga": (0, ""),
    "* moss": (0, ""),
    "button snail": (1, "amber diatom, silk alga, velvet alga, * moss"),
    "* mayfly": (1, "* moss, amber diatom, silk alga, velvet alga"),
    "dusky midge": (1, "velvet alga, amber diatom, silk alga"),
    "pebble caddis": (1, "silk alga, amber diatom"),
    "* stonefly": (2, "button snail, * mayfly, dusky midge, pebble caddis"),
    "hooked beetle": (2, "button snail, * mayfly, dusky midge"),
    "ribbon leech": (2, "button snail, * mayfly, dusky midge, pebble caddis, hooked beetle"),
    "copper trout": (3, "* stonefly, hooked beetle, ribbon leech, button snail, * mayfly"),
}
_OTHERS = (  # by group
    "comb diatom, needle diatom, pearl diatom, rust alga, bead alga, felt alga, feather moss, cushion weed, "
    "thread weed, lace weed, fan weed, curl weed",
    "spiral snail, thimble limpet, pale mayfly, bristle mayfly, reed caddis, purse caddis, ghost midge, "
    "plume midge, hump shrimp, sand louse",
    "bronze damsel, masked dragonfly, oar bug, spotted flatworm, tiger alderfly, whisker loach",
    "marbled pike, slate eel, barred perch",
)
_PRESENT, _LOST = 0.65, 0.05
_DIET_SIZES = (0, 3, 4, 4)


def stream_webs(random: np.random.RandomState, names: list[str]) -> dict[str, igraph.Graph]:
    """The streams, from the most acid to the most alkaline."""
    groups = {name: group for name, (group, _) in _CORE.items()}
    groups |= {name: group for group, members in enumerate(_OTHERS) for name in members.split(", ")}
    masses = {name: 10 ** (2 * group - 5 + random.uniform(0, 2)) for name, group in groups.items()}
    tastes = {name: dict(zip(groups, random.uniform(size=len(groups)), strict=True)) for name in groups}
    webs = {}
    for at, name in enumerate(names):
        alkalinity = at / max(len(names) - 1, 1)
        species = _species(random, groups, alkalinity)
        web = igraph.Graph(len(species), directed=True, vertex_attrs={"name": species})
        web.add_edges(_links(random, {each: groups[each] for each in species}, tastes, alkalinity))
        web["name"] = name
        web["pH"] = round(_ACID + alkalinity * (_ALKALINE - _ACID), 1)
        web["altitude"] = 50.0 + 10 * ((25 + 19 * at) % 50)  # up and down, so that it does not follow pH
        web.vs["group"] = [_GROUPS[groups[each]] for each in species]
        web.vs["planted"] = [each in _CORE for each in species]
        web.vs["body_mass"] = [masses[each] for each in species]
        biomass = np.array(web.vs["body_mass"]) ** -0.25 * random.lognormal(sigma=0.5, size=len(species))
        web.vs["biomass"] = biomass.tolist()
        web.es["weight"] = biomass[web.get_edgelist()].prod(axis=1).tolist()
        web.vs["name"] = [each.replace("*", "peat" if alkalinity < 0.5 else "chalk") for each in species]
        web.delete_vertices(web.vs.select(_degree=0))
        webs[name] = web
    return webs


def _species(random: np.random.RandomState, groups: dict[str, int], alkalinity: float) -> list[str]:
    """The other top predators come in one by one as the water gets less acid."""
    fish = _OTHERS[3].split(", ")[: round(3 * alkalinity)]
    return [
        name
        for name, group in groups.items()
        if name in _CORE or name in fish or (group < 3 and random.uniform() < _PRESENT)
    ]


def _links(
    random: np.random.RandomState,
    groups: dict[str, int],
    tastes: dict[str, dict[str, float]],
    alkalinity: float,
) -> list[tuple[str, str]]:
    """The core loses a few of its links. The others eat what they like best, which differs a little by stream."""
    links = []
    for consumer, group in groups.items():
        if consumer in _CORE:
            staple, *others = _CORE[consumer][1].split(", ")
            diet = [staple, *(each for each in others if random.uniform() > _LOST)] if group else []
        else:
            liking = {
                each: tastes[consumer][each] + random.uniform(0, 0.7) - 0.3 * (each in _CORE)
                for each in groups
            }
            ranked = sorted(groups, key=liking.__getitem__, reverse=True)
            diet = [each for each in ranked if groups[each] == group - 1][: _DIET_SIZES[group]]
            if group == 2:  # acid water leaves predators short of prey, so they graze too
                diet += [each for each in ranked if groups[each] == 0][: round(4 * (1 - alkalinity))]
        links += [(resource, consumer) for resource in diet]
    return links
