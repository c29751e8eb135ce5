"""Working out the main figures of some services: exactly where that is quick, and otherwise by `auto`."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from engine.analysis.answer.exact_figures import (
    QUICK_STATES,
    constant_figures,
    exact_figures,
    horizon_of,
    measures_of,
)
from engine.analysis.answer.service_answer import (
    BY_THE_WAY,
    WITHIN_A_YEAR,
    Figure,
    ServiceAnswer,
    about_as_weak,
)
from engine.analysis.studies.study import Study
from engine.analysis.studies.trials import Row, Trial, TrialOutcome, interval_cells
from engine.analysis.unused_inputs import Unused, unused_inputs
from engine.analysis.weak_points.exact_elasticities import exact_elasticities
from engine.analysis.weak_points.levers import WeakPoint, weak_points
from engine.errors import InputError
from engine.measures import MEASURES, SHORTFALL
from engine.model.conditions import AllOf, Condition, Connected
from engine.model.limits import MAX_PAIRED_NODES
from engine.model.services import same_system
from engine.model.system import Model, Service
from engine.results import Interval, Sensitivity
from engine.settings import Settings

PRECISION, SECONDS_PER_RUN = 0.01, 60.0
_MOST_BY_CHAIN = 15  # services; a chain takes each about half a second, and a run a tenth
_FEW_PAIRS = 45  # those of ten nodes, which each get runs of their own, and so an MTTF
_EDGES_AT_A_TIME = 4  # whose plans are held in memory
_CLOSER_LOOK = 5  # times finer, where the interval holds the target
_WEAK_POINTS, _RANKING_PRECISION = 3, 0.05
_SHOWN = 0.005  # the least elasticity that makes a weak point
# The measures whose runs may also give this one, best first. A run for MTTF is steered by outages.
_GIVEN_BY = {
    "failure-frequency": ("mttf", "unavailability"),
    "mtbf": ("failure-frequency", "mttf", "unavailability"),
    "mean-down-time": ("unavailability",),
}


class Question(NamedTuple):
    """The key of one run."""

    service: str
    measure: str
    ranks_parts: bool = False


class Calculation(Study[Question]):
    """Start it as any study, and read `answers` and `weak_points` at any time.

    Of the `settings`, only the limits, the confidence and the seed count. With `rank_parts` it also finds
    the weakest points of the service that the model is about.
    """

    def __init__(
        self,
        model: Model,
        settings: Settings | None = None,
        services: Sequence[Service] | None = None,
        *,
        rank_parts: bool = False,
    ) -> None:
        settings = settings or Settings(precision=PRECISION, max_seconds=SECONDS_PER_RUN)
        super().__init__(model, replace(settings, measure=measures_of(model)[0]))
        self.services = tuple(model.services if services is None else services)
        self.precision = self.settings.precision or PRECISION
        self._rank_parts = rank_parts and not model.without_rates
        self._solved: dict[str, dict[str, Figure]] = {}  # by service and measure: all that no run gives
        self._wanted: dict[str, tuple[str, ...]] = {}
        self._settled: set[str] = set()
        self._ranking: list[Sensitivity] | None = None  # unless it is to come from a run
        self._earlier_rankings: dict[Condition, list[Sensitivity]] = {}

    def is_about(self, model: Model) -> bool:
        """Whether that model has the same system, services and targets, and the same service in view."""
        same_services = (model.service, model.services) == (self.model.service, self.model.services)
        return model is self.model or (same_services and same_system(model, self.model))

    def carry_over(self, earlier: "Calculation") -> None:
        """Take the figures and weak points that an earlier calculation has settled for the same system.

        Call this before `start`. A new target, or another service in view, then costs next to no work.
        """
        if not same_system(earlier.model, self.model):
            return
        known = {
            answer.service.up_when: answer.figures
            for answer in earlier.answers()
            if answer.service.id in earlier._settled and all(map(self._suffices, answer.figures.values()))
        }
        for service in self.services:
            if figures := known.get(service.up_when):
                self._take(service, figures)
        self._earlier_rankings = earlier._earlier_rankings.copy()
        if earlier._ranking is not None:
            self._earlier_rankings[earlier.model.up_when] = earlier._ranking
        self._ranking = self._earlier_rankings.get(self.model.up_when)

    def answer_in_view(self) -> ServiceAnswer:
        """That of the service which the model is about."""
        return self._answer(next(s for s in self.services if s.id == self.model.service), self.best())

    def answers(self) -> list[ServiceAnswer]:
        """In the order of `services`."""
        runs = self.best()
        return [self._answer(service, runs) for service in self.services]

    def weak_points(self) -> list[WeakPoint]:
        """Up to three sources of failures or lead times on which the leading figure hangs, weakest first.

        That is the unavailability or else, with the sign turned so that weaker is still larger, the MTTF.
        Empty until they are known, and always in a model without rates. Noise is not ranked.
        """
        return self._clear_weak_points()[:_WEAK_POINTS]

    def runners_up(self) -> int:
        """How many more are as weak as the last of `weak_points`, or cannot be told from it."""
        ranked = self._clear_weak_points()
        return sum(about_as_weak(ranked[_WEAK_POINTS - 1], other) for other in ranked[_WEAK_POINTS:])

    def _clear_weak_points(self) -> list[WeakPoint]:
        ranking, measure = self._ranking, self.settings.measure
        if ranking is None:
            run = self.best().get(Question(self.model.service, measure, ranks_parts=True))
            ranking = list(run.result.sensitivities.get(measure, ())) if run and run.result else []
        points = [
            _negated(point) if measure == "mttf" else point
            for point in weak_points(self.model, ranking)
            if point.lever.side == "failure" or point.rate == "lead_time"
        ]
        clear = [s for s in points if s.trusted and (s.elasticity.low or 0) > _SHOWN]
        return sorted(clear, key=lambda s: -(s.elasticity.estimate or 0))

    def unused_inputs(self) -> list[Unused]:
        """What the model says, and none of these services' figures depends on."""
        every = AllOf(tuple(dict.fromkeys(service.up_when for service in self._typical_services())))
        return list(unused_inputs(replace(self.model, up_when=every), [self.settings]))

    def _typical_services(self) -> Sequence[Service]:
        """Services whose conditions between them read all that those of `services` do."""
        return self.services

    def rows(self) -> list[Row]:
        return [
            {
                "service": answer.service.id,
                "measure": measure,
                "unit": MEASURES[measure].unit(self.model.time_unit),
                **interval_cells("estimate", figure.interval),
                "confidence": self.settings.confidence,
                "method": figure.method,
                "trusted": "yes" if figure.trusted else "no",
                "warnings": " ".join(figure.warnings),
                "target": answer.service.target.typed if answer.service.target else "",
                "verdict": answer.verdict or "",
            }
            for answer in self.answers()
            for measure, figure in answer.figures.items()
        ]

    def _conduct(self) -> None:
        # The service in view comes first, as a page leads with it.
        in_view = [service for service in self.services if service.id == self.model.service]
        by_chain = len(self.services) <= _MOST_BY_CHAIN
        self._work_out(in_view, by_chain=True)
        if self._rank_parts and self._ranking is None:
            self._find_weak_points()
        self._share_among_pairs([service for service in self.services if service.id not in self._wanted])
        self._work_out([each for each in self.services if each.id not in self._settled], by_chain=by_chain)

    def _share_among_pairs(self, services: Sequence[Service]) -> None:
        """Settle the services that join two nodes all together, if they far outnumber a tree's edges."""
        model = self.model
        pairs = [s for s in services if isinstance(s.up_when, Connected) and len(s.up_when.nodes) == 2]
        worthwhile = len(pairs) > max(_FEW_PAIRS, len(model.nodes)) and len(model.nodes) <= MAX_PAIRED_NODES
        # Sharing needs one law of the states for all pairs, with outages that end by a unit's repair at its
        # own rate. Under couplings the law can depend on the pair, and one repair can mend several units.
        if model.directed or model.without_rates or model.couplings or not worthwhile:
            return
        from engine.analysis.answer.shared_pairs import SharedPairs  # it needs networkx and scipy

        shared, by_id = SharedPairs(model, pairs, self.settings, self.precision), {s.id: s for s in pairs}
        settings = replace(self.settings, precision=self.precision / 2)
        self._compile(settings)
        for start in range(0, len(shared.edges), _EDGES_AT_A_TIME):
            edges = shared.edges[start : start + _EDGES_AT_A_TIME]
            set_ups = self._in_turn(partial(shared.sample, edge, lambda: self.finished) for edge in edges)
            runs = self._run(
                Trial(Question("", "an edge"), each.plan.model, settings, each) for each in set_ups
            )
            for edge, run in zip(edges, runs, strict=True):
                for name, figures in shared.add(edge, run.result).items():
                    self._take(by_id[name], figures)

    def _take(self, service: Service, figures: Mapping[str, Figure]) -> None:
        """Settle a service with figures from elsewhere, unless they call for a closer look."""
        self._solved[service.id], self._wanted[service.id] = dict(figures), tuple(figures)
        if ServiceAnswer(service, figures).verdict != "too close to call":
            self._settled.add(service.id)

    def _work_out(self, services: Sequence[Service], *, by_chain: bool) -> None:
        self._in_turn(
            partial(self._solve, service, by_chain) for service in services if service.id not in self._wanted
        )
        for measures in (
            ("unavailability", "mttf", WITHIN_A_YEAR, SHORTFALL),
            ("failure-frequency", "mean-down-time"),
        ):
            runs = self.best()
            self._run(
                self._trial(service, measure, self.settings)
                for service in services
                for measure in self._wanted[service.id]
                if measure in (*measures, self.settings.measure) and self._lacks(service, measure, runs)
            )
        runs = self.best()
        close = [
            service for service in services if self._answer(service, runs).verdict == "too close to call"
        ]
        for service in close:
            self._solved[service.id].pop(self.settings.measure, None)  # bounds, which hold the target
        self._run(self._trial(service, self.settings.measure, self._finer(_CLOSER_LOOK)) for service in close)
        self._settled.update(service.id for service in services)

    def _solve(self, service: Service, by_chain: bool) -> None:
        model = self.model.for_service(service)
        constant = constant_figures(model)
        wanted = self._measures_of(model)
        self._solved[service.id] = constant or exact_figures(
            model, self.precision, by_chain=by_chain, only=wanted
        )
        self._wanted[service.id] = tuple(constant) or wanted

    def _measures_of(self, model: Model) -> tuple[str, ...]:
        return measures_of(model)

    def _lacks(self, service: Service, measure: str, runs: dict[Question, TrialOutcome[Question]]) -> bool:
        """Whether the measure needs a run of its own."""
        if Question(service.id, measure) in runs:
            return False
        return not self._suffices(self._figure(service, measure, runs))

    def _suffices(self, figure: Figure | None) -> bool:
        width = figure.interval.rel_half_width if figure and figure.trusted else None
        return width is not None and width <= BY_THE_WAY * self.precision

    def _trial(self, service: Service, measure: str, settings: Settings) -> Trial[Question]:
        settings = replace(settings, measure=measure, horizon=horizon_of(measure, self.model))
        return Trial(Question(service.id, measure), self.model.for_service(service), settings)

    def _figure(
        self, service: Service, measure: str, runs: dict[Question, TrialOutcome[Question]]
    ) -> Figure | None:
        if solved := self._solved.get(service.id, {}).get(measure):
            return solved
        for asked in (measure, *_GIVEN_BY.get(measure, ())):
            run = runs.get(Question(service.id, asked))
            if run and run.result and (measure in run.result.measures or (asked == measure and run.ended)):
                return Figure.from_run(run.result, measure)
        return None

    def _answer(self, service: Service, runs: dict[Question, TrialOutcome[Question]]) -> ServiceAnswer:
        every = {
            measure: self._figure(service, measure, runs) for measure in self._wanted.get(service.id, ())
        }
        figures = {measure: figure for measure, figure in every.items() if figure}
        settled = self.finished or service.id in self._settled
        return ServiceAnswer(service, figures, settled, has_no_long_run=self.settings.measure == "mttf")

    def _find_weak_points(self) -> None:
        self._in_turn([self._rank_exactly])
        if self._ranking is None:
            settings = replace(self.settings, sensitivities=True, precision=_RANKING_PRECISION)
            question = Question(self.model.service, self.settings.measure, ranks_parts=True)
            (run,) = self._run([Trial(question, self.model, settings)])
            if run.result and run.trusted:
                self._ranking = list(run.result.sensitivities.get(self.settings.measure, ()))

    def _rank_exactly(self) -> None:
        with suppress(InputError):
            found = exact_elasticities(self.model, self.settings.measure, QUICK_STATES)
            self._ranking = [
                Sensitivity(group, rate, Interval(value, value, value, 0.0), trusted=True)
                for (group, rate), value in found.items()
            ]


def _negated(point: WeakPoint) -> WeakPoint:
    own = point.elasticity
    estimate, low, high = (None if end is None else -end for end in (own.estimate, own.high, own.low))
    return replace(point, elasticity=replace(own, estimate=estimate, low=low, high=high))
