"""The What if page, as a visitor uses it."""

import csv
import json
import re

import pytest
from playwright.sync_api import expect

from engine import load_model, solve
from engine.analysis.studies.variants import with_another_unit, with_crews
from engine.model.document import model_from_document
from tests.browser.test_import import Visitor
from tests.browser.visitor import button, choose, go, status, wait_for_answer
from tests.saved_studies import SHELF

MINUTES_PER_YEAR = 525_600


@pytest.fixture
def plant(page, server):
    page.goto(server)
    page.locator(".st-key-open-plant button").click()
    expect(page).to_have_title(re.compile("Model"))
    go(page, "What if")
    return page


def downloaded_rows(page):
    with page.expect_download() as download:
        button(page, "Data").click()
        page.get_by_role("button", name="Results as CSV").click()
    return list(csv.DictReader(download.value.path().open(encoding="utf-8-sig")))


def test_the_crew_is_sized_for_a_target(plant):
    exact = {crews: solve(with_crews(load_model("plant-fcfs"), crews)).value for crews in (1, 2, 3)}
    assert exact[3] < 30 / MINUTES_PER_YEAR < exact[2]
    plant.locator(".st-key-study-kinds").get_by_text("Crews").click()
    plant.get_by_role("textbox", name="Target").fill("30 min per year")
    button(plant, "Size the crew").click()
    wait_for_answer(plant, "3 crews meet the target of at most 30 minutes down per year")
    expect(plant.locator(".rs-headline")).to_contain_text("2 more than today")
    expect(status(plant)).to_contain_text("Finished in")
    expect(plant.locator(".rs-findings .rs-badge").filter(has_text="misses")).to_have_count(2)
    expect(plant.locator(".js-plotly-plot")).to_contain_text("Target: 30 minutes")
    rows = {row["crews"]: row for row in downloaded_rows(plant)}
    for crews, value in exact.items():
        assert float(rows[str(crews)]["estimate"]) == pytest.approx(value, rel=0.025)


def test_a_study_fills_in_outlives_a_page_switch_and_can_be_stopped(page, server):
    page.goto(f"{server}/what_if")
    choose(page, page.get_by_role("combobox", name="Each run to"), "±0.01%")
    button(page, "Run").first.click()
    expect(page.locator(".rs-findings .rs-marked")).to_contain_text("minutes")
    button(page, "Pause").click()
    expect(status(page)).to_contain_text("Paused")
    go(page, "Runs")
    expect(page.locator(".rs-racing")).to_contain_text("Study paused")
    expect(page.locator(".rs-run").first).to_contain_text("What if: Rates")
    go(page, "What if")
    button(page, "Stop").click()
    expect(status(page)).to_contain_text("Stopped after")
    expect(page.locator(".rs-findings .rs-marked")).to_contain_text("minutes")
    expect(page.locator(".rs-findings")).to_contain_text("not run")


def test_the_studies_of_the_schemes_are_reached_from_compare(page, server):
    page.goto(f"{server}/compare")
    links = page.locator(".st-key-scheme-links")
    for label, question in (("Interval check", "intervals be believed"), ("Rarer failures", "get rarer")):
        links.get_by_role("link", name=label).click()
        expect(page.locator(".rs-invitation h2")).to_contain_text(question)
        expect(page.locator(".st-key-this-test")).to_have_text(label)
    expect(page).to_have_url(re.compile("study=rarity"))  # which the page's next run will read
    links.get_by_role("link", name="Race").click()
    expect(page).to_have_title(re.compile("Compare"))


def type_prices(page, *prices):
    """Types down the last column of the table of prices, which is a canvas, from its first row."""
    table = page.get_by_test_id("stDataFrame")
    expect(table.locator("td").first).to_be_attached()
    table.click(position={"x": table.bounding_box()["width"] - 40, "y": 52})
    for row, price in enumerate(prices):
        cell = table.locator("tbody tr").nth(row).locator("td").last
        expect(cell).to_have_attribute("aria-selected", "true")
        page.keyboard.press("Enter")
        field = page.locator("#portal input")
        field.fill(str(price))
        field.press("Enter")
        expect(cell).to_have_text(str(price))


def test_prices_are_typed_in_and_the_cheapest_design_is_taken_into_the_model(plant):
    plant.locator(".st-key-study-kinds").get_by_text("Next upgrade").click()
    button(plant, "Have prices?").click()
    type_prices(plant, 300, 900, 900, 80)
    button(plant, "Find it").click()
    wait_for_answer(plant, "380 is the least it costs to meet the target of at most 5 minutes")
    expect(plant.locator(".rs-headline")).to_contain_text("Add 1 crew and 1 unit in main.")
    expect(plant.locator(".js-plotly-plot")).to_contain_text("Target: 5 minutes")
    chosen = with_another_unit(with_crews(load_model("plant-fcfs"), 2), "main")
    assert solve(chosen).value < 5 / MINUTES_PER_YEAR

    button(plant, "Prices").click()
    type_prices(plant, 200)
    expect(plant.locator(".rs-changed")).to_be_attached()
    button(plant, "Find it").click()
    wait_for_answer(plant, "280 is the least it costs")
    button(plant, "Add these to the model").click()
    expect(plant.get_by_role("link", name="The model now has this design")).to_be_visible()
    button(plant, "Find it").click()
    wait_for_answer(plant, "Nothing to buy")


def test_a_stock_is_sized_for_a_target(page, server):
    shelves = (SHELF | {"stocks": [SHELF["stocks"][0] | {"size": size}]} for size in range(5))
    exact = [solve(model_from_document(document)).value for document in shelves]
    assert exact[3] < 5 / MINUTES_PER_YEAR < exact[2]
    visitor = Visitor(page, server)
    visitor.upload("shelf.json", json.dumps(SHELF))
    visitor.take("Open this model", SHELF["name"])
    go(page, "What if")
    page.locator(".st-key-study-kinds").get_by_text("Spare parts").click()
    button(page, "Size the stock").click()
    wait_for_answer(page, "3 parts in shelf meet the target of at most 5 minutes down per year")
    expect(page.locator(".rs-headline")).to_contain_text("2 more than today")
    expect(status(page)).to_contain_text("Finished in")
    expect(page.locator(".js-plotly-plot")).to_contain_text("Spare parts in shelf")
    rows = {row["parts"]: float(row["estimate"]) for row in downloaded_rows(page)}
    assert [rows[str(size)] for size in range(5)] == pytest.approx(exact, rel=0.025)

    page.keyboard.press("Escape")
    page.get_by_role("textbox", name="Target").fill("0.1 s per year")
    button(page, "Size the stock").click()
    wait_for_answer(page, "No number of parts in shelf meets")
    expect(page.locator(".rs-headline")).to_contain_text("With no limit on them it is still 0.32")
