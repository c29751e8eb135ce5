"""The functions of a fault tree's gates, each from those of its inputs."""

from collections.abc import Mapping, Sequence

from engine.structure.diagram.functions import Algebra
from engine.structure.diagram.gates import (
    DependentUnits,
    FailedUnits,
    FaultTree,
    Gate,
    GroupDown,
    Vote,
    most_votes,
)
from engine.structure.diagram.layers import Layer, reduced
from engine.structure.diagram.records import FALSE, TRUE


def gate_functions(
    tree: FaultTree, functions: Algebra, swept: Mapping[Gate, Sequence[Layer]]
) -> dict[Gate, int]:
    """The function of each gate that is either up or down. `swept` has the layers of those on the network."""
    built: dict[Gate, int] = {}
    for gate in tree.gates:
        if isinstance(gate, GroupDown):
            built[gate] = functions.at_least_down(gate.group, gate.failed)
        elif isinstance(gate, Vote):
            built[gate] = _vote_function(gate, functions, built)
        elif gate in swept:
            built[gate] = reduced(swept[gate], functions)
    return built


def _vote_function(vote: Vote, functions: Algebra, built: Mapping[Gate, int]) -> int:
    """The Boolean function of a k-out-of-n gate, by dynamic programming. `built` has its inputs' functions.

    Let T(i, j) say that the inputs from i on cast at least j votes. Where input i casts k of them, it is
    T(i + 1, j − k). Only the j that can decide the gate are kept: one for an AND or an OR.

    The inputs are taken from the bottom of the order up. An input that shares no group with those below
    it, a module, then costs only its own size for each j.
    """

    def casts(gate: Gate, votes: int) -> int:
        if isinstance(gate, DependentUnits):
            own = casts(gate.own, votes) if gate.own else FALSE
            return functions.if_then_else(built[gate.broken], TRUE, own)
        return functions.at_least_down(gate.group, votes) if isinstance(gate, FailedUnits) else built[gate]

    above, below = sum(map(most_votes, vote.inputs)), 0
    if not 0 < vote.needed <= above:
        return TRUE if vote.needed <= 0 else FALSE
    if len(vote.inputs) == above:  # one vote each, so the size of T is known
        functions.budget.require(vote.needed * (above - vote.needed + 1))
    at_least = {0: TRUE}
    for gate in sorted(vote.inputs, key=lambda gate: functions.top(casts(gate, 1)), reverse=True):
        most = most_votes(gate)
        above -= most
        table = {0: TRUE}
        for votes in range(max(vote.needed - above, 1), min(vote.needed, below + most) + 1):
            fewest, enough = max(votes - below, 1), min(votes, most)
            functions.budget.spend(1 + (enough - fewest) / 2)
            function = at_least[votes - enough]
            for cast in range(enough, fewest - 1, -1):
                otherwise = at_least.get(votes - cast + 1, FALSE)
                function = functions.if_then_else(casts(gate, cast), function, otherwise)
            table[votes] = function
        at_least, below = table, below + most
    return at_least[vote.needed]
