"""Every scheme. A line here puts one in the dashboard, on the command line and under the tests."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from pkgutil import resolve_name

from engine.errors import InputError, suggestion
from engine.measures import SHORTFALL, STATIC, needs_long_run
from engine.model.features import features_in_words
from engine.model.system import Model
from engine.sampling.plan import Plan
from engine.schemes.adjustments import for_shortfall, without_empty_cycles
from engine.settings import Settings
from engine.simulate.scoring import shared_slopes

Planner = Callable[[Model, Settings], Plan]
# The scheme to trust when nothing else is known. A short run of it checks each of the others.
REFEREE = "auto"
MOST_SCORED_GROUPS = 10_000
_SCORING_COST = 2  # the cost of an event with scores, over that of one without


@dataclass(frozen=True)
class Scheme:
    """What shared code needs to know of a scheme, so that it never has to ask for one by name."""

    name: str
    title: str
    summary: str
    options: tuple[str, ...]  # the fields of Settings that it reads
    # Its planners, each as "module:function", so that a process imports only the schemes that it runs.
    timed: str | None  # for the measures that follow failures and repairs
    static: str | None = None  # for a snapshot
    checked_by: str | None = REFEREE  # the scheme that gives a second opinion, and that a doubt recommends
    even_weights: bool = False  # its hits all weigh about the same, so what it has not met is small
    ranks_cuts: bool = False  # a run with sensitivities also gives each likely cut's share of the answer
    takes_couplings: bool = False  # it can run a model with any of `Model.couplings`
    adds_to_a_bound: bool = False  # in a snapshot, it samples only what an exact lower bound leaves out

    def planner_for(self, model: Model, settings: Settings) -> Planner:
        """The function that makes this scheme's plan. Raises `InputError` if the measure is not for it.

        So it does for a model that lacks the rates which the measure needs.
        """
        static = settings.measure == STATIC
        if not (path := self.static if static else self.timed):
            others = ", ".join(STATIC_SCHEMES if static else SCHEMES)
            raise InputError(
                f"the scheme {self.name} does not estimate {settings.measure}; use one of {others}"
            )
        if not static:
            model.require_rates()
            self._require_no_couplings(model)
        if needs_long_run(settings.measure):
            model.require_long_run(settings.measure)
        if settings.measure == SHORTFALL:
            model.require_flow()
        planner: Planner = resolve_name(path)
        return planner

    def _require_no_couplings(self, model: Model) -> None:
        if model.couplings and not self.takes_couplings:
            others = ", ".join(name for name, scheme in SCHEMES.items() if scheme.takes_couplings)
            raise InputError(
                f"the scheme {self.name} steers by a picture of the system that has no place for "
                f"{features_in_words(model.couplings)}; use one of {others}"
            )

    def prepare(self, model: Model, settings: Settings) -> Plan:
        return self.planner_for(model, settings)(model, settings)


_COMMON = ("cycle_start", "ratio", "time_method")

_EVERY = {
    scheme.name: scheme
    for scheme in (
        Scheme(
            "auto",
            "Automatic",
            "Draws a way to fail from among all the minimal cuts, by its chance, and steers toward it. "
            "Needs no tuning; use it unless you are comparing methods.",
            (),
            "engine.schemes.auto.long_run_plan:auto",
            "engine.snapshot.auto:auto",
            checked_by=None,
            even_weights=True,
            ranks_cuts=True,
            takes_couplings=True,
        ),
        Scheme(
            "crude",
            "Crude Monte Carlo",
            "Simulates the system as it is. "
            "Suits failures that are not rare, and is the yardstick for the other schemes.",
            ("cycle_start", "time_method"),
            "engine.schemes.plans:crude",
            "engine.snapshot.fishman:crude",
            takes_couplings=True,
            even_weights=True,
        ),
        Scheme(
            "sfb",
            "Simple failure biasing",
            "Makes failures as a whole likelier, and keeps their proportions. "
            "Suits systems with little redundancy and failure rates of one size.",
            ("bias", *_COMMON),
            "engine.schemes.failure_biasing:sfb",
            takes_couplings=True,
        ),
        Scheme(
            "bfb",
            "Balanced failure biasing",
            "Makes failures likelier, and every group's equally likely. "
            "Suits little redundancy with rates far apart; misses the mark when many units must fail.",
            ("bias", *_COMMON),
            "engine.schemes.failure_biasing:bfb",
            takes_couplings=True,
        ),
        Scheme(
            "bias2",
            "Two-level failure biasing",
            "Makes failures likelier, most of all in groups that have already lost a unit. "
            "Suits systems that go down when one group runs out of spares.",
            ("bias", "bias2", *_COMMON),
            "engine.schemes.failure_biasing:bias2",
        ),
        Scheme(
            "distance",
            "Distance biasing",
            "Makes failures likelier, most of all those that shorten the way to a system failure. "
            "Suits systems whose smallest cuts are also their likeliest.",
            ("bias", "bias2", *_COMMON),
            "engine.schemes.failure_biasing:distance",
        ),
        Scheme(
            "blr",
            "Balanced likelihood ratios",
            "Lets each repair cancel the weight of a failure, which keeps weights bounded. "
            "Suits busy, redundant systems; starves the short paths of very reliable ones.",
            ("allocation", *_COMMON),
            "engine.schemes.balanced_ratios:blr",
        ),
        Scheme(
            "blrc",
            "Balanced likelihood ratios with cuts",
            "As blr, and steers failures to the smallest cuts with allowance for the others' downtime. "
            "Suits redundant networks with failure rates of one size.",
            ("allocation", *_COMMON),
            "engine.schemes.balanced_ratios:blrc",
        ),
        Scheme(
            "blrc-greedy",
            "Balanced likelihood ratios, greedy",
            "As blrc, but all the extra probability goes to the smallest cuts. "
            "Suits very reliable systems; on busy ones a few heavy weights carry the answer.",
            ("allocation", *_COMMON),
            "engine.schemes.balanced_ratios:blrc_greedy",
        ),
        Scheme(
            "zva-v0",
            "Zero variance: straight paths",
            "Steers by the chance that a cut's units fail one after another with no repair between. "
            "Suits very reliable systems with few cuts, however deep.",
            _COMMON,
            "engine.schemes.zero_variance:zva_v0",
        ),
        Scheme(
            "zva-v1",
            "Zero variance: one exponent",
            "As zva-v0, with the straight paths raised to a power that a pilot run finds. "
            "Suits the same systems, where repairs on the way matter a little.",
            _COMMON,
            "engine.schemes.zero_variance:zva_v1",
        ),
        Scheme(
            "zva-v2",
            "Zero variance: graded exponent",
            "As zva-v1, with the correction fading as the system nears failure. "
            "Usually the best of the three on deep redundancy.",
            _COMMON,
            "engine.schemes.zero_variance:zva_v2",
        ),
        Scheme(
            "zva-threshold",
            "Zero variance: threshold",
            "Steers by the chance of as many failures in a row as the system is from down. "
            "Suits k-out-of-n systems, where it does not matter which units fail.",
            _COMMON,
            "engine.schemes.zero_variance:zva_threshold",
        ),
        Scheme(
            "bounds",
            "Sampling between bounds",
            "Draws only the states that disjoint paths and disjoint cuts leave open. "
            "Suits reliable networks with short paths.",
            (),
            None,
            "engine.snapshot.fishman:bounds",
            adds_to_a_bound=True,
        ),
        Scheme(
            "control",
            "Bounds as control variates",
            "Draws states as they come, and corrects the count by how often the bounds were met. "
            "Never worse than crude, and never better than bounds.",
            (),
            None,
            "engine.snapshot.fishman:control",
            adds_to_a_bound=True,
        ),
    )
}
SCHEMES = {name: scheme for name, scheme in _EVERY.items() if scheme.timed}
STATIC_SCHEMES = {name: scheme for name, scheme in _EVERY.items() if scheme.static}


def scheme_named(name: str) -> Scheme:
    if name not in _EVERY:
        hint = suggestion(name, _EVERY) or f"; use one of {', '.join(_EVERY)}"
        raise InputError(f"there is no scheme '{name}'{hint}")
    return _EVERY[name]


def plan_for(model: Model, settings: Settings) -> Plan:
    """The plan of the scheme that the settings name, with scores if they ask for sensitivities."""
    if settings.scored:
        _check_scorable(model, settings)
    scheme = scheme_named(settings.scheme)
    plan = replace(
        scheme.prepare(model, settings), even_weights=scheme.even_weights, made_from=(model, settings)
    )
    if model.common_causes and "gamma" in plan.measures:
        plan = without_empty_cycles(plan, model, settings)
    if settings.measure == SHORTFALL:
        return for_shortfall(plan, model)
    if not settings.scored:
        return plan
    rates = shared_slopes(model)
    streams = (replace(s, scored_rates=rates, event_cost=_SCORING_COST * s.event_cost) for s in plan.streams)
    return replace(plan, streams=tuple(streams))


def _check_scorable(model: Model, settings: Settings) -> None:
    if len(model.groups) > MOST_SCORED_GROUPS:
        raise InputError(f"sensitivities are limited to models of {MOST_SCORED_GROUPS:,} groups")
    if settings.sensitivity is not None:
        model.require_in_use(settings.sensitivity, settings.sensitivity_rate)
