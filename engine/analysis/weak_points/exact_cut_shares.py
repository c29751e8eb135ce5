"""Each minimal cut's share of the downtime, or of the first outages, from a small model's chain."""

import numpy as np

from engine.errors import InputError
from engine.exact.chain import explore, leaving_of
from engine.exact.linear import totals_by_state
from engine.exact.space import Array
from engine.exact.state import State
from engine.exact.transitions import Transitions
from engine.measures import Total, measure_named
from engine.model.system import Model
from engine.results import CutShare, Interval
from engine.sampling.scores import RANKED_CUTS
from engine.structure.cuts import smallest_cuts

_MOST_CUTS = 200  # that are told apart; what only larger ones bring down is left to "other cuts"
_WIDEST = 1e-5  # of a truncated chain's bounds, over the value


def exact_cut_shares(model: Model, measure: str, max_states: int) -> tuple[CutShare, ...]:
    """The largest shares, in order. Raises `InputError` if the model is too large.

    A state in which several cuts hold is split evenly among them. For MTTF and gamma, the shares are those of
    the states in which the system first goes down.
    """
    wanted, transitions = measure_named(measure), Transitions(model)
    solution, space, part = explore(model, measure, None, None, max_states)
    if (solution.upper or 0) - (solution.lower or 0) > _WIDEST * solution.value:
        raise InputError("the model is too large for exact shares of its cuts")
    chain, cuts, of_outages = part.chain, smallest_cuts(model, _MOST_CUTS), wanted.rare == Total.HIT
    splits: dict[tuple[int, ...], Array] = {}

    def split(state: State) -> Array:
        """Each cut's part of a down state, and last the whole."""
        if (failed := tuple(transitions.failed(state))) not in splits:
            holds = [
                all(sum(failed[at] for at in groups) >= least for groups, least in cut.clauses)
                for cut in cuts
            ]
            splits[failed] = np.append(np.divide(holds, max(sum(holds), 1)), 1.0)
        return splits[failed]

    rewards = np.zeros((len(chain.holding), len(cuts) + 1))
    for row, state in enumerate(part.states):
        if of_outages and chain.to_down[row]:
            for target, rate in transitions.failures(state, transitions.failed(state)):
                if space.is_down(target):
                    rewards[row] += rate * chain.holding[row] * split(target)
        elif chain.down[row]:
            rewards[row] = chain.holding[row] * split(state)
    totals = totals_by_state(chain.moves, leaving_of(chain, wanted), rewards)[0]
    shares = sorted(zip((totals[:-1] / totals[-1]).tolist(), cuts, strict=True), key=lambda pair: -pair[0])
    return tuple(
        CutShare(
            tuple((tuple(model.groups[at].id for at in groups), least) for groups, least in cut.clauses),
            Interval(share, share, share, 0.0),
            "outages" if of_outages else "downtime",
        )
        for share, cut in shares[:RANKED_CUTS]
        if share > 0
    )
