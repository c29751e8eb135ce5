from collections import Counter
from itertools import pairwise

import pytest

from engine import load_model
from engine.analysis.weak_points import replay
from engine.analysis.weak_points.replay import typical_failure
from engine.model.document import model_from_document
from engine.model.status import is_up
from tests.analysis.weak_points.examples import CARDS, GENERATORS, SEALED
from tests.random_models import random_model
from tests.systems import blocks_in_series, one_group


@pytest.mark.parametrize(
    "model",
    [load_model("network21"), one_group(count=200, need=170, failure_rate=0.06)],
    ids=["cycle", "trip"],
)
def test_a_replay_is_a_path_that_ends_at_its_first_outage(model):
    steps = typical_failure(model, 1)
    assert len(steps) > 2
    for step in steps:
        assert is_up(model, [step.failed.get(group.id, 0) for group in model.groups]) == (
            step is not steps[-1]
        )
        assert step.down == (step is steps[-1])
        assert sum(step.repairing.values()) == min(sum(step.failed.values()), model.working_crews)
    for before, after in pairwise(steps):
        one, other = Counter(before.failed), Counter(after.failed)
        assert ((one - other) + (other - one)).total() == 1
        assert after.time > before.time


def test_ways_to_fail_come_as_often_as_they_do_in_truth(monkeypatch):
    monkeypatch.setattr(replay, "_WALKS", 10)
    model, _ = blocks_in_series([[(1e-4, 1)] * 2, [(6e-8, 1)]])  # outages at 2e-8 and at 6e-8
    singles = sum("1-2" in typical_failure(model, seed)[-1].failed for seed in range(300))
    assert abs(singles - 225) < 4 * 7.5


@pytest.mark.parametrize("seed", range(24))
def test_a_coupled_replay_accounts_for_every_unit_and_part(seed, monkeypatch):
    monkeypatch.setattr(replay, "_WALKS", 20)
    model = random_model(seed, coupled=True, most_units=4)
    steps = typical_failure(model, seed)
    for step in steps:
        assert is_up(model, [step.failed.get(group.id, 0) for group in model.groups]) != step.down
        assert step.down == (step is steps[-1])
        assert sum(map(Counter, step.waiting.values()), Counter(step.repairing)) <= Counter(step.failed)
        for stock in model.stocks:
            waiting = step.waiting.get("part", {})
            short = sum(waiting.get(group.id, 0) for group in model.groups if group.stock == stock.id)
            assert short == max(step.orders.get(stock.id, 0) - stock.size, 0)
    for before, after in pairwise(steps):
        lost = Counter(after.failed) - Counter(before.failed)
        assert Counter(after.failed_starts) <= lost
        assert after.cause or not lost
        assert after.moves > before.moves


def test_spares_fail_to_start_as_often_as_they_do_in_truth(monkeypatch):
    monkeypatch.setattr(replay, "_WALKS", 10)
    utility, generators = GENERATORS["components"]
    cold = generators | {"count": 1, "standby_factor": 0, "failure_rate": 0.01}
    model = model_from_document(GENERATORS | {"components": [utility, cold]})
    at_once, later = 0.02, 0.98 * 0.01 / (0.01 + 1 / 4)
    last = [typical_failure(model, seed)[-1] for seed in range(200)]
    assert {(step.cause, tuple(step.failed_starts)) for step in last} == {
        (("failure", "utility"), ("generators",)),
        (("failure", "generators"), ()),
    }
    share = sum(bool(step.failed_starts) for step in last) / len(last)
    assert share == pytest.approx(at_once / (at_once + later), abs=4 * 0.034)


def test_each_cause_is_known_for_what_it_is(monkeypatch):
    monkeypatch.setattr(replay, "_WALKS", 10)
    model = model_from_document(CARDS)
    causes = {typical_failure(model, seed)[-1].cause for seed in range(40)}
    assert causes == {("failure", "cards"), ("beta", "cards"), ("shock", "surge")}


def test_a_long_wait_for_the_end_does_not_hide_the_units_that_were_lost():
    model = model_from_document(SEALED)
    walks = [typical_failure(model, seed) for seed in range(4)]
    assert max(steps[-1].moves for steps in walks) > replay.MOST_STEPS
    for steps in walks:
        assert steps[0].moves == 1
        assert {step.waiting.get("never", {}).get("sealed", 0) for step in steps} >= {1, 2}
