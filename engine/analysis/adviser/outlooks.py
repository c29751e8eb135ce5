"""Which schemes to expect to work on a model, at its own rates and with their default options."""

import math
from dataclasses import dataclass, replace
from typing import Literal

from scipy.special import logsumexp

from engine.analysis.adviser.error_forecast import forecast
from engine.exact.product_form import unavailability_floor
from engine.model.system import Model
from engine.model.workload import workload_of
from engine.schemes.registry import REFEREE, SCHEMES
from engine.structure.cuts import CutList, likeliest_cuts, smallest_cuts

Grade = Literal["good", "slow", "poor", "unknown", "declined"]

_CUTS = 100
# Limits on one cycle's relative second moment. At ±1% they come to seconds of work, and to minutes.
_MOST_FOR_GOOD, _MOST_FOR_SLOW = 100, 30_000
_CYCLES_PER_VARIANCE = (1.645 / 0.01) ** 2  # for ±1% at 90%
# Events per cycle. Past the first, paths with a detour begin to count; past the second they dominate.
_QUIET, _BUSY = 2.15, 5
_MANY_GROUPS = 50
_SMALL_SHARE = 0.1  # if the listed cuts make less of the unavailability, a forecast from them is void
_BY_STRAIGHT_PATHS = ("zva-v0", "zva-v1", "zva-v2")
_BY_FIXED_BIAS = ("sfb", "bfb", "bias2", "distance")


@dataclass(frozen=True)
class Outlook:
    grade: Grade
    reason: str


def outlooks(model: Model) -> dict[str, Outlook]:
    """The outlook for every scheme, in the registry's order."""
    if model.couplings:
        return _when_coupled()
    load, listed = workload_of(model), likeliest_cuts(model, _CUTS)
    if load.seldom_all_up:
        reason = "The system is hardly ever all up, so a cycle would not end. Start cycles with units down."
        known = dict.fromkeys(SCHEMES, Outlook("poor", reason))
    elif load.events_per_cycle > _BUSY:
        known = _when_busy(listed, load.events_per_cycle)
    else:
        known = _when_quiet(model, listed, load.events_per_cycle)
        if _are_a_small_part(listed, model):
            reason = "The likeliest cuts make only a small part of the downtime, and it may miss the rest."
            known |= {name: Outlook("unknown", reason) for name, own in known.items() if own.grade == "good"}
    known["auto"] = Outlook("good", "It draws from all the model's cuts, and fits itself to their rates.")
    unknown = Outlook("unknown", "The adviser has no forecast for it on this model.")
    return {name: known.get(name, unknown) for name in SCHEMES}


def _when_coupled() -> dict[str, Outlook]:
    """The forecasts follow single failures and repairs to a cut, which may not be how this model fails."""
    unknown = Outlook("unknown", "It takes this model. Race it to see.")
    declined = Outlook("declined", "It steers by a simpler kind of system.")
    known = {name: unknown if scheme.takes_couplings else declined for name, scheme in SCHEMES.items()}
    return known | {REFEREE: Outlook("good", "It fits itself to the model's dependencies. Use this one.")}


def _log_down(listed: CutList) -> float:
    """Roughly, the logarithm of the share of time in which one of the listed cuts holds."""
    return float(logsumexp([-listed.costs.of_cut(cut) for cut in listed.cuts]))


def _are_a_small_part(listed: CutList, model: Model) -> bool:
    floor = unavailability_floor(model) if listed.crowded else None
    return floor is not None and _log_down(listed) < math.log(_SMALL_SHARE * floor)


def _when_quiet(model: Model, listed: CutList, events: float) -> dict[str, Outlook]:
    """Outlooks where a cycle has few events, so that outages come by straight paths."""
    moments = forecast(model, listed.cuts, smallest_cuts(model, _CUTS))
    known = {name: Outlook(_grade(moment), _cycles_needed(moment)) for name, moment in moments.items()}
    if greedy := known.get("blrc"):
        if greedy.grade == "good" and events > _QUIET:
            greedy = Outlook("slow", "Failures off the smallest cuts are common, and it starves them.")
        known["blrc-greedy"] = greedy
    zero_variance = Outlook("good", "Outages come by straight paths to a cut, which is what it steers by.")
    if len(model.groups) > _MANY_GROUPS:
        zero_variance = Outlook(
            "slow", f"It needs few cycles, but weighs {len(model.groups):,} groups at each step."
        )
    return known | dict.fromkeys(_BY_STRAIGHT_PATHS, zero_variance)


def _when_busy(listed: CutList, events: float) -> dict[str, Outlook]:
    """Outlooks where a cycle has many events, so that the straight paths say little."""
    log_cycles = max(-_log_down(listed) - math.log(events), 0.0)
    crude = Outlook(_grade(log_cycles), f"Very roughly one cycle in {_power(log_cycles)} meets an outage.")
    busy = f"A cycle has about {events:,.0f} events"
    biased = Outlook("poor", f"{busy}, and a push toward failure at each makes the weights uneven.")
    if crude.grade == "good":
        biased = replace(biased, grade="slow")
    balanced = Outlook("slow", f"{busy}. Its weights stay bounded, but few cycles meet an outage.")
    zero_variance = Outlook("slow", f"{busy}, so straight paths are a rough guide.")
    return {
        "crude": crude,
        **dict.fromkeys((*_BY_FIXED_BIAS, "blrc-greedy"), biased),
        **dict.fromkeys(("blr", "blrc"), balanced),
        **dict.fromkeys((*_BY_STRAIGHT_PATHS, "zva-threshold"), zero_variance),
    }


def _grade(log_moment: float) -> Grade:
    if log_moment < math.log(_MOST_FOR_GOOD):
        return "good"
    return "slow" if log_moment < math.log(_MOST_FOR_SLOW) else "poor"


def _cycles_needed(log_moment: float) -> str:
    log_cycles = max(log_moment, 1.0) + math.log(_CYCLES_PER_VARIANCE)
    return f"Expect {'at most' if log_moment < 1 else 'about'} {_power(log_cycles)} cycles for ±1%."


def _power(logarithm: float) -> str:
    power = round(logarithm / math.log(10))
    return f"{10**power:,}" if power < 6 else f"1e{power}"
