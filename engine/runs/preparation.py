"""What a run does before its first batch: plan, and gather evidence to check itself against."""

import threading
from dataclasses import dataclass, replace
from functools import lru_cache

from engine.arrays import ints
from engine.errors import InputError
from engine.jit.timing import holding, thread_time
from engine.model.system import Model
from engine.phrases import quoted
from engine.runs.ledger import Ledger
from engine.schemes.planning import plan_for
from engine.settings import Settings
from engine.simulate.plan import Plan
from engine.stats.intervals import estimate_of
from engine.stats.trust import Evidence, LeadingCut, Witness, doubts_about
from engine.structure.floor import gamma_floor

REFEREE = "auto"
# The second opinion ends at this relative standard error, or this much work in crude events.
_OPINION_ERROR, _OPINION_WORK = 0.003, 1_500_000
_SECOND_OPINION = 2  # its random streams' purpose
_opinion_lock = threading.Lock()


@dataclass(frozen=True)
class Prepared:
    plan: Plan
    evidence: Evidence
    cpu_seconds: float  # of the scheme's own set-up


def prepare(model: Model, settings: Settings) -> Prepared:
    started = thread_time()
    plan = plan_for(model, settings)
    cpu_seconds = thread_time() - started
    floor = gamma_floor(model) if settings.measure == "gamma" else 0.0
    evidence = Evidence(settings.scheme, floor, plan.unlisted_share, plan.blind_spots)
    if settings.scheme != REFEREE:
        with holding(_opinion_lock):  # the entrants of a race share one
            opinion, events = second_opinion(model, replace(settings.question, seed=settings.seed))
        evidence = replace(evidence, witnesses=opinion.witnesses, leading_cuts=opinion.leading_cuts)
        plan = replace(plan, pilot_events=plan.pilot_events + events)
    return Prepared(plan, evidence, cpu_seconds)


@lru_cache(maxsize=64)
def second_opinion(model: Model, settings: Settings) -> tuple[Evidence, int]:
    """A short run of `auto`: its leading cuts and, if it can be believed, its answer; and its events."""
    try:
        ledger = Ledger(plan_for(model, settings), settings, _SECOND_OPINION, patience=_OPINION_WORK)
    except InputError:
        return Evidence(REFEREE), 0
    evidence = Evidence(REFEREE, 0.0, ledger.plan.unlisted_share, ledger.plan.blind_spots)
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
