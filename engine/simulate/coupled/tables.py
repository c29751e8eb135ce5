"""What the state of a coupled model holds beyond that of any model, on flat arrays.

Every source of failures has a *row* in `System.groups`: first the groups, and then the shocks, which have no
units. Everything that is not as it was at the start is a *task*: a failed unit, or a part on order. A move
that ends a task is numbered like the end of a job.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from engine.jit import inlined, routine
from engine.jit.arrays import Floats, Ints, Record, Records, floats, ints, record, spans, table
from engine.model.conditions import AnyOf, Condition
from engine.model.events import EventTable
from engine.model.system import Model
from engine.sampling.scores import score_places
from engine.structure.logic import Logic, build_logic, with_own_scratch

# A task's stage. A unit has JOINED when the job or the ticket of another in its group will mend it too.
DELAYED, WITHOUT_PART, QUEUED, IN_REPAIR, JOINED, LOST, ON_ORDER = range(7)
STAGES = 7
# The draws that can follow a move: whether the unit that fails was running, whether a strike hits, whether a
# spare fails to start, which waiting unit a crew takes, and a job's repair mode.
SETTLED, WAS_RUNNING, HITS, FAILS_TO_START, TICKET, MODE = range(6)
NONE = -1


class Coupled(NamedTuple):
    """Each thread needs its own, from `own_coupled`."""

    rules: Record  # see `coupled_tables`
    now: Record  # see `own_coupled`
    rows: Records  # what does not change, by row; see `_row_table`
    units: Records  # by group: running, in_service, factor, factors_on (how many apply), has_job
    factors: Records  # part (of `conditions`), factor
    conditions: Logic  # all of `standby_for` and `rate_factors`
    starters: Ints  # the groups whose spares may fail to start; only these keep a count of `running`
    pools: Records  # see `_pool_table`
    levels: Records  # by pool and then priority, highest first: jobs, share (of a crew, for each job)
    stocks: Records  # size, rate (of one delivery), orders, lead_score
    tasks: Records  # owner (a group or a stock), stage, mode, rate; those of one queue in order of arrival
    chances: Floats  # of each option of the draw that is due


def first_rates(events: EventTable) -> Floats:
    """Each row's failure rate while all is up."""
    own = [
        (1 - f.beta)
        * (f.unit_rate * f.standby_factor * f.units if f.standby_for else events.rate(f.group, 0))
        for f in events.failures
    ]
    for shock in events.shocks:
        failure = None if shock.group is None else events.failures[shock.group]
        own.append(shock.rate * (failure.standby_factor if failure and failure.standby_for else 1.0))
    return floats(own)


def coupled_tables(model: Model, events: EventTable) -> Coupled:
    """The tables of the model with every unit up, from which each thread's own are copied."""
    read = [each.while_down for f in events.failures for each in f.factors]
    conditions = tuple(dict.fromkeys([*read, *(f.standby_for for f in events.failures if f.standby_for)]))
    logic = build_logic(replace(model, up_when=AnyOf(conditions) if conditions else model.up_when))
    part_of = dict(zip(conditions, logic.members[logic.parts[-1]["first"] :].tolist(), strict=False))
    ranks = sorted(
        {(w.pool, -p) for w, p in zip(events.logistics, events.priorities, strict=True) if w.pool is not None}
    )
    most_tasks = 2 * model.units + sum(stock.size for stock in events.stocks) + 1
    places = score_places(model)
    return Coupled(
        rules=record(
            halts=not model.fails_while_down,
            defers=any(pool.start_at > 1 for pool in events.pools),
        ),
        now=None,
        rows=_row_table(model, events, part_of, {rank: level for level, rank in enumerate(ranks)}),
        units=table(
            running=ints([f.active * (f.start_failure > 0 and not f.standby_for) for f in events.failures]),
            in_service=[not f.standby_for for f in events.failures],
            factor=1.0,
            factors_on=0,
            has_job=False,
        ),
        factors=table(
            part=ints([part_of[condition] for condition in read]),
            factor=floats([each.factor for f in events.failures for each in f.factors]),
        ),
        conditions=logic,
        starters=ints([f.group for f in events.failures if f.start_failure]),
        pools=_pool_table(events, [pool for pool, _ in ranks]),
        levels=table(jobs=ints([0] * len(ranks)), share=1.0),
        stocks=table(
            size=ints([stock.size for stock in events.stocks]),
            rate=floats([1 / stock.lead_time for stock in events.stocks]),
            orders=0,
            lead_score=ints([places[stock.id, "lead_time"][0] for stock in events.stocks]),
        ),
        tasks=table(owner=np.zeros(most_tasks, np.int64), stage=0, mode=0, rate=0.0),
        chances=np.empty(max(most_tasks, *map(len, events.repairs))),
    )


def own_coupled(shared: Coupled) -> Coupled:
    return shared._replace(
        now=record(
            repairs=0.0,  # the rate at which tasks end
            halted=False,  # nothing fails, as the system is down
            boosted=False,  # some row may fail faster than while all is up
            stale=False,  # `conditions` must be read again
            draw=SETTLED,  # the one that is due, and the group or the pool that it is about
            subject=0,
            cause=NONE,  # the row whose strikes are being drawn, and which of them
            position=0,
            running_left=0,  # of that strike's target, the running and the other units still to be drawn
            others_left=0,
            turn=0,  # the place among the `starters` that the calls have reached
            new_job=NONE,  # a task that has yet to draw its mode
            loops=0,  # repairs since all-up that have left a pool with nothing to do
            balanced=False,  # the next move's draws are biased, and `ratio` is their likelihood ratio
            ratio=1.0,
            # These three decide nothing. They let a replay say what happened.
            moves=0,  # made so far, whether or not they changed a unit
            last_move=NONE,
            failed_starts=0,  # in that move; their units are the last to have been given a task
        ),
        units=shared.units.copy(),
        conditions=with_own_scratch(shared.conditions),
        pools=shared.pools.copy(),
        levels=shared.levels.copy(),
        stocks=shared.stocks.copy(),
        tasks=np.empty_like(shared.tasks),
        chances=np.empty_like(shared.chances),
    )


def _row_table(
    model: Model, events: EventTable, part_of: dict[Condition, int], level_of: dict[tuple[int, int], int]
) -> Records:
    failures, logistics, places = events.failures, events.logistics, score_places(model)
    groups, shocks = len(failures), events.shocks
    watched = model.groups_behind(AnyOf(tuple(part_of)))
    beta_row = {shock.group: groups + at for at, shock in enumerate(shocks)}
    first_factor, last_factor = spans([len(f.factors) for f in failures] + [0] * len(shocks))
    # The group whose rate a row has, if any; and the id under which its parameters go.
    owners = [*range(groups), *(NONE if shock.group is None else shock.group for shock in shocks)]
    ids = [g.id for g in model.groups] + [c.id for c in model.common_causes]
    ids += [ids[owner] for owner in owners[len(ids) :]]

    def by_group(values: list[float], rest: float = NONE) -> list[float]:
        return values + [rest] * len(shocks)

    def scores(of_a_group: str, of_a_cause: str = "") -> Ints:
        kinds = (of_a_cause if owner == NONE else of_a_group for owner in owners)
        return ints([places.get(key, (NONE,))[0] for key in zip(ids, kinds, strict=True)])

    return table(
        owner=ints(owners),
        rate=floats([(1 - f.beta) * f.unit_rate for f in failures] + [shock.rate for shock in shocks]),
        beta_row=ints(by_group([beta_row.get(group, NONE) for group in range(groups)])),
        active=ints(by_group([f.active for f in failures])),
        standby_factor=floats(by_group([f.standby_factor for f in failures])),
        standby_part=ints(by_group([part_of[f.standby_for] if f.standby_for else NONE for f in failures])),
        start_failure=floats(by_group([f.start_failure for f in failures], 0)),
        first_factor=first_factor,
        last_factor=last_factor,
        watched=[row in watched for row in range(len(owners))],  # some condition reads it
        pool=ints(by_group([NONE if own.pool is None else own.pool for own in logistics])),
        level=ints(
            by_group(
                [
                    level_of.get((w.pool or 0, -p), NONE)
                    for w, p in zip(logistics, events.priorities, strict=True)
                ]
            )
        ),
        stock=ints(by_group([NONE if own.stock is None else own.stock for own in logistics])),
        delay_rate=floats(by_group([own.delay and 1 / own.delay for own in logistics], 0)),
        together=[own.together for own in logistics] + [False] * len(shocks),
        # Each parameter's row in the scores, and ∂ ln(this row's rate) / ∂ ln(beta).
        rate_score=scores("failure", "shock"),
        beta_score=scores("beta"),
        beta_slope=floats(by_group([-f.beta / (1 - f.beta) if f.beta < 1 else 0 for f in failures], 1)),
        factor_score=scores("rate_factor"),
        start_score=scores("start_failure"),
        strike_score=scores("", "strike"),
        delay_score=scores("repair_delay"),
    )


def _pool_table(events: EventTable, pool_of_level: list[int]) -> Records:
    pools = events.pools
    first_level, last_level = spans(np.bincount(ints(pool_of_level), minlength=len(pools)))
    return table(
        crews=[pool.crews for pool in pools],
        places=[pool.places for pool in pools],
        in_order=[pool.discipline.in_order for pool in pools],
        keeps_order=[pool.queues and pool.discipline.in_order for pool in pools],  # which then matters
        by_group=[pool.discipline.by_group for pool in pools],
        start_at=[pool.start_at for pool in pools],
        first_level=first_level,
        last_level=last_level,
        down=0,  # of its units
        jobs=0,
        queued=0,
        is_out=[pool.start_at == 1 for pool in pools],  # its crews take what comes
    )


@inlined
def reset_coupled(coupled: Coupled, groups: Records) -> None:
    """Put every unit up, every part on its shelf and every crew at rest."""
    for row in range(len(groups)):
        groups[row].failed, groups[row].rate = 0, groups[row].full_rate
    for group in range(len(coupled.units)):
        units, row = coupled.units[group], coupled.rows[group]
        units.in_service, units.factor, units.factors_on, units.has_job = (
            row.standby_part == NONE,
            1.0,
            0,
            False,
        )
        units.running = row.active * (units.in_service and row.start_failure > 0)
    for at in range(len(coupled.pools)):
        pool = coupled.pools[at]
        pool.down, pool.jobs, pool.queued, pool.is_out = 0, 0, 0, pool.start_at == 1
    for at in range(len(coupled.stocks)):
        coupled.stocks[at].orders = 0
    now = coupled.now
    now.repairs, now.draw, now.cause, now.new_job, now.loops = 0.0, SETTLED, NONE, NONE, 0
    now.turn, now.halted, now.boosted, now.stale = 0, False, False, False


@routine
def copy_coupled(source: Coupled, target: Coupled, groups: Records, copies: Records, tasks: int) -> None:
    """Copy a state with so many `tasks`, even in the middle of a move. `copies` are the target's groups."""
    for row in range(len(groups)):
        copies[row].failed, copies[row].rate = groups[row].failed, groups[row].rate
    _copy_records(source.units, target.units, len(source.units))
    _copy_records(source.pools, target.pools, len(source.pools))
    _copy_records(source.stocks, target.stocks, len(source.stocks))
    _copy_records(source.tasks, target.tasks, tasks)
    old, new = source.now, target.now
    new.repairs, new.halted, new.boosted, new.stale = old.repairs, old.halted, old.boosted, old.stale
    new.draw, new.subject, new.cause, new.position = old.draw, old.subject, old.cause, old.position
    new.running_left, new.others_left = old.running_left, old.others_left
    new.new_job, new.turn, new.loops = old.new_job, old.turn, old.loops
    new.moves, new.last_move, new.failed_starts = old.moves, old.last_move, old.failed_starts


@inlined
def _copy_records(source: Records, target: Records, count: int) -> None:
    for at in range(count):
        target[at] = source[at]
