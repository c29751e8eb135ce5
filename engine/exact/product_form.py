"""Long-run measures and their elasticities from the decision diagram, where the law has a product form."""

import decimal
from collections import deque
from collections.abc import Sequence
from contextlib import suppress
from typing import Any, NamedTuple

import numpy as np

from engine.exact.arithmetic import DECIMALS, FLOATS, LONG_DECIMALS, Arithmetic
from engine.exact.independent import IndependentSums
from engine.exact.layer_sums import UNAVAILABILITY, GroupMoments, moments_downwards, sums_upwards
from engine.exact.solution import SMALLEST_VALUE, Elasticities, Rates, Solution, TooSmallError
from engine.exact.stationary_law import ProductForm, branchings, product_form_of
from engine.exact.twin import twin_groups
from engine.jit.arrays import floats
from engine.model.system import Model, Parameter
from engine.structure.diagram import WORK, Diagram, diagram_of
from engine.structure.diagram.budget import TooLargeError
from engine.structure.diagram.layers import Layer
from engine.structure.diagram.unrolling import layers_of, layers_within

# Each measure is a product of powers of the unavailability and of the frequency of outages.
POWERS = {"unavailability": (1, 0), "failure-frequency": (0, 1), "mtbf": (0, -1), "mean-down-time": (1, -1)}

# For each state allowed: the work of a sweep, whose layers are all kept, and the terms of the sums.
_SWEEP_WORK, _TERMS_PER_STATE = 100, 1000
_TERMS_PER_WORK = 100  # a term takes about that much less time than a diagram's node
_DECIMAL_COST, _DERIVATIVE_COST = 50, 4  # in terms
_MOST_CANCELLED = 10**5  # floats are not trusted with a difference that is this much smaller than its terms
# Under shared crews, states with very many units down are left out: first those whose chance is below the
# former of these, and if that could show in the answer, only those below the latter.
_NEGLECTED = 1e-40, 1e-320
_ROUNDING = 1e-16


class _Attempt(NamedTuple):
    value: float
    elasticities: Elasticities
    cancelled: bool = False  # the frequency has lost too many digits
    elasticity_cancelled: bool = False


def product_form_value(model: Model, measure: str, work: int = WORK) -> float | None:
    """The exact value of a long-run measure. None for one not in `POWERS`, or without both a product form and
    a diagram within `work`.
    """
    law = product_form_of(model) if measure in POWERS else None
    return _value_within(model, law, measure, work) if law else None


def unavailability_floor(model: Model, work: int = WORK) -> float | None:
    """A proven lower bound under any crews and discipline: the unavailability of the model's twin.

    Where the groups are independent anyway, this is the exact value. It is None without rates, a long run, a
    twin, or a diagram within `work`.
    """
    if model.without_rates or model.never_repaired or not (groups := twin_groups(model)):
        return None
    law = product_form_of(model)
    if law is None or law.crews:
        failing = {at: group for at, group in enumerate(groups) if group.failure_rate}
        fastest = {at: max(mode.repair_rate for mode in group.modes) for at, group in failing.items()}
        law = ProductForm(groups, {at: 1 / rate for at, rate in fastest.items()}, None)
    return _value_within(model, law, "unavailability", work)


def solve_product_form(
    model: Model, measure: str, max_states: int, rates: Rates = ()
) -> tuple[Solution, Elasticities] | None:
    """A long-run measure and its elasticities in `rates`. None without a product form, for a measure not in
    `POWERS`, or past `max_states`.

    An elasticity is right to about 10 decimal places. One that is asked for alone also keeps its digits
    however small it is, if there is room for long decimals.
    """
    if measure in POWERS and (law := product_form_of(model)):
        with suppress(TooLargeError):
            layers = list(layers_within(model, max_states, _SWEEP_WORK * max_states))
            evaluation = _Evaluation(model, law, layers, measure, rates, _TERMS_PER_STATE * max_states)
            value, elasticities = evaluation.value_and_elasticities()
            widest = max(layer.children.shape[1] for layer in layers)
            return Solution(value, "the decision diagram and a product form", widest), elasticities
    return None


def _value_within(model: Model, law: ProductForm, measure: str, work: int) -> float | None:
    if diagram := diagram_of(model, work):
        if law.crews is None and (value := _independent_value(diagram, law, measure)):
            return value
        with suppress(TooLargeError, TooSmallError):
            most_terms = _TERMS_PER_WORK * work
            layers = list(layers_of(diagram, most_terms))
            return _Evaluation(model, law, layers, measure, (), most_terms).value_and_elasticities()[0]
    return None


def _independent_value(diagram: Diagram, law: ProductForm, measure: str) -> float | None:
    """The measure for independent groups, without unrolling the diagram. None where floats may lose too many
    digits.
    """
    of_down, of_frequency = POWERS[measure]
    sums = IndependentSums(diagram, [law.own_law(group) for group in range(len(law.groups))])
    frequency = gross = 1.0
    if of_frequency:
        rates = [group.rate_with(failed) for group in law.groups for failed in range(group.count + 1)]
        frequency, gross = sums.frequency(floats(rates))
    if not min(sums.down, frequency) >= SMALLEST_VALUE or frequency * _MOST_CANCELLED <= gross:
        return None
    return min(sums.down, 1.0) ** of_down * frequency**of_frequency


class _Evaluation:
    """One measure of one model, with its elasticities in `rates`. Past `most_terms` it is too large."""

    def __init__(
        self,
        model: Model,
        law: ProductForm,
        layers: Sequence[Layer],
        measure: str,
        rates: Rates,
        most_terms: int,
    ) -> None:
        self._model, self._law, self._rates, self._most_terms = model, law, rates, most_terms
        self._powers = POWERS[measure]
        # A group that the condition never tests still keeps shared crews busy.
        untested = sorted(set(law.repair_times) - {layer.group for layer in layers}) if law.crews else []
        self._layers = [*layers, *(Layer(group, (0,), np.empty((1, 0), np.int64)) for group in untested)]

    def value_and_elasticities(self) -> tuple[float, Elasticities]:
        """The results, computed in floats where those keep enough digits, and otherwise in long decimals."""
        found = self._attempt(FLOATS, _NEGLECTED[0]) or self._attempt(FLOATS, _NEGLECTED[1])
        if found and found.cancelled:
            found = self._in_decimals()
        elif found and found.elasticity_cancelled and len(self._rates) == 1:
            with suppress(TooLargeError):
                found = self._in_decimals()
        if found is None or not SMALLEST_VALUE <= found.value <= 1 / SMALLEST_VALUE:
            raise TooSmallError
        return found.value, found.elasticities

    def _in_decimals(self) -> _Attempt | None:
        with decimal.localcontext(LONG_DECIMALS):
            return self._attempt(DECIMALS, _NEGLECTED[1])

    def _attempt(self, arithmetic: Arithmetic, neglected: float) -> _Attempt | None:
        """Evaluate the sums in one arithmetic, without states whose total chance is below `neglected`.

        Returns None if the answer is too small for floats, or too small beside what was left out.
        """
        law, layers, (of_down, of_frequency) = self._law, self._layers, self._powers
        most = law.most_failed(neglected)
        self._require_room(most, _DECIMAL_COST if arithmetic is DECIMALS else 1)
        laws = branchings(law, layers, most, arithmetic)
        upwards = sums_upwards(layers, laws, arithmetic, with_frequency=of_frequency != 0)
        sums = deque(upwards, maxlen=None if self._rates else 1)
        root = sums[-1][:, 0, 0].tolist()
        down, frequency, gross = root if of_frequency else (root[UNAVAILABILITY], 1, 1)
        least = neglected / _ROUNDING if most < sum(map(law.units, law.repair_times)) else 0.0
        if down < max(SMALLEST_VALUE, least):
            return None
        if not frequency * _MOST_CANCELLED > gross and (arithmetic is FLOATS or frequency <= 0):
            return _Attempt(0.0, {}, cancelled=True)
        if of_frequency and frequency < least * sum(group.rate_with(0) for group in law.groups):
            return None
        found = moments_downwards(layers, laws, [*reversed(sums)]) if self._rates else ()
        moments = dict(zip((layer.group for layer in layers), found, strict=False))
        elasticities, spoilt = {}, False
        for name, rate in self._rates:
            terms = self._terms(moments.get(self._model.index[name]), rate, down, frequency)
            elasticities[name, rate] = float(sum(terms)) + 0.0  # and never -0.0
            spoilt |= sum(map(abs, terms)) * gross > _MOST_CANCELLED * abs(sum(terms)) * frequency
        top = min(down, 1) ** of_down  # rounding can carry a chance past 1
        value = top / frequency if of_frequency < 0 else top * frequency
        return _Attempt(float(value), elasticities, elasticity_cancelled=spoilt)

    def _terms(self, moments: GroupMoments | None, rate: Parameter, down: Any, frequency: Any) -> list[Any]:
        """The terms whose sum is the elasticity in one of a group's rates; docs/exact.md has the formulas.

        They follow from π(x) being proportional to (failure rate / repair rate)ˣ, for the group's x failed
        units.
        """
        if moments is None:
            return []
        of_down, of_frequency = self._powers
        terms = [
            of_down * moments.when_down / down,
            of_frequency * moments.before_outages / frequency if of_frequency else 0,
            -(of_down + of_frequency) * moments.mean,
        ]
        if rate == "repair":
            return [-term for term in terms]
        return [*terms, of_frequency * moments.own_outages / frequency if of_frequency else 0]

    def _require_room(self, most: int, cost: int) -> None:
        law, terms, above = self._law, 0, 0
        for layer in self._layers:
            units = min(law.units(layer.group), most)
            outcomes = (units + 1) * (min(above, most) + 1) if law.crews else len(layer.failed)
            terms += outcomes * (layer.children.shape[1] + 2)
            above += units
        if terms * cost * (_DERIVATIVE_COST if self._rates else 1) > self._most_terms:
            raise TooLargeError
