"""Synthetic food webs, to try the package on and to test it with."""

from __future__ import annotations

import igraph
import numpy as np

from ..core import checks
from ..core.memory import require_memory
from ..errors import FoodAlignError, option
from .niche import niche_webs
from .streams import stream_webs


def synthetic_webs(
    count: int = 12,
    *,
    species: int = 30,
    connectance: float = 0.12,
    seed: int = 0,
    planted: int = 0,
    model: str = "niche",
) -> dict[str, igraph.Graph]:
    """Make `count` synthetic webs. Species carry a made-up `body_mass` and `biomass`, and links a `weight`.

    `model="streams"` makes a study of streams, whose producers, grazers and predators (`vs["group"]`) have
    invented names. All share a core of 12 roles, which `vs["planted"]` marks. A web's `pH` has known effects:
    acid streams have shorter food chains and broader diets, and there a "peat" species takes the place of the
    "chalk" species of the same name. Its `altitude` has none. This model takes only `count` and `seed`.

    `model="niche"` draws `species` species for each web from one pool of twice as many. Each species of the pool
    eats all those within its own range of a niche axis. A web keeps the links between its species, so webs share
    species, names and structure. `connectance` is the pool's expected links / species².

    With `planted`, that many of a niche web's species form a module, which `vs["planted"]` marks: half of their
    possible links and no cycle, less a tenth of those in each web. The webs then share nothing else. The other
    species keep their numbers of resources but draw them afresh, and each of the module gets one or two links to them.
    One that is then left without a link gets one.

    Example:
        >>> web = fa.synthetic_webs(3, species=30, planted=12)["synthetic_1"]
        >>> web.vcount(), sum(web.vs["planted"])
        (30, 12)
        >>> [web["pH"] for web in fa.synthetic_webs(3, model="streams").values()]
        [4.5, 6.3, 8.1]
    """
    count = checks.whole_number("count", count, 1)
    require_memory(3000.0 * count, "Making these webs", "Ask for fewer.")
    names = [f"synthetic_{number:0{len(str(count))}}" for number in range(1, count + 1)]
    # RandomState's stream, unlike Generator's, is the same in every version of NumPy.
    random = np.random.RandomState(checks.whole_number("seed", seed) % 2**32)
    if checks.choice("model", model, ("niche", "streams")) == "niche":
        return niche_webs(random, names, species, connectance, planted)
    if (species, connectance, planted) != (30, 0.12, 0):
        raise FoodAlignError(
            option("model", "streams")
            + " has its own species and links. Leave out species, connectance and planted."
        )
    return stream_webs(random, names)
