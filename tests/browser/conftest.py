"""A real dashboard on a loopback port, and real Chromium to visit it."""

import shutil
import socket
import subprocess
import sys
import time
from pathlib import Path

import pytest
from playwright.sync_api import expect, sync_playwright

from tests.browser.visitor import stop_runs

ROOT = Path(__file__).parents[2]
# Long enough for a first compilation on a busy machine; no test waits this long when all is well.
PATIENCE_SECONDS = 120
CHROMIUMS = ("chromium-headless-shell", "chromium", "chromium-browser", "google-chrome")  # lightest first
CHROMIUM_FLAGS = [
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",  # no other host can be reached
    "--process-per-site",
    "--disable-gpu",
]


@pytest.hookimpl(tryfirst=True)  # before xdist reads the marks
def pytest_collection_modifyitems(items):
    """One worker runs them all, so that they share one server."""
    for item in items:
        if Path(__file__).parent in item.path.parents:
            item.add_marker(pytest.mark.xdist_group("browser"))


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


def wait_until_listening(process, port, log):
    deadline = time.monotonic() + PATIENCE_SECONDS
    while process.poll() is None and time.monotonic() < deadline:
        with socket.socket() as probe:
            if probe.connect_ex(("127.0.0.1", port)) == 0:
                return
        time.sleep(0.1)
    pytest.fail(f"the dashboard did not start:\n{log.read_text()}")


@pytest.fixture(scope="session")
def server(tmp_path_factory):
    """The dashboard's address, with no slash at the end."""
    port, folder = free_port(), tmp_path_factory.mktemp("dashboard")
    log = folder / "server.log"
    command = [sys.executable, "-m", "streamlit", "run", str(ROOT / "app.py")]
    command += ["--server.port", str(port), "--server.headless", "true"]
    with log.open("w") as output:
        process = subprocess.Popen(command, cwd=folder, stdout=output, stderr=subprocess.STDOUT)
    try:
        wait_until_listening(process, port, log)
        yield f"http://127.0.0.1:{port}"
    finally:
        process.kill()
        process.wait()
    assert "Uncaught app e" not in log.read_text(), log.read_text()


@pytest.fixture(scope="session")
def browser():
    found = filter(None, map(shutil.which, CHROMIUMS))
    expect.set_options(timeout=PATIENCE_SECONDS * 1000)
    with sync_playwright() as playwright:
        chromium = playwright.chromium.launch(executable_path=next(found, None), args=CHROMIUM_FLAGS)
        yield chromium
        chromium.close()


def new_context(browser):
    context = browser.new_context(viewport={"width": 1440, "height": 1000})
    context.set_default_timeout(PATIENCE_SECONDS * 1000)
    return context


@pytest.fixture(scope="session")
def warm_context(browser, server):
    """Loading the dashboard's scripts takes seconds. An open tab keeps them, compiled, for the next."""
    context = new_context(browser)
    context.new_page().goto(f"{server}/_stcore/health")
    return context


@pytest.fixture
def open_tab(server):
    """A request from it to any other server fails the test."""
    tabs, requested = [], []

    def open_in(context):
        tabs.append(context.new_page())
        tabs[-1].on("request", lambda request: requested.append(request.url))
        return tabs[-1]

    yield open_in
    for tab in tabs:
        stop_runs(tab)  # or they would go on, and take a core from the next test
        tab.close()
    assert not [url for url in requested if url.startswith("http") and not url.startswith(f"{server}/")]


@pytest.fixture
def new_visitor(browser, open_tab):
    """Makes pages that share nothing, not even cookies."""
    return lambda: open_tab(new_context(browser))


@pytest.fixture
def page(warm_context, open_tab):
    """With a workspace of its own."""
    return open_tab(warm_context)
