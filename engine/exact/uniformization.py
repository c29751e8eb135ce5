"""Measures over a horizon, by uniformization: the chain is watched at the ticks of a Poisson clock.

Every term is a product of probabilities, so that tiny values keep their digits.

With the generator Q and a rate Λ above every state's, each tick is a step of P = I + Q / Λ. The distribution
at the time t is then

    π(t) = Σₙ exp(−Λt) (Λt)ⁿ / n! · π(0) Pⁿ.
"""

import math

import numpy as np
from scipy import sparse, special

from engine.errors import InputError
from engine.exact.recovery import recovery_bound
from engine.exact.space import Array, EmbeddedChain
from engine.model.system import Model

# Multiplications, some seconds' worth; and what a step costs before its first one.
_MOST_WORK, _STEP_WORK = 8e9, 20_000


class TooLongError(InputError):
    def __init__(self, ticks: float) -> None:
        super().__init__(
            f"the horizon is too long to solve exactly: it takes {ticks:.2g} steps; use estimate"
        )


def refuse_hopeless(model: Model, horizon: float) -> None:
    """Raise `TooLongError`, before any state is explored, if the repair rates alone make too many ticks."""
    rates = (mode.repair_rate for at in model.failing for mode in model.groups[at].modes)
    ticks = horizon * max(rates, default=0.0)
    if ticks * _STEP_WORK > _MOST_WORK:
        raise TooLongError(ticks)


def mission_bounds(
    model: Model, chain: EmbeddedChain, level: int, horizon: float, downtime: float | None
) -> tuple[float, float]:
    """Lower and upper bounds on the chance to be down for longer than `downtime` or, if that is None, on the
    expected share of the horizon spent down.

    For a downtime of zero the chain must end at its first down state.
    """
    uniformized = _UniformizedChain(chain, level, horizon, downtime or 0.0)
    if downtime:
        return uniformized.chance_to_pass(downtime)
    if downtime == 0:
        failed, escaped = uniformized.expected([chain.to_down, chain.beyond])
        return failed, failed + escaped
    down, escaped = uniformized.expected([chain.down * chain.holding, chain.beyond])
    if not escaped:
        return down / horizon, down / horizon
    # After an escape: at most the time to recover, and then at most a whole mission's downtime.
    recovery = min(recovery_bound(model, chain.most_failed), horizon)
    return down / horizon, min((down + escaped * recovery) / max(1 - escaped, 1e-300) / horizon, 1.0)


class _UniformizedChain:
    def __init__(self, chain: EmbeddedChain, level: int, horizon: float, downtime: float) -> None:
        self.chain, self.horizon = chain, horizon
        self.rate = 1.001 / chain.holding.min()
        self.ticks = _enough_ticks(self.rate * horizon, level)
        self.down_ticks = _enough_ticks(self.rate * downtime, 0) if downtime else 1
        self.moving = 1 / chain.holding / self.rate  # the chance that a tick is a move
        states = len(chain.holding)
        if self.ticks * (_STEP_WORK + (chain.moves.nnz + 6 * states) * self.down_ticks) > _MOST_WORK:
            raise TooLongError(self.ticks)
        home = sparse.csr_array(
            (chain.to_all_up, (np.arange(states), np.zeros(states, int))), (states, states)
        )
        moves = sparse.diags_array(self.moving) @ (chain.moves + home) + sparse.diags_array(1 - self.moving)
        self.forward = sparse.csr_array(moves.T)
        self.tick_comes = special.gammainc(np.arange(1, self.ticks + 1), self.rate * horizon)

    def expected(self, per_move: list[Array]) -> list[float]:
        """The totals over the horizon of what each move collects."""
        rewards = np.array(per_move) * self.moving
        chances = np.zeros(len(self.moving))
        chances[0] = 1
        collected = np.empty((self.ticks, len(per_move)))
        for tick in range(self.ticks):
            collected[tick] = np.einsum("rs,s->r", rewards, chances)
            chances = self.forward @ chances
        return [float(total) for total in self.tick_comes @ collected]

    def chance_to_pass(self, downtime: float) -> tuple[float, float]:
        """Bounds on the chance to be down for longer than `downtime`, by de Souza e Silva and Gail's method.

        Given n ticks, the n + 1 gaps between them are exchangeable, so that k of them together are a
        Beta(k, n + 1 - k) share of the horizon. Columns count the gaps spent down; the last is "or more".
        """
        down, mean = np.flatnonzero(self.chain.down), self.rate * self.horizon
        escapes = self.chain.beyond * self.moving
        chances = np.zeros((len(self.moving), self.down_ticks + 1))
        chances[0, 0] = 1
        gaps = np.arange(1, self.down_ticks + 1)
        passed = escaped = 0.0
        for tick in range(self.ticks):
            shifted = np.roll(chances[down], 1, axis=1)
            shifted[:, -1] += shifted[:, 0]
            shifted[:, 0] = 0
            chances[down] = shifted
            exactly = math.exp(tick * math.log(mean) - mean - math.lgamma(tick + 1))
            if exactly > 0:
                counted = gaps[:tick]  # the first gap is up
                long_enough = special.betaincc(counted, tick + 1 - counted, downtime / self.horizon)
                passed += exactly * float(long_enough @ chances.sum(axis=0)[counted])
            escaped += float(self.tick_comes[tick] * (escapes @ chances).sum())
            chances = self.forward @ chances
        return passed, passed + escaped


def _enough_ticks(mean: float, least: int) -> int:
    """Where to truncate the Poisson sum: far into its tail, and past the `least` ticks that it takes to reach
    every state.
    """
    return int(mean + 8 * math.sqrt(mean)) + 30 + 2 * least
