import numpy as np
import pytest

from igraph_foodalign.core import levels


@pytest.mark.parametrize("chain", [False, True])  # a long chain defeats the iteration
def test_a_large_web_gets_the_levels_of_a_direct_solution(monkeypatch, chain):
    links = np.eye(200, k=1, dtype=bool) if chain else np.random.default_rng(0).random((200, 200)) < 0.02
    direct = levels.trophic_levels(links)[0]
    monkeypatch.setattr(levels, "_MANY", 10)
    np.testing.assert_allclose(levels.trophic_levels(links)[0], direct, atol=2e-6)


def test_only_the_loop_that_nothing_feeds_gets_a_basal_species():
    links = np.zeros((7, 7), dtype=bool)
    links[[0, 1, 1, 2, 3, 5], [1, 0, 2, 3, 2, 6]] = True  # 0 and 1 feed the loop of 2 and 3
    found, guessed = levels.trophic_levels(links)
    assert guessed and found.tolist() == [2, 1, 4, 5, 1, 1, 2]
