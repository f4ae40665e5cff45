import math
import re
import shutil
import subprocess
from itertools import pairwise
from pathlib import Path

import igraph
import networkx
import numpy as np
import pandas as pd
import pytest

import igraph_foodalign as fa
from tests.io.helpers import POND, links_of, quietly, refused, silently, warning


@pytest.fixture
def pond():
    graph = igraph.Graph.TupleList(POND, directed=True)
    graph["name"], graph["M.units"] = "pond", "kg"
    graph.vs["M"] = [math.nan, 0.1 + 0.2, 1 / 3, np.float64(1.234), 1e-300]
    graph.vs["category"] = ["producer", None, 'a "fly", <small>', "fish", "fish"]
    graph.vs["living"] = [True, False, None, True, True]
    graph.es["weight"] = [0.1 + 0.2, 2.0, math.nan, 4.0, 5.0]
    return graph


@pytest.mark.parametrize("name", ["pond.graphml", "pond"])
def test_attributes_come_back_exactly(pond, tmp_path, name):
    fa.write_web(pond, tmp_path / name)
    back = silently(fa.read_web, tmp_path / name)
    pd.testing.assert_frame_equal(back.get_vertex_dataframe(), pond.get_vertex_dataframe(), check_exact=True)
    pd.testing.assert_frame_equal(back.get_edge_dataframe(), pond.get_edge_dataframe(), check_exact=True)
    assert (back["name"], back["M.units"]) == ("pond", "kg")


def test_other_libraries_read_what_is_written(pond, tmp_path):
    fa.write_web(pond, tmp_path / "a.graphml"), fa.write_web(pond, tmp_path / "a.csv")
    assert list(links_of(igraph.Graph.Read_GraphML(str(tmp_path / "a.graphml")))) == POND
    assert networkx.read_graphml(tmp_path / "a.graphml").nodes["n1"]["M"] == 0.1 + 0.2
    assert list(pd.read_csv(tmp_path / "a.csv").set_index(["resource", "consumer"]).index) == POND


@pytest.mark.parametrize("name", ["a.csv", "a.graphml", "a"])
def test_nothing_is_overwritten_unasked(pond, tmp_path, name):
    fa.write_web(pond, tmp_path / name)
    pond.delete_vertices("pike")
    refused("overwrite=True", fa.write_web, pond, tmp_path / name)
    assert quietly(fa.read_web, tmp_path / name).vcount() == 5
    fa.write_web(pond, tmp_path / name, overwrite=True)
    assert quietly(fa.read_web, tmp_path / name).vcount() == 4
    assert [path.name for path in tmp_path.iterdir()] == [name]


@pytest.mark.parametrize("name", ["a.csv", "a"])
def test_a_failed_write_leaves_the_old_web(pond, tmp_path, monkeypatch, name):
    fa.write_web(pond, tmp_path / name)

    def full(self, data):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(Path, "write_bytes", full)
    refused("No space left", fa.write_web, pond, tmp_path / name, overwrite=True)
    assert [path.name for path in tmp_path.iterdir()] == [name]
    assert quietly(fa.read_web, tmp_path / name).ecount() == 5


def test_a_folder_with_other_files_is_never_replaced(pond, save):
    thesis = save("years of work", "out/thesis.tex")
    refused("not replaced", fa.write_web, pond, thesis.parent, overwrite=True)
    assert thesis.exists()


def test_refusals(pond, tmp_path):
    refused("End its name", fa.write_web, pond, tmp_path / "a.pdf")
    refused("End its name", fa.write_web, pond, tmp_path / "a.csv", format="excel")
    refused("Cannot write", fa.write_web, pond, tmp_path / "no" / "a.csv")
    refused("undirected", fa.write_web, pond.as_undirected(), tmp_path / "a.csv")
    refused("igraph.Graph and then a path", fa.write_web, "a.csv", pond)
    pond.vs[0]["name"] = "pike "
    refused("repeated or blank", fa.write_web, pond, tmp_path / "a.csv")
    assert list(tmp_path.iterdir()) == []


def test_a_bare_graph_and_attributes_that_no_file_can_hold(tmp_path):
    graph = igraph.Graph(2, [(1, 0)], directed=True, vertex_attrs={"place": [[0, 1], [2, 3]]})
    warning("'place'", fa.write_web, graph, tmp_path / "a.txt", format="edge-list")
    assert links_of(fa.read_web(tmp_path / "a.txt")) == {("1", "0"): 1}


FORMULAS = ["=SUM(A1)", "+cmd", "@x", "-2 mites", "'=quoted", "'tis"]


@pytest.mark.parametrize("name", ["a.csv", "a.tsv", "a"])
def test_names_that_a_spreadsheet_would_run_stay_text(tmp_path, name):
    graph = igraph.Graph.TupleList(pairwise(FORMULAS), directed=True)
    graph.es["note"] = FORMULAS[:5]
    fa.write_web(graph, path := tmp_path / name)
    for file in path.iterdir() if path.is_dir() else [path]:
        assert not re.search(r'(^|[,\t])"?[-=+@]', file.read_text(), re.MULTILINE)
    back = silently(fa.read_web, path)
    assert (back.vs["name"], back.es["note"]) == (FORMULAS, FORMULAS[:5])


def awkward_webs():
    def web(names=("a", "b", "c"), links=((0, 1), (1, 2)), species=None, link_data=None, **properties):
        species = {"name": list(names), **(species or {})}
        return igraph.Graph(3, links, True, properties, species, link_data or {})

    return [
        web(["1", "007", "species 1"]),
        web(["1.0", "1e3", "2.50"]),
        web(["NA", "T", "F"], name="NA"),
        web(["Fly", "fly", "FLY"], name=""),
        web(["=SUM(A1)", "b", "c"], links=[]),
        web(links=[(0, 1), (0, 1)]),
        web(species={"M": [1, 2, 3], "N": [1.5, math.nan, 2]}, **{"N.units": 2}),
        web(species={"M": [0, 1, 2], "N": [math.nan] * 3, "category": ["producer"] * 3}),
        web(species={"M": ["a", "b", "c"], "title": [1, 2, 3], "resource": [1, 2, 3], "node": [1, 2, 3]}),
        web(link_data={"consumer.mass": [1, 2], "log resource mass": [1, 2], "M": [1, 2]}, N=3),
        web(species={"a b": [1, 2, 3]}, link_data={"a.b": [1, 2]}, **{"a-b": 1}),
        web(["inf", "nan", "-Infinity"]),
    ]


def test_what_cheddar_refuses_is_changed_with_a_warning_and_reads_back(tmp_path):
    warning("'1 as species 1_2'", fa.write_web, awkward_webs()[0], tmp_path / "numbers")
    warning("'M.units' as 'unknown'", fa.write_web, awkward_webs()[6], tmp_path / "units")
    warning("'consumer.mass' as 'consumer_mass'", fa.write_web, awkward_webs()[9], tmp_path / "mass")
    for at, graph in enumerate(awkward_webs()):
        quietly(fa.write_web, graph, tmp_path / str(at))
        back = quietly(fa.read_web, tmp_path / str(at))
        assert (back.vs["name"], set(back.get_edgelist())) == (graph.vs["name"], set(graph.get_edgelist()))


def test_cheddar_loads_every_folder(tmp_path):
    """cheddar is in no system's packages, so its absence is no fault even in CI."""
    if (
        not shutil.which("Rscript")
        or subprocess.run(["Rscript", "-e", "library(cheddar)"], capture_output=True).returncode
    ):
        pytest.skip("R with cheddar is not installed")
    for at, graph in enumerate(awkward_webs()):
        quietly(fa.write_web, graph, tmp_path / f"{at:02}")
    script = "library(cheddar); for (d in dir()) cat(NumberOfTrophicLinks(LoadCommunity(d)), '')"
    done = subprocess.run(["Rscript", "-e", script], cwd=tmp_path, capture_output=True, text=True)
    assert done.stdout.split() == [str(graph.ecount()) for graph in awkward_webs()], done.stderr


def test_profiles_are_read_as_the_command_line_writes_them(save):
    profiles = silently(fa.read_profiles, save("species,S1_0_1\n'=SUM(A1),2\n'-x,0\n007,1\n"))
    assert profiles["S1_0_1"].to_dict() == {"=SUM(A1)": 2, "-x": 0, "007": 1}
