"""Parse an R data file into plain Python values, with no R installed.

Only rdata's parser is used. Its converter would build every object in the file, and cannot follow the
environments and pointers that igraph objects carry.
"""

from __future__ import annotations

import math
import re
import warnings
from dataclasses import dataclass
from typing import Any

import numpy as np

from ...errors import FoodAlignError
from ..checks.limits import check_size
from ..source import guess_code_page

_LATIN1, _UTF8 = 1 << 2, 1 << 3


def is_r_data(data: bytes) -> bool:
    """Whether expanded bytes start as the output of R's save or saveRDS does."""
    return bool(
        re.match(rb"RD[XAB][23]\r?\n|[XB]\n(\0\0\0[\2\3]|[\2\3]\0\0\0)|A\r?\n[23]\r?\n\d+\r?\n", data)
    )


@dataclass(frozen=True)
class RValue:
    """An R object, read no deeper than it is asked."""

    node: Any
    encoding: str | None

    def _wrap(self, node: Any) -> RValue:
        return RValue(node.referenced_object if node.info.type.name == "REF" else node, self.encoding)

    @property
    def type(self) -> str:
        return str(self.node.info.type.name)

    def pairs(self) -> dict[str, RValue]:
        """The entries of a pairlist, as attributes and the objects of a workspace are kept."""
        entries, cell = {}, self
        while cell.type == "LIST":
            entries[self._string(self._wrap(cell.node.tag).node.value) or ""] = self._wrap(cell.node.value[0])
            cell = self._wrap(cell.node.value[1])
        return entries

    def attribute(self, name: str) -> list[Any]:
        found = self._wrap(self.node.attributes).pairs().get(name) if self.node.attributes else None
        return (found.vector() if found else None) or []

    def items(self) -> list[tuple[str, RValue]]:
        """The elements of a list, with their names or ""."""
        values = [self._wrap(node) for node in self.node.value] if self.type == "VEC" else []
        names = self.attribute("names") or [""] * len(values)
        return [(name or "", value) for name, value in zip(names, values, strict=False)]

    def vector(self) -> list[Any] | None:
        """An atomic vector or factor as a list, with NA as NaN or None; None for anything else."""
        if self.type == "STR":
            return [self._string(node) for node in self.node.value]
        if self.type not in ("LGL", "INT", "REAL"):
            return None
        values: list[Any] = np.ma.asarray(self.node.value).tolist()
        if self.type == "INT" and (levels := self.attribute("levels")):
            return [None if code is None else levels[code - 1] for code in values]
        return (
            values
            if self.type == "LGL"
            else [math.nan if value is None else float(value) for value in values]
        )

    def _string(self, node: Any) -> str | None:
        if node.value is None:
            return None
        marked = "cp1252" if node.info.gp & _LATIN1 else "utf-8" if node.info.gp & _UTF8 else None
        try:
            return str(node.value.decode(marked or self.encoding or "utf-8"))
        except (UnicodeError, LookupError):
            return str(node.value.decode(guess_code_page(node.value), errors="replace"))


def parse_r_data(data: bytes, encoding: str | None, place: str) -> dict[str, RValue]:
    """Give the objects of a workspace by name, or the one object of an .rds file under ""."""
    from rdata.parser import DEFAULT_ALTREP_MAP, parse_data

    expanded = 0

    def bounded(name: bytes) -> Any:
        def expand(state: Any) -> Any:
            nonlocal expanded  # 1:1e9 takes a few bytes in a file, and rdata would write it out
            expanded += int(state.value[0])
            check_size(expanded, "cells", place)
            return DEFAULT_ALTREP_MAP[name](state)

        return expand

    constructors = {
        **DEFAULT_ALTREP_MAP,
        **{name: bounded(name) for name in (b"compact_intseq", b"compact_realseq")},
    }
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            parsed = parse_data(data, altrep_constructor_dict=constructors)
    except FoodAlignError:
        raise
    except Exception as error:  # rdata has no exception class of its own, and also fails by assertion
        raise unreadable(place, error) from error
    top = RValue(parsed.object, encoding or parsed.extra.encoding)
    return {"": top} if not data.startswith(b"RD") else top.pairs()


def unreadable(place: str, error: Exception) -> FoodAlignError:
    """The error for an R file that cannot be followed."""
    return FoodAlignError(
        f"{place} is damaged, or holds R objects that cannot be read without R ({type(error).__name__}: "
        f"{str(error)[:100]}). In R, save only the webs with saveRDS, or write them as GraphML."
    )
