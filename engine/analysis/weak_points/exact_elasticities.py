"""Exact derivatives of the long-run measures: from a product form, or else from a small model's chain."""

from engine.errors import InputError
from engine.exact.product_form import solve_product_form
from engine.exact.solution import Elasticities, Rates, Solution
from engine.measures import CYCLE_MEASURES, measure_named
from engine.model.system import Model, Parameter

MOST_STATES = 20_000


def exact_elasticities(model: Model, measure: str, max_states: int = MOST_STATES) -> Elasticities:
    """The elasticity, ∂ ln(measure) / ∂ ln(parameter), for each of `Model.parameters`.

    Raises `InputError` if the model is too large.
    """
    return _solve(model, measure, model.parameters, max_states)[1]


def exact_slope(model: Model, measure: str, name: str, rate: Parameter, max_states: int) -> Solution:
    """The scaled derivative rate × ∂measure/∂rate, for one of `Model.parameters`."""
    model.require_in_use(name, rate)
    solution, elasticities = _solve(model, measure, ((name, rate),), max_states)
    method = solution.method.replace("and bounds on the rest", "which give the measure to 5 digits")
    return Solution(solution.value * elasticities[name, rate], method, solution.states)


def _solve(model: Model, measure: str, rates: Rates, max_states: int) -> tuple[Solution, Elasticities]:
    if measure_named(measure).name not in CYCLE_MEASURES:
        raise InputError(f"{measure} has no sensitivities")
    if solved := solve_product_form(model, measure, max_states, rates):
        return solved
    from engine.exact.chain_derivatives import chain_elasticities  # it needs scipy, which is slow to import

    return chain_elasticities(model, measure, rates, max_states)
