"""A failed unit's way back: its delay, its part, the queue of its pool, and its repair."""

from engine.jit import inlined, routine
from engine.simulate.coupled.rates import count_failed
from engine.simulate.coupled.tables import (
    DELAYED,
    IN_REPAIR,
    JOINED,
    LOST,
    NONE,
    ON_ORDER,
    QUEUED,
    WITHOUT_PART,
    Coupled,
)
from engine.simulate.state import System


@routine
def take_down(system: System, coupled: Coupled, group: int, was_running: bool) -> None:
    """Fail one unit of a group, and send it as far on its way back as it can go at once."""
    row = coupled.rows[group]
    coupled.units[group].running -= was_running
    count_failed(system, coupled, group, 1)
    if row.pool == NONE:
        _add_task(system, coupled, group, LOST)
        return
    coupled.pools[row.pool].down += 1
    if row.delay_rate > 0:
        _add_task(system, coupled, group, DELAYED)
    else:
        _ask_for_part(system, coupled, group)


@routine
def end_task(system: System, coupled: Coupled, at: int) -> None:
    """End a delay, a delivery or a repair."""
    owner, stage = coupled.tasks[at].owner, coupled.tasks[at].stage
    _remove_task(system, coupled, at)
    if stage == DELAYED:
        _ask_for_part(system, coupled, owner)
    elif stage == ON_ORDER:
        _deliver(system, coupled, owner)
    else:
        _mend(system, coupled, owner)


@inlined
def _add_task(system: System, coupled: Coupled, owner: int, stage: int) -> int:
    at = system.now.serving
    task = coupled.tasks[at]
    task.owner, task.stage, task.mode = owner, stage, NONE
    system.now.serving += 1
    return int(at)


@inlined
def _remove_task(system: System, coupled: Coupled, at: int) -> None:
    system.now.serving -= 1
    for later in range(at, system.now.serving):
        coupled.tasks[later] = coupled.tasks[later + 1]


@inlined
def _ask_for_part(system: System, coupled: Coupled, group: int) -> None:
    """Take a part and order another. The shelf is empty once the orders are as many as its size."""
    stock = coupled.rows[group].stock
    if stock != NONE:
        _add_task(system, coupled, stock, ON_ORDER)
        coupled.stocks[stock].orders += 1
    if stock != NONE and coupled.stocks[stock].orders > coupled.stocks[stock].size:
        _add_task(system, coupled, group, WITHOUT_PART)
    else:
        _ask_for_crew(system, coupled, group)


@inlined
def _deliver(system: System, coupled: Coupled, stock: int) -> None:
    """The part goes to the unit that has waited longest for one, or else on the shelf."""
    coupled.stocks[stock].orders -= 1
    for at in range(system.now.serving):
        group = coupled.tasks[at].owner
        if coupled.tasks[at].stage == WITHOUT_PART and coupled.rows[group].stock == stock:
            _remove_task(system, coupled, at)
            _ask_for_crew(system, coupled, group)
            break


@inlined
def _ask_for_crew(system: System, coupled: Coupled, group: int) -> None:
    row, units = coupled.rows[group], coupled.units[group]
    pool = coupled.pools[row.pool]
    if units.has_job:
        _add_task(system, coupled, group, JOINED)
        return
    units.has_job = row.together
    at = _add_task(system, coupled, group, QUEUED)
    pool.queued += 1
    if pool.is_out and pool.jobs < pool.places:
        start_job(system, coupled, at)


@inlined
def start_job(system: System, coupled: Coupled, at: int) -> None:
    """A crew takes a queued unit. If that has several repair modes, their draw is then due."""
    task = coupled.tasks[at]
    pool, group = coupled.pools[coupled.rows[task.owner].pool], system.groups[task.owner]
    pool.queued -= 1
    pool.jobs += 1
    task.stage, task.mode = IN_REPAIR, group.first_mode
    if group.last_mode - group.first_mode > 1:
        coupled.now.new_job, task.mode = at, NONE


@inlined
def _mend(system: System, coupled: Coupled, group: int) -> None:
    row, units, mended = coupled.rows[group], coupled.units[group], 1
    if row.together:
        units.has_job = False
        for at in range(system.now.serving - 1, -1, -1):
            if coupled.tasks[at].stage == JOINED and coupled.tasks[at].owner == group:
                _remove_task(system, coupled, at)
                mended += 1
    count_failed(system, coupled, group, -mended)
    if row.start_failure > 0 and units.in_service:  # a unit that comes from repair always starts
        units.running = min(units.running + mended, row.active)
    pool = coupled.pools[row.pool]
    pool.jobs -= 1
    pool.down -= mended
    pool.is_out = pool.down > 0 or pool.start_at == 1
    coupled.now.loops += pool.jobs + pool.queued == 0
