"""The paths that are shown are those that a scheme really draws."""

from itertools import pairwise

import numpy as np
import pytest

from engine.analysis.sample_paths import cut_off_batch, sample_paths
from engine.errors import InputError
from engine.formats.presets import preset
from engine.measures import STATIC, Total
from engine.model.document import model_from_document
from engine.schemes.registry import SCHEMES, plan_for
from engine.settings import Settings

PAIR = model_from_document(
    {
        "components": [{"id": "a", "count": 2, "need": 1, "failure_rate": 0.05, "repair_rate": 1}],
        "up_when": "a",
    }
)
BUSY = model_from_document(
    {
        "components": [{"id": "a", "count": 60, "need": 35, "failure_rate": 0.2, "repair_rate": 1}],
        "up_when": "a",
    }
)
MISSION = {"measure": "unreliability", "horizon": 50}


def paths_of(model, events=300, **settings):
    return sample_paths(plan_for(model, Settings(**settings)), 1, events)


def units_down(state):
    return sum(state.failed.values())


@pytest.mark.parametrize("scheme", SCHEMES)
def test_each_path_is_the_sample_that_the_run_would_draw_from_its_stream(scheme):
    plan = plan_for(PAIR, Settings(scheme=scheme))
    *whole, _ = sample_paths(plan, 1, 200)
    assert len(whole) > 20
    for number, path in enumerate(whole):
        plan.streams[0].fill(batch := cut_off_batch(plan.streams[0], 1, number, 10_000))
        assert any(state.down for state in path) == (batch.samples[Total.HIT, 0] > 0)
        # auto spends one event on its decision to stop.
        assert batch.work["events"] - (len(path) - 1) in (0, scheme == "auto")


@pytest.mark.parametrize(
    ("settings", "chance"), [({"scheme": "crude"}, 0.05 / 1.05), ({"scheme": "bfb"}, 0.5)]
)
def test_the_second_failure_comes_with_the_chance_that_the_scheme_gives_it(settings, chance):
    plan = plan_for(PAIR, Settings(**settings))
    paths = [path for seed in range(3) for path in sample_paths(plan, seed, 800)[:-1]]
    share = np.mean([path[2].down for path in paths])
    assert share == pytest.approx(chance, abs=4 * np.sqrt(chance * (1 - chance) / len(paths)))


@pytest.mark.parametrize(
    ("model", "settings", "start"),
    [
        (preset("network21"), {"scheme": "blrc", "cycle_start": 3}, 3),
        (preset("network21"), {"scheme": "crude", "cycle_start": 2}, 2),
        (BUSY, {"scheme": "crude"}, 0),
        (BUSY, {"scheme": "auto"}, None),
        (BUSY, {"scheme": "auto", **MISSION}, None),
        (PAIR, {"scheme": "auto", **MISSION}, 0),
        (PAIR, {"scheme": "bfb", **MISSION}, 0),
    ],
)
def test_paths_move_a_unit_at_a_time_from_where_the_scheme_starts_them(model, settings, start):
    paths = paths_of(model, **settings)
    assert sum(len(path) - 1 for path in paths) >= 100
    for path in paths:
        assert units_down(path[0]) == start if start is not None else units_down(path[0]) > 0
        assert {abs(units_down(a) - units_down(b)) for a, b in pairwise(path)} == {1}
    assert any(state.down for path in paths for state in path) == (settings["scheme"] != "crude")


def test_a_snapshot_has_no_paths():
    with pytest.raises(InputError, match="no paths"):
        paths_of(PAIR, measure=STATIC, scheme="crude")


@pytest.mark.parametrize("scheme", ["crude", "bfb"])
def test_a_path_goes_on_past_a_delivery_the_end_of_a_delay_and_a_shock_that_misses(scheme):
    group = {"id": "a", "count": 2, "failure_rate": 0.05, "repair_rate": 1, "repair_delay": 1, "stock": "s"}
    document = {
        "components": [group],
        "stocks": [{"id": "s", "size": 1, "lead_time": 2}],
        "common_causes": [{"id": "surge", "failure_rate": 0.05, "strikes": ["a"], "probability": 0.2}],
        "up_when": "a",
    }
    plan = plan_for(model_from_document(document), Settings(scheme=scheme))
    *whole, _ = sample_paths(plan, 1, 300)
    assert any(before == after for path in whole for before, after in pairwise(path))
    assert any(len(path) == 2 and not path[1].failed for path in whole)
    for number, path in enumerate(whole):
        plan.streams[0].fill(batch := cut_off_batch(plan.streams[0], 1, number, 10_000))
        assert any(state.down for state in path) == (batch.samples[Total.HIT, 0] > 0)
        assert batch.work["events"] == len(path) - 1
