"""A table of sites: one row a web, one column a variable."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping
from typing import Any

import pandas as pd

from ..errors import FoodAlignError, listing
from .formats.spreadsheets import load_table
from .tables.cells import as_text, clean_name, fold
from .tables.species import attribute_columns, header_row, key_column


def read_sites(source: Any, webs: list[str]) -> tuple[dict[str, list[Any]], list[str]]:
    """Each column's values for these webs, None where one has no row; and warnings.

    The column that names most webs is the key. A name that differs only in case, dots or underscores matches.
    """
    if isinstance(source, Mapping | pd.Series):
        try:
            source = pd.DataFrame(source)
        except ValueError as error:
            raise FoodAlignError(
                f"The sites do not make a table: {error}. Give a list for each column."
            ) from error
    table = load_table(source, "The table of sites")
    header = header_row(table)
    rows = range(header + 1, table.height)
    wanted = set(map(fold, webs))
    found = [len(wanted & set(map(fold, table.column(at, rows)))) for at in range(table.width)]
    key, matches = key_column(table, list(map(clean_name, webs)))
    key = key if matches == max(found) else found.index(max(found))
    if not max(found):
        raise FoodAlignError(
            f"No column of {table.place} holds the names of the webs, such as {listing(webs, 3)}. Add one."
        )
    names = [clean_name(name) for name in table.column(key, rows)]
    labels = {web: clean_name(web) for web in webs}
    spare = {fold(name): name for name in set(names) - set(labels.values())}
    labels = {web: name if name in names else spare.get(fold(name), name) for web, name in labels.items()}
    counts = Counter(names)
    if repeated := [name for name in labels.values() if counts[name] > 1]:
        raise FoodAlignError(
            f"{table.place} has several rows for {listing(repeated)}. Keep one for each web."
        )
    place = {name: at for at, name in enumerate(names)}
    notes = [f"{table.place}: " + note for note in table.warnings]
    if absent := [web for web, name in labels.items() if name not in place]:
        unused = [name for name in names if name and name not in labels.values()]
        notes.append(
            f"{table.place} has no row for {len(absent)} web(s): {listing(absent)}."
            + (f" Its rows {listing(unused)} match no web: check their spelling." if unused else "")
        )
    columns = attribute_columns(table, header, rows, ())
    for label, kind in source.dtypes.items() if isinstance(source, pd.DataFrame) else ():
        if isinstance(kind, pd.CategoricalDtype) and str(label) in columns:  # groups, even if numbered
            columns[str(label)] = [as_text(value) or None for value in columns[str(label)]]
    return {
        label: [values[place[name]] if name in place else None for name in labels.values()]
        for label, values in columns.items()
    }, notes
