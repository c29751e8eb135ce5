"""The examples of Nakayama's paper on simple failure biasing, and the scheme's exact error."""

import math

import numpy as np

from engine.exact.transitions import ALL_UP, Transitions
from engine.model.document import model_from_document
from engine.model.status import is_up

_COUNTS_AND_ORDERS = {
    1: [(2, 1), (2, 1), (1, 2)],
    2: [(2, 1), (2, 1), (1, 3)],
    3: [(1, 1), (1, 1), (2, 2), (1, 4)],
    4: [(2, 1), (2, 1), (2, 3)],
}


def example(number, epsilon=1e-3, *, orders_set=False):
    components = [
        {"id": f"t{at}", "count": count, "failure_rate": epsilon**order, "order": order if orders_set else 1}
        for at, (count, order) in enumerate(_COUNTS_AND_ORDERS[number], start=1)
    ]
    document = {
        "defaults": {"repair_rate": 1},
        "repair": {"crews": 1, "discipline": "shared"},
        "components": components,
        "up_when": {"all": ["t1", "t2", "t3"]},
    }
    if number == 3:
        # In the paper t1 has its victims only while all is up, which no key can say. Here t1 is down
        # whenever a unit of t3 is, and is repaired after it. So, as there, it never takes the last one.
        components[0]["propagates"] = [{"to": "t2", "probability": 1}, {"to": "t3", "probability": 1}]
        components[2] |= {"propagates": [{"to": "t1", "probability": 1}], "priority": 1}
        document["repair"]["discipline"] = "priority"
        document["up_when"] = {"all": [{"any": ["t1", "t2", "t3"]}, "t4"]}
    return model_from_document(document)


def exact_error(model, group=None):
    """Of one cycle under simple failure biasing: for gamma, or for its derivative by a group's rate."""
    states, steps = _chain(model, group)
    first, second = (_moments(len(states), steps, weighted) for weighted in (False, True))
    mean, square = (first[0], second[0]) if group is None else (first[1], second[2])
    return math.sqrt(square) / abs(mean)


def _chain(model, group):
    """Each step as (from, to or None for down, true chance, likelihood ratio, score)."""
    transitions, states, steps = Transitions(model), {ALL_UP: 0}, []
    waiting = [ALL_UP]
    for state in waiting:
        failed = transitions.failed(state)
        rates, repairs = transitions.failure_rates(failed), list(transitions.repairs(state))
        failing, repairing = sum(rates), sum(rate for _, rate in repairs)
        total, kinds = failing + repairing, bool(failing) + bool(repairing)
        moves = [(after, rate, repairing, False) for after, rate in repairs if after != ALL_UP]
        for scores, outcomes in transitions.scored_moves(state):
            for cause in (model.index[name] for (name, parameter), _ in scores if parameter == "failure"):
                moves += [(*move, failing, cause == group) for move in outcomes]
        for after, rate, of_its_kind, own in moves:
            if after not in states and is_up(model, transitions.failed(after)):
                states[after] = len(states)
                waiting.append(after)
            score = 0 if group is None else own - rates[group] / total
            steps.append((states[state], states.get(after), rate / total, of_its_kind / total * kinds, score))
    return states, steps


def _moments(size, steps, weighted):
    """The means of 1, the score and its square on the way down from all-up; times the ratio if `weighted`."""
    moves = np.zeros((3, size + 1, size + 1))
    for start, end, chance, ratio, score in steps:
        moves[:, start, size if end is None else end] += chance * ratio**weighted * score ** np.arange(3)
    plain, linear, square = np.zeros((3, size + 1))
    plain[size] = 1
    for _ in range(60):  # longer paths add nothing where failures are rare
        square = moves[0] @ square + 2 * moves[1] @ linear + moves[2] @ plain
        linear = moves[0] @ linear + moves[1] @ plain
        plain[:size] = (moves[0] @ plain)[:size]
    return plain[0], linear[0], square[0]
