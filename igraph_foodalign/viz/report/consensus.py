"""A consensus in a few sentences."""

from __future__ import annotations

import pandas as pd

from ..words import count, percent, series


def sentences(
    roles: pd.DataFrame, links: pd.DataFrame, fidelity: pd.DataFrame, webs: int, deviance: float, chosen: bool
) -> list[str]:
    """From the tables of a `Consensus`. `chosen` says that the criterion set the number of roles."""
    lines = [
        f"A consensus of {count(len(roles), 'role')} explains {percent(deviance)} of the deviance in the links "
        f"of {count(webs, 'web')}."
    ]
    if len(roles) == 1 + ("side" in roles):
        return lines + ["The links are too few, or too near to random, to tell roles apart."] * chosen
    if webs > 1:
        core, rest = roles[roles["core"]], roles[~roles["core"]].sort_values("webs", kind="stable")
        which = (
            "Every role is"
            if rest.empty
            else "No role is"
            if core.empty
            else f"Role {core['role'].iloc[0]} is"
            if len(core) == 1
            else f"Roles {series(core['role'], 20)} are"
        )
        rarer = (
            f"role {role} ({f'such as {names.split(chr(59))[0]}; ' if names else ''}{count(found, 'web')})"
            for role, names, found in rest[["role", "commonest_species", "webs"]].to_numpy()
        )
        lines.append(
            f"{which} in nearly every web (at least 90%)." + f" In fewer: {series(rarer)}." * (len(rest) > 0)
        )
        usual = links[links["core"]].sort_values("probability", ascending=False, kind="stable")
        named = series((f"{a} → {b}" for a, b in usual[["resource", "consumer"]].to_numpy()), 8)
        lines.append(
            f"Of {count(len(links), 'link')} among roles, {len(usual) or 'none'} {'are' if len(usual) > 1 else 'is'} "
            f"in nearly every web{': ' if named else ''}{named}."
        )
    if len(fidelity):
        lines.append(
            f"A species found in two webs has the same role in both {percent(fidelity['fidelity'].mean())} of "
            f"the time, against {percent(fidelity['chance'].mean())} by chance "
            f"(the mean of {count(len(fidelity), 'species')})."
        )
    return lines
