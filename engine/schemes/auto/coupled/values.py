"""The value of each state of a chain: what a walk that has just arrived there is still to collect.

With q(x, y) the chain's rates, q(x) their sum and β the time discount, each value solves

    V(x) = (r(x) + Σ_y q(x, y) V(y)) / (q(x) + β),

and is 0 at rest, where a walk ends. For the downtime r is 1 where the target holds, and for the time it is 1
everywhere. For the chance r is 0, and V is 1 where the target holds. A state in the middle of a move takes no
time.
"""

import math
from typing import NamedTuple

import numpy as np

from engine.errors import InputError
from engine.jit import kernel
from engine.jit.arrays import Floats, Records, floats
from engine.measures import Total
from engine.schemes.auto.coupled.search import Chain
from engine.schemes.auto.gauss_seidel import BY_CHANCE, BY_DOWNTIME
from engine.simulate.coupled.rates import NEVER

BY_TIME = 2  # the third column, beside the two of any importance function
_TOLERANCE, _MOST_SWEEPS, _MOST_WORK = 1e-5, 400, 10_000_000
_LEAK = (
    1e-13  # the chance to leave each state for nowhere, without which a closed set of states has no solution
)
_MOST_DISCOUNT = 64  # over the horizon


class Values(NamedTuple):
    by_state: Floats  # and by column
    discount: float
    loops: bool  # the sweeps did not settle, since likely loops take very many moves to leave


def values_of(chain: Chain, columns: tuple[int, ...], discount: float, until_down: bool) -> Values:
    values, loops = np.zeros((len(chain.states), BY_TIME + 1)), False
    for column in columns:
        values[:, column], settled = _solve(chain, column, discount, until_down)
        loops |= not settled
    return Values(values, discount, loops)


def values_within(chain: Chain, column: int, horizon: float) -> Values:
    """The values for a mission, under the discount that suits its horizon h.

    A walk that collects at its time t has a factor exp(β t) in its weight. So exp(β h) V / β bounds what it
    can give (Chernoff), and β is doubled for as long as that falls.
    """
    best, lowest, product = 1.0, math.inf, 1.0
    while product <= _MOST_DISCOUNT:
        value = value_from_rest(chain, _solve(chain, column, product / horizon, False)[0])
        if not 0 < (bound := value * math.exp(product) / product) < lowest:
            break
        best, lowest, product = product, bound, 2 * product
    return values_of(chain, (BY_CHANCE, BY_DOWNTIME), best / horizon, False)


def value_from_rest(chain: Chain, values: Floats) -> float:
    """The rate at which value is taken up in all-up; or, if none is, in all the states at rest."""
    flows = np.bincount(_sources(chain), chain.edges["rate"] * values[chain.edges["target"]], len(values))
    return float(flows[0] or flows[chain.states["at_rest"]].sum())


def _sources(chain: Chain) -> np.ndarray:
    return np.repeat(np.arange(len(chain.states)), chain.states["last"] - chain.states["first"])


def _solve(chain: Chain, column: int, discount: float, until_down: bool) -> tuple[Floats, bool]:
    """One column, by Gauss-Seidel sweeps if they settle, and otherwise by sparse LU."""
    states, edges = chain
    holds, drawing = states["holds"], states["drawing"]
    rates = np.bincount(_sources(chain), edges["rate"], len(states))
    factors = np.where(drawing, 1.0, 1 / np.maximum(rates + discount, NEVER)) * ~states["at_rest"]
    if column == BY_CHANCE or until_down:
        factors = factors * ~holds
    gains = floats(holds) if column == BY_CHANCE else factors * (holds if column == BY_DOWNTIME else ~drawing)
    values = gains.copy()
    if _sweep(states, edges, gains, factors, values, min(_MOST_SWEEPS, _MOST_WORK // (len(edges) + 1) + 10)):
        return values, True
    from scipy import sparse  # slow to import, and few chains need it
    from scipy.sparse.linalg import splu

    moves = sparse.csc_array(
        (edges["rate"] * factors[_sources(chain)], (_sources(chain), edges["target"])), (len(states),) * 2
    )
    # Pivots on the diagonal of an M-matrix keep every other operation free of cancellation.
    matrix = ((1 + _LEAK) * sparse.eye_array(len(states)) - moves).tocsc()
    solved = splu(matrix, "MMD_AT_PLUS_A", diag_pivot_thresh=0.0, options={"SymmetricMode": True}).solve(
        gains
    )
    return np.maximum(solved, values), False


@kernel
def _sweep(
    states: Records, edges: Records, gains: Floats, factors: Floats, values: Floats, most: int
) -> bool:
    """Sweep back and forth, from below. Returns whether no value still grows by a share that matters."""
    for _ in range(most):
        settled = True
        for turn in range(2 * len(states)):
            at = len(states) - 1 - turn if turn < len(states) else turn - len(states)
            total = 0.0
            for edge in range(states[at].first, states[at].last):
                total += edges[edge].rate * values[edges[edge].target]
            value = gains[at] + factors[at] * total
            settled &= value <= values[at] * (1 + _TOLERANCE)
            values[at] = value
        if settled:
            return True
    return False


class EndlessError(InputError):
    """A cycle can go on for ever."""


def cycle_totals(chain: Chain, until_down: bool) -> dict[Total, float]:
    """A cycle's mean totals, solved without subtraction from the chain of the whole system."""
    from scipy import sparse

    from engine.exact.linear import totals_by_state

    states, edges = chain
    timed = ~states["drawing"]
    every = sparse.csr_array((edges["rate"], (_sources(chain), edges["target"])), (len(states),) * 2)
    rates, under_way = every[timed][:, timed], every[timed][:, ~timed]
    while under_way.nnz:  # the draws of a move come to an end
        rates, under_way = rates + under_way @ every[~timed][:, timed], under_way @ every[~timed][:, ~timed]
    down, holding = states["holds"][timed], 1 / np.maximum(rates.sum(axis=1), NEVER)
    chances = sparse.diags_array(holding) @ rates
    onward = np.arange(len(down)) > 0
    to_down, to_all_up = chances @ floats(down), chances @ floats(~onward)

    def solved(kept: np.ndarray, leaving: Floats, *rewards: Floats) -> list[float]:
        moves = (chances @ sparse.diags_array(floats(onward)))[kept][:, kept].tocsr()
        with np.errstate(all="ignore"):
            return list(totals_by_state(moves, leaving[kept], np.column_stack(rewards)[kept])[0].tolist())

    totals = dict(
        zip((Total.UPTIME, Total.HIT), solved(~down, to_all_up + to_down, holding, to_down), strict=True)
    )
    if not until_down:
        rest = solved(np.ones_like(down), to_all_up, holding, holding * down, to_down * ~down)
        totals |= zip((Total.TIME, Total.DOWNTIME, Total.OUTAGES), rest, strict=True)
    if not all(0 < total < 1 / NEVER**0.9 for total in totals.values()):
        raise EndlessError("the system can come to a state from which it never goes down, or never recovers")
    return totals
