"""`Study.explain`: which variables of the sites go with the dissimilarities."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any, TypeAlias

import pandas as pd

from ..analysis.explain import explain as explained

Study: TypeAlias = Any  # that class takes its method from here, so this module cannot import it


def explain(
    self: Study,
    sites: Any = None,
    by: str | Iterable[str] | None = None,
    *,
    size: bool = True,
    strata: str | None = None,
    samples: int = 999,
    seed: int = 0,
) -> pd.DataFrame:
    """Test which variables explain the dissimilarities, each after all the others: a marginal PERMANOVA.

    The columns are term, df, r_squared, f, p_value and residual_df. Warnings name the webs that are left
    out, for want of a row or a value, and the terms that are collinear.

    Args:
        sites: A table or its file, with a row a web. By default the webs' own attributes, such as the
            properties of a cheddar collection.
        by: The variables. Numbers are fitted as a slope, and text as groups.
        size: Add the number of species as a term, since larger webs differ for that reason alone.
        strata: A variable, such as the publication, within whose groups the webs are permuted.

    Example:
        >>> study = fa.align_all(fa.synthetic_webs(5, species=12))
        >>> sites = pd.DataFrame({"web": study.names, "pH": [5.0, 6.1, 6.4, 7.2, 8.0]})
        >>> study.explain(sites, by="pH", size=False)["term"].tolist()
        ['pH']
    """
    return explained(self._cohort, self._results.dissimilarity, sites, by, size, strata, samples, seed)
