"""What the R package's functions do. Most only call the public function or method of the same name."""

from __future__ import annotations

import inspect
import math
import warnings
from collections.abc import Callable
from io import BytesIO
from typing import Any

import pandas as pd

import igraph_foodalign as fa

from ... import registry
from ...analysis.wording import describe_backbones
from ...core import sides
from ...core.web import species_names
from ...errors import FoodAlignError, FoodAlignWarning
from ..objects.round_trip import ATTRIBUTE, Origin
from ..objects.to_graph import is_many_webs, is_one_web, to_graph, to_graphs
from ..objects.values import is_table, named_list, texts, to_frame
from .arguments import Arguments

_COMMANDS: dict[str, Callable[[Arguments], Any]] = {}


def answer(name: str, given: Arguments) -> Any:
    """Run one of the commands below, or else a method of the given result, or else a public function."""
    if name in _COMMANDS:
        return _COMMANDS[name](given)
    result = given.result()
    function = getattr(fa if result is None else result, name)
    takers = [] if inspect.getfullargspec(function).varkw else [function]  # it checks those by itself
    options = given.options(function, fa.align) if name == "align_all" else given.options(*takers)
    return function(*(given[key] for key in given.own), **options)


def _command(function: Callable[[Arguments], Any]) -> Callable[[Arguments], Any]:
    _COMMANDS[function.__name__] = function
    return function


@_command
def as_web(given: Arguments) -> Any:
    return to_graph(given.own["web"], None, given.two_sided, **given.options())


@_command
def read_webs(given: Arguments) -> Any:
    return to_graphs(given.own["webs"], **given.options())


@_command
def write_web(given: Arguments) -> None:
    graph = given["web"]
    if ATTRIBUTE in graph.attributes():
        del graph[ATTRIBUTE]
    fa.write_web(graph, given["path"], **given.options(fa.write_web))


@_command
def webs_from_metaweb(given: Arguments) -> Any:
    def table(name: str) -> Any:
        value = given.own[name]
        if value is not None and is_table(value):
            return to_frame(value, name)
        return to_graph(value) if value is not None and is_one_web(value) else given[name]

    return fa.webs_from_metaweb(table("metaweb"), table("presence"), **given.options())


@_command
def available_plugins(given: Arguments) -> Any:
    columns = ["kind", "name", "origin", "description"]
    return pd.DataFrame([[getattr(p, key) for key in columns] for p in registry.describe()], columns=columns)


@_command
def motif_census(given: Arguments) -> Any:
    options = given.options(fa.motif_census)
    if not is_many_webs(given.own["web"]):
        return fa.motif_census(given["web"], **options)
    if not (webs := to_graphs(given.own["web"], given.two_sided)):
        raise FoodAlignError("The list of webs is empty. Give at least one.")
    tables = {name: fa.motif_census(web, **options) for name, web in webs.items()}
    return pd.concat(tables, names=["web"]).reset_index(level="web").reset_index(drop=True)


@_command
def backbone(given: Arguments) -> Any:
    study = given.result()
    graph = study.backbone(given["name"], **given.options(study.backbone))
    two_sided = study.settings["profile"] == sides.PROFILE
    if given.kind is None and two_sided and Origin.of(graph).kind == "matrix":
        given.kind = "bipartite"
    if given.kind == "bipartite" and graph.vcount():  # a species may have no link within the backbone
        web = study.web(given["name"])
        side = dict(zip(species_names(web), sides.sides(web, given["name"]).tolist(), strict=True))
        graph.vs["type"] = [side[name] for name in species_names(graph)]
    return graph


@_command
def backbone_summary(given: Arguments) -> Any:
    study = given.result()
    options, graphs = given.options(study.backbone), {}
    if options.get("fdr") is not None:  # all webs at once, on every core
        study.link_test(**{key: options[key] for key in ("samples", "seed") if key in options})
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", FoodAlignWarning)  # the summary shows ties and empty backbones
        for name in study.names:
            k = min(options["k"], study.web(name).vcount()) if isinstance(options["k"], int) else options["k"]
            graphs[name] = study.backbone(name, **options | {"k": k})
    rows = [
        (name, g.vcount(), g.ecount(), g["best_connected_share"], g["tie_at_cut"])
        for name, g in graphs.items()
    ]
    table = pd.DataFrame(rows, columns=["web", "species", "links", "best_connected_share", "tie_at_cut"])
    return named_list({"backbones": table, "findings": texts(describe_backbones(list(graphs.values())))})


@_command
def consensus(given: Arguments) -> Any:
    return fa.consensus(given.result() or given["webs"], **given.options())


@_command
def report(given: Arguments) -> None:
    from ...api import pair_views, reports  # loads matplotlib

    result = given.result()
    write: Any = reports.report_study if isinstance(result, fa.Study) else pair_views.report_alignment
    write(result, given["path"], language="r", **given.options(write))


@_command
def plot(given: Arguments) -> bytes | None:
    """Write a figure to `file`, or else give it as a PNG that fits `pixels`."""
    from matplotlib.figure import Figure
    from PIL import Image  # comes with matplotlib

    from ...api import figures
    from ...viz import saving, sheet

    new: Any = Figure  # not pyplot's, which would look for a screen
    result, options = given.result(), given.options()
    if "web" in given.own:
        ax = figures.plot_roles(given["web"], given["species"], ax=new, **given.options(figures.plot_roles))
    elif "table" in given.own and given.kind == "census":
        ax = figures.plot_census(given["table"], ax=new)
    elif "table" in given.own:
        ax = figures.plot_test(given["table"], ax=new)
    elif options and not isinstance(result, fa.Study):
        raise FoodAlignError(f"This plot takes only kind and file, not {next(iter(options))!r}.")
    else:
        ax = result.plot(given.kind, ax=new, **options)
    if given["file"] is not None:
        saving.save(ax, given["file"])
        return None
    # Few pixels are averaged from many: small text that is drawn straight onto them is hard to read.
    dpi = max(min(given["pixels"] / sheet.figure_of(ax).get_size_inches()), 10)
    factor, png = math.ceil(200 / dpi), BytesIO()
    image = Image.open(BytesIO(saving.render(ax, "png", dpi * factor)))
    image.reduce(factor).save(png, "png", compress_level=1)
    return png.getvalue()
