"""One profile, cost, weighting or solver, with the name and origin that errors call it by."""

from __future__ import annotations

import inspect
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

from ..core.traits import SolverTraits
from ..errors import FoodAlignError, listing, message_of, option, phrase

BUILT_IN = "built-in"
GIVEN = "given directly"


@dataclass(frozen=True)
class Absent:
    """Stands for a function that is not at hand: in a loaded study, or on a worker that does not need it."""

    solver_traits: SolverTraits | None = None

    def __call__(self, *arguments: Any, **options: Any) -> Any:
        raise FoodAlignError("it is not at hand, because files hold no code.")


@dataclass(frozen=True)
class Plugin:
    kind: str
    """The option that picks it: "profile", "cost", "weights" or "solver"."""
    name: str
    function: Callable[..., Any]
    origin: str

    @classmethod
    def given(cls, kind: str, function: Callable[..., Any]) -> Plugin:
        """Wrap a callable that was passed in place of a name."""
        inner = getattr(function, "func", function)  # look through functools.partial
        return cls(kind, getattr(inner, "__name__", type(inner).__name__), function, GIVEN)

    def __str__(self) -> str:
        return f"{self.kind} {self.name!r}" + ("" if self.origin == BUILT_IN else f" ({self.origin})")

    @property
    def description(self) -> str:
        """The first line of the callable's docstring."""
        return (inspect.getdoc(self.function) or "").partition("\n")[0]

    def call(self, place: str, /, *arguments: Any, **options: Any) -> Any:
        """Call it, turning any failure into an error that names it and the `place`, such as "web 'A'"."""
        try:
            return self.function(*arguments, **options)
        except Exception as error:
            raise self.failure(place, error) from error

    def failure(self, place: str, error: Exception) -> FoodAlignError:
        cause = message_of(error) if isinstance(error, FoodAlignError) else f"{type(error).__name__}: {error}"
        return FoodAlignError(f"The {self} failed on {place}: " + cause)

    def check_options(self, argument: str, options: Mapping[str, Any] | None) -> dict[str, Any]:
        """Refuse options that it does not take. Return them with its defaults filled in."""
        if options is None:
            options = {}
        if not isinstance(options, Mapping) or not all(isinstance(key, str) for key in options):
            raise FoodAlignError(
                option(argument)
                + " must be a "
                + phrase("dict", r="list")
                + f" of option names and values, not {options!r}."
            )
        try:
            parameters = list(inspect.signature(self.function).parameters.values())[1:]
        except (TypeError, ValueError):  # no signature to read: the call itself will tell
            return dict(options)
        named = {p.name: p.default for p in parameters if p.kind in (p.KEYWORD_ONLY, p.POSITIONAL_OR_KEYWORD)}
        unknown = [key for key in options if key not in named]
        if unknown and not any(p.kind is p.VAR_KEYWORD for p in parameters):
            takes = f"It takes {listing(named)}." if named else "It takes no options."
            raise FoodAlignError(
                option(argument) + f" has {listing(unknown)}, which the {self} does not take. {takes}"
            )
        plain = (bool, int, float, str, type(None))
        return {key: value for key, value in named.items() if isinstance(value, plain)} | dict(options)
