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
from engine.schemes.auto.coupled.move_scores import is_needed, score_by_chain, score_by_rule, values_by_label
from engine.schemes.auto.coupled.values import BY_TIME
from engine.schemes.auto.coupled.view import (
    IGNORED,
    View,
    aim,
    is_steered,
    label_of_option,
    look,
    slot_of_task,
)
from engine.schemes.auto.gauss_seidel import BY_CHANCE, BY_DOWNTIME
from engine.schemes.auto.targets import Targets, draw_target, share_of_outage
from engine.schemes.auto.walk import ROULETTE_BELOW, SURVIVAL, WalkSpec, collect_time
from engine.simulate.coupled.rules import begin_move, next_draw, take_option
from engine.simulate.coupled.scoring import score_option
from engine.simulate.coupled.tables import FAILS_TO_START, HITS, NONE, Coupled
from engine.simulate.cycles import HIT, OUTAGES
from engine.simulate.downtime import credit_downtime
from engine.simulate.moves import repair_rate, true_move
from engine.simulate.scoring import score_move, score_stay
from engine.simulate.state import System
from engine.simulate.status import check_status

# The probability of the true law in each choice: with the model's own chain, and with that of a cut.
_DEFENCE_WHOLE, _DEFENCE_CUT = 1e-6, 1e-2
_STOPPING = 2.0  # with no chain: the odds on stopping, where there is something to collect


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
    stop = 1.0 if reward > 0 else 0.0  # the chain's reward is 1, whatever the share
    total, here = (
        (0.0, 0.0) if state == NONE else score_by_chain(system, system.coupled, guide, state, stop, rate)
    )
    if total == 0 and (state == NONE or not (seen.at_rest or seen.whole or stop)):
        total = score_by_rule(system, system.coupled, guide, true_rate)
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
        values_by_label(guide, state)
        for option in range(options):
            guide.scores[option] = chances[option] * guide.by_label[label_of_option(coupled, view, option)]
            total += guide.scores[option]
    elif coupled.now.draw in (HITS, FAILS_TO_START) and is_needed(view, coupled.now.subject):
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
