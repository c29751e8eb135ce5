"""Every page that gives an answer names the inputs that it did not use."""

import pytest

from tests.pages.page_driver import markup, press, run_page, workspace_with

LINK = {"id": "<i>x", "from": "s", "to": "t", "count": 2, "mttf": 1000, "mttr": 10, "standby_factor": 0.1}
DOCUMENT = {
    "links": [LINK | {"capacity": 5, "type": "pipe"}],
    "types": [{"id": "pipe", "tested": 100, "failed": 1}],
    "up_when": {"connected": ["s", "t"]},
}
NOTICE = "<b>Not used:</b> standby_factor of &#x27;&lt;i&gt;x&#x27;"


@pytest.mark.parametrize(
    ("page", "button"),
    [
        ("compare", "Start the race"),
        ("mission", "Work it out"),
        ("weak_points", "Find the weak points"),
        ("snapshot", "Work it out"),
        ("what_if", "Run"),
    ],
)
def test_under_the_answer(page, button):
    workspace = workspace_with(DOCUMENT)
    app = run_page(page, workspace)
    press(app, button)
    for work in (
        *(live.race for live in workspace.races.values()),
        *(s.work for s in workspace.studies.values()),
    ):
        work.stop()
    assert markup(app).count(NOTICE) == 1


@pytest.mark.parametrize(
    ("tab", "read"),
    [("Answer", ""), ("Curve", ""), ("Importance", ""), ("Flow", "capacity of"), ("Input errors", "type of")],
)
def test_each_tab_of_a_snapshot_goes_by_what_it_reads_itself(tab, read):
    app = run_page("snapshot", workspace_with(DOCUMENT))
    app.session_state["snapshot-tab"] = tab
    page = markup(app.run())
    assert NOTICE in page
    assert [key for key in ("capacity of", "type of") if f"{key} &#x27;" not in page] == [read] * bool(read)
