"""What a coupled model's stays, moves and draws add to a path's scores; see `sampling.scores`.

Each of `Model.parameters` beyond the groups' two rates has a row of its own, and uses its first column.
"""

import numpy as np

from engine.jit import inlined, routine
from engine.jit.arrays import Floats
from engine.sampling.scores import Scores, add_scores
from engine.simulate.coupled.tables import DELAYED, FAILS_TO_START, HITS, IN_REPAIR, NONE, Coupled
from engine.simulate.state import System


def all_up_slopes(system: System, coupled: Coupled, rows: int) -> Floats:
    """By row of the scores: ∂ (the failure rate of the whole system while all is up) / ∂ ln(parameter)."""
    slopes, rates = np.zeros(rows + 1), system.groups["full_rate"]  # what has no row goes to the last
    np.add.at(slopes, coupled.rows["rate_score"], rates)
    np.add.at(slopes, coupled.rows["beta_score"], rates * coupled.rows["beta_slope"])
    return slopes[:-1]


@routine
def score_coupled_stay(scores: Scores, system: System, coupled: Coupled, holding: float) -> None:
    add_scores(scores, len(scores.hits_with) - 1, -holding, 0.0)
    for row in range(len(system.groups)):
        rate, owner = system.groups[row].rate, coupled.rows[row].owner
        if rate != system.groups[row].full_rate or (owner != NONE and coupled.units[owner].factors_on > 0):
            _score_row(scores, coupled, row, holding * (system.groups[row].full_rate - rate), -holding * rate)
    for task in range(system.now.serving):
        if coupled.tasks[task].rate > 0:
            _score_task(scores, coupled, task, -holding * coupled.tasks[task].rate)


@routine
def score_coupled_move(scores: Scores, system: System, coupled: Coupled, move: int) -> None:
    if move >= 0:
        _score_row(scores, coupled, move, 1.0, 1.0)
    elif ~move < system.now.serving and coupled.tasks[~move].rate > 0:
        _score_task(scores, coupled, ~move, 1.0)


@inlined
def score_option(scores: Scores | None, coupled: Coupled, option: int) -> None:
    """Score the option about to be taken. For a chance p that is 1 for yes, and −p / (1 − p) for no."""
    if scores is not None:
        now = coupled.now
        if now.draw == HITS or now.draw == FAILS_TO_START:
            rows = coupled.rows
            place = rows[now.cause].strike_score if now.draw == HITS else rows[now.subject].start_score
            _add(scores, place, 1.0 if option == 1 else -coupled.chances[1] / coupled.chances[0])


@inlined
def _score_row(scores: Scores, coupled: Coupled, row: int, beyond_all_up: float, whole: float) -> None:
    """Score the parameters of a row's rate. No factor applies while all is up, so those get the `whole`."""
    own = coupled.rows[row]
    _add(scores, own.rate_score, beyond_all_up)
    _add(scores, own.beta_score, beyond_all_up * own.beta_slope)
    if own.factor_score != NONE and coupled.units[own.owner].factors_on > 0:
        _add(scores, own.factor_score, whole * coupled.units[own.owner].factors_on)


@inlined
def _score_task(scores: Scores, coupled: Coupled, at: int, amount: float) -> None:
    """Score the rate at which a task ends. A delay and a lead time are given as times, hence their sign."""
    task = coupled.tasks[at]
    if task.stage == IN_REPAIR:
        add_scores(scores, task.owner, 0.0, amount)
    elif task.stage == DELAYED:
        _add(scores, coupled.rows[task.owner].delay_score, -amount)
    else:
        _add(scores, coupled.stocks[task.owner].lead_score, -amount)


@inlined
def _add(scores: Scores, place: int, amount: float) -> None:
    if place != NONE:
        add_scores(scores, place, amount, 0.0)
