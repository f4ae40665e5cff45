"""Until cli/ has moved to subjects.usual_sizes."""

from typing import Any

from . import subjects


def usual_sizes(study: Any) -> list[int]:
    return subjects.usual_sizes(map(study.web, study.names))
