"""Write a random web in each format and form, and read the same web back."""

import gzip

import igraph
import networkx
import numpy as np
import pandas as pd
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

import igraph_foodalign as fa
from tests.io.helpers import (
    NAMES,
    Web,
    assert_same,
    delimited,
    link_rows,
    matrix_rows,
    quietly,
    seeded,
    webs,
    workbook,
)

CITATION = "Smith, A. and Jones, B. (1999). A pond. Ecology 80, 1-9"
ONE_WORD = ["Lepus", "Grünalge", "Esox_lucius", "NA", "007", "Baetis", "sp.2", "fox"]


def two_label_columns(web):
    codes = {name: f"SP_{at}X" for at, name in enumerate(web.species)}
    header, *rows = matrix_rows(web)
    return [["", "", *map(codes.get, header[1:])], *([row[0], codes[row[0]], *row[1:]] for row in rows)]


def numbered_columns(web):
    _, *rows = matrix_rows(web)
    return [
        ["", "Prey \\ predator", *range(1, len(rows) + 1)],
        *([at, *row] for at, row in enumerate(rows, 1)),
    ]


def with_attributes(web):
    header, *rows = matrix_rows(web, "Species")
    return [
        [*header, "Biomass (g)", "Habitat", "Total"],
        *([*row, 2.5 + at, "benthic", sum(row[1:])] for at, row in enumerate(rows)),
        ["Trophic level", *[2.5] * len(rows), "", "", ""],
    ]


def not_square(web):
    rows = [name for name in web.species if name not in {b for _, b in web.links} - {a for a, _ in web.links}]
    return matrix_rows(
        web, rows=rows, columns=sorted({consumer for _, consumer in web.links}, key=web.species.index)
    )


TABLES = {
    "matrix": matrix_rows,
    "title in the corner": lambda web: matrix_rows(web, "Predator-prey web of the pond"),
    "citation above": lambda web: [[CITATION], [], *matrix_rows(web, "Pond")],
    "blank for zero": lambda web: matrix_rows(web, zero=""),
    "shuffled columns": lambda web: matrix_rows(web, columns=sorted(web.species)),
    "no corner cell": lambda web: [web.species, *matrix_rows(web)[1:]],
    "row labels only": lambda web: matrix_rows(web)[1:],
    "column labels only": lambda web: [row[1:] for row in matrix_rows(web)],
    "two label columns": two_label_columns,
    "numbered columns": numbered_columns,
    "attributes": with_attributes,
    "not square": not_square,
    "links": link_rows,
    "links, no header": lambda web: link_rows(web, None),
    "links, consumer first": lambda web: link_rows(web, ("PREDATOR", "Prey"), flipped=True),
    "links, GATEWAy": lambda web: link_rows(web, ("con.taxonomy", "res.taxonomy"), flipped=True),
    "links, Gephi": lambda web: link_rows(web, ("Target", "Source"), flipped=True),
    "links, title": lambda web: [[CITATION], *link_rows(web)],
    "links, row numbers": lambda web: [
        [at or "", *row] for at, row in enumerate(link_rows(web, ("V1", "V2")))
    ],
}


def spread(rows):
    """Add empty rows and columns."""
    rows = [["", *row[:2], "", *row[2:], ""] for row in rows]
    return [[""] * len(rows[-1]), *rows[:2], [], *rows[2:], [""] * len(rows[-1])]


def padded(rows):
    return [[f" {cell}\xa0" if isinstance(cell, str) else cell for cell in row] for row in rows]


FORMS = {
    "csv": lambda rows: delimited(rows).encode(),
    "tsv": lambda rows: delimited(rows, "\t").encode(),
    "quoted": lambda rows: delimited(rows, quote_all=True).encode(),
    "byte-order mark": lambda rows: delimited(rows, newline="\r\n").encode("utf-8-sig"),
    "utf-16": lambda rows: delimited(rows, "\t", newline="\r\n").encode("utf-16"),
    "utf-16, unmarked": lambda rows: delimited(rows).encode("utf-16-be"),
    "windows": lambda rows: delimited(rows, newline="\r\n").encode("cp1252"),
    "mac": lambda rows: delimited(rows, newline="\r").encode("mac-roman"),
    "decimal commas": lambda rows: delimited(rows, ";", decimal=",").encode(),
    "empty rows and columns": lambda rows: delimited(spread(rows)).encode(),
    "stray spaces": lambda rows: delimited(padded(rows)).encode(),
    "gzip": lambda rows: gzip.compress(delimited(rows).encode()),
}


@pytest.mark.parametrize("table", TABLES)
@settings(seeded, max_examples=40)
@given(data=st.data(), form=st.sampled_from(list(FORMS)))
def test_delimited_text(save, table, data, form):
    web = data.draw(webs(isolated=not table.startswith("links")))
    rows = TABLES[table](web)
    assume((table, form) != ("no corner cell", "empty rows and columns"))
    assume(table != "not square" or len(rows) != len(rows[0]))
    assert_same(quietly(fa.read_web, save(FORMS[form](rows))), web)


@pytest.mark.parametrize(
    "table", ["matrix", "no corner cell", "column labels only", "links", "links, no header"]
)
@seeded
@given(data=st.data(), quoted=st.booleans())
def test_space_separated_text(save, table, data, quoted):
    web = data.draw(webs(NAMES if quoted else ONE_WORD, isolated=not table.startswith("links")))
    rows = TABLES[table](web)
    text = (
        delimited(rows, " ", quote_all=True)
        if quoted
        else "\n".join("  ".join(map(str, row)) for row in rows)
    )
    assert_same(quietly(fa.read_web, save(text, "web.txt")), web)


@settings(seeded, max_examples=5)
@given(web=webs(isolated=False))
def test_workbook_with_one_web_a_sheet(save, web):
    tables = {
        name: table(web) for name, table in TABLES.items() if name not in ("no corner cell", "not square")
    }
    read = quietly(fa.read_webs, save(workbook(tables), "webs.xlsx"))
    assert list(read) == list(tables)
    for graph in read.values():
        assert_same(graph, web)


@seeded
@given(web=webs(), delimiter=st.sampled_from(",\t; "), blank=st.booleans())
def test_bare_matrix(save, web, delimiter, blank):
    rows = [row[1:] for row in matrix_rows(web, zero="" if blank and delimiter != " " else 0)[1:]]
    number = {name: str(at) for at, name in enumerate(web.species, 1)}
    numbered = Web(
        list(number.values()), {(number[a], number[b]): flow for (a, b), flow in web.links.items()}
    )
    assert_same(quietly(fa.read_web, save(delimited(rows, delimiter))), numbered)
    assert_same(quietly(fa.read_web, save(delimited(matrix_rows(numbered), delimiter))), numbered)


@seeded
@given(
    web=webs(list("123456789"), isolated=False),
    header=st.sampled_from([None, ("from", "to"), ("prey", "predator")]),
)
def test_numbered_species_in_an_edge_list(save, web, header):
    assert_same(quietly(fa.read_web, save(delimited(link_rows(web, header)))), web)


@seeded
@given(web=webs(ONE_WORD, isolated=False, weighted=False))
def test_muritz(save, web):
    text = "".join(f"{consumer} {resource}\n" for resource, consumer in web.links)
    assert_same(quietly(fa.read_web, save(text, "web.net")), web)


def as_igraph(web):
    graph = igraph.Graph(directed=True)
    graph.add_vertices(web.species)
    graph.add_edges(list(web.links), {"weight": list(web.links.values())})
    return graph


def as_networkx(web):
    graph = networkx.DiGraph()
    graph.add_nodes_from(web.species)
    graph.add_weighted_edges_from((*link, flow) for link, flow in web.links.items())
    return graph


def igraph_pajek(web, path):
    graph = as_igraph(web)
    graph.vs["id"] = graph.vs["name"]
    graph.write_pajek(path)


WRITERS = {
    "igraph GraphML": lambda web, path: as_igraph(web).write_graphml(path),
    "igraph GML": lambda web, path: as_igraph(web).write_gml(path),
    "igraph Pajek": igraph_pajek,
    "NetworkX GraphML": lambda web, path: networkx.write_graphml(as_networkx(web), path),
    "NetworkX GML": lambda web, path: networkx.write_gml(as_networkx(web), path),
    "NetworkX Pajek": lambda web, path: networkx.write_pajek(as_networkx(web), path),
}


@pytest.mark.parametrize("writer", WRITERS)
@seeded
@given(
    web=webs([name for name in NAMES if '"' not in name]),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16"]),
    newline=st.sampled_from(["\n", "\r\n", "\r"]),
)
def test_graph_formats_as_other_libraries_write_them(save, writer, web, encoding, newline):
    path = save("", "web")
    WRITERS[writer](web, str(path))
    data = path.read_text(encoding="utf-8").replace("\n", newline).encode(encoding)
    assert_same(quietly(fa.read_web, save(data, "web")), web)
    assert_same(quietly(fa.read_web, save(gzip.compress(data), "web.gz")), web)


@seeded
@given(web=webs(weighted=True))
def test_scor(save, web):
    number = {name: at for at, name in enumerate(web.species, 1)}
    lines = ["A POND; G/M2", f"{len(number):3}{len(number):3}", *web.species]
    lines += [*(f"{at:3} {at / 4:14.7E}" for at in number.values()), *[" -1"] * 4]
    lines += [*(f"{number[a]:3}{number[b]:3} {flow:14.7E}" for (a, b), flow in web.links.items()), " -1 -1"]
    graph = quietly(fa.read_web, save("\n".join(lines), "web.dat"))
    assert_same(graph, web)
    assert graph.vs["biomass"] == [at / 4 for at in number.values()]


@pytest.mark.parametrize("name", ["web.graphml", "web.graphml.gz", "web.csv", "web.tsv", "web.csv.gz", "web"])
@seeded
@given(web=webs([*NAMES, "resource", "consumer", "1", "#5", "<tiny>", "a\\b", "end\\"]))
def test_write_web(tmp_path, name, web):
    quietly(fa.write_web, as_igraph(web), tmp_path / name, overwrite=True)
    assert_same(quietly(fa.read_web, tmp_path / name), web)


@seeded
@given(web=webs())
def test_objects(web):
    header, *rows = matrix_rows(web, "species")
    frame = pd.DataFrame(rows, columns=header)
    assert_same(quietly(fa.web_from_matrix, frame), web)
    assert_same(quietly(fa.web_from_matrix, frame.set_index("species")), web)
    assert_same(quietly(fa.web_from_matrix, frame.set_index("species").T, direction="consumer-resource"), web)
    assert_same(quietly(fa.web_from_matrix, np.array([row[1:] for row in rows]), species=web.species), web)
    assert_same(
        quietly(fa.web_from_links, frame.melt("species").set_axis(["prey", "predator", "value"], axis=1)), web
    )
    assert_same(quietly(fa.web_from_networkx, as_networkx(web)), web)
