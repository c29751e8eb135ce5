"""A model's cuts: all of them in a diagram or, where none fits, a list and a way to draw the rest."""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from engine.jit.arrays import Floats, Ints, Records, floats, ints, record, table
from engine.model.system import Model
from engine.model.workload import workload_of
from engine.sampling.cut_pilot import build_cut_sampler
from engine.schemes.auto.bank_parameters import BankParams
from engine.schemes.auto.cut_laws import CutLaws, CutSet, cut_laws, heaviest_cuts
from engine.schemes.auto.listing import as_diagram, likely_cuts
from engine.schemes.auto.lookup import CODE_BITS, new_table
from engine.schemes.auto.targets import TRIES, Targets
from engine.structure.bank_diagram import BankDiagram, bank_diagram
from engine.structure.banks import Banks, banks_of, one_bank_each
from engine.structure.cut import Clause, Cut, cut_of
from engine.structure.cut_counter import CutCounter, cut_counter
from engine.structure.diagram import cut_diagram_of, diagram_of
from engine.structure.rounding import with_capacities_rounded_down

MOST_LEADING = 800
_MOST_LISTED, _LIKELIEST_UNIT = 300, 0.9
# With more of the units down, so many cuts hold at once that the search takes very long to weigh one.
_LIKELIEST_BY_TILT = 0.4
# The laws of the other cuts. Until one is fitted, queues are taken to make each unit this much likelier.
_QUEUEING = 3.0
_EVENING = 0.6  # the power of the cuts' chances in a law that favours the unlikely ones
_FITTED, _DEFENSIVE = 8.0, 1.0  # the odds in the mixture of the fitted law, and of each other one
_CONGESTION_STEPS = 20  # of the fixed-point iteration in `log_congestion`


class CutStructure(NamedTuple):
    """What `auto` knows of a model whatever the question. Either diagram is None where it does not fit."""

    params: BankParams
    diagram: BankDiagram | None  # of the up condition
    cuts: CutCounter | None


@lru_cache(maxsize=16)
def structure_of(model: Model) -> CutStructure:
    banks, diagram, cuts = diagrams_of(model)
    return CutStructure(BankParams(model, banks), diagram, cuts)


@lru_cache(maxsize=16)
def diagrams_of(model: Model) -> tuple[Banks, BankDiagram | None, CutCounter | None]:
    """A model's banks, and over them the diagrams of its up condition and of its cuts, where those fit."""
    banks = banks_of(model)
    if (cuts := cut_diagram_of(banks.model)) and (diagram := diagram_of(banks.model)):
        return banks, bank_diagram(diagram, banks), cut_counter(cuts, banks, ordered=True)
    # Every outage has a cut of the rounded model too. The true condition says which of its states are down.
    if (rounded := with_capacities_rounded_down(banks.model)) and (cuts := cut_diagram_of(rounded)):
        return banks, None, cut_counter(cuts, banks._replace(model=rounded), ordered=True)
    return one_bank_each(model), None, None


class CutFamily:
    """All of a model's cuts: the leading ones by name, and a way to draw the others.

    The leading cuts are the likeliest in the long run, or `within` some time of all-up. Where no diagram
    fits, each bank's chances are taken to be higher by its factor in `log_tilts`. `targets` can draw the
    other cuts, but has no probabilities for its strata yet; `proposal_for` sets those.
    """

    def __init__(
        self, structure: CutStructure, within: float, most_leading: int, log_tilts: Floats | None = None
    ) -> None:
        self.params = params = structure.params
        self._structure, self._within, self._most_leading = structure, within, most_leading
        self.log_tilts = np.zeros(len(params.counts)) if log_tilts is None else log_tilts
        stretch = _pressure(params) if within == math.inf else -np.expm1(-within / params.repair_times)
        # By step: the log chance that its clause holds, and the same once the victims' causes have failed.
        self.log_chances = _log_chances(params, params.repair_times * stretch)
        self._struck = self._with_strikes()
        laws = sampler = None
        if cuts := structure.cuts:
            queueing = math.log(_QUEUEING) * params.pool.is_short
            laws = self._laws(self.log_chances + queueing * params.failed_at_step, 2 * _DEFENSIVE)
            leading, self.complete = self._heaviest(laws)
        else:
            listed, chances = self._listed()
            leading = [
                tuple(params.first_step[banks[0]] + k - 1 for banks, k in cut.clauses) for cut in listed
            ]
            self.complete = False
            cuts = cut_counter(as_diagram(listed), one_bank_each(params.model), ordered=False)
            sampler = build_cut_sampler(params.model, chances, listed)
        self.leading, steps = CutSet.of(leading), _step_table(params)
        self.targets = Targets(
            strata=strata_of(self.leading, np.ones(len(leading) + 1), np.arange(len(leading))),
            leading_steps=self.leading.steps,
            leading_keys=new_table(ints(self.leading.summed(steps["code"])))[0],
            steps=steps,
            first_steps=params.first_step,
            cuts=cuts,
            laws=laws,
            sampler=sampler,
            retries=self._retries(laws) if laws else 1.0,
            cut=np.empty(len(params.counts), np.int64),
            now=record(clauses=0, stratum=0),
        )

    def reranked(self, log_tilts: Floats) -> "CutFamily":
        """The same family, with its leading cuts listed afresh under these factors."""
        return CutFamily(self._structure, self._within, self._most_leading, log_tilts)

    def tilted(self, log_tilts: Floats) -> Floats:
        """The clauses' `log_chances`, with each bank's factor for every unit of it that is down."""
        return floats(self.log_chances + log_tilts[self.params.bank_of_step] * self.params.failed_at_step)

    def with_fitted_law(self, log_tilts: Floats) -> Targets:
        """Targets whose chief law for the other cuts has, by bank, a factor for each failed unit."""
        laws = self._laws(self.tilted(log_tilts), _FITTED)
        return self.targets._replace(laws=laws, retries=self._retries(laws))

    def log_congestion(self, size: float) -> float:
        """The log factor by which the queue makes each unit likelier to be down, while a cut of `size` holds.

        With n units down that is n over the crews, were they shared. The factor in turn raises n.
        """
        params, crews = self.params, self.params.pool.crews
        if self._within < math.inf:
            return 0.0
        factor = 1.0
        for _ in range(_CONGESTION_STEPS):
            outside = (params.work * factor / (1 + params.work / params.counts * factor)).sum()
            factor = max(min(size + float(outside), params.model.units) / crews, 1.0)
        return max(math.log(factor / _pressure(params)), 0.0)

    @property
    def log_sampled(self) -> Floats:
        """By step, the chances that the search for unlisted cuts was tuned to."""
        sampler, params = self.targets.sampler, self.params
        assert sampler
        tails = sampler.tails[sampler.starts[params.bank_of_step] + params.failed_at_step]
        return floats(np.log(np.maximum(tails, 1e-300)) / sampler.tuning["power"])

    def as_cut(self, steps: tuple[int, ...]) -> Cut:
        params = self.params
        return cut_of(
            Clause(tuple(sorted(params.members[params.bank_of_step[step]])), int(params.failed_at_step[step]))
            for step in steps
        )

    def _laws(self, chief: Floats, share: float) -> CutLaws:
        """The mixture of the `chief` law, its evened form and, where failures propagate, the struck law."""
        assert self._structure.cuts
        weights = [chief, _EVENING * chief, *([self._struck] if self.params.causes else [])]
        shares = floats([share] + [_DEFENSIVE] * (len(weights) - 1))
        return cut_laws(
            self._structure.cuts.diagram, self.params.first_step, np.column_stack(weights), shares
        )

    def _retries(self, laws: CutLaws) -> float:
        """The value of `Targets.retries` under these laws."""
        leading = min(float(laws.probabilities(self.leading).sum()), 1.0)
        return sum(leading**tries for tries in range(TRIES))

    def _with_strikes(self) -> Floats:
        """By step, the log chance that its clause holds, given that its bank's likeliest cause has failed."""
        params, logs = self.params, self.log_chances.copy()
        for victim, causes in params.causes.items():
            steps = slice(params.first_step[victim], params.last_step[victim])
            cause, chance = max(causes, key=lambda own: own[1])
            struck = params.failed_at_step[steps] * math.log(chance)
            if cause == victim:  # it has to lose its first unit unaided
                struck += logs[steps.start] - math.log(chance)
            logs[steps] = np.maximum(logs[steps], struck)
        return logs

    def _heaviest(self, laws: CutLaws) -> tuple[list[tuple[int, ...]], bool]:
        """The leading cuts, and whether they are all."""
        most, banks = self._most_leading, len(self.params.counts)
        leading, complete = heaviest_cuts(laws, 0, most, banks)
        if self.params.causes and not complete:
            leading += heaviest_cuts(laws, len(laws.laws) - 1, most // 2 + 1, banks)[0]
        return list(dict.fromkeys(leading)), complete

    def _listed(self) -> tuple[list[Cut], list[float]]:
        """The leading cuts, and each unit's chance to be down in the search for the others."""
        params, most = self.params, min(self._most_leading, _MOST_LISTED)

        def by_unit(log_chances: Floats) -> list[float]:
            logs = log_chances[params.first_step]
            highest = np.maximum(logs, math.log(_LIKELIEST_BY_TILT))
            chances = np.exp(np.minimum(logs + self.log_tilts, highest)) / params.counts
            return list(np.minimum(chances, _LIKELIEST_UNIT) * (params.rates > 0))

        listed = likely_cuts(params.model, by_unit(self.log_chances), most)
        if params.causes:
            listed += likely_cuts(params.model, by_unit(self._struck), most // 2 + 1)
        return list(dict.fromkeys(listed)), by_unit((self.log_chances + self._struck) / 2)


def strata_of(leading: CutSet, weights: Floats, order: Ints) -> Records:
    """Strata for the leading cuts in that `order` and then the others, in proportion to `weights`."""
    rows = np.append(order, leading.size)
    # No leading cut gets less than a uniform draw can resolve.
    probabilities = np.maximum(weights[rows] / weights.sum(), 1e-12 * (rows < leading.size))
    probabilities /= probabilities.sum()
    cumulative = np.cumsum(probabilities)
    cumulative[np.flatnonzero(probabilities)[-1] :] = 1.0
    first, last = leading.starts[rows], np.append(leading.starts[1:], 0)[rows]
    return table(first=first, last=last, probability=probabilities, cumulative=cumulative)


def _pressure(params: BankParams) -> float:
    """How many times longer a unit is down than in repair, on average."""
    model, events = params.model, params.events
    group = int(np.argmax(params.work[params.bank_of] * (events.all_up_rates > 0)))
    own, failed = model.groups[group], workload_of(model).failed[group]
    work = (events.all_up_rates[group] + events.struck_rates[group]) * events.repair_times[group]
    return float(own.count * failed / max(own.count - failed, 1e-9) / work)


def _log_chances(params: BankParams, times: Floats) -> Floats:
    """By step, the log chance that its clause holds: that at least so many units of its bank are down.

    Each bank is taken for a birth-death chain of its own, whose units stay down for these `times`.
    """
    logs = np.log(params.step_rates) + np.log(times[params.bank_of_step] / params.failed_at_step)
    for units in np.unique(params.counts).tolist():
        steps = params.first_step[params.counts == units, None] + np.arange(units)
        tails = np.logaddexp.accumulate(np.cumsum(logs[steps], axis=1)[:, ::-1], axis=1)[:, ::-1]
        logs[steps] = tails - np.logaddexp(0, tails[:, :1])
    return floats(logs)


def _step_table(params: BankParams) -> Records:
    codes = np.random.default_rng(0).integers(1, 2**CODE_BITS, len(params.step_rates))
    banks = params.bank_of_step
    return table(
        bank=banks,
        failed=params.failed_at_step,
        units=params.counts[banks],
        rate=params.step_rates,
        code=codes,
    )
