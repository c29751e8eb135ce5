"""What a system can have more of: units in a group, crews in a pool, and parts in a stock."""

import math
from collections.abc import Mapping
from dataclasses import replace
from typing import Literal, NamedTuple

from engine.errors import InputError, suggestion
from engine.model.system import Group, Model, Pool, Stock
from engine.phrases import quoted, shortened

UNLIMITED = math.inf


class Resource(NamedTuple):
    noun: Literal["unit", "crew", "part"]
    id: str | None  # of the group, pool or stock; None for the crews that `repair` itself gives

    def place(self, model: Model) -> str:
        """The words that say which one is meant, such as ` in pumps`. The only limited crews need none."""
        if self.id is None:
            return " outside the pools" * any(pool.crews for pool in model.pools)
        return f" in {shortened(self.id)}"

    def groups(self, model: Model) -> list[Group]:
        """The groups that can fail, and then draw on these crews or parts."""
        failing = (model.groups[at] for at in sorted(model.failing))
        key = {"unit": "id", "crew": "pool", "part": "stock"}[self.noun]
        return [group for group in failing if group.repairable and getattr(group, key) == self.id]


class Holding(NamedTuple):
    """How many of a resource a model has, and the price of one more."""

    amount: float  # UNLIMITED for crews with no limit
    price: float | None


def holdings(model: Model) -> dict[Resource, Holding]:
    """Every resource of a model: its groups, then its pools, then its stocks."""
    return {
        **{Resource("unit", each.id): Holding(each.count, each.cost) for each in model.groups},
        **{Resource("crew", p.id): Holding(p.crews or UNLIMITED, p.cost) for p in model.crew_pools},
        **{Resource("part", each.id): Holding(each.size, each.cost) for each in model.stocks},
    }


def has_prices(model: Model) -> bool:
    return any(held.price is not None for held in holdings(model).values())


def for_sale(model: Model) -> dict[Resource, Holding]:
    """The holdings that can be added to: all but unlimited crews, and groups that never fail."""
    return {
        resource: held
        for resource, held in holdings(model).items()
        if held.amount < UNLIMITED
        and (resource.noun != "unit" or model.index[str(resource.id)] in model.failing)
    }


def pool_named(model: Model, name: str | None) -> Resource:
    """A pool's crews. With no name they are the model's own, or else those of its only pool."""
    named = [pool.id for pool in model.pools if pool.id]
    if name is None and model.crew_pools[0].id is None:
        return Resource("crew", None)
    return Resource("crew", _one_of(named, name, "pool"))


def stock_named(model: Model, name: str | None) -> Resource:
    """A stock's parts. A model's only stock needs no name."""
    return Resource("part", _one_of([stock.id for stock in model.stocks], name, "stock"))


def _one_of(known: list[str], name: str | None, kind: str) -> str:
    if not known:
        raise InputError(f"the model has no {kind}s")
    if name is None and known[1:]:
        raise InputError(f"say which {kind} is meant; the model has {quoted(known)}")
    if name is not None and name not in known:
        hint = suggestion(name, known) or f"; the model has {quoted(known)}"
        raise InputError(f"there is no {kind} '{name}'{hint}")
    return name or known[0]


def in_use(model: Model, resource: Resource) -> float:
    """Roughly the mean number of busy crews, or of parts on order, if no unit had to wait for either.

    It is Little's law on the rates with all up. It only tells a search where to look.
    """
    lead_time = next((stock.lead_time for stock in model.stocks if stock.id == resource.id), 0.0)
    shocks = dict.fromkeys(model.index, 0.0)
    for cause in model.common_causes:
        for name in cause.strikes:
            shocks[name] += cause.failure_rate * cause.probability
    total = 0.0
    for group in resource.groups(model):
        rate = group.rate_with(0) + model.victim_rates[model.index[group.id]] + shocks[group.id] * group.count
        rate /= 1 + rate / group.count * group.mean_repair_time  # a unit that is down does not fail
        total += rate * (lead_time if resource.noun == "part" else group.mean_repair_time)
    return total


def with_amounts(model: Model, amounts: Mapping[Resource, float]) -> Model:
    """The model with so many of these resources.

    New units are spares in a group that has spares, and else active. An UNLIMITED stock is no stock at all,
    since no unit then waits for a part.
    """
    endless = {each.id for each, amount in amounts.items() if each.noun == "part" and amount == UNLIMITED}

    def group_with(group: Group) -> Group:
        if count := int(amounts.get(Resource("unit", group.id), 0)):
            group = replace(group, count=count, active=count if group.active == group.count else group.active)
        return replace(group, stock=None) if group.stock in endless else group

    def pool_with(pool: Pool) -> Pool:
        crews = amounts.get(Resource("crew", pool.id), pool.crews or UNLIMITED)
        return replace(pool, crews=None if crews == UNLIMITED else int(crews))

    def stock_with(stock: Stock) -> Stock:
        return replace(stock, size=int(amounts.get(Resource("part", stock.id), stock.size)))

    return replace(
        model,
        groups=tuple(map(group_with, model.groups)),
        crews=pool_with(Pool(None, model.crews)).crews,
        pools=tuple(map(pool_with, model.pools)),
        stocks=tuple(stock_with(stock) for stock in model.stocks if stock.id not in endless),
        references=(),
    )
