"""What Python must mind inside R's process: Ctrl-C, and that only the main thread may enter R.

reticulate lets R and Python race for an interrupt. If one of them unwinds the other's frames, the interrupt
passes for an error or the process crashes. So the R package suspends R's interrupts during a call, which also
silences reticulate's Python handler. Its C handler, which tells both, stays.
"""

from __future__ import annotations

import ctypes
import io
import multiprocessing
import signal
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, redirect_stderr, redirect_stdout
from typing import Any

_get_c_handler = ctypes.PYFUNCTYPE(ctypes.c_void_p, ctypes.c_int)(("PyOS_getsig", ctypes.pythonapi))
_set_c_handler = ctypes.PYFUNCTYPE(ctypes.c_void_p, ctypes.c_int, ctypes.c_void_p)(
    ("PyOS_setsig", ctypes.pythonapi)
)


class _Process:
    call_back: Callable[[str, bytearray], Any]
    """Runs the R function of that name in the call being served. The R package sets it once: it is the only
    R object that Python holds, so no worker thread can come to free one."""

    _held = _arrived = False

    @contextmanager
    def serving(self) -> Iterator[None]:
        """Within this context Ctrl-C raises KeyboardInterrupt, but never inside a call to R."""
        before, c_handler = signal.getsignal(signal.SIGINT), _get_c_handler(signal.SIGINT)

        def install(handler: Any) -> None:
            if before is not None:  # a handler that Python does not know could not be put back
                signal.signal(signal.SIGINT, handler)
                _set_c_handler(signal.SIGINT, c_handler)

        out: Any = _Console(sys.stdout, sys.__stdout__)
        errors: Any = _Console(sys.stderr, sys.__stderr__)
        arrived = self._arrived  # during the R function that made this call, if one did
        with redirect_stdout(out), redirect_stderr(errors):
            try:
                self._held = self._arrived = False
                install(self._on_ctrl_c)
                yield
            finally:
                self._held = True
                install(before)
                self._arrived = arrived

    def call(self, name: str, arguments: bytearray) -> Any:
        if threading.current_thread() is not threading.main_thread():  # R would abort
            raise RuntimeError(f"the R function for {name} was called from a worker thread")
        self._held = True
        try:
            return self.call_back(name, arguments)
        finally:
            self._held = False
            if self._arrived:
                self._arrived = False
                raise KeyboardInterrupt

    def _on_ctrl_c(self, *_: object) -> None:
        if not self._held:
            raise KeyboardInterrupt
        self._arrived = True


def stop_workers() -> None:
    """End joblib's processes. R quits without Python's exit handlers, so they would outlive it."""
    if any(child.name.startswith("Loky") for child in multiprocessing.active_children()):
        from joblib.externals.loky import get_reusable_executor

        executor = get_reusable_executor(reuse=True)
        getattr(executor, "terminate", executor.shutdown)(kill_workers=True)  # joblib's also has a folder


class _Console:
    """In RStudio, printing calls R. Other threads therefore print to the process's own stream."""

    def __init__(self, through_r: Any, direct: Any) -> None:
        self._through_r, self._direct = through_r, direct or io.StringIO()

    def __getattr__(self, name: str) -> Any:
        on_main = threading.current_thread() is threading.main_thread()
        return getattr(self._through_r if on_main else self._direct, name)


R = _Process()
