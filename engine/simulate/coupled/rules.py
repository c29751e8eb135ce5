"""What a move does in a coupled model, one draw at a time.

A move may set off a series of draws within the same instant. `begin_move` starts it; then `next_draw` says
which draw is due and with what chances, and `take_option` makes one of them, until no draw is left. The state
can be copied between any two of these steps. So the true law, a biased walk and the search of the chain all
follow the same rules, and differ only in how they choose.
"""

from engine.jit import inlined, routine
from engine.sampling.random import pick, uniform
from engine.sampling.scores import Scores
from engine.simulate.coupled.rates import NEVER, halt_failures, read_conditions, time_tasks
from engine.simulate.coupled.repairs import end_task, start_job, take_down
from engine.simulate.coupled.scoring import score_option
from engine.simulate.coupled.tables import (
    FAILS_TO_START,
    HITS,
    MODE,
    NONE,
    QUEUED,
    SETTLED,
    TICKET,
    WAS_RUNNING,
    Coupled,
)
from engine.simulate.state import System
from engine.simulate.status import is_down

# A balanced strike is even odds, unless the shock would then take down more than about this many units.
_BALANCED_VICTIMS = 4


@routine
def make_coupled_move(system: System, coupled: Coupled, move: int, scores: Scores | None) -> None:
    """Make a move and all its draws: by their true chances, unless the scheme has asked for balanced ones."""
    now = coupled.now
    begin_move(system, coupled, move)
    options, now.ratio = next_draw(system, coupled), 1.0
    while options > 0:
        if now.balanced and (now.draw == HITS or now.draw == FAILS_TO_START):
            option = _balanced_option(system, coupled)
        else:
            option = pick(system.rng, coupled.chances, options, 1.0)
        score_option(scores, coupled, option)
        take_option(system, coupled, option)
        options = next_draw(system, coupled)
    now.balanced = False


@inlined
def _balanced_option(system: System, coupled: Coupled) -> int:
    now, chance, raised = coupled.now, coupled.chances[1], 0.5
    if now.draw == HITS and now.cause >= len(coupled.units):
        raised = min(raised, _BALANCED_VICTIMS / system.groups[now.cause].spare)
    raised = max(raised, chance)
    happens = uniform(system.rng) < raised
    now.ratio *= chance / raised if happens else (1 - chance) / (1 - raised)
    return int(happens)


@inlined
def begin_move(system: System, coupled: Coupled, move: int) -> None:
    now = coupled.now
    if move < 0 and now.repairs == NEVER:
        return
    now.moves, now.last_move, now.failed_starts = now.moves + 1, move, 0
    if move < 0:
        end_task(system, coupled, ~move)
        return
    now.cause, now.position = move, system.groups[move].first_strike - 1
    now.running_left = now.others_left = 0
    if move < len(coupled.units):
        running = coupled.units[move].running
        if running > 0 and _weight_of_spares(system, coupled, move) > 0:
            now.draw = WAS_RUNNING
        else:
            take_down(system, coupled, move, running > 0)


@inlined
def _spares(system: System, coupled: Coupled, group: int) -> int:
    """The group's working units that are not counted as running."""
    return int(system.groups[group].count - system.groups[group].failed - coupled.units[group].running)


@inlined
def _weight_of_spares(system: System, coupled: Coupled, group: int) -> float:
    return float(coupled.rows[group].standby_factor * _spares(system, coupled, group))


@routine
def next_draw(system: System, coupled: Coupled) -> int:
    """Go on until a draw is due, and return its number of options, whose `chances` are then set.

    With 0 the move is over, and the rates are those of the new state. Option 1 of a yes-or-no draw is yes.
    """
    now = coupled.now
    if now.draw == WAS_RUNNING:
        running = coupled.units[now.cause].running
        chance = running / (running + _weight_of_spares(system, coupled, now.cause))
        return _yes_or_no(coupled, WAS_RUNNING, now.cause, chance)
    while True:
        if now.new_job != NONE:
            return _modes(system, coupled)
        if now.cause != NONE:
            if now.running_left + now.others_left == 0:
                _next_strike(system, coupled)
                continue
            strike = system.strikes[now.position]
            return _yes_or_no(coupled, HITS, strike.target, strike.probability)
        if now.stale:
            read_conditions(system, coupled)
        group = _wanting_a_spare(system, coupled)
        if group != NONE:
            return _yes_or_no(coupled, FAILS_TO_START, group, coupled.rows[group].start_failure)
        _respond_to_status(system, coupled)
        pool = _with_work_to_take(coupled)
        if pool == NONE:
            now.loops *= system.now.serving > 0
            time_tasks(system, coupled)
            return 0
        options = _tickets(system, coupled, pool)
        if coupled.chances[options - 1] < 1:
            return options
        take_option(system, coupled, options - 1)  # the only candidate


@routine
def take_option(system: System, coupled: Coupled, option: int) -> None:
    now = coupled.now
    draw, subject, now.draw = now.draw, now.subject, SETTLED
    if draw == WAS_RUNNING:
        take_down(system, coupled, subject, option == 1)
    elif draw == HITS:
        running = now.running_left > 0
        now.running_left -= running
        now.others_left -= not running
        if option == 1:
            take_down(system, coupled, subject, running)
    elif draw == FAILS_TO_START and option == 1:
        now.failed_starts += 1
        take_down(system, coupled, subject, False)
    elif draw == FAILS_TO_START:
        coupled.units[subject].running += 1
    elif draw == TICKET:
        start_job(system, coupled, option)
    else:
        coupled.tasks[now.new_job].mode = system.groups[subject].first_mode + option
        now.new_job = NONE


@inlined
def _yes_or_no(coupled: Coupled, draw: int, subject: int, chance: float) -> int:
    coupled.now.draw, coupled.now.subject = draw, subject
    coupled.chances[0], coupled.chances[1] = 1 - chance, chance
    return 2


@inlined
def _modes(system: System, coupled: Coupled) -> int:
    now = coupled.now
    now.draw, now.subject = MODE, coupled.tasks[now.new_job].owner
    first, last = system.groups[now.subject].first_mode, system.groups[now.subject].last_mode
    for mode in range(first, last):
        coupled.chances[mode - first] = system.modes[mode].probability
    return int(last - first)


@inlined
def _next_strike(system: System, coupled: Coupled) -> None:
    """Turn to the cause's next strike: for a shock every working unit of its target, and otherwise one."""
    now = coupled.now
    now.position += 1
    if now.position == system.groups[now.cause].last_strike:
        now.cause = NONE
        return
    target = system.strikes[now.position].target
    now.running_left, now.others_left = coupled.units[target].running, _spares(system, coupled, target)
    if now.cause < len(coupled.units):
        now.running_left = min(now.running_left, 1)
        now.others_left = min(now.others_left, 1 - now.running_left)


@inlined
def _wanting_a_spare(system: System, coupled: Coupled) -> int:
    """The next group in turn that has a spare to call."""
    starters, turn = coupled.starters, coupled.now.turn
    for _ in range(len(starters)):
        group = starters[turn]
        units = coupled.units[group]
        if (
            units.in_service
            and units.running < coupled.rows[group].active
            and _spares(system, coupled, group) > 0
        ):
            coupled.now.turn = turn
            return int(group)
        turn = turn + 1 if turn + 1 < len(starters) else 0
    coupled.now.turn = 0
    return NONE


@inlined
def _respond_to_status(system: System, coupled: Coupled) -> None:
    """Stop or restart the failures, and send idle crews out, where the model has such rules."""
    rules = coupled.rules
    if rules.halts or rules.defers:
        down = is_down(system)
        if rules.halts and down != coupled.now.halted:
            halt_failures(system, coupled, down)
        for at in range(len(coupled.pools)):
            pool = coupled.pools[at]
            pool.is_out |= pool.down >= pool.start_at or (down and pool.down > 0)


@inlined
def _with_work_to_take(coupled: Coupled) -> int:
    for at in range(len(coupled.pools)):
        pool = coupled.pools[at]
        if pool.queued > 0 and pool.is_out and pool.jobs < pool.places:
            return at
    return NONE


@inlined
def _tickets(system: System, coupled: Coupled, at: int) -> int:
    """The draw of what a pool's free crew takes. Its options are the tasks, up to the last candidate."""
    pool, tasks, chances = coupled.pools[at], coupled.tasks, coupled.chances
    coupled.now.draw, coupled.now.subject = TICKET, at
    candidates = options = 0
    for task in range(system.now.serving):
        waits = tasks[task].stage == QUEUED and coupled.rows[tasks[task].owner].pool == at
        for earlier in range(task * (waits and pool.by_group)):
            waits &= not (chances[earlier] > 0 and tasks[earlier].owner == tasks[task].owner)
        chances[task] = waits
        if waits:
            candidates, options = candidates + 1, task + 1
            if pool.in_order:
                break
    for task in range(options):
        chances[task] /= candidates
    return options
