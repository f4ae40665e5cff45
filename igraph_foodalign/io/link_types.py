"""Kinds of link: which are feeding, and which way each runs. The words are GloBI's, mangal's and ecologists' own."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Sequence
from enum import Enum

from ..errors import FoodAlignError, listing, option
from .options import Options
from .tables.cells import MISSING, squeeze


class Kind(Enum):
    EATS = "the first eats the second"
    EATEN = "the second eats the first"
    FEEDING = "a kind of feeding, which does not say who eats whom"
    OTHER = "no feeding"


_PARASITE = "(endo|ecto|hyper|klepto)?(parasite|parasitoid|pathogen)"
_ACTIVE = (
    "eats?|ate|preys?(up)?on|predates(on)?|(feed|graze|browse|forage|scavenge|nectar)s?(up)?on|grazes|scavenges"
    "|consumes?|hunts|kills|infects|(klepto)?parasiti[sz]es?|pollinates|visits(flowers?of)?|hashost"
    f"|acquiresnutrientsfrom|({_PARASITE}|predator|consumer|herbivore|pollinator)o[fn]"
)
_PASSIVE = (
    "(eaten|preyed(up)?on|predated|fed(up)?on|grazed|consumed|hunted|killed|infected|parasiti[sz]ed|pollinated"
    f"|(flowers?)?visited)by|(host|prey|food)(of|for)|providesnutrientsfor|has({_PARASITE}|predator|pollinator)"
)
# The first pattern that fits decides. Numbers are those of the Relation Ontology.
_PATTERNS = (
    (
        Kind.EATS,
        rf"(is)?({_ACTIVE})|.*ro000(2(208|439|444|454|455|457|470|553|556|618|622|626|632|634)|8503)",
    ),
    (
        Kind.EATEN,
        rf"(is)?({_PASSIVE})|.*ro000(2(209|445|453|456|458|469|471|554|557|619|623|627|633|635)|8504)",
    ),
    (Kind.FEEDING, r"(?!no).*predation.*"),
    (
        Kind.OTHER,
        r".*(compet|mensu?al|mutualis|neutralis|symbio|facilitat|cooccur|interactswith|habitat|epiphyt|phore[st]"
        r"|vector|adjacent|relatedto|interference|refuge|shelter|eggs|non?(trophic|feeding)).*|.*ro\d{7}",
    ),
    (
        Kind.FEEDING,
        r".*(predat|predac|parasit|pathogen|vor(y|e|ous)|phag|scaveng|cannibal|graz|feeding|trophic|consumption"
        r"|pollinat|visit).*",
    ),
)


def kind_of(text: str) -> Kind | None:
    """What a verb, a type or a relation's id says of a link; None if it is unknown."""
    word = squeeze(text[:200])
    return next((kind for kind, pattern in _PATTERNS if re.fullmatch(pattern, word)), None)


def names_kinds(label: str) -> bool:
    """Whether a column or an attribute is called as one that holds the kind of each link."""
    pattern = (
        r"(typeof)?(link|edge|interaction|relation(ship)?|association)?(type|kind)?(name|id)?|verb|predicate"
    )
    return squeeze(label) not in ("", "name", "id") and bool(re.fullmatch(pattern, squeeze(label)))


def choose_links(
    columns: Sequence[Sequence[str]], options: Options, place: str, warnings: list[str], *, presumed: bool
) -> dict[int, Kind | None]:
    """The links to keep, with their kinds. Of several columns, such as a name and an id, the first known counts.

    Where links are `presumed` to be feeding, as under "prey" and "predator", only what is plainly not is left out.
    """
    rows = list(zip(*columns, strict=True))
    counts = Counter(rows)
    kinds = {row: next(filter(None, map(kind_of, row)), None) for row in counts}
    names = {
        row: next((text for text in row if text and text.casefold() not in MISSING), "") for row in counts
    }

    def tally(some: set[tuple[str, ...]]) -> str:
        total: Counter[str] = Counter()
        for row in sorted(some):
            total[names[row]] += counts[row]
        shown = [f"{count} {name!r}" if name else f"{count} blank" for name, count in total.most_common(15)]
        return ", ".join(shown) + " and more" * (len(total) > 15)

    if options.link_types:
        wanted = set(map(squeeze, options.link_types))
        kept = {row for row in counts if wanted & {squeeze(names[row]), *map(squeeze, filter(None, row))}}
        present = {squeeze(text) for row in counts for text in (names[row], *row)}
        if absent := [name for name in options.link_types if squeeze(name) not in present]:
            if not kept:
                raise FoodAlignError(
                    f"{place} has no link of the kinds that "
                    + option("link_types")
                    + f" names. It has {tally(set(counts))}."
                )
            warnings.append(f"No link is of the kind {listing(absent)}. Check the spelling.")
        return {at: kinds[row] for at, row in enumerate(rows) if row in kept}

    unknown = {row for row in counts if kinds[row] is None}
    other = {row for row in counts if kinds[row] is Kind.OTHER}
    feeding = set(counts) - unknown - other
    remedy = "Choose the kinds with " + option("link_types")
    if feeding and not presumed:
        verbs = any(kinds[row] is not Kind.FEEDING for row in feeding)
        other |= {row for row in unknown if verbs or names[row]}
    elif presumed and not feeding:
        return dict.fromkeys(range(len(rows)))
    if other == set(counts) and rows:
        raise FoodAlignError(
            f"{place} has no feeding links, only {tally(other)}. To read them as links, pass "
            + option("link_types", [names[counts.most_common(1)[0][0]]])
            + "."
        )
    if other:
        warnings.append(f"Left out links that are not known to be feeding: {tally(other)}. " + remedy + ".")
    if doubtful := {row for row in unknown - other if names[row]}:
        warnings.append(
            f"Read as feeding, although their kind is unknown: {tally(doubtful)}. " + remedy + "."
        )
    return {at: kinds[row] for at, row in enumerate(rows) if row not in other}
