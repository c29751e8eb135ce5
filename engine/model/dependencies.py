"""The keys by which the parts of a model refer to each other: conditions, common causes, pools and stocks.

They are read once every group is known.
"""

import math
from collections.abc import Collection, Sequence
from dataclasses import replace
from graphlib import CycleError
from itertools import pairwise

from engine.errors import KeyPath, ModelError, suggestion
from engine.model import limits
from engine.model.condition_reader import ConditionReader
from engine.model.conditions import Condition, uses_network, walk
from engine.model.groups import FAILURE_KEYS
from engine.model.schema import CommonCauseEntry, GroupKeys, ModelEntry, PoolEntry, StockEntry
from engine.model.status import counted_down, holds_with
from engine.model.system import CommonCause, Group, Model, Pool, RateFactor, Stock
from engine.phrases import shortened

NONE = "none"  # as a group's value, it undoes a default; unless something has that id
_REFERRING_KEYS = frozenset(("depends_on", "standby_for", "rate_factors", "pool", "stock"))
_NAMED_IN_A_CIRCLE = 6


def with_dependencies(
    model: Model, entry: ModelEntry, described: Sequence[tuple[GroupKeys, KeyPath]], reader: ConditionReader
) -> Model:
    """The model with all that `groups.build_group` left out. `described` has each group's keys and place."""
    pools = [Pool(p.id, p.crews, p.discipline, p.start_at, p.cost) for p in entry.repair.pools]
    stocks = [Stock(s.id, s.size, s.lead_time, s.cost) for s in entry.stocks]
    lists: dict[KeyPath, Sequence[PoolEntry | StockEntry | CommonCauseEntry]] = {
        ("repair", "pools"): entry.repair.pools,
        ("stocks",): entry.stocks,
        ("common_causes",): entry.common_causes,
    }
    for path, entries in lists.items():
        _refuse_twins([each.id for each in entries], path, ("id",))
    linker = _Linker(reader, {pool.id for pool in entry.repair.pools}, {stock.id for stock in stocks})
    groups = tuple(
        linker.linked(group, keys, path, model.written.inherited[group.id])
        if _REFERRING_KEYS & keys.model_fields_set
        else group
        for group, (keys, path) in zip(model.groups, described, strict=True)
    )
    _refuse_unused("pool", [pool.id for pool in pools], groups, ("repair", "pools"))
    _refuse_unused("stock", [stock.id for stock in stocks], groups, ("stocks",))
    causes = [
        _common_cause(model, each, ("common_causes", at)) for at, each in enumerate(entry.common_causes)
    ]
    if (strikes := sum(len(cause.strikes) for cause in causes)) > limits.MAX_LISTED:
        cause = f"they strike {strikes:,} groups in all, and the limit is {limits.MAX_LISTED:,}"
        raise ModelError(("common_causes",), cause)
    model = replace(
        model,
        groups=groups,
        start_at=entry.repair.start_at,
        crew_cost=entry.repair.cost,
        pools=tuple(pools),
        stocks=tuple(stocks),
        common_causes=tuple(causes),
        fails_while_down=entry.fails_while_down,
    )
    paths = [path for _, path in described]
    _refuse_circles(model, paths)
    _refuse_false_at_the_start(model, linker.places)
    for group, path in zip(groups, paths, strict=True):
        if group.standby_for and group.start_failure and group.repairable and not group.modes:
            raise ModelError(
                (*path, "start_failure"), "takes a unit down, and there is no repair_rate or mttr"
            )
    return model


class _Linker:
    """Fills in what a group refers to. A condition in the defaults is read once for all its heirs."""

    def __init__(self, reader: ConditionReader, pools: Collection[str], stocks: Collection[str]) -> None:
        self.places: dict[Condition, KeyPath] = {}  # where each distinct condition first stands
        self._reader, self._pools, self._stocks = reader, pools, stocks
        self._read: dict[int, Condition] = {}
        self._sizes: dict[int, int] = {}
        self._searches = self._size = 0

    def linked(self, group: Group, keys: GroupKeys, path: KeyPath, inherited: Collection[str]) -> Group:
        def place(key: str) -> KeyPath:
            return ("defaults", key) if key in inherited else (*path, key)

        factors = tuple(
            RateFactor(
                self._condition(each.while_down, (*place("rate_factors"), at, "while_down")), each.factor
            )
            for at, each in enumerate(keys.rate_factors or ())
        )
        if math.prod(max(each.factor, 1) for each in factors) > limits.LARGEST_FACTOR:
            cause = f"they multiply to more than the limit of {limits.LARGEST_FACTOR:g}"
            raise ModelError(place("rate_factors"), cause)
        if math.prod(min(each.factor or 1, 1) for each in factors) < limits.SMALLEST_RATE:
            cause = f"they multiply to less than {limits.SMALLEST_RATE:g}; give 0 for a part that rests"
            raise ModelError(place("rate_factors"), cause)
        return replace(
            group,
            depends_on=self._optional(keys.depends_on, place("depends_on")),
            standby_for=self._optional(keys.standby_for, place("standby_for")),
            rate_factors=factors,
            pool=_one_of(self._pools, keys.pool, place("pool"), "repair.pools"),
            stock=_one_of(self._stocks, keys.stock, place("stock"), "stocks"),
        )

    def _optional(self, given: object, path: KeyPath) -> Condition | None:
        absent = given is None or (given == NONE and NONE not in self._reader.groups)
        return None if absent else self._condition(given, path)

    def _condition(self, given: object, path: KeyPath) -> Condition:
        if id(given) not in self._read:
            self._read[id(given)] = condition = self._reader.read(given, path)
            self._searches += uses_network(condition) and condition not in self.places
            self.places.setdefault(condition, path)
            most = limits.MAX_SEARCHED // len(self._reader.groups)
            if self._searches > most:
                cause = (
                    f"more than {most:,} dependencies are about the network, the limit for a model this size"
                )
                raise ModelError(path, cause)
            self._sizes[id(given)] = sum(1 + len(getattr(part, "nodes", ())) for part in walk(condition))
        # A condition counts once for each heir, as every group's is hashed and printed by itself.
        self._size += self._sizes[id(given)]
        if self._size > limits.MAX_VALUES:
            cause = f"the groups' conditions name more than the limit of {limits.MAX_VALUES:,} parts in all"
            raise ModelError(path, f"{cause}; let one component depend on it, and the groups on that")
        return self._read[id(given)]


def _one_of(known: Collection[str], name: str | None, path: KeyPath, section: str) -> str | None:
    if name is None or name in known:
        return name
    if name == NONE:
        return None
    hint = suggestion(name, known) or f"; list it under {section}"
    raise ModelError(path, f"there is no {path[-1]} '{name}'{hint}")


def _refuse_twins(names: Sequence[str], path: KeyPath, key: KeyPath = ()) -> None:
    seen = set()
    for position, name in enumerate(names):
        if name in seen:
            raise ModelError((*path, position, *key), f"'{name}' is listed twice")
        seen.add(name)


def _refuse_unused(key: str, names: Sequence[str | None], groups: Sequence[Group], path: KeyPath) -> None:
    used = {getattr(group, key) for group in groups} if names else set()
    for position, name in enumerate(names):
        if name not in used:
            raise ModelError((*path, position), f"no group uses it; give one '{key}: {name}', or remove it")


def _common_cause(model: Model, entry: CommonCauseEntry, path: KeyPath) -> CommonCause:
    if len([key for key in FAILURE_KEYS if key in entry.model_fields_set]) != 1:
        raise ModelError(path, "needs one of failure_rate and mttf, which say how often it comes")
    if not entry.strikes:
        raise ModelError((*path, "strikes"), "should list one or more groups")
    _refuse_twins(entry.strikes, (*path, "strikes"))
    for position, name in enumerate(entry.strikes):
        where = (*path, "strikes", position)
        if name not in model.index:
            raise ModelError(where, f"there is no group '{name}'{suggestion(name, model.index)}")
        if (victim := model.groups[model.index[name]]).repairable and not victim.modes:
            raise ModelError(where, f"takes down '{name}', which has no repair_rate or mttr")
    mean_time = entry.mttf or entry.mtbf
    rate = 1 / mean_time if mean_time else entry.failure_rate or 0.0
    if not (rate and entry.probability):
        what = "probability" if rate else "failure_rate"
        raise ModelError(
            (*path, what), "is 0, so it would never strike; raise it, or remove the common cause"
        )
    return CommonCause(entry.id, rate, tuple(entry.strikes), entry.probability)


def _refuse_circles(model: Model, paths: Sequence[KeyPath]) -> None:
    try:
        _ = model.dependency_order
    except CycleError as error:
        # Each condition in the error's list is that of a group which the next one reads.
        conditions = error.args[1][::-1]
        circle = [
            next(at for at in model.groups_read_by(reader) if model.groups[at].depends_on == own)
            for reader, own in pairwise(conditions)
        ]
        names = [f"'{shortened(model.groups[at].id)}'" for at in circle]
        shown = [*names[:_NAMED_IN_A_CIRCLE], *["others"] * (len(names) > _NAMED_IN_A_CIRCLE)]
        chain = ", which depends on ".join([*shown[1:], shown[0] if len(shown) > 1 else "itself"])
        why = " (a condition on the network reads every link and node)" * any(map(uses_network, conditions))
        if "depends_on" in model.written.inherited[model.groups[circle[0]].id]:
            why += f"; it has that from the defaults, and 'depends_on: {NONE}' would exempt it"
        cause = f"goes in a circle: {shown[0]} depends on {chain}{why}"
        raise ModelError((*paths[circle[0]], "depends_on"), cause) from None


def _refuse_false_at_the_start(model: Model, places: dict[Condition, KeyPath]) -> None:
    all_up = counted_down(model, [0] * len(model.groups)) if places else ()
    # In the order of the dependencies, so that the first to be named is not the mere effect of another.
    for condition in dict.fromkeys([*(each for each, _ in model.dependency_order), *places]):
        if not holds_with(condition, model, all_up):
            raise ModelError(places[condition], "does not hold even while every unit works")
