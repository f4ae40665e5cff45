"""Draw the tables of `motif_census`."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

import pandas as pd
from matplotlib.axes import Axes

from ..builtin.profiles import bipartite_motifs, motifs
from ..errors import FoodAlignError, option
from ..viz.plots import census
from .figures import where


def plot_census(
    tables: pd.DataFrame | Mapping[str, pd.DataFrame] | Sequence[pd.DataFrame], *, ax: Axes | None = None
) -> Axes:
    """Draw each motif's z in one web or many, with the motif under it.

    Args:
        tables: A table from `motif_census`, a list of them, a dict of them by web name, or one table that
            joins them and has a column `web`.
        ax: The matplotlib Axes to draw in and return. By default, that of a new figure.

    Example:
        >>> webs = fa.synthetic_webs(2, species=20)
        >>> ax = fa.plot_census({name: fa.motif_census(web, samples=99) for name, web in webs.items()})
    """
    if isinstance(tables, pd.DataFrame):
        joined = "web" in tables
        named = list(tables.groupby("web", sort=False)) if joined else [(tables.attrs.get("web", ""), tables)]
    elif isinstance(tables, Mapping):
        named = list(tables.items())
    else:
        listed = tables if isinstance(tables, Sequence) else [tables]
        named = [(getattr(table, "attrs", {}).get("web", ""), table) for table in listed]
    known = [*motifs.MOTIFS, *range(1, len(bipartite_motifs.MOTIFS) + 1)]
    for _, table in named or [("", None)]:
        usable = isinstance(table, pd.DataFrame) and {"motif", "z", "p_value"} <= set(table) and len(table)
        if not usable or not table["motif"].isin(known).all():
            raise FoodAlignError(
                "Give a table from motif_census, or several, with their columns and some rows."
            )
    for name, table in named:
        if table["motif"].tolist() != named[0][1]["motif"].tolist():
            raise FoodAlignError(
                f"The tables of {named[0][0]!r} and {name!r} have different motifs. Give motif_census the same "
                + option("profile")
                + " and "
                + option("size")
                + " for every web."
            )
    return census.draw([(str(name), table) for name, table in named], where(ax))
