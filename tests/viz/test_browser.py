"""Reports in headless Chromium, opened from a file."""

import json
import shutil
from contextlib import contextmanager

import pytest

import igraph_foodalign as fa
from tests.conftest import unavailable
from tests.viz.helpers import HOSTILE, ODD, overlaps, renamed

pytestmark = [pytest.mark.filterwarnings("ignore::igraph_foodalign.FoodAlignWarning"), pytest.mark.slow]
FLAGS = (
    "--disable-gpu --disable-quic --no-first-run --disable-background-networking "
    "--disable-component-update --disable-sync"
)
PICK_EACH = """() => [...document.getElementById("web").options].map(option => {
    option.selected = true;
    option.parentNode.dispatchEvent(new Event("change"));
    const frame = document.querySelector("#drawing svg").getBoundingClientRect();
    const texts = [...document.querySelectorAll("#drawing text")].map(text => {
        const box = text.getBoundingClientRect();
        const inside = box.left >= frame.left && box.right <= frame.right
            && box.top >= frame.top && box.bottom <= frame.bottom;
        return [text.textContent, [box.left, box.top, box.right, box.bottom], inside];
    });
    return JSON.stringify([option.text, texts, document.getElementById("notes").textContent]);
})"""


@pytest.fixture(scope="module")
def browser():
    program = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
    if program is None:
        unavailable("no chromium on PATH")
    try:
        from playwright.sync_api import sync_playwright
    except ImportError:
        unavailable("playwright is not installed")
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=program, args=FLAGS.split())
        yield browser
        browser.close()


@pytest.fixture
def opened(browser, tmp_path):
    """Open a result's report. It must ask for nothing but itself, and raise no error."""

    @contextmanager
    def open_report(result, **options):
        path, requests, errors = tmp_path / "report.html", [], []
        result.report(path, **options)
        page = browser.new_page()
        page.on("request", lambda request: requests.append(request.url))
        page.on("pageerror", lambda error: errors.append(str(error)))
        page.on("console", lambda message: errors.append(message.text))  # where a blocked request is reported
        page.goto(path.as_uri())
        assert page.evaluate("[...document.images].every(image => image.naturalWidth > 0)")
        yield page
        page.close()
        assert [url for url in requests if not url.startswith("data:")] == [path.as_uri()]
        assert not errors

    return open_report


def rows(page, selector):
    script = "rows => rows.map(row => [...row.cells].map(cell => cell.textContent))"
    return page.eval_on_selector_all(f"{selector} tbody tr", script)


def legible_drawings(page):
    """Pick each web in turn. Gives the texts of its drawing, and its notes."""
    shown, notes = {}, {}
    for web, texts, notes[web] in map(json.loads, page.evaluate(PICK_EACH)):
        shown[web], boxes, inside = zip(*texts, strict=True)
        assert all(inside)
        assert not overlaps(shown[web], boxes, slack=0.5)
    return shown, notes


def test_picking_a_web_shows_its_backbone(opened, study):
    with opened(study, k=4) as page:
        for name in study.names[::-1]:
            page.select_option("#web", label=name)
            graph = study.backbone(name, 4)
            assert [row[0] for row in rows(page, "#members")] == graph.vs["name"]
            scores = [float(row[1]) for row in rows(page, "#members")]
            assert scores == pytest.approx(graph.vs["rank_score"], abs=0.0051)
            assert set(page.locator("#drawing .member").all_text_contents()) == set(graph.vs["name"])
            links = {tuple(graph.vs[e.tuple]["name"]): e["support"] for e in graph.es if not e.is_loop()}
            shown = {
                (resource, consumer): float(support)
                for resource, consumer, support, _ in rows(page, "#links")
            }
            assert shown == pytest.approx(links, abs=0.0051)
        page.click("text=All webs")
        page.click("button[data-web='2']")
        assert page.get_attribute("#drawing svg", "aria-label") == "The backbone of synthetic_3"


def test_the_links_that_pass_are_marked(opened, planted, mixed):
    (web, k), table = mixed, planted.link_test()
    passing = table[(table["web"] == web) & (table["q_value"] <= 0.05)]
    with opened(planted, k=k, consensus=False) as page:
        page.select_option("#web", label=web)
        inside, others = rows(page, "#links"), rows(page, "#others")
        shown = [tuple(row[:2]) for row in inside if row[-1] == "yes"] + [tuple(row[:2]) for row in others]
        assert sorted(shown) == sorted(zip(passing["resource"], passing["consumer"], strict=True))
        assert page.locator("#drawing .failing").count() == sum(row[-1] == "no" for row in inside) > 0
        assert page.locator("#drawing .passing path").count() == len(others) > 0
        share = planted.backbone(web, k)["best_connected_share"]
        assert f"{share:.0%} are simply the best-connected" in page.text_content("#notes")


def test_the_first_screen_holds_three_answers_and_their_figures(opened, streams):
    with opened(streams, by="pH") as page:
        page.set_viewport_size({"width": 1366, "height": 768})
        boxes = [part.bounding_box() for part in page.locator(".answer h2, .answer p, .answer img").all()]
    assert len(boxes) == 12
    assert max(box["y"] + box["height"] for box in boxes) <= 768


def test_a_large_backbone_is_drawn_by_groups_and_listed_whole(opened, streams):
    graph = streams.backbone("Mill Stream", min_support=0.3)
    with opened(streams, min_support=0.3, consensus=False) as page:
        legible_drawings(page)
        page.select_option("#web", label="Mill Stream")
        groups = page.locator("#drawing .member").all_text_contents()
        assert len(groups) <= 13
        assert sorted(", ".join(groups).split(", ")) == sorted(graph.vs["name"])
        assert [row[0] for row in rows(page, "#members")] == graph.vs["name"]
        assert len(rows(page, "#links")) == graph.ecount()


def test_searching_and_clicking_show_counterparts(opened, study):
    def check(page, web, species):
        expected = study.counterparts(web, species, top=10)
        assert page.text_content("#species h3") == species
        assert page.input_value("#home") == web
        shown = [
            (name, row[1], float(row[2])) for row in rows(page, "#species") for name in row[0].split(", ")
        ]
        assert [entry[:2] for entry in shown] == list(
            zip(expected.counterpart, expected.other_web, strict=True)
        )
        assert [entry[2] for entry in shown] == pytest.approx(list(expected.share), abs=0.0051)
        return expected

    with opened(study) as page:
        species = study.web("synthetic_4").vs[5]["name"]
        page.fill("#search", species.upper().replace("_", " "))
        page.click(f"#matches button:text-is('{species}')")
        page.select_option("#home", label="synthetic_4")
        best = check(page, "synthetic_4", species).iloc[0]
        page.locator("#species tbody button").first.click()
        check(page, best.other_web, best.counterpart)
        page.select_option("#web", label="synthetic_1")
        page.locator("#drawing .member").first.click()
        check(page, "synthetic_1", study.backbone("synthetic_1").vs[0]["name"])
        page.fill("#search", "unicorn")
        assert page.text_content("#matches") == "No species matches."
        assert not page.text_content("#species")


def test_an_alignment_can_be_searched_enlarged_and_saved(opened, alignment):
    pairs = alignment.pairs()
    species = pairs["species_a"].value_counts().idxmax()
    with opened(alignment) as page:
        page.fill("#search", species)
        shown = {name: float(row[2]) for row in rows(page, "#species") for name in row[0].split(", ")}
        expected = pairs[pairs["species_a"] == species].set_index("species_b")["share"].to_dict()
        assert shown == pytest.approx(expected, abs=0.0051)
        width = page.locator("#matrix img").bounding_box()["width"]
        page.click("#matrix .enlarge")
        assert page.locator("#matrix img").bounding_box()["width"] > 1.5 * width
        with page.expect_download() as download:
            page.click("#matrix .download")
        assert species in download.value.path().read_text("utf-8")


def test_names_stay_text(opened):
    graphs = fa.synthetic_webs(3, species=len(HOSTILE) + 1, connectance=0.25).values()
    webs = {
        name: renamed(graph, name, [*HOSTILE, "狐"]) for name, graph in zip(HOSTILE, graphs, strict=False)
    }
    webs[HOSTILE[0]]["reading_warnings"] = HOSTILE[1]
    study = fa.align_all(webs, n_jobs=1)
    for result in (study, study[HOSTILE[0], HOSTILE[1]]):
        with opened(result) as page:
            assert set(page.locator("#matches button").all_text_contents()) == {*HOSTILE, "狐"}
            for choice in page.locator("#matches button").all():
                choice.click()
                assert page.text_content("#species h3") == choice.text_content()
            assert page.locator("#warnings li").last.text_content() == f"Reading {HOSTILE[0]}: {HOSTILE[1]}"
            assert page.locator("script").count() == 2
            assert page.locator("img:not(.picture img)").count() == 0
            assert page.evaluate("window.hacked") is None


def test_odd_webs_and_failed_pairs(opened, broken_study):
    for study in (fa.align_all(ODD, n_jobs=1), broken_study):
        with opened(study) as page:
            _, notes = legible_drawings(page)
            page.set_viewport_size({"width": 375, "height": 700})
            assert page.evaluate("document.documentElement.scrollWidth") <= 375
        if study is broken_study:
            assert notes["nine"] == "It is aligned with no other web, so it has no backbone."
        else:
            assert "fewer than 6 species" in notes["chain"]


@pytest.mark.parametrize("name", ["african_study", "streams", "large_study"])
def test_real_webs(request, opened, tmp_path, name):
    study = request.getfixturevalue(name)
    with opened(study) as page:
        assert (tmp_path / "report.html").stat().st_size < 10e6
        shown, _ = legible_drawings(page)
    for web in study.names:
        assert set(study.backbone(web).vs["name"]) <= set(shown[web])
