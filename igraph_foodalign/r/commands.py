"""What the R package's functions do: each converts its arguments and calls the public interface."""

from __future__ import annotations

import math
from collections.abc import Callable
from io import BytesIO
from typing import Any

import igraph
import pandas as pd

from .. import io, registry, synthetic, viz
from ..api import align as api
from ..api import align_all as study
from ..api import roles
from ..api.study import Study
from ..errors import FoodAlignError
from .from_graph import from_graph, from_graphs
from .origin import ATTRIBUTE
from .request import Request, to_test
from .results import from_result, from_table
from .to_graph import is_one_web, to_graph, to_graphs
from .values import is_table, labelled_matrix, to_frame

COMMANDS: dict[str, Callable[[Request], Any]] = {}


def _command(function: Callable[[Request], Any]) -> Callable[[Request], Any]:
    COMMANDS[function.__name__] = function
    return function


@_command
def as_web(request: Request) -> Any:
    return from_graph(to_graph(request.arguments.get("web"), **request.options()), request.value("kind"))


@_command
def read_webs(request: Request) -> Any:
    return from_graphs(to_graphs(request.arguments.get("webs"), **request.options()), request.value("kind"))


@_command
def write_web(request: Request) -> None:
    io.write_web(_unmarked(request.web()), request.value("path"), **request.options(io.write_web))


def _unmarked(graph: igraph.Graph) -> igraph.Graph:
    if ATTRIBUTE in graph.attributes():
        del graph[ATTRIBUTE]
    return graph


@_command
def webs_from_metaweb(request: Request) -> Any:
    def given(name: str) -> Any:
        value = request.arguments.get(name)
        if value is not None and is_table(value):
            return to_frame(value, name)
        return request.web(name) if value is not None and is_one_web(value) else request.value(name)

    metaweb, presence = given("metaweb"), given("presence")
    return from_graphs(io.webs_from_metaweb(metaweb, presence, **request.options()), request.value("kind"))


@_command
def synthetic_webs(request: Request) -> Any:
    webs = synthetic.synthetic_webs(**request.options(synthetic.synthetic_webs))
    return from_graphs(webs, request.value("kind"))


@_command
def available_plugins(request: Request) -> Any:
    columns = ["kind", "name", "origin", "description"]
    return pd.DataFrame([[getattr(p, key) for key in columns] for p in registry.describe()], columns=columns)


@_command
def motif_roles(request: Request) -> Any:
    return labelled_matrix(roles.motif_roles(request.web()))


@_command
def align(request: Request) -> Any:
    webs = (to_graph(request.arguments.get(name), name) for name in "ab")
    return from_result(api.align(*webs, **request.options(api.align, reading_hint=True)), request.folder)


@_command
def align_all(request: Request) -> Any:
    options = request.options(study.align_all, api.align, reading_hint=True)
    return from_result(study.align_all(to_graphs(request.arguments.get("webs")), **options), request.folder)


@_command
def alignment(request: Request) -> Any:
    return from_result(request.result()[request.value("a"), request.value("b")], request.folder)


@_command
def species_scores(request: Request) -> Any:
    return from_table(request.result().species())


@_command
def link_scores(request: Request) -> Any:
    return from_table(request.result().links())


@_command
def counterparts(request: Request) -> Any:
    return from_table(request.result().counterparts(**request.options(Study.counterparts)))


@_command
def backbone(request: Request) -> Any:
    graph = request.result().backbone(request.value("web"), **request.options(Study.backbone))
    return from_graph(graph, request.value("kind"))


@_command
def backbone_test(request: Request) -> Any:
    return from_table(request.result().backbone_test(**request.options(Study.backbone_test)))


@_command
def save(request: Request) -> None:
    request.result().save(request.value("path"), **request.options(Study.save))


@_command
def load(request: Request) -> Any:
    return from_result(study.load(request.value("path")), request.folder)


@_command
def report(request: Request) -> None:
    result = request.result()
    taker = viz.report_study if isinstance(result, Study) else viz.report_alignment
    result.report(request.value("path"), **request.options(taker))


@_command
def plot(request: Request) -> bytes | None:
    """Write a figure to `file`, or else give it as a PNG that fits `pixels`."""
    from matplotlib.figure import Figure  # not pyplot's, which would look for a screen

    from ..viz import kinds, saving
    from ..viz.plots import statistics

    kind, given = request.value("kind"), dict(request.arguments.items())
    if "web" in given:
        ax = kinds.of_roles(request.web(), request.value("species"), Figure)
    elif "test" in given:
        ax = statistics.draw(kinds.checked_test(to_test(given["test"])), Figure)
    elif isinstance(result := request.result(), Study):
        ax = kinds.of_study(result, kind, Figure, request.options())
    elif options := request.options():
        raise FoodAlignError(
            f"The plot of an alignment takes only kind and file, not {next(iter(options))!r}."
        )
    else:
        ax = kinds.of_alignment(result, kind, Figure)
    if (file := request.value("file")) is not None:
        saving.save(ax, file)
        return None
    return _png(ax, request.value("pixels"))


def _png(ax: Any, pixels: list[float]) -> bytes:
    """Few pixels are averaged from many: small text that is drawn straight onto them is hard to read."""
    from PIL import Image  # comes with matplotlib

    from ..viz import saving, sheet

    dpi = max(min(pixels / sheet.figure_of(ax).get_size_inches()), 10)
    factor, png = math.ceil(200 / dpi), BytesIO()
    Image.open(BytesIO(saving.render(ax, "png", dpi * factor))).reduce(factor).save(
        png, "png", compress_level=1
    )
    return png.getvalue()
