"""The options that choose backbones and test them, and what they give for a study."""

from __future__ import annotations

import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Annotated, Any

import typer

from ..errors import FoodAlignError, listing, warn
from . import terminal
from .declaring import option

if TYPE_CHECKING:
    import igraph
    import pandas as pd

    from ..api.study import Study

_USUAL_K = 6
_SIZES = re.compile(r"\s*(\d{1,4})(?:\s*-\s*(\d{1,4}))?\s*")
_FEW = 3


def _option(help: str, metavar: str | None, *names: str) -> Any:
    return option(help, metavar, *names, section="Backbones")


@dataclass(frozen=True)
class Choosing:
    k: Annotated[int | None, _option("The number of species in a backbone.  [default: 6]", "N", "-k")] = None
    rank_by: Annotated[
        str, _option("link_support, role_similarity (the paper's), entropy or forward.", "SCORE")
    ] = "link_support"
    min_support: Annotated[
        float | None, _option("In place of -k: keep the links with at least this support, from 0 to 1.", "X")
    ] = None
    null: Annotated[
        str,
        _option(
            "random-species (the paper's; weak) or rewired (aligns every pair again for each draw).", "MODEL"
        ),
    ] = "random-species"
    samples: Annotated[
        int | None, _option("Draws from the null model.  [default: 50 random, 99 rewired]", "N")
    ] = None
    seed: Annotated[int, _option("The seed of the null model.", "N")] = 0
    test_k: Annotated[
        str | None,
        _option(
            "The sizes to test beside -k, such as 2-10 or 4,8.  [default: 2-20, or to the median web size]",
            "SIZES",
        ),
    ] = None
    per_web: Annotated[bool, _option("Also test each web by itself.", None, "--per-web")] = False

    @property
    def size(self) -> int:
        return _USUAL_K if self.k is None else self.k

    @property
    def ranking(self) -> str:
        return self.rank_by.replace("-", "_")

    def keywords(self) -> dict[str, Any]:
        """Those of `Study.backbone`."""
        if self.min_support is not None:
            return {"min_support": self.min_support}
        return {"k": self.size, "rank_by": self.ranking}

    def check(self) -> None:
        """Refuse now what the library would refuse only after all the aligning."""
        from ..analysis.backbone_test import NULLS
        from ..analysis.rankings import RANKINGS
        from ..core import checks

        checks.whole_number("-k", self.size, 2)
        checks.choice("--rank-by", self.ranking, RANKINGS)
        checks.choice("--null", self.null, NULLS)
        checks.whole_number("--seed", self.seed)
        if self.samples is not None:
            checks.whole_number("--samples", self.samples, 1)
        if self.min_support is not None:
            checks.number("--min-support", self.min_support, 0, 1)
            if self.k is not None or self.ranking != "link_support":
                raise FoodAlignError("--min-support chooses links by itself. Leave out -k and --rank-by.")
        self._asked_sizes()

    def _asked_sizes(self) -> list[int]:
        sizes: list[int] = []
        for part in [] if self.test_k is None else self.test_k.split(","):
            found = _SIZES.fullmatch(part)
            if not found or not 2 <= int(found[1]) <= int(found[2] or found[1]):
                message = f"{self.test_k!r} is not sizes of at least 2, such as 2-10 or 4,8."
                raise typer.BadParameter(message, param_hint="--test-k")
            sizes += range(int(found[1]), int(found[2] or found[1]) + 1)
        return sizes

    def large_enough(self, webs: Mapping[str, igraph.Graph]) -> list[str]:
        """The webs that can have a backbone."""
        least = self.size if self.min_support is None else 2
        small = [name for name, web in webs.items() if web.vcount() < least]
        largest = max(web.vcount() for web in webs.values())
        if largest < least:
            raise FoodAlignError(f"No web has {least} species; the largest has {largest}. Lower -k.")
        if self.test_k is not None and min(self._asked_sizes()) > largest:
            raise FoodAlignError(
                f"--test-k asks for more species than any web has; the largest has {largest}."
            )
        if small:
            warn(f"These webs have fewer than {least} species, so they get no backbone: {listing(small)}.")
        return [name for name in webs if name not in small]

    def backbones(self, study: Study, names: list[str]) -> dict[str, igraph.Graph]:
        """The backbones of those webs that have one. What is warned of web by web is summed up."""
        aligned = study.dissimilarity().count(axis=1) > 1
        if alone := [name for name in names if not aligned[name]]:
            warn(f"These webs are aligned with no other, so they get no backbone: {listing(alone)}.")
        with terminal.held_warnings() as held:
            found = {name: study.backbone(name, **self.keywords()) for name in names if aligned[name]}
        if len(tied := [name for name, graph in found.items() if graph["tie_at_cut"]]) > _FEW:
            held = [message for message in held if "falls within a tie" not in message]
            terminal.tell(
                f"warning: In {len(tied):,} of {len(found):,} webs the cut at k = {self.size} falls within a tie, "
                f"and the first species by name were taken: {listing(tied, 5)}."
            )
        for message in held[:_FEW]:
            terminal.tell(f"warning: {message}")
        if len(held) > _FEW:
            terminal.tell(
                f"warning: And {len(held) - _FEW:,} more like these; --json and the report have all."
            )
        return {name: graph for name, graph in found.items() if graph.vcount()}

    def test(self, study: Study, *, per_web: bool = False, **workers: Any) -> pd.DataFrame:
        from ..viz.studies import usual_sizes

        sizes = [*(self._asked_sizes() or usual_sizes(study)), *[self.size] * (self.min_support is None)]
        null: dict[str, Any] = {"null": self.null, "samples": self.samples, "seed": self.seed}
        return study.backbone_test(sizes, rank_by=self.ranking, per_web=per_web, **null, **workers)
