"""The built-in profiles, costs, weights and solvers: one plugin, registered as any other is."""

from __future__ import annotations

from ..registry.hooks import Offer, hookimpl
from . import costs, weights
from .profiles import tables as profiles
from .solvers.frank_wolfe import frank_wolfe
from .solvers.one_to_one import one_to_one
from .solvers.proximal import proximal
from .solvers.soft import soft


@hookimpl
def foodalign_profiles() -> Offer:
    return {
        "motifs": profiles.motifs,
        "motifs-2-3": profiles.motifs_2_3,
        "link-weighted": profiles.link_weighted,
        "bipartite-motifs": profiles.bipartite_motifs,
        "attributes": profiles.attributes,
    }


@hookimpl
def foodalign_costs() -> Offer:
    return {
        "pearson": costs.Pearson(),
        "log-pearson": costs.LogPearson(),
        "spearman": costs.Spearman(),
        "cosine": costs.Cosine(),
        "bray-curtis": costs.BrayCurtis(),
        "jensen-shannon": costs.JensenShannon(),
        "hellinger": costs.Hellinger(),
        "euclidean": costs.Euclidean(),
    }


@hookimpl
def foodalign_weights() -> Offer:
    return {
        "uniform": weights.uniform,
        "degree": weights.degree,
        "biomass": weights.biomass,
        "abundance": weights.abundance,
    }


@hookimpl
def foodalign_solvers() -> Offer:
    return {"frank-wolfe": frank_wolfe, "proximal": proximal, "one-to-one": one_to_one, "soft": soft}
