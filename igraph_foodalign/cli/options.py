"""The options for reading and aligning webs. A dataclass is a group of options that commands share."""

from __future__ import annotations

import dataclasses
import glob
import json
import os
import re
import unicodedata
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from difflib import get_close_matches
from functools import partial
from pathlib import Path
from typing import Annotated, Any

import igraph
import typer

import igraph_foodalign as fa

from ..errors import FoodAlignError, listing
from ..io import Inspection, Options
from ..io.read import read_inspected
from . import terminal
from .terminal import FEW

_WORDS = {"true": True, "false": False, "none": None, "null": None}
_NUMBER = re.compile(r"[+-]?(?!0\d)(\d+\.?\d*|\.\d+)(e[+-]?\d+)?", re.IGNORECASE | re.ASCII)


def option(
    help: str, metavar: str | None = None, *names: str, section: str | None = None, **more: Any
) -> Any:
    return typer.Option(*names, help=help, metavar=metavar, rich_help_panel=section, **more)


def argument(help: str, metavar: str, **more: Any) -> Any:
    return typer.Argument(help=help, metavar=metavar, show_default=False, **more)


def expanded(paths: list[Path]) -> list[Path]:
    """Expand * and ?, which the shells of Windows leave to the program. Excel's ~$ files are no match."""
    found = []
    for path in map(Path, paths):
        pattern = os.path.expanduser(path).replace("[", "[[]")
        matches = [] if os.path.lexists(path) else map(Path, sorted(glob.glob(pattern)))
        found += [match for match in matches if not match.name.startswith("~$")] or [path]
    return found


Paths = Annotated[
    list[Path], argument("Files, cheddar folders, or folders of these.", "WEBS...", callback=expanded)
]


def _reading_flag(field: dataclasses.Field[Any]) -> tuple[str, Any, Any]:
    """The flag for one of the options of `read_web`."""
    help, choices = field.metadata["help"], field.metadata["choices"]
    flag = partial(option, section="Reading")
    if field.default is False:
        return field.name, Annotated[bool, flag(help, None, "--" + field.name.replace("_", "-"))], False
    kind: Any = Path if field.name == "species_table" else str
    if field.default == () or field.name == "web":
        kind, help = list[str], help.removesuffix(" Repeatable.") + " Repeatable."
    help += f" One of {', '.join(choices)}." * bool(choices)
    metavar = {"table": "FILE", "column": "COLUMN", "cells": "TEXT"}.get(field.name.split("_")[-1], "NAME")
    return field.name, Annotated[kind | None, flag(help, metavar)], None


_ReadingFlags: Any = dataclasses.make_dataclass(
    "_ReadingFlags", map(_reading_flag, dataclasses.fields(Options))
)


class Reading(_ReadingFlags):
    def passes(self) -> list[dict[str, Any]]:
        """The library's keywords, once for each --web: it picks one web at a time."""
        given = {name: value for name, value in vars(self).items() if value not in (None, False, [])}
        return [given | {"web": name} for name in dict.fromkeys(self.web)] if self.web else [given]

    def webs(self, paths: list[Path]) -> dict[str, igraph.Graph]:
        """Any number of webs, each with a name of its own."""
        return {web["name"]: web for web in self._read(paths, same_names=False)}

    def exactly(self, count: int, paths: list[Path]) -> list[igraph.Graph]:
        """One web or two. Two may have the same name, as a web has when it is aligned with itself."""
        if len(webs := self._read(paths, same_names=True)) != count:
            needed, each = ("one web", "--web") if count == 1 else ("two webs", "--web, once for each")
            remedy = f"Pick with {each}." if len(webs) > count else "Give a second file, or a second --web."
            names = listing((web["name"] for web in webs), 5)
            raise FoodAlignError(f"This command takes {needed}, and was given {len(webs)}: {names}. {remedy}")
        return webs

    def _read(self, paths: list[Path], same_names: bool) -> list[igraph.Graph]:
        read = []
        with terminal.held_warnings():
            for given in self.passes():
                read += read_inspected(paths, same_names=same_names, **given)
        show_assumed([about for _, about in read])
        return [graph for graph, _ in read]


def show_assumed(read: list[Inspection]) -> None:
    """Where only a convention gave the direction, show both ends of the web for the user to check."""
    assumed = [about for about in read if about.assumed]
    for about in assumed[:FEW]:
        basal, top = (listing(names[:FEW]) or "none" for names in (about.basal, about.top_predators))
        two_sided = len(about.basal + about.top_predators + about.isolated) == about.species
        ends = f"resources {basal}; consumers {top}" if two_sided else f"basal {basal}; top predators {top}"
        if not about.top_predators:
            ends += f"; widest diets {listing(about.widest_diets)}"
        terminal.tell(f"Direction assumed for {about.name}: {ends}.")
    if assumed:
        other = "-".join(reversed(assumed[0].direction.split("-")))
        more = f"Likewise for {len(assumed) - FEW:,} more, which 'foodalign inspect' shows. "
        terminal.tell(more * (len(assumed) > FEW) + f"If that is upside down, give --direction {other}.")


_aligning = partial(option, section="Aligning")


def _plugin_option(help: str) -> Any:
    return _aligning(f"{help} Repeatable.", "KEY=VALUE")


ProfileName = Annotated[
    str | None,
    _aligning("What describes a species. For two-sided webs, bipartite-motifs.  [default: motifs]", "NAME"),
]
ProfileOptions = Annotated[list[str] | None, _plugin_option("An option of the profile, such as size=5.")]


@dataclass(frozen=True)
class Aligning:
    """An option that is None takes its value from the preset."""

    preset: Annotated[
        str | None,
        _aligning("links (respects links) or paper (the defaults below). Other options override it.", "NAME"),
    ] = None
    profile: ProfileName = None
    profile_option: ProfileOptions = None
    profile_table: Annotated[
        list[Path] | None,
        _aligning(
            "Your own profiles, species by features: one table for all webs, or one each, in order.", "FILE"
        ),
    ] = None
    cost: Annotated[str | None, _aligning("How two profiles are compared.  [default: pearson]", "NAME")] = (
        None
    )
    weights: Annotated[str | None, _aligning("How much each species counts.  [default: uniform]", "NAME")] = (
        None
    )
    weight_option: Annotated[
        list[str] | None, _plugin_option("An option of the weights, such as log=true.")
    ] = None
    solver: Annotated[str | None, _aligning("frank-wolfe (the default), proximal or one-to-one.", "NAME")] = (
        None
    )
    solver_option: Annotated[
        list[str] | None, _plugin_option("An option of the solver, such as tol=1e-6.")
    ] = None
    alpha: Annotated[
        float | None, _aligning("0 to 1: how much neighbours' roles count.  [default: 0.5]", "X")
    ] = None
    epsilon: Annotated[
        float | None,
        _aligning("The paper's reward for aligning mass.  [default: as m*n/2 under uniform weights]", "X"),
    ] = None
    link_reward: Annotated[
        float | None, _aligning("The reward for links that are conserved.  [default: 0]", "X")
    ] = None

    def keywords(self, *, usual_solver: str | None = None) -> dict[str, Any]:
        """The keywords of `align` and `align_all`, checked before any web is read."""
        from ..aligning.method import Method

        keywords = vars(self) | {"solver": usual_solver if self.solver is None else self.solver}
        for kind in ("profile", "weight", "solver"):
            keywords[f"{kind}_options"] = key_values(f"--{kind}-option", keywords.pop(f"{kind}_option"))
        if paths := keywords.pop("profile_table"):
            if self.profile is not None or self.profile_option:
                raise FoodAlignError(
                    "--profile-table takes the place of --profile and its options. Give one."
                )
            tables = [fa.read_profiles(path) for path in paths]
            keywords["profile"] = tables[0] if len(tables) == 1 else tables
        Method.from_options(**keywords)
        return keywords


def describe(settings: Mapping[str, Any]) -> str:
    """The main settings of a result, on one line."""
    names = ("preset", "solver", "profile", "cost", "weights", "alpha", "epsilon")
    shown = {name: settings[name] for name in names} | {"link reward": settings["link_reward"] or None}
    return ", ".join(
        f"{name} {value if isinstance(value, str) else format(value, '.10g')}"
        for name, value in shown.items()
        if value is not None
    )


def key_values(flag: str, pairs: Sequence[str] | None) -> dict[str, Any]:
    """The options of a plugin, from the repeats of a KEY=VALUE flag."""
    options: dict[str, Any] = {}
    for pair in pairs or ():
        key, equals, text = pair.partition("=")
        key = key.strip().replace("-", "_")
        if not key or not equals:
            raise typer.BadParameter(f"{pair!r} is not KEY=VALUE.", param_hint=flag)
        if key in options:
            raise typer.BadParameter(f"{key!r} is given twice. Write a list as {key}=[a,b].", param_hint=flag)
        options[key] = _value(text.strip())
    return options


def _value(text: str) -> Any:
    if text.lower() in _WORDS:
        return _WORDS[text.lower()]
    if _NUMBER.fullmatch(text):
        return int(text) if text.lstrip("+-").isdigit() else float(text)
    if text[:1] in ("[", "{", '"'):
        try:
            return json.loads(text)
        except ValueError:  # a shell has taken the quotes out of ["a","b"]
            if text[0] + text[-1] == "[]":
                return [_value(item.strip()) for item in text[1:-1].split(",")]
    return text


def to_draw(wanted: Sequence[str], names: Sequence[str], what: str) -> list[str]:
    """The names that --draw asks for, in their own order. `*` is a wildcard, unless a name is spelt just so."""
    composed = partial(unicodedata.normalize, "NFC")  # macOS writes an accent apart from its letter
    picked: set[str] = set()
    for text in map(composed, wanted):
        pattern = re.compile(".*".join(map(re.escape, text.split("*"))), re.DOTALL)
        exact = [name for name in names if composed(name) == text]
        if not (found := exact or [name for name in names if pattern.fullmatch(composed(name))]):
            close = get_close_matches(text, names)
            hint = f"Did you mean {listing(close)}?" if close else f"Choose from {listing(names)}."
            raise FoodAlignError(f"--draw {text!r} matches no {what}. {hint}")
        picked.update(found)
    return [name for name in names if name in picked]
