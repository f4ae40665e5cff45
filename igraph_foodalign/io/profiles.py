"""Read a table of role profiles."""

from __future__ import annotations

from collections import Counter
from typing import TYPE_CHECKING

import numpy as np

from ..errors import FoodAlignError, listing, warn
from .formats import load_table
from .options import Options, PathLike
from .source import as_path
from .tables.cells import clean_name, number
from .tables.grid import TEXT
from .tables.species import header_row
from .tables.vocabulary import species_column

if TYPE_CHECKING:
    import pandas as pd


def read_profiles(path: PathLike, *, encoding: str | None = None) -> pd.DataFrame:
    """Read a muritz .roles file, or any table with a species and its numbers in each row.

    The result is species × features. Without a header, the features are called "1", "2" and so on.

    >>> pd.DataFrame({"species": ["snail", "perch"], "depth": [1, 4]}).to_csv("traits.csv", index=False)
    >>> fa.read_profiles("traits.csv")["depth"].to_dict()
    {'snail': 1.0, 'perch': 4.0}
    """
    import pandas as pd

    table = load_table(as_path(path), "the profiles", Options.parse({"encoding": encoding}).encoding)
    start = header_row(table)
    top = table.row(start)
    # R's write.csv puts row numbers before a column of species.
    first = int(table.width > 2 and not top[0] and (table.kinds[start + 1 :, 1] == TEXT).all())
    headed = (
        not top[0] or species_column(top[:1]) == 0 or (table.kinds[start, 1:] == TEXT).mean() > 0.5
        if top[1:]
        else False
    )
    start += bool(headed)
    if table.width < 2 or start == table.height:
        raise FoodAlignError(
            f"{table.place} holds no profiles. Each row must be a species and then its numbers."
        )
    features = top[first + 1 :] if headed else [str(at) for at in range(1, table.width)]
    species = [clean_name(name) for name in table.column(first, slice(start, None))]
    for what, labels in (("species", species), ("features", features)):
        if faulty := [label for label, count in Counter(labels).items() if count > 1 or not label]:
            raise FoodAlignError(
                f"{table.place} has repeated or blank {what}: {listing(faulty)}. Name each once."
            )
    numbers = np.array([number(text, table.decimal) for text in table.texts], dtype=float)
    values = numbers[table.codes[start:, first + 1 :]]
    for row, column in np.argwhere(np.isnan(values))[:1] + np.array([start, first + 1]):
        raise FoodAlignError(
            f"{table.at(row, column)} holds {table.cell(row, column)[:40]!r}, which is not a number. "
            "Give every species a number for every feature."
        )
    for message in table.warnings:
        warn(f"{table.place}: " + message)
    return pd.DataFrame(values, index=pd.Index(species, name="species"), columns=features)
