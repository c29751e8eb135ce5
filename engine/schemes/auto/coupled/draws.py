"""How often to walk to each cut of a coupled model."""

import numpy as np

from engine.jit.arrays import Floats, Ints, floats, ints
from engine.schemes.auto.coupled.scenarios import LikelyCuts
from engine.schemes.auto.family import strata_of
from engine.schemes.auto.targets import Targets

_ENOUGH_WALKS = 20  # of a pilot, to judge a view by
# Of the draws: the part that goes by the guess and not by the pilot, and the part spread evenly over the
# views.
_BY_GUESS, _EVENLY = 0.1, 0.03
_LEAST_FOR_OTHERS = 0.03
_LEAST_GUESS = 1e-12  # of a part in the answer


class Draws:
    """The probability to draw each leading cut, and last that of the others, as pilots teach it.

    Each is best in proportion to the root mean square of what its walks give. A leading cut's is taken as its
    guessed part in the answer, times a factor that is measured over all the cuts of its view.
    """

    def __init__(self, likely: LikelyCuts, guessed: Floats, view_of: Ints) -> None:
        self._likely, self._guessed = likely, np.maximum(guessed, _LEAST_GUESS)
        self._guessed[-1] *= not likely.complete
        self._kind = np.append(view_of, view_of.max() + 1)
        self._sums = np.zeros(
            (3, self._kind[-1] + 1)
        )  # by kind: walks, and the first two moments over the guess
        self._probabilities = self._mixed(self._guessed, evenly=0.5)

    @property
    def order(self) -> Ints:
        return ints(np.argsort(-self.shares()[:-1], kind="stable"))

    def targets(self) -> Targets:
        return self._likely.targets._replace(
            strata=strata_of(self._likely.leading, self._probabilities, self.order)
        )

    def learn_from(self, tally: Floats) -> None:
        """Take in the tally of walks that were drawn by the present `targets`."""
        rows = np.append(self.order, len(self._guessed) - 1)
        ratios = self._probabilities[rows] / np.maximum(self._guessed[rows], _LEAST_GUESS)
        for power in range(3):
            self._sums[power] += np.bincount(self._kind[rows], tally[:, power] * ratios**power)
        self._probabilities = self._mixed(self._guessed * np.sqrt(self._factors(2)), _EVENLY)

    def shares(self) -> Floats:
        parts = self._guessed * self._factors(1)
        return floats(parts / parts.sum())

    def spread(self) -> float:
        drawn = self._probabilities > 0
        squares = (self._guessed**2 * self._factors(2))[drawn] / self._probabilities[drawn]
        return float(squares.sum() / (self._guessed @ self._factors(1)) ** 2)

    def blind_spots(self) -> list[tuple[float, float]]:
        """The others' part in the answer, and one in how many walks gives them as much as a typical hit."""
        mean, square = self._factors(1)[-1], self._factors(2)[-1]
        if self._likely.complete or not mean:
            return []
        return [(float(self.shares()[-1]), float(square / mean**2 / self._probabilities[-1]))]

    def _factors(self, power: int) -> Floats:
        """By stratum, a moment of what its walks give over its guess.

        A view with few walks takes the mean.
        """
        walks, moments = self._sums[0], self._sums[power] / np.maximum(self._sums[0], 1)
        known = (walks >= _ENOUGH_WALKS) & (moments > 0)
        if not known.any():
            return np.ones(len(self._kind))
        guessed = np.bincount(self._kind, self._guessed)
        usual = np.average(moments[known] ** (1 / power), weights=guessed[known]) ** power
        return floats(np.where(known, moments, usual / (1 + walks / _ENOUGH_WALKS) ** power)[self._kind])

    def _mixed(self, best: Floats, evenly: float) -> Floats:
        within_view = self._guessed / np.maximum(np.bincount(self._kind, self._guessed), 1e-300)[self._kind]
        mixed = (1 - _BY_GUESS - evenly) * best / best.sum() + evenly * within_view / within_view.sum()
        mixed += _BY_GUESS * self._guessed / self._guessed.sum()
        mixed[-1] = 0.0 if self._likely.complete else max(mixed[-1], _LEAST_FOR_OTHERS)
        return floats(mixed / mixed.sum())
