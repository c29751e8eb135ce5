"""The inputs that an answer did not use: keys of the model's file, whole groups, and options of the run."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass, fields
from typing import Literal

from engine.analysis.bearing import GROUP_FIELDS, MODEL_FIELDS
from engine.analysis.field_usage import Usage, usage_of
from engine.measures import STATIC
from engine.model.groups import field_of
from engine.model.schema import GroupKeys
from engine.model.system import Model
from engine.phrases import listed, quoted
from engine.schemes.registry import scheme_named
from engine.settings import Settings

# The settings that the run itself reads. Any other is read by a scheme that declares it, or by nothing.
_OF_EVERY_RUN = (
    *("measure", "horizon", "downtime", "curve", "sensitivity", "sensitivities", "scheme"),
    *("precision", "samples", "max_seconds", "confidence", "seed"),
)
_FOR_CYCLES, _FOR_MISSIONS = ("cycle_start", "ratio"), ("time_method",)

# The reasons to give for an unused field. They are only wording: field_usage.py decides what is unused.
_TESTS = "tests and types serve only the analyses of a snapshot by type, such as its input errors"
_ANY_MEASURE = {
    "need": "at_least counts single units, and nothing else asks whether the group is up",
    "capacity": "only the links of a flow condition carry one",
    "order": "only the study of rarity and the adviser read it",
    "type": _TESTS,
    "types": _TESTS,
    "directed": "no connected or flow condition follows any link",
    "depends_on": "it changes only how the group counts in a condition, and none reads the group",
}
_THROUGH_TIME = {
    "down_probability": "only a snapshot reads it, and this measure follows the rates",
    "standby_factor": "it applies only to spares, the units beyond active, in a group that fails by itself",
    "priority": "it counts only under the priority discipline, where units can wait for a crew",
    "discipline": "no unit ever waits for a crew",
    **dict.fromkeys(("modes", "active", "propagates", "rate_factors"), "the failure rate is 0"),
    "beta": "it takes two or more units that fail by themselves",
    "standby_for": "the failure rate is 0, and no start can fail",
    "start_failure": "no spare is ever called; that takes standby_for, or units beyond active",
    "repair_together": "the group never has two units down",
    **dict.fromkeys(("repairable", "pool", "stock", "repair_delay"), "no unit of the group ever goes down"),
    **dict.fromkeys(
        ("crews", "start_at", "pools", "stocks"), "no unit that bears on the answer calls on that"
    ),
    "common_causes": "no group that bears on the answer is struck",
    "fails_while_down": "this measure ends at the first outage",
}
_IN_A_SNAPSHOT = {
    **dict.fromkeys(
        ("priority", "active", "standby_factor", "propagates", *GROUP_FIELDS, *MODEL_FIELDS),
        "in a snapshot each unit is down independently",
    ),
    **dict.fromkeys(
        ("failure_rate", "modes", "repairable", "repair_delay"),
        "a snapshot takes a down_probability before any rate, and has no repair within a horizon",
    ),
}
_NEVER_NAMED = ("cost",)  # only What if reads it, and no one expects it to change an answer


@dataclass(frozen=True)
class Unused:
    kind: Literal["key", "default", "group", "option"]
    name: str  # the key, or the option as its flag has it; empty for whole groups
    groups: tuple[str, ...]  # that set the key, or that are unused altogether
    reason: str

    @property
    def subject(self) -> str:
        if self.kind == "group":
            return f"everything about {quoted(self.groups)}"
        if self.groups:
            return f"{self.name} of {quoted(self.groups)}"
        return {"default": "the default {}", "option": "the option {}"}.get(self.kind, "{}").format(self.name)


def unused_inputs(model: Model, entrants: Sequence[Settings], typed: Collection[str] = ()) -> list[Unused]:
    """The keys, groups and options that these runs do not use.

    `typed` names the settings that the user gave, which are reported even if they have their default values.
    """
    return unused_given(usage_of(model, entrants), entrants, typed)


def unused_given(
    usage: Usage, entrants: Iterable[Settings] = (), typed: Collection[str] = ()
) -> list[Unused]:
    options = (unused for settings in entrants for unused in _options(usage, settings, typed))
    return [*_keys(usage), *dict.fromkeys(options)]


def unused_in_snapshot(model: Model, horizon: float | None, *, also: Iterable[str] = ()) -> list[Unused]:
    """The inputs that a snapshot does not use. `also` names fields that a further analysis of it reads."""
    asked = [Settings(measure=STATIC, horizon=horizon)]
    return unused_given(usage_of(model, asked).with_also(*also), asked)


def in_words(found: Iterable[Unused]) -> list[str]:
    """One sentence for each reason. A sentence starts with a key as it is typed, and so has no capital."""
    by_reason = defaultdict(list)
    for unused in found:
        by_reason[unused.reason].append(unused.subject)
    return [f"{listed(subjects, most=len(subjects))}: {reason}." for reason, subjects in by_reason.items()]


def options_for(scheme: str, *, mission: bool) -> list[str]:
    """The options that a scheme reads, either for a mission or for a long-run measure."""
    idle = _FOR_CYCLES if mission else _FOR_MISSIONS
    return [name for name in scheme_named(scheme).options if name not in idle]


def _keys(usage: Usage) -> Iterator[Unused]:
    """The unused keys and groups of the model file. A default counts as used if any group uses it."""
    written = usage.model.written
    alike, idle = defaultdict(list), []
    for group, read in zip(usage.model.groups, usage.of_groups, strict=True):
        if read:
            alike[written.own.get(group.id, ()), written.inherited.get(group.id, ()), read].append(group.id)
        else:
            idle.append(group.id)
    if idle:
        yield Unused("group", "", tuple(idle), "the answer's condition does not depend on that")
    for key in written.of_model:
        if key not in usage.of_model:
            yield Unused("key", key, (), _reason(usage, key))
    yield from _entries(usage)
    for key in (key for key in written.defaults if key not in _NEVER_NAMED):
        heirs = [read for _, inherited, read in alike if key in inherited]
        if not any(field_of(key) in read for read in heirs):
            yield Unused("default", key, (), _reason(usage, key) if heirs else "no group in use inherits it")
    for key in (key for key in GroupKeys.model_fields if key not in _NEVER_NAMED):
        unread = [
            names for (own, _, read), names in alike.items() if key in own and field_of(key) not in read
        ]
        if groups := sorted((name for names in unread for name in names), key=usage.model.index.__getitem__):
            yield Unused("key", key, tuple(groups), _reason(usage, key))


def _entries(usage: Usage) -> Iterator[Unused]:
    """The unused pools, stocks and common causes, in those lists that are not unused as a whole."""
    model = usage.model
    lists: dict[str, tuple[str, list[str]]] = {
        "pools": ("pool", [str(pool.id) for pool in model.pools]),
        "stocks": ("stock", [stock.id for stock in model.stocks]),
        "common_causes": ("common cause", [cause.id for cause in model.common_causes]),
    }
    for key, (noun, names) in lists.items():
        for name in names if key in usage.of_model else ():
            if (key, name) not in usage.entries:
                yield Unused("key", f"the {noun} {quoted([name])}", (), _reason(usage, key))
    for pool in model.pools:
        chosen = pool.discipline != "fcfs" and ("pools", pool.id) in usage.entries
        if chosen and ("discipline", pool.id) not in usage.entries:
            name = f"discipline of the pool {quoted([str(pool.id)])}"
            yield Unused("key", name, (), _reason(usage, "discipline"))


def _reason(usage: Usage, key: str) -> str:
    timed = any(asked.measure != STATIC for asked in usage.questions)
    reasons = _ANY_MEASURE | (_THROUGH_TIME if timed else _IN_A_SNAPSHOT)
    return reasons.get(field_of(key), "nothing that this measure rests on reads it")


def _options(usage: Usage, settings: Settings, typed: Collection[str]) -> Iterator[Unused]:
    for field in fields(Settings):
        given = field.name in typed or getattr(settings, field.name) != field.default
        if given and (reason := _why_unread(usage, settings, field.name)):
            yield Unused("option", field.name.replace("_", "-"), (), reason)


def _why_unread(usage: Usage, settings: Settings, name: str) -> str | None:
    static = settings.measure == STATIC
    if name == "horizon" and static and not any(g.failure_rate for g in usage.groups_using("failure_rate")):
        return "no unit takes its chance from a failure rate"
    if name == "sensitivity_rate":
        return "no group's sensitivity was asked for" if settings.sensitivity is None else None
    if name in _OF_EVERY_RUN:
        return None
    if name not in scheme_named(settings.scheme).options:
        return f"the scheme {settings.scheme} has no such setting"
    if static or name not in options_for(settings.scheme, mission=settings.horizon is not None):
        return f"the measure {settings.measure} has no use for that"
    if name == "ratio" and _is_semi_stationary(usage.model, settings):
        return "semi-stationary cycles give both parts of a ratio"
    return None


def _is_semi_stationary(model: Model, settings: Settings) -> bool:
    from engine.schemes.plans import cycles_for  # a process imports only the schemes that it runs

    if settings.cycle_start == "auto":
        return cycles_for(model, settings).cycle_start > 0
    return settings.cycle_start > 0
