"""A measure's exact value: from the decision diagram where the law allows, and otherwise from the chain."""

from engine.exact.product_form import solve_product_form
from engine.exact.shortfall import solve_shortfall
from engine.exact.solution import MAX_STATES, Solution
from engine.exact.static_unreliability import solve_snapshot
from engine.measures import SHORTFALL, STATIC, check_mission, measure_named, needs_long_run
from engine.model.system import Model
from engine.snapshot.chances import risky_chances

__all__ = ["MAX_STATES", "Solution", "exact"]


def exact(
    model: Model,
    measure: str = "unavailability",
    *,
    horizon: float | None = None,
    downtime: float | None = None,
    max_states: int = MAX_STATES,
) -> Solution:
    """The exact value of a measure, or proven bounds on it. Raises `InputError` where `max_states` gives
    neither the value nor useful bounds.
    """
    wanted = measure_named(measure)
    if measure != STATIC:
        model.require_rates()
    if needs_long_run(measure):
        model.require_long_run(measure)
    check_mission(wanted, horizon, downtime)
    if measure == STATIC:
        return solve_snapshot(model, risky_chances(model, horizon), max_states)
    if measure == SHORTFALL and (by_levels := solve_shortfall(model, model.require_flow(), max_states)):
        return by_levels
    if solved := solve_product_form(model, measure, max_states):
        return solved[0]
    from engine.exact.chain import solve_chain  # it needs scipy, which is slow to import

    return solve_chain(model, measure, horizon=horizon, downtime=downtime, max_states=max_states)
