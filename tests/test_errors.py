import pickle

import pytest

import igraph_foodalign as fa
from igraph_foodalign.errors import option, phrase, spell


@pytest.mark.parametrize(
    ("part", "python", "cli", "r"),
    [
        (option("link_reward"), "link_reward", "--link-reward", "link_reward"),
        (option("n_jobs", 2), "n_jobs=2", "--jobs 2", "n_jobs = 2"),
        (option("k", 4), "k=4", "-k 4", "k = 4"),
        (option("per_web", True), "per_web=True", "--per-web", "per_web = TRUE"),
        (option("web", ["a b", "c"]), "web=['a b', 'c']", "--web 'a b' --web c", 'web = c("a b", "c")'),
        (
            option("weight_options", {"missing": "min"}),
            "weight_options={'missing': 'min'}",
            "--weight-option missing=min",
            'weight_options = list(missing = "min")',
        ),
        (phrase("align", r="align_webs"), "align", "align", "align_webs"),
    ],
)
def test_a_remedy_is_spelled_for_each_language_also_from_another_process(part, python, cli, r):
    error = pickle.loads(pickle.dumps(fa.FoodAlignError("Species 'k=4' is odd. Give " + part + ".")))
    assert str(error) == spell(error, "python")
    for language, words in {"python": python, "cli": cli, "r": r}.items():
        assert spell(error, language) == f"Species 'k=4' is odd. Give {words}."
