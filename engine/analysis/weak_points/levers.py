"""Levers: the things that an analyst could change in a model, each with its words and its place in a picture.

A lever is one of `Model.parameters`, except that a rate factor which several groups share is one lever for
all of them. Everything here is text, and none of it markup.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import NamedTuple

from engine.model.conditions import AllOf, GroupUp
from engine.model.shared_factors import factor_conditions, shared_factors
from engine.model.system import Model, Parameter, Rate
from engine.phrases import plural
from engine.results import Interval, Sensitivity
from engine.settings import Settings

Exact = Mapping[tuple[str, Parameter], float]

_MOST_PAINTED = 4


class Kind(NamedTuple):
    """What is said of one kind of parameter."""

    side: Rate  # whether it is ranked with the failures or with the repairs
    noun: str  # as in "the lead time of"
    aspect: str  # sets it apart from a plain failure or repair in a ranking
    remedy: str  # as in "10% shorter lead times for"
    quantity: str = "rate"


KINDS: dict[Parameter, Kind] = {
    "failure": Kind("failure", "failure rate", "", "fewer failures of"),
    "shock": Kind("failure", "shock rate", "common cause", "fewer shocks from"),
    "strike": Kind(
        "failure", "chance of a hit", "chance of a hit", "less chance that a unit is hit by", "chance"
    ),
    "beta": Kind("failure", "beta factor", "beta factor", "fewer failures in common among", "beta"),
    "start_failure": Kind(
        "failure", "chance of a failed start", "failed starts", "fewer failed starts of", "chance"
    ),
    "rate_factor": Kind("failure", "rate factors", "rate factors", "lower rate factors for", "factor"),
    "repair": Kind("repair", "repair rate", "", "shorter repairs of"),
    "repair_delay": Kind("repair", "repair delay", "repair delay", "shorter repair delays for", "time"),
    "lead_time": Kind("repair", "lead time", "lead time", "shorter lead times for", "time"),
}


def slope_formula(asked: Settings) -> str:
    """The formula of a scaled derivative, such as `rate × ∂mttf/∂rate` or `time × ∂mttf/∂time`."""
    quantity = KINDS[asked.sensitivity_rate].quantity
    return f"{quantity} × ∂{asked.measure}/∂{quantity}"


@dataclass(frozen=True)
class Lever:
    """One thing to change. A change for the better lowers its parameter, unless that is a repair rate."""

    parameter: Parameter
    owners: tuple[str, ...]  # the id of a group, a common cause or a stock; several for a shared factor
    name: str  # that id, or words for several
    aspect: str
    remedy: str  # the words between a step and the name
    groups: tuple[str, ...]  # those that it acts on
    when: str = ""  # the words after the name, such as "while calm is down"

    @property
    def side(self) -> Rate:
        return KINDS[self.parameter].side

    @property
    def label(self) -> str:
        """Its name in the ranking of its side."""
        return f"{self.name}: {self.aspect}" if self.aspect else self.name

    @property
    def painted(self) -> tuple[str, ...]:
        """The groups that stand for it in a picture. A storm or a stock that acts on many has none, as it
        would hide how they differ.
        """
        return self.groups if len(self.groups) <= _MOST_PAINTED else ()

    def exact(self, elasticities: Exact) -> float | None:
        return sum(elasticities[owner, self.parameter] for owner in self.owners) if elasticities else None


@dataclass(frozen=True, kw_only=True)
class WeakPoint(Sensitivity):
    """A measure's sensitivity to a lever. Its `group` is the first of the lever's owners."""

    lever: Lever

    @property
    def half_width(self) -> float:
        return ((self.elasticity.high or 0) - (self.elasticity.low or 0)) / 2

    @property
    def title(self) -> str:
        """Its name in a ranking of both sides together."""
        return self.lever.label if self.lever.aspect else f"{self.group} {self.rate}"


def weak_points(model: Model, found: Sequence[Sensitivity]) -> list[WeakPoint]:
    """The sensitivities by lever. A lever is left out unless all its parameters are among them."""
    known, points = {(own.group, own.rate): own for own in found}, []
    for lever in levers_of(model):
        parts = [known[key] for owner in lever.owners if (key := (owner, lever.parameter)) in known]
        if len(parts) == len(lever.owners):
            own = parts[0].together or (_added(parts) if parts[1:] else parts[0])
            points.append(WeakPoint(own.group, own.rate, own.elasticity, own.trusted, lever=lever))
    return points


def _added(parts: Sequence[Sensitivity]) -> Sensitivity:
    """The sum of some elasticities. Their half-widths add too, which holds however they are correlated."""
    value, low, high = (
        sum(getattr(part.elasticity, end) or 0.0 for part in parts) for end in ("estimate", "low", "high")
    )
    interval = Interval(value, low, high, (high - low) / 2 / abs(value) if value else None)
    return replace(parts[0], elasticity=interval, trusted=all(part.trusted for part in parts))


@lru_cache(maxsize=16)
def levers_of(model: Model) -> tuple[Lever, ...]:
    """The levers in the order of `Model.parameters`. No two on one side have the same label."""
    sharing = {(name, "rate_factor"): names for names in shared_factors(model) for name in names}
    levers: dict[tuple[Rate, str], Lever] = {}
    for name, parameter in model.parameters:
        owners = sharing.get((name, parameter), (name,))
        if name == owners[0]:
            lever = _lever(model, parameter, owners)
            while (lever.side, lever.label) in levers:  # a group's id may read like any label
                lever = replace(lever, aspect=f"{lever.aspect}′")
            levers[lever.side, lever.label] = lever
    return tuple(levers.values())


def _lever(model: Model, parameter: Parameter, owners: tuple[str, ...]) -> Lever:
    kind, name = KINDS[parameter], owners[0]
    lever = Lever(parameter, owners, name, kind.aspect, kind.remedy, owners)
    match parameter:
        case "shock" | "strike":
            return replace(lever, groups=next(c.strikes for c in model.common_causes if c.id == name))
        case "lead_time":
            return replace(lever, groups=tuple(group.id for group in model.groups if group.stock == name))
        case "rate_factor":
            return _factor_lever(model, lever)
    return lever


def _factor_lever(model: Model, lever: Lever) -> Lever:
    """A factor is called by what sets it off, where that is one other group or the load on its own."""
    owners, conditions = lever.owners, factor_conditions(model.groups[model.index[lever.name]])
    if owners[1:]:
        lever = replace(lever, name=" and ".join(owners) if len(owners) == 2 else plural(len(owners), "part"))
    if {model.groups[at].id for at in model.groups_read_by(AllOf(conditions))} <= set(owners):
        return replace(lever, aspect="load sharing", remedy="lower load-sharing factors for")
    if isinstance(only := conditions[0], GroupUp) and not conditions[1:]:
        when = f"while {only.id} is down"
        return replace(lever, aspect=when, remedy=KINDS["failure"].remedy, when=when)
    return lever
