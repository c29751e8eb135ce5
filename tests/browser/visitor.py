"""Steps that a visitor takes on any page."""

import re

from playwright.sync_api import expect

FIRST_COMPILATION_MS = 240_000


def button(page, name):
    return page.get_by_test_id("stMainBlockContainer").get_by_role("button", name=name)


def go(page, title):
    page.locator(".st-key-top-bar").get_by_role("link", name=title).click()
    expect(page).to_have_title(re.compile(title))
    expect(page).to_have_url(
        re.compile(rf"/{'' if title == 'Start' else title.lower().replace(' ', '_')}\?w=")
    )


def choose(page, box, words):
    box.click()
    page.get_by_role("option", name=words).first.click()


def wait_for_answer(page, words):
    expect(page.locator(".rs-headline")).to_contain_text(words, timeout=FIRST_COMPILATION_MS)


def stop_runs(page):
    """Finds and clicks in one step, since a button goes when its run ends."""
    button(page, "Stop").evaluate_all("(all) => all.forEach((one) => one.click())")


def status(page):
    return page.locator(".rs-status")
