"""The score of each move in a state: its rate times V after it, from a chain or else from a rule of thumb."""

from engine.jit import inlined, routine
from engine.schemes.auto.coupled.guide import Guide
from engine.schemes.auto.coupled.view import View, label_of_task, unit_rate
from engine.schemes.auto.lumped_state import rise_for
from engine.simulate.coupled.tables import IN_REPAIR, NONE, Coupled
from engine.simulate.state import System

_NEEDED, _THREATENING = 4.0, 1.0  # with no chain: the odds on a failure that the cut needs, and on a strike
_LEAST_LEFT = 0.2  # the part of V that a cut's own moves must carry, for them to say what it is
_FIRST_RISE = 0.2  # at rest, where V is 0, the rise of a failure is taken as this part of μ / λ


@inlined
def values_by_label(guide: Guide, state: int) -> float:
    """Set V after each label of a state. One that the chain lacks leaves V as it is, which is returned."""
    column = guide.walker.column
    here = guide.values[state, column]
    for label in range(guide.aimed.now.slots * (guide.aimed.now.modes + 2)):
        guide.by_label[label] = here
    for edge in range(guide.states[state].first, guide.states[state].last):
        guide.by_label[guide.edges[edge].label] = guide.values[guide.edges[edge].target, column]
    return float(here)


@inlined
def score_by_chain(
    system: System, coupled: Coupled, guide: Guide, state: int, stop: float, rate: float
) -> tuple[float, float]:
    """Score each row's failure, and then each task's end, by its rate times V after it.

    Returns their sum, and V in this state. With the score to `stop`, the sum should be V times the `rate` of
    the stay. Where the cut's units differ from the chain's, their moves imply another V, and the rest follow
    suit.
    """
    view, rows, scores = guide.aimed, len(system.groups), guide.scores
    here, lumped, others = values_by_label(guide, state), 0.0, 0.0
    for move in range(rows + system.now.serving):
        own, scores[move] = _score(system, coupled, guide, move, here)
        guide.is_lumped[move] = own
        lumped, others = lumped + scores[move] * own, others + scores[move] * (not own)
    left = rate * here - others
    if view.now.whole or not (lumped > 0 and left > _LEAST_LEFT * rate * here > 0):
        return lumped + others, here
    factor = max((lumped + stop) / left, _LEAST_LEFT)
    for move in range(rows + system.now.serving):
        scores[move] *= 1.0 if guide.is_lumped[move] else factor
    return lumped + factor * others, factor * here


@inlined
def _score(system: System, coupled: Coupled, guide: Guide, move: int, here: float) -> tuple[bool, float]:
    """Whether a move fails or mends a unit that a lumped clause needs, and its score.

    Rows come before tasks.
    """
    view, job = guide.aimed, move - len(system.groups)
    if job < 0:
        group, rate, value = move, system.groups[move].rate, guide.by_label[view.slot_of[move]]
        mean_square = view.slots[view.slot_of[move]].mean_square
        if mean_square > 0 and value > here:
            # A longer repair is both likelier to be under way, and longer in the way of the cut's own.
            value = here + (value - here) * (1 + view.repair_times[move] ** 2 / mean_square) / 2
    else:
        task = coupled.tasks[job]
        group, rate, value = task.owner, task.rate, guide.by_label[label_of_task(system, view, task)]
        if task.stage != IN_REPAIR:
            return False, rate * value
    at = view.clause_of[group]
    if at == NONE or not view.clauses[at].lumped:
        return False, rate * value
    failed = view.clauses[at].failed - (job >= 0)
    if failed >= view.clauses[at].need:
        return False, rate * here
    if job < 0:
        return True, rate * value * _own_rise(coupled, view, group, failed, here, value)
    return True, rate * value / _own_rise(coupled, view, group, failed, value, here)


@inlined
def is_needed(view: View, group: int) -> bool:
    at = view.clause_of[group]
    return bool(at != NONE and view.clauses[at].failed < view.clauses[at].need)


@routine
def score_by_rule(system: System, coupled: Coupled, guide: Guide, rate: float) -> float:
    """Score the moves where no chain knows the state: by failure biasing, balanced among the clauses."""
    view, rows, total = guide.aimed, len(system.groups), 0.0
    open_clauses = threats = 0
    for at in range(view.now.clauses):
        view.clauses[at].rate = 0.0
        open_clauses += view.clauses[at].failed < view.clauses[at].need
    for row in range(rows):
        group, guide.scores[row] = system.groups[row], 0.0
        if is_needed(view, row):
            view.clauses[view.clause_of[row]].rate += group.rate
        for position in range(group.first_strike, group.last_strike):
            if group.rate > 0 and is_needed(view, system.strikes[position].target):
                guide.scores[row], threats = 1.0, threats + 1
                break
    for row in range(rows):
        own = system.groups[row].rate
        score = own + (_THREATENING * rate / threats if guide.scores[row] else 0.0)
        if own > 0 and is_needed(view, row):
            score += _NEEDED * rate * own / view.clauses[view.clause_of[row]].rate / open_clauses
        guide.scores[row] = score
        total += score
    for job in range(system.now.serving):
        guide.scores[rows + job] = coupled.tasks[job].rate
        total += coupled.tasks[job].rate
    return total


@inlined
def _own_rise(coupled: Coupled, view: View, group: int, failed: int, before: float, after: float) -> float:
    """How many times more V rises with a lumped clause's next failure than with that of its slot's mean unit.

    The chain's rise, from `before` to `after`, tells how far off the outage is, and that time gives the rise
    for the clause's own rates. The longer a unit has to wait, the less its own repair time matters.
    """
    clause = view.clauses[view.clause_of[group]]
    mean = view.slots[clause.slot]
    wait = _wait(coupled, group, 1 / mean.repair_rate)
    own_return, mean_return = 1 / (wait + 1 / clause.repair_rate), 1 / (wait + 1 / mean.repair_rate)
    rise = after / before if before > 0 else 1 + _FIRST_RISE * mean_return / mean.unit_rate
    if not rise > 1:
        return 1.0
    own = rise_for(unit_rate(view, clause, failed), own_return, mean.unit_rate, mean_return, rise) / rise
    return float(own * (mean_return / own_return) ** _held_up(coupled, view, clause.pool))


@inlined
def _wait(coupled: Coupled, group: int, repair_time: float) -> float:
    """Roughly how long a unit that failed now would wait to be repaired, if each job took `repair_time`."""
    row = coupled.rows[group]
    pool, wait = coupled.pools[row.pool], 1 / row.delay_rate if row.delay_rate else 0.0
    wait += max(pool.jobs + pool.queued - pool.crews + 1, 0) * repair_time / pool.crews
    if row.stock != NONE:
        stock = coupled.stocks[row.stock]
        wait += max(stock.orders - stock.size + 1, 0) / (stock.orders + 1) / stock.rate
    return float(wait)


@inlined
def _held_up(coupled: Coupled, view: View, at: int) -> float:
    """How many of the cut's units would queue behind one that now took a free crew of this pool, for each
    crew.

    Each of them has the length of that repair to fail in.
    """
    pool, to_come = coupled.pools[at], 0
    if pool.jobs >= pool.crews or pool.places > pool.crews:
        return 0.0
    for clause in range(view.now.clauses):
        if view.clauses[clause].pool == at:
            to_come += max(view.clauses[clause].need - view.clauses[clause].failed, 0)
    return float(max(to_come + pool.jobs - pool.crews, 0) / pool.crews)
