import subprocess
import sys

import pytest

from igraph_foodalign.core.memory import _cgroup_room

UNDER_A_CAP = """
import resource, igraph, psutil, igraph_foodalign as fa
small = igraph.Graph.Ring(5, directed=True)
small.align(igraph.Graph.Star(5, mode="in"))
large = igraph.Graph.Ring({size}, directed=True)
large.vs["biomass"] = range(1, {size} + 1)
cap = psutil.Process().memory_info().vms + 500_000_000
resource.setrlimit(resource.RLIMIT_AS, (cap, cap))
try:
    print(large.align(large, weights="biomass"))
except fa.FoodAlignError as error:
    print(error)
"""


@pytest.mark.slow
@pytest.mark.skipif(sys.platform != "linux", reason="memory caps are read on Linux")
@pytest.mark.parametrize(("size", "words"), [(600, "dissimilarity"), (2500, "Aligning"), (9000, "Counting")])
def test_work_beyond_a_memory_cap_is_refused_with_an_estimate(size, words):
    run = subprocess.run(
        [sys.executable, "-c", UNDER_A_CAP.format(size=size)], capture_output=True, text=True
    )
    assert words in run.stdout, run.stderr
    assert size == 600 or "GB is available. Use a machine with more memory" in run.stdout


@pytest.mark.parametrize(
    ("line", "folder", "cap", "used", "cached"),
    [
        ("0::/job/step", "job", "memory.max", "memory.current", "inactive_file"),
        (
            "7:memory:/job/step",
            "memory/job",
            "memory.limit_in_bytes",
            "memory.usage_in_bytes",
            "total_active_file",
        ),
    ],
)
def test_what_the_rest_of_a_cgroup_uses_is_not_available(tmp_path, line, folder, cap, used, cached):
    group = tmp_path / "sys/fs/cgroup" / folder
    for path, text in {
        tmp_path / "proc/self/cgroup": f"3:cpu:/elsewhere\n{line}",
        group / "step" / cap: "max",
        group / cap: "8000",
        group / used: "7000",
        group / "memory.stat": f"anon 5500\n{cached} 1500",
    }.items():
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(text + "\n")
    assert _cgroup_room(tmp_path) == [2500]
