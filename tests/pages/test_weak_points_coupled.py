"""The Weak points page, the Answer's weakest points and the replay's story, for coupled models."""

import pytest

from engine import Settings, estimate, load_model
from engine.analysis.answer.answer_words import weak_points_sentence
from engine.analysis.answer.calculation import Calculation
from engine.analysis.weak_points.exact_elasticities import exact_elasticities
from engine.analysis.weak_points.steps import Step
from engine.formats.presets import preset_document
from engine.model.document import model_from_document
from engine.reporting.answer_words import weak_points_of
from engine.reporting.pictures.paint import Paint
from pages.parts.answer.weakest_points import weakest_points_html
from pages.parts.weak_points import exact_values
from pages.parts.weak_points.csv_files import cuts_csv, elasticities_csv
from pages.parts.weak_points.form import WeakPointsForm
from pages.parts.weak_points.headline import answer_html
from pages.parts.weak_points.rankings import of_cuts, of_levers
from pages.parts.weak_points.story import frames_of
from tests.analysis.weak_points.examples import CARDS, GENERATORS, SEALED, STORMS
from tests.pages.page_driver import markup, run_page
from tests.pages.test_weak_points import asked, rows


def solved(live):
    exact_values._solver_of(live).join()
    return exact_values.result_with_cuts(live), exact_values.exact_values(live)


def test_an_empty_shelf_leads_a_fleet_and_its_cuts_come_from_the_chain():
    workspace, live = asked(preset_document("fleet"))
    (result, exact), model = solved(live), live.race.model
    waits = of_levers(result, model, "repair", exact)
    assert waits.title == "What 1% shorter repairs or waits would give: less downtime"
    assert [bar.label for bar in waits.bars] == ["Spare motors: lead time", "Trams", "Trams: repair delay"]
    assert waits.bars[0].value == pytest.approx(0.01 * exact["Spare motors", "lead_time"], rel=0.05)
    assert waits.paint["Trams"][2] == "Spare motors: lead time"
    assert "at best, for “Spare motors: lead time”" in markup(run_page("weak_points", workspace))
    assert "from 1% shorter lead times for Spare motors." in " ".join(weak_points_of(result, model))
    cuts = of_cuts(result, model)
    assert (cuts.footnote, [bar.value for bar in cuts.bars]) == ("The shares are exact.", [pytest.approx(1)])
    assert [float(row["share"]) for row in rows(cuts_csv(live))] == [pytest.approx(1)]


def test_a_run_that_is_not_trusted_does_not_say_that_its_gains_are_nil():
    model = load_model("fleet")
    result = estimate(model, Settings(scheme="crude", sensitivities=True, samples=1500))  # about 20 hits
    assert not result.trusted
    assert "Only a trusted run is ranked" in answer_html(result, model, stale=False)


def test_a_storm_is_one_bar_and_one_more_row_and_its_name_stays_text():
    calm = "<i>calm"
    *lines, weather = STORMS["components"]
    document = STORMS | {
        "defaults": STORMS["defaults"] | {"rate_factors": [{"while_down": calm, "factor": 50}]},
        "components": [*lines, weather | {"id": calm}],
    }
    workspace, live = asked(document)
    result, exact = solved(live)
    bars = of_levers(result, live.race.model, "failure", exact).bars
    assert (bars[0].label, bars[0].groups, len(bars)) == (f"4 parts: while {calm} is down", list("abcd"), 6)
    assert "fewer failures of <b>4 parts</b> while &lt;i&gt;calm is down" in markup(
        run_page("weak_points", workspace)
    )
    (row,) = (row for row in rows(elasticities_csv(live)) if row["rate"] == "shared_factor")
    truth = sum(exact[name, "rate_factor"] for name in "abcd")
    assert (float(row["exact"]), float(row["elasticity"])) == (
        pytest.approx(truth),
        pytest.approx(truth, 0.05),
    )


def test_a_storm_does_not_make_every_part_pale():
    lines = [{"id": name} for name in "abcde"]
    document = STORMS | {
        "components": [*lines, STORMS["components"][-1]],
        "up_when": {"at_least": 4, "of": list("abcde")},
    }
    _, live = asked(document)
    ranking = of_levers(solved(live)[0], live.race.model, "failure", {})
    assert ranking.paint["a"][0] == ranking.hottest < ranking.bars[0].value / 3
    assert ranking.scale.endswith("less downtime, or better")


def test_parts_that_are_never_repaired_are_ranked_by_the_mttf():
    workspace, live = asked(SEALED)
    assert (live.settings.measure, workspace.own(WeakPointsForm).measure) == ("mttf", "unavailability")
    app = run_page("weak_points", workspace)
    assert "longer MTTF</strong> from 10% fewer failures of" in markup(app)
    assert next(box for box in app.selectbox if box.label == "Improve").options[1:] == []


def test_a_model_with_no_repairs_at_all_says_so():
    workspace, live = asked({"components": SEALED["components"][:1], "up_when": "sealed"})
    result, exact = solved(live)
    assert exact == pytest.approx({("sealed", "failure"): -1})
    assert "10% longer MTTF" in markup(run_page("weak_points", workspace))
    assert (
        of_levers(result, live.race.model, "repair", exact).footnote == "Nothing in this model is repaired."
    )


def test_the_answer_names_failed_starts_among_the_weakest_points():
    model = model_from_document(GENERATORS)
    work = Calculation(model, rank_parts=True)
    work._rank_exactly()
    points, exact = work.weak_points(), exact_elasticities(model, "unavailability")
    assert {point.lever.label: point.elasticity.estimate for point in points} == pytest.approx(
        {
            "utility": exact["utility", "failure"],
            "generators: failed starts": exact["generators", "start_failure"],
            "generators": exact["generators", "failure"],
        }
    )
    assert "each cut of 1% would save" in weak_points_sentence(points)
    assert "generators <small>failed starts</small>" in weakest_points_html(work)
    assert sorted(len(own.label) for own in Paint.of_weak_points(points).groups.values()) == [1, len("2, 3")]


def told(model, *changes):
    """The frames of steps that are given as their failed units and their other fields."""
    steps = [
        Step(at, failed, fields.pop("repairing", {}), False, **{"moves": at + 1} | fields)
        for at, (failed, fields) in enumerate(changes)
    ]
    frames = frames_of(steps, model)[1:]
    return frames, [f"{frame.words}. {frame.sequel}".strip() for frame in frames]


def test_the_story_of_a_shock_and_an_empty_shelf():
    frames, words = told(
        model_from_document(CARDS),
        ({"cards": 2}, {"cause": ("shock", "surge"), "waiting": {"delay": {"cards": 2}}}),
        ({"cards": 2}, {"waiting": {"delay": {"cards": 1}}, "orders": {"shelf": 1}}),
        (
            {"cards": 2},
            {"waiting": {"part": {"cards": 1}}, "orders": {"shelf": 2}, "repairing": {"cards": 1}},
        ),
        ({"cards": 2}, {"orders": {"shelf": 1}}),
        ({"cards": 2}, {"orders": {"shelf": 1}, "cause": ("shock", "surge"), "moves": 9}),
    )
    assert words == [
        "surge strikes, and takes down 2 units of cards. Repair is delayed for 2 units of cards.",
        "The repair delay ends for a unit of cards. That takes the last part from shelf.",
        "The repair delay ends for a unit of cards. No part is left in shelf for a unit of cards.",
        "A part arrives for shelf. It goes to a unit of cards.",
        "surge strikes, and takes nothing down. Before that, 4 events left things as they were.",
    ]
    assert frames[2].status == "System up · 2 units failed · 1 waiting for a part"
    assert [frame.tags for frame in frames[1:4]] == [{"cards": "delayed"}, {"cards": "no part"}, {}]
    assert [frame.repair for frame in frames] == [False, True, True, True, False]


def test_the_story_of_a_failed_start():
    call = {"cause": ("failure", "utility"), "called": ("generators",), "failed_starts": {"generators": 1}}
    frames, words = told(
        model_from_document(GENERATORS), ({"utility": 1, "generators": 1}, call), ({"generators": 1}, {})
    )
    assert words == [
        "utility fails. The call goes to generators. A unit of generators fails to start.",
        "utility is repaired. Back on standby: generators.",
    ]
    assert frames[0].tags == {"generators": "failed to start"}


def test_the_story_of_a_storm_and_a_duct():
    model, duct = load_model("germany50-depots"), "Duct Wesel north"
    storm, links = {"factors": {link.id: 10.0 for link in model.links}}, ("Norden-Wesel", "Oldenburg-Wesel")
    frames, words = told(
        model,
        ({"Calm weather": 1}, storm | {"cause": ("failure", "Calm weather")}),
        ({"Calm weather": 1, duct: 1}, storm | {"cause": ("failure", duct), "cut_off": links}),
        ({duct: 1}, {"cut_off": links}),
    )
    assert words == [
        "Calm weather is gone. The failure rate of 88 parts is now 10 times the usual.",
        f"{duct} fails. That cuts off Norden-Wesel and Oldenburg-Wesel.",
        "Calm weather is back. The failure rate of 88 parts is back to normal.",
    ]
    assert [len(frame.strained) for frame in frames] == [88, 88, 0]
    assert frames[2].failed == {duct: (1, True)} | dict.fromkeys(links, (0, True))
