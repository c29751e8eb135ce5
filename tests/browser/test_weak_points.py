"""The adviser and the Weak points page, as a visitor uses them."""

import csv
import re

import pytest
from playwright.sync_api import expect

from engine import load_model
from engine.analysis.weak_points.exact_elasticities import exact_elasticities
from tests.browser.visitor import FIRST_COMPILATION_MS, button, go, status, wait_for_answer


def ids(parts):
    return {part.get_attribute("data-id") for part in parts.all()}


def test_from_the_advice_to_a_replay(page, server):
    page.goto(server)
    page.locator(".st-key-open-plant button").click()
    expect(page).to_have_title(re.compile("Model"))
    go(page, "Compare")
    expect(page.locator(".rs-advice li")).to_have_text(
        ["all up", "'main' fails", "'bypass' fails", "system down"]
    )
    page.get_by_text("Reasons, and derivatives").click()
    expect(page.get_by_text("Ci′ fails for 'power'")).to_be_visible()

    go(page, "Weak points")
    button(page, "Find the weak points").click()
    wait_for_answer(page, "less downtime from")
    expect(status(page)).to_contain_text("Finished in", timeout=FIRST_COMPILATION_MS)
    page.get_by_text("Shorter repairs", exact=True).click()
    bars, caption = page.locator(".bar"), page.locator(".stage figcaption")
    expect(bars.locator(".name")).to_have_text(["main", "power", "bypass", "pumps", "manifold"])
    expect(page.locator(".tier:visible")).to_have_text(
        ["Place 1", "Place 2", "Places 3 to 4: too close to call", "Not ranked: no clear gain"]
    )
    expect(bars.first.locator(".truth")).to_contain_text("◆")
    heat = {name: page.locator(f'[data-id="{name}"]').get_attribute("style") for name in ("main", "manifold")}
    assert "--heat: 1.00" in heat["main"]
    assert "--heat: 0.0" in heat["manifold"]
    page.locator('[data-id="power"]').hover()
    expect(caption).to_contain_text(re.compile("shorter repairs of “power” gives about .*% less downtime"))

    with page.expect_download() as download:
        button(page, "Elasticities as CSV").click()
    exact = exact_elasticities(load_model("plant-fcfs"), "unavailability")
    rows = list(csv.DictReader(download.value.path().read_text("utf-8-sig").splitlines()))
    for column, tolerance in (("exact", 1e-9), ("elasticity", 0.06)):
        assert {(r["group"], r["rate"]): float(r[column]) for r in rows} == pytest.approx(
            exact, abs=tolerance
        )

    page.get_by_text("Cuts", exact=True).click()
    expect(caption).to_contain_text("Losing main + bypass makes about")
    assert ids(page.locator(".lit")) == {"main", "bypass"}
    bars.filter(has_text="power").click()
    caption.hover()
    expect(caption).to_contain_text("Losing power")
    assert ids(page.locator(".lit")) == {"power"}

    page.get_by_text("Replay", exact=True).click()
    expect(page.locator(".stage .status")).to_contain_text("System down")
    assert ids(page.locator(".broken")) >= {"power"} or "bypass" in ids(page.locator(".broken"))
    page.locator(".event").first.click()
    expect(page.locator(".stage .status")).to_contain_text("System up")


def test_a_data_centre_has_common_causes_and_failed_starts_among_its_weak_points(page, server):
    page.goto(server)
    page.locator(".st-key-open-data button").click()
    expect(page).to_have_title(re.compile("Model"))
    go(page, "Weak points")
    button(page, "Find the weak points").click()
    wait_for_answer(page, "less downtime from")
    expect(status(page)).to_contain_text("Finished in", timeout=FIRST_COMPILATION_MS)
    bars, caption = page.locator(".bar"), page.locator(".stage figcaption")
    exact = exact_elasticities(load_model("data-centre"), "unavailability")
    for label, key, remedy in [
        ("UPS modules: beta factor", ("UPS modules", "beta"), "fewer failures in common among"),
        ("Generators: failed starts", ("Generators", "start_failure"), "fewer failed starts of"),
    ]:
        bar = bars.filter(has_text=label)
        expect(bar.locator(".truth")).to_contain_text("◆")
        bar.hover()
        expect(caption).to_contain_text(f"{remedy} “{key[0]}”")
        step = float(caption.inner_text().partition("%")[0])
        shown = float(bar.locator(".truth").inner_text().strip("◆ %"))
        assert shown == pytest.approx(step * exact[key], rel=0.05)
        assert ids(page.locator(".lit")) == {key[0]}

    page.get_by_text("Shorter repairs", exact=True).click()
    bars.filter(has_text="Spare UPS modules: lead time").hover()
    expect(caption).to_contain_text("shorter lead times for “Spare UPS modules”")
    assert ids(page.locator(".lit")) == {"UPS modules"}

    page.get_by_text("Cuts", exact=True).click()
    expect(page.locator(".side footer")).to_contain_text("The shares are exact.")

    page.get_by_text("Replay", exact=True).click()
    expect(page.locator(".stage .status")).to_contain_text("System down", timeout=FIRST_COMPILATION_MS)
    expect(page.locator(".sequel").last).to_be_visible()
    expect(page.locator(".stage .tag").first).to_have_text(re.compile("no part|failed to start|called"))
    page.locator(".event").first.click()
    expect(page.locator(".stage .tag")).to_have_count(0)
