"""The figures of a service that the exact solvers give in a fraction of a second.

The limits count states and not time, so every machine chooses the same method.
"""

import math
from collections.abc import Sequence
from contextlib import suppress

from engine.analysis.answer.service_answer import WITHIN_A_YEAR, Figure
from engine.errors import InputError
from engine.exact.product_form import product_form_value
from engine.exact.solution import Solution
from engine.exact.solve import exact
from engine.measures import LONG_RUN_MEASURES, SHORTFALL, STATIC
from engine.model.conditions import Flow
from engine.model.status import is_up, worst_state
from engine.model.system import Model
from engine.model.units import HOURS
from engine.results import Interval

QUICK_STATES = 6000
_AS_GOOD_AS_EXACT = 1e-7  # the relative distance between two bounds that no digit shown would tell apart


def measures_of(model: Model) -> tuple[str, ...]:
    """The main figures that make sense for the model's condition. An answer leads with the first."""
    if model.without_rates:
        return (STATIC,)
    if model.never_repaired:
        return ("mttf", WITHIN_A_YEAR)
    return (*LONG_RUN_MEASURES, "mttf", *[SHORTFALL] * isinstance(model.up_when, Flow))


def horizon_of(measure: str, model: Model) -> float | None:
    """The horizon that goes with one of `measures_of`, in the model's unit of time."""
    return HOURS["yr"] / HOURS[model.time_unit] if measure == WITHIN_A_YEAR else None


def constant_figures(model: Model) -> dict[str, Figure]:
    """For a pair of nodes that is never up, or never down; otherwise empty. No model file may state one."""
    if (down := measures_of(model)[0]) == "mttf":
        return {}  # such a model is not asked about all pairs
    if not is_up(model, [0] * len(model.groups)):
        return {down: Figure.exactly(1.0, "No path joins them, even with every unit working.")}
    if is_up(model, worst_state(model)):
        return {down: Figure.exactly(0.0, "Nothing that can fail in this model separates them.")}
    return {}


def exact_figures(
    model: Model, precision: float, *, by_chain: bool, only: Sequence[str] = ()
) -> dict[str, Figure]:
    """From the decision diagram, and with `by_chain` also from a small Markov chain.

    Where the chain has to be cut short, its bounds serve if they are narrower than the `precision`.
    `only` names the measures to find, in place of all of `measures_of`.
    """
    wanted = only or measures_of(model)
    values = {measure: product_form_value(model, measure) for measure in wanted}
    figures = {measure: Figure.exactly(value) for measure, value in values.items() if value is not None}
    lacking = [measure for measure in wanted if measure not in figures]
    in_reach = math.comb(len(model.failing), 2) < QUICK_STATES  # its states with two units down
    if (by_chain and in_reach) or STATIC in lacking:
        for measure, solution in _solutions(model, lacking).items():
            figure = _figure_of(solution)
            if (figure.interval.rel_half_width or 0) <= precision:
                figures[measure] = figure
    return figures


def _solutions(model: Model, measures: Sequence[str]) -> dict[str, Solution]:
    solutions = {}
    with suppress(InputError):  # a chain that is too large for one measure would be so for the rest
        if together := [measure for measure in measures if measure in LONG_RUN_MEASURES]:
            from engine.exact.chain import solve_long_run  # it needs scipy, which is slow to import

            solutions = solve_long_run(model, together, QUICK_STATES)
        for measure in (measure for measure in measures if measure not in LONG_RUN_MEASURES):
            solutions[measure] = exact(
                model, measure, horizon=horizon_of(measure, model), max_states=QUICK_STATES
            )
    return solutions


def _figure_of(solution: Solution) -> Figure:
    low, high, value = solution.lower, solution.upper, solution.value
    if low is None or high is None or high - low <= _AS_GOOD_AS_EXACT * value:
        return Figure.exactly(value)
    return Figure(Interval(value, low, high, (high - low) / 2 / value), "bounds")
