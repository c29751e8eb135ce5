"""A weighted sample of all the cuts, a chain for each, and what each is worth."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from engine.arrays import Floats, Ints, floats, ints
from engine.errors import InputError
from engine.schemes.auto.cut_laws import CutSet
from engine.schemes.auto.family import Family
from engine.schemes.auto.pilot import sample_of_others, usual_rewards
from engine.schemes.auto.shapes import Shapes
from engine.schemes.auto.solver import Shaped, Solver

_SMALLEST_WORTH = 1e-280
_RIDGE = 1e-3


@dataclass(frozen=True, eq=False)
class Appraisal:
    """Its arrays are by cut: the family's leading cuts, and then some of the others."""

    family: Family
    cuts: CutSet
    stands_for: Floats  # how many cuts; 1 for a leading one
    draws: int  # that it took to get the others
    rewards: tuple[float, ...]  # see `Problem`
    shapes: Shapes
    shaped: list[Shaped]
    chains: Ints  # in `shaped`
    worths: Floats  # the expected part in the answer

    @cached_property
    def worth(self) -> float:
        return float((self.worths * self.stands_for).sum())

    @cached_property
    def parts(self) -> Floats:
        """The share of the answer that each stands for."""
        return self.worths * self.stands_for / self.worth

    def log_tilts(self, first: int = 0) -> Floats:
        """By pool, the log factor for each failed unit that best turns the cuts' chances into their worths.

        It is a least-squares fit on the units that each cut from the `first` on needs from each class.
        """
        traits, classes = self.family.traits, self.shapes.finest_classes
        by_step = np.eye(classes.max() + 1)[classes[traits.pool_of_step]] * traits.failed_at_step[:, None]
        units, weights = self.cuts.summed(by_step)[first:], np.sqrt(self.parts[first:]) + 1e-300
        log_gains = (np.log(self.worths) - self.cuts.summed(self.family.log_chances))[first:]
        weights /= weights.sum()
        units -= np.einsum("c,ck->k", weights, units)
        normal = np.einsum("c,ck,cl->kl", weights, units, units) + _RIDGE * np.eye(units.shape[1])
        return floats(np.linalg.solve(normal, np.einsum("c,ck,c->k", weights, units, log_gains))[classes])


def appraise(family: Family, solver: Solver, from_all_up: bool) -> Appraisal:
    traits, cuts, stands_for, draws = family.traits, family.leading, np.ones(family.leading.size), 0
    if not family.complete:
        others, weights, draws = sample_of_others(family.targets)
        cuts, stands_for = cuts.joined(others), np.concatenate([stands_for, weights])
    log_shares = _log_priors(family, cuts) + np.log(stands_for)
    shares = np.exp(log_shares - np.logaddexp.reduce(log_shares))
    rewards = usual_rewards(traits, family.targets, cuts, shares)
    by_clause = np.repeat(shares, np.diff(cuts.starts))
    shapes = Shapes(
        traits, floats(np.bincount(traits.pool_of_step[cuts.steps], by_clause, len(traits.counts)))
    )
    shaped = solver.chains(shapes, cuts, shares, rewards, from_all_up)
    # The finest chain, as in `take_aim`. A cut's worth is that of its chain, in the ratio of their chances.
    by_key = {own.key: number for number, own in enumerate(shaped)}
    keys = cuts.summed(shapes.codes).tolist()
    chains = ints([next((by_key[key] for key in own if key in by_key), 0) for own in keys])
    logs = np.log([max(own.chain.worth, 1e-300) for own in shaped])
    logs -= _log_priors(family, CutSet.of([own.cut for own in shaped]))
    worths = np.exp(np.maximum(logs[chains] + _log_priors(family, cuts), -690))
    if worths.max() < _SMALLEST_WORTH:
        raise InputError("the chance to fail is too small for the numbers used, which end near 1e-300")
    return Appraisal(family, cuts, stands_for, draws, rewards, shapes, shaped, chains, worths)


def _log_priors(family: Family, cuts: CutSet) -> Floats:
    """Roughly, each cut's chance to hold under shared crews, where n failed units gain ∏ k / min(k, c)."""
    traits = family.traits
    sizes = ints(cuts.summed(traits.failed_at_step))
    units = np.arange(1, sizes.max() + 1)
    queueing = np.cumsum(np.log(units / np.minimum(units, traits.model.working_crews)))
    return floats(cuts.summed(family.log_chances) + queueing[sizes - 1])
