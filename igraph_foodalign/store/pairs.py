"""The solved pairs of a study, as rows of an SQLite table in memory or in a file.

A row takes a fraction of the memory of the arrays that it holds, and a study in a file takes none.
"""

from __future__ import annotations

import sqlite3
import struct
import threading
import zlib
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from typing import Any

from ..aligning.rows import Failure, Row, Summary, decode, verify
from ..aligning.solve import PairResult
from ..errors import FoodAlignError

SCHEMA = """
CREATE TABLE pairs (
    a INTEGER NOT NULL, b INTEGER NOT NULL, entries INTEGER NOT NULL,
    converged INTEGER NOT NULL, iterations INTEGER NOT NULL,
    objective REAL, gap REAL, violation REAL, dissimilarity REAL,
    details TEXT, checksum INTEGER NOT NULL, plan BLOB NOT NULL, costs BLOB
);
CREATE UNIQUE INDEX pairs_by_a ON pairs (a, b);
CREATE INDEX pairs_by_b ON pairs (b);
CREATE TABLE failures (a INTEGER NOT NULL, b INTEGER NOT NULL, message TEXT NOT NULL, PRIMARY KEY (a, b));
"""


@contextmanager
def reading(source: str) -> Iterator[None]:
    """Turn whatever a damaged file can cause into an error that names it."""
    try:
        yield
    except sqlite3.OperationalError as error:
        if getattr(error, "sqlite_errorname", "") == "SQLITE_READONLY_DBMOVED":
            raise FoodAlignError(
                f"{source} was replaced or deleted during this run. Give each study a file of its own, and run again."
            ) from error
        raise FoodAlignError(
            f"Cannot use {source}: {error}. Check that it is a whole study file, that no other program holds "
            "it, and that its folder is writable and has room."
        ) from error
    except (sqlite3.Error, zlib.error, struct.error, ValueError, TypeError, LookupError) as error:
        raise FoodAlignError(
            f"{source} is damaged ({error}). Restore it from a copy, or align the webs again into a new file."
        ) from error


class Connection(sqlite3.Connection):
    """A connection that closes quietly with the last study that uses it."""

    def __del__(self) -> None:
        with suppress(sqlite3.Error):  # it may never have opened
            self.close()


class PairTable:
    """Reads and writes pairs by the positions of their webs. `ids` are the webs' numbers in the table."""

    def __init__(self, connection: sqlite3.Connection, ids: Sequence[int], source: str) -> None:
        self.connection, self.ids, self.source = connection, list(ids), source
        self._positions = {number: at for at, number in enumerate(self.ids)}
        self._lock = threading.RLock()
        self.after_adding: Callable[[], None] = lambda: None

    @classmethod
    def empty(cls, webs: int, *, spill: bool = False) -> PairTable:
        """A table in memory. With `spill`, SQLite moves it to a temporary file as it grows."""
        connection = sqlite3.connect("" if spill else ":memory:", check_same_thread=False, factory=Connection)
        connection.executescript(f"PRAGMA page_size = 16384; PRAGMA cache_size = -65536; {SCHEMA}")
        return cls(connection, range(webs), "the study's temporary table")

    def add(self, rows: Iterable[Row], failures: Iterable[Failure] = ()) -> None:
        """Keep some pairs, in one transaction."""
        ids = self.ids
        with self._lock, reading(self.source), self.connection:
            self.connection.executemany(
                f"INSERT OR IGNORE INTO pairs VALUES ({', '.join('?' * 13)})",
                ((ids[row[0]], ids[row[1]], *row[2:]) for row in rows),
            )
            self.connection.executemany(
                "INSERT OR REPLACE INTO failures VALUES (?, ?, ?)",
                (
                    (ids[a], ids[b], text.encode(errors="backslashreplace").decode())
                    for a, b, text in failures
                ),
            )
        self.after_adding()

    def forget_mended_failures(self) -> None:
        with self._lock, reading(self.source), self.connection:
            self.connection.execute(
                "DELETE FROM failures WHERE EXISTS (SELECT 1 FROM pairs AS p WHERE "
                "(p.a = failures.a AND p.b = failures.b) OR (p.a = failures.b AND p.b = failures.a))"
            )

    def _select(self, query: str, *values: int) -> list[Row]:
        """Run a query whose first two columns are webs, and keep the rows between webs of this study."""
        at = self._positions
        with self._lock, reading(self.source):
            rows = self.connection.execute(query, values).fetchall()
        return [(at[row[0]], at[row[1]], *row[2:]) for row in rows if row[0] in at and row[1] in at]

    def rows(self) -> Iterator[Row]:
        """Every row, in an order that does not depend on when it was solved."""
        for number in self.ids:
            yield from sorted(self._select("SELECT * FROM pairs WHERE a = ?", number), key=lambda row: row[1])

    def summaries(self) -> Iterator[Summary]:
        query = f"SELECT {', '.join(Summary._fields)} FROM pairs WHERE a = ?"
        for number in self.ids:
            yield from map(Summary._make, sorted(self._select(query, number), key=lambda row: row[1]))

    def verify(self) -> None:
        """Check every row against its checksum, so that damage shows at once."""
        with reading(self.source):
            for row in self.rows():
                verify(row)

    def is_blank(self) -> bool:
        """Whether there is no pair at all, also of other webs than this study's."""
        with self._lock, reading(self.source):
            return self.connection.execute("SELECT 1 FROM pairs LIMIT 1").fetchone() is None

    def failures(self) -> list[Failure]:
        return sorted(self._select("SELECT a, b, message FROM failures"))

    def get(self, a: int, b: int, shape: tuple[int, int]) -> PairResult | None:
        """One pair, whole, with web a as rows."""
        query = "SELECT * FROM pairs WHERE a = ? AND b = ?"
        with reading(self.source):
            if found := self._select(query, self.ids[a], self.ids[b]):
                return decode(found[0], shape)
            if found := self._select(query, self.ids[b], self.ids[a]):
                return decode(found[0], (shape[1], shape[0])).transposed()
        return None

    def around(self, at: int, partners: Iterable[int]) -> list[tuple[int, PairResult]]:
        """A web's results with those of the `partners` that it has one with, in their order, as rows."""
        query = f"SELECT {', '.join(Summary._fields)}, NULL, checksum, plan, NULL FROM pairs WHERE "
        first = {row[1]: row for row in self._select(query + "a = ?", self.ids[at])}
        second = {row[0]: row for row in self._select(query + "b = ?", self.ids[at])}
        with reading(self.source):
            return [
                (other, decode(first[other]) if other in first else decode(second[other]).transposed())
                for other in partners
                if other in first or other in second
            ]

    def plans(self, at: int, partners: Iterable[int]) -> list[tuple[int, bool, int, bytes]]:
        """As `around`, but undecoded: the partner, whether it has the rows, the entries and their bytes."""
        query = "SELECT a, b, entries, plan FROM pairs WHERE "
        found = {a: (a, True, n, plan) for a, _, n, plan in self._select(query + "b = ?", self.ids[at])}
        found |= {b: (b, False, n, plan) for _, b, n, plan in self._select(query + "a = ?", self.ids[at])}
        return [found[other] for other in partners if other in found]

    def in_memory(self) -> PairTable:
        """A copy that no longer needs the file."""
        copy = PairTable.empty(len(self.ids))
        copy.add(self.rows(), self.failures())
        copy.source = self.source
        return copy

    def close(self) -> None:
        self.connection.close()

    def __reduce__(self) -> tuple[Any, ...]:
        return _table_of, (len(self.ids), list(self.rows()), self.failures())


def _table_of(webs: int, rows: list[Row], failures: list[Failure]) -> PairTable:
    table = PairTable.empty(webs)
    table.add(rows, failures)
    return table
