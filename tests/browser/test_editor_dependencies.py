import pytest
from playwright.sync_api import expect

from engine.exact.solve import exact
from engine.formats.presets import preset_document
from engine.model.conditions import AtLeast, GroupUp
from engine.model.system import CommonCause, Pool, RateFactor, Stock
from tests.browser.editor_driver import EditorDriver
from tests.browser.visitor import FIRST_COMPILATION_MS
from tests.editing.dependent_drafts import SERVER_ROOM

FANS = {"components": [{"id": "fans", "count": 3, "mtbf": 1000, "mttr": 8}], "up_when": "fans"}


@pytest.fixture
def editor(page, server):
    return EditorDriver(page, server)


def expect_figure(page, words):
    expect(page.locator(".rs-downtime b")).to_contain_text(words, timeout=FIRST_COMPILATION_MS)


def select_block(editor, name):
    editor.page.locator(f".blocks [data-id='{name}']:has(.block)").click()
    editor.settle()


def test_a_utility_with_two_standby_generators_that_may_fail_to_start(editor, page):
    editor.press("New")
    editor.press("Add a component")
    editor.fill({"Component name": "utility", "Failure rate": "0.0002", "Repair rate": "4 h"})
    editor.press("Rates of every link and component")
    editor.press("Add a component")
    editor.fill(
        {"Component name": "generators", "Failure rate": "0.002", "Repair rate": "24 h", "Units": "2"}
    )
    editor.unfold("Standby")
    editor.choose("Stands by for", "utility")
    editor.fill({"Active": "1", "Standby factor": "1%", "Fails to start": "2%"})
    editor.open("Up when")
    editor.choose("The system is up when", "any of these is up")
    editor.choose("Parts", "utility")
    editor.choose("Parts", "generators")

    expect(page.locator(".blocks [data-id=generators] .standby")).to_be_visible()
    expect_figure(page, "14.62 seconds down per year")
    assert exact(editor.model(), "unavailability").value == pytest.approx(4.634989174e-07, rel=1e-8)


def test_selected_links_are_put_in_one_duct(editor, page):
    editor.load(preset_document("bridge"))
    editor.click(editor.between("s", "a"))
    page.keyboard.down("Shift")
    editor.click(editor.between("s", "b"))
    page.keyboard.up("Shift")
    editor.unfold("Ducts and other needs")
    editor.choose("Put in a duct", "A new duct")
    expect(editor.status).to_contain_text("Give 'duct 1' failure and repair rates")
    editor.fill({"Component name": "canal", "Failure rate": "20 yr", "Repair rate": "2 d"})
    expect(page.locator(".link:has(.sleeve)")).to_have_count(2)
    expect(page.get_by_label("Legend")).to_have_text("needs canal")

    editor.click(editor.between("a", "b"))
    editor.unfold("Ducts and other needs")
    editor.choose("Put in a duct", "canal")
    editor.open("Cuts")
    expect(page.get_by_role("radiogroup", name="Highlight")).to_contain_text("canal · 1 unit")
    expect(page.locator(".link.stranded")).to_have_count(3)

    page.locator(".shelf button").click()
    editor.press("Delete")
    expect(editor.status).to_contain_text("no longer need 'canal'")
    expect(page.get_by_label("Legend")).to_be_hidden()
    editor.press("Undo")
    model = editor.model()
    assert [link.id for link in model.links if link.depends_on == GroupUp("canal")] == ["s-a", "s-b", "a-b"]
    assert model.groups[-1].failure_rate == pytest.approx(1 / (20 * 8760))


def test_a_depot_a_stock_a_common_cause_a_storm_and_load_sharing(editor, page):
    editor.load(FANS)
    select_block(editor, "fans")
    editor.unfold("Depot, spares, or no repair")
    editor.choose("Repaired by", "A new depot")
    editor.fill({"Depot name": "north", "Crews": "2"})
    editor.choose("Spare parts", "A new stock")
    editor.unfold("Common causes, failures that spread")
    editor.press("Add a common cause")
    editor.fill({"Comes every": "1000", "Each unit's risk": "30%"})
    editor.unfold("Storms and load sharing")
    editor.press("Add a storm")
    editor.fill({"Calm for": "2000", "Storm lasts": "5", "Fails this many times": "200"})
    editor.press("Share the load")
    expect(editor.status).to_contain_text("Give stock 'stock 1' a size and a lead time")
    editor.press("Show it")
    editor.fill({"On the shelf": "1", "Lead time": "2 wk"})

    model = editor.model()
    assert (model.pools, model.stocks) == (
        (Pool("north", 2), Pool("outside", None)),
        (Stock("stock 1", 1, 336),),
    )
    assert model.common_causes == (CommonCause("common cause 1", 0.001, ("fans",), 0.3),)
    fans, calm = model.groups
    sharing = RateFactor(AtLeast(3, (GroupUp("fans"),)), 1.5)
    assert fans.rate_factors == (RateFactor(GroupUp("calm weather"), 200), sharing)
    assert (calm.failure_rate, calm.mean_repair_time, calm.pool) == (1 / 2000, 5, "outside")


def test_a_part_that_is_never_repaired_has_a_time_to_failure(editor, page):
    editor.load(FANS)
    select_block(editor, "fans")
    editor.unfold("Depot, spares, or no repair")
    page.get_by_text("Never repaired", exact=True).click()
    # Three units in parallel last 1000 (1/3 + 1/2 + 1) hours.
    expect_figure(page, "76.4 days mean time to failure")
    editor.open("Cuts")
    expect(page.get_by_text("3 failed units")).to_be_visible()


def test_a_nested_condition_is_shown_in_words_and_kept(editor, page):
    rule = {"any": ["utility", {"at_least": 2, "of": ["generators"]}]}
    *supplies, fans = SERVER_ROOM["components"]
    editor.load(SERVER_ROOM | {"components": [*supplies, fans | {"depends_on": rule}]})
    select_block(editor, "fans")
    expect(page.get_by_text("Of use only while")).to_contain_text("or (at least 2 work among 'generators')")
    editor.type("Beta factor", "5%")
    assert editor.document()["components"][2] == fans | {"depends_on": rule, "beta": "5%"}
