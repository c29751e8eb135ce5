"""From a document's entries and its defaults to groups, and the record of which keys it set."""

from collections.abc import Iterable
from typing import Literal

from engine.errors import KeyPath, ModelError
from engine.model.schema import GroupKeys, ModeEntry, ModelEntry
from engine.model.system import Group, Mode, Propagation, Written

FAILURE_KEYS = ("failure_rate", "mttf", "mtbf")
REPAIR_KEYS = ("repair_rate", "mttr", "modes")
# The keys that say how a unit comes back, which one that is never repaired cannot have.
REPAIR_ONLY = (*REPAIR_KEYS, "pool", "stock", "repair_delay", "repair_together")
# Lets three modes of 0.333 pass; they are scaled to sum to one.
_PROBABILITY_SLACK = 2e-3


def refuse_rivals(entry: GroupKeys, path: KeyPath) -> None:
    for family in (FAILURE_KEYS, REPAIR_KEYS):
        given = [key for key in family if key in entry.model_fields_set]
        if len(given) > 1:
            raise ModelError((*path, given[1]), f"give {given[0]} or {given[1]}, not both")


def field_of(key: str) -> str:
    """The field of a `Group` that a key fills."""
    return "failure_rate" if key in FAILURE_KEYS else "modes" if key in REPAIR_KEYS else key


def inherited_keys(entry: GroupKeys, defaults: GroupKeys) -> set[str]:
    """The keys that an entry takes from the defaults.

    Keys that say the same thing count as one, so an entry's own `mttf` overrides a default `failure_rate`.
    An entry with a repair time of its own is repairable, and one that is not takes no key about repair.
    """
    settled = set(entry.model_fields_set)
    for family in (FAILURE_KEYS, REPAIR_KEYS):
        if settled.intersection(family):
            settled.update(family)
    if settled.intersection(REPAIR_KEYS):
        settled.add("repairable")
    elif (defaults.repairable if entry.repairable is None else entry.repairable) is False:
        settled.update(REPAIR_ONLY)
    return defaults.model_fields_set - settled


def with_defaults(entry: GroupKeys, defaults: GroupKeys) -> GroupKeys:
    return entry.model_copy(update={key: getattr(defaults, key) for key in inherited_keys(entry, defaults)})


def build_group(
    name: str,
    kind: Literal["link", "node", "component"],
    ends: tuple[str, str] | None,
    keys: GroupKeys,
    path: KeyPath,
) -> Group:
    """A group without the keys that name other parts of the model, which `model.dependencies` adds."""
    refuse_rivals(keys, path)
    count = keys.count or 1
    for key, units in (("need", keys.need), ("active", keys.active)):
        if units and units > count:
            raise ModelError((*path, key), f"is {units}, but the group has only {count} (its count)")
    mean_life = keys.mttf or keys.mtbf
    failure_rate = 1 / mean_life if mean_life else keys.failure_rate
    if failure_rate is None and keys.down_probability is None:
        raise ModelError(
            path, "has no failure_rate or mttf; give one here or in defaults (0 if it never fails)"
        )
    modes = _modes(keys, path)
    repairable = keys.repairable is not False
    for key in () if repairable else REPAIR_ONLY:
        if getattr(keys, key) and getattr(keys, key) != "none":
            raise ModelError((*path, key), "is for a unit that is repaired, and repairable is false")
    if failure_rate and repairable and not modes and keys.down_probability is None:
        raise ModelError(
            path,
            "has no repair_rate, mttr or modes; give one here or in defaults "
            "(repairable: false if it is never repaired)",
        )
    return Group(
        id=name,
        kind=kind,
        ends=ends,
        count=count,
        need=keys.need or 1,
        failure_rate=failure_rate,
        modes=modes,
        propagates=tuple(Propagation(e.to, e.probability) for e in keys.propagates or () if e.probability),
        active=keys.active or count,
        standby_factor=keys.standby_factor or 0.0,
        capacity=1.0 if keys.capacity is None else keys.capacity,
        priority=keys.priority or 0,
        down_probability=keys.down_probability,
        type=keys.type,
        order=1.0 if keys.order is None else keys.order,
        beta=keys.beta or 0.0,
        start_failure=keys.start_failure or 0.0,
        repairable=repairable,
        repair_together=bool(keys.repair_together),
        repair_delay=keys.repair_delay or 0.0,
        cost=keys.cost,
    )


def _modes(keys: GroupKeys, path: KeyPath) -> tuple[Mode, ...]:
    if keys.modes is None:
        rate = _repair_rate(keys)
        return (Mode(1.0, rate),) if rate else ()
    total = sum(mode.probability for mode in keys.modes)
    if abs(total - 1) > _PROBABILITY_SLACK:
        raise ModelError((*path, "modes"), f"the probabilities sum to {total:g}, not 1")
    modes = []
    for position, mode in enumerate(keys.modes):
        rate = _repair_rate(mode)
        if rate is None or (mode.mttr and mode.repair_rate):
            raise ModelError((*path, "modes", position), "needs one of repair_rate and mttr")
        if mode.probability:
            modes.append(Mode(mode.probability / total, rate))
    return tuple(modes)


def _repair_rate(entry: GroupKeys | ModeEntry) -> float | None:
    return 1 / entry.mttr if entry.mttr else entry.repair_rate


# Keys that title or lay out the model, or hold other keys. Any other is an input to its answers.
_FRAME = {
    *("format", "time_unit", "name", "description", "source", "references"),
    *("defaults", "repair", "nodes", "links", "components", "up_when"),
    *("services", "service", "target", "cost"),
}
_GROUP_KEYS = frozenset(GroupKeys.model_fields)


def written_in(entry: ModelEntry, placed: Iterable[tuple[Group, KeyPath]]) -> Written:
    """The keys that a document sets, for the whole model and for each group.

    A model has a value for every key, so it cannot tell these from the rest. A key of the whole model counts
    only away from its default: `crews: unlimited` asks for nothing.
    """
    of_model = tuple(
        key
        for part in (entry, entry.repair)
        for key, field in type(part).model_fields.items()
        if key not in _FRAME and getattr(part, key) != field.default
    )
    own, inherited = {}, {}
    alike: dict[object, tuple[frozenset[str], frozenset[str]]] = {}  # most groups share their two sets
    for group, (section, position) in placed:
        keys: GroupKeys = getattr(entry, str(section))[position]
        if (look := (section, frozenset(keys.model_fields_set))) not in alike:
            from_defaults = () if section == "nodes" else inherited_keys(keys, entry.defaults)
            alike[look] = _GROUP_KEYS & keys.model_fields_set, frozenset(from_defaults)
        own[group.id], inherited[group.id] = alike[look]
    defaults = tuple(key for key in GroupKeys.model_fields if key in entry.defaults.model_fields_set)
    return Written(of_model, defaults, own, inherited)
