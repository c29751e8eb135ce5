"""What the down states of one edge of the tree add to every pair whose path runs through that edge.

Follow the tree's path from a pair's first node s to its last node t. While the pair is down, some node on
it is the first that s does not reach, and the edge e that leads to that node is down. Each down state of the
pair thus belongs to exactly one edge, and with U(e) the edge's own unavailability,

    unavailability(s, t) = Σₑ U(e) · E[ 1{the state belongs to e} | e is down ]
    frequency(s, t)      = Σₑ U(e) · E[ 1{the state belongs to e} · r | e is down ]

where r is the rate of the repairs that would join s and t again. The second line counts outages as they
end, which in the long run is as often as they begin. The two means come from the weighted down states of
one run of `auto` on the edge, as ratio estimates with their variances by the delta method.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from engine.analysis.answer.pair_tree import Network
from engine.jit.arrays import Floats, Ints, floats, ints
from engine.sampling.down_states import DownStates

# A mean that no sample has moved is still in doubt by this many samples' worth.
_UNSEEN_SAMPLES = 2


@dataclass(frozen=True)
class Crossings:
    """The paths through one edge, a column for each."""

    pairs: Ints  # the number of each one's pair
    starts: Ints
    ends: Ints
    before: Ints  # by place: the path's nodes up to the edge's near end, padded with its start
    far_ends: Ints  # the edge's other end

    @classmethod
    def of(cls, paths: Sequence[tuple[int, Sequence[int], int]]) -> "Crossings":
        """Each path comes with its pair's number, and with the place in it of the edge's far end."""
        longest = max(place for _, _, place in paths)
        return cls(
            ints([pair for pair, _, _ in paths]),
            ints([path[0] for _, path, _ in paths]),
            ints([path[-1] for _, path, _ in paths]),
            ints([[*path[:place], *[path[0]] * (longest - place)] for _, path, place in paths]).T,
            ints([path[place] for _, path, place in paths]),
        )


class PairShares:
    """Running sums over one edge's samples. A sample's figures are its weight W, and A and B for each path.

    A is the part of W that belongs to the edge, and B is that part times the rate r.
    """

    def __init__(self, network: Network, crossings: Crossings) -> None:
        self._network, self.crossings = network, crossings
        self.samples = 0
        self._unit = 0.0  # of the weights, so that tiny ones can be squared
        self._sums = np.zeros((3, len(crossings.pairs)))  # W, A, B
        self._products = np.zeros((3, 3, len(crossings.pairs)))
        self._repairs = 0.0  # W times the rate of all repairs

    def add(self, drawn: DownStates) -> None:
        self.samples += drawn.samples
        if not len(drawn.weights):
            return
        self._unit = self._unit or float(drawn.weights.mean())
        weights = drawn.weights / self._unit
        belongs, rejoining = self._by_state(drawn)
        by_sample = sparse.csr_array((weights, (drawn.sample_of, np.arange(len(weights)))))
        figures = np.stack(
            [floats(by_sample @ each) for each in (np.ones_like(belongs), belongs, belongs * rejoining)]
        )
        self._sums += figures.sum(axis=1)
        self._products += np.einsum("isp,jsp->ijp", figures, figures)
        self._repairs += float(weights @ drawn.repair_rates.sum(axis=1))

    @property
    def effective_samples(self) -> float:
        return float(self._sums[0, 0] ** 2 / (self._products[0, 0, 0] or 1.0))

    @property
    def typical(self) -> Floats:
        """The most that each of the two means can be: 1, and the mean rate of all repairs."""
        return floats([1.0, self._repairs / self._sums[0, 0]])

    def means(self) -> tuple[Floats, Floats]:
        """The two means by path, and their 2 × 2 covariance by path. It needs a sample with some weight."""
        total, products = self._sums[0], self._products
        means = self._sums[1:] / total
        with_weight = products[0, 1:]
        residuals = (
            products[1:, 1:]
            - means[:, None] * with_weight[None]
            - with_weight[:, None] * means[None]
            + means[:, None] * means[None] * products[0, 0]
        )
        unseen = np.diag((_UNSEEN_SAMPLES * self.typical / self.effective_samples) ** 2)
        return floats(means), floats(residuals / total**2 + unseen[:, :, None])

    def _by_state(self, drawn: DownStates) -> tuple[Floats, Floats]:
        """By state and path: whether the state belongs to the edge, and the rate r."""
        paths, network = self.crossings, self._network
        may_matter = (drawn.failed == network.spares + 1) | network.supports
        state, group = (may_matter & (drawn.repair_rates > 0)).nonzero()
        repaired = drawn.failed[state]
        repaired[np.arange(len(state)), group] -= 1
        down, mended = network.down(drawn.failed), network.down(repaired)
        # Most states come up many times, and each is searched once.
        every = np.packbits(np.concatenate([down, mended]), axis=1)
        _, first, kind = np.unique(every.view(f"V{every.shape[1]}"), return_index=True, return_inverse=True)
        labels = network.components(np.concatenate([down, mended])[first])
        own = labels[:, paths.starts]
        joined = labels[:, paths.ends] == own
        belongs = ~joined & (labels[:, paths.far_ends] != own)
        for nodes in paths.before:
            belongs &= labels[:, nodes] == own
        now, after = np.split(kind.ravel(), [len(down)])
        repairs = sparse.csr_array(
            (drawn.repair_rates[state, group], (state, after)), (len(down), len(first))
        )
        return floats(belongs[now]), floats(repairs @ floats(joined))
