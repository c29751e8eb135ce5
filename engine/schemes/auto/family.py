"""A model's cuts: all of them in a diagram or, where none fits, a list and a way to draw the rest."""

import itertools
import math
from collections import Counter
from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from engine.arrays import Floats, Ints, Records, floats, ints, record, spans, table
from engine.model.load import load_of
from engine.model.system import Model
from engine.schemes.auto.cut_laws import CutLaws, CutSet, cut_laws, heaviest_cuts
from engine.schemes.auto.lookup import CODE_BITS, new_table
from engine.schemes.auto.targets import TRIES, Targets
from engine.schemes.auto.traits import Traits
from engine.simulate.cut_pilot import build_cut_sampler
from engine.structure.cut import Clause, Cut, cut_of
from engine.structure.cuts import likeliest_cuts
from engine.structure.diagram import DOWN, Diagram, cut_diagram_of, diagram_of
from engine.structure.pooled_diagram import PooledDiagram, pooled_diagram
from engine.structure.pools import pools_of, unpooled

MOST_LEADING = 800
_MOST_LISTED, _MOST_SPLITS = 300, 64
# The laws of the other cuts. Until one is fitted, queues are taken to make each unit this much likelier.
_QUEUEING = 3.0
_EVENING = 0.6  # the power of the cuts' chances in a law that favours the unlikely ones
_FITTED, _DEFENSIVE = 8.0, 1.0  # their shares of the mixture


class Structure(NamedTuple):
    traits: Traits
    diagram: PooledDiagram | None  # of the up condition
    cuts: Diagram | None


@lru_cache(maxsize=16)
def structure_of(model: Model) -> Structure:
    pools = pools_of(model)
    if (cuts := cut_diagram_of(pools.model)) and (diagram := diagram_of(pools.model)):
        return Structure(Traits(model, pools), pooled_diagram(diagram, pools.members), cuts)
    return Structure(Traits(model, unpooled(model)), None, None)


class Family:
    """Its leading cuts are the likeliest in the long run, or `within` some time of all-up.

    `targets` can draw the others, but has no probabilities for its strata yet.
    """

    def __init__(self, structure: Structure, within: float, most_leading: int = MOST_LEADING) -> None:
        self.traits = traits = structure.traits
        self._diagram = structure.cuts
        stretch = _pressure(traits) if within == math.inf else -np.expm1(-within / traits.repair_times)
        self.log_chances = _log_chances(
            traits, traits.repair_times * stretch
        )  # by step: that its clause holds
        self._struck = self._with_strikes()
        laws = sampler = None
        if structure.cuts:
            queueing = math.log(_QUEUEING) * traits.crews_are_short
            laws = self._laws(self.log_chances + queueing * traits.failed_at_step, 2 * _DEFENSIVE)
            leading, self.complete = heaviest_cuts(laws, 0, most_leading, len(traits.counts))
            if traits.causes and not self.complete:
                leading += heaviest_cuts(laws, len(laws.laws) - 1, most_leading // 2 + 1, len(traits.counts))[
                    0
                ]
            cuts = structure.cuts
        else:
            listed = _listed(traits.model, min(most_leading, _MOST_LISTED), within)
            leading = [tuple(traits.first_step[g[0]] + failed - 1 for g, failed in c.clauses) for c in listed]
            self.complete, cuts = False, _as_diagram(listed)
            sampler = build_cut_sampler(traits.model, self._unit_chances(), listed)
        self.leading = CutSet.of(list(dict.fromkeys(leading)))
        steps = _step_table(traits)
        self.targets = Targets(
            strata=strata_of(self.leading, np.ones(self.leading.size + 1), np.arange(self.leading.size)),
            leading_steps=self.leading.steps,
            leading_keys=new_table(ints(self.leading.summed(steps["code"])))[0],
            steps=steps,
            first_steps=traits.first_step,
            cuts=pooled_diagram(cuts, traits.members),
            laws=laws,
            sampler=sampler,
            retries=self._retries(laws) if laws else 1.0,
            cut=np.empty(len(traits.counts), np.int64),
            now=record(clauses=0, stratum=0),
        )

    def tilted(self, log_tilts: Floats) -> Targets:
        """With the chief law of the other cuts changed by a factor for each failed unit, by pool."""
        traits = self.traits
        laws = self._laws(self.log_chances + log_tilts[traits.pool_of_step] * traits.failed_at_step, _FITTED)
        return self.targets._replace(laws=laws, retries=self._retries(laws))

    def as_cut(self, steps: tuple[int, ...]) -> Cut:
        traits = self.traits
        return cut_of(
            Clause(tuple(sorted(traits.members[traits.pool_of_step[step]])), int(traits.failed_at_step[step]))
            for step in steps
        )

    def _laws(self, chief: Floats, share: float) -> CutLaws:
        assert self._diagram
        weights = [chief, _EVENING * chief, *([self._struck] if self.traits.causes else [])]
        shares = floats([share] + [_DEFENSIVE] * (len(weights) - 1))
        return cut_laws(self._diagram, self.traits.first_step, np.column_stack(weights), shares)

    def _retries(self, laws: CutLaws) -> float:
        leading = min(float(laws.probabilities(self.leading).sum()), 1.0)
        return sum(leading**tries for tries in range(TRIES))

    def _with_strikes(self) -> Floats:
        """As `log_chances`, were every victim's likeliest cause known to have failed."""
        traits, logs = self.traits, self.log_chances.copy()
        for victim, causes in traits.causes.items():
            steps = slice(traits.first_step[victim], traits.last_step[victim])
            cause, chance = max(causes, key=lambda own: own[1])
            struck = traits.failed_at_step[steps] * math.log(chance)
            if cause == victim:  # it has to lose its first unit unaided
                struck += logs[steps.start] - math.log(chance)
            logs[steps] = np.maximum(logs[steps], struck)
        return logs

    def _unit_chances(self) -> list[float]:
        """For victims, between the chance with a cause and without."""
        traits = self.traits
        logs = (self.log_chances + self._struck)[traits.first_step] / 2
        chances: list[float] = (np.minimum(np.exp(logs) / traits.counts, 0.9) * (traits.rates > 0)).tolist()
        return chances


def strata_of(leading: CutSet, worths: Floats, order: Ints) -> Records:
    """The leading cuts in that `order` and then the others, with probabilities in proportion to `worths`."""
    rows = np.append(order, leading.size)
    # No leading cut gets less than a uniform draw can resolve.
    probabilities = np.maximum(worths[rows] / worths.sum(), 1e-12 * (rows < leading.size))
    probabilities /= probabilities.sum()
    cumulative = np.cumsum(probabilities)
    cumulative[np.flatnonzero(probabilities)[-1] :] = 1.0
    first, last = leading.starts[rows], np.append(leading.starts[1:], 0)[rows]
    return table(first=first, last=last, probability=probabilities, cumulative=cumulative)


def _pressure(traits: Traits) -> float:
    """How many times longer a unit is down than in repair, on average."""
    model = traits.model
    group = int(
        np.argmax(traits.work[traits.pool_of] * floats([own.rate_with(0) > 0 for own in model.groups]))
    )
    own, failed = model.groups[group], load_of(model).failed[group]
    work = (own.rate_with(0) + model.victim_rates[group]) * own.mean_repair_time
    return float(own.count * failed / max(own.count - failed, 1e-9) / work)


def _log_chances(traits: Traits, times: Floats) -> Floats:
    """Each pool is taken for a birth-death chain of its own, whose units stay down for these `times`."""
    logs = np.log(traits.step_rates) + np.log(times[traits.pool_of_step] / traits.failed_at_step)
    for units in np.unique(traits.counts).tolist():
        steps = traits.first_step[traits.counts == units, None] + np.arange(units)
        tails = np.logaddexp.accumulate(np.cumsum(logs[steps], axis=1)[:, ::-1], axis=1)[:, ::-1]
        logs[steps] = tails - np.logaddexp(0, tails[:, :1])
    return floats(logs)


def _step_table(traits: Traits) -> Records:
    codes = np.random.default_rng(0).integers(1, 2**CODE_BITS, len(traits.step_rates))
    pools = traits.pool_of_step
    return table(
        pool=pools,
        failed=traits.failed_at_step,
        units=traits.counts[pools],
        rate=traits.step_rates,
        code=codes,
    )


def _listed(model: Model, most: int, within: float) -> list[Cut]:
    """Likely cuts whose clauses each name one group. What is left out is drawn like any unlisted cut."""
    found = likeliest_cuts(model, most, within)
    ways = (
        cut_of(clause for part in parts for clause in part)
        for cut in found.cuts
        for parts in itertools.islice(
            itertools.product(*(_splits(model, c) for c in cut.clauses)), _MOST_SPLITS
        )
    )
    return sorted(dict.fromkeys(ways), key=found.costs.of_cut)[: 2 * most]


def _splits(model: Model, clause: Clause) -> Iterator[list[Clause]]:
    """The first few ways to share out a clause's failed units, among its groups that are most often down."""
    groups = sorted(clause.groups, key=lambda group: -load_of(model).failed[group])
    units = [group for group in groups for _ in range(min(model.groups[group].count, clause.failed))]
    for way in dict.fromkeys(itertools.islice(itertools.combinations(units, clause.failed), _MOST_SPLITS)):
        yield [Clause((group,), failed) for group, failed in Counter(way).items()]


def _as_diagram(cuts: list[Cut]) -> Diagram:
    """An unordered one: a path of nodes for each cut, whose first node also leads on to the cut before."""
    groups: list[int] = []
    edges: list[list[tuple[int, int]]] = []
    for cut in cuts:
        earlier = len(groups) - 1
        for position, clause in enumerate(cut.clauses):
            edges.append([(clause.failed, len(groups) - 1 if position else DOWN)])
            groups.append(clause.groups[0])
        if earlier >= 0:
            edges[-1].insert(0, (0, earlier))
    first, last = spans([len(own) for own in edges])
    failed, children = zip(*(edge for own in edges for edge in own), strict=True)
    return Diagram(table(group=groups, first=first, last=last), table(failed=failed, child=children))
