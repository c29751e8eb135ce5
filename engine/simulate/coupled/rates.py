"""The rates of a coupled model's moves, kept in step with its state."""

from engine.jit import inlined, routine
from engine.simulate.coupled.tables import DELAYED, IN_REPAIR, NONE, ON_ORDER, Coupled
from engine.simulate.state import DRIFT_GUARD, System
from engine.structure.logic import holds

# A state with no way out gets a move that changes nothing, at this rate, so that no loop divides by zero.
NEVER = 1e-150


@inlined
def count_failed(system: System, coupled: Coupled, group: int, change: int) -> None:
    """Count units of a group down or up."""
    now, row = system.now, system.groups[group]
    row.failed += change
    now.failed += change
    now.unproven |= row.failed > row.tolerance
    coupled.now.stale |= coupled.rows[group].watched
    before = now.failure_rate
    _set_rates(system, coupled, group)
    if now.failure_rate < DRIFT_GUARD * max(before, system.rules.full_rate):
        _add_up(system)


@inlined
def _set_rates(system: System, coupled: Coupled, group: int) -> None:
    """Bring the rates of a group's row, and of its beta factor's, up to date."""
    row, units = coupled.rows[group], coupled.units[group]
    working = system.groups[group].count - system.groups[group].failed
    running = min(working, row.active) * units.in_service
    factor = 0.0 if coupled.now.halted or working == 0 else units.factor
    _set_rate(system, group, factor * row.rate * (running + row.standby_factor * (working - running)))
    if row.beta_row != NONE:
        factor *= 1.0 if units.in_service else row.standby_factor
        _set_rate(system, row.beta_row, factor * coupled.rows[row.beta_row].rate)


@inlined
def _set_rate(system: System, row: int, rate: float) -> None:
    system.now.failure_rate += rate - system.groups[row].rate
    system.groups[row].rate = rate


@inlined
def _add_up(system: System) -> None:
    total = 0.0
    for row in range(len(system.groups)):
        total += system.groups[row].rate
    system.now.failure_rate = total


@routine
def read_conditions(system: System, coupled: Coupled) -> None:
    """Find which rate factors apply and which standby groups are in service, and change their rates."""
    holds(coupled.conditions, system.groups)
    system.now.unproven = True  # that test has overwritten the up condition's witness
    parts, now = coupled.conditions.parts, coupled.now
    now.stale = now.boosted = False
    for group in range(len(coupled.units)):
        row, units = coupled.rows[group], coupled.units[group]
        factor, factors_on = 1.0, 0
        for at in range(row.first_factor, row.last_factor):
            if parts[coupled.factors[at].part].votes == 0:
                factor, factors_on = factor * coupled.factors[at].factor, factors_on + 1
        called = row.standby_part != NONE and parts[row.standby_part].votes == 0
        in_service = called or row.standby_part == NONE
        now.boosted |= called or factor > 1
        units.factors_on = factors_on
        if factor != units.factor or in_service != units.in_service:
            units.factor, units.in_service, units.running = factor, in_service, units.running * in_service
            _set_rates(system, coupled, group)
    _add_up(system)


@routine
def halt_failures(system: System, coupled: Coupled, halted: bool) -> None:
    """Stop all failures, or let them go on again."""
    coupled.now.halted = halted
    for row in range(len(system.groups)):
        if row < len(coupled.units):
            _set_rates(system, coupled, row)
        elif coupled.rows[row].owner == NONE:
            system.groups[row].rate = 0.0 if halted else coupled.rows[row].rate
    _add_up(system)


@inlined
def time_tasks(system: System, coupled: Coupled) -> None:
    """Give each task the rate at which it ends, and add these up."""
    tasks, total = coupled.tasks, 0.0
    _share_crews(system, coupled)
    for at in range(system.now.serving):
        task = tasks[at]
        task.rate = 0.0
        if task.stage == IN_REPAIR:
            task.rate = (
                system.modes[task.mode].repair_rate * coupled.levels[coupled.rows[task.owner].level].share
            )
        elif task.stage == DELAYED:
            task.rate = coupled.rows[task.owner].delay_rate
        elif task.stage == ON_ORDER:
            task.rate = coupled.stocks[task.owner].rate
        total += task.rate
    coupled.now.repairs = total if total + system.now.failure_rate > 0 else NEVER


@inlined
def _share_crews(system: System, coupled: Coupled) -> None:
    """In each pool, the jobs of one priority share the crews that those of higher priority leave."""
    levels = coupled.levels
    for level in range(len(levels)):
        levels[level].jobs = 0
    for at in range(system.now.serving):
        if coupled.tasks[at].stage == IN_REPAIR:
            levels[coupled.rows[coupled.tasks[at].owner].level].jobs += 1
    for at in range(len(coupled.pools)):
        free = coupled.pools[at].crews
        for level in range(coupled.pools[at].first_level, coupled.pools[at].last_level):
            jobs = levels[level].jobs
            levels[level].share = 1.0 if jobs <= free else free / jobs
            free = max(free - jobs, 0)
