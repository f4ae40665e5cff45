import igraph
import numpy as np
import pytest

from igraph_foodalign import FoodAlignError
from igraph_foodalign.core.sides import PROFILE, directed, is_two_sided, notes_on_sides, sides
from igraph_foodalign.errors import spell


def full(rows, columns):
    """Every row linked with every column; a name is a letter."""
    return igraph.Graph.TupleList([(row, column) for row in rows for column in columns], directed=True)


def test_direction_gives_the_sides_and_type_places_species_without_links():
    graph = igraph.Graph(5, [(1, 0), (1, 2), (2, 2)], directed=True)
    assert is_two_sided(graph)
    assert sides(graph).tolist() == [1, 0, 1, 0, 0]
    assert "without links" in notes_on_sides({"A": graph}, PROFILE)[0]
    for types in ([True, False, True, True, False], [0, 1, 0, 0, 1]):
        graph.vs["type"] = types
        assert sides(graph).tolist() == [1, 0, 1, 1, 0]
        assert notes_on_sides({"A": graph}, PROFILE) == []
    for unrelated in (list("abcde"), [0, 0, 1, 1, 1], [1, 0, 1, 1, None]):
        graph.vs["type"] = unrelated
        assert sides(graph).tolist() == [1, 0, 1, 0, 0]


def test_a_species_on_both_sides_is_named():
    chain = igraph.Graph.TupleList([("grass", "hare"), ("hare", "fox")], directed=True)
    assert not is_two_sided(chain)
    assert not is_two_sided(igraph.Graph(3, directed=True))
    with pytest.raises(FoodAlignError, match=r"'A' is not two-sided: 'hare' .* 'grass' .* 'fox'") as error:
        sides(chain, "A")
    assert "--profile motifs" in spell(error.value, "cli")


def test_type_directs_an_undirected_graph():
    graph = igraph.Graph(3, [(0, 1), (1, 2)], vertex_attrs={"type": np.array([True, False, True])})
    graph.es["weight"] = [3, 4]
    made = directed(graph, "A")
    assert (made.get_edgelist(), made.es["weight"]) == ([(1, 0), (1, 2)], [3, 4])
    assert not graph.is_directed()
    graph.add_edge(0, 2)
    with pytest.raises(FoodAlignError, match="'0', '2' are linked and have the same type"):
        directed(graph, "A")


def test_the_profile_is_suggested_only_if_every_web_is_two_sided():
    webs = {"A": full("ab", "xy"), "B": full("ac", "xz")}
    assert PROFILE in notes_on_sides(webs, "motifs")[0]
    assert notes_on_sides(webs, "attributes") == []
    assert notes_on_sides(webs | {"C": full("ab", "bc")}, "motifs") == []


def test_transposed_webs_are_found_by_their_names():
    webs = {"A": full("abc", "xyz"), "B": full("abd", "xyw"), "C": full("abe", "xv")}
    assert notes_on_sides(webs, PROFILE) == []
    assert notes_on_sides(webs | {"D": full("xq", "rs")}, PROFILE) == []  # one name proves nothing
    (note,) = notes_on_sides(webs | {"0": full("xy", "ab")}, PROFILE)
    assert note.startswith("Web '0' looks transposed: 'a', 'b', 'x' and 1 more are on opposite sides")
    # These two agree with each other more than they disagree with the rest.
    batch = {"D": full("zwy123QRS", "KLMNOP"), "E": full("123QRS", "KLMNOP")}
    assert notes_on_sides(webs | batch, PROFILE)[0].startswith("Webs 'D', 'E' look transposed")


def test_of_two_webs_either_may_be_the_transposed_one_however_names_are_spelled():
    webs = {"A": full(["Poa.annua"], ["Apis_mellifera"]), "B": full(["Apis mellifera"], ["Poa annua"])}
    (note,) = notes_on_sides(webs, PROFILE)
    assert (
        "(or else the others do): 'Apis mellifera', 'Poa annua' are on opposite sides in 'A' and 'B'" in note
    )


def test_a_transposed_web_that_shares_no_names_is_found_by_its_shape():
    webs = {name: full([name], [name + "1", name + "2"]) for name in "ABC"}
    assert notes_on_sides(webs, PROFILE) == []
    (note,) = notes_on_sides(webs | {"D": full("abc", "x")}, PROFILE)
    assert note.startswith("Web 'D' looks transposed: it has 3 rows and 1 columns")
