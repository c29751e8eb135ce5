"""Runs that would never end: a precision that cannot be reached, or a cycle that does not come to its end."""

from engine.errors import InputError
from engine.measures import STATIC
from engine.model.system import Model
from engine.model.workload import workload_of
from engine.results import Doubt
from engine.sampling.batches import RARE, BatchSequence
from engine.sampling.intervals import ROUNDING, Estimate, quantile, tally_with
from engine.schemes.registry import REFEREE, scheme_named
from engine.settings import Settings

_FINEST = 1e-16  # about the relative distance between neighbouring floating-point numbers
_MOST_WORK = 1e16  # in crude events, which is some ten years of a core
AT_THE_FLOOR = (
    f"The run ended short of its precision, as rounding allows no standard error below {ROUNDING:g} of "
    "the estimate."
)


def check_reach(settings: Settings) -> str | None:
    """Judge the precision before a run. Raises `InputError` if it could never end.

    Returns a warning if only another limit can end it.
    """
    # Fishman's plans add a sampled part to an exact bound, and that part may be any fraction of the whole.
    from_a_bound = settings.measure == STATIC and scheme_named(settings.scheme).adds_to_a_bound
    if settings.precision is None or settings.precision >= _FINEST or from_a_bound:
        return None
    return _unreachable(settings, "a floating-point number has only 16 digits")


def check_pace(sequence: BatchSequence, found: Estimate) -> str | None:
    """Judge the precision during a run, from a trusted estimate. It raises or warns as `check_reach` does.

    The samples' variance falls as 1/n, which gives the work still needed. The allowance for what has
    gone unseen falls faster, and is left out so as to refuse no run that would end.
    """
    settings = sequence.settings
    if settings.precision is None or found.relative_error is None:
        return None
    variance, goal = found.relative_error**2, settings.precision / quantile(settings.confidence, 10_000)
    if sequence.plan.bounds is None:
        unseen = (
            tally_with(total, sequence.tallies).unseen_variance(total) for total in sequence.measure.totals
        )
        variance, goal = variance - sum(unseen) - ROUNDING**2, max(goal, ROUNDING)
    times_longer = variance / goal / goal  # the square of the goal may be too small for a float
    if times_longer * sequence.work < _MOST_WORK:
        return None
    needed = min(times_longer * sequence.tallies[RARE].cycles, 1e300)
    return _unreachable(settings, f"it would take over {needed:.0e} samples, and years of computing")


def is_at_the_floor(sequence: BatchSequence, found: Estimate) -> bool:
    """Whether a run that only its precision can end has an interval that rounding alone makes."""
    settings = sequence.settings
    if settings.precision is None or _has_another_limit(settings) or settings.scored or settings.curve:
        return False
    return sequence.plan.bounds is None and (found.relative_error or 1) < 1.1 * ROUNDING


def _has_another_limit(settings: Settings) -> bool:
    return settings.samples is not None or settings.max_seconds is not None


def _unreachable(settings: Settings, cause: str) -> str:
    verdict = f"precision of {settings.precision:g} cannot be reached: {cause}"
    if _has_another_limit(settings):
        return f"A {verdict}. The run goes on to its other limit."
    raise InputError(f"a {verdict}; ask for less, or add a limit on the time or the samples")


def unfinished_cycle(model: Model, settings: Settings, stream: int, how_long: str) -> Doubt:
    """Why a cycle has not ended. Leaving it out favours short cycles, so the estimate is in doubt."""
    if settings.measure == STATIC:
        return Doubt("cut-short", f"A batch had not ended after {how_long}.", "Run it longer.")
    if settings.horizon is not None:
        return Doubt("cut-short", f"A mission had not ended after {how_long}.", "Try a shorter horizon.")
    load, scheme = workload_of(model), scheme_named(settings.scheme)
    start = f"A cycle had not ended after {how_long}"
    overloaded = any(pool.crews for pool in model.crew_pools) and load.offered >= 1
    if model.never_repaired or "start_at" in model.couplings:
        reason = f"{start}: a unit stays down while others fail and are repaired very many times."
        return Doubt("cut-short", reason, "Try the exact solver, or a measure over a mission.")
    if load.seldom_all_up or overloaded:
        cause = (
            f"about {load.failed.sum():,.0f} units are down at a time, so the system is hardly ever all up"
        )
        if overloaded:
            cause = (
                f"the crews are overloaded, with {load.offered:.1f} times the work they can do, and {cause}"
            )
        advice = f"Try the scheme {REFEREE}, or cycles that start with some units down."
        if settings.measure == "gamma":
            advice = f"Add crews, or estimate unavailability or mttf with the scheme {REFEREE}."
        elif scheme.checked_by is None:
            advice = "Add crews, or check the units of the longest repair times."
        return Doubt("cut-short", f"{start}: {cause}.", advice)
    if stream == RARE and not scheme.even_weights:
        reason = f"{start}: the biased walk neither brings the system down nor lets it recover."
        return Doubt("cut-short", reason, f"Try another bias, or the scheme {REFEREE}.")
    reason = f"{start}: some repairs take far longer than the other units' failures and repairs."
    return Doubt("cut-short", reason, "Check the units of the longest repair times.")
