"""Turn a draft into a graph, by the same rules for every format."""

from __future__ import annotations

import math
from collections import Counter, defaultdict
from collections.abc import Collection, Iterable
from typing import Any

import igraph

from ..errors import FoodAlignError, listing, warn
from .checks.direction import check_direction, orient
from .checks.limits import check_size
from .draft import Draft, free_key
from .options import Options
from .tables.cells import clean_name, fold, is_missing, is_numeric, typed, uniform
from .tables.species import SpeciesTable, attach_species
from .tables.vocabulary import is_biomass, is_boundary


def finish(draft: Draft, options: Options, species_table: SpeciesTable | None = None) -> igraph.Graph:
    """Check and tidy a draft, in place, and build its graph."""
    check_size(len(draft.species), "species", draft.place)
    check_size(len(draft.links), "links", draft.place)
    draft.species = [clean_name(name) for name in draft.species]
    if "" in draft.species:
        raise FoodAlignError(
            f"{draft.place}: species {draft.species.index('') + 1} has no name. Give it one."
        )
    orient(draft, options.direction)
    _settle_weights(draft)
    if species_table is not None:
        attach_species(draft, species_table)
    _settle_biomass(draft)
    _drop_non_species(draft, options)
    if not draft.species:
        raise FoodAlignError(f"{draft.place} holds no species. Check that it was saved or copied in full.")
    _settle_repeated_names(draft, options.repeated_labels)
    _merge_repeated_links(draft)
    _check_spellings(draft)
    check_direction(draft)
    if doubtful := sum(weight <= 0 for weight in draft.link_data.get("weight", [])):
        draft.warnings.append(
            f"{doubtful} links have a weight of zero or less. The file lists them as links, so they "
            "were kept; delete them there if they are not."
        )
    if len(draft.species) > 1 and not draft.links:
        draft.warnings.append("The web has no links. Check that the file is complete.")

    graph = igraph.Graph(len(draft.species), draft.links, directed=True)
    graph.vs["name"] = draft.species
    for key, values in draft.species_data.items():
        graph.vs[free_key(key, graph.vs.attributes())] = uniform(values)
    for key, values in draft.link_data.items():
        graph.es[key] = uniform(values)
    for key, value in draft.properties.items():
        if key not in ("name", "reading_warnings"):
            graph[key] = value
    if draft.properties.get("name") not in (None, draft.name) and "title" not in draft.properties:
        graph["title"] = draft.properties["name"]
    graph["name"] = draft.name
    if draft.warnings:
        graph["reading_warnings"] = "\n".join(draft.warnings)
    return graph


def announce(drafts: Iterable[Draft]) -> None:
    """Issue the drafts' warnings, once for all the webs that share one."""
    places = defaultdict(list)
    for draft in drafts:
        for message in draft.warnings:
            places[message].append(draft.place)
    for message, where in places.items():
        warn(f"{where[0]}{f' and {len(where) - 1} more' if where[1:] else ''}: {message}")


def _as_numbers(values: list[Any]) -> list[float] | None:
    if not is_numeric(values):
        values = typed(["" if is_missing(value) else str(value) for value in values])
    if not is_numeric(values) or any(isinstance(value, int) and abs(value) > 1e300 for value in values):
        return None
    return [math.nan if value is None else float(value) for value in values]


def _settle_weights(draft: Draft) -> None:
    """Leave a "weight" only where there are real strengths."""
    keys = sorted((key for key in draft.link_data if key.casefold() == "weight"), reverse=True)
    if keys:
        values = draft.link_data.pop(keys[0])
        weights = _as_numbers(values)
        if weights is None:
            draft.link_data[free_key("weight_text", draft.link_data)] = values
            draft.warnings.append("Some weights are not numbers, so they are all kept as 'weight_text'.")
        elif any(weight != 1 and not math.isnan(weight) for weight in weights):
            draft.link_data["weight"] = weights


def _settle_biomass(draft: Draft) -> None:
    keys = [key for key in draft.species_data if is_biomass(key)]
    if len(keys) == 1:
        values = draft.species_data.pop(keys[0])
        numbers = _as_numbers(values)
        draft.species_data["biomass"] = numbers or values
        if numbers is None:
            draft.warnings.append(
                f"Some values of {keys[0]!r} are not numbers, so they are all kept as text."
            )


def _drop_non_species(draft: Draft, options: Options) -> None:
    unwanted = {clean_name(name) for name in options.not_species}
    named = {at for at, name in enumerate(draft.species) if name in unwanted}
    boundary = {
        at for at, name in enumerate(draft.species) if is_boundary(name) and not options.keep_boundary
    }
    boundary -= named
    if named:
        draft.notes.append(
            f"Dropped as not_species asks: {listing(draft.species[at] for at in sorted(named))}."
        )
    if boundary:
        count = _keep_boundary_flows(draft, boundary)
        draft.warnings.append(
            f"Dropped {listing(draft.species[at] for at in sorted(boundary))} and their {count} links: they are "
            "the boundary of a flow model, not species. Pass keep_boundary=True to keep them."
        )
    if gone := named | boundary:
        _regroup_species(draft, [[at] for at in range(len(draft.species)) if at not in gone])


def _keep_boundary_flows(draft: Draft, boundary: Collection[int]) -> int:
    """Keep each species' flow to or from a boundary node as an attribute, and count those links."""
    flows = {at: [0.0] * len(draft.species) for at in sorted(boundary)}
    weights = draft.link_data.get("weight")
    count = 0
    for link, ends in enumerate(draft.links):
        for node, other in (ends, ends[::-1]):
            if node in boundary:
                flows[node][other] += weights[link] if weights else 0.0
                count += 1
                break
    if weights:
        for at, values in flows.items():
            draft.species_data.setdefault(draft.species[at].casefold(), values)
    return count


def _settle_repeated_names(draft: Draft, remedy: str | None) -> None:
    repeated = [name for name, count in Counter(draft.species).items() if count > 1]
    if not repeated:
        return
    if remedy is None:
        raise FoodAlignError(
            f"{draft.place} has repeated labels: {listing(repeated)}. Pass repeated_labels='merge' if each "
            "names one species, or repeated_labels='number' to keep them apart."
        )
    groups = defaultdict(list)
    for at, name in enumerate(draft.species):
        groups[name].append(at)
    if remedy == "merge":
        _regroup_species(draft, list(groups.values()))
    else:
        taken = set(groups)
        for name in repeated:
            for at in groups[name][1:]:
                draft.species[at] = free_key(name, taken)
                taken.add(draft.species[at])
    draft.notes.append(
        f"{'Merged' if remedy == 'merge' else 'Numbered'} repeated labels: {listing(repeated)}."
    )


def _merge_repeated_links(draft: Draft) -> None:
    if len(set(draft.links)) == len(draft.links):
        return
    groups = defaultdict(list)
    for at, link in enumerate(draft.links):
        groups[link].append(at)
    repeated = [" -> ".join(draft.species[end] for end in link) for link, rows in groups.items() if rows[1:]]
    message = f"Merged the repeats of {len(repeated)} links: {listing(repeated, 3)}."
    if "weight" in draft.link_data:
        draft.warnings.append(f"{message} Their weights were added up.")
    else:
        draft.notes.append(message)
    draft.links = list(groups)
    draft.link_data = _combined(draft.link_data, list(groups.values()), add="weight")


def _regroup_species(draft: Draft, groups: list[list[int]]) -> None:
    """Make one species of each group, and drop those in no group with their links."""
    new = {old: at for at, group in enumerate(groups) for old in group}
    kept = [at for at, (first, second) in enumerate(draft.links) if first in new and second in new]
    draft.links = [(new[draft.links[at][0]], new[draft.links[at][1]]) for at in kept]
    draft.link_data = {key: [values[at] for at in kept] for key, values in draft.link_data.items()}
    draft.species = [draft.species[group[0]] for group in groups]
    draft.species_data = _combined(draft.species_data, groups, add="biomass")


def _combined(data: dict[str, list[Any]], groups: list[list[int]], *, add: str) -> dict[str, list[Any]]:
    """One value for each group: the sum for the attribute `add`; for others, missing unless all agree."""

    def combine(values: list[Any], key: str) -> Any:
        if key == add and None not in values and is_numeric(values):
            return sum(values)
        return values[0] if all(value == values[0] for value in values) else None

    return {
        key: [
            combine([values[at] for at in group], key) if group[1:] else values[group[0]] for group in groups
        ]
        for key, values in data.items()
    }


def _check_spellings(draft: Draft) -> None:
    spellings = defaultdict(list)
    for name in draft.species:
        spellings[fold(name) if any(map(str.isalpha, name)) else name].append(name)
    if alike := [" / ".join(names) for names in spellings.values() if names[1:]]:
        draft.warnings.append(
            f"Some names differ only by letter case, underscores or dots, and were kept as separate species: "
            f"{listing(alike)}. Spell them alike in the file if they are one species."
        )
