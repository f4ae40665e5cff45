"""Until r/ has moved to api.figures."""

from typing import Any

from .. import viz


def checked_test(table: Any) -> Any:
    from .plots.statistics import checked

    return checked(table)


def of_roles(graph: Any, species: Any, where: Any) -> Any:
    return viz.plot_roles(graph, species, ax=where)


def of_study(study: Any, kind: Any, where: Any, options: Any) -> Any:
    return viz.plot_study(study, kind, ax=where, **options)


def of_alignment(alignment: Any, kind: Any, where: Any) -> Any:
    return viz.plot_alignment(alignment, kind, ax=where)
