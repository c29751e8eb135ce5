import time

import pytest

from engine.analysis.answer import rough_downtime
from engine.analysis.answer.service_answer import Figure
from engine.formats.presets import preset, preset_document, reference_value
from engine.model.document import model_from_document
from engine.results import Interval
from pages.parts.model.downtime_view import movement
from pages.parts.model.downtime_watch import DowntimeWatch
from tests.pages.page_driver import PATIENCE_SECONDS


def one_part(mttr):
    return model_from_document({"components": [{"id": "a", "mtbf": 99, "mttr": mttr}], "up_when": "a"})


def final_reading(watch, model, subject="same"):
    deadline = time.monotonic() + PATIENCE_SECONDS
    while (reading := watch.read(model, subject)).pending and time.monotonic() < deadline:
        time.sleep(0.05)
    return reading


def rough(value):
    return Figure(Interval(value, 0.95 * value, 1.05 * value, 0.05), "auto")


@pytest.mark.parametrize(
    ("before", "now", "words"),
    [
        (Figure.exactly(0.1), Figure.exactly(0.099), "1.0% better after the last edit."),
        (Figure.exactly(0.1), Figure.exactly(0.1 + 1e-16), "No change from the last edit."),
        (rough(0.1), rough(0.108), "Any change from the last edit is within the margin of error."),
        (rough(0.1), rough(0.15), "About 50% worse after the last edit."),
        (rough(0.1), Figure.exactly(0.005), "About 20 times better after the last edit."),
    ],
)
def test_a_change_is_claimed_only_beyond_the_intervals(before, now, words):
    assert movement(before, now, 1).words == words


def test_a_longer_time_to_failure_is_better():
    short, long = Figure.exactly(100), Figure.exactly(150)
    assert movement(short, long, 1, more_is_better=True) == ("better", "50% better after the last edit.")
    assert movement(long, short, 1, more_is_better=True).direction == "worse"


def test_only_the_last_of_a_burst_of_edits_is_worked_out_and_undo_needs_no_work(monkeypatch):
    started, start = [], rough_downtime.RoughDowntime.start
    monkeypatch.setattr(
        rough_downtime.RoughDowntime,
        "start",
        lambda study, **options: (started.append(study.model), start(study, **options)),
    )
    watch, models = DowntimeWatch(), [one_part(mttr) for mttr in range(1, 12)]
    assert final_reading(watch, models[0]).before is None
    assert all(watch.read(model, "same").pending for model in models[1:])
    reading = final_reading(watch, models[-1])
    assert (reading.before.interval.estimate, reading.figure.interval.estimate) == pytest.approx((0.01, 0.1))
    assert reading.edits == 10
    undone = watch.read(models[0], "same")
    assert (undone.figure, undone.before, undone.edits) == (reading.before, reading.figure, 1)
    assert started == [models[0], models[-1]]
    watch.rest()
    mended = watch.read(models[-1], "same")
    assert (mended.before, mended.edits) == (undone.figure, 2)
    assert watch.read(models[0], "another service").before is None


@pytest.mark.parametrize(
    ("name", "measure"), [("germany50", "unavailability"), ("dodecahedron-q0.1", "static-unreliability")]
)
def test_the_rough_figure_agrees_with_the_reference(name, measure):
    figure = final_reading(DowntimeWatch(), model_from_document(preset_document(name))).figure
    assert figure.interval.rel_half_width <= 0.05
    assert figure.interval.estimate == pytest.approx(reference_value(preset(name), measure).value, rel=0.05)
