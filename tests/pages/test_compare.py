"""The Compare page's script, without a browser."""

import time
from pathlib import Path

import pytest
from streamlit.testing.v1 import AppTest

from engine.formats.presets import preset_document
from engine.measures import MEASURES
from engine.schemes.registry import SCHEMES
from engine.settings import Settings
from pages.race.plan import Entry, Plan, adopt_plan
from pages.shared.workspace import Workspace

APP = Path(__file__).parents[2] / "app.py"


def compare_page(workspace):
    app = AppTest.from_file(APP, default_timeout=120).switch_page("pages/compare.py")
    app.session_state["workspace"] = workspace
    assert not app.run().exception
    return app


def markup(app):
    return "".join(element.proto.body for element in app.get("html"))


def raced(document, settings):
    workspace = Workspace()
    workspace.replace_document(document)
    workspace.start_race([settings])
    deadline = time.monotonic() + 240
    while not workspace.race.settled and time.monotonic() < deadline:
        time.sleep(0.05)
    return workspace


@pytest.mark.parametrize(
    ("document", "cause"),
    [
        ({"name": "Draft"}, "no links"),
        ({"components": [{"id": "a", "down_probability": 0.1}], "up_when": "a"}, "needs its failure"),
    ],
)
def test_a_model_that_cannot_run_says_why(document, cause):
    workspace = Workspace()
    workspace.edit_document(document)
    app = compare_page(workspace)
    assert cause in app.warning[0].value
    assert next(button for button in app.button if button.label == "Start the race").disabled


def test_every_scheme_shows_a_widget_for_each_of_its_options():
    workspace = Workspace()
    plan = adopt_plan(workspace, Plan([Entry(name) for name in SCHEMES]))
    compare_page(workspace)
    assert [tuple(entry.options) for entry in plan.entries] == [scheme.options for scheme in SCHEMES.values()]


@pytest.mark.parametrize("measure", MEASURES)
def test_an_edited_model_gets_an_answer_and_a_true_value(measure):
    document = {**preset_document("bridge"), "repair": {"crews": 1}}
    workspace = raced(document, Settings(measure=measure, scheme="crude", precision=0.05))
    assert "by crude" in markup(compare_page(workspace))
    estimate = workspace.race.race.standings()[0].result.interval.estimate
    assert estimate == pytest.approx(workspace.race.truth.value, rel=0.15)


def test_only_an_edit_that_can_change_the_result_marks_it():
    workspace = raced(preset_document("bridge"), Settings(scheme="crude", samples=1000))
    for change, marked in (
        ({"name": "Mine"}, False),
        ({"repair": {"crews": 1}}, True),
        ({"links": []}, True),
    ):
        workspace.edit_document({**preset_document("bridge"), **change})
        assert ("The model has changed" in markup(compare_page(workspace))) == marked


def test_a_refused_option_is_explained():
    workspace = raced(preset_document("bridge"), Settings(scheme="blr", cycle_start=4))
    assert "smallest cut" in markup(compare_page(workspace))
