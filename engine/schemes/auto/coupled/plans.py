"""The plan of `auto` for the long-run measures and the MTTF of a coupled model."""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np

from engine.errors import InputError
from engine.jit import kernel
from engine.jit.arrays import Floats, ints
from engine.measures import (
    CYCLE_MEASURES,
    CYCLE_TOTALS,
    LONG_RUN_MEASURES,
    RARE_TOTALS,
    SHORTFALL,
    Total,
    measure_named,
)
from engine.model.system import Model
from engine.model.workload import mean_down_times, mean_failure_rates, workload_of
from engine.sampling.plan import Batch, Plan, Stream, begin_cycle, spend_event
from engine.sampling.random import new_rng, uniform
from engine.sampling.scores import close_path, credit_cut, open_path
from engine.sampling.trust import blind_spot_check
from engine.schemes.auto.coupled.guide import Guide, own_guide
from engine.schemes.auto.coupled.steering import Question, Steering, steer_by_cuts, steer_whole
from engine.schemes.auto.coupled.survey import Survey, survey_of
from engine.schemes.auto.coupled.values import BY_TIME, EndlessError, cycle_totals
from engine.schemes.auto.coupled.walk import rank_of_target, walk
from engine.schemes.auto.family import diagrams_of
from engine.schemes.auto.gauss_seidel import BY_CHANCE, BY_DOWNTIME
from engine.schemes.auto.long_run import (
    OFTEN_DOWN,
    Walks,
    from_plain_run_note,
    trips,
    unseen_size,
    walks_kernel,
)
from engine.schemes.auto.walk import WalkSpec
from engine.schemes.plans import FROM_ALL_UP
from engine.schemes.tracing import Trace, TracedStream, plain_time
from engine.settings import Settings
from engine.simulate.cycles import TIME, UPTIME, make_scored_move
from engine.simulate.moves import repair_rate, true_move
from engine.simulate.scoring import score_stay
from engine.simulate.state import System, copy_state, is_regeneration, new_system, reset
from engine.simulate.status import check_status

PILOT_PURPOSE, PILOT_EVENTS = 14, 400_000
_SHORT_CYCLE = 30  # events; longer cycles give way to batch means
_SETTLING, _USE_PER_SETTLING = 50.0, 10  # see `Walks`; and how many times as long a batch mean is, at least
_SPACING = 2.0  # events of a plain run between walks
_OUTAGE_PER_WALK = 40  # the plain events that do as much as one walk of no variance, at the same cost

Fill = Callable[[System, System, Guide, Walks, Batch], None]
fill_with_walks: Fill = walks_kernel(walk, rank_of_target)


def coupled_plan(model: Model, settings: Settings) -> Plan:
    column = BY_DOWNTIME if measure_named(settings.measure).rare == Total.DOWNTIME else BY_CHANCE
    first_outage = settings.measure in ("mttf", "gamma")
    for until_down in [True] if model.never_repaired else [False, *[True] * first_outage]:
        if steering := steer_whole(model, Question(column, math.inf, until_down), None):
            return _whole_plan(
                model, settings, steering, Walks(column, FROM_ALL_UP._replace(restart=until_down), 0.0, False)
            )
    return _plan_by_cuts(model, settings.measure, column, survey_of(model, math.inf, first_outage))


def _plan_by_cuts(model: Model, measure: str, column: int, survey: Survey) -> Plan:
    """Walks from the states of a plain run; or that run alone, where it meets outages soon enough."""
    fill, walks = _way_to_sample(model, measure, survey, column)
    question = Question(column, math.inf, walks.cycles.restart)
    steering = steer_by_cuts(model, question, survey, partial(_pilot, model, fill, walks))
    if measure != "gamma" and (
        survey.down > OFTEN_DOWN or survey.events_per_outage < _OUTAGE_PER_WALK * steering.spread
    ):
        fill, walks = fill_with_walks, _batch_means(model, measure, survey, column, plain_only=True)
    plan = Plan((_stream(model, fill, steering.guide, walks, CYCLE_TOTALS),), _measures(model, walks))
    blind_spots = steering.blind_spots
    if fill is fill_with_cycles:
        # A group that seldom fails and is long down makes rare long cycles, which the plain run has yet to
        # meet.
        rates = mean_failure_rates(model)
        blind_spots += tuple(
            zip(workload_of(model).failed[rates > 0], rates.sum() / rates[rates > 0], strict=True)
        )
    else:
        plan = replace(
            plan,
            measures=("mttf",) if walks.cycles.restart else LONG_RUN_MEASURES,
            notes=(from_plain_run_note(walks),),
        )
    if walks.plain_only:
        note = "Outages are so frequent that a plain run will do; intervals come from batch means."
        # Long outages can make much of the downtime and yet be rare.
        lengths = steering.by_duration if column == BY_DOWNTIME and survey.down > 0 else ()
        rare = [
            (share, survey.event_rate * length / (survey.down * share)) for share, length in lengths if share
        ]
        return replace(plan, notes=(note,), checks=(blind_spot_check(rare),))
    return replace(
        plan,
        notes=(steering.note, *plan.notes),
        checks=(blind_spot_check(blind_spots),),
        likely_cuts=steering.cuts,
    )


def walk_to_failure(model: Model) -> Callable[[Batch], System]:
    """See `long_run_plan.walks_to_failure`."""
    question, walks = (
        Question(BY_CHANCE, math.inf, True),
        Walks(BY_CHANCE, FROM_ALL_UP._replace(restart=True), 0.0, False),
    )
    steering = steer_whole(model, question, None)
    if steering is None:
        survey = survey_of(model, math.inf, True)
        fill, sampled = _way_to_sample(model, "mttf", survey, BY_CHANCE)
        steering = steer_by_cuts(model, question, survey, partial(_pilot, model, fill, sampled))
        walks = sampled._replace(cycles=sampled.cycles._replace(per_sample=1)) if sampled.spacing else walks
    guide = steering.guide

    def make(batch: Batch) -> System:
        system, plain, own = own_scratch(model, guide, batch)
        fill_with_walks(system, plain, own, walks, batch)
        return system

    return make


def own_scratch(model: Model, guide: Guide, batch: Batch) -> tuple[System, System, Guide]:
    """What one batch works on: the system that walks, the one that makes the plain run, and V."""
    diagram = diagrams_of(model)[1] if guide.targets else None
    system, plain = new_system(model, batch.rng, diagram), new_system(model, batch.rng, diagram)
    assert system.coupled
    return system, plain, own_guide(guide, len(system.groups) + len(system.coupled.chances), batch.halt)


def pilot_batch(samples: int, rows: tuple[int, ...]) -> Batch:
    """A batch for a pilot. It has no seed, and ends after `PILOT_EVENTS` at the latest."""
    batch = Stream(rows, lambda _: None).new_batch(
        samples, new_rng(0, PILOT_PURPOSE, samples), ints([0]), PILOT_EVENTS
    )
    batch.work["limit"] = PILOT_EVENTS
    return batch


def step_cost(model: Model) -> float:
    """The cost of one step of a walk, in crude events."""
    return 5 + len(model.groups) / 10


def _measures(model: Model, walks: Walks) -> tuple[str, ...]:
    """Those that samples of whole cycles give."""
    return (
        ("mttf",) if model.never_repaired else ("mttf", "gamma") if walks.cycles.restart else CYCLE_MEASURES
    )


def _whole_plan(model: Model, settings: Settings, steering: Steering, walks: Walks) -> Plan:
    """Walks from all-up: one stream toward an outage, and one for the cycle's length."""
    rare = _stream(model, fill_with_walks, steering.guide, walks, RARE_TOTALS)
    ordinary = _stream(
        model, fill_with_walks, steering.guide, walks._replace(column=BY_TIME), (Total.TIME, Total.UPTIME)
    )
    plan = Plan((rare, ordinary), _measures(model, walks), (steering.note,))
    assert steering.likeliest
    if not steering.likeliest.values.loops or settings.scored or settings.measure == SHORTFALL:
        return plan
    try:
        totals = cycle_totals(steering.likeliest.chain, walks.cycles.restart)
    except EndlessError:
        raise
    except InputError:  # too many states to eliminate, so the walks must go through the loops
        return plan

    def fill(batch: Batch) -> None:
        batch.samples[list(totals)] = [[total] for total in totals.values()]
        batch.work["events"] = batch.samples.shape[1]

    note = "Its likely loops take so many moves to leave that the chain was solved, and no walk was made."
    return replace(
        plan, streams=(replace(rare, totals=CYCLE_TOTALS, fill=fill),), notes=(steering.note, note)
    )


def _way_to_sample(model: Model, measure: str, survey: Survey, column: int) -> tuple[Fill, Walks]:
    """Whole cycles of a plain run where they are short, and otherwise its batch means.

    Deferred repair and lost units can make cycles that are long and rare, which only a warm-up is sure to
    meet.
    """
    slow = bool(model.never_repaired) or "start_at" in model.couplings
    if measure == "gamma" or (survey.events_per_cycle < _SHORT_CYCLE and not slow):
        restart = measure == "gamma" and (slow or survey.events_per_cycle >= _SHORT_CYCLE)
        return fill_with_cycles, Walks(column, FROM_ALL_UP._replace(restart=restart), 0.0, False)
    return fill_with_walks, _batch_means(model, measure, survey, column, plain_only=False)


def _batch_means(model: Model, measure: str, survey: Survey, column: int, plain_only: bool) -> Walks:
    load = replace(workload_of(model), event_rate=survey.event_rate)
    walks = trips(load, _SPACING, column, measure == "mttf", plain_only)
    cycles = walks.cycles._replace(
        per_sample=max(walks.cycles.per_sample, int(_USE_PER_SETTLING * _SETTLING / walks.spacing))
    )
    return walks._replace(cycles=cycles, settling=_SETTLING)


def _pilot(model: Model, fill: Fill, walks: Walks, guide: Guide, count: int) -> Floats:
    if walks.spacing:
        walks = walks._replace(cycles=walks.cycles._replace(per_sample=count))
    batch = pilot_batch(1 if walks.spacing else count, CYCLE_TOTALS)
    system, plain, own = own_scratch(model, guide, batch)
    fill(system, plain, own, walks, batch)
    return own.tally


def _stream(
    model: Model, fill_with: Fill, guide: Guide, walks: Walks, totals: tuple[Total, ...]
) -> TracedStream:
    def fill(batch: Batch) -> None:
        fill_with(*own_scratch(model, guide, batch), walks, batch)

    def trace(batch: Batch) -> Trace:
        """One walk. Of a cycle's walks, that is the first, from all-up."""
        system, plain, own = own_scratch(model, guide, batch)
        one = walks if walks.plain_only else walks._replace(cycles=walks.cycles._replace(per_sample=1))
        fill_with_walks(system, plain, own, one, batch)
        return Trace(plain) if walks.plain_only else Trace(system, plain_time(batch))

    times = np.append(
        mean_down_times(model), [1 / mode.repair_rate for group in model.groups for mode in group.modes]
    )
    times = times[times > 0]
    unseen = partial(unseen_size, walks.column == BY_DOWNTIME, float(times.min()), float(times.max()))
    led_in = walks.spacing > 0 and not walks.plain_only
    return TracedStream(
        totals,
        fill,
        1 if walks.plain_only else step_cost(model),
        walks.cycles.per_sample,
        unseen_size=unseen,
        trace=trace,
        led_in=led_in,
    )


@kernel
def fill_with_cycles(system: System, plain: System, guide: Guide, walks: Walks, batch: Batch) -> None:
    """A sample is one cycle of a plain run, which gives its length, and a walk from each of its states."""
    spec, walker, scores = WalkSpec(walks.column, walks.cycles.restart, False), guide.walker, batch.scores
    for sample in range(batch.samples.shape[1]):
        begin_cycle(batch)
        reset(plain)
        open_path(scores, sample)
        walker.after_outage = False
        while spend_event(batch):
            copy_state(plain, system)
            open_path(scores, sample)
            walk(system, guide, uniform(system.rng), spec, batch, sample, math.inf)
            close_path(scores)
            credit_cut(scores, walker.rank, walker.hit if spec.until_down else walker.downtime)
            repairs = repair_rate(plain)
            holding = 1 / (plain.now.failure_rate + repairs)
            score_stay(scores, plain, holding)
            batch.samples[TIME, sample] += holding
            batch.samples[UPTIME, sample] += 0.0 if walker.after_outage else holding
            make_scored_move(plain, batch, true_move(plain, repairs))
            walker.after_outage |= check_status(plain)
            if is_regeneration(plain, 0) or (walker.after_outage and spec.until_down):
                break
        close_path(scores)
        if batch.work.abandoned:
            return
