"""The baseline of `foodalign consensus`."""

import pandas as pd
import pytest

import igraph_foodalign as fa


@pytest.mark.slow
def test_the_command_tests_the_consensus_and_keeps_the_test(run, webs):
    expected = fa.consensus(webs, 3, 1)
    table = expected.test(4, 1, n_jobs=1)
    ran = run("consensus webs --roles 3 --seed 1 --samples 4 --jobs 1 --out r")
    assert ran.status == 0, ran.err
    assert expected.summary()[0] in ran.out and "in rewired webs (p = " in ran.out
    pd.testing.assert_frame_equal(pd.read_csv("r/tests.csv"), table)
    assert fa.load("r/consensus.foodalign").summary() == expected.summary()


def test_with_no_samples_it_still_gives_the_rewired_figure(run, webs):
    result = run("consensus webs --roles 3 --samples 0 --json").json
    assert "tests" not in result and result["findings"] == fa.consensus(webs, 3).summary()
    assert "--samples must" in run("consensus webs --samples -1").error
