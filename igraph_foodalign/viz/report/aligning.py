"""The sentences of a methods paragraph that say how webs were aligned."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from ...core.sides import PROFILE

_PROFILES = {
    "motifs": "its counts of the 30 roles in three-species motifs (Bramon Mora, Cirtwill and Stouffer 2018)",
    "motifs-2-3": "its counts of the 33 roles in two- and three-species motifs "
    "(Bramon Mora, Cirtwill and Stouffer 2018)",
    "link-weighted": "its 30 roles in three-species motifs, weighted by link strength "
    "(Bramon Mora, Cirtwill and Stouffer 2018)",
    PROFILE: "its positions in bipartite motifs, numbered as in the R package bmotif",
    "attributes": "its numeric attributes",
    "table": "a table of features that was supplied",
}
_SOLVERS = {
    "frank-wolfe": "by the Frank-Wolfe method, which finds a stationary point and not necessarily the global optimum",
    "proximal": "by their proximal point algorithm",
}


def aligning(settings: Mapping[str, Any], constant_reward: bool = True) -> str:
    """How the webs were aligned. Results from version 0.1 may have no `constant_reward`."""
    profile = _PROFILES.get(settings["profile"], f"the profile “{settings['profile']}”")
    opening = (
        f"Each species was described by {profile}, and species were compared by the cost “{settings['cost']}”. "
        "Cannibal links were ignored, and repeated links counted as one."
    )
    if settings["profile"] == PROFILE:
        opening += (
            f" Motifs had up to {settings['profile_options']['size']} species, with the normalisation "
            f"“{settings['profile_options']['normalise'] or 'none'}”. Each side's weights added up to a half, "
            "and no row was aligned with a column."
        )
    if settings["preset"]:
        opening += f" Options that were not given came from the preset “{settings['preset']}”."
    solver, options = settings["solver"], settings["solver_options"] or {}
    seed = f" The solver's seed was {options['seed']}." if "seed" in options else ""
    if solver == "one-to-one":
        return (
            f"{opening} Species were matched one to one (Bramon Mora et al. 2018), with α = {settings['alpha']:g}, "
            f"and not by the optimal transport of Xu et al. 2026.{seed}"
        )
    if settings["epsilon"] is not None:
        gain = f"ε = {settings['epsilon']:.10g}"
    elif constant_reward:
        gain = "a reward of ½ a unit of aligned mass (their ε = mn/2, for m and n species of equal weight)"
    else:
        gain = "ε = mn/2 for webs of m and n species"
    reward = f" A reward of {settings['link_reward']:g} for conserved links was added to their objective."
    weights = "supplied" if settings["weights"] == "table" else f"“{settings['weights']}”"
    how = _SOLVERS.get(solver, f"by the solver “{solver}”")
    if solver == "proximal":
        how += (
            ", with rows scaled back to their weights"
            if options.get("repair", True)
            else ", keeping its raw iterate"
        )
    if not seed and solver in _SOLVERS:
        seed = " The alignment uses no random numbers."
    return (
        f"{opening} Webs were aligned many to many by optimal transport (Xu et al. 2026), with "
        f"α = {settings['alpha']:g}, {gain} and {weights} species weights."
        f"{reward * bool(settings['link_reward'])} The problem was solved on classes of equivalent species, "
        f"{how}.{seed}"
    )
