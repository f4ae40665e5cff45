"""All that the package raises and warns, and the wording of remedies in Python, R and the command line.

A message is text in Python's spelling that remembers which of its parts are options::

    FoodAlignError("The direction is unclear. Pass " + option("direction", "rows") + ".")

Join parts with `+`: an f-string keeps only the text. To pass on another error's message, add `message_of` it.
"""

from __future__ import annotations

import json
import os
import shlex
import sys
import warnings
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from types import FrameType
from typing import Any, Literal

_PACKAGE = os.path.dirname(__file__) + os.sep
Language = Literal["python", "cli", "r"]


class FoodAlignError(Exception):
    """Something cannot be done. The message names the cause, the place and the remedy."""


class FoodAlignWarning(UserWarning):
    """Something was done, but the result deserves a second look."""


@dataclass(frozen=True)
class Option:
    """A keyword, with the value to give it or None. Within a value, `...` is for the user to fill in."""

    name: str
    value: Any
    python: str

    @property
    def cli(self) -> str:
        flag = "--" + self.name.removeprefix("n_").replace("_options", "_option").replace("_", "-")
        flag = flag[1:] if len(flag) == 3 else flag
        if self.value is None or self.value is True or self.value is ...:
            return flag
        values = self.value if isinstance(self.value, list | tuple) else [self.value]
        if isinstance(self.value, Mapping):
            values = [f"{key}={'NAME' if value is ... else value}" for key, value in self.value.items()]
        return " ".join(f"{flag} {shlex.quote(str(value))}" for value in values)

    @property
    def r(self) -> str:
        return self.name if self.value is None else f"{self.name} = {_in_r(self.value)}"


def _in_r(value: Any) -> str:
    if isinstance(value, Mapping):
        return f"list({', '.join(f'{key} = {_in_r(entry)}' for key, entry in value.items())})"
    if isinstance(value, list | tuple):
        return _in_r(value[0]) if len(value) == 1 else f"c({', '.join(map(_in_r, value))})"
    if isinstance(value, bool):
        return str(value).upper()
    return "..." if value is ... else json.dumps(value, ensure_ascii=False)


@dataclass(frozen=True)
class Phrase:
    """Words that differ between the three, such as the name of a function."""

    python: str
    cli: str
    r: str


class Message(str):
    """Text that knows its `parts`."""

    parts: tuple[str | Option | Phrase, ...]

    def __new__(cls, *parts: str | Option | Phrase) -> Message:
        self = super().__new__(cls, "".join(part if isinstance(part, str) else part.python for part in parts))
        self.parts = tuple(each for part in parts for each in getattr(part, "parts", [part]))
        return self

    def __add__(self, other: str) -> Message:
        return Message(self, other)

    def __radd__(self, other: str) -> Message:
        return Message(other, self)

    def __reduce__(self) -> tuple[Any, ...]:
        return Message, self.parts


def option(name: str, value: Any = None, *, reads: str | None = None) -> str:
    """A keyword within a message. In Python it is `name`, or `name=` and the value's repr, or else `reads`."""
    usual = name if value is None else f"{name}={'' if value is ... else repr(value)}"
    return Message(Option(name, value, usual if reads is None else reads))


def phrase(python: str, *, cli: str | None = None, r: str | None = None) -> str:
    """Words within a message that the command line or R puts otherwise."""
    return Message(Phrase(python, python if cli is None else cli, python if r is None else r))


def message_of(problem: BaseException | str) -> str:
    """The text of an error or a warning, with its parts if it has any."""
    if isinstance(problem, str):
        return problem
    return (
        problem.args[0] if len(problem.args) == 1 and isinstance(problem.args[0], Message) else str(problem)
    )


def spell(problem: BaseException | str, language: Language) -> str:
    """A message, or that of an error or a warning, as a user of `language` would type its remedy."""
    text = message_of(problem)
    parts = getattr(text, "parts", [text])
    return "".join(part if isinstance(part, str) else getattr(part, language) for part in parts)


def warn(message: str) -> None:
    """Issue a :class:`FoodAlignWarning` that points at the first caller outside the package."""
    level = 1
    frame: FrameType | None = sys._getframe()
    while frame is not None and frame.f_code.co_filename.startswith(_PACKAGE):
        frame, level = frame.f_back, level + 1
    warnings.warn(FoodAlignWarning(message), stacklevel=level)


def listing(items: Iterable[object], limit: int = 10) -> str:
    """Quote the first `limit` items for a message, and count the rest."""
    every = list(items)
    shown = ", ".join(repr(str(item)) for item in every[:limit])
    return shown if len(every) <= limit else f"{shown} and {len(every) - limit} more"
