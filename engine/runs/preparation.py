"""What a run does before its first batch: plan, and gather evidence to check itself against."""

import threading
from dataclasses import dataclass, replace

from engine.jit.timing import holding, thread_time
from engine.model.system import Model
from engine.runs.evidence import REFEREE, known_values, second_opinion
from engine.schemes.planning import plan_for
from engine.settings import Settings
from engine.simulate.plan import Plan
from engine.stats.trust import Evidence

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
    known = known_values(model, settings.measure, settings.horizon)
    known = tuple(each for each in known if each.measure in plan.measures)
    evidence = Evidence(settings.scheme, known, plan.blind_spots)
    if settings.scheme != REFEREE:
        with holding(_opinion_lock):  # the entrants of a race share one
            opinion, events = second_opinion(model, replace(settings.question, seed=settings.seed))
        own = tuple(k for k in (*known, *opinion.known) if k.measure == settings.measure)
        evidence = replace(opinion, scheme=settings.scheme, known=own, blind_spots=plan.blind_spots)
        plan = replace(plan, pilot_events=plan.pilot_events + events)
    exact = next((k.value for k in known if k.exact and k.measure == settings.measure), None)
    return Prepared(replace(plan, exact_value=exact), evidence, cpu_seconds)
