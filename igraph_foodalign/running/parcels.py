"""A batch packed for another process, with the webs and the method that it needs."""

from __future__ import annotations

import pickle
import sys
from contextlib import ExitStack, suppress
from dataclasses import dataclass, field, replace

import cloudpickle

from .._version import __version__
from ..aligning.method import Method
from ..aligning.prepare import Prepared
from ..core.classes import Classes
from ..errors import FoodAlignError
from ..registry.plugin import Absent, Plugin
from .batches import Batch, Outcome, Sides, solve_batch


class WorkerError(FoodAlignError):
    """The workers as a whole cannot go on, though this process could."""


def can_travel(plugin: Plugin, options: object = None) -> bool:
    """Whether a function can be sent to a worker. An R function cannot even leave the main thread."""
    if getattr(plugin.function, "main_thread_only", False):
        return False
    try:
        cloudpickle.dumps((plugin.function, options))
    except Exception:
        return False
    return True


def packed(method: Method, *, with_cost: bool) -> list[bytes]:
    """The method with its plugins by name, and then as code, for workers that cannot import their modules."""
    unneeded = ["profile", "weights"] + ([] if with_cost else ["cost"])
    absent = {kind: replace(getattr(method, kind), function=Absent()) for kind in unneeded}
    method = replace(method, profile_options={}, weight_options={}, **absent)  # type: ignore[arg-type]
    forms = [cloudpickle.dumps(method)]
    functions = [method.cost.function, method.solver.function, *method.solver_options.values()]
    names = {str(getattr(getattr(f, "func", f), "__module__", "")) for f in functions if callable(f)}
    with ExitStack() as stack, suppress(Exception):
        for name in (names & set(sys.modules)) - cloudpickle.list_registry_pickle_by_value():
            if name.partition(".")[0] != "igraph_foodalign":
                cloudpickle.register_pickle_by_value(sys.modules[name])
                stack.callback(cloudpickle.unregister_pickle_by_value, sys.modules[name])
        forms.append(cloudpickle.dumps(method))
    return list(dict.fromkeys(forms))


@dataclass(frozen=True)
class Parcel:
    """It is pickled only to cross to a worker, never to a file."""

    batch: Batch = field(repr=False)
    webs: dict[int, tuple[str, Classes]] = field(repr=False)
    method: list[bytes] = field(repr=False)
    version: str = __version__

    @classmethod
    def of(cls, batch: Batch, sides: Sides, method: list[bytes]) -> Parcel:
        needed = {at for pair in batch.pairs for at in pair}
        # `replace` leaves behind the matrices that classes have cached, which are quick to work out again.
        return cls(batch, {at: (sides[at].name, replace(sides[at].classes)) for at in needed}, method)


def serve(parcel: Parcel) -> Outcome:
    """The task that a worker runs."""
    if parcel.version != __version__:
        raise WorkerError(f"it has igraph-foodalign {__version__}, not {parcel.version}")
    for form in parcel.method:
        try:
            method = pickle.loads(form)
            break
        except Exception as error:
            cause = f"{type(error).__name__}: {error}"
    else:
        raise WorkerError(cause)
    sides = {
        at: Prepared.from_classes(name, classes, method.cost) for at, (name, classes) in parcel.webs.items()
    }
    return solve_batch(parcel.batch, sides, method, Outcome())
