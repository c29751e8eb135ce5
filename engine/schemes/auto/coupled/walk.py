"""One walk of a coupled system toward its target, which is a cut or any outage.

It is the walk of `auto.walk`: each move is scored by its rate times V after it, and stopping by the share of
the outage. The draws within a move are steered in the same way. V may be wrong here, and even 0 where there
is something to collect, so each choice follows the true law with a small probability. That also bounds the
likelihood ratio of any one choice (Hesterberg's defensive mixture, 1995).

A walk sets out only from a state in which its view is at rest, and ends at the next such state.
"""

import math

from engine.jit import inlined, routine
from engine.jit.arrays import Record
from engine.sampling.plan import Batch, spend_event
from engine.sampling.random import exponential, pick, uniform
from engine.sampling.scores import RANKED_CUTS, Scores
from engine.schemes.auto.coupled.guide import Guide, state_seen, view_of_target
from engine.schemes.auto.coupled.values import BY_TIME
from engine.schemes.auto.coupled.view import (
    IGNORED,
    View,
    aim,
    is_steered,
    label_of_option,
    label_of_task,
    look,
    slot_of_task,
    unit_rate,
)
from engine.schemes.auto.gauss_seidel import BY_CHANCE, BY_DOWNTIME
from engine.schemes.auto.lumped_state import rise_for
from engine.schemes.auto.targets import Targets, draw_target, share_of_outage
from engine.schemes.auto.walk import ROULETTE_BELOW, SURVIVAL, WalkSpec, collect_time
from engine.simulate.coupled.rules import begin_move, next_draw, take_option
from engine.simulate.coupled.scoring import score_option
from engine.simulate.coupled.tables import FAILS_TO_START, HITS, IN_REPAIR, NONE, Coupled
from engine.simulate.cycles import HIT, OUTAGES
from engine.simulate.downtime import credit_downtime
from engine.simulate.moves import repair_rate, true_move
from engine.simulate.scoring import score_move, score_stay
from engine.simulate.state import System
from engine.simulate.status import check_status

# The probability of the true law in each choice: with the model's own chain, and with that of a cut.
_DEFENCE_WHOLE, _DEFENCE_CUT = 1e-6, 1e-2
# With no chain: the odds on a failure that the cut needs, on a cause that can strike it, and on stopping.
_NEEDED, _THREATENING, _STOPPING = 4.0, 1.0, 2.0
_FIRST_RISE = 0.2  # at rest, where V is 0, the rise of a failure is taken as this part of μ / λ


@inlined
def walk(
    system: System, guide: Guide, spot: float, spec: WalkSpec, batch: Batch, sample: int, time_left: float
) -> None:
    """Make one walk, as `auto.walk.walk` does. Steered by `BY_TIME`, it collects the cycle's length."""
    walker = guide.walker
    walker.hit = walker.downtime = walker.clock = 0.0
    walker.column = BY_DOWNTIME if walker.after_outage else spec.column
    stratum = _choose_target(system, guide, guide.targets, spot)
    if walker.weight > 0:
        look(system, system.coupled, guide.aimed)
        if guide.aimed.now.at_rest:
            _walk(system, guide, spec, batch, sample, time_left)
    given = walker.hit if spec.until_down or spec.column == BY_CHANCE else walker.downtime
    guide.tally[stratum, 0] += 1
    guide.tally[stratum, 1] += given
    guide.tally[stratum, 2] += given**2


@inlined
def rank_of_target(guide: Guide) -> int:
    return int(guide.walker.rank)


@inlined
def holds_up_target(system: System, guide: Guide, job: int) -> bool:
    """Whether the target may be waiting for a task to end."""
    return slot_of_task(guide.aimed, system.coupled.tasks[job]) != IGNORED


@inlined
def _choose_target(system: System, guide: Guide, targets: Targets | None, spot: float) -> int:
    """Draw the target, set the walk's weight and view to suit it, and return its stratum."""
    walker, number, stratum = guide.walker, 0, 0
    walker.weight, walker.rank = 1.0, RANKED_CUTS
    if targets is not None:
        walker.weight, stratum = draw_target(targets, system.rng, spot), int(targets.now.stratum)
        walker.rank = stratum if stratum < len(targets.strata) - 1 else RANKED_CUTS
        if walker.weight == 0:
            return stratum
        number = view_of_target(guide, targets)
    aim(guide.aimed, system.coupled, guide.tables, number, targets)
    walker.discount = guide.discounts[number]
    return stratum


@inlined
def _share(targets: Targets | None, system: System) -> float:
    if targets is not None:
        return share_of_outage(targets, system.groups)
    return 1.0


@routine
def _walk(system: System, guide: Guide, spec: WalkSpec, batch: Batch, sample: int, time_left: float) -> None:
    walker, seen, timing = guide.walker, guide.aimed.now, spec.column == BY_TIME
    first, been_down, share, walker.drift = True, walker.after_outage, 0.0, 1.0
    while spend_event(batch):
        repairs = repair_rate(system)
        rate = system.now.failure_rate + repairs
        if time_left < math.inf:
            rate = 1.0 if first else rate + walker.discount
            walker.clock += 0.0 if first else exponential(system.rng, rate)
            if walker.clock >= time_left:
                return
        score_stay(batch.scores, system, 1 / rate)
        if timing and first:
            collect_time(batch, sample, 1 / rate, been_down)
        stops, move = _choose_move(system, guide, 1.0 - first if timing else share, repairs, rate)
        if stops and timing:
            collect_time(batch, sample, walker.weight, been_down)
        elif stops:
            walker.downtime = _undiscounted(walker)
            credit_downtime(batch, sample, system, walker.downtime)
        if stops:
            return
        score_move(batch.scores, system, move)
        _make_move(system, system.coupled, guide, move, batch.scores)
        went_down = check_status(system)
        share = _share(guide.targets, system) if seen.holds and system.now.down and not timing else 0.0
        if went_down:
            batch.samples[OUTAGES, sample] += walker.weight * share
        if went_down and not been_down:
            walker.hit = _undiscounted(walker) * share
            batch.samples[HIT, sample] += walker.hit
        if went_down and walker.column == BY_CHANCE:
            walker.column, walker.drift = BY_DOWNTIME, 1.0
        been_down, first = been_down or went_down, False
        if seen.at_rest or (went_down and spec.until_down):
            return
        if walker.drift < ROULETTE_BELOW:
            if uniform(system.rng) >= SURVIVAL:
                return
            walker.weight /= SURVIVAL
            walker.drift /= SURVIVAL


@inlined
def _undiscounted(walker: Record) -> float:
    return float(walker.weight * math.exp(walker.discount * walker.clock) if walker.clock else walker.weight)


@inlined
def _defence(view: View) -> float:
    return _DEFENCE_WHOLE if view.now.whole else _DEFENCE_CUT


@inlined
def _choose_move(
    system: System, guide: Guide, reward: float, repairs: float, rate: float
) -> tuple[bool, int]:
    """Whether the walk stops here, and if not, its move. The stay before that has this `rate`.

    The weight gets the move's true probability, or the `reward` over the rate, over the chosen probability.
    """
    rows, walker, seen, defence = len(system.groups), guide.walker, guide.aimed.now, _defence(guide.aimed)
    state, true_rate = state_seen(guide), system.now.failure_rate + repairs
    here = 0.0 if state == NONE else guide.values[state, walker.column]
    total = 0.0 if state == NONE else _score_by_chain(system, system.coupled, guide, state)
    stop = 1.0 if reward > 0 else 0.0  # the chain's reward is 1, whatever the share
    if total == 0 and (state == NONE or not (seen.at_rest or seen.whole or stop)):
        total = _score_by_rule(system, system.coupled, guide, true_rate)
        stop, here = stop * _STOPPING * true_rate, 0.0
    if total + stop == 0:
        defence, total = 1.0, 1.0
    if uniform(system.rng) < defence:
        move = true_move(system, repairs)
    elif uniform(system.rng) * (total + stop) < stop:
        walker.weight *= reward / rate * (total + stop) / (stop * (1 - defence))
        return True, 0
    else:
        move = pick(system.rng, guide.scores, rows + system.now.serving, total)
        move = move if move < rows else ~(move - rows)
    own = system.groups[move].rate if move >= 0 else system.coupled.tasks[~move].rate
    score = guide.scores[move if move >= 0 else rows + ~move]
    chosen = (1 - defence) * score / (total + stop) + defence * own / true_rate
    walker.weight *= own / rate / chosen if own > 0 else 0.0
    if here > 0 and score > 0:
        walker.drift *= score / here / rate / chosen
    return False, move


@inlined
def _values_by_label(guide: Guide, state: int) -> float:
    """Set V after each label of a state. One that the chain lacks leaves V as it is, which is returned."""
    column = guide.walker.column
    here = guide.values[state, column]
    for label in range(guide.aimed.now.slots * (guide.aimed.now.modes + 2)):
        guide.by_label[label] = here
    for edge in range(guide.states[state].first, guide.states[state].last):
        guide.by_label[guide.edges[edge].label] = guide.values[guide.edges[edge].target, column]
    return float(here)


@inlined
def _score_by_chain(system: System, coupled: Coupled, guide: Guide, state: int) -> float:
    """Score each row's failure, and then each task's end, by its rate times V after it. Returns their sum."""
    view, rows, total = guide.aimed, len(system.groups), 0.0
    here = _values_by_label(guide, state)
    for row in range(rows):
        value, at = guide.by_label[view.slot_of[row]], view.clause_of[row]
        if at != NONE and view.clauses[at].lumped:
            clause = view.clauses[at]
            value = (
                value * _own_rise(view, clause, clause.failed, here, value)
                if clause.failed < clause.need
                else here
            )
        guide.scores[row] = system.groups[row].rate * value
        total += guide.scores[row]
    for job in range(system.now.serving):
        task = coupled.tasks[job]
        value = guide.by_label[label_of_task(system, view, task)]
        at = view.clause_of[task.owner] if task.stage == IN_REPAIR else NONE
        if at != NONE and view.clauses[at].lumped:
            clause = view.clauses[at]
            value = (
                value / _own_rise(view, clause, clause.failed - 1, value, here)
                if clause.failed <= clause.need
                else here
            )
        guide.scores[rows + job] = task.rate * value
        total += guide.scores[rows + job]
    return total


@inlined
def _own_rise(view: View, clause: Record, failed: int, before: float, after: float) -> float:
    """How many times more V rises with a lumped clause's next failure than with that of the chain's mean
    unit.

    The chain's rise, from `before` to `after`, tells how far off the outage is, and that time gives the rise
    for the clause's own rates.
    """
    mean, own = view.slots[clause.slot], unit_rate(view, clause, failed)
    rise = after / before if before > 0 else 1 + _FIRST_RISE * mean.repair_rate / mean.unit_rate
    if not rise > 1:
        return 1.0
    return rise_for(own, clause.repair_rate, mean.unit_rate, mean.repair_rate, rise) / rise


@inlined
def _is_needed(view: View, group: int) -> bool:
    at = view.clause_of[group]
    return bool(at != NONE and view.clauses[at].failed < view.clauses[at].need)


@routine
def _score_by_rule(system: System, coupled: Coupled, guide: Guide, rate: float) -> float:
    """Score the moves where no chain knows the state: by failure biasing, balanced among the clauses."""
    view, rows, total = guide.aimed, len(system.groups), 0.0
    open_clauses = threats = 0
    for at in range(view.now.clauses):
        view.clauses[at].rate = 0.0
        open_clauses += view.clauses[at].failed < view.clauses[at].need
    for row in range(rows):
        group, guide.scores[row] = system.groups[row], 0.0
        if _is_needed(view, row):
            view.clauses[view.clause_of[row]].rate += group.rate
        for position in range(group.first_strike, group.last_strike):
            if group.rate > 0 and _is_needed(view, system.strikes[position].target):
                guide.scores[row], threats = 1.0, threats + 1
                break
    for row in range(rows):
        own = system.groups[row].rate
        score = own + (_THREATENING * rate / threats if guide.scores[row] else 0.0)
        if own > 0 and _is_needed(view, row):
            score += _NEEDED * rate * own / view.clauses[view.clause_of[row]].rate / open_clauses
        guide.scores[row] = score
        total += score
    for job in range(system.now.serving):
        guide.scores[rows + job] = coupled.tasks[job].rate
        total += coupled.tasks[job].rate
    return total


@routine
def _make_move(system: System, coupled: Coupled, guide: Guide, move: int, scores: Scores | None) -> None:
    """Make a move and steer its draws, and then look at the state that it leads to."""
    begin_move(system, coupled, move)
    options = next_draw(system, coupled)
    while options > 0:
        if is_steered(system, coupled, guide.aimed):
            option = _steer_draw(system, coupled, guide, options)
        else:
            option = pick(system.rng, coupled.chances, options, 1.0)
        score_option(scores, coupled, option)
        take_option(system, coupled, option)
        options = next_draw(system, coupled)
    look(system, coupled, guide.aimed)


@inlined
def _steer_draw(system: System, coupled: Coupled, guide: Guide, options: int) -> int:
    """Take an option by its chance times V after it.

    With no chain, a unit that is needed fails at even odds.
    """
    view, chances, state, total = guide.aimed, coupled.chances, state_seen(guide), 0.0
    if state != NONE:
        _values_by_label(guide, state)
        for option in range(options):
            guide.scores[option] = chances[option] * guide.by_label[label_of_option(coupled, view, option)]
            total += guide.scores[option]
    elif coupled.now.draw in (HITS, FAILS_TO_START) and _is_needed(view, coupled.now.subject):
        guide.scores[0], guide.scores[1] = chances[0], max(chances[0], chances[1])
        total = guide.scores[0] + guide.scores[1]
    if total == 0:
        return pick(system.rng, chances, options, 1.0)
    defence = _defence(view)
    for option in range(options):
        guide.scores[option] = (1 - defence) * guide.scores[option] / total + defence * chances[option]
    option = pick(system.rng, guide.scores, options, 1.0)
    guide.walker.weight *= chances[option] / guide.scores[option]
    return option
