"""Fixtures for the tests of studies. A folder's conftest.py imports them."""

import pytest

import igraph_foodalign as fa
from igraph_foodalign.running import batches


@pytest.fixture(scope="session")
def webs():
    return fa.synthetic_webs(6, species=14, connectance=0.2)


@pytest.fixture(scope="session")
def study(webs):
    return fa.align_all(webs, n_jobs=1)


@pytest.fixture
def solved_pairs(monkeypatch):
    """The pairs that this process solves, by name."""
    seen, row = [], batches._row

    def noted(a, b, result, sides):
        seen.append((sides[min(a, b)].name, sides[max(a, b)].name))
        return row(a, b, result, sides)

    monkeypatch.setattr(batches, "_row", noted)
    return seen
