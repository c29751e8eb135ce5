"""Plain simulation: the yardstick for every other scheme."""

from engine.model.system import Model
from engine.schemes.cycle_plans import biased_plan, cycles_for, true_plan
from engine.settings import Settings
from engine.simulate.cycles import choose_truly
from engine.simulate.plan import Plan


def crude(model: Model, settings: Settings) -> Plan:
    if settings.horizon is None and (cycles := cycles_for(model, settings)).home == 0:
        return true_plan(model, cycles)
    return biased_plan(model, settings, choose_truly, lambda: None, event_cost=1)
