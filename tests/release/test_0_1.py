"""The promises of version 0.1.0: its program still runs, and its files open with the tables that they gave.

Later versions may add names, keys and last columns. Never remake `files/`, and never loosen a test here.
"""

import gzip
import json
import shutil
from pathlib import Path

import pandas as pd
import pytest

import igraph_foodalign as fa
from igraph_foodalign.cli import main
from tests.r.conftest import r_environment  # noqa: F401
from tests.r.helpers import run
from tests.release import program

pytestmark = pytest.mark.filterwarnings("ignore::igraph_foodalign.FoodAlignWarning")
FILES = Path(__file__).with_name("files")
THEN = json.loads(gzip.decompress((FILES / "answers.json.gz").read_bytes()))


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(FILES, tmp_path / "files"))
    return Path.cwd()


@pytest.fixture
def foodalign(folder, capsys):
    def command(line):
        capsys.readouterr()
        assert main(line.split()) == 0
        return capsys.readouterr().out

    return command


def assert_holds(now, then, tolerance=1e-9, place=""):
    if isinstance(then, dict):
        if "index" in then:
            assert list(now)[: len(then)] == list(then), place
        for key in then:
            assert_holds(now[key], then[key], tolerance, f"{place}/{key}")
    elif isinstance(then, list):
        assert len(now) == len(then), place
        for at, entry in enumerate(then):
            assert_holds(now[at], entry, tolerance, f"{place}/{at}")
    elif isinstance(then, float):
        assert now == pytest.approx(then, abs=tolerance, nan_ok=True), place
    else:
        assert now == then, place


def assert_has_keys(now, then, place=""):
    if isinstance(then, dict):
        for key in then:
            assert_has_keys(now[key], then[key], f"{place}/{key}")
    elif isinstance(then, list) and then:
        assert now, place
        assert_has_keys(now[0], then[0], place)


def test_every_python_name_takes_its_arguments():
    now = program.python_names()
    for name, then in THEN["python"].items():
        assert name in now
        if then is not None:
            assert now[name]["positional"][: len(then["positional"])] == then["positional"], name
            assert set(now[name]["named"]) >= set(then["named"]), name
            assert set(now[name]["required"]) <= set(then["required"]), name
            assert now[name]["any_keyword"] >= then["any_keyword"], name
    for kind, names in THEN["plugins"].items():
        assert set(fa.available()[kind]) >= set(names)


def test_a_solver_is_given_what_it_was():
    def solver(problem):
        for name in [
            "cost",
            "reward",
            "weights_a",
            "weights_b",
            "neighbours_a",
            "neighbours_b",
            "links_a",
            "links_b",
        ]:
            assert getattr(problem, name).dtype == float
        plan = problem.weights_a[:, None] * problem.weights_b
        assert (problem.alpha, problem.link_reward, problem.gradient(plan).shape) == (0.5, 0, plan.shape)
        assert problem.reward == pytest.approx(0.5)
        return fa.Solution(plan, converged=problem.objective(plan) < 1e9, iterations=3)

    assert fa.align(*program.webs(2).values(), solver=solver).iterations == 3


@pytest.mark.parametrize("command", program.COMMANDS)
def test_every_flag_is_there(foodalign, command):
    assert set(program.flags(foodalign(f"{command} --help"))) >= set(THEN["flags"][command])


@pytest.mark.parametrize("command", program.SUMMARIES)
def test_every_key_of_the_json_is_there(foodalign, command):
    assert_has_keys(json.loads(foodalign(program.SUMMARIES[command])), THEN["summaries"][command])


@pytest.mark.parametrize("name", THEN["studies"])
def test_a_study_opens_whole_and_is_saved_whole(folder, name):
    path = folder / f"{name}.foodalign"
    assert_holds(program.of_study(fa.load(path)), THEN["studies"][name])
    assert path.read_bytes() == (FILES / path.name).read_bytes()
    fa.load(path).save("again")
    assert_holds(program.of_study(fa.load("again")), THEN["studies"][name])


def test_an_alignment_opens_whole_and_is_saved_whole(folder):
    assert_holds(program.of_alignment(fa.load("alignment.foodalign")), THEN["alignment"])
    fa.load("alignment.foodalign").save("again")
    assert_holds(program.of_alignment(fa.load("again")), THEN["alignment"])


@pytest.mark.parametrize("name", program.STUDIES)
def test_a_store_takes_another_web_and_keeps_its_pairs(folder, name):
    study = fa.align_all(program.webs(5), store=f"{name}.foodalign", n_jobs=1, **program.STUDIES[name])
    assert not study.failed
    assert_holds(program.of_alignment(study["synthetic_2", "synthetic_1"]), THEN["studies"][name]["pair"])
    if name in THEN["fifth_web"]:
        assert_holds(program.plain(study.dissimilarity()), THEN["fifth_web"][name], 1e-6)


def test_an_unfinished_store_resumes(folder):
    study = fa.align_all(program.webs(), store="unfinished.foodalign")
    assert_holds(program.plain(study.dissimilarity()), THEN["studies"]["uniform"]["dissimilarity"], 1e-6)


@pytest.mark.parametrize("name", ["uniform", "epsilon", "one-to-one", "own-cost"])
def test_the_program_gets_its_results(name):
    """Biomass weights under the default reward were wrong, and a link reward has many local optima."""
    now, then = program.of_study(fa.align_all(program.webs(), **program.STUDIES[name])), THEN["studies"][name]
    assert_has_keys(now, then)
    ties = name == "own-cost"  # of equally good first plans, another may lead to a nearby local optimum
    for part in ("names", "settings", "web", "dissimilarity"):
        assert_holds(now[part], then[part], 0.01 if ties else 1e-6, part)
    for part in ("settings", "cost", "objective", "converged"):
        assert_holds(now["pair"][part], then["pair"][part], 1e-6, part)
    if name == "uniform":
        for part in ("species", "links", "backbones", "test"):
            assert_holds(now[part], then[part], 1e-5, part)
        assert_holds(program.plain(program.webs()["synthetic_1"].motif_roles()), THEN["roles"])


@pytest.mark.slow
def test_an_output_folder_is_recognised_and_gets_the_same_tables(folder, foodalign):
    foodalign(f"{program.BACKBONE} --force")
    for then in (FILES / "out").rglob("*.*"):
        now = folder / then.relative_to(FILES)
        assert now.is_file()
        if then.suffix == ".csv":
            assert_holds(program.plain(pd.read_csv(now)), program.plain(pd.read_csv(then)), 1e-5, then.name)
    assert_has_keys(*(json.loads((each / "out" / "summary.json").read_bytes()) for each in (folder, FILES)))

    shutil.copytree(FILES / "out", "out", dirs_exist_ok=True)
    (folder / "webs" / "synthetic_4.graphml").unlink()
    foodalign(f"{program.BACKBONE} --force")
    assert len(list((folder / "out" / "backbones").iterdir())) == 3


@pytest.mark.slow
def test_r_keeps_its_functions_and_opens_its_studies(folder, r_environment):  # noqa: F811
    assert "All is as it was" in run(["Rscript", FILES.parent / "program.R"], r_environment).stdout
