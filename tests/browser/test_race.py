"""The Start and Compare pages, as a visitor uses them."""

import json
import re

import pytest
from playwright.sync_api import expect

from tests.browser.visitor import FIRST_COMPILATION_MS, button, choose, go, status, stop_runs, wait_for_answer


def row(page, label):
    return page.locator(f'tbody[data-entrant="{label}"]')


def half_width(page, label):
    cell = row(page, label).locator("td").nth(5)
    expect(cell).to_contain_text("±", timeout=FIRST_COMPILATION_MS)
    return float(cell.inner_text().strip("±%"))


def plot(page, index=0):
    return page.locator(".st-key-race-charts .rs-plot").nth(index)


def wait_for_new_points(page):
    count = "(plot) => JSON.stringify(plot.data.map((trace) => trace.x.at(-1)))"
    before = plot(page).evaluate(count)
    page.wait_for_function(
        f"([plot, before]) => ({count})(plot) !== before", arg=[plot(page).element_handle(), before]
    )


@pytest.fixture
def demo(page, server):
    """The 21-link demo, under way. It is stopped afterwards, so as not to slow the next test."""
    page.goto(server)
    button(page, "Race the 21-link network").click()
    wait_for_answer(page, "down per year")
    yield page
    stop_runs(page)
    expect(status(page)).to_contain_text(re.compile("Stopped|Finished"))


def test_the_demo_converges_on_the_true_value(demo):
    expect(demo.locator(".rs-legend button")).to_have_text(["auto", "crude", "bfb", "blr", "blrc"])
    first = half_width(demo, "crude")
    demo.wait_for_function(
        "([cell, limit]) => parseFloat(document.querySelector(cell).innerText.slice(1)) < limit",
        arg=['[data-entrant="crude"] td:nth-child(6)', 0.9 * first],
    )
    wait_for_answer(demo, re.compile(r"8\.[1-3]\d* minutes down per year"))
    expect(demo.locator(".rs-answer")).to_contain_text("MTTF")
    expect(plot(demo, 0)).to_contain_text("true value 1.568e-5")
    expect(plot(demo, 1)).to_contain_text("target ±")


def test_the_generators_go_from_their_card_to_the_true_value(page, server):
    page.goto(server)
    page.locator(".st-key-race-rts button").click()
    wait_for_answer(page, "down per year")
    expect(row(page, "auto")).to_contain_text("done in")
    expect(row(page, "auto").locator(".rs-verdict")).to_have_text("trusted")
    low, high = map(float, row(page, "auto").locator("td").nth(4).inner_text().split(" to "))
    assert high - low < 0.025 * low
    # One 90% interval in ten misses, so it is widened to three half-widths, which is five standard errors.
    assert low - (high - low) <= 6.608783231e-06 <= high + (high - low)
    expect(plot(page)).to_contain_text("true value 6.609e-6")


def test_zoom_and_legend_survive_the_refresh(demo):
    x_range = "(plot) => plot.layout.xaxis.range"
    expect(plot(demo).locator(".point").first).to_be_attached()
    demo.locator(".rs-legend button", has_text="auto").click()
    box = plot(demo).locator(".nsewdrag").bounding_box()
    demo.mouse.move(box["x"] + 100, box["y"] + 60)
    demo.mouse.down()
    demo.mouse.move(box["x"] + 250, box["y"] + 200, steps=4)
    demo.wait_for_timeout(700)  # a refresh comes in the middle of the drag
    demo.mouse.up()
    expect(button(demo, "Reset zoom")).to_be_visible()
    zoomed = plot(demo).evaluate(x_range)
    wait_for_new_points(demo)
    wait_for_new_points(demo)
    assert plot(demo).evaluate(x_range) == zoomed
    for index in (0, 1):
        hidden = plot(demo, index).evaluate(
            "(plot) => plot.data.filter((t) => !t.visible).map((t) => t.name)"
        )
        assert set(hidden) == {"auto"}
    button(demo, "Reset zoom").click()
    expect(button(demo, "Reset zoom")).to_be_hidden()
    low, high = plot(demo).evaluate(x_range)
    assert low < zoomed[0] < zoomed[1] < high


def test_a_race_outlives_a_page_switch_and_a_reload_and_obeys_its_buttons(demo):
    button(demo, "Pause").click()
    expect(status(demo)).to_contain_text("Paused")
    go(demo, "Start")
    expect(demo.locator(".rs-racing")).to_contain_text("Race paused")
    go(demo, "Compare")
    demo.reload()
    expect(status(demo)).to_contain_text("Paused")
    expect(plot(demo).locator(".point").first).to_be_attached()
    button(demo, "Continue").click()
    wait_for_new_points(demo)
    button(demo, "Stop").click()
    expect(status(demo)).to_contain_text("Stopped")
    wait_for_answer(demo, "down per year")


def test_a_confidently_wrong_scheme_is_caught(page, server):
    page.goto(server)
    button(page, "confidently wrong").click()
    expect(row(page, "bfb")).to_contain_text("wrong value", timeout=FIRST_COMPILATION_MS)
    expect(plot(page)).to_contain_text("bfb: wrong value")
    expect(row(page, "bfb").locator(".rs-remarks")).not_to_be_empty()
    expect(row(page, "bfb").locator("td").first).to_have_text("–")
    wait_for_answer(page, re.compile(r"3\.[89]\d*e-28"))
    page.get_by_text("the weights", exact=False).first.click()
    expect(page.locator(".st-key-weight-charts .bars .point").first).to_be_attached()


def test_visitors_are_apart_and_old_results_are_marked(new_visitor, server):
    first, second = new_visitor(), new_visitor()
    first.goto(server)
    first.locator(".st-key-race-bridge button").click()
    wait_for_answer(first, "days down per year")
    expect(first.locator(".rs-changed")).to_have_count(0)

    second.goto(f"{server}/compare?w=guessed")
    expect(button(second, "Start the race")).to_be_visible()
    expect(second.locator(".rs-model-name")).to_contain_text("21-link")
    expect(second.locator(".rs-answer")).to_have_count(0)
    assert "guessed" not in second.url

    go(first, "Start")
    first.locator(".st-key-open-database button").click()
    expect(first).to_have_title(re.compile("Model"))
    go(first, "Compare")
    expect(first.locator(".rs-changed")).to_contain_text("Textbook bridge")
    button(first, "Start a new race").click()
    expect(first.locator(".rs-changed")).to_have_count(0)
    button(first, "Stop").click()


def test_one_scheme_races_twice_with_different_options(page, server):
    page.goto(f"{server}/compare")
    entries = page.locator('[class*="st-key-entry-"]')
    for left in (4, 3, 2):
        entries.last.get_by_role("button", name="Remove").click()
        expect(entries).to_have_count(left)
    for entry in (entries.first, entries.last):
        choose(page, entry.get_by_role("combobox").first, "bfb")
        expect(entry).to_contain_text("Options")
    entries.last.get_by_text("Options").click()
    entries.last.get_by_role("spinbutton").first.fill("0.7")  # and no Enter: the click must take it along
    button(page, "Start the race").click()
    expect(page.locator(".rs-legend button")).to_have_text(["bfb", re.compile(r"bfb.*0\.7")])
    button(page, "Stop").click()


def test_hostile_labels_stay_text_and_own_work_is_set_aside(page, server):
    fetches = f"![x]({server}/fetched) <img src={server}/fetched>"
    name = f"{fetches} <b>x</b> :smile: :red[x] $x$ www.x.example a@x.example a -> b =1+1"
    model = {
        "name": name,
        "description": name,
        "components": [{"id": "<b>x</b>", "count": 2, "mttf": 10, "mttr": 1}],
        "up_when": "<b>x</b>",
    }
    requested = []
    page.on("request", lambda request: requested.append(request.url))

    def shows_as_text(place):
        expect(place).to_contain_text("<b>x</b>")
        assert name in place.inner_text().replace("\u2060", "")
        expect(place.locator("img, a, .katex")).to_have_count(0)

    page.goto(f"{server}/model")
    page.get_by_role("tab", name="YAML").click()
    page.locator("textarea").fill(json.dumps(model))
    page.keyboard.press("Control+Enter")
    shows_as_text(page.locator(".rs-model-name"))
    go(page, "Compare")
    shows_as_text(page.get_by_role("heading", name="=1+1").locator("span").first)
    expect(page.locator(".picture text")).to_have_text(["<b>x</b>"])
    button(page, "Start the race").click()
    wait_for_answer(page, "down per year")

    go(page, "Start")
    page.locator(".st-key-open-bridge button").click()
    expect(page).to_have_title(re.compile("Model"))
    go(page, "Compare")
    shows_as_text(page.locator(".rs-changed"))
    go(page, "Start")
    shows_as_text(button(page, "Bring back"))
    button(page, "Bring back").click()
    shows_as_text(page.locator(".rs-model-name"))
    assert not [url for url in requested if url.endswith("/fetched")]
