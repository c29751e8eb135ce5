"""The figures of many pairs of nodes, from one run for each edge of a spanning tree.

`pair_tree` chooses the tree, and `pair_shares` has the estimator. It gives no MTTF, which depends on the
order of a cycle's outages and not only on its down states.
"""

import math
from collections import defaultdict
from collections.abc import Callable, Sequence
from itertools import pairwise

import networkx as nx
import numpy as np

from engine.analysis.answer.pair_shares import Crossings, PairShares
from engine.analysis.answer.pair_tree import Network
from engine.analysis.answer.service_answer import BY_THE_WAY, Figure
from engine.exact.product_form import POWERS
from engine.jit.arrays import floats, ints
from engine.measures import MEASURES
from engine.model.conditions import Connected, terminals
from engine.model.status import worst_state
from engine.model.system import Model, Service
from engine.results import Result
from engine.runs.preparation import Prepared, prepare
from engine.sampling.down_states import draw_down_states
from engine.sampling.intervals import Estimate, quantile
from engine.settings import Settings

_FEWEST_EFFECTIVE, _MOST_EVENTS = 200, 30_000_000  # for the down states of one edge
# The part of the goal that one edge's error may take, relative to that edge's own figures. A pair adds
# the errors of several edges, and may be down only half as often as they are.
_EDGE_SHARE = 0.3

Edge = tuple[int, int]


class SharedPairs:
    """For each of `edges`, call `sample`, make a run on the set-up that it returns, and `add` the result.

    Different threads may sample different edges. A pair that `add` never returns needs runs of its own: it is
    always or never down, an edge on its path is in doubt, or its interval is wider than the precision.
    """

    def __init__(self, model: Model, pairs: Sequence[Service], settings: Settings, precision: float) -> None:
        self._model, self._pairs, self._settings = model, pairs, settings
        self._network = Network(model)
        self._z = quantile(settings.confidence, _FEWEST_EFFECTIVE)
        self._goal = precision / self._z  # as a relative standard error
        # By pair: its unavailability and frequency so far, and their covariance. They are kept in `_units`
        # of the pair's largest term, so that 1e-200 can be squared.
        self._means, self._covariances = np.zeros((2, len(pairs))), np.zeros((2, 2, len(pairs)))
        self._units, self._awaited = np.zeros(len(pairs)), np.zeros(len(pairs), int)
        self._crossings = self._paths_by_edge()
        self._sampled: dict[Edge, tuple[PairShares, float | None]] = {}  # with the exact unavailability
        # The edges that most paths cross go first, so that each later one completes some pairs.
        self.edges = sorted(self._crossings, key=lambda edge: -len(self._crossings[edge].pairs))

    def _paths_by_edge(self) -> dict[Edge, Crossings]:
        network, places = self._network, {node.id: at for at, node in enumerate(self._model.nodes)}
        extremes = ints([np.zeros(len(network.spares)), worst_state(self._model)])
        at_best, at_worst = network.components(network.down(extremes))
        paths, through = dict(nx.all_pairs_shortest_path(network.tree())), defaultdict(list)
        for number, service in enumerate(self._pairs):
            a, b = (places[node] for node in terminals(service.up_when))
            if at_best[a] != at_best[b] or at_worst[a] == at_worst[b]:
                continue
            for place, (near, far) in enumerate(pairwise(paths[a][b]), 1):
                if at_worst[near] != at_worst[far]:
                    through[min(near, far), max(near, far)].append((number, paths[a][b], place))
                    self._awaited[number] += 1
        return {edge: Crossings.of(own) for edge, own in through.items()}

    def sample(self, edge: Edge, is_cancelled: Callable[[], bool]) -> Prepared:
        """Draw the edge's down states until its shares are known well enough, or the work runs out."""
        ends = Connected(tuple(self._model.nodes[node].id for node in edge))
        prepared = prepare(self._model.for_service(Service("", ends)), self._settings)
        shares, events = PairShares(self._network, self._crossings[edge]), 0
        for drawn in draw_down_states(prepared.plan, self._settings.seed, self.edges.index(edge)):
            shares.add(drawn)
            events += drawn.events
            if is_cancelled() or events > _MOST_EVENTS or self._are_known(shares):
                break
        self._sampled[edge] = shares, prepared.plan.exact_value
        return prepared

    def _are_known(self, shares: PairShares) -> bool:
        if shares.effective_samples < _FEWEST_EFFECTIVE:
            return False
        _, covariances = shares.means()
        errors = np.sqrt(np.maximum(covariances.diagonal(), 0)).max(axis=0)
        return bool((errors < _EDGE_SHARE * self._goal * shares.typical * (1, BY_THE_WAY)).all())

    def add(self, edge: Edge, run: Result | None) -> dict[str, dict[str, Figure]]:
        """The figures of the pairs that this edge completes, by service.

        The `run` gives the edge's unavailability, and says whether the walks toward it can be believed.
        """
        shares, exact = self._sampled.pop(edge)
        if not (run and run.trusted) or shares.effective_samples < _FEWEST_EFFECTIVE:
            return {}
        down = exact or run.interval.estimate or 0.0
        error = 0.0 if exact else (run.interval.rel_half_width or 0.0) / self._z
        (means, covariances), pairs = shares.means(), shares.crossings.pairs
        units = np.maximum(self._units[pairs], down)
        old, new = self._units[pairs] / units, down / units
        own = covariances + error**2 * means[:, None] * means[None]
        self._means[:, pairs] = old * self._means[:, pairs] + new * means
        self._covariances[:, :, pairs] = old**2 * self._covariances[:, :, pairs] + new**2 * own
        self._units[pairs] = units
        self._awaited[pairs] -= 1
        complete = pairs[self._awaited[pairs] == 0].tolist()
        return {self._pairs[pair].id: figures for pair in complete if (figures := self._figures(pair))}

    def _figures(self, pair: int) -> dict[str, Figure]:
        """Each measure is a product of powers of the two sums. Empty if they are too wide to serve."""
        means = self._means[:, pair]
        if not means.all():
            return {}
        relative, figures = self._covariances[:, :, pair] / np.outer(means, means), {}
        for name, powers in POWERS.items():
            value = float(np.prod(means**powers) * self._units[pair] ** sum(powers))
            error = math.sqrt(max(float(floats(powers) @ relative @ floats(powers)), 0.0))
            if error > self._goal * (1 if name == "unavailability" else BY_THE_WAY):
                return {}
            found = Estimate(value, error, _FEWEST_EFFECTIVE + 1)
            figures[name] = Figure(found.interval(MEASURES[name], self._settings.confidence), "auto")
        return figures
