"""The cheapest set of extra units, crews and parts that meets a target.

Marginal allocation (buy the most gain for the money, again and again) finds a design that meets it. If the
designs that cost less are few enough, every one is then run, which proves the answer without assuming that
more is better. Otherwise a local search takes each purchase back in turn, and tries to do the job for less.
"""

import math
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass
from itertools import islice

from engine.analysis.studies.catalogue import TODAY, Catalogue, Design, minus, plus
from engine.analysis.studies.ratios import bonferroni, is_better, more_is_better, normal_quantile
from engine.analysis.studies.request import MOST_DESIGNS, USUAL_DESIGNS
from engine.analysis.studies.study import Study
from engine.analysis.studies.targets import (
    CLOSER,
    MEETS,
    MISSES,
    UNDECIDED,
    VERDICT_CELLS,
    verdict_against,
)
from engine.analysis.studies.trials import Row, Trial, TrialOutcome
from engine.analysis.studies.upgrades import cut_shares
from engine.errors import InputError
from engine.model.system import Model
from engine.phrases import plural
from engine.settings import Settings

_SHORTLIST = 3  # purchases that are run at each step
_FIRST_ROUND = 0.25  # the share of all runs that the first step may take, to measure each purchase alone
_STALE = 2  # a gain that no cut predicts is measured again once the risk has fallen by this factor
_PER_ROUND = 8  # cheaper designs that are run together
_LAST_LOOKS = 4  # closer looks at the end of a search that cannot be complete


@dataclass(frozen=True)
class Proof:
    """What is known of the designs that cost less than the chosen one, or of all if none is chosen."""

    missing: int
    undecided: list[Design]  # the cheapest first
    not_run: int  # counted up to MOST_DESIGNS and one
    floor: float  # every design that costs less than this misses

    @property
    def complete(self) -> bool:
        return not (self.undecided or self.not_run)


@dataclass(frozen=True)
class _Gain:
    """The interval on the risk that one purchase took away, and the risk of the design it was added to."""

    low: float
    high: float
    of_risk: float


class _OutOfRunsError(Exception):
    """The search has run as many designs as it may."""


class CheapestDesign(Study[Design]):
    def __init__(
        self,
        model: Model,
        settings: Settings,
        target: float,
        most_extra: int | None = None,
        most_designs: int = USUAL_DESIGNS,
    ) -> None:
        super().__init__(model, settings)
        if not 2 <= most_designs <= MOST_DESIGNS:
            raise InputError(f"the search runs 2 to {MOST_DESIGNS:,} designs, not {most_designs:,}")
        self.target, self.most_designs = target, most_designs
        self.catalogue = Catalogue(model, most_extra)
        # Among many designs near the target, one would clear it by luck. So a first run decides only by an
        # interval that holds for all designs at once; the closer look, with its new seed, needs no allowance.
        self.wider = bonferroni(settings.confidence, most_designs) / normal_quantile(settings.confidence)
        self._gains: dict[int, _Gain] = {}  # the latest, by offer
        self._looked_closer: set[Design] = set()

    def _conduct(self) -> None:
        with suppress(_OutOfRunsError):
            self._try([TODAY])
            self._climb(TODAY, max(int(_FIRST_ROUND * self.most_designs), _SHORTLIST))
            if self.chosen() is None:
                self._try([self.catalogue.everything])
            while not self._run_every_cheaper_design() and self._improve():
                pass
        proof = self.proof()
        self._look_closer(proof.undecided[:_LAST_LOOKS] if proof.not_run else proof.undecided)

    def _climb(self, design: Design, width: int = _SHORTLIST, barred: int | None = None) -> None:
        """Marginal allocation, until a design meets the target or no purchase is seen to help.

        It never reaches the cost of the chosen design, except in the first step from `TODAY`, which gives the
        chart something to show when today's design already meets the target.
        """
        offers = self.catalogue.offers
        while True:
            ceiling = self._ceiling() if design or barred is not None else math.inf
            options = [
                at
                for at in range(len(offers))
                if at != barred
                and self.catalogue.has_room(design, at)
                and self.catalogue.cost((*design, at)) < ceiling
            ]
            if (at := self._best_buy(design, options, width, insist=self.chosen() is None)) is None:
                return
            design, width = plus(design, at), _SHORTLIST

    def _best_buy(self, design: Design, options: list[int], width: int, insist: bool) -> int | None:
        """The offer with the most gain for its price, among the `width` that promise most.

        If none of those helps and the search must `insist`, the others are run too.
        """
        if not options or (risk := self._risk(design)) is None:
            return None
        model, offers = self.catalogue.model_of(design), self.catalogue.offers
        shares = cut_shares(model) if any(offers[at].resource.noun == "unit" for at in options) else {}

        def gain(at: int) -> float:
            """The risk of the likely cuts that the purchase lengthens, moved into its measured interval.

            With dozens of offers most gains are within a run's noise, and the cuts then tell them apart.
            """
            resource = offers[at].resource
            guess = risk * shares.get(str(resource.id), 0.0) if resource.noun == "unit" else 0.0
            return min(max(guess, known.low), known.high) if (known := self._gains.get(at)) else guess

        def value(at: int) -> float:
            # A gain beyond the target is worth nothing, so the last purchase is the cheapest that will do.
            useful = min(gain(at), max(risk - self._as_risk(self.target), 0.0) or math.inf)
            return useful / (offers[at].price or 1e-300)

        def is_blind(at: int) -> bool:
            known = self._gains.get(at)
            return offers[at].resource.noun != "unit" and (known is None or known.of_risk > _STALE * risk)

        ranked = sorted(options, key=value, reverse=True)
        shortlist = list(dict.fromkeys([*filter(is_blind, ranked), *ranked[:width]]))
        while shortlist:
            self._try(plus(design, at) for at in shortlist)
            measured = [at for at in shortlist if self._measure(design, at)]
            if helpful := [at for at in measured if gain(at) > 0]:
                return max(helpful, key=value)
            ranked = [at for at in ranked if at not in shortlist]
            shortlist = ranked[:_PER_ROUND] if insist else []
        return None

    def _measure(self, design: Design, at: int) -> bool:
        """Note the gain from adding an offer to a design, and return whether their runs gave one."""
        best, pair = self.best(), (design, plus(design, at))
        before, after = (self._risk(each) for each in pair)
        if before is None or after is None:
            self._gains[at] = _Gain(0.0, 0.0, before or 0.0)
            return False
        widths = [best[each].interval.rel_half_width or 1.0 for each in pair]
        reach = math.hypot(before * widths[0], after * widths[1])
        self._gains[at] = _Gain(before - after - reach, before - after + reach, before)
        return True

    def _run_every_cheaper_design(self) -> bool:
        """Run all that cost less than the chosen design, if the limit on runs allows. Returns whether so."""
        while True:
            best = self.best()
            room = self.most_designs - len(best)
            cheaper = self.catalogue.cheaper_than(self._ceiling())
            not_run = list(islice((design for design in cheaper if design not in best), room + 1))
            if not not_run or len(not_run) > room:
                return not not_run
            self._try(not_run[:_PER_ROUND])

    def _improve(self) -> bool:
        """Take back each purchase in turn, and climb again without it. Returns whether that saved money."""
        if (chosen := self.chosen()) is None:
            return False
        ceiling, purchases = self._ceiling(), sorted(set(chosen), reverse=True)
        for at in purchases:
            self._try([minus(chosen, at)])
            if self._ceiling() < ceiling:
                return True
        for at in purchases:
            self._climb(minus(chosen, at), barred=at)
            if self._ceiling() < ceiling:
                return True
        return False

    def _try(self, designs: Iterable[Design]) -> None:
        """Run the designs that are new, and look closer at any that may be the new choice."""
        best = self.best()
        new = [design for design in designs if design not in best]
        room = self.most_designs - len(best)
        self._run(Trial(design, self.catalogue.model_of(design), self.settings) for design in new[:room])
        target = self._as_risk(self.target)
        self._look_closer([design for design in new[:room] if (self._risk(design) or math.inf) <= target])
        if new[room:]:
            raise _OutOfRunsError

    def _look_closer(self, designs: Iterable[Design]) -> None:
        """Run undecided designs again, the cheapest first, for as long as they could be the choice.

        Each gets one such run: repeating until an interval clears the target would bias the verdict.
        """
        for design in sorted(designs, key=self.catalogue.cost):
            first = self.best()[design]
            if self.catalogue.cost(design) >= self._ceiling():
                return
            could_go_on = first.result and first.result.ending in ("precision", "samples")
            if could_go_on and self.verdict_on(first) == UNDECIDED and design not in self._looked_closer:
                self._looked_closer.add(design)
                # A short run may be far more precise than was asked, and the second must still be finer.
                reached = (first.interval.rel_half_width or 1) / (self.settings.precision or math.inf)
                finer = self._finer(CLOSER / max(min(reached or 1, 1), 1 / CLOSER))
                self._run([Trial(design, self.catalogue.model_of(design), finer)])

    def _as_risk(self, value: float) -> float:
        """A value of the measure on a scale where less is better, and the ways to fail about add up."""
        return 1 / value if more_is_better(self.settings.measure) else value

    def _risk(self, design: Design) -> float | None:
        """A design's estimate as a risk. It only steers the search, so the run need not be trusted."""
        estimate = self.best()[design].interval.estimate
        return self._as_risk(estimate) if estimate else None

    def _ceiling(self) -> float:
        chosen = self.chosen()
        return math.inf if chosen is None else self.catalogue.cost(chosen)

    def verdict_on(self, outcome: TrialOutcome[Design]) -> int:
        asked, usual = outcome.settings, self.settings
        is_first = (asked.precision, asked.samples) == (usual.precision, usual.samples)
        return verdict_against(self.target, outcome, self.wider if is_first else 1.0)

    def by_cost(self) -> list[TrialOutcome[Design]]:
        """The best run of each design, by rising cost. Of two that cost the same, the better comes first."""

        def rank(run: TrialOutcome[Design]) -> tuple[float, float, Design]:
            estimate = run.interval.estimate
            return self.catalogue.cost(run.key), self._as_risk(estimate) if estimate else math.inf, run.key

        return sorted(self.best().values(), key=rank)

    def chosen(self) -> Design | None:
        """The cheapest design that is known to meet the target. It is `TODAY` if that does."""
        meeting = [run.key for run in self.by_cost() if self.verdict_on(run) == MEETS]
        return TODAY if TODAY in meeting else next(iter(meeting), None)

    def proof(self) -> Proof:
        ceiling, cost = self._ceiling(), self.catalogue.cost
        # A run that was stopped before it could be trusted counts as not run. One that failed is undecided.
        told = (
            run for run in self.by_cost() if run.is_whole or run.trusted or (run.result and run.result.error)
        )
        ended = {run.key: self.verdict_on(run) for run in told if run.ended}
        verdicts = {design: verdict for design, verdict in ended.items() if cost(design) < ceiling}
        undecided = [design for design, verdict in verdicts.items() if verdict != MISSES]
        cheaper = (design for design in self.catalogue.cheaper_than(ceiling) if design not in verdicts)
        not_run = list(islice(cheaper, MOST_DESIGNS + 1))
        floor = min(map(cost, undecided[:1] + not_run[:1]), default=ceiling)
        return Proof(len(verdicts) - len(undecided), undecided, len(not_run), floor)

    def frontier(self) -> list[TrialOutcome[Design]]:
        """The efficient frontier of the designs run: the chosen one, and each that beats all cheaper ones.

        It must beat the last on the frontier significantly, or noise would put useless purchases there.
        """
        chosen, measure = self.chosen(), self.settings.measure
        frontier: list[TrialOutcome[Design]] = []
        for run in (run for run in self.by_cost() if run.trusted and run.ended):
            is_a_step = not frontier or is_better(run.interval, frontier[-1].interval, measure, self.wider)
            if is_a_step or run.key == chosen:
                frontier.append(run)
        return frontier

    def rows(self) -> list[Row]:
        chosen, efficient = self.chosen(), {run.key for run in self.frontier()}
        return [
            {
                "adds": "; ".join(
                    plural(count, offer.resource.noun)
                    + ("" if offer.resource.id is None else f" in {offer.resource.id}")
                    for offer, count in self.catalogue.extras(run.key)
                ),
                "cost": self.catalogue.cost(run.key),
                "target": self.target,
                "meets the target": VERDICT_CELLS[self.verdict_on(run)],
                "on the frontier": "yes" if run.key in efficient else "no",
                "chosen": "yes" if run.key == chosen else "no",
                **run.row(self.model.time_unit),
            }
            for run in self.by_cost()
        ]
