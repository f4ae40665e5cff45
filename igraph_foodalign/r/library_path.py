"""Keep R's library path away from the Pythons that we start."""

from __future__ import annotations

import os
import re

_VARIABLE = "LD_LIBRARY_PATH"
_SEARCHED_ANYWAY = re.compile(r"(/usr)?/lib(64)?(/[^/]+-linux-[^/]+)?/?")


def unshadow_libpython() -> None:
    """Take the system's own library folders out of LD_LIBRARY_PATH.

    R and rpy2 put them there, ahead of a Python's own folder, so a worker would load the system's
    libpython with another Python's standard library. The loader searches them last in any case.
    """
    folders = os.environ.get(_VARIABLE, "").split(os.pathsep)
    kept = [folder for folder in folders if not _SEARCHED_ANYWAY.fullmatch(folder)]
    if kept != folders:
        os.environ[_VARIABLE] = os.pathsep.join(kept)
