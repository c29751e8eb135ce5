"""Opening, importing and downloading on the Model page."""

from itertools import pairwise

import pytest
from playwright.sync_api import expect

from engine.formats.model_file import document_from_text
from engine.model.conditions import AllOf, AnyOf, GroupUp
from engine.model.document import model_from_document

# A triangle, laid out like a power grid's branch table: no units, and a rate that is not the rate.
BRANCHES = """UID,From Bus,To Bus,Tran OutRate,Perm OutRate,Duration
K1,11,12,2.5,0.2,10
K2,12,13,1.5,0.4,12
K3,11,13,0.5,0.5,700
"""
LABELS = ["![x](http://127.0.0.1:9/x)", "<b>x</b>", "=1+1", "<img src=http://127.0.0.1:9/y>"]


class Visitor:
    def __init__(self, page, server):
        self.page = page
        self.title = page.locator(".rs-model-name")
        self.alert = page.get_by_test_id("stAlert")
        self.preview = page.locator(".st-key-preview")
        page.goto(f"{server}/model")
        self.open("Open or import")

    def settle(self):
        self.page.wait_for_timeout(200)
        expect(self.page.locator("[data-test-script-state=notRunning]")).to_be_attached()

    def open(self, tab):
        self.page.get_by_role("tab", name=tab).click()
        self.settle()

    def upload(self, name, content):
        data = content if isinstance(content, bytes) else content.encode()
        file = {"name": name, "mimeType": "application/octet-stream", "buffer": data}
        self.page.locator("input[type=file]").set_input_files(file)
        self.settle()

    def choose(self, label, option):
        box = self.page.get_by_role("combobox", name=label).first
        box.scroll_into_view_if_needed()  # first, as a scroll closes the list
        self.settle()
        box.click()
        self.page.get_by_role("option", name=option).first.click()
        self.settle()

    def type(self, label, text):
        field = self.page.get_by_role("textbox", name=label).first
        field.fill(text)
        field.press("Enter")
        self.settle()

    def set_last_cell(self, row, text):
        """The table is drawn on a canvas, with rows 35 pixels high."""
        grid = self.page.locator("[class*=-grouping] .dvn-scroller")
        grid.dblclick(position={"x": grid.bounding_box()["width"] - 30, "y": 35 * (row + 1.5)}, delay=50)
        field = self.page.locator("#portal textarea")
        field.fill(text)
        field.press("Enter")
        self.settle()

    def take(self, button, title):
        self.page.get_by_role("button", name=button).first.click()
        expect(self.title).to_contain_text(title)
        self.settle()

    def download(self, kind):
        self.open("Download")
        with self.page.expect_download() as download:
            self.page.get_by_role("button", name=f"Download {kind}").click()
        return download.value.path().read_bytes()

    def model(self):
        return model_from_document(document_from_text(self.download("model file").decode()))


@pytest.fixture
def visitor(page, server):
    return Visitor(page, server)


def test_a_branch_table_asks_for_its_units(visitor):
    visitor.upload("branches.csv", BRANCHES)
    expect(visitor.alert).to_contain_text("What unit is 'Perm OutRate' in?")
    visitor.take("Import this network", "21-link")
    visitor.choose("Failures, given as", "Failure rate, per year")
    visitor.choose("Repairs, given as", "MTTR, hours")
    visitor.take("Import this network", "branches")
    links = visitor.model().links
    assert [link.failure_rate * 8760 for link in links] == pytest.approx([0.2, 0.4, 0.5])
    assert [link.mean_repair_time for link in links] == pytest.approx([10, 12, 700])


def test_a_bad_file_changes_nothing_and_a_code_page_can_be_chosen(visitor):
    visitor.upload("cut.graphml", "<graphml><graph>")
    expect(visitor.alert).to_contain_text("cut.graphml, line 1")
    expect(visitor.title).to_contain_text("21-link")
    visitor.upload("old.csv", "Site 1;Site 2;Years\nKöln;Bonn;1,5\n".encode("cp1252"))
    visitor.choose("Which of these reads correctly?", "Western European")
    visitor.choose("Failures", "Years")
    visitor.choose("Failures, given as", "MTBF, years")
    # The click comes straight after the typing, with no Enter between.
    visitor.page.get_by_role("textbox", name="MTTR").fill("30 min")
    visitor.take("Import this network", "old")
    (link,) = visitor.model().links
    assert link.ends == ("Köln", "Bonn")
    assert (1 / link.failure_rate, link.mean_repair_time) == pytest.approx((1.5 * 8760, 0.5))


def test_hostile_labels_stay_text_and_survive_an_export(visitor):
    rows = [f"{tail},{head},1000,4,{tail}" for tail, head in pairwise(LABELS)]
    table = "\n".join([f"from,to,mtbf,mttr,{LABELS[3]}", *rows])
    visitor.upload("bad.csv", table.replace("1000", LABELS[0], 1))
    expect(visitor.alert).to_contain_text("is not a number")
    for label in LABELS:
        expect(visitor.page.locator(".rs-rows")).to_contain_text(label)
    expect(visitor.page.locator(".rs-rows :is(img, b), .rs-notes img, .stAlert :is(img, a)")).to_have_count(0)
    visitor.upload("labels.csv", table)
    expect(visitor.alert).to_contain_text("Nothing is missing")
    visitor.take("Import this network", "labels")
    exported = visitor.download("CSV")
    assert b'"\'=1+1"' in exported
    visitor.open("Open or import")
    visitor.upload("again.csv", exported)
    visitor.take("Import this network", "again")
    assert [node.id for node in visitor.model().nodes] == LABELS


def test_an_equipment_list_is_regrouped(visitor):
    rows = ["Mains,1,1,500,2", "Diesel,1,1,900,24", "Pump,3,2,8000,24"]
    visitor.upload("plant.csv", "\n".join(["Equipment,Qty,Required,MTBF (h),MTTR (h)", *rows]))
    expect(visitor.preview).to_contain_text("3 components")
    for row in (0, 1):
        visitor.set_last_cell(row, "Power")
    visitor.choose("Power needs", "Any one of 2")
    visitor.take("Import this list", "plant")
    assert visitor.model().up_when == AllOf((AnyOf((GroupUp("Mains"), GroupUp("Diesel"))), GroupUp("Pump")))


def test_a_separator_and_a_status_are_asked_for(visitor):
    visitor.upload("hub.txt", "Mill,North Quay,North\nMill,North Farm,North\n")
    expect(visitor.alert).to_contain_text("commas or spaces")
    visitor.choose("Separator", "space")
    expect(visitor.preview).to_contain_text("3 nodes · 2 links")
    visitor.upload("ties.csv", "from,to,mtbf,mttr,Status\na,b,9,1,Closed\nb,c,9,1,Closed\nc,a,9,1,Open")
    expect(visitor.alert).to_contain_text("mean out of service")
    visitor.choose("Values that mean out of service", "Open")
    expect(visitor.preview).to_contain_text("3 nodes · 2 links")


def test_an_unfinished_model_comes_back_as_it_went(visitor):
    draft = "name: Half done\nnodes:\n- {id: a, x: 1.5, y: 2}\nlinks:\n- {from: a, to: b}\n"
    visitor.upload("half.yaml", draft)
    visitor.take("Open this model", "Half done")
    assert document_from_text(visitor.download("model file").decode()) == document_from_text(draft)


def test_a_backbone_and_a_shape(visitor):
    visitor.page.get_by_text("Real backbone").click()
    visitor.type("Search", "gdansk sndlib")
    visitor.type("Cuts per 1000 km and year", "3")
    expect(visitor.preview).to_contain_text("12 nodes · 18 links")
    visitor.take("Use this backbone", "polska")
    assert "cut 3 times" in visitor.model().description
    visitor.open("Open or import")
    visitor.page.get_by_text("Regular shape").click()
    visitor.page.get_by_text("Grid", exact=True).click()
    expect(visitor.preview).to_contain_text("12 nodes · 17 links")
    visitor.take("Use this network", "3 × 4 grid")


def test_depots_stocks_and_ducts_are_asked_about_and_imported(visitor):
    rows = ["a,b,North,cable,D1", "b,c,North,cable,D1; D2", "c,a,South,cable,"]
    visitor.upload(
        "spans.csv",
        "\n".join(["MTBF (yr),MTTR (h),From,To,Depot,Spares,SRLG", *(f"2,8,{row}" for row in rows)]),
    )
    expect(visitor.alert).to_contain_text("no number of crews for 2 pools")
    visitor.type("Number of crews in each pool", "1")
    visitor.type("Number of parts in each stock", "2")
    visitor.type("Lead time of each stock", "3 wk")
    visitor.type("MTBF of each shared-risk group", "20 yr")
    visitor.type("MTTR of each shared-risk group", "1 d")
    expect(visitor.alert).to_contain_text("Nothing is missing")
    visitor.take("Import this network", "spans")
    model = visitor.model()
    assert [(pool.id, pool.crews) for pool in model.pools] == [("North", 1), ("South", 1)]
    assert (model.stocks[0].size, model.stocks[0].lead_time) == (2, 504)
    assert model.links[1].depends_on == AllOf((GroupUp("D1"), GroupUp("D2")))
