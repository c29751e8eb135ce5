"""Which fields of a model an answer reads, found by watching the rules at work.

Three functions define what every method computes: `holds` (up or down), `Transitions` (the chain) and
`down_chance` (a snapshot). Each group is placed in a two-group miniature of its model, those functions are
called on it, and every attribute that they access is recorded. So a new field counts as unused until one of
them reads it, and they should read a field only where it can matter. Groups that would take the same
branches share one probe, which keeps a large network quick.

The couplings between groups do not fit in a miniature, so `bearing` has a rule for each of those.
"""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, fields, replace
from functools import lru_cache
from typing import NamedTuple, TypeVar, cast

from engine.analysis.bearing import GROUP_FIELDS, MODEL_FIELDS, Bearing
from engine.exact.transitions import ALL_UP, Transitions
from engine.measures import STATIC
from engine.model.conditions import AllOf, AnyOf, AtLeast, Condition, Connected, Flow, GroupUp, walk
from engine.model.groups import build_group
from engine.model.schema import GroupKeys
from engine.model.status import holds
from engine.model.system import Discipline, Group, Model, Propagation
from engine.settings import Settings
from engine.snapshot.chances import down_chance

T = TypeVar("T", Group, Model)

# The miniature model has the probed group, renamed `_IT`, and a plain link from the node `_IT` to `_END`.
_IT, _END = "it", "end"
_OTHER = build_group(
    "other", "link", (_IT, _END), GroupKeys.model_construct(failure_rate=1.0, repair_rate=1.0), ()
)
_NAMED, _COUNTED = GroupUp(_IT), AtLeast(1, (GroupUp(_IT),))
_SEARCHES: dict[type, Condition] = {Connected: Connected((_IT, _END)), Flow: Flow(_IT, _END, 1.0)}


@dataclass(frozen=True, eq=False)
class Usage:
    """The names of the fields that the answers to some questions read."""

    model: Model
    questions: tuple[Settings, ...]
    of_model: frozenset[str]
    of_groups: tuple[frozenset[str], ...]  # empty for a group that has no bearing on the answers
    entries: frozenset[tuple[str, str | None]]  # see `Bearing.entries`

    def groups_using(self, field: str) -> list[Group]:
        return [group for group, read in zip(self.model.groups, self.of_groups, strict=True) if field in read]

    def with_also(self, *names: str) -> "Usage":
        """A copy in which these fields count as read too, as `order` is by the study of rarity."""
        of_groups = {read: read and read.union(names) for read in set(self.of_groups)}
        return replace(
            self,
            of_model=self.of_model.union(names),
            of_groups=tuple(map(of_groups.__getitem__, self.of_groups)),
        )


class _Role(NamedTuple):
    """How the rest of the model bears on a group."""

    conditions: frozenset[Condition]  # one for each kind of condition that depends on the group
    struck: bool  # whether it can lose a unit through a propagation, a shock or a failure to start
    queue: Discipline | None  # if its units can find every crew busy


def usage_of(model: Model, entrants: Iterable[Settings]) -> Usage:
    questions = tuple(dict.fromkeys(entrant.question for entrant in entrants))
    return Usage(model, questions, *_fields_read(model, questions))


@lru_cache(maxsize=16)
def _fields_read(
    model: Model, questions: tuple[Settings, ...]
) -> tuple[frozenset[str], tuple[frozenset[str], ...], frozenset[tuple[str, str | None]]]:
    of_model, watched, entries = set[str](), set[str](), set[tuple[str, str | None]]()
    of_groups = [frozenset[str]()] * len(model.groups)
    for asked in questions:
        bearing = Bearing(model, asked.measure)
        by_signature: dict[object, frozenset[str]] = {}
        for at, role in _roles(model, bearing).items():
            group = model.groups[at]
            if (signature := (role, at in model.failing, _branch_signature(group))) not in by_signature:
                read = _probe(model, group, role, asked, watched)
                by_signature[signature] = read | bearing.group_fields(at)
            read = by_signature[signature]
            of_groups[at] = of_groups[at] | read if of_groups[at] else read
        of_model |= bearing.model_fields()
        entries |= bearing.entries()
    return frozenset(of_model | (watched - MODEL_FIELDS)), tuple(of_groups), frozenset(entries)


def _roles(model: Model, bearing: Bearing) -> dict[int, _Role]:
    """The role of each group that bears on the answer."""
    direct: defaultdict[str, set[Condition]] = defaultdict(set)
    searches = set()
    for whole in walk(AllOf(tuple(bearing.conditions))):
        if isinstance(whole, AllOf | AnyOf | AtLeast):
            for part in whole.parts:
                if isinstance(part, GroupUp):
                    direct[part.id].add(_COUNTED if isinstance(whole, AtLeast) else _NAMED)
        elif type(whole) in _SEARCHES:
            searches.add(_SEARCHES[type(whole)])
    network, outside = frozenset(searches), frozenset[Condition]()
    shocked = {name for cause in model.common_causes for name in cause.strikes}
    roles = {}
    for at in bearing.groups:
        group = model.groups[at]
        shared = outside if group.kind == "component" else network
        struck = (
            model.victim_rates[at] > 0
            or group.id in shocked
            or bool(group.standby_for and group.start_failure)
        )
        pool = bearing.queue_of(group)
        own = shared | direct[group.id] if group.id in direct else shared
        roles[at] = _Role(own, struck, pool.discipline if pool else None)
    return roles


def _branch_signature(group: Group) -> tuple[object, ...]:
    """What code may branch on in a group: whether each field is None, zero, the count, or something else."""
    count = group.count
    return group.kind, count > 1, *[value and (value == count or "other") for value in vars(group).values()]


def _probe(model: Model, group: Group, role: _Role, asked: Settings, of_model: set[str]) -> frozenset[str]:
    """The group's fields that are read in its miniature. The model's fields are added to `of_model`."""
    read: set[str] = set()
    small = _watched(_miniature(model, group, role, read), of_model)
    if asked.measure != STATIC:
        _take_steps(Transitions(small))
        read -= {*GROUP_FIELDS, "depends_on"}  # the chain looks at these even where they do nothing
    for condition in role.conditions:
        holds(condition, small, [0, 0])
        read.add("depends_on")
    if asked.measure == STATIC:
        down_chance(_watched(group, read), asked.horizon)
    return frozenset(read)


def _miniature(model: Model, group: Group, role: _Role, read: set[str]) -> Model:
    """An uncoupled model of this group and one plain link, which notes in `read` the fields asked for.

    Lists of modes and propagations are cut to one entry, since the chain would branch on each.
    """
    own = replace(
        group,
        id=_IT,
        ends=group.ends and _OTHER.ends,
        modes=group.modes[:1],
        propagates=tuple(replace(entry, to=_OTHER.id) for entry in group.propagates[:1]),
        depends_on=None,
        beta=0.0,
        rate_factors=(),
        standby_for=None,
        start_failure=0.0,
        pool=None,
        stock=None,
        repair_together=False,
        repair_delay=0.0,
    )
    other = replace(_OTHER, propagates=(Propagation(_IT, 1.0),) * role.struck)
    return replace(
        model,
        groups=(_watched(own, read), other),
        crews=1 if role.queue else None,
        discipline=role.queue or "fcfs",
        start_at=1,
        pools=(),
        stocks=(),
        common_causes=(),
        fails_while_down=True,
    )


def _take_steps(chain: Transitions) -> None:
    """Walk two failures from all up, which is enough to form a queue, and list the repairs after each."""
    states = {ALL_UP}
    for _ in range(2):
        states = {after for state in states for after, _ in chain.failures(state, chain.failed(state))}
        for state in states:
            list(chain.repairs(state))


def _watched(item: T, read: set[str]) -> T:
    """A copy that adds to `read` the name of each attribute that is asked for."""

    def note(self: T, name: str) -> object:
        read.add(name)
        return object.__getattribute__(self, name)

    kind = type("Watched", (type(item),), {"__getattribute__": note})
    return cast(T, kind(**{field.name: getattr(item, field.name) for field in fields(item)}))
