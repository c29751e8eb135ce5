"""The Model page, worked as a person works it: by mouse and keyboard."""

from playwright.sync_api import expect

from engine.formats.model_file import document_from_text, document_to_text
from engine.model.document import model_from_document


class EditorDriver:
    def __init__(self, page, server):
        self.page = page
        self.status = page.locator(".rs-status")
        self.nodes = page.locator(".sheet .node")
        self.links = page.locator(".sheet .link")
        page.goto(f"{server}/model")
        expect(self.nodes.first).to_be_visible()
        self.settle()

    def settle(self):
        """Wait until the server has answered everything so far."""
        self.page.wait_for_timeout(150)
        expect(self.page.locator(".editor[aria-busy=true]")).to_have_count(0)
        expect(self.page.locator("[data-test-script-state=notRunning]")).to_be_attached()
        expect(self.page.locator("[data-stale=true], [data-testid=stSkeleton]")).to_have_count(0)
        self.page.evaluate("new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done)))")

    def press(self, name):
        self.page.get_by_role("button", name=name).first.click()
        self.settle()

    def open(self, tab):
        self.page.get_by_role("tab", name=tab).click()
        self.settle()

    def unfold(self, title):
        self.page.locator("summary").get_by_text(title).click()
        self.settle()
        # The list may also hold animations that are paused or held at their end, and a spinner's.
        moving = "each.playState === 'running' && each.effect.getTiming().iterations < Infinity"
        self.page.wait_for_function(f"!document.getAnimations().some((each) => {moving})")

    def field(self, label):
        return self.page.get_by_role("textbox", name=label)

    def type(self, label, text):
        self.field(label).fill(text)
        self.field(label).blur()
        self.settle()

    def fill(self, texts):
        for label, text in texts.items():
            self.type(label, text)

    def choose(self, label, option):
        box = self.page.get_by_role("combobox", name=label).last
        box.scroll_into_view_if_needed()  # beforehand, because scrolling closes the list
        self.settle()
        box.click()
        self.page.get_by_role("option", name=option, exact=True).click()
        self.status.click()  # a list that takes several choices stays open
        self.settle()

    def load(self, document):
        self.open("YAML")
        self.type("Model file", document_to_text(document))
        self.open("Diagram")

    def document(self):
        self.open("YAML")
        expect(self.field("Model file")).not_to_be_empty()
        return document_from_text(self.field("Model file").input_value())

    def model(self):
        return model_from_document(self.document())

    def spot(self, across, down):
        """A point of the drawing, in fractions of its size."""
        box = self.page.locator(".sheet").bounding_box()
        return box["x"] + across * box["width"], box["y"] + down * box["height"]

    def centre(self, node):
        box = self.page.locator(f".node[data-id='{node}'] .body").bounding_box()
        return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2

    def click(self, point):
        self.page.mouse.click(*point)
        self.settle()

    def between(self, one, other):
        return tuple((a + b) / 2 for a, b in zip(self.centre(one), self.centre(other), strict=True))

    def drag(self, start, end):
        self.page.mouse.move(*start)
        self.page.mouse.down()
        self.page.mouse.move(*end, steps=3)
        self.page.mouse.up()

    def paste_into_grid(self, copied, row, column_offset=70):
        """Click a cell of the table, with rows counted from 0, and paste."""
        self.page.context.grant_permissions(["clipboard-read", "clipboard-write"])
        self.page.evaluate("(text) => navigator.clipboard.writeText(text)", copied)
        grid = self.page.get_by_test_id("data-grid-canvas")
        expect(grid).to_be_visible()
        box = grid.bounding_box()
        self.click((box["x"] + column_offset, box["y"] + 35 * (row + 1.5)))
        self.page.keyboard.press("Control+v")
        # The grid gathers changes for a moment before it sends them.
        self.page.wait_for_timeout(400)
        self.settle()
