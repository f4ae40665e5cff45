"""One table of many webs: how it is split, and that nothing is pooled in silence."""

import math
import random

import pandas as pd
import pytest

import igraph_foodalign as fa
from tests.io.helpers import kept_warnings, links_of, quietly, refused, silently, warning, workbook


def survey(seed=0, sites="abcd", years=(2001, 2002), links=15):
    """Synthetic records of one link a row, from a pool of 8 plants and 14 visitors."""
    draw = random.Random(seed)
    pairs = [(f"Herba {p}", f"Musca {v}") for p in "abcdefgh" for v in "abcdefghijklmn"]
    rows = [
        (f"plot {site}", year, *pair, draw.choice([1, 1, 1, 2, 2, 3, 7]))
        for site in sites
        for year in years
        for pair in draw.sample(pairs, links)
    ]
    return pd.DataFrame(rows, columns=["where", "when", "plant", "visitor", "weight"])


def expected(frame, by):
    return {
        " ".join(map(str, key)): {(row.plant, row.visitor): row.weight for row in rows.itertuples()}
        for key, rows in frame.groupby(by)
    }


def links(webs):
    return {name: links_of(web) for name, web in webs.items()}


def wide(frame, by):
    return frame.pivot_table("weight", [*by, "plant"], "visitor", fill_value=0).rename_axis(columns=None)


@pytest.mark.parametrize("seed", range(3))
def test_every_form_gives_the_groups_of_pandas(save, seed):
    frame, by = survey(seed).sample(frac=1, random_state=seed), ["where", "when"]
    stack = wide(frame, by)
    forms = [frame, frame.set_index(by), stack, stack.reset_index()]
    for source in (*forms, save(frame.to_csv(), "long.csv"), save(stack.to_csv(sep=";"), "stack.csv")):
        webs = quietly(fa.read_webs, source, web_column=by)
        assert links(webs) == expected(frame, by)
        assert (webs["plot b 2002"]["where"], webs["plot b 2002"]["when"]) == ("plot b", 2002)
        assert all(min(web.degree()) for web in webs.values())


def test_columns_that_are_constant_within_each_web_become_attributes(save):
    text = (
        "site,pH,depth,note,prey,predator\n"
        "a,7,NA,x,alga,snail\na,7.0,,y,snail,perch\nb,5.5,2,x,alga,mayfly\nb,5.5,2,x,mayfly,trout\n"
    )
    a, b = silently(fa.read_webs, save(text)).values()
    assert (a["site"], a["pH"], b["pH"], math.isnan(a["depth"]), b["depth"]) == ("a", 7, 5.5, True, 2)
    assert "note" not in b.attributes()
    assert a.es["pH"] == [7, 7]
    assert silently(fa.read_web, save("pH,prey,predator\n7,alga,snail\n7,snail,perch\n"))["pH"] == 7


def test_numbered_categories_stay_groups():
    frame = survey(sites="a").astype({"when": "category"})
    assert [web["when"] for web in fa.read_webs(frame, web_column="when").values()] == ["2001", "2002"]


def test_attributes_of_a_long_table_can_be_written_for_cheddar(tmp_path):
    web = fa.read_webs(survey(years=[1]).assign(pH=5.5), web_column="where")["plot a"]
    silently(fa.write_web, web, tmp_path / "a")
    assert fa.read_web(tmp_path / "a")["pH"] == 5.5


@pytest.mark.parametrize("order", ["site", "link", "none"])
@pytest.mark.parametrize(
    "values", ["north south east west", "1 2 3 4", "1998 1999 2000 2001", "3/5 4/5 5/5 6/5"]
)
def test_a_grouping_is_noticed_whatever_its_header_values_and_order(order, values):
    frame = survey(years=[1], links=25).drop(columns="when").rename(columns={"where": "xq"})
    frame["xq"] = frame["xq"].map(dict(zip(frame["xq"].unique(), values.split(), strict=True)))
    if order != "site":
        frame = (
            frame.sort_values(["plant", "visitor"])
            if order == "link"
            else frame.sample(frac=1, random_state=0)
        )
    warning("'xq' has 4 values.*web_column='xq'", fa.web_from_links, frame)
    assert "grouping" not in kept_warnings(quietly(fa.web_from_links, frame, web_column=""))


def test_sites_that_share_no_link_are_noticed():
    frame = survey(years=[1], links=25).drop_duplicates(["plant", "visitor"])
    warning("'where' has 4 values", fa.web_from_links, frame)
    apart = frame.assign(plant=frame["plant"] + frame["where"], visitor=frame["visitor"] + frame["where"])
    warning("'where' has 4 values", fa.web_from_links, apart)


def test_a_second_grouping_is_noticed_until_it_is_confirmed():
    frame = survey()
    warning(
        r"'when' has 2 values.*\['where', 'when'\].*\['where', ''\]", fa.read_webs, frame, web_column="where"
    )
    pooled = quietly(fa.read_webs, frame, web_column=["where", ""])
    assert (len(pooled), "grouping" in kept_warnings(pooled["plot a"])) == (4, False)


@pytest.mark.parametrize("seed", range(5))
@pytest.mark.parametrize("order", ["plant", "visitor", "visitas", "family"])
def test_what_describes_links_or_species_is_no_grouping(seed, order):
    frame = survey(seed, "a", [1], 50).rename(columns={"weight": "visitas"})
    frame["family"] = frame["visitor"].map(lambda name: f"Family {'xyz'[ord(name[-1]) % 3]}")
    frame["height"] = frame["plant"].map(lambda name: ord(name[-1]) % 3 + 1.5)
    frame["evidence"] = random.Random(seed).choices(["seen", "pollen", "inferred"], k=50)
    silently(fa.web_from_links, frame.sort_values(order))


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("site,prey,predator\nNorth,a,b\nnorth,b,c\n", "North / north"),
        ("site,prey,predator\n7,a,b\n7.0,b,c\n", "7 / 7.0"),
        ("prey,predator,north,south\na,b,x,\nb,c,,x\na,c,x,x\n", "'north', 'south' seem to count .* pooled"),
        ("site,prey,predator\nnorth,a,b\nNA,b,c\n", "'site' is 'NA'"),
        ("site,prey,predator\nnorth,a,b\nsouth,-,-\n", "no species, and were left out: 'south'"),
        ("prey,predator,weight,n,s\na,b,3,3,0\nb,c,4,0,4\na,c,2,1,1\n", "'n', 's' seem to count .* pooled"),
        ("site,,a,b\nn,p,0,0\nn,q,0,0\ns,p,1,0\ns,q,1,1\n", "no links, and were left out: 'n'"),
    ],
)
def test_doubtful_webs(save, text, said):
    warning(said, fa.read_webs, save(text))


def test_columns_are_taken_for_sites_only_in_a_table_that_stands_alone(save, tmp_path):
    text = "prey,predator,seen,inferred\nhare,fox,1,0\nfox,eagle,0,1\nhare,eagle,1,1\n"
    path, _ = save(text, "moor.csv"), save(text, "heath.csv")
    assert list(warning("was read as a web", fa.read_webs, path)) == ["seen", "inferred"]
    assert list(warning("but were pooled", fa.read_webs, tmp_path)) == ["heath", "moor"]
    assert "pooled" not in kept_warnings(quietly(fa.read_web, path, web_column=""))


def test_web_column_leaves_the_other_files_of_a_folder_alone(save, tmp_path):
    save(survey(years=[1]).to_csv(index=False), "links.csv")
    save("species,mass\npike,3\nperch,1\n", "traits.csv")
    save(",alga,snail\nalga,0,1\nsnail,0,0\n", "pond.csv")
    assert len(warning("hold no web: 'traits.csv'", fa.read_webs, tmp_path, web_column="where")) == 5


def test_refusals(save):
    frame = pd.DataFrame({"a": ["x y", "x"], "b": ["z", "y z"], "prey": "hare", "predator": "fox"})
    refused("several webs the name 'x y z'", fa.read_webs, frame, web_column=["a", "b"])
    refused("'prey' holds species", fa.read_webs, frame, web_column="prey")
    refused("no column 'c'", fa.read_webs, frame, web_column=["a", "c"])
    refused("empty", fa.read_webs, pd.DataFrame())
    stack = wide(survey(), ["where", "when"])
    refused("one under another.*web_column", fa.read_webs, save(stack.to_csv()))
    refused("one under another.*web_column", fa.read_webs, save(stack.to_csv()), web_column="where")
    refused(
        "labels to the front", fa.read_webs, stack.reset_index().iloc[:, ::-1], web_column=["where", "when"]
    )
    flowers = "site,plant,blooms,Lat\na,rose,0,50.1\na,sage,3,50.1\nb,rose,2,51.5\nb,sage,0,51.5\n"
    refused("resource_column", fa.read_webs, save(flowers))
    text = "id,key,value\n1,prey,hare\n1,predator,fox\n2,prey,fox\n2,predator,eagle\n"
    refused("spreads each link over several rows", fa.read_webs, save(text))


@pytest.mark.parametrize("joint", ["__", "_", ".", " - ", "->", "|", " x ", " "])
@pytest.mark.parametrize("turned", [False, True])
def test_sites_by_links_are_refused(joint, turned):
    frame = survey(years=[1]).assign(link=lambda rows: rows["plant"] + joint + rows["visitor"])
    table = frame.pivot_table("weight", "where", "link", fill_value=0)
    refused("sites by links.*melt", fa.read_webs, table.T if turned else table)
    assert len(quietly(fa.read_webs, table, format="matrix")) == 1


def test_families_and_morphospecies_are_no_links():
    for names in (
        ["Apidae Bombus", "Apidae Apis", "Syrphidae Eristalis"],
        ["Apis sp1", "Apis sp2", "Osmia sp1"],
    ):
        table = pd.DataFrame([[1, 0, 1], [0, 1, 1]], ["rose", "sage"], names)
        assert silently(fa.web_from_matrix, table).ecount() == 4


@pytest.mark.parametrize("padded", [False, True])
def test_stacked_food_webs_keep_their_own_species(save, padded):
    rows = ["a,7.5,alga,0,1,0", "a,7.5,snail,0,0,1", "a,7.5,perch,0,0,0", "b,5,alga,0,1,0", "b,5,snail,0,0,0"]
    text = "\n".join(["site,pH,,alga,snail,perch", *rows, *(["b,5,perch,0,0,0"] if padded else [])])
    a, b = warning("attributes of the webs .*'pH'", fa.read_webs, save(text)).values()
    assert (a.vs["name"], a.ecount(), a["pH"]) == (["alga", "snail", "perch"], 2, 7.5)
    assert (b.vs["name"], b.ecount(), b["pH"]) == (["alga", "snail"], 1, 5)


@pytest.mark.parametrize("mark", ["n/a", "N/A", "none", "None", "-", "?", "NULL", "NaN", "n.a."])
def test_a_mark_of_nothing_is_no_species(save, mark):
    path = save(f"plant,visitor\nrose,bee\n{mark},{mark}\nsage,{mark}\n")
    web = warning("read as no species.*not_species", fa.read_web, path)
    assert (web.vs["name"], web.ecount()) == (["rose", "bee", "sage"], 1)
    assert silently(fa.read_web, path, not_species=mark).vs["name"] == web.vs["name"]


def test_na_may_be_a_code_so_it_is_kept_with_a_warning(save):
    assert (
        warning("Read as species: 'NA'", fa.read_web, save("plant,visitor\nrose,bee\nNA,NA\n")).vcount() == 3
    )


def test_a_union_is_noticed_and_nested_sites_are_not():
    frame = survey(years=[1]).drop(columns="weight")
    whole = frame.drop_duplicates(["plant", "visitor"]).assign(where="all")
    warning("'all' is the union of 4 others", fa.read_webs, pd.concat([frame, whole]), web_column="where")
    nested = pd.concat([whole[:size].assign(where=f"first {size}") for size in (20, 30, 40)])
    silently(fa.read_webs, nested, web_column="where")
    equal = pd.concat([whole.assign(where=name) for name in ("low", "high", "Meta-web")])
    warning("'Meta-web' is the union", fa.read_webs, equal, web_column="where")


def test_a_sheet_or_a_file_a_year(save):
    frame = survey().rename(columns={"where": "site"})
    years = {str(year): rows.drop(columns="when") for year, rows in frame.groupby("when")}
    book = save(
        workbook({year: [list(rows), *rows.to_numpy().tolist()] for year, rows in years.items()}), "a.xlsx"
    )
    assert links(silently(fa.read_webs, book)) == expected(frame, ["when", "site"])
    paths = [save(rows.to_csv(index=False), f"{year}.csv") for year, rows in years.items()]
    assert list(fa.read_webs(paths, web="plot a")) == ["2001 plot a", "2002 plot a"]
    assert list(fa.read_webs(paths, web="2002 plot b")) == ["2002 plot b"]
    assert list(fa.read_webs(paths, web="2002")) == [f"plot {site}" for site in "abcd"]
    warning("If it is a copy", fa.read_webs, [paths[0], save(paths[0].read_text(), "copy.csv")])
