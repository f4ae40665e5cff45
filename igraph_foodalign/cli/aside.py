"""Let a second core do part of a command's writing.

Drawing and fitting hold the interpreter's lock, so a thread would not help, and a new process would take longer
to import its libraries than to do the work. A forked one starts at once, but only Linux forks safely.
"""

from __future__ import annotations

import multiprocessing
import signal
import sys
import threading
import warnings
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from multiprocessing.connection import Connection
from typing import TypeVar

_Result = TypeVar("_Result")


@contextmanager
def aside(work: Callable[[], _Result], cores: int) -> Iterator[Callable[[], _Result | None]]:
    """Start `work` in a copy of this process, and yield a function that waits for its result.

    That is None if no copy could start, or if the work failed or warned. The caller then does the work itself,
    and so meets the error or the warning where it can be reported.
    """
    if cores < 2 or sys.platform != "linux" or threading.active_count() > 1:
        yield lambda: None
        return
    context = multiprocessing.get_context("fork")
    receiver, sender = context.Pipe(duplex=False)

    def result() -> _Result | None:
        with suppress(EOFError, OSError):
            return receiver.recv()  # type: ignore[no-any-return]
        return None

    with receiver, ExitStack() as stack:
        with sender, suppress(OSError), warnings.catch_warnings():
            warnings.filterwarnings(
                "ignore", ".*multi-threaded", DeprecationWarning
            )  # BLAS's, which are idle
            child = context.Process(target=_send, args=(work, receiver, sender), daemon=True)
            child.start()
            stack.callback(child.join)
            stack.callback(child.kill)
        yield result


def _send(work: Callable[[], object], receiver: Connection, sender: Connection) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the command ends it
    receiver.close()  # so that it does not wait for ever on a command that was killed
    with suppress(Exception), warnings.catch_warnings(record=True) as caught:
        result = work()
        if not caught:
            sender.send(result)
