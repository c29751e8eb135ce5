"""Banks: groups that the up condition and the repair crews cannot tell apart.

Groups that only count toward one and the same vote, and that are repaired alike, matter only through
their total of failed units. Taken as one group, k out of n of them are one cut and not n choose k.
"""

from collections import Counter, defaultdict
from dataclasses import replace
from typing import NamedTuple

from engine.model.conditions import AllOf, AnyOf, AtLeast, Condition, GroupUp, named_groups, walk
from engine.model.system import Model


class Banks(NamedTuple):
    model: Model  # with one group for each bank; only its structure has a meaning
    members: tuple[tuple[int, ...], ...]  # by bank: the groups of the original model


def one_bank_each(model: Model) -> Banks:
    return Banks(model, tuple((group,) for group in range(len(model.groups))))


def banks_of(model: Model) -> Banks:
    conditions = list(walk(model.up_when))
    uses = Counter(part.id for part in conditions if isinstance(part, GroupUp))
    uses.update(name for condition in _own_conditions(model) for name in named_groups(condition))
    struck_by = defaultdict(list)
    for cause in model.common_causes:
        for name in cause.strikes:
            struck_by[name].append(cause.id)
    alike: dict[object, list[int]] = defaultdict(list)
    for number, vote in enumerate(conditions):
        for part in vote.parts if isinstance(vote, AtLeast) else ():
            if isinstance(part, GroupUp) and uses[part.id] == 1 and _is_plain(model, model.index[part.id]):
                group = model.groups[model.index[part.id]]
                repair = (
                    group.repairable,
                    group.modes,
                    group.priority,
                    group.pool,
                    group.stock,
                    group.repair_delay,
                )
                alike[number, repair, group.rate_factors, *struck_by[group.id]].append(model.index[part.id])
    by_first = {members[0]: tuple(members) for members in alike.values()}
    absorbed = {group for members in alike.values() for group in members[1:]}
    if not absorbed:
        return one_bank_each(model)
    banks = tuple(by_first.get(at, (at,)) for at in range(len(model.groups)) if at not in absorbed)
    groups = tuple(
        replace(model.groups[bank[0]], count=sum(model.groups[at].count for at in bank)) for bank in banks
    )
    gone = {model.groups[at].id for at in absorbed}
    causes = tuple(
        replace(cause, strikes=tuple(name for name in cause.strikes if name not in gone))
        for cause in model.common_causes
    )
    merged = replace(model, groups=groups, up_when=_without(gone, model.up_when), common_causes=causes)
    return Banks(merged, banks)


def _own_conditions(model: Model) -> set[Condition]:
    """The conditions in the groups' own keys. A group that one of them names can be told from the rest."""
    conditions = {entry.while_down for group in model.groups for entry in group.rate_factors}
    return conditions | {
        each for group in model.groups for each in (group.depends_on, group.standby_for) if each
    }


def _is_plain(model: Model, position: int) -> bool:
    """Whether each unit of the group fails by itself alone, and has no part in the network."""
    group = model.groups[position]
    independent = group.active == group.count and not (group.propagates or model.victim_rates[position])
    apart = group.beta or group.standby_for or group.repair_together or group.depends_on
    return group.kind == "component" and bool(group.failure_rate) and independent and not apart


def _without(names: set[str], condition: Condition) -> Condition:
    if not isinstance(condition, AllOf | AnyOf | AtLeast):
        return condition
    kept = (part for part in condition.parts if not (isinstance(part, GroupUp) and part.id in names))
    return replace(condition, parts=tuple(_without(names, part) for part in kept))
