"""The numbers of a model that a sweep can vary: where each stands, and how to change it."""

from collections.abc import Callable, Collection
from dataclasses import replace
from typing import Any, Literal, NamedTuple

from engine.errors import InputError, suggestion
from engine.model.limits import LARGEST_FACTOR, LARGEST_NUMBER, SMALLEST_RATE
from engine.model.system import Group, Model, Parameter

Swept = Literal[Parameter, "start_at"]


class Quantity(NamedTuple):
    name: str  # as in "the lead time of shelf"
    plural: str  # as in "all lead times"
    owner: Literal["group", "common cause", "stock", "pool"]
    field: str  # of its owner
    dimension: Literal["rate", "time", "chance", "factor", "count"]

    @property
    def largest(self) -> float:
        return {"chance": 1.0, "factor": LARGEST_FACTOR}.get(self.dimension, LARGEST_NUMBER)


QUANTITIES: dict[Swept, Quantity] = {
    "failure": Quantity("failure rate", "failure rates", "group", "failure_rate", "rate"),
    "repair": Quantity("repair rate", "repair rates", "group", "modes", "rate"),
    "beta": Quantity("beta factor", "beta factors", "group", "beta", "chance"),
    "start_failure": Quantity(
        "chance of a failed start", "chances of a failed start", "group", "start_failure", "chance"
    ),
    "rate_factor": Quantity("rate factor", "rate factors", "group", "rate_factors", "factor"),
    "repair_delay": Quantity("repair delay", "repair delays", "group", "repair_delay", "time"),
    "shock": Quantity("shock rate", "shock rates", "common cause", "failure_rate", "rate"),
    "strike": Quantity("chance of a strike", "chances of a strike", "common cause", "probability", "chance"),
    "lead_time": Quantity("lead time", "lead times", "stock", "lead_time", "time"),
    "start_at": Quantity("call-out threshold", "call-out thresholds", "pool", "start_at", "count"),
}
_LISTS = {"group": "groups", "common cause": "common_causes", "stock": "stocks"}  # the fields of a `Model`


def owners_of(model: Model, parameter: Swept) -> dict[str, tuple[float, ...]]:
    """The groups, common causes or stocks in which a parameter has a bearing, each with its values.

    A group has several if it has several rate factors. For `start_at`, see `resources.pool_named`.
    """
    quantity = QUANTITIES[parameter]
    if quantity.owner == "group":
        found = {model.groups[at].id: _values_in(model.groups[at], parameter) for at in sorted(model.failing)}
    else:
        owners = model.pools if quantity.owner == "pool" else getattr(model, _LISTS[quantity.owner])
        found = {str(owner.id): [getattr(owner, quantity.field)] for owner in owners}
    return {name: tuple(filter(None, values)) for name, values in found.items() if any(values)}


def _values_in(group: Group, parameter: Swept) -> list[float]:
    match parameter:
        case "repair":  # with several modes, it is one over their mean time
            return [1 / group.mean_repair_time] if group.modes else []
        case "rate_factor":
            return [entry.factor for entry in group.rate_factors if group.failure_rate]
        case "beta" if not group.failure_rate:
            return []
        case "start_failure" if not group.may_fail_to_start:
            return []
    return [getattr(group, QUANTITIES[parameter].field)]


def sweepable(model: Model) -> list[Swept]:
    """The parameters that a model has. Every model has a call-out threshold, but it counts only above 1."""
    known = {"failure": True, "start_at": "start_at" in model.features}
    return [each for each in QUANTITIES if (known[each] if each in known else owners_of(model, each))]


def values_of(model: Model, parameter: Swept, only: Collection[str] = ()) -> list[float]:
    """A parameter's values in all its owners, or `only` in some. Raises `InputError` if one has none."""
    quantity, owners = QUANTITIES[parameter], owners_of(model, parameter)
    known = [owner.id for owner in getattr(model, _LISTS[quantity.owner])]
    for name in only:
        if name not in known:
            raise InputError(f"there is no {quantity.owner} '{name}'{suggestion(name, known)}")
        if name not in owners:
            raise InputError(f"'{name}' has no {quantity.name} to multiply")
    if not owners and not (parameter == "failure" and model.common_causes):
        raise InputError(f"the model has no {quantity.name} to multiply")
    return [value for name in only or owners for value in owners[name]]


def largest_multiplier(model: Model, parameter: Swept, only: Collection[str] = ()) -> float:
    """The multiplier that takes the first of these values to its limit, such as a chance to 1."""
    return QUANTITIES[parameter].largest / max(values_of(model, parameter, only), default=1.0)


def multiplied(model: Model, parameter: Swept, factor_for: Callable[[Any], float]) -> Model:
    """The model with a parameter multiplied in each owner, by the factor that is given for that owner.

    All the repair modes of a group are scaled alike, and so are all its rate factors.
    """
    quantity = QUANTITIES[parameter]

    def times(value: float | None, factor: float, name: str) -> float | None:
        if not value:
            return value
        # The slack lets a multiplier of 1/p take a chance p to 1, whatever the rounding.
        if SMALLEST_RATE <= value * factor <= quantity.largest * (1 + 1e-12):
            return min(value * factor, quantity.largest)
        if quantity.dimension == "chance" and factor > 1:
            raise InputError(
                f"{factor:g}× takes the {quantity.name} of '{name}' above 100%; "
                f"the multiplier can be at most {1 / value:.12g}"
            )
        raise InputError(
            f"that takes the {quantity.name} of '{name}' out of the range "
            f"from {SMALLEST_RATE:g} to {quantity.largest:g}"
        )

    def changed(owner: Any) -> Any:
        if (factor := factor_for(owner)) == 1:
            return owner
        old = getattr(owner, quantity.field)
        if inner := {"modes": "repair_rate", "rate_factors": "factor"}.get(quantity.field):
            new = tuple(replace(at, **{inner: times(getattr(at, inner), factor, owner.id)}) for at in old)
            return replace(owner, **{quantity.field: new})
        return replace(owner, **{quantity.field: times(old, factor, owner.id)})

    owners: dict[str, Any] = {(key := _LISTS[quantity.owner]): tuple(map(changed, getattr(model, key)))}
    return replace(model, references=(), **owners)
