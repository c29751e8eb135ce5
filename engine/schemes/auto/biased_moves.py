"""The moves of a walk under the zero-variance change of measure, with V in place of the true values.

A draw among options with true chances p(i) and values v(i) takes i with probability p(i) v(i) / Σ p v, so its
likelihood ratio is Σ p v / v(i) (L'Ecuyer and Tuffin 2009, equation 2). The draws of one move are its event,
each propagation, whom a free crew takes, and the repair mode. The system keeps its true state, and
`importance.walker` the lumped state and the walk's weight.
"""

from engine.jit import inlined, routine
from engine.jit.arrays import Record
from engine.sampling.random import pick, uniform
from engine.sampling.scores import Scores
from engine.schemes.auto.importance_function import ImportanceFunction
from engine.schemes.auto.lumped_state import (
    OUTSIDE,
    WAITING,
    add_up_rates,
    bin_of_failed,
    bin_of_next,
    count,
    count_units,
    key_change,
    value_at,
    value_ratio,
)
from engine.simulate.moves import REJECTION_FLOOR, job_rate, move_maker, propose_failure
from engine.simulate.scoring import score_move
from engine.simulate.state import DRIFT_GUARD, System, repair_ends_cycle, ticket

# The factor on the value of a failure that ends a walk; see `weigh_moves`.
_ENDING_FAILURE, _ENDING_FAILURE_WITH_STRIKES = 1e-9, 1e-2


@inlined
def _source_of(importance: ImportanceFunction, group: int) -> Record:
    return importance.sources[importance.source_of[group]]


@inlined
def source_of_job(system: System, importance: ImportanceFunction, job: int) -> Record:
    return _source_of(importance, system.modes[system.jobs[job]].group)


@inlined
def _dim_of_mode(system: System, importance: ImportanceFunction, mode: int) -> int:
    """The dimension of the lumped chain that counts a job in this mode."""
    slot, source = 1 + importance.speeds[mode], _source_of(importance, system.modes[mode].group)
    return int(importance.slots[bin_of_failed(importance, source, slot), slot])


@inlined
def _failure_ratio(importance: ImportanceFunction, source: Record, ahead: float) -> float:
    """V after a failure in the source over V now, given the chain's value `ahead` for one in its bin."""
    ratio, progress = ahead / importance.walker.value, importance.bins[source.bin].progress
    return float(value_ratio(importance, source, source.failed, progress, ratio))


@inlined
def _key_after_failure(importance: ImportanceFunction, bin_: int) -> int:
    return int(importance.walker.key + key_change(importance, importance.slots[bin_, WAITING], 1))


@inlined
def weigh_moves(system: System, importance: ImportanceFunction, chain: Record, first: bool) -> float:
    """Score each source's failure and then each job's end as q(x, y) V(y) / V(x). Returns their sum.

    A repair that would end the walk has the value 0. So should a failure that leaves the cut at its
    regeneration level, but that may propagate in a way that the chain does not know, so it keeps a little
    probability.
    """
    walker, level, total = importance.walker, chain.regeneration_level, 0.0
    ending = _ENDING_FAILURE_WITH_STRIKES if system.rules.propagates else _ENDING_FAILURE
    for position in range(chain.first_bin, chain.last_bin):
        key = _key_after_failure(importance, position)
        importance.bins[position].after_failure = value_at(importance, key)
    for option in range(walker.sources):
        source = importance.sources[option]
        value = importance.bins[bin_of_next(source)].after_failure
        if source.pending > 0:
            key = _key_after_failure(importance, bin_of_next(source))
            value = value_at(importance, key + source.pending * chain.pending_code)
        ends_walk = source.pending == 0 and walker.near + (source.failed < source.room) <= level
        value = _failure_ratio(importance, source, value) * (ending if ends_walk else 1.0)
        importance.option_values[option], importance.weights[option] = value, source.rate * value
        total += importance.weights[option]
    for dim in range(chain.first_dim, chain.last_dim):
        importance.dims[dim].after_repair = 0.0
    for job in range(system.now.serving):
        source, option, value = source_of_job(system, importance, job), walker.sources + job, 0.0
        if not (
            first or repair_ends_cycle(system, 0) or walker.near - (source.failed <= source.room) <= level
        ):
            dim = _dim_of_mode(system, importance, system.jobs[job])
            row = importance.dims[dim]
            if row.after_repair == 0:
                row.after_repair = value_at(importance, walker.key + key_change(importance, dim, -1))
            ratio, progress = walker.value / row.after_repair, importance.bins[source.bin].progress
            value = 1 / value_ratio(importance, source, source.failed - 1, progress - 1, ratio)
        importance.option_values[option] = value
        importance.weights[option] = job_rate(system, job) * value
        total += importance.weights[option]
    return total


@inlined
def take_move(
    system: System, importance: ImportanceFunction, chain: Record, total: float, scores: Scores | None
) -> None:
    """Draw one of the moves just weighed, and make it with all that follows from it.

    The walk's weight is divided by the move's V(y) / V(x). The caller supplies the rest of the likelihood
    ratio.
    """
    walker = importance.walker
    option = pick(system.rng, importance.weights, walker.sources + system.now.serving, total)
    walker.weight /= importance.option_values[option]
    move = ~(option - walker.sources)
    if option < walker.sources:
        move = _pick_in_source(system, importance, option)
        walker.pending = importance.sources[option].pending
        walker.key += walker.pending * chain.pending_code
    score_move(scores, system, move)
    _make_move(system, importance, move)
    if walker.stale:
        count_units(system, importance)
    walker.value = value_at(importance, walker.key)


@inlined
def _note_failure(system: System, importance: ImportanceFunction, group: int, rate_change: float) -> None:
    source = _source_of(importance, group)
    count(importance, importance.slots[bin_of_next(source), WAITING], 1)
    _note_change(system, importance, source, 1, rate_change)


@inlined
def _note_repair(system: System, importance: ImportanceFunction, mode: int, rate_change: float) -> None:
    count(importance, _dim_of_mode(system, importance, mode), -1)
    _note_change(system, importance, _source_of(importance, system.modes[mode].group), -1, rate_change)


@inlined
def _note_change(
    system: System, importance: ImportanceFunction, source: Record, change: int, rate_change: float
) -> None:
    """Update the walker and a source, after one of its units has failed (+1) or been repaired (−1)."""
    walker, unit = importance.walker, max(source.failed, source.failed + change)
    source.failed += change
    walker.near += change * (unit <= source.room)
    walker.stale |= unit > source.room > 0
    if unit <= source.need:
        importance.bins[source.bin].progress += change
        walker.missing -= change
    source.rate += rate_change
    source.peak = max(source.peak, source.rate)
    if source.rate < DRIFT_GUARD * source.peak:
        if source.bank == OUTSIDE:
            add_up_rates(system, importance)
        else:
            source.rate = source.peak = _rate_of_bank(system, importance, source.bank)


@inlined
def _rate_of_bank(system: System, importance: ImportanceFunction, bank: int) -> float:
    cuts, rate = importance.targets.cuts.diagram, 0.0
    for member in range(cuts.banks[bank].first, cuts.banks[bank].last):
        rate += system.groups[cuts.members[member]].rate
    return rate


@inlined
def _draw_strike(system: System, importance: ImportanceFunction, cause: int, position: int) -> bool:
    """Whether a propagation strikes. Its chance is tilted by the ratio of V after a strike to V without."""
    walker, strike = importance.walker, system.strikes[position]
    has_next = walker.pending > 0 and position + 1 < system.groups[cause].last_strike
    following = walker.pending + 1 if has_next else 0
    walker.key += (following - walker.pending) * importance.chains[walker.chain].pending_code
    walker.pending = following
    if system.groups[strike.target].failed == system.groups[strike.target].count:
        return False
    victim = _source_of(importance, strike.target)
    walker.value = value_at(importance, walker.key)
    ahead = value_at(importance, _key_after_failure(importance, bin_of_next(victim)))
    struck = _failure_ratio(importance, victim, ahead)
    total = strike.probability * struck + 1 - strike.probability
    hits = uniform(system.rng) * total < strike.probability * struck
    walker.weight *= total / (struck if hits else 1.0)
    return bool(hits)


@inlined
def _pick_in_source(system: System, importance: ImportanceFunction, position: int) -> int:
    """The group of a source that fails, drawn in proportion to the failure rates or nearly so."""
    source, cuts, chosen = importance.sources[position], importance.targets.cuts.diagram, -1
    first, last = 0, len(cuts.members)
    if source.bank != OUTSIDE:
        first, last = cuts.banks[source.bank].first, cuts.banks[source.bank].last
    elif source.rate > REJECTION_FLOOR * system.rules.full_rate:
        while chosen < 0 or importance.source_of[chosen] != position:
            chosen = propose_failure(system)
        return chosen
    # A bank that has to lose more units keeps a higher rate for that if it spares its quickest to fail.
    damping = max(source.need - source.failed - 1, 0) / source.rate if last - first > 1 else 0.0
    total = source.rate
    if damping:
        total = 0.0
        for member in range(first, last):
            row = system.groups[cuts.members[member]]
            total += row.rate / (1 + damping * row.unit_rate)
    left = uniform(system.rng) * total
    for member in range(first, last):
        group = cuts.members[member]
        if importance.source_of[group] == position and system.groups[group].rate > 0:
            chosen = group
            left -= system.groups[group].rate / (1 + damping * system.groups[group].unit_rate)
            if left < 0:
                break
    importance.walker.weight *= total / source.rate * (1 + damping * system.groups[chosen].unit_rate)
    return chosen


@routine
def _draw_ticket(system: System, importance: ImportanceFunction) -> int:
    """The place in the queue that a freed crew takes. Under the true law every place has the same chance."""
    tickets, total = system.now.tickets, 0.0
    if tickets == 1:
        return 0
    for place in range(tickets):
        group = system.queue[ticket(system, place)]
        importance.weights[place] = _weigh_modes(system, importance, group, tickets)
        total += importance.weights[place]
    place = pick(system.rng, importance.weights, tickets, total)
    importance.walker.weight *= total / tickets / importance.weights[place]
    return place


@inlined
def _draw_mode(system: System, importance: ImportanceFunction, group: int) -> int:
    """The repair mode of a unit that a crew takes. The lumped state then counts the unit as in repair."""
    row = system.groups[group]
    mode, modes = row.first_mode, row.last_mode - row.first_mode
    if modes > 1:
        total = _weigh_modes(system, importance, group, 0)
        option = pick(system.rng, importance.weights, modes, total)
        mode += option
        importance.walker.weight *= total / importance.option_values[option]
    bin_ = bin_of_failed(importance, _source_of(importance, group), WAITING)
    count(importance, importance.slots[bin_, WAITING], -1)
    count(importance, importance.slots[bin_, 1 + importance.speeds[mode]], 1)
    return int(mode)


@inlined
def _weigh_modes(system: System, importance: ImportanceFunction, group: int, offset: int) -> float:
    """Put chance times V for each mode of a waiting unit in `weights`, from `offset`. Returns their sum."""
    row, total = system.groups[group], 0.0
    bin_ = bin_of_failed(importance, _source_of(importance, group), WAITING)
    waiting = importance.slots[bin_, WAITING]
    for mode in range(row.first_mode, row.last_mode):
        dim, option = importance.slots[bin_, 1 + importance.speeds[mode]], offset + mode - row.first_mode
        change = 0 if dim == waiting else key_change(importance, waiting, -1) + key_change(importance, dim, 1)
        importance.option_values[option] = value_at(importance, importance.walker.key + change)
        importance.weights[option] = system.modes[mode].probability * importance.option_values[option]
        total += importance.weights[option]
    return total


_make_move = move_maker(
    draw_strike=_draw_strike,
    draw_ticket=_draw_ticket,
    draw_mode=_draw_mode,
    note_failure=_note_failure,
    note_repair=_note_repair,
    part=routine,
)
