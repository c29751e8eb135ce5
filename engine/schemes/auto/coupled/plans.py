"""The plan of `auto` for the long-run measures and the MTTF of a coupled model."""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np

from engine.errors import InputError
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
from engine.model.events import events_of
from engine.model.mean_times import mean_down_times, mean_failure_rates
from engine.model.system import Model
from engine.model.workload import workload_of
from engine.sampling.plan import Batch, Plan, Stream
from engine.sampling.random import new_rng
from engine.sampling.trust import blind_spot_check
from engine.schemes.auto.coupled.cycles import fill_with_cycles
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
from engine.schemes.plans import FROM_ALL_UP
from engine.schemes.tracing import Trace, TracedStream, plain_time
from engine.settings import Settings
from engine.simulate.state import System, new_system

_PILOT_PURPOSE, _PILOT_EVENTS = 14, 400_000
_SHORT_CYCLE = 30  # events; longer cycles give way to batch means
_SETTLING, _USE_PER_SETTLING = 50.0, 10  # see `Walks`; and how many times as long a batch mean is, at least
_SPACING = 2.0  # events of a plain run between walks
_OUTAGE_PER_WALK = 40  # the plain events that do as much as one walk of no variance, at the same cost

Fill = Callable[[System, System, Guide, Walks, Batch], None]
fill_with_walks: Fill = walks_kernel(walk, rank_of_target)


def coupled_plan(model: Model, settings: Settings) -> Plan:
    column = BY_DOWNTIME if measure_named(settings.measure).rare == Total.DOWNTIME else BY_CHANCE
    first_outage = settings.measure in ("mttf", "gamma")
    # A chain that ends at the first outage gives fewer measures, but may fit where the whole one does not.
    for until_down in [True] if model.never_repaired else [False, True] if first_outage else [False]:
        if steering := steer_whole(model, Question(column, math.inf, until_down), None):
            return _whole_plan(model, settings, steering, _in_cycles(column, until_down))
    return _plan_by_cuts(model, settings.measure, column, survey_of(model, math.inf, first_outage))


def _plan_by_cuts(model: Model, measure: str, column: int, survey: Survey) -> Plan:
    """Walks from the states of a plain run; or that run alone, where it meets outages soon enough."""
    fill, walks, steering = _steered_by_cuts(model, measure, column, survey)
    frequent = survey.down > OFTEN_DOWN or survey.events_per_outage < _OUTAGE_PER_WALK * steering.spread
    of_batch_means: tuple[str, ...] = ("mttf",) if measure == "mttf" else LONG_RUN_MEASURES
    if frequent and measure != "gamma":
        fill, walks = fill_with_walks, _batch_means(model, measure, survey, column, plain_only=True)
        notes = ["Outages are so frequent that a plain run will do; intervals come from batch means."]
        measures, blind_spots = (
            of_batch_means,
            _long_outages(steering, survey) if column == BY_DOWNTIME else [],
        )
    elif walks.spacing:
        notes = [steering.note, from_plain_run_note(walks)]
        measures, blind_spots = of_batch_means, list(steering.blind_spots)
    else:
        notes = [steering.note]
        measures, blind_spots = _measures(model, walks), [*steering.blind_spots, *_long_cycles(model)]
    return Plan(
        (_stream(model, fill, steering.guide, walks, CYCLE_TOTALS),),
        measures,
        tuple(notes),
        likely_cuts=() if walks.plain_only else steering.cuts,
        checks=(blind_spot_check(blind_spots),),
    )


def _long_outages(steering: Steering, survey: Survey) -> list[tuple[float, float]]:
    """The blind spots of a plain run: long outages can make much of the downtime, and yet be rare."""
    parts = [(share, length) for share, length in steering.by_duration if share * survey.down > 0]
    return [(share, survey.event_rate * length / (survey.down * share)) for share, length in parts]


def _long_cycles(model: Model) -> list[tuple[float, float]]:
    """Those of plain cycles: a rare failure with a long repair or lead time makes rare long cycles."""
    events, rates = events_of(model), mean_failure_rates(model)
    lead_times = [
        0.0 if own.stock is None else events.stocks[own.stock].lead_time for own in events.logistics
    ]
    shares = np.minimum(rates * (mean_down_times(model) + lead_times), 1.0)
    return list(zip(shares[rates > 0].tolist(), (rates.sum() / rates[rates > 0]).tolist(), strict=True))


def walk_to_failure(model: Model) -> Callable[[Batch], System]:
    """See `long_run_plan.walks_to_failure`."""
    walks = _in_cycles(BY_CHANCE, until_down=True)
    steering = steer_whole(model, Question(BY_CHANCE, math.inf, until_down=True), None)
    if steering is None:
        _, sampled, steering = _steered_by_cuts(model, "mttf", BY_CHANCE, survey_of(model, math.inf, True))
        walks = _with_sample_of(sampled, 1) if sampled.spacing else walks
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
    """A batch for a pilot. It has no seed, and ends after `_PILOT_EVENTS` at the latest."""
    batch = Stream(rows, lambda _: None).new_batch(
        samples, new_rng(0, _PILOT_PURPOSE, samples), ints([0]), _PILOT_EVENTS
    )
    batch.work["limit"] = _PILOT_EVENTS
    return batch


def step_cost(model: Model) -> float:
    """The cost of one step of a walk, in crude events."""
    return 5 + len(model.groups) / 10


def _measures(model: Model, walks: Walks) -> tuple[str, ...]:
    """Those that samples of whole cycles give."""
    if model.never_repaired:
        return ("mttf",)
    return ("mttf", "gamma") if walks.cycles.restart else CYCLE_MEASURES


def _in_cycles(column: int, until_down: bool) -> Walks:
    return Walks(column, FROM_ALL_UP._replace(restart=until_down), spacing=0.0, plain_only=False)


def _with_sample_of(walks: Walks, count: int) -> Walks:
    return walks._replace(cycles=walks.cycles._replace(per_sample=count))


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


def _steered_by_cuts(model: Model, measure: str, column: int, survey: Survey) -> tuple[Fill, Walks, Steering]:
    """Samples are whole cycles of a plain run where those are short, and otherwise its batch means.

    Deferred repair and lost units can make cycles that are long and rare, which only a warm-up is sure to
    meet.
    """
    long = (
        bool(model.never_repaired) or "start_at" in model.couplings or survey.events_per_cycle >= _SHORT_CYCLE
    )
    fill: Fill = fill_with_cycles
    walks = _in_cycles(column, until_down=long)
    if long and measure != "gamma":
        fill, walks = fill_with_walks, _batch_means(model, measure, survey, column, plain_only=False)

    def pilot(guide: Guide, count: int) -> Floats:
        cycles = math.ceil(2 * count / survey.events_per_cycle)  # about half of their states are at rest
        batch = pilot_batch(1 if walks.spacing else cycles, CYCLE_TOTALS)
        system, plain, own = own_scratch(model, guide, batch)
        fill(system, plain, own, _with_sample_of(walks, count), batch)
        return own.tally

    return fill, walks, steer_by_cuts(model, Question(column, math.inf, walks.cycles.restart), survey, pilot)


def _batch_means(model: Model, measure: str, survey: Survey, column: int, plain_only: bool) -> Walks:
    load = replace(workload_of(model), event_rate=survey.event_rate)
    walks = trips(load, _SPACING, column, measure == "mttf", plain_only)._replace(settling=_SETTLING)
    fewest = int(_USE_PER_SETTLING * _SETTLING / walks.spacing)
    return _with_sample_of(walks, max(walks.cycles.per_sample, fewest))


def _stream(
    model: Model, fill_with: Fill, guide: Guide, walks: Walks, totals: tuple[Total, ...]
) -> TracedStream:
    def fill(batch: Batch) -> None:
        fill_with(*own_scratch(model, guide, batch), walks, batch)

    def trace(batch: Batch) -> Trace:
        """One walk. Of a cycle's walks, that is the first, from all-up."""
        system, plain, own = own_scratch(model, guide, batch)
        one = walks if walks.plain_only else _with_sample_of(walks, 1)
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
