"""Open a store for a run, making sure that what it holds is what this run would have computed.

Code has no reliable fingerprint: the same source can close over other numbers. So a function that is
not built in is judged by what it does to webs and pairs that the store already has.
"""

from __future__ import annotations

import sqlite3
from pathlib import Path
from typing import Any

import numpy as np

from ..aligning.cohort import Cohort
from ..aligning.method import Method, Tables
from ..aligning.prepare import prepare
from ..aligning.solve import class_costs, solve_pair
from ..core.arrays import one_thread
from ..core.web import Web
from ..errors import FoodAlignError, listing
from ..registry.plugin import BUILT_IN, Plugin
from . import file as store
from .pairs import PairTable, reading
from .records import OPTIONS, PLUGINS, method_record, versions, web_records
from .results import Results

_PROBES = 3
_REMEDY = "The file was left as it is. Give another store, or delete this one to start again."


def open_store(path: Path, cohort: Cohort) -> tuple[PairTable, list[dict[str, str]]]:
    """The table of a new or matching store, with the cohort's webs in it, and the versions that made it."""
    if new := store.is_vacant(path):
        store.write(path, "study", cohort, [], [], [versions()])
    with store.opened(path) as connection:
        if new:
            return PairTable(connection, range(len(cohort)), str(path)), [versions()]
        stored = store.read(connection, path)
        _check(stored, connection, cohort, path)
        with reading(str(path)), connection:
            ids = _enter_webs(connection, stored, cohort)
            made_by = store.note_versions(connection, stored.versions)
        return PairTable(connection, ids, str(path)), made_by


def _check(stored: store.Contents, connection: sqlite3.Connection, cohort: Cohort, path: Path) -> None:
    if stored.kind != "study":
        raise FoodAlignError(f"{path} holds a single alignment, not a study. {_REMEDY}")
    was, now = _flat(stored.method), _flat(method_record(cohort.method))
    if changed := [key for key in was | now if was.get(key) != now.get(key)]:
        told = "; ".join(f"{key} was {was.get(key)!r:.60}, not {now.get(key)!r:.60}" for key in changed)
        raise FoodAlignError(f"{path} holds a study with other settings: {told}. {_REMEDY}")
    places = {name: at for at, name in enumerate(stored.cohort.names)}
    shared = [at for at, name in enumerate(cohort.names) if name in places]
    if changed := [
        cohort.names[at] for at in shared if not same_web(stored.cohort, places[cohort.names[at]], cohort, at)
    ]:
        raise FoodAlignError(
            f"The webs {listing(changed)} have changed since {path} stored them: their species, links, profiles "
            f"or weights differ. To keep both versions, give the new ones other names. {_REMEDY}"
        )
    left_out = [stored.cohort.webs[places[name]] for name in sorted(places.keys() - set(cohort.names))]
    if left_out and _is_code(cohort.method.profile, cohort.method.weights):
        _check_left_out(left_out, stored.cohort, cohort.method, path)
    known = Cohort([cohort.webs[at] for at in shared], [cohort.prepared[at] for at in shared], cohort.method)
    table = PairTable(connection, [stored.ids[places[name]] for name in known.names], str(path))
    if _has_first_web(cohort.method) and any(pair.a > pair.b for pair in table.summaries()):
        raise FoodAlignError(
            f"{path} has these webs in another order, and with these solver options the order matters. "
            f"List them as before. {_REMEDY}"
        )
    upgraded = stored.versions[-1]["igraph-foodalign"] != versions()["igraph-foodalign"]
    if upgraded or not _all_built_in(cohort.method):
        # All stored pairs are witnesses, also those of webs that this run leaves out.
        witnesses = with_method(stored.cohort, cohort.method)
        results = Results.gather(witnesses, PairTable(connection, stored.ids, str(path)))
        if culprit := differing_function(results, upgraded=upgraded):
            raise FoodAlignError(
                f"The {culprit} does not give the results that {path} has from it. {_REMEDY}"
            )


def _is_code(*plugins: Plugin) -> bool:
    """Whether a user's function is among these, and none is a table, which knows only this run's webs."""
    return any(p.origin != BUILT_IN for p in plugins) and not any(
        isinstance(p.function, Tables) for p in plugins
    )


def _check_left_out(webs: list[Web], stored: Cohort, method: Method, path: Path) -> None:
    """Try the profile and the weights on a few stored webs that this run does not list."""
    again = Cohort(webs[:_PROBES], prepare(webs[:_PROBES], method), method)
    for at, name in enumerate(again.names):
        if not same_web(stored, stored.names.index(name), again, at):
            raise FoodAlignError(
                f"This run gives web {name!r} other profiles or weights than {path} has for it. {_REMEDY}"
            )


def _flat(record: dict[str, Any]) -> dict[str, Any]:
    flat = {
        key: value["name"] if key in PLUGINS else value for key, value in record.items() if key not in OPTIONS
    }
    for kind in PLUGINS:
        if record[kind]["origin"] != BUILT_IN:
            flat[kind] += " (not built in)"
    return flat | {f"{name}[{key}]": value for name in OPTIONS for key, value in record[name].items()}


def _all_built_in(method: Method) -> bool:
    return method.cost.origin == method.solver.origin == BUILT_IN


def _has_first_web(method: Method) -> bool:
    options = method.solver_options
    return method.solver.origin == BUILT_IN and (
        not options.get("repair", True) or bool(options.get("fixed"))
    )


def with_method(cohort: Cohort, method: Method) -> Cohort:
    """The same prepared webs under a method that has its functions."""
    prepared = [side.from_classes(side.name, side.classes, method.cost) for side in cohort.prepared]
    return Cohort(cohort.webs, prepared, method)


def same_web(one: Cohort, at: int, other: Cohort, other_at: int) -> bool:
    """Whether plans made for one web fit the other. The order of the vertices does not matter."""

    def described(cohort: Cohort, at: int) -> tuple[Any, ...]:
        web, ranks = cohort.webs[at], cohort.webs[at].name_ranks()
        links = np.sort(ranks[web.links] @ [len(web), 1])
        return (
            sorted(map(str, web.species)),
            links.tolist(),
            cohort.classes[at].member[np.argsort(ranks)].tolist(),
        )

    a, b = one.classes[at], other.classes[other_at]
    return (
        described(one, at) == described(other, other_at)
        and list(map(str, a.feature_names)) == list(map(str, b.feature_names))
        and a.is_twin(b)
    )


def differing_function(results: Results, *, upgraded: bool = False) -> str | None:
    """Name the cost or solver that does not reproduce some of the results, if either does not.

    A cost is tried on pairs that cover every web, and a solver on a few pairs.
    """
    cohort, method = results.cohort, results.cohort.method
    probes = _covering_pairs(results.solved)
    step = max(1, len(probes) // _PROBES)
    solves = probes[::step][:_PROBES] if upgraded or method.solver.origin != BUILT_IN else []
    with one_thread():
        for a, b in probes if method.cost.origin != BUILT_IN else solves:
            sides, shape = (
                (cohort.prepared[a], cohort.prepared[b]),
                (len(cohort.classes[a]), len(cohort.classes[b])),
            )
            stored = results.table.get(a, b, shape)
            assert stored is not None
            cost = class_costs(*sides, method.cost, either_order=True)
            if not _close(cost[stored.rows, stored.columns], stored.cost) or (
                stored.full_cost is not None and not _close(cost, stored.full_cost)
            ):
                return str(method.cost)
            if (a, b) in solves and not _close(
                solve_pair(*sides, cost, method).dense(shape), stored.dense(shape)
            ):
                return str(method.solver)
    return None


def _close(a: np.ndarray, b: np.ndarray) -> bool:
    return np.allclose(a, b, rtol=1e-9, atol=1e-12)


def _covering_pairs(solved: np.ndarray) -> list[tuple[int, int]]:
    uncovered, pairs = solved.sum(axis=1) > 0, []
    for a in range(len(solved)):
        if uncovered[a]:
            b = int(np.argmax(solved[a] * (1 + uncovered)))
            uncovered[[a, b]] = False
            pairs.append((min(a, b), max(a, b)))
    return pairs


def _enter_webs(connection: sqlite3.Connection, stored: store.Contents, cohort: Cohort) -> list[int]:
    """Add the new webs, and bring the order and the attributes of the others up to date."""
    known = dict(zip(stored.cohort.names, zip(stored.ids, stored.records, strict=True), strict=True))
    ids: list[int] = []
    for name, record in zip(cohort.names, web_records(cohort), strict=True):
        if name not in known:
            # A run that adds webs at the same moment takes this number too, and one of the two fails.
            number = max(stored.ids + ids) + 1
            connection.execute("INSERT INTO webs VALUES (?, ?, ?)", (number, number, record))
        else:
            number = known[name][0]
            if record != known[name][1]:
                connection.execute("UPDATE webs SET record = ? WHERE id = ?", (record, number))
        ids.append(number)
    if set(ids).issuperset(stored.ids) and ids != stored.ids:  # a run on some of the webs keeps their order
        connection.executemany("UPDATE webs SET position = ? WHERE id = ?", enumerate(ids))
    return ids
