"""Study.explain, against vegan, least squares and the uniform distribution."""

import io
import shutil
import subprocess

import numpy as np
import pandas as pd
import pytest
from scipy.stats import kstest

import igraph_foodalign as fa
from igraph_foodalign.analysis.explain import _columns, _shuffles, explain, permanova
from tests.conftest import unavailable

pytestmark = pytest.mark.filterwarnings("ignore::igraph_foodalign.FoodAlignWarning")
ADONIS = """
if (!requireNamespace("vegan", quietly = TRUE)) quit(status = 77)
d <- as.dist(read.csv("d.csv")); sites <- read.csv("sites.csv")
fit <- vegan::adonis2(reformulate(names(sites), "d"), sites, by = "margin", permutations = 9)
write.csv(fit[names(sites), ])
"""


@pytest.fixture(scope="module")
def study():
    graphs = [
        graph for size in (12, 15, 18, 21) for graph in fa.synthetic_webs(4, species=size, seed=size).values()
    ]
    return fa.align_all({f"site {at}": graph for at, graph in enumerate(graphs)}, n_jobs=1)


@pytest.fixture
def sites(study):
    random = np.random.default_rng(0)
    return pd.DataFrame({"site": study.names, "pH": random.uniform(4, 8, 16), "region": list("abcd") * 4})


def assert_equals_vegan(study, ours, sites, folder):
    if not shutil.which("Rscript"):
        unavailable("R is not installed")
    study.dissimilarity().to_csv(folder / "d.csv", index=False)
    sites.assign(size=[study.web(name).vcount() for name in study.names]).to_csv(
        folder / "sites.csv", index=False
    )
    (folder / "adonis.R").write_text(ADONIS)
    run = subprocess.run(["Rscript", "adonis.R"], cwd=folder, capture_output=True, text=True)
    if run.returncode == 77:
        unavailable("R lacks the package vegan")
    assert run.returncode == 0, run.stderr
    theirs = pd.read_csv(io.StringIO(run.stdout), index_col=0)
    assert ours["term"].tolist() == theirs.index.tolist()
    close = np.where(theirs[["R2"]] > 0, 1e-9, 1e-4)  # vegan is off by 1e-8 in a negative R²
    assert (abs(ours[["df", "r_squared", "f"]].to_numpy() / theirs[["Df", "R2", "F"]] - 1) < close).all(
        axis=None
    )


@pytest.mark.slow
def test_the_african_sites_equal_vegan(africa, data, tmp_path):
    study, path = fa.align_all(africa, n_jobs=1), data / "africa" / "Final_Regions_and_Predictors.csv"
    by = ["EVI_mean", "Region", "Frag_std", "Lat"]
    sites = pd.read_csv(path, index_col="Code").loc[study.names, by]
    assert_equals_vegan(study, study.explain(path, by=by, samples=9), sites, tmp_path)


@pytest.mark.slow
def test_the_properties_of_phwebs_equal_vegan(data, tmp_path):
    folder = data / "cheddar" / "pHWebs"
    study = fa.align_all(fa.read_webs(folder), n_jobs=1)
    sites = pd.concat(pd.read_csv(path, index_col="title") for path in folder.glob("*/*/properties.csv"))
    assert_equals_vegan(
        study, study.explain(by=["pH", "lat"]), sites.loc[study.names, ["pH", "lat"]], tmp_path
    )


def test_euclidean_distances_give_the_f_of_least_squares(sites):
    y = np.random.default_rng(1).normal(size=16) + sites["pH"].to_numpy()
    terms = {name: _columns(sites[name]) for name in ("pH", "region")}
    table = permanova(np.abs(y[:, None] - y), terms, _shuffles(np.zeros(16), 99, 0))
    slope, groups = np.column_stack([np.ones(16), sites["pH"]]), pd.get_dummies(sites["region"], dtype=float)
    full, *less = (np.linalg.lstsq(x, y)[1][0] for x in (groups.assign(pH=sites["pH"]), groups, slope))
    assert np.allclose(table["r_squared"], (less - full) / (16 * y.var()))
    assert np.allclose(table["f"], (less - full) / [1, 3] / (full / 11))
    assert table["p_value"][0] == 0.01


@pytest.mark.slow
@pytest.mark.parametrize("kind", ["number", "groups", "like size"])
def test_p_is_uniform_for_a_random_variable(study, kind):
    random, size = np.random.default_rng(0), pd.Series(np.repeat([12.0, 15, 18, 21], 4))
    draw = {
        "number": lambda: pd.Series(random.normal(size=16)),
        "groups": lambda: pd.Series(random.permutation(list("abcd") * 4)),
        "like size": lambda: size + 3 * random.normal(size=16),
    }[kind]
    matrix, found = study.dissimilarity().to_numpy(), []
    for seed in range(400):
        terms = {"x": _columns(draw()), "size": _columns(size)}
        found.append(permanova(matrix, terms, _shuffles(np.zeros(16), 99, seed))["p_value"][0])
    assert kstest(found, "uniform").pvalue > 0.01
    assert 0.025 < np.mean(np.array(found) <= 0.05) < 0.075


@pytest.mark.slow
def test_strata_keep_a_variable_that_follows_them_from_passing():
    random, groups = np.random.default_rng(0), np.tile(np.arange(4), 6)
    passed = np.zeros(2)
    for seed in range(300):
        x, y = 2 * random.normal(size=(2, 4))[:, groups] + random.normal(size=(2, 24))
        for at, strata in enumerate((0 * groups, groups)):
            shuffles = _shuffles(strata, 99, seed)
            assert (strata[shuffles] == strata).all()
            table = permanova(np.abs(y[:, None] - y), {"x": _columns(pd.Series(x))}, shuffles)
            passed[at] += (table["p_value"][0] <= 0.05) / 300
    assert passed[0] > 0.3 and 0.02 < passed[1] < 0.08


def test_the_form_and_order_of_the_table_do_not_matter(study, sites, tmp_path):
    expected = study.explain(sites, by=["pH", "region"])
    assert expected["term"].tolist() == ["pH", "region", "size"]
    assert expected["df"].tolist() == [1, 3, 1]
    sites[::-1].to_csv(tmp_path / "sites.csv", sep=";", decimal=",", index=False)
    numbered = sites.assign(region=pd.Categorical([1, 2, 3, 4] * 4))
    respelt = sites.assign(site=sites["site"].str.replace("site ", "Site_"))
    for form in (tmp_path / "sites.csv", sites.set_index("site"), sites.to_dict("list"), numbered, respelt):
        pd.testing.assert_frame_equal(study.explain(form, by=["pH", "region"]), expected)
    backwards = fa.align_all({name: study.web(name) for name in study.names[::-1]}, n_jobs=1)
    assert backwards.explain(sites, by=["pH", "region"]).equals(expected)
    assert study.explain(sites.set_index("site")["pH"], by="pH", size=False)["term"].tolist() == ["pH"]


def test_missing_values_and_unmatched_webs_are_named_and_left_out(study, sites):
    sites.loc[2, "pH"], sites.loc[5, "site"] = np.nan, "sight 5"
    with pytest.warns(fa.FoodAlignWarning) as caught:
        table = study.explain(sites, by="pH")
    unmatched, missing = (str(each.message) for each in caught)
    assert "no row for 1 web(s): 'site 5'" in unmatched and "'sight 5'" in unmatched
    assert "no value of 'pH': 'site 2'" in missing
    rest = fa.align_all(
        {name: study.web(name) for name in study.names if name[5:] not in ("2", "5")}, n_jobs=1
    )
    assert table.attrs["webs"] == 14
    assert table.equals(rest.explain(sites, by="pH"))


def test_a_web_whose_alignments_failed_is_left_out(study, sites):
    matrix = study.dissimilarity().to_numpy(copy=True)
    matrix[3, [1, 7]] = matrix[[1, 7], 3] = np.nan
    with pytest.warns(fa.FoodAlignWarning, match="1 web.*failed: 'site 3'"):
        assert explain(study._cohort, matrix, sites, "pH", True, None, 9, 0)["f"].notna().all()


@pytest.mark.parametrize(
    ("values", "strata", "message", "tested"),
    [
        (lambda sites: 2 * sites["pH"] + 1, None, "'x' is collinear with 'pH' ", False),
        (lambda sites: sites["pH"] + np.tile([0, 0.2], 8), None, "'x' is collinear with 'pH' ", True),
        (lambda sites: 1.0, None, "'x' is the same in every web", False),
        (lambda sites: [1, 2, 4, 3] * 4, "region", "never varies within a group of 'region'", False),
        (lambda sites: [1, 2, 3, "<1"] * 4, None, "as groups and not as a number, because of '<1'", True),
    ],
)
def test_doubtful_terms_are_named(study, sites, values, strata, message, tested):
    with pytest.warns(fa.FoodAlignWarning) as caught:
        table = study.explain(sites.assign(x=values), by=["x", "pH"], strata=strata, samples=9)
    assert any(message in str(each.message) for each in caught)
    assert table["p_value"].notna()[0] == tested


@pytest.mark.parametrize(
    ("change", "by", "message"),
    [
        (lambda sites: sites, "ph", "Did you mean 'pH'"),
        (lambda sites: sites, None, "Say which variables"),
        (lambda sites: sites, "site", "no degree of freedom"),
        (lambda sites: sites[:2], "pH", "at least three webs"),
        (lambda sites: sites.drop(columns="site"), "pH", "holds the names of the webs"),
        (lambda sites: pd.concat([sites, sites[:1]]), "pH", "several rows for 'site 0'"),
        (lambda sites: None, "pH", "The webs have no variable 'pH'"),
    ],
)
def test_what_cannot_be_tested_is_refused(study, sites, change, by, message):
    with pytest.raises(fa.FoodAlignError, match=message):
        study.explain(change(sites), by=by)
