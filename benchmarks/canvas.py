"""How smooth the Model page's drawing is, in real Chromium: `python -m benchmarks.canvas`.

Drags a node, pans and zooms with one input event a frame, and times each frame in the page. Then it times
how long the server takes to confirm an edit, which the drawing does not wait for.
"""

import os
import shutil
from statistics import median, quantiles

import networkx as nx
from playwright.sync_api import Page, sync_playwright

from benchmarks.dashboard import dashboard
from engine.formats.model_file import document_to_text
from engine.model.document import Document

SIZES = ((10, 20, 400), (20, 25, 1000))  # rows, columns, links
FRAMES = 120
EDITS = 10

# The driver presses the real button, which the canvas needs to capture the pointer. The moves are made in
# the page, so that the driver's own delays do not count.
_TIME_FRAMES = """async (sheet, {kind, x, y, frames}) => {
  const times = [];
  let last = await new Promise(requestAnimationFrame);
  for (let frame = 0; frame < frames; frame++) {
    const swing = Math.sin(frame / 10);
    const at = {clientX: x + 60 * swing, clientY: y + 25 * swing, isPrimary: true};
    const turn = {clientX: x, clientY: y, deltaY: -15 * swing, bubbles: true};
    const event = kind === "zoom" ? new WheelEvent("wheel", turn) : new PointerEvent("pointermove", at);
    sheet.dispatchEvent(event);
    const now = await new Promise(requestAnimationFrame);
    times.push(now - last);
    last = now;
  }
  return times;
}"""
_TIME_EDIT = """(editor) => new Promise((resolve) => {
  const start = performance.now();
  editor.querySelector(".stage").dispatchEvent(new KeyboardEvent("keydown", {key: "ArrowUp"}));
  const check = () =>
    editor.ariaBusy === "true" ? setTimeout(check, 2) : resolve(performance.now() - start);
  check();
})"""


def braced_grid(rows: int, columns: int, links: int) -> Document:
    """A grid with as many diagonals as it takes to have this many links."""
    diagonals = [((r, c), (r + 1, c + 1)) for r in range(rows - 1) for c in range(columns - 1)]
    pairs = [*nx.grid_2d_graph(rows, columns).edges, *diagonals][:links]
    return {
        "defaults": {"mtbf": "1 yr", "mttr": "4 h"},
        "nodes": [{"id": f"n{r}.{c}", "x": c, "y": r} for r in range(rows) for c in range(columns)],
        "links": [{"from": f"n{r}.{c}", "to": f"n{s}.{d}"} for (r, c), (s, d) in pairs],
        "up_when": {"connected": "all"},
    }


def show(page: Page, document: Document) -> None:
    page.get_by_role("tab", name="YAML").click()
    page.get_by_label("Model file").fill(document_to_text(document))
    page.get_by_label("Model file").blur()
    page.get_by_text(f"{len(document['links']):,} links").wait_for()
    page.get_by_role("tab", name="Diagram").click()
    page.locator(".link").nth(len(document["links"]) - 1).wait_for(state="attached")
    page.wait_for_timeout(1000)


def frame_times(page: Page, kind: str) -> list[float]:
    target = page.locator(".node[data-id='n5.10'] .body" if kind == "drag" else ".sheet").bounding_box()
    assert target is not None
    x, y = target["x"] + target["width"] / 2, target["y"] + (target["height"] / 2 if kind == "drag" else 20)
    page.mouse.move(x, y)
    if kind != "zoom":
        page.mouse.down()
    times: list[float] = page.locator(".sheet").evaluate(
        _TIME_FRAMES, {"kind": kind, "x": x, "y": y, "frames": FRAMES}
    )
    page.mouse.up()
    page.get_by_role("button", name="Fit").click()
    page.wait_for_timeout(1500)
    return times


def edit_times(page: Page) -> list[float]:
    page.locator(".node[data-id='n2.2'] .body").click()
    times = []
    for _ in range(EDITS):
        page.wait_for_timeout(500)
        times.append(float(page.locator(".editor").evaluate(_TIME_EDIT)))
    page.keyboard.press("Escape")
    return times


def report(what: str, times: list[float]) -> None:
    print(f"{what:<48}{median(times):>8.1f}{quantiles(times, n=20, method='inclusive')[-1]:>8.1f}")


def main() -> None:
    print(f"{f'Milliseconds, on {os.cpu_count()} cores':<48}{'median':>8}{'95%':>8}")
    with dashboard() as address, sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        page = browser.new_page(viewport={"width": 1440, "height": 900})
        page.goto(f"{address}/model")
        for rows, columns, links in SIZES:
            show(page, braced_grid(rows, columns, links))
            size = f"{rows * columns} nodes, {links:,} links"
            for kind in ("drag", "pan", "zoom"):
                report(f"{size}: frame of a {kind}", frame_times(page, kind))
            report(f"{size}: edit confirmed", edit_times(page))


if __name__ == "__main__":
    main()
