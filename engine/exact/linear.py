"""Expected totals until a chain leaves, with no subtraction: 1e-30 keeps its digits."""

from graphlib import TopologicalSorter

import numpy as np
from numpy.lib.stride_tricks import as_strided
from scipy import sparse
from scipy.sparse.csgraph import connected_components, reverse_cuthill_mckee

from engine.errors import InputError
from engine.exact.space import Array

# A component is eliminated if it has at most so many states, or else a band of at most so many cells in which
# that takes at most so many multiplications.
_MOST_TO_ELIMINATE, _MOST_CELLS, _MOST_PRODUCTS = 6000, 4e7, 1e10
_QUICK_SWEEPS, _MOST_WORK = 2000, 3e9
_TOLERANCE = 1e-13


def totals_by_state(moves: sparse.csr_array, leaving: Array, rewards: Array) -> Array:
    """The solution of x = rewards + moves x, where no move leads to state 0, whose row is the most exact.

    `leaving` is each state's chance to move to none of the states, given apart so that it need not
    be found as one minus the rest.
    """
    sweeps = int(_MOST_WORK / (max(moves.nnz, 1) * (rewards.shape[1] + 1)))
    totals = _iterate(moves, rewards, min(sweeps, _QUICK_SWEEPS))
    if totals is None:
        totals = _by_components(moves, leaving, rewards)
    if totals is None and sweeps > _QUICK_SWEEPS:
        totals = _iterate(moves, rewards, sweeps)
    if totals is None:
        raise InputError(
            "this model's cycles are too long, and its states too many, to solve exactly; use estimate"
        )
    return totals


def _by_components(moves: sparse.csr_array, leaving: Array, rewards: Array) -> Array | None:
    """Eliminate each strongly connected component by itself, after those that it leads to. None if one is too
    large.

    Each unit that is lost for good takes the chain to a new component, which is far smaller than the whole.
    """
    count, labels = connected_components(moves, connection="strong")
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
        if len(own) > _MOST_TO_ELIMINATE:
            own = own[reverse_cuthill_mckee(moves[own][:, own])]
        rows = moves[own]
        if (banded := _banded(rows[:, own].tocoo())) is None:
            return None
        totals[own] = _eliminate(*banded, onward[own], rewards[own] + rows @ totals)
    return totals


def _banded(moves: sparse.coo_array) -> tuple[Array, int] | None:
    """The matrix as an array, and the farthest that an entry is from its diagonal. None if it is too large.

    Rows overlap in memory, so only the entries within that band may be read or written.
    """
    states, band = moves.shape[0], int(np.abs(moves.row - moves.col).max(initial=0))
    if states <= _MOST_TO_ELIMINATE:
        return moves.toarray(), band
    if 2 * band * states > _MOST_CELLS or band**2 * states > _MOST_PRODUCTS:
        return None
    cells = np.zeros((2 * band + 1) * states)
    matrix = as_strided(cells, (states, states), (2 * band * cells.itemsize, cells.itemsize))
    matrix[moves.row, moves.col] = moves.data
    return matrix, band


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


def _eliminate(moves: Array, band: int, leaving: Array, rewards: Array) -> Array:
    """The GTH algorithm (Grassmann, Taksar and Heyman): Gaussian elimination in which each pivot 1 − pᵢᵢ is
    found as the sum of the chances to move away, so that nothing is subtracted.

    The last state is eliminated first, which keeps the matrix banded.
    """
    for state in range(len(moves) - 1, -1, -1):
        first = max(state - band, 0)
        row, column = moves[state, first:state], moves[first:state, state]
        away = leaving[state] + row.sum()
        row /= away
        rewards[state] /= away
        sources, targets = first + np.flatnonzero(column), first + np.flatnonzero(row)
        through = moves[sources, state]
        if len(targets):
            moves[sources, targets[0] : state] += np.outer(through, moves[state, targets[0] : state])
        leaving[sources] += through * leaving[state] / away
        rewards[sources] += np.outer(through, rewards[state])
    for state in range(1, len(moves)):
        first = max(state - band, 0)
        rewards[state] += moves[state, first:state] @ rewards[first:state]
    return rewards
