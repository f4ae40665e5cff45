"""The tables of a consensus. Here roles count from 1."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Hashable, Sequence
from statistics import median
from typing import Any

import numpy as np
import pandas as pd

from ...core.arrays import Floats, Ints, ratio
from ...core.web import Web
from ...io.tables.cells import is_missing
from .fit import Fit

CORE = 0.9
"""The share of webs that is nearly every web."""
_TYPICAL = 0.7  # the oddness of a species with about twice or half the links that are usual in its role


def species_table(webs: Sequence[Web], roles: Sequence[Ints], certainty: Sequence[Floats]) -> pd.DataFrame:
    return pd.DataFrame(
        {
            "web": pd.Index([web.name for web in webs]).repeat([len(web) for web in webs]),
            "species": pd.Index([name for web in webs for name in web.species], tupleize_cols=False),
            "role": np.concatenate(roles) + 1,
            "probability": np.concatenate(certainty),
        }
    )


def by_species(fit: Fit, values: Sequence[np.ndarray]) -> list[np.ndarray]:
    """Spread each web's values from its classes to its species."""
    return [own[classes.member] for own, classes in zip(values, fit.classes, strict=True)]


def role_table(fit: Fit) -> pd.DataFrame:
    members = fit.blocks.members
    webs, species = (members > 0).sum(axis=0), members.sum(axis=0)
    table = {
        "role": np.arange(len(fit.blocks)) + 1,
        **(
            {"side": np.array(["rows", "columns"])[fit.blocks.sides]}
            if fit.two_sided
            else {"trophic_level": fit.levels}
        ),
        "webs": webs,
        "core": webs / len(members) >= CORE,
        "share": species / ((members > 0).T @ members.sum(axis=1)),
        "species": species.astype(np.int64),
        "commonest_species": ["; ".join(names) for names in examples(fit)],
    }
    return pd.DataFrame(table | _medians(fit))


def examples(fit: Fit, most: int = 3) -> list[list[str]]:
    """Of each role's typical species, those that have it in most webs.

    Widespread species tend to be generalists, so the commonest alone would misname a role of specialists.
    Among equals come first the most faithful to the role, and then the most typical.
    """
    roles, oddness = by_species(fit, fit.roles), _oddness(fit)
    found: list[dict[str, list[float]]] = [defaultdict(list) for _ in range(len(fit.blocks))]
    total: Counter[str] = Counter()
    for web, own, odd in zip(fit.webs, roles, oddness, strict=True):
        if web.named:
            total.update(map(str, web.species))
            for name, role, value in zip(web.species, own.tolist(), odd.tolist(), strict=True):
                found[role][str(name)].append(value)

    def rank(name: str, values: list[float]) -> tuple[Any, ...]:
        usual = round(abs(median(values)), 9)
        return usual > _TYPICAL, -len(values), total[name], usual, name

    return [[key[-1] for key in sorted(rank(*each) for each in own.items())[:most]] for own in found]


def _oddness(fit: Fit) -> list[Floats]:
    """How far each species' number of links is above or below its role's median, in logarithms."""
    roles = by_species(fit, fit.roles)
    logs = [np.log1p(np.bincount(web.links.ravel(), minlength=len(web))) for web in fit.webs]
    medians = pd.Series(np.concatenate(logs)).groupby(np.concatenate(roles)).median().to_numpy()
    return [own - medians[role] for own, role in zip(logs, roles, strict=True)]


def link_table(fit: Fit) -> pd.DataFrame:
    """A row for each pair of roles that some web links."""
    blocks, stack, k = fit.blocks, fit.blocks.stack, len(fit.blocks)
    cells = np.unique(
        (stack.web[stack.resource] * k + blocks.roles[stack.resource]) * k + blocks.roles[stack.consumer]
    )
    webs, ends = np.bincount(cells % k**2, minlength=k**2).reshape(k, k), np.nonzero(blocks.links)
    return pd.DataFrame(
        {
            "resource": ends[0] + 1,
            "consumer": ends[1] + 1,
            "probability": ratio(blocks.links, blocks.pairs)[ends],
            "links": blocks.links[ends].astype(np.int64),
            "webs": webs[ends],
            "core": webs[ends] / len(fit.webs) >= CORE,
        }
    )


def fidelity_table(fit: Fit) -> pd.DataFrame:
    """Chance shuffles the roles within each web and side, so two webs agree by the product of their shares."""
    blocks, rows = fit.blocks, []
    shares = ratio(fit.members, fit.members @ (blocks.sides[:, None] == blocks.sides))
    for name, found in sorted(_occurrences(fit).items(), key=lambda item: str(item[0])):
        if (n := len(found)) > 1:
            webs, roles = np.array(found).T
            counts = np.bincount(roles)
            odds = shares[webs] * (blocks.sides[roles, None] == blocks.sides)
            agreeing = counts @ (counts - 1), (odds[1:] * odds.cumsum(axis=0)[:-1]).sum() * 2
            rows.append((name, n, counts.argmax() + 1, counts.max() / n, *np.divide(agreeing, n * (n - 1))))
    types = {"webs": int, "role": int, "share": float, "fidelity": float, "chance": float}
    return pd.DataFrame(rows, columns=["species", *types]).astype(types)


def _occurrences(fit: Fit) -> dict[Hashable, list[tuple[int, int]]]:
    """Each name's webs, with its role in each. Vertex numbers are no names."""
    found, roles = defaultdict(list), by_species(fit, fit.roles)
    for at in fit.order:
        if fit.webs[at].named:
            for name, role in zip(fit.webs[at].species, roles[at].tolist(), strict=True):
                found[name].append((at, role))
    return found


def _medians(fit: Fit) -> dict[str, Any]:
    """Of each numeric attribute, over the species of each role that have a value."""
    values: dict[str, list[tuple[int, Any]]] = defaultdict(list)
    for web, roles in zip(fit.webs, by_species(fit, fit.roles), strict=True):
        vertices = web.graph().vs
        for key in set(vertices.attributes()) - {"name", "type"}:
            values[key] += [
                pair for pair in zip(roles.tolist(), vertices[key], strict=True) if not is_missing(pair[1])
            ]
    medians = {}
    for key in sorted(values):
        table = pd.DataFrame(values[key], columns=["role", "value"])
        if table["value"].dtype.kind in "iuf":
            medians[f"median_{key}"] = (
                table.groupby("role")["value"].median().reindex(range(len(fit.blocks))).to_numpy()
            )
    return medians
