"""Settle which way a web's links run, and notice a web that looks upside down."""

from __future__ import annotations

from ..errors import listing, option
from .options import CONSUMER_FIRST, RESOURCE_FIRST
from .raw_web import RawWeb
from .tables.vocabulary import basal_kind


def orient(raw: RawWeb, direction: str | None) -> None:
    """Make the links run from resource to consumer."""
    if direction is not None:
        if raw.stated and direction != raw.direction:
            raw.warnings.append(
                option("direction", direction)
                + " was followed, although "
                + raw.reason
                + ". Leave it out to follow the file."
            )
        raw.direction, raw.stated = direction, True
        raw.reason = option("direction", reads="the direction option") + " says so"
    if raw.direction == CONSUMER_FIRST:
        raw.links = [(second, first) for first, second in raw.links]


def check_direction(raw: RawWeb) -> None:
    """Warn if an oriented web, whose direction is only a convention, looks reversed."""
    if not raw.stated and ((evidence := _reversal(raw)) or raw.hunch):
        other = CONSUMER_FIRST if raw.direction == RESOURCE_FIRST else RESOURCE_FIRST
        opening = f"The web looks reversed: {evidence}. It" if evidence else "The web"
        raw.warnings.append(
            f"{opening} was read as {raw.direction} ("
            + raw.reason
            + "). Pass "
            + option("direction", other)
            + " to turn it round, or "
            + option("direction", raw.direction)
            + " if it is right."
        )


def _reversal(raw: RawWeb) -> str | None:
    size = len(raw.species)
    kinds = [basal_kind(name) for name in raw.species]
    for key, values in raw.species_data.items():
        if key.casefold() in ("category", "kingdom"):
            for at, value in enumerate(values):
                if str(value).casefold() in ("producer", "plantae"):
                    kinds[at] = "producer"
    # Recycling aside: only what a species takes from, or gives to, the living counts.
    eats, eaten = [0] * size, [0] * size
    for resource, consumer in raw.links:
        if resource != consumer:
            eats[consumer] += kinds[resource] != "detritus" or not kinds[consumer]
            eaten[resource] += kinds[consumer] != "detritus"
    right = [at for at in range(size) if kinds[at] and eaten[at] and not eats[at]]
    # Detritus that feeds plants is what a reversed flow model shows, so it speaks for neither direction.
    feeds_plants = {resource for resource, consumer in raw.links if kinds[consumer] == "producer"}
    right = [at for at in right if kinds[at] == "producer" or at not in feeds_plants]
    wrong = [at for at in range(size) if kinds[at] and eats[at] and not eaten[at]]
    # Detritus that only receives is a flow model's sink, if there are flows or the plants are the right way up.
    if "weight" in raw.link_data or any(kinds[at] == "producer" for at in right):
        wrong = [at for at in wrong if kinds[at] == "producer"]
    if len(wrong) > len(right):
        return f"{listing((raw.species[at] for at in wrong), 3)} eat and are not eaten"
    if right:
        return None
    # With no telling names, shape alone: only the parasitoids of a few hosts make a real web this top-heavy.
    top = sum(1 for at in range(size) if eats[at] and not eaten[at])
    basal = sum(1 for at in range(size) if eaten[at] and not eats[at])
    middle = sum(1 for at in range(size) if eaten[at] and eats[at])
    if size >= 20 and middle >= size / 10 and top > size / 2 and top > 4 * basal >= 20:
        return f"{top} of its {size} species are top predators and only {basal} are basal"
    return None
