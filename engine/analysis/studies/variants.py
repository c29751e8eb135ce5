"""Models that differ from a given one in one way."""

from collections.abc import Collection
from dataclasses import replace

from engine.analysis.studies.parameters import QUANTITIES, Swept, multiplied, owners_of
from engine.analysis.studies.resources import UNLIMITED, Resource, with_amounts
from engine.errors import InputError, suggestion
from engine.model.system import Group, Model
from engine.model.units import HOURS


def group_named(model: Model, name: str) -> Group:
    if name not in model.index:
        raise InputError(f"there is no group '{name}'{suggestion(name, model.index)}")
    return model.groups[model.index[name]]


def with_multiplier(model: Model, parameter: Swept, factor: float, only: Collection[str] = ()) -> Model:
    """The model with one parameter multiplied wherever it stands, or `only` in some of its owners.

    All failure rates include those of the common causes, so that every way to fail keeps its share.
    """
    chosen = set(only or owners_of(model, parameter))
    if parameter == "failure" and not only:
        model = multiplied(model, "shock", lambda _: factor)
    return multiplied(model, parameter, lambda owner: factor if owner.id in chosen else 1)


def with_start_at(model: Model, pool: str | None, start_at: int) -> Model:
    pools = tuple(replace(each, start_at=start_at) if each.id == pool else each for each in model.pools)
    return replace(model, start_at=start_at if pool is None else model.start_at, pools=pools, references=())


def at_rarity(model: Model, epsilon: float) -> Model:
    """The model with each failure rate multiplied by ε to its group's order. A common cause's order is 1."""
    model = multiplied(model, "shock", lambda _: epsilon)
    return multiplied(model, "failure", lambda group: epsilon**group.order)


def with_crews(model: Model, crews: int | None, pool: str | None = None) -> Model:
    return with_amounts(model, {Resource("crew", pool): crews or UNLIMITED})


def with_another_unit(model: Model, name: str) -> Model:
    return with_amounts(model, {Resource("unit", name): group_named(model, name).count + 1})


def in_time_unit(model: Model, time_unit: str) -> Model:
    """The same system, with its rates and times in another unit of time."""
    if time_unit == model.time_unit:
        return model
    longer = HOURS[time_unit] / HOURS[model.time_unit]
    for parameter, quantity in QUANTITIES.items():
        if quantity.dimension == "rate":
            model = multiplied(model, parameter, lambda _: longer)
        elif quantity.dimension == "time":
            model = multiplied(model, parameter, lambda _: 1 / longer)
    return replace(model, time_unit=time_unit)
