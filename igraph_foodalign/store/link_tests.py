"""Finished link tests, one for each web, as rows of a study's file."""

from __future__ import annotations

import sqlite3
import zlib
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ..core.arrays import Floats
from .pairs import reading

SCHEMA = """
CREATE TABLE IF NOT EXISTS link_tests (
    key TEXT NOT NULL UNIQUE, samples INTEGER NOT NULL, seed TEXT NOT NULL, reference_webs TEXT NOT NULL,
    numbers BLOB NOT NULL
)
"""


class Design(NamedTuple):
    """The options of a link test."""

    samples: int
    seed: int
    references: int


class Tested(NamedTuple):
    """One web's test. Its links are sorted by the names of their resources and then of their consumers."""

    means: Floats
    """The mean excess support of the web's links, and then that of each rewiring."""
    null_support: Floats
    p_value: Floats
    q_value: Floats
    score: Floats


LINK_COLUMNS = Tested._fields[1:]
Kept = dict[str, tuple[Design, Tested]]
"""Tests by their keys, oldest first."""


def insert_tests(connection: sqlite3.Connection, kept: Kept) -> None:
    """Add the tests that are not there. A seed may be too large for an integer of SQLite's, so it goes as text."""
    connection.execute(SCHEMA)
    connection.executemany(
        "INSERT OR IGNORE INTO link_tests VALUES (?, ?, ?, ?, ?)",
        (
            (
                key,
                samples,
                str(seed),
                str(references),
                zlib.compress(np.concatenate(tested).astype("<f8").tobytes()),
            )
            for key, ((samples, seed, references), tested) in kept.items()
        ),
    )


def _has_table(connection: sqlite3.Connection) -> bool:
    return connection.execute("SELECT 1 FROM sqlite_master WHERE name = 'link_tests'").fetchone() is not None


def stored_keys(connection: sqlite3.Connection) -> set[str]:
    if not _has_table(connection):
        return set()
    return {key for (key,) in connection.execute("SELECT key FROM link_tests")}


def read_tests(connection: sqlite3.Connection, path: Path) -> Kept:
    """All that a file holds. Formats 1 and 2 have none."""
    kept = {}
    with reading(str(path)):
        if not _has_table(connection):
            return {}
        rows = connection.execute("SELECT * FROM link_tests ORDER BY rowid").fetchall()
        for key, samples, seed, references, blob in rows:
            means, by_link = np.split(np.frombuffer(zlib.decompress(blob), "<f8"), [1 + samples])
            tested = Tested(means, *by_link.reshape(len(LINK_COLUMNS), -1))
            kept[key] = Design(samples, int(seed), int(references)), tested
    return kept
