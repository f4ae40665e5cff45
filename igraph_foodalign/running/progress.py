"""A progress bar on standard error, for runs that turn out to be long."""

from __future__ import annotations

import sys
import time
from typing import Any

from ..core import checks

_DELAY = 2.0  # seconds


class Progress:
    """With `show=None` the bar appears after a moment, and only where someone can watch it."""

    def __init__(self, show: bool | None, label: str) -> None:
        if show is None:
            watched = "ipykernel" in sys.modules or bool(getattr(sys.stderr, "isatty", bool)())
            delay = _DELAY if watched else float("inf")
        else:
            delay = 0.0 if checks.flag("progress", show) else float("inf")
        self.label, self.unit, self.total, self.done = label, "pairs", 0, 0
        self._due = time.monotonic() + delay
        self._bar: Any = None

    def advance(self, pairs: int) -> None:
        self.done += pairs
        if time.monotonic() >= self._due:
            self._due = time.monotonic() + 0.2
            self._draw()

    def _draw(self) -> None:
        if self._bar is None:
            from rich import console, progress

            columns: Any = *progress.Progress.get_default_columns(), progress.MofNCompleteColumn(), self.unit
            self._bar = progress.Progress(
                *columns,
                console=console.Console(stderr=True),
                auto_refresh=False,
                redirect_stdout=False,
                redirect_stderr=False,
            )
            self._bar.add_task(self.label, total=self.total, completed=self.done)
            self._bar.start()
        self._bar.update(self._bar.task_ids[0], completed=self.done, refresh=True)

    def close(self) -> None:
        if self._bar is not None:
            self._draw()
            self._bar.stop()
