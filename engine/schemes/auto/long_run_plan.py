"""The entry to `auto`, and its plan for the long-run measures. The package's docstring maps the modules."""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import partial

from engine.measures import CYCLE_TOTALS, LONG_RUN_MEASURES, RARE_TOTALS, Total, measure_named
from engine.model.system import Model
from engine.model.workload import workload_of
from engine.sampling.plan import Batch, LikelyCut, Plan, Stream
from engine.sampling.trust import blind_spot_check
from engine.schemes.auto.chain_builder import ChainBuilder
from engine.schemes.auto.family import MOST_LEADING, CutFamily, structure_of
from engine.schemes.auto.gauss_seidel import BY_CHANCE, BY_DOWNTIME
from engine.schemes.auto.importance_function import own_scratch
from engine.schemes.auto.long_run import (
    OFTEN_DOWN,
    Walks,
    from_plain_run_note,
    trips,
    unseen_size,
    walks_kernel,
)
from engine.schemes.auto.mission_plan import auto_mission
from engine.schemes.auto.proposal import Proposal, cycle_length_importance, proposal_for
from engine.schemes.auto.walk import rank_of_target, walk
from engine.schemes.plans import FROM_ALL_UP
from engine.schemes.tracing import Trace, TracedStream, plain_time
from engine.settings import Settings
from engine.simulate.cycles import Cycles
from engine.simulate.state import System

fill_with_walks = walks_kernel(walk, rank_of_target)


def auto(model: Model, settings: Settings, most_leading: int = MOST_LEADING) -> Plan:
    """The plan of the scheme `auto`, in which up to `most_leading` cuts have probabilities of their own."""
    if model.couplings:  # imported here, so that no other model waits for it
        from engine.schemes.auto.coupled import mission_plan, plans

        return (plans.coupled_plan if settings.horizon is None else mission_plan.coupled_mission)(
            model, settings
        )
    if settings.horizon is not None:
        return auto_mission(model, settings, most_leading)
    column = BY_DOWNTIME if measure_named(settings.measure).rare == Total.DOWNTIME else BY_CHANCE
    seldom_all_up = workload_of(model).seldom_all_up
    from_all_up = not seldom_all_up or settings.measure == "gamma"
    builder, proposal = _proposal(model, column, from_all_up, most_leading)
    if not from_all_up:
        plan = _from_plain_run(model, proposal, column, restart=settings.measure == "mttf")
    else:
        plan = _from_all_up(model, builder, proposal, FROM_ALL_UP._replace(restart=seldom_all_up))
    return replace(
        plan,
        notes=(proposal.note, *plan.notes),
        checks=(blind_spot_check(proposal.blind_spots),),
        # The shares of trips from a plain run say little of how a cycle from all-up fails.
        likely_cuts=tuple(LikelyCut(cut, share * from_all_up) for cut, share in proposal.leading),
    )


def walks_to_failure(model: Model) -> Callable[[Batch], System]:
    """A function that makes one walk into a batch, and returns the system as it then stands.

    The walk ends as the system goes down, or when the batch's limit on events cuts it off.
    """
    if model.couplings:
        from engine.schemes.auto.coupled.plans import walk_to_failure

        return walk_to_failure(model)
    from_all_up = not workload_of(model).seldom_all_up
    importance = _proposal(model, BY_CHANCE, from_all_up, MOST_LEADING)[1].importance
    walks = Walks(BY_CHANCE, FROM_ALL_UP._replace(restart=True), 0.0, False)
    if not from_all_up:
        walks = _trips(model, BY_CHANCE, restart=True, plain_only=False)
        walks = walks._replace(cycles=walks.cycles._replace(per_sample=1))

    def make(batch: Batch) -> System:
        system, plain, own = own_scratch(model, importance, batch)
        fill_with_walks(system, plain, own, walks, batch)
        return system

    return make


def _proposal(
    model: Model, column: int, from_all_up: bool, most_leading: int
) -> tuple[ChainBuilder, Proposal]:
    structure = structure_of(model)
    builder = ChainBuilder(structure.params, column)
    return builder, proposal_for(CutFamily(structure, math.inf, most_leading), builder, from_all_up)


def _from_all_up(model: Model, builder: ChainBuilder, proposal: Proposal, cycles: Cycles) -> Plan:
    """A stream of walks toward the cuts and, unless only gamma is wanted, one for the cycle's length."""
    rare = _stream(model, proposal, Walks(builder.column, cycles, 0.0, False), RARE_TOTALS)
    if cycles.restart:
        return Plan((rare,), ("gamma",))
    timing = replace(proposal, importance=cycle_length_importance(proposal, builder))
    ordinary = _stream(model, timing, Walks(BY_DOWNTIME, cycles, 0.0, False), (Total.TIME, Total.UPTIME))
    return Plan((rare, ordinary))


def _trips(model: Model, column: int, restart: bool, plain_only: bool) -> Walks:
    load = workload_of(model)
    return trips(load, 4.0 * load.typical_failed + len(model.groups) / 20 + 1, column, restart, plain_only)


def _from_plain_run(model: Model, proposal: Proposal, column: int, restart: bool) -> Plan:
    walks = _trips(model, column, restart, plain_only=proposal.down > OFTEN_DOWN)
    measures = ("mttf",) if restart else LONG_RUN_MEASURES
    return Plan((_stream(model, proposal, walks, CYCLE_TOTALS),), measures, (from_plain_run_note(walks),))


def _stream(model: Model, proposal: Proposal, walks: Walks, totals: tuple[Total, ...]) -> Stream:
    def fill(batch: Batch) -> None:
        fill_with_walks(*own_scratch(model, proposal.importance, batch), walks, batch)

    def trace(batch: Batch) -> Trace:
        system, plain, importance = own_scratch(model, proposal.importance, batch)
        one = walks if walks.plain_only else walks._replace(cycles=walks.cycles._replace(per_sample=1))
        fill_with_walks(system, plain, importance, one, batch)
        return Trace(plain) if walks.plain_only else Trace(system, plain_time(batch))

    times = 1 / structure_of(model).params.repair_rates
    cost = 2 if walks.spacing else proposal.step_cost
    unseen = partial(unseen_size, walks.column == BY_DOWNTIME, float(times.min()), float(times.max()))
    led_in = walks.spacing > 0 and not walks.plain_only
    return TracedStream(
        totals, fill, cost, walks.cycles.per_sample, unseen_size=unseen, trace=trace, led_in=led_in
    )
