"""`foodalign plugins`."""

from __future__ import annotations

from typing import Any

from .. import terminal
from ..output import Json, Output


def plugins(*, json: Json = False) -> None:
    """List the profiles, costs, weights and solvers.

    Each comes with its origin, what it does, and the options that it takes, with their defaults. The
    kind is the flag that picks it, as in --cost cosine.

    \b
    Examples:
      foodalign plugins
      foodalign plugins --json
    """
    from ...registry import describe

    found: list[dict[str, Any]] = [
        {
            "kind": plugin.kind,
            "name": plugin.name,
            "origin": plugin.origin,
            "description": plugin.description,
            "options": {} if plugin.kind == "cost" else plugin.check_options("options", None),
        }
        for plugin in describe()
    ]

    def lines() -> list[str]:
        shown = []
        for kind in dict.fromkeys(plugin["kind"] for plugin in found):
            shown += ["", f"--{kind}"]
            same = [plugin for plugin in found if plugin["kind"] == kind]
            width = max(len(terminal.inert(plugin["name"])) for plugin in same)
            for plugin in same:
                shown.append(f"  {plugin['name']:{width}}  {plugin['description']} [{plugin['origin']}]")
                if options := plugin["options"]:
                    listed = " ".join(f"{key}={_typed(value)}" for key, value in options.items())
                    shown.append(f"  {'':{width}}  options: {listed}")
        return shown[1:]

    Output(json=json).show({"plugins": found}, lines())


def _typed(value: object) -> str:
    return str(value).lower() if value is None or isinstance(value, bool) else str(value)
