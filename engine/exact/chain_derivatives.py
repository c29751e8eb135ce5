"""Derivatives of the long-run measures from the chain, for small models.

Raising a parameter changes the rate of each move in proportion to its score, d ln(rate) / d ln(parameter). So
a total's derivative is the expected sum, over a cycle's states, of each move's chance times its score times
what it changes in the total still to come.
"""

from collections.abc import Iterator

import numpy as np

from engine.errors import InputError
from engine.exact.chain import Explored, explore, leaving_of, rewards_of
from engine.exact.linear import totals_by_state
from engine.exact.solution import Elasticities, Rates, Solution
from engine.exact.space import StateSpace
from engine.exact.transitions import Transitions
from engine.measures import Total, measure_named
from engine.model.system import Model, Parameter

_WIDEST = 1e-5  # of a truncation's bounds, over the value
_MOST_CELLS = 20_000_000  # states × rates


def chain_elasticities(
    model: Model, name: str, rates: Rates, max_states: int
) -> tuple[Solution, Elasticities]:
    """A measure and its elasticities, d ln(measure) / d ln(parameter). Raises `InputError` if too large."""
    measure = measure_named(name)
    solution, space, part = explore(model, name, None, None, max_states)
    too_wide = (solution.upper or 0) - (solution.lower or 0) > _WIDEST * solution.value
    if too_wide or solution.states * len(rates) > _MOST_CELLS:
        raise InputError("the model is too large for exact sensitivities; use estimate")
    chain = part.chain
    leaving, rewards = leaving_of(chain, measure), rewards_of(chain)
    to_come = totals_by_state(
        chain.moves, leaving, np.column_stack([rewards[total] for total in measure.totals])
    )
    columns = {parameter: at for at, parameter in enumerate(rates)}
    moves = np.array(
        [(columns[key], *rest) for key, *rest in _moves(model, space, part) if key in columns]
    ).reshape(-1, 5)
    column, source, target, outage = moves[:, :4].T.astype(np.int64)
    falling, weight = (moves[:, 4] < 0).astype(np.int64), abs(moves[:, 4])
    elasticities = np.zeros(len(rates))
    for sign, total, own in zip((1, -1), measure.totals, to_come.T, strict=False):
        # Gains and losses are summed apart, as the solver takes no negative reward.
        changes = np.zeros((len(own), 2, len(rates)))
        gains = np.where(target > 0, own[target], 0.0) + outage * (total in (Total.HIT, Total.OUTAGES))
        np.add.at(changes, (source, falling, column), weight * gains)
        np.add.at(changes, (source, 1 - falling, column), weight * own[source])
        gained, lost = totals_by_state(chain.moves, leaving, changes.reshape(len(own), -1))[0].reshape(2, -1)
        elasticities += sign * (gained - lost) / own[0]
    return solution, dict(zip(rates, elasticities.tolist(), strict=True))


def _moves(
    model: Model, space: StateSpace, part: Explored
) -> Iterator[tuple[tuple[str, Parameter], int, int, bool, float]]:
    """Every move of the chain, once for each parameter in its rate, as: that parameter, the move's source,
    its target (0 where the cycle ends), whether it starts an outage, and its probability times its score.
    """
    transitions, rows = Transitions(model), {state: row for row, state in enumerate(part.states)}
    chain = part.chain
    for state, row in rows.items():
        for scores, outcomes in transitions.scored_moves(state):
            for target, rate in outcomes:
                outage = space.is_down(target) and not chain.down[row]
                for parameter, score in scores:
                    yield parameter, row, rows.get(target, 0), outage, score * rate * chain.holding[row]
