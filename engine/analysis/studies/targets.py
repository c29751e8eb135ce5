"""A target for a measure: how it is typed, and whether a run meets it."""

import re
from typing import Any

from engine.analysis.studies.ratios import merit_of, more_is_better
from engine.analysis.studies.terms import Terms
from engine.analysis.studies.trials import TrialOutcome
from engine.errors import InputError
from engine.measures import MEASURES
from engine.model.sla import parse_period, parse_sla
from engine.model.units import HOURS, parse_number, parse_rate
from engine.results import Interval
from engine.settings import Settings

MEETS, UNDECIDED, MISSES = 1, 0, -1
VERDICT_WORDS = {MEETS: "meets", UNDECIDED: "undecided", MISSES: "misses"}
VERDICT_TONES = {MEETS: "good", UNDECIDED: "warn", MISSES: "bad"}
VERDICT_CELLS = {MEETS: "yes", UNDECIDED: "undecided", MISSES: "no"}  # under "meets the target"
CLOSER = 5  # a run that leaves the verdict open is made once more, this many times more precisely
SHARES_OF_TIME = ("unavailability", "interval-unavailability")


def parse_target(typed: str, asked: Settings, time_unit: str) -> float:
    """The worst acceptable value of the measure, in the model's unit of time.

    The target is typed as people write one: `99.999%`, `5 min per year`, `20 yr` or `0.1/yr`.
    """
    if not typed.strip():
        raise InputError("it is empty")
    dimension = MEASURES[asked.measure].dimension
    if dimension == "time":
        return parse_period(typed, time_unit)
    if dimension == "rate":
        target = parse_rate(typed, time_unit)
    elif asked.measure in SHARES_OF_TIME and not re.fullmatch(r"[\d\s./eE+−-]+", typed):
        target = parse_sla(typed, time_unit, asked.horizon or HOURS["yr"] / HOURS[time_unit]).unavailability
    else:
        target = parse_number(typed)
        if asked.measure in SHARES_OF_TIME and 0.5 < target < 1:
            raise InputError(
                f"a bare number is the share of time down; for uptime write {100 * target:.12g}%"
            )
    if target <= 0:
        raise InputError(f"'{typed}' allows no failure at all, which no system can promise")
    if dimension == "probability" and target >= 1:
        raise InputError(f"'{typed}' should be below 1, or 100%")
    return target


def verdict_against(target: float, outcome: TrialOutcome[Any], wider: float = 1.0) -> int:
    """MEETS or MISSES if a trusted run's whole interval, made so many times `wider`, is on one side.

    A run in progress is UNDECIDED, since its interval may clear the target by chance for a while.
    """
    own = outcome.interval
    if not (outcome.trusted and outcome.ended) or own.estimate is None:
        return UNDECIDED
    low, high = (
        None if end is None else end + (wider - 1) * (end - own.estimate) for end in (own.low, own.high)
    )
    return merit_of(Interval(own.estimate, low, high), target, outcome.settings.measure)


def target_in_words(target: float, terms: Terms) -> str:
    """Such as `the target of at most 5 minutes down per year`."""
    bound = "at least" if more_is_better(terms.asked.measure) else "at most"
    return f"the target of {bound} {terms.chosen(target)} {terms.words}"
