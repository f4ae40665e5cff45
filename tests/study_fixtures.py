"""Fixtures for the tests of studies. A folder's conftest.py imports them."""

import pytest

import igraph_foodalign as fa
from igraph_foodalign.running import runner as running


@pytest.fixture(scope="session")
def webs():
    return fa.synthetic_webs(6, species=14, connectance=0.2)


@pytest.fixture(scope="session")
def study(webs):
    return fa.align_all(webs, n_jobs=1)


@pytest.fixture
def solved_pairs(monkeypatch):
    """The pairs that this process solves, by name."""
    from igraph_foodalign.running import batches

    seen, solve = [], batches.solve_pair
    monkeypatch.setattr(
        batches, "solve_pair", lambda a, b, *rest: seen.append((a.name, b.name)) or solve(a, b, *rest)
    )
    return seen


@pytest.fixture
def only_workers(monkeypatch):
    """Start local workers for any study, and leave every pair to them for as long as they last."""
    solve_here = running._Run._solve_here
    monkeypatch.setattr(running, "WORTH_WORKERS", 0.0)
    monkeypatch.setattr(
        running._Run,
        "_solve_here",
        lambda run: running.time.sleep(0.02) if run.runner.pool else solve_here(run),
    )
