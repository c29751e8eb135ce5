"""The model's Markov chain: the rates of its moves, and what each move does to the state.

A move is a number: a group's position for a failure in that group, `~job` for the end of that job. In a model
with couplings, a shock is numbered like a group and any task like a job, under the rules in `coupled`.
"""

from collections.abc import Callable
from typing import Any

from engine.jit import inlined
from engine.sampling.random import below, uniform
from engine.sampling.scores import Scores
from engine.simulate.coupled.rules import make_coupled_move
from engine.simulate.coupled.tables import ON_ORDER, Coupled
from engine.simulate.state import DRIFT_GUARD, STRIKES, UNDECIDED, System, ticket

# Below this share of the all-up failure rate, trying groups until one accepts is slower than a scan.
REJECTION_FLOOR = 0.2


@inlined
def repair_rate(system: System) -> float:
    """The rate of all repairs together. Call it before `job_rate` or `pick_job`: it shares out the crews."""
    return _repair_rate(system, system.coupled)


@inlined
def _repair_rate(system: System, coupled: Coupled | None) -> float:
    if coupled is not None:
        return float(coupled.now.repairs)
    rules, serving = system.rules, system.now.serving
    if len(system.levels) > 1:
        _share_by_priority(system)
    else:
        system.levels[0].share = 1.0 if serving <= rules.crews else rules.crews / serving
    if rules.sole_repair_rate > 0:
        return float(rules.sole_repair_rate * min(serving, rules.crews))
    total = 0.0
    for job in range(serving):
        total += job_rate(system, job)
    return total


@inlined
def _share_by_priority(system: System) -> None:
    levels = system.levels
    for level in range(len(levels)):
        levels[level].jobs = 0
    for job in range(system.now.serving):
        levels[system.modes[system.jobs[job]].level].jobs += 1
    free = system.rules.crews
    for level in range(len(levels)):
        taken = min(free, levels[level].jobs)
        levels[level].share = taken / max(levels[level].jobs, 1)
        free -= taken


@inlined
def job_rate(system: System, job: int) -> float:
    return _job_rate(system, system.coupled, job)


@inlined
def _job_rate(system: System, coupled: Coupled | None, job: int) -> float:
    if coupled is not None:
        return float(coupled.tasks[job].rate)
    mode = system.modes[system.jobs[job]]
    return float(mode.repair_rate * system.levels[mode.level].share)


@inlined
def job_group(system: System, job: int) -> int:
    """The group whose unit a job is for; -1 for a part on order."""
    return _job_group(system, system.coupled, job)


@inlined
def _job_group(system: System, coupled: Coupled | None, job: int) -> int:
    if coupled is not None:
        return -1 if coupled.tasks[job].stage == ON_ORDER else int(coupled.tasks[job].owner)
    return int(system.modes[system.jobs[job]].group)


@inlined
def pick_job(system: System, repairs: float) -> int:
    """The job that ends first, under the true law."""
    if system.rules.sole_repair_rate > 0 and len(system.levels) == 1:
        return below(system.rng, system.now.serving)
    left, chosen = uniform(system.rng) * repairs, 0
    for job in range(system.now.serving):
        rate = job_rate(system, job)
        if rate > 0:
            chosen = job
            left -= rate
            if left < 0:
                break
    return chosen


@inlined
def propose_failure(system: System) -> int:
    """One try of rejection sampling for the group that fails next; -1 if the try is rejected.

    A group is drawn by its all-up rate, and accepted with its present rate over that.
    """
    spot = uniform(system.rng) * len(system.groups)
    slot = int(spot)
    chosen = slot if spot - slot < system.groups[slot].keep else system.groups[slot].alias
    group = system.groups[chosen]
    return chosen if uniform(system.rng) * group.full_rate < group.rate else -1


@inlined
def pick_failure(system: System) -> int:
    """The group that fails first, under the true law."""
    chosen = -1
    if system.now.failure_rate > REJECTION_FLOOR * system.rules.full_rate and not _is_boosted(system.coupled):
        while chosen < 0:
            chosen = propose_failure(system)
        return chosen
    left = uniform(system.rng) * system.now.failure_rate
    for group in range(len(system.groups)):
        if system.groups[group].rate > 0:
            chosen = group
            left -= system.groups[group].rate
            if left < 0:
                break
    return chosen


@inlined
def _is_boosted(coupled: Coupled | None) -> bool:
    if coupled is not None:
        return bool(coupled.now.boosted)
    return False


@inlined
def true_move(system: System, repairs: float) -> int:
    failures = system.now.failure_rate
    if uniform(system.rng) * (failures + repairs) < failures:
        return pick_failure(system)
    return ~pick_job(system, repairs)


@inlined
def group_rate(system: System, group: int, failed: int) -> float:
    """The group's failure rate if `failed` of its units were down."""
    return float(system.rates[system.groups[group].first_rate + failed])


@inlined
def _change_failed(system: System, group: int, change: int) -> float:
    """Count a unit down or up, keep the failure rates in step, and return the change in the group's rate."""
    now, row = system.now, system.groups[group]
    row.failed += change
    now.failed += change
    now.unproven |= row.failed > row.tolerance
    old_rate, row.rate = row.rate, group_rate(system, group, row.failed)
    now.failure_rate += row.rate - old_rate
    if now.failure_rate < DRIFT_GUARD * system.rules.full_rate:
        now.failure_rate = 0.0
        for other in range(len(system.groups)):
            now.failure_rate += system.groups[other].rate
    return float(row.rate - old_rate)


@inlined
def _join_queue(system: System, group: int) -> None:
    if not (system.rules.by_group and system.groups[group].waiting > 0):
        system.queue[ticket(system, system.now.tickets)] = group
        system.now.tickets += 1
    system.groups[group].waiting += 1


@inlined
def _leave_queue(system: System, place: int) -> int:
    """Take one unit of the group that holds the `place`-th ticket. Returns the group."""
    slot = ticket(system, place)
    group = int(system.queue[slot])
    system.groups[group].waiting -= 1
    if not (system.rules.by_group and system.groups[group].waiting > 0):
        system.queue[slot] = system.queue[ticket(system, 0)]
        system.now.head += 1
        system.now.tickets -= 1
    return group


def move_maker(
    *,
    draw_strike: Callable[[System, Any, int, int], bool],
    draw_ticket: Callable[[System, Any], int],
    draw_mode: Callable[[System, Any, int], int],
    note_failure: Callable[[System, Any, int, float], None],
    note_repair: Callable[[System, Any, int, float], None],
    part: Callable[[Any], Any] = inlined,
) -> Callable[[System, Any, int], None]:
    """What a failure and a repair do to the state, compiled around one way of making the draws that follow.

    The true law and the walks of `auto` share these rules, and differ only in the functions given here.
    Each gets the system and the `biasing` that was passed to the move, and then:

    - `draw_strike`, a cause and the position of one of its strikes. It says whether that strike hits.
    - `draw_ticket`, nothing more. It picks the place in the queue that a freed crew takes.
    - `draw_mode`, the group of a unit that a crew takes. It picks the repair mode.
    - `note_failure` a group, and `note_repair` a mode, with the change that this made to the failure rate.

    `part` is `routine` where those functions are too long to be copied into every caller.
    """

    @part
    def start_job(system: System, biasing: Any, group: int) -> None:
        system.jobs[system.now.serving] = draw_mode(system, biasing, group)
        system.now.serving += 1

    @part
    def take_down(system: System, biasing: Any, group: int) -> None:
        note_failure(system, biasing, group, _change_failed(system, group, 1))
        if system.now.serving < system.rules.places:
            start_job(system, biasing, group)
        else:
            _join_queue(system, group)

    @inlined
    def make(system: System, biasing: Any, move: int) -> None:
        if move >= 0:
            take_down(system, biasing, move)
            for position in range(system.groups[move].first_strike, system.groups[move].last_strike):
                target = system.strikes[position].target
                hits = draw_strike(system, biasing, move, position)
                if hits and system.groups[target].failed < system.groups[target].count:
                    take_down(system, biasing, target)
        else:
            mode = system.jobs[~move]
            system.now.serving -= 1
            system.jobs[~move] = system.jobs[system.now.serving]
            note_repair(system, biasing, mode, _change_failed(system, system.modes[mode].group, -1))
            if system.now.tickets > 0:
                place = 0 if system.rules.in_order else draw_ticket(system, biasing)
                start_job(system, biasing, _leave_queue(system, place))

    return make


@inlined
def _true_strike(system: System, biasing: None, cause: int, position: int) -> bool:
    """Whether a strike hits: as the scheme has decided if it has, and otherwise by its true chance."""
    strike = system.strikes[position]
    verdict, strike.verdict = strike.verdict, UNDECIDED
    return bool(uniform(system.rng) < strike.probability if verdict == UNDECIDED else verdict == STRIKES)


@inlined
def _true_ticket(system: System, biasing: None) -> int:
    return below(system.rng, system.now.tickets)


@inlined
def _true_mode(system: System, biasing: None, group: int) -> int:
    mode, last = int(system.groups[group].first_mode), system.groups[group].last_mode
    if last - mode > 1:
        left = uniform(system.rng) - system.modes[mode].probability
        while left >= 0 and mode + 1 < last:
            mode += 1
            left -= system.modes[mode].probability
    return mode


@inlined
def _note_nothing(system: System, biasing: None, changed: int, rate_change: float) -> None:
    pass


_make_true_move = move_maker(
    draw_strike=_true_strike,
    draw_ticket=_true_ticket,
    draw_mode=_true_mode,
    note_failure=_note_nothing,
    note_repair=_note_nothing,
)


@inlined
def make_move(system: System, move: int, scores: Scores | None) -> None:
    """Make the move, and draw all that follows from it under the true law. `scores` are for those draws."""
    _make_move(system, system.coupled, move, scores)


@inlined
def _make_move(system: System, coupled: Coupled | None, move: int, scores: Scores | None) -> None:
    if coupled is not None:
        make_coupled_move(system, coupled, move, scores)
        return
    _make_true_move(system, None, move)


@inlined
def ratio_of_draws(coupled: Coupled | None) -> float:
    """The likelihood ratio of the last move's draws, which is 1 unless the scheme had them balanced."""
    if coupled is not None:
        return float(coupled.now.ratio)
    return 1.0
