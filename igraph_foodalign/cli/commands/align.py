"""`foodalign align`."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from ...errors import FoodAlignError
from .. import terminal
from ..aligning import Aligning, describe
from ..declaring import option
from ..fixed import read_fixed
from ..output import FigureFormats, Output, publish, write_summary
from ..reading import Paths, Reading

if TYPE_CHECKING:
    from ...api.alignment import Alignment

_FILES = ("report.html", "pairs.csv", "species.csv", "matrix.csv", "summary.json")
_PLOTS = ("webs", "heatmap")
_MEASURES = ("dissimilarity", "conserved_links", "objective", "converged", "iterations", "gap", "violation")


def align(
    paths: Paths,
    *,
    fixed: Annotated[
        Path | None,
        option("Pairs of species that must match, in two columns. Implies --solver one-to-one.", "FILE"),
    ] = None,
    output: Output,
    figure_format: FigureFormats = None,
    aligning: Aligning,
    reading: Reading,
) -> None:
    """Say which species play the same role in two webs.

    Prints the best counterpart of each species of the first web. With --out it also writes report.html,
    figures, and CSV tables of all aligned pairs, the species and the matrix.

    \b
    Examples:
      foodalign align lake.csv stream.csv
      foodalign align lake.csv stream.csv --out lake-stream
      foodalign align webs.xlsx --web Boreal --web Arctic --json
      foodalign align TL84 TL86 --weights biomass --weight-option log=true
      foodalign align lake.csv stream.csv --fixed known-pairs.csv
    """
    from ...api.align import align as align_webs

    figures = output.figures(figure_format)
    options = aligning.keywords() if fixed is None else aligning.keywords(usual_solver="one-to-one")
    if fixed is not None and "fixed" in options["solver_options"]:
        raise FoodAlignError("--fixed and --solver-option fixed=... say the same thing. Give one.")
    if fixed is not None and options["solver"] != "one-to-one":
        raise FoodAlignError(f"--fixed needs --solver one-to-one, not {options['solver']!r}. Leave one out.")
    inputs = [*paths, *reading.files(), *aligning.files(), *filter(None, [fixed])]
    with output.folder("align", inputs) as folder:
        if folder:
            folder.reserve([*_FILES, *figures.names(_PLOTS)])
        a, b = reading.exactly(2, paths)
        if fixed is not None:
            options["solver_options"]["fixed"] = read_fixed(fixed, a, b)
        alignment = align_webs(a, b, **options)
        result: dict[str, Any] = {"webs": alignment.names, "settings": alignment.settings}
        result |= {name: getattr(alignment, name) for name in _MEASURES} | {"details": alignment.details}
        tables = {"pairs": alignment.pairs(), "species": alignment.species()}
        if folder:
            for name, table in tables.items():
                folder.write_table(f"{name}.csv", table)
            folder.write_table("matrix.csv", alignment.matrix, index=True)
            for kind in _PLOTS:
                figures.draw(folder, kind, partial(alignment.plot, kind))
            figures.report(folder, alignment.report)
            write_summary(folder, result)
            publish(folder)
    output.show(result | tables, partial(_lines, alignment))
    figures.check()


def _lines(alignment: Alignment) -> Iterator[str]:
    import numpy as np

    (a, b), matrix, cost = alignment.names, alignment.matrix, alignment.cost
    yield f"{a} ({len(matrix)} species) aligned with {b} ({len(matrix.columns)} species)"
    yield describe(alignment.settings)
    links = "" if np.isnan(share := alignment.conserved_links) else f", {share:.0%} of links conserved"
    yield f"dissimilarity {alignment.dissimilarity:.3f}{links}{', NOT converged' * (not alignment.converged)}"
    yield ""
    rows: list[tuple[str | None, ...]] = []
    for row, mass in zip(alignment.species().itertuples(), matrix.to_numpy(), strict=False):
        if not mass.any():
            rows.append((str(row.species), None, None, None, "1.000"))
            continue
        equal = int(np.isclose(mass, mass.max(), rtol=1e-9, atol=0).sum()) - 1
        match = f"{row.best_match}" + f" (+{equal} equal)" * (equal > 0)
        numbers = mass.max() / row.weight, cost.at[row.species, row.best_match], row.unaligned
        rows.append((str(row.species), match, *(f"{number:z.3f}" for number in numbers)))
    yield from terminal.table([a, f"best counterpart in {b}", "share", "cost", "unaligned"], rows)
