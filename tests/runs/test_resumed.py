from dataclasses import replace

import pytest

from engine import Settings, estimate, load_model
from engine.runs.resumed import OTHER_SAMPLES, ResumedRun
from engine.runs.run import Run
from engine.store.checkpoints import checkpoints_from_json, checkpoints_to_json
from tests.saved_runs import step
from tests.systems import one_group


def stored(run):
    progress = run.progress()
    (checkpoint,) = checkpoints_from_json(checkpoints_to_json([progress.checkpoint]))
    return replace(progress, checkpoint=checkpoint)


def numbers(result):
    return replace(result, seconds=0, cpu_seconds=0)


@pytest.mark.parametrize(
    "settings",
    [
        Settings(precision=0.005),
        Settings(sensitivities=True, samples=20_000),
        Settings(scheme="bfb", measure="mttf", samples=40_000),
        Settings(measure="unreliability", horizon=100, curve=True, samples=20_000),
    ],
    ids=lambda settings: settings.measure,
)
def test_a_run_that_is_cut_off_again_and_again_ends_with_the_same_numbers(settings):
    model = load_model("plant-fcfs")
    run = Run(model, settings)
    for tasks in (0, 1, 4, 7):
        step(run, tasks).next_task()  # one is in hand, and is never done
        run = ResumedRun(model, stored(run))
    assert 0 < run.result().samples < estimate(model, settings).samples
    assert numbers(step(run).result()) == numbers(estimate(model, settings))


def test_a_checkpoint_is_not_mixed_with_the_batches_of_another_plan():
    earlier = stored(step(Run(one_group(), Settings(scheme="bfb", samples=10**6)), 8))
    result = step(ResumedRun(one_group(failure_rate=0.011), earlier)).result()
    assert (result.measures, result.samples) == (earlier.result.measures, earlier.result.samples)
    assert (result.ending, result.notes[-1]) == ("stopped", OTHER_SAMPLES)


@pytest.mark.parametrize(("used", "ends"), [(40, 60), (60.2, 120)])
def test_it_has_the_rest_of_its_time_limit_or_as_much_again(used, ends, monkeypatch):
    earlier = Run(one_group(), Settings(max_seconds=60)).progress()
    run = ResumedRun(one_group(), replace(earlier, result=replace(earlier.result, seconds=used)))
    for seconds, ending in ((ends - 1, None), (ends, "time")):
        monkeypatch.setattr("engine.runs.stopwatch.Stopwatch.seconds", seconds)
        run.check_clock()
        assert run.result().ending == ending
