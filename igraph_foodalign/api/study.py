"""The result of aligning many webs."""

from __future__ import annotations

import os
from collections.abc import Hashable, Iterable
from difflib import get_close_matches
from html import escape
from pathlib import Path
from typing import TYPE_CHECKING, Any

import igraph
import numpy as np
import pandas as pd

from ..aligning.notes import notes_on_profiles
from ..analysis.backbone_test import DEFAULT_SAMPLES, NULLS, checked_sizes, null_table
from ..analysis.backbones import supported_backbone, top_backbone
from ..analysis.counterparts import counterparts
from ..analysis.rankings import RANKINGS
from ..analysis.scores import StudyScores
from ..analysis.transitivity import sampling_note
from ..core import checks
from ..errors import FoodAlignError, listing, warn
from ..running.runner import Runner
from ..store.results import Results
from ..store.saving import save_study
from .alignment import Alignment

if TYPE_CHECKING:
    from matplotlib.axes import Axes


class Study:
    """Every pair of some webs, aligned. Made by `align_all` and `load`; `study["A", "B"]` is one alignment."""

    def __init__(self, results: Results, made_by: list[dict[str, str]], home: Path | None) -> None:
        self._results, self._made_by, self._home = results, made_by, home
        self._cohort, self._analysis = results.cohort, StudyScores(results)
        self._positions = {name: at for at, name in enumerate(self._cohort.names)}

    @property
    def names(self) -> list[str]:
        """The names of the webs."""
        return list(self._cohort.names)

    @property
    def settings(self) -> dict[str, Any]:
        """The options that were used, with plugins by name. An epsilon of None is m × n / 2 for each pair."""
        return self._cohort.method.settings()

    @property
    def warnings(self) -> list[str]:
        """What was warned of while solving."""
        on_profiles = notes_on_profiles(self._cohort.classes[0], self._cohort.method)
        return on_profiles + self._results.notes + self._incomplete()

    @property
    def failed(self) -> dict[tuple[str, str], str]:
        """The pairs that have no alignment, each with the reason. Scores leave them out."""
        return self._results.failed()

    def web(self, name: str) -> igraph.Graph:
        """A copy of a web's graph, as it was when it was aligned."""
        return self._cohort.webs[self._position(name)].graph()

    def __getitem__(self, pair: tuple[str, str]) -> Alignment:
        if not isinstance(pair, tuple | list) or len(pair) != 2:
            raise FoodAlignError(
                f'Ask for two webs, as in study["A", "B"], not {pair!r:.80}. One is study.web("A").'
            )
        a, b = map(self._position, pair)
        if a == b:
            raise FoodAlignError(f"A study does not align web {pair[0]!r} with itself. Use align for that.")
        return self._alignment(a, b)

    def dissimilarity(self) -> pd.DataFrame:
        """Web × web: the mean role cost, with unaligned mass charged 1. Symmetric, with a zero diagonal."""
        self._warn_if_incomplete()
        return pd.DataFrame(
            self._results.dissimilarity, pd.Index(self.names, name="web"), self.names, copy=True
        )

    def species(self) -> pd.DataFrame:
        """One row a species of every web, with its scores over the other webs.

        The columns are web, species, role_similarity, link_support, transitivity, transitivity_scaled,
        entropy and unaligned. A score that is undefined is NaN.
        """
        self._warn_if_incomplete()
        webs = self._cohort.webs
        scores = [self._analysis.columns(at) for at in range(len(webs))]
        columns: dict[str, Any] = {
            "web": pd.Index(self.names).repeat([len(web) for web in webs]),
            "species": self._all_species(),
        }
        table = pd.DataFrame(
            columns | {key: np.concatenate([web[key] for web in scores]) for key in scores[0]}
        )
        table.attrs.update(self._sampling())
        return table

    def links(self) -> pd.DataFrame:
        """One row a link of every web: web, resource, consumer, support. Cannibals and repeats do not count.

        Support is how often the counterparts of the two species are linked too, over the other webs.
        """
        self._warn_if_incomplete()
        webs, species = self._cohort.webs, self._all_species()
        starts = np.cumsum([0, *map(len, webs)])
        ends = np.concatenate([web.links + start for web, start in zip(webs, starts, strict=False)])
        return pd.DataFrame(
            {
                "web": pd.Index(self.names).repeat([len(web.links) for web in webs]),
                "resource": species[ends[:, 0]],
                "consumer": species[ends[:, 1]],
                "support": np.concatenate([self._analysis.scores(at).support for at in range(len(webs))]),
            }
        )

    def counterparts(
        self, web: str | None = None, species: Hashable | None = None, *, top: int | None = 5
    ) -> pd.DataFrame:
        """The best matches of species in the other webs: web, species, other_web, counterpart, share, cost.

        Each species gets its `top` matches over all other webs, or all of them for None. Best is the
        most mass for the smaller of the two species' weights, then the lowest cost. `share` is of the
        species' own weight. `web` and `species` narrow the table.
        """
        self._warn_if_incomplete()
        top = None if top is None else checks.whole_number("top", top, 1)
        chosen = {}
        for at in range(len(self._cohort)) if web is None else [self._position(web)]:
            names = self._cohort.webs[at].species
            if vertices := [
                v for v, name in enumerate(names) if species is None or str(name) == str(species)
            ]:
                chosen[at] = np.array(vertices)
        if not chosen:
            place = "any web" if web is None else f"web {web!r}"
            raise FoodAlignError(f"There is no species {species!r} in {place}. species() lists them.")
        return counterparts(self._results, chosen, top)

    def backbone(
        self,
        name: str,
        k: int | None = None,
        *,
        rank_by: str = "link_support",
        min_support: float | None = None,
    ) -> igraph.Graph:
        """The part of a web that the other webs share, with the web's attributes, best species first.

        Species carry `rank` and the scores of `species()`, and links their `support`. If the cut falls
        within a tie it warns, and the graph attributes `tie_at_cut` and `tied_species` say so.

        Args:
            k: The number of species; 6 by default. All links between them are kept.
            rank_by: "link_support"; "role_similarity", the paper's; "entropy", lowest first among species
                that are mostly aligned; or "forward", which grows from the best-supported link.
            min_support: In place of k: keep the links with at least this support, and their species.
        """
        at, rank_by = self._position(name), checks.choice("rank_by", rank_by, RANKINGS)
        if min_support is None:
            k = checks.whole_number("k", 6 if k is None else k, 2)
        elif k is not None or rank_by != "link_support":
            raise FoodAlignError(
                "min_support chooses links by itself. Leave out k and rank_by, or min_support."
            )
        else:
            min_support = checks.number("min_support", min_support, 0, 1)
        if not self._results.solved[at].any():
            raise FoodAlignError(
                f"Web {name!r} is aligned with no other, so it has no backbone. See Study.failed."
            )
        self._warn_if_incomplete()
        cohort, analysis = self._cohort, self._analysis
        scored = cohort.webs[at], analysis.scores(at), analysis.columns(at), cohort.species_ranks[at]
        graph = (
            supported_backbone(*scored, min_support or 0.0)
            if k is None
            else top_backbone(*scored, k, rank_by)
        )
        for key, note in self._sampling().items():
            graph[key] = note
        return graph

    def backbone_test(
        self,
        k: int | Iterable[int] = 6,
        *,
        rank_by: str = "link_support",
        null: str = "random-species",
        samples: int | None = None,
        seed: int = 0,
        per_web: bool = False,
        n_jobs: int | None = -1,
        executor: Any = None,
        progress: bool | None = None,
    ) -> pd.DataFrame:
        """Compare the backbones of k species with a null model, one row for each k and statistic.

        The statistics are relative_connectance, path_likelihood, transitivity and link_support, each a mean
        over webs. The columns are k, statistic, observed, null_mean, null_low and null_high (the middle 95%
        of the draws), p_value (one-sided, at least 1 / (1 + samples)), webs_used, webs_left_out and samples.
        A web is left out if it has fewer than k species or the statistic is undefined for it.

        Args:
            null: "random-species", the paper's, draws k species of each web. Well-connected species beat
                it even in random webs. "rewired" shuffles the links, keeping each species' degrees, and
                aligns all pairs again for every draw. Only that shows structure beyond the degrees.
            samples: The number of draws. By default 50 of random species (25 for transitivity), as in the
                paper, or 99 rewired studies.
            per_web: Give each web its own rows, with its name in a first column.
            n_jobs, executor, progress: As in `align_all`, for the rewired null.
        """
        ks, rank_by = checked_sizes(k, self._analysis), checks.choice("rank_by", rank_by, RANKINGS)
        null, seed = checks.choice("null", null, NULLS), checks.whole_number("seed", seed)
        samples = None if samples is None else checks.whole_number("samples", samples, 1)
        per_web = checks.flag("per_web", per_web)
        self._warn_if_incomplete()
        with Runner(n_jobs, executor, progress, "Aligning rewired webs") as runner:
            table = null_table(self._analysis, ks, rank_by, null, samples, seed, per_web, runner)
        about = {"null": null, "samples": samples or DEFAULT_SAMPLES[null], "seed": seed, "rank_by": rank_by}
        table.attrs.update(about | self._sampling())
        return table

    def save(self, path: str | os.PathLike[str], *, overwrite: bool = False) -> None:
        """Keep the study in one file, which `load` opens and `align_all` can take as its store."""
        save_study(self._results, self._made_by, self._home, path, overwrite)

    def report(self, path: str | os.PathLike[str], *, overwrite: bool = False, **options: Any) -> None:
        """Write one HTML file that needs no network."""
        from .reports import report_study

        report_study(self, path, overwrite=overwrite, **options)

    def plot(self, kind: str = "dissimilarity", *, ax: Axes | None = None, **options: Any) -> Axes:
        """Draw the study. Returns the axes."""
        from .figures import plot_study

        return plot_study(self, kind, ax=ax, **options)

    def __repr__(self) -> str:
        results, sizes = self._results, [len(web) for web in self._cohort.webs]
        species = f"{min(sizes)}" + (f" to {max(sizes)}" if max(sizes) > min(sizes) else "")
        pairs = f"{results.pairs:,} pair{'s' * (results.pairs > 1)}"
        if results.missing:
            pairs = f"only {results.pairs - results.missing:,} of {pairs}"
        return f"<Study of {len(sizes):,} webs of {species} species: {pairs} aligned by {self.settings['solver']}>"

    def _repr_html_(self) -> str:
        webs = self._cohort.webs[:10]
        table = pd.DataFrame(
            [(w.name, len(w), len(w.links)) for w in webs], columns=["web", "species", "links"]
        )
        more = f"<p>and {len(self._cohort) - 10:,} more</p>" if len(self._cohort) > 10 else ""
        return f"<p>{escape(repr(self)[1:-1])}</p>{table.to_html(index=False)}{more}"

    def _position(self, name: object) -> int:
        if (at := self._positions.get(str(name))) is None:
            near = get_close_matches(str(name), self._cohort.names)
            hint = f"Did you mean {listing(near)}?" if near else f"It has {listing(self._cohort.names)}."
            raise FoodAlignError(f"The study has no web {name!r:.80}. {hint}")
        return at

    def _alignment(self, a: int, b: int) -> Alignment:
        cohort = self._cohort
        result = self._results.table.get(a, b, (len(cohort.classes[a]), len(cohort.classes[b])))
        if result is None or not self._results.solved[a, b]:
            first, second = (cohort.names[at] for at in sorted((a, b)))
            raise FoodAlignError(
                f"Webs {first!r} and {second!r} have no alignment. {self.failed[first, second]}"
            )
        webs, prepared = (cohort.webs[a], cohort.webs[b]), (cohort.prepared[a], cohort.prepared[b])
        return Alignment(webs, prepared, result, cohort.method)

    def _all_species(self) -> pd.Index:
        return pd.Index([name for web in self._cohort.webs for name in web.species], tupleize_cols=False)

    def _incomplete(self) -> list[str]:
        if not (failed := self.failed):
            return []
        pairs = listing((f"{a} × {b}" for a, b in failed), 5)
        return [
            f"{len(failed):,} of {self._results.pairs:,} pairs have no alignment, and scores leave them out: "
            f"{pairs}. Study.failed has the reasons. The first: {next(iter(failed.values()))}"
        ]

    def _warn_if_incomplete(self) -> None:
        for note in self._incomplete():
            warn(note)

    def _sampling(self) -> dict[str, str]:
        """Warn if transitivity is an estimate, and give the attribute that says so."""
        if (note := sampling_note(self._cohort)) is None:
            return {}
        warn(note)
        return {"sampling": note}
