"""Read the file of --fixed: pairs of species that must match."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING

from ..errors import FoodAlignError, listing, warn
from .encoding import as_text

if TYPE_CHECKING:
    import igraph

_HEADER = ["species_a", "species_b"]


def read_fixed(path: Path, a: igraph.Graph, b: igraph.Graph) -> list[tuple[str, str]]:
    """Two columns, with or without a header; or the pairs.csv that `align` writes."""
    from difflib import get_close_matches

    from ..io.formats.spreadsheets import load_table
    from ..io.tables.cells import clean_name

    table = load_table(path, "the fixed pairs")
    top = [clean_name(cell) for cell in table.row(0)]
    ours = [cell.lower() for cell in top[:2]] == _HEADER
    if table.width != 2 and not ours:
        raise FoodAlignError(
            f"{table.place} must have two columns, and has {table.width}. Give one pair a row: "
            f"a species of {a['name']!r}, a comma, and a species of {b['name']!r}."
        )
    known = [{spelt: name for name in web.vs["name"] for spelt in (as_text(name), name)} for web in (a, b)]
    headed = ours or not any(cell in names for cell in top for names in known)
    turned = headed and top == [b["name"], a["name"]] != [a["name"], b["name"]]
    if headed and table.height == 1:
        raise FoodAlignError(f"{table.place} holds no pair of these webs' species, only {listing(top)}.")
    if headed and not ours and set(top) != {a["name"], b["name"]}:
        warn(f"{table.at(0)}: {listing(top)} are not species of these webs, and were taken for a header.")

    def species(row: int, side: int) -> str:
        column = 1 - side if turned else side
        if (name := clean_name(table.cell(row, column))) not in known[side]:
            close = get_close_matches(name, known[side], 1)
            hint = f"Did you mean {close[0]!r}?" if close else "Check its spelling."
            if name in known[1 - side]:
                hint = "It is in the other web: put the columns in the order of the webs."
            web = (a, b)[side]["name"]
            raise FoodAlignError(f"{table.at(row, column)}: {name!r} is not a species of {web!r}. {hint}")
        return known[side][name]

    return [(species(row, 0), species(row, 1)) for row in range(headed, table.height)]
