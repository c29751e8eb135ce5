"""From a way to choose moves to a plan for a mission."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from engine.model.system import Model
from engine.settings import Settings
from engine.simulate.cycles import Choose, choose_truly
from engine.simulate.goals import goals_of, mission_plan
from engine.simulate.missions import CONDITIONING, FORCING, PLAIN, Missions, mission_kernel
from engine.simulate.plan import Batch, Plan, Stream
from engine.simulate.system import new_system

_METHODS = {"plain": PLAIN, "forcing": FORCING, "conditioning": CONDITIONING}
_UNLIKELY = 1e-3  # forcing and conditioning end at the number of cycles that is this seldom reached


def biased_mission_plan(
    model: Model, settings: Settings, choose: Choose, new_guide: Callable[[], Any], event_cost: float
) -> Plan:
    from scipy.special import gammainc  # slow to import, and long-run measures do without it

    goals, unbiased = goals_of(model, settings), choose is choose_truly
    method = _METHODS.get(settings.time_method, PLAIN if unbiased else CONDITIONING)
    cycles = sum(group.rate_with(0) for group in model.groups) * goals.points[0]["horizon"]
    stays = max(1, int(cycles))
    while gammainc(stays, cycles) > _UNLIKELY * gammainc(1, cycles):
        stays += 1
    missions, loop = Missions(goals, method, stays), mission_kernel(choose)

    def fill(batch: Batch) -> None:
        loop(new_system(model, batch.rng), new_guide(), missions, batch)

    plan = mission_plan(settings, goals, Stream(goals.rows, fill, event_cost + 0.5))
    return replace(plan, unweighted=unbiased and method == PLAIN)
