"""Small synthetic files in the forms that public data sets use. cases/cases.csv has the model-labelled results."""

import csv
import io
import re
import zipfile
from pathlib import Path

import pytest

import igraph_foodalign as fa
from igraph_foodalign.io import inspect_file
from tests.io.helpers import links_of, refused, silently, warning, workbook

CASES = Path(__file__).with_name("cases")
RIGHT = {row["file"]: row["right"] for row in csv.DictReader(io.StringIO((CASES / "cases.csv").read_text()))}
ERRORS = {
    "diet-records-wrong-columns.csv": r"'site' \(north, south\).*'item' \(algae, worm\).*resource_col.*consumer_col",
    "diet-table-read-as-matrix.txt": r"'fo' \(20, 40\).*resource_column='prey' and consumer_column",
    "parameters-beside-diet.csv": "no column matches a row",
    "blank-weights.csv": r"13 of the 16 rows have no weight. Pass no_link_cells=\[''\]",
    "labels-last.csv": "labels of its rows in the last column",
    "ecopath-model.eiixml": "Ecopath.*export its diet",
}
WARNINGS = {
    "count-column-as-species.csv": "not as species: the columns 'Flowers counted'",
    "flow-rows-receive.csv": "Dropped 'Export', 'Dissipation', 'Inflows'",
    "globi-first-verb-unknown.tsv": "1 'cooccurs', 1 'habitatFor'",
    "reversed-plant-is-top.csv": "looks reversed: 'Phytoplankton'",
    "reversed-no-plants.csv": "looks reversed: .*20 top predators",
    "pollinators-in-rows.csv": "'Apis mellifera'.* were taken as the resources of 'Trifolium repens'",
    "link-type-not-feeding.csv": "1 'commensalism'",
    "two-relations.net": "1 'competes with'",
    "formula-without-value.xlsx": "no saved value.*D3",
    "hidden-sheet.xlsx": "hidden sheets: 'old draft'",
    "two-row-genus-species-header.csv": "'Sample size', 'No.'",
    "r-workspace-raw.RData": "Skipped R objects.*'r'",
    "r-workspace-vertex-sequence.RData": "Skipped R objects.*'v'",
}


@pytest.mark.parametrize("file", RIGHT)
def test_case(file):
    if file in ERRORS:
        assert "error" in RIGHT[file]
        return refused(ERRORS[file], fa.read_web, CASES / file)
    (found,) = inspect_file(CASES / file)
    assert re.search(WARNINGS.get(file, "^$"), " ".join(found.warnings))
    counts = re.match(r"(\d+) species, (\d+) links(?:, basal ([^,;]+))?", RIGHT[file])
    assert counts or file in WARNINGS
    if counts:
        assert (found.species, found.links) == (int(counts[1]), int(counts[2]))
        assert counts[3] in (None, *found.basal)
    return None


def test_the_remedies_work():
    diet = silently(
        fa.read_web, CASES / "diet-table-read-as-matrix.txt", resource_column="prey", consumer_column="sp"
    )
    assert set(links_of(diet)) == {(prey, "tree_frog") for prey in ("mite", "spider", "roach", "beetle")}
    melted = silently(fa.read_web, CASES / "blank-weights.csv", no_link_cells="")
    assert links_of(melted) == {("algae", "snail"): 9.5, ("snail", "perch"): 1.5, ("perch", "pike"): 0.2}
    assert silently(fa.read_web, CASES / "blank-weights.csv", link_cells="").ecount() == 16
    assert fa.read_web(CASES / "hidden-sheet.xlsx", web="old draft")["name"] == "old draft"
    assert links_of(silently(fa.read_web, CASES / "two-relations.net", link_types="competes with")) == {
        ("c", "a"): 1
    }


def test_genus_and_species_make_one_name():
    web = warning("attributes", fa.read_web, CASES / "two-row-genus-species-header.csv")
    assert links_of(web)["pike", "Flatus niger"] == 7.1


@pytest.mark.parametrize(
    ("cell", "text", "said"), [("XFD1048576", " ", None), ("B900000", "x", "stray cells.*Web!B900000")]
)
def test_a_far_cell_is_never_allocated(save, cell, text, said):
    """calamine would need 500 GB to reach the last cell."""
    source = zipfile.ZipFile(io.BytesIO(workbook({"Web": [["prey", "predator"], ["hare", "fox"], [text]]})))
    with zipfile.ZipFile(data := io.BytesIO(), "w") as archive:
        for name in source.namelist():
            archive.writestr(name, source.read(name).replace(b'r="A3"', f'r="{cell}"'.encode()))
    path = save(data.getvalue(), "web.xlsx")
    web = warning(said, fa.read_web, path) if said else silently(fa.read_web, path)
    assert links_of(web) == {("hare", "fox"): 1}


def test_some_blank_weights_are_links_with_a_warning(save):
    path = save("prey,predator,flow\nhare,fox,2\nfox,eagle,NA\n")
    assert warning("1 of the 2 rows have no weight", fa.read_web, path).ecount() == 2
    assert silently(fa.read_web, path, no_link_cells="NA").ecount() == 1


@pytest.mark.parametrize(
    ("text", "said"),
    [
        (
            ",q,bee,fly,moth\nrose,30,1,0,0\nsage,41,0,5,0\nlily,17,2,0,0\nbell,11,0,0,3\n",
            "column 'q' has a value",
        ),
        (",a,b\nrose,1.5,30\nsage,2.5,41\nlily,0.2,17\nbell,4,11\n", "as in a table of measurements"),
        (
            "north,fox,hare,2\nnorth,owl,vole,1\nsouth,fox,vole,3\nsouth,fox,hare,1\nnorth,fox,vole,1\n",
            "first columns were taken",
        ),
        ("Parasite species,cod,eel\nfluke,1,0\nlouse,1,1\n", "corner cell is 'Parasite species'"),
    ],
)
def test_doubtful_columns_are_warned_of(save, text, said):
    assert warning(said, fa.read_web, save(text)).ecount()


def test_a_folder_of_two_sided_webs_with_their_references(save):
    save(',"Num. of hosts sampled",flea,tick\nvole,40,3,0\nmouse,12,1,2\n', "webs/A_HP_001.csv")
    path = save(
        "ID,Species,Interactions,Type of interactions,Reference,Latitude,Longitude\n"
        "A_HP_001,4,3,Host-Parasite,A survey,42,-3.2\nA_HP_002,9,8,Host-Parasite,Another survey,51,71.4\n",
        "webs/references.csv",
    )
    (web,) = warning("hold no web: 'references.csv'", fa.read_webs, path.parent).values()
    assert links_of(web) == {("vole", "flea"): 3, ("mouse", "flea"): 1, ("mouse", "tick"): 2}


def test_a_visitor_seen_nowhere_keeps_its_side(save):
    assert fa.read_web(save(",bee,fly,moth\nrose,1,0,0\nsage,1,1,0\n")).vs["type"] == [
        False,
        False,
        True,
        True,
        True,
    ]


def test_a_decomposed_file_name_matches_the_name_typed(save):
    path = save("prey,predator\nhare,fox\n", "webs/Le\u0301man.csv")
    assert list(fa.read_webs(path.parent)) == list(fa.read_webs(path.parent, web="L\xe9man")) == ["L\xe9man"]
