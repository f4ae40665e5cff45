"""The options for running a large study, and the connection to a Dask cluster."""

from __future__ import annotations

import logging
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any

from ..errors import FoodAlignError
from . import terminal
from .declaring import option


def _option(help: str, metavar: str, *names: str) -> Any:
    return option(help, metavar, *names, section="Large studies")


@dataclass(frozen=True)
class Workers:
    store: Annotated[
        Path | None,
        _option(
            "Keep each pair in this file. A later run with it aligns only the pairs that it lacks.", "FILE"
        ),
    ] = None
    jobs: Annotated[int | None, _option("The most processes to use.  [default: every core]", "N")] = None
    scheduler: Annotated[
        str | None, _option("Work on the Dask cluster at this address, such as tcp://HOST:8786.", "ADDRESS")
    ] = None

    def check(self) -> None:
        from ..running.pools import cores_for

        cores_for(self.jobs)
        if self.scheduler is not None and self.jobs is not None:
            raise FoodAlignError(
                "--jobs counts processes on this machine, and --scheduler uses none. Give one."
            )
        if self.scheduler is not None and not self.scheduler.strip():
            raise FoodAlignError("--scheduler is empty. Give an address, such as tcp://HOST:8786.")

    @contextmanager
    def started(self) -> Iterator[dict[str, Any]]:
        """Yield the keywords that tell `align_all` and `backbone_test` where to work."""
        if self.scheduler is None:
            yield {"n_jobs": -1 if self.jobs is None else self.jobs}
            return
        try:
            from distributed import Client
        except ImportError as error:
            raise FoodAlignError(
                "--scheduler needs Dask, which is not installed. Install it with: pip install distributed"
            ) from error
        terminal.tell(f"Connecting to {self.scheduler}")
        logger = logging.getLogger("distributed")
        level = logger.level
        logger.setLevel(logging.CRITICAL + 1)  # it logs with tracebacks what it also raises
        try:
            try:
                client = Client(self.scheduler, set_as_default=False)
            except Exception as error:
                raise FoodAlignError(
                    f"Cannot reach a Dask scheduler at {self.scheduler} ({error}). "
                    "Check the address, and that the scheduler is running."
                ) from error
            with client:
                yield {"executor": client}
        finally:
            logger.setLevel(level)
