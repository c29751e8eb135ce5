"""A way to fail, drawn from the true law of the cycles that fail.

`auto` makes many walks, and one is picked in proportion to its weight. A batch is a pure function of its
seed, so the states of that walk are had by running it again and cutting it off after each event.
"""

from collections.abc import Callable
from functools import lru_cache

import numpy as np

from engine.analysis.sample_paths import cut_off_batch
from engine.analysis.weak_points.steps import Step, mean_stay, step_of
from engine.errors import InputError
from engine.measures import CYCLE_TOTALS, Total
from engine.model.system import Model
from engine.sampling.plan import Batch, Stream
from engine.schemes.auto.long_run_plan import walks_to_failure
from engine.simulate.state import System

_WALKS, _MOST_EVENTS = 500, 5_000_000
MOST_STEPS = 60


def typical_failure(model: Model, seed: int) -> tuple[Step, ...]:
    """The steps from a cycle's first failure until the system goes down, or the last `MOST_STEPS` of them.

    In a system that is seldom all up, the first step has the units that are usually down.
    """
    model.require_rates()
    walk = _walker(model)
    weights, lengths = list[float](), list[int]()
    while len(weights) < _WALKS * (1 if any(weights) else 10) and sum(lengths) < _MOST_EVENTS:
        _, batch = walk(seed, len(weights), _MOST_EVENTS)
        weights.append(batch.samples[Total.HIT, 0] * (batch.work["abandoned"] == 0))
        lengths.append(int(batch.work["events"]))
    if not any(weights):
        raise InputError("none of the walks that were tried brought the system down")
    chosen = int(np.random.default_rng(seed).choice(len(weights), p=np.array(weights) / sum(weights)))
    cut_offs = range(max(lengths[chosen] - MOST_STEPS, 0) + 1, lengths[chosen] + 1)
    states = [walk(seed, chosen, events)[0] for events in cut_offs]
    steps, time = list[Step](), 0.0
    for system in (state for state in states if state.now["failed"] or state.now["serving"]):
        step = step_of(model, system, time, down=system is states[-1])
        steps.append(step)
        time += mean_stay(system)
    return tuple(steps)


@lru_cache(maxsize=4)
def _walker(model: Model) -> Callable[[int, int, int], tuple[System, Batch]]:
    """A function that makes the walk of a seed and a number, and cuts it off after so many events."""
    make_walk = walks_to_failure(model)
    stream = Stream(CYCLE_TOTALS, lambda batch: None)

    def walk(seed: int, number: int, events: int) -> tuple[System, Batch]:
        batch = cut_off_batch(stream, seed, number, events)
        return make_walk(batch), batch

    return walk
