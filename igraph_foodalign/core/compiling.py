"""Compile hot loops with Numba, once on a machine, to run outside the interpreter's lock."""

from __future__ import annotations

import hashlib
import inspect
import sys
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any, TypeVar

import numba
import numpy as np
from numba.core import event

_Function = TypeVar("_Function", bound=Callable[..., Any])
Flag = bool | np.bool_
"""Kernels pass NumPy's truths and integers, because a part is compiled anew for each Python literal."""
NOTICE = "foodalign is compiling its routines for this machine. This happens once, and takes some seconds."
_sources: dict[Any, frozenset[str]] = {}
"""For each kernel, the files whose code it may hold."""


def kernel(function: _Function) -> _Function:
    """Make a function a kernel: compiled on its first call, and kept on disk wherever that is allowed.

    Numba renews a cached kernel when its own file changes, but not when one that it calls does. So the
    cache's name holds a digest of the files of all kernels that this one can see.
    """
    digest = hashlib.sha256(b"".join(Path(file).read_bytes() for file in sorted(_files(function))))
    function.__qualname__ += f"_{digest.hexdigest()[:8]}"
    compiled = _compiled(function, nogil=True)
    with suppress(RuntimeError):  # no folder is writable, so each process compiles for itself
        compiled.enable_caching()
    return compiled  # type: ignore[no-any-return]


def part(function: _Function) -> _Function:
    """A part of a kernel, which compiles sooner because it has no way in from Python: never call it from there."""
    return _compiled(function, no_cpython_wrapper=True)  # type: ignore[no-any-return]


def loop(function: _Function) -> _Function:
    """A `part` that makes and returns no array. It needs no reference counts, which are most of the code to compile."""
    return _compiled(function, no_cpython_wrapper=True, _nrt=False)  # type: ignore[no-any-return]


def _compiled(function: Callable[..., Any], **options: bool) -> Any:
    usual: Any = {"error_model": "numpy", "no_cfunc_wrapper": True, "_nrt": True}
    compiled = numba.njit(function, **usual | options)
    _sources[compiled] = _files(function)
    return compiled


def _files(function: Callable[..., Any]) -> frozenset[str]:
    seen = [_sources[value] for value in function.__globals__.values() if _is_kernel(value)]
    return frozenset([inspect.getfile(function)]).union(*seen)


def _is_kernel(value: object) -> bool:
    return isinstance(value, numba.core.dispatcher.Dispatcher) and value in _sources


class _Notice(event.Listener):
    """Explains the wait, once a process."""

    told = False

    def on_start(self, compiling: Any) -> None:
        if not self.told and _is_kernel(compiling.data["dispatcher"]):
            self.told = True
            if sys.stderr is not None:
                print(NOTICE, file=sys.stderr, flush=True)

    def on_end(self, compiling: Any) -> None:
        pass


event.register("numba:compile", _Notice())
