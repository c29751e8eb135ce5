"""A dashboard that is served to others, and killed in the middle of a run."""

import subprocess
import sys
import time

import pytest
from playwright.sync_api import expect

from engine.store.database import Store
from engine.store.runs import load_run, saved_runs
from tests.browser.conftest import PATIENCE_SECONDS, ROOT, free_port, wait_until_listening
from tests.browser.visitor import button, go, status, wait_for_answer

_WITH_QUICK_CHECKPOINTS = """
from engine.cli import main
from engine.store import recording
recording.CHECKPOINT_SECONDS = 0.2
main()
"""


class Dashboard:
    def __init__(self, log):
        self.port, self.log = free_port(), log
        self.address = f"http://127.0.0.1:{self.port}"

    def start(self):
        command = [sys.executable, "-c", _WITH_QUICK_CHECKPOINTS, f"--port={self.port}", "--listen=127.0.0.1"]
        with self.log.open("a") as output:
            self.process = subprocess.Popen(command, cwd=ROOT, stdout=output, stderr=subprocess.STDOUT)
        wait_until_listening(self.process, self.port, self.log)

    def kill(self):
        self.process.kill()
        self.process.wait()


@pytest.fixture
def dashboard(tmp_path, data_folder):
    dashboard = Dashboard(tmp_path / "server.log")
    dashboard.start()
    yield dashboard
    dashboard.kill()
    assert "Traceback" not in dashboard.log.read_text(), dashboard.log.read_text()


@pytest.fixture
def server(dashboard):
    return dashboard.address


def saved_samples(more_than=0):
    """Of crude, which would go on for minutes; as soon as a checkpoint has more than so many."""
    deadline = time.monotonic() + PATIENCE_SECONDS
    while time.monotonic() < deadline:
        with Store().reading() as database:
            owners = database.execute("SELECT DISTINCT owner FROM runs").fetchall()
        for store in (Store(owner) for (owner,) in owners):
            (listed,) = saved_runs(store)
            run = load_run(store, listed.id)
            samples = run.entrants[run.labels.index("crude")].result.samples
            if samples > more_than and listed.summary.answer.trusted:
                return samples
        time.sleep(0.1)
    pytest.fail("no checkpoint was written")


def test_a_visitors_work_outlives_a_kill_and_stays_their_own(dashboard, new_visitor):
    page = new_visitor()
    page.goto(dashboard.address)
    button(page, "Race the 21-link network").click()
    wait_for_answer(page, "down per year")
    saved_samples()
    link = page.url
    dashboard.kill()
    at_the_kill = saved_samples()
    page.goto("about:blank")
    dashboard.start()

    page.goto(link)
    wait_for_answer(page, "down per year")
    go(page, "Runs")
    expect(page.locator(".rs-run").first).to_contain_text("interrupted")
    button(page, "Continue").click()
    expect(status(page)).to_contain_text("Racing")
    saved_samples(more_than=at_the_kill)
    with page.expect_download() as download:
        button(page, "Report").click()
    report = dashboard.log.with_name(download.value.suggested_filename)
    download.value.save_as(report)
    button(page, "Stop").click()
    expect(status(page)).to_contain_text("Stopped after")

    reader = new_visitor(offline=True, java_script_enabled=False)
    reader.goto(report.as_uri())
    expect(reader.locator(".headline")).to_contain_text("minutes down per year")
    expect(reader.locator("figure > svg")).to_have_count(3)

    stranger = new_visitor()
    stranger.goto(link.replace("/compare", "/runs"))
    expect(stranger.get_by_text("No runs yet")).to_be_visible()
    assert stranger.url.partition("?w=")[2] != link.partition("?w=")[2]
