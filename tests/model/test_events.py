"""The event table agrees with the exact solver, which reads the keys of a model for itself."""

import re
from collections import Counter
from pathlib import Path

import pytest

from engine.exact.transitions import ALL_UP, Transitions
from engine.model.events import events_of
from tests.random_models import random_model

ENGINE = Path(__file__).parents[2] / "engine"


@pytest.mark.parametrize("seed", range(30))
def test_rates_and_strikes_agree_with_the_exact_solvers(seed):
    model = random_model(seed)
    events, chain = events_of(model), Transitions(model)
    for at, group in enumerate(model.groups):
        expected = [group.rate_with(failed) for failed in range(group.count + 1)]
        assert [events.rate(at, failed) for failed in range(group.count + 1)] == pytest.approx(expected)
        assert events.repair_times[at] == pytest.approx(group.mean_repair_time)

    # Where a group strikes itself, or is struck twice, a strike may find no unit left.
    lost = Counter()
    for state, rate in chain.failures(ALL_UP, chain.failed(ALL_UP)):
        for group in state.groups:
            lost[group] += rate
    for at, failure in enumerate(events.failures):
        most = events.all_up_rates[at] + events.struck_rates[at]
        assert lost[at] == pytest.approx(most) if failure.units > 2 else lost[at] <= most * (1 + 1e-12)


def test_the_simulator_the_steering_the_adviser_and_prism_read_the_table_and_not_the_keys():
    keys = re.compile(
        r"model\.(discipline|interrupts|working_crews|victim_rates)|group\.propagates|rate_with\("
    )
    folders = ("simulate", "schemes", "analysis/adviser", "formats/prism")
    readers = [path for name in folders for path in (ENGINE / name).rglob("*.py")]
    assert len(readers) > 40
    assert [path.name for path in readers if keys.search(path.read_text())] == []
