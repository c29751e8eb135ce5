"""What each stay and each move of the simulated system adds to a path's scores; see `sampling.scores`."""

from engine.jit import inlined
from engine.jit.arrays import Floats, floats
from engine.model.system import Model
from engine.sampling.random import new_rng
from engine.sampling.scores import Scores, add_scores, score_rows
from engine.simulate.coupled.scoring import all_up_slopes, score_coupled_move, score_coupled_stay
from engine.simulate.coupled.tables import Coupled
from engine.simulate.moves import job_rate
from engine.simulate.state import System, new_system, ticket


def shared_slopes(model: Model) -> Floats:
    """By row of the scores, its part in the all-up failure rate, whose score all rows share."""
    system = new_system(model, new_rng(0))
    if system.coupled:
        return all_up_slopes(system, system.coupled, score_rows(model))
    return floats(system.groups["full_rate"])


@inlined
def score_stay(scores: Scores | None, system: System, holding: float) -> None:
    """Score a stay of mean length `holding` in the present state.

    Call it before the stay's time is collected, since that mean depends on the rates too.
    """
    if scores is not None:
        _score_stay(scores, system, system.coupled, holding)


@inlined
def _score_stay(scores: Scores, system: System, coupled: Coupled | None, holding: float) -> None:
    if coupled is not None:
        score_coupled_stay(scores, system, coupled, holding)
        return
    add_scores(scores, len(system.groups), -holding, 0.0)
    for job in range(system.now.serving):
        group = system.modes[system.jobs[job]].group
        add_scores(scores, group, holding * _idle_rate(system, group), -holding * job_rate(system, job))
    for place in range(system.now.tickets):
        group = system.queue[ticket(system, place)]
        units = system.groups[group].waiting if system.rules.by_group else 1
        add_scores(scores, group, holding * units * _idle_rate(system, group), 0.0)


@inlined
def score_move(scores: Scores | None, system: System, move: int) -> None:
    """Add 1 to the score of the rate at which a move occurs. Call it before the move is made."""
    if scores is not None:
        _score_move(scores, system, system.coupled, move)


@inlined
def _score_move(scores: Scores, system: System, coupled: Coupled | None, move: int) -> None:
    if coupled is not None:
        score_coupled_move(scores, system, coupled, move)
        return
    group = move if move >= 0 else system.modes[system.jobs[~move]].group
    add_scores(scores, group, 1.0 * (move >= 0), 1.0 * (move < 0))


@inlined
def _idle_rate(system: System, group: int) -> float:
    """What each failed unit takes off its group's all-up failure rate."""
    row = system.groups[group]
    return float((row.full_rate - row.rate) / row.failed)
