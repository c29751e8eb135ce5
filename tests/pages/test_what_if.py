"""The What if page's script, and the forms and findings of every study, without a browser."""

import csv
import io

import pytest

from engine import Interval
from engine.analysis.studies.kinds import KINDS, findings_of, study_for
from engine.analysis.studies.terms import change
from engine.formats.export import table_csv
from engine.formats.presets import preset, preset_document
from engine.reporting.charts.study_charts import study_charts
from engine.reporting.report import report_body
from engine.store.models import save_model
from engine.store.recording import StudyRecording
from engine.store.saved_study import SavedStudy
from pages.parts.scheme_tests.forms import SchemeTestForms
from pages.parts.what_if.design_choice import PINNED, PRESET, SAVED, DesignChoice
from pages.parts.what_if.forms import WhatIfForms
from pages.shared.charts.plotly_figure import plotly_figure
from pages.shared.forms.race_form import RaceEntry
from pages.shared.studies.study_view import answer_html, findings_html
from tests.pages.page_driver import PATIENCE_SECONDS, markup, press, run_page, workspace_with
from tests.saved_studies import SHELF

NAME = '=<img src=x onerror="x">'
PLANT = {
    "name": "<b>Plant</b>",
    "defaults": {"failure_rate": 0.01, "repair_rate": 1, "count": 2, "cost": 10},
    "components": [{"id": NAME, "failure_rate": 0.02}, {"id": "pump"}],
    "repair": {"crews": 1},
    "up_when": {"all": [NAME, "pump"]},
}
STOCKED = PLANT | {
    "defaults": PLANT["defaults"] | {"stock": NAME, "pool": NAME},
    "repair": {"pools": [{"id": NAME, "crews": 1, "start_at": 2}]},
    "stocks": [{"id": NAME, "size": 1, "lead_time": 5}],
    "common_causes": [{"id": NAME, "failure_rate": 1e-4, "strikes": ["pump"]}],
}
QUICK = {
    "Rates": {"points": 3, "groups": [NAME]},
    "Crews": {},
    "Spare parts": {},
    "Next upgrade": {},
    "Cheapest": {"most_designs": 20, "most_extra": 1},
    "Two designs": {"b": DesignChoice("B", PRESET + "bridge")},
    "Rarer failures": {"points": 2, "last": "0.1", "max_seconds": 0.02, "entries": [RaceEntry("auto")]},
    "Interval check": {"seeds": 10, "end": 0.1},
}


def every_form():
    workspace = workspace_with(PLANT)
    return WhatIfForms(workspace).forms | SchemeTestForms(workspace).forms


def opened(kind, document=PLANT, **typed):
    workspace = workspace_with(document)
    workspace.switches["study-kind"] = kind
    form = workspace.own(WhatIfForms, lambda: WhatIfForms(workspace)).forms[kind]
    vars(form).update(typed)
    return workspace, form


def finished(workspace, kind):
    study = workspace.studies[kind].work
    assert study.wait(PATIENCE_SECONDS)
    return study


@pytest.mark.parametrize("measure", ["unavailability", "mttf", "failure-frequency", "downtime-exceeds"])
@pytest.mark.parametrize("kind", QUICK)
def test_every_study_shows_each_kind_of_measure_and_names_stay_text(kind, measure):
    times = {"horizon": "10 h", "downtime": "5 min"}
    precision = None if kind == "Rarer failures" else 0.1
    form = every_form()[kind]
    vars(form).update(measure=measure, times=times, precision=precision, **QUICK[kind])
    request = form.request(STOCKED if kind == "Spare parts" else PLANT)
    live = StudyRecording(study := study_for(request), SavedStudy(request=request))
    assert "rs-waiting" in answer_html(live.run().findings.answer)
    charts, findings = list(study_charts(study.complete())), live.run().findings
    assert findings.answer.figure or kind == "Rarer failures"  # its runs end by the clock
    assert charts
    answer, report = answer_html(findings.answer), report_body(live.run())
    assert "<img" not in f"{answer}{findings_html(findings)}{list(map(plotly_figure, charts))}{report}"
    assert "<b>Plant" not in answer + report
    rows = list(csv.reader(io.StringIO(table_csv(study.rows()).decode("utf-8-sig"))))
    assert len(rows) > 2
    assert not any(cell.startswith("=") for row in rows for cell in row)


def test_every_study_invites_and_a_draft_gets_a_next_step():
    workspace = workspace_with(PLANT)
    app = run_page("what_if", workspace)
    forms = workspace.own(WhatIfForms, lambda: WhatIfForms(workspace))
    for kind in forms.titles():
        app.session_state["study-kind"] = kind
        assert KINDS[forms.forms[kind].kind].question in markup(app.run())
        assert not app.exception
    workspace.edit_document({"name": "Draft"})
    assert "cannot run yet" in run_page("what_if", workspace).warning[0].value


def test_a_bad_entry_keeps_the_last_study_and_a_changed_model_marks_it():
    workspace, _ = opened("Rates", points=2)
    app = run_page("what_if", workspace)
    press(app, "Run")
    study = finished(workspace, "rates")
    app.text_input[0].set_value("half")
    press(app, "Run")
    assert "Check the multipliers" in app.error[0].value
    assert workspace.studies["rates"].work is study
    assert "The model has changed" not in markup(app)
    workspace.edit_document({"name": "Draft"})
    assert "The model has changed" in markup(run_page("what_if", workspace))


def test_an_example_leaves_the_visitors_model_alone():
    workspace, _ = opened("Two designs")
    press(run_page("what_if", workspace), "Two orders of repair on the 21-link network")
    finished(workspace, "designs")
    page = markup(run_page("what_if", workspace))
    assert "the order of repair from random-group to random-unit" in page
    assert "The model has changed" not in page
    assert workspace.document == PLANT


def test_every_example_makes_a_study():
    examples = [example for form in every_form().values() for example in form.examples()]
    assert len(examples) >= 3
    for example in examples:
        study = study_for(example.form.request(preset_document(example.preset)))
        assert study.model.name == preset(example.preset).name


def test_a_pinned_or_saved_design_is_compared_with_the_changed_model():
    workspace, form = opened("Two designs", preset_document("plant-fcfs"))
    save_model(workspace.store, "Before", workspace.document)
    app = run_page("what_if", workspace)
    press(app, "Pin")
    press(app, "Compare")
    assert "are the same" in app.error[0].value
    workspace.edit_document(workspace.document | {"repair": {"crews": 3, "discipline": "fcfs"}})
    for choice in (form.a, DesignChoice("A", SAVED + "Before")):
        form.a = choice
        press(run_page("what_if", workspace), "Compare")
        assert finished(workspace, "designs").comparisons()[0].ratio.high < 0.25
        assert "What B changes: crews from 1 to 3." in markup(run_page("what_if", workspace))


@pytest.mark.parametrize(
    ("ratio", "words"),
    [
        (Interval(0.69, 0.66, 0.72), ("31% less", "28% to 34%")),
        (Interval(1 + 1e-9, 0.99, 1.01), ("0.0% more", "1.0% less to 1.0% more")),
        (Interval(3, 2.9, 3.1), ("3.0× as much", "2.9× to 3.1×")),
        (Interval(0.02, 0.019, 0.021), ("50× less", "48× to 53×")),
        (Interval(0.5, 0.1), ("50% less", "too wide to give")),
    ],
)
def test_a_change_is_put_in_words(ratio, words):
    assert change(ratio) == words


def with_services(**keys):
    services = [{"id": "water", "up_when": "pump", "target": "99.9%"}]
    return PLANT | {"services": services} | keys


def test_the_crews_target_starts_from_that_of_the_chosen_service():
    workspace, _ = opened("Crews", with_services())
    app = run_page("what_if", workspace)
    assert app.text_input[0].value == "5 min per year"
    workspace.edit_document(with_services(service="water"))
    assert app.run().text_input[0].value == "99.9% per year"
    assert app.text_input[0].set_value("99%").run().text_input[0].value == "99%"


@pytest.mark.parametrize("kind", ["Rates", "Crews", "Next upgrade"])
def test_the_variants_of_a_study_keep_the_chosen_service(kind):
    document, form = with_services(service="water", repair={}), every_form()[kind]
    vars(form).update(QUICK[kind] | {"candidates": [NAME], "precision": 0.02})
    study = study_for(form.request(document)).complete()
    # With two crews or more, the other group hardly bears on the two pumps.
    estimates = [run.interval.estimate for key, run in study.best().items() if (kind, key) != ("Crews", 1)]
    assert estimates == pytest.approx([(0.01 / 1.01) ** 2] * len(estimates), rel=0.05)
    assert "water: pump works" in findings_of(form.kind, study).answer.detail


@pytest.mark.parametrize(("pinned", "same"), [(with_services(), True), (PLANT, False)])
def test_two_designs_are_compared_for_one_service_or_the_answer_says_not(pinned, same):
    form = every_form()["Two designs"]
    vars(form).update(a=DesignChoice("A", PINNED, pinned), precision=0.1)
    request = form.request(with_services(service="water", repair={"crews": 2}))
    answer = findings_of("designs", study_for(request).complete()).answer
    assert (request.model.service == "water") == same
    assert ("water: pump works" in answer.detail) == same
    assert ("not compared for the same service" in answer.warning) != same


def test_stocks_and_costs_are_offered_only_where_they_have_a_meaning_or_are_asked_for():
    def titles(document):
        return WhatIfForms(workspace_with(document)).titles()

    plain = ["Rates", "Crews", "Next upgrade", "Two designs"]
    assert titles(preset_document("bridge")) == titles({"name": "Draft"}) == plain
    assert set(titles(PLANT)) - set(plain) == {"Cheapest"}
    assert set(titles(SHELF)) - set(plain) == {"Cheapest", "Spare parts"}
    app = run_page("what_if", opened("Next upgrade", preset_document("bridge"))[0])
    press(app, "Have prices? Find the cheapest way to meet a target")
    press(app, "Find it")
    assert "Nothing that can be added has a price" in app.error[0].value


def test_a_tab_that_the_model_no_longer_has_gives_way_to_the_first():
    workspace, _ = opened("Spare parts", SHELF)
    app = run_page("what_if", workspace)
    workspace.replace_document(PLANT)
    assert KINDS["rates"].question in markup(app.run())


def test_the_chosen_design_goes_into_the_model_and_a_new_price_outdates_the_study():
    workspace, _ = opened("Cheapest", most_extra=1, targets={"share": "99.98%"})
    press(run_page("what_if", workspace), "Find it")
    study = finished(workspace, "costs")
    assert "The model has changed" not in markup(run_page("what_if", workspace))
    workspace.edit_document(PLANT | {"repair": {"crews": 1, "cost": 3}})
    app = run_page("what_if", workspace)
    assert "The model has changed" in markup(app)
    press(app, "Add these to the model")
    assert workspace.model().fingerprint == study.catalogue.model_of(study.chosen()).fingerprint
    assert (workspace.model().units, workspace.model().crew_cost) == (6, 3)


@pytest.mark.parametrize(
    ("choice", "ends", "words"),
    [
        ("Lead time", ["0.5", "2"], "at 2.50 hours"),
        ("Chance of a strike", ["0.5", "1"], "at 50%"),
        ("Call-out threshold", ["1", "5"], "at 1 unit down"),
    ],
)
def test_another_number_is_swept_over_a_range_that_suits_it(choice, ends, words):
    workspace, _ = opened("Rates", STOCKED, points=2, precision=0.05)
    app = run_page("what_if", workspace)
    next(box for box in app.selectbox if box.label == "Vary").select(choice).run()
    assert [field.value for field in app.text_input] == ends
    press(app, "Run")
    finished(workspace, "rates")
    page = markup(run_page("what_if", workspace))
    assert words in page
    assert "<img" not in page


def test_a_model_with_no_long_run_starts_from_the_mttf():
    pumps = {"id": "pumps", "count": 2, "mttf": 100, "repairable": False}
    workspace, _ = opened("Rates", {"components": [pumps], "up_when": "pumps"}, points=2)
    press(run_page("what_if", workspace), "Run")
    estimates = [point.outcome.interval.estimate for point in finished(workspace, "rates").points()]
    assert estimates == pytest.approx([300, 150, 75], rel=0.05)
