"""The pages that answer or compare, on models with dependencies and repair logistics."""

import math

import pytest

from engine import solve
from engine.formats.presets import preset_document
from engine.model.document import model_from_document
from engine.reporting.report import report_body
from pages.parts.answer.all_pairs_view import ALL_PAIRS, TABS_KEY
from pages.parts.mission.mission_form import MissionForm
from pages.shared.forms.race_form import race_form_of
from pages.shared.forms.snapshot_form import SnapshotForm
from pages.shared.session.live_study import KIND_SWITCHES
from tests.pages.page_driver import markup, press, run_page, settled, workspace_with
from tests.pages.test_answer import CHAIN, answered, drawn, words

# Either of two sealed units will do, so the MTTF is 1.5 × 10 years.
SEALED = {
    "components": [{"id": "cells", "count": 2, "mttf": "10 yr", "repairable": False}],
    "up_when": "cells",
    "services": [{"id": "both", "up_when": {"at_least": 2, "of": ["cells"]}, "target": "99%"}],
}
SURGE = {
    "components": [{"id": "fans", "count": 3, "mttf": 1000, "mttr": 5}],
    "common_causes": [{"id": "surge", "mttf": 10_000, "strikes": ["fans"]}],
    "up_when": "fans",
}


def captions(app):
    return " ".join(caption.value for caption in app.caption)


def test_without_a_long_run_the_answer_leads_with_the_mttf_and_says_why():
    app = answered(workspace_with(SEALED))
    said = words(app)
    assert "15.00 years mean time to failure exact" in said
    assert f"Chance to fail within a year {100 * math.expm1(-0.1) ** 2:.3f}%" in said
    assert "no downtime per year, as units of 'cells' are never repaired" in said
    assert "MTTF added by each 1% fewer failures 1 cells 1.0%" in said
    assert "Availability" not in said + drawn(app)
    assert drawn(app).index(">5.00 years") < drawn(app).index("15.00 years")


def test_all_pairs_say_why_they_need_a_long_run():
    app = run_page("answer", workspace_with(CHAIN | {"components": SEALED["components"]}))
    app.session_state[TABS_KEY] = ALL_PAIRS
    assert "never repaired" in app.run().error[0].value


def test_a_common_cause_is_ranked_among_the_weakest_points():
    assert "1 surge common cause" in words(answered(workspace_with(SURGE)))


@pytest.mark.parametrize(
    ("price", "question", "action"),
    [({}, "How many spares", "Size the stock"), ({"cost": 5}, "What should we buy", "Find it")],
)
def test_the_next_question_follows_the_stocks_and_prices(price, question, action):
    fans = {"id": "fans", "count": 2, "mttf": 1000, "mttr": 5, "stock": "shelf"}
    shelf = {"id": "shelf", "size": 1, "lead_time": 100, **price}
    workspace = workspace_with({"components": [fans], "stocks": [shelf], "up_when": "fans"})
    app = answered(workspace)
    press(app, next(button.label for button in app.button if question in button.label))
    assert action in [button.label for button in run_page("what_if", workspace).button]


def test_rarer_failures_leaves_out_the_schemes_that_decline():
    workspace = workspace_with(SURGE)
    app = run_page("scheme_tests", workspace)
    press(app, "Run")
    (live,) = workspace.studies.values()
    live.work.stop()
    assert {entrant.scheme for entrant in live.run().request.entrants} == {"auto", "sfb", "bfb"}


def test_the_crews_to_size_are_not_those_that_end_a_storm():
    workspace = workspace_with(preset_document("germany50-depots"))
    workspace.switches[KIND_SWITCHES["What if"]] = "Crews"
    pools = next(box for box in run_page("what_if", workspace).selectbox if box.label == "Pool")
    assert sorted(pools.options) == ["North", "South", "West"]


def test_compare_races_the_schemes_that_take_the_model_and_keeps_the_others():
    workspace = workspace_with(SURGE)
    race_form_of(workspace).precision = 0.05
    app = run_page("compare", workspace)
    assert "no place for common causes" in captions(app)
    assert "Use auto" in markup(app)
    press(app, "Start the race")
    results = [each.result for each in settled(workspace.races["Compare"]).race.standings()]
    assert [result.settings.scheme for result in results] == ["auto", "crude", "bfb"]
    truth = solve(model_from_document(SURGE)).value
    assert [result.interval.estimate for result in results] == pytest.approx([truth] * 3, rel=0.15)
    workspace.replace_document(CHAIN)
    run_page("compare", workspace)
    assert len(race_form_of(workspace).entrants()) == 5


@pytest.mark.parametrize("page", ["compare", "scheme_tests"])
def test_only_measures_that_the_model_has_are_offered(page):
    app = run_page(page, workspace_with(SEALED))
    estimate = next(box for box in app.selectbox if box.label == "Estimate")
    assert estimate.value == "Mean time to failure"
    assert "Unavailability" not in estimate.options


def test_a_mission_draws_no_chance_of_any_breach_from_unlike_periods():
    workspace = workspace_with(SEALED)
    workspace.own(MissionForm).precision = 0.05
    press(run_page("mission", workspace), "Work it out")
    settled(workspace.races["Mission"])
    said = markup(run_page("mission", workspace))
    assert "later periods are riskier" in said
    assert "Chance of any breach" not in said
    assert "exp(−t/MTTF)" not in report_body(workspace.races["Mission"].run())


def test_a_snapshot_starts_from_a_horizon_and_explains_why_it_needs_one():
    workspace = workspace_with(SEALED)
    app = run_page("snapshot", workspace)
    assert (workspace.own(SnapshotForm).horizon, len(app.error)) == ("1 yr", 0)
    app.text_input[0].set_value("").run()
    assert "give a horizon" in app.error[0].value
