"""From a model and its settings to a plan, whichever the scheme."""

from dataclasses import replace

from engine.arrays import floats
from engine.errors import InputError
from engine.model.system import Model
from engine.schemes.registry import scheme_named
from engine.settings import Settings
from engine.simulate.plan import Plan

MOST_SCORED_GROUPS = 10_000
_SCORING_COST = 2  # an event with scores, over one without


def plan_for(model: Model, settings: Settings) -> Plan:
    if settings.scored:
        _check_scorable(model, settings)
    plan = replace(scheme_named(settings.scheme).prepare(model, settings), made_from=(model, settings))
    if not settings.scored:
        return plan
    rates = floats([group.rate_with(0) for group in model.groups])
    streams = (replace(s, scored_rates=rates, event_cost=_SCORING_COST * s.event_cost) for s in plan.streams)
    return replace(plan, streams=tuple(streams))


def _check_scorable(model: Model, settings: Settings) -> None:
    if len(model.groups) > MOST_SCORED_GROUPS:
        raise InputError(f"sensitivities are limited to models of {MOST_SCORED_GROUPS:,} groups")
    if settings.sensitivity is not None:
        model.require_in_use(settings.sensitivity, settings.sensitivity_rate)
