"""The methods paragraph and its references."""

from __future__ import annotations

import platform
from collections.abc import Mapping, Sequence
from importlib.metadata import PackageNotFoundError, version
from typing import Any

import numpy as np
import pandas as pd

from ..._version import __version__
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
