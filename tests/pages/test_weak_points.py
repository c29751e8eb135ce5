"""The Weak points page's script and words, without a browser."""

import csv
import re
from itertools import combinations

import numpy as np
import pytest

from engine import load_model
from engine.analysis.weak_points.gain_words import share_and_doubt
from engine.analysis.weak_points.steps import Step
from engine.formats.presets import preset_document
from engine.reporting.answer_words import weak_points_of
from pages.parts.weak_points.csv_files import cuts_csv, elasticities_csv
from pages.parts.weak_points.form import WeakPointsForm
from pages.parts.weak_points.rankings import of_cuts, of_levers
from pages.parts.weak_points.story import frames_of
from tests.executors import sites_document
from tests.pages.page_driver import markup, press, run_page, settled, workspace_with

FORMULA = "=1+1 <b>"
# Down for 3e-6 by the single unit, and for 1e-6 by the pair, which counts each of its failures.
PLANT = {
    "defaults": {"repair_rate": 1},
    "components": [{"id": FORMULA, "failure_rate": 3e-6}, {"id": "pair", "count": 2, "failure_rate": 1e-3}],
    "up_when": {"all": [FORMULA, "pair"]},
}


def asked(document, **choices):
    workspace = workspace_with(document)
    vars(workspace.own(WeakPointsForm)).update(choices)
    press(run_page("weak_points", workspace), "Find the weak points")
    return workspace, settled(workspace.races["Weak points"])


def rows(content):
    return list(csv.DictReader(content.decode("utf-8-sig").splitlines()))


def test_the_answer_the_bars_and_the_files_agree_with_the_formula():
    workspace, live = asked(PLANT, precision=0.001)
    page = markup(run_page("weak_points", workspace))
    assert "7.5% less downtime</strong> from 10% fewer failures of <b>=1+1 &lt;b&gt;</b>" in page
    result = live.race.standings()[0].result
    assert [bar.sentence for bar in of_levers(result, live.race.model, "repair", {}).bars] == [
        f"10% shorter repairs of “{FORMULA}” gives about 7.5% less downtime.",
        "10% shorter repairs of “pair” gives about 5.0% less downtime.",
    ]
    found = {(row["group"], row["rate"]): float(row["elasticity"]) for row in rows(elasticities_csv(live))}
    assert found[f"'{FORMULA}", "repair"] == pytest.approx(-0.75, abs=0.005)
    shares = {row["cut"]: float(row["share"]) for row in rows(cuts_csv(live))}
    assert shares == pytest.approx({f"'{FORMULA}": 0.75, "pair": 0.25}, abs=0.005)


def test_cuts_that_are_a_sliver_of_the_downtime_are_not_shown_as_the_whole():
    _, live = asked(sites_document(3, 30, need=2), precision=0.05)
    result, model = live.race.standings()[0].result, live.race.model
    ranking = of_cuts(result, model)
    # A cut is a part of one site and a part of another, with a chance in proportion to their two rates.
    rates = np.array([group.failure_rate for group in model.groups]).reshape(3, 30)
    chances = np.sort(np.concatenate([np.outer(*pair).ravel() for pair in combinations(rates, 2)]))
    said = re.fullmatch(r"These minimal cuts make only (.*)% of the downtime", ranking.title)
    assert float(said[1]) == pytest.approx(100 * chances[-40:].sum() / chances.sum(), rel=0.3)
    assert ranking.bars[0].value < 0.01 * ranking.hottest
    assert "No few cuts account for most of the downtime." in weak_points_of(result, model)


def test_repairs_lead_where_failures_hardly_matter():
    workspace, _ = asked(preset_document("simple-biasing-holds"), measure="mean-down-time")
    assert "shorter outages</strong> from 10% shorter repairs of" in markup(
        run_page("weak_points", workspace)
    )


def test_a_run_without_outages_says_what_to_do():
    document = preset_document("three-types-n12-eps0.001")
    workspace = workspace_with(document)
    vars(workspace.own(WeakPointsForm)).update(scheme="crude")
    press(run_page("weak_points", workspace), "Find the weak points")
    (live := workspace.races["Weak points"]).race.stop()
    result = settled(live).race.standings()[0].result
    assert "Too few outages to rank anything" in markup(run_page("weak_points", workspace))
    assert "Only the scheme auto" in of_cuts(result, live.race.model).footnote


def test_results_are_marked_once_the_model_changes_even_to_a_draft():
    workspace, _ = asked(PLANT)
    workspace.edit_document({"name": "Draft"})
    app = run_page("weak_points", workspace)
    assert "The model has changed" in markup(app)
    assert next(button for button in app.button if button.label == "Find the weak points").disabled


def test_a_story():
    steps = [
        Step(0, {"pumps": 1}, {"pumps": 1}, False),
        Step(0.5, {"pumps": 1, "main": 1}, {"pumps": 1}, False),
        Step(3, {"main": 1}, {"main": 1}, False),
        Step(4, {"main": 1, "pumps": 1, "power": 2}, {"main": 1}, True),
    ]
    frames = frames_of(steps, load_model("plant-fcfs"))
    assert [(frame.time, frame.words) for frame in frames] == [
        ("", "Everything works"),
        ("", "A unit of pumps fails (2 of 3 working)"),
        ("30 minutes", "main fails"),
        ("3.0 hours", "A unit of pumps is repaired (3 of 3 working)"),
        ("4.0 hours", "A common cause strikes pumps and power"),
    ]
    assert frames[-1].status == "System down · 4 units failed · 3 waiting for a crew"
    assert frames[-1].failed == {"main": (1, True), "pumps": (1, False), "power": (2, True)}


@pytest.mark.parametrize(
    ("share", "half_width", "texts"),
    [
        (0.03141, 0.0014, ("3.14%", "±0.14")),
        (-1e-9, 0.02, ("0.0%", "±2.0")),
        (1, 1e-9, ("100.000%", "±0.001")),
    ],
)
def test_digits_follow_the_interval(share, half_width, texts):
    assert share_and_doubt(share, half_width) == texts


def test_like_parts_share_a_place_and_a_colour_and_an_idle_one_has_neither():
    parts = [{"id": name, "count": 2} for name in "cab"] + [{"id": "idle"}]
    document = {
        "defaults": {"failure_rate": 0.01, "repair_rate": 1},
        "components": parts,
        "up_when": {"any": [{"all": ["a", "b", "c"]}, {"all": ["a", "b", "c", "idle"]}]},
    }
    workspace, live = asked(document)
    page = markup(run_page("weak_points", workspace))
    assert "of any one of <b>a</b>, <b>b</b> or <b>c</b>" in page
    assert "Each of 3 largest cuts" in page
    result = live.race.standings()[0].result
    ranking = of_levers(result, live.race.model, "failure", {})
    assert [(bar.label, bar.heading) for bar in ranking.bars] == [
        ("a", "Places 1 to 3: too close to call"),
        ("b", ""),
        ("c", ""),
        ("idle", "Not ranked: no clear gain"),
    ]
    assert [shade for shade, *_ in ranking.paint.values()] == [ranking.hottest] * 3 + [0]
    assert ranking.hottest == pytest.approx(0.1 * 2 / 3, rel=0.05)
    assert of_cuts(result, live.race.model).bars[0].heading == "Places 1 to 3: too close to call"
