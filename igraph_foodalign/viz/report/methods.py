"""The methods paragraph and its references."""

from __future__ import annotations

import platform
from collections.abc import Mapping, Sequence
from importlib.metadata import PackageNotFoundError, version
from typing import Any

import numpy as np
import pandas as pd

from ..._version import __version__
from ...core.sides import PROFILE
from ..words import RANKINGS, chosen_by, count
from .contents import StudyContents

_REFERENCES = {
    "Bramon Mora et al. 2018": "Bramon Mora, B., Gravel, D., Gilarranz, L. J., Poisot, T. and Stouffer, D. B. "
    "(2018). Identifying a common backbone of interactions underlying food webs from different ecosystems. "
    "Nature Communications 9, 2603.",
    "Bramon Mora, Cirtwill and Stouffer 2018": "Bramon Mora, B., Cirtwill, A. R. and Stouffer, D. B. (2018). "
    "pymfinder: a tool for the motif analysis of binary and quantitative complex networks. bioRxiv 364703.",
    "Xu et al. 2026": "Xu, Y., Taveras, C., Beaudrot, L. and Uribe, C. A. (2026). Identifying common backbones "
    "of interactions underlying food webs via non-deterministic alignments.",
}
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


def _version(name: str) -> str:
    try:
        return version(name)
    except PackageNotFoundError:
        return "(version unknown)"


def _shown(value: Any) -> str:
    """A setting in words. An object is shown by its type, since its repr may hold a memory address."""
    if isinstance(value, Mapping):
        return ", ".join(f"{key} = {_shown(entry)}" for key, entry in value.items()) or "none"
    if isinstance(value, list | tuple):
        return "[" + ", ".join(map(_shown, value)) + "]"
    if isinstance(value, np.ndarray | pd.Series | pd.DataFrame):
        return f"{' × '.join(map(str, value.shape))} values"
    if value is None:
        return "default"
    return str(value) if np.isscalar(value) else getattr(value, "__name__", type(value).__name__)


def section(
    sentences: str, settings: Mapping[str, Any], solved_with: Sequence[Mapping[str, str]] = ()
) -> dict[str, Any]:
    """The paragraph with the versions added, the works that it cites, and every setting."""
    libraries = ", ".join(
        f"{name} {_version(name)}" for name in ("igraph", "NumPy", "SciPy", "pandas", "Numba")
    )
    software = (
        f"This report was made by igraph-foodalign {__version__} on Python {platform.python_version()}, "
        f"with {libraries} and Matplotlib {_version('matplotlib')}."
    )
    now = {"python": platform.python_version(), "igraph-foodalign": __version__}
    for then in solved_with:
        if any(number != (now.get(name) or _version(name)) for name, number in then.items()):
            software += f" Pairs were aligned with {', '.join(f'{k} {v}' for k, v in then.items())}."
    return {
        "paragraph": f"{sentences} {software}",
        "references": [full for short, full in _REFERENCES.items() if short in sentences],
        "settings": [(name, _shown(value)) for name, value in settings.items()],
    }


def of_study(study: StudyContents) -> str:
    """How the backbones, the consensus and the differences between webs were found and tested."""
    parts = [
        "A link's support is the mean, over the other webs, of how much its species' counterparts are linked: a "
        "many-to-many form of the link overlap of Bramon Mora et al. 2018. Its excess support is that less what "
        "the counterparts' numbers of resources and consumers imply.",
        f"Each web's backbone is {chosen_by(study.choice)}.",
    ]
    if links := study.link_test:
        parts.append(
            f"Each link's support was compared with that from {count(links['samples'], 'rewiring')} of every other "
            f"web, which keep each species' degrees, with seed {links['seed']}. P-values were corrected by the "
            "Benjamini-Hochberg method within each web."
        )
    if study.test is not None:
        parts.append(_backbone_test(study.test))
    if study.roles:
        parts.append(
            f"The consensus web is a block model of {count(len(study.roles.table), 'role')}, with link probabilities "
            "common to all webs and each web's own shares of species in each role, as in the R package colSBM."
        )
    parts.append("Webs were clustered by average linkage and ordinated by principal coordinates.")
    if study.explained is not None:
        about = study.explained.attrs
        within = f" within each {about['strata']}" if about.get("strata") else ""
        draws = (
            f", with {about['samples']:,} permutations{within} and seed {about['seed']}"
            if "samples" in about
            else ""
        )
        parts.append(f"Variables were tested by a marginal PERMANOVA of the dissimilarities{draws}.")
    return " ".join(parts)


def _backbone_test(test: pd.DataFrame) -> str:
    null = {
        "random-species": "random species from each web",
        "rewired": "rewired webs, which keep each species' degrees and were all aligned again",
    }.get(test.attrs.get("null", ""), "a null model that was not recorded")
    most = int(test["samples"].max())
    draws = count(most, "draw")
    if 0 < (fewer := test.loc[test["statistic"] == "transitivity", "samples"].max()) < most:
        draws += f" ({fewer} for transitivity)"
    ranked = f" by {RANKINGS[rank_by]}" if (rank_by := test.attrs.get("rank_by")) in RANKINGS else ""
    return (
        f"Statistics of the top k species{ranked}, averaged over webs, were compared with {draws} "
        f"of {null}, with seed {test.attrs.get('seed', 'unknown')}. P-values are one-sided and count the observation "
        f"among the draws."
    )
