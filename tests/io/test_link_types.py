import ast
import re
from dataclasses import fields
from pathlib import Path

import pandas as pd
import pytest

import igraph_foodalign as fa
from igraph_foodalign.errors import spell
from igraph_foodalign.io import Options
from tests.io.helpers import links_of, refused, silently, warning

HEADER = "source,interaction,target\n"
MIXED = HEADER + "fox,eats,hare\nrose,pollinated by,bee\nfox,competes with,owl\nflea,rides,fox\n"


@pytest.mark.parametrize(
    ("active", "passive"),
    [
        ("eats", "is eaten by"),
        ("preysOn", "PREYED_UPON_BY"),
        ("ectoparasite of", "hasParasitoid"),
        ("has host", "hostOf"),
        ("visitsFlowersOf", "flowers visited by"),
        ("http://purl.obolibrary.org/obo/RO_0002444", "RO:0002471"),
    ],
)
@pytest.mark.parametrize("header", [HEADER, "", "a,relation,b\n"])
def test_each_row_is_turned_by_its_verb(save, header, active, passive):
    web = silently(fa.read_web, save(f"{header}fox,{active},hare\nfox,{passive},eagle\n"))
    assert set(links_of(web)) == {("hare", "fox"), ("fox", "eagle")}


def test_other_kinds_are_counted_and_can_be_chosen(save):
    web = warning("1 'competes with', 1 'rides'", fa.read_web, save(MIXED))
    assert (web.vcount(), set(links_of(web))) == (4, {("hare", "fox"), ("rose", "bee")})
    assert set(links_of(silently(fa.read_web, save(MIXED), link_types="pollinatedBy"))) == {("rose", "bee")}
    warning("kind 'eets'", fa.read_web, save(MIXED), link_types=["eats", "eets"])
    refused("It has .*1 'eats'", fa.read_web, save(MIXED), link_types="eets")
    refused("does not apply", fa.read_web, save("prey,predator\nhare,fox\n"), link_types="eats")
    refused(r"link_types=\['mutualism'\]", fa.read_web, save(HEADER + "bee,mutualism,rose\n"))


def test_a_header_that_names_the_roles_is_believed(save):
    text = "plant,pollinator,type\nrose,bee,mutualism\n"
    assert set(links_of(silently(fa.read_web, save(text)))) == {("rose", "bee")}
    text = "prey,predator,link type,guild\nhare,fox,eats,competitor\nvole,fox,pounce,herbivore\n"
    assert warning("kind is unknown: 1 'pounce'", fa.read_web, save(text)).ecount() == 2


def test_ids_and_other_types_are_no_kinds(save):
    assert silently(fa.read_web, save("Source,Target,Type,edge_id\nhare,fox,Directed,e1\n")).ecount() == 1
    refused("Its columns", fa.read_web, save("record,interaction,a,b\nr1,eats,fox,hare\nr2,eats,owl,vole\n"))


def test_mangal_without_its_types(save):
    assert links_of(silently(fa.read_web, save("node_from,node_to,network_id\nfox,hare,7\n"))) == {
        ("hare", "fox"): 1
    }
    warning("to turn it round", fa.read_web, save("node_from,node_to\nfox,hare\n"))


def test_named_columns_do_not_override_verbs_in_silence(save):
    ends = {"resource_column": "source", "consumer_column": "target"}
    warning("say the opposite", fa.read_web, save(HEADER + "fox,eats,hare\n"), **ends)
    web = warning("both ways", fa.read_web, save(MIXED), **ends)
    assert set(links_of(web)) == {("hare", "fox"), ("rose", "bee")}


@pytest.mark.parametrize("name", ["web.csv", "web.graphml", "web"])
def test_verbs_do_not_turn_a_written_web_again(save, tmp_path, name):
    web = warning("Left out", fa.read_web, save(MIXED, "mixed.csv"))
    fa.write_web(web, tmp_path / name)
    assert links_of(silently(fa.read_web, tmp_path / name)) == links_of(web)


def test_kinds_in_a_graph_file(tmp_path):
    web = fa.web_from_links(pd.DataFrame({"prey": ["hare", "owl"], "predator": "fox"}))
    web.es["type"] = ["predation", "competition"]
    fa.write_web(web, tmp_path / "a.graphml")
    assert warning("1 'competition'", fa.read_web, tmp_path / "a.graphml").ecount() == 1
    assert silently(fa.read_web, tmp_path / "a.graphml", link_types=web.es["type"]).ecount() == 2


def test_pajek_relations(save):
    text = '*Vertices 3\n*Arcs :1 "eats"\n2 1\n*Arcs :2 "host of"\n2 3\n*Edges :3 "competes with"\n1 3\n'
    assert set(links_of(warning("competes", fa.read_web, save(text, "a.net")))) == {("1", "2"), ("2", "3")}


def test_remedies_are_spelt_for_each_language(save):
    with pytest.warns(fa.FoodAlignWarning) as caught:
        fa.read_web(save(MIXED))
    assert spell(caught[0].message, "cli").endswith("Choose the kinds with --link-types.")
    with pytest.raises(fa.FoodAlignError) as error:
        fa.read_web(save(",a,b\na,0,+\nb,0,0\n"))
    assert 'link_cells = "+"' in spell(error.value, "r")


def test_no_message_holds_a_keyword_as_plain_text():
    keyword = re.compile("|".join(each.name + "=" * ("_" not in each.name) for each in fields(Options)))
    for path in Path(fa.io.__file__).parent.rglob("*.py"):
        nodes = list(ast.walk(ast.parse(path.read_text(encoding="utf-8"))))
        docstrings = {node.value for node in nodes if isinstance(node, ast.Expr)}
        texts = [
            str(node.value) for node in nodes if isinstance(node, ast.Constant) and node not in docstrings
        ]
        assert not [text for text in texts if " " in text and "<?xml" not in text and keyword.search(text)], (
            path
        )
