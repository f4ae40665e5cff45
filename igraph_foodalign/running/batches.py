"""Solve batches of pairs, in this process or on a worker that was sent the webs once."""

from __future__ import annotations

import pickle
import secrets
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from .._version import __version__
from ..aligning.cohort import Cohort
from ..aligning.method import Method
from ..aligning.prepare import Prepared
from ..aligning.rows import Failure, Row, encode
from ..aligning.solve import class_costs, solve_pair
from ..core.arrays import Floats, one_thread
from ..core.transport import Transport
from ..errors import FoodAlignError
from ..registry import Plugin
from ..registry.plugin import Absent

Pair = tuple[int, int]


@dataclass
class Outcome:
    rows: list[Row] = field(default_factory=list)
    failures: list[Failure] = field(default_factory=list)
    seconds: float = 0.0


def solve_into(
    outcome: Outcome,
    prepared: list[Prepared],
    method: Method,
    pairs: list[Pair],
    costs: list[Floats] | None = None,
) -> None:
    """Solve pairs one by one, so that an interruption loses none that is finished."""
    start = time.perf_counter()
    for number, (a, b) in enumerate(pairs):
        first, second = prepared[a], prepared[b]
        try:
            cost = (
                class_costs(first, second, method.cost, either_order=True) if costs is None else costs[number]
            )
            outcome.rows.append(encode(a, b, solve_pair(first, second, cost, method), max(cost.shape)))
        except Exception as error:
            outcome.failures.append((a, b, failure_message(first, second, error)))
    outcome.seconds += time.perf_counter() - start


def failure_message(a: Prepared, b: Prepared, error: BaseException) -> str:
    if isinstance(error, FoodAlignError):
        return str(error)
    return f"Aligning webs {a.name!r} and {b.name!r} failed: {type(error).__name__}: {error}"


def can_travel(plugin: Plugin, options: object = None) -> bool:
    """Whether a function can be sent to a worker. An R function cannot even leave the main thread."""
    import cloudpickle

    if getattr(plugin.function, "main_thread_only", False):
        return False
    try:
        cloudpickle.dumps((plugin.function, options))
    except Exception:
        return False
    return True


@dataclass(frozen=True)
class Parcel:
    """All that a worker needs for one study. It is pickled only to cross to a worker, never to a file."""

    token: str
    content: bytes = field(repr=False)
    version: str = __version__

    @classmethod
    def of(cls, cohort: Cohort, *, with_cost: bool, by_value: bool) -> Parcel:
        """With `by_value`, plugins travel as code, for workers that cannot import their modules."""
        import cloudpickle

        unneeded = ["profile", "weights"] + ([] if with_cost else ["cost"])
        absent = {kind: replace(getattr(cohort.method, kind), function=Absent()) for kind in unneeded}
        method = replace(cohort.method, profile_options={}, weight_options={}, **absent)
        # `replace` leaves behind the matrices that a class has cached, which are quick to work out again.
        webs = [(side.name, replace(side.classes)) for side in cohort.prepared]
        with ExitStack() as stack:
            for name in _plugin_modules(method) if by_value else ():
                if name not in cloudpickle.list_registry_pickle_by_value():
                    cloudpickle.register_pickle_by_value(sys.modules[name])
                    stack.callback(cloudpickle.unregister_pickle_by_value, sys.modules[name])
            return cls(secrets.token_hex(8), cloudpickle.dumps((webs, method)))

    @cached_property
    def opened(self) -> tuple[list[Prepared], Method]:
        if self.version != __version__:
            raise FoodAlignError(f"it has igraph-foodalign {__version__}, not {self.version}")
        webs, method = pickle.loads(self.content)
        for _, classes in webs:
            for array in (classes.member, classes.features, classes.species_weight, classes.species_links):
                array.flags.writeable = False
        return [Prepared.from_classes(name, classes, method.cost) for name, classes in webs], method


def _plugin_modules(method: Method) -> set[str]:
    functions = [method.cost.function, method.solver.function, *method.solver_options.values()]
    names = {str(getattr(getattr(f, "func", f), "__module__", "")) for f in functions if callable(f)}
    return {name for name in names & set(sys.modules) if name.partition(".")[0] != "igraph_foodalign"}


@dataclass(frozen=True)
class Refusal:
    """A worker's answer when it lacks the parcel, or, with a `reason`, cannot open it."""

    reason: str | None = None


_KEPT_PARCELS = 2
_parcels: dict[str, Parcel] = {}
_lock = threading.Lock()
_limit = ExitStack()
_running = 0


def keep(parcel: Parcel) -> Parcel:
    with _lock:
        kept = _parcels.setdefault(parcel.token, parcel)
        for token in list(_parcels)[:-_KEPT_PARCELS]:
            del _parcels[token]
        return kept


def forget(token: str) -> None:
    with _lock:
        _parcels.pop(token, None)


@contextmanager
def shared_one_thread() -> Iterator[None]:
    """`one_thread` for threads that overlap: the limit is the process's, so only the last may lift it."""
    global _running
    with _lock:
        if not _running:
            _limit.enter_context(one_thread())
        _running += 1
    try:
        yield
    finally:
        with _lock:
            _running -= 1
            if not _running:
                _limit.close()


def serve(
    token: str, parcel: Parcel | None, pairs: list[Pair], costs: list[Floats] | None
) -> Outcome | Refusal:
    """The task that a worker runs."""
    parcel = _parcels.get(token) if parcel is None else keep(parcel)
    if parcel is None:
        return Refusal()
    try:
        prepared, method = parcel.opened
    except Exception as error:
        return Refusal(f"{type(error).__name__}: {error}")
    outcome = Outcome()
    with shared_one_thread():
        solve_into(outcome, prepared, method, pairs, costs)
    return outcome


def warm_up() -> None:
    """The first task of a local worker: load the solver's library."""
    Transport(np.ones(1), np.ones(1))
