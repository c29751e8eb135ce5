"""A model's diagram as layers, in which no path skips a group, for sums that take a layer at a time."""

import itertools
import math
from collections.abc import Iterator

import numpy as np

from engine.model.conditions import Connected, Flow, terminals
from engine.model.system import Model
from engine.structure.dependencies import network_depends
from engine.structure.diagram.budget import Budget, TooLargeError
from engine.structure.diagram.build import diagram_of, network_layers
from engine.structure.diagram.frontier import Frontiers
from engine.structure.diagram.layers import Layer
from engine.structure.diagram.records import DOWN, LEVEL_SHIFT, UP, Diagram

_WORK_PER_STATE = 15


def layers_within(model: Model, max_states: int, most_cells: int) -> Iterator[Layer]:
    """The layers of a model's diagram. Raises `TooLargeError` at a layer of more than `max_states`, or past
    about `most_cells` in all.

    A lone condition on the network is swept and never reduced, which reaches far larger networks, unless its
    links or nodes have dependencies.
    """
    if isinstance(model.up_when, Connected | Flow) and not network_depends(model):
        budget = Budget(most_cells)
        steps = Frontiers(model, budget).steps_around(terminals(model.up_when)[0])
        layers = network_layers(model, model.up_when, steps, budget)
    elif diagram := diagram_of(model, _WORK_PER_STATE * max_states):
        layers = layers_of(diagram, most_cells)
    else:
        raise TooLargeError
    for layer in layers:
        if layer.children.shape[1] > max_states:
            raise TooLargeError
        yield layer


def layers_of(diagram: Diagram, most_cells: float = math.inf) -> Iterator[Layer]:
    """Unroll a reduced diagram. A layer's states are the nodes of its group, and then the lower nodes that
    edges from above reach.
    """
    nodes, failed, child = diagram.nodes, diagram.edges["failed"], diagram.edges["child"]
    groups, first, budget = (
        nodes["group"].tolist(),
        [*nodes["first"].tolist(), len(child)],
        Budget(most_cells),
    )
    parent = np.repeat(np.arange(len(nodes)), nodes["last"] - nodes["first"])
    keys = parent << LEVEL_SHIFT | failed
    bounds = [0, *(np.flatnonzero(np.diff(nodes["group"])) + 1).tolist(), len(nodes)]
    state_of = np.append(np.empty(len(nodes), np.int64), (UP, DOWN))
    states = np.array([len(nodes) - 1])  # their nodes, in falling order
    for stop, start in itertools.pairwise(reversed(bounds)):
        starts = np.array(sorted(set(failed[first[start] : first[stop]].tolist())))
        budget.spend(len(starts) * len(states))
        reached = np.empty((len(starts), len(states)), np.int64)
        own = states[: stop - start]
        reached[:, : len(own)] = child[keys.searchsorted(own << LEVEL_SHIFT | starts[:, None], "right") - 1]
        reached[:, len(own) :] = states[len(own) :]
        states = np.array(sorted(set(reached.ravel().tolist()) - {UP, DOWN}, reverse=True), np.int64)
        state_of[states] = np.arange(len(states))
        yield Layer(groups[start], starts.tolist(), state_of[reached])
