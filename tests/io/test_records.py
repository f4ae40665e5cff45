"""Tables as field studies and databases keep them, which a reader could get wrong in silence."""

import io
import zipfile

import igraph
import pytest

import igraph_foodalign as fa
from tests.io.helpers import delimited, links_of, quietly, refused, silently, warning

SHORE = [("Ulva", "Littorina"), ("Littorina", "Carcinus"), ("Mytilus", "Carcinus"), ("Carcinus", "Larus")]


def records(header, row, extra=""):
    """One line a link, in which {r} is the resource and {c} the consumer."""
    return header + "\n" + "".join(row.format(r=r, c=c) + "\n" for r, c in SHORE) + extra


@pytest.mark.parametrize("header", ["Prédateur;Proie", "Räuber;Beute", "depredador;presa", "Pathogen;Host"])
def test_other_words_for_the_ends(save, header):
    assert set(links_of(silently(fa.read_web, save(records(header, "{c};{r}"))))) == set(SHORE)


@pytest.mark.parametrize(
    ("header", "row"),
    [("Species,Prey", "{c},{r}"), ("Species,Eats", "{c},{r}"), ("Moth,Host,Reared", "{c},{r},3")],
)
def test_half_a_header_gives_the_direction_with_a_warning(save, header, row):
    graph = warning("read as consumer-resource .the header", fa.read_web, save(records(header, row)))
    assert set(links_of(graph)) == set(SHORE)


def test_half_a_header_that_agrees_with_the_convention(save):
    assert set(links_of(silently(fa.read_web, save(records("Species,Eaten by", "{r},{c}"))))) == set(SHORE)


@pytest.mark.parametrize(
    ("header", "row"),
    [
        ("Year,Consumer,Item", "2001,{c},{r}"),
        ("Predator,Prey 1,Prey 2", "{c},{r},Fucus"),
        ("network_name,species1,species2,connection_strength", "FW_1,{c},{r}x,1"),
    ],
)
def test_unclear_columns_are_listed(save, header, row):
    refused("Its columns are.*resource_column", fa.read_web, save(records(header, row)))


@pytest.mark.parametrize(("label", "some", "none"), [("Visits", 3, 0), ("Prevalence (%)", 2.5, 0)])
def test_a_count_of_zero(save, label, some, none):
    path = save(records(f"host,parasite,{label}", f"{{r}},{{c}},{some}", f"Ulva,Larus,{none}\n"))
    warning("is 0, no or - in some", fa.read_web, path)
    assert set(links_of(silently(fa.read_web, path, weight_column=label))) == set(SHORE)
    assert silently(fa.read_web, path, weight_column="").ecount() == 5


@pytest.mark.parametrize("name", ["Empty", "no:match", "NA"])
def test_a_record_of_nothing(save, name):
    path = save(records("predator,prey", "{c},{r}", f"Larus,{name}\nCarcinus,{name}\n"))
    warning(f"Read as species: '{name}'", fa.read_web, path)
    assert set(links_of(silently(fa.read_web, path, not_species=name))) == set(SHORE)


def test_a_column_of_signs(save):
    warning("'sign' is 0, no or -", fa.read_web, save(records("from,to,sign", "{r},{c},+", "Ulva,Fucus,-\n")))


def test_several_species_in_a_cell(save):
    path = save('predator,prey\nsnail,algae\ncrab,"snail, mussel"\ngull,"mussel, crab"\n')
    warning("list several species", fa.read_web, path)


def test_epithets_are_joined_to_their_genera(save):
    text = records("Predator genus,Predator species,Prey genus,Prey species", "{c},sp.,{r},sp.")
    assert set(links_of(silently(fa.read_web, save(text)))) == {(f"{r} sp.", f"{c} sp.") for r, c in SHORE}


def test_a_third_level_is_not_lost_in_silence(save):
    path = save("plant,herbivore,parasitoid\nSalix,Pontania,Pteromalus\nSalix,Euura,Eurytoma\n")
    warning("none with 'herbivore'|none with 'parasitoid'", fa.read_web, path)


@pytest.mark.parametrize(
    ("label", "true", "false"),
    [("argumentTypeId", "wiki/support", "wiki/refute"), ("isNegated", "false", "true")],
)
def test_globi_denials_are_no_links(save, label, true, false):
    header = f"sourceTaxonName,interactionTypeName,targetTaxonName,{label}"
    path = save(records(header, f"{{c}},eats,{{r}},{true}", f"Ulva,eats,Larus,{false}\n"))
    assert set(links_of(warning("Skipped rows.*Ulva eats Larus", fa.read_web, path))) == set(SHORE)


def test_links_marked_undirected(save):
    path = save(records("Source,Target,Type", "{r},{c},Undirected"))
    warning("marked undirected", fa.read_web, path)
    silently(fa.read_web, path, direction="resource-consumer")


def test_arrows_labelled_eats(tmp_path):
    graph = igraph.Graph.TupleList([link[::-1] for link in SHORE], directed=True)
    graph.es["type"] = "eats"
    graph.write_graphml(str(tmp_path / "shore.graphml"))
    warning("looks reversed: its links are labelled 'eats'", fa.read_web, tmp_path / "shore.graphml")


def test_a_corner_that_puts_parasites_in_rows(save):
    warning("but the corner cell", fa.read_web, save("Parasite \\ Host,vole,shrew\nflea,1,0\ntick,1,1\n"))


def test_a_source_web_is_not_taken_for_a_reversed_one(save):
    galls = [("Salix", f"galler {at}") for at in "abc"]
    wasps = [(galler, f"wasp {at}") for _, galler in galls for at in "abcdefghij"]
    silently(fa.read_web, save(delimited([("from", "to"), *galls, *wasps])))


def test_many_plants_with_few_birds(save):
    plants = ["Ficus insipida", *(f"Palicourea {at}" for at in "abcdefgh")]
    links = [(plant, bird) for plant in plants for bird in ("Turdus grayi", "Pipra", "Ramphastos")]
    silently(fa.read_web, save(delimited([("from", "to"), *links])))
    warning("looks reversed", fa.read_web, save(delimited([("from", "to"), *(link[::-1] for link in links)])))


def test_grazing_is_a_boundary_only_among_flows(save):
    text = "resource,consumer,flow\nCO2,algae,{}\nalgae,Grazing,1\nalgae,snail,1\n"
    assert silently(fa.read_web, save(text.format(1))).vcount() == 4
    assert quietly(fa.read_web, save(text.format(7))).vs["name"] == ["algae", "snail"]


def ods(rows):
    spaces = " ".join(
        f'xmlns:{key}="urn:oasis:names:tc:opendocument:xmlns:{key}:1.0"'
        for key in ("office", "table", "text")
    )
    with zipfile.ZipFile(data := io.BytesIO(), "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest/>")
        archive.writestr(
            "content.xml",
            f"<office:document-content {spaces}><office:body><office:spreadsheet>"
            f'<table:table table:name="a">{rows}</table:table>'
            "</office:spreadsheet></office:body></office:document-content>",
        )
    return data.getvalue()


def ods_row(*texts, before="", after=""):
    cells = (
        f'<table:table-cell office:value-type="string"><text:p>{text}</text:p></table:table-cell>'
        for text in texts
    )
    return f"<table:table-row>{before}{''.join(cells)}{after}</table:table-row>"


def test_ods_formulas_and_far_cells(save):
    rows = "".join(ods_row(*link) for link in [("prey", "predator"), *SHORE])
    formula = ods_row(after='<table:table-cell table:formula="of:=A2"/>')
    warning("no saved value", fa.read_web, save(ods(rows + formula), "formula.ods"))
    gap = '<table:table-row table:number-rows-repeated="900000"><table:table-cell/></table:table-row>'
    far = ods_row(" ", before='<table:table-cell table:number-columns-repeated="1000"/>')
    assert set(links_of(silently(fa.read_web, save(ods(rows + gap + far), "far.ods")))) == set(SHORE)
