"""The data that a report's scripts search and draw, as compact lists."""

from __future__ import annotations

from typing import Any

import numpy as np

from ...core.arrays import Floats
from ..layout.backbone import Scene, web_ink
from ..subjects import Backbone, Shape

WIDTH, HEIGHT = 510, 330
_AXIS = 42


def brief(values: Any) -> list[Any]:
    """Numbers to five decimals. NaN becomes null."""
    values = np.asarray(values, dtype=float)
    return np.where(np.isfinite(values), values.round(5) + 0.0, np.array(None)).tolist()


def web(shape: Shape, counterparts: list[list[Any]]) -> dict[str, Any]:
    """For each species, best first: a web's number, a vertex in it, the share that goes there and the role cost."""
    return {"name": shape.name, "species": shape.species, "counterparts": counterparts}


def _points(values: Floats) -> list[Any]:
    """In SVG, y runs downwards."""
    return (values * (1, -1) + (0, HEIGHT)).round(1).tolist()


def drawing(backbone: Backbone) -> dict[str, Any]:
    scene = Scene.of(backbone, (_AXIS, 2, WIDTH - 2, HEIGHT - 2))
    consumers: list[list[int]] = [[] for _ in backbone.shape.species]
    for resource, consumer in backbone.shape.links.tolist():
        consumers[resource].append(consumer)
    passing = backbone.passing_elsewhere()
    q_values = brief(backbone.test.q_of(passing)) if backbone.test else []
    return {
        "points": _points(scene.points),
        "radii": scene.radii.round(1).tolist(),
        "consumers": consumers,
        "ink": [round(value, 2) for value in web_ink(len(backbone.shape.links))],
        "levels": [(level, round(HEIGHT - y, 1)) for level, y in scene.ticks],
        "axis": scene.axis_label,
        "members": backbone.species.tolist(),
        "scores": brief(np.transpose(list(backbone.scores.values()))),
        "links": backbone.links.tolist(),
        "support": brief(backbone.support),
        "excess": brief(backbone.excess),
        "q": backbone.test and brief(backbone.test.q_of(backbone.links)),
        "failing": np.flatnonzero(backbone.failing()).tolist(),
        "passing": [[*link, q] for link, q in zip(passing.tolist(), q_values, strict=True)],
        "passingInk": [round(value, 2) for value in web_ink(len(passing))],
        "curves": _points(scene.curves),
        "heads": _points(scene.heads),
        "widths": scene.widths.round(2).tolist(),
        "names": [
            {
                "text": name.text,
                "size": name.size,
                "strong": name.strong,
                "anchor": name.anchor,
                "point": name.at.point,
                "at": _points(np.array([name.at.x, name.at.y])),
                "leader": name.at.leader and _points(np.array(name.at.leader)),
            }
            for name in scene.names
        ],
    }
