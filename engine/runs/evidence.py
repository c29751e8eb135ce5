"""What a run is checked against, beside its own samples: exact values, proven bounds, and a run of `auto`."""

from dataclasses import replace
from functools import lru_cache

from engine.arrays import ints
from engine.errors import InputError
from engine.exact.bounds import interval_unavailability_floor, mttf_ceiling, unreliability_floor
from engine.exact.product_form import product_form_value, unavailability_floor
from engine.measures import CYCLE_MEASURES
from engine.model.system import Model
from engine.phrases import quoted
from engine.runs.ledger import Ledger
from engine.schemes.planning import plan_for
from engine.settings import Settings
from engine.stats.intervals import estimate_of
from engine.stats.trust import Evidence, Known, LeadingCut, Witness, doubts_about
from engine.structure.floor import gamma_floor

REFEREE = "auto"
# The short run ends at this relative standard error, or this much work in crude events.
_OPINION_ERROR, _OPINION_WORK = 0.003, 1_500_000
_SECOND_OPINION = 2  # its random streams' purpose
_MISSION_FLOORS = {
    "unreliability": unreliability_floor,
    "interval-unavailability": interval_unavailability_floor,
}


@lru_cache(maxsize=64)
def known_values(model: Model, measure: str, horizon: float | None) -> tuple[Known, ...]:
    """None of them comes from a sample, a cut that was drawn or a lumped chain.

    Where the measure has no exact value, another that the same samples give is checked too: a run that
    misses some ways to fail has them all too low.
    """
    if (value := product_form_value(model, measure)) is not None:
        return (Known(measure, value, exact=True),)
    bounds: dict[str, float | None] = {}
    if horizon is not None and measure in _MISSION_FLOORS:
        bounds[measure] = _MISSION_FLOORS[measure](model, horizon)
    if measure not in CYCLE_MEASURES:
        return _proven(bounds)
    if measure == "mttf":
        bounds[measure] = mttf_ceiling(model)
    if (value := product_form_value(model, "failure-frequency")) is not None:
        return (*_proven(bounds), Known("failure-frequency", value, exact=True))
    return _proven(bounds | {"unavailability": unavailability_floor(model)})


def _proven(bounds: dict[str, float | None]) -> tuple[Known, ...]:
    return tuple(Known(measure, value, exact=False) for measure, value in bounds.items() if value)


@lru_cache(maxsize=64)
def second_opinion(model: Model, settings: Settings) -> tuple[Evidence, int]:
    """For the other schemes: the leading cuts of a short run of `auto` and, if it can be believed, its
    answer; the straight paths' bound on gamma; and the events that the run took.
    """
    floor = _proven({"gamma": gamma_floor(model)} if settings.measure == "gamma" else {})
    try:
        ledger = Ledger(plan_for(model, settings), settings, _SECOND_OPINION, patience=_OPINION_WORK)
    except InputError:
        return Evidence(REFEREE, floor), 0
    evidence = Evidence(REFEREE, floor, ledger.plan.blind_spots)
    orders = ledger.new_orders()
    witnesses: tuple[Witness, ...] = ()
    while ledger.work < _OPINION_WORK and (tally := ledger.draw(orders[0], ints([0]))):
        ledger.merge(orders.pop(0), tally)
        orders += ledger.new_orders()
        found = estimate_of(ledger.measure, ledger.tallies)
        believed = not doubts_about(ledger.measure, found, ledger.tallies, evidence)
        witnesses = (Witness("a short run of auto", found),) if found and believed else ()
        if found and believed and (found.relative_error or 1) < _OPINION_ERROR:
            break
    leading = [
        LeadingCut(cut, quoted(model.groups[group].id for group in sorted(cut.groups)), share)
        for cut, share in ledger.plan.leading_cuts
    ]
    return replace(evidence, witnesses=witnesses, leading_cuts=tuple(leading)), ledger.events
