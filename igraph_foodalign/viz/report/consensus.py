"""A consensus in a few sentences."""

from __future__ import annotations

import pandas as pd

from ..words import count, percent, series


def sentences(
    roles: pd.DataFrame,
    links: pd.DataFrame,
    fidelity: pd.DataFrame,
    webs: int,
    deviance: float,
    chosen: bool,
    most: int,
) -> list[str]:
    """From the tables of a `Consensus`. `chosen` says that the criterion set the number of roles, up to `most`."""
    lines = [
        f"A consensus of {count(len(roles), 'role')} explains {percent(deviance)} of the deviance in the links "
        f"of {count(webs, 'web')}."
    ]
    if len(roles) == 1 + ("side" in roles):
        return lines + ["The links are too few, or too near to random, to tell roles apart."] * chosen
    if chosen and len(roles) == most:
        lines[0] += f" No more than {most} are chosen unless asked for, and these webs may hold more."
    if webs > 1:
        rarer = [
            f"role {role} ({f'such as {names[0]}; ' if names else ''}{count(found, 'web')})"
            for role, names, found in roles[~roles["core"]]
            .sort_values("webs", kind="stable")[["role", "examples", "webs"]]
            .to_numpy()
        ]
        core = series(roles["role"][roles["core"]], most) if rarer else "all"
        lines.append(
            f"Roles in nearly every web (at least 90%): {core or 'none'}."
            + f" In fewer: {series(rarer)}." * bool(rarer)
        )
        usual = links[links["core"]].sort_values("probability", ascending=False, kind="stable")
        named = series((f"{a} → {b}" for a, b in usual[["resource", "consumer"]].to_numpy()), 12)
        lines.append(f"Links in nearly every web, of {len(links)} among roles: {named or 'none'}.")
    if len(fidelity):
        lines.append(
            f"A species found in two webs has the same role in both {percent(fidelity['fidelity'].mean())} of "
            f"the time, against {percent(fidelity['chance'].mean())} by chance "
            f"(the mean of {count(len(fidelity), 'species')})."
        )
    return lines
