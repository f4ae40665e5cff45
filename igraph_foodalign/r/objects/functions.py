"""Profiles, costs and weights that are given in R, as functions or as numbers."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any

import pandas as pd

from ...errors import FoodAlignError, message_of, option, warn
from ...io.tables.cells import clean_name
from .from_graph import from_graph
from .round_trip import Origin
from .values import describe, elements, is_table, matrix, named_list, texts, to_array, to_frame
from .wire import Vector, dumps, loads

ROLES = ("profile", "cost", "weights")

Caller = Callable[[bytearray], Any]
"""Runs `call_packed` of wire.R on one R function."""


class RFunction:
    """An R function, called as a plugin is."""

    main_thread_only = True  # R aborts if it is entered from any other thread

    def __init__(self, caller: Caller, role: str, name: str) -> None:
        self._caller, self.role, self.__name__ = caller, role, name
        self.__doc__ = "An R function."

    def __call__(self, first: Any, second: Any = None, /, **options: Any) -> Any:
        given = (
            [matrix(side, None, side.columns) for side in (first, second)]
            if self.role == "cost"
            else [from_graph(first)]
        )
        value = call_r(self._caller, given, options, f"The {self.role} {self.__name__!r}")
        if self.role == "cost":
            return _costs(value, (len(first), len(second)))
        numbers = _profile(value) if self.role == "profile" else _weights(value)
        unlabelled = not isinstance(numbers, pd.Series | pd.DataFrame) or isinstance(
            numbers.index, pd.RangeIndex
        )
        if unlabelled and Origin.of(first).kind == "data.frame":
            raise FoodAlignError(
                "a data frame of links has no order of species, so the result must be named by species."
            )
        if unlabelled or "name" not in first.vs.attributes():
            return numbers
        # A graph that Python made, or that an earlier release saved, may have names that are not tidy.
        return numbers.rename(
            index={clean_name(name): name for name in first.vs["name"] if isinstance(name, str)}
        )


def call_r(
    caller: Caller, positional: Sequence[Vector] = (), options: dict[str, Any] | None = None, who: str = ""
) -> Vector | None:
    """Call an R function, and pass on its warnings, its error or Ctrl-C."""
    named = named_list(options or {})
    names = texts([""] * len(positional) + named.attribute("names"))
    outcome: Any = loads(caller(dumps(Vector("list", [*positional, *named.values], {"names": names}))))
    if outcome.get("interrupt") is not None:
        raise KeyboardInterrupt
    for message in dict.fromkeys(outcome.get("warnings").values):
        warn(f"{who} warned in R: {message}")
    if (error := outcome.get("error")) is not None:
        raise FoodAlignError(" ".join(error.values))
    return outcome.get("value")


def is_function(value: Vector | None) -> bool:
    return (
        value is not None and value.inherits("foodalign_opaque") and value.get("class").values == ["function"]
    )


def to_choice(value: Vector | None, role: str) -> Any:
    """The option `profile`, `cost` or `weights`, where it is a name or numbers."""
    if value is not None and value.type == "character" and len(value) == 1:
        return value.values[0]
    if value is None or role == "cost" or value.type == "character" or value.inherits("foodalign_opaque"):
        numbers = "" if role == "cost" else ", or numbers"
        raise FoodAlignError(option(role) + f" is {describe(value)}. Give one name, a function{numbers}.")
    one = _profile if role == "profile" else _weights
    try:
        if value.type != "list" or is_table(value):
            return one(value)
        if all(name for name, _ in value.items()):
            return {name: one(item) for name, item in value.items()}
        return [one(item) for item in value.values]
    except FoodAlignError as error:
        raise FoodAlignError(option(role) + " cannot be used: " + message_of(error)) from error


def _profile(value: Vector | None) -> pd.DataFrame:
    if value is None or not is_table(value):
        raise FoodAlignError(f"it gave {describe(value)}, not a matrix or data frame of species × features.")
    table = to_frame(value, "The profile")
    labels = [key for key in ("species", "node") if key in table.columns]
    return _tidied(table.set_index(labels[0]) if labels and value.inherits("data.frame") else table)


def _weights(value: Vector | None) -> Any:
    numbers = (
        value is not None and value.type in ("logical", "integer", "double") and not value.inherits("factor")
    )
    if value is None or not numbers or len(value.attribute("dim")) > 1:
        raise FoodAlignError(f"it gave {describe(value)}, not a vector with one number a species.")
    # table() and tapply() give arrays of one dimension, whose names are their dimnames.
    (labels,) = value.attribute("dimnames") or [value.attributes.get("names")]
    return to_array(value) if labels is None else _tidied(pd.Series(to_array(value), index=elements(labels)))


def _tidied(numbers: Any) -> Any:
    """Tidy the names of the species, as those of the webs are."""
    if isinstance(numbers.index, pd.RangeIndex):
        return numbers
    return numbers.rename(index=lambda name: clean_name(name) if isinstance(name, str) else name)


def _costs(value: Vector | None, shape: tuple[int, int]) -> Any:
    if value is None or value.type not in ("logical", "integer", "double"):
        raise FoodAlignError(f"it gave {describe(value)}, not a matrix of numbers.")
    costs = to_array(value)
    # sapply() and apply() drop a dimension of length one.
    return costs.reshape(shape) if costs.ndim == 1 and 1 in shape and len(costs) == max(shape) else costs
