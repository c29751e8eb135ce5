"""How soon the dashboard answers, in real Chromium: `python benchmarks/dashboard.py`.

Times the 21-link demo from the click to the first points on the chart, and then clicks that need an
answer from the server while the race keeps every core busy.
"""

import argparse
import os
import shutil
import socket
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from statistics import median

from playwright.sync_api import Browser, Locator, Page, sync_playwright

APP = Path(__file__).parents[1] / "app.py"
CLICKS_PER_VISIT = 8

# Timed in the page, so that the driver's own delays do not count.
_TIME_CLICK = """(button, condition) => new Promise((resolve) => {
  const holds = new Function(`return ${condition}`);
  const start = performance.now();
  const check = () => (holds() ? resolve((performance.now() - start) / 1000) : setTimeout(check, 5));
  button.click();
  check();
})"""
_HAS_POINTS = "document.querySelector('.rs-plot .point')"


@contextmanager
def dashboard() -> Iterator[str]:
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        port = probe.getsockname()[1]
    command = [sys.executable, "-m", "streamlit", "run", str(APP), f"--server.port={port}"]
    process = subprocess.Popen([*command, "--server.headless=true"], stdout=subprocess.DEVNULL)
    try:
        while process.poll() is None:
            with socket.socket() as probe:
                if probe.connect_ex(("127.0.0.1", port)) == 0:
                    break
            time.sleep(0.1)
        yield f"http://127.0.0.1:{port}"
    finally:
        process.kill()
        process.wait()


def seconds_until(button: Locator, condition: str) -> float:
    return float(button.evaluate(_TIME_CLICK, condition))


def start_demo(browser: Browser, address: str) -> tuple[Page, float]:
    page = browser.new_page(viewport={"width": 1440, "height": 1000})
    page.set_default_timeout(300_000)
    page.goto(address)
    page.wait_for_function("window.Plotly")
    page.wait_for_timeout(2000)  # a visitor reads before clicking
    return page, seconds_until(page.get_by_role("button", name="Race the 21-link network"), _HAS_POINTS)


def redraw_times(page: Page) -> Iterator[float]:
    """Switching the axis has the server build both charts anew, and the browser draw them."""
    page.wait_for_function("!document.querySelector('.rs-standings').innerText.includes('compiling')")
    for click in range(CLICKS_PER_VISIT):
        choice, title = (("Events", "events"), ("CPU time", "CPU time"))[click % 2]
        page.wait_for_timeout(430)  # out of step with the refresh
        button = page.locator(".st-key-race-effort button", has_text=choice)
        yield seconds_until(button, f"document.querySelector('.xtitle').textContent.includes('{title}')")


def answer_times(page: Page) -> Iterator[float]:
    """Adding a scheme to the line-up runs the page's whole script."""
    page.locator(".st-key-line-up button").first.click()
    entries = "document.querySelectorAll('[class*=st-key-entry-]').length"
    for _ in range(CLICKS_PER_VISIT // 2):
        page.wait_for_timeout(430)
        button = page.get_by_role("button", name="Add a scheme")
        yield seconds_until(button, f"{entries} > {page.evaluate(entries)}")
    page.keyboard.press("Escape")


def stop_race(page: Page) -> None:
    page.locator(".st-key-race-controls").get_by_role("button", name="Stop").click()
    page.get_by_text("Stopped after").wait_for()
    page.close()


def report(what: str, seconds: list[float]) -> None:
    print(f"{what:<44}{median(seconds):>8.2f}{max(seconds):>8.2f}{len(seconds):>7}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--visits", type=int, default=4)
    visits = parser.parse_args().visits
    first_points: list[float] = []
    redraws: list[float] = []
    answers: list[float] = []
    with dashboard() as address, sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        for _ in range(1 + visits):
            page, seconds = start_demo(browser, address)
            first_points.append(seconds)
            redraws += redraw_times(page)
            answers += answer_times(page)
            stop_race(page)
    print(f"{f'Seconds, on {os.cpu_count()} cores':<44}{'median':>8}{'worst':>8}{'times':>7}")
    report("Click to first points, server just started", first_points[:1])
    report("Click to first points, later visitors", first_points[1:])
    report("Click to the page's answer, during the race", answers)
    report("Click to redrawn charts, during the race", redraws)


if __name__ == "__main__":
    main()
