"""Expected totals until a chain leaves, with no subtraction: 1e-30 keeps its digits."""

from graphlib import TopologicalSorter

import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from engine.errors import InputError
from engine.exact.space import Array

Labels = NDArray[np.int32]

_MOST_TO_ELIMINATE = 6000
_QUICK_SWEEPS, _MOST_WORK = 2000, 3e9
_TOLERANCE = 1e-13


def totals_by_state(moves: sparse.csr_array, leaving: Array, rewards: Array) -> Array:
    """The solution of x = rewards + moves x, where no move leads to state 0, whose row is the most exact.

    `leaving` is each state's chance to move to none of the states, given apart so that it need not
    be found as one minus the rest.
    """
    small = moves.shape[0] <= _MOST_TO_ELIMINATE
    totals = _iterate(
        moves, rewards, _QUICK_SWEEPS if small else int(_MOST_WORK / (moves.nnz * (rewards.shape[1] + 1)))
    )
    if totals is not None:
        return totals
    count, labels = connected_components(moves, connection="strong")
    if np.bincount(labels).max() > _MOST_TO_ELIMINATE:
        raise InputError(
            "this model's cycles are too long, and its states too many, to solve exactly; use estimate"
        )
    return _by_components(moves, leaving, rewards, labels, count)


def _by_components(
    moves: sparse.csr_array, leaving: Array, rewards: Array, labels: Labels, count: int
) -> Array:
    """Eliminate each strongly connected component by itself, after those that it leads to.

    Each unit that is lost for good takes the chain to a new component, which is far smaller than the whole.
    """
    links = moves.tocoo()
    between = labels[links.row] != labels[links.col]
    onward = leaving + np.bincount(links.row, links.data * between, len(leaving))
    order = TopologicalSorter[int](dict.fromkeys(range(count), ()))
    for source, target in set(zip(labels[links.row[between]], labels[links.col[between]], strict=True)):
        order.add(source, target)
    members = np.split(np.argsort(labels, kind="stable"), np.cumsum(np.bincount(labels)))
    totals = np.zeros_like(rewards)
    for label in order.static_order():
        own = members[label]
        rows = moves[own]
        totals[own] = _eliminate(rows[:, own].toarray(), onward[own], rewards[own] + rows @ totals)
    return totals


def _iterate(moves: sparse.csr_array, rewards: Array, sweeps: int) -> Array | None:
    """Sum the Neumann series Σₖ movesᵏ · rewards; None if it has not converged after `sweeps` terms.

    The remainder is at most the chance not to have left yet, times the largest total of any state.
    """
    step = np.column_stack([rewards, np.ones(len(rewards))])
    totals = np.zeros_like(rewards)
    for sweep in range(sweeps):
        totals += step[:, :-1]
        step = moves @ step
        if sweep % 16 == 15 and (staying := step[:, -1]).max() < 0.5:
            to_come = staying[0] * 2 * totals.max(axis=0)
            if np.all(to_come <= _TOLERANCE * totals[0]):
                return totals
    return None


def _eliminate(moves: Array, leaving: Array, rewards: Array) -> Array:
    """The GTH algorithm (Grassmann, Taksar and Heyman): Gaussian elimination in which each pivot 1 − pᵢᵢ is
    found as the sum of the chances to move away, so that nothing is subtracted.

    The last state is eliminated first, which keeps the matrix banded.
    """
    for state in range(len(moves) - 1, -1, -1):
        away = leaving[state] + moves[state, :state].sum()
        moves[state, :state] /= away
        rewards[state] /= away
        sources, targets = np.flatnonzero(moves[:state, state]), np.flatnonzero(moves[state, :state])
        through = moves[sources, state]
        if len(targets):
            moves[sources, targets[0] : state] += np.outer(through, moves[state, targets[0] : state])
        leaving[sources] += through * leaving[state] / away
        rewards[sources] += np.outer(through, rewards[state])
    for state in range(1, len(moves)):
        rewards[state] += moves[state, :state] @ rewards[:state]
    return rewards
