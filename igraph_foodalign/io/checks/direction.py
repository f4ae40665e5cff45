"""Settle which way a web's links run, and notice a web that looks upside down."""

from __future__ import annotations

from ...errors import listing
from ..draft import Draft
from ..options import CONSUMER_FIRST, RESOURCE_FIRST
from ..tables.vocabulary import basal_kind


def orient(draft: Draft, direction: str | None) -> None:
    """Make the links run from resource to consumer."""
    if direction is not None:
        if draft.stated and direction != draft.direction:
            draft.warnings.append(
                f"direction={direction!r} was followed, although {draft.reason}. Leave it out to follow the file."
            )
        draft.direction, draft.reason, draft.stated = direction, "the direction option says so", True
    if draft.direction == CONSUMER_FIRST:
        draft.links = [(second, first) for first, second in draft.links]


def check_direction(draft: Draft) -> None:
    """Warn if an oriented web, whose direction is only a convention, looks reversed."""
    if not draft.stated and ((evidence := _reversal(draft)) or draft.hunch):
        other = CONSUMER_FIRST if draft.direction == RESOURCE_FIRST else RESOURCE_FIRST
        opening = f"The web looks reversed: {evidence}. It" if evidence else "The web"
        draft.warnings.append(
            f"{opening} was read as {draft.direction} ({draft.reason}). "
            f"Pass direction={other!r} to turn it round, or direction={draft.direction!r} if it is right."
        )


def _reversal(draft: Draft) -> str | None:
    size = len(draft.species)
    kinds = [basal_kind(name) for name in draft.species]
    for key, values in draft.species_data.items():
        if key.casefold() in ("category", "kingdom"):
            for at, value in enumerate(values):
                if str(value).casefold() in ("producer", "plantae"):
                    kinds[at] = "producer"
    # Recycling aside: only what a species takes from, or gives to, the living counts.
    eats, eaten = [0] * size, [0] * size
    for resource, consumer in draft.links:
        if resource != consumer:
            eats[consumer] += kinds[resource] != "detritus" or not kinds[consumer]
            eaten[resource] += kinds[consumer] != "detritus"
    right = [at for at in range(size) if kinds[at] and eaten[at] and not eats[at]]
    # Detritus that feeds plants is what a reversed flow model shows, so it speaks for neither direction.
    feeds_plants = {resource for resource, consumer in draft.links if kinds[consumer] == "producer"}
    right = [at for at in right if kinds[at] == "producer" or at not in feeds_plants]
    wrong = [at for at in range(size) if kinds[at] and eats[at] and not eaten[at]]
    # Detritus that only receives is a flow model's sink, if there are flows or the plants are the right way up.
    if "weight" in draft.link_data or any(kinds[at] == "producer" for at in right):
        wrong = [at for at in wrong if kinds[at] == "producer"]
    if len(wrong) > len(right):
        return f"{listing((draft.species[at] for at in wrong), 3)} eat and are not eaten"
    if right:
        return None
    # With no telling names, shape alone: only the parasitoids of a few hosts make a real web this top-heavy.
    top = sum(1 for at in range(size) if eats[at] and not eaten[at])
    basal = sum(1 for at in range(size) if eaten[at] and not eats[at])
    middle = sum(1 for at in range(size) if eaten[at] and eats[at])
    if size >= 20 and middle >= size / 10 and top > size / 2 and top > 4 * basal >= 20:
        return f"{top} of its {size} species are top predators and only {basal} are basal"
    return None
