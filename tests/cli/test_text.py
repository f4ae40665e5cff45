"""Users' text stays text, and the library's messages name flags."""

import csv
from itertools import pairwise
from pathlib import Path

import igraph
import pandas as pd
import pytest

from igraph_foodalign.cli.aligning import key_values
from igraph_foodalign.cli.output import csv_lines, json_text
from igraph_foodalign.cli.terminal import inert, table

FORMULAS = ["=SUM(A1)", "+cmd|' /C calc'!A0", "-2+3", "@x", "\t=1", "\r=1", " =1", "＝1", "-1+A1", "="]
ORDINARY = ["Canis lupus", "-5", "+1.5e3", "-", "007", "NA", "a=b", "sp. 1-2", "O'Neil", "<script>", "Å"]


def written(name):
    return list(csv.reader(csv_lines(pd.DataFrame({"species": [name]}))))[1][0]


@pytest.mark.parametrize("name", FORMULAS)
def test_a_formula_gets_an_apostrophe(name):
    assert written(name) == "'" + name


@pytest.mark.parametrize("name", ORDINARY)
def test_an_ordinary_name_is_unchanged(name):
    assert written(name) == name


def test_csv_keeps_numbers_and_guards_headers_and_row_names():
    frame = pd.DataFrame(
        {"=h": [-0.1 - 0.2, float("nan")], "n": [-3, 4]}, pd.Index(["=r", 'a;"b"'], name="i")
    )
    assert list(csv_lines(frame, index=True)) == ["i,'=h,n", "'=r,-0.30000000000000004,-3", '"a;""b""",,4']


def test_json_is_strict_and_ascii():
    text = json_text({"x": [float("nan"), float("inf"), "\x1b\x9b\x7f"]})
    assert "".join(text.split()) == r'{"x":[null,null,"\u001b\u009b\u007f"]}'


def test_the_terminal_gets_no_control_characters():
    assert inert("a\x1b[2J\r\n\x9b\u202eé鱼") == r"a\x1b[2J\r\n\x9b\u202eé鱼"
    assert table([("鱼", 10), ("[/b]", 2)], ["name", "n"]) == ["name   n", "鱼    10", "[/b]   2"]


@pytest.mark.slow
def test_awkward_names_are_harmless_everywhere(run, tmp_path):
    species = ["=SUM(A1)", "[/bold]", "\x1b[31mred", "$x_1$", "<script>", "-5"]
    names = ["../x", "a/b", "A/B", "=web", "web"]
    with open("long.csv", "w", newline="") as file:
        rows = [(web, *link) for web in names for link in pairwise(species)]
        csv.writer(file).writerows([("web", "resource", "consumer"), *rows])
    ran = run("backbone long.csv --out deep/r --figure-format svg --draw ../x")
    assert ran.status == 0, ran.err
    assert "[/bold]" in ran.out
    for other in (ran, run("inspect long.csv"), run("roles long.csv --web a/b")):
        assert "red" in other.out
        assert "\x1b" not in other.out + other.err
    assert {path.name for path in (*tmp_path.iterdir(), *Path("deep").iterdir())} == {"long.csv", "deep", "r"}
    saved = [igraph.Graph.Read_GraphML(str(path))["name"] for path in Path("deep/r/backbones").iterdir()]
    assert sorted(saved) == sorted(names)
    cells = {
        cell
        for path in Path("deep/r").glob("*.csv")
        for row in csv.reader(path.read_text().split("\n"))
        for cell in row
    }
    assert {"'=SUM(A1)", "'=web", "-5", "$x_1$"} <= cells
    assert not [cell for cell in cells if cell.startswith("=")]


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        ("--direction up", "--direction must be"),
        ("--resource-column 1", "--resource-column and --consumer-column"),
        ("--encoding klingon", "'klingon'"),
        ("--match-labels name", "--match-labels does not apply"),
        ("--not-species link_reward", "--not-species names 'link_reward'"),
        ("--preset best", "--preset must be"),
        ("--alpha 2", "--alpha must be"),
        ("--preset links --solver one-to-one", "--link-reward, which the preset 'links' sets"),
        ("--weights biomass --weight-option attribute=kg", "--weight-option attribute=NAME"),
    ],
)
def test_messages_name_flags_and_leave_users_text(run, webs, flags, words):
    assert words in run(f"align webs/a.graphml webs/b.graphml {flags}").error


@pytest.mark.parametrize(
    ("text", "value"),
    [
        *[("5", 5), ("-1e-3", -0.001), ("0.5", 0.5), ("TRUE", True), ("none", None), ("007", "007")],
        *[("nan", "nan"), ("a=b", "a=b"), ('"5"', "5"), ("[M, 2]", ["M", 2]), ('[["a", "b"]]', [["a", "b"]])],
    ],
)
def test_values_of_plugin_options(text, value):
    (found,) = key_values("--solver-option", [f"key={text}"]).values()
    assert (found, type(found)) == (value, type(value))
