"""The cuts of a coupled model, and a guess at how likely each is.

Units that share a storm, a shock or an empty shelf are not down independently, but they nearly are *given*
that scenario. So a cut's chance is guessed as Σ P(scenario) ∏ (each clause's chance in that scenario). That
is a mixture of product-form laws, from which cuts can be drawn however many there are (`cut_laws`). The guess
only says which cuts get a chain and how often they are drawn, and a pilot then corrects it.
"""

import math
from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from engine.jit import kernel
from engine.jit.arrays import Floats, Ints, floats, ints, record, spans, table
from engine.model.conditions import Condition
from engine.model.events import events_of
from engine.model.mean_times import chance_of_more, mean_down_times, mean_failure_rates
from engine.model.system import Model
from engine.sampling.cut_pilot import build_cut_sampler
from engine.sampling.random import Rng, new_rng
from engine.schemes.auto.coupled.survey import Survey
from engine.schemes.auto.cut_laws import CutLaws, CutSet, cut_laws, heaviest_cuts
from engine.schemes.auto.family import diagrams_of, strata_of
from engine.schemes.auto.listing import as_diagram, likely_cuts
from engine.schemes.auto.lookup import CODE_BITS, new_table
from engine.schemes.auto.targets import TRIES, Targets, draw_other, own_targets
from engine.structure.bank_diagram import BankDiagram
from engine.structure.cut import Clause, Cut, cut_of
from engine.structure.cut_counter import cut_counter

_MOST_SCENARIOS, _MOST_WITHOUT_A_DIAGRAM = 24, 6
_LEADING, _FEWEST_LEADING = 300, 10  # shared among the scenarios by their part in the answer; and for each
_QUEUEING = 2.0  # how many times likelier a unit is to be down for the queue that the rest of its cut makes
_EVENINGS, _MOSTLY_LEADING = (0.6, 0.45, 0.3, 0.2), 0.9  # powers of the clauses' chances, and when to go on
_DEFENSIVE = 0.1  # the odds in the mixture on each law that is no scenario
_DEEP = 0.1  # the chance that is given to a long queue, for a crew or for a part
_LIKELIEST_UNIT = 0.5
_OTHERS_DRAWN, _PURPOSE = 400, 13


class _Scenario(NamedTuple):
    chance: float
    odds: Floats  # by group: that one running unit is down


class LikelyCuts:
    """The leading cuts, a sample of the others, and the `targets` that draw them all.

    `within` is the time that units have to fail in, which is infinite in the long run.
    """

    def __init__(self, model: Model, survey: Survey, within: float) -> None:
        self._model, self._within = model, within
        banks, _, counter = diagrams_of(model)
        self.members = banks.members
        counts = ints([group.count for group in banks.model.groups])
        self._first_steps, self._counts = spans(counts)[0], counts
        of_step = np.repeat(np.arange(len(counts)), counts)
        self.steps = table(
            bank=of_step,
            failed=np.arange(1, model.units + 1) - self._first_steps[of_step],
            units=counts[of_step],
            rate=self._step_rates(),
            code=np.random.default_rng(0).integers(1, 2**CODE_BITS, model.units),
        )
        scenarios = _scenarios(model, survey, within)[
            : _MOST_SCENARIOS if counter else _MOST_WITHOUT_A_DIAGRAM
        ]
        worst = np.max([each.odds for each in scenarios], axis=0)
        self._log_scenarios = np.log([each.chance for each in scenarios])
        self._logs = np.column_stack([self._log_chances(each.odds) for each in scenarios])
        laws = sampler = None
        if counter:
            laws, leading, self.complete = self._laws(counter.diagram, worst)
        else:
            listed = [cut for each in scenarios for cut in self._listed(each, _LEADING // len(scenarios))]
            listed, self.complete = list(dict.fromkeys(listed)), False
            leading = [tuple(self._first_steps[own[0]] + k - 1 for own, k in cut.clauses) for cut in listed]
            counter = cut_counter(as_diagram(listed), banks, ordered=False)
            sampler = build_cut_sampler(model, _chances(np.sqrt(scenarios[0].odds * worst)), listed)
        self.leading = CutSet.of(leading)
        drawn_again = min(float(laws.probabilities(self.leading).sum()), 1.0) if laws else 0.0
        self.targets = Targets(
            strata=strata_of(self.leading, np.ones(len(leading) + 1), np.arange(len(leading))),
            leading_steps=self.leading.steps,
            leading_keys=new_table(ints(self.leading.summed(self.steps["code"])))[0],
            steps=self.steps,
            first_steps=self._first_steps,
            cuts=counter,
            laws=laws,
            sampler=sampler,
            retries=sum(drawn_again**tries for tries in range(TRIES)),
            cut=np.empty(len(counts), np.int64),
            now=record(clauses=0, stratum=0),
        )

    def guesses(self, cuts: CutSet) -> Floats:
        """Each cut's chance to hold, roughly."""
        return floats(np.exp(np.logaddexp.reduce(cuts.summed(self._logs) + self._log_scenarios, axis=1)))

    def some_others(self) -> tuple[CutSet, Floats]:
        """A sample of the cuts that do not lead, and how many of them each stands for."""
        draws, banks = _OTHERS_DRAWN * (not self.complete), len(self._counts)
        steps, weights = np.full((draws, banks), -1), np.zeros(draws)
        if draws:
            _draw_others(own_targets(self.targets, ints([0])), new_rng(0, _PURPOSE), steps, weights)
        found = [tuple(row[row >= 0].tolist()) for row in steps[weights > 0]]
        return CutSet.of(found), weights[weights > 0] / _OTHERS_DRAWN

    def as_cut(self, steps: tuple[int, ...]) -> Cut:
        rows = self.steps[list(steps)]
        return cut_of(Clause(tuple(sorted(self.members[row["bank"]])), int(row["failed"])) for row in rows)

    def _laws(self, cuts: BankDiagram, worst: Floats) -> tuple[CutLaws, list[tuple[int, ...]], bool]:
        """The mixture to draw from, each scenario's leading cuts, and whether those are all.

        Beside the scenarios it has a law for the `worst` of them all at once, and one that is evened out
        until it often gives a cut that does not lead.
        """

        def mixture(logs: Floats, shares: Floats) -> CutLaws:
            return cut_laws(cuts, self._first_steps, logs, shares)

        columns, banks = np.column_stack([self._logs, self._log_chances(worst)]), len(self._counts)
        laws = mixture(columns, np.ones(columns.shape[1]))
        logs = laws.laws["log_total"][:-1] + self._log_scenarios
        parts = np.exp(logs - np.logaddexp.reduce(logs))
        leading, complete = heaviest_cuts(laws, 0, _LEADING, banks)
        if complete:
            return laws, leading, True
        for law, part in enumerate([*parts[1:], 0.0], 1):
            leading += heaviest_cuts(laws, law, _FEWEST_LEADING + int(_LEADING * part), banks)[0]
        leading = list(dict.fromkeys(leading))
        for power in _EVENINGS:
            evened = power * self._logs[:, :1]
            if mixture(evened, np.ones(1)).probabilities(CutSet.of(leading)).sum() < _MOSTLY_LEADING:
                break
        shares = np.append(parts + _DEFENSIVE / len(parts), [_DEFENSIVE] * 2)
        return mixture(np.column_stack([columns, evened]), shares), leading, False

    def _listed(self, scenario: _Scenario, most: int) -> list[Cut]:
        return likely_cuts(self._model, _chances(scenario.odds), most)

    def _step_rates(self) -> Floats:
        """By step, the rate at which its bank loses that unit by itself.

        A bank's groups are taken as alike.
        """
        events, rates = events_of(self._model), []
        for members, count in zip(self.members, self._counts.tolist(), strict=True):
            start = events.first_rate[members[0]]
            alike = events.all_up_rates[list(members)].sum() * np.arange(count, 0, -1) / count
            rates.append(events.rates[start : start + count] if len(members) == 1 else alike)
        return floats(np.maximum(np.concatenate(rates), 1e-300))

    def _log_chances(self, odds: Floats) -> Floats:
        """By step, the log chance that its clause holds, were each bank a birth-death chain of its own."""
        model, failed = self._model, self.steps["failed"]
        firsts = [members[0] for members in self.members]
        of_bank = floats([np.mean(odds[list(members)]) for members in self.members])
        actives = ints(
            [
                model.groups[at].active if len(own) == 1 else 0
                for at, own in zip(firsts, self.members, strict=True)
            ]
        )
        working, active = self.steps["units"] - failed + 1, actives[self.steps["bank"]]
        running = np.where(active > 0, np.minimum(working, active), working)
        logs = np.log(np.maximum(of_bank[self.steps["bank"]] * running / failed, 1e-300))
        for units in np.unique(self._counts).tolist():
            steps = self._first_steps[self._counts == units, None] + np.arange(units)
            tails = np.logaddexp.accumulate(np.cumsum(logs[steps], axis=1)[:, ::-1], axis=1)[:, ::-1]
            logs[steps] = tails - np.logaddexp(0, tails[:, :1])
        all_at_once = of_bank * [model.groups[at].beta for at in firsts]
        return floats(np.maximum(logs, np.log(np.clip(all_at_once, 1e-300, 1))[self.steps["bank"]]))


def _chances(odds: Floats) -> list[float]:
    return list(np.minimum(odds / (1 + odds), _LIKELIEST_UNIT).tolist())


def _scenarios(model: Model, survey: Survey, within: float) -> list[_Scenario]:
    """The usual scenario, and then the others, those that promise most first."""
    events, rates = events_of(model), mean_failure_rates(model)
    lost = np.array([not group.repairable for group in model.groups])
    times = np.where(lost & (within < math.inf), within, np.minimum(mean_down_times(model), within))
    queues = [own.pool is not None and events.pools[own.pool].is_short for own in events.logistics]
    unit_rates = np.maximum(
        rates / [f.active for f in events.failures], [f.unit_rate for f in events.failures]
    )
    usual = unit_rates * times * np.where(queues, _QUEUEING, 1) + [f.start_failure for f in events.failures]
    usual = np.where([at in model.failing for at in range(len(rates))], np.maximum(usual, 1e-100), 0.0)
    shares = np.minimum(rates * times, 1.0)  # of the time for which each group has a unit down

    def others() -> Iterator[tuple[float, dict[int, float]]]:
        """Each one's chance, and the odds of the groups that it changes."""
        factors: dict[Condition, dict[int, float]] = defaultdict(dict)
        for failure in events.failures:
            for each in failure.factors:
                if each.factor > 1:
                    factors[each.while_down][failure.group] = usual[failure.group] * each.factor
        for condition, raised in factors.items():
            yield float(shares[list(model.groups_behind(condition))].sum()), raised
        causes = [*rates, *(shock.rate * (shock.group is None) for shock in events.shocks)]
        for rate, strikes in zip(causes, events.strikes_by_cause, strict=True):
            if rate and strikes:
                raised = {target: usual[target] + chance / max(1 - chance, 0.1) for target, chance in strikes}
                yield rate * float(np.mean(times[list(raised)])), raised
        for at, stock in enumerate(events.stocks):
            users = [group for group, own in enumerate(events.logistics) if own.stock == at]
            empty = chance_of_more(stock.size - 2, survey.orders[at])
            # A few units wait for the next of many parts to come. Many wait for nearly a whole lead time.
            for chance, wait in (
                (empty, stock.lead_time / (stock.size + 1)),
                (empty * _DEEP, stock.lead_time),
            ):
                yield chance, {group: usual[group] + unit_rates[group] * min(wait, within) for group in users}
        for at, pool in enumerate(events.pools):
            users = [group for group, own in enumerate(events.logistics) if own.pool == at]
            work = rates[users] * events.repair_times[users]
            if (
                pool.is_short and work.any()
            ):  # its crews are busy, and likelier with a long job than a short one
                wait = min(
                    np.average(events.repair_times[users], weights=work * events.repair_times[users]), within
                )
                yield _DEEP, {group: usual[group] + unit_rates[group] * wait * _QUEUEING for group in users}

    found = []
    for chance, raised in others():
        odds = usual.copy()
        odds[list(raised)] = list(raised.values())
        gains = np.sort((odds + 1e-300) / (usual + 1e-300))[
            -2:
        ]  # as for a cut with its two most raised units
        found.append((chance * float(gains.prod()), _Scenario(min(max(chance, 1e-100), 1.0), odds)))
    return [_Scenario(1.0, usual), *(each for _, each in sorted(found, key=lambda pair: -pair[0]))]


@kernel
def _draw_others(targets: Targets, rng: Rng, steps: Ints, weights: Floats) -> None:
    for draw in range(len(weights)):
        weights[draw] = draw_other(targets, rng)
        for clause in range(targets.now.clauses * (weights[draw] > 0)):
            steps[draw, clause] = targets.cut[clause]
