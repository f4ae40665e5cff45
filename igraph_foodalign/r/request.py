"""The arguments of one call from the R package."""

from __future__ import annotations

import inspect
from collections.abc import Callable
from functools import partial
from typing import Any

import igraph
import pandas as pd

from ..api.study import Study
from ..errors import FoodAlignError, listing
from ..io import ReadOptions
from .arguments import ROLES, RFunction, is_function, to_choice
from .keeping import revive, with_functions
from .to_graph import to_graph
from .values import to_frame, to_option
from .wire import Vector, dumps, loads

CallBack = Callable[[int, bytearray], Any]
"""Calls the R function at a position of the request."""


class Request:
    """`arguments` are the R function's own, and `options` what the user gave it in `...`."""

    def __init__(self, message: Any, call_back: CallBack) -> None:
        self.arguments: Vector = message.get("arguments")
        self.folder: str = message.get("folder").values[0]
        self._options, self._labels = message.get("options"), to_option(message.get("labels"), "labels")
        self._call_back = call_back

    def value(self, name: str) -> Any:
        return to_option(self.arguments.get(name), name)

    def web(self, name: str = "web") -> igraph.Graph:
        return to_graph(self.arguments.get(name))

    def options(self, *takers: Callable[..., Any], reading_hint: bool = False) -> dict[str, Any]:
        """The options in Python's terms. With `takers`, those that none of them names are refused."""
        names = [name for name, _ in self._options.items()]
        if len(set(names)) < len(names):
            raise FoodAlignError(f"An option is given twice among {listing(names)}. Give each once.")
        known = [name for taker in takers for name in _keywords(taker)]
        if takers and (unknown := [name for name in names if name not in known]):
            reading = reading_hint and set(unknown) <= set(ReadOptions.__annotations__)
            remedy = (
                "Give it to as_web() or read_web() first."
                if reading
                else f"Choose from {listing(known, 20)}."
            )
            raise FoodAlignError(f"Unknown option {listing(unknown)}. {remedy}")
        return {name: self._option(name, value) for name, value in self._options.items()}

    def _option(self, name: str, value: Vector | None) -> Any:
        if name in ROLES:
            if value is not None and is_function(value):
                return self._function(value, name, self._labels.get(name, "R function"))
            return to_choice(value, name)
        if name == "test" and value is not None:
            return to_test(value)
        return to_option(value, name)

    def _function(self, value: Vector, role: str, name: str) -> RFunction:
        return RFunction(self._caller(value), role, name)

    def _caller(self, function: Vector) -> Callable[[bytearray], Any]:
        return partial(self._call_back, int(function.get("position").values[0]))

    def result(self) -> Any:
        """The alignment or study that R's `handle` describes."""
        handle = self.arguments.get("result")
        fetch = self._caller(handle.get("saved"))

        def saved() -> Vector | None:
            outcome: Any = loads(fetch(dumps(Vector("list", []))))
            if outcome.get("interrupt") is not None:
                raise KeyboardInterrupt
            return outcome.get("value")

        result = revive(handle.get("key").values[0], saved, self.folder)
        # Only the rewired null calls a study's functions again.
        if handle.get("functions") is None or to_option(self._options.get("null"), "null") != "rewired":
            return result
        assert isinstance(result, Study)
        functions = {
            role: self._function(value, role, result.settings[role])
            for role, value in handle.get("functions").items()
        }
        return with_functions(result, functions)


def to_test(value: Vector) -> pd.DataFrame:
    """A table of `backbone_test`, from R's `test_parts`."""
    table = to_frame(value.get("table"), "test").reset_index(drop=True)
    table.attrs.update(to_option(value.get("about"), "test"))
    return table


def _keywords(function: Callable[..., Any]) -> list[str]:
    parameters = inspect.signature(function).parameters.values()
    return [p.name for p in parameters if p.default is not p.empty and p.name not in ("ax", "executor")]
