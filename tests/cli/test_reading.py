"""`inspect`, `metaweb` and `plugins`, and the reading options."""

import shlex
from pathlib import Path

import igraph_foodalign as fa


def links(web):
    return sorted((web.vs[a]["name"], web.vs[b]["name"]) for a, b in web.get_edgelist())


def test_inspect_says_what_was_understood(run):
    Path("lake.csv").write_text("predator,prey\nhare,grass\nfox,hare\n")
    ran = run("inspect lake.csv")
    assert "edge list" in ran.out
    assert "1: 'grass'" in ran.out
    (web,) = run("inspect lake.csv --json").json["webs"]
    assert (web["species"], web["links"], web["basal"], web["top_predators"]) == (3, 2, ["grass"], ["fox"])


def test_the_flags_that_an_error_offers_settle_it(run):
    Path("m.csv").write_text(",grass,hare,fox\ngrass,0,+,0\nhare,0,0,1\nfox,0,0,0\n")
    message = run("inspect m.csv").error
    for flag, count in (("--link-cells +", 2), ("--no-link-cells +", 1)):
        assert flag in message
        assert run("inspect m.csv --json", *shlex.split(flag)).json["webs"][0]["links"] == count


def test_inspect_saves_webs_that_need_different_options(run):
    Path("up.csv").write_text("x,y\ngrass,hare\nhare,fox\n")
    Path("down.csv").write_text("source,target\nhare,grass\nfox,hare\n")
    assert run("inspect up.csv --resource-column x --consumer-column y --out w").status == 0
    assert run("inspect down.csv --direction consumer-resource --out w").status == 0
    assert [links(web) for web in fa.read_webs("w").values()] == [[("grass", "hare"), ("hare", "fox")]] * 2
    assert "--force" in run("inspect down.csv --out w").error


def test_inspect_warns_of_a_reversed_real_web_in_flags(run, data):
    path = data / "files" / "FoodwebEdgelist.csv"
    assert "--direction consumer-resource" in run("inspect --json", path).json["webs"][0]["warnings"][0]
    assert run("inspect --json --direction consumer-resource", path).json["webs"][0]["warnings"] == []


def test_a_direction_by_convention_is_shown_before_the_work(run, no_pictures):
    for number in range(5):
        Path(f"{number}.csv").write_text("source,target\nx,y\ny,z\n")
    Path("known.txt").write_text("prey,predator\nx,y\ny,z\n")
    shown = "Direction assumed for 0: basal 'x'; top predators 'z'."
    for command in ("align 0.csv known.txt", "roles 0.csv", "motifs 0.csv", "consensus 0.csv known.txt"):
        assert run(command).err.splitlines()[:2] == [
            shown,
            "If that is upside down, give --direction consumer-resource.",
        ]
    err = run("backbone *.csv -k 2").err
    assert err.index(shown) < err.index("2 more") < err.index("Aligning")
    assert run("roles known.txt").err == run("roles 0.csv --direction resource-consumer").err == ""
    Path("sites.txt").write_text("species,fen,bog\nx,1,0\ny,1,1\nz,1,1\n")
    assert run("metaweb 0.csv sites.txt").err.startswith(shown)


def test_many_warnings_of_one_kind_do_not_bury_another(run):
    for number in range(6):
        Path(f"{number}.csv").write_text(
            f"prey,predator,type\na,b,predation\nb,c,predation\na,c,kind{number}\n"
        )
    Path("z.csv").write_text("prey,predator,weight\na,b,1\nb,c,\n")
    ran = run("motifs *.csv --samples 2 --json")
    assert len(ran.json["warnings"]) == 7
    shown = [
        line.removeprefix("warning: ")[:10] for line in ran.err.splitlines() if line.startswith("warning")
    ]
    assert [line.partition(":")[0] for line in shown] == ["0.csv", "1.csv", "2.csv", "And 3 more", "z.csv"]


def test_link_types_chooses_the_kinds_of_link(run):
    Path("w.csv").write_text(
        "resource,consumer,type\ngrass,hare,herbivory\nhare,fox,predation\nfox,flea,parasitism\n"
    )
    flags = "--link-types herbivory --link-types predation"
    assert [run(f"inspect w.csv --json {each}").json["webs"][0]["links"] for each in ("", flags)] == [3, 2]


def test_metaweb_writes_a_web_a_site_and_drops_stale_sites(run):
    Path("meta.csv").write_text("resource,consumer\ngrass,hare\nhare,fox\nalga,snail\n")
    Path("sites.csv").write_text("species,moor,pond\ngrass,1,0\nhare,1,0\nfox,1,1\nalga,0,1\nsnail,0,1\n")
    found = run("metaweb meta.csv sites.csv --largest-component --out w --json").json
    assert found["webs"] == [
        {"web": "moor", "species": 3, "links": 2, "file": "moor.graphml"},
        {"web": "pond", "species": 2, "links": 1, "file": "pond.graphml"},
    ]
    assert links(fa.read_webs("w")["pond"]) == [("alga", "snail")]
    Path("sites.csv").write_text("species,fen,bog\ngrass,1,0\nhare,1,1\nfox,1,1\n")
    assert "--force" in run("metaweb meta.csv sites.csv --out w").error
    run("metaweb meta.csv sites.csv --out w --force")
    assert list(fa.read_webs("w")) == ["bog", "fen"]


def test_plugins_lists_names_origins_descriptions_and_options(run, plugin):
    def flat(graph, *, level=2.0):
        """All alike [bold]really[/bold]."""

    plugin("weights", {"flat": flat})
    out = run("plugins").out
    assert "All alike [bold]really[/bold]. [Offer]" in out
    assert "options: level=2.0" in out
    listed = run("plugins --json").json["plugins"]
    assert sorted(each["name"] for each in listed) == sorted(
        n for names in fa.available().values() for n in names
    )


def test_where_every_predator_is_eaten_the_widest_diets_are_shown(run, tmp_path):
    (tmp_path / "loop.csv").write_text("x,y\nx,z\ny,z\nz,y\nw,z\n")
    assert "top predators none; widest diets 'z', 'y'" in run("roles loop.csv").err
